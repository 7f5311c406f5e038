//! Native code: making it with Cranelift, keeping it, and running it.

#![allow(unsafe_code)]

mod emit;
mod placement;
mod runtime;

use std::cell::{Cell, UnsafeCell};
use std::mem::ManuallyDrop;

use cranelift_codegen::Context;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::FunctionBuilderContext;
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{Module, ModuleReloc};
use mentre_vm::{Halt, Machine, Observed, Operation, Value, Verified};

pub use runtime::Executed;
use runtime::{Failure, Runtime};

use crate::Options;
use crate::callees::{CalleeId, VARIANTS};
use crate::exit::{Exit, Reason};
use crate::ir::Unit;
use crate::optimise::inline;

/// Address space for code. When it is full, the rest runs on the VM.
const ARENA_BYTES: usize = 128 << 20;
/// Deeper recursion is moved to the VM's frames, and goes on natively from there.
const MOST_STACK_BYTES: usize = 64 << 20;
/// For the last native frame, and for what the VM executes from it.
const SPARE_STACK_BYTES: usize = 512 << 10;
/// A return address, a frame pointer, and arguments that the registers do not hold.
const BYTES_BESIDE_FRAME: usize = 64;

/// Code that the VM can hand over to.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    code: unsafe extern "C" fn(*mut Value),
    extent: u32,
    makes_calls: bool,
}

pub struct Backend<'a> {
    program: &'a Verified,
    module: ManuallyDrop<JITModule>,
    /// Holds the last unit compiled.
    pub context: Context,
    builder: FunctionBuilderContext,
    runtime: Box<UnsafeCell<Runtime>>,
    callee_code: Box<[Cell<*const u8>]>,
    parameters: Box<[u64]>,
    /// Each with the number of its unit.
    exits: Vec<(Exit, usize)>,
    spends_fuel: bool,
    /// The least by which a call of the program moves the frame up.
    slots_per_call: usize,
    /// The largest extent of a callee, and the most native stack that one takes for each slot below its calls.
    widest_callee: u32,
    stack_bytes_per_slot: usize,
    pub keeps_clif: bool,
    pub clif: String,
}

impl<'a> Backend<'a> {
    pub fn new(program: &'a Verified, options: Options) -> Result<Self, String> {
        let mut flags = settings::builder();
        let choices = [
            // After the JIT's own optimisations, Cranelift's take time and repeat additions in each block.
            ("opt_level", "none"),
            ("enable_verifier", if options.verify { "true" } else { "false" }),
            ("enable_probestack", "true"),
            ("probestack_strategy", "inline"),
            // Cranelift's `tail` convention needs this.
            ("preserve_frame_pointers", "true"),
            ("unwind_info", "false"),
            ("machine_code_cfg_info", "true"),
        ];
        for (name, value) in choices {
            flags.set(name, value).map_err(|error| error.to_string())?;
        }
        let isa = cranelift_native::builder()?.finish(settings::Flags::new(flags));
        let mut builder = JITBuilder::with_isa(
            isa.map_err(|error| error.to_string())?,
            cranelift_module::default_libcall_names(),
        );
        let arena = ArenaMemoryProvider::new_with_size(ARENA_BYTES).map_err(|error| error.to_string())?;
        builder.memory_provider(Box::new(arena));
        let (code, functions) = (program.code(), &program.bytecode().functions);
        let operations = || (0..code.length()).map(|pc| code.operation(pc));
        Ok(Self {
            program,
            module: ManuallyDrop::new(JITModule::new(builder)),
            context: Context::new(),
            builder: FunctionBuilderContext::new(),
            runtime: Box::default(),
            callee_code: vec![Cell::new(std::ptr::null()); functions.len() * VARIANTS as usize].into(),
            parameters: functions.iter().map(|function| function.parameters.into()).collect(),
            exits: Vec::new(),
            spends_fuel: operations().any(|operation| operation == Operation::Spend),
            slots_per_call: operations().filter_map(Operation::callee_frame).min().unwrap_or(1) as usize,
            widest_callee: 0,
            stack_bytes_per_slot: 1,
            keeps_clif: false,
            clif: String::new(),
        })
    }

    /// The unit must have been made for an entry. `number` comes back with its exits.
    pub fn add_entry(&mut self, unit: &Unit, number: usize, profile: &[Observed]) -> Result<Entry, String> {
        assert!(unit.parameters.is_none());
        // SAFETY: `emit` gives a unit without `parameters` this signature, in the host's convention.
        let code = unsafe {
            std::mem::transmute::<*const u8, unsafe extern "C" fn(*mut Value)>(
                self.define(unit, number, profile)?,
            )
        };
        Ok(Entry { code, extent: unit.extent, makes_calls: unit.makes_calls() })
    }

    /// The unit must have been made for this callee.
    pub fn add_callee(
        &mut self,
        unit: &Unit,
        number: usize,
        profile: &[Observed],
        callee: CalleeId,
    ) -> Result<(), String> {
        let code = self.define(unit, number, profile)?;
        let layout = self.context.compiled_code().and_then(|compiled| compiled.buffer.frame_layout());
        let stack_bytes = layout.ok_or("no frame layout")?.frame_to_fp_offset as usize + BYTES_BESIDE_FRAME;
        let slots_to_callee = unit.calls().min().map_or(usize::MAX, |frame| frame as usize);
        self.stack_bytes_per_slot = self.stack_bytes_per_slot.max(stack_bytes.div_ceil(slots_to_callee));
        self.widest_callee = self.widest_callee.max(unit.extent);
        self.callee_code[callee as usize].set(code);
        Ok(())
    }

    pub fn remove_callee(&mut self, callee: CalleeId) {
        self.callee_code[callee as usize].set(std::ptr::null());
    }

    fn define(&mut self, unit: &Unit, number: usize, profile: &[Observed]) -> Result<*const u8, String> {
        self.context.clear();
        self.context.set_disasm(self.keeps_clif);
        let function = self.emit(unit, number)?;
        if self.keeps_clif {
            self.clif = self.context.func.display().to_string();
        }
        self.context
            .compile(self.module.isa(), &mut Default::default())
            .map_err(|error| format!("{:?}", error.inner))?;
        let compiled = self.context.compiled_code().ok_or("nothing was compiled")?;
        let relocations = compiled.buffer.relocs().iter();
        let relocations: Vec<_> =
            relocations.map(|it| ModuleReloc::from_mach_reloc(it, &self.context.func, function)).collect();
        // A unit that calls itself has to start where its calls lead.
        let padding = if relocations.is_empty() { placement::padding(compiled, profile) as usize } else { 0 };
        let bytes = [&vec![0; padding], compiled.code_buffer()].concat();
        let alignment = placement::LINE_BYTES.max(compiled.buffer.alignment).into();
        self.module
            .define_function_bytes(function, alignment, &bytes, &relocations)
            .map_err(|error| error.to_string())?;
        self.module.finalize_definitions().map_err(|error| error.to_string())?;
        Ok(self.module.get_finalized_function(function).wrapping_add(padding))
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

impl Drop for Backend<'_> {
    fn drop(&mut self) {
        // SAFETY: The module is not used again, and its code runs only within `run`.
        unsafe { ManuallyDrop::take(&mut self.module).free_memory() };
    }
}
