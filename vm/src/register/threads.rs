//! Runs a `par` to its end. Each side is a thread that moves one step at a time, and each step goes to a thread
//! that is drawn at random, so none waits for ever.
//!
//! The frames of threads come and go in any order, so they are allocated one by one above the frames that wait.

use hashbrown::HashMap;
use mentre_outcome::{Limit, Status};

use super::machine::{Caller, Halt, Machine};
use crate::{Flow, Operation, Pc, Value};

type ThreadId = usize;
/// The thread that has come to the outermost `Fork`, and that all others descend from.
const ROOT: ThreadId = 0;

#[derive(Debug, Default)]
struct Thread {
    /// It is at a `Yield`, or at a `Fork` while the thread has sides.
    pc: Pc,
    frame: usize,
    callers: Vec<Caller>,
    /// Its own values of the binding cells.
    bindings: Vec<Value>,
    /// The thread that forked it, and which operand of the `par` it is.
    parent: (ThreadId, usize),
    /// A side that has ended is `None`.
    sides: Vec<Option<ThreadId>>,
    sides_running: usize,
}

/// What a thread takes besides its frames and its bindings: its record, and its entries in lists.
const BYTES_PER_THREAD: u64 = 2 * size_of::<Thread>() as u64 + 64;

struct Scheduler<'m, 'a> {
    machine: &'m mut Machine<'a>,
    threads: Vec<Thread>,
    /// Threads that have ended, and whose records can be used again.
    vacant: Vec<ThreadId>,
    /// The addresses of frames that can be used again, by their size.
    vacant_frames: HashMap<u32, Vec<usize>>,
    /// The first address that no frame has had.
    end: usize,
    /// The calls under way in all threads.
    depth: u64,
    /// Threads that have work to do before their next `Yield`. They run before any is drawn.
    starting: Vec<ThreadId>,
    /// Threads that stand at a `Yield`.
    ready: Vec<ThreadId>,
    /// Threads that have got stuck since the last step that was made.
    stuck: Vec<(ThreadId, Halt)>,
}

impl Machine<'_> {
    /// The current operation is the `Fork`, before and after.
    pub(crate) fn interleave(&mut self) -> Result<(), Halt> {
        let (pc, frame) = (self.pc, self.frame);
        self.has_threads = true;
        let mut scheduler = Scheduler {
            threads: vec![Thread { pc, frame, ..Thread::default() }],
            vacant: Vec::new(),
            vacant_frames: HashMap::new(),
            end: self.address(self.code.body(self.code.function_at(pc)).frame_size),
            depth: 0,
            starting: vec![ROOT],
            ready: Vec::new(),
            stuck: Vec::new(),
            machine: self,
        };
        scheduler.run()?;
        scheduler.switch_to(ROOT);
        (self.has_threads, self.memory.other_bytes) = (false, 0);
        Ok(())
    }
}

impl Scheduler<'_, '_> {
    /// If every side is stuck, the leftmost gives the cause.
    fn run(&mut self) -> Result<(), Halt> {
        self.start_threads()?;
        while !self.ready.is_empty() {
            let id = self.ready.swap_remove(self.machine.random.usize(..self.ready.len()));
            let jumps = self.machine.choose();
            self.step(id, jumps)?;
        }
        let mut leftmost = ROOT;
        while let Some(&side) = self.threads[leftmost].sides.iter().flatten().next() {
            leftmost = side;
        }
        self.stuck.drain(..).find(|&(id, _)| id == leftmost).map_or(Ok(()), |(_, halt)| Err(halt))
    }

    /// Makes the step at whose `Yield` the thread stands. `jumps` decides it, if it is a choice.
    fn step(&mut self, id: ThreadId, jumps: bool) -> Result<(), Halt> {
        self.switch_to(id);
        self.machine.profile[self.machine.pc as usize].visits |= 1;
        self.machine.pc += 1;
        match self.advance(id, jumps) {
            // A step that is stuck has changed nothing, and a step of another thread may free it.
            Err(halt) if matches!(*halt.0, Status::Stuck(_)) => self.stuck.push((id, halt)),
            Err(halt) => return Err(halt),
            Ok(()) => {
                self.start_threads()?;
                self.ready.extend(self.stuck.drain(..).map(|(id, _)| id));
            }
        }
        Ok(())
    }

    fn start_threads(&mut self) -> Result<(), Halt> {
        while let Some(id) = self.starting.pop() {
            self.switch_to(id);
            self.advance(id, false)?;
        }
        Ok(())
    }

    fn switch_to(&mut self, id: ThreadId) {
        let (machine, thread) = (&mut *self.machine, &self.threads[id]);
        machine.resume_at(thread.pc, thread.frame);
        for (&cell, &binding) in machine.program.bytecode().binding_cells.iter().zip(&thread.bindings) {
            machine.memory.slots[cell as usize] = binding;
        }
    }

