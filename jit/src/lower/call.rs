//! Calls and returns, native or inlined.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{Operand, Slot, Tag, Value};

use super::cells::{ValueSource, box_step, tag_word};
use super::lowering::{Ended, Lowering, Path};
use crate::callees::{CalleeId, VARIANTS};
use crate::domain::{Held, HeldWide, Known, Stored, Wide, WideRange};
use crate::ir::ExitReason::Failed;
use crate::ir::{
    Arithmetic, Cell, ExitReason, Field, Helper, Pair, Speculation, SsaValue, Step, Table, Test, UNWINDING,
};
use crate::optimisation::Optimisation;
use crate::region::{Point, ROOT, Sharing, Start};

/// The two halves of a closure.
#[derive(Clone, Copy)]
struct Closure {
    function: SsaValue,
    link: Known,
}

impl Lowering<'_, '_> {
    pub(super) fn call(&mut self, function: u32, frame: Slot) -> Path<Point> {
        match self.region.sharing(self.at) {
            Some(Sharing::Gives(number)) => self.await_shared_result(number),
            Some(Sharing::Takes(number)) => {
                self.take_shared_result(number, frame);
                self.call_function(function, frame, None)?;
                return Err(self.rejoin_caller());
            }
            None if self.is_at_tail_call() => {
                self.call_function(function, frame, None)?;
                return Ok(self.at.next());
            }
            None => {}
        }
        self.call_known(function, frame, None)
    }

    pub(super) fn call_closure(&mut self, tag: Tag, frame: Slot, arguments: u32) -> Path<Point> {
        let closure = self.expect(self.source(Operand::Slot(frame)), tag);
        if closure.tag != tag {
            return self.leave(Failed(Speculation::Tag));
        }
        let Closure { function, link } = self.open(closure.word);
        if let SsaValue::Constant(function) = function {
            return self.call_known(function as u32, frame, Some(link));
        }
        let callee = self.compute(Arithmetic::Multiply, function, SsaValue::Constant(VARIANTS.into()));
        let code = self.code_of(callee, None);
        self.write(self.slot(frame), link);
        (frame..=frame + arguments).for_each(|slot| self.flush(self.local(slot)));
        self.call_natively(Some(code), frame, Vec::new(), tag != Tag::Procedure);
        Ok(self.at.next())
    }

    fn open(&mut self, closure: SsaValue) -> Closure {
        let halves = |word: i64| (SsaValue::Constant(word >> u32::BITS), word & i64::from(u32::MAX));
        let (function, link) = match closure {
            SsaValue::Constant(word) => (halves(word).0, SsaValue::Constant(halves(word).1)),
            SsaValue::Frame(word) => (halves(word).0, SsaValue::Frame(halves(word).1)),
            SsaValue::Register(_) | SsaValue::Cell(_) | SsaValue::High(_) | SsaValue::View(..) => (
                self.compute(Arithmetic::ShiftRight, closure, SsaValue::Constant(u32::BITS.into())),
                self.compute(Arithmetic::And, closure, SsaValue::Constant(u32::MAX.into())),
            ),
        };
        Closure { function, link: Known::any(Tag::Address, link) }
    }

    /// The verifier has checked that the operand is a closure.
    pub(super) fn require_arity(&mut self, closure: Operand, arguments: u32) -> Path {
        let closure = match self.source(closure) {
            ValueSource::Known(known) => known.word,
            ValueSource::Wide(_) => return self.leave(Failed(Speculation::Tag)),
            ValueSource::Memory(place) => self.load_field(Field::Word, place),
        };
        let function = self.open(closure).function;
        let parameters = if let SsaValue::Constant(known) = function {
            SsaValue::Constant(self.parameters(known as u32).into())
        } else {
            self.define(|to| Step::LookUp(to, Table::Parameters, function))
        };
        let wanted = Known::small(i64::from(arguments) + 1);
        self.guard(Known::any(Tag::Small, parameters), IntCC::Equal, wanted, ExitReason::ForTheVm).map(drop)
    }

    fn parameters(&self, function: u32) -> u32 {
        self.region.request.program.function(function).parameters
    }

    /// `link` takes the place of a closure.
    fn call_known(&mut self, function: u32, frame: Slot, link: Option<Known>) -> Path<Point> {
        let Some(context) = self.region.inline(self.at, function, frame) else {
            self.call_function(function, frame, link)?;
            return Ok(self.at.next());
        };
        if let Some(link) = link {
            self.write(self.slot(frame), link);
        }
        self.state.forget_from(self.context().base + frame + self.parameters(function));
        let start = Point { context, pc: self.code().body(function).operations.start };
        // The arguments become the callee's variables, which it may keep in another way.
        let call = std::mem::replace(&mut self.at, start);
        self.count(if self.context().is_base_case {
            Optimisation::BaseCaseInlining
        } else if self.region.callers(context).filter(|it| it.function == function).count() > 2 {
            Optimisation::RecursionUnrolling
        } else {
            Optimisation::Inlining
        });
        self.write_through();
        self.at = call;
        Ok(start)
    }

