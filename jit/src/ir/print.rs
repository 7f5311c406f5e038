//! The IR as text.
//!
//! `v3` is a register and `L3` a label. `s3` is a slot of the unit's frame and `g3` a global, and `%s3` is
//! the word that the slot held at the root of the tree, and `%s3.high` a wide integer's other word.
//! `%a3.elements` and `%a3.length` are a view of an array there. `[low, high]` is a pair. `@3` is an operation of the VM.

use std::fmt;

use cranelift_codegen::ir::condcodes::IntCC;
use hashbrown::HashSet;
use mentre_vm::{Pc, Tag};

use super::exit::SideExit;
use super::heap::{HeaderField, HeapRef, TaggedField};
use super::step::{Control, Helper, Step, Table, UNWINDING, WIDE};
use super::unit::Unit;
use super::value::{
    Accumulator, Arithmetic, Carrying, Cell, Field, Operands, Pair, Register, Signedness, SlotRef, SsaValue,
    Test, UnitVariable, ViewPart,
};

impl Unit {
    /// Its lines of text, each with the operation that it comes from.
    pub fn rows(&self) -> Vec<(Option<Pc>, String)> {
        let mut rows = Vec::new();
        for (number, tree) in self.trees.iter().enumerate() {
            let parameters = list(&tree.parameters);
            rows.push((None, format!("tree{number}({parameters}):")));
            let (mut printer, mut source) = (Printer::default(), None);
            for step in &tree.steps {
                if let Step::Source(pc) = *step {
                    source = Some(pc);
                } else if let Control::Starts(_) = step.control() {
                    source = None;
                    rows.push((None, format!("  {}", printer.step(step))));
                } else {
                    rows.push((source, format!("    {}", printer.step(step))));
                }
            }
        }
        rows
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rows().iter().try_for_each(|(_, row)| writeln!(f, "{row}"))
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Printer::default().step(self))
    }
}

/// It knows the registers that hold tags, so that a constant beside one is shown by its name.
#[derive(Default)]
struct Printer {
    tags: HashSet<Register>,
}

