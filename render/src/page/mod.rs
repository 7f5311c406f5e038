//! What a document is made of. Each format is one implementation.

pub(crate) mod html;
mod latex;
mod latex_tokens;
mod text;

use std::io::{self, Write};

use crate::alphabet::Alphabet;
use crate::line::Line;
use crate::table::Table;
use crate::tree::Subtree;

/// A format for people.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PageFormat {
    Text {
        width: usize,
        ascii: bool,
        colour: bool,
    },
    /// A fragment has no preamble.
    Latex {
        width: usize,
        fragment: bool,
    },
    Html,
}

/// One configuration of a trace.
pub(crate) struct Row {
    pub number: u64,
    /// The start has no arrow.
    pub arrow: Line,
    pub configuration: Line,
    /// The rules, and what the step has printed.
    pub note: Line,
    /// How wide the configurations of this trace are expected to get.
    pub usual_width: usize,
}

/// The columns before a [`Row`]'s configuration.
pub(crate) const ROW_MARGIN: usize = 8;

pub(crate) trait Page {
    fn heading(&mut self, text: &str) -> io::Result<()>;
    fn paragraph(&mut self, line: &Line) -> io::Result<()>;
    /// Each line starts with the name that it defines.
    fn legend(&mut self, definitions: &[Line]) -> io::Result<()>;
    fn table(&mut self, table: &Table) -> io::Result<()>;
    fn tree(&mut self, part: &Subtree) -> io::Result<()>;
    /// `definitions` are those of the names that the row is the first to use.
    fn row(&mut self, row: &Row, definitions: &[Line]) -> io::Result<()>;
    fn finish(&mut self) -> io::Result<()>;

    /// A table that a reader may want to leave folded.
    fn aside(&mut self, title: &Line, table: &Table) -> io::Result<()> {
        self.paragraph(title)?;
        self.table(table)
    }
}

impl PageFormat {
    /// The columns that fit between the margins of the LaTeX document.
    pub const LATEX_WIDTH: usize = 92;

    pub(crate) fn width(self) -> usize {
        const HTML_WIDTH: usize = 132;
        match self {
            Self::Text { width, .. } | Self::Latex { width, .. } => width,
            Self::Html => HTML_WIDTH,
        }
    }

    pub(crate) fn alphabet(self) -> Alphabet {
        if let Self::Text { ascii: true, .. } = self { Alphabet::Ascii } else { Alphabet::Unicode }
    }

    /// `kind` and `file` make the title, where the format has one.
    pub(crate) fn open<'o>(
        self,
        out: &'o mut dyn Write,
        kind: &str,
        file: &str,
    ) -> io::Result<Box<dyn Page + 'o>> {
        Ok(match self {
            Self::Text { width, colour, .. } => {
                Box::new(text::Text::new(out, self.alphabet(), width, colour))
            }
            Self::Latex { width, fragment } => Box::new(latex::Latex::open(out, width, fragment)?),
            Self::Html => Box::new(html::Html::open(out, kind, file)?),
        })
    }
}
