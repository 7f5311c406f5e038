//! Has Cranelift make a unit's machine code, and keeps that code. It may do so on any thread.

use std::mem::ManuallyDrop;
use std::sync::{Arc, Mutex};

use cranelift_codegen::Context;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule, SystemMemoryProvider};
use cranelift_module::{FuncId, Module, ModuleReloc};
use mentre_vm::{BigOperation, Observed};

use super::emit::{Emitter, build_trampoline, needs_trampoline, signature};
use super::placement;
use super::runtime::Linkage;
use super::tripwires::{self, Tripwires};
use crate::ir::{SideExit, SkippedCalls, Unit};
use crate::options::Options;

/// A return address, a frame pointer, and those of so many arguments that the registers do not hold.
const BYTES_BESIDE_FRAME: usize = 64;
const ARGUMENTS_BESIDE_FRAME: usize = 6;

#[derive(Debug)]
pub struct NativeCode {
    pub(super) address: usize,
    /// They are numbered on from `first_exit`.
    pub(super) exits: Vec<SideExit>,
    pub(super) first_exit: usize,
    pub(super) skipped_calls: SkippedCalls,
    pub(super) extent: u32,
    pub(super) inlining_depth: usize,
    pub(super) makes_calls: bool,
    /// For a callee, the native stack that it takes for each slot below its calls.
    pub(super) stack_bytes_per_slot: Option<usize>,
}

/// Why a unit has no machine code.
#[derive(Debug)]
pub enum Refusal {
    /// Cranelift cannot compile it, and says why.
    ByCranelift(String),
    /// The system gives no executable memory, or the run has had its share.
    NoMemory,
}

/// The code stays for as long as any clone does.
#[derive(Clone)]
pub struct Generator {
    linkage: Linkage,
    options: Options,
    tripwires: Arc<Tripwires>,
    /// It is set up on first use, by whichever thread compiles.
    cranelift: Arc<Mutex<Option<Cranelift>>>,
}

struct Cranelift {
    module: ManuallyDrop<JITModule>,
    context: Context,
    builder: FunctionBuilderContext,
    linkage: Linkage,
    tripwires: Arc<Tripwires>,
    /// They stay for as long as the code that points to them.
    big_operations: Vec<Arc<BigOperation>>,
    exits_made: usize,
    code_bytes_left: usize,
}

impl Generator {
    pub(super) fn new(linkage: Linkage, options: Options, tripwires: Arc<Tripwires>) -> Self {
        Self { linkage, options, tripwires, cranelift: Arc::default() }
    }

    pub fn generate(&self, unit: &Unit, profile: &[Observed]) -> Result<NativeCode, Refusal> {
        self.with_cranelift(|cranelift| cranelift.define(unit, profile))
    }

    /// For listings: gives the unit in Cranelift's language, and what `show` makes of its machine code.
    pub fn describe<T>(
        &self,
        unit: &Unit,
        show: impl FnOnce(&cranelift_codegen::CompiledCode) -> T,
    ) -> Result<(String, T), String> {
        self.with_cranelift(|cranelift| {
            cranelift
                .provide_trampoline(unit)
                .map_err(|_| "there is no memory for native code".to_owned())?;
            cranelift.emit(unit)?;
            let clif = cranelift.context.func.display().to_string();
            cranelift.context.set_disasm(true);
            cranelift.compile()?;
            Ok((clif, show(cranelift.context.compiled_code().ok_or("nothing was compiled")?)))
        })
    }

    fn with_cranelift<T, E: From<String>>(
        &self,
        work: impl FnOnce(&mut Cranelift) -> Result<T, E>,
    ) -> Result<T, E> {
        match &mut *self.cranelift.lock().map_err(|error| error.to_string())? {
            Some(cranelift) => work(cranelift),
            none => work(none.insert(Cranelift::new(self.linkage, &self.options, self.tripwires.clone())?)),
        }
    }
}

impl From<String> for Refusal {
    fn from(fault: String) -> Self {
        Self::ByCranelift(fault)
    }
}

