//! One tree for all five languages.
//!
//! Statements and expressions share [`Term`], because `l1` does not tell them apart; the checks before
//! the run ensure that each stands where its language allows. Brackets leave no node. Whatever users may
//! repeat without limit is a flat slice, so the depth of a tree is bounded by the nesting limit.
//!
//! "Stuck at" names the place that every engine reports.

use mentre_outcome::{Language, Offset};

#[derive(Clone, Copy, Debug)]
pub struct Program<'a> {
    pub language: Language,
    /// In `lw`, always [`Kind::Items`].
    pub body: &'a Term<'a>,
    /// The text of each [`Symbol`].
    pub symbols: &'a [&'a str],
}

/// Equal names have equal symbols, numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub u32);

#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    pub text: &'a str,
    pub symbol: Symbol,
    pub at: Offset,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: Offset,
    pub end: Offset,
}

#[derive(Clone, Copy, Debug)]
pub struct Term<'a> {
    /// Without the brackets around it, so a term that opens with a keyword or a sign starts there.
    pub span: Span,
    pub kind: Kind<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum Kind<'a> {
    /// Decimal digits without leading zeros. Only in `l1` can a `-` precede them.
    Numeral(&'a str),
    Truth(bool),
    /// `x`, and `!l` in `l1`. Stuck at the name.
    Variable(Name<'a>),
    /// `read` as an expression of `small`. Stuck at the keyword.
    Input,
    /// Stuck at the sign. Not in `l1`, where `-e` is read as `0 - e`.
    Negate(&'a Term<'a>),
    /// Stuck at the sign.
    Not(&'a Term<'a>),
    /// Operators of one precedence, grouped to the left. At least one link, and only one for a comparison.
    Chain {
        first: &'a Term<'a>,
        links: &'a [Link<'a>],
    },
    /// A call as an expression: of a `fun` in `small`, and every call in `lw`.
    Apply(&'a Call<'a>),

    Skip,
    /// Stuck at the keyword.
    Abort,
    /// An expression in `l1` and `lw`. Stuck at the name, or at `sign` for an `l1` value that is no integer.
    Assign {
        target: Name<'a>,
        sign: Offset,
        value: &'a Term<'a>,
    },
    /// Two or more, grouped to the right. In `l1`, stuck at `separators[i]` if `items[i]` is not `skip`.
    Sequence {
        items: &'a [Term<'a>],
        separators: &'a [Offset],
    },
    /// `if … else if … else …`, with at least one arm. Also an expression in `l1` and `small`.
    If {
        arms: &'a [Arm<'a>],
        otherwise: Option<&'a Term<'a>>,
    },
    /// Stuck at the keyword, for a condition that is no truth value or an `l1` body that is not `skip`.
    While {
        condition: &'a Term<'a>,
        body: &'a Term<'a>,
    },
    /// `body; while not until do body`.
    Repeat {
        body: &'a Term<'a>,
        until: &'a Term<'a>,
    },
    /// Stuck at the keyword.
    Assert(&'a Term<'a>),
    /// `begin … end` of `while` and `small`.
    Block {
        declarations: &'a [Declaration<'a>],
        body: &'a Term<'a>,
    },
    /// A call as a statement of `while` or `small`.
    Call(&'a Call<'a>),
    /// Two or more, grouped to the left.
    Or(&'a [Term<'a>]),
    /// Two or more, grouped to the left.
    Par(&'a [Term<'a>]),
    /// One line of output, its parts separated by a space. Only `while` has other than one value.
    Print(&'a [Part<'a>]),
    /// `read x` and `?(x)`. Stuck at the keyword or sign.
    Read(Name<'a>),
    Labelled {
        label: Name<'a>,
        body: &'a Term<'a>,
    },
    /// Stuck at the name.
    Goto(Name<'a>),

    /// A block of `lw`: the program, a function's body, `{ … }`, and always the body of an `if` or a `while`.
    /// An expression may stand as an item.
    Items(&'a [Term<'a>]),
    /// An item of `lw`. `int x, y;` is two of them.
    Declare(&'a Declaration<'a>),
    /// `result` or `return` in `lw`.
    Return(Option<&'a Term<'a>>),
}

/// An operator with its right operand. Stuck at the operator.
#[derive(Clone, Copy, Debug)]
pub struct Link<'a> {
    pub operator: Operator,
    pub at: Offset,
    pub operand: Term<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operator {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// Stuck at its `if`, for a condition that is no truth value.
#[derive(Clone, Copy, Debug)]
pub struct Arm<'a> {
    pub at: Offset,
    pub condition: Term<'a>,
    pub then: Term<'a>,
}

