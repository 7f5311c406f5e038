//! Every s′ with ⟨S, s⟩ → s′, for `while`. It applies each rule to a set of states at once.
//!
//! `rules` has the rules in that form, and this file what they share: moves, choices, and the bounds of the search.

mod rules;

use fastrand::Rng;
use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use mentre_outcome::{Ending, Exploration, Limit, Limits, Move, Offset, Outcome, Side, Status};

use super::Prover;
use crate::halt::Halt;
use crate::phrase::{Code, Id};
use crate::resources::memory::Charge;
use crate::resources::work;
use crate::search::bytes_of_ending;
use crate::search::encoding::CanonicalEncoding;
use crate::search::probe::Checkpoints;
use crate::search::replayed_input::{IoPosition, ReplayedInput};
use crate::state::State;
use crate::state::locals::Locals;
use crate::value::Value;

/// A state that some derivation has reached.
#[derive(Clone)]
struct Reached<'c> {
    state: State<'c>,
    locals: Locals,
    position: IoPosition,
    /// The values that the present phrase's first operands have given, or the value of one that has just ended.
    given: Vec<Value>,
    /// The same for each phrase around it that waits for an operand.
    waiting: Vec<Vec<Value>>,
    last_event: Option<usize>,
    moves: usize,
    _charge: Charge,
}

/// How a statement has been left early. A result is what the state has been given.
#[derive(Clone, Copy)]
enum Jump {
    Break,
    Continue,
    Return,
}

enum Event {
    Move(Move),
    /// Whether the second rule for an `or` or a `par` is used.
    Choice(bool),
}

struct Search<'s, 't, 'c> {
    code: &'s Code,
    replayed: &'s mut ReplayedInput<'t>,
    /// Each event has the index of the one before it.
    events: Vec<(Option<usize>, Event)>,
    /// The states that are on their way out to a round or a call. Those of inner statements come last.
    jumping: Vec<(Jump, Reached<'c>)>,
    halted: States<'c>,
    side: Side,
    max_moves: usize,
    has_met_max_moves: bool,
    /// What the search may still spend.
    budget: Limits,
    is_spent: bool,
    limit: Option<Limit>,
    checkpoints: &'s mut Checkpoints,
    /// A short search gives up at its first checkpoint.
    is_short: bool,
    charge: Charge,
}

type States<'c> = Vec<Reached<'c>>;

pub(crate) fn explore(code: &Code, replayed: &mut ReplayedInput) -> Exploration {
    search(code, replayed, code.settings.limits, false).0
}

/// The choices of some derivation, last first, if a short search finds one.
pub(super) fn choices_that_end(code: &Code, replayed: &mut ReplayedInput, random: &mut Rng) -> Vec<bool> {
    let budget = Limits { states: 20_000, memory: 4 << 20, ..code.settings.limits };
    let mut derivations = search(code, replayed, budget, true).1;
    if derivations.is_empty() {
        Vec::new()
    } else {
        derivations.swap_remove(random.u32(..derivations.len() as u32) as usize)
    }
}

/// Bounds the length of derivations more and more loosely, so that an endless choice hides no other.
fn search(
    code: &Code,
    replayed: &mut ReplayedInput,
    budget: Limits,
    is_short: bool,
) -> (Exploration, Vec<Vec<bool>>) {
    let (mut exploration, mut derivations) = (Exploration::default(), Vec::new());
    let mut known: hashbrown::HashSet<Outcome> = hashbrown::HashSet::new();
    let (mut checkpoints, mut endings_charge) = (Checkpoints::from_now(), Charge::default());
    // One allowance serves all rounds, so that the endings of the earlier ones count against it.
    let start_state = State::start(code);
    for max_moves in std::iter::successors(Some(64), |moves| Some(moves * 4)) {
        let (events, side, jumping, halted) = Default::default();
        let mut search = Search {
            code,
            replayed,
            events,
            jumping,
            halted,
            side,
            max_moves,
            has_met_max_moves: false,
            budget,
            is_spent: false,
            limit: None,
            checkpoints: &mut checkpoints,
            is_short,
            charge: Charge::default(),
        };
        let start = Reached {
            state: start_state.clone(),
            locals: Locals::default(),
            position: IoPosition::default(),
            given: Vec::new(),
            waiting: Vec::new(),
            last_event: None,
            moves: 0,
            // The vectors of states have spare room.
            _charge: Charge::new(2 * size_of::<Reached>()),
        };
        // A short search is made for the sake of the choices, which come with the schedule.
        let has_schedules = is_short || code.settings.reports_schedules;
        let mut ends = search.after(code.root, vec![start]);
        ends.append(&mut search.halted);
        ends.extend(search.jumping.drain(..).map(|(_, reached)| reached));
        ends.sort_by_key(|reached| reached.moves);
        for reached in ends {
            let outcome = Outcome {
                output: search.replayed.output(reached.position),
                ..reached.state.outcome(Ok(None))
            };
            if known.insert(outcome.clone()) {
                let bytes = bytes_of_ending(&outcome, if has_schedules { reached.moves } else { 0 });
                if outcome.status != Status::Done || reached.state.check_memory(bytes as u64).is_err() {
                    search.run_out_of_memory();
                    break;
                }
                endings_charge.add(bytes);
                let (schedule, choices) =
                    if has_schedules { search.history(&reached) } else { Default::default() };
                exploration.endings.push(Ending { outcome, schedule });
                derivations.push(choices);
            }
        }
        // A computation that the cancellation has ended looks like one without a derivation.
        search.is_spent |= code.settings.is_cancelled();
        if search.is_spent || !search.has_met_max_moves {
            exploration.complete = !search.is_spent && search.limit.is_none();
            exploration.limit = search.limit;
            exploration.states = budget.states - search.budget.states;
            break;
        }
    }
    (exploration, derivations)
}

