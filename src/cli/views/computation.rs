//! One computation of a program, as `trace` and `derive` both follow it.

use std::ffi::OsString;

use clap::Args;
use mentre::View;
use mentre::unstable::requests::Blanks;
use mentre::unstable::{Job, Report, ViewError};
use mentre_outcome::{Console, InputItem, Refusal};

use super::{FormatFlags, OrderFlag, program_or_expression};
use crate::cli::exit::Failure;
use crate::cli::flags::help_with_bits;
use crate::cli::load::{OneProgram, Origin};
use crate::cli::streams::Input;

#[derive(Args)]
#[command(
    about = None,
    long_about = None,
    mut_arg("max-bits", help_with_bits(Job::BITS_IN_VIEWS)),
    mut_arg("file", |file| file.required_unless_present("blank"))
)]
pub struct OneComputation {
    /// Make an exercise sheet, with gaps for states, rules or terms [default: states,rules]
    #[arg(long, value_name = "LIST", num_args = 0..=1, value_parser = clap::value_parser!(OsString))]
    blank: Option<Option<OsString>>,
    #[command(flatten)]
    pub order: OrderFlag,
    #[command(flatten)]
    format: FormatFlags,
    #[command(flatten)]
    program: OneProgram,
}

impl OneComputation {
    pub fn view(&self) -> Result<View, Failure> {
        Ok(self.format.view()?.any_order(self.order.is_any()).blank(self.sheet()?.0))
    }

    /// A word after `--blank` is the program's file, if no other is given.
    fn sheet(&self) -> Result<(Blanks, Origin), Failure> {
        let origin = self.program.origin();
        let lacks_program = matches!(&origin, Origin::Text { text, .. } if text.is_empty());
        let list =
            self.blank.as_ref().map(|word| word.as_ref().map(|word| (word, word.to_string_lossy().parse())));
        match list {
            None => Ok((Blanks::default(), origin)),
            Some(Some((file, Err(_)))) if lacks_program => Ok((Blanks::USUAL, Origin::of(file.as_ref()))),
            Some(_) if lacks_program => Err(Failure::new("expected a program: a file, or -e with its text")),
            Some(None) => Ok((Blanks::USUAL, origin)),
            Some(Some((_, blanks))) => Ok((blanks.map_err(Failure::new)?, origin)),
        }
    }

    /// Loads the program or the expression, and gives it to `write` with its input.
    pub fn show(
        &self,
        write: impl FnOnce(&Job, &mut dyn Console) -> Result<Report, ViewError>,
    ) -> Result<Report, Failure> {
        let job = program_or_expression(&self.sheet()?.1, self.program.options())?
            .with_default_bits(Job::BITS_IN_VIEWS);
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
