//! What `trace`, `derive`, `denote` and `explore` have in common: formats, and the program as the rules see it.

use clap::{Arg, Args, ValueEnum};
use mentre_outcome::{Console, Language, Limits, Refusal, Status, Word};
use mentre_render::Look;
use mentre_semantics_ref::phrase::{self, Code};

use super::ending;
use super::exit::{Exit, Failure};
use super::load::{Job, OneProgram};
use super::options::one_of;
use super::streams::{Input, terminal};

/// Every state is written in decimal, and beyond this that alone would take minutes.
pub const SHOWN_BITS: u64 = 1 << 20;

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

#[derive(Args, Clone, Copy, Debug)]
#[command(about = None, long_about = None)]
pub struct Ordering {
    /// Which operand may step, in nat and l1
    #[arg(long, default_value = "left-to-right")]
    order: Order,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Order {
    LeftToRight,
    /// Either; a single computation picks by --seed
    Any,
}

impl Ordering {
    pub fn is_any(self) -> bool {
        self.order == Order::Any
    }

    pub fn code(self, job: &Job) -> Result<Code, Failure> {
        let order = match (self.order, job.program.language) {
            (Order::LeftToRight, _) => phrase::Order::LeftToRight,
            (Order::Any, Language::Nat | Language::L1) => phrase::Order::Any,
            (Order::Any, other) => {
                return Err(Failure::new(format!(
                    "--order any belongs to `nat` and `l1`, and this program is in `{other}`"
                )));
            }
        };
        Ok(Code::new(&job.program, &job.settings, order))
    }
}

/// Lowers the limit on integers, unless the user has chosen one.
pub fn default_bits(job: &mut Job, program: &OneProgram, bits: u64) {
    if program.limits.max_bits.is_none() && job.settings.limits.bits == Limits::default().bits {
        job.settings.limits.bits = bits;
    }
}

/// Puts that default in the help of `--max-bits`.
pub fn help_with_bits(bits: u64) -> impl FnOnce(Arg) -> Arg {
    move |option| option.help(format!("Bits in one integer [default: {bits}]"))
}

/// The document says how a run has ended, but not which option raises a limit.
pub fn exit_after(status: &Status, job: &Job) -> Exit {
    if let Status::Limit(_) = status {
        ending::explain(status, job);
    }
    status.into()
}

/// A console for commands that show a program's output in their own way.
pub struct InputOnly(pub Input);

impl Console for InputOnly {
    fn peek(&mut self) -> Word {
        self.0.peek()
    }

    fn advance(&mut self) {
        self.0.advance();
    }

    fn print(&mut self, _: &str) -> Result<(), Refusal> {
        Ok(())
    }
}
