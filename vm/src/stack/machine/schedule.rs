//! Interleaves the sides of a `par` on the stack machine.
//!
//! One side runs at a time, from one `yield` to the next, and then the seed draws the side that goes on. A side
//! that gets stuck takes its step back and waits, since a step of another may free it. The draws are those that the
//! register machine makes, so a seed gives the same run on both.

use std::collections::BTreeSet;
use std::mem::{swap, take};
use std::ops::Range;

use mentre_outcome::Status;

use super::store::Location;
use super::{Activation, StackMachine, StackValue};

/// What a transition asks of the scheduler.
pub(super) enum Event {
    None,
    Yield,
    /// These functions are to run as the sides of a `par`.
    Fork(Range<u32>),
    EndOfSide,
}

type SideId = usize;
/// The program itself is the side that all others descend from.
const PROGRAM: SideId = 0;

#[derive(Debug, Default)]
struct Side {
    /// These three are its part of the configuration. The machine holds them while the side runs.
    running: Activation,
    callers: Vec<Activation>,
    bindings: Vec<StackValue>,
    parent: SideId,
    /// The sides that it has forked and that have not ended, each after its function, which orders them from the left.
    children: BTreeSet<(u32, SideId)>,
}

#[derive(Debug)]
pub(super) struct Scheduler {
    random: fastrand::Rng,
    sides: Vec<Side>,
    vacant: Vec<SideId>,
    current: SideId,
    /// The step under way, if the current side was drawn for one.
    step: Option<StepStart>,
    /// Sides that have yet to come to their next `yield`. They run before any is drawn.
    starting: Vec<SideId>,
    /// Sides that stand after a `yield`.
    ready: Vec<SideId>,
    /// Sides that have got stuck since the last step that was made.
    stuck: Vec<(SideId, Status)>,
}

#[derive(Clone, Copy, Debug)]
struct StepStart {
    pc: u32,
    height: usize,
    /// This decides the step if it is a choice.
    jumps: bool,
}

impl Scheduler {
    pub fn new(seed: u64) -> Self {
        Self {
            random: fastrand::Rng::with_seed(seed),
            sides: vec![Side::default()],
            vacant: Vec::new(),
            current: PROGRAM,
            step: None,
            starting: Vec::new(),
            ready: Vec::new(),
            stuck: Vec::new(),
        }
    }

    /// Decides a `choose`.
    pub fn choose(&mut self) -> bool {
        self.step.map_or_else(|| self.random.bool(), |step| step.jumps)
    }

    /// The calls under way in the sides that do not run.
    pub(super) fn waiting_calls(&self) -> impl Iterator<Item = &Activation> {
        self.sides.iter().flat_map(|side| side.callers.iter().chain([&side.running]))
    }

    /// When every side is stuck, the leftmost gives the cause.
    fn deadlock(&mut self) -> Status {
        let mut leftmost = PROGRAM;
        while let Some(&(_, child)) = self.sides[leftmost].children.first() {
            leftmost = child;
        }
        let found = self.stuck.drain(..).find(|&(side, _)| side == leftmost);
        found.expect("a side without children is ready or stuck").1
    }
}