impl<'c> Search<'_, '_, 'c> {
    /// Stops the search if it is known to be incomplete, or if a probe of a call or a loop shows so.
    #[inline(never)]
    fn look_ahead(&mut self, statement: Id, states: &[Reached]) {
        let Some(Reached { state, locals, position, .. }) = states.last() else { return };
        if !self.is_short && !self.is_spent && self.limit.is_none() {
            self.limit =
                self.checkpoints.probe(state, self.replayed, *position, |console, choose, budget| {
                    let mut prover = Prover::new(state.clone(), console, choose);
                    (prover.locals, prover.probe) = (locals.clone(), Some(budget));
                    prover.prove(statement, false).map(drop)
                });
        }
        self.is_spent |= self.is_short || self.limit.is_some();
    }

    /// The union of what two rules give.
    fn either(
        &mut self,
        states: States<'c>,
        mut rule: impl FnMut(&mut Self, bool, States<'c>) -> States<'c>,
    ) -> States<'c> {
        let states = self.unseen(states, &mut HashMap::new());
        let mut ends = Vec::new();
        let copy = |reached: &Reached<'c>| reached.state.check_memory(0).ok().map(|()| reached.clone());
        let Some(copies) = states.iter().map(copy).collect() else {
            self.run_out_of_memory();
            return ends;
        };
        for (is_second, mut states) in [(false, copies), (true, states)] {
            states.iter_mut().for_each(|reached| self.record(reached, Event::Choice(is_second)));
            ends.extend(rule(self, is_second, states));
        }
        self.unseen(ends, &mut HashMap::new())
    }

    /// Makes a step in each state, which uses up what it has been given. One in which it fails has no derivation.
    ///
    /// The step is a move of the schedule if it has a `place`.
    fn step(
        &mut self,
        place: Option<Offset>,
        mut states: States<'c>,
        mut act: impl FnMut(&mut Reached<'c>, Vec<Value>, &mut ReplayedInput) -> Result<(), Halt>,
    ) -> States<'c> {
        states.retain_mut(|reached| {
            let is_too_long = place.is_some() && reached.moves == self.max_moves;
            self.has_met_max_moves |= is_too_long;
            self.is_spent |= self.budget.states == 0 || self.code.settings.is_cancelled();
            if self.is_spent || is_too_long {
                return false;
            }
            self.budget.states -= 1;
            work::add(work::PER_CONFIGURATION);
            self.spend_bytes(size_of::<(Option<usize>, Event)>() + size_of_val(&*self.side));
            self.replayed.position = reached.position;
            let given = std::mem::take(&mut reached.given);
            match reached
                .state
                .check_memory(0)
                .and_then(|()| act(reached, given, self.replayed))
                .map_err(|halt| *halt)
            {
                Ok(()) => {}
                Err(Status::Limit(limit)) => {
                    self.limit = Some(limit);
                    self.is_spent |= limit == Limit::Memory;
                    return false;
                }
                Err(_) => return false,
            }
            reached.position = self.replayed.position;
            if let Some(at) = place {
                reached.moves += 1;
                self.record(reached, Event::Move(Move { side: self.side.clone(), at }));
            }
            true
        });
        states
    }

    /// Keeps the states that are new, or reached in fewer moves than before.
    fn unseen(&mut self, mut states: States<'c>, seen: &mut HashMap<Box<[u8]>, usize>) -> States<'c> {
        let mut encoding = CanonicalEncoding::default();
        states.sort_by_key(|reached| reached.moves);
        states.retain(|reached| {
            if self.is_spent {
                return false;
            }
            encoding.begin(&reached.state, reached.position);
            encoding.locals(&reached.state, &reached.locals);
            for values in &reached.waiting {
                encoding.count(values.len());
                values.iter().for_each(|value| encoding.value(value));
            }
            work::add(work::PER_ENCODED_BYTE * encoding.bytes().len() as u64);
            self.spend_bytes(encoding.bytes().len() + size_of::<(Box<[u8]>, usize)>());
            match seen.entry(encoding.bytes().into()) {
                Entry::Occupied(earlier) if *earlier.get() <= reached.moves => false,
                entry => {
                    entry.insert(reached.moves);
                    !self.is_spent
                }
            }
        });
        states
    }

    fn spend_bytes(&mut self, bytes: usize) {
        // The tables that hold these bytes have spare room.
        self.charge.add(2 * bytes);
        self.budget.memory = self.budget.memory.saturating_sub(bytes as u64);
        if self.budget.memory == 0 {
            self.run_out_of_memory();
        }
    }

    fn run_out_of_memory(&mut self) {
        (self.is_spent, self.limit) = (true, Some(Limit::Memory));
    }

    fn record(&mut self, reached: &mut Reached, event: Event) {
        self.events.push((reached.last_event.replace(self.events.len()), event));
    }

    /// The moves in their order, and the choices last first.
    fn history(&self, reached: &Reached) -> (Vec<Move>, Vec<bool>) {
        let (mut moves, mut choices) = (Vec::new(), Vec::new());
        for index in std::iter::successors(reached.last_event, |&index| self.events[index].0) {
            match &self.events[index].1 {
                Event::Move(step) => moves.push(step.clone()),
                Event::Choice(is_second) => choices.push(*is_second),
            }
        }
        moves.reverse();
        (moves, choices)
    }
}
