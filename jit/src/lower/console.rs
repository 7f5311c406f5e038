//! Input and output. A word goes to or from the console directly, and the VM sees to all else.

use cranelift_codegen::ir::condcodes::IntCC;
use mentre_vm::{Piece, Slot, Tag, Tags};

use super::cells::tag_word;
use super::lowering::{Lowering, Path};
use super::operation::GOES_ON;
use crate::ir::ExitReason::Failed;
use crate::ir::{Helper, Speculation, SsaValue, Step, Test};

impl Lowering<'_, '_> {
    pub(super) fn read(&mut self, to: Slot, tags: Tags) -> Path {
        let to = self.slot(to);
        if !tags.contains(Tag::Small) {
            return self.execute(Some(to)).map(drop);
        }
        let read_word = |this: &mut Self| {
            let is_word = this.define(|to| Step::Help(Some(to), Helper::ReadWord, Vec::new()));
            this.exit_if(Test(IntCC::Equal, is_word, SsaValue::Constant(0)), Failed(Speculation::Tag));
            let word = this.scratch(0);
            this.store(to, tag_word(Tag::Small), word);
            Ok(GOES_ON)
        };
        self.attempt(Some(to), read_word).map(drop)
    }

    pub(super) fn print(&mut self, line: u32, first: Slot) -> Path {
        let is_one_value =
            matches!(self.region.request.program.bytecode().lines[line as usize][..], [Piece::Value]);
        let known = is_one_value.then(|| self.state.get(self.local(first))).flatten();
        let Some(known) = known.map(|held| held.known).filter(|known| known.tag == Tag::Small) else {
            return self.execute(None).map(drop);
        };
        self.write_through_deferred();
        let executed = self.define(|to| Step::Help(Some(to), Helper::PrintWord, vec![known.word]));
        self.exit_if_halted(executed);
        Ok(())
    }
}
