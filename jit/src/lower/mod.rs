//! From operations to steps, one tree at a time: all that can be reached from a join before the next.

mod arithmetic;
mod branch;
mod call;
mod cells;
mod guard;
mod operation;
mod with_vm;

use mentre_vm::{Observed, RegisterCode};

pub use branch::Comparison;
pub use cells::stores;

use crate::exit::Reason;
use crate::ir::{Arithmetic, Cell, Label, Register, Step, Test, Word};
use crate::optimise::bit_test::SignedRemainder;
use crate::optimise::repeat::{self, Done, Work};
use crate::optimise::split::Conditions;
use crate::optimise::tail;
use crate::region::{Context, Point, ROOT, Region, Start};
use crate::state::{Known, State};

#[derive(Debug, Default)]
pub struct Tree {
    pub steps: Vec<Step>,
    pub edges: Vec<Edge>,
    pub optimisations: Vec<&'static str>,
}

#[derive(Debug)]
pub struct Edge {
    pub target: Point,
    pub state: State,
    pub is_backward: bool,
}

/// Control never comes to what would follow.
#[derive(Debug)]
pub struct Ended;
pub type Path<T = ()> = Result<T, Ended>;

/// Where a check that fails goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// To a side exit.
    Plain,
    /// To the VM's version of this one operation.
    Attempting { fallback: Label, is_used: bool },
    /// To a side exit before the `if` that is being computed both ways, up to `end`.
    Selecting { exit: Label, end: mentre_vm::Pc },
}

/// The other way of a branch, to be lowered later.
struct Fork {
    label: Label,
    state: State,
    done: usize,
    from: Point,
    to: Point,
}

pub struct Lowering<'r, 'a> {
    pub region: &'r mut Region<'a>,
    pub tree: Tree,
    pub state: State,
    pub at: Point,
    pub mode: Mode,
    pub done: Done,
    pub conditions: Conditions,
    pub last_remainder: Option<SignedRemainder>,
    pub cold_steps: Vec<Step>,
    forks: Vec<Fork>,
    /// Those made for the current operation.
    exits: Vec<(Reason, Label)>,
    names_used: u32,
}

impl<'r, 'a> Lowering<'r, 'a> {
    pub fn tree(region: &'r mut Region<'a>, root: Point, state: State) -> Tree {
        let mut lowering = Self { at: root, state, ..Self::at_start(region) };
        lowering.follow();
        lowering.finish()
    }

    pub fn prologue(region: &'r mut Region<'a>, seeds: impl Iterator<Item = (Cell, Known)>) -> Tree {
        let mut lowering = Self::at_start(region);
        lowering.emit(Step::Source(lowering.at.pc));
        let started = match lowering.region.request.start {
            Start::Callee(callee) => lowering.receive_arguments(callee),
            Start::Entry(_) => lowering.check_seeds(seeds),
        };
        if started.is_ok() {
            lowering.edge(false);
        }
        lowering.finish()
    }

    pub fn at_start(region: &'r mut Region<'a>) -> Self {
        Self {
            at: region.start,
            region,
            tree: Tree::default(),
            state: State::default(),
            mode: Mode::Plain,
            done: Done::default(),
            conditions: Conditions::default(),
            last_remainder: None,
            cold_steps: Vec::new(),
            forks: Vec::new(),
            exits: Vec::new(),
            names_used: 0,
        }
    }

    fn finish(mut self) -> Tree {
        while let Some(Fork { label, state, done, from, to }) = self.forks.pop() {
            self.emit(Step::Label(label));
            (self.state, self.at) = (state, from);
            self.done.go_back(done);
            if self.go_to(to).is_ok() {
                self.follow();
            }
        }
        self.tree.steps.append(&mut self.cold_steps);
        self.tree
    }

    fn follow(&mut self) {
        loop {
            self.emit(Step::Source(self.at.pc));
            if self.operation().and_then(|next| self.go_to(next)).is_err() {
                return;
            }
        }
    }

    fn go_to(&mut self, next: Point) -> Path {
        let is_backward = next.context == self.at.context && next.pc <= self.at.pc;
        self.move_to(next);
        if self.context().is_base_case && !self.context().shape.base_case.contains(&next.pc) {
            return self.call_after_all();
        }
        if next.context == ROOT {
            self.region.admit(next.pc).or_else(|reason| self.leave(reason))?;
        }
        if self.context().shape.is_join(next.pc) || next == self.region.start {
            if is_backward || !self.is_at_short_tail() {
                return Err(self.edge(is_backward));
            }
            self.count(tail::COPIED);
        }
        Ok(())
    }

    fn move_to(&mut self, point: Point) {
        self.at = point;
        self.exits.clear();
        self.forget_dead_cells();
        self.write_through();
        self.limit_known_cells();
    }

    /// Ends the path with a jump to the tree of the current operation.
    fn edge(&mut self, is_backward: bool) -> Ended {
        self.hoist_loads();
        self.emit(Step::Edge(self.tree.edges.len()));
        self.tree.edges.push(Edge { target: self.at, state: std::mem::take(&mut self.state), is_backward });
        Ended
    }

    pub fn code(&self) -> &'a RegisterCode {
        self.region.request.program.code()
    }

    pub fn context(&self) -> &Context {
        &self.region.contexts[self.at.context]
    }

    pub fn observed(&self) -> Observed {
        self.region.request.profile[self.at.pc as usize]
    }

    fn optimises(&self) -> bool {
        self.region.request.options.optimise
    }

    pub fn count(&mut self, optimisation: &'static str) {
        self.tree.optimisations.push(optimisation);
    }

    fn emit(&mut self, step: Step) {
        self.tree.steps.push(step);
    }

    /// A new register or label.
    pub fn fresh(&mut self) -> u32 {
        self.names_used += 1;
        self.names_used - 1
    }

    fn define(&mut self, step: impl FnOnce(Register) -> Step) -> Word {
        let register = self.fresh();
        self.emit(step(register));
        Word::Register(register)
    }

    pub fn compute(&mut self, arithmetic: Arithmetic, left: Word, right: Word) -> Word {
        self.once(Work::Computed(arithmetic, left, right), |this| {
            let reduced = if this.optimises() { this.reduce_strength(arithmetic, left, right) } else { None };
            reduced.or_else(|| Some(this.define(|to| Step::Compute(to, arithmetic, left, right))))
        })
        .expect("it has a result")
    }

    /// Gives the result of earlier work of this kind, or else does it.
    fn once(&mut self, work: Work, emit: impl FnOnce(&mut Self) -> Option<Word>) -> Option<Word> {
        if let Some(result) = self.done.find(work).filter(|_| self.optimises()) {
            if !matches!(work, Work::Computed(..)) {
                self.count(repeat::SHARED);
            }
            return result;
        }
        let result = emit(self);
        self.done.add(work, result);
        result
    }

    pub fn select(&mut self, test: Test, yes: Word, no: Word) -> Word {
        self.define(|to| Step::Select(to, test, yes, no))
    }

    fn offset(&mut self, word: Word, addend: i64) -> Word {
        match word {
            Word::Constant(constant) => Word::Constant(constant.wrapping_add(addend)),
            Word::Frame(offset) => Word::Frame(offset.wrapping_add(addend)),
            _ => self.compute(Arithmetic::Add, word, Word::Constant(addend)),
        }
    }
}
