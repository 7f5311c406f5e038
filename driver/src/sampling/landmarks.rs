//! The run that passes the start of each window at full speed, and stops at its end.
//!
//! It sets out from the end of the window before, as the run for the windows did. So where those rounds are skipped, two
//! skips from one state must differ by just what the rules do in between.

use std::cell::RefCell;
use std::hash::{DefaultHasher, Hash, Hasher};

use dashu_int::IBig;
use mentre_outcome::snapshot::{Held, Snapshot, Token};
use mentre_vm::{Itinerary, Stop};

use super::tape::Tape;
use super::{Disagreement, Subject};

/// All landmarks are held at once, so each keeps the program's frame and so many calls, and a digest of each larger value.
const KEPT_CALLS: usize = 32;
const KEPT_SIZE: u64 = 64;

/// The end of a window, which the rules have confirmed.
pub(super) struct Landmark<'s> {
    window: (IBig, IBig),
    snapshot: Snapshot,
    tape: Tape<'s>,
}

pub(super) struct Landmarks<'l, 's> {
    subject: &'l Subject<'s>,
    rounds: &'l IBig,
    coming: &'l [Landmark<'s>],
    tape: &'l RefCell<Tape<'s>>,
    pub disagreement: Option<Disagreement>,
}

impl<'s> Landmark<'s> {
    pub fn new(window: (IBig, IBig), snapshot: Snapshot, tape: &Tape<'s>) -> Self {
        Self { window, snapshot: abridged(snapshot), tape: tape.mark() }
    }
}

impl<'l, 's> Landmarks<'l, 's> {
    pub fn new(
        subject: &'l Subject<'s>,
        rounds: &'l IBig,
        coming: &'l [Landmark<'s>],
        tape: &'l RefCell<Tape<'s>>,
    ) -> Self {
        Self { subject, rounds, coming, tape, disagreement: None }
    }

    fn next_stop(&self) -> &IBig {
        self.coming.first().map_or(self.rounds, |landmark| &landmark.window.1)
    }
}

impl Itinerary for Landmarks<'_, '_> {
    fn first_leg(&mut self) -> IBig {
        self.next_stop().clone()
    }

    fn next_leg(&mut self, stop: &mut Stop) -> Option<IBig> {
        let landmark = self.coming.split_off_first()?;
        let in_snapshots = || self.subject.in_snapshots(&landmark.snapshot, &abridged(stop.snapshot()?));
        if let Some(difference) = landmark.tape.difference(&self.tape.borrow()).or_else(in_snapshots) {
            let circumstances = "The engine agreed when it was stopped at the window's start, but not when it ran or skipped past that.";
            let window = Some(landmark.window.clone());
            self.disagreement =
                Some(Disagreement { difference, window, circumstances: circumstances.into() });
            return None;
        }
        Some(self.next_stop() - &landmark.window.1)
    }

    /// A run that ends early is told by its outcome.
    fn end(&mut self, _: IBig) {}
}

fn abridged(mut snapshot: Snapshot) -> Snapshot {
    let first_kept = snapshot.frames.len().saturating_sub(KEPT_CALLS).max(1);
    snapshot.frames.drain(1..first_kept);
    snapshot.frames.shrink_to_fit();
    let locals = snapshot.frames.iter_mut().flat_map(|frame| &mut frame.variables);
    let held = locals.filter_map(|(_, held)| if let Held::Value(value) = held { Some(value) } else { None });
    for value in snapshot.globals.values_mut().chain(held) {
        if value.iter().map(Token::size).sum::<u64>() > KEPT_SIZE {
            *value = vec![digest(value)];
        }
    }
    snapshot
}

pub(super) fn digest(value: &[Token]) -> Token {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    Token::Digest(hasher.finish())
}