impl Printer {
    fn step(&mut self, step: &Step) -> String {
        if let Step::Load(tag, Field::Tag, _)
        | Step::LoadHeap(tag, HeapRef::Tagged { field: TaggedField::Tag, .. })
        | Step::Call { tag, .. } = *step
        {
            self.tags.insert(tag);
        }
        match *step {
            Step::Source(pc) => format!("; @{pc}"),
            Step::Argument(to, index) => format!("v{to} = argument {index}"),
            Step::Compute(to, arithmetic, left, right) => format!("v{to} = {arithmetic} {left}, {right}"),
            Step::ComputeChecked(to, arithmetic, left, right, label) => {
                format!("v{to} = {} {left}, {right}, on overflow L{label}", arithmetic.wrapping())
            }
            Step::ComputeWide([low, high], carrying, left, right, check) => {
                let name = match carrying {
                    Carrying::Add => Arithmetic::Add,
                    Carrying::Subtract => Arithmetic::Subtract,
                };
                let check = check.map(|(signedness, label)| format!(", on {signedness} overflow L{label}"));
                format!("[v{low}, v{high}] = {name} {left}, {right}{}", check.unwrap_or_default())
            }
            Step::FlagWide(to, condition, left, right) => {
                format!("v{to} = flag {left} {} {right}", relation(condition))
            }
            Step::Help(Some(to), helper, ref words) => format!("v{to} = {helper}({})", list(words)),
            Step::Help(None, helper, ref words) => format!("{helper}({})", list(words)),
            Step::LookUp(to, Table::Scratch, index) => format!("v{to} = scratch word {index}"),
            Step::LookUp(to, Table::Reciprocals, index) => format!("v{to} = word {index} of the reciprocals"),
            Step::ReturnWide(pair) => format!("return {pair}"),
            Step::Select(to, test, yes, no) => format!("v{to} = select {}, {yes}, {no}", self.test(test)),
            Step::Flag(to, test) => format!("v{to} = flag {}", self.test(test)),
            Step::Load(to, Field::Word, slot) => format!("v{to} = load {slot}.word"),
            Step::Load(to, Field::Tag, slot) => format!("v{to} = load {slot}.tag"),
            Step::Store(Field::Word, slot, word) => format!("store {slot}.word, {word}"),
            Step::Store(Field::Tag, slot, tag) => format!("store {slot}.tag, {}", as_tag(tag)),
            Step::LoadHeap(to, place) => format!("v{to} = load {place}"),
            Step::StoreHeap(place @ HeapRef::Tagged { field: TaggedField::Tag, .. }, tag) => {
                format!("store {place}, {}", as_tag(tag))
            }
            Step::StoreHeap(place, word) => format!("store {place}, {word}"),
            Step::LookUp(to, Table::NativeCode, callee) => format!("v{to} = code of callee {callee}"),
            Step::LookUp(to, Table::Parameters, function) => format!("v{to} = arity of function {function}"),
            Step::Execute { to, pc, base, uses_fuel } => {
                format!(
                    "v{to} = execute {}{}",
                    operation(pc, base),
                    if uses_fuel { ", with fuel" } else { "" }
                )
            }
            Step::ExecuteBig { to, pc, base, is_fused, .. } => {
                format!(
                    "v{to} = execute {} on big integers{}",
                    operation(pc, base),
                    if is_fused { ", fused" } else { "" }
                )
            }
            Step::Call { code, frame, ref arguments, tag, word } => {
                let callee = code.map_or("self".to_owned(), |code| code.to_string());
                format!("v{tag}, v{word} = call {callee}({}) with frame s{frame}", list(arguments))
            }
            Step::Get(to, variable) => format!("v{to} = {variable}"),
            Step::Set(variable, word) => format!("{variable} = {word}"),
            Step::MoveFrame(slots) => format!("move frame to s{slots}"),
            Step::Spend(label) => format!("spend fuel, else L{label}"),
            Step::CheckRoom(label) => format!("check room, else L{label}"),
            Step::Tick(label) => format!("tick or L{label}"),
            Step::Poll(label) => format!("if cancelled, L{label}"),
            Step::Branch(test, label) => format!("if {}, L{label}", self.test(test)),
            Step::LikelyBranch(test, label) => format!("if likely {}, L{label}", self.test(test)),
            Step::Jump(label) => format!("jump L{label}"),
            Step::Label(label) => format!("L{label}:"),
            Step::ColdLabel(label) => format!("L{label}, cold:"),
            Step::JumpWith(label, ref values) => format!("jump L{label}({})", list(values)),
            Step::Merge(label, ref to) => {
                format!("L{label}({}):", list(to.iter().copied().map(SsaValue::Register)))
            }
            Step::Edge(index) => format!("edge {index}"),
            Step::Enter(tree, ref arguments) => {
                let arguments = arguments.iter().map(|(parameter, value)| format!("{parameter} = {value}"));
                format!("enter tree{tree}({})", list(arguments))
            }
            Step::Return { tag, word } => format!("return {}, {word}", as_tag(tag)),
            Step::Exit(SideExit { reason, ref frames }) => {
                let frames = list(frames.iter().map(|&(pc, base)| operation(pc, base)));
                format!("exit to {frames}: {}", reason.name())
            }
        }
    }

    fn test(&self, Test(condition, left, right): Test) -> String {
        let relation = relation(condition);
        let is_on_tag = matches!(left, SsaValue::Register(register) if self.tags.contains(&register));
        format!("{left} {relation} {}", if is_on_tag { as_tag(right) } else { right.to_string() })
    }
}

fn relation(condition: IntCC) -> &'static str {
    match condition {
        IntCC::Equal => "==",
        IntCC::NotEqual => "!=",
        IntCC::SignedLessThan => "<",
        IntCC::SignedLessThanOrEqual => "<=",
        IntCC::SignedGreaterThan => ">",
        IntCC::SignedGreaterThanOrEqual => ">=",
        IntCC::UnsignedLessThan => "<u",
        IntCC::UnsignedLessThanOrEqual => "<=u",
        IntCC::UnsignedGreaterThan => ">u",
        IntCC::UnsignedGreaterThanOrEqual => ">=u",
    }
}

fn as_tag(value: SsaValue) -> String {
    match Tag::ALL.into_iter().find(|&tag| value == SsaValue::Constant(tag as i64)) {
        Some(tag) => format!("{tag:?}"),
        None if value == SsaValue::Constant(UNWINDING) => "Unwinding".to_owned(),
        None if value == SsaValue::Constant(WIDE) => "Wide".to_owned(),
        None => value.to_string(),
    }
}

fn operation(pc: Pc, base: u32) -> String {
    if base == 0 { format!("@{pc}") } else { format!("@{pc} in frame s{base}") }
}

fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Global(slot) => write!(f, "g{slot}"),
            Self::Local(offset) => write!(f, "s{offset}"),
        }
    }
}

