//! Lowers a region until what is known at each join holds on every edge into it.
//!
//! The lowering is the analysis: each time that less is known at a join, its tree is lowered again. So
//! the code that is kept was made from the very facts that the fixed point confirms.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

use hashbrown::HashMap;

use crate::ir::{Step, TreeId, Unit, Word};
use crate::lower::{Edge, Lowering, Tree, stores};
use crate::optimise::interval::Widening;
use crate::optimise::seed::Seeds;
use crate::region::{Catalogue, Point, Position, Region, Request, Start};
use crate::state::{State, Stored};

/// How often a loop's head may change before its bounds jump to thresholds, and before they go to the end.
const EXACT_ROUNDS: u32 = 2;
const THRESHOLD_ROUNDS: u32 = 12;

/// Gives the guesses that the unit starts from, too, or `None` if the deadline has passed.
pub fn analyse<'a>(request: Request<'a>, catalogue: &'a mut Catalogue) -> Option<(Unit, Seeds)> {
    let mut region = Region::new(request, catalogue);
    let mut seeds = Seeds::new();
    if region.request.options.optimise && region.request.lessons.allow_guesses() {
        region.is_surveying = true;
        Analysis::solve(&mut region, &seeds)?;
        region.is_surveying = false;
        if let Some(sample) = region.request.sample {
            seeds = Lowering::at_start(&mut region).choose_seeds(sample);
            region
                .survey
                .misfits
                .extend(seeds.iter().filter(|(_, seed)| seed.is_none()).map(|(&cell, _)| cell));
        }
    }
    Some((Analysis::solve(&mut region, &seeds)?.finish(&mut region, &seeds), seeds))
}

struct Join {
    point: Point,
    state: State,
    /// How often a jump backward has changed the state.
    rounds: u32,
    tree: Tree,
}

#[derive(Default)]
struct Analysis {
    prologue: Tree,
    joins: Vec<Join>,
    numbers: HashMap<Point, TreeId>,
    /// In the order of the text, so that a loop settles before what follows it is lowered.
    changed: BTreeMap<Position, TreeId>,
}

impl Analysis {
    fn solve(region: &mut Region, seeds: &Seeds) -> Option<Self> {
        let mut analysis = Self::default();
        let guesses = seeds.iter().filter_map(|(&cell, &seed)| Some((cell, seed?)));
        let prologue = Lowering::prologue(region, guesses);
        prologue.edges.iter().for_each(|edge| analysis.arrive(region, edge));
        analysis.prologue = prologue;
        while let Some((_, number)) = analysis.changed.pop_first() {
            if region.request.deadline.is_some_and(|deadline| Instant::now() > deadline) {
                return None;
            }
            let Join { point, state, .. } = &analysis.joins[number];
            let tree = Lowering::tree(region, *point, state.clone());
            tree.edges.iter().for_each(|edge| analysis.arrive(region, edge));
            analysis.joins[number].tree = tree;
        }
        Some(analysis)
    }

    fn arrive(&mut self, region: &Region, edge: &Edge) {
        let number = *self.numbers.entry(edge.target).or_insert(self.joins.len());
        if let Some(join) = self.joins.get_mut(number) {
            let widening = match join.rounds {
                _ if region.is_surveying || !region.request.options.optimise => Widening::ToEnd,
                rounds if !edge.is_backward || rounds < EXACT_ROUNDS => Widening::None,
                rounds if rounds < THRESHOLD_ROUNDS => Widening::ToThreshold,
                _ => Widening::ToEnd,
            };
            let state = join.state.join(&edge.state, widening);
            if state == join.state {
                return;
            }
            join.state = state;
            join.rounds += u32::from(edge.is_backward);
        } else {
            let state = edge.state.join(&edge.state, Widening::None);
            self.joins.push(Join { point: edge.target, state, rounds: 0, tree: Tree::default() });
        }
        self.changed.insert(region.position(edge.target), number);
    }

    fn finish(mut self, region: &mut Region, seeds: &Seeds) -> Unit {
        if !seeds.is_empty() {
            // The entry has to check only what the loop relies on, which is less than was guessed.
            let relied_on = &self.joins[self.numbers[&region.start]].state;
            self.prologue =
                Lowering::prologue(region, relied_on.cells.iter().map(|(cell, held)| (cell, held.known)));
        }
        let mut reached = BTreeSet::new();
        let mut waiting: Vec<&Edge> = self.prologue.edges.iter().collect();
        while let Some(edge) = waiting.pop() {
            let number = self.numbers[&edge.target];
            if reached.insert((region.position(edge.target), number)) {
                waiting.extend(&self.joins[number].tree.edges);
            }
        }
        let others = reached.into_iter().map(|(_, number)| (number, &self.joins[number].tree));
        let trees: Vec<_> = [(self.joins.len(), &self.prologue)].into_iter().chain(others).collect();
        Unit {
            parameters: match region.request.start {
                Start::Entry(_) => None,
                Start::Callee(callee) => {
                    Some(region.catalogue.callees.signature(callee).iter().flatten().count())
                }
            },
            extent: region.extent(),
            is_in_main: region.is_in_main(),
            has_inlined_calls: region.contexts.len() > 1,
            optimisations: trees.iter().flat_map(|(_, tree)| tree.optimisations.iter().copied()).collect(),
            trees: trees.iter().map(|&(number, tree)| (number, self.link(tree))).collect(),
        }
    }

    /// Replaces each edge by the steps that bring its state into the form that its target has.
    fn link(&self, tree: &Tree) -> Vec<Step> {
        let mut steps = Vec::with_capacity(tree.steps.len());
        for step in &tree.steps {
            let &Step::Edge(index) = step else {
                steps.push(step.clone());
                continue;
            };
            let edge = &tree.edges[index];
            let number = self.numbers[&edge.target];
            let mut words = Vec::new();
            for (cell, &held) in edge.state.cells.iter() {
                let wanted = self.joins[number].state.get(cell);
                steps.extend(stores(cell, held, wanted.map_or(Stored::All, |wanted| wanted.stored)));
                let carried = Word::Cell(cell);
                if wanted.is_some_and(|wanted| wanted.known.word == carried) && held.known.word != carried {
                    words.push((cell, held.known.word));
                }
            }
            steps.push(Step::Enter(number, words));
        }
        steps
    }
}
