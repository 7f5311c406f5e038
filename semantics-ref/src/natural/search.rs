//! Every s′ with ⟨S, s⟩ → s′, for `while`. It applies each rule to a set of states at once.

use fastrand::Rng;
use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use mentre_outcome::{Ending, Exploration, Limit, Limits, Move, Outcome, Side, Status};

use crate::channel::print;
use crate::fingerprint::Fingerprint;
use crate::halt::{Halt, exceeded};
use crate::locals::Locals;
use crate::memory::with_room;
use crate::phrase::{Code, Id, Phrase, operand_index};
use crate::state::State;
use crate::tape::{Mark, Tape};

/// A state that some derivation has reached.
#[derive(Clone)]
struct World<'c> {
    state: State<'c>,
    locals: Locals,
    mark: Mark,
    last_event: Option<usize>,
    moves: usize,
}

enum Event {
    Move(Move),
    /// Whether the second rule for an `or` or a `par` is used.
    Choice(bool),
}

struct Search<'s, 't> {
    code: &'s Code,
    tape: &'s mut Tape<'t>,
    /// Each with the one before it.
    events: Vec<(Option<usize>, Event)>,
    side: Side,
    max_moves: usize,
    has_met_max_moves: bool,
    /// What the search may still spend.
    budget: Limits,
    is_spent: bool,
    limit: Option<Limit>,
}

type Worlds<'c> = Vec<World<'c>>;

pub(crate) fn explore(code: &Code, tape: &mut Tape) -> Exploration {
    search(code, tape, code.settings.limits).0
}

/// The choices of some derivation, last first, if a short search finds one.
pub(super) fn choices_that_end(code: &Code, tape: &mut Tape, random: &mut Rng) -> Vec<bool> {
    let budget = Limits { states: 20_000, memory: 4 << 20, ..code.settings.limits };
    let mut derivations = search(code, tape, budget).1;
    if derivations.is_empty() {
        Vec::new()
    } else {
        derivations.swap_remove(random.u32(..derivations.len() as u32) as usize)
    }
}

