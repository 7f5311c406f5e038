use std::io::Write;

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use mentre::unstable::Stage;

use super::exit::{Exit, Failure};
use super::flags::OptimiserFlags;
use super::load::OneProgram;
use super::streams::Stdout;

const EXAMPLES: &str = "\
Examples:
  mentre compile -e 'x := 2 * y + 1' -O0
  mentre compile collatz.while --emit asm";

/// Show a stage of the pipeline, with the source lines
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The stage to show
    #[arg(long, value_name = "STAGE", default_value = "bytecode", value_parser = stage())]
    emit: Stage,
    #[command(flatten)]
    optimiser: OptimiserFlags,
    #[command(flatten)]
    program: OneProgram,
}

pub fn main(Arguments { emit, optimiser, program }: Arguments) -> Result<Exit, Failure> {
    let job = program.origin().load(&optimiser.0.over(program.options()))?;
    Stdout.write_all(job.listing(emit)?.as_bytes())?;
    Ok(Exit::Success)
}

fn stage() -> impl TypedValueParser<Value = Stage> {
    let words = Stage::ALL.iter().map(|stage| stage.describe());
    PossibleValuesParser::new(words.map(|(word, help)| PossibleValue::new(word).help(help))).map(|given| {
        *Stage::ALL
            .iter()
            .find(|stage| stage.describe().0 == given)
            .expect("clap admits only the listed words")
    })
}
