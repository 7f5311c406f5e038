//! How a trace or a tree is shown.

use mentre_render::{Blanks, PageFormat};

/// The kind of document.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Plain text for people. Its layout may change.
    Text,
    /// The command line's JSON, for programs.
    Json,
    /// LaTeX, with `ebproof` for trees.
    Latex,
    /// A page that needs no other file.
    Html,
}

/// How [`Program::trace`](crate::Program::trace) and [`Program::derive`](crate::Program::derive) show the rules
/// at work, as the command line's options of the same names say it.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct View {
    format: Format,
    width: Option<usize>,
    ascii: bool,
    colour: bool,
    fragment: bool,
    pub(super) any_order: bool,
    pub(super) blanks: Blanks,
    pub(super) steps: u64,
    pub(super) max_judgements: u64,
}

impl View {
    #[doc(hidden)]
    pub const NARROWEST: u16 = 60;
    #[doc(hidden)]
    pub const DEFAULT_STEPS: u64 = 1000;
    #[doc(hidden)]
    pub const DEFAULT_JUDGEMENTS: u64 = 10_000;
    const TEXT_WIDTH: usize = 100;

    /// A view in this format, with every other choice at its default.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            width: None,
            ascii: false,
            colour: false,
            fragment: false,
            any_order: false,
            blanks: Blanks::default(),
            steps: Self::DEFAULT_STEPS,
            max_judgements: Self::DEFAULT_JUDGEMENTS,
        }
    }

    /// The columns to fit text or LaTeX in, at least 60. The default is 100, for LaTeX 92, and for a fragment 70.
    pub fn width(self, columns: u16) -> Self {
        Self { width: Some(columns.max(Self::NARROWEST).into()), ..self }
    }

    /// Writes text in ASCII only.
    pub fn ascii(self, ascii: bool) -> Self {
        Self { ascii, ..self }
    }

    /// Writes LaTeX without a preamble.
    pub fn fragment(self, fragment: bool) -> Self {
        Self { fragment, ..self }
    }

    /// The most steps of a trace to show. The default is 1,000.
    pub fn steps(self, steps: u64) -> Self {
        Self { steps, ..self }
    }

    /// The largest tree to build. The default is 10,000 judgements.
    pub fn max_judgements(self, max_judgements: u64) -> Self {
        Self { max_judgements, ..self }
    }

    /// Colours text for a terminal.
    #[doc(hidden)]
    pub fn colour(self, colour: bool) -> Self {
        Self { colour, ..self }
    }

    /// Lets either operand step, in the languages whose books allow that.
    #[doc(hidden)]
    pub fn any_order(self, any_order: bool) -> Self {
        Self { any_order, ..self }
    }

    /// Makes a trace or a tree an exercise sheet.
    #[doc(hidden)]
    pub fn blank(self, blanks: Blanks) -> Self {
        Self { blanks, ..self }
    }

    #[doc(hidden)]
    pub fn format(&self) -> Format {
        self.format
    }

    pub(super) fn is_ascii(&self) -> bool {
        self.ascii
    }

    /// The format as `render` takes it, which has none for JSON.
    pub(super) fn page_format(&self) -> Option<PageFormat> {
        let Self { width, ascii, colour, fragment, .. } = *self;
        match self.format {
            Format::Text => {
                Some(PageFormat::Text { width: width.unwrap_or(Self::TEXT_WIDTH), ascii, colour })
            }
            Format::Latex => {
                let usual = if fragment { PageFormat::FRAGMENT_WIDTH } else { PageFormat::LATEX_WIDTH };
                Some(PageFormat::Latex { width: width.unwrap_or(usual), fragment })
            }
            Format::Html => Some(PageFormat::Html),
            Format::Json => None,
        }
    }
}