/// Stuck at the callee's name, or at the start of an argument that denotes no location.
#[derive(Clone, Copy, Debug)]
pub struct Call<'a> {
    pub callee: Name<'a>,
    pub arguments: &'a [Term<'a>],
}

#[derive(Clone, Copy, Debug)]
pub enum Part<'a> {
    /// With its escapes resolved.
    Text(&'a str),
    Value(Term<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Declaration<'a> {
    pub span: Span,
    pub name: Name<'a>,
    pub definition: Definition<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum Definition<'a> {
    /// Only `lw` gives a type, and only `lw` may leave out the initialiser.
    Variable {
        ty: Option<Type>,
        initialiser: Option<&'a Term<'a>>,
    },
    Constant(&'a Term<'a>),
    /// `proc`, and a `void` function of `lw`.
    Procedure(&'a Routine<'a>),
    /// `fun`, and a function of `lw` with a result.
    Function(&'a Routine<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Routine<'a> {
    pub parameters: &'a [Parameter<'a>],
    /// Only in `lw`.
    pub result: Option<Type>,
    pub body: Term<'a>,
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter<'a> {
    pub name: Name<'a>,
    /// Only in `lw`.
    pub ty: Option<Type>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Int,
    Bool,
}

impl Type {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Int => "int",
            Self::Bool => "bool",
        }
    }
}

impl Span {
    /// From the start of this one to the end of `last`.
    pub(crate) fn to(self, last: Self) -> Self {
        Self { end: last.end, ..self }
    }
}

impl<'a> Term<'a> {
    /// Visits the terms directly inside this one in the order of the text, those of its declarations too.
    pub fn for_each_child(&self, mut visit: impl FnMut(&'a Term<'a>)) {
        match self.kind {
            Kind::Numeral(_) | Kind::Truth(_) | Kind::Variable(_) | Kind::Input => {}
            Kind::Skip | Kind::Abort | Kind::Read(_) | Kind::Goto(_) => {}
            Kind::Negate(child) | Kind::Not(child) | Kind::Assert(child) => visit(child),
            Kind::Assign { value: child, .. } | Kind::Labelled { body: child, .. } => visit(child),
            Kind::Chain { first, links } => {
                visit(first);
                links.iter().for_each(|link| visit(&link.operand));
            }
            Kind::Apply(call) | Kind::Call(call) => call.arguments.iter().for_each(visit),
            Kind::Sequence { items, .. } | Kind::Or(items) | Kind::Par(items) | Kind::Items(items) => {
                items.iter().for_each(visit);
            }
            Kind::If { arms, otherwise } => {
                arms.iter().flat_map(|arm| [&arm.condition, &arm.then]).chain(otherwise).for_each(visit);
            }
            Kind::While { condition: first, body: second } | Kind::Repeat { body: first, until: second } => {
                visit(first);
                visit(second);
            }
            Kind::Block { declarations, body } => {
                declarations.iter().filter_map(Declaration::term).chain([body]).for_each(visit);
            }
            Kind::Print(parts) => {
                for part in parts {
                    if let Part::Value(value) = part {
                        visit(value);
                    }
                }
            }
            Kind::Declare(declaration) => declaration.term().into_iter().for_each(visit),
            Kind::Return(value) => value.into_iter().for_each(visit),
        }
    }

    /// Whether `test` holds for this term or one at any depth inside it.
    pub fn contains(&self, mut test: impl FnMut(&Term<'a>) -> bool) -> bool {
        let mut waiting = vec![self];
        while let Some(term) = waiting.pop() {
            if test(term) {
                return true;
            }
            term.for_each_child(|child| waiting.push(child));
        }
        false
    }
}

impl<'a> Declaration<'a> {
    /// The initialiser or the body.
    pub fn term(&self) -> Option<&'a Term<'a>> {
        match self.definition {
            Definition::Variable { initialiser, .. } => initialiser,
            Definition::Constant(value) => Some(value),
            Definition::Procedure(routine) | Definition::Function(routine) => Some(&routine.body),
        }
    }
}

impl Program<'_> {
    pub fn makes_choices(&self) -> bool {
        self.body.contains(|term| matches!(term.kind, Kind::Or(_) | Kind::Par(_)))
    }

    pub fn has_output(&self) -> bool {
        self.body.contains(|term| matches!(term.kind, Kind::Print(_)))
    }
}
