//! What each step names outside its tree: slots, operations, tables, other trees and the unit's signature.

use mentre_vm::{MAIN, Pc, Tag, Verified};

use super::flow::Checked;
use crate::callees::VARIANTS;
use crate::ir::exit::{ExitReason, SideExit, Speculation};
use crate::ir::heap::{HeapRef, TaggedField};
use crate::ir::step::{Control, SCRATCH_WORDS, Step, Table};
use crate::ir::unit::{Tree, Unit, Watched};
use crate::ir::value::{Arithmetic, Cell, Field, SlotRef, SsaValue, TreeId, UnitVariable};
use crate::operations::{Effect, effect};
use crate::reciprocal::{CACHED_RECIPROCALS, Reciprocal};

type Check = Result<(), &'static str>;

fn ensure(holds: bool, problem: &'static str) -> Check {
    if holds { Ok(()) } else { Err(problem) }
}

pub fn check(unit: &Unit, number: TreeId, program: &Verified) -> Checked {
    let checker = Checker { unit, number, tree: &unit.trees[number], program };
    for (index, step) in checker.tree.steps.iter().enumerate() {
        checker.step(step).map_err(|problem| (index, problem))?;
    }
    checker.root().map_err(|problem| (checker.tree.steps.len(), problem))
}

/// Whether control that enters the tree comes to such a step before it makes a call or leaves the block.
fn starts_with(tree: &Tree, is_wanted: impl Fn(&Step) -> bool) -> bool {
    let goes_on = |step: &&Step| {
        matches!(step.control(), Control::Continues | Control::MayJump(_))
            && !matches!(step, Step::Call { .. })
    };
    tree.steps.iter().take_while(goes_on).any(is_wanted)
}

fn polls(tree: &Tree) -> bool {
    starts_with(tree, |step| matches!(step, Step::Poll(_)))
}

struct Checker<'a> {
    unit: &'a Unit,
    number: TreeId,
    tree: &'a Tree,
    program: &'a Verified,
}

