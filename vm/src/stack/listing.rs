//! The stack form as text.

use std::fmt::Write;

use mentre_outcome::Offset;

use crate::{Access, Bytecode, Fault, Holder, Instruction, Piece, Verified};

/// A function that gives the number and the text of the line that holds a place.
pub(crate) type SourceLine<'a> = &'a dyn Fn(Offset) -> (usize, String);

pub fn listing(program: &Verified, source_line: SourceLine) -> String {
    let bytecode = program.bytecode();
    let mut text = String::new();
    for (number, function) in bytecode.functions.iter().enumerate() {
        let (name, parameters, slots) = (&function.name, function.parameters, function.slots());
        let heading = format!("function {number} {name}: parameters {parameters}, slots {slots}");
        let rows = (0..).zip(&function.instructions).zip(&function.places).map(|((index, &it), &place)| {
            (index, place, format!("{:14} {}", it.mnemonic(), operands(bytecode, it)))
        });
        write_function(&mut text, &heading, rows, source_line);
    }
    for (number, summary) in bytecode.summaries.iter().enumerate() {
        _ = write!(text, "\nsummary {number}: {summary}");
    }
    write_globals(&mut text, bytecode);
    text
}

/// Writes numbered rows of code, each run of them under the source line that it comes from.
pub(crate) fn write_function(
    text: &mut String,
    heading: &str,
    rows: impl Iterator<Item = (u32, Offset, String)>,
    source_line: SourceLine,
) {
    let gap = if text.is_empty() { "" } else { "\n" };
    _ = writeln!(text, "{gap}{heading}");
    let mut shown_line = 0;
    for (index, place, row) in rows {
        let (line, source) = source_line(place);
        if line != shown_line {
            shown_line = line;
            _ = writeln!(text, "      ; {line}: {}", source.trim());
        }
        _ = writeln!(text, "{index:5} {}", row.trim_end());
    }
}

/// Writes which globals receive the start state, and which the outcome lists.
pub(crate) fn write_globals(text: &mut String, bytecode: &Bytecode) {
    if !bytecode.start.is_empty() {
        text.push_str("\nstart\n");
    }
    for (entry, global) in bytecode.start.iter().enumerate() {
        _ = writeln!(text, "{global:5} start value {entry}");
    }
    if !bytecode.state.is_empty() {
        text.push_str("\nstate\n");
    }
    for (name, global) in &bytecode.state {
        _ = writeln!(text, "{global:5} {name}");
    }
}

pub(crate) fn describe_fault(bytecode: &Bytecode, entry: u32) -> String {
    match &bytecode.faults[entry as usize] {
        Fault::Fixed(cause) => cause.to_string(),
        Fault::WrongKind { wanted } => format!("expected {wanted}"),
        Fault::Arity { name } => format!("wrong number of arguments for `{name}`"),
    }
}

/// A line of output, with `_` for each value.
pub(crate) fn describe_line(bytecode: &Bytecode, entry: u32) -> String {
    let pieces = bytecode.lines[entry as usize].iter().map(|piece| match piece {
        Piece::Text(words) => format!("{words:?}"),
        Piece::Value => "_".into(),
    });
    pieces.collect::<Vec<_>>().join(" ")
}

/// The variable's name, with `[_]` for each index.
pub(crate) fn describe_access(bytecode: &Bytecode, access: Access) -> String {
    format!("{}{}", bytecode.indexed[access.entry as usize].0, "[_]".repeat(access.indices as usize))
}

fn describe_holder(holder: Holder) -> String {
    match holder {
        Holder::Slot(slot) => slot.to_string(),
        Holder::Global(slot) => format!("global {slot}"),
        Holder::At(slot) => format!("at the address in {slot}"),
    }
}

pub(super) fn operands(bytecode: &Bytecode, instruction: Instruction) -> String {
    use Instruction::*;
    let name = |function: u32| format!("{function} ({})", bytecode.functions[function as usize].name);
    let fault = |entry: u32| describe_fault(bytecode, entry);
    match instruction {
        Unit | Nothing | Pop | Duplicate | Fetch | StoreAt | Negate | Not => String::new(),
        Return | Halt | Spend | Yield | Fill => String::new(),
        Take(number) | Open(number) | Array(number) => number.to_string(),
        Replace(holder) => describe_holder(holder),
        Element(access) | StoreElement(access) | Length(access) => {
            format!("{} ({})", describe_holder(access.holder), describe_access(bytecode, access))
        }
        Integer(word) => word.to_string(),
        BigInteger(entry) => bytecode.big_integers[entry as usize].to_string(),
        Truth(truth) => truth.to_string(),
        Label(number) | Find(number) | Summarise(number) => number.to_string(),
        Load(slot) | Store(slot) | LoadGlobal(slot) | StoreGlobal(slot) | GlobalAddress(slot) => {
            slot.to_string()
        }
        Closure(tag, function, hops) => format!("{tag} {}, {hops} out", name(function)),
        Address(hops, slot) => format!("{slot}, {hops} out"),
        Binary(operator) => operator.mnemonic().to_owned(),
        Require(tags, entry) => format!("{tags}, or {}", fault(entry)),
        RequireArity(arguments, entry) => format!("{arguments}, or {}", fault(entry)),
        Fail(entry) => fault(entry),
        Jump(target) | Choose(target) => format!("-> {target}"),
        JumpIf(sense, target) => format!("{sense} -> {target}"),
        JumpUnless(tags, target) => format!("{tags} -> {target}"),
        Call(function) => name(function),
        CallClosure(tag, arguments) => format!("{tag} {arguments}"),
        Read(tags) | Peek(tags) => tags.to_string(),
        Print(line) => describe_line(bytecode, line),
        Fork(first, count) => format!("{first} to {}", first + count - 1),
    }
}
