//! From steps to Cranelift's instructions.

mod calls;
mod words;

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, Block, BlockArg, InstBuilder, MemFlagsData, SourceLoc};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::{FunctionBuilder, Variable};
use cranelift_module::{FuncId, Module};
use hashbrown::HashMap;

use super::Runtime;
use super::generator::{Cranelift, Linkage};
use crate::exit::Exit;
use crate::ir::{Arithmetic, Cell, Field, Label, Step, Table, Test, TreeId, UNWINDING, Unit, Word};
use calls::signature;

impl Cranelift {
    /// Leaves the unit in the context, and gives its exits.
    pub(super) fn emit(&mut self, unit: &Unit) -> Result<(FuncId, Vec<Exit>), String> {
        self.context.clear();
        let host = self.module.isa().default_call_conv();
        self.context.func.signature = signature(unit.parameters, self.linkage.spends_fuel, host);
        let id = self.module.declare_anonymous_function(&self.context.func.signature);
        let id = id.map_err(|error| error.to_string())?;
        let itself = unit.parameters.map(|_| self.module.declare_func_in_func(id, &mut self.context.func));
        let mut builder = FunctionBuilder::new(&mut self.context.func, &mut self.builder);
        let start = builder.create_block();
        builder.append_block_params_for_function_params(start);
        builder.switch_to_block(start);
        let mut parameters = builder.block_params(start).to_vec();
        let frame = parameters.remove(0);
        let mut emitter = Emitter {
            frame,
            is_in_main: unit.is_in_main,
            memory: None,
            fuel: self.linkage.spends_fuel.then(|| builder.declare_var(I64)),
            way_out: builder.create_block(),
            trees: unit.trees.iter().map(|&(tree, _)| (tree, builder.create_block())).collect(),
            linkage: self.linkage,
            cells: HashMap::new(),
            labels: HashMap::new(),
            registers: HashMap::new(),
            first_exit: self.exits_made,
            exits: Vec::new(),
            is_cold: false,
            parameters,
            builder,
            itself,
            host,
        };
        emitter.unit(unit);
        emitter.builder.seal_all_blocks();
        emitter.builder.finalize(self.module.target_config());
        Ok((id, emitter.exits))
    }
}

struct Emitter<'a> {
    builder: FunctionBuilder<'a>,
    host: CallConv,
    itself: Option<ir::FuncRef>,
    linkage: Linkage,
    first_exit: usize,
    exits: Vec<Exit>,
    frame: ir::Value,
    is_in_main: bool,
    /// The first slot of all, once something has asked for it.
    memory: Option<Variable>,
    parameters: Vec<ir::Value>,
    fuel: Option<Variable>,
    /// Takes the number of an exit.
    way_out: Block,
    trees: HashMap<TreeId, Block>,
    cells: HashMap<Cell, Variable>,
    /// Those of the current tree.
    labels: HashMap<Label, Block>,
    registers: HashMap<u32, ir::Value>,
    is_cold: bool,
}

