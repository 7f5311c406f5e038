//! Every operation, and those that move values.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{Holder, Operand, Operation, Slot, Tag, Tags, Width};

use super::cells::{ValueSource, tag_word};
use super::lowering::{Ended, Lowering, OnFailure, Path};
use crate::domain::{Known, Wide};
use crate::ir::ExitReason::Failed;
use crate::ir::{Arithmetic, ExitReason, Field, Helper, Label, SlotRef, Speculation, SsaValue, Step, Test};
use crate::region::Point;

/// What an attempt gives when its operation does not jump.
pub(super) const GOES_ON: SsaValue = SsaValue::Constant(0);

impl Lowering<'_, '_> {
    /// Lowers the current operation, and tells where control goes on.
    pub fn operation(&mut self) -> Path<Point> {
        let observed = self.observed();
        match self.code().operation(self.at.pc) {
            Operation::Move { to, from } => {
                self.copy(self.slot(to), self.source(from), observed.operands, observed.result_width)?
            }
            Operation::Closure { to, tag, function, hops } => {
                let frame = self.outer_frame(hops)?;
                let closure = self.offset(frame, i64::from(function) << u32::BITS);
                self.write(self.slot(to), Known::any(tag, closure));
            }
            Operation::Address { to, hops, slot } => {
                let frame = self.outer_frame(hops)?;
                let address = self.offset(frame, slot.into());
                self.write(self.slot(to), Known::any(Tag::Address, address));
            }
            Operation::Fetch { to, from } => self.fetch(self.slot(to), from)?,
            Operation::StoreAt { address, from } => {
                let address = self.expect(self.source(address), Tag::Address);
                let target = self.location(address)?;
                let others = observed.operands.without(Tag::Address);
                self.copy(
                    target,
                    self.source(from),
                    if others == Tags::NONE { observed.operands } else { others },
                    observed.operand_widths[1],
                )?;
            }
            Operation::BigInteger { to, entry } => self.numeral(self.slot(to), entry)?,
            Operation::Find { to, .. } => _ = self.execute(Some(self.slot(to)))?,

            Operation::Take { to, from } => self.hand_over(self.slot(to), Operand::Slot(from))?,
            Operation::Replace { holder, from } => self.replace(holder, from)?,
            Operation::Array { first: to, .. }
            | Operation::Fill { to, .. }
            | Operation::Open { slot: to } => {
                self.execute(Some(self.slot(to)))?;
            }
            Operation::Element { to, access, first } => self.element(to, access, first)?,
            Operation::StoreElement { access, first, from } => self.store_element(access, first, from)?,
            Operation::Length { to, access, first } => self.length(to, access, first)?,

            Operation::Binary { .. }
                if let Some(next) = self.try_wrapping().or_else(|| self.try_fusing()) =>
            {
                return Ok(next);
            }
            Operation::Binary { to, operator, left, right } => self.binary(to, operator, left, right)?,
            Operation::Negate { to, from } => self.negate(to, from)?,
            Operation::Not { to, from } => self.not(to, from)?,

            Operation::Require { value, tags, .. } => {
                let has_tag = self.has_tag(value, tags);
                self.guard(has_tag, IntCC::NotEqual, Known::small(0), ExitReason::ForTheVm)?;
            }
            Operation::RequireArity { closure, arguments, .. } => self.require_arity(closure, arguments)?,
            Operation::Fail { .. } | Operation::Halt { .. } | Operation::Fork { .. } => {
                return self.leave(ExitReason::ForTheVm);
            }

            Operation::Jump { target } => return Ok(self.at.to(target)),
            Operation::JumpIf { condition, sense, target } => return self.jump_if(condition, sense, target),
            Operation::Branch { operator, left, right, sense, target } => {
                return self.branch(operator, left, right, sense, target);
            }
            Operation::JumpUnless { value, tags, target } => {
                let has_tag = self.has_tag(value, tags);
                return self.jump_on_flag(has_tag, false, target);
            }
            Operation::Choose { target } => {
                let jumps = self.execute(None)?;
                return self.jump_on_flag(Known::any(Tag::Truth, jumps), true, target);
            }
            Operation::Call { function, frame } => return self.call(function, frame),
            Operation::CallClosure { tag, frame, arguments } => {
                return self.call_closure(tag, frame, arguments);
            }
            Operation::Return { result } => return self.return_from(result),

            Operation::Read { to, tags } => self.read(to, tags)?,
            Operation::Peek { to, .. } => _ = self.execute(Some(self.slot(to)))?,
            Operation::Print { line, first } => self.print(line, first)?,
            Operation::Spend => {
                let exit = self.exit_label(ExitReason::OutOfFuel);
                self.emit(Step::Spend(exit));
            }
            Operation::Summarise { summary } => self.summarise(summary)?,
            // Native code runs only while no `par` does.
            Operation::Yield => {}
        }
        Ok(self.at.next())
    }

