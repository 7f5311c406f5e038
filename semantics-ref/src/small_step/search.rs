//! Every outcome that the small-step rules allow, by a breadth-first search of the configurations.

use std::collections::VecDeque;

use hashbrown::{HashMap, HashSet};
use mentre_outcome::{Ending, Exploration, Limit, Move, Offset, Outcome, Side, Statistics, Status};

use super::configuration::{Configuration, SideId, WHOLE};
use super::cycles::has_cycle;
use super::numbering::{Number, Numbering};
use super::rules;
use crate::fingerprint::Fingerprint;
use crate::halt::Halt;
use crate::memory::{Charge, bytes_of};
use crate::phrase::{Code, Phrase};
use crate::rule::Uses;
use crate::tape::{Mark, Tape};
use crate::value::Value;

/// With more cells and frames than this, comparing every configuration would take quadratic time.
const LARGE: usize = 256;

struct Search<'s, 't, 'c> {
    tape: &'s mut Tape<'t>,
    numbering: Numbering,
    /// For each configuration but the first, the move by which it was found.
    arrivals: Vec<Arrival>,
    /// Numbered, so that an arrival is small.
    sides: HashMap<Side, u32>,
    transitions: Vec<(Number, Number)>,
    frontier: VecDeque<(Configuration<'c>, Mark)>,
    /// With the last configuration, and the move there that has found no fuel.
    endings: Vec<(Outcome, Number, Option<Move>)>,
    ending_bytes: usize,
    /// The endings, with only the reason of one that is stuck: where it is stuck does not tell it from others.
    distinct: HashSet<(Option<&'static str>, Outcome)>,
    fingerprint: Fingerprint,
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
    tape: &mut Tape,
    statistics: &mut Statistics,
    progress: &mut dyn FnMut(u64),
) -> Exploration {
    let mut search = Search {
        tape,
        numbering: Numbering::default(),
        arrivals: Vec::new(),
        sides: HashMap::new(),
        transitions: Vec::new(),
        frontier: VecDeque::new(),
        endings: Vec::new(),
        distinct: HashSet::new(),
        fingerprint: Fingerprint::default(),
        ending_bytes: 0,
        charge: Charge::default(),
        uses: Uses::default(),
        is_cut: false,
        limit: None,
    };
    let mut ready = Vec::new();
    let mut start = Configuration::start(code, &mut ready);
    start.take_silent_steps(ready, search.tape, &mut search.uses);
    start.fingerprint(Mark::default(), &mut search.fingerprint);
    search.numbering.add(Some(search.fingerprint.bytes()));
    search.frontier.push_back((start, Mark::default()));
    for number in 0.. {
        let Some((configuration, mark)) = search.frontier.pop_front().filter(|_| !search.is_cut) else {
            break;
        };
        search.expand(number, configuration, mark);
        if number % 4096 == 0 {
            progress(search.arrivals.len() as u64);
        }
    }
    search.uses.report(rules(code.language), statistics);
    search.finish()
}

impl<'c> Search<'_, '_, 'c> {
    fn expand(&mut self, number: Number, configuration: Configuration<'c>, mark: Mark) {
        if let Some(value) = &configuration.end {
            return self.end(number, &configuration, mark, Ok(value.clone()), None);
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
            self.tape.mark = mark;
            let Err(halt) = self.try_side(number, &mut next, side) else {
                self.arrive(next);
                continue;
            };
            match *halt {
                Status::Stuck(_) => {
                    stuck_sides += 1;
                    let reason = leftmost.get_or_insert(halt);
                    if stuck_sides == leaves.len() {
                        self.end(number, &next, mark, Err(reason.clone()), None);
                    }
                }
                Status::Limit(limit) => self.limit = Some(limit),
                Status::Cancelled => self.is_cut = true,
                Status::Done | Status::OutOfFuel | Status::OutputClosed => {
                    let last = Move {
                        side: next.path_to(side),
                        at: next.state.code.start(next.nodes[side].side.redex()),
                    };
                    self.end(number, &next, mark, Err(halt), Some(last));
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
        let mut moved = configuration.nodes[side].side.redex();
        if let Phrase::Or { left, right, .. } = code[moved] {
            let mut other = configuration.clone();
            let ready = other.step(side, true, self.tape, &mut self.uses)?;
            other.take_silent_steps(ready, self.tape, &mut self.uses);
            self.arrivals.push(Arrival { from, side: side_number, at: code.start(right) });
            self.arrive(other);
            moved = left;
        }
        let ready = configuration.step(side, false, self.tape, &mut self.uses)?;
        configuration.take_silent_steps(ready, self.tape, &mut self.uses);
        self.arrivals.push(Arrival { from, side: side_number, at: code.start(moved) });
        Ok(())
    }

    /// Keeps the last [`Arrival`] if it has led to a new configuration.
    fn arrive(&mut self, configuration: Configuration<'c>) {
        let new = self.arrivals.len() as Number;
        let from = self.arrivals[new as usize - 1].from;
        let is_compared = is_worth_comparing(&configuration);
        if is_compared {
            configuration.fingerprint(self.tape.mark, &mut self.fingerprint);
            if let Some(known) = self.numbering.find(self.fingerprint.bytes()) {
                self.arrivals.pop();
                return self.transitions.push((from, known));
            }
        }
        if u64::from(new) >= configuration.state.code.settings.limits.states.min(Number::MAX.into()) {
            self.arrivals.pop();
            self.is_cut = true;
            return;
        }
        self.numbering.add(is_compared.then_some(self.fingerprint.bytes()));
        self.transitions.push((from, new));
        self.frontier.push_back((configuration, self.tape.mark));
        let tables = self.numbering.bytes() + bytes_of(&self.arrivals) + bytes_of(&self.transitions);
        self.charge.set(tables + self.ending_bytes);
    }

    fn end(
        &mut self,
        number: Number,
        configuration: &Configuration,
        mark: Mark,
        ending: Result<Option<Value>, Halt>,
        last: Option<Move>,
    ) {
        let outcome = Outcome { output: self.tape.output(mark), ..configuration.state.outcome(ending) };
        let status =
            if let Status::Stuck(_) = outcome.status { Status::Done } else { outcome.status.clone() };
        if self.distinct.insert((outcome.status.reason(), Outcome { status, ..outcome.clone() })) {
            const BYTES_PER_TEXT: usize = 160;
            let texts = outcome.output.iter().chain(outcome.state.values());
            self.ending_bytes += texts.map(|text| 2 * text.len() + BYTES_PER_TEXT).sum::<usize>();
            self.endings.push((outcome, number, last));
        }
    }

    fn finish(self) -> Exploration {
        let sides: HashMap<u32, Side> = self.sides.into_iter().map(|(side, number)| (number, side)).collect();
        let arrival = |number: Number| number.checked_sub(1).map(|index| &self.arrivals[index as usize]);
        let ending = |(outcome, number, last): (_, _, Option<Move>)| {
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
            configuration.state.code[whole.side.redex()],
            Phrase::If { is_loop: true, .. } | Phrase::Goto(_) | Phrase::Or { .. }
        )
}
