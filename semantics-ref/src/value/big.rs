//! Integers beyond a machine word, whose size is bounded before their digits are computed.
//!
//! A number that squares itself would take minutes to reach the limit on integers. So a product of long factors is
//! deferred until something needs its digits, and so are a long power and an operation on a deferred integer. The limit
//! and most comparisons need only the [`Magnitude`].

use std::cell::{OnceCell, RefCell};
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use mentre_outcome::SHOWN_BITS_AFTER_LIMIT;
use mentre_syntax::tree::Operator::{self, *};
use num_bigint::{BigInt, Sign};
use num_traits::{Pow, ToPrimitive};

use super::Value;
use crate::resources::memory::Charge;
use crate::resources::work;

/// Only an integer of more bits is deferred. The state after a limit leaves those out, so it computes none.
const LONG_BITS: u64 = SHOWN_BITS_AFTER_LIMIT;

/// No memory holds an integer of this many bits, and sums of such lengths do not overflow.
pub(crate) const MOST_BITS: u64 = 1 << 48;

/// A deferred integer keeps its operands alive. A chain of them may hold this many times its own bits.
const MOST_RETAINED: u64 = 16;

#[derive(Debug)]
pub struct Big {
    pub(super) magnitude: Magnitude,
    digits: OnceCell<BigInt>,
    /// This is present until the digits are.
    deferred: RefCell<Option<Box<Operation>>>,
    _charge: Charge,
}

#[derive(Debug)]
struct Operation {
    operator: Operator,
    operands: [Value; 2],
    /// Counts the bits of the integers on the longest chain of deferred operands from here.
    retained_bits: u64,
}

/// The sign of an integer, and bounds on the number of its bits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Magnitude {
    pub is_negative: bool,
    pub least_bits: u64,
    pub most_bits: u64,
}

impl Big {
    pub(super) fn new(digits: BigInt) -> Self {
        let magnitude = Magnitude::exact(digits.sign() == Sign::Minus, digits.bits());
        Self { magnitude, digits: digits.into(), deferred: RefCell::new(None), _charge: charge(magnitude) }
    }

    pub(crate) fn digits(&self) -> &BigInt {
        self.digits.get_or_init(|| {
            let operation = self.deferred.take().expect("an integer without digits has an operation");
            let [n, m] = operation.operands.each_ref().map(|it| it.integer().expect("it is an integer"));
            compute(operation.operator, &n, &m)
        })
    }
}

/// A deferred integer is charged for its digits too, since computing them cannot fail.
fn charge(magnitude: Magnitude) -> Charge {
    const HEADERS: usize = 48;
    Charge::new(size_of::<Big>() + HEADERS + (magnitude.most_bits / 8) as usize)
}

/// Gives `n operator m` without its digits, if that is worth it. `magnitude` is that of the result.
pub(crate) fn defer(operator: Operator, n: &Value, m: &Value, magnitude: Magnitude) -> Option<Value> {
    let is_long = |factor: &Value| factor.magnitude().least_bits > LONG_BITS;
    let retained = |operand: &Value| match operand {
        Value::Big(big) => big.deferred.borrow().as_ref().map(|operation| operation.retained_bits),
        _ => None,
    };
    let retained_by_operands = retained(n).max(retained(m));
    let is_costly = retained_by_operands.is_some()
        || operator == Power
        || operator == Multiply && is_long(n) && is_long(m);
    let retained_bits = retained_by_operands.unwrap_or(0) + magnitude.most_bits;
    if !is_costly || magnitude.least_bits <= LONG_BITS || retained_bits / MOST_RETAINED > magnitude.most_bits
    {
        return None;
    }
    let operation = Operation { operator, operands: [n.clone(), m.clone()], retained_bits };
    let deferred = RefCell::new(Some(Box::new(operation)));
    Some(Value::Big(Rc::new(Big {
        magnitude,
        digits: OnceCell::new(),
        deferred,
        _charge: charge(magnitude),
    })))
}