impl Cranelift {
    fn new(linkage: Linkage, options: &Options, tripwires: Arc<Tripwires>) -> Result<Self, String> {
        let mut flags = settings::builder();
        let choices = [
            // After the JIT's own optimisations, Cranelift's take time and repeat additions in each block.
            ("opt_level", "none"),
            ("enable_verifier", if options.verify { "true" } else { "false" }),
            ("regalloc_algorithm", if options.allocates_quickly { "single_pass" } else { "backtracking" }),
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
        // Unlike the arena, this provider reserves no address space, and reports a refusal without a panic.
        builder.memory_provider(Box::new(SystemMemoryProvider::new()));
        Ok(Self {
            module: ManuallyDrop::new(JITModule::new(builder)),
            context: Context::new(),
            builder: FunctionBuilderContext::new(),
            linkage,
            tripwires,
            big_operations: Vec::new(),
            exits_made: 0,
            code_bytes_left: options.bounds.code_bytes,
        })
    }

    /// Leaves the unit in the context, and gives its exits.
    fn emit(&mut self, unit: &Unit) -> Result<(FuncId, Vec<SideExit>), String> {
        self.context.clear();
        let (host, function) = (self.module.isa().default_call_conv(), &mut self.context.func);
        function.signature = signature(unit.arguments, unit.instrumentation.spends_fuel, host);
        let id =
            self.module.declare_anonymous_function(&function.signature).map_err(|error| error.to_string())?;
        let itself = unit.arguments.map(|_| self.module.declare_func_in_func(id, function));
        let builder = FunctionBuilder::new(function, &mut self.builder);
        let mut emitter = Emitter::new(builder, unit, itself, host, self.linkage, self.exits_made);
        emitter.unit(unit);
        emitter.builder.finalize(self.module.target_config());
        self.big_operations.append(&mut emitter.big_operations);
        Ok((id, emitter.exits))
    }

    fn compile(&mut self) -> Result<(), String> {
        let compiled = self.context.compile(self.module.isa(), &mut Default::default());
        compiled.map(drop).map_err(|error| format!("{:?}", error.inner))
    }

    fn provide_trampoline(&mut self, unit: &Unit) -> Result<(), Refusal> {
        if self.linkage.trampoline.is_some() || !needs_trampoline(unit) {
            return Ok(());
        }
        self.context.clear();
        let mut builder = FunctionBuilder::new(&mut self.context.func, &mut self.builder);
        build_trampoline(&mut builder, self.linkage.runtime, self.module.isa().default_call_conv());
        builder.finalize(self.module.target_config());
        let declared = self.module.declare_anonymous_function(&self.context.func.signature);
        let function = declared.map_err(|error| error.to_string())?;
        self.compile()?;
        let bytes =
            self.context.compiled_code().ok_or("nothing was compiled".to_owned())?.code_buffer().to_vec();
        self.linkage.trampoline = Some(self.map(function, placement::LINE_BYTES.into(), &bytes, &[])? as i64);
        Ok(())
    }

    /// Makes the code executable, and gives its address.
    fn map(
        &mut self,
        function: FuncId,
        alignment: u64,
        bytes: &[u8],
        relocations: &[ModuleReloc],
    ) -> Result<usize, Refusal> {
        // Each function has pages of its own, since those of earlier ones are no longer writable.
        let mapped_bytes = bytes.len().next_multiple_of(::region::page::size());
        self.code_bytes_left = self.code_bytes_left.checked_sub(mapped_bytes).ok_or(Refusal::NoMemory)?;
        self.module
            .define_function_bytes(function, alignment, bytes, relocations)
            .map_err(|_| Refusal::NoMemory)?;
        self.module.finalize_definitions().map_err(|_| Refusal::NoMemory)?;
        Ok(self.module.get_finalized_function(function).expose_provenance())
    }

    fn define(&mut self, unit: &Unit, profile: &[Observed]) -> Result<NativeCode, Refusal> {
        self.provide_trampoline(unit)?;
        let (function, exits) = self.emit(unit)?;
        self.compile()?;
        let compiled = self.context.compiled_code().ok_or("nothing was compiled".to_owned())?;
        let layout = compiled.buffer.frame_layout().ok_or("no frame layout".to_owned())?;
        let argument_bytes =
            unit.arguments.unwrap_or(0).saturating_sub(ARGUMENTS_BESIDE_FRAME) * size_of::<u64>();
        let stack_bytes = layout.frame_to_fp_offset as usize + BYTES_BESIDE_FRAME + argument_bytes;
        let slots_to_callee = unit.lowest_call().map_or(usize::MAX, |frame| frame as usize);
        let relocations = compiled.buffer.relocs().iter();
        let relocations: Vec<_> =
            relocations.map(|it| ModuleReloc::from_mach_reloc(it, &self.context.func, function)).collect();
        let bypasses = if unit.instrumentation.polls_cancellation {
            tripwires::bypasses(compiled, self.linkage.flag)
        } else {
            Vec::new()
        };
        // A unit that calls itself has to start where its calls lead.
        let padding = if relocations.is_empty() {
            placement::padding(compiled, profile, &bypasses) as usize
        } else {
            0
        };
        let bytes = [&vec![0; padding], compiled.code_buffer()].concat();
        let alignment = placement::LINE_BYTES.max(compiled.buffer.alignment).into();
        let address = self.map(function, alignment, &bytes, &relocations)? + padding;
        // SAFETY: This is that code, on pages of its own, and `drop` has it forgotten before it is unmapped.
        unsafe { self.tripwires.add_unit(address..address + bytes.len() - padding, bypasses) };
        let first_exit = self.exits_made;
        self.exits_made += exits.len();
        Ok(NativeCode {
            address,
            exits,
            first_exit,
            skipped_calls: unit.skipped_calls.clone(),
            extent: unit.extent,
            inlining_depth: unit.inlining_depth,
            makes_calls: unit.inlining_depth > 0 || unit.lowest_call().is_some(),
            stack_bytes_per_slot: unit.arguments.map(|_| stack_bytes.div_ceil(slots_to_callee)),
        })
    }
}

impl Drop for Cranelift {
    fn drop(&mut self) {
        self.tripwires.forget_units();
        // SAFETY: The module is not used again. Its code runs only within `Backend::run`, and the backend
        // has a clone of the generator.
        unsafe { ManuallyDrop::take(&mut self.module).free_memory() };
    }
}
