//! The transition relation from a program's start, with every step that the rules make.

use std::collections::VecDeque;

use mentre_outcome::{InputItem, Limit, Recorder, Status};

use super::configuration::{Configuration, SideId};
use super::transition::{Observation, View};
use crate::halt::Halt;
use crate::phrase::{Code, Phrase};
use crate::rule_set::Uses;
use crate::search::encoding::CanonicalEncoding;
use crate::search::numbering::Numbering;
use crate::search::replayed_input::{IoPosition, ReplayedInput};

#[derive(Debug, Default)]
pub struct Graph {
    /// The start comes first, and those nearer to it before the others.
    pub vertices: Vec<Vertex>,
    pub edges: Vec<Edge>,
}

#[derive(Debug)]
pub struct Vertex {
    pub view: View,
    pub output: Vec<String>,
    /// How a computation can end here.
    pub status: Option<Status>,
    /// Some step from here leads to a configuration that the graph has no room for.
    pub is_cut: bool,
}

#[derive(Debug)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    /// They go from the conclusion up to the axiom.
    pub rules: Vec<&'static str>,
}

impl Graph {
    /// Keeps the `most` configurations that are nearest to the start, or fewer if memory runs out.
    pub fn of(code: &Code, input: &[InputItem], most: usize) -> Self {
        let mut console = Recorder::new(input, 0);
        let mut builder = GraphBuilder {
            graph: Self::default(),
            replayed: ReplayedInput::over(&mut console),
            numbering: Numbering::default(),
            frontier: VecDeque::new(),
            most: most.max(1),
            bytes: 0,
        };
        builder.number(Configuration::start(code, &mut Vec::new()));
        while let Some((from, configuration, position)) = builder.frontier.pop_front() {
            builder.expand(from, &configuration, position);
        }
        builder.graph
    }

    pub fn is_complete(&self) -> bool {
        self.vertices.iter().all(|vertex| !vertex.is_cut)
    }
}

struct GraphBuilder<'t, 'c> {
    graph: Graph,
    replayed: ReplayedInput<'t>,
    numbering: Numbering,
    frontier: VecDeque<(usize, Configuration<'c>, IoPosition)>,
    most: usize,
    bytes: u64,
}

impl<'c> GraphBuilder<'_, 'c> {
    fn expand(&mut self, from: usize, configuration: &Configuration<'c>, position: IoPosition) {
        let (mut leftmost_stuck, mut can_move) = (None, false);
        for side in configuration.leaves() {
            let redex = &configuration.state.code[configuration.nodes[side].side.redex()];
            for takes_right in [false].into_iter().chain(matches!(redex, Phrase::Or { .. }).then_some(true)) {
                self.replayed.position = position;
                match self.follow(from, configuration.clone(), side, takes_right).map_err(|halt| *halt) {
                    Ok(()) => can_move = true,
                    Err(stuck @ Status::Stuck(_)) => _ = leftmost_stuck.get_or_insert(stuck),
                    Err(Status::Limit(Limit::CallDepth)) if configuration.has_silent_step() => {}
                    Err(Status::Cancelled) => (self.graph.vertices[from].is_cut, can_move) = (true, true),
                    Err(status) => self.graph.vertices[from].status = Some(status),
                }
            }
        }
        if !can_move {
            self.graph.vertices[from].status.get_or_insert(leftmost_stuck.unwrap_or(Status::Done));
        }
    }

    fn follow(
        &mut self,
        from: usize,
        mut next: Configuration<'c>,
        side: SideId,
        takes_right: bool,
    ) -> Result<(), Halt> {
        let (mut observation, uses) = (Observation::begin(&next, side), &mut Uses::default());
        let contraction = next.contract(side, &mut self.replayed, &mut |_| takes_right, uses)?;
        observation.contracted(&next, side);
        let contraction = next.end_commands(contraction, uses);
        let rules =
            observation.finish(&next, &contraction, None).levels.iter().map(|level| level.rule).collect();
        next.refocus(contraction.side, contraction.focus, &mut Vec::new());
        match self.number(next) {
            Some(to) => self.graph.edges.push(Edge { from, to, rules }),
            None => self.graph.vertices[from].is_cut = true,
        }
        Ok(())
    }

    /// Gives nothing for a new configuration that there is no room for.
    fn number(&mut self, configuration: Configuration<'c>) -> Option<usize> {
        let (mut encoding, position, new) =
            (CanonicalEncoding::default(), self.replayed.position, self.numbering.count());
        configuration.encode(position, &mut encoding);
        if let Some(known) = self.numbering.find(encoding.bytes()) {
            return Some(known as usize);
        }
        let state = &configuration.state;
        let must_stop = state.code.settings.is_cancelled() || state.check_memory(self.bytes).is_err();
        if new == self.most || new > 0 && must_stop {
            return None;
        }
        // A view spends a node or an entry on each byte of the encoding, at the most.
        const BYTES_PER_NODE: usize = 64;
        let output = self.replayed.output(position);
        self.bytes +=
            (BYTES_PER_NODE * (encoding.bytes().len() + output.len()) + output.concat().len()) as u64;
        self.numbering.add(Some(encoding.bytes()));
        self.graph.vertices.push(Vertex {
            view: Observation::view(&configuration),
            output,
            status: None,
            is_cut: false,
        });
        self.frontier.push_back((new, configuration, position));
        Some(new)
    }
}
