//! The sides of the `par`s under way, each a thread that moves one step at a time.
//!
//! Their frames come and go in any order, so they are allocated one by one above the frames that wait.

use hashbrown::HashMap;
use mentre_outcome::{Limit, Side, Status};

use super::machine::{Caller, Halt, Machine};
use crate::{Flow, Operation, Pc, Value};

pub(crate) type ThreadId = usize;
/// The thread that the others descend from.
pub(crate) const ROOT: ThreadId = 0;

#[derive(Clone, Debug, Default)]
pub(crate) struct Thread {
    /// At a `Yield`, or at a `Fork` while it has sides.
    pub pc: Pc,
    pub frame: usize,
    pub callers: Vec<Caller>,
    /// Its own values of the binding cells.
    pub bindings: Vec<Value>,
    /// The thread that forked it, and which operand of the `par` it is.
    pub parent: Option<(ThreadId, usize)>,
    /// `None` for a side that has ended.
    pub sides: Vec<Option<ThreadId>>,
    pub sides_running: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Threads {
    /// Those from `used` on are kept only for their buffers.
    pub all: Vec<Thread>,
    used: usize,
    free_threads: Vec<ThreadId>,
    free_frames: HashMap<u32, Vec<usize>>,
    /// The first address that no frame has had.
    pub end: usize,
    /// Set when a frame comes or goes.
    pub have_frames_changed: bool,
    pub calls_under_way: u64,
    /// Threads that have come to a `Yield`, for the owner to collect.
    pub ready: Vec<ThreadId>,
    /// Threads that have work to do before their next `Yield`.
    starting: Vec<ThreadId>,
    /// The root rests when its sides have ended, as it will go on alone.
    pub root_rests: bool,
}

/// What a step came to, besides the end of the whole run.
pub(crate) enum Moved {
    Yes,
    /// Nothing has changed.
    Stuck(Halt),
}

const BYTES_PER_THREAD: u64 = 2 * size_of::<Thread>() as u64 + 64;

impl Threads {
    /// Forgets every thread. New frames will start at `end`.
    pub fn clear(&mut self, end: usize) {
        (self.used, self.end, self.calls_under_way) = (0, end, 0);
        self.free_threads.clear();
        self.free_frames.clear();
        self.ready.clear();
        self.starting.clear();
    }

    /// A thread without frames.
    pub fn spawn(&mut self, parent: Option<(ThreadId, usize)>) -> ThreadId {
        let id = self.free_threads.pop().unwrap_or_else(|| {
            self.used += 1;
            self.used - 1
        });
        if id == self.all.len() {
            self.all.push(Thread::default());
        }
        let thread = &mut self.all[id];
        (thread.parent, thread.sides_running) = (parent, 0);
        thread.callers.clear();
        thread.bindings.clear();
        thread.sides.clear();
        id
    }

    /// A frame that holds nothing.
    pub fn allocate_frame(&mut self, machine: &mut Machine, function: u32) -> Result<usize, Halt> {
        self.have_frames_changed = true;
        let size = machine.code.body(function).frame_size;
        let frame = self.free_frames.get_mut(&size).and_then(Vec::pop).unwrap_or_else(|| {
            self.end += size as usize;
            self.end - size as usize
        });
        machine.reserve_frame(function, frame)?;
        machine.memory.slots[frame..frame + size as usize].fill(Value::NOTHING);
        Ok(frame)
    }

    fn free_frame(&mut self, machine: &mut Machine) {
        self.have_frames_changed = true;
        let size = machine.code.body(machine.code.function_at(machine.pc)).frame_size;
        machine.memory.slots[machine.frame..machine.frame + size as usize].fill(Value::NOTHING);
        self.free_frames.entry(size).or_default().push(machine.frame);
    }

    /// Makes the step at whose `Yield` the thread stands. `jumps` decides it, if it is a choice.
    pub fn step(&mut self, machine: &mut Machine, id: ThreadId, jumps: bool) -> Result<Moved, Halt> {
        let Thread { pc, frame, .. } = self.all[id];
        machine.profile[pc as usize].visits |= 1;
        self.all[id].pc += 1;
        match self.advance(machine, id, jumps) {
            // With no other thread to free it, a stuck root is the end.
            Err(halt) if id != ROOT && matches!(*halt.0, Status::Stuck(_)) => {
                (self.all[id].pc, self.all[id].frame) = (pc, frame);
                Ok(Moved::Stuck(halt))
            }
            result => result.and_then(|()| self.settle(machine)).map(|()| Moved::Yes),
        }
    }

    /// Takes a thread that stands anywhere to its first step.
    pub fn start(&mut self, machine: &mut Machine, id: ThreadId) -> Result<(), Halt> {
        self.starting.push(id);
        self.settle(machine)
    }

    fn settle(&mut self, machine: &mut Machine) -> Result<(), Halt> {
        while let Some(id) = self.starting.pop() {
            self.advance(machine, id, false)?;
        }
        Ok(())
    }

