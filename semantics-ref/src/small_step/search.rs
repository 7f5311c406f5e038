//! Every outcome that the small-step rules allow, by a breadth-first search of the configurations.

use std::collections::VecDeque;

use hashbrown::{HashMap, HashSet};
use mentre_outcome::{Ending, Exploration, Limit, Move, Offset, Outcome, Side, Statistics, Status};

use super::configuration::{Configuration, SideId, WHOLE};
use super::rules;
use super::scheduler::Scheduler;
use crate::halt::Halt;
use crate::phrase::{Code, Phrase};
use crate::resources::memory::{Charge, bytes_of};
use crate::resources::work;
use crate::rule_set::Uses;
use crate::search::bytes_of_ending;
use crate::search::cycles::has_cycle;
use crate::search::encoding::CanonicalEncoding;
use crate::search::numbering::{Number, Numbering};
use crate::search::probe::Checkpoints;
use crate::search::replayed_input::{IoPosition, ReplayedInput};
use crate::value::Value;

/// With more cells and frames than this, comparing every configuration would take quadratic time.
const LARGE: usize = 256;

struct Search<'s, 't, 'c> {
    replayed: &'s mut ReplayedInput<'t>,
    numbering: Numbering,
    /// For each configuration but the first, the move by which it was found.
    arrivals: Vec<Arrival>,
    /// The sides are numbered, so that an arrival is small.
    sides: HashMap<Side, u32>,
    transitions: Vec<(Number, Number)>,
    frontier: VecDeque<(Configuration<'c>, IoPosition)>,
    /// Each ending has its last configuration, and the move there that has found no fuel.
    endings: Vec<(Outcome, Number, Option<Move>)>,
    ending_bytes: usize,
    /// Counts the moves that lead to the configuration that is being expanded.
    distance: usize,
    checkpoints: Checkpoints,
    /// The endings, with only the reason of one that is stuck: where it is stuck does not tell it from others.
    distinct: HashSet<(Option<&'static str>, Outcome)>,
    encoding: CanonicalEncoding,
    charge: Charge,
    uses: Uses,
    is_cut: bool,
    limit: Option<Limit>,
}

struct Arrival {
    from: Number,
    side: u32,
    at: Offset,
}

/// `progress` is told the number of configurations now and then.
pub(crate) fn explore(
    code: &Code,
    replayed: &mut ReplayedInput,
    statistics: &mut Statistics,
    progress: &mut dyn FnMut(u64),
) -> Exploration {
    let mut search = Search {
        replayed,
        numbering: Numbering::default(),
        arrivals: Vec::new(),
        sides: HashMap::new(),
        transitions: Vec::new(),
        frontier: VecDeque::new(),
        endings: Vec::new(),
        distinct: HashSet::new(),
        encoding: CanonicalEncoding::default(),
        ending_bytes: 0,
        distance: 0,
        checkpoints: Checkpoints::from_now(),
        charge: Charge::default(),
        uses: Uses::default(),
        is_cut: false,
        limit: None,
    };
    let mut ready = Vec::new();
    let mut start = Configuration::start(code, &mut ready);
    start.take_silent_steps(ready, search.replayed, &mut search.uses);
    start.encode(IoPosition::default(), &mut search.encoding);
    search.numbering.add(Some(search.encoding.bytes()));
    search.frontier.push_back((start, IoPosition::default()));
    let mut first_further = 1;
    for number in 0.. {
        let Some((configuration, position)) = search.frontier.pop_front().filter(|_| !search.is_cut) else {
            break;
        };
        if number as usize == first_further {
            (search.distance, first_further) = (search.distance + 1, search.numbering.count());
        }
        search.expand(number, configuration, position);
        if search.checkpoints.is_due() {
            search.look_ahead();
        }
        if number % 4096 == 0 {
            progress(search.arrivals.len() as u64);
        }
    }
    search.uses.report(rules(code.language), statistics);
    search.finish(code.settings.reports_schedules)
}

impl<'c> Search<'_, '_, 'c> {
    /// Stops the search if it is known to be incomplete, or if a probe from where the calls are deepest shows so.
    fn look_ahead(&mut self) {
        let deepest = self.frontier.iter().max_by_key(|(configuration, _)| configuration.state.calls());
        let Some((deepest, position)) = deepest.filter(|_| !self.is_cut) else { return };
        self.limit = self.limit.or_else(|| {
            self.checkpoints.probe(&deepest.state, self.replayed, *position, |console, choose, budget| {
                let mut scheduler = Scheduler::resume(deepest.clone());
                while scheduler.configuration.end.is_none() {
                    budget.spend_step(&scheduler.configuration.state)?;
                    scheduler.step(console, Some(&mut *choose))?;
                }
                Ok(())
            })
        });
        self.is_cut = self.limit.is_some();
    }

    fn expand(&mut self, number: Number, configuration: Configuration<'c>, position: IoPosition) {
        if let Some(value) = &configuration.end {
            return self.end(number, &configuration, position, Ok(value.clone()), None);
        }
        let leaves: Vec<SideId> = configuration.leaves().collect();
        let (mut stuck_sides, mut leftmost) = (0, None);
        for (&side, mut next) in leaves.iter().zip(std::iter::repeat_n(configuration, leaves.len())) {
            if next.state.check_memory(0).is_err() {
                (self.is_cut, self.limit) = (true, Some(Limit::Memory));
            }
            self.is_cut |= next.state.code.settings.is_cancelled();
            if self.is_cut {
                return;
            }
            self.replayed.position = position;
            let Err(halt) = self.try_side(number, &mut next, side) else {
                self.arrive(next);
                continue;
            };
            match *halt {
                Status::Stuck(_) => {
                    stuck_sides += 1;
                    let reason = leftmost.get_or_insert(halt);
                    if stuck_sides == leaves.len() {
                        self.end(number, &next, position, Err(reason.clone()), None);
                    }
                }
                Status::Limit(limit) => self.limit = Some(limit),
                Status::Cancelled => self.is_cut = true,
                Status::Done | Status::OutOfFuel | Status::OutputClosed => {
                    let moving = &next.nodes[side].side;
                    let last = (!moving.is_resuming(next.state.code))
                        .then(|| Move { side: next.path_to(side), at: moving.place(&next.state) });
                    self.end(number, &next, position, Err(halt), last);
                }
            }
        }
    }

    /// Makes the side's move, and leaves its [`Arrival`] last. Of an `or` it takes the left operand,
    /// after it has dealt with the right.
    fn try_side(
        &mut self,
        from: Number,
        configuration: &mut Configuration<'c>,
        side: SideId,
    ) -> Result<(), Halt> {
        let code = configuration.state.code;
        let known_sides = self.sides.len() as u32;
        let side_number = *self.sides.entry(configuration.path_to(side)).or_insert(known_sides);
        let mut at = configuration.nodes[side].side.place(&configuration.state);
        if let Phrase::Or { left, right, .. } = code[configuration.nodes[side].side.redex()] {
            let mut other = configuration.clone();
            let ready = other.step(side, true, self.replayed, &mut self.uses)?;
            other.take_silent_steps(ready, self.replayed, &mut self.uses);
            self.arrivals.push(Arrival { from, side: side_number, at: code.start(right) });
            self.arrive(other);
            at = code.start(left);
        }
        let ready = configuration.step(side, false, self.replayed, &mut self.uses)?;
        configuration.take_silent_steps(ready, self.replayed, &mut self.uses);
        self.arrivals.push(Arrival { from, side: side_number, at });
        Ok(())
    }

    /// Keeps the last [`Arrival`] if it has led to a new configuration.
    fn arrive(&mut self, configuration: Configuration<'c>) {
        let new = self.arrivals.len() as Number;
        let from = self.arrivals[new as usize - 1].from;
        let is_compared = is_worth_comparing(&configuration);
        work::add(work::PER_CONFIGURATION);
        if is_compared {
            configuration.encode(self.replayed.position, &mut self.encoding);
            work::add(work::PER_ENCODED_BYTE * self.encoding.bytes().len() as u64);
            if let Some(known) = self.numbering.find(self.encoding.bytes()) {
                self.arrivals.pop();
                return self.transitions.push((from, known));
            }
        }
        if u64::from(new) >= configuration.state.code.settings.limits.states.min(Number::MAX.into()) {
            self.arrivals.pop();
            self.is_cut = true;
            return;
        }
        self.numbering.add(is_compared.then_some(self.encoding.bytes()));
        self.transitions.push((from, new));
        self.frontier.push_back((configuration, self.replayed.position));
        let tables = self.numbering.bytes() + bytes_of(&self.arrivals) + bytes_of(&self.transitions);
        // A configuration's own charges leave out its first side, and looking for a cycle takes room for each number.
        const BYTES_PER_SIDE: usize = 512;
        const BYTES_PER_NUMBER: usize = 16;
        let frontier =
            self.frontier.capacity() * size_of::<Configuration>() + self.frontier.len() * BYTES_PER_SIDE;
        self.charge.set(tables + frontier + self.arrivals.len() * BYTES_PER_NUMBER + self.ending_bytes);
    }

    fn end(
        &mut self,
        number: Number,
        configuration: &Configuration,
        position: IoPosition,
        ending: Result<Option<Value>, Halt>,
        last: Option<Move>,
    ) {
        let outcome =
            Outcome { output: self.replayed.output(position), ..configuration.state.outcome(ending) };
        if let Status::Limit(limit) = outcome.status {
            return (self.is_cut, self.limit) = (true, Some(limit));
        }
        let status =
            if let Status::Stuck(_) = outcome.status { Status::Done } else { outcome.status.clone() };
        if self.distinct.insert((outcome.status.reason(), Outcome { status, ..outcome.clone() })) {
            let moves = if configuration.state.code.settings.reports_schedules { self.distance } else { 0 };
            let bytes = bytes_of_ending(&outcome, moves);
            if configuration.state.check_memory(bytes as u64).is_err() {
                return (self.is_cut, self.limit) = (true, Some(Limit::Memory));
            }
            self.ending_bytes += bytes;
            self.charge.add(bytes);
            self.endings.push((outcome, number, last));
        }
    }

    fn finish(self, has_schedules: bool) -> Exploration {
        let sides: HashMap<u32, Side> = self.sides.into_iter().map(|(side, number)| (number, side)).collect();
        let arrival = |number: Number| number.checked_sub(1).map(|index| &self.arrivals[index as usize]);
        let ending = |(outcome, number, last): (_, _, Option<Move>)| {
            if !has_schedules {
                return Ending { outcome, schedule: Vec::new() };
            }
            let arrivals = std::iter::successors(arrival(number), |last| arrival(last.from));
            let mut schedule: Vec<Move> =
                arrivals.map(|it| Move { side: sides[&it.side].clone(), at: it.at }).collect();
            schedule.reverse();
            schedule.extend(last);
            Ending { outcome, schedule }
        };
        let states = self.arrivals.len() + 1;
        Exploration {
            endings: self.endings.into_iter().map(ending).collect(),
            diverges: has_cycle(states, &self.transitions),
            complete: !self.is_cut && self.limit.is_none(),
            has_all_within_limit: !self.is_cut
                && matches!(self.limit, Some(Limit::CallDepth | Limit::IntegerSize)),
            limit: self.limit,
            states: states as u64,
        }
    }
}

/// Computations part at choices, and come round only through loops and jumps. Comparing there is enough.
fn is_worth_comparing(configuration: &Configuration) -> bool {
    let whole = &configuration.nodes[WHOLE];
    configuration.end.is_some()
        || configuration.state.store.len() + whole.side.frames.len() < LARGE
        || whole.branches.is_some()
        || matches!(
            configuration.state.code[whole.side.moving(configuration.state.code)],
            Phrase::If { is_loop: true, .. } | Phrase::Goto(_) | Phrase::Or { .. }
        )
}
