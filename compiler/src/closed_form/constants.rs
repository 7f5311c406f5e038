//! Finds the constants that variables hold when a loop is entered, which shorten its entry test or decide it.

use std::collections::BTreeMap;

use mentre_accelerate::Polynomial;
use mentre_vm::summary::{Place, Root};
use mentre_vm::{Holder, Instruction};

pub(super) type Constants = BTreeMap<Place, Polynomial<Place>>;

pub(super) struct ConstantsOnEntry<'a> {
    code: &'a [Instruction],
    /// For each instruction, the first one that jumps to it.
    first_jump_to: Vec<Option<u32>>,
    look_back: usize,
}

impl<'a> ConstantsOnEntry<'a> {
    pub fn new(code: &'a [Instruction], look_back: usize) -> Self {
        let mut first_jump_to = vec![None; code.len()];
        for (index, instruction) in (0..).zip(code) {
            if let Some(first) =
                instruction.target().and_then(|target| first_jump_to.get_mut(target as usize))
            {
                first.get_or_insert(index);
            }
        }
        Self { code, first_jump_to, look_back }
    }

    /// Looks at the straight code that leads to the head of a loop, if no other way does.
    pub fn at(&self, head: usize) -> Constants {
        if self.first_jump_to[head].is_some_and(|jump| (jump as usize) < head) {
            return Constants::new();
        }
        let mut last_stored = BTreeMap::new();
        for index in (head.saturating_sub(self.look_back).max(1)..head).rev() {
            if self.first_jump_to[index].is_some() {
                break;
            }
            use Instruction::*;
            let root = match self.code[index] {
                Store(slot) | Replace(Holder::Slot(slot)) => Root::Slot(slot),
                StoreGlobal(slot) | Replace(Holder::Global(slot)) => Root::Global(slot),
                // These may write any variable, or do not lead to the next instruction.
                StoreAt | Call(_) | CallClosure(..) | Fork(..) | Yield | Summarise(_) => break,
                Replace(Holder::At(_)) | Open(_) | StoreElement(_) => break,
                Jump(_) | Fail(_) | Return | Halt => break,
                Integer(_) | BigInteger(_) | Truth(_) | Unit | Nothing | Label(_) | Closure(..) => continue,
                Pop | Duplicate | Load(_) | LoadGlobal(_) | Address(..) | GlobalAddress(_) => continue,
                Fetch | Find(_) | Binary(_) | Negate | Not | Require(..) | RequireArity(..) => continue,
                JumpIf(..) | JumpUnless(..) | Choose(_) | Read(_) | Print(_) | Spend => continue,
                Take(_) | Array(_) | Fill | Element(_) | Length(_) | Peek(_) => continue,
            };
            let constant = if let Integer(word) = self.code[index - 1] { Some(word) } else { None };
            last_stored.entry(root).or_insert(constant);
        }
        let known = |(root, word): (Root, Option<i64>)| Some((root.into(), Polynomial::constant(word?)));
        last_stored.into_iter().filter_map(known).collect()
    }
}
