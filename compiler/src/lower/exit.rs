//! `break`, `continue` and `return`, and the end of a block.
//!
//! An exit runs the epilogue of each block that it leaves. A block has one copy of its epilogue for each kind of exit,
//! which leads on to the next block's, so the code grows with the text however many exits there are.

use mentre_outcome::Offset;
use mentre_syntax::tree::Term;
use mentre_vm::{Holder, Instruction};

use super::declaration::Block;
use super::{Context, Lowering};
use crate::assembler::Label;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exit {
    Break,
    Continue,
    /// The result, if the function has one, is on the stack.
    Return,
}

/// A loop that is being compiled. Its labels are made when an exit asks for them.
#[derive(Debug, Default)]
pub(super) struct Loop {
    /// The index that its outermost block has among those that are open.
    pub first_block: usize,
    pub end_of_loop: Option<Label>,
    pub end_of_round: Option<Label>,
}

impl Block {
    fn has_epilogue(&self) -> bool {
        !(self.saved_cells.is_empty() && self.copied_back.is_empty() && self.released.is_empty())
    }
}

impl Lowering<'_> {
    /// Outside every routine it ends the program.
    pub(super) fn return_statement(&mut self, result: Option<&Term>, at: Offset) {
        self.step(at);
        let has_result = self.current().assembler.function.has_result;
        match result {
            Some(result) => self.term(result, if has_result { Context::Value } else { Context::Effect }),
            None if has_result => self.emit(Instruction::Nothing, at),
            None => {}
        }
        if self.depth() == 0 { self.emit(Instruction::Halt, at) } else { self.leave(Exit::Return, at) }
    }

    /// Jumps to the innermost epilogue on the exit's way, or to its target if there is none.
    pub(super) fn leave(&mut self, exit: Exit, at: Offset) {
        let first_block = match exit {
            Exit::Break | Exit::Continue => self.innermost_loop().first_block,
            Exit::Return => self.current().first_block,
        };
        let fresh = self.new_label();
        let target = match (self.blocks[first_block..].iter_mut().rfind(|block| block.has_epilogue()), exit) {
            (Some(block), _) => *block.exits.entry(exit).or_insert(fresh),
            (None, Exit::Break) => *self.innermost_loop().end_of_loop.get_or_insert(fresh),
            (None, Exit::Continue) => *self.innermost_loop().end_of_round.get_or_insert(fresh),
            (None, Exit::Return) => return self.emit(Instruction::Return, at),
        };
        self.emit(Instruction::Jump(target), at);
    }

    /// Ends a block that has just been closed, for control that comes to its end and for each exit from it.
    pub(super) fn epilogues(&mut self, block: &Block, at: Offset) {
        self.epilogue(block, at);
        if block.exits.is_empty() {
            return;
        }
        let end = self.new_label();
        self.emit(Instruction::Jump(end), at);
        for (&exit, &label) in &block.exits {
            self.bind(label);
            self.epilogue(block, at);
            self.leave(exit, at);
        }
        self.bind(end);
    }

    fn epilogue(&mut self, block: &Block, at: Offset) {
        if !block.copied_back.is_empty() {
            self.step(at);
        }
        for &(argument, parameter) in &block.copied_back {
            self.load(parameter, at);
            self.emit(Instruction::Replace(Holder::At(argument.index)), at);
        }
        self.restore_cells(block, at);
        for &slot in &block.released {
            match self.options.for_exploring {
                true => self.store(slot, at, |this| this.emit(Instruction::Nothing, at)),
                false => self.release(Holder::Slot(slot.index), at),
            }
        }
    }

    pub(super) fn innermost_loop(&mut self) -> &mut Loop {
        self.loops.last_mut().expect("the checks have found a loop around it")
    }
}
