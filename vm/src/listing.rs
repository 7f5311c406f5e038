//! Bytecode as text.

use std::fmt::Write;

use mentre_outcome::Offset;

use crate::{Bytecode, Fault, Instruction, Piece, Verified};

/// `source_line` gives the number and the text of the line that holds a place.
pub fn listing(program: &Verified, source_line: &dyn Fn(Offset) -> (usize, String)) -> String {
    let bytecode = program.bytecode();
    let mut text = String::new();
    for (number, function) in bytecode.functions.iter().enumerate() {
        let (name, parameters, slots) = (&function.name, function.parameters, function.slots());
        let gap = if number == 0 { "" } else { "\n" };
        _ = writeln!(text, "{gap}function {number} {name}: parameters {parameters}, slots {slots}");
        let mut shown_line = 0;
        for (index, (&instruction, &place)) in function.instructions.iter().zip(&function.places).enumerate()
        {
            let (line, source) = source_line(place);
            if std::mem::replace(&mut shown_line, line) != line {
                _ = writeln!(text, "      ; {line}: {}", source.trim());
            }
            let row = format!("{index:5} {:14} {}", instruction.mnemonic(), operands(bytecode, instruction));
            _ = writeln!(text, "{}", row.trim_end());
        }
    }
    if !bytecode.state.is_empty() {
        text.push_str("\nstate\n");
    }
    for (name, global) in &bytecode.state {
        _ = writeln!(text, "{global:5} {name}");
    }
    text
}

fn operands(bytecode: &Bytecode, instruction: Instruction) -> String {
    use Instruction::*;
    let name = |function: u32| format!("{function} ({})", bytecode.functions[function as usize].name);
    let fault = |entry: u32| match &bytecode.faults[entry as usize] {
        Fault::Fixed(cause) => cause.to_string(),
        Fault::WrongKind { wanted } => format!("expected {wanted}"),
        Fault::Arity { name } => format!("wrong number of arguments for `{name}`"),
    };
    match instruction {
        Unit | Nothing | Pop | Duplicate | Fetch | StoreAt | Negate | Not => String::new(),
        Return | Halt | Spend | Yield => String::new(),
        Integer(word) => word.to_string(),
        BigInteger(entry) => bytecode.big_integers[entry as usize].to_string(),
        Truth(truth) => truth.to_string(),
        Label(number) | Find(number) | Summarise(number) => number.to_string(),
        Load(slot) | Store(slot) | LoadGlobal(slot) | StoreGlobal(slot) | GlobalAddress(slot) => {
            slot.to_string()
        }
        Closure(tag, function, hops) => format!("{tag:?} {}, {hops} out", name(function)),
        Address(hops, slot) => format!("{slot}, {hops} out"),
        Binary(operator) => format!("{operator:?}"),
        Require(tags, entry) => format!("{tags:?}, or {}", fault(entry)),
        RequireArity(arguments, entry) => format!("{arguments}, or {}", fault(entry)),
        Fail(entry) => fault(entry),
        Jump(target) | Choose(target) => format!("-> {target}"),
        JumpIf(sense, target) => format!("{sense} -> {target}"),
        JumpUnless(tags, target) => format!("{tags:?} -> {target}"),
        Call(function) => name(function),
        CallClosure(tag, arguments) => format!("{tag:?} {arguments}"),
        Read(tags) => format!("{tags:?}"),
        Print(line) => {
            let pieces = bytecode.lines[line as usize].iter().map(|piece| match piece {
                Piece::Text(words) => format!("{words:?}"),
                Piece::Value => "_".into(),
            });
            pieces.collect::<Vec<_>>().join(" ")
        }
        Fork(first, count) => format!("{first} to {}", first + count - 1),
    }
}
