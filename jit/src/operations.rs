//! What the JIT has to know about each of the VM's operations, apart from how to lower it.
//!
//! Every match here lists all operations, so a new one does not compile until it has been classified.

use mentre_vm::summary::Root;
use mentre_vm::{Holder, Operand, Operation, Pc, Slot, Verified};

/// What an operation does, as far as moving or copying it is concerned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// It computes its destination from its operands, with a fixed amount of code.
    Computes,
    /// It computes its destination, and may read an array or a slot through an address.
    Fetches,
    /// It gives an address, or writes through one.
    Addresses,
    /// It only checks a tag.
    Requires,
    Jumps,
    /// It jumps on a comparison or on a truth value.
    Branches,
    Calls,
    Returns,
    SpendsFuel,
    /// No optimisation moves or copies it.
    Opaque,
}

pub fn effect(operation: Operation) -> Effect {
    use Operation::*;
    match operation {
        Move { .. } | BigInteger { .. } | Binary { .. } | Negate { .. } | Not { .. } => Effect::Computes,
        Fetch { .. } | Element { .. } | Length { .. } => Effect::Fetches,
        Take { .. } | Replace { .. } | Array { .. } | Fill { .. } | Open { .. } => Effect::Opaque,
        StoreElement { .. } | Peek { .. } => Effect::Opaque,
        Address { .. } | StoreAt { .. } => Effect::Addresses,
        Require { .. } => Effect::Requires,
        Jump { .. } => Effect::Jumps,
        Branch { .. } | JumpIf { .. } => Effect::Branches,
        Call { .. } | CallClosure { .. } => Effect::Calls,
        Return { .. } => Effect::Returns,
        Spend => Effect::SpendsFuel,
        Closure { .. } | Find { .. } | RequireArity { .. } => Effect::Opaque,
        JumpUnless { .. } | Choose { .. } | Fail { .. } | Halt { .. } | Fork { .. } => Effect::Opaque,
        Read { .. } | Print { .. } | Summarise { .. } | Yield => Effect::Opaque,
    }
}

/// Whether the operation hands out the address of its own frame, through which others can follow its link.
pub fn exposes_frame(operation: Operation) -> bool {
    use Operation::*;
    match operation {
        Address { hops, .. } | Closure { hops, .. } => hops == 0,
        Fork { .. } => true,
        Take { .. } | Replace { .. } | Array { .. } | Fill { .. } | Open { .. } => false,
        Element { .. } | StoreElement { .. } | Length { .. } | Peek { .. } => false,
        Move { .. } | BigInteger { .. } | Fetch { .. } | StoreAt { .. } | Find { .. } => false,
        Binary { .. } | Negate { .. } | Not { .. } | Require { .. } | RequireArity { .. } => false,
        Jump { .. } | JumpIf { .. } | Branch { .. } | JumpUnless { .. } | Choose { .. } => false,
        Call { .. } | CallClosure { .. } | Return { .. } | Halt { .. } | Fail { .. } => false,
        Read { .. } | Print { .. } | Spend | Summarise { .. } | Yield => false,
    }
}

/// Whether the VM may read or write a slot through an address when it executes the operation.
pub fn follows_addresses(operation: Operation) -> bool {
    use Operation::*;
    match operation {
        Fetch { .. } | StoreAt { .. } | Find { .. } | Summarise { .. } | Fork { .. } => true,
        Call { .. } | CallClosure { .. } | Closure { .. } | Address { .. } => true,
        Element { access, .. } | StoreElement { access, .. } | Length { access, .. } => {
            !matches!(access.holder, Holder::Slot(_))
        }
        Replace { holder, .. } => !matches!(holder, Holder::Slot(_)),
        Take { .. } | Array { .. } | Fill { .. } | Open { .. } | Peek { .. } => false,
        Move { .. } | BigInteger { .. } | Binary { .. } | Negate { .. } | Not { .. } => false,
        Jump { .. } | JumpIf { .. } | Branch { .. } | JumpUnless { .. } | Choose { .. } => false,
        Require { .. } | RequireArity { .. } | Return { .. } | Halt { .. } | Fail { .. } => false,
        Read { .. } | Print { .. } | Spend | Yield => false,
    }
}

