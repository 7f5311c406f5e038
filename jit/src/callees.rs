//! A function is compiled once for each list of argument tags that it is called with.

use hashbrown::HashMap;
use mentre_vm::Tag;

/// A function's number times [`VARIANTS`], plus the number of its signature.
pub type CalleeId = u32;
/// For each parameter, the tag with which it comes in a register. `Big` stands for a signed pair, in two registers.
/// The others come in their slots.
pub type Signature = Vec<Option<Tag>>;

/// A function's entries in the table of native code. The first has the empty signature, which is how a
/// closure is called.
pub const VARIANTS: u32 = 4;

#[derive(Clone, Debug, Default)]
pub struct Callees(HashMap<u32, Vec<Signature>>);

impl Callees {
    /// Once the function has `most_signatures` others, the callee has the empty one instead of `signature`.
    pub fn find(&mut self, function: u32, signature: Signature, most_signatures: usize) -> CalleeId {
        let known = self.0.entry(function).or_default();
        let has_room = known.len() < most_signatures.min(VARIANTS as usize - 1);
        if has_room && signature.iter().any(Option::is_some) && !known.contains(&signature) {
            known.push(signature.clone());
        }
        let variant = known.iter().position(|other| *other == signature).map_or(0, |index| index + 1);
        function * VARIANTS + variant as u32
    }

    pub fn signature(&self, callee: CalleeId) -> &[Option<Tag>] {
        match (callee % VARIANTS).checked_sub(1) {
            Some(index) => &self.0[&function_of(callee)][index as usize],
            None => &[],
        }
    }
}

/// The registers that the arguments take.
pub fn words_of(signature: &[Option<Tag>]) -> usize {
    signature.iter().flatten().map(|&tag| if tag == Tag::Big { 2 } else { 1 }).sum()
}

pub fn function_of(callee: CalleeId) -> u32 {
    callee / VARIANTS
}
