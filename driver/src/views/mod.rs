//! The rules at work: traces, derivation trees, fixed-point tables and searches.
//!
//! Each is a method of `Job` that writes its document as it goes, and gives a [`Report`].

#[doc(hidden)]
mod denote;
#[doc(hidden)]
mod derive;
#[doc(hidden)]
mod explore;
mod expression;
#[doc(hidden)]
mod machine;
#[doc(hidden)]
mod report;
#[doc(hidden)]
mod rules;
#[doc(hidden)]
mod start_states;
#[doc(hidden)]
mod trace;
mod view;

use mentre_render::Subject;
use mentre_semantics_ref::phrase::{Code, OperandOrder};

pub use denote::Denotation;
pub use explore::Search;
pub(crate) use expression::parse_expression;
pub use report::{Report, Verdict, ViewError};
pub use start_states::{StartStates, start_states};
pub use view::{Format, View};

use crate::job::Job;
use crate::streaming::Streaming;
use crate::{Error, Options, Program};

/// The types in which front ends say what to show.
#[doc(hidden)]
pub mod requests {
    pub use mentre_render::Blanks;
    pub use mentre_semantics_ref::Schedule;

    pub use super::denote::Meaning;
    pub use super::rules::Rules;
}

impl Job {
    /// The default of `--max-bits` in a trace or a tree. Every state is written in decimal, and beyond this
    /// that alone would take minutes.
    pub const BITS_IN_VIEWS: u64 = 1 << 20;

    /// The program in the books' abstract syntax.
    fn code(&self, view: &View) -> Result<Code, Error> {
        let language = self.tree().language;
        if view.any_order && !language.traits().has_any_order {
            let message =
                format!("--order any belongs to `nat` and `l1`, and this program is in `{language}`");
            return Err(Error::new(message));
        }
        let order = if view.any_order { OperandOrder::Any } else { OperandOrder::LeftToRight };
        let code = Code::new(self.tree(), &self.settings, order);
        Ok(if self.is_expression() { code.into_expression() } else { code })
    }

    fn subject<'s>(&'s self, code: &'s Code) -> Subject<'s> {
        Subject { code, source: self.source() }
    }
}

impl Program {
    /// The computation by the small-step rules, one configuration after another, as `mentre trace` shows it.
    ///
    /// ```
    /// use mentre_driver::{Format, Language, Options, Program, View};
    ///
    /// let program = Program::parse("y := x; x := 0", Language::While)?;
    /// let options = Options::new().set("x", 5);
    /// let text = program.trace(&options, &View::new(Format::Text))?;
    /// assert!(text.contains("⟨x := 0, [x ↦ 5, y ↦ 5]⟩"));
    ///
    /// // In JSON there is a line for the start and one for each step.
    /// assert_eq!(program.trace(&options, &View::new(Format::Json))?.lines().count(), 3);
    /// # Ok::<(), mentre_driver::Error>(())
    /// ```
    pub fn trace(&self, options: &Options, view: &View) -> Result<String, Error> {
        Ok(self.document(options, |job, input, out| job.trace(view, input, out))?.0)
    }

    /// The derivation tree of the whole run by the natural rules, as `mentre derive` shows it.
    ///
    /// It is an error if the run exceeds a limit or is cancelled, or if the tree has more than
    /// [`View::max_judgements`], as that of an endless run would.
    ///
    /// ```
    /// use mentre_driver::{Format, Language, Options, Program, View};
    ///
    /// let swap = Program::parse("z := x; x := y; y := z", Language::While)?;
    /// let latex = swap.derive(&Options::new(), &View::new(Format::Latex).fragment(true))?;
    /// assert!(latex.contains(r"\begin{prooftree}"));
    ///
    /// let endless = Program::parse("while true do skip", Language::While)?;
    /// assert!(endless.derive(&Options::new(), &View::new(Format::Text)).is_err());
    /// # Ok::<(), mentre_driver::Error>(())
    /// ```
    pub fn derive(&self, options: &Options, view: &View) -> Result<String, Error> {
        let (document, mut report) =
            self.document(options, |job, input, out| job.derive(view, input, out))?;
        match report.problems.pop() {
            Some(refusal) => Err(Error::from_problem(refusal)),
            None => Ok(document),
        }
    }

    fn document(
        &self,
        options: &Options,
        write: impl FnOnce(&Job, &mut Streaming, &mut Vec<u8>) -> Result<Report, ViewError>,
    ) -> Result<(String, Report), Error> {
        let job = Job::new(self, options)?.with_default_bits(Job::BITS_IN_VIEWS);
        // A document shows the output in its own way.
        let (words, mut drop_line) = (job.given_input(), |_: &str| {});
        let mut input = Streaming::new(&words, &mut drop_line, job.settings.limits.memory);
        let mut document = Vec::new();
        match crate::on_large_stack(|| write(&job, &mut input, &mut document)) {
            Ok(report) => Ok((String::from_utf8(document).expect("a document is text"), report)),
            Err(ViewError::Refused(error)) => Err(error),
            Err(ViewError::Write(error)) => unreachable!("a vector takes every write: {error}"),
        }
    }
}