/// Whether the VM may make a second reference to a variable's array or to a row when it executes the operation.
pub fn may_share_array(operation: Operation) -> bool {
    use Operation::*;
    match operation {
        Move { .. } | Fetch { .. } | StoreAt { .. } | Find { .. } | Replace { .. } | Fork { .. } => true,
        Element { .. }
        | Fill { .. }
        | StoreElement { .. }
        | Call { .. }
        | CallClosure { .. }
        | Return { .. } => true,
        Take { .. } | Array { .. } | Open { .. } | Length { .. } | Peek { .. } => false,
        BigInteger { .. } | Closure { .. } | Address { .. } | Binary { .. } | Negate { .. } | Not { .. } => {
            false
        }
        Jump { .. } | JumpIf { .. } | Branch { .. } | JumpUnless { .. } | Choose { .. } => false,
        Require { .. } | RequireArity { .. } | Halt { .. } | Fail { .. } => false,
        Read { .. } | Print { .. } | Spend | Summarise { .. } | Yield => false,
    }
}

/// Whether the VM may change the fuel when it executes the operation.
pub fn uses_fuel(operation: Operation) -> bool {
    use Operation::*;
    match operation {
        Spend | Summarise { .. } | Fork { .. } => true,
        Take { .. } | Replace { .. } | Array { .. } | Fill { .. } | Open { .. } => false,
        Element { .. } | StoreElement { .. } | Length { .. } | Peek { .. } => false,
        Move { .. } | BigInteger { .. } | Closure { .. } | Address { .. } | Fetch { .. } => false,
        StoreAt { .. } | Find { .. } | Binary { .. } | Negate { .. } | Not { .. } => false,
        Jump { .. } | JumpIf { .. } | Branch { .. } | JumpUnless { .. } | Choose { .. } => false,
        Call { .. } | CallClosure { .. } | Return { .. } | Halt { .. } | Fail { .. } => false,
        Require { .. } | RequireArity { .. } | Read { .. } | Print { .. } | Yield => false,
    }
}

/// The slots of its own frame that the operation at `pc` reads.
pub fn slots_read(program: &Verified, pc: Pc) -> impl Iterator<Item = Slot> {
    use Operation::*;
    let operation = program.code().operation(pc);
    let (arguments, summary) = match operation {
        Call { frame: first, .. } | CallClosure { frame: first, .. } | Print { first, .. } => {
            (first..program.code().slots_in_use(pc), None)
        }
        Summarise { summary } => (0..0, Some(&program.bytecode().summaries[summary as usize])),
        Move { .. } | BigInteger { .. } | Closure { .. } | Address { .. } | Fetch { .. } => (0..0, None),
        StoreAt { .. } | Find { .. } | Binary { .. } | Negate { .. } | Not { .. } => (0..0, None),
        Jump { .. } | JumpIf { .. } | Branch { .. } | JumpUnless { .. } | Choose { .. } => (0..0, None),
        Require { .. } | RequireArity { .. } | Return { .. } | Halt { .. } | Fail { .. } => (0..0, None),
        Read { .. } | Spend | Yield | Fork { .. } => (0..0, None),
        // Knowing that the old value is no array spares the test for one.
        Replace { holder: Holder::Slot(slot), .. } => (slot..slot + 1, None),
        Take { .. } | Replace { .. } | Array { .. } | Fill { .. } | Open { .. } => (0..0, None),
        Element { .. } | StoreElement { .. } | Length { .. } | Peek { .. } => (0..0, None),
    };
    let places = summary.into_iter().flat_map(|summary| summary.places());
    let summarised = places.filter_map(|place| match place.root {
        Root::Slot(slot) => Some(slot),
        Root::Outer { .. } => Some(0),
        Root::Global(_) => None,
    });
    summarised
        .chain(arguments)
        .chain(operation.array_slots())
        .chain(operation.operands().filter_map(Operand::slot))
}
