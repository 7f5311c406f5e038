//! Runs native code, and brings the VM's frames up to date when it comes back.

use std::cell::{Cell, UnsafeCell};
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use mentre_outcome::Cancellation;
use mentre_vm::{Failure, Halt, Machine, Operation, Value, Verified};

use super::generator::{Generator, NativeCode};
use super::runtime::{Linkage, Runtime};
use super::tripwires::Tripwires;
use crate::callees::{CalleeId, VARIANTS};
use crate::ir::{ExitReason, SideExit, SkippedCalls};
use crate::options::Options;

/// For the last native frame, and for what the VM executes from it.
const SPARE_STACK_BYTES: usize = 512 << 10;

const GROWTH_OF_SLOTS: usize = 4;
/// Spare slots are taken only where the memory limit leaves so many bytes for each, and so would hardly miss them.
const ROOM_PER_SPARE_SLOT: u64 = 4096;

/// Code that the VM can hand over to.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    code: unsafe extern "C" fn(*mut Value),
    extent: u32,
    inlining_depth: usize,
    makes_calls: bool,
}

pub struct Backend<'a> {
    program: &'a Verified,
    generator: Generator,
    runtime: Box<UnsafeCell<Runtime>>,
    /// The address of each callee's code, or zero.
    callee_code: Box<[Cell<usize>]>,
    /// Only native code reads these.
    _parameters: Box<[u64]>,
    cancellation: Option<Cancellation>,
    tripwires: Arc<Tripwires>,
    /// Each comes with the number of its unit, and the calls that this makes as jumps.
    exits: Vec<(SideExit, usize, Rc<SkippedCalls>)>,
    /// The least by which a call of the program moves the frame up.
    slots_per_call: usize,
    /// The largest extent of a callee.
    widest_callee: u32,
    /// The most inlined calls that a callee has under way at once.
    deepest_inlining: usize,
    /// The most native stack that a callee takes for each slot below its calls.
    stack_bytes_per_slot: usize,
    most_stack_bytes: usize,
    /// Whether native calls have yet to show that the slots are enough for them.
    lacks_room: bool,
    most_spare_slots: usize,
}

impl<'a> Backend<'a> {
    pub fn new(program: &'a Verified, options: Options, cancellation: Option<Cancellation>) -> Self {
        let (code, functions) = (program.code(), &program.bytecode().functions);
        let operations = || (0..code.length()).map(|pc| code.operation(pc));
        let runtime = Box::<UnsafeCell<Runtime>>::default();
        let callee_code: Box<[_]> = vec![Cell::new(0); functions.len() * VARIANTS as usize].into();
        let parameters: Box<[u64]> = functions.iter().map(|function| function.parameters.into()).collect();
        let tripwires = Arc::<Tripwires>::default();
        if let Some(cancellation) = &cancellation {
            cancellation.add_listener(Arc::<Tripwires>::downgrade(&tripwires));
        }
        let linkage = Linkage {
            limit: tripwires.limit_address(),
            runtime: runtime.get().expose_provenance() as i64,
            code_table: callee_code.as_ptr().expose_provenance() as i64,
            parameters_table: parameters.as_ptr().expose_provenance() as i64,
            trampoline: None,
            flag: tripwires.flag_address(),
        };
        Self {
            program,
            generator: Generator::new(linkage, options, tripwires.clone()),
            runtime,
            callee_code,
            _parameters: parameters,
            cancellation,
            tripwires,
            exits: Vec::new(),
            slots_per_call: operations().filter_map(Operation::callee_frame).min().unwrap_or(1) as usize,
            widest_callee: 0,
            deepest_inlining: 0,
            most_stack_bytes: options.bounds.native_stack_bytes,
            stack_bytes_per_slot: 1,
            lacks_room: true,
            most_spare_slots: options.bounds.spare_slots,
        }
    }

    /// All that it makes has to be added here, in the same order.
    pub fn generator(&self) -> &Generator {
        &self.generator
    }

    pub fn tripwires(&self) -> &Arc<Tripwires> {
        &self.tripwires
    }

    /// The code must have been made for an entry. `number` comes back with its exits.
    pub fn add_entry(&mut self, code: NativeCode, number: usize) -> Entry {
        assert!(code.stack_bytes_per_slot.is_none());
        let start = std::ptr::with_exposed_provenance(code.address);
        // SAFETY: `emit` gives a unit that is no callee this signature, in the host's convention.
        let start = unsafe { std::mem::transmute::<*const u8, unsafe extern "C" fn(*mut Value)>(start) };
        let entry = Entry {
            code: start,
            extent: code.extent,
            inlining_depth: code.inlining_depth,
            makes_calls: code.makes_calls,
        };
        self.add_exits(code, number);
        entry
    }

    /// The code must have been made for this callee.
    pub fn add_callee(&mut self, code: NativeCode, number: usize, callee: CalleeId) {
        let stack_bytes_per_slot = code.stack_bytes_per_slot.expect("it is a callee");
        self.stack_bytes_per_slot = self.stack_bytes_per_slot.max(stack_bytes_per_slot);
        self.widest_callee = self.widest_callee.max(code.extent);
        self.deepest_inlining = self.deepest_inlining.max(code.inlining_depth);
        self.callee_code[callee as usize].set(code.address);
        self.add_exits(code, number);
    }

    fn add_exits(&mut self, code: NativeCode, number: usize) {
        assert_eq!(code.first_exit, self.exits.len());
        let skipped = Rc::new(code.skipped_calls);
        self.exits.extend(code.exits.into_iter().map(|exit| (exit, number, skipped.clone())));
    }

    pub fn set_ticks(&mut self, ticks: u64) {
        self.runtime.get_mut().ticks = ticks;
    }

