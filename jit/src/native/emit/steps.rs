//! The instructions for a whole unit, and for each step.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{BlockArg, InstBuilder, MemFlagsData, SourceLoc};

use super::emitter::Emitter;
use crate::ir::{
    Accumulator, Field, Helper, NO_RESULT, Overflowing, SsaValue, Step, Table, Test, UNWINDING, Unit,
    UnitVariable,
};
use crate::native::runtime::Runtime;

impl Emitter<'_> {
    pub fn unit(&mut self, unit: &Unit) {
        match self.fuel {
            Some(fuel) if self.itself.is_some() => self.builder.def_var(fuel, self.parameters.remove(0)),
            _ => self.load_fuel(),
        }
        let preparation = self.builder.create_block();
        self.builder.ins().jump(preparation, &[]);
        // However seldom a loop is entered, it may be where the time goes.
        unit.jumps_backward().for_each(|(_, head)| self.note_way_to(self.trees[head]));
        for (tree, block) in unit.trees.iter().zip(self.trees.clone()) {
            self.labels.clear();
            self.start_block(block, self.is_reached_only_when_cold(block));
            tree.steps.iter().for_each(|step| self.step(step));
        }
        let exit = self.builder.append_block_param(self.way_out, I64);
        self.builder.set_srcloc(SourceLoc::default());
        self.start_block(preparation, false);
        for (name, variable) in std::mem::take(&mut self.unit_variables) {
            let first_value = self.word(match name {
                UnitVariable::Accumulator(Accumulator::Sum) | UnitVariable::SharedCost(_) => {
                    SsaValue::Constant(0)
                }
                UnitVariable::Accumulator(Accumulator::Product) => SsaValue::Constant(1),
                UnitVariable::SharedResult(_) => SsaValue::Constant(NO_RESULT),
                UnitVariable::FirstFrame => SsaValue::Frame(0),
                UnitVariable::Fuel => unreachable!("the fuel has a variable of its own"),
            });
            self.builder.def_var(variable, first_value);
        }
        self.builder.ins().jump(self.trees[0], &[]);
        self.start_block(self.way_out, true);
        self.store_fuel();
        let frame = self.frame();
        self.call_runtime(Runtime::record_exit as *const (), &[frame, exit], 0);
        match self.itself {
            Some(_) => self.return_with(SsaValue::Constant(UNWINDING), SsaValue::Constant(0)),
            None => _ = self.builder.ins().return_(&[]),
        }
        self.builder.seal_all_blocks();
    }

    fn step(&mut self, step: &Step) {
        if let Some(label) = step.target() {
            let block = self.block(label);
            self.note_way_to(block);
        }
        match *step {
            Step::Source(pc) => self.builder.set_srcloc(SourceLoc::new(pc)),
            Step::Argument(to, index) => _ = self.registers.insert(to, self.parameters[index]),
            Step::Compute(to, arithmetic, left, right) => {
                let result = self.compute(arithmetic, left, right);
                self.registers.insert(to, result);
            }
            Step::ComputeChecked(to, arithmetic, left, right, otherwise) => {
                let (left, right) = (self.word(left), self.word(right));
                let (result, overflows) = match arithmetic {
                    Overflowing::Add => self.builder.ins().sadd_overflow(left, right),
                    Overflowing::Subtract => self.builder.ins().ssub_overflow(left, right),
                    Overflowing::Multiply => self.builder.ins().smul_overflow(left, right),
                };
                self.registers.insert(to, result);
                self.branch(overflows, otherwise);
            }
            Step::ComputeWide([low, high], carrying, left, right, check) => {
                let (result, overflows) =
                    self.compute_wide(carrying, left, right, check.map(|(signedness, _)| signedness));
                let words = self.builder.ins().isplit(result);
                self.registers.extend([(low, words.0), (high, words.1)]);
                if let (Some(overflows), Some((_, otherwise))) = (overflows, check) {
                    self.branch(overflows, otherwise);
                }
            }
            Step::FlagWide(to, condition, left, right) => {
                let (left, right) = (self.pair(left), self.pair(right));
                self.registers.insert(to, self.builder.ins().icmp(condition, left, right));
            }
            Step::Help(Some(to), helper @ Helper::PrepareWrite { is_seldom: true, .. }, ref words) => {
                let result = self.call_through_trampoline(helper, words);
                self.registers.insert(to, result);
            }
            Step::Help(to, helper, ref words) => {
                let words: Vec<_> = words.iter().map(|&word| self.word(word)).collect();
                let call = self.call_runtime(helper.address(), &words, to.iter().len());
                self.registers.extend(to.map(|to| (to, self.builder.inst_results(call)[0])));
            }
            Step::Select(to, test, yes, no) => {
                let (holds, yes, no) = (self.test(test), self.word(yes), self.word(no));
                self.registers.insert(to, self.builder.ins().select(holds, yes, no));
            }
            Step::Flag(to, test) => {
                let holds = self.test(test);
                self.registers.insert(to, holds);
            }
            Step::Load(to, field, place) => {
                let ((slot, offset), flags) = (self.locate(field, place), MemFlagsData::trusted());
                let loaded = match field {
                    Field::Word => self.builder.ins().load(I64, flags, slot, offset),
                    Field::Tag => self.builder.ins().uload8(I64, flags, slot, offset),
                };
                self.registers.insert(to, loaded);
            }
            Step::Store(field, place, word) => {
                let ((slot, offset), word) = (self.locate(field, place), self.word(word));
                match field {
                    Field::Word => self.builder.ins().store(MemFlagsData::trusted(), word, slot, offset),
                    Field::Tag => self.builder.ins().istore8(MemFlagsData::trusted(), word, slot, offset),
                };
            }
            Step::LoadHeap(to, place) => {
                let loaded = self.load_heap(place);
                self.registers.insert(to, loaded);
            }
            Step::StoreHeap(place, word) => self.store_heap(place, word),
            Step::Get(to, variable) => {
                let variable = self.unit_variable(variable);
                self.registers.insert(to, self.builder.use_var(variable));
            }
            Step::Set(variable, word) => {
                let (variable, word) = (self.unit_variable(variable), self.word(word));
                self.builder.def_var(variable, word);
            }
            Step::MoveFrame(slots) => {
                let moved = self.frame_at(slots);
                self.builder.def_var(self.frame, moved);
            }
            Step::LookUp(to, table, index) => {
                let table = match table {
                    Table::NativeCode => self.linkage.code_table,
                    Table::Parameters => self.linkage.parameters_table,
                    Table::Scratch => self.linkage.runtime + offset_of!(Runtime, scratch) as i64,
                    Table::Reciprocals => self.linkage.runtime + offset_of!(Runtime, reciprocals) as i64,
                };
                let table = self.constant(table);
                let entry = self.element(table, index, size_of::<u64>() as i64);
                self.registers.insert(to, self.builder.ins().load(I64, MemFlagsData::trusted(), entry, 0));
            }
            Step::Execute { to, pc, base, uses_fuel } => {
                if uses_fuel {
                    self.store_fuel();
                }
                let (frame, pc) = (self.frame_at(base), self.constant(pc.into()));
                let call = self.call_runtime(Runtime::execute as *const (), &[frame, pc], 1);
                self.registers.insert(to, self.builder.inst_results(call)[0]);
                if uses_fuel {
                    self.load_fuel();
                }
            }
            Step::ExecuteBig { to, base, ref operation, .. } => {
                let executed = self.execute_big(operation, base);
                self.registers.insert(to, executed);
            }
            Step::Call { code, frame, ref arguments, tag, word } => {
                let results = self.call(code, frame, arguments);
                self.registers.extend([(tag, results[0]), (word, results[1])]);
                if let Some(fuel) = self.fuel {
                    self.builder.def_var(fuel, results[2]);
                }
            }
            Step::Spend(otherwise) => {
                let fuel = self.fuel.expect("the program spends fuel");
                let (left, zero, one) = (self.builder.use_var(fuel), self.constant(0), self.constant(1));
                let is_empty = self.builder.ins().icmp(IntCC::Equal, left, zero);
                self.branch(is_empty, otherwise);
                let left = self.builder.ins().isub(left, one);
                self.builder.def_var(fuel, left);
            }
            Step::CheckRoom(otherwise) => {
                let (frame, limit) = (self.frame(), self.constant(self.linkage.limit));
                let limit = self.builder.ins().load(I64, MemFlagsData::trusted(), limit, 0);
                let is_too_high = self.builder.ins().icmp(IntCC::UnsignedGreaterThan, frame, limit);
                self.branch(is_too_high, otherwise);
            }
            Step::Tick(due) => {
                let (left, one) = (self.runtime_field(offset_of!(Runtime, ticks)), self.constant(1));
                let is_due = self.builder.ins().icmp(IntCC::UnsignedLessThan, left, one);
                self.branch(is_due, due);
                let (left, runtime) =
                    (self.builder.ins().isub(left, one), self.constant(self.linkage.runtime));
                self.builder.ins().store(
                    MemFlagsData::trusted(),
                    left,
                    runtime,
                    offset_of!(Runtime, ticks) as i32,
                );
            }
            Step::Poll(cancelled) => {
                let flag = self.constant(self.linkage.flag);
                let is_requested = self.builder.ins().atomic_load(I8, MemFlagsData::trusted(), flag);
                self.branch(is_requested, cancelled);
            }

            Step::Branch(test, label) => {
                let holds = self.test(test);
                self.branch(holds, label);
            }
            Step::LikelyBranch(Test(condition, left, right), label) => {
                let (fails, taken) =
                    (self.test(Test(condition.complement(), left, right)), self.block(label));
                let next = self.builder.create_block();
                self.builder.ins().brif(fails, next, &[], taken, &[]);
                self.start_block(next, self.is_cold);
            }
            Step::Jump(label) => {
                let block = self.block(label);
                self.builder.ins().jump(block, &[]);
            }
            Step::Label(label) | Step::ColdLabel(label) => {
                let block = self.block(label);
                self.start_block(
                    block,
                    matches!(step, Step::ColdLabel(_)) || self.is_reached_only_when_cold(block),
                );
            }
            Step::JumpWith(label, ref words) => {
                let words: Vec<_> = words.iter().map(|&word| BlockArg::Value(self.word(word))).collect();
                let block = self.block(label);
                self.builder.ins().jump(block, &words);
            }
            Step::Merge(label, ref to) => {
                let block = self.block(label);
                self.registers.extend(to.iter().map(|&to| (to, self.builder.append_block_param(block, I64))));
                self.start_block(block, false);
            }
            Step::Edge(_) => unreachable!("the analysis links every edge"),
            Step::Enter(tree, ref words) => {
                // All are read before any is assigned, since one may come from another's cell.
                let words: Vec<_> = words
                    .iter()
                    .map(|&(parameter, word)| (self.variable(parameter), self.word(word)))
                    .collect();
                words.into_iter().for_each(|(variable, word)| self.builder.def_var(variable, word));
                self.note_way_to(self.trees[tree]);
                self.builder.ins().jump(self.trees[tree], &[]);
            }
            Step::Return { tag, word } => self.return_with(tag, word),
            Step::ReturnWide(pair) => self.return_wide(pair),
            Step::Exit(ref exit) => {
                let number = self.constant((self.first_exit + self.exits.len()) as i64);
                self.exits.push(exit.clone());
                self.builder.ins().jump(self.way_out, &[BlockArg::Value(number)]);
            }
        }
    }
}
