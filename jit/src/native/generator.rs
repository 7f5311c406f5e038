//! Has Cranelift make a unit's machine code, and keeps that code. It may do so on any thread.

use std::mem::ManuallyDrop;
use std::sync::{Arc, Mutex};

use cranelift_codegen::Context;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::FunctionBuilderContext;
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{Module, ModuleReloc};
use mentre_vm::Observed;

use super::placement;
use crate::exit::Exit;
use crate::ir::Unit;

/// Address space for code. When it is full, the rest runs on the VM.
const ARENA_BYTES: usize = 128 << 20;
/// A return address, a frame pointer, and arguments that the registers do not hold.
const BYTES_BESIDE_FRAME: usize = 64;

/// What all the code of one run has built in. The numbers are addresses.
#[derive(Clone, Copy, Debug)]
pub(super) struct Linkage {
    pub runtime: i64,
    pub code_table: i64,
    pub parameters_table: i64,
    pub spends_fuel: bool,
}

#[derive(Debug)]
pub struct NativeCode {
    pub(super) address: usize,
    /// They are numbered on from `first_exit`.
    pub(super) exits: Vec<Exit>,
    pub(super) first_exit: usize,
    pub(super) extent: u32,
    pub(super) makes_calls: bool,
    /// For a callee: the native stack that it takes for each slot below its calls.
    pub(super) stack_bytes_per_slot: Option<usize>,
}

/// The code stays for as long as any clone does.
#[derive(Clone)]
pub struct Generator {
    linkage: Linkage,
    verifies: bool,
    /// Set up on first use, by whichever thread compiles.
    cranelift: Arc<Mutex<Option<Cranelift>>>,
}

pub(super) struct Cranelift {
    pub module: ManuallyDrop<JITModule>,
    pub context: Context,
    pub builder: FunctionBuilderContext,
    pub linkage: Linkage,
    pub exits_made: usize,
}

impl Generator {
    pub(super) fn new(linkage: Linkage, verifies: bool) -> Self {
        Self { linkage, verifies, cranelift: Arc::default() }
    }

    pub fn generate(&self, unit: &Unit, profile: &[Observed]) -> Result<NativeCode, String> {
        self.with_cranelift(|cranelift| cranelift.define(unit, profile))
    }

    /// For listings: gives the unit in Cranelift's language, and what `show` makes of its machine code.
    pub fn describe<T>(
        &self,
        unit: &Unit,
        show: impl FnOnce(&cranelift_codegen::CompiledCode) -> T,
    ) -> Result<(String, T), String> {
        self.with_cranelift(|cranelift| {
            cranelift.emit(unit)?;
            let clif = cranelift.context.func.display().to_string();
            cranelift.context.set_disasm(true);
            cranelift.compile()?;
            Ok((clif, show(cranelift.context.compiled_code().ok_or("nothing was compiled")?)))
        })
    }

    fn with_cranelift<T>(&self, work: impl FnOnce(&mut Cranelift) -> Result<T, String>) -> Result<T, String> {
        match &mut *self.cranelift.lock().map_err(|error| error.to_string())? {
            Some(cranelift) => work(cranelift),
            none => work(none.insert(Cranelift::new(self.linkage, self.verifies)?)),
        }
    }
}

impl Cranelift {
    fn new(linkage: Linkage, verifies: bool) -> Result<Self, String> {
        let mut flags = settings::builder();
        let choices = [
            // After the JIT's own optimisations, Cranelift's take time and repeat additions in each block.
            ("opt_level", "none"),
            ("enable_verifier", if verifies { "true" } else { "false" }),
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
        Ok(Self {
            module: ManuallyDrop::new(JITModule::new(builder)),
            context: Context::new(),
            builder: FunctionBuilderContext::new(),
            linkage,
            exits_made: 0,
        })
    }

    fn compile(&mut self) -> Result<(), String> {
        let compiled = self.context.compile(self.module.isa(), &mut Default::default());
        compiled.map(drop).map_err(|error| format!("{:?}", error.inner))
    }

    fn define(&mut self, unit: &Unit, profile: &[Observed]) -> Result<NativeCode, String> {
        let (function, exits) = self.emit(unit)?;
        self.compile()?;
        let compiled = self.context.compiled_code().ok_or("nothing was compiled")?;
        let layout = compiled.buffer.frame_layout().ok_or("no frame layout")?;
        let stack_bytes = layout.frame_to_fp_offset as usize + BYTES_BESIDE_FRAME;
        let slots_to_callee = unit.calls().min().map_or(usize::MAX, |frame| frame as usize);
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
        let first_exit = self.exits_made;
        self.exits_made += exits.len();
        Ok(NativeCode {
            address: self.module.get_finalized_function(function).expose_provenance() + padding,
            exits,
            first_exit,
            extent: unit.extent,
            makes_calls: unit.makes_calls(),
            stack_bytes_per_slot: unit.parameters.map(|_| stack_bytes.div_ceil(slots_to_callee)),
        })
    }
}

impl Drop for Cranelift {
    fn drop(&mut self) {
        // SAFETY: The module is not used again. Its code runs only within `Backend::run`, and the backend
        // has a clone of the generator.
        unsafe { ManuallyDrop::take(&mut self.module).free_memory() };
    }
}
