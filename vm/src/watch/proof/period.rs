//! Executes a period on symbols. Each operation means what the slow path says.

use std::collections::BTreeMap;

use dashu_int::IBig;

use super::{CALLS_UNDER_WAY, Cursor, FUEL_SPENT, PATHS_TAKEN, Pass, Prover, Source, Symbol};
use crate::watch::refusal::Refusal;
use crate::watch::shape::{Shape, Step, extend_path};
use crate::{Operand, Operation, Operator, Slot, Tag, Tags, Value};

impl Prover<'_, '_> {
    /// Executes one period, in which the given slots start with the given symbols.
    pub(super) fn period(&mut self, shape: &Shape, start: BTreeMap<usize, Symbol>) -> Result<Pass, Refusal> {
        if self.passes.len() == self.bounds.nesting {
            return Err(Refusal::Large);
        }
        self.work.spend(start.len() as u64)?;
        let (head, calls_below) = (self.cursor, self.calls.len());
        self.passes.push(Pass { start, calls_below, ..Pass::default() });
        let followed =
            (0..shape.times).try_for_each(|_| shape.steps.iter().try_for_each(|step| self.step(step)));
        let is_closed = self.cursor == head && self.calls.len() == calls_below;
        let pass = self.passes.pop().expect("it was pushed above");
        self.cursor = head;
        self.calls.truncate(calls_below);
        followed?;
        if is_closed { Ok(pass) } else { Err(Refusal::Irregular) }
    }

    fn step(&mut self, step: &Step) -> Result<(), Refusal> {
        match step {
            Step::Path(hash) => (self.path()? == *hash).then_some(()).ok_or(Refusal::Irregular),
            Step::Repeat(shape) => self.repeat(shape),
            Step::Round => {
                let head = self.cursor;
                self.path()?;
                while self.cursor != head {
                    self.path()?;
                }
                Ok(())
            }
        }
    }

    /// Goes from one head to the next, and gives the hash of the way.
    fn path(&mut self) -> Result<u64, Refusal> {
        if self.machine.settings.is_cancelled() {
            return Err(Refusal::Work);
        }
        self.count(PATHS_TAKEN)?;
        let mut hash = extend_path(0, self.cursor.pc);
        self.cursor.pc = self.chart.loop_at(self.cursor.pc).body;
        loop {
            self.work.spend(2)?;
            hash = extend_path(hash, self.cursor.pc);
            self.execute(self.machine.code.operation(self.cursor.pc))?;
            if self.chart.is_head(self.cursor.pc) {
                return Ok(hash);
            }
        }
    }

