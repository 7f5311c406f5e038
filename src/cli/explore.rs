use clap::Args;
use mentre::Engine;
use mentre::unstable::Search;
use mentre_outcome::{Limits, Semantics};

use super::exit::{Exit, Failure};
use super::load::OneProgram;
use super::options::{one_of, positive_count};
use super::streams::{Stdout, terminal, whole_input};
use super::views::{self, FormatFlags, FormatWord, OrderFlag};

const EXAMPLES: &str = "\
Examples:
  mentre explore -e 'x := 1 par (x := 2; x := x + 2)' --with-natural
  mentre explore race.while --format html > race.html
  mentre explore race.while --format dot | dot -Tpdf > race.pdf
  mentre explore --lang l1 -e '(l := 1; 0) + (l := 2; 0)' --set l=0 --order any

Exit status: 0 the search is complete, 2 an error before it, 4 a limit has cut it.";

/// Show every outcome of a program with `or` or `par`, and a shortest schedule to each
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("format", |format| format.value_parser(one_of(FormatWord::ALL, FormatWord::word))))]
pub struct Arguments {
    /// What searches [default: vm, and ref where only it can]
    #[arg(long, value_parser = one_of(&[Engine::Vm, Engine::Reference], Engine::word))]
    engine: Option<Engine>,
    /// The rules to search by
    #[arg(long, default_value = "small-step", value_parser = one_of(&[Semantics::SmallStep, Semantics::Natural], Semantics::word))]
    semantics: Semantics,
    /// Say of each outcome whether the natural semantics has it too
    #[arg(long)]
    with_natural: bool,
    #[command(flatten)]
    order: OrderFlag,
    /// The most moves to show of one schedule; 0 shows no schedules
    #[arg(long, value_name = "N", default_value_t = 60)]
    moves: usize,
    /// Configurations that the search keeps
    #[arg(long, value_name = "N", default_value_t = Limits::default().states, value_parser = positive_count)]
    max_states: u64,
    /// Configurations in the graph [default: 100 in HTML, 2000 in DOT]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    max_nodes: Option<u32>,
    #[command(flatten)]
    format: FormatFlags,
    #[command(flatten)]
    program: OneProgram,
}

impl Arguments {
    fn engine(&self) -> Result<Engine, Failure> {
        let is_natural = self.semantics == Semantics::Natural;
        let (is_any, is_dot) = (self.order.is_any(), self.format.word()? == FormatWord::Dot);
        let refusal = match self.engine {
            _ if is_natural && self.with_natural => {
                "--with-natural compares with the small-step rules, so leave out --semantics natural"
            }
            _ if is_any && (is_natural || self.with_natural) => {
                "--order any belongs to the small-step rules; the natural ones go left to right"
            }
            _ if is_dot && (is_natural || self.with_natural) => {
                "the graph is that of the small-step rules; the natural ones have none"
            }
            Some(Engine::Vm) if is_natural => {
                "--semantics natural belongs to --engine ref, not to --engine vm"
            }
            Some(Engine::Vm) if is_any => "--order any belongs to --engine ref, not to --engine vm",
            Some(engine) => return Ok(engine),
            None => return Ok(if is_natural || is_any { Engine::Reference } else { Engine::Vm }),
        };
        Err(Failure::new(refusal))
    }
}

pub fn main(arguments: Arguments) -> Result<Exit, Failure> {
    let search = Search {
        on_vm: arguments.engine()? == Engine::Vm,
        semantics: arguments.semantics,
        with_natural: arguments.with_natural,
        moves: arguments.moves,
        max_nodes: arguments.max_nodes.map(|most| most as usize),
    };
    let view = arguments.format.view()?.any_order(arguments.order.is_any());
    let mut job = arguments.program.load()?;
    job.settings.limits.states = arguments.max_states;
    let input = whole_input(&job)?;
    let report = if arguments.format.word()? == FormatWord::Dot {
        job.explore_as_dot(search, &view, &input, &mut Stdout)?
    } else {
        // The spinner clears itself when it is dropped, which must be before the document starts.
        let mut spinner = None;
        let progress = &mut |count: Option<u64>| match count {
            Some(count) => {
                spinner.get_or_insert_with(|| terminal::progress(None, "configurations")).set_position(count)
            }
            None => spinner = None,
        };
        job.explore(search, &view, &input, progress, &mut Stdout)?
    };
    Ok(views::conclude(&report))
}
