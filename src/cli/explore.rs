use clap::Args;
use mentre::Engine;
use mentre_outcome::{Exploration, InputItem, Limits, Semantics, Statistics};
use mentre_render::explore::{Findings, to_json};
use mentre_render::graph::write_dot;
use mentre_render::{Look, Subject};
use mentre_semantics_ref::Graph;
use mentre_semantics_ref::phrase::Code;

use super::diagnostics::Message;
use super::ending::describe_limit;
use super::exit::{Exit, Failure};
use super::load::{Job, OneProgram};
use super::options::{one_of, positive_count};
use super::showing::{Format, Ordering, Presentation};
use super::streams::{Stdout, terminal};

const EXAMPLES: &str = "\
Examples:
  mentre explore -e 'x := 1 par (x := 2; x := x + 2)' --with-natural
  mentre explore race.while --format html > race.html
  mentre explore race.while --format dot | dot -Tpdf > race.pdf
  mentre explore --lang l1 -e '(l := 1; 0) + (l := 2; 0)' --set l=0 --order any

Exit status: 0 the search is complete, 2 an error before it, 4 a limit has cut it.";

const NODES_IN_HTML: usize = 100;
const NODES_IN_DOT: usize = 2000;

/// Show every outcome of a program with `or` or `par`, and a shortest schedule to each
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("format", |format| format.value_parser(one_of(Format::ALL, Format::word))))]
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
    ordering: Ordering,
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
    presentation: Presentation,
    #[command(flatten)]
    program: OneProgram,
}

impl Arguments {
    fn engine(&self) -> Result<Engine, Failure> {
        let is_natural = self.semantics == Semantics::Natural;
        let (is_any, is_dot) = (self.ordering.is_any(), self.presentation.format()? == Format::Dot);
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

    fn graph(&self, code: &Code, input: &[InputItem], default: usize) -> Graph {
        let most = self.max_nodes.map_or(default, |most| most as usize);
        Graph::of(code, input, most.min(self.max_states.try_into().unwrap_or(usize::MAX)))
    }
}

pub fn main(arguments: Arguments) -> Result<Exit, Failure> {
    let (engine, look) = (arguments.engine()?, arguments.presentation.look()?);
    let file = arguments.program.open()?;
    let mut job = file.parse()?;
    job.settings.limits.states = arguments.max_states;
    let (code, input) = (arguments.ordering.code(&job)?, job.whole_input()?);
    let subject = Subject { code: &code, source: job.source };
    if arguments.presentation.format()? == Format::Dot {
        return print_graph(
            subject,
            &arguments.graph(&code, &input, NODES_IN_DOT),
            arguments.presentation.ascii,
        );
    }

    let semantics = arguments.semantics;
    let exploration = search(engine, semantics, &job, &code, &input);
    let natural =
        arguments.with_natural.then(|| search(Engine::Reference, Semantics::Natural, &job, &code, &input));
    if let Some(look) = look {
        let has_graph = look == Look::Html && semantics == Semantics::SmallStep;
        let graph = has_graph.then(|| arguments.graph(&code, &input, NODES_IN_HTML));
        let (natural, graph, moves) = (natural.as_ref(), graph.as_ref(), arguments.moves);
        Findings { subject, input: &input, semantics, exploration: &exploration, natural, graph, moves }
            .write(&mut Stdout, look)?;
    } else {
        let locate = |at| job.source.line_column(at);
        let mut object = to_json(&exploration, locate);
        natural.iter().for_each(|natural| object["natural"] = to_json(natural, locate));
        Stdout::line(&object.to_string())?;
    }
    let cut = [Some(&exploration), natural.as_ref()].into_iter().flatten().find(|search| !search.complete);
    Ok(cut.map_or(Exit::Success, |cut| explain_cut(cut, &job.settings.limits)))
}

fn search(engine: Engine, semantics: Semantics, job: &Job, code: &Code, input: &[InputItem]) -> Exploration {
    let (bar, statistics) = (terminal::progress(None, "configurations"), &mut Statistics::default());
    let progress = &mut |count| bar.set_position(count);
    let mut exploration = if engine == Engine::Vm {
        let options = mentre_compiler::Options { for_exploring: true, ..Default::default() };
        let bytecode = mentre_compiler::compile(&job.program, &job.settings, &options, statistics);
        mentre_vm::explore(&bytecode, &job.settings, input, progress)
    } else {
        mentre_semantics_ref::explore_code(code, input, semantics, statistics, progress)
    };
    // A program without choices has one computation, and `trace` shows it.
    if !code.makes_choices {
        exploration.endings.iter_mut().for_each(|ending| ending.schedule = Vec::new());
    }
    exploration
}

fn explain_cut(cut: &Exploration, limits: &Limits) -> Exit {
    let too_many = || {
        format!("the search needs more than {} configurations; --max-states raises this limit", limits.states)
    };
    Message::limit(cut.limit.map_or_else(too_many, |limit| describe_limit(limit, limits))).tell();
    Exit::Limit
}

fn print_graph(subject: Subject, graph: &Graph, ascii: bool) -> Result<Exit, Failure> {
    write_dot(&mut Stdout, subject, graph, ascii)?;
    if graph.is_complete() {
        return Ok(Exit::Success);
    }
    let message =
        format!("the graph is cut at {} configurations; --max-nodes raises this limit", graph.vertices.len());
    Message::limit(message).tell();
    Ok(Exit::Limit)
}
