//! A call of a helper that keeps every register.
//!
//! The register allocator spills for an ordinary call however cold its block is, and often within the hot loop. So a
//! seldom call goes through a trampoline, which saves and restores the registers itself. Its convention has no results.

use std::mem::offset_of;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, Signature};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::FunctionBuilder;

use super::calls::on_words;
use super::emitter::Emitter;
use crate::ir::{Helper, SsaValue, Step, Unit};
use crate::native::runtime::Runtime;

/// The words that such a helper takes besides the runtime.
const WORDS: usize = 3;

/// The trampoline takes the helper's address and its words.
fn signature() -> Signature {
    on_words(1 + WORDS, 0, CallConv::PreserveAll)
}

pub fn needs_trampoline(unit: &Unit) -> bool {
    unit.steps().any(|step| matches!(step, Step::Help(_, Helper::PrepareWrite { is_seldom: true, .. }, _)))
}

/// Fills an empty function with the trampoline. It leaves the helper's result in the first scratch word.
pub fn build_trampoline(builder: &mut FunctionBuilder, runtime: i64, host: CallConv) {
    builder.func.signature = signature();
    let start = builder.create_block();
    builder.append_block_params_for_function_params(start);
    builder.switch_to_block(start);
    let mut words = builder.block_params(start).to_vec();
    let runtime = builder.ins().iconst(I64, runtime);
    let helper = std::mem::replace(&mut words[0], runtime);
    let of_helper = builder.import_signature(on_words(1 + WORDS, 1, host));
    let call = builder.ins().call_indirect(of_helper, helper, &words);
    let result = builder.inst_results(call)[0];
    builder.ins().store(MemFlagsData::trusted(), result, runtime, offset_of!(Runtime, scratch) as i32);
    builder.ins().return_(&[]);
    builder.seal_all_blocks();
}

impl Emitter<'_> {
    pub(super) fn call_through_trampoline(&mut self, helper: Helper, words: &[SsaValue]) -> ir::Value {
        let mut arguments = vec![self.constant(helper.address().expose_provenance() as i64)];
        arguments.extend(words.iter().map(|&word| self.word(word)));
        let trampoline =
            self.constant(self.linkage.trampoline.expect("it is made before a unit that needs it"));
        let signature = self.builder.import_signature(signature());
        self.builder.ins().call_indirect(signature, trampoline, &arguments);
        self.runtime_field(offset_of!(Runtime, scratch))
    }
}
