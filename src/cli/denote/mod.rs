mod states;

use clap::Args;
use mentre_outcome::Status;
use mentre_render::Subject;
use mentre_render::denote::Approximations;
use mentre_semantics_ref::Loop;
use mentre_semantics_ref::phrase::{Code, Order};

use super::exit::{Exit, Failure};
use super::load::OneProgram;
use super::options::{count, help_with_bits};
use super::showing::{self, Presentation};
use super::streams::Stdout;

const EXAMPLES: &str = "\
Examples:
  mentre denote -e 'while not x = 0 do skip' --over x=-2..5
  mentre denote factorial.while --over x=0..4,y=1 --format latex
  mentre denote nested.while --loop 2 --over i=0..2 --over j=1,5,9

Other variables start at their --set value, or at 0. --fuel counts at each state,
and is 100000 more than --rounds unless it is given.
Exit status: 0, or 2 for an error, or 4 if a limit was passed at some state.";

/// They bound the work at each state, since a table has many and some never end.
const FUEL: u64 = 100_000;
const BITS: u64 = 1 << 16;

/// Show a loop's approximations F⁰⊥, F¹⊥, … as a table over chosen states
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("max_bits", help_with_bits(BITS)))]
pub struct Arguments {
    /// The states, as in x=-2..5 or x=0..2,y=1,10 (repeatable) [default: small values of the condition's variables]
    #[arg(long, value_name = "NAME=VALUES", value_parser = states::choices)]
    over: Vec<states::Choices>,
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
    presentation: Presentation,
    #[command(flatten)]
    program: OneProgram,
}

pub fn main(arguments: Arguments) -> Result<Exit, Failure> {
    let look = arguments.presentation.look()?;
    let file = arguments.program.open()?.with_default_bits(BITS);
    let mut job = file.parse()?;
    if job.program.makes_choices() {
        return Err(Failure::new("the denotational semantics gives no meaning to `or` and `par`"));
    }
    let (last_column, rounds) = (arguments.up_to.into(), arguments.rounds.max(arguments.up_to.into()));
    job.settings.fuel.get_or_insert(FUEL.saturating_add(rounds));
    let code = Code::new(&job.program, &job.settings, Order::LeftToRight);
    let chosen = Loop::find(&code, arguments.number as usize - 1).map_err(|loops| match loops {
        0 => Failure::new("this program has no loop"),
        _ => Failure::new(format!("there is no --loop {}: the program has only {loops}", arguments.number)),
    })?;
    let ranges = states::ranges(&code, &chosen, &arguments.over).map_err(Failure::new)?;
    let subject = Subject { code: &code, source: job.source };
    let table = Approximations::over(subject, chosen, &ranges, &job.whole_input()?, rounds);
    match look {
        Some(look) => table.write(&mut Stdout, look, last_column)?,
        None => Stdout::line(&table.to_json(last_column).to_string())?,
    }
    Ok(table.limit().map_or(Exit::Success, |limit| showing::exit_after(&Status::Limit(limit), &job)))
}
