//! Makes one step of one thread of a configuration.
//!
//! The slow path says what each operation means, and `cache` brings it the slots that it needs. Calls, returns and
//! forks are made here, since they change the shape of the configuration.

use std::ops::Range;

use mentre_outcome::{Limit, Outcome, Status};

use super::budget::Budget;
use super::cache::Cache;
use super::configuration::{Configuration, Owner, Segment, Thread};
use super::continuation::{Continuation, Continuations};
use super::slots::Slots;
use super::transcript::Transcript;
use super::trie::Forest;
use super::values::ValueTable;
use crate::{Flow, Halt, MAIN, Machine, Operation, Slot, Value};

pub(super) struct Stepper<'a> {
    pub machine: Machine<'a>,
    /// The step changes this configuration into the next.
    pub configuration: Configuration,
    /// The index of the segment whose thread runs. The machine holds that thread's `pc` and frame meanwhile.
    pub running: usize,
    pub cache: Cache,
    pub values: ValueTable<'a>,
    pub forest: Forest<'a>,
    pub continuations: Continuations<'a>,
    transcript: &'a Transcript<'a>,
    pub budget: &'a Budget,
}

/// What a step came to, besides the end of the whole run.
pub(super) enum Step {
    Made,
    /// The thread is stuck, and waits for another to free it. What is left of the configuration means nothing.
    Blocked(Halt),
}

impl<'a> Stepper<'a> {
    pub fn new(
        mut machine: Machine<'a>,
        transcript: &'a Transcript<'a>,
        budget: &'a Budget,
    ) -> Result<Self, Limit> {
        let (program, bounds) = (machine.program, machine.program.bounds());
        machine.has_threads = true;
        Ok(Self {
            machine,
            configuration: Configuration::default(),
            running: 0,
            cache: Cache::new(program, budget)?,
            values: ValueTable::new(bounds, budget)?,
            forest: Forest::new(bounds, budget)?,
            continuations: Continuations::new(program, budget)?,
            transcript,
            budget,
        })
    }

    /// Makes the first configuration, in which every thread stands before its first step.
    pub fn start(&mut self) -> Result<(), Halt> {
        let program = self.machine.program;
        let (globals, cells) =
            (program.function(MAIN).slots(), program.bytecode().binding_cells.len() as u32);
        let thread = Thread { bindings: Slots::new(0, cells, &self.forest), ..Thread::default() };
        let segment =
            Segment { slots: Slots::new(globals, globals, &self.forest), owner: Owner::Thread(thread) };
        self.configuration = Configuration {
            fuel: self.machine.fuel,
            globals: Slots::new(0, globals, &self.forest),
            segments: vec![segment],
            ..Configuration::default()
        };
        self.reserve_frame(MAIN, 0)?;
        self.machine.load_start_state()?;
        for &global in &program.bytecode().start {
            self.intern_array(global as usize)?;
            self.cache.note_written(global as usize);
        }
        self.write_back(globals)?;
        self.start_threads(0..1)
    }

    /// Makes the step before which the thread at `index` stands. `jumps` decides it, if it is a choice.
    pub fn step(&mut self, index: usize, jumps: bool) -> Result<Step, Halt> {
        let is_alone = self.configuration.segments.len() == 1;
        self.configuration.thread_mut(index).pc += 1;
        match self.advance(index, jumps) {
            Ok(0) => {}
            Ok(sides) => self.start_threads(index..index + 1 + sides as usize)?,
            Err(halt) if !is_alone && matches!(*halt.0, Status::Stuck(_)) => return Ok(Step::Blocked(halt)),
            Err(halt) => return Err(halt),
        }
        Ok(Step::Made)
    }

    /// The outcome of a run that ends in this configuration, without its output.
    pub fn outcome(&mut self, status: Status) -> Outcome {
        self.running = 0;
        let built = self.machine.program.bytecode().state.iter().try_for_each(|&(_, global)| {
            self.load(global as usize);
            self.build_array(global as usize)
        });
        self.cache.clear();
        self.machine.outcome(built.map_or_else(Status::Limit, |()| status))
    }

    /// Takes each thread among these segments to a `Yield`. It goes from the right, since a thread that ends moves
    /// those after it. The segment that it shared may go too, which moves those before it by one.
    fn start_threads(&mut self, mut among: Range<usize>) -> Result<(), Halt> {
        let code = self.machine.code;
        let is_starting =
            |segment: &Segment| segment.thread().is_some_and(|it| code.operation(it.pc) != Operation::Yield);
        while let Some(index) =
            among.rfind(|&index| self.configuration.segments.get(index).is_some_and(is_starting))
        {
            among = among.start.saturating_sub(1)..index + 1 + self.advance(index, false)? as usize;
        }
        Ok(())
    }

