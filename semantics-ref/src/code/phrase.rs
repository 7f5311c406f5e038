//! The books' abstract syntax, in which `;`, `if` and the operators have a fixed number of parts.

use std::ops::Index;
use std::rc::Rc;

use mentre_outcome::{Language, Offset, Settings};
use mentre_syntax::tree::{Operator, Symbol, Type};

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
    pub(crate) conventions: &'static Conventions,
    pub(crate) phrases: Vec<Phrase>,
    pub(crate) starts: Vec<Offset>,
    pub(crate) names: Vec<String>,
    /// Every symbol in the order of the names, and whether a state lists its global cell when that has a value.
    pub(crate) by_name: Vec<(Symbol, bool)>,
    pub(crate) start_state: Vec<(Symbol, Value)>,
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
    /// `unfolded` is `if condition then (body; this) else skip`.
    While {
        at: Offset,
        condition: Id,
        body: Id,
        unfolded: Id,
    },
    /// `unfolded` is `body; while not until do body`.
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
    /// No rule applies to this, and a run that comes to it exceeds the limit on integers.
    Oversized(Oversized),
}

/// An integer that is given as text and has more bits than the limit allows. It never becomes a value.
#[derive(Clone, Debug)]
pub enum Oversized {
    Numeral(Rc<str>),
    /// The start state has one, so this program makes no step.
    Start(Id),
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
    pub parameters: Vec<(Symbol, Option<Type>)>,
    pub result: Option<Type>,
    pub body: Id,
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

impl Phrase {
    /// The phrases directly inside this one, in the order of the text. Those that a step can happen in come first.
    pub fn parts_mut(&mut self) -> Vec<&mut Id> {
        use Phrase::*;
        match self {
            Value(_) | Variable(_) | Input(_) | Text(_) | Target(_) | Running => vec![],
            Oversized(self::Oversized::Numeral(_)) => vec![],
            Oversized(self::Oversized::Start(program)) => vec![program],
            Skip | Abort { .. } | Read { .. } | Goto(_) => vec![],
            Unary { operand: part, .. } | Assign { value: part, .. } | Assert { condition: part, .. } => {
                vec![part]
            }
            Discard(part) | Block(part) | Labels { body: part, .. } | Labelled { body: part, .. } => {
                vec![part]
            }
            Binary { left, right, .. } | Or { left, right, .. } | Par { left, right, .. } => {
                vec![left, right]
            }
            Update { left: first, value: second, .. } | Sequence { first, second, .. } => {
                vec![first, second]
            }
            While { condition: first, body: second, .. } | Repeat { body: first, until: second, .. } => {
                vec![first, second]
            }
            If { condition, then, otherwise, .. } => vec![condition, then, otherwise],
            Call { arguments: parts, .. } | Print(parts) => parts.iter_mut().collect(),
            Return(value) => value.iter_mut().collect(),
            Declare { definition, rest, .. } => match definition {
                Definition::Variable { initialiser: Some(value), .. } | Definition::Constant(value) => {
                    vec![value, rest]
                }
                Definition::Variable { initialiser: None, .. } | Definition::Routine(_) => vec![rest],
            },
        }
    }

    /// Like [`Phrase::parts_mut`], with the body of a declared routine too.
    pub fn parts(&self) -> Vec<Id> {
        let body = match self {
            Self::Declare { definition: Definition::Routine(routine), .. } => Some(routine.body),
            _ => None,
        };
        body.into_iter().chain(self.clone().parts_mut().into_iter().map(|part| *part)).collect()
    }
}
