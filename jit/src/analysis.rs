//! Lowers a region until what is known at each join holds on every edge into it.
//!
//! The lowering is the analysis: each time that less is known at a join, its tree is lowered again. So
//! the code that is kept was made from the very facts that the fixed point confirms.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use hashbrown::{HashMap, HashSet};

use crate::callees::words_of;
use crate::domain::{AbstractState, HeldView, Stored, Widening};
use crate::effort::{self, Effort};
use crate::ir::{Arithmetic, Label, SlotRef, SsaValue, Step, Tree, TreeId, Unit};
use crate::lower::{Edge, LoweredTree, Lowering, box_step, stores};
use crate::optimisation::Optimisation;
use crate::region::{Catalogue, EntryGuards, Point, Position, Region, Request, Start};

pub struct Analysed {
    pub unit: Unit,
    /// The speculations that the analysis started from.
    pub entry_guards: EntryGuards,
    /// What the unit costs in all, once Cranelift has compiled it too.
    pub effort: Effort,
}

/// The unit would exceed its allowance.
#[derive(Clone, Copy, Debug)]
pub struct TooCostly {
    pub spent: Effort,
    /// It would cost at least this in all.
    pub needed: Effort,
}

pub fn analyse<'a>(request: Request<'a>, catalogue: &'a mut Catalogue) -> Result<Analysed, TooCostly> {
    let mut region = Region::new(request, catalogue);
    let mut entry_guards = EntryGuards::new();
    if request.options.optimise && request.allows_speculation() {
        region.is_surveying = true;
        Analysis::solve(&mut region, &entry_guards)?;
        region.is_surveying = false;
        if let Some(values) = request.entry_values
            && request.options.enables(Optimisation::EntryGuards)
        {
            entry_guards = Lowering::at_start(&mut region).choose_entry_guards(values);
            let misfits = entry_guards.iter().filter(|(_, guard)| guard.is_none());
            region.survey.misfits.extend(misfits.map(|(&cell, _)| cell));
        }
    }
    let unit = Analysis::solve(&mut region, &entry_guards)?.finish(&mut region, &entry_guards);
    let to_generate = unit.effort_to_generate();
    check_allowance(&region, to_generate)?;
    Ok(Analysed { unit, entry_guards, effort: region.effort + to_generate })
}

fn check_allowance(region: &Region, still_to_spend: Effort) -> Result<(), TooCostly> {
    let (allowance, needed) = (region.request.allowance, region.effort + still_to_spend);
    let is_late = |deadline| Instant::now() + Duration::from_nanos(still_to_spend) > deadline;
    if needed > allowance.effort || allowance.deadline.is_some_and(is_late) {
        return Err(TooCostly { spent: region.effort, needed });
    }
    Ok(())
}

/// The index of a join among those that the analysis has come to.
type JoinId = usize;

struct Join {
    point: Point,
    state: AbstractState,
    /// How often a jump backward has changed the state.
    rounds: u32,
    tree: LoweredTree,
}

#[derive(Default)]
struct Analysis {
    prologue: LoweredTree,
    joins: Vec<Join>,
    numbers: HashMap<Point, JoinId>,
    /// The joins to lower again. They are in the order of the text, so that a loop settles before what follows it is lowered.
    changed: BTreeMap<Position, JoinId>,
}

impl Analysis {
    fn solve(region: &mut Region, entry_guards: &EntryGuards) -> Result<Self, TooCostly> {
        let mut analysis = Self::default();
        let guards = entry_guards.iter().filter_map(|(&cell, &guard)| Some((cell, guard?)));
        let prologue = Lowering::prologue(region, guards, &AbstractState::default());
        prologue.edges.iter().for_each(|edge| analysis.arrive(region, edge));
        analysis.prologue = prologue;
        while let Some((_, number)) = analysis.changed.pop_first() {
            let Join { point, state, .. } = &analysis.joins[number];
            let tree = Lowering::tree(region, *point, state.clone());
            check_allowance(region, 0)?;
            tree.edges.iter().for_each(|edge| analysis.arrive(region, edge));
            analysis.joins[number].tree = tree;
        }
        Ok(analysis)
    }

