use std::io::Write;

use clap::{Args, ValueEnum};
use mentre::Engine;
use mentre_outcome::{Offset, Statistics};
use mentre_syntax::Source;

use super::exit::{Exit, Failure};
use super::load::OneProgram;
use super::options::Optimisation;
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
    #[arg(long, value_name = "STAGE", default_value = "bytecode")]
    emit: Stage,
    #[command(flatten)]
    optimisation: Optimisation,
    #[command(flatten)]
    program: OneProgram,
}

#[derive(Clone, Copy, ValueEnum)]
enum Stage {
    /// The syntax tree
    Ast,
    /// The stack machine's instructions
    Bytecode,
    /// Cranelift's input, as `--engine jit` first compiles the program
    Clif,
    /// The machine code made from that
    Asm,
}

pub fn main(arguments: Arguments) -> Result<Exit, Failure> {
    let file = arguments.program.open()?;
    let job = file.parse()?;
    let method = arguments.optimisation.method(Engine::Jit);
    let bytecode = || method.compile(&job.program, &job.settings, &mut Statistics::default());
    let source_line = |at| excerpt(job.source, at);
    let listing = match arguments.emit {
        Stage::Ast => mentre_syntax::dump(&job.program, job.source),
        Stage::Bytecode => mentre_vm::listing(&bytecode(), &source_line),
        #[cfg(feature = "jit")]
        Stage::Clif | Stage::Asm => {
            let stage = if matches!(arguments.emit, Stage::Asm) {
                mentre_jit::Stage::Assembly
            } else {
                mentre_jit::Stage::Clif
            };
            mentre_jit::listing(&bytecode(), method.native_options(), stage, &source_line)
                .map_err(Failure::new)?
        }
        #[cfg(not(feature = "jit"))]
        Stage::Clif | Stage::Asm => {
            return Err(Failure::new("this mentre was built without its `jit` feature"));
        }
    };
    Stdout.write_all(listing.as_bytes())?;
    Ok(Exit::Success)
}

/// The number and the start of the line around a place. A whole program may stand on one line.
fn excerpt(source: &Source, at: Offset) -> (usize, String) {
    const LONGEST: usize = 200;
    let number = source.line_of(at);
    let line = source.line(number);
    let shown = &line[..line.floor_char_boundary(LONGEST)];
    let cut = if shown.len() < line.len() { "…" } else { "" };
    (number, shown.replace(char::is_control, " ") + cut)
}
