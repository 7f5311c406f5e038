//! Reads a derivation sequence that a student wrote, and judges each step by the rules.
//!
//! | module | its job |
//! |---|---|
//! | `characters` | undoes what word processors and PDFs do to a text |
//! | `answer` | takes the text apart into configurations, arrows, rules and definitions |
//! | `expansion`, `states` | put what a name such as S₁ or s₁ stands for in its place |
//! | `shape` | terms in a form that can be compared |
//! | `judge` | holds each step against those that the reference makes |
//!
//! What cannot be read, or cannot be decided, is an error. It is never guessed to be right or wrong.

#![doc(hidden)]
#![forbid(unsafe_code)]

mod answer;
mod budget;
mod characters;
mod expansion;
mod judge;
mod marks;
mod rule_names;
mod shape;
mod states;

use mentre_outcome::{Dialect, InputItem, Language, Offset, Settings};
use mentre_semantics_ref::phrase::OperandOrder;
use mentre_syntax::tree::{Kind, Program, Span};
use mentre_syntax::{Diagnostic, Source};

pub use characters::plain_text;
pub use marks::{Fault, Grade, Marks, Mistake};

/// What an answer is held against.
#[derive(Clone, Copy)]
pub struct Task<'t> {
    pub language: Language,
    /// Its start state is that of `program`.
    pub settings: &'t Settings,
    /// Without one, the language's book decides.
    pub order: Option<OperandOrder>,
    /// What the first configuration must have.
    pub program: Option<&'t Program<'t>>,
    /// Without it, a `read` may take any integer.
    pub input: Option<&'t [InputItem]>,
}

/// Marks a text that [`plain_text`] has given. The language is `while`, `nat` or `l1`.
pub fn mark(source: &Source, task: Task) -> Result<Marks, Diagnostic> {
    let answer = answer::read(source.text(), task.language)?;
    let marks = judge::judge(&answer, source, task, task.settings.dialect);
    // A trace, and so a sheet made from one, is written in the plain grammar whatever the dialect.
    if task.settings.dialect.greedy && answer.starts_at_row_zero {
        let plain = judge::judge(&answer, source, task, Dialect { greedy: false, ..task.settings.dialect });
        let mistakes = |marks: &Result<Marks, _>| marks.as_ref().map_or(usize::MAX, |it| it.mistakes.len());
        if mistakes(&plain) <= mistakes(&marks) {
            return plain;
        }
    }
    marks
}

/// Where a program has its first block or call. The steps of those have forms that cannot be read back.
pub fn first_block_or_call(program: &Program) -> Option<Offset> {
    let mut found = None;
    program.body.contains(|term| {
        found = matches!(term.kind, Kind::Block { .. } | Kind::Call(_) | Kind::Apply(_))
            .then_some(term.span.start);
        found.is_some()
    });
    found
}

fn error_at(at: usize, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Span { start: at as Offset, end: at as Offset }, message)
}
