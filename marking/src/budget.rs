//! Bounds the work on one answer, since a few lines can stand for a huge term or an endless run.

use std::cell::Cell;

use mentre_semantics_ref::Position;
use mentre_syntax::Diagnostic;

use crate::error_at;

/// A unit is about the work of copying and comparing one byte.
const RESERVE: usize = 1 << 28;
/// Each configuration has this much before it draws on the reserve, so that a long answer is not refused for its length.
const ALLOWANCE: usize = 1 << 21;
/// The reference counts its arithmetic in smaller units.
const WORK_IN_A_UNIT: u64 = 8;
const FOR_A_STEP: usize = 1 << 10;
const FOR_A_PARSE: usize = 1 << 12;
const FOR_A_PARSED_BYTE: usize = 16;
const FOR_A_COMPARED_BYTE: usize = 4;

pub(crate) struct Budget {
    reserve: Cell<usize>,
    allowance: Cell<usize>,
    work_paid_for: Cell<u64>,
    /// The configuration that is being marked.
    place: Cell<usize>,
}

impl Budget {
    pub fn new() -> Self {
        Self {
            reserve: Cell::new(RESERVE),
            allowance: Cell::new(0),
            work_paid_for: Cell::new(Position::work_done()),
            place: Cell::new(0),
        }
    }

    pub fn turn_to(&self, place: usize) {
        self.place.set(place);
        self.allowance.set(ALLOWANCE);
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        error_at(self.place.get(), message)
    }

    /// Pays for a step from a configuration of so many bytes, and for the arithmetic since the last.
    pub fn step(&self, bytes: usize) -> Result<(), Diagnostic> {
        let work = Position::work_done();
        let arithmetic = (work - self.work_paid_for.replace(work)) / WORK_IN_A_UNIT;
        self.spend(usize::try_from(arithmetic).unwrap_or(usize::MAX).saturating_add(FOR_A_STEP))?;
        self.compared(bytes)
    }

    pub fn parse(&self) -> Result<(), Diagnostic> {
        self.spend(FOR_A_PARSE)
    }

    pub fn parsed(&self, bytes: usize) -> Result<(), Diagnostic> {
        self.spend(bytes.saturating_mul(FOR_A_PARSED_BYTE))
    }

    pub fn compared(&self, bytes: usize) -> Result<(), Diagnostic> {
        self.spend(bytes.saturating_mul(FOR_A_COMPARED_BYTE))
    }

    fn spend(&self, units: usize) -> Result<(), Diagnostic> {
        let allowed = units.min(self.allowance.get());
        self.allowance.set(self.allowance.get() - allowed);
        let left = self.reserve.get().checked_sub(units - allowed).ok_or_else(|| {
            self.error("checking the answer up to here takes more work than `mark` allows").with_help(
                "the terms or states are huge, or several steps do not come to this configuration soon",
            )
        })?;
        self.reserve.set(left);
        Ok(())
    }
}
