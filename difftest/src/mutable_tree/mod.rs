//! A program as an owned tree of uniform nodes, which the generator builds and the shrinker edits.

#![deny(clippy::wildcard_enum_match_arm)]

mod lift;
mod lower;

use mentre_outcome::{ArrayToken, Language, Literal, array_tokens};
use mentre_syntax::tree::{BuiltIn, Mark, Operator, Type};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Node {
    pub form: Form,
    pub children: Vec<Node>,
}

/// The comments give the children. The forms are those of the syntax tree, but the same in every language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// The digits include the sign.
    Numeral(String),
    Truth(bool),
    Variable(String),
    Input,
    Negate,
    Not,
    /// One operand more than operators.
    Chain(Vec<Operator>),
    /// The arguments.
    Apply(String),
    /// The arguments.
    BuiltIn(BuiltIn),
    /// The elements.
    Array,
    /// The indices.
    Element(String),

    Skip,
    Abort,
    Assign(String),
    /// The indices, then the value.
    AssignElement(String),
    /// Any number of statements. In `lw` it is a block, and holds declarations too.
    Sequence,
    /// A condition and a branch for each arm, then the `else` branch if there is one.
    If,
    /// The condition and the body.
    While,
    /// The body and the condition.
    Repeat,
    /// The condition, the step and the body. Without a `continue` of its own it is written as a `while`.
    For,
    Break,
    Continue,
    Halt,
    Assert,
    /// The declarations, then the body.
    Block,
    /// The arguments.
    Call(String),
    Or,
    Par,
    /// Values and [`Form::Text`]s.
    Print,
    Text(String),
    Read(String),
    /// The indices.
    ReadElement(String),
    Labelled(String),
    Goto(String),
    Return,

    /// The initialiser, if there is one.
    Var(String, Type),
    Const(String),
    /// The body.
    Routine(Heading),
}

/// Types matter in `lw` alone. Elsewhere a result only tells a function from a procedure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Heading {
    pub name: String,
    pub parameters: Vec<Formal>,
    pub result: Option<Type>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Formal {
    pub name: String,
    pub ty: Type,
    /// Without one it has that of the parameter before it.
    pub mark: Option<Mark>,
}

impl Form {
    pub fn with(self, children: impl Into<Vec<Node>>) -> Node {
        Node { form: self, children: children.into() }
    }

    pub fn leaf(self) -> Node {
        self.with([])
    }

    pub fn is_declaration(&self) -> bool {
        matches!(self, Self::Var(..) | Self::Const(_) | Self::Routine(_))
    }
}

impl Node {
    /// Whether the child at `index` stands where an expression must.
    pub fn takes_expression_at(&self, index: usize, is_expression: bool, language: Language) -> bool {
        match &self.form {
            Form::If => is_expression || (index.is_multiple_of(2) && index + 1 < self.children.len()),
            Form::While | Form::For => index == 0,
            Form::Repeat => index == 1,
            Form::Sequence => is_expression && index + 1 == self.children.len(),
            Form::Routine(heading) => heading.result.is_some() && language == Language::Small,
            Form::Block | Form::Or | Form::Par | Form::Labelled(_) => false,
            Form::Numeral(_)
            | Form::Truth(_)
            | Form::Variable(_)
            | Form::Input
            | Form::Negate
            | Form::Not
            | Form::Chain(_)
            | Form::Apply(_)
            | Form::Skip
            | Form::Abort
            | Form::Assign(_)
            | Form::Assert
            | Form::Call(_)
            | Form::Print
            | Form::Text(_)
            | Form::Read(_)
            | Form::Goto(_)
            | Form::Return
            | Form::Var(..)
            | Form::BuiltIn(_)
            | Form::Array
            | Form::Element(_)
            | Form::AssignElement(_)
            | Form::ReadElement(_)
            | Form::Break
            | Form::Continue
            | Form::Halt
            | Form::Const(_) => true,
        }
    }

    /// The variable that this node itself reads or gives a value.
    pub fn variable(&self) -> Option<&str> {
        match &self.form {
            Form::Variable(name)
            | Form::Assign(name)
            | Form::Read(name)
            | Form::Element(name)
            | Form::AssignElement(name)
            | Form::ReadElement(name) => Some(name),
            Form::Numeral(_)
            | Form::Truth(_)
            | Form::Input
            | Form::Negate
            | Form::Not
            | Form::Chain(_)
            | Form::Apply(_)
            | Form::Skip
            | Form::Abort
            | Form::Sequence
            | Form::If
            | Form::While
            | Form::Repeat
            | Form::Assert
            | Form::Block
            | Form::Call(_)
            | Form::Or
            | Form::Par
            | Form::Print
            | Form::Text(_)
            | Form::Labelled(_)
            | Form::Goto(_)
            | Form::Return
            | Form::Var(..)
            | Form::Const(_)
            | Form::BuiltIn(_)
            | Form::Array
            | Form::For
            | Form::Break
            | Form::Continue
            | Form::Halt
            | Form::Routine(_) => None,
        }
    }

