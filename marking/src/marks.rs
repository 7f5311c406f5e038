//! What marking finds.

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Marks {
    /// The arrows that lead to a configuration. `⇒*` is one.
    pub steps: usize,
    pub mistakes: Vec<Mistake>,
    /// The last configuration is final, or stuck, or one that came before.
    pub is_complete: bool,
    pub last_line: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grade {
    Right,
    Wrong,
    Incomplete,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistake {
    /// Steps count from 1, and the first configuration is 0.
    pub step: usize,
    pub line: usize,
    pub fault: Fault,
    /// It starts with the kind of the fault.
    pub message: String,
    /// The configurations that would have been right, each with its rules.
    pub expected: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The first configuration is not the program's.
    Start,
    /// The configuration is reached, but in another number of steps than the arrow says.
    Count,
    Value,
    Branch,
    Rule,
    /// The configuration before is final or stuck.
    NoStep,
    /// It is none of the others.
    Term,
}

impl Marks {
    pub fn grade(&self) -> Grade {
        match (self.mistakes.is_empty(), self.is_complete) {
            (false, _) => Grade::Wrong,
            (true, false) => Grade::Incomplete,
            (true, true) => Grade::Right,
        }
    }
}

impl Grade {
    pub fn word(self) -> &'static str {
        match self {
            Self::Right => "right",
            Self::Wrong => "wrong",
            Self::Incomplete => "incomplete",
        }
    }
}
