//! Terms as text in prefix form, which is equal for two terms if their trees are, up to the grouping of `;`.

use std::fmt::Write;

use mentre_semantics_ref::phrase::{Code, Id, Oversized, Phrase};
use mentre_semantics_ref::term::{Node, Term, Terms};

use crate::characters::squeezed;

/// Marks the start of a value.
const VALUE: char = '\u{1}';
/// Marks the end of a value, a name or a string.
const END: char = '\u{2}';

/// A term without blocks or calls, and what it is made of.
#[derive(Clone, Copy)]
pub(crate) struct Tree<'t> {
    pub code: &'t Code,
    pub terms: &'t Terms,
}

enum Task {
    /// It tells whether the term is an item of a sequence.
    Write(Term, bool),
    Close,
}

impl<'t> Tree<'t> {
    pub fn shape(self, term: Term) -> String {
        self.shape_with(term, None)
    }

    /// The shape that `term` has with one part in place of another.
    pub fn shape_with(self, term: Term, replacement: Option<(Term, Term)>) -> String {
        let (mut shape, mut waiting) = (String::new(), vec![Task::Write(term, false)]);
        while let Some(task) = waiting.pop() {
            let Task::Write(term, is_item) = task else {
                shape.push(')');
                continue;
            };
            let term = replacement.filter(|&(old, _)| old == term).map_or(term, |(_, new)| new);
            let is_sequence = matches!(self.phrase(term), Some(Phrase::Sequence { .. }));
            if !(is_sequence && is_item) {
                shape.push('(');
                self.write_label(&mut shape, term);
                waiting.push(Task::Close);
            }
            waiting.extend(self.parts(term).into_iter().rev().map(|part| Task::Write(part, is_sequence)));
        }
        shape
    }

    /// How many phrases a term joins by `;`.
    pub fn items(self, term: Term) -> usize {
        let (mut items, mut waiting) = (0, vec![term]);
        while let Some(term) = waiting.pop() {
            match self.phrase(term) {
                Some(Phrase::Sequence { .. }) => waiting.extend(self.parts(term)),
                _ => items += 1,
            }
        }
        items
    }

    pub fn phrase(self, term: Term) -> Option<&'t Phrase> {
        self.id(term).map(|(id, _)| &self.code[id])
    }

    /// Also gives what steps have made of the first parts. A value that a step has made has no phrase.
    fn id(self, term: Term) -> Option<(Id, &'t [Term])> {
        match term {
            Term::Phrase(id) | Term::Declarations(id) | Term::Group(id) => Some((id, &[])),
            Term::Made(index) if let Node::Partial { phrase, parts } = &self.terms[index] => {
                Some((*phrase, parts))
            }
            Term::Made(_) => None,
        }
    }

    fn parts(self, term: Term) -> Vec<Term> {
        let Some((id, made)) = self.id(term) else { return Vec::new() };
        made.iter()
            .copied()
            .chain(self.code[id].parts().into_iter().skip(made.len()).map(Term::Phrase))
            .collect()
    }

    fn write_label(self, shape: &mut String, term: Term) {
        use Phrase::*;
        let Some(phrase) = self.phrase(term) else {
            if let Term::Made(index) = term
                && let Node::Value(value) = &self.terms[index]
            {
                _ = write!(shape, "{VALUE}{value}{END}");
            }
            return;
        };
        let name = |name: &mentre_semantics_ref::phrase::Name| self.code.name(name.symbol);
        _ = match phrase {
            Value(value) => write!(shape, "{VALUE}{value}{END}"),
            Oversized(self::Oversized::Numeral(numeral, _)) => write!(shape, "{VALUE}{numeral}{END}"),
            Oversized(self::Oversized::Start(..)) => shape.write_str("oversized"),
            Variable(variable) => write!(shape, "variable {}{END}", name(variable)),
            Unary { operator, .. } => write!(shape, "{operator:?}"),
            Binary { operator, .. } => write!(shape, "{operator:?}"),
            BuiltIn { function, .. } => write!(shape, "{function:?}"),
            Text(text) => write!(shape, "text {:?}{END}", squeezed(text)),
            Element { array, .. } => write!(shape, "element {}{END}", name(array)),
            Assign { target, .. } => write!(shape, "assign {}{END}", name(target)),
            AssignElement { array, .. } => write!(shape, "assign-element {}{END}", name(array)),
            Read { target, .. } => write!(shape, "read {}{END}", name(target)),
            ReadElement { array, .. } => write!(shape, "read-element {}{END}", name(array)),
            Exit(exit) => shape.write_str(exit.keyword()),
            Array(_) => shape.write_str("array"),
            Skip => shape.write_str("skip"),
            Abort { .. } => shape.write_str("abort"),
            Sequence { .. } => shape.write_str(";"),
            Round { .. } => shape.write_str("round"),
            If { .. } => shape.write_str("if"),
            While { .. } => shape.write_str("while"),
            Repeat { .. } => shape.write_str("repeat"),
            Assert { .. } => shape.write_str("assert"),
            Or { .. } => shape.write_str("or"),
            Par { .. } => shape.write_str("par"),
            Print(_) => shape.write_str("print"),
            Return(_) => shape.write_str("return"),
            Call { .. } | Block(_) | Declare { .. } | Running | NoResult(_) => {
                unreachable!("blocks and calls are refused")
            }
            Input(_) | Update { .. } | Target(_) | Discard(_) | Labels { .. } | Labelled { .. } | Goto(_) => {
                unreachable!("only `lw` and `small` have this")
            }
        };
    }
}

/// The first values in which two shapes differ, if they differ in nothing but values.
pub(crate) fn differing_values<'s>(one: &'s str, other: &'s str) -> Option<(&'s str, &'s str)> {
    let (mut ones, mut others) = (one.split(VALUE), other.split(VALUE));
    if ones.next() != others.next() || ones.clone().count() != others.clone().count() {
        return None;
    }
    let mut found = None;
    for (one, other) in ones.zip(others) {
        let ((value, rest), (other_value, other_rest)) = (one.split_once(END)?, other.split_once(END)?);
        if rest != other_rest {
            return None;
        }
        found = found.or((value != other_value).then_some((value, other_value)));
    }
    found
}
