//! The operations that go into one unit: a loop or a function, and the calls inlined in it.

mod catalogue;
mod entry_values;
mod history;
mod jumps;
mod point;
mod repeated_calls;
mod request;
mod survey;
mod unrolling;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use mentre_vm::{MAIN, Pc};

use crate::domain::ViewKey;
use crate::effort::{self, Effort};
use crate::ir::{ExitReason, ViewNumber};
use crate::shape::Shape;
pub use catalogue::Catalogue;
pub use entry_values::{EntryGuards, EntryValues, SMALL_AND_NOT_NEGATIVE, class_of};
pub use history::{OperationHistory, UnitHistory};
use jumps::Jumps;
pub use point::{ContextId, InlineContext, Point, Position, ROOT};
use repeated_calls::RepeatedCalls;
pub use repeated_calls::Sharing;
pub use request::{Request, Start};
use survey::Survey;
use unrolling::Unrolling;

/// The size to try after a region of this size has cost too much, unless that would be too small to be of use.
pub fn smaller_region(size: usize) -> Option<usize> {
    const SMALLEST: usize = 4;
    Some(size / 4).filter(|&smaller| smaller >= SMALLEST)
}

pub struct Region<'a> {
    pub request: Request<'a>,
    pub catalogue: &'a mut Catalogue,
    pub start: Point,
    pub contexts: Vec<InlineContext>,
    /// For each call and callee that has been considered, its context if it is inlined.
    pub inlined: HashMap<(Point, u32), Option<ContextId>>,
    /// What inlining, or an oversized span, may still add.
    pub operations_left: usize,
    pub jumps: Jumps,
    pub unrolling: Unrolling,
    repeated_calls: Option<RepeatedCalls>,
    pub view_numbers: BTreeMap<ViewKey, ViewNumber>,
    pub survey: Survey,
    pub is_surveying: bool,
    /// Whether the profile has seen a negative operand anywhere in the span.
    pub has_seen_negatives: bool,
    /// What the unit has cost so far.
    pub effort: Effort,
    span: Range<Pc>,
    /// The operations taken so far from a span that is too large to take whole.
    taken: Option<HashSet<Pc>>,
}

impl<'a> Region<'a> {
    pub fn new(request: Request<'a>, catalogue: &'a mut Catalogue) -> Self {
        let span = catalogue.span(request.program, request.start);
        let (pc, function) = (span.start, request.program.code().function_at(span.start));
        let shape = catalogue.shape(request.program, function);
        let size = request.options.bounds.region_size;
        let spare = size.checked_sub(span.len());
        let repeated_calls = RepeatedCalls::of(&request, &shape);
        Self {
            // Shared results are those for the unit's first frame, and save far more than jumps do.
            jumps: if repeated_calls.is_some() { Jumps::default() } else { Jumps::choose(&request, &shape) },
            repeated_calls,
            unrolling: Unrolling::choose(&request, &shape),
            operations_left: spare.unwrap_or(size),
            taken: spare.is_none().then(|| HashSet::from([pc])),
            start: Point { context: ROOT, pc },
            contexts: vec![InlineContext { function, shape, base: 0, call: None, is_base_case: false }],
            view_numbers: BTreeMap::new(),
            survey: Survey::default(),
            is_surveying: false,
            has_seen_negatives: span.clone().take(size).any(|pc| request.profile[pc as usize].words < 0),
            effort: effort::UNIT,
            inlined: HashMap::new(),
            request,
            catalogue,
            span,
        }
    }

    pub fn shape(&mut self, function: u32) -> Arc<Shape> {
        self.catalogue.shape(self.request.program, function)
    }

    pub fn is_over_budget(&self) -> bool {
        self.effort > self.request.allowance.effort
    }

    /// Takes an operation of the unit's own function into the region, or says why it is left out.
    pub fn admit(&mut self, pc: Pc) -> Result<(), ExitReason> {
        if !self.span.contains(&pc) {
            return Err(ExitReason::Left);
        }
        let Some(taken) = self.taken.as_mut().filter(|taken| !taken.contains(&pc)) else { return Ok(()) };
        let is_cold = self.request.is_profiled && self.request.profile[pc as usize].visits == 0;
        if is_cold || self.operations_left == 0 {
            return Err(ExitReason::Cut);
        }
        self.operations_left -= 1;
        taken.insert(pc);
        Ok(())
    }

    /// The part that a call plays in sharing a result, if any.
    pub fn sharing(&mut self, call: Point) -> Option<Sharing> {
        self.repeated_calls.as_ref()?;
        let calls: Vec<Point> = self.outwards(call).collect();
        self.repeated_calls.as_mut()?.sharing(&self.contexts[ROOT].shape, &calls)
    }

    /// The point, and then the calls that lead to it.
    pub fn outwards(&self, point: Point) -> impl Iterator<Item = Point> {
        std::iter::successors(Some(point), |point| self.contexts[point.context].call)
    }

    /// The context, and then those of its callers.
    pub fn callers(&self, context: ContextId) -> impl Iterator<Item = &InlineContext> {
        self.outwards(Point { context, pc: 0 }).map(|point| &self.contexts[point.context])
    }

    pub fn position(&self, point: Point) -> Position {
        let mut position: Position = self.outwards(point).map(|point| point.pc).collect();
        position.reverse();
        position
    }

    /// The main function's frame is at address zero, so its globals are its locals.
    pub fn is_in_main(&self) -> bool {
        self.contexts[ROOT].function == MAIN
    }

    /// The slots of the unit's frame and of the frames inlined in it.
    pub fn extent(&self) -> u32 {
        let code = self.request.program.code();
        let end = |context: &InlineContext| context.base + code.body(context.function).frame_size;
        self.contexts.iter().map(end).max().unwrap_or(0)
    }

    pub fn inlining_depth(&self) -> usize {
        (0..self.contexts.len()).map(|context| self.callers(context).count() - 1).max().unwrap_or(0)
    }
}
