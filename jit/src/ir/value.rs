//! The values, slots and operators that steps are made of.

use cranelift_codegen::ir::condcodes::IntCC;

/// A slot that is known at compile time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cell {
    /// A slot of the main function, seen from another.
    Global(u32),
    /// So many slots above the start of the unit's frame. Inlined calls have their slots there too.
    Local(u32),
}

/// A machine word without a tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum SsaValue {
    Constant(i64),
    /// The address of the unit's frame, plus this.
    Frame(i64),
    Register(Register),
    /// A parameter of the tree: the word that the cell held at its root.
    Cell(Cell),
    /// The same for the high word of a wide integer.
    High(Cell),
    /// The same for a word of the view of an array.
    View(ViewNumber, ViewPart),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ViewPart {
    Elements,
    Length,
}

/// A word that belongs to no slot, and lasts from tree to tree for one run of the unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum UnitVariable {
    Fuel,
    /// The address that the unit's frame had before any tail call moved it.
    FirstFrame,
    /// It starts as the neutral element.
    Accumulator(Accumulator),
    /// The result of a call that others repeat. It starts as [`NO_RESULT`].
    SharedResult(u32),
    /// The fuel that this call has taken. While it is under way, the fuel that there was before.
    SharedCost(u32),
}

/// A call that really gives this word is merely made again.
pub const NO_RESULT: i64 = i32::MIN as i64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Accumulator {
    Sum,
    Product,
}

/// The words of a wide integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair {
    pub low: SsaValue,
    pub high: SsaValue,
}

impl Pair {
    pub const fn constant(bits: u128) -> Self {
        Self { low: SsaValue::Constant(bits as i64), high: SsaValue::Constant((bits >> u64::BITS) as i64) }
    }

    /// Its bits, if both words are constants.
    pub fn bits(self) -> Option<u128> {
        let (SsaValue::Constant(low), SsaValue::Constant(high)) = (self.low, self.high) else { return None };
        Some((high as u128) << u64::BITS | u128::from(low as u64))
    }
}

/// How a pair is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signedness {
    Signed,
    Unsigned,
}

/// The arithmetic on pairs that passes a carry from one word to the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Carrying {
    Add,
    Subtract,
}

/// Registers and labels are numbered within their tree. A register is assigned once.
pub type Register = u32;
pub type Label = u32;
/// Views are numbered within their unit.
pub type ViewNumber = u32;
/// The index of a tree in its unit.
pub type TreeId = usize;

/// A slot in the VM's memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SlotRef {
    Cell(Cell),
    /// The slot with this address.
    At(SsaValue),
}

impl SlotRef {
    pub fn address(self) -> SsaValue {
        match self {
            Self::Cell(Cell::Global(slot)) => SsaValue::Constant(slot.into()),
            Self::Cell(Cell::Local(offset)) => SsaValue::Frame(offset.into()),
            Self::At(address) => address,
        }
    }
}

/// One half of a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Word,
    Tag,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Test(pub IntCC, pub SsaValue, pub SsaValue);

/// All of these wrap around. The lowering rules out the operands on which a division traps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    /// The upper half of the unsigned product.
    MultiplyHigh,
    MultiplyHighSigned,
    And,
    Or,
    Xor,
    ShiftLeft,
    /// It fills with zeros.
    ShiftRight,
    ShiftRightSigned,
    /// It fills the upper half with the sign of the lower. The right operand is the constant 32.
    SignExtend,
    Quotient(Operands),
    Remainder(Operands),
}

/// How a division takes its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operands {
    Signed,
    Unsigned,
    Unsigned32,
}

/// The arithmetic whose overflow the processor can report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overflowing {
    Add,
    Subtract,
    Multiply,
}

impl Overflowing {
    pub fn wrapping(self) -> Arithmetic {
        match self {
            Self::Add => Arithmetic::Add,
            Self::Subtract => Arithmetic::Subtract,
            Self::Multiply => Arithmetic::Multiply,
        }
    }
}
