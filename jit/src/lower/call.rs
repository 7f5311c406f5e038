//! Calls and returns, native or inlined.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{Operand, Slot, Tag, Value};

use super::cells::{ValueSource, tag_word};
use super::lowering::{Ended, Lowering, Path};
use crate::callees::{CalleeId, VARIANTS};
use crate::domain::{Held, Known, Stored};
use crate::ir::ExitReason::Failed;
use crate::ir::{Arithmetic, ExitReason, Field, Speculation, SsaValue, Step, Table, Test, UNWINDING};
use crate::optimisation::Optimisation;
use crate::region::{Point, ROOT, Start};

/// The two halves of a closure.
#[derive(Clone, Copy)]
struct Closure {
    function: SsaValue,
    link: Known,
}

impl Lowering<'_, '_> {
    pub(super) fn call(&mut self, function: u32, frame: Slot) -> Path<Point> {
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
            SsaValue::Register(_) | SsaValue::Cell(_) => (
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
            self.call_function(function, frame, link);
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
        self.call_function(function, base - self.context().base, None);
        self.rejoin_caller()
    }

    /// Goes from the current call to a tree of its own for what follows, since other paths come there too.
    fn rejoin_caller<T>(&mut self) -> Path<T> {
        self.go_to(self.at.next())?;
        Err(self.edge(false))
    }

    fn call_function(&mut self, function: u32, frame: Slot, link: Option<Known>) {
        let parameters = self.parameters(function);
        let argument = |index: u32| {
            link.filter(|_| index == 0).or(self.state.get(self.local(frame + index)).map(|held| held.known))
        };
        let arguments: Vec<_> = (0..parameters.min(self.bounds().register_arguments)).map(argument).collect();
        let tags = arguments.iter().map(|argument| argument.map(|known| known.tag));
        let most_signatures = usize::from(self.bounds().callee_signatures);
        let callee = self.region.catalogue.callees.find(function, tags.collect(), most_signatures);
        let is_itself = self.region.request.start == Start::Callee(callee);
        let code = (!is_itself).then(|| self.code_of(SsaValue::Constant(callee.into()), Some(callee)));
        if let Some(link) = link {
            self.write(self.slot(frame), link);
        }
        let in_registers = self.region.catalogue.callees.signature(callee).len();
        (frame + in_registers as u32..frame + parameters).for_each(|slot| self.flush(self.local(slot)));
        let words = arguments[..in_registers].iter().flatten().map(|known| known.word).collect();
        self.call_natively(code, frame, words, self.region.request.program.function(function).has_result);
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
        self.emit(Step::Call { code, frame, arguments, tag, word });
        let (tag, word) = (SsaValue::Register(tag), SsaValue::Register(word));
        self.state.forget_from(frame);
        self.forget_shared_cells();
        let unwinding = Step::Branch(
            Test(IntCC::Equal, tag, SsaValue::Constant(UNWINDING)),
            self.exit_label(ExitReason::Unwinding),
        );
        let result = self.slot(slot);
        let Some(likely) = self.likely_tag(self.observed().results, Tag::Small).filter(|_| has_result) else {
            self.emit(unwinding);
            if has_result {
                self.store(result, tag, word);
            }
            return;
        };
        // One test covers both an exit in the callee and a result of another kind.
        let surprise = self.fresh();
        self.emit(Step::Branch(Test(IntCC::NotEqual, tag, tag_word(likely)), surprise));
        let stores = [Step::Store(Field::Tag, result, tag), Step::Store(Field::Word, result, word)];
        let exit = self.exit_steps(Failed(Speculation::ResultTag));
        self.tree
            .cold_steps
            .extend([Step::ColdLabel(surprise), unwinding].into_iter().chain(stores).chain(exit));
        self.write(result, Known::any(likely, word));
    }

    pub(super) fn receive_arguments(&mut self, callee: CalleeId) -> Path {
        let signature = self.region.catalogue.callees.signature(callee).to_vec();
        let in_registers = (0..).zip(signature).filter_map(|(slot, tag)| Some((slot, tag?)));
        for (index, (slot, tag)) in in_registers.enumerate() {
            let known = Known::any(tag, self.define(|to| Step::Argument(to, index)));
            self.state.cells.insert(self.local(slot), Held { known, stored: Stored::Nothing });
        }
        self.write_through();
        self.forget_dead_cells();
        let exit = self.exit_label(ExitReason::NoRoom);
        self.emit(Step::CheckRoom(exit));
        self.poll_cancellation();
        self.guard_arguments()
    }

    pub(super) fn return_from(&mut self, result: Option<Operand>) -> Path<Point> {
        if self.at.context == ROOT && matches!(self.region.request.start, Start::Osr(_)) {
            return self.leave(ExitReason::ForTheVm);
        }
        let first = self.slot(0);
        let source = self.source(result.unwrap_or(Operand::Constant(Value::small(0))));
        let known = match (self.speculate(source, self.observed().operands, Tag::Small), source) {
            (Some(known), _) | (_, ValueSource::Known(known)) => Some(known),
            (None, ValueSource::Memory(from)) => {
                self.attempt(Some(first), |this| Ok(this.copy_if_plain(first, from)))?;
                None
            }
        };
        let Some(call) = self.context().call else {
            let (tag, word) = match known {
                Some(known) => (tag_word(known.tag), known.word),
                None => (self.load_field(Field::Tag, first), self.load_field(Field::Word, first)),
            };
            self.emit(Step::Return { tag, word });
            return Err(Ended);
        };
        let is_only_way_back = self.context().shape.returns == 1 && !self.context().is_base_case;
        self.state.forget_from(self.context().base);
        self.at = call;
        if let (Some(known), Some(_)) = (known, result) {
            self.write(first, known);
        }
        if is_only_way_back { Ok(call.next()) } else { self.rejoin_caller() }
    }
}
