//! The books' abstract syntax, in which `;`, `if` and the operators have a fixed number of parts.

use std::cell::RefCell;
use std::ops::Index;
use std::rc::Rc;

use mentre_outcome::{Language, Limit, Offset, Pass, Settings};
use mentre_syntax::tree::{BuiltIn, Mark, Operator, Symbol, Type};

use crate::rule_set::{Rule, Uses};
use crate::rules::Conventions;
use crate::value::Value;

/// A program, ready for the rules.
#[derive(Debug)]
pub struct Code {
    pub language: Language,
    pub settings: Settings,
    pub order: OperandOrder,
    pub root: Id,
    /// The outermost declarations of `lw`.
    pub outermost: Vec<Id>,
    pub makes_choices: bool,
    /// The program is only this expression, in `lw` after what it needs declared.
    pub expression: Option<Id>,
    pub(crate) conventions: &'static Conventions,
    pub(crate) phrases: Vec<Phrase>,
    pub(crate) starts: Vec<Offset>,
    /// For each phrase of `while`, how many of its operands there are up to the last that has a call in it.
    pub(crate) calling_operands: Vec<u32>,
    pub(crate) names: Vec<String>,
    /// Every symbol in the order of the names, and whether a state lists its global cell when that has a value.
    pub(crate) by_name: Vec<(Symbol, bool)>,
    pub(crate) start_state: Vec<(Symbol, Value)>,
    /// Counts the uses of [`crate::rules::r#while::clauses`], which all semantics share.
    pub(crate) clauses: RefCell<Box<Uses>>,
}

/// Which operand of `nat` or `l1` may step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OperandOrder {
    #[default]
    LeftToRight,
    Any,
}

/// Names a phrase of a [`Code`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Id(pub(crate) u32);

#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub symbol: Symbol,
    pub at: Offset,
}

/// `at` and `sign` are where a phrase is reported to be stuck.
#[derive(Clone, Debug)]
pub enum Phrase {
    Value(Value),
    Variable(Name),
    /// `read` as an expression.
    Input(Offset),
    Unary {
        operator: Prefix,
        at: Offset,
        operand: Id,
    },
    Binary {
        operator: Operator,
        at: Offset,
        left: Id,
        right: Id,
    },
    Call {
        callee: Name,
        arguments: Box<[Id]>,
        is_expression: bool,
        /// What a call in an expression of `while` becomes if it ends without a result.
        no_result: Option<Id>,
    },
    BuiltIn {
        function: BuiltIn,
        at: Offset,
        arguments: Box<[Id]>,
    },
    Array(Box<[Id]>),
    Element {
        array: Name,
        indices: Box<[Id]>,
    },
    /// A string in a `print`.
    Text(Rc<str>),

    Skip,
    Abort {
        at: Offset,
        is_assertion: bool,
    },
    Assign {
        target: Name,
        sign: Offset,
        value: Id,
    },
    AssignElement {
        array: Name,
        indices: Box<[Id]>,
        value: Id,
    },
    /// `I := E` in `small` when `I` may be a by-name or by-text parameter, so that it has to be evaluated.
    Update {
        target: Name,
        left: Id,
        value: Id,
    },
    /// The left side of an [`Phrase::Update`].
    Target(Name),
    Sequence {
        first: Id,
        at: Offset,
        second: Id,
    },
    /// The first branch spends fuel if a loop has unfolded to this.
    If {
        at: Offset,
        condition: Id,
        then: Id,
        otherwise: Id,
        is_loop: bool,
    },
    /// `unfolded` is `if condition then (body; next) else skip`, with a [`Phrase::Round`] for the `;` if the body can
    /// leave it. `next` is this loop. A `for` with a `continue` keeps its `step` apart, and its `next` is `step ▷ this`.
    While {
        at: Offset,
        condition: Id,
        step: Option<Id>,
        body: Id,
        next: Id,
        unfolded: Id,
    },
    /// `first ▷ second`, a round of a loop and the rest of the loop. It is a sequence in whose first part `continue`
    /// goes on with the second, and `break` ends both.
    Round {
        first: Id,
        second: Id,
    },
    Exit(Exit),
    /// `unfolded` is `body; while not until do body`, with a [`Phrase::Round`] in the same case.
    Repeat {
        body: Id,
        until: Id,
        unfolded: Id,
    },
    Assert {
        condition: Id,
        failure: Id,
    },
    /// `position` counts the operands of `S₁ or … or Sₙ` before `right`.
    Or {
        left: Id,
        right: Id,
        position: u32,
    },
    Par {
        left: Id,
        right: Id,
        position: u32,
    },
    Print(Box<[Id]>),
    Read {
        at: Offset,
        target: Name,
    },
    ReadElement {
        at: Offset,
        array: Name,
        indices: Box<[Id]>,
    },
    /// An expression as an item of `lw`.
    Discard(Id),
    Return(Option<Id>),

    /// The declarations inside it end with it.
    Block(Id),
    /// A declaration, and all that follows it in its block.
    Declare {
        name: Name,
        definition: Definition,
        is_outermost: bool,
        rest: Id,
    },
    /// A command in whose scope labels are, each with the command that a jump to it runs.
    Labels {
        labels: Rc<[(Symbol, Id)]>,
        body: Id,
    },
    Labelled {
        label: Name,
        body: Id,
    },
    Goto(Name),

    /// A call, or a by-name or by-text argument, that is under way. No program's text has this.
    Running,
    /// What is left of a call of this name that has ended without the result that is needed. No rule applies to it.
    NoResult(Name),
    /// No rule applies to this, and a run that comes to it exceeds a limit.
    Oversized(Oversized),
}