    pub fn slot(&self, slot: Slot) -> SlotRef {
        SlotRef::Cell(self.local(slot))
    }

    pub(super) fn location(&mut self, address: Known) -> Path<SlotRef> {
        if address.tag == Tag::Address {
            self.place_at(address.word)
        } else {
            self.leave(Failed(Speculation::Tag))
        }
    }

    fn outer_frame(&mut self, hops: u32) -> Path<SsaValue> {
        (0..hops).try_fold(self.address_of(self.context().base), |frame, _| {
            let place = self.place_at(frame)?;
            let link = self.expect(self.source_at(place), Tag::Address);
            self.location(link).map(|_| link.word)
        })
    }

    fn numeral(&mut self, to: SlotRef, entry: u32) -> Path {
        let numeral = self.region.request.program.wide_numeral(entry).filter(|_| self.allows_two_words());
        match numeral.and_then(|(is_negative, magnitude)| Wide::constant(is_negative, magnitude)) {
            Some(wide) => self.write_wide(to, wide),
            None => _ = self.execute(Some(to))?,
        }
        Ok(())
    }

    fn copy(&mut self, to: SlotRef, from: ValueSource, seen: Tags, width: Width) -> Path {
        let from = self.unbox_if_wide(from, seen, width);
        match (self.speculate(from, seen, Tag::Small), from) {
            (Some(known), _) | (_, ValueSource::Known(known)) => self.write(to, known),
            (None, ValueSource::Wide(wide)) => self.write_wide(to, wide),
            (None, ValueSource::Memory(from)) => self.copy_slot(to, from, self.pops(from))?,
        }
        Ok(())
    }

    /// Copies a value that may well be an array, so without a profile nothing is speculated about it.
    fn hand_over(&mut self, to: SlotRef, from: Operand) -> Path {
        let observed = self.observed();
        let seen = if observed.operands == Tags::NONE { Tags::VALUE } else { observed.operands };
        self.copy(to, self.source(from), seen, observed.operand_widths[0])
    }

    fn replace(&mut self, holder: Holder, from: Operand) -> Path {
        let place = self.subject(holder)?.place;
        let old_tag = self.may_hold_array(place).then(|| self.load_field(Field::Tag, place));
        self.hand_over(place, from)?;
        let Some(old_tag) = old_tag else { return Ok(()) };
        if let SlotRef::Cell(cell) = place {
            self.flush(cell);
        }
        let done = self.fresh();
        self.emit(Step::Branch(Test(IntCC::NotEqual, old_tag, tag_word(Tag::Array)), done));
        self.emit(Step::Help(None, Helper::Release, vec![place.address()]));
        self.emit(Step::Jump(done));
        self.emit(Step::Label(done));
        Ok(())
    }

    /// Whether the slot is an operand of the current operation that is dead afterwards.
    fn pops(&self, place: SlotRef) -> bool {
        let operation = self.code().operation(self.at.pc);
        let is_last_use =
            |slot| matches!(operation, Operation::Take { .. }) || self.code().is_last_use(self.at.pc, slot);
        operation
            .operands()
            .filter_map(Operand::slot)
            .any(|slot| place == self.slot(slot) && is_last_use(slot))
    }

