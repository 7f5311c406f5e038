use std::io::Write;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use mentre::unstable::{PictureFormat, Stage};

use super::exit::{Exit, Failure};
use super::flags::OptimiserFlags;
use super::load::OneProgram;
use super::streams::Stdout;

const EXAMPLES: &str = "\
Examples:
  mentre compile -e 'x := 2 * y + 1' -O0
  mentre compile collatz.while --emit asm
  mentre compile collatz.while --emit cfg -O0 --format html > flow.html";

/// Show a stage of the pipeline, with the source lines
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The stage to show
    #[arg(long, value_name = "STAGE", default_value = "bytecode", value_parser = stage())]
    emit: Stage,
    /// What to write on standard output; `ast` and `cfg` can be pictures
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    optimiser: OptimiserFlags,
    #[command(flatten)]
    program: OneProgram,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    /// For Graphviz
    Dot,
    /// One file that needs no network
    Html,
}

pub fn main(Arguments { emit, format, optimiser, program }: Arguments) -> Result<Exit, Failure> {
    let job = program.origin().load(&optimiser.0.over(program.options()))?;
    match format {
        Format::Text => Stdout.write_all(job.listing(emit)?.as_bytes())?,
        Format::Dot => job.picture(emit, PictureFormat::Dot, &mut Stdout)?,
        Format::Html => job.picture(emit, PictureFormat::Html, &mut Stdout)?,
    }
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
