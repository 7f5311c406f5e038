//! The options that choose a format.

use clap::Args;
use mentre_render::Look;

use crate::cli::exit::Failure;
use crate::cli::options::one_of;
use crate::cli::streams::terminal;

const NARROWEST: u16 = 60;
const WIDTH_WITHOUT_TERMINAL: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Json,
    Latex,
    Html,
    Dot,
}

impl Format {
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
pub struct Presentation {
    /// What to write on standard output [default: text]
    #[arg(long, value_parser = one_of(Format::WITHOUT_GRAPH, Format::word))]
    format: Option<Format>,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// Write text in ASCII only
    #[arg(long)]
    pub ascii: bool,
    /// Write LaTeX without a preamble, to \input in a document; implies --format latex
    #[arg(long, conflicts_with = "json")]
    fragment: bool,
    /// Columns to fit text or LaTeX in [default: the terminal's, else 100; for LaTeX 92]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(i64::from(NARROWEST)..))]
    width: Option<u16>,
}

impl Presentation {
    pub fn format(self) -> Result<Format, Failure> {
        match (self.format, self.fragment) {
            (None, _) if self.json => Ok(Format::Json),
            (None | Some(Format::Latex), true) => Ok(Format::Latex),
            (Some(other), true) => Err(Failure::new(format!(
                "--fragment belongs to --format latex, not to --format {}",
                other.word()
            ))),
            (format, false) => Ok(format.unwrap_or(Format::Text)),
        }
    }

    /// JSON and DOT have none.
    pub fn look(self) -> Result<Option<Look>, Failure> {
        let width = self.width.map(usize::from);
        Ok(match self.format()? {
            Format::Text => {
                let width =
                    width.or(terminal::width()).unwrap_or(WIDTH_WITHOUT_TERMINAL).max(NARROWEST.into());
                Some(Look::Text { width, ascii: self.ascii, colour: terminal::colours_stdout() })
            }
            Format::Latex => {
                Some(Look::Latex { width: width.unwrap_or(Look::LATEX_WIDTH), fragment: self.fragment })
            }
            Format::Html => Some(Look::Html),
            Format::Json | Format::Dot => None,
        })
    }
}