/// Gives `mantissa` times ten to the `zeros`.
pub(super) fn scaled(mantissa: &Value, zeros: u64) -> Value {
    let apply = |operator, n: &Value, m: &Value, magnitude: Option<Magnitude>| {
        magnitude.and_then(|magnitude| defer(operator, n, m, magnitude)).unwrap_or_else(|| {
            let [n, m] = [n, m].map(|operand| operand.integer().expect("it is an integer"));
            compute(operator, &n, &m).into()
        })
    };
    let (ten, zeros) = (Value::Word(10), Value::from(i128::from(zeros)));
    let scale = apply(Power, &ten, &zeros, Some(Magnitude::of_power(&ten, &zeros)));
    apply(Multiply, mantissa, &scale, Magnitude::of(Multiply, mantissa.magnitude(), scale.magnitude()))
}

/// Applies an arithmetic operator. A divisor must not be zero, nor the base of a power, whose result must fit in memory.
pub(crate) fn compute(operator: Operator, n: &BigInt, m: &BigInt) -> BigInt {
    let (shorter, longer) = (n.bits().min(m.bits()) / 64 + 1, n.bits().max(m.bits()) / 64 + 1);
    let passes = if matches!(operator, Add | Subtract) { 1 } else { shorter.isqrt() };
    work::add(work::PER_WORD * longer * passes);
    match operator {
        Add => n + m,
        Subtract => n - m,
        Multiply => n * m,
        Divide => n / m,
        Remainder => n % m,
        Power => {
            let exponent = m.to_u64().expect("the result fits in memory");
            let twos = n.trailing_zeros().expect("the base is not zero");
            let power = Pow::pow(n >> twos, exponent) << (twos * exponent);
            let words = power.bits() / 64;
            work::add(work::PER_WORD * words * words.isqrt());
            power
        }
        And | Or | Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual => {
            unreachable!("{operator:?} gives no integer")
        }
    }
}

impl Magnitude {
    pub(super) fn exact(is_negative: bool, bits: u64) -> Self {
        Self { is_negative, least_bits: bits, most_bits: bits }
    }

    /// Bounds `n operator m`. It gives nothing where the result may be zero, so that its sign is not known.
    pub fn of(operator: Operator, n: Self, m: Self) -> Option<Self> {
        let signs_differ = n.is_negative != m.is_negative;
        let (is_negative, least_bits, most_bits) = match operator {
            Multiply | Divide if n.least_bits == 0 || m.least_bits == 0 => return None,
            Multiply => (signs_differ, n.least_bits + m.least_bits - 1, n.most_bits + m.most_bits),
            Divide => (signs_differ, n.least_bits.checked_sub(m.most_bits)?, n.most_bits - m.least_bits + 1),
            Subtract => return Self::of(Add, n, Self { is_negative: !m.is_negative, ..m }),
            Add if !signs_differ => {
                (n.is_negative, n.least_bits.max(m.least_bits), n.most_bits.max(m.most_bits) + 1)
            }
            // A term that is two bits shorter takes away less than half of the other.
            Add if n.least_bits >= m.most_bits + 2 => (n.is_negative, n.least_bits - 1, n.most_bits),
            Add if m.least_bits >= n.most_bits + 2 => (m.is_negative, m.least_bits - 1, m.most_bits),
            Add | Remainder | Power => return None,
            And | Or | Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual => return None,
        };
        (least_bits > 0).then_some(Self { is_negative, least_bits, most_bits })
    }

