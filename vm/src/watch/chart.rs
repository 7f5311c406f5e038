//! What the code alone says about its loops: their heads, their ways out, their closed forms and the tail calls.

use hashbrown::HashMap;

use crate::{Operand, Operation, Pc, RegisterCode, Slot, Tags, Verified};

/// So many operations are followed from a branch to a way out, or from a call to its return.
const LOOK_AHEAD: usize = 16;
/// The countdown before a closed form has at most so many operations.
const COUNTDOWN_SIZE: Pc = 12;

#[derive(Debug)]
pub(super) struct Chart {
    loops: HashMap<Pc, Loop>,
    is_head: Vec<bool>,
    is_tail_call: Vec<bool>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Loop {
    /// The last operation that jumps back to the head, or the last of a function that calls itself.
    pub end: Pc,
    /// The first operation of a round. It is the head, unless that has the countdown to a closed form.
    pub body: Pc,
    pub summary: Option<u32>,
    pub is_recursion: bool,
}

impl Chart {
    pub fn new(program: &Verified) -> Self {
        let code = program.code();
        let flags = vec![false; code.length() as usize];
        let mut chart = Self { loops: HashMap::new(), is_head: flags.clone(), is_tail_call: flags };
        for pc in 0..code.length() {
            if let Some(head) = code.operation(pc).target().filter(|&head| head <= pc) {
                chart.add(head, pc, false);
            }
        }
        for function in 0..code.bodies().len() as u32 {
            let operations = &code.body(function).operations;
            for call in tail_calls(code, function) {
                chart.is_tail_call[call as usize] = true;
                chart.add(operations.start, operations.end - 1, true);
            }
        }
        for pc in 0..code.length() {
            let Operation::Summarise { summary } = code.operation(pc) else { continue };
            let has_countdown = program.bytecode().summaries[summary as usize].countdown.is_some();
            let head = if has_countdown {
                (pc.saturating_sub(COUNTDOWN_SIZE)..pc).rfind(|&head| chart.is_head(head))
            } else {
                Some(pc + 1)
            };
            if let Some(own) = head.and_then(|head| chart.loops.get_mut(&head)) {
                (own.body, own.summary) = (pc + 1, Some(summary));
            }
        }
        chart
    }

    fn add(&mut self, head: Pc, end: Pc, is_recursion: bool) {
        self.is_head[head as usize] = true;
        self.loops.insert(head, Loop { end, body: head, summary: None, is_recursion });
    }

    pub fn is_head(&self, pc: Pc) -> bool {
        self.is_head[pc as usize]
    }

    pub fn loop_at(&self, head: Pc) -> Loop {
        self.loops[&head]
    }

    /// Whether the call at `pc` may take the place of the present one, after which control goes on at `resume`.
    ///
    /// The present call must be a tail call too. So one call of a chain stays, to check the result where the innermost
    /// would.
    pub fn replaces_call(&self, pc: Pc, resume: Option<Pc>) -> bool {
        self.is_tail_call[pc as usize] && resume.is_some_and(|resume| self.is_tail_call[resume as usize - 1])
    }

    /// Whether the operation is a branch that may lead straight out of the loop.
    pub fn is_exit(&self, code: &RegisterCode, head: Pc, branch: Pc) -> bool {
        let (own, operation) = (self.loop_at(head), code.operation(branch));
        let leaves = |mut pc: Pc| {
            for _ in 0..LOOK_AHEAD {
                let operation = code.operation(pc);
                if !(head..=own.end).contains(&pc) {
                    return true;
                } else if pc == head || self.is_tail_call[pc as usize] {
                    return false;
                }
                match (operation.falls_through(), operation.target()) {
                    (false, None) => return !matches!(operation, Operation::Fail { .. }),
                    (false, Some(target)) => pc = target,
                    (true, None) => pc += 1,
                    (true, Some(_)) => return false,
                }
            }
            false
        };
        operation.falls_through() && operation.target().is_some() && operation.successors(branch).any(leaves)
    }
}

/// The calls of a function to itself after which it only checks the result and returns it. They all put the callee's
/// frame in the same place and make the same check, so that any can stand for the others.
fn tail_calls(code: &RegisterCode, function: u32) -> Vec<Pc> {
    let mut calls = Vec::new();
    let mut first = None;
    for pc in code.body(function).operations.clone() {
        let operation = code.operation(pc);
        if let Operation::Address { hops: 0, .. }
        | Operation::Closure { hops: 0, .. }
        | Operation::Fork { .. } = operation
        {
            // A callee might reach the frame.
            return Vec::new();
        } else if let Operation::Call { function: callee, frame } = operation
            && callee == function
            && let Some(tags) = admitted_results(code, pc, frame)
            && *first.get_or_insert((frame, tags)) == (frame, tags)
        {
            calls.push(pc);
        }
    }
    calls
}

#[expect(clippy::wildcard_enum_match_arm, reason = "any other operation rules a tail call out")]
fn admitted_results(code: &RegisterCode, call: Pc, frame: Slot) -> Option<Tags> {
    let (mut pc, mut result, mut admitted) = (call + 1, Operand::Slot(frame), Tags::ALL);
    for _ in 0..LOOK_AHEAD {
        let operation = code.operation(pc);
        match operation {
            Operation::Return { result: returned } if returned.is_none_or(|it| it == result) => {
                return Some(admitted);
            }
            Operation::Jump { .. } => {}
            Operation::Move { to, from } if from == result => result = Operand::Slot(to),
            Operation::Require { value, tags, .. } if value == result => admitted = admitted & tags,
            _ => return None,
        }
        pc = operation.target().unwrap_or(pc + 1);
    }
    None
}
