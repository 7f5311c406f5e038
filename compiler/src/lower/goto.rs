//! Labels and jumps.
//!
//! A `goto` with nothing to undo is a plain jump. Any other leaves its label in a global and unwinds: each
//! block restores its cells, each call returns, and the first block that has the label goes on there. As
//! procedures cannot be passed, that is always the right activation of the block.

use std::collections::HashMap;

use mentre_outcome::Offset;
use mentre_syntax::tree::{Kind, Name, Term};
use mentre_vm::{Fault, Instruction, Operator, Tag};

use super::binding::Resolved;
use super::declaration::Block;
use super::{Context, Lowering};
use crate::assembler::Label;
use crate::scope::{Entity, GotoLabel, Key, Slot};

impl Lowering<'_> {
    /// Compiles the command of the current block, with its labels in scope.
    pub(super) fn labelled_scope(&mut self, body: &Term, context: Context) {
        let mut declared: HashMap<Key, u32> = HashMap::new();
        let mut waiting = if self.traits.has_labels { vec![body] } else { Vec::new() };
        while let Some(term) = waiting.pop() {
            if let Kind::Labelled { label: name, .. } = term.kind {
                let label =
                    *declared.entry(Key::variable(name.symbol)).or_insert_with(|| self.declare_label(name));
                self.labels[label as usize].occurrences_left += 1;
            }
            if !matches!(term.kind, Kind::Block { .. }) {
                term.for_each_child(|child| waiting.push(child));
            }
        }
        self.term(body, context);
    }

    fn declare_label(&mut self, name: Name) -> u32 {
        let (label, target, block) = (self.labels.len() as u32, self.new_label(), self.blocks.len() - 1);
        self.labels.push(GotoLabel { target, block, occurrences_left: 0, is_awaited: false });
        self.innermost_block().labels.push(label);
        self.declare(Key::variable(name.symbol), Entity::Label(label), name.at);
        label
    }

    pub(super) fn labelled(&mut self, name: Name, body: &Term) {
        if let Resolved::Known(Entity::Label(label)) = self.resolve(Key::variable(name.symbol)) {
            let label = &mut self.labels[label as usize];
            label.occurrences_left -= 1;
            if let GotoLabel { occurrences_left: 0, target, .. } = *label {
                self.bind(target);
            }
        }
        self.term(body, Context::Effect);
    }

    pub(super) fn goto(&mut self, name: Name) {
        let (key, at) = (Key::variable(name.symbol), name.at);
        match self.resolve(key) {
            Resolved::Known(Entity::Label(label)) => {
                let GotoLabel { target, block, .. } = self.labels[label as usize];
                let leaves_call = block < self.current().first_block;
                if !leaves_call && self.blocks[block + 1..].iter().all(|inner| inner.saved_cells.is_empty()) {
                    self.spend_at_head(at);
                    return self.emit(Instruction::Jump(target), at);
                }
                self.needs.unwinds_calls |= leaves_call;
                self.labels[label as usize].is_awaited = true;
                self.emit(Instruction::Label(label), at);
            }
            Resolved::AtRunTime => {
                self.needs.unwinds_calls = true;
                self.look_up(key, name);
                self.require(Tag::Label.into(), Fault::WrongKind { wanted: "a label" }, at);
            }
            Resolved::Known(other) => return self.wrong_kind("a label", other, at),
            Resolved::Unbound => return self.unbound(name),
        }
        self.spend_at_head(at);
        let pending = self.pending_label();
        self.store(pending, at, |_| {});
        let landing = self.innermost_landing();
        self.emit(Instruction::Jump(landing), at);
    }

    /// Goes on unwinding if the procedure that has just been called was left by a `goto`.
    pub(super) fn follow_pending_goto(&mut self, at: Offset) {
        if self.needs.unwinds_calls {
            let (pending, landing) = (self.pending_label(), self.innermost_landing());
            self.load(pending, at);
            self.emit(Instruction::JumpUnless(Tag::Nothing.into(), landing), at);
        }
    }

    /// Emits the landing pad that takes an unwinding `goto` into a block that has just been closed, or past it.
    pub(super) fn landing(&mut self, block: &Block, at: Offset) {
        let Some(landing) = block.landing else { return };
        let (pending, end) = (self.pending_label(), self.new_label());
        self.emit(Instruction::Jump(end), at);
        self.bind(landing);
        for &label in &block.labels {
            let GotoLabel { target, is_awaited: true, .. } = self.labels[label as usize] else { continue };
            let other = self.new_label();
            self.load(pending, at);
            self.emit(Instruction::Label(label), at);
            self.emit(Instruction::Binary(Operator::Same), at);
            self.emit(Instruction::JumpIf(false, other), at);
            self.store(pending, at, |this| this.emit(Instruction::Nothing, at));
            self.emit(Instruction::Jump(target), at);
            self.bind(other);
        }
        self.restore_cells(block, at);
        let onward = match self.depth() {
            _ if self.blocks.len() > self.current().first_block => {
                Instruction::Jump(self.innermost_landing())
            }
            0 => Instruction::Halt,
            _ => Instruction::Return,
        };
        self.emit(onward, at);
        self.bind(end);
    }

    fn innermost_landing(&mut self) -> Label {
        let landing = self.innermost_block().landing.unwrap_or_else(|| self.new_label());
        *self.innermost_block().landing.insert(landing)
    }

    fn pending_label(&mut self) -> Slot {
        let slot = self.pending_label.unwrap_or_else(|| self.new_global().index);
        Slot { depth: 0, index: *self.pending_label.insert(slot) }
    }
}
