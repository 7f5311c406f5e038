//! The state that an outcome lists, whichever machine has run.

use std::borrow::Cow;
use std::collections::BTreeMap;

use dashu_int::IBig;
use mentre_integer::View;
use mentre_outcome::{Limit, Outcome, SHOWN_BITS_AFTER_LIMIT, Settings, Status};

use crate::headroom::Headroom;
use crate::integer::{bits, most_characters, write_decimal};
use crate::{Bytecode, footprint};

/// A value that the state can list.
pub(crate) enum Listed<'a> {
    Integer(Cow<'a, IBig>),
    /// It is converted only once there is room for that.
    Digits(View<'a>),
    Truth(bool),
}

pub(crate) struct Report<'a> {
    pub bytecode: &'a Bytecode,
    pub settings: &'a Settings,
    /// The bytes that the run may still take.
    pub room: u64,
    pub headroom: &'a Headroom,
}

impl Report<'_> {
    /// A run whose huge integers cannot be converted, for lack of room or because it is cancelled meanwhile, ends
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
        lists_huge_integers: bool,
        global: &impl Fn(u32) -> Option<Listed<'v>>,
    ) -> Result<BTreeMap<String, String>, Status> {
        const BYTES_PER_ENTRY: u64 = 160;
        let mut state = BTreeMap::new();
        let mut room = self.room;
        let variables = if self.settings.reports_state { &self.bytecode.state[..] } else { &[] };
        for (name, slot) in variables {
            let mut text = String::new();
            let Some(listed) = global(*slot) else { continue };
            let bits = match &listed {
                Listed::Integer(integer) => bits(integer),
                Listed::Digits(view) => view.bits(),
                Listed::Truth(_) => 0,
            };
            if bits > SHOWN_BITS_AFTER_LIMIT {
                if !lists_huge_integers {
                    continue;
                } else if self.settings.is_cancelled() {
                    return Err(Status::Cancelled);
                } else if footprint::to_decimal(bits) > room {
                    return Err(Status::Limit(Limit::Memory));
                }
                room -= most_characters(bits);
            }
            if bits > i64::BITS.into() {
                self.headroom.claim(footprint::to_decimal(bits)).map_err(Status::Limit)?;
            }
            match listed {
                Listed::Integer(integer) => write_decimal(&mut text, &integer),
                Listed::Digits(view) => write_decimal(&mut text, &view.to_ibig()),
                Listed::Truth(truth) => text = truth.to_string(),
            }
            self.headroom.claim(BYTES_PER_ENTRY + name.len() as u64).map_err(Status::Limit)?;
            state.insert(name.clone(), text);
        }
        Ok(state)
    }
}