    /// Makes the call for control that leaves its inlined base case.
    pub(super) fn call_after_all(&mut self) -> Path {
        let (function, base) = (self.context().function, self.context().base);
        self.move_to(self.context().call.expect("a base case is inlined"));
        self.emit(Step::Source(self.at.pc));
        self.call_function(function, base - self.context().base, None)?;
        Err(self.rejoin_caller())
    }

    /// Goes from the current call to a tree of its own for what follows, since other paths come there too.
    pub fn rejoin_caller(&mut self) -> Ended {
        self.go_to(self.at.next()).err().unwrap_or_else(|| self.edge(false))
    }

    /// The path ends if the call is made as a jump.
    fn call_function(&mut self, function: u32, frame: Slot, link: Option<Known>) -> Path {
        let parameters = self.parameters(function);
        let argument = |index: u32| match link
            .filter(|_| index == 0)
            .map_or(self.source(Operand::Slot(frame + index)), ValueSource::Known)
        {
            ValueSource::Known(known) => Some((known.tag, vec![known.word])),
            ValueSource::Wide(Wide { words, range }) if range.is_within(WideRange::SIGNED) => {
                Some((Tag::Big, vec![words.low, words.high]))
            }
            ValueSource::Wide(_) | ValueSource::Memory(_) => None,
        };
        let arguments: Vec<_> = (0..parameters.min(self.bounds().register_arguments)).map(argument).collect();
        let tags = arguments.iter().map(|argument| argument.as_ref().map(|&(tag, _)| tag));
        let most_signatures = usize::from(self.bounds().callee_signatures);
        let callee = self.region.catalogue.callees.find(function, tags.collect(), most_signatures);
        let is_itself = self.region.request.start == Start::Callee(callee);
        let code = (!is_itself).then(|| self.code_of(SsaValue::Constant(callee.into()), Some(callee)));
        if let Some(link) = link {
            self.write(self.slot(frame), link);
        }
        let in_registers = self.region.catalogue.callees.signature(callee).len();
        let mut words = Vec::new();
        for index in 0..parameters {
            match arguments[..in_registers].get(index as usize) {
                Some(Some((_, argument))) => words.extend(argument),
                Some(None) | None => self.flush(self.local(frame + index)),
            }
        }
        if is_itself && self.is_at_tail_call() && self.leave_frame_behind().is_ok() {
            return self.jump_to_start(callee, frame, &words);
        }
        self.call_natively(code, frame, words, self.region.request.program.function(function).has_result);
        Ok(())
    }

    fn jump_to_start(&mut self, callee: CalleeId, frame: Slot, arguments: &[SsaValue]) -> Path {
        let before = self.state.cells.clone();
        self.state.forget_from(0);
        self.emit(Step::MoveFrame(frame));
        self.move_to(self.region.start);
        self.hold_arguments(callee, |_, index| arguments[index]);
        for (_, held) in before.iter().filter(|_| self.region.request.options.optimise) {
            self.state.narrow(held.known.word, held.known.interval);
        }
        self.start_call()?;
        Err(self.edge(true))
    }

    fn code_of(&mut self, callee: SsaValue, known: Option<CalleeId>) -> SsaValue {
        let code = self.define(|to| Step::LookUp(to, Table::NativeCode, callee));
        self.exit_if(Test(IntCC::Equal, code, SsaValue::Constant(0)), ExitReason::NotCompiled(known));
        code
    }

    fn call_natively(
        &mut self,
        code: Option<SsaValue>,
        slot: Slot,
        arguments: Vec<SsaValue>,
        has_result: bool,
    ) {
        let (frame, tag, word) = (self.context().base + slot, self.fresh(), self.fresh());
        self.box_shared_cells();
        // A side exit that was made before the call would undo what the callee stores.
        self.exits.clear();
        self.emit(Step::Call { code, frame, arguments, tag, word });
        let (tag, word) = (SsaValue::Register(tag), SsaValue::Register(word));
        self.state.forget_from(frame);
        self.forget_shared_cells();
        let result = self.slot(slot);
        if !has_result {
            return self
                .exit_if(Test(IntCC::Equal, tag, SsaValue::Constant(UNWINDING)), ExitReason::Unwinding);
        }
        if self.expects_wide_result() {
            return self.receive_wide_result(result, tag, word);
        }
        let Some(likely) = self.likely_tag(self.observed().results, Tag::Small) else {
            self.store_result(result, tag, word);
            return self.forget(result);
        };
        // One test covers both an exit in the callee and a result of another kind.
        let surprise = self.fresh();
        self.emit(Step::Branch(Test(IntCC::NotEqual, tag, tag_word(likely)), surprise));
        let keep = Step::Help(None, Helper::KeepResult, vec![SsaValue::Frame(frame.into()), tag, word]);
        let exit = self.exit_steps(Failed(Speculation::ResultTag));
        self.tree.cold_steps.extend([Step::ColdLabel(surprise), keep].into_iter().chain(exit));
        self.write(result, Known::any(likely, word));
    }