    /// Changes the name that [`Self::variable`] gives.
    pub fn rename_variable(&mut self, to: &str) {
        match &mut self.form {
            Form::Variable(name)
            | Form::Assign(name)
            | Form::Read(name)
            | Form::Element(name)
            | Form::AssignElement(name)
            | Form::ReadElement(name) => to.clone_into(name),
            Form::Numeral(_)
            | Form::Truth(_)
            | Form::Input
            | Form::Negate
            | Form::Not
            | Form::Chain(_)
            | Form::Apply(_)
            | Form::Skip
            | Form::Abort
            | Form::Sequence
            | Form::If
            | Form::While
            | Form::Repeat
            | Form::Assert
            | Form::Block
            | Form::Call(_)
            | Form::Or
            | Form::Par
            | Form::Print
            | Form::Text(_)
            | Form::Labelled(_)
            | Form::Goto(_)
            | Form::Return
            | Form::Var(..)
            | Form::Const(_)
            | Form::BuiltIn(_)
            | Form::Array
            | Form::For
            | Form::Break
            | Form::Continue
            | Form::Halt
            | Form::Routine(_) => {}
        }
    }

    /// Whether the outermost operator makes this expression a truth value.
    pub fn is_condition(&self) -> bool {
        let is_test =
            |operator: Operator| operator.is_comparison() || matches!(operator, Operator::And | Operator::Or);
        matches!(self.form, Form::Truth(_) | Form::Not)
            || matches!(&self.form, Form::Chain(operators) if is_test(operators[0]))
    }

    /// Whether it holds a `continue` that belongs to a loop around it.
    pub fn continues(&self) -> bool {
        let mut waiting = vec![self];
        while let Some(node) = waiting.pop() {
            if node.form == Form::Continue {
                return true;
            }
            if !matches!(node.form, Form::While | Form::Repeat | Form::For | Form::Routine(_)) {
                waiting.extend(&node.children);
            }
        }
        false
    }

    /// This node and all below it, in the order of the text.
    pub fn nodes(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let node = waiting.pop()?;
            waiting.extend(node.children.iter().rev());
            Some(node)
        })
    }

    /// The node that [`Self::nodes`] gives at `position`.
    pub fn node_mut(&mut self, position: usize) -> &mut Self {
        let mut waiting = vec![self];
        for _ in 0..position {
            let node = waiting.pop().expect("the position is inside the tree");
            waiting.extend(node.children.iter_mut().rev());
        }
        waiting.pop().expect("the position is inside the tree")
    }

    /// Edits every node, children first.
    pub fn rewrite(&mut self, edit: &mut impl FnMut(&mut Self)) {
        self.children.iter_mut().for_each(|child| child.rewrite(edit));
        edit(self);
    }

    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Form::Skip.leaf())
    }
}

/// Grows the stack for the recursive passes, whose frames are large.
fn with_room<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, work)
}

pub(crate) fn numeral(value: impl ToString) -> Node {
    Form::Numeral(value.to_string()).leaf()
}

pub(crate) fn literal(value: &Literal) -> Node {
    match value {
        Literal::Integer(digits) => numeral(digits),
        Literal::Truth(truth) => Form::Truth(*truth).leaf(),
        Literal::Array(text) => {
            let mut open = vec![Vec::new()];
            for token in array_tokens(text) {
                let element = match token {
                    ArrayToken::Open => {
                        open.push(Vec::new());
                        continue;
                    }
                    ArrayToken::Close => Form::Array.with(open.pop().expect("the brackets match")),
                    ArrayToken::Integer(digits) => numeral(digits),
                    ArrayToken::Truth(truth) => Form::Truth(truth).leaf(),
                };
                open.last_mut().expect("the brackets match").push(element);
            }
            open.remove(0).remove(0)
        }
    }
}

pub(crate) fn built_in(function: BuiltIn, arguments: impl Into<Vec<Node>>) -> Node {
    Form::BuiltIn(function).with(arguments)
}

pub(crate) fn element(array: &str, indices: impl Into<Vec<Node>>) -> Node {
    Form::Element(array.to_owned()).with(indices)
}

pub(crate) fn assign_element(array: &str, indices: impl Into<Vec<Node>>, value: Node) -> Node {
    let mut children = indices.into();
    children.push(value);
    Form::AssignElement(array.to_owned()).with(children)
}

pub(crate) fn variable(name: &str) -> Node {
    Form::Variable(name.to_owned()).leaf()
}

pub(crate) fn binary(left: Node, operator: Operator, right: Node) -> Node {
    Form::Chain(vec![operator]).with([left, right])
}

pub(crate) fn assign(name: &str, value: Node) -> Node {
    Form::Assign(name.to_owned()).with([value])
}

pub(crate) fn sequence(mut statements: Vec<Node>) -> Node {
    if statements.len() == 1 { statements.remove(0) } else { Form::Sequence.with(statements) }
}
