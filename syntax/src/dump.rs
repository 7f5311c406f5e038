//! A tree as labelled nodes: to show it, and to compare two.

#![deny(clippy::wildcard_enum_match_arm)]

use std::fmt::Write;

use mentre_outcome::{Language, Offset};

use crate::Source;
use crate::tree::{Arm, Declaration, Definition, Kind, Link, Operator, Parameter, Part, Program, Term, Type};

/// Below this depth a number stands for the indentation, which keeps the size of a dump linear.
const DEEPEST_INDENT: usize = 40;

/// One node a line, indented by depth, after the number of its source line.
pub fn dump(program: &Program, source: &Source) -> String {
    let mut text = String::new();
    let width = source.line_of(Offset::MAX).to_string().len();
    for (depth, node) in preorder(program) {
        let line = node.start().map(|start| source.line_of(start).to_string()).unwrap_or_default();
        let beyond = if depth > DEEPEST_INDENT { format!("[{depth}] ") } else { String::new() };
        let (indent, label) = (2 * depth.min(DEEPEST_INDENT), node.label(program.language));
        _ = writeln!(text, "{line:>width$} | {:indent$}{beyond}{label}", "");
    }
    text
}

/// Whether two programs differ only in places, in the numbers of symbols, and as `(a - b) - c` does from
/// `a - b - c`.
pub fn same_tree(one: &Program, other: &Program) -> bool {
    let labelled = |(depth, node): (usize, Node)| (depth, node.label(one.language));
    one.language == other.language && preorder(one).map(labelled).eq(preorder(other).map(labelled))
}

#[derive(Clone, Copy)]
enum Node<'a> {
    Term(&'a Term<'a>),
    Link(&'a Link<'a>),
    Arm(&'a Arm<'a>),
    Otherwise(&'a Term<'a>),
    Declaration(&'a Declaration<'a>),
    Text(&'a str),
}

fn preorder<'a>(program: &Program<'a>) -> impl Iterator<Item = (usize, Node<'a>)> {
    let mut waiting = vec![(0, Node::Term(program.body))];
    std::iter::from_fn(move || {
        let (depth, node) = waiting.pop()?;
        waiting.extend(node.children().into_iter().rev().map(|child| (depth + 1, child)));
        Some((depth, node))
    })
}

impl<'a> Node<'a> {
    fn start(self) -> Option<Offset> {
        match self {
            Self::Term(term) | Self::Otherwise(term) => Some(term.span.start),
            Self::Link(link) => Some(link.at),
            Self::Arm(arm) => Some(arm.at),
            Self::Declaration(declaration) => Some(declaration.span.start),
            Self::Text(_) => None,
        }
    }

    fn children(self) -> Vec<Self> {
        let term = match self {
            Self::Term(term) => term,
            Self::Link(Link { operand: child, .. }) | Self::Otherwise(child) => {
                return vec![Self::Term(child)];
            }
            Self::Arm(arm) => return vec![Self::Term(&arm.condition), Self::Term(&arm.then)],
            Self::Declaration(declaration) => {
                return declaration.term().map(Self::Term).into_iter().collect();
            }
            Self::Text(_) => return Vec::new(),
        };
        let mut children = Vec::new();
        match term.kind {
            Kind::Chain { first, links: [power @ Link { operator: Operator::Power, .. }] } => {
                children.extend([Self::Term(first), Self::Link(power)]);
            }
            Kind::Chain { links: outermost, .. } => {
                let (mut leftmost, precedence) = (term, outermost[0].operator.precedence());
                while let Kind::Chain { first, links } = leftmost.kind
                    && links[0].operator.precedence() == precedence
                {
                    children.extend(links.iter().rev().map(Self::Link));
                    leftmost = first;
                }
                children.push(Self::Term(leftmost));
                children.reverse();
            }
            Kind::If { arms, otherwise } => {
                children.extend(arms.iter().map(Self::Arm).chain(otherwise.map(Self::Otherwise)))
            }
            Kind::Block { declarations, body } => {
                children.extend(declarations.iter().map(Self::Declaration).chain([Self::Term(body)]));
            }
            Kind::Print(parts) => children.extend(parts.iter().map(|part| match part {
                Part::Text(text) => Self::Text(text),
                Part::Value(value) => Self::Term(value),
            })),
            Kind::Numeral(_)
            | Kind::Truth(_)
            | Kind::Variable(_)
            | Kind::Input
            | Kind::Negate(_)
            | Kind::Not(_)
            | Kind::Apply(_)
            | Kind::Skip
            | Kind::Abort
            | Kind::Assign { .. }
            | Kind::Sequence { .. }
            | Kind::While { .. }
            | Kind::Repeat { .. }
            | Kind::Assert(_)
            | Kind::Call(_)
            | Kind::Or(_)
            | Kind::Par(_)
            | Kind::Read(_)
            | Kind::Labelled { .. }
            | Kind::Goto(_)
            | Kind::Items(_)
            | Kind::Declare(_)
            | Kind::AssignElement { .. }
            | Kind::ReadElement(_)
            | Kind::Break
            | Kind::Continue
            | Kind::Halt
            | Kind::For { .. }
            | Kind::BuiltIn { .. }
            | Kind::Array(_)
            | Kind::Element(_)
            | Kind::Return(_) => term.for_each_child(|child| children.push(Self::Term(child))),
        }
        children
    }

