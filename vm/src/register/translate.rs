//! Translates the stack form to the register form, by giving each position of the operand stack a slot.
//!
//! A pushed variable or constant is *deferred*: nothing is emitted for it, and the operation that pops it names it
//! directly. A result that is stored at once goes straight to its variable. So `load a; load b; add; store c` is one
//! operation. A deferred operand is *spilled* to its own slot where paths meet, and before its variable can change.

use super::code::{Body, Origin, RegisterCode};
use crate::stack::verify::Heights;
use crate::{
    Access, Bounds, Bytecode, Function, Holder, Instruction, MAIN, Operand, Operation, Slot, Tag, Value,
};

pub(crate) fn translate(bytecode: &Bytecode, heights: &[Heights], bounds: Bounds) -> RegisterCode {
    let mut code = RegisterCode::default();
    let writes_arrays = bytecode.instructions().any(|it| matches!(it, Instruction::StoreElement(_)));
    for (number, (function, heights)) in (0..).zip(bytecode.functions.iter().zip(heights)) {
        let mut is_target = vec![false; heights.len()];
        let reachable = function.instructions.iter().zip(heights).filter(|(_, height)| height.is_some());
        for target in reachable.filter_map(|(instruction, _)| instruction.target()) {
            is_target[target as usize] = true;
        }
        let code = &mut code;
        Translator {
            bytecode,
            function,
            number,
            most_deferred: bounds.deferred_operands,
            writes_arrays,
            is_target,
            code,
            stack: Vec::new(),
            index: 0,
            next: 0,
            in_use: 0,
        }
        .body(heights);
    }
    code
}

struct Translator<'a> {
    bytecode: &'a Bytecode,
    function: &'a Function,
    number: u32,
    most_deferred: usize,
    /// Only then does it matter that a dead slot keeps an array shared.
    writes_arrays: bool,
    is_target: Vec<bool>,
    code: &'a mut RegisterCode,
    /// Where each operand is at present.
    stack: Vec<Operand>,
    /// The instruction being translated, and the first that it has not absorbed.
    index: usize,
    next: usize,
    /// The slots in use before that instruction.
    in_use: Slot,
}