impl Checker<'_> {
    fn root(&self) -> Check {
        ensure(self.tree.parameters.is_sorted_by(|a, b| a < b), "the parameters are not in order")?;
        if self.number == 0 && self.unit.arguments.is_some() {
            let checks_room = starts_with(self.tree, |step| matches!(step, Step::CheckRoom(_)));
            ensure(checks_room, "a callee does not check its room")?;
        }
        Ok(())
    }

    fn step(&self, step: &Step) -> Check {
        for input in step.inputs() {
            if let SsaValue::Cell(_) | SsaValue::High(_) | SsaValue::View(..) = input {
                ensure(self.is_parameter(input), "the cell is no parameter of the tree")?;
            }
        }
        let unit = self.unit;
        match *step {
            Step::Source(pc) => ensure(pc < self.program.code().length(), "there is no such operation"),
            Step::Argument(_, index) => {
                ensure(self.number == 0 && index < unit.arguments.unwrap_or(0), "there is no such argument")
            }
            Step::Compute(_, Arithmetic::Quotient(_) | Arithmetic::Remainder(_), _, divisor) => {
                ensure(divisor != SsaValue::Constant(0), "the divisor is zero")
            }
            Step::Store(Field::Tag, slot, tag) => self.slot(slot).and(Self::tag(tag)),
            Step::Load(_, _, slot) | Step::Store(Field::Word, slot, _) => self.slot(slot),
            Step::StoreHeap(HeapRef::Tagged { field: TaggedField::Tag, .. }, tag) => Self::tag(tag),
            Step::StoreHeap(HeapRef::Tagged { field: TaggedField::Word, .. }, _) => Ok(()),
            Step::StoreHeap(HeapRef::Header(..) | HeapRef::Tagged { .. }, _) => {
                Err("only the VM may write this")
            }
            Step::LoadHeap(
                _,
                HeapRef::Plain { layout, .. }
                | HeapRef::Tagged { field: TaggedField::RowLengthAs(layout), .. },
            )
            | Step::StoreHeap(HeapRef::Plain { layout, .. }, _) => {
                ensure(layout.tag().is_some(), "the layout has tags")
            }
            Step::LoadHeap(..) => Ok(()),
            Step::LookUp(_, table, index) => self.entry(table, index),
            Step::Execute { pc, base, .. } | Step::ExecuteBig { pc, base, .. } => {
                self.frame(pc, base)?;
                // A call would change the frames, and might move the slots.
                let effect = effect(self.program.code().operation(pc));
                ensure(effect != Effect::Calls, "the VM cannot execute this alone")
            }
            Step::Call { code, frame, ref arguments, .. } => {
                ensure((1..=unit.extent).contains(&frame), "the callee's frame is out of range")?;
                let fits = code.is_some() || unit.arguments == Some(arguments.len());
                ensure(fits, "a call of the unit itself does not fit its signature")
            }
            Step::Spend(_) | Step::Get(_, UnitVariable::Fuel) | Step::Set(UnitVariable::Fuel, _) => {
                ensure(unit.instrumentation.spends_fuel, "the run has no fuel")
            }
            Step::Get(..) | Step::Set(..) => Ok(()),
            Step::MoveFrame(slots) => {
                let is_listed = unit.skipped_calls.sites.iter().any(|&(_, frame)| frame == slots);
                ensure(is_listed, "no skipped call moves the frame so far")
            }
            Step::Tick(_) => ensure(unit.instrumentation.watched != Watched::None, "the unit is not watched"),
            Step::Poll(_) => ensure(unit.instrumentation.polls_cancellation, "the run cannot be cancelled"),
            Step::Edge(_) => Err("an edge is not linked"),
            Step::Enter(target, ref arguments) => self.enter(target, arguments),
            Step::Return { tag, .. } => {
                ensure(unit.arguments.is_some(), "only a callee returns").and(Self::tag(tag))
            }
            Step::ReturnWide(_) => ensure(unit.arguments.is_some(), "only a callee returns"),
            Step::Help(to, helper, ref words) => {
                ensure(helper.signature() == (words.len(), to.is_some()), "the call does not fit the helper")
            }
            Step::Exit(ref exit) => self.exit(exit),
            Step::ComputeWide(..) | Step::FlagWide(..) => Ok(()),
            Step::Compute(..) | Step::ComputeChecked(..) | Step::Select(..) | Step::Flag(..) => Ok(()),
            Step::CheckRoom(_) | Step::Branch(..) | Step::LikelyBranch(..) | Step::Jump(_) => Ok(()),
            Step::Label(_) | Step::ColdLabel(_) | Step::JumpWith(..) | Step::Merge(..) => Ok(()),
        }
    }

    fn is_parameter(&self, value: SsaValue) -> bool {
        self.tree.parameters.binary_search(&value).is_ok()
    }

    fn slot(&self, slot: SlotRef) -> Check {
        match slot {
            SlotRef::Cell(Cell::Local(offset)) => {
                ensure(offset < self.unit.extent, "the slot is out of range")
            }
            SlotRef::Cell(Cell::Global(slot)) => {
                ensure(slot < self.program.code().body(MAIN).variables, "the global is out of range")
            }
            SlotRef::At(_) => Ok(()),
        }
    }

    /// Native code cannot make a value that has more to it than its slot.
    fn tag(tag: SsaValue) -> Check {
        let SsaValue::Constant(number) = tag else { return Ok(()) };
        let tag = Tag::ALL.into_iter().find(|&tag| tag as i64 == number);
        ensure(tag.is_some_and(Tag::is_plain), "the tag is not that of a plain value")
    }

    fn entry(&self, table: Table, index: SsaValue) -> Check {
        let SsaValue::Constant(index) = index else { return Ok(()) };
        let functions = self.program.bytecode().functions.len() as i64;
        let length = match table {
            Table::NativeCode => functions * i64::from(VARIANTS),
            Table::Parameters => functions,
            Table::Scratch => SCRATCH_WORDS as i64,
            Table::Reciprocals => i64::from(CACHED_RECIPROCALS) * Reciprocal::WORDS as i64,
        };
        ensure((0..length).contains(&index), "the table has no such entry")
    }

    fn frame(&self, pc: Pc, base: u32) -> Check {
        let code = self.program.code();
        ensure(pc < code.length(), "there is no such operation")?;
        ensure(
            base + code.body(code.function_at(pc)).frame_size <= self.unit.extent,
            "the frame is out of range",
        )
    }

    fn enter(&self, number: TreeId, arguments: &[(SsaValue, SsaValue)]) -> Check {
        let target = self.unit.trees.get(number).filter(|_| number > 0).ok_or("there is no such tree")?;
        let mut passed = arguments.iter().map(|&(parameter, _)| parameter).peekable();
        for &parameter in &target.parameters {
            let has_value = passed.next_if_eq(&parameter).is_some() || self.is_parameter(parameter);
            ensure(has_value, "a parameter gets no value")?;
        }
        ensure(passed.next().is_none(), "the tree has no such parameter")?;
        let must_poll = self.unit.instrumentation.polls_cancellation && number <= self.number;
        ensure(!must_poll || polls(target), "a loop does not poll")
    }

    fn exit(&self, SideExit { reason, frames }: &SideExit) -> Check {
        let code = self.program.code();
        ensure(frames.len() <= self.unit.inlining_depth + 1, "the exit has too many frames")?;
        let mut next_base = Some(0);
        for &(pc, base) in frames {
            self.frame(pc, base)?;
            ensure(next_base == Some(base), "a frame does not start where its call puts it")?;
            next_base = code.operation(pc).callee_frame().map(|frame| base + frame);
        }
        let follows_call =
            matches!(reason, ExitReason::Unwinding | ExitReason::Failed(Speculation::ResultTag));
        ensure(!frames.is_empty() && (next_base.is_some() || !follows_call), "the exit has nowhere to resume")
    }
}
