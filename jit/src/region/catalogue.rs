//! What all the units of a program have in common: the shapes of its functions, and their signatures.

use std::ops::Range;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use mentre_vm::{MAIN, Operation, Pc, Verified};

use super::request::Start;
use crate::bounds::Bounds;
use crate::callees::{Callees, function_of};
use crate::shape::Shape;

#[derive(Clone, Debug)]
pub struct Catalogue {
    bounds: Bounds,
    shapes: HashMap<u32, Arc<Shape>>,
    pub callees: Callees,
}

impl Catalogue {
    pub fn new(bounds: Bounds) -> Self {
        Self { bounds, shapes: HashMap::new(), callees: Callees::default() }
    }

    pub fn shape(&mut self, program: &Verified, function: u32) -> Arc<Shape> {
        let shape = self.shapes.entry(function);
        shape.or_insert_with(|| Arc::new(Shape::of(program, function, &self.bounds))).clone()
    }

    /// The loop that starts there, or else the rest of the function.
    pub fn span(&mut self, program: &Verified, start: Start) -> Range<Pc> {
        let pc = match start {
            Start::Osr(pc) => pc,
            Start::Callee(callee) => program.code().body(function_of(callee)).operations.start,
        };
        let function = program.code().function_at(pc);
        let shape = self.shape(program, function);
        let is_loop = shape.loops.is_head(pc) && (function == MAIN || pc != shape.operations.start);
        if is_loop { shape.loops.starting_at(pc) } else { pc..shape.operations.end }
    }

    /// About how many operations a unit will have, with the calls that are inlined in it.
    pub fn expected_size(&mut self, program: &Verified, start: Start, most: usize) -> usize {
        let (mut spans, mut size) = (vec![self.span(program, start)], 0);
        // Each call counts once, since functions may call each other.
        let mut counted = HashSet::new();
        while let Some(span) = spans.pop() {
            size += span.len();
            if size >= most {
                return most;
            }
            for pc in span {
                if let Operation::Call { function, .. } = program.code().operation(pc)
                    && let operations = program.code().body(function).operations.clone()
                    && operations.len() <= usize::from(self.bounds.inlined_hot_size)
                    && !self.shape(program, function).calls_itself
                    && counted.insert(pc)
                {
                    spans.push(operations);
                }
            }
        }
        size
    }

    /// About how many operations the VM runs for one tick at `head`: those of a round, or of a call, that
    /// skips whatever it can.
    pub fn operations_per_tick(&mut self, program: &Verified, head: Pc) -> u64 {
        let span = self.span(program, Start::Osr(head));
        let (mut pc, mut count) = (head, 0);
        while span.contains(&pc) {
            let operation = program.code().operation(pc);
            count += 1;
            pc = match operation.target() {
                Some(target) if target > pc && span.contains(&target) => target,
                target if target == Some(head) || !operation.falls_through() => break,
                _ => pc + 1,
            };
        }
        count
    }
}
