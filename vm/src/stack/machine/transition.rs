//! What each instruction does to the configuration.

use mentre_outcome::{Cause, Limit, Status};

use super::StackMachine;
use super::schedule::Event;
use super::store::{FrameId, Location};
use super::value::{Closure, StackValue as Value};
use crate::{Fault, Instruction, MAIN};

impl StackMachine<'_> {
    /// Executes the instruction at `pc`. Unless its arm says otherwise, the next one follows.
    pub(super) fn transition(&mut self) -> Result<Event, Status> {
        let (frame, mut next) = (self.running.frame, self.running.pc + 1);
        let mut event = Event::None;
        match self.instruction() {
            Instruction::Integer(word) => self.push(self.constant(word)?),
            Instruction::BigInteger(entry) => self.push(self.big_constant(entry)?),
            Instruction::Truth(truth) => self.push(Value::Truth(truth)),
            Instruction::Unit => self.push(Value::Unit),
            Instruction::Nothing => self.push(Value::Nothing),
            Instruction::Label(label) => self.push(Value::Label(label)),
            Instruction::Closure(tag, function, hops) => {
                self.push(Value::Closure(Closure { tag, function, frame: self.outer_frame(hops) }));
            }
            Instruction::Pop => _ = self.pop(),
            Instruction::Duplicate => self.push(self.top().clone()),

            Instruction::Load(slot) => self.push(self.store[Location { frame, slot }].clone()),
            Instruction::Store(slot) => self.store[Location { frame, slot }] = self.pop(),
            Instruction::LoadGlobal(slot) => self.push(self.store[Location::global(slot)].clone()),
            Instruction::StoreGlobal(slot) => self.store[Location::global(slot)] = self.pop(),
            Instruction::Address(hops, slot) => {
                self.push(Value::Address(Location { frame: self.outer_frame(hops), slot }));
            }
            Instruction::GlobalAddress(slot) => self.push(Value::Address(Location::global(slot))),
            Instruction::Fetch => {
                if let Value::Address(location) = *self.top() {
                    self.pop();
                    self.push(self.store[location].clone());
                }
            }
            Instruction::StoreAt => {
                let value = self.pop();
                let location = self.pop().location().expect("`store-at` is given an address");
                self.store[location] = value;
            }
            Instruction::Find(key) => {
                let record = self.pop();
                self.push(self.find(key, record));
            }

            Instruction::Take(slot) => {
                let value = std::mem::replace(&mut self.store[Location { frame, slot }], Value::Nothing);
                self.push(value);
            }
            Instruction::Replace(holder) => {
                let location = self.locate(holder);
                self.store[location] = self.pop();
            }
            Instruction::Array(count) => {
                let elements = self.pop_many(count);
                self.push(self.array_of(elements)?);
            }
            Instruction::Fill => {
                let element = self.pop();
                let length = self.pop();
                self.push(self.fill(length, element)?);
            }
            Instruction::Open(slot) => self.open(Location { frame, slot })?,
            Instruction::Element(access) => {
                let indices = self.pop_many(access.indices);
                self.push(self.element(access, &indices)?);
            }
            Instruction::StoreElement(access) => {
                let value = self.pop();
                let indices = self.pop_many(access.indices);
                self.store_element(access, &indices, value)?;
            }
            Instruction::Length(access) => {
                let indices = self.pop_many(access.indices);
                self.push(self.length(access, &indices)?);
            }

            Instruction::Binary(operator) => {
                let right = self.pop();
                let left = self.pop();
                self.push(self.binary(operator, left, right)?);
            }
            Instruction::Negate => {
                let operand = self.pop();
                self.push(self.negate(operand)?);
            }
            Instruction::Not => {
                let operand = self.pop();
                self.push(self.not(operand)?);
            }

            Instruction::Require(tags, fault) => {
                if !tags.contains(self.top().tag()) {
                    return Err(self.fail(fault, self.top(), 0));
                }
            }
            Instruction::RequireArity(arguments, fault) => {
                if self.arity(self.top()) != arguments {
                    return Err(self.fail(fault, self.top(), arguments));
                }
            }
            Instruction::Fail(fault) => return Err(self.fail(fault, &Value::Nothing, 0)),

            Instruction::Jump(target) => next = target,
            Instruction::JumpIf(sense, target) => {
                if self.pop_truth()? == sense {
                    next = target;
                }
            }
            Instruction::JumpUnless(tags, target) => {
                if !tags.contains(self.pop().tag()) {
                    next = target;
                }
            }
            Instruction::Call(function) => {
                let arguments = self.pop_many(self.bytecode.functions[function as usize].parameters);
                self.call(function, arguments)?;
                next = 0;
            }
            Instruction::CallClosure(_, arguments) => {
                let mut arguments = self.pop_many(1 + arguments);
                let Closure { function, frame, .. } = arguments[0].closure();
                arguments[0] = Value::link_to(frame);
                self.call(function, arguments)?;
                next = 0;
            }
            Instruction::Return if self.callers.is_empty() => event = Event::EndOfSide,
            Instruction::Return => {
                let result = self.pop_result(self.running.function);
                self.return_to_caller();
                self.running.stack.extend(result);
                next = self.running.pc + 1;
            }
            Instruction::Halt => {
                if let Some(result) = self.pop_result(MAIN) {
                    self.result = Some(self.text_of(&result)?);
                }
                return Err(Status::Done);
            }

            Instruction::Read(tags) => {
                let value = self.peek(tags)?;
                self.console.advance();
                self.push(value);
            }
            Instruction::Peek(tags) => {
                let value = self.peek(tags)?;
                self.push(value);
            }
            Instruction::Print(line) => self.print(line)?,
            Instruction::Spend => self.fuel = self.fuel.checked_sub(1).ok_or(Status::OutOfFuel)?,
            // This is a hint. The loop that follows gives the same result without it.
            Instruction::Summarise(_) => {}

            Instruction::Yield => event = Event::Yield,
            Instruction::Choose(target) => {
                if self.scheduler.choose() {
                    next = target;
                }
            }
            Instruction::Fork(first, count) => event = Event::Fork(first..first + count),
        }
        self.running.pc = next;
        Ok(event)
    }

    fn push(&mut self, value: Value) {
        self.running.stack.push(value);
    }

    fn top(&self) -> &Value {
        self.running.stack.last().expect("the verifier has checked the height of the stack")
    }

    fn pop(&mut self) -> Value {
        self.running.stack.pop().expect("the verifier has checked the height of the stack")
    }

    /// Pops so many values, and gives them in the order in which they were pushed.
    pub(super) fn pop_many(&mut self, count: u32) -> Vec<Value> {
        self.running.stack.split_off(self.running.stack.len() - count as usize)
    }

    fn pop_truth(&mut self) -> Result<bool, Status> {
        let value = self.pop();
        let Value::Truth(truth) = value else {
            return Err(self.stuck(Cause::WrongKind { wanted: "a truth value", found: value.to_string() }));
        };
        Ok(truth)
    }

    fn pop_result(&mut self, function: u32) -> Option<Value> {
        self.bytecode.functions[function as usize].has_result.then(|| self.pop())
    }

    /// The caller waits at its `call` instruction.
    fn call(&mut self, function: u32, arguments: Vec<Value>) -> Result<(), Status> {
        if self.depth >= self.settings.limits.depth {
            return Err(Status::Limit(Limit::CallDepth));
        }
        self.ledger.hold(self.running.waiting_bytes())?;
        self.ledger.grow(&mut self.callers, 1)?;
        let callee = self.activate(function, arguments)?;
        self.callers.push(std::mem::replace(&mut self.running, callee));
        self.depth += 1;
        Ok(())
    }

    fn return_to_caller(&mut self) {
        self.store.free(self.running.frame, &self.ledger);
        self.running = self.callers.pop().expect("a call is under way");
        self.ledger.release(self.running.waiting_bytes());
        self.depth -= 1;
    }

    /// Follows so many links. A function that is declared in the main one may have `nothing` for its link.
    fn outer_frame(&self, hops: u32) -> FrameId {
        (0..hops).fold(self.running.frame, |frame, _| {
            self.store[Location { frame, slot: 0 }].location().map_or(FrameId::MAIN, |link| link.frame)
        })
    }

    /// Walks a chain of records, each of which is a key, a binding and the next record.
    fn find(&self, key: u32, mut record: Value) -> Value {
        while let Value::Address(Location { frame, slot }) = record {
            let field = |offset: u32| &self.store[Location { frame, slot: slot + offset }];
            if matches!(field(0), Value::Integer(found) if **found == key.into()) {
                return field(1).clone();
            }
            record = field(2).clone();
        }
        Value::Nothing
    }

    /// The number of a closure's parameters, without the link.
    fn arity(&self, closure: &Value) -> u32 {
        self.bytecode.functions[closure.closure().function as usize].parameters - 1
    }

    fn fail(&self, fault: u32, culprit: &Value, arguments: u32) -> Status {
        self.stuck(match &self.bytecode.faults[fault as usize] {
            Fault::Fixed(cause) => cause.clone(),
            Fault::WrongKind { wanted } => Cause::WrongKind { wanted, found: culprit.to_string() },
            Fault::Arity { name } => Cause::Arity {
                name: name.clone(),
                parameters: self.arity(culprit) as usize,
                arguments: arguments as usize,
            },
        })
    }
}
