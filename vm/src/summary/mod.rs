//! Closed forms of loops: what many rounds do, as polynomials in their number.

mod apply;

use std::collections::BTreeMap;

use dashu_int::IBig;

/// Describes rounds that start at the head of a loop and come back to it. Whatever else can happen,
/// leaving the loop or getting stuck included, is left to the loop's own code.
#[derive(Clone, Debug)]
pub struct Summary {
    pub paths: Vec<Path>,
    /// Fewer rounds than this are quicker to run than to summarise.
    pub worthwhile_rounds: u64,
}

/// One way through the body, taken [`Unknown::Rounds`] times in a row.
#[derive(Clone, Debug, Default)]
pub struct Path {
    /// What each place must hold before the first round.
    pub needs: Vec<(Place, crate::Tags)>,
    /// Each must hold after any number of rounds for the next round to take this path.
    pub guards: Vec<Guard>,
    /// The values after one round or more.
    pub results: Vec<(Place, Polynomial)>,
    pub fuel: Polynomial,
    /// The rounds that inner loops make meanwhile, if that has a formula.
    pub inner_rounds: Option<Polynomial>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Guard {
    pub value: Polynomial,
    pub sign: Sign,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sign {
    NotNegative,
    Zero,
    NotZero,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub root: Root,
    /// The place is what `fetch` finds from the root's value.
    pub is_fetched: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Root {
    Slot(u32),
    Global(u32),
    Outer { hops: u32, slot: u32 },
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unknown {
    Rounds,
    /// The value before the first round.
    Start(Place),
    /// Truncated. Neither side depends on the rounds.
    Quotient(Box<(Polynomial, Polynomial)>),
}

/// Its value is an integer, though its coefficients may be fractions.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Polynomial {
    /// Each sorted product of unknowns with its numerator, which is not zero.
    pub terms: BTreeMap<Vec<Unknown>, IBig>,
    /// Positive.
    pub denominator: IBig,
}

impl Default for Polynomial {
    fn default() -> Self {
        Self { terms: BTreeMap::new(), denominator: IBig::ONE }
    }
}

impl Summary {
    /// Every place that is read or written, some more than once.
    pub fn places(&self) -> impl Iterator<Item = Place> {
        self.paths.iter().flat_map(Path::places)
    }

    pub fn written_places(&self) -> impl Iterator<Item = Place> {
        self.paths.iter().flat_map(|path| &path.results).map(|(place, _)| *place)
    }
}

impl Path {
    fn places(&self) -> impl Iterator<Item = Place> {
        self.needs.iter().map(|(place, _)| *place).chain(self.results.iter().map(|(place, _)| *place))
    }
}