    /// Runs a thread up to its next `Yield`, `Fork` or end, and gives the number of sides that it has forked.
    fn advance(&mut self, index: usize, jumps: bool) -> Result<u32, Halt> {
        let thread = self.configuration.thread_mut(index);
        (self.machine.pc, self.machine.frame) = (thread.pc, thread.frame as usize);
        (self.running, self.machine.fuel) = (index, self.configuration.fuel);
        self.transcript.position.set(self.configuration.console);
        loop {
            let operation = self.machine.code.operation(self.machine.pc);
            match self.execute(operation) {
                Ok(Flow::Next) => self.machine.pc += 1,
                Ok(Flow::Jump(target)) => self.machine.pc = target,
                Ok(Flow::Choose(target)) => {
                    self.machine.pc = if jumps { target } else { self.machine.pc + 1 }
                }
                Ok(Flow::Call { function, frame }) => self.call(function, frame)?,
                Ok(Flow::Return) => {
                    let Continuation { pc, frame, .. } = self.pop_continuation();
                    // A side ends if what waits for it is shared. The last side goes on after the `Fork`.
                    if index > 0 && frame < self.segment_start() {
                        self.suspend(self.segment_start())?;
                        self.configuration.remove_side(index, &mut self.forest)?;
                        return Ok(0);
                    }
                    (self.machine.pc, self.machine.frame) = (pc + 1, frame as usize);
                }
                Ok(Flow::Yield) => {
                    self.suspend(self.live_end())?;
                    return Ok(0);
                }
                Ok(Flow::Fork { first, count }) => {
                    self.suspend(self.live_end())?;
                    self.fork(first, count)?;
                    return Ok(count);
                }
                Err(halt) => {
                    // The outcome shows the globals and the output.
                    self.suspend(self.segment_start())?;
                    return Err(halt);
                }
            }
        }
    }

    /// Moves the running thread from the machine to the configuration. Its slots from `end` up are dead.
    fn suspend(&mut self, end: u32) -> Result<(), Limit> {
        let thread = self.configuration.thread_mut(self.running);
        (thread.pc, thread.frame) = (self.machine.pc, self.machine.frame as u32);
        self.configuration.fuel = self.machine.fuel;
        self.configuration.console = self.transcript.position.get();
        self.write_back(end)
    }

    fn call(&mut self, function: u32, frame: Slot) -> Result<(), Halt> {
        if self.configuration.depth >= self.machine.settings.limits.depth {
            return Err(Limit::CallDepth.into());
        }
        let frame = self.machine.address(frame);
        self.reserve_frame(function, frame)?;
        // What an earlier call has left there must not tell two configurations apart.
        let callee = self.machine.program.function(function);
        for address in frame + callee.parameters as usize..frame + callee.slots() as usize {
            self.machine.memory.slots[address] = Value::NOTHING;
            self.cache.note_written(address);
        }
        let call = self.waiting_here();
        let thread = self.configuration.thread_mut(self.running);
        thread.continuation = self.continuations.of_callee(call)?;
        thread.depth += 1;
        self.configuration.depth += 1;
        (self.machine.pc, self.machine.frame) = (self.machine.code.body(function).operations.start, frame);
        Ok(())
    }

    /// After tail calls, this ends several calls at once.
    fn pop_continuation(&mut self) -> Continuation {
        let thread = self.configuration.thread_mut(self.running);
        let waiting = self.continuations.get(thread.continuation);
        let ended = thread.depth - waiting.depth;
        (thread.continuation, thread.depth) = (waiting.next, waiting.depth);
        self.configuration.depth -= u64::from(ended);
        waiting
    }

    /// Each side starts with a link to the running frame, and with its thread's bindings.
    fn fork(&mut self, first: u32, count: u32) -> Result<(), Halt> {
        let (fork, frame) = (self.waiting_here(), self.live_end());
        let parent = *self.configuration.thread_mut(self.running);
        let link = self.values.encode_plain(Value::address(self.machine.frame))?;
        self.budget.grow(&mut self.configuration.segments, count as usize)?;
        for (operand, function) in (0..count).zip(first..) {
            self.reserve_frame(function, frame as usize)?;
            let body = self.machine.code.body(function);
            let mut slots = Slots::new(frame, frame + body.variables, &self.forest);
            slots.set(frame, link, &mut self.forest)?;
            let continuation = self.continuations.of_side(fork, operand)?;
            let thread = Thread { pc: body.operations.start, frame, continuation, ..parent };
            self.configuration.segments.push(Segment { slots, owner: Owner::Thread(thread) });
        }
        self.configuration.segments[self.running + 1..].rotate_right(count as usize);
        Ok(self.configuration.share(self.running, count, &mut self.forest)?)
    }

    /// The running thread as it waits at the current operation.
    fn waiting_here(&mut self) -> Continuation {
        let Thread { depth, continuation: next, .. } = *self.configuration.thread_mut(self.running);
        let side = self.continuations.get(next).side;
        Continuation { pc: self.machine.pc, frame: self.machine.frame as u32, depth, next, side }
    }

    fn reserve_frame(&mut self, function: u32, frame: usize) -> Result<(), Halt> {
        self.machine.reserve_frame(function, frame)?;
        Ok(self.cache.cover(self.machine.memory.slots.len(), self.budget)?)
    }

    fn segment_start(&self) -> u32 {
        self.configuration.segments[self.running].slots.start()
    }

    /// The address after the slots that are in use.
    fn live_end(&self) -> u32 {
        self.machine.address(self.machine.code.slots_in_use(self.machine.pc)) as u32
    }
}
