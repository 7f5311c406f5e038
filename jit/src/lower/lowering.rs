//! The state of the lowering of one tree, and its walk from operation to operation.

use mentre_vm::{Observed, Pc, RegisterCode};

use super::available::{Available, Expression};
use super::conditions::Conditions;
use crate::bounds::Bounds;
use crate::domain::{AbstractState, Known};
use crate::effort::{self, Effort};
use crate::ir::{
    Arithmetic, Cell, ExitReason, Label, Register, Speculation, SsaValue, Step, Test, UnitVariable, Watched,
};
use crate::optimisation::Optimisation;
use crate::region::{InlineContext, Point, ROOT, Region, Start};

/// A tree whose edges have not been linked to their targets yet.
#[derive(Debug, Default)]
pub struct LoweredTree {
    pub steps: Vec<Step>,
    /// The blocks that lead to side exits. No step may jump to some of them.
    pub cold_steps: Vec<Step>,
    pub edges: Vec<Edge>,
    pub optimisations: Vec<Optimisation>,
    /// The registers and labels so far.
    pub names_used: u32,
}

#[derive(Debug)]
pub struct Edge {
    pub target: Point,
    pub state: AbstractState,
    pub is_backward: bool,
}

/// Control never comes to what would follow.
#[derive(Debug)]
pub struct Ended;
pub type Path<T = ()> = Result<T, Ended>;

/// Where a check that fails goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnFailure {
    /// It takes a side exit.
    Exiting,
    /// It has the VM execute this one operation.
    Attempting { fallback: Label, is_used: bool },
    /// It takes a side exit to an earlier operation. Nothing is stored from there up to `end`.
    Restarting { exit: Label, end: Pc },
}

/// `result` is `dividend % power`, for a dividend that may be negative.
#[derive(Clone, Copy, Debug)]
pub struct SignedRemainder {
    pub result: SsaValue,
    pub dividend: SsaValue,
    pub power: i64,
}

/// The other way of a branch, which is lowered later.
pub(super) struct Fork {
    pub label: Label,
    pub is_cold: bool,
    pub state: AbstractState,
    /// The mark of the expressions that are available at the branch.
    pub available: usize,
    pub from: Point,
    pub to: Point,
}

pub struct Lowering<'r, 'a> {
    pub region: &'r mut Region<'a>,
    pub tree: LoweredTree,
    pub state: AbstractState,
    pub at: Point,
    pub mode: OnFailure,
    pub available: Available,
    pub conditions: Conditions,
    pub last_remainder: Option<SignedRemainder>,
    pub(super) forks: Vec<Fork>,
    /// The side exits that have been made for the current operation.
    pub(super) exits: Vec<(ExitReason, Label)>,
    /// The steps that the region has been charged for.
    steps_charged: usize,
}

impl<'r, 'a> Lowering<'r, 'a> {
    pub fn tree(region: &'r mut Region<'a>, root: Point, state: AbstractState) -> LoweredTree {
        let mut lowering = Self { at: root, state, ..Self::at_start(region) };
        let is_jumped_to = root == lowering.region.start && !lowering.region.jumps.calls.is_empty();
        if is_jumped_to || lowering.context().shape.loops.is_head(root.pc) {
            lowering.poll_cancellation();
            lowering.count_round();
        }
        lowering.follow();
        lowering.finish()
    }

    /// Checks the words in `guards`, and all else that the first tree relies on.
    pub fn prologue(
        region: &'r mut Region<'a>,
        guards: impl Iterator<Item = (Cell, Known)>,
        relied_on: &AbstractState,
    ) -> LoweredTree {
        let mut lowering = Self::at_start(region);
        lowering.emit(Step::Source(lowering.at.pc));
        let started = match lowering.region.request.start {
            Start::Callee(callee) => lowering.receive_arguments(callee),
            Start::Osr(_) => lowering.check_entry_guards(guards),
        };
        if started.is_ok() {
            for (cell, held) in relied_on.wides.iter() {
                lowering.load_expected(cell, held.wide, ExitReason::Failed(Speculation::WideHoisting(cell)));
            }
            relied_on.views.iter().for_each(|(key, held)| lowering.enter_view(key, held.view.kind));
            lowering.enter_bounds(relied_on);
            lowering.edge(false);
        }
        lowering.finish()
    }

