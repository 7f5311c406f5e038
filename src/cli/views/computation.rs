//! One computation of a program, as `trace` and `derive` both follow it.

use clap::Args;
use mentre::View;
use mentre::unstable::{Job, Report, ViewError};
use mentre_outcome::{Console, InputItem, Refusal};

use super::{FormatFlags, OrderFlag};
use crate::cli::exit::Failure;
use crate::cli::flags::help_with_bits;
use crate::cli::load::OneProgram;
use crate::cli::streams::Input;

#[derive(Args)]
#[command(about = None, long_about = None, mut_arg("max-bits", help_with_bits(Job::BITS_IN_VIEWS)))]
pub struct OneComputation {
    #[command(flatten)]
    pub order: OrderFlag,
    #[command(flatten)]
    format: FormatFlags,
    #[command(flatten)]
    program: OneProgram,
}

impl OneComputation {
    pub fn view(&self) -> Result<View, Failure> {
        Ok(self.format.view()?.any_order(self.order.is_any()))
    }

    /// Loads the program, and gives it to `write` with its input.
    pub fn show(
        &self,
        write: impl FnOnce(&Job, &mut dyn Console) -> Result<Report, ViewError>,
    ) -> Result<Report, Failure> {
        let job = self.program.load()?.with_default_bits(Job::BITS_IN_VIEWS);
        let mut input = InputOnly(Input::of(&job));
        let report = write(&job, &mut input);
        input.0.finish()?;
        Ok(report?)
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

    fn write(&mut self, _: &str) -> Result<(), Refusal> {
        Ok(())
    }
}
