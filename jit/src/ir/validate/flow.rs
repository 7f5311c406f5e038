//! The control flow within one tree: its blocks, its labels, and the definitions of its registers.

use hashbrown::HashMap;

use crate::ir::step::{Control, Step};
use crate::ir::value::{Label, Register, SsaValue};

/// A failure has the index of the step at fault, and the problem.
pub type Checked<T = ()> = Result<T, (usize, &'static str)>;

/// A block that starts at a label.
struct Block {
    start: usize,
    /// The jumps to it that have not been followed yet.
    jumps_left: usize,
    /// The registers that are defined on all the ways to it so far.
    defined: Option<Registers>,
}

pub fn check(steps: &[Step]) -> Checked {
    let mut blocks = find_blocks(steps)?;
    count_jumps(steps, &mut blocks)?;
    check_order_of_definitions(steps)?;
    check_paths(steps, blocks)
}

fn find_blocks(steps: &[Step]) -> Checked<HashMap<Label, Block>> {
    let (mut blocks, mut is_open) = (HashMap::new(), true);
    for (index, step) in steps.iter().enumerate() {
        match step.control() {
            Control::Starts(_) if is_open => return Err((index, "a block has no terminator")),
            Control::Starts(label) => {
                if blocks.insert(label, Block { start: index, jumps_left: 0, defined: None }).is_some() {
                    return Err((index, "a label is defined twice"));
                }
                is_open = true;
            }
            _ if !is_open => return Err((index, "a step follows a terminator")),
            Control::Continues | Control::MayJump(_) => {}
            Control::Jumps(_) | Control::LeavesTree => is_open = false,
        }
    }
    if is_open { Err((steps.len(), "a block has no terminator")) } else { Ok(blocks) }
}

fn count_jumps(steps: &[Step], blocks: &mut HashMap<Label, Block>) -> Checked {
    for (index, step) in steps.iter().enumerate() {
        let Some(label) = step.target() else { continue };
        let block = blocks.get_mut(&label).ok_or((index, "the label is not defined"))?;
        let passed = if let Step::JumpWith(_, values) = step { values.len() } else { 0 };
        if passed != steps[block.start].results().len() {
            return Err((index, "the jump does not fit the parameters of its block"));
        }
        block.jumps_left += 1;
    }
    Ok(())
}

/// Emission goes through the steps in order, so it has to meet each definition before its uses.
fn check_order_of_definitions(steps: &[Step]) -> Checked {
    let mut defined = Registers::default();
    for (index, step) in steps.iter().enumerate() {
        if !defined.has_inputs_of(step) {
            return Err((index, "a register is not defined by an earlier step"));
        }
        for register in step.results() {
            if defined.contains(register) {
                return Err((index, "a register is assigned twice"));
            }
            defined.insert(register);
        }
    }
    Ok(())
}

/// Visits each block once all the jumps to it have been followed, which never happens within a cycle.
fn check_paths(steps: &[Step], mut blocks: HashMap<Label, Block>) -> Checked {
    let mut ready = vec![(0, Registers::default())];
    while let Some((start, mut defined)) = ready.pop() {
        for (index, step) in steps.iter().enumerate().skip(start) {
            if !defined.has_inputs_of(step) {
                return Err((index, "a register is not defined on every path"));
            }
            if let Some(label) = step.target() {
                let mut block = blocks.remove(&label).expect("its jumps were counted");
                let mut on_all_ways = block.defined.take().unwrap_or_else(|| defined.clone());
                on_all_ways.intersect(&defined);
                block.jumps_left -= 1;
                if block.jumps_left == 0 {
                    ready.push((block.start, on_all_ways));
                } else {
                    blocks.insert(label, Block { defined: Some(on_all_ways), ..block });
                }
            }
            step.results().into_iter().for_each(|register| defined.insert(register));
            if let Control::Jumps(_) | Control::LeavesTree = step.control() {
                break;
            }
        }
    }
    match blocks.values().map(|block| block.start).min() {
        Some(start) => Err((start, "a block is unreachable, or lies on a cycle")),
        None => Ok(()),
    }
}

/// A set of registers, with one bit for each.
#[derive(Clone, Default)]
struct Registers(Vec<u64>);

impl Registers {
    fn contains(&self, register: Register) -> bool {
        self.0
            .get((register / u64::BITS) as usize)
            .is_some_and(|bits| bits >> (register % u64::BITS) & 1 == 1)
    }

    fn has_inputs_of(&self, step: &Step) -> bool {
        step.inputs().into_iter().all(|input| match input {
            SsaValue::Register(register) => self.contains(register),
            SsaValue::Constant(_)
            | SsaValue::Frame(_)
            | SsaValue::Cell(_)
            | SsaValue::High(_)
            | SsaValue::View(..) => true,
        })
    }

    fn insert(&mut self, register: Register) {
        let index = (register / u64::BITS) as usize;
        self.0.resize(self.0.len().max(index + 1), 0);
        self.0[index] |= 1 << (register % u64::BITS);
    }

    fn intersect(&mut self, other: &Self) {
        self.0.truncate(other.0.len());
        self.0.iter_mut().zip(&other.0).for_each(|(bits, others)| *bits &= others);
    }
}
