//! The register machine: the state of a run, and calls and returns within it.

use std::convert::Infallible;

use dashu_int::IBig;
use mentre_outcome::{Cause, Console, Limit, Outcome, Settings, Statistics, Status, Stuck, Topic};

use super::calculation::Number;
use super::memory::Memory;
use super::quickened::{Quickened, quicken_all};
use super::tail_calls::Chain;
use crate::array_text::Listed;
use crate::report::Report;
use crate::watch::Watcher;
use crate::{
    Failure, Flow, MAIN, Observed, Operand, Pc, RegisterCode, Slot, Tag, Value, Verified, bits, footprint,
};

/// The end of a run. It is boxed so that results stay the size of a word.
#[derive(Debug)]
pub struct Halt(pub(crate) Box<Status>);

impl From<Status> for Halt {
    #[cold]
    fn from(status: Status) -> Self {
        Self(Box::new(status))
    }
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Self {
        Status::Limit(limit).into()
    }
}

/// A call that waits for its callee.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Caller {
    /// The operation after the call.
    pub resume: Pc,
    pub frame: u32,
}

pub struct Machine<'a> {
    pub(crate) program: &'a Verified,
    pub(crate) code: &'a RegisterCode,
    pub(crate) settings: &'a Settings,
    pub(crate) console: &'a mut dyn Console,
    pub(crate) quickened: Vec<Quickened>,
    pub(crate) memory: Memory,
    pub(crate) callers: Vec<Caller>,
    pub(super) chains: Vec<Chain>,
    /// The calls under way that `callers` lacks.
    pub(super) calls_in_chains: u64,
    pub(crate) pc: Pc,
    /// The address of the current frame, all of which is in `memory`.
    pub(crate) frame: usize,
    /// Whether a `par` or a search is under way, so that live slots may lie above the current frame.
    pub(crate) has_threads: bool,
    pub(crate) random: fastrand::Rng,
    pub(crate) result: Option<String>,
    pub(crate) loops_summarised: u64,
    /// It is made for the first look.
    pub(crate) watcher: Option<Box<Watcher>>,
    pub(crate) ticks_to_look: u64,
    pub(super) failure: Option<Failure>,
    /// The indices of a write are gathered here, to spare an allocation.
    pub(super) path: Vec<usize>,
    pub profile: Vec<Observed>,
    /// The fuel that is left, if the bytecode spends any.
    pub fuel: u64,
    /// What is left of a leg beyond `fuel`.
    pub(crate) fuel_reserve: IBig,
    /// How many backward jumps and calls are left until `interpret` pauses.
    pub ticks: u32,
}

impl<'a> Machine<'a> {
    /// Lets `drive` take a new machine to its end.
    pub fn run(
        program: &'a Verified,
        settings: &'a Settings,
        console: &'a mut dyn Console,
        statistics: &mut Statistics,
        drive: impl FnOnce(&mut Self, &mut Statistics) -> Result<Infallible, Halt>,
    ) -> Outcome {
        let mut machine = Self::new(program, settings, console);
        let Err(halt) = machine
            .reserve_frame(MAIN, 0)
            .and_then(|()| machine.load_start_state())
            .and_then(|()| drive(&mut machine, statistics));
        statistics.add(Topic::Tier, "loops summarised", machine.loops_summarised);
        if let Some(watcher) = &machine.watcher {
            watcher.report(statistics);
        }
        statistics.add(Topic::Tier, "arrays copied", machine.memory.arrays.copies.get());
        // A closed form that is cancelled does not say where.
        _ = machine.check_cancellation();
        machine.outcome(*halt.0)
    }

    pub(crate) fn new(program: &'a Verified, settings: &'a Settings, console: &'a mut dyn Console) -> Self {
        let code = program.code();
        Self {
            program,
            code,
            settings,
            console,
            quickened: quicken_all(code, settings.limits.admit_every_word()),
            memory: Memory::new(settings, program),
            callers: Vec::new(),
            chains: Vec::new(),
            calls_in_chains: 0,
            pc: 0,
            frame: 0,
            has_threads: false,
            random: fastrand::Rng::with_seed(settings.seed),
            result: None,
            loops_summarised: 0,
            watcher: None,
            ticks_to_look: program.bounds().watch.first_wait,
            failure: None,
            path: Vec::new(),
            profile: vec![Observed::default(); code.length() as usize],
            fuel: settings.fuel.unwrap_or(0),
            fuel_reserve: IBig::ZERO,
            ticks: 0,
        }
    }

