//! Calls of other units and of the runtime, and the fuel that goes with them.

use std::mem::offset_of;
use std::sync::Arc;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, AbiParam, InstBuilder, MemFlagsData, Signature};
use cranelift_codegen::isa::CallConv;
use mentre_vm::BigOperation;

use super::emitter::Emitter;
use crate::ir::{Pair, SsaValue, WIDE};
use crate::native::runtime::Runtime;

/// An entry takes its frame. A callee takes its frame, any fuel and its arguments, and gives a tag, a word
/// and any fuel.
pub fn signature(parameters: Option<usize>, spends_fuel: bool, host: CallConv) -> Signature {
    let fuel = usize::from(spends_fuel);
    parameters.map_or(on_words(1, 0, host), |count| on_words(1 + fuel + count, 2 + fuel, CallConv::Tail))
}

pub(super) fn on_words(parameters: usize, results: usize, call_conv: CallConv) -> Signature {
    let words = |count| vec![AbiParam::new(I64); count];
    Signature { params: words(parameters), returns: words(results), call_conv }
}

impl Emitter<'_> {
    pub(super) fn runtime_field(&mut self, offset: usize) -> ir::Value {
        let runtime = self.constant(self.linkage.runtime);
        self.builder.ins().load(I64, MemFlagsData::trusted(), runtime, offset as i32)
    }

    pub(super) fn load_fuel(&mut self) {
        if let Some(fuel) = self.fuel {
            let left = self.runtime_field(offset_of!(Runtime, fuel));
            self.builder.def_var(fuel, left);
        }
    }

    pub(super) fn store_fuel(&mut self) {
        if let Some(fuel) = self.fuel {
            let (left, runtime) = (self.builder.use_var(fuel), self.constant(self.linkage.runtime));
            self.builder.ins().store(
                MemFlagsData::trusted(),
                left,
                runtime,
                offset_of!(Runtime, fuel) as i32,
            );
        }
    }

    pub(super) fn call_runtime(
        &mut self,
        method: *const (),
        words: &[ir::Value],
        results: usize,
    ) -> ir::Inst {
        let signature = self.builder.import_signature(on_words(1 + words.len(), results, self.host));
        let (method, runtime) =
            (self.constant(method.expose_provenance() as i64), self.constant(self.linkage.runtime));
        self.memory = None;
        self.builder.ins().call_indirect(signature, method, &[&[runtime], words].concat())
    }

    pub(super) fn execute_big(&mut self, operation: &Arc<BigOperation>, base: u32) -> ir::Value {
        self.big_operations.push(Arc::clone(operation));
        let signature = self.builder.import_signature(on_words(3, 1, self.host));
        let entry = self.constant((operation.entry() as *const ()).expose_provenance() as i64);
        let (machine, frame) = (self.runtime_field(offset_of!(Runtime, machine)), self.frame_at(base));
        let operation = self.constant(Arc::as_ptr(operation).expose_provenance() as i64);
        self.memory = None;
        let call = self.builder.ins().call_indirect(signature, entry, &[machine, frame, operation]);
        self.builder.inst_results(call)[0]
    }

    pub(super) fn call(
        &mut self,
        code: Option<SsaValue>,
        frame: u32,
        arguments: &[SsaValue],
    ) -> Vec<ir::Value> {
        let mut words = vec![self.frame_at(frame)];
        words.extend(self.fuel.map(|fuel| self.builder.use_var(fuel)));
        words.extend(arguments.iter().map(|&argument| self.word(argument)));
        self.memory = None;
        let call = match code {
            None => self.builder.ins().call(self.itself.expect("only a callee calls itself"), &words),
            Some(code) => {
                let signature = signature(Some(arguments.len()), self.fuel.is_some(), self.host);
                let (signature, code) = (self.builder.import_signature(signature), self.word(code));
                self.builder.ins().call_indirect(signature, code, &words)
            }
        };
        self.builder.inst_results(call).to_vec()
    }

    pub(super) fn return_wide(&mut self, Pair { low, high }: Pair) {
        let (high, runtime) = (self.word(high), self.constant(self.linkage.runtime));
        let offset = offset_of!(Runtime, scratch) + size_of::<u64>();
        self.builder.ins().store(MemFlagsData::trusted(), high, runtime, offset as i32);
        self.return_with(SsaValue::Constant(WIDE), low);
    }

    pub(super) fn return_with(&mut self, tag: SsaValue, word: SsaValue) {
        let mut results = vec![self.word(tag), self.word(word)];
        results.extend(self.fuel.map(|fuel| self.builder.use_var(fuel)));
        self.builder.ins().return_(&results);
    }
}
