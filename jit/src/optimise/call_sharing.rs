//! A call of a pure function takes the result of an earlier call with the same arguments.
//!
//! Such pairs show once the function is inlined in itself, and last only for one run of its unit. The earlier
//! call is as deep as the later, which is charged the same fuel, so no limit can tell that it was not made.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{Slot, Tag};

use crate::domain::Known;
use crate::ir::{Arithmetic, NO_RESULT, SsaValue, Step, Test, UnitVariable};
use crate::lower::Lowering;
use crate::optimisation::Optimisation;
use crate::region::Sharing;

impl Lowering<'_, '_> {
    /// Comes before a call that gives its result to others.
    pub fn await_shared_result(&mut self, number: u32) {
        self.emit(Step::Set(UnitVariable::SharedResult(number), SsaValue::Constant(NO_RESULT)));
        if self.region.request.instrumentation.spends_fuel {
            let before = self.get(UnitVariable::Fuel);
            self.emit(Step::Set(UnitVariable::SharedCost(number), before));
        }
    }

    /// Comes after every operation. Only a result that is known to be a word is shared.
    pub fn give_shared_result(&mut self) {
        let Some(frame) = self.code().operation(self.at.pc).callee_frame() else { return };
        let Some(Sharing::Gives(number)) = self.region.sharing(self.at) else { return };
        let result = self.state.get(self.local(frame)).map(|held| held.known);
        let Some(result) = result.filter(|result| result.tag == Tag::Small) else { return };
        self.emit(Step::Set(UnitVariable::SharedResult(number), result.word));
        if self.region.request.instrumentation.spends_fuel {
            let [before, after] =
                [UnitVariable::SharedCost(number), UnitVariable::Fuel].map(|it| self.get(it));
            let cost = self.compute(Arithmetic::Subtract, before, after);
            self.emit(Step::Set(UnitVariable::SharedCost(number), cost));
        }
    }

    /// Goes past the current call if the result is there and the fuel is enough. What follows is for the other case.
    pub fn take_shared_result(&mut self, number: u32, frame: Slot) {
        let (call, state, mark, missing) = (self.at, self.state.clone(), self.available.mark(), self.fresh());
        let result = self.get(UnitVariable::SharedResult(number));
        self.emit(Step::Branch(Test(IntCC::Equal, result, SsaValue::Constant(NO_RESULT)), missing));
        if self.region.request.instrumentation.spends_fuel {
            let [fuel, cost] = [UnitVariable::Fuel, UnitVariable::SharedCost(number)].map(|it| self.get(it));
            self.emit(Step::Branch(Test(IntCC::UnsignedLessThan, fuel, cost), missing));
            let left = self.compute(Arithmetic::Subtract, fuel, cost);
            self.emit(Step::Set(UnitVariable::Fuel, left));
        }
        self.count(Optimisation::CallSharing);
        self.state.forget_from(self.context().base + frame);
        self.write(self.slot(frame), Known::any(Tag::Small, result));
        self.rejoin_caller();
        self.state = state;
        self.available.go_back(mark);
        self.move_to(call);
        self.emit(Step::Label(missing));
        self.emit(Step::Source(call.pc));
    }
}