    /// The main function's frame must be reserved. A start state that exceeds a limit leaves no value behind.
    pub(crate) fn load_start_state(&mut self) -> Result<(), Halt> {
        let globals = &self.program.bytecode().start;
        assert_eq!(globals.len(), self.settings.start.len(), "the bytecode is for another start state");
        for (&global, (_, literal)) in globals.iter().zip(&self.settings.start) {
            self.set_literal(global as usize, literal)
                .inspect_err(|_| self.memory.slots.fill(Value::NOTHING))?;
        }
        Ok(())
    }

    /// Runs one operation, and counts it in the profile. A `par` runs to its end.
    pub fn step(&mut self) -> Result<(), Halt> {
        let flow = self.observe(true)?;
        self.follow(flow)
    }

    pub(crate) fn follow(&mut self, flow: Flow) -> Result<(), Halt> {
        match flow {
            Flow::Next | Flow::Yield => self.pc += 1,
            Flow::Jump(target) => self.pc = target,
            Flow::Choose(target) => self.pc = if self.choose() { target } else { self.pc + 1 },
            Flow::Call { function, frame } => {
                if self.calls_left() == 0 {
                    return Err(Limit::CallDepth.into());
                }
                let callee = self.address(frame);
                self.reserve_frame(function, callee)?;
                self.suspend(self.pc, self.frame);
                self.resume_at(self.code.body(function).operations.start, callee);
            }
            Flow::Return => self.return_to_caller(),
            Flow::Fork { .. } => {
                self.interleave()?;
                self.pc += 1;
            }
        }
        Ok(())
    }

    /// Ends the current call, whose result, if any, is in its first slot.
    fn return_to_caller(&mut self) {
        self.end_chain();
        let caller = self.callers.pop().expect("the program does not return");
        self.note_result(caller.resume - 1, self.frame);
        self.resume_at(caller.resume, caller.frame as usize);
    }

    /// Records that the call at `pc`, in the given frame, is under way. The room for that is reserved with the slots.
    pub fn suspend(&mut self, pc: Pc, frame: usize) {
        assert!(self.code.operation(pc).falls_through());
        self.check_frame(pc, frame);
        self.callers.push(Caller { resume: pc + 1, frame: frame as u32 });
    }

    pub fn resume_at(&mut self, pc: Pc, frame: usize) {
        self.check_frame(pc, frame);
        (self.pc, self.frame) = (pc, frame);
    }

    /// The fast path relies on this check for every frame that it may come to.
    fn check_frame(&self, pc: Pc, frame: usize) {
        let frame_size = self.code.body(self.code.function_at(pc)).frame_size;
        assert!(frame + frame_size as usize <= self.memory.slots.len());
    }

    pub(crate) fn reserve_frame(&mut self, function: u32, frame: usize) -> Result<(), Halt> {
        Ok(self.memory.reserve(frame + self.code.body(function).frame_size as usize, &mut self.callers)?)
    }

    /// Ends the run if its cancellation has been requested.
    #[inline]
    pub fn check_cancellation(&self) -> Result<(), Halt> {
        if self.settings.poll(|| self.program.place(self.pc)) {
            Err(Status::Cancelled.into())
        } else {
            Ok(())
        }
    }

    /// Leaves a question for the run's place open, so that it brings native code back to the VM.
    pub(super) fn check_stop(&self) -> Result<(), Halt> {
        if self.settings.is_cancelled() { self.check_cancellation() } else { Ok(()) }
    }

    /// The bytes that the run may still take before it exceeds the memory limit.
    pub fn room(&self) -> u64 {
        self.memory.room()
    }

    pub fn pc(&self) -> Pc {
        self.pc
    }

