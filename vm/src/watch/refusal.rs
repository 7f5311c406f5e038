//! Why rounds are not skipped.

use mentre_accelerate::counters::Exhausted;

/// A later one says more about a loop, so `--stats` gives the last that a look has met.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Refusal {
    /// The loop takes another path than the one that was to repeat.
    #[default]
    Irregular,
    Work,
    Short,
    /// The period gets stuck or exceeds a limit.
    Ends,
    Large,
    NoFormula,
    Undecided,
    Arrays,
    Effects,
    Endless,
    /// The rounds are too many to run, and there is no memory for skipping them.
    Memory,
}

impl Refusal {
    pub fn name(self) -> &'static str {
        match self {
            Self::Irregular => "not skipped: the paths do not repeat",
            Self::Short => "not skipped: the paths repeat too few times",
            Self::Work => "not skipped: a proof would cost too much",
            Self::Ends => "not skipped: the run is about to end",
            Self::Large => "not skipped: a number or a formula is too large",
            Self::NoFormula => "not skipped: a variable has no formula",
            Self::Undecided => "not skipped: a condition depends on a variable without a formula",
            Self::Arrays => "not skipped: the loop makes, copies or writes an array",
            Self::Effects => "not skipped: the loop prints, reads or chooses",
            Self::Endless => "not skipped: the loop is endless",
            Self::Memory => "not skipped: there is too little memory",
        }
    }
}

impl From<Exhausted> for Refusal {
    fn from(exhausted: Exhausted) -> Self {
        match exhausted {
            Exhausted::Work => Self::Work,
            Exhausted::Degree => Self::Large,
        }
    }
}
