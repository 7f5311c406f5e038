use clap::Args;
use mentre::unstable::{Denotation, StartStates, start_states};

use super::exit::{Exit, Failure};
use super::flags::help_with_bits;
use super::load::OneProgram;
use super::options::count;
use super::streams::{Stdout, whole_input};
use super::views::{self, FormatFlags};

const EXAMPLES: &str = "\
Examples:
  mentre denote -e 'while not x = 0 do skip' --over x=-2..5
  mentre denote factorial.while --over x=0..4,y=1 --format latex
  mentre denote nested.while --loop 2 --over i=0..2 --over j=1,5,9

Other variables start at their --set value, or at 0. --fuel counts at each state,
and is 100000 more than --rounds unless it is given.
Exit status: 0, or 2 for an error, or 4 if a limit was exceeded at some state.";

/// Show a loop's approximations F⁰⊥, F¹⊥, … as a table over chosen states
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("max-bits", help_with_bits(Denotation::BITS)))]
pub struct Arguments {
    /// The states, as in x=-2..5 or x=0..2,y=1,10 (repeatable) [default: small values of the condition's variables]
    #[arg(long, value_name = "NAME=VALUES", value_parser = start_states)]
    over: Vec<StartStates>,
    /// Which loop, counting from 1 in the order of the text
    #[arg(long = "loop", value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    number: u32,
    /// The last approximation to show
    #[arg(long, value_name = "N", default_value_t = 12)]
    up_to: u16,
    /// The last approximation to try, when looking for later changes
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = count)]
    rounds: u64,
    #[command(flatten)]
    format: FormatFlags,
    #[command(flatten)]
    program: OneProgram,
}

pub fn main(Arguments { over, number, up_to, rounds, format, program }: Arguments) -> Result<Exit, Failure> {
    let view = format.view()?;
    let job = program
        .origin()
        .load(&program.options().clone().starting_over(&over))?
        .with_default_bits(Denotation::BITS);
    let input = whole_input(&job)?;
    let report = job.denote(&Denotation { number, over, up_to, rounds }, &view, &input, &mut Stdout)?;
    Ok(views::conclude(&report))
}