/// A pattern for the phrases that only `while` has, beyond those of its book.
macro_rules! extended_phrases {
    () => {
        Phrase::BuiltIn { .. }
            | Phrase::Array(_)
            | Phrase::Element { .. }
            | Phrase::AssignElement { .. }
            | Phrase::ReadElement { .. }
            | Phrase::Round { .. }
            | Phrase::Exit(_)
            | Phrase::NoResult(_)
    };
}
pub(crate) use extended_phrases;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Break,
    Continue,
    Halt,
}

/// An integer that is given as text and exceeds this limit. It never becomes a value.
#[derive(Clone, Debug)]
pub enum Oversized {
    Numeral(Rc<str>, Limit),
    /// The start state has one, so this program makes no step.
    Start(Id, Limit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix {
    Minus,
    Not,
}

#[derive(Clone, Debug)]
pub enum Definition {
    Variable { ty: Option<Type>, initialiser: Option<Id> },
    Constant(Id),
    Routine(Rc<Routine>),
}

#[derive(Debug)]
pub struct Routine {
    pub is_function: bool,
    pub parameters: Vec<Parameter>,
    pub result: Option<Type>,
    pub body: Id,
    /// Where the body ends in the text.
    pub(crate) end: Offset,
    /// The last of some consecutive functions of `while` has their number. Any other routine has 0.
    pub(crate) completes: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub symbol: Symbol,
    pub ty: Option<Type>,
    pub mark: Option<Mark>,
}

/// What a call that has ended leaves in its place.
pub(crate) enum CallResult {
    /// It was a statement.
    Nothing,
    Value(Value),
    /// This is a [`Phrase::NoResult`].
    Missing(Id),
}

impl Exit {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Break => "break",
            Self::Continue => "continue",
            Self::Halt => "halt",
        }
    }
}

impl Oversized {
    pub(crate) fn limit(&self) -> Limit {
        let (Self::Numeral(_, limit) | Self::Start(_, limit)) = self;
        *limit
    }
}

/// Which of the operands of `S₁ par … par Sₙ` a part of one binary `par` is, unless it holds several.
pub(crate) fn operand_index(position: u32, is_right: bool) -> Option<u32> {
    if is_right { Some(position) } else { (position == 1).then_some(0) }
}

impl Id {
    /// Every [`Code`] starts with this phrase.
    pub(crate) const RUNNING: Self = Self(0);
}

impl Code {
    pub fn name(&self, symbol: Symbol) -> &str {
        &self.names[symbol.0 as usize]
    }

    pub fn symbol(&self, name: &str) -> Option<Symbol> {
        let found = self.by_name.binary_search_by_key(&name, |&(symbol, _)| self.name(symbol));
        found.ok().map(|index| self.by_name[index].0)
    }

    /// Where a phrase, or the statement that unfolds to it, starts in the text.
    pub fn start(&self, id: Id) -> Offset {
        self.starts[id.0 as usize]
    }

    #[inline]
    pub(crate) fn calling_operands(&self, id: Id) -> usize {
        self.calling_operands[id.0 as usize] as usize
    }

    /// Whether an expression of `while` has a call in it, and so is beyond 𝒜 and ℬ.
    pub fn has_call(&self, expression: Id) -> bool {
        self.calling_operands(expression) > 0 || matches!(self[expression], Phrase::Call { .. })
    }

    /// Whether a parameter is a new variable that starts with the value of its argument, and is never copied back.
    pub fn passes_value(&self, parameter: Parameter) -> bool {
        parameter.mark.map_or(self.settings.pass == Pass::Value, |mark| mark == Mark::Value)
    }

    /// Whether the declarations that a phrase of `while` starts with are the book's Dᵥ Dₚ: variables whose
    /// initialisers make no call, and then routines.
    pub fn has_variables_first(&self, mut declarations: Id) -> bool {
        let mut has_routine = false;
        while let Phrase::Declare { definition, rest, .. } = &self[declarations] {
            let is_routine = matches!(definition, Definition::Routine(_));
            if has_routine && !is_routine || self.calling_operands(declarations) > 0 {
                return false;
            }
            (has_routine, declarations) = (is_routine, *rest);
        }
        true
    }

    /// Whether a phrase declares a routine. Gives nothing if it is no declaration.
    pub fn declares_routine(&self, id: Id) -> Option<bool> {
        let Phrase::Declare { definition, .. } = &self[id] else { return None };
        Some(matches!(definition, Definition::Routine(_)))
    }

    /// `result` is [`Value::Skip`] if the body has given none.
    pub(crate) fn call_result(&self, call: Id, result: Value) -> CallResult {
        match (&self[call], result) {
            (Phrase::Call { is_expression: false, .. }, _) => CallResult::Nothing,
            (&Phrase::Call { no_result: Some(missing), .. }, Value::Skip) => CallResult::Missing(missing),
            (_, result) => CallResult::Value(result),
        }
    }

    pub(crate) fn by_clause(&self, clause: Rule) {
        self.clauses.borrow_mut().count(clause);
    }
}

impl Index<Id> for Code {
    type Output = Phrase;

    #[inline]
    fn index(&self, id: Id) -> &Phrase {
        &self.phrases[id.0 as usize]
    }
}

impl Definition {
    pub fn expression(&self) -> Option<Id> {
        match self {
            Self::Variable { initialiser, .. } => *initialiser,
            Self::Constant(value) => Some(*value),
            Self::Routine(_) => None,
        }
    }
}
