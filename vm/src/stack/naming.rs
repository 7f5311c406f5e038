//! The stack form with its variables by name.

use std::collections::HashSet;

use super::listing::{describe_access, operands};
use crate::{Bytecode, Holder, Instruction, MAIN, Tags};

/// What each slot is called. One that the source does not name is `#3`, and one whose name is taken is `x#3`.
pub struct Naming<'b> {
    pub bytecode: &'b Bytecode,
    /// By function and slot.
    names: Vec<Vec<Option<String>>>,
    functions: Vec<String>,
}

impl<'b> Naming<'b> {
    pub fn of(bytecode: &'b Bytecode) -> Self {
        let mut names: Vec<_> = bytecode.functions.iter().map(|it| vec![None; it.slots() as usize]).collect();
        for (name, slot) in &bytecode.state {
            names[MAIN as usize][*slot as usize] = Some(name.clone());
        }
        let globals: HashSet<&str> = bytecode.state.iter().map(|(name, _)| name.as_str()).collect();
        for (function, names) in bytecode.functions.iter().zip(&mut names) {
            let mut taken = HashSet::new();
            for declared in &function.declared {
                let (name, slot) = (declared.name.as_str(), declared.slot);
                let is_free = taken.insert(name) && !globals.contains(name);
                names[slot as usize]
                    .get_or_insert_with(|| if is_free { name.to_owned() } else { format!("{name}#{slot}") });
            }
        }
        let mut taken = HashSet::new();
        let functions = bytecode.functions.iter().enumerate().map(|(number, function)| {
            let name = &function.name;
            if taken.insert(name) { name.clone() } else { format!("{name}#{number}") }
        });
        Self { bytecode, names, functions: functions.collect() }
    }

    pub fn slot(&self, function: u32, slot: u32) -> String {
        self.names[function as usize][slot as usize].clone().unwrap_or_else(|| format!("#{slot}"))
    }

    /// The instruction as a listing has it, with names in place of the numbers of slots and functions.
    pub fn instruction(&self, function: u32, pc: u32) -> String {
        use Instruction::*;
        let functions = &self.bytecode.functions;
        let instruction = functions[function as usize].instructions[pc as usize];
        let outer =
            |hops| (0..hops).fold(function, |inner, _| functions[inner as usize].link.unwrap_or(MAIN));
        let operands = match instruction {
            Load(slot) | Store(slot) | Take(slot) | Open(slot) => self.slot(function, slot),
            Replace(Holder::Slot(slot) | Holder::At(slot)) => self.slot(function, slot),
            LoadGlobal(slot) | StoreGlobal(slot) | GlobalAddress(slot) | Replace(Holder::Global(slot)) => {
                self.slot(MAIN, slot)
            }
            Address(hops, slot) => self.slot(outer(hops), slot),
            Element(access) | StoreElement(access) | Length(access) => describe_access(self.bytecode, access),
            Call(callee) | Closure(_, callee, _) => self.function(callee).to_owned(),
            // The fault matters only to a run that meets it, whose last line then gives it.
            Require(tags, _) if tags.includes(Tags::VALUE) => "value".into(),
            Require(tags, _) => tags.to_string(),
            RequireArity(arguments, _) => arguments.to_string(),
            Fail(_) => String::new(),
            Integer(_) | BigInteger(_) | Truth(_) | Unit | Nothing | Label(_) | Pop | Duplicate | Fetch
            | StoreAt | Find(_) | Array(_) | Fill | Binary(_) | Negate | Not | Jump(_) | JumpIf(..)
            | JumpUnless(..) | CallClosure(..) | Return | Halt | Read(_) | Peek(_) | Print(_) | Spend
            | Summarise(_) | Yield | Choose(_) | Fork(..) => operands(self.bytecode, instruction),
        };
        format!("{} {operands}", instruction.mnemonic()).trim_end().to_owned()
    }

    /// The function's name, with its number if an earlier one has that name too.
    pub fn function(&self, function: u32) -> &str {
        &self.functions[function as usize]
    }
}