    pub fn at_start(region: &'r mut Region<'a>) -> Self {
        let bounds = region.request.options.bounds;
        Self {
            at: region.start,
            region,
            tree: LoweredTree::default(),
            state: AbstractState::default(),
            mode: OnFailure::Exiting,
            available: Available::new(usize::from(bounds.remembered_expressions)),
            conditions: Conditions::new(&bounds),
            last_remainder: None,

            forks: Vec::new(),
            exits: Vec::new(),
            steps_charged: 0,
        }
    }

    fn finish(mut self) -> LoweredTree {
        while !self.region.is_over_budget()
            && let Some(Fork { label, is_cold, state, available, from, to }) = self.forks.pop()
        {
            self.emit(if is_cold { Step::ColdLabel(label) } else { Step::Label(label) });
            (self.state, self.at) = (state, from);
            self.available.go_back(available);
            if self.go_to(to).is_ok() {
                self.follow();
            }
        }
        self.charge();
        self.tree
    }

    /// Lowers up to the end of the path. A tree that exceeds the budget is left unfinished, and is never used.
    fn follow(&mut self) {
        while !self.region.is_over_budget() {
            self.charge();
            self.emit(Step::Source(self.at.pc));
            if self.operation().and_then(|next| self.go_to(next)).is_err() {
                return;
            }
        }
    }

    /// Charges the region for one operation, and for the steps since the last.
    fn charge(&mut self) {
        let steps = self.tree.steps.len() + self.tree.cold_steps.len();
        let new_steps = steps.saturating_sub(std::mem::replace(&mut self.steps_charged, steps));
        self.region.effort += effort::LOWERED_OPERATION
            + effort::LOWERED_STEP * new_steps as Effort
            + effort::TRACKED_CELL * self.state.cells.len() as Effort;
    }

    pub(super) fn poll_cancellation(&mut self) {
        if self.region.request.instrumentation.polls_cancellation {
            let exit = self.exit_label(ExitReason::Cancelled);
            self.emit(Step::Poll(exit));
        }
    }

    fn count_round(&mut self) {
        let is_watched = match self.region.request.instrumentation.watched {
            Watched::None => false,
            Watched::Unseen => self.observed().visits == 0,
            Watched::All => true,
        };
        if is_watched {
            let exit = self.exit_label(ExitReason::LookDue);
            self.emit(Step::Tick(exit));
        }
    }

    pub(super) fn go_to(&mut self, next: Point) -> Path {
        let is_backward = next.context == self.at.context && next.pc <= self.at.pc;
        if next == self.at.next() {
            self.give_shared_result();
        }
        self.move_to(next);
        if self.context().is_base_case && !self.context().shape.base_case.contains(&next.pc) {
            return self.call_after_all();
        }
        if next.context == ROOT {
            self.region.admit(next.pc).or_else(|reason| self.leave(reason))?;
        }
        if self.context().shape.loops.is_join(next.pc) || next == self.region.start {
            if is_backward || !self.is_at_short_tail() {
                return Err(self.edge(is_backward));
            }
            self.count(Optimisation::TailDuplication);
        }
        Ok(())
    }

    pub fn move_to(&mut self, point: Point) {
        self.at = point;
        self.exits.clear();
        self.forget_dead_cells();
        self.write_through();
        self.limit_known_cells();
    }

