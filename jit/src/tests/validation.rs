//! The validator accepts what the lowering makes, and names each kind of damage to it.

use mentre_outcome::{Cancellation, Language};
use mentre_vm::Tag;

use super::example::Example;
use crate::ir::{
    Arithmetic, Cell, ExitReason, Field, Operands, SideExit, SlotRef, SsaValue, Step, Table, Test, Unit,
    validate,
};
use crate::options::Options;

const ZERO: SsaValue = SsaValue::Constant(0);
/// The example has no register, label, slot or operation with this number.
const UNUSED: u32 = 999;

fn cancellable_loop() -> (Example, Unit) {
    let mut example = Example::new(Language::While, "while i < 99 do i := i + 1");
    example.settings.cancellation = Some(Cancellation::default());
    let unit = example.hot_loop(Options::default());
    validate(&unit, &example.program).unwrap();
    (example, unit)
}

#[test]
fn it_refuses_steps_that_are_out_of_place() {
    let (example, unit) = cancellable_loop();
    let (slot, unused) = (SlotRef::Cell(Cell::Local(0)), SsaValue::Register(UNUSED));
    let store = |value| Step::Store(Field::Word, slot, value);
    let load = || Step::Load(UNUSED, Field::Word, slot);
    let branch = || Step::Branch(Test(cranelift_codegen::ir::condcodes::IntCC::Equal, ZERO, ZERO), UNUSED);
    let (jump, label) = (|| Step::Jump(UNUSED), || Step::Label(UNUSED));
    let leave = |step| vec![branch(), step, label()];
    let exit = |reason, frames| Step::Exit(SideExit { reason, frames });
    let cases = [
        (vec![store(unused)], "not defined by an earlier step"),
        (vec![load(), load()], "assigned twice"),
        (vec![branch(), load(), jump(), label(), store(unused)], "not defined on every path"),
        (vec![branch()], "the label is not defined"),
        (vec![label()], "has no terminator"),
        (vec![jump(), load(), label()], "follows a terminator"),
        (vec![jump(), label(), jump(), label()], "defined twice"),
        (vec![jump(), label(), branch()], "lies on a cycle"),
        (vec![Step::JumpWith(UNUSED, vec![ZERO]), label()], "does not fit the parameters"),
        (vec![store(SsaValue::Cell(Cell::Local(0)))], "no parameter of the tree"),
        (
            vec![Step::Load(UNUSED, Field::Word, SlotRef::Cell(Cell::Local(UNUSED)))],
            "the slot is out of range",
        ),
        (
            vec![Step::Load(UNUSED, Field::Word, SlotRef::Cell(Cell::Global(UNUSED)))],
            "the global is out of range",
        ),
        (
            vec![Step::Store(Field::Tag, slot, SsaValue::Constant(Tag::Big as i64))],
            "not that of a plain value",
        ),
        (
            vec![Step::Compute(UNUSED, Arithmetic::Quotient(Operands::Signed), ZERO, ZERO)],
            "the divisor is zero",
        ),
        (vec![Step::LookUp(UNUSED, Table::NativeCode, SsaValue::Constant(UNUSED.into()))], "no such entry"),
        (vec![Step::Argument(UNUSED, 0)], "no such argument"),
        (
            vec![Step::Execute { to: UNUSED, pc: 0, base: UNUSED, uses_fuel: false }],
            "the frame is out of range",
        ),
        (leave(Step::Edge(0)), "not linked"),
        (leave(Step::Enter(0, Vec::new())), "no such tree"),
        (leave(Step::Enter(1, Vec::new())), "a parameter gets no value"),
        (leave(Step::Return { tag: ZERO, word: ZERO }), "only a callee returns"),
        (leave(exit(ExitReason::Left, vec![(UNUSED, 0)])), "no such operation"),
        (leave(exit(ExitReason::Left, vec![(0, 0), (0, 0)])), "too many frames"),
        (leave(exit(ExitReason::Unwinding, vec![(0, 0)])), "nowhere to resume"),
    ];
    for (steps, problem) in cases {
        let mut damaged = unit.clone();
        damaged.trees[0].steps.splice(0..0, steps);
        let found = validate(&damaged, &example.program).expect_err(problem).to_string();
        assert!(found.contains(problem), "{found}, and not: {problem}");
    }
}

#[test]
fn a_loop_polls_exactly_if_the_run_can_be_cancelled() {
    let (mut example, mut unit) = cancellable_loop();
    for step in unit.trees.iter_mut().flat_map(|tree| &mut tree.steps) {
        if let Step::Poll(label) = *step {
            *step = Step::CheckRoom(label);
        }
    }
    assert!(validate(&unit, &example.program).unwrap_err().to_string().contains("a loop does not poll"));
    example.settings.cancellation = None;
    assert!(!example.hot_loop(Options::default()).steps().any(|step| matches!(step, Step::Poll(_))));
}