    fn execute(&mut self, operation: Operation) -> Result<(), Refusal> {
        let mut jumps = false;
        match operation {
            Operation::Move { to, from } => self.copy(self.address(to), from)?,
            Operation::Take { to, from } => self.copy(self.address(to), Operand::Slot(from))?,
            Operation::BigInteger { to, entry } => {
                let numeral = &self.machine.program.bytecode().big_integers[entry as usize];
                let value = numeral.value_within(self.longest_bits).ok_or(Refusal::Large)?;
                self.work.spend_on_product(numeral.fewest_bits(), numeral.fewest_bits())?;
                let made = self.make(value.into())?;
                self.set(to, made);
            }
            Operation::Closure { to, tag, function, hops } => {
                let frame = self.outer_frame(hops)?;
                self.set(to, Value::closure(tag, function, frame).into());
            }
            Operation::Address { to, hops, slot } => {
                let frame = self.outer_frame(hops)?;
                self.set(to, Value::address(frame + slot as usize).into());
            }
            Operation::Fetch { to, from } => {
                let mut symbol = self.operand(from)?;
                if let Symbol::Other(Value { tag: Tag::Address, word }) = symbol {
                    symbol = self.read(word as usize)?;
                }
                self.store(self.address(to), symbol)?;
            }
            Operation::StoreAt { address, from } => {
                let address = self.word(address, Tag::Address)?;
                self.copy(address as usize, from)?;
            }
            Operation::Replace { holder, from } => {
                let address = self.holder_address(holder)?;
                self.copy(address, from)?;
            }
            Operation::Find { to, record, key } => {
                let found = self.find(record, key)?;
                self.store(self.address(to), found)?;
            }
            Operation::Element { to, access, first } => {
                let element = self.element(access, first)?;
                self.set(to, element);
            }
            Operation::Length { to, access, first } => {
                let length = self.length(access, first)?;
                self.set(to, length);
            }

            Operation::Binary { to, operator, left, right } => {
                let result = self.operate(operator, left, right)?;
                self.set(to, result);
            }
            Operation::Negate { to, from } => {
                let result = self.operate(Operator::Subtract, Operand::Constant(Value::small(0)), from)?;
                self.set(to, result);
            }
            Operation::Not { to, from } => {
                let truth = self.word(from, Tag::Truth)?;
                self.set(to, Value::truth(truth == 0).into());
            }

            Operation::Require { value, tags, .. } => {
                self.has_tag(value, tags)?.then_some(()).ok_or(Refusal::Ends)?;
            }
            Operation::RequireArity { closure, arguments, .. } => {
                let Symbol::Other(closure) = self.operand(closure)? else { return Err(Refusal::Ends) };
                if self.machine.program.function(closure.closure_function()).parameters != arguments + 1 {
                    return Err(Refusal::Ends);
                }
            }
            Operation::Fail { .. } => return Err(Refusal::Ends),
            Operation::Halt { .. } => return Err(Refusal::Irregular),

            Operation::Jump { .. } => jumps = true,
            Operation::JumpIf { condition, sense, .. } => {
                jumps = (self.word(condition, Tag::Truth)? != 0) == sense;
            }
            Operation::Branch { operator, left, right, sense, .. } => {
                jumps = self.operate(operator, left, right)? == Value::truth(sense).into();
            }
            Operation::JumpUnless { value, tags, .. } => jumps = !self.has_tag(value, tags)?,
            Operation::Call { function, frame } => return self.call(function, frame),
            Operation::CallClosure { tag, frame, .. } => {
                let closure = Value { tag, word: self.word(Operand::Slot(frame), tag)? };
                self.set(frame, Value::address(closure.closure_frame()).into());
                return self.call(closure.closure_function(), frame);
            }
            Operation::Return { result } => return self.leave(result),

            Operation::Spend => self.count(FUEL_SPENT)?,
            // A closed form only spares rounds.
            Operation::Summarise { .. } | Operation::Yield => {}
            Operation::Array { .. }
            | Operation::Fill { .. }
            | Operation::Open { .. }
            | Operation::StoreElement { .. } => return Err(Refusal::Arrays),
            Operation::Print { .. } if self.passes_output => self.pass().prints = true,
            Operation::Read { .. }
            | Operation::Peek { .. }
            | Operation::Print { .. }
            | Operation::Choose { .. }
            | Operation::Fork { .. } => return Err(Refusal::Effects),
        }
        let from = self.cursor.pc;
        self.cursor.pc = operation.target().filter(|_| jumps).unwrap_or(from + 1);
        if self.cursor.pc <= from && self.cursor.frame == self.machine.frame {
            let jump = (self.cursor.pc, from);
            let outermost = self.pass().outermost_jump.get_or_insert(jump);
            if jump.0 < outermost.0 || jump.0 == outermost.0 && jump.1 > outermost.1 {
                *outermost = jump;
            }
        }
        Ok(())
    }

    fn call(&mut self, function: u32, frame: Slot) -> Result<(), Refusal> {
        let before = self.read(CALLS_UNDER_WAY)?;
        self.count(CALLS_UNDER_WAY)?;
        let under_way = self.read(CALLS_UNDER_WAY)?;
        let left = self.polynomial(under_way)?.negated().offset(&self.machine.calls_left().into());
        self.assume(left, Source::Test)?;

        let caller = self.cursor;
        if self.chart.replaces_call(caller.pc, caller.resume) {
            for slot in 0..self.machine.program.function(function).parameters {
                self.copy(self.address(slot), Operand::Slot(frame + slot))?;
            }
        } else {
            self.calls.push((caller, before));
            self.cursor.frame = self.address(frame);
        }
        self.cursor.pc = self.machine.code.body(function).operations.start;
        self.cursor.resume = Some(caller.pc + 1);
        Ok(())
    }

