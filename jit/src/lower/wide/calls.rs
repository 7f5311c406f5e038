//! Wide results of native calls. Their tag is `WIDE`, and their high word comes in the scratch words.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{Tag, Tags};

use crate::domain::{Wide, WideRange};
use crate::ir::ExitReason::{self, Failed};
use crate::ir::{Field, Pair, Signedness, SlotRef, Speculation, SsaValue, Step, Test, UNWINDING, WIDE};
use crate::lower::cells::{box_step, tag_word};
use crate::lower::lowering::Lowering;
use crate::optimisation::Optimisation;

impl Lowering<'_, '_> {
    pub fn expects_wide_result(&self) -> bool {
        let observed = self.observed();
        observed.results.contains(Tag::Big)
            && Tags::INTEGER.includes(observed.results)
            && observed.result_width.bits < u128::BITS as u8
            && self.allows_two_words()
    }

    /// Takes the result of the call that has just come back, whichever way the callee has given it.
    pub fn receive_wide_result(&mut self, result: SlotRef, tag: SsaValue, word: SsaValue) {
        let (narrow, boxed, done) = (self.fresh(), self.fresh(), self.fresh());
        self.emit(Step::Branch(Test(IntCC::NotEqual, tag, SsaValue::Constant(WIDE)), narrow));
        self.jump_with(done, |this| [word, this.scratch(1)]);
        self.emit(Step::Label(narrow));
        self.emit(Step::Branch(Test(IntCC::NotEqual, tag, tag_word(Tag::Small)), boxed));
        self.jump_with(done, |this| [word, this.sign_of(word)]);
        self.emit(Step::ColdLabel(boxed));
        self.jump_with(done, |this| {
            this.store_narrow_result(result, tag, word);
            this.unbox(result, Signedness::Signed, Failed(Speculation::ResultTag))
        });
        let [low, high] = self.merge(done);
        self.write_wide(result, Wide::new(Pair { low, high }, WideRange::SIGNED));
    }

    /// Puts a result of any kind into its slot, or leaves if the callee has taken a side exit.
    pub fn store_result(&mut self, result: SlotRef, tag: SsaValue, word: SsaValue) {
        if !self.enables(Optimisation::TwoWords) {
            return self.store_narrow_result(result, tag, word);
        }
        let (wide, done) = (self.fresh(), self.fresh());
        self.emit(Step::Branch(Test(IntCC::Equal, tag, SsaValue::Constant(WIDE)), wide));
        let mark = self.available.mark();
        self.store_narrow_result(result, tag, word);
        self.available.go_back(mark);
        self.emit(Step::Jump(done));
        self.emit(Step::ColdLabel(wide));
        let words = Pair { low: word, high: self.scratch(1) };
        self.emit(box_step(result, Wide::new(words, WideRange::SIGNED)));
        self.emit(Step::Jump(done));
        self.emit(Step::Label(done));
    }

    fn store_narrow_result(&mut self, result: SlotRef, tag: SsaValue, word: SsaValue) {
        self.exit_if(Test(IntCC::Equal, tag, SsaValue::Constant(UNWINDING)), ExitReason::Unwinding);
        self.emit(Step::Store(Field::Tag, result, tag));
        self.emit(Step::Store(Field::Word, result, word));
    }
}
