//! Runs native code, and brings the VM's frames up to date when it comes back.

#![allow(unsafe_code)]

mod emit;
mod generator;
mod placement;
mod runtime;

use std::cell::{Cell, UnsafeCell};

use mentre_vm::{Halt, Machine, Operation, Value, Verified};

use generator::Linkage;
pub use generator::{Generator, NativeCode};
pub use runtime::Executed;
use runtime::{Failure, Runtime};

use crate::Options;
use crate::callees::{CalleeId, VARIANTS};
use crate::exit::{Exit, Reason};
use crate::optimise::inline;

/// Deeper recursion is moved to the VM's frames, and goes on natively from there.
const MOST_STACK_BYTES: usize = 64 << 20;
/// For the last native frame, and for what the VM executes from it.
const SPARE_STACK_BYTES: usize = 512 << 10;

/// Code that the VM can hand over to.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    code: unsafe extern "C" fn(*mut Value),
    extent: u32,
    makes_calls: bool,
}

pub struct Backend<'a> {
    program: &'a Verified,
    generator: Generator,
    runtime: Box<UnsafeCell<Runtime>>,
    /// Addresses, or zero.
    callee_code: Box<[Cell<usize>]>,
    /// Only native code reads it.
    _parameters: Box<[u64]>,
    /// Each with the number of its unit.
    exits: Vec<(Exit, usize)>,
    /// The least by which a call of the program moves the frame up.
    slots_per_call: usize,
    /// The largest extent of a callee, and the most native stack that one takes for each slot below its calls.
    widest_callee: u32,
    stack_bytes_per_slot: usize,
}

impl<'a> Backend<'a> {
    pub fn new(program: &'a Verified, options: Options) -> Self {
        let (code, functions) = (program.code(), &program.bytecode().functions);
        let operations = || (0..code.length()).map(|pc| code.operation(pc));
        let runtime = Box::<UnsafeCell<Runtime>>::default();
        let callee_code: Box<[_]> = vec![Cell::new(0); functions.len() * VARIANTS as usize].into();
        let parameters: Box<[u64]> = functions.iter().map(|function| function.parameters.into()).collect();
        let linkage = Linkage {
            runtime: runtime.get().expose_provenance() as i64,
            code_table: callee_code.as_ptr().expose_provenance() as i64,
            parameters_table: parameters.as_ptr().expose_provenance() as i64,
            spends_fuel: operations().any(|operation| operation == Operation::Spend),
        };
        Self {
            program,
            generator: Generator::new(linkage, options.verify),
            runtime,
            callee_code,
            _parameters: parameters,
            exits: Vec::new(),
            slots_per_call: operations().filter_map(Operation::callee_frame).min().unwrap_or(1) as usize,
            widest_callee: 0,
            stack_bytes_per_slot: 1,
        }
    }

    /// All that it makes has to be added here, in the same order.
    pub fn generator(&self) -> &Generator {
        &self.generator
    }

    /// The code must have been made for an entry. `number` comes back with its exits.
    pub fn add_entry(&mut self, code: NativeCode, number: usize) -> Entry {
        assert!(code.stack_bytes_per_slot.is_none());
        let start = std::ptr::with_exposed_provenance(code.address);
        // SAFETY: `emit` gives a unit that is no callee this signature, in the host's convention.
        let start = unsafe { std::mem::transmute::<*const u8, unsafe extern "C" fn(*mut Value)>(start) };
        let entry = Entry { code: start, extent: code.extent, makes_calls: code.makes_calls };
        self.add_exits(code, number);
        entry
    }

    /// The code must have been made for this callee.
    pub fn add_callee(&mut self, code: NativeCode, number: usize, callee: CalleeId) {
        let stack_bytes_per_slot = code.stack_bytes_per_slot.expect("it is a callee");
        self.stack_bytes_per_slot = self.stack_bytes_per_slot.max(stack_bytes_per_slot);
        self.widest_callee = self.widest_callee.max(code.extent);
        self.callee_code[callee as usize].set(code.address);
        self.add_exits(code, number);
    }

    fn add_exits(&mut self, code: NativeCode, number: usize) {
        assert_eq!(code.first_exit, self.exits.len());
        self.exits.extend(code.exits.into_iter().map(|exit| (exit, number)));
    }

    pub fn remove_callee(&mut self, callee: CalleeId) {
        self.callee_code[callee as usize].set(0);
    }

    /// Runs from the machine's next operation, for which `entry` must have been made, up to an exit.
    /// Gives that exit's reason and the number of its unit, or `None` if there is no room to start.
    pub fn run(&mut self, entry: Entry, machine: &mut Machine) -> Result<Option<(Reason, usize)>, Halt> {
        let Some(limit) = self.make_room(entry, machine) else { return Ok(None) };
        let (frame, memory) = (machine.frame(), machine.first_slot());
        let runtime = self.runtime.get_mut();
        (runtime.memory, runtime.limit, runtime.fuel) = (memory, memory.wrapping_add(limit), machine.fuel);
        runtime.machine = std::ptr::from_mut(machine).cast();
        // SAFETY: The verifier has checked that slots lie within their frames, `make_room` that the frames
        // lie within the memory and the native stack, and the code follows only words tagged as addresses,
        // which the verifier has checked too. The code and the tables live as long as `self`.
        unsafe { (entry.code)(memory.add(frame)) };
        let runtime = self.runtime.get_mut();
        machine.fuel = runtime.fuel;
        match runtime.failure.take() {
            Some(Failure::Halt(halt)) => return Err(halt),
            Some(Failure::Panic(panic)) => std::panic::resume_unwind(panic),
            None => {}
        }
        let mut innermost = None;
        for (exit, frame) in runtime.exits.drain(..).rev() {
            let (Exit { reason, frames }, unit) = &self.exits[exit as usize];
            let calls = frames.len() - usize::from(*reason != Reason::Unwinding);
            frames[..calls].iter().for_each(|&(pc, base)| machine.suspend(pc, frame + base as usize));
            frames[calls..].iter().for_each(|&(pc, base)| machine.resume_at(pc, frame + base as usize));
            innermost = Some((*reason, *unit));
        }
        Ok(innermost)
    }

    /// Gives the highest frame that may make calls. Each call moves the frame up, so this one
    /// bound covers the slots, the depth of calls and the native stack.
    fn make_room(&self, entry: Entry, machine: &mut Machine) -> Option<usize> {
        if !entry.makes_calls {
            return Some(0);
        }
        // The last frame that is allowed has inlined calls, and makes one that is refused at its start.
        let calls = machine.calls_left().checked_sub(2 * inline::DEEPEST as u64 + 2)?;
        let margin = 2 * self.widest_callee as usize;
        let stack_bytes = stacker::remaining_stack()?.checked_sub(SPARE_STACK_BYTES)?.min(MOST_STACK_BYTES);
        let slots = usize::try_from(calls)
            .unwrap_or(usize::MAX)
            .saturating_mul(self.slots_per_call)
            .min(stack_bytes / self.stack_bytes_per_slot);
        let variables = self.program.function(self.program.code().function_at(machine.pc())).slots();
        let first_callee = machine.frame() + variables as usize;
        machine.try_reserve(machine.frame() + entry.extent as usize + margin).then_some(())?;
        Some((first_callee + slots).min(machine.slots().len() - margin))
    }
}
