//! The books' abstract syntax as a tree, in which `;` and each operator have two children.

use mentre_outcome::Language::{self, L1, Lw, Small, While};
use mentre_semantics_ref::phrase::{Code, Definition, Id, Name, Oversized, Phrase, Prefix};
use mentre_syntax::quote;
use mentre_syntax::tree::{Mark, Type};

use super::{Edge, Figure, Kind, Node, Picture, Role, label};
use crate::alphabet::Alphabet;
use crate::notation::value;

/// What a node is made from.
enum Item {
    Phrase(Id),
    /// A declaration without the rest of its block.
    Declaration(Id),
    Word(String),
}

impl Picture {
    pub fn of_syntax(code: &Code) -> Self {
        let (mut figure, mut waiting) = (Figure::default(), vec![(Item::Phrase(code.root), None)]);
        while let Some((item, parent)) = waiting.pop() {
            let (text, children) = match item {
                Item::Phrase(id) => phrase(code, id),
                Item::Declaration(id) => declaration(code, id),
                Item::Word(word) => (word, Vec::new()),
            };
            let index = figure.nodes.len();
            let role = if children.is_empty() { Role::End } else { Role::Inner };
            figure.nodes.push(Node { lines: vec![label(&text)], role });
            figure.edges.extend(parent.map(|from| Edge { from, to: index, label: "" }));
            waiting.extend(children.into_iter().rev().map(|child| (child, Some(index))));
        }
        Self { kind: Kind::Tree, figures: vec![figure] }
    }
}

fn phrase(code: &Code, mut id: Id) -> (String, Vec<Item>) {
    use Phrase::*;
    // No text has these two.
    while let Labels { body: inner, .. } | Oversized(self::Oversized::Start(inner, _)) = code[id] {
        id = inner;
    }
    let language = code.language;
    let name = |name: &Name| code.name(name.symbol).to_owned();
    let by_language = |usual: &str, special: &[(Language, &str)]| {
        special.iter().find(|&&(own, _)| own == language).map_or(usual, |&(_, word)| word).to_owned()
    };
    let (text, named) = match &code[id] {
        Value(known) => (Alphabet::Unicode.text(&value(known, language).0), None),
        Oversized(self::Oversized::Numeral(numeral, _)) => (numeral.to_string(), None),
        Variable(variable) if language == L1 => ("!".into(), Some(variable)),
        Variable(variable) | Target(variable) => (name(variable), None),
        Text(text) => (quote(text), None),
        Input(_) => ("read".into(), None),
        Unary { operator: Prefix::Minus, .. } => ("−".into(), None),
        Unary { operator: Prefix::Not, .. } => (by_language("¬", &[(Lw, "!")]), None),
        Binary { operator, .. } => (operator.sign(language).into(), None),
        Call { callee, .. } => ("call".into(), Some(callee)),
        BuiltIn { function, .. } => (function.name().into(), None),
        Array(_) => ("[…]".into(), None),
        Element { array, .. } => ("index".into(), Some(array)),
        Skip => (by_language("skip", &[(Lw, "{}")]), None),
        Abort { .. } => ("abort".into(), None),
        Assign { target, .. } => (by_language(":=", &[(Lw, "=")]), Some(target)),
        AssignElement { array, .. } => ("[ ] :=".into(), Some(array)),
        Update { .. } => (":=".into(), None),
        Sequence { .. } => (";".into(), None),
        If { .. } => ("if".into(), None),
        While { step: None, .. } => ("while".into(), None),
        While { step: Some(_), .. } => ("for".into(), None),
        Repeat { .. } => ("repeat".into(), None),
        Exit(exit) => (exit.keyword().into(), None),
        Assert { .. } => ("assert".into(), None),
        Or { .. } => ("or".into(), None),
        Par { .. } => ("par".into(), None),
        Print(_) => (by_language("print", &[(Lw, "!( )"), (Small, "output")]), None),
        Read { target, .. } => (by_language("read", &[(Lw, "?( )")]), Some(target)),
        ReadElement { array, .. } => ("read [ ]".into(), Some(array)),
        Discard(_) => ("expression".into(), None),
        Return(_) => (by_language("result", &[(Language::While, "return")]), None),
        Labelled { label, .. } => (":".into(), Some(label)),
        Goto(label) => ("goto".into(), Some(label)),
        &Block(body) => return (by_language("begin … end", &[(Lw, "{ }")]), block(code, body)),
        &Declare { rest, .. } => return (";".into(), vec![Item::Declaration(id), Item::Phrase(rest)]),
        Labels { .. } | Oversized(self::Oversized::Start(..)) | Round { .. } | Running | NoResult(_) => {
            unreachable!("no program's text has this")
        }
    };
    let parts = code[id].parts().into_iter().map(Item::Phrase);
    (text, named.map(|it| Item::Word(name(it))).into_iter().chain(parts).collect())
}

/// The declarations at the head of a block, and then its body.
fn block(code: &Code, mut body: Id) -> Vec<Item> {
    let mut items = Vec::new();
    while let Phrase::Declare { rest, .. } = code[body] {
        items.push(Item::Declaration(body));
        body = rest;
    }
    items.push(Item::Phrase(body));
    items
}

fn declaration(code: &Code, id: Id) -> (String, Vec<Item>) {
    let Phrase::Declare { name, definition, .. } = &code[id] else { unreachable!("it is a declaration") };
    let name = code.name(name.symbol);
    let (keyword, heading, part) = match definition {
        &Definition::Variable { ty, initialiser } => {
            (ty.map_or("var", Type::keyword), name.to_owned(), initialiser)
        }
        &Definition::Constant(value) => ("const", name.to_owned(), Some(value)),
        Definition::Routine(routine) => {
            let parameters = routine.parameters.iter().map(|it| {
                let keyword = it.ty.map(Type::keyword).or(it.mark.map(Mark::keyword));
                keyword.into_iter().chain([code.name(it.symbol)]).collect::<Vec<_>>().join(" ")
            });
            let parameters = parameters.collect::<Vec<_>>().join(", ");
            let is_bare = parameters.is_empty() && code.language == While;
            let keyword = match (code.language, routine.is_function) {
                (Lw, _) => routine.result.map_or("void", Type::keyword),
                (_, true) => "fun",
                (_, false) => "proc",
            };
            (
                keyword,
                if is_bare { name.to_owned() } else { format!("{name}({parameters})") },
                Some(routine.body),
            )
        }
    };
    (keyword.into(), [Item::Word(heading)].into_iter().chain(part.map(Item::Phrase)).collect())
}
