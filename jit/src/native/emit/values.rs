//! Words, arithmetic on them, and the places of slots.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{self, InstBuilder, InstructionData};
use cranelift_frontend::Variable;
use mentre_vm::Value;

use super::emitter::Emitter;
use crate::ir::{
    Arithmetic, Carrying, Cell, Field, Operands, Pair, Signedness, SlotRef, SsaValue, Test, UnitVariable,
};
use crate::native::runtime::Runtime;

const SLOT_BYTES: i64 = size_of::<Value>() as i64;

impl Emitter<'_> {
    pub(super) fn compute(&mut self, arithmetic: Arithmetic, left: SsaValue, right: SsaValue) -> ir::Value {
        let flags = self
            .flag(left)
            .zip(self.flag(right))
            .filter(|_| matches!(arithmetic, Arithmetic::And | Arithmetic::Or));
        let (mut left, mut right) = flags.unwrap_or_else(|| (self.word(left), self.word(right)));
        let is_narrow = matches!(
            arithmetic,
            Arithmetic::Quotient(Operands::Unsigned32) | Arithmetic::Remainder(Operands::Unsigned32)
        );
        if is_narrow {
            [left, right] = [left, right].map(|operand| self.builder.ins().ireduce(I32, operand));
        }
        let instruction = self.builder.ins();
        let result = match arithmetic {
            Arithmetic::Add => instruction.iadd(left, right),
            Arithmetic::Subtract => instruction.isub(left, right),
            Arithmetic::Multiply => instruction.imul(left, right),
            Arithmetic::MultiplyHigh => instruction.umulhi(left, right),
            Arithmetic::MultiplyHighSigned => instruction.smulhi(left, right),
            Arithmetic::ShiftLeft => instruction.ishl(left, right),
            Arithmetic::ShiftRightSigned => instruction.sshr(left, right),
            Arithmetic::SignExtend => {
                let half = instruction.ireduce(I32, left);
                self.builder.ins().sextend(I64, half)
            }
            Arithmetic::And => instruction.band(left, right),
            Arithmetic::Or => instruction.bor(left, right),
            Arithmetic::Xor => instruction.bxor(left, right),
            Arithmetic::ShiftRight => instruction.ushr(left, right),
            Arithmetic::Quotient(Operands::Signed) => instruction.sdiv(left, right),
            Arithmetic::Quotient(Operands::Unsigned | Operands::Unsigned32) => instruction.udiv(left, right),
            Arithmetic::Remainder(Operands::Signed) => instruction.srem(left, right),
            Arithmetic::Remainder(Operands::Unsigned | Operands::Unsigned32) => instruction.urem(left, right),
        };
        if is_narrow { self.builder.ins().uextend(I64, result) } else { result }
    }

    pub(super) fn pair(&mut self, Pair { low, high }: Pair) -> ir::Value {
        let (low, high) = (self.word(low), self.word(high));
        self.builder.ins().iconcat(low, high)
    }

    /// Gives the result, and with a signedness also whether it has overflowed.
    pub(super) fn compute_wide(
        &mut self,
        carrying: Carrying,
        left: Pair,
        right: Pair,
        signedness: Option<Signedness>,
    ) -> (ir::Value, Option<ir::Value>) {
        let (left, right) = (self.pair(left), self.pair(right));
        let instruction = self.builder.ins();
        let (result, overflows) = match (carrying, signedness) {
            (Carrying::Add, None) => return (instruction.iadd(left, right), None),
            (Carrying::Subtract, None) => return (instruction.isub(left, right), None),
            (Carrying::Add, Some(Signedness::Signed)) => instruction.sadd_overflow(left, right),
            (Carrying::Add, Some(Signedness::Unsigned)) => instruction.uadd_overflow(left, right),
            (Carrying::Subtract, Some(Signedness::Signed)) => instruction.ssub_overflow(left, right),
            (Carrying::Subtract, Some(Signedness::Unsigned)) => instruction.usub_overflow(left, right),
        };
        (result, Some(overflows))
    }

    pub(super) fn constant(&mut self, word: i64) -> ir::Value {
        self.builder.ins().iconst(I64, word)
    }

    pub(super) fn word(&mut self, word: SsaValue) -> ir::Value {
        match word {
            SsaValue::Constant(word) => self.constant(word),
            SsaValue::Register(register) => match self.flag(word) {
                Some(flag) => self.builder.ins().uextend(I64, flag),
                None => self.registers[&register],
            },
            SsaValue::Cell(_) | SsaValue::High(_) | SsaValue::View(..) => {
                let variable = self.variable(word);
                self.builder.use_var(variable)
            }
            SsaValue::Frame(offset) => {
                let (memory, shift, offset) =
                    (self.memory(), self.constant(SLOT_BYTES.ilog2().into()), self.constant(offset));
                let frame = self.frame();
                let bytes = self.builder.ins().isub(frame, memory);
                let address = self.builder.ins().ushr(bytes, shift);
                self.builder.ins().iadd(address, offset)
            }
        }
    }

    /// The result of a comparison stays a byte for as long as it is only combined and tested.
    fn flag(&self, word: SsaValue) -> Option<ir::Value> {
        let SsaValue::Register(register) = word else { return None };
        Some(self.registers[&register]).filter(|&value| self.builder.func.dfg.value_type(value) == I8)
    }

    pub(super) fn variable(&mut self, parameter: SsaValue) -> Variable {
        *self.cells.entry(parameter).or_insert_with(|| self.builder.declare_var(I64))
    }

    pub(super) fn unit_variable(&mut self, variable: UnitVariable) -> Variable {
        if variable == UnitVariable::Fuel {
            return self.fuel.expect("the program spends fuel");
        }
        *self.unit_variables.entry(variable).or_insert_with(|| self.builder.declare_var(I64))
    }

    pub(super) fn test(&mut self, Test(condition, left, right): Test) -> ir::Value {
        // A branch fuses with a comparison, but not with a test of that comparison's result.
        if let (Some(flag), SsaValue::Constant(0), IntCC::Equal | IntCC::NotEqual) =
            (self.flag(left), right, condition)
            && let Some(instruction) = self.builder.func.dfg.value_def(flag).inst()
            && let InstructionData::IntCompare { cond, args: [left, right], .. } =
                self.builder.func.dfg.insts[instruction]
        {
            let cond = if condition == IntCC::Equal { cond.complement() } else { cond };
            return self.builder.ins().icmp(cond, left, right);
        }
        let (left, right) = match (self.flag(left), right) {
            (Some(flag), SsaValue::Constant(0)) => (flag, self.builder.ins().iconst(I8, 0)),
            _ => (self.word(left), self.word(right)),
        };
        self.builder.ins().icmp(condition, left, right)
    }

    fn memory(&mut self) -> ir::Value {
        if self.is_in_main {
            return self.frame();
        }
        // In a variable it would take a register that every call has to save, often for side exits alone.
        let memory = self.memory.unwrap_or_else(|| self.runtime_field(offset_of!(Runtime, memory)));
        *self.memory.insert(memory)
    }

    pub(super) fn frame(&mut self) -> ir::Value {
        self.builder.use_var(self.frame)
    }

    pub(super) fn frame_at(&mut self, offset: u32) -> ir::Value {
        let frame = self.frame();
        self.element(frame, SsaValue::Constant(offset.into()), SLOT_BYTES)
    }

    /// `bytes_each` is a power of two.
    pub(super) fn element(&mut self, start: ir::Value, index: SsaValue, bytes_each: i64) -> ir::Value {
        let bytes = match index {
            SsaValue::Constant(index) => self.constant(index.wrapping_mul(bytes_each)),
            _ if bytes_each == 1 => self.word(index),
            SsaValue::Frame(_)
            | SsaValue::Register(_)
            | SsaValue::Cell(_)
            | SsaValue::High(_)
            | SsaValue::View(..) => {
                self.compute(Arithmetic::ShiftLeft, index, SsaValue::Constant(bytes_each.ilog2().into()))
            }
        };
        self.builder.ins().iadd(start, bytes)
    }

    /// A pointer, and the field's distance from it.
    pub(super) fn locate(&mut self, field: Field, place: SlotRef) -> (ir::Value, i32) {
        let (start, index) = match place {
            SlotRef::Cell(Cell::Local(offset)) => (self.frame(), SsaValue::Constant(offset.into())),
            SlotRef::Cell(Cell::Global(slot)) => (self.memory(), SsaValue::Constant(slot.into())),
            SlotRef::At(address) => (self.memory(), address),
        };
        let field = match field {
            Field::Word => offset_of!(Value, word) as i32,
            Field::Tag => offset_of!(Value, tag) as i32,
        };
        if let SsaValue::Constant(index) = index
            && let Some(bytes) = index.checked_mul(SLOT_BYTES).and_then(|bytes| i32::try_from(bytes).ok())
        {
            return (start, bytes + field);
        }
        (self.element(start, index, SLOT_BYTES), field)
    }
}
