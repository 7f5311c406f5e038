//! The options that choose a format.

use clap::Args;
use mentre::{Format, View};

use crate::cli::exit::Failure;
use crate::cli::options::one_of;
use crate::cli::streams::terminal;

/// A value of `--format`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FormatWord {
    Text,
    Json,
    Latex,
    Html,
    Dot,
}

impl FormatWord {
    pub const ALL: &[Self] = &[Self::Text, Self::Json, Self::Latex, Self::Html, Self::Dot];
    pub const WITHOUT_GRAPH: &[Self] = &[Self::Text, Self::Json, Self::Latex, Self::Html];

    pub fn word(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Json => "json",
            Self::Latex => "latex",
            Self::Html => "html",
            Self::Dot => "dot",
        }
    }
}

#[derive(Args, Clone, Copy, Debug)]
#[command(next_help_heading = "Format", about = None, long_about = None)]
pub struct FormatFlags {
    /// What to write on standard output [default: text]
    #[arg(long, value_parser = one_of(FormatWord::WITHOUT_GRAPH, FormatWord::word))]
    format: Option<FormatWord>,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// Write text in ASCII only
    #[arg(long)]
    ascii: bool,
    /// Write LaTeX without a preamble, to \input in a document or a Beamer frame; implies --format latex
    #[arg(long, conflicts_with = "json")]
    fragment: bool,
    /// Columns to fit text or LaTeX in [default: the terminal's, else 100; for LaTeX 92, and 70 in a fragment]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(i64::from(View::NARROWEST)..))]
    width: Option<u16>,
}

impl FormatFlags {
    pub fn word(self) -> Result<FormatWord, Failure> {
        match (self.format, self.fragment) {
            (None, _) if self.json => Ok(FormatWord::Json),
            (None | Some(FormatWord::Latex), true) => Ok(FormatWord::Latex),
            (Some(other), true) => Err(Failure::new(format!(
                "--fragment belongs to --format latex, not to --format {}",
                other.word()
            ))),
            (format, false) => Ok(format.unwrap_or(FormatWord::Text)),
        }
    }

    /// DOT is text to the library, which has a method of its own for it.
    pub fn view(self) -> Result<View, Failure> {
        let (format, width) = match self.word()? {
            FormatWord::Text | FormatWord::Dot => {
                (Format::Text, self.width.or_else(|| terminal::width()?.try_into().ok()))
            }
            FormatWord::Json => (Format::Json, None),
            FormatWord::Latex => (Format::Latex, self.width),
            FormatWord::Html => (Format::Html, None),
        };
        let view =
            View::new(format).ascii(self.ascii).fragment(self.fragment).colour(terminal::colours_stdout());
        Ok(width.map_or(view, |columns| view.width(columns)))
    }
}