impl fmt::Display for SsaValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(word) => write!(f, "{word}"),
            Self::Frame(offset) => write!(f, "frame{offset:+}"),
            Self::Register(register) => write!(f, "v{register}"),
            Self::Cell(cell) => write!(f, "%{cell}"),
            Self::High(cell) => write!(f, "%{cell}.high"),
            Self::View(number, ViewPart::Elements) => write!(f, "%a{number}.elements"),
            Self::View(number, ViewPart::Length) => write!(f, "%a{number}.length"),
        }
    }
}

impl fmt::Display for UnitVariable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fuel => f.write_str("fuel"),
            Self::FirstFrame => f.write_str("first frame"),
            Self::Accumulator(Accumulator::Sum) => f.write_str("sum"),
            Self::Accumulator(Accumulator::Product) => f.write_str("product"),
            Self::SharedResult(number) => write!(f, "result{number}"),
            Self::SharedCost(number) => write!(f, "cost{number}"),
        }
    }
}

impl fmt::Display for SlotRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cell(cell) => write!(f, "{cell}"),
            Self::At(address) => write!(f, "[{address}]"),
        }
    }
}

impl fmt::Display for HeapRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Header(array, HeaderField::References) => write!(f, "{array}.references"),
            Self::Header(array, HeaderField::Elements) => write!(f, "{array}.elements"),
            Self::Header(array, HeaderField::Length) => write!(f, "{array}.length"),
            Self::Header(array, HeaderField::LengthAs(layout)) => write!(f, "{array}.length as {layout:?}"),
            Self::Header(array, HeaderField::Layout) => write!(f, "{array}.layout"),
            Self::Header(array, HeaderField::IsOpen) => write!(f, "{array}.is open"),
            Self::Plain { elements, index, offset: 0, layout } => write!(f, "{layout:?} {elements}[{index}]"),
            Self::Plain { elements, index, offset, layout } => {
                write!(f, "{layout:?} {elements}[{index}{offset:+}]")
            }
            Self::Tagged { elements, bytes, field } => match field {
                TaggedField::Tag => write!(f, "({elements} + {bytes}).tag"),
                TaggedField::Word => write!(f, "({elements} + {bytes}).word"),
                TaggedField::RowElements => write!(f, "({elements} + {bytes}).elements"),
                TaggedField::RowLengthAs(layout) => write!(f, "({elements} + {bytes}).length as {layout:?}"),
            },
        }
    }
}

impl fmt::Display for Arithmetic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Add => "add",
            Self::Subtract => "sub",
            Self::Multiply => "mul",
            Self::MultiplyHigh => "umulhi",
            Self::MultiplyHighSigned => "smulhi",
            Self::And => "and",
            Self::Or => "or",
            Self::Xor => "xor",
            Self::ShiftLeft => "shl",
            Self::ShiftRight => "ushr",
            Self::ShiftRightSigned => "sshr",
            Self::SignExtend => "sext",
            Self::Quotient(Operands::Signed) => "sdiv",
            Self::Quotient(Operands::Unsigned) => "udiv",
            Self::Quotient(Operands::Unsigned32) => "udiv32",
            Self::Remainder(Operands::Signed) => "srem",
            Self::Remainder(Operands::Unsigned) => "urem",
            Self::Remainder(Operands::Unsigned32) => "urem32",
        })
    }
}

impl fmt::Display for Pair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}, {}]", self.low, self.high)
    }
}

impl fmt::Display for Signedness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Signed => "signed",
            Self::Unsigned => "unsigned",
        })
    }
}

impl fmt::Display for Helper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Box(signedness) => write!(f, "box {signedness}"),
            Self::Unbox(signedness) => write!(f, "unbox {signedness}"),
            Self::IsTwoToThe128 => f.write_str("is 2^128"),
            Self::KeepResult => f.write_str("keep result"),
            Self::Divide => f.write_str("divide"),
            Self::Power => f.write_str("power"),
            Self::WrappingPower => f.write_str("wrapping power"),
            Self::Gcd => f.write_str("gcd"),
            Self::Isqrt => f.write_str("isqrt"),
            Self::Copy => f.write_str("copy"),
            Self::Move => f.write_str("move"),
            Self::Release => f.write_str("release"),
            Self::PrepareWrite { layout, .. } => write!(f, "prepare write of {layout:?}"),
            Self::ReadWord => f.write_str("read word"),
            Self::PrintWord => f.write_str("print word"),
        }
    }
}
