//! Why the rounds of a loop cannot run side by side.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dependence {
    Variable,
    Array,
    Input,
    Choice,
    NoCounter,
    Binding,
    Recursion,
    Expression,
    Size,
}

impl Dependence {
    /// Its line in `--stats`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Variable => "not spread: each round needs a variable from the one before",
            Self::Array => "not spread: the rounds write an array that they share",
            Self::Input => "not spread: the loop reads input",
            Self::Choice => "not spread: the loop has `or` or `par`",
            Self::NoCounter => "not spread: the loop has no counter",
            Self::Binding => "not spread: the loop binds or looks up names as it runs",
            Self::Recursion => "not spread: the loop calls the function that it is in",
            Self::Expression => "not spread: the loop is an operand",
            Self::Size => "not spread: a round has too much code or too many variables",
        }
    }
}
