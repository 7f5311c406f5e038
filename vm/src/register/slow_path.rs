//! The slow path, which says what each operation means for values of every kind.

use mentre_outcome::{Cause, Status};

use super::machine::{Halt, Machine};
use crate::{Fault, Operand, Operation, Pc, Slot, Tag, Value};

/// Where control goes. That is left to the caller, which may be one thread among several, or native code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Next,
    Jump(Pc),
    Call {
        function: u32,
        frame: Slot,
    },
    /// The result is in the first slot of the frame.
    Return,
    Yield,
    Choose(Pc),
    Fork {
        first: u32,
        count: u32,
    },
}

impl Machine<'_> {
    /// Executes an operation that faster code has left over, apart from its flow of control. The profile notes what
    /// it met, but counts only its first visit, so that the visits of all operations stay comparable.
    pub fn execute(&mut self) -> Result<Flow, Halt> {
        self.observe(self.profile[self.pc as usize].visits == 0)
    }

    pub(super) fn observe(&mut self, is_counted: bool) -> Result<Flow, Halt> {
        self.check_stop()?;
        let operation = self.code.operation(self.pc);
        self.note_operands(operation, is_counted);
        let flow = self.effect(operation);
        let mut is_true = false;
        if let Some(address) = operation.destination().map(|to| self.address(to)) {
            self.note_result(self.pc, address);
            is_true = self.memory.slots[address] == Value::truth(true);
        }
        if is_counted {
            self.profile[self.pc as usize].count_visit(matches!(flow, Ok(Flow::Jump(_))) || is_true);
        }
        flow
    }

    /// Decides a `Choose`.
    pub fn choose(&mut self) -> bool {
        self.random.bool()
    }

    #[inline(always)]
    pub(crate) fn effect(&mut self, operation: Operation) -> Result<Flow, Halt> {
        let jump_if = |taken: bool, target: Pc| Ok(if taken { Flow::Jump(target) } else { Flow::Next });
        match operation {
            Operation::Move { to, from } => self.assign(self.address(to), from),
            Operation::BigInteger { to, entry } => self.load_numeral(self.address(to), entry)?,
            Operation::Closure { to, tag, function, hops } => {
                self.set(to, Value::closure(tag, function, self.outer_frame(hops)));
            }
            Operation::Address { to, hops, slot } => {
                self.set(to, Value::address(self.outer_frame(hops) + slot as usize));
            }
            Operation::Fetch { to, from } => match self.value(from) {
                Value { tag: Tag::Address, word } => self.memory.copy(self.address(to), word as usize, false),
                _ => self.assign(self.address(to), from),
            },
            Operation::StoreAt { address, from } => {
                let Value { tag, word } = self.value(address);
                assert_eq!(tag, Tag::Address, "`store-at` is given an address");
                self.assign(word as usize, from);
            }
            Operation::Find { to, record, key } => self.find(to, self.value(record), key),

            Operation::Take { to, from } => self.memory.copy(self.address(to), self.address(from), true),
            Operation::Replace { holder, from } => {
                let address = self.holder_address(holder);
                self.assign(address, from);
                self.release_overwritten(address);
            }
            Operation::Array { first, count } => self.array_of(first, count)?,
            Operation::Fill { to, length, value } => self.fill(to, length, value)?,
            Operation::Open { slot } => self.open(slot)?,
            Operation::Element { to, access, first } => self.element(to, access, first)?,
            Operation::StoreElement { access, first, from } => self.store_element(access, first, from)?,
            Operation::Length { to, access, first } => self.length(to, access, first)?,

            Operation::Binary { to, operator, left, right } => self.binary(to, operator, left, right)?,
            Operation::Negate { to, from } => self.negate(to, from)?,
            Operation::Not { to, from } => match self.value(from) {
                Value { tag: Tag::Truth, word } => self.set(to, Value::truth(word == 0)),
                _ => return Err(self.wrong_operands("not", &[from])),
            },

            Operation::Require { value, tags, fault } if !tags.contains(self.value(value).tag) => {
                return Err(self.fail(fault, value, 0));
            }
            Operation::RequireArity { closure, arguments, fault } if self.arity(closure) != arguments => {
                return Err(self.fail(fault, closure, arguments));
            }
            Operation::Require { .. } | Operation::RequireArity { .. } => {}
            Operation::Fail { fault } => return Err(self.fail(fault, Operand::Constant(Value::NOTHING), 0)),

            Operation::Jump { target } => return Ok(Flow::Jump(target)),
            Operation::JumpIf { condition, sense, target } => {
                let Value { tag: Tag::Truth, word } = self.value(condition) else {
                    let found = self.brief(condition);
                    return Err(self.stuck(Cause::WrongKind { wanted: "a truth value", found }));
                };
                return jump_if((word != 0) == sense, target);
            }
            Operation::Branch { operator, left, right, sense, target } => {
                return jump_if(self.compare(operator, left, right)? == sense, target);
            }
            Operation::JumpUnless { value, tags, target } => {
                return jump_if(!tags.contains(self.value(value).tag), target);
            }
            Operation::Call { function, frame } => return Ok(Flow::Call { function, frame }),
            Operation::CallClosure { tag, frame, .. } => {
                let closure = self.value(Operand::Slot(frame));
                assert_eq!(closure.tag, tag, "the call of a thunk is given a thunk");
                self.set(frame, Value::address(closure.closure_frame()));
                return Ok(Flow::Call { function: closure.closure_function(), frame });
            }
            Operation::Return { result } => {
                match result {
                    Some(Operand::Slot(slot)) => self.memory.copy(self.frame, self.address(slot), true),
                    Some(Operand::Constant(value)) => self.set(0, value),
                    None => {}
                }
                return Ok(Flow::Return);
            }
            Operation::Halt { result } => {
                if let Some(result) = result {
                    let mut text = String::new();
                    self.write(&mut text, result)?;
                    self.result = Some(text);
                }
                return Err(Status::Done.into());
            }

            Operation::Read { to, tags } => self.read(to, tags)?,
            Operation::Peek { to, tags } => self.peek(to, tags)?,
            Operation::Print { line, first } => self.print(line, first)?,
            Operation::Spend => self.spend()?,
            Operation::Summarise { summary } => self.summarise(summary)?,
            Operation::Yield => return Ok(Flow::Yield),
            Operation::Choose { target } => return Ok(Flow::Choose(target)),
            Operation::Fork { first, count } => return Ok(Flow::Fork { first, count }),
        }
        Ok(Flow::Next)
    }

    pub(super) fn set(&mut self, slot: Slot, value: Value) {
        let address = self.address(slot);
        self.memory.slots[address] = value;
    }

    fn assign(&mut self, to: usize, from: Operand) {
        match from {
            Operand::Constant(value) => self.memory.slots[to] = value,
            Operand::Slot(slot) => {
                self.memory.copy(to, self.address(slot), self.code.is_last_use(self.pc, slot))
            }
        }
    }

    pub(crate) fn outer_frame(&self, hops: u32) -> usize {
        (0..hops).fold(self.frame, |frame, _| self.memory.slots[frame].word as usize)
    }

    fn find(&mut self, to: Slot, mut record: Value, key: u32) {
        while record.tag == Tag::Address {
            let address = record.word as usize;
            if self.memory.slots[address].word == i64::from(key) {
                return self.memory.copy(self.address(to), address + 1, false);
            }
            record = self.memory.slots[address + 2];
        }
        self.set(to, Value::NOTHING);
    }

    /// The number of a closure's parameters, without the link.
    fn arity(&self, closure: Operand) -> u32 {
        self.program.function(self.value(closure).closure_function()).parameters - 1
    }

    fn fail(&self, fault: u32, culprit: Operand, arguments: u32) -> Halt {
        self.stuck(match &self.program.bytecode().faults[fault as usize] {
            Fault::Fixed(cause) => cause.clone(),
            &Fault::WrongKind { wanted } => Cause::WrongKind { wanted, found: self.brief(culprit) },
            Fault::Arity { name } => Cause::Arity {
                name: name.clone(),
                parameters: self.arity(culprit) as usize,
                arguments: arguments as usize,
            },
        })
    }
}