    /// Ends the path with a jump to the tree of the current operation.
    pub(super) fn edge(&mut self, is_backward: bool) -> Ended {
        self.hoist_loads();
        self.hoist_views();
        if !is_backward {
            self.hoist_bounds();
        }
        self.emit(Step::Edge(self.tree.edges.len()));
        self.tree.edges.push(Edge { target: self.at, state: std::mem::take(&mut self.state), is_backward });
        Ended
    }

    pub fn code(&self) -> &'a RegisterCode {
        self.region.request.program.code()
    }

    pub fn context(&self) -> &InlineContext {
        &self.region.contexts[self.at.context]
    }

    pub fn observed(&self) -> Observed {
        self.region.request.profile[self.at.pc as usize]
    }

    pub fn bounds(&self) -> &Bounds {
        &self.region.request.options.bounds
    }

    pub fn enables(&self, optimisation: Optimisation) -> bool {
        self.region.request.options.enables(optimisation)
    }

    /// Whether intervals are analysed at all.
    pub(super) fn optimises(&self) -> bool {
        self.region.request.options.optimise
    }

    pub fn count(&mut self, optimisation: Optimisation) {
        self.tree.optimisations.push(optimisation);
    }

    pub fn emit(&mut self, step: Step) {
        self.tree.steps.push(step);
    }

    /// A new register or label.
    pub fn fresh(&mut self) -> u32 {
        self.tree.names_used += 1;
        self.tree.names_used - 1
    }

    pub(super) fn define(&mut self, step: impl FnOnce(Register) -> Step) -> SsaValue {
        let register = self.fresh();
        self.emit(step(register));
        SsaValue::Register(register)
    }

    pub fn compute(&mut self, arithmetic: Arithmetic, left: SsaValue, right: SsaValue) -> SsaValue {
        // Wide arithmetic relies on seeing which of its words are zero.
        match (arithmetic, left, right) {
            (Arithmetic::Or | Arithmetic::Xor, word, SsaValue::Constant(0))
            | (Arithmetic::Or | Arithmetic::Xor, SsaValue::Constant(0), word) => return word,
            (Arithmetic::And, _, SsaValue::Constant(0))
            | (Arithmetic::And | Arithmetic::ShiftLeft | Arithmetic::ShiftRight, SsaValue::Constant(0), _) => {
                return SsaValue::Constant(0);
            }
            _ => {}
        }
        self.once(Expression::Computed(arithmetic, left, right), |this| {
            let reduced = this.reduce_strength(arithmetic, left, right);
            reduced.or_else(|| Some(this.define(|to| Step::Compute(to, arithmetic, left, right))))
        })
        .expect("it has a result")
    }

    /// Gives the result that the expression already has, or else emits it.
    pub(super) fn once(
        &mut self,
        expression: Expression,
        emit: impl FnOnce(&mut Self) -> Option<SsaValue>,
    ) -> Option<SsaValue> {
        if let Some(result) =
            self.available.find(expression).filter(|_| self.enables(Optimisation::CommonSubexpressions))
        {
            if !matches!(expression, Expression::Computed(..)) {
                self.count(Optimisation::CommonSubexpressions);
            }
            return result;
        }
        let result = emit(self);
        self.available.add(expression, result);
        result
    }

    pub fn get(&mut self, variable: UnitVariable) -> SsaValue {
        self.define(|to| Step::Get(to, variable))
    }

    pub fn select(&mut self, test: Test, yes: SsaValue, no: SsaValue) -> SsaValue {
        self.define(|to| Step::Select(to, test, yes, no))
    }

    pub fn offset(&mut self, word: SsaValue, addend: i64) -> SsaValue {
        match word {
            SsaValue::Constant(constant) => SsaValue::Constant(constant.wrapping_add(addend)),
            SsaValue::Frame(offset) => SsaValue::Frame(offset.wrapping_add(addend)),
            SsaValue::Register(_) | SsaValue::Cell(_) | SsaValue::High(_) | SsaValue::View(..) => {
                self.compute(Arithmetic::Add, word, SsaValue::Constant(addend))
            }
        }
    }
}
