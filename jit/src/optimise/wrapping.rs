//! Sums and products that are only taken modulo 2ᵏ wrap around, as they do in C.
//!
//! Their true values may need any number of words, and are never computed. So the VM cannot take over between
//! them, and a check that fails hands the whole expression back to it.

use mentre_vm::{Operand, Operation, Operator, Pc, Slot, Tags};

use crate::domain::{Wide, WideRange};
use crate::ir::ExitReason::Failed;
use crate::ir::{Arithmetic, Carrying, Pair, Speculation, SsaValue};
use crate::lower::{Lowering, Path};
use crate::operations::{Effect, effect};
use crate::optimisation::Optimisation;
use crate::region::Point;

/// The `%` that ends an expression.
#[derive(Clone, Copy)]
struct Reduction {
    pc: Pc,
    to: Slot,
    dividend: Operand,
    modulus: Operand,
    exponent: u32,
}

impl Lowering<'_, '_> {
    /// Tries it on the expression that the current operation starts, and tells where control goes on.
    pub fn try_wrapping(&mut self) -> Option<Point> {
        let start = self.at.pc;
        let reduction = self.reduction_of(start, start + self.bounds().wrapping_size)?;
        let request = &self.region.request;
        let is_natural = |pc: Pc| {
            let observed = request.profile[pc as usize];
            Tags::INTEGER.includes(observed.operands)
                && observed.operand_widths.iter().all(|width| !width.is_negative)
        };
        let is_worthwhile = self.enables(Optimisation::Wrapping)
            && request.profile[reduction.pc as usize].has_met_big_integers()
            && self.allows_two_words()
            && !self.context().is_base_case
            && !request.operation_history.unrestartable.contains(&start)
            && (start..reduction.pc).all(|pc| !self.wraps(pc, reduction) || is_natural(pc));
        if !is_worthwhile {
            return None;
        }
        self.restarting(Speculation::Wrapping, reduction.pc + 1, |this| this.wrap_up_to(reduction)).ok()?;
        self.count(Optimisation::Wrapping);
        Some(self.at.to(reduction.pc + 1))
    }

    /// Follows the result of a sum or a product through further ones, to a remainder by a power of two.
    /// Each of them pops the value before it, so nothing else sees that.
    fn reduction_of(&self, mut pc: Pc, last: Pc) -> Option<Reduction> {
        let code = self.code();
        loop {
            let Operation::Binary { operator: Operator::Add | Operator::Multiply, to: slot, .. } =
                code.operation(pc)
            else {
                return None;
            };
            let value = Operand::Slot(slot);
            if !code.is_operand(pc, slot) {
                return None;
            }
            pc = self.next_use(slot, pc + 1, last)?;
            let Operation::Binary { operator, to, left, right } = code.operation(pc) else { return None };
            if left == right {
                return None;
            }
            // No operand is negative, so all ways of rounding agree.
            if matches!(operator.division(), Some((_, true))) && left == value {
                let exponent = self.region.request.profile[pc as usize].divisors.power_of_two()?;
                return Some(Reduction { pc, to, dividend: left, modulus: right, exponent });
            }
        }
    }

    /// The next operation that needs the slot's value, if only simple ones lie before it.
    fn next_use(&self, slot: Slot, first: Pc, last: Pc) -> Option<Pc> {
        for pc in first..=last {
            let operation = self.code().operation(pc);
            match effect(operation) {
                Effect::Requires => continue,
                Effect::Computes | Effect::Fetches | Effect::Addresses => {}
                Effect::Jumps | Effect::Branches | Effect::Calls | Effect::Returns => return None,
                Effect::SpendsFuel | Effect::Opaque => return None,
            }
            if operation.operands().any(|operand| operand == Operand::Slot(slot)) {
                return Some(pc);
            }
            if operation.destination() == Some(slot) {
                return None;
            }
        }
        None
    }

    fn wraps(&self, pc: Pc, reduction: Reduction) -> bool {
        self.reduction_of(pc, reduction.pc).is_some_and(|found| found.pc == reduction.pc)
    }

    fn wrap_up_to(&mut self, reduction: Reduction) -> Path {
        let Reduction { pc: end, to, dividend, modulus, exponent } = reduction;
        let mut is_modulus_known = false;
        while self.at.pc < end {
            let operation = self.code().operation(self.at.pc);
            if let Operation::Binary { to, operator, left, right } = operation
                && self.wraps(self.at.pc, reduction)
            {
                let result = self.wrap(operator, [left, right], exponent)?;
                self.write_wide(self.slot(to), result);
                self.at = self.at.next();
            } else if self.at.pc + 1 == end && self.numeral_exponent(operation, modulus) == Some(exponent) {
                is_modulus_known = true;
                self.at = self.at.next();
            } else {
                self.at = self.operation()?;
            }
            self.forget_dead_cells();
        }
        if !is_modulus_known {
            self.require_power_of_two(modulus, exponent)?;
        }
        let dividend = self.wide_operand(dividend, Default::default())?;
        let words = self.by_power_of_two(dividend.words, exponent, true);
        let range = WideRange::up_to(u128::MAX.checked_shr(u128::BITS - exponent).unwrap_or(0));
        self.write_wide(self.slot(to), Wide::new(words, range));
        Ok(())
    }

    /// For an operation that only pushes the modulus, as a numeral that is a power of two.
    fn numeral_exponent(&self, operation: Operation, modulus: Operand) -> Option<u32> {
        let Operation::BigInteger { to, entry } = operation else { return None };
        let is_pushed = modulus == Operand::Slot(to) && self.code().is_operand(self.at.pc, to);
        self.region.request.program.numeral_exponent(entry).filter(|_| is_pushed)
    }

    /// The result is right in the lowest `exponent` bits. A negative operand could make the remainder negative.
    fn wrap(&mut self, operator: Operator, operands: [Operand; 2], exponent: u32) -> Path<Wide> {
        let [left_width, right_width] = self.observed().operand_widths;
        let operands =
            [self.wide_operand(operands[0], left_width)?, self.wide_operand(operands[1], right_width)?];
        let [left, right] =
            operands.map(|wide| self.restrict(wide, WideRange::UNSIGNED, Failed(Speculation::Wrapping)));
        let is_sum = operator == Operator::Add;
        if exponent <= u64::BITS {
            let low = self.compute(
                if is_sum { Arithmetic::Add } else { Arithmetic::Multiply },
                left.words.low,
                right.words.low,
            );
            return Ok(Wide::new(Pair { low, high: SsaValue::Constant(0) }, WideRange::UNSIGNED_WORD));
        }
        let words = if is_sum {
            self.carry(Carrying::Add, left.words, right.words)
        } else {
            self.wrapping_product(left, right)
        };
        Ok(Wide::new(words, WideRange::UNSIGNED))
    }
}
