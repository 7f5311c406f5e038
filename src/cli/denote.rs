use clap::Args;
use mentre::View;
use mentre::unstable::requests::Meaning;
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
  mentre denote -e 'begin var x := 7; proc p is x := 0; call p end'
  mentre denote gcd.while --procedure gcd --over a=1..4,b=0..2

Other variables start at their --set value, or at 0. In a table, --fuel counts at each state,
and is 100000 more than --rounds unless it is given.
Exit status: for a table 0, or 2 for an error, or 4 if a limit was exceeded at some state; for equations, as for run.";

/// Unfold the semantic equations, or tabulate the approximations F⁰⊥, F¹⊥, … of a loop or a procedure
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("max-bits", help_with_bits(Denotation::BITS)))]
pub struct Arguments {
    /// The states, as in x=-2..5 or x=0..2,y=1,10 (repeatable) [default: small values of the condition's variables]
    #[arg(long, value_name = "NAME=VALUES", value_parser = start_states)]
    over: Vec<StartStates>,
    /// Which loop, counting from 1 in the order of the text [default: 1]
    #[arg(long = "loop", value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    number: Option<u32>,
    /// Tabulate this procedure or function, in place of a loop
    #[arg(long, value_name = "NAME", conflicts_with = "number")]
    procedure: Option<String>,
    /// Unfold the equations line by line at the start state, as for a program without a loop
    #[arg(long, conflicts_with_all = ["over", "number", "procedure", "up_to", "rounds"])]
    equations: bool,
    /// The most applications of equations to unfold
    #[arg(long, value_name = "N", default_value_t = View::DEFAULT_JUDGEMENTS, value_parser = count)]
    max_judgements: u64,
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

pub fn main(arguments: Arguments) -> Result<Exit, Failure> {
    let Arguments { over, number, procedure, equations, max_judgements, up_to, rounds, format, program } =
        arguments;
    let view = format.view()?.max_judgements(max_judgements);
    let options = program.options().clone().starting_over(&over);
    let job = views::program_or_expression(&program.origin(), &options)?.with_default_bits(Denotation::BITS);
    let input = whole_input(&job)?;
    let of = number
        .map(Meaning::Loop)
        .or(procedure.map(Meaning::Routine))
        .or(equations.then_some(Meaning::Program));
    let report = job.denote(&Denotation { of, over, up_to, rounds }, &view, &input, &mut Stdout)?;
    Ok(views::conclude(&report))
}