    pub fn frame(&self) -> usize {
        self.frame
    }

    pub fn calls_left(&self) -> u64 {
        self.settings.limits.depth.saturating_sub(self.calls_in_chains + self.callers.len() as u64)
    }

    /// About how many calls under way have frames.
    pub fn depth(&self) -> usize {
        self.callers.len()
    }

    pub fn slots(&self) -> &[Value] {
        &self.memory.slots
    }

    /// Copies the value at one address to another. `is_last_use` says that the slot at `from` is dead afterwards.
    #[inline]
    pub fn copy(&mut self, to: usize, from: usize, is_last_use: bool) {
        self.memory.copy(to, from, is_last_use);
    }

    /// Lets go of the array that the slot has held, if it has been overwritten.
    #[inline]
    pub fn release_overwritten(&mut self, address: usize) {
        self.memory.arrays.release_overwritten(&self.memory.slots, address);
    }

    /// Native code writes through this pointer.
    pub fn first_slot(&mut self) -> *mut Value {
        self.memory.slots.as_mut_ptr()
    }

    /// Makes the addresses below `end` valid, if the memory limit allows. This moves the slots.
    pub fn try_reserve(&mut self, end: usize) -> bool {
        self.memory.reserve(end, &mut self.callers).is_ok()
    }

    pub(crate) fn address(&self, slot: Slot) -> usize {
        self.frame + slot as usize
    }

    pub fn value(&self, operand: Operand) -> Value {
        match operand {
            Operand::Slot(slot) => self.memory.slots[self.address(slot)],
            Operand::Constant(value) => value,
        }
    }

    pub(crate) fn set_integer(&mut self, address: usize, integer: IBig) -> Result<(), Halt> {
        self.memory.admit_bits(bits(&integer))?;
        // The limit has admitted the integer, and the copy takes its place.
        self.memory.headroom.claim(footprint::integer(bits(&integer)))?;
        self.memory.set_integer(address, &integer)?;
        self.sweep_if_due()
    }

    pub(super) fn sweep_if_due(&mut self) -> Result<(), Halt> {
        if self.memory.is_sweep_due() {
            self.sweep()?;
        }
        self.memory.renew_allowance();
        Ok(())
    }

    /// Makes sure that the current operation can allocate so many bytes, before it does.
    #[inline]
    pub(crate) fn admit_bytes(&mut self, bytes: u64) -> Result<(), Halt> {
        if self.memory.fits_unswept(bytes) {
            return Ok(());
        }
        self.sweep()?;
        if self.memory.has_room(bytes) { Ok(()) } else { Err(Limit::Memory.into()) }
    }

    pub(super) fn sweep(&mut self) -> Result<(), Halt> {
        // The slot above those in use may hold the result of the current operation.
        let end =
            if self.has_threads { usize::MAX } else { self.address(self.code.slots_in_use(self.pc) + 1) };
        Ok(self.memory.sweep(end)?)
    }

    #[cold]
    pub(crate) fn stuck(&self, cause: Cause) -> Halt {
        Status::Stuck(Stuck { cause, at: self.program.place(self.pc) }).into()
    }

    pub(crate) fn outcome(&mut self, status: Status) -> Outcome {
        let (bytecode, memory) = (self.program.bytecode(), &self.memory);
        let report =
            Report { bytecode, settings: self.settings, room: memory.room(), headroom: &memory.headroom };
        let outcome = report.outcome(status, |global| {
            // The globals are missing if their frame alone exceeds the limit.
            let value = memory.slots.get(global as usize)?;
            if value.tag == Tag::Truth {
                return Some(Listed::Truth(value.word != 0));
            }
            if value.tag == Tag::Array {
                return Some(Listed::Array(&**memory.arrays.get(global as usize)));
            }
            Some(match memory.number(0, Operand::Slot(global))? {
                Number::Word(word) => Listed::Word(word),
                Number::Digits(digits) => Listed::Digits(digits.integer.view()),
            })
        });
        Outcome { value: self.result.take().filter(|_| outcome.status == Status::Done), ..outcome }
    }
}