/// Bounds the length of derivations more and more loosely, so that an endless choice hides no other.
fn search(code: &Code, tape: &mut Tape, budget: Limits) -> (Exploration, Vec<Vec<bool>>) {
    let (mut exploration, mut derivations) = (Exploration::default(), Vec::new());
    let mut known: hashbrown::HashSet<Outcome> = hashbrown::HashSet::new();
    for max_moves in std::iter::successors(Some(64), |moves| Some(moves * 4)) {
        let (events, side) = Default::default();
        let mut search = Search {
            code,
            tape,
            events,
            side,
            max_moves,
            has_met_max_moves: false,
            budget,
            is_spent: false,
            limit: None,
        };
        let start = World {
            state: State::start(code),
            locals: Locals::default(),
            mark: Mark::default(),
            last_event: None,
            moves: 0,
        };
        let mut ends = search.after(code.root, vec![start]);
        ends.sort_by_key(|world| world.moves);
        for world in ends {
            let outcome = Outcome { output: search.tape.output(world.mark), ..world.state.outcome(Ok(None)) };
            if known.insert(outcome.clone()) {
                let (schedule, choices) = search.history(&world);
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

impl<'c> Search<'_, '_> {
    fn after(&mut self, mut statement: Id, mut worlds: Worlds<'c>) -> Worlds<'c> {
        with_room(|| {
            while let Phrase::Sequence { first, second, .. } = self.code[statement]
                && !worlds.is_empty()
            {
                (statement, worlds) = (second, self.after(first, worlds));
            }
            if worlds.is_empty() { worlds } else { self.after_one(statement, worlds) }
        })
    }

    fn after_one(&mut self, id: Id, mut worlds: Worlds<'c>) -> Worlds<'c> {
        let code = self.code;
        match code[id] {
            Phrase::Skip => worlds,
            Phrase::Abort { .. } => Vec::new(),
            Phrase::Repeat { unfolded, .. } => self.after(unfolded, worlds),
            Phrase::Assert { condition, .. } => self.split(id, condition, worlds).0,
            Phrase::If { condition, then, otherwise, .. } => {
                let (yes, no) = self.split(id, condition, worlds);
                let mut ends = self.after(then, yes);
                ends.extend(self.after(otherwise, no));
                ends
            }
            Phrase::While { condition, body, .. } => {
                let (mut seen, mut ends) = (HashMap::new(), Vec::new());
                while !worlds.is_empty() {
                    let fresh = self.unseen(worlds, &mut seen);
                    let (mut again, done) = self.split(id, condition, fresh);
                    ends.extend(done);
                    again.retain_mut(|world| world.state.spend_fuel().is_ok());
                    worlds = self.after(body, again);
                }
                ends
            }
            Phrase::Or { left, right, .. } => self.either(worlds, |search, is_right, worlds| {
                let chosen = if is_right { right } else { left };
                let worlds = search.step(chosen, worlds, |_, _| Ok(()));
                search.after(chosen, worlds)
            }),
            Phrase::Par { left, right, position } => self.either(worlds, |search, right_is_first, worlds| {
                [right_is_first, !right_is_first].into_iter().fold(worlds, |worlds, is_right| {
                    let depth = search.side.len();
                    search.side.extend(operand_index(position, is_right));
                    let ends = search.after(if is_right { right } else { left }, worlds);
                    search.side.truncate(depth);
                    ends
                })
            }),
            Phrase::Block(inside) => {
                worlds.iter_mut().for_each(|world| world.locals.open_block());
                self.in_scope(inside, worlds)
            }
            ref declaration @ Phrase::Declare { ref definition, rest, .. } => {
                match definition.expression() {
                    Some(value) => {
                        worlds = self.step(id, worlds, |World { state, locals, .. }, _| {
                            let value = state.evaluate(&locals.environment, value)?;
                            locals.declare(state, declaration, Some(value));
                            Ok(())
                        });
                    }
                    None => {
                        for World { state, locals, .. } in &mut worlds {
                            locals.declare(state, declaration, None);
                        }
                    }
                }
                self.after(rest, worlds)
            }
            Phrase::Call { ref arguments, .. } => {
                // The worlds at one point of a derivation have the same environment, and so the same callee.
                let mut body = id;
                let worlds = self.step(id, worlds, |World { state, locals, .. }, _| {
                    state.callee(&locals.environment, id)?;
                    body = locals.call(state, id, &state.actuals(&locals.environment, arguments)?)?;
                    Ok(())
                });
                self.in_scope(body, worlds)
            }
            ref basic => {
                self.step(id, worlds, |World { state, locals: Locals { environment, .. }, .. }, tape| {
                    match *basic {
                        Phrase::Assign { target, value, .. } => state
                            .evaluate(environment, value)
                            .map(|value| state.assign(environment, target, value)),
                        Phrase::Print(ref parts) => print(tape, &state.line(environment, parts)?),
                        Phrase::Read { at, target } => state.read(tape, environment, target, at),
                        Phrase::Oversized(_) => exceeded(Limit::IntegerSize),
                        _ => unreachable!("the checks before the run admit no {basic:?} in `while`"),
                    }
                })
            }
        }
    }

    fn in_scope(&mut self, body: Id, worlds: Worlds<'c>) -> Worlds<'c> {
        let mut ends = self.after(body, worlds);
        ends.iter_mut().for_each(|World { state, locals, .. }| locals.close(state));
        ends
    }

    /// The union of what two rules give.
    fn either(
        &mut self,
        worlds: Worlds<'c>,
        mut rule: impl FnMut(&mut Self, bool, Worlds<'c>) -> Worlds<'c>,
    ) -> Worlds<'c> {
        let worlds = self.unseen(worlds, &mut HashMap::new());
        let mut ends = Vec::new();
        for (is_second, mut worlds) in [(false, worlds.clone()), (true, worlds)] {
            worlds.iter_mut().for_each(|world| self.record(world, Event::Choice(is_second)));
            ends.extend(rule(self, is_second, worlds));
        }
        self.unseen(ends, &mut HashMap::new())
    }

    /// The worlds in which the condition holds, and those in which it does not.
    fn split(&mut self, statement: Id, condition: Id, worlds: Worlds<'c>) -> (Worlds<'c>, Worlds<'c>) {
        let mut truths = Vec::new();
        let worlds = self.step(statement, worlds, |world, _| {
            world.state.holds(&world.locals.environment, condition).map(|truth| truths.push(truth))
        });
        let mut truths = truths.into_iter();
        worlds.into_iter().partition(|_| truths.next() == Some(true))
    }

    /// Makes a move in each world. One in which it fails has no derivation.
    fn step(
        &mut self,
        statement: Id,
        mut worlds: Worlds<'c>,
        mut act: impl FnMut(&mut World<'c>, &mut Tape) -> Result<(), Halt>,
    ) -> Worlds<'c> {
        worlds.retain_mut(|world| {
            self.has_met_max_moves |= world.moves == self.max_moves;
            self.is_spent |= self.budget.states == 0 || self.code.settings.is_cancelled();
            if self.is_spent || world.moves == self.max_moves {
                return false;
            }
            self.budget.states -= 1;
            self.spend_bytes(size_of::<(Option<usize>, Event)>() + size_of_val(&*self.side));
            self.tape.mark = world.mark;
            match world.state.check_memory(0).and_then(|()| act(world, self.tape)).map_err(|halt| *halt) {
                Ok(()) => {}
                Err(Status::Limit(limit)) => {
                    self.limit = Some(limit);
                    return false;
                }
                Err(_) => return false,
            }
            (world.mark, world.moves) = (self.tape.mark, world.moves + 1);
            self.record(world, Event::Move(Move { side: self.side.clone(), at: self.code.start(statement) }));
            true
        });
        worlds
    }

    /// Keeps the worlds that are new, or reached in fewer moves than before.
    fn unseen(&mut self, mut worlds: Worlds<'c>, seen: &mut HashMap<Box<[u8]>, usize>) -> Worlds<'c> {
        let mut fingerprint = Fingerprint::default();
        worlds.sort_by_key(|world| world.moves);
        worlds.retain(|world| {
            fingerprint.begin(&world.state, world.mark);
            fingerprint.locals(&world.state, &world.locals);
            self.spend_bytes(fingerprint.bytes().len() + size_of::<(Box<[u8]>, usize)>());
            match seen.entry(fingerprint.bytes().into()) {
                Entry::Occupied(earlier) if *earlier.get() <= world.moves => false,
                entry => {
                    entry.insert(world.moves);
                    !self.is_spent
                }
            }
        });
        worlds
    }

    fn spend_bytes(&mut self, bytes: usize) {
        self.budget.memory = self.budget.memory.saturating_sub(bytes as u64);
        if self.budget.memory == 0 {
            (self.is_spent, self.limit) = (true, Some(Limit::Memory));
        }
    }

    fn record(&mut self, world: &mut World, event: Event) {
        self.events.push((world.last_event.replace(self.events.len()), event));
    }

    /// The moves in their order, and the choices last first.
    fn history(&self, world: &World) -> (Vec<Move>, Vec<bool>) {
        let (mut moves, mut choices) = (Vec::new(), Vec::new());
        for index in std::iter::successors(world.last_event, |&index| self.events[index].0) {
            match &self.events[index].1 {
                Event::Move(step) => moves.push(step.clone()),
                Event::Choice(is_second) => choices.push(*is_second),
            }
        }
        moves.reverse();
        (moves, choices)
    }
}