    pub fn remove_callee(&mut self, callee: CalleeId) {
        self.callee_code[callee as usize].set(0);
    }

    /// Runs from the machine's next operation, for which `entry` must have been made, up to an exit.
    /// Gives that exit's reason and the number of its unit, or `None` if there is no room to start.
    pub fn run(&mut self, entry: Entry, machine: &mut Machine) -> Result<Option<(ExitReason, usize)>, Halt> {
        let Some(limit) = self.make_room(entry, machine) else { return Ok(None) };
        let (frame, memory) = (machine.frame(), machine.first_slot());
        let runtime = self.runtime.get_mut();
        (runtime.memory, runtime.fuel) = (memory, machine.fuel);
        self.tripwires.set_limit(memory.wrapping_add(limit).addr(), self.cancellation.as_ref());
        runtime.machine = std::ptr::from_mut(machine).cast();
        // SAFETY: The code, the runtime, the tables and the tripwires live as long as `self`, and the
        // slots do not move meanwhile, since the VM executes no call for native code.
        //
        // These are checked. The verifier has shown that each slot and global that an operation names lies in
        // its frame, that a link is the address of a frame of the enclosing function and is never overwritten
        // by name, and that a closure is over such a frame and is called with as many arguments as it takes.
        // `make_room` and each callee's prologue keep the frames within the slots and the native stack. The
        // code compares a value's tag before it follows it as an address or calls it as a closure. It reaches
        // an element only through a view, which the lowering ends wherever the array may be freed or moved, and
        // with an index that it compares with the view's length or has proved to be below it.
        //
        // These are assumed, and rest on the compiler. No address or closure is used after its frame has
        // ended, no local variable is read before it is assigned, and `find` gets only records. Bytecode that
        // breaks one of them can overwrite a link, and native code indexes the slots with it unchecked.
        // It is also assumed that the lowering and Cranelift translate faithfully.
        unsafe { (entry.code)(memory.add(frame)) };
        let runtime = self.runtime.get_mut();
        machine.fuel = runtime.fuel;
        match runtime.failure.take().or(machine.take_failure()) {
            Some(Failure::Halt(halt)) => return Err(halt),
            Some(Failure::Panic(panic)) => std::panic::resume_unwind(panic),
            None => {}
        }
        let (mut innermost, mut first_frame) = (None, frame);
        // Each unit but the innermost has left at a call, which is still under way.
        for (units_within, (exit, frame)) in runtime.exits.drain(..).enumerate().rev() {
            let frame = frame as usize;
            let (SideExit { reason, frames }, unit, skipped) = &self.exits[exit as usize];
            suspend_skipped(skipped, first_frame..frame, machine);
            let calls = frames.len() - usize::from(units_within == 0);
            frames[..calls].iter().for_each(|&(pc, base)| machine.suspend(pc, frame + base as usize));
            frames[calls..].iter().for_each(|&(pc, base)| machine.resume_at(pc, frame + base as usize));
            let &(pc, base) = frames.last().expect("an exit has an operation");
            let callee_frame = self.program.code().operation(pc).callee_frame();
            first_frame = frame + (base + callee_frame.unwrap_or(0)) as usize;
            innermost = Some((*reason, *unit));
        }
        self.lacks_room = matches!(innermost, Some((ExitReason::NoRoom, _)));
        Ok(innermost)
    }

    /// Gives the highest frame that may make calls. Each call moves the frame up, so this one
    /// bound covers the slots, the depth of calls and the native stack.
    fn make_room(&mut self, entry: Entry, machine: &mut Machine) -> Option<usize> {
        if !entry.makes_calls {
            return self.runtime.get_mut().exits.try_reserve(1).is_ok().then_some(0);
        }
        // One call leads to the first callee. The last that is allowed has inlined calls, and makes one that is
        // refused at its start.
        let inlined = self.deepest_inlining.max(entry.inlining_depth) as u64;
        let calls = machine.calls_left().checked_sub(inlined + 2)?;
        let margin = 2 * self.widest_callee as usize;
        let stack_bytes =
            stacker::remaining_stack()?.checked_sub(SPARE_STACK_BYTES)?.min(self.most_stack_bytes);
        let slots = usize::try_from(calls)
            .unwrap_or(usize::MAX)
            .saturating_mul(self.slots_per_call)
            .min(stack_bytes / self.stack_bytes_per_slot);
        let variables = self.program.function(self.program.code().function_at(machine.pc())).slots();
        let first_callee = machine.frame() + variables as usize;
        if !machine.try_reserve(machine.frame() + entry.extent as usize + margin) {
            return None;
        }
        // A side exit for want of slots hands every frame to the VM, which costs far more than spare slots do.
        let wanted = (GROWTH_OF_SLOTS * machine.slots().len()).min(self.most_spare_slots);
        if std::mem::take(&mut self.lacks_room) && machine.room() / ROOM_PER_SPARE_SLOT >= wanted as u64 {
            machine.try_reserve(wanted);
        }
        let limit = (first_callee + slots).min(machine.slots().len() - margin);
        // The entry, each callee up to the limit and the one that is refused may all record an exit.
        let units = limit.saturating_sub(first_callee) / self.slots_per_call + 3;
        self.runtime.get_mut().exits.try_reserve(units).ok()?;
        Some(limit)
    }
}

/// Tells the VM of the calls that a unit has made as jumps, from the frames that they have left behind.
fn suspend_skipped(skipped: &SkippedCalls, mut frames: Range<usize>, machine: &mut Machine) {
    while !frames.is_empty() {
        let index = skipped.marker.map_or(0, |slot| machine.slots()[frames.start + slot as usize].word);
        let (pc, callee_frame) = skipped.sites[index as usize];
        machine.suspend(pc, frames.start);
        frames.start += callee_frame as usize;
    }
}