    fn label(self, language: Language) -> String {
        match self {
            Self::Term(term) => term_label(term),
            Self::Link(link) => link.operator.sign(language).to_owned(),
            Self::Arm(_) => "arm".to_owned(),
            Self::Otherwise(_) => "else".to_owned(),
            Self::Declaration(declaration) => declaration_label(declaration),
            Self::Text(text) => format!("text {text:?}"),
        }
    }
}

fn term_label(term: &Term) -> String {
    let (word, detail) = match term.kind {
        Kind::Declare(declaration) => return declaration_label(declaration),
        Kind::Numeral(digits) => ("numeral ", digits),
        Kind::Truth(truth) => (if truth { "true" } else { "false" }, ""),
        Kind::Variable(name) => ("variable ", name.text),
        Kind::Input => ("input", ""),
        Kind::Negate(_) => ("negate", ""),
        Kind::Not(_) => ("not", ""),
        Kind::Chain { .. } => ("chain", ""),
        Kind::Apply(call) => ("apply ", call.callee.text),
        Kind::BuiltIn { function, .. } => ("built-in ", function.name()),
        Kind::Array(_) => ("array", ""),
        Kind::Element(element) => ("element ", element.array.text),
        Kind::AssignElement { target, .. } => ("assign element ", target.array.text),
        Kind::ReadElement(element) => ("read element ", element.array.text),
        Kind::For { .. } => ("for", ""),
        Kind::Break => ("break", ""),
        Kind::Continue => ("continue", ""),
        Kind::Halt => ("halt", ""),
        Kind::Skip => ("skip", ""),
        Kind::Abort => ("abort", ""),
        Kind::Assign { target, .. } => ("assign ", target.text),
        Kind::Sequence { .. } => ("sequence", ""),
        Kind::If { .. } => ("if", ""),
        Kind::While { .. } => ("while", ""),
        Kind::Repeat { .. } => ("repeat", ""),
        Kind::Assert(_) => ("assert", ""),
        Kind::Block { .. } => ("block", ""),
        Kind::Call(call) => ("call ", call.callee.text),
        Kind::Or(_) => ("choice", ""),
        Kind::Par(_) => ("par", ""),
        Kind::Print(_) => ("print", ""),
        Kind::Read(name) => ("read ", name.text),
        Kind::Labelled { label, .. } => ("label ", label.text),
        Kind::Goto(label) => ("goto ", label.text),
        Kind::Items(_) => ("items", ""),
        Kind::Return(_) => ("result", ""),
    };
    [word, detail].concat()
}

fn declaration_label(declaration: &Declaration) -> String {
    let typed = |name: &str, ty: Option<Type>| match ty {
        Some(ty) => format!("{name}: {}", ty.keyword()),
        None => name.to_owned(),
    };
    let name = declaration.name.text;
    let (word, routine) = match declaration.definition {
        Definition::Variable { ty, .. } => return format!("var {}", typed(name, ty)),
        Definition::Constant(_) => return format!("const {name}"),
        Definition::Procedure(routine) => ("proc", routine),
        Definition::Function(routine) => ("fun", routine),
    };
    let marked = |parameter: &Parameter| match parameter.mark {
        Some(mark) => format!("{} {}", mark.keyword(), parameter.name.text),
        None => typed(parameter.name.text, parameter.ty),
    };
    let parameters: Vec<_> = routine.parameters.iter().map(marked).collect();
    typed(&format!("{word} {name}({})", parameters.join(", ")), routine.result)
}
