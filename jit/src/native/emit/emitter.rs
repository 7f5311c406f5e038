//! The state of the emission of one unit, and its blocks.

use std::collections::BTreeMap;
use std::sync::Arc;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, Block, InstBuilder};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::{FunctionBuilder, Variable};
use hashbrown::HashMap;
use mentre_vm::BigOperation;

use crate::ir::{Label, Register, SideExit, SsaValue, Unit, UnitVariable};
use crate::native::runtime::Linkage;

pub struct Emitter<'a> {
    pub builder: FunctionBuilder<'a>,
    /// The side exits so far. They are numbered on from `first_exit`.
    pub exits: Vec<SideExit>,
    /// The code has their addresses built in.
    pub big_operations: Vec<Arc<BigOperation>>,
    pub(super) first_exit: usize,
    pub(super) host: CallConv,
    /// A callee calls itself through this.
    pub(super) itself: Option<ir::FuncRef>,
    pub(super) linkage: Linkage,
    pub(super) frame: Variable,
    pub(super) is_in_main: bool,
    pub(super) parameters: Vec<ir::Value>,
    pub(super) fuel: Option<Variable>,
    /// Those but the fuel that something has asked for.
    pub(super) unit_variables: BTreeMap<UnitVariable, Variable>,
    /// Every side exit ends in this block, which takes its number.
    pub(super) way_out: Block,
    pub(super) trees: Vec<Block>,
    pub(super) cells: HashMap<SsaValue, Variable>,
    /// The labels and the registers are those of the current tree.
    pub(super) labels: HashMap<Label, Block>,
    pub(super) registers: HashMap<Register, ir::Value>,
    pub(super) is_cold: bool,
    /// The address of the slots, if it has been loaded since the last label or call.
    pub(super) memory: Option<ir::Value>,
    /// For each block that has been jumped to so far, whether only cold blocks have.
    has_only_cold_ways: HashMap<Block, bool>,
}

impl<'a> Emitter<'a> {
    /// The builder's function must be empty, and have the unit's signature.
    pub fn new(
        mut builder: FunctionBuilder<'a>,
        unit: &Unit,
        itself: Option<ir::FuncRef>,
        host: CallConv,
        linkage: Linkage,
        first_exit: usize,
    ) -> Self {
        let start = builder.create_block();
        builder.append_block_params_for_function_params(start);
        builder.switch_to_block(start);
        let mut parameters = builder.block_params(start).to_vec();
        let frame = builder.declare_var(I64);
        builder.def_var(frame, parameters.remove(0));
        Self {
            frame,
            unit_variables: BTreeMap::new(),
            is_in_main: unit.is_in_main,
            fuel: unit.instrumentation.spends_fuel.then(|| builder.declare_var(I64)),
            way_out: builder.create_block(),
            trees: unit.trees.iter().map(|_| builder.create_block()).collect(),
            cells: HashMap::new(),
            labels: HashMap::new(),
            registers: HashMap::new(),
            exits: Vec::new(),
            big_operations: Vec::new(),
            is_cold: false,
            memory: None,
            has_only_cold_ways: HashMap::new(),
            first_exit,
            linkage,
            parameters,
            builder,
            itself,
            host,
        }
    }

    pub(super) fn block(&mut self, label: Label) -> Block {
        *self.labels.entry(label).or_insert_with(|| self.builder.create_block())
    }

    pub(super) fn start_block(&mut self, block: Block, is_cold: bool) {
        (self.is_cold, self.memory) = (is_cold, None);
        if is_cold {
            self.builder.set_cold_block(block);
        }
        self.builder.switch_to_block(block);
    }

    /// Notes a jump to the block from the current one.
    pub(super) fn note_way_to(&mut self, block: Block) {
        *self.has_only_cold_ways.entry(block).or_insert(true) &= self.is_cold;
    }

    pub(super) fn is_reached_only_when_cold(&self, block: Block) -> bool {
        self.has_only_cold_ways.get(&block) == Some(&true)
    }

    pub(super) fn branch(&mut self, condition: ir::Value, label: Label) {
        let (taken, next) = (self.block(label), self.builder.create_block());
        self.builder.ins().brif(condition, taken, &[], next, &[]);
        self.builder.seal_block(next);
        let memory = self.memory;
        self.start_block(next, self.is_cold);
        self.memory = memory;
    }
}
