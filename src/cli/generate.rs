use std::path::PathBuf;

use clap::Args;
use mentre_difftest::{Answer, Harness};
use mentre_syntax::Source;
use serde_json::{Value, json};

use super::exit::{Exit, Failure};
use super::flags::DialectFlag;
use super::options;
use super::streams::{Stdout, terminal};
use super::testing::{Artifacts, GeneratorFlags, Spelling, counted, impossible_restrictions};

const EXAMPLES: &str = "\
Examples:
  mentre gen --out programs --count 500
  mentre gen --out sheet --exercise --count 30 --lang nat
  mentre gen --out programs --lang while --with array,function --division floor
  mentre gen --out tests --lang while --terminating --constructs if,while,print --bits 32 --bodies braces";

/// Write generated programs, each with its expected outcome beside it as NAME.json
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("lang", |lang| lang.default_value_if("exercise", "true", "while")))]
pub struct Arguments {
    /// The folder to write to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Programs in all, over all shards
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = options::count)]
    count: u64,
    /// Only programs that end normally, make no choices and print their results, as `fuzz --against` uses
    #[arg(long)]
    terminating: bool,
    /// The same, but their results are their final states
    #[arg(long)]
    state: bool,
    /// Only programs to trace by hand: at most 8 statements and 25 small steps, values below 100, and a loop of 2 or 3
    /// rounds. The language is `while` unless --lang says otherwise
    #[arg(long, conflicts_with_all = ["terminating", "state"])]
    exercise: bool,
    /// Print the summary as a JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    programs: GeneratorFlags,
    #[command(flatten)]
    spelling: Spelling,
    #[command(flatten)]
    _dialect: DialectFlag,
}

pub fn main(arguments: Arguments) -> Result<Exit, Failure> {
    let Arguments { out, count, terminating, state, exercise, json, programs, spelling, .. } = &arguments;
    let generator = if *terminating || *state {
        programs.options_for_external(*state, true)?
    } else {
        programs.options()?
    };
    let (matrix, mut silent) = (mentre::engine_matrix::all_engines(), |_: &str, _| {});
    let mut harness = Harness::new(&matrix, &mut silent);
    let artifacts = Artifacts { folder: out, spelling };
    let written = programs.shard.size(*count);
    let progress = terminal::progress(Some(written), "programs");
    for number in programs.shard.numbers(*count) {
        let generated = if *exercise {
            mentre::unstable::exercise(&generator, programs.seed, number)
        } else {
            harness.generate(&generator, programs.seed, number)
        };
        let (file, expected) = generated.ok_or_else(impossible_restrictions)?;
        let stem = artifacts.free_stem(&format!("seed{}-{number:06}", programs.seed), &file)?;
        artifacts.put(&stem, &file)?;
        // The saved file has its options on a line above the text.
        let lines_above = usize::from(!artifacts.options(&file).is_empty());
        artifacts.write(&format!("{stem}.json"), &format!("{}\n", to_json(&expected, &file, lines_above)))?;
        if (*terminating || *state) && !file.input.is_empty() {
            artifacts.write(&format!("{stem}.input"), &format!("{}\n", file.input))?;
        }
        progress.inc(1);
    }
    drop(progress);
    Stdout::line(&if *json {
        json!({"programs": written, "folder": out.display().to_string()}).to_string()
    } else {
        format!("Wrote {} to {}", counted(written, "program"), out.display())
    })?;
    Ok(Exit::Success)
}

fn to_json(expected: &Answer, case: &mentre_difftest::Case, lines_above: usize) -> Value {
    let source = Source::new("", case.text.as_str());
    let locate = |at| {
        let (line, column) = source.line_column(at);
        (line + lines_above, column)
    };
    match expected {
        Answer::Run(outcome) => outcome.to_json(locate).into(),
        Answer::Search(search) => mentre::unstable::exploration_to_json(search, locate),
    }
}
