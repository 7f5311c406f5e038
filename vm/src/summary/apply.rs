//! Skips the rounds that a summary covers.

use std::borrow::Cow;

use dashu_int::IBig;
use mentre_accelerate::{Attempt, NoStretch, Resources, Stretch};
use mentre_outcome::{Limit, Status};

use super::{Path, Place, Root, Summary};
use crate::{Halt, Machine, Tag, Value, footprint};

impl Machine<'_> {
    pub(crate) fn summarise(&mut self, entry: u32) -> Result<(), Halt> {
        let summary = &self.program.bytecode().summaries[entry as usize];
        if !summary.paths.iter().any(|path| self.may_last(path, summary.worthwhile_rounds)) {
            return Ok(());
        }
        let mut short_stretches = 0;
        let mut is_first = true;
        while short_stretches < summary.bounds.short_stretches
            && let Some((path, stretch)) = self.next_stretch(summary)?
        {
            self.loops_summarised += u64::from(std::mem::take(&mut is_first));
            if stretch.rounds < summary.worthwhile_rounds.max(2).into() {
                short_stretches += 1;
            } else if let Some(countdown) = summary.countdown {
                self.memory.slots[countdown as usize] = Value::small(1);
            }
            self.skip(path, stretch)?;
            self.count_closed_form();
        }
        Ok(())
    }

    fn may_last(&self, path: &Path, rounds: u64) -> bool {
        self.meets_needs(path) && path.solution.may_last(rounds, &|place| self.input(place), self)
    }

    /// Finds the path that the next round takes, and what happens for as long as the loop stays on it.
    fn next_stretch<'s>(&self, summary: &'s Summary) -> Result<Option<(&'s Path, Stretch)>, Halt> {
        let fuel = self.fuel_left();
        let attempt = Attempt {
            fuel: &fuel,
            most_bits: self.settings.limits.bits,
            advance_rounds: summary.bounds.advance_rounds,
        };
        for path in summary.paths.iter().filter(|path| self.meets_needs(path) && !self.has_alias(path)) {
            match path.solution.stretch(&|place| self.input(place), self, attempt) {
                Ok(stretch) => return Ok(Some((path, stretch))),
                Err(NoStretch::Declined) => {}
                Err(NoStretch::OutOfMemory) => return Err(Limit::Memory.into()),
                Err(NoStretch::Cancelled) => return Err(Status::Cancelled.into()),
            }
        }
        Ok(None)
    }

    fn skip(&mut self, path: &Path, stretch: Stretch) -> Result<(), Halt> {
        self.spend_for_skip(&stretch.fuel);
        // Every variable gets its value even if memory runs out on the way, so the state is that of some round.
        let mut written = Ok(());
        for (place, value) in path.written_places().zip(stretch.values) {
            written = written.and(self.set_integer(self.locate(place), value));
        }
        if stretch.is_doomed { Err(Limit::IntegerSize.into()) } else { written }
    }

    fn meets_needs(&self, path: &Path) -> bool {
        path.needs.iter().all(|&(place, tags)| tags.contains(self.memory.slots[self.locate(place)].tag))
    }

    /// Tells whether a place that the path writes has a second name, or is no location at all.
    fn has_alias(&self, path: &Path) -> bool {
        path.written_places().any(|written| {
            let address = self.locate(written);
            let is_location = !written.is_fetched || address != self.root_address(written.root);
            let mut places = path.needed_places().chain(path.written_places());
            !is_location || places.any(|other| other != written && self.locate(other) == address)
        })
    }

    fn input(&self, place: Place) -> Cow<'_, IBig> {
        self.memory.borrow_integer(self.locate(place)).expect("a path needs integers for its inputs")
    }

    fn root_address(&self, root: Root) -> usize {
        match root {
            Root::Slot(slot) => self.address(slot),
            Root::Global(slot) => slot as usize,
            Root::Outer { hops, slot } => self.outer_frame(hops) + slot as usize,
        }
    }

    fn locate(&self, place: Place) -> usize {
        let root = self.root_address(place.root);
        let Value { tag, word } = self.memory.slots[root];
        if place.is_fetched && tag == Tag::Address { word as usize } else { root }
    }
}

impl Resources for Machine<'_> {
    fn has_room(&self, held_bytes: u64, passing_bytes: u64) -> bool {
        // The system has granted what is held, so only the limit has to cover that too.
        held_bytes.saturating_add(passing_bytes) <= self.memory.room() && self.memory.has_room(passing_bytes)
    }

    fn product_bytes(&self, left_bits: u64, right_bits: u64) -> u64 {
        footprint::product(left_bits, right_bits)
    }

    fn quotient_bytes(&self, dividend_bits: u64, divisor_bits: u64) -> u64 {
        footprint::quotient(dividend_bits, divisor_bits)
    }

    fn is_cancelled(&self) -> bool {
        self.settings.is_cancelled()
    }
}