impl Emitter<'_> {
    fn unit(&mut self, unit: &Unit) {
        match self.fuel {
            Some(fuel) if self.itself.is_some() => self.builder.def_var(fuel, self.parameters.remove(0)),
            _ => self.load_fuel(),
        }
        let preparation = self.builder.create_block();
        self.builder.ins().jump(preparation, &[]);
        for (tree, steps) in &unit.trees {
            self.labels.clear();
            self.start_block(self.trees[tree], false);
            steps.iter().for_each(|step| self.step(step));
        }
        let exit = self.builder.append_block_param(self.way_out, I64);
        self.builder.set_srcloc(SourceLoc::default());
        self.start_block(preparation, false);
        if let Some(memory) = self.memory {
            let first_slot = self.runtime_field(offset_of!(Runtime, memory));
            self.builder.def_var(memory, first_slot);
        }
        self.builder.ins().jump(self.trees[&unit.trees[0].0], &[]);
        self.start_block(self.way_out, true);
        self.store_fuel();
        self.call_runtime(Runtime::record_exit as *const (), self.frame, exit, 0);
        match self.itself {
            Some(_) => self.return_with(Word::Constant(UNWINDING), Word::Constant(0)),
            None => _ = self.builder.ins().return_(&[]),
        }
    }

    fn step(&mut self, step: &Step) {
        match *step {
            Step::Source(pc) => self.builder.set_srcloc(SourceLoc::new(pc)),
            Step::Parameter(to, index) => _ = self.registers.insert(to, self.parameters[index]),
            Step::Compute(to, arithmetic, left, right) => {
                let result = self.compute(arithmetic, left, right);
                self.registers.insert(to, result);
            }
            Step::ComputeChecked(to, arithmetic, left, right, otherwise) => {
                let (left, right) = (self.word(left), self.word(right));
                let (result, overflows) = match arithmetic {
                    Arithmetic::Add => self.builder.ins().sadd_overflow(left, right),
                    Arithmetic::Subtract => self.builder.ins().ssub_overflow(left, right),
                    _ => self.builder.ins().smul_overflow(left, right),
                };
                self.registers.insert(to, result);
                self.branch(overflows, otherwise);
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
            Step::LookUp(to, table, index) => {
                let table = match table {
                    Table::RegisterCode => self.linkage.code_table,
                    Table::Parameters => self.linkage.parameters_table,
                };
                let table = self.constant(table);
                let entry = self.element(table, index, size_of::<u64>() as i64);
                self.registers.insert(to, self.builder.ins().load(I64, MemFlagsData::trusted(), entry, 0));
            }
            Step::Execute { to, pc, base, spends_fuel } => {
                if spends_fuel {
                    self.store_fuel();
                }
                let (frame, pc) = (self.frame_at(base), self.constant(pc.into()));
                let call = self.call_runtime(Runtime::execute as *const (), frame, pc, 1);
                self.registers.insert(to, self.builder.inst_results(call)[0]);
                if spends_fuel {
                    self.load_fuel();
                }
            }
            Step::Call { code, frame, ref arguments, tag, word } => {
                let results = self.call(code, frame, arguments);
                self.registers.extend([(tag, results[0]), (word, results[1])]);
                self.fuel.into_iter().for_each(|fuel| self.builder.def_var(fuel, results[2]));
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
                let limit = self.runtime_field(offset_of!(Runtime, limit));
                let is_too_high = self.builder.ins().icmp(IntCC::UnsignedGreaterThan, self.frame, limit);
                self.branch(is_too_high, otherwise);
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
                self.start_block(next, false);
            }
            Step::Jump(label) => {
                let block = self.block(label);
                self.builder.ins().jump(block, &[]);
            }
            Step::Label(label) | Step::ColdLabel(label) => {
                let block = self.block(label);
                self.start_block(block, matches!(step, Step::ColdLabel(_)));
            }
            Step::JumpWith(label, word) => {
                let (block, word) = (self.block(label), self.word(word));
                self.builder.ins().jump(block, &[BlockArg::Value(word)]);
            }
            Step::Merge(label, to) => {
                let block = self.block(label);
                self.registers.insert(to, self.builder.append_block_param(block, I64));
                self.start_block(block, false);
            }
            Step::Edge(_) => unreachable!("the analysis links every edge"),
            Step::Enter(tree, ref words) => {
                // All are read before any is assigned, since one may come from another's cell.
                let words: Vec<_> =
                    words.iter().map(|&(cell, word)| (self.variable(cell), self.word(word))).collect();
                words.into_iter().for_each(|(variable, word)| self.builder.def_var(variable, word));
                self.builder.ins().jump(self.trees[&tree], &[]);
            }
            Step::Return { tag, word } => self.return_with(tag, word),
            Step::Exit(ref exit) => {
                let number = self.constant((self.first_exit + self.exits.len()) as i64);
                self.exits.push(exit.clone());
                self.builder.ins().jump(self.way_out, &[BlockArg::Value(number)]);
            }
        }
    }

    fn block(&mut self, label: Label) -> Block {
        *self.labels.entry(label).or_insert_with(|| self.builder.create_block())
    }

    fn start_block(&mut self, block: Block, is_cold: bool) {
        self.is_cold = is_cold;
        if is_cold {
            self.builder.set_cold_block(block);
        }
        self.builder.switch_to_block(block);
    }

    fn branch(&mut self, condition: ir::Value, label: Label) {
        let (taken, next) = (self.block(label), self.builder.create_block());
        self.builder.ins().brif(condition, taken, &[], next, &[]);
        self.builder.seal_block(next);
        self.start_block(next, self.is_cold);
    }
}
