//! The register form as text. Slot 3 of the current frame is written `r3`, the address of global 3 `&3`,
//! and the variable at an address `*&3` or `*r3`.

use std::fmt;

use crate::stack::listing::{
    SourceLine, describe_access, describe_fault, describe_line, write_function, write_globals,
};
use crate::{Access, Bytecode, Operand, Operation, Slot, Tag, Verified};

pub fn register_listing(program: &Verified, source_line: SourceLine) -> String {
    let (bytecode, code) = (program.bytecode(), program.code());
    let mut text = String::new();
    for (number, (function, body)) in bytecode.functions.iter().zip(code.bodies()).enumerate() {
        let heading = format!(
            "function {number} {}: parameters {}, variables {}, frame {}",
            function.name, function.parameters, body.variables, body.frame_size
        );
        let rows = body.operations.clone().map(|pc| {
            let operation = code.operation(pc);
            let row = match table_entry(bytecode, operation) {
                Some(entry) => format!("{operation} ({entry})"),
                None => operation.to_string(),
            };
            (pc, program.place(pc), row)
        });
        write_function(&mut text, &heading, rows, source_line);
    }
    write_globals(&mut text, bytecode);
    text
}

/// The entry of the bytecode's tables that an operation names by its number.
fn table_entry(bytecode: &Bytecode, operation: Operation) -> Option<String> {
    use Operation::*;
    Some(match operation {
        BigInteger { entry, .. } => bytecode.big_integers[entry as usize].to_string(),
        Closure { function, .. } | Call { function, .. } => {
            bytecode.functions[function as usize].name.clone()
        }
        Require { fault, .. } | RequireArity { fault, .. } | Fail { fault } => {
            describe_fault(bytecode, fault)
        }
        Print { line, .. } => describe_line(bytecode, line),
        Element { access, .. } | StoreElement { access, .. } | Length { access, .. } => {
            describe_access(bytecode, access)
        }
        Take { .. } | Replace { .. } | Array { .. } | Fill { .. } | Open { .. } | Peek { .. } => return None,
        Move { .. } | Address { .. } | Fetch { .. } | StoreAt { .. } | Find { .. } => return None,
        Binary { .. } | Negate { .. } | Not { .. } | Read { .. } | Spend | Summarise { .. } => return None,
        Jump { .. } | JumpIf { .. } | Branch { .. } | JumpUnless { .. } | Choose { .. } => return None,
        CallClosure { .. } | Return { .. } | Halt { .. } | Yield | Fork { .. } => return None,
    })
}

impl fmt::Display for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Slot(slot) => write!(f, "r{slot}"),
            Self::Constant(value) => match value.tag {
                Tag::Small => write!(f, "{}", value.word),
                Tag::Truth => write!(f, "{}", value.word != 0),
                Tag::Address => write!(f, "&{}", value.word),
                Tag::Label => write!(f, "label {}", value.word),
                Tag::Big
                | Tag::Unit
                | Tag::Nothing
                | Tag::Procedure
                | Tag::Function
                | Tag::Thunk
                | Tag::Array => value.tag.fmt(f),
            },
        }
    }
}

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use Operation::*;
        let jump = |sense: bool| if sense { "jump-if" } else { "jump-if-not" };
        match *self {
            Move { to, from } => write!(f, "r{to} = {from}"),
            BigInteger { to, entry } => write!(f, "r{to} = big-integer {entry}"),
            Closure { to, tag, function, hops } => write!(f, "r{to} = closure {tag} {function}, {hops} out"),
            Address { to, hops, slot } => write!(f, "r{to} = address {slot}, {hops} out"),
            Fetch { to, from } => write!(f, "r{to} = fetch {from}"),
            StoreAt { address, from } => write!(f, "store-at {address}, {from}"),
            Find { to, record, key } => write!(f, "r{to} = find {key} in {record}"),
            Take { to, from } => write!(f, "r{to} = take r{from}"),
            Replace { holder, from } => write!(f, "replace {holder}, {from}"),
            Array { first, count } => write!(f, "r{first} = array of {count}, elements from r{first}"),
            Fill { to, length, value } => write!(f, "r{to} = fill {length}, r{value}"),
            Open { slot } => write!(f, "open r{slot}"),
            Element { to, access, first } => write!(f, "r{to} = {}", indexed(access, first)),
            StoreElement { access, first, from } => write!(f, "{} = r{from}", indexed(access, first)),
            Length { to, access, first } => write!(f, "r{to} = length {}", indexed(access, first)),
            Peek { to, tags } => write!(f, "r{to} = peek {tags}"),
            Binary { to, operator, left, right } => {
                write!(f, "r{to} = {} {left}, {right}", operator.mnemonic())
            }
            Negate { to, from } => write!(f, "r{to} = negate {from}"),
            Not { to, from } => write!(f, "r{to} = not {from}"),
            Require { value, tags, fault } => write!(f, "require {value} in {tags}, or fault {fault}"),
            RequireArity { closure, arguments, fault } => {
                write!(f, "require-arity {closure}, {arguments}, or fault {fault}")
            }
            Fail { fault } => write!(f, "fail with fault {fault}"),
            Jump { target } => write!(f, "jump -> {target}"),
            JumpIf { condition, sense, target } => write!(f, "{} {condition} -> {target}", jump(sense)),
            Branch { operator, left, right, sense, target } => {
                write!(f, "{} {} {left}, {right} -> {target}", jump(sense), operator.mnemonic())
            }
            JumpUnless { value, tags, target } => write!(f, "jump-unless {value} in {tags} -> {target}"),
            Call { function, frame } => write!(f, "call {function}, frame at r{frame}"),
            CallClosure { tag, frame, arguments } => {
                write!(f, "call-closure {tag} {arguments}, frame at r{frame}")
            }
            Return { result: Some(result) } => write!(f, "return {result}"),
            Return { result: None } => f.write_str("return"),
            Halt { result: Some(result) } => write!(f, "halt {result}"),
            Halt { result: None } => f.write_str("halt"),
            Read { to, tags } => write!(f, "r{to} = read {tags}"),
            Print { line, first } => write!(f, "print line {line}, values from r{first}"),
            Spend => f.write_str("spend"),
            Summarise { summary } => write!(f, "summarise {summary}"),
            Yield => f.write_str("yield"),
            Choose { target } => write!(f, "choose -> {target}"),
            Fork { first, count } => write!(f, "fork {first} to {}", first + count - 1),
        }
    }
}

fn indexed(access: Access, first: Slot) -> String {
    (first..first + access.indices)
        .fold(access.holder.to_string(), |text, index| text + &format!("[r{index}]"))
}
