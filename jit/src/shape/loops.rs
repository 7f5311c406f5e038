//! The joins and the loops of one function. A loop's head is the target of a jump backward.

use std::ops::Range;

use mentre_vm::{Pc, RegisterCode};

#[derive(Debug)]
pub struct Loops {
    start: Pc,
    nodes: Vec<Node>,
}

/// What is known about one operation.
#[derive(Clone, Copy, Debug, Default)]
struct Node {
    predecessors: u8,
    /// This is just after the last jump back to the operation, or zero.
    own_end: Pc,
    /// For a loop's head, this also takes in every loop that starts within its own.
    end: Pc,
    is_in_earlier_loop: bool,
}

impl Loops {
    pub fn of(code: &RegisterCode, operations: Range<Pc>) -> Self {
        let start = operations.start;
        let mut nodes = vec![Node::default(); operations.len()];
        nodes[0].predecessors = 1;
        for pc in operations.clone() {
            for next in code.operation(pc).successors(pc) {
                let node = &mut nodes[(next - start) as usize];
                node.predecessors = node.predecessors.saturating_add(1);
                if next <= pc {
                    node.own_end = pc + 1;
                }
            }
        }
        let mut furthest_end = 0;
        for (pc, node) in operations.clone().zip(&mut nodes) {
            node.is_in_earlier_loop = pc < furthest_end;
            furthest_end = furthest_end.max(node.own_end);
        }
        // The loops that start later are kept disjoint, with the nearest last.
        let mut later: Vec<Range<Pc>> = Vec::new();
        for (pc, node) in operations.zip(&mut nodes).rev().filter(|(_, node)| node.own_end > 0) {
            node.end = node.own_end;
            while let Some(inner) = later.pop_if(|inner| inner.start < node.end) {
                node.end = node.end.max(inner.end);
            }
            later.push(pc..node.end);
        }
        Self { start, nodes }
    }

    fn node(&self, pc: Pc) -> Node {
        self.nodes[(pc - self.start) as usize]
    }

    /// A loop's head counts even if only the jump backward leads to it, since intervals are widened there.
    pub fn is_join(&self, pc: Pc) -> bool {
        self.node(pc).predecessors > 1 || self.is_head(pc)
    }

    pub fn is_head(&self, pc: Pc) -> bool {
        self.node(pc).own_end > 0
    }

    /// Whether the operation lies in a loop whose head comes before it.
    pub fn is_in_earlier_loop(&self, pc: Pc) -> bool {
        self.node(pc).is_in_earlier_loop
    }

    /// The operations from a loop's head up to the last that jumps back among them.
    pub fn starting_at(&self, head: Pc) -> Range<Pc> {
        head..self.node(head).end
    }

    /// The loops in which no other starts, in order.
    pub fn innermost(&self) -> impl Iterator<Item = Range<Pc>> {
        let heads = (self.start..).zip(&self.nodes).filter(|(_, node)| node.own_end > 0);
        let mut loops = heads.map(|(head, node)| head..node.own_end).peekable();
        std::iter::from_fn(move || {
            loop {
                let own = loops.next()?;
                if loops.peek().is_none_or(|next| next.start >= own.end) {
                    return Some(own);
                }
            }
        })
    }
}
