//! Which calls are lowered in place. The callee keeps the slots that it would have had, so an exit in it
//! only has to tell the VM that the call is under way.

use mentre_vm::{Operation, Slot};

use crate::optimisation::Optimisation;
use crate::region::{ContextId, InlineContext, Point, ROOT, Region, Start};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Inlining {
    Whole,
    BaseCase,
}

impl Region<'_> {
    /// The context of a call, if it is inlined. The answer is the same each time.
    pub fn inline(&mut self, call: Point, function: u32, frame: Slot) -> Option<ContextId> {
        if let Some(&decided) = self.inlined.get(&(call, function)) {
            return decided;
        }
        let context = self.choose_inlining(call, function).map(|inlining| {
            let (shape, base) = (self.shape(function), self.contexts[call.context].base + frame);
            let is_base_case = inlining == Inlining::BaseCase;
            self.contexts.push(InlineContext { function, shape, base, call: Some(call), is_base_case });
            self.contexts.len() - 1
        });
        self.inlined.insert((call, function), context);
        context
    }

    fn choose_inlining(&mut self, call: Point, function: u32) -> Option<Inlining> {
        let (shape, options) = (self.shape(function), self.request.options);
        let callers: Vec<u32> = self.callers(call.context).map(|context| context.function).collect();
        let largest = if callers == [function] {
            match self.request.start {
                Start::Callee(_) => usize::from(options.bounds.inlined_recursive_size),
                // The time goes to the callee's own unit, so the entry that leads there is kept small.
                Start::Osr(_) => return None,
            }
        } else if callers.iter().all(|&caller| caller == function)
            && self.unrolling.covers(self.outwards(call).map(|call| call.pc))
        {
            usize::from(options.bounds.inlined_recursive_size)
        } else if shape.calls_itself || callers.contains(&function) {
            0
        } else if self.request.profile[call.pc as usize].visits > 0 {
            usize::from(options.bounds.inlined_hot_size)
        } else {
            usize::from(options.bounds.inlined_cold_size)
        };
        // A call of a closure cannot be taken up again once the closure has become the link.
        let is_direct = matches!(self.request.program.code().operation(call.pc), Operation::Call { .. });
        let size = shape.operations.len();
        let (inlining, size) = if callers.len() > usize::from(options.bounds.inlining_depth) {
            return None;
        } else if options.enables(Optimisation::Inlining) && size <= largest.min(self.operations_left) {
            (Inlining::Whole, size)
        } else if options.enables(Optimisation::BaseCaseInlining) && is_direct && !shape.base_case.is_empty()
        {
            (Inlining::BaseCase, shape.base_case.len())
        } else {
            return None;
        };
        self.operations_left = self.operations_left.checked_sub(size)?;
        Some(inlining)
    }

    /// Whether code for this operation belongs out of the way of an unrolled recursion, which then runs straight
    /// down and straight up.
    pub fn is_off_the_way(&self, point: Point) -> bool {
        let context = &self.contexts[point.context];
        self.unrolling.is_linear()
            && context.function == self.contexts[ROOT].function
            && match context.is_base_case {
                true => !context.shape.base_case.contains(&point.pc),
                false => !self.unrolling.descends_from(point.pc),
            }
    }
}
