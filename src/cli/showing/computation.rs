//! One computation of a program, as `trace` and `derive` both follow it.

use clap::Args;
use mentre_outcome::{Console, InputItem, Refusal};
use mentre_render::{Look, Subject};

use super::{Ordering, Presentation};
use crate::cli::exit::{Exit, Failure};
use crate::cli::load::{Job, OneProgram};
use crate::cli::options::help_with_bits;
use crate::cli::streams::Input;

/// Every state is written in decimal, and beyond this that alone would take minutes.
const BITS: u64 = 1 << 20;

#[derive(Args)]
#[command(about = None, long_about = None, mut_arg("max_bits", help_with_bits(BITS)))]
pub struct OneComputation {
    #[command(flatten)]
    pub ordering: Ordering,
    #[command(flatten)]
    presentation: Presentation,
    #[command(flatten)]
    program: OneProgram,
}

/// A program that is ready for the rules, and the form to show them in.
pub struct Scene<'s> {
    /// Absent for JSON.
    pub look: Option<Look>,
    pub subject: Subject<'s>,
    pub job: &'s Job<'s>,
    pub input: &'s mut dyn Console,
}

impl OneComputation {
    pub fn show(&self, draw: impl FnOnce(Scene) -> Result<Exit, Failure>) -> Result<Exit, Failure> {
        let look = self.presentation.look()?;
        let file = self.program.open()?.with_default_bits(BITS);
        let job = file.parse()?;
        let (code, mut input) = (self.ordering.code(&job)?, InputOnly(job.input()));
        let subject = Subject { code: &code, source: job.source };
        let exit = draw(Scene { look, subject, job: &job, input: &mut input });
        input.0.finish().and(exit)
    }
}

/// A console for commands that show a program's output in their own way.
struct InputOnly(Input);

impl Console for InputOnly {
    fn peek(&mut self) -> InputItem {
        self.0.peek()
    }

    fn advance(&mut self) {
        self.0.advance();
    }

    fn print(&mut self, _: &str) -> Result<(), Refusal> {
        Ok(())
    }
}