    pub(super) fn receive_arguments(&mut self, callee: CalleeId) -> Path {
        self.hold_arguments(callee, |this, index| this.define(|to| Step::Argument(to, index)));
        self.start_call()
    }

    /// `word` gives each of the words that come in registers.
    fn hold_arguments(&mut self, callee: CalleeId, word: impl Fn(&mut Self, usize) -> SsaValue) {
        let signature = self.region.catalogue.callees.signature(callee).to_vec();
        let in_registers = (0..).zip(signature).filter_map(|(slot, tag)| Some((slot, tag?)));
        let mut indices = 0..;
        let mut next_word = |this: &mut Self| word(this, indices.next().unwrap_or_default());
        for (slot, tag) in in_registers {
            let word = next_word(self);
            if tag == Tag::Big {
                let wide = Wide::new(Pair { low: word, high: next_word(self) }, WideRange::SIGNED);
                self.state.wides.insert(self.local(slot), HeldWide { wide, is_stored: false });
            } else {
                self.state
                    .cells
                    .insert(self.local(slot), Held { known: Known::any(tag, word), stored: Stored::Nothing });
            }
        }
    }

    /// Starts a call whose arguments have come.
    fn start_call(&mut self) -> Path {
        self.write_through();
        self.forget_dead_cells();
        let exit = self.exit_label(ExitReason::NoRoom);
        self.emit(Step::CheckRoom(exit));
        self.guard_arguments()
    }

    pub(super) fn return_from(&mut self, result: Option<Operand>) -> Path<Point> {
        if self.at.context == ROOT && matches!(self.region.request.start, Start::Osr(_)) {
            return self.leave(ExitReason::ForTheVm);
        }
        let first = self.slot(0);
        let source = match result {
            Some(result) if self.at.context == ROOT && self.region.jumps.accumulator.is_some() => {
                self.accumulated_result(result)?
            }
            Some(_) | None => self.source(result.unwrap_or(Operand::Constant(Value::small(0)))),
        };
        let value = match (self.speculate(source, self.observed().operands, Tag::Small), source) {
            (Some(known), _) | (_, ValueSource::Known(known)) => ValueSource::Known(known),
            (None, ValueSource::Wide(_)) => source,
            (None, ValueSource::Memory(from)) => {
                self.copy_slot(first, from, true)?;
                ValueSource::Memory(first)
            }
        };
        let Some(call) = self.context().call else {
            self.return_natively(value);
            return Err(Ended);
        };
        let is_only_way_back = self.context().shape.returns == 1 && !self.context().is_base_case;
        self.state.forget_from(self.context().base);
        self.at = call;
        match value {
            ValueSource::Known(known) if result.is_some() => self.write(first, known),
            ValueSource::Wide(wide) => self.write_wide(first, wide),
            ValueSource::Known(_) | ValueSource::Memory(_) => {}
        }
        if is_only_way_back { Ok(call.next()) } else { Err(self.rejoin_caller()) }
    }

    /// A result that is in memory must be in the frame's first slot.
    fn return_natively(&mut self, result: ValueSource) {
        self.box_cells(|_, cell| matches!(cell, Cell::Global(_)));
        let first = self.slot(0);
        let (tag, word) = match result {
            ValueSource::Known(known) => (tag_word(known.tag), known.word),
            ValueSource::Wide(wide) if wide.range.is_within(WideRange::SIGNED) => {
                return self.emit(Step::ReturnWide(wide.words));
            }
            ValueSource::Wide(wide) => {
                self.emit(box_step(first, wide));
                return self.return_natively(ValueSource::Memory(first));
            }
            ValueSource::Memory(_) => {
                let [tag, word] = [Field::Tag, Field::Word].map(|field| self.load_field(field, first));
                self.bring_result_back(tag);
                (tag, word)
            }
        };
        self.emit(Step::Return { tag, word });
    }
}