    fn arrive(&mut self, region: &mut Region, edge: &Edge) {
        region.effort += effort::LOWERED_OPERATION + effort::TRACKED_CELL * edge.state.cells.len() as Effort;
        let bounds = &region.request.options.bounds;
        let number = *self.numbers.entry(edge.target).or_insert(self.joins.len());
        if let Some(join) = self.joins.get_mut(number) {
            let widening = match join.rounds {
                _ if region.is_surveying || !region.request.options.optimise => Widening::ToEnd,
                rounds if !edge.is_backward || rounds < bounds.exact_rounds => Widening::None,
                rounds if rounds < bounds.threshold_rounds => Widening::ToThreshold,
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
            self.joins.push(Join { point: edge.target, state, rounds: 0, tree: LoweredTree::default() });
        }
        self.changed.insert(region.position(edge.target), number);
    }

    fn finish(mut self, region: &mut Region, entry_guards: &EntryGuards) -> Unit {
        if !entry_guards.is_empty() {
            // The entry has to check only what the loop relies on, which is less than was speculated.
            let relied_on = &self.joins[self.numbers[&region.start]].state;
            let words = relied_on.cells.iter().map(|(cell, held)| (cell, held.known));
            self.prologue = Lowering::prologue(region, words, relied_on);
        }
        let mut reached = BTreeSet::new();
        let mut waiting: Vec<&Edge> = self.prologue.edges.iter().collect();
        while let Some(edge) = waiting.pop() {
            let number = self.numbers[&edge.target];
            if reached.insert((region.position(edge.target), number)) {
                waiting.extend(&self.joins[number].tree.edges);
            }
        }
        let ids: HashMap<JoinId, TreeId> = reached.iter().map(|&(_, number)| number).zip(1..).collect();
        let joins = reached.iter().map(|&(_, number)| &self.joins[number]);
        let prologue = Tree { parameters: Vec::new(), steps: self.link(&self.prologue, &ids) };
        let others = joins
            .clone()
            .map(|join| Tree { parameters: join.parameters(), steps: self.link(&join.tree, &ids) });
        let lowered = [&self.prologue].into_iter().chain(joins.map(|join| &join.tree));
        Unit {
            trees: [prologue].into_iter().chain(others).collect(),
            arguments: match region.request.start {
                Start::Osr(_) => None,
                Start::Callee(callee) => Some(words_of(region.catalogue.callees.signature(callee))),
            },
            extent: region.extent(),
            inlining_depth: region.inlining_depth(),
            skipped_calls: region.jumps.skipped_calls(),
            is_in_main: region.is_in_main(),
            instrumentation: region.request.instrumentation,
            optimisations: lowered.flat_map(|tree| &tree.optimisations).copied().collect(),
        }
    }

    /// Replaces each edge by the steps that bring its state into the form that its target has.
    fn link(&self, tree: &LoweredTree, ids: &HashMap<JoinId, TreeId>) -> Vec<Step> {
        let mut steps = Vec::with_capacity(tree.steps.len() + tree.cold_steps.len());
        let mut names_used = tree.names_used;
        for step in &tree.steps {
            if let Step::Edge(index) = *step {
                let edge = &tree.edges[index];
                let number = self.numbers[&edge.target];
                let arguments = adapt(&edge.state, &self.joins[number].state, &mut steps, &mut names_used);
                steps.push(Step::Enter(ids[&number], arguments));
            } else {
                steps.push(step.clone());
            }
        }
        steps.extend(reachable_cold_steps(tree).cloned());
        steps
    }
}

/// Adds the steps that store what the wanted state has in memory, and gives its parameters' new values.
fn adapt(
    state: &AbstractState,
    wanted: &AbstractState,
    steps: &mut Vec<Step>,
    names_used: &mut u32,
) -> Vec<(SsaValue, SsaValue)> {
    let is_wide_only = |cell| wanted.wides.get(cell).is_some_and(|wanted| !wanted.is_stored);
    let mut arguments = Vec::new();
    for (cell, &held) in state.cells.iter().filter(|&(cell, _)| !is_wide_only(cell)) {
        let wanted = wanted.get(cell);
        steps.extend(stores(cell, held, wanted.map_or(Stored::All, |wanted| wanted.stored)));
        arguments.extend(wanted.map(|wanted| (wanted.known.word, held.known.word)));
    }
    for (cell, held) in state.wides.iter().filter(|&(cell, held)| !held.is_stored && !is_wide_only(cell)) {
        steps.push(box_step(SlotRef::Cell(cell), held.wide));
    }
    for (cell, wanted) in wanted.wides.iter() {
        let sign = |word| {
            *names_used += 1;
            steps.push(Step::Compute(
                *names_used - 1,
                Arithmetic::ShiftRightSigned,
                word,
                SsaValue::Constant(63),
            ));
            SsaValue::Register(*names_used - 1)
        };
        let words = state.integer(cell, sign).expect("the join holds on every edge").wide.words;
        arguments.extend([(wanted.wide.words.low, words.low), (wanted.wide.words.high, words.high)]);
    }
    for (key, HeldView { view: wanted, .. }) in wanted.views.iter() {
        let view = state.view(key).expect("the join holds on every edge");
        arguments.extend([(wanted.elements, view.elements), (wanted.length, view.length)]);
    }
    arguments.retain(|&(parameter, value)| is_parameter(parameter) && parameter != value);
    arguments.sort_unstable();
    arguments
}

fn is_parameter(word: SsaValue) -> bool {
    matches!(word, SsaValue::Cell(_) | SsaValue::High(_) | SsaValue::View(..))
}

impl Join {
    fn parameters(&self) -> Vec<SsaValue> {
        let words = self.state.cells.iter().map(|(_, held)| held.known.word);
        let pairs = self.state.wides.iter().flat_map(|(_, held)| [held.wide.words.low, held.wide.words.high]);
        let views = self.state.views.iter().flat_map(|(_, held)| [held.view.elements, held.view.length]);
        let mut parameters: Vec<_> =
            words.chain(pairs).chain(views).filter(|&word| is_parameter(word)).collect();
        parameters.sort_unstable();
        parameters
    }
}

/// If-conversion makes its side exit before it knows whether any check will need it.
fn reachable_cold_steps(tree: &LoweredTree) -> impl Iterator<Item = &Step> {
    let targets: HashSet<Label> =
        tree.steps.iter().chain(&tree.cold_steps).filter_map(Step::target).collect();
    let blocks = tree.cold_steps.chunk_by(|_, next| !matches!(next, Step::ColdLabel(_)));
    blocks
        .filter(move |block| matches!(block[0], Step::ColdLabel(label) if targets.contains(&label)))
        .flatten()
}
