use mentre_outcome::Cause;

use super::*;
use crate::Fault;
use Instruction::*;

fn function(link: Option<u32>, parameters: u32, instructions: &[Instruction]) -> Function {
    Function {
        link,
        parameters,
        shared: vec![true, true, false],
        places: vec![0; instructions.len()],
        instructions: instructions.to_vec(),
        ..Function::default()
    }
}

/// Function 1 is declared in the main one, and has the given code. Function 2 is declared in that, and function 3
/// is a thunk of it.
fn problem(main: &[Instruction], inner: &[Instruction]) -> Option<&'static str> {
    let functions = vec![
        function(None, 0, main),
        function(Some(MAIN), 1, inner),
        function(Some(1), 2, &[Return]),
        Function { has_result: true, ..function(Some(1), 1, &[Unit, Return]) },
    ];
    let bytecode = Bytecode { functions, faults: vec![Fault::Fixed(Cause::Abort)], ..Bytecode::default() };
    verify(&bytecode).err().map(|error| error.problem)
}

fn in_main(instructions: &[Instruction]) -> Option<&'static str> {
    problem(instructions, &[Return])
}

fn in_linked_function(instructions: &[Instruction]) -> Option<&'static str> {
    problem(&[Halt], &[instructions, &[Return]].concat())
}

const PROCEDURE: Instruction = Require(Tags::of(Tag::Procedure), 0);

#[test]
fn accepts_loops_links_and_checked_closures() {
    assert_eq!(in_main(&[Integer(1), Store(0), Truth(true), JumpIf(true, 0), Halt]), None);
    assert_eq!(in_main(&[Nothing, Call(1), GlobalAddress(0), Call(1), Halt]), None);
    for instructions in [
        &[Address(0, 0), Load(1), JumpIf(true, 5), Unit, Jump(6), Nothing, Call(2)][..],
        &[Load(1), PROCEDURE, RequireArity(1, 0), Unit, CallClosure(Tag::Procedure, 1)],
        &[Closure(Tag::Thunk, 3, 0), Store(1), Load(1), CallClosure(Tag::Thunk, 0)],
    ] {
        assert_eq!(in_linked_function(instructions), None, "{instructions:?}");
    }
}

#[test]
fn refuses_what_leaves_a_frame_a_stack_or_a_table() {
    for (instructions, expected) in [
        (&[Pop, Halt][..], "the stack runs out"),
        (&[], "control leaves the function"),
        (&[Unit], "control leaves the function"),
        (&[Jump(7)], "control leaves the function"),
        (&[Unit, Jump(0)], "paths meet with stacks of different heights"),
        (&[Load(3), Halt], "no such slot"),
        (&[Address(0, 2), Halt], "the slot is not shared"),
        (&[Address(1, 0), Halt], "no such link"),
        (&[Call(0), Halt], "no such function"),
        (&[Fork(u32::MAX, 2), Halt], "no such function"),
        (&[Fail(1)], "no such entry"),
        (&[Return], "the program returns"),
    ] {
        assert_eq!(in_main(instructions), Some(expected), "{instructions:?}");
    }
}

#[test]
fn refuses_what_could_forge_or_overwrite_a_link() {
    let (wrong, escapes) =
        ("the first argument is not the callee's link", "the address of a link is used as a value");
    for (instructions, expected) in [
        (&[Integer(7), Unit, Call(2)][..], wrong),
        (&[Nothing, Unit, Call(2)], wrong),
        (&[Address(0, 1), Unit, Call(2)], wrong),
        (&[Address(1, 0), Unit, Call(2)], wrong),
        (&[Load(1), JumpIf(true, 4), Nothing, Jump(5), Unit, Call(1)], wrong),
        (&[Unit, Store(0)], "a link is used as a variable"),
        (&[Load(0)], "a link is used as a variable"),
        (&[Address(0, 0), Unit, StoreAt], escapes),
        (&[Address(0, 0), Store(1)], escapes),
        (&[Address(0, 0), Fetch], escapes),
        (&[Address(0, 0), Address(0, 0), Call(2)], escapes),
        (&[Load(1), JumpIf(true, 4), Address(0, 0), Jump(5), Unit, Store(1)], escapes),
        (&[Nothing, Call(1), Nothing, Pop, Unit, Jump(3)], "a loop changes an operand that waits"),
    ] {
        assert_eq!(in_linked_function(instructions), Some(expected), "{instructions:?}");
    }
}

#[test]
fn refuses_an_unchecked_call_of_a_closure() {
    let unchecked = "a closure is called without a check of its tag and its arity";
    for (instructions, expected) in [
        (&[Load(1), CallClosure(Tag::Procedure, 0)][..], unchecked),
        (&[Load(1), PROCEDURE, CallClosure(Tag::Procedure, 0)], unchecked),
        (&[Load(1), PROCEDURE, RequireArity(1, 0), CallClosure(Tag::Procedure, 0)], unchecked),
        (&[Load(1), PROCEDURE, RequireArity(0, 0), CallClosure(Tag::Function, 0)], unchecked),
        (&[Load(1), RequireArity(0, 0)], "the operand may be no closure"),
        (&[Closure(Tag::Thunk, 3, 0), Unit, CallClosure(Tag::Thunk, 1)], "thunks differ in their arity"),
    ] {
        assert_eq!(in_linked_function(instructions), Some(expected), "{instructions:?}");
    }
}