impl Translator<'_> {
    fn body(mut self, heights: &Heights) {
        let start = self.code.length();
        let mut pcs = vec![0; heights.len()];
        let mut falls_through = false;
        while self.next < heights.len() {
            self.index = self.next;
            self.next += 1;
            let Some(height) = heights[self.index] else { continue };
            self.in_use = self.slot_at(height as usize);
            if !falls_through {
                self.restart(height as usize);
            } else if self.is_target[self.index] {
                self.spill();
            }
            pcs[self.index] = self.code.length();
            let instruction = self.function.instructions[self.index];
            self.instruction(instruction);
            falls_through = instruction.falls_through();
        }
        for target in self.code.operations[start as usize..].iter_mut().filter_map(Operation::target_mut) {
            *target = pcs[*target as usize];
        }
        let variables = self.function.slots();
        let frame_size = variables + heights.iter().flatten().max().copied().unwrap_or(0);
        self.code.bodies.push(Body { operations: start..self.code.length(), variables, frame_size });
    }

    fn instruction(&mut self, instruction: Instruction) {
        use Instruction::*;
        let global = |slot: Slot| Operand::Constant(Value::address(slot as usize));
        match instruction {
            Integer(word) => self.push(Operand::Constant(Value::small(word))),
            Truth(truth) => self.push(Operand::Constant(Value::truth(truth))),
            Unit => self.push(Operand::Constant(Value::UNIT)),
            Nothing => self.push(Operand::Constant(Value::NOTHING)),
            Label(label) => self.push(Operand::Constant(Value { word: label.into(), tag: Tag::Label })),
            BigInteger(entry) => self.produce(|to| Operation::BigInteger { to, entry }),
            Closure(tag, function, hops) => self.produce(|to| Operation::Closure { to, tag, function, hops }),
            Pop => self.discard(),
            Duplicate => self.duplicate(),

            Load(slot) => self.push(Operand::Slot(slot)),
            LoadGlobal(slot) if self.number == MAIN => self.push(Operand::Slot(slot)),
            LoadGlobal(slot) => self.produce(|to| Operation::Fetch { to, from: global(slot) }),
            Store(slot) => self.store(slot),
            StoreGlobal(slot) if self.number == MAIN => self.store(slot),
            StoreGlobal(slot) => self.consume(|from| Operation::StoreAt { address: global(slot), from }),
            GlobalAddress(slot) => self.push(global(slot)),
            Address(_, slot) if self.number == MAIN => self.push(global(slot)),
            Address(hops, slot) => self.produce(|to| Operation::Address { to, hops, slot }),
            Fetch => self.transform(|to, from| Operation::Fetch { to, from }),
            StoreAt => {
                let (from, address) = (self.pop(), self.pop());
                self.spill_shared();
                self.emit(Operation::StoreAt { address, from });
            }
            Find(key) => self.transform(|to, record| Operation::Find { to, record, key }),

            Take(from) => {
                self.spill_if(|deferred| deferred == Operand::Slot(from));
                self.produce(|to| Operation::Take { to, from });
            }
            Replace(holder) => {
                let (from, holder) = (self.pop(), self.own(holder));
                self.spill_holder(holder);
                self.emit(Operation::Replace { holder, from });
            }
            Array(count) => self.pass_operands(instruction, |first| Operation::Array { first, count }),
            Fill => {
                let (value, length) = (self.pop_slots(1), self.pop());
                self.produce(|to| Operation::Fill { to, length, value });
            }
            Open(slot) => self.transfer(Operation::Open { slot }),
            Element(access) => {
                let (access, first) = self.pop_indices(access);
                self.produce(|to| Operation::Element { to, access, first });
            }
            StoreElement(access) => {
                let (from, (access, first)) = (self.pop_slots(1), self.pop_indices(access));
                self.spill_holder(access.holder);
                self.emit(Operation::StoreElement { access, first, from });
            }
            Length(access) => {
                let (access, first) = self.pop_indices(access);
                self.produce(|to| Operation::Length { to, access, first });
            }

            Binary(operator) => {
                let (right, left) = (self.pop(), self.pop());
                if operator.is_comparison()
                    && let Some(JumpIf(sense, target)) = self.following()
                {
                    self.next += 1;
                    self.transfer(Operation::Branch { operator, left, right, sense, target });
                } else {
                    self.produce(|to| Operation::Binary { to, operator, left, right });
                }
            }
            Negate => self.transform(|to, from| Operation::Negate { to, from }),
            Not => self.transform(|to, from| Operation::Not { to, from }),

            Require(tags, fault) => self.emit(Operation::Require { value: self.top(), tags, fault }),
            RequireArity(arguments, fault) => {
                self.emit(Operation::RequireArity { closure: self.top(), arguments, fault });
            }
            Fail(fault) => self.emit(Operation::Fail { fault }),

            Jump(target) => self.transfer(Operation::Jump { target }),
            JumpIf(sense, target) => {
                let condition = self.pop();
                self.transfer(Operation::JumpIf { condition, sense, target });
            }
            JumpUnless(tags, target) => {
                let value = self.pop();
                self.transfer(Operation::JumpUnless { value, tags, target });
            }
            Call(function) => self.pass_operands(instruction, |frame| Operation::Call { function, frame }),
            CallClosure(tag, arguments) => {
                self.pass_operands(instruction, |frame| Operation::CallClosure { tag, frame, arguments });
            }
            Return => {
                let result = self.function.has_result.then(|| self.pop());
                self.emit(Operation::Return { result });
            }
            Halt => {
                let result = self.bytecode.functions[MAIN as usize].has_result.then(|| self.pop());
                self.emit(Operation::Halt { result });
            }

            Read(tags) => self.produce(|to| Operation::Read { to, tags }),
            Peek(tags) => self.produce(|to| Operation::Peek { to, tags }),
            Print(line) => self.pass_operands(instruction, |first| Operation::Print { line, first }),
            Spend => self.emit(Operation::Spend),
            Summarise(summary) => self.transfer(Operation::Summarise { summary }),
            Yield => self.transfer(Operation::Yield),
            Choose(target) => self.transfer(Operation::Choose { target }),
            Fork(first, count) => self.transfer(Operation::Fork { first, count }),
        }
    }

    /// The next instruction, if only this one leads to it.
    fn following(&self) -> Option<Instruction> {
        self.function.instructions.get(self.next).copied().filter(|_| !self.is_target[self.next])
    }

    fn emit(&mut self, operation: Operation) {
        let origin =
            Origin { function: self.number, instruction: self.index as u32, slots_in_use: self.in_use };
        self.code.operations.push(operation);
        self.code.origins.push(origin);
    }

    /// Emits an operation after which the operands that wait must be in their own slots.
    fn transfer(&mut self, operation: Operation) {
        self.spill();
        self.emit(operation);
    }

    fn produce(&mut self, operation: impl FnOnce(Slot) -> Operation) {
        if let Some(Instruction::Store(variable)) = self.following() {
            self.next += 1;
            self.spill_if(|deferred| deferred == Operand::Slot(variable));
            self.emit(operation(variable));
        } else {
            self.make_room();
            let own = self.slot_at(self.stack.len());
            self.emit(operation(own));
            self.stack.push(Operand::Slot(own));
        }
    }

    fn transform(&mut self, operation: impl FnOnce(Slot, Operand) -> Operation) {
        let from = self.pop();
        self.produce(|to| operation(to, from));
    }

    fn consume(&mut self, operation: impl FnOnce(Operand) -> Operation) {
        let from = self.pop();
        self.emit(operation(from));
    }

    fn store(&mut self, to: Slot) {
        let from = self.pop();
        self.spill_if(|deferred| deferred == Operand::Slot(to));
        self.emit(Operation::Move { to, from });
    }

    fn discard(&mut self) {
        let (operand, own) = (self.pop(), self.slot_at(self.stack.len()));
        if self.writes_arrays && operand == Operand::Slot(own) {
            self.emit(Operation::Replace {
                holder: Holder::Slot(own),
                from: Operand::Constant(Value::NOTHING),
            });
        }
    }

    /// Pops so many operands, and gives the first of the consecutive slots that hold them. A single one may stay
    /// in its variable.
    fn pop_slots(&mut self, count: u32) -> Slot {
        if let [Operand::Slot(slot)] = self.stack[self.stack.len() - count as usize..] {
            self.pop();
            return slot;
        }
        self.pop_spilled(count)
    }

    /// Pops so many operands after putting each in its own slot, and gives the first of those.
    fn pop_spilled(&mut self, count: u32) -> Slot {
        let kept = self.stack.len() - count as usize;
        for position in self.deferred_positions().filter(|&position| position >= kept) {
            self.spill_at(position);
        }
        self.stack.truncate(kept);
        self.slot_at(kept)
    }

    fn pop_indices(&mut self, access: Access) -> (Access, Slot) {
        (Access { holder: self.own(access.holder), ..access }, self.pop_slots(access.indices))
    }

    /// The main function's globals are its own slots.
    fn own(&self, holder: Holder) -> Holder {
        match holder {
            Holder::Global(slot) if self.number == MAIN => Holder::Slot(slot),
            Holder::Slot(_) | Holder::Global(_) | Holder::At(_) => holder,
        }
    }

    /// Copies the deferred variables that a write to the holder may change.
    fn spill_holder(&mut self, holder: Holder) {
        match holder {
            Holder::Slot(slot) => self.spill_if(|deferred| deferred == Operand::Slot(slot)),
            Holder::Global(_) => {}
            Holder::At(_) => self.spill_shared(),
        }
    }

    /// A slot of the stack is read once, since its reader may take the digits. So it is copied.
    fn duplicate(&mut self) {
        let from = self.top();
        if from == Operand::Slot(self.slot_at(self.stack.len() - 1)) {
            self.produce(|to| Operation::Move { to, from });
        } else {
            self.push(from);
        }
    }

    /// Emits an operation that finds its operands in consecutive slots, and leaves its result in the first.
    fn pass_operands(&mut self, instruction: Instruction, operation: impl FnOnce(Slot) -> Operation) {
        let (pops, pushes) = self.bytecode.stack_effect(self.function, instruction).expect("verified");
        let first = self.pop_spilled(pops);
        self.spill_shared();
        self.emit(operation(first));
        if pushes > 0 {
            self.in_use = first + 1;
            self.make_room();
            self.stack.push(Operand::Slot(first));
        }
    }

    fn slot_at(&self, position: usize) -> Slot {
        self.function.slots() + position as Slot
    }

    fn top(&self) -> Operand {
        *self.stack.last().expect("verified")
    }

    fn pop(&mut self) -> Operand {
        self.stack.pop().expect("verified")
    }

    fn push(&mut self, operand: Operand) {
        self.make_room();
        self.stack.push(operand);
    }

    fn make_room(&mut self) {
        if let Some(deepest) = self.stack.len().checked_sub(self.most_deferred) {
            self.spill_at(deepest);
        }
    }

    fn deferred_positions(&self) -> std::ops::Range<usize> {
        self.stack.len().saturating_sub(self.most_deferred)..self.stack.len()
    }

    /// Takes up the stack as a jump left it.
    fn restart(&mut self, height: usize) {
        self.stack.truncate(self.deferred_positions().start.min(height));
        while self.stack.len() < height {
            self.stack.push(Operand::Slot(self.slot_at(self.stack.len())));
        }
    }

    fn spill(&mut self) {
        self.spill_if(|_| true);
    }

    /// Copies the deferred variables that a callee or a store through an address may change.
    fn spill_shared(&mut self) {
        let shared = &self.function.shared;
        self.spill_if(
            |deferred| matches!(deferred, Operand::Slot(slot) if shared.get(slot as usize) == Some(&true)),
        );
    }

    fn spill_if(&mut self, test: impl Fn(Operand) -> bool) {
        for position in self.deferred_positions() {
            if test(self.stack[position]) {
                self.spill_at(position);
            }
        }
    }

    fn spill_at(&mut self, position: usize) {
        let to = self.slot_at(position);
        let from = std::mem::replace(&mut self.stack[position], Operand::Slot(to));
        if from != Operand::Slot(to) {
            self.emit(Operation::Move { to, from });
        }
    }
}