    /// Goes to the label if the tag is that of a value which has more to it than its slot.
    pub fn branch_unless_plain(&mut self, tag: SsaValue, boxed: Label) {
        for other in Tag::ALL.into_iter().filter(|tag| !tag.is_plain()) {
            self.emit(Step::Branch(Test(IntCC::Equal, tag, tag_word(other)), boxed));
        }
    }

    /// Copies a value of any kind. Digits and arrays are shared, or moved from a slot that is dead afterwards.
    pub(super) fn copy_slot(&mut self, to: SlotRef, from: SlotRef, is_last_use: bool) -> Path {
        if self.mode != OnFailure::Exiting {
            return Err(Ended);
        }
        let (boxed, done, tag) = (self.fresh(), self.fresh(), self.load_field(Field::Tag, from));
        self.branch_unless_plain(tag, boxed);
        let word = self.load_field(Field::Word, from);
        self.store(to, tag, word);
        if is_last_use {
            self.end_views(from)
        } else {
            self.share_arrays()
        }
        self.emit(Step::Jump(done));
        self.emit(Step::Label(boxed));
        let helper = if is_last_use { Helper::Move } else { Helper::Copy };
        self.emit(Step::Help(None, helper, vec![to.address(), from.address()]));
        self.emit(Step::Jump(done));
        self.emit(Step::Label(done));
        Ok(())
    }

    /// Copies the bits of a slot whose tag is not known. Its check fails for a value that has more to it.
    fn copy_if_plain(&mut self, to: SlotRef, from: SlotRef) -> SsaValue {
        let tag = self.load_field(Field::Tag, from);
        for boxed in Tag::ALL.into_iter().filter(|tag| !tag.is_plain()) {
            self.exit_if(Test(IntCC::Equal, tag, tag_word(boxed)), Failed(Speculation::Tag));
        }
        let word = self.load_field(Field::Word, from);
        self.store(to, tag, word);
        GOES_ON
    }

    fn fetch(&mut self, to: SlotRef, from: Operand) -> Path {
        let observed = self.observed();
        if let ValueSource::Wide(wide) = self.source(from) {
            self.write_wide(to, wide);
            return Ok(());
        }
        match (self.speculate(self.source(from), observed.operands, Tag::Address), from) {
            (Some(Known { tag: Tag::Address, word, .. }), _) => {
                let place = self.place_at(word)?;
                self.copy(to, self.source_at(place), observed.results, observed.result_width)?;
            }
            (Some(value), _) => self.write(to, value),
            (None, Operand::Constant(_)) => unreachable!("a constant is known"),
            (None, Operand::Slot(slot)) => {
                self.attempt(Some(to), |this| {
                    let [tag, word] =
                        [Field::Tag, Field::Word].map(|field| this.load_field(field, this.slot(slot)));
                    let itself = this.address_of(this.context().base + slot);
                    let address = this.select(Test(IntCC::Equal, tag, tag_word(Tag::Address)), word, itself);
                    Ok(this.copy_if_plain(to, SlotRef::At(address)))
                })?;
            }
        }
        Ok(())
    }

    /// A flag that tells whether the operand has one of the tags.
    pub(super) fn has_tag(&mut self, operand: Operand, tags: Tags) -> Known {
        let source = self.source(operand);
        let seen = self.observed().operands;
        let known = if seen == Tags::NONE { None } else { self.speculate(source, seen, Tag::Small) };
        let flag = match (known, source) {
            (Some(known), _) | (_, ValueSource::Known(known)) => {
                SsaValue::Constant(tags.contains(known.tag).into())
            }
            (None, ValueSource::Wide(_)) => {
                // Only a check that tells the two kinds of integer apart needs the value to be a word.
                if tags.contains(Tag::Small) != tags.contains(Tag::Big) {
                    self.expect(source, Tag::Small);
                }
                SsaValue::Constant(tags.contains(Tag::Small).into())
            }
            (None, ValueSource::Memory(place)) => {
                let tag = self.load_field(Field::Tag, place);
                let shifted =
                    self.compute(Arithmetic::ShiftRight, SsaValue::Constant(tags.bits().into()), tag);
                self.compute(Arithmetic::And, shifted, SsaValue::Constant(1))
            }
        };
        Known::any(Tag::Truth, flag)
    }
}
