//! Every outcome of a program with choices, and the graph of its configurations.

use std::io::Write;

use mentre_outcome::{Exploration, InputItem, Semantics, Statistics};
use mentre_render::explore::{Findings, write_json};
use mentre_render::graph::write_dot;
use mentre_semantics_ref::Graph;
use mentre_semantics_ref::phrase::Code;

use super::{Format, Report, View, ViewError};
use crate::ending::describe_limit;
use crate::job::Job;

const NODES_IN_HTML: usize = 100;
const NODES_IN_DOT: usize = 2000;

/// How to search, and how much of the search to show.
#[derive(Clone, Copy, Debug)]
pub struct Search {
    /// The VM is quicker than the reference, but knows only the small-step rules from left to right.
    pub on_vm: bool,
    pub semantics: Semantics,
    /// Says of each outcome whether the natural semantics has it too.
    pub with_natural: bool,
    /// The most moves to show of one schedule.
    pub moves: usize,
    /// The most configurations in a graph, in place of the format's default.
    pub max_nodes: Option<usize>,
}

impl Job {
    /// `progress` is told the number of configurations now and then, and `None` when a search is over.
    pub fn explore(
        &self,
        search: Search,
        view: &View,
        input: &[InputItem],
        progress: &mut dyn FnMut(Option<u64>),
        out: &mut dyn Write,
    ) -> Result<Report, ViewError> {
        let code = self.code(view)?;
        let Search { on_vm, semantics, moves, .. } = search;
        let exploration = self.search(on_vm, semantics, &code, input, progress);
        let natural =
            search.with_natural.then(|| self.search(false, Semantics::Natural, &code, input, progress));
        if let Some(format) = view.page_format() {
            let has_graph = view.format() == Format::Html && semantics == Semantics::SmallStep;
            let graph =
                has_graph.then(|| self.graph(&code, input, search.max_nodes.unwrap_or(NODES_IN_HTML)));
            let (subject, natural, graph) = (self.subject(&code), natural.as_ref(), graph.as_ref());
            Findings { subject, input, semantics, exploration: &exploration, natural, graph, moves }
                .write(out, format)?;
        } else {
            let locate = |at| self.source().line_column(at);
            write_json(out, &exploration, natural.as_ref(), &locate)?;
            writeln!(out)?;
        }
        let cut =
            [Some(&exploration), natural.as_ref()].into_iter().flatten().find(|search| !search.complete);
        Ok(cut.map_or_else(Report::default, |cut| self.report_cut(cut)))
    }

    /// Writes the graph of the small-step rules as DOT.
    pub fn explore_as_dot(
        &self,
        search: Search,
        view: &View,
        input: &[InputItem],
        out: &mut dyn Write,
    ) -> Result<Report, ViewError> {
        let code = self.code(view)?;
        let graph = self.graph(&code, input, search.max_nodes.unwrap_or(NODES_IN_DOT));
        write_dot(out, self.subject(&code), &graph, view.is_ascii())?;
        if graph.is_complete() {
            return Ok(Report::default());
        }
        let nodes = graph.vertices.len();
        Ok(Report::limit(format!(
            "the graph is cut at {nodes} configurations; --max-nodes raises this limit"
        )))
    }

    fn search(
        &self,
        on_vm: bool,
        semantics: Semantics,
        code: &Code,
        input: &[InputItem],
        progress: &mut dyn FnMut(Option<u64>),
    ) -> Exploration {
        let statistics = &mut Statistics::default();
        let counting = &mut |count| progress(Some(count));
        let mut exploration = if on_vm {
            let options = mentre_compiler::Options { for_exploring: true, ..Default::default() };
            let bytecode = mentre_compiler::compile(self.tree(), &self.settings, &options, statistics);
            mentre_vm::explore(&bytecode, &self.settings, input, counting)
        } else {
            mentre_semantics_ref::explore_code(code, input, semantics, statistics, counting)
        };
        progress(None);
        // A program without choices has one computation, and `trace` shows it.
        if !code.makes_choices {
            exploration.endings.iter_mut().for_each(|ending| ending.schedule = Vec::new());
        }
        exploration
    }

    fn graph(&self, code: &Code, input: &[InputItem], most_nodes: usize) -> Graph {
        let most_states = self.settings.limits.states.try_into().unwrap_or(usize::MAX);
        Graph::of(code, input, most_nodes.min(most_states))
    }

    fn report_cut(&self, cut: &Exploration) -> Report {
        let limits = &self.settings.limits;
        Report::limit(match cut.limit {
            Some(limit) => describe_limit(limit, limits),
            None => format!(
                "the search needs more than {} configurations; --max-states raises this limit",
                limits.states
            ),
        })
    }
}