    fn leave(&mut self, result: Option<Operand>) -> Result<(), Refusal> {
        if self.calls.len() == self.pass().calls_below {
            return Err(Refusal::Irregular);
        }
        if let Some(result) = result {
            self.copy(self.cursor.frame, result)?;
        }
        let (caller, under_way) = self.calls.pop().expect("a call was made in this pass");
        self.write(CALLS_UNDER_WAY, under_way);
        self.cursor = Cursor { pc: self.cursor.resume.expect("a call was made"), ..caller };
        Ok(())
    }

    fn count(&mut self, address: usize) -> Result<(), Refusal> {
        let count = self.read(address)?;
        let count = self.polynomial(count)?.offset(&IBig::ONE);
        self.write(address, count.into());
        Ok(())
    }

    fn find(&mut self, record: Operand, key: u32) -> Result<Symbol, Refusal> {
        let mut record = self.operand(record)?;
        while let Symbol::Other(Value { tag: Tag::Address, word }) = record {
            self.work.spend(1)?;
            let is_found = match self.read(word as usize)? {
                Symbol::Integer(own) => *own.as_integer().ok_or(Refusal::Undecided)? == key.into(),
                Symbol::Other(own) => own.word == i64::from(key),
                Symbol::Deferred(_) => return Err(Refusal::Undecided),
            };
            if is_found {
                return self.read(word as usize + 1);
            }
            record = self.read(word as usize + 2)?;
        }
        Ok(Value::NOTHING.into())
    }

    fn has_tag(&mut self, operand: Operand, tags: Tags) -> Result<bool, Refusal> {
        let tag = match self.operand(operand)? {
            Symbol::Other(value) => value.tag,
            _ if tags.contains(Tag::Small) == tags.contains(Tag::Big) => Tag::Small,
            Symbol::Integer(integer) if self.fits_word(&integer)? => Tag::Small,
            Symbol::Integer(_) => Tag::Big,
            Symbol::Deferred(_) => return Err(Refusal::Undecided),
        };
        Ok(tags.contains(tag))
    }

    /// The word of an operand that has to have this tag, which is no integer's.
    pub(super) fn word(&mut self, operand: Operand, tag: Tag) -> Result<i64, Refusal> {
        match self.operand(operand)? {
            Symbol::Other(value) if value.tag == tag => Ok(value.word),
            Symbol::Other(_) | Symbol::Integer(_) | Symbol::Deferred(_) => Err(Refusal::Ends),
        }
    }

    fn outer_frame(&mut self, hops: u32) -> Result<usize, Refusal> {
        (0..hops).try_fold(self.cursor.frame, |frame, _| match self.read(frame)? {
            Symbol::Other(link) => Ok(link.word as usize),
            Symbol::Integer(_) | Symbol::Deferred(_) => Err(Refusal::Irregular),
        })
    }

    fn operate(&mut self, operator: Operator, left: Operand, right: Operand) -> Result<Symbol, Refusal> {
        let (left, right) = (self.operand(left)?, self.operand(right)?);
        self.binary(operator, left, right)
    }

    pub(super) fn address(&self, slot: Slot) -> usize {
        self.cursor.frame + slot as usize
    }

    fn set(&mut self, slot: Slot, symbol: Symbol) {
        self.write(self.address(slot), symbol);
    }

    fn copy(&mut self, to: usize, from: Operand) -> Result<(), Refusal> {
        let symbol = self.operand(from)?;
        self.store(to, symbol)
    }

    fn store(&mut self, to: usize, symbol: Symbol) -> Result<(), Refusal> {
        if matches!(symbol, Symbol::Other(Value { tag: Tag::Array, .. })) {
            return Err(Refusal::Arrays);
        }
        self.write(to, symbol);
        Ok(())
    }
}
