//! The state that an outcome lists, whichever machine has run.

use std::collections::BTreeMap;

use mentre_outcome::{Limit, Outcome, SHOWN_BITS_AFTER_LIMIT, Settings, Status};

use crate::Bytecode;
use crate::array_text::Listed;
use crate::headroom::Headroom;

pub(crate) struct Report<'a> {
    pub bytecode: &'a Bytecode,
    pub settings: &'a Settings,
    /// The bytes that the run may still take.
    pub room: u64,
    pub headroom: &'a Headroom,
}

impl Report<'_> {
    /// A run whose huge values cannot be converted, for lack of room or because it is cancelled meanwhile, ends
    /// with that as its status.
    pub fn outcome<'v>(self, status: Status, global: impl Fn(u32) -> Option<Listed<'v>>) -> Outcome {
        let is_cut_short = matches!(status, Status::Limit(_) | Status::Cancelled);
        let (status, state) = match self.state(!is_cut_short, &global) {
            Ok(state) => (status, state),
            Err(_) if is_cut_short => (status, BTreeMap::new()),
            Err(cut) => return self.outcome(cut, global),
        };
        Outcome { status, output: Vec::new(), state, value: None }
    }

    fn state<'v>(
        &self,
        lists_huge_values: bool,
        global: &impl Fn(u32) -> Option<Listed<'v>>,
    ) -> Result<BTreeMap<String, String>, Status> {
        const BYTES_PER_ENTRY: u64 = 160;
        let mut state = BTreeMap::new();
        let mut room = self.room;
        let variables = if self.settings.lists_state() { &self.bytecode.state[..] } else { &[] };
        for (name, slot) in variables {
            let Some(listed) = global(*slot) else { continue };
            let extent = listed.extent(self.headroom).map_err(Status::Limit)?;
            if extent.size > SHOWN_BITS_AFTER_LIMIT {
                if !lists_huge_values {
                    continue;
                } else if self.settings.is_cancelled() {
                    return Err(Status::Cancelled);
                } else if extent.bytes() > room {
                    return Err(Status::Limit(Limit::Memory));
                }
                room -= extent.characters;
            }
            if extent.size > i64::BITS.into() {
                self.headroom.claim(extent.bytes()).map_err(Status::Limit)?;
            }
            let mut text = String::new();
            listed.write(&mut text, extent, self.settings)?;
            self.headroom.claim(BYTES_PER_ENTRY + name.len() as u64).map_err(Status::Limit)?;
            state.insert(name.clone(), text);
        }
        Ok(state)
    }
}