    /// Bounds a power whose base is not 0, 1 or -1, and whose exponent is not negative.
    pub fn of_power(base: &Value, exponent: &Value) -> Self {
        let Magnitude { is_negative, least_bits, most_bits } = base.magnitude();
        let &Value::Word(exponent) = exponent else { return Self::exact(false, MOST_BITS) };
        let digits = match base {
            Value::Big(big) if big.digits.get().is_none() => None,
            _ => base.integer(),
        };
        // These bound log₂ |base|. A float is good for 52 bits, so the margin is generous.
        const MARGIN: f64 = 1e-13;
        let logarithms = match digits {
            None => [least_bits - 1, most_bits].map(|bits| bits as f64),
            Some(n) if n.trailing_zeros() == Some(n.bits() - 1) => [(n.bits() - 1) as f64; 2],
            Some(n) => {
                let dropped = n.bits().saturating_sub(64);
                let top = (n.magnitude() >> dropped).to_f64().expect("a word fits a float");
                [1.0 - MARGIN, 1.0 + MARGIN].map(|factor| (top.log2() + dropped as f64) * factor)
            }
        };
        let [least_bits, most_bits] =
            logarithms.map(|logarithm| ((logarithm * exponent as f64) as u64).min(MOST_BITS - 1) + 1);
        Self { is_negative: is_negative && exponent % 2 == 1, least_bits, most_bits }
    }

    /// Orders two integers, if their signs or sizes tell them apart.
    pub fn compare(self, other: Self) -> Option<Ordering> {
        let by_size = if self.is_negative != other.is_negative || self.least_bits > other.most_bits {
            Ordering::Greater
        } else if self.most_bits < other.least_bits {
            Ordering::Less
        } else {
            return None;
        };
        Some(if self.is_negative { by_size.reverse() } else { by_size })
    }
}

impl PartialEq for Big {
    fn eq(&self, other: &Self) -> bool {
        self.magnitude.compare(other.magnitude).is_none() && self.digits() == other.digits()
    }
}

impl Eq for Big {}

impl Hash for Big {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.digits().hash(hasher);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every magnitude that holds for `n`, with up to two bits of doubt on each side.
    fn magnitudes(n: i64) -> impl Iterator<Item = Magnitude> {
        let exact = Value::Word(n).magnitude();
        let doubts = if n == 0 { 0..1 } else { 0..9 };
        doubts.map(move |doubt: u64| Magnitude {
            least_bits: exact.least_bits.saturating_sub(doubt % 3).max(u64::from(n != 0)),
            most_bits: exact.most_bits + doubt / 3,
            ..exact
        })
    }

    #[test]
    fn the_bounds_of_a_power_hold_and_are_close() {
        let long = |offset: i32| (BigInt::from(1) << 200) + offset;
        for base in (-40..=40).filter(|n: &i32| n.abs() > 1).map(BigInt::from).chain([-1, 0, 1].map(long)) {
            for exponent in 0..70_u32 {
                let bounds = Magnitude::of_power(&base.clone().into(), &Value::Word(exponent.into()));
                let power = compute(Power, &base, &exponent.into());
                assert_eq!(power, std::iter::repeat_n(&base, exponent as usize).product());
                assert!(
                    (bounds.least_bits..=bounds.most_bits).contains(&power.bits()),
                    "{base} ^ {exponent}"
                );
                assert!(bounds.most_bits - bounds.least_bits <= 1);
                assert_eq!(bounds.is_negative, power.sign() == Sign::Minus);
            }
        }
    }

    #[test]
    fn bounds_and_orders_hold_for_all_small_integers() {
        let mut bounded = 0;
        for (n, m) in (-66..=66_i64).flat_map(|n| (-66..=66_i64).map(move |m| (n, m))) {
            let results =
                [(Add, n + m), (Subtract, n - m), (Multiply, n * m), (Divide, n.checked_div(m).unwrap_or(0))];
            for (of_n, of_m) in magnitudes(n).flat_map(|of_n| magnitudes(m).map(move |of_m| (of_n, of_m))) {
                assert!(of_n.compare(of_m).is_none_or(|order| order == n.cmp(&m)), "{n} and {m}");
                for (operator, result) in results {
                    let Some(bounds) = Magnitude::of(operator, of_n, of_m) else { continue };
                    let holds = (bounds.least_bits..=bounds.most_bits).contains(&Value::Word(result).bits());
                    assert!(holds && bounds.is_negative == (result < 0), "{n} {operator:?} {m}");
                    bounded += 1;
                }
            }
        }
        assert!(bounded > 1_000_000);
    }
}