    /// Runs the thread that the machine is in up to its next `Yield`, `Fork` or end.
    fn advance(&mut self, id: ThreadId, jumps: bool) -> Result<(), Halt> {
        while self.machine.code.operation(self.machine.pc) != Operation::Yield {
            match self.machine.execute()? {
                Flow::Next | Flow::Yield => self.machine.pc += 1,
                Flow::Jump(target) => self.machine.pc = target,
                Flow::Choose(target) => self.machine.pc = if jumps { target } else { self.machine.pc + 1 },
                Flow::Call { function, frame } => self.call(id, function, self.machine.address(frame))?,
                Flow::Return => match self.threads[id].callers.pop() {
                    Some(caller) => self.return_to(caller)?,
                    None => return self.finish(id),
                },
                Flow::Fork { first, count } => {
                    self.suspend(id);
                    self.machine.memory.headroom.grow(&mut self.threads[id].sides, count as usize)?;
                    return (first..first + count).try_for_each(|side| self.fork(id, side));
                }
            }
        }
        self.suspend(id);
        self.ready.push(id);
        Ok(())
    }

    fn suspend(&mut self, id: ThreadId) {
        let (machine, thread) = (&*self.machine, &mut self.threads[id]);
        (thread.pc, thread.frame) = (machine.pc, machine.frame);
        let cells = machine.program.bytecode().binding_cells.iter();
        thread.bindings.clear();
        thread.bindings.extend(cells.map(|&cell| machine.memory.slots[cell as usize]));
    }

    fn call(&mut self, id: ThreadId, function: u32, arguments: usize) -> Result<(), Halt> {
        if self.depth >= self.machine.calls_left() {
            return Err(Limit::CallDepth.into());
        }
        let frame = self.allocate_frame(function)?;
        let machine = &mut *self.machine;
        for parameter in 0..machine.program.function(function).parameters as usize {
            machine.memory.copy(frame + parameter, arguments + parameter, true);
        }
        let caller = Caller { resume: machine.pc + 1, frame: machine.frame as u32 };
        machine.memory.headroom.push(&mut self.threads[id].callers, caller)?;
        self.depth += 1;
        machine.resume_at(machine.code.body(function).operations.start, frame);
        Ok(())
    }

    fn return_to(&mut self, caller: Caller) -> Result<(), Halt> {
        let machine = &mut *self.machine;
        if let Operation::Return { result: Some(_) } = machine.code.operation(machine.pc)
            && let Some(frame) = machine.code.operation(caller.resume - 1).callee_frame()
        {
            machine.memory.copy((caller.frame + frame) as usize, machine.frame, true);
        }
        self.free_frame()?;
        self.depth -= 1;
        self.machine.resume_at(caller.resume, caller.frame as usize);
        Ok(())
    }

    /// The side starts with a link to its parent's frame, and with its parent's bindings.
    fn fork(&mut self, parent: ThreadId, function: u32) -> Result<(), Halt> {
        let id = self.vacant.pop().map_or_else(|| self.new_thread(), Ok)?;
        let frame = self.allocate_frame(function)?;
        let [side, forking] = self.threads.get_disjoint_mut([id, parent]).expect("the parent is not vacant");
        self.machine.memory.slots[frame] = Value::address(forking.frame);
        (side.pc, side.frame) = (self.machine.code.body(function).operations.start, frame);
        side.parent = (parent, forking.sides.len());
        side.bindings.clone_from(&forking.bindings);
        forking.sides.push(Some(id));
        forking.sides_running += 1;
        self.starting.push(id);
        Ok(())
    }

    fn new_thread(&mut self) -> Result<ThreadId, Halt> {
        let bytes = BYTES_PER_THREAD + size_of_val(&self.threads[ROOT].bindings[..]) as u64;
        self.machine.admit_bytes(bytes)?;
        self.machine.memory.other_bytes += bytes;
        let headroom = &self.machine.memory.headroom;
        headroom.push(&mut self.threads, Thread::default())?;
        // A thread is in at most one list, so none of them has to grow later.
        for list in [&mut self.vacant, &mut self.starting, &mut self.ready] {
            headroom.grow_to(list, self.threads.capacity())?;
        }
        headroom.grow_to(&mut self.stuck, self.threads.capacity())?;
        Ok(self.threads.len() - 1)
    }

    /// A thread goes on after its `Fork` when the last of its sides has ended. The root does so outside the scheduler.
    fn finish(&mut self, id: ThreadId) -> Result<(), Halt> {
        self.free_frame()?;
        self.vacant.push(id);
        let (parent_id, operand) = self.threads[id].parent;
        let parent = &mut self.threads[parent_id];
        parent.sides[operand] = None;
        parent.sides_running -= 1;
        if parent.sides_running == 0 && parent_id != ROOT {
            parent.sides.clear();
            parent.pc += 1;
            self.starting.push(parent_id);
        }
        Ok(())
    }

    /// Gives the address of a frame that holds nothing.
    fn allocate_frame(&mut self, function: u32) -> Result<usize, Halt> {
        let size = self.machine.code.body(function).frame_size;
        if let Some(frame) = self.vacant_frames.get_mut(&size).and_then(Vec::pop) {
            return Ok(frame);
        }
        let frame = self.end;
        self.machine.reserve_frame(function, frame)?;
        self.end += size as usize;
        self.machine.memory.slots[frame..self.end].fill(Value::NOTHING);
        Ok(frame)
    }

    /// Frees the current frame, and clears it so that a sweep finds its digits dead.
    fn free_frame(&mut self) -> Result<(), Limit> {
        let machine = &mut *self.machine;
        let size = machine.code.body(machine.code.function_at(machine.pc)).frame_size;
        machine.memory.slots[machine.frame..][..size as usize].fill(Value::NOTHING);
        machine.memory.headroom.push(self.vacant_frames.entry(size).or_default(), machine.frame)
    }
}