    /// Runs a thread up to its next `Yield`, `Fork` or end.
    fn advance(&mut self, machine: &mut Machine, id: ThreadId, jumps: bool) -> Result<(), Halt> {
        let cells = &machine.program.bytecode().binding_cells;
        let thread = &self.all[id];
        machine.resume_at(thread.pc, thread.frame);
        for (&cell, &binding) in cells.iter().zip(&thread.bindings) {
            machine.memory.slots[cell as usize] = binding;
        }
        let fork = loop {
            if machine.code.operation(machine.pc) == Operation::Yield {
                self.ready.push(id);
                break None;
            }
            match machine.execute()? {
                Flow::Next | Flow::Yield => machine.pc += 1,
                Flow::Jump(target) => machine.pc = target,
                Flow::Choose(target) => machine.pc = if jumps { target } else { machine.pc + 1 },
                Flow::Call { function, frame } => self.call(machine, id, function, machine.address(frame))?,
                Flow::Return => match self.all[id].callers.pop() {
                    Some(caller) => self.return_to(machine, caller),
                    None => {
                        self.finish(machine, id);
                        return Ok(());
                    }
                },
                Flow::Fork { first, count } => break Some(first..first + count),
            }
        };
        let thread = &mut self.all[id];
        (thread.pc, thread.frame) = (machine.pc, machine.frame);
        thread.bindings.clear();
        thread.bindings.extend(cells.iter().map(|&cell| machine.memory.slots[cell as usize]));
        fork.into_iter().flatten().try_for_each(|side| self.fork(machine, id, side))
    }

    fn call(
        &mut self,
        machine: &mut Machine,
        id: ThreadId,
        function: u32,
        arguments: usize,
    ) -> Result<(), Halt> {
        if self.calls_under_way >= machine.calls_left() {
            return Err(Limit::CallDepth.into());
        }
        let frame = self.allocate_frame(machine, function)?;
        for parameter in 0..machine.program.function(function).parameters as usize {
            machine.memory.copy(frame + parameter, arguments + parameter, true);
            machine.memory.slots[arguments + parameter] = Value::NOTHING;
        }
        self.calls_under_way += 1;
        self.all[id].callers.push(Caller { resume: machine.pc + 1, frame: machine.frame as u32 });
        machine.resume_at(machine.code.body(function).operations.start, frame);
        Ok(())
    }

    fn return_to(&mut self, machine: &mut Machine, caller: Caller) {
        if let Operation::Return { result: Some(_) } = machine.code.operation(machine.pc)
            && let Some(frame) = machine.code.operation(caller.resume - 1).callee_frame()
        {
            machine.memory.copy((caller.frame + frame) as usize, machine.frame, true);
        }
        self.free_frame(machine);
        self.calls_under_way -= 1;
        machine.resume_at(caller.resume, caller.frame as usize);
    }

    fn fork(&mut self, machine: &mut Machine, parent: ThreadId, function: u32) -> Result<(), Halt> {
        let id = self.spawn(Some((parent, self.all[parent].sides.len())));
        let bindings = self.all[parent].bindings.clone();
        machine.memory.other_bytes =
            self.used as u64 * (BYTES_PER_THREAD + size_of_val(&bindings[..]) as u64);
        if machine.memory.other_bytes > machine.settings.limits.memory / 2 {
            return Err(Limit::Memory.into());
        }
        let frame = self.allocate_frame(machine, function)?;
        machine.memory.slots[frame] = Value::address(self.all[parent].frame);
        let side = &mut self.all[id];
        (side.pc, side.frame, side.bindings) =
            (machine.code.body(function).operations.start, frame, bindings);
        self.all[parent].sides.push(Some(id));
        self.all[parent].sides_running += 1;
        self.starting.push(id);
        Ok(())
    }

    fn finish(&mut self, machine: &mut Machine, id: ThreadId) {
        self.free_frame(machine);
        self.free_threads.push(id);
        let (parent_id, operand) = self.all[id].parent.expect("the program does not return");
        let parent = &mut self.all[parent_id];
        parent.sides[operand] = None;
        parent.sides_running -= 1;
        if parent.sides_running == 0 && !(parent_id == ROOT && self.root_rests) {
            parent.sides.clear();
            parent.pc += 1;
            self.starting.push(parent_id);
        }
    }

    pub fn leftmost(&self) -> ThreadId {
        let first_side = |&id: &ThreadId| self.all[id].sides.iter().flatten().next().copied();
        std::iter::successors(Some(ROOT), first_side).last().unwrap_or(ROOT)
    }

    /// Which operand of each `par` around it the thread is, outermost first.
    pub fn side(&self, id: ThreadId) -> Side {
        let parents = std::iter::successors(self.all[id].parent, |&(parent, _)| self.all[parent].parent);
        let mut side: Side = parents.map(|(_, operand)| operand as u32).collect();
        side.reverse();
        side
    }
}
