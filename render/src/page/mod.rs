//! What a document is made of. Each format is one implementation.

pub(crate) mod html;
mod latex;
mod latex_tokens;
mod text;

use std::io::{self, Write};

use mentre_syntax::Source;

use crate::alphabet::Alphabet;
use crate::line::Line;
use crate::table::Table;
use crate::tree::{Subtree, Tree};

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

/// One line of a calculation.
#[derive(Default)]
pub(crate) struct Equation {
    /// A calculation on the side is one deeper than that which needs it.
    pub depth: usize,
    /// It equals the line before it of the same depth.
    pub continues: bool,
    pub formula: Line,
    pub name: Option<&'static str>,
    pub focus: Option<Focus>,
}

/// What a page that can follow the pointer shows beside a judgement.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Focus {
    pub line: usize,
    /// This is an index into the panels of [`Page::inspector`].
    pub panel: Option<usize>,
}

impl Equation {
    /// Gives the levels to indent by. A line that is deeper than there is room for is labelled with its depth.
    fn indentation(&self, width: usize) -> (usize, String) {
        let deepest = width / 12;
        (
            self.depth.min(deepest),
            if self.depth > deepest { format!("({})", self.depth) } else { String::new() },
        )
    }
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
    fn schema(&mut self, tree: &Tree, side_condition: &Line) -> io::Result<()>;
    fn equation(&mut self, equation: &Equation) -> io::Result<()>;
    fn finish(&mut self) -> io::Result<()>;

    /// Shows the source and one of the panels, as the [`Focus`] of what follows says. Only HTML can.
    fn inspector(&mut self, _source: &Source, _panels: &[Table]) -> io::Result<()> {
        Ok(())
    }

    /// A table that a reader may want to leave folded.
    fn aside(&mut self, title: &Line, table: &Table) -> io::Result<()> {
        self.paragraph(title)?;
        self.table(table)
    }
}

impl PageFormat {
    /// The columns that fit between the margins of the LaTeX document.
    pub const LATEX_WIDTH: usize = 92;

    /// The columns that fit a default article, and a default Beamer frame in `\footnotesize`.
    pub const FRAGMENT_WIDTH: usize = 70;

    /// Judgements on top of each other in one part of a tree. It also bounds every recursion over a [`Tree`].
    pub(crate) fn tallest_tree(self) -> usize {
        if let Self::Latex { fragment: true, .. } = self { 11 } else { 16 }
    }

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