impl StackMachine<'_> {
    /// Decides which side makes the next transition, given what came of the last one.
    pub(super) fn schedule(&mut self, event: Result<Event, Status>) -> Result<(), Status> {
        let current = self.scheduler.current;
        match (event, self.scheduler.step) {
            (Ok(Event::None), _) => return Ok(()),
            (Ok(Event::Yield), _) if current == PROGRAM => return Ok(()),
            (Ok(Event::Yield), _) => self.scheduler.ready.push(current),
            (Ok(Event::Fork(functions)), _) => self.fork(functions)?,
            (Ok(Event::EndOfSide), _) => self.end_side(),
            (Err(stuck @ Status::Stuck(_)), Some(start)) => {
                // A step changes the store last, so a stuck one has changed only these.
                self.running.pc = start.pc;
                self.running.stack.truncate(start.height);
                self.scheduler.stuck.push((current, stuck));
                return self.draw();
            }
            (Err(end), _) => return Err(end),
        }
        if let Some(side) = self.scheduler.starting.pop() {
            self.switch_to(side);
            self.scheduler.step = None;
            return Ok(());
        }
        let Scheduler { ready, stuck, .. } = &mut self.scheduler;
        ready.extend(stuck.drain(..).map(|(side, _)| side));
        self.draw()
    }

    fn draw(&mut self) -> Result<(), Status> {
        let Scheduler { ready, random, .. } = &mut self.scheduler;
        if ready.is_empty() {
            return Err(self.scheduler.deadlock());
        }
        let side = ready.swap_remove(random.usize(..ready.len()));
        let jumps = random.bool();
        self.switch_to(side);
        self.scheduler.step =
            Some(StepStart { pc: self.running.pc, height: self.running.stack.len(), jumps });
        Ok(())
    }

    /// Each new side is linked to the running frame, and starts with its bindings.
    fn fork(&mut self, functions: Range<u32>) -> Result<(), Status> {
        let parent = self.scheduler.current;
        for function in functions {
            self.ledger.hold(self.side_bytes())?;
            let running = self.activate(function, vec![StackValue::link_to(self.running.frame)])?;
            let cells = self.bytecode.binding_cells.iter();
            let bindings = cells.map(|&cell| self.store[Location::global(cell)].clone()).collect();
            let id = self.vacant_side()?;
            let Scheduler { sides, starting, .. } = &mut self.scheduler;
            sides[id] = Side { running, bindings, parent, ..Side::default() };
            sides[parent].children.insert((function, id));
            starting.push(id);
        }
        Ok(())
    }

    fn vacant_side(&mut self) -> Result<SideId, Status> {
        let Scheduler { sides, vacant, starting, ready, stuck, .. } = &mut self.scheduler;
        if let Some(id) = vacant.pop() {
            return Ok(id);
        }
        self.ledger.grow(sides, 1)?;
        // A side is in at most one list, so none of them has to grow later.
        let (headroom, capacity) = (self.ledger.headroom(), sides.capacity());
        for list in [vacant, starting, ready] {
            headroom.grow_to(list, capacity).map_err(Status::Limit)?;
        }
        headroom.grow_to(stuck, capacity).map_err(Status::Limit)?;
        sides.push(Side::default());
        Ok(sides.len() - 1)
    }

    /// The parent goes on after its `fork` when the last of its sides has ended.
    fn end_side(&mut self) {
        self.store.free(self.running.frame, &self.ledger);
        self.ledger.release(self.side_bytes());
        let Scheduler { sides, vacant, starting, current, .. } = &mut self.scheduler;
        let parent = sides[*current].parent;
        sides[parent].children.remove(&(self.running.function, *current));
        if sides[parent].children.is_empty() {
            starting.push(parent);
        }
        vacant.push(*current);
    }

    fn switch_to(&mut self, side: SideId) {
        let cells = || self.bytecode.binding_cells.iter().map(|&cell| Location::global(cell));
        let leaving = &mut self.scheduler.sides[self.scheduler.current];
        leaving.running = take(&mut self.running);
        leaving.callers = take(&mut self.callers);
        leaving.bindings.clear();
        leaving.bindings.extend(cells().map(|cell| self.store[cell].clone()));

        let entering = &mut self.scheduler.sides[side];
        swap(&mut self.running, &mut entering.running);
        swap(&mut self.callers, &mut entering.callers);
        for (cell, binding) in cells().zip(entering.bindings.drain(..)) {
            self.store[cell] = binding;
        }
        self.scheduler.current = side;
    }

    /// What a side takes besides its frames: its record, its entries in the lists and its bindings.
    fn side_bytes(&self) -> u64 {
        const ENTRIES: usize = 512;
        (size_of::<Side>() + ENTRIES + self.bytecode.binding_cells.len() * size_of::<StackValue>()) as u64
    }
}
