//! What an HTML page shows beside the judgement under the pointer: its line of the source, and its locations.

use std::collections::HashMap;
use std::io;

use mentre_outcome::Offset;
use mentre_semantics_ref::{Bindings, Context, JudgementForm, Version};

use crate::notation::Notation;
use crate::page::{Focus, Page};
use crate::table::Table;
use crate::{Blanks, PageFormat, Subject};

pub(crate) struct Inspector<'s> {
    subject: Subject<'s>,
    is_shown: bool,
    panels: Vec<Table>,
    numbers: HashMap<(Bindings, Version), usize>,
}

impl<'s> Inspector<'s> {
    /// A sheet has none, since it would give the answers away.
    pub fn new(subject: Subject<'s>, format: PageFormat, blanks: Blanks) -> Self {
        let is_shown = format == PageFormat::Html && !blanks.hides_anything();
        Self { subject, is_shown, panels: Vec::new(), numbers: HashMap::new() }
    }

    pub fn focus(&mut self, notation: &Notation, at: Offset, context: Option<&Context>) -> Option<Focus> {
        if !self.is_shown {
            return None;
        }
        let panel = context.filter(|_| notation.form == JudgementForm::Stores).map(|context| {
            *self.numbers.entry((context.variables.clone(), context.store)).or_insert_with(|| {
                self.panels.push(notation.pointers(context, context.store));
                self.panels.len() - 1
            })
        });
        Some(Focus { line: self.subject.source.line_of(at), panel })
    }

    pub fn write(&self, page: &mut dyn Page) -> io::Result<()> {
        if self.is_shown { page.inspector(self.subject.source, &self.panels) } else { Ok(()) }
    }
}
