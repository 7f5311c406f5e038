//! The operations that go into one unit: a loop or a function, and the calls inlined in it.

use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use hashbrown::{HashMap, HashSet};
use mentre_vm::{MAIN, Observed, Pc, Slot, Verified};

use crate::Options;
use crate::callees::{CalleeId, Callees, function_of};
use crate::exit::Reason;
use crate::guesses::{Doubts, Lessons};
use crate::optimise::hoist::Survey;
use crate::optimise::inline::Inlining;
use crate::optimise::seed::Sample;
use crate::shape::Shape;

/// How a unit is entered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Start {
    /// From the VM, before this operation.
    Entry(Pc),
    /// By a native call.
    Callee(CalleeId),
}

pub struct Request<'a> {
    pub program: &'a Verified,
    pub options: Options,
    pub start: Start,
    pub profile: &'a [Observed],
    /// The VM has shown the profile how this code runs, so what it has not seen is rare.
    pub is_traced: bool,
    pub sample: Option<Sample<'a>>,
    pub doubts: &'a Doubts,
    pub lessons: &'a Lessons,
    pub deadline: Option<Instant>,
}

/// What all the units of a program have in common.
#[derive(Clone, Debug, Default)]
pub struct Catalogue {
    shapes: HashMap<u32, Arc<Shape>>,
    pub callees: Callees,
}

/// The unit's own function, or an inlined call.
#[derive(Debug)]
pub struct Context {
    pub function: u32,
    pub shape: Arc<Shape>,
    /// Where its frame starts in the unit's.
    pub base: u32,
    pub call: Option<Point>,
    pub is_base_case: bool,
}

pub type ContextId = usize;
pub const ROOT: ContextId = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Point {
    pub context: ContextId,
    pub pc: Pc,
}

impl Point {
    pub fn to(self, pc: Pc) -> Self {
        Self { pc, ..self }
    }

    pub fn next(self) -> Self {
        self.to(self.pc + 1)
    }
}

/// The inlined calls that lead to an operation, and then the operation. They sort as the text runs.
pub type Position = Vec<Pc>;

pub struct Region<'a> {
    pub request: Request<'a>,
    pub catalogue: &'a mut Catalogue,
    pub start: Point,
    pub contexts: Vec<Context>,
    /// What inlining, or an oversized span, may still add.
    pub operations_left: usize,
    pub survey: Survey,
    pub is_surveying: bool,
    pub has_seen_negatives: bool,
    span: Range<Pc>,
    /// The operations taken so far from a span that is too large to take whole.
    taken: Option<HashSet<Pc>>,
    inlined: HashMap<(Point, u32), Option<ContextId>>,
}

impl<'a> Region<'a> {
    pub fn new(request: Request<'a>, catalogue: &'a mut Catalogue) -> Self {
        let span = catalogue.span(request.program, request.start);
        let (pc, function) = (span.start, request.program.code().function_at(span.start));
        let shape = catalogue.shape(request.program, function);
        let spare = request.options.region_size.checked_sub(span.len());
        Self {
            operations_left: spare.unwrap_or(request.options.region_size),
            taken: spare.is_none().then(|| HashSet::from([pc])),
            start: Point { context: ROOT, pc },
            contexts: vec![Context { function, shape, base: 0, call: None, is_base_case: false }],
            survey: Survey::default(),
            is_surveying: false,
            has_seen_negatives: span
                .clone()
                .take(request.options.region_size)
                .any(|pc| request.profile[pc as usize].words < 0),
            inlined: HashMap::new(),
            request,
            catalogue,
            span,
        }
    }

    pub fn shape(&mut self, function: u32) -> Arc<Shape> {
        self.catalogue.shape(self.request.program, function)
    }

    /// Says why an operation of the unit's own function is left out, if it is.
    pub fn admit(&mut self, pc: Pc) -> Result<(), Reason> {
        if !self.span.contains(&pc) {
            return Err(Reason::Left);
        }
        let Some(taken) = self.taken.as_mut().filter(|taken| !taken.contains(&pc)) else { return Ok(()) };
        let is_cold = self.request.is_traced && self.request.profile[pc as usize].visits == 0;
        self.operations_left = self.operations_left.checked_sub(1).filter(|_| !is_cold).ok_or(Reason::Cut)?;
        taken.insert(pc);
        Ok(())
    }

    /// The context of a call, if it is inlined. The answer is the same each time.
    pub fn inline(&mut self, call: Point, function: u32, frame: Slot) -> Option<ContextId> {
        if let Some(&decided) = self.inlined.get(&(call, function)) {
            return decided;
        }
        let context = self.choose_inlining(call, function).map(|inlining| {
            let (shape, base) = (self.shape(function), self.contexts[call.context].base + frame);
            let is_base_case = inlining == Inlining::BaseCase;
            self.contexts.push(Context { function, shape, base, call: Some(call), is_base_case });
            self.contexts.len() - 1
        });
        self.inlined.insert((call, function), context);
        context
    }

    /// The point, and then the calls that lead to it.
    pub fn outwards(&self, point: Point) -> impl Iterator<Item = Point> {
        std::iter::successors(Some(point), |point| self.contexts[point.context].call)
    }

    /// The context, and then those of its callers.
    pub fn callers(&self, context: ContextId) -> impl Iterator<Item = &Context> {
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

    pub fn extent(&self) -> u32 {
        let end =
            |context: &Context| context.base + self.request.program.code().body(context.function).frame_size;
        self.contexts.iter().map(end).max().unwrap_or(0)
    }
}

impl Catalogue {
    /// The loop that starts there, or else the rest of the function.
    pub fn span(&mut self, program: &Verified, start: Start) -> Range<Pc> {
        let pc = match start {
            Start::Entry(pc) => pc,
            Start::Callee(callee) => program.code().body(function_of(callee)).operations.start,
        };
        let function = program.code().function_at(pc);
        let shape = self.shape(program, function);
        let is_loop = shape.is_loop_head(pc) && (function == MAIN || pc != shape.operations.start);
        if is_loop { shape.loop_from(pc) } else { pc..shape.operations.end }
    }

    pub fn shape(&mut self, program: &Verified, function: u32) -> Arc<Shape> {
        self.shapes.entry(function).or_insert_with(|| Arc::new(Shape::of(program, function))).clone()
    }
}
