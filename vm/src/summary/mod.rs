//! Closed forms of loops: what many rounds do to the slots of a machine, as polynomials in their number.

mod apply;

use std::fmt;

use mentre_accelerate::Solution;

use crate::Tags;

/// A summary describes rounds that start at the head of a loop and come back to it. Whatever else can happen,
/// such as leaving the loop, getting stuck or exceeding a limit, is left to the loop's own code.
#[derive(Clone, Debug)]
pub struct Summary {
    pub paths: Vec<Path>,
    /// Fewer rounds than this are quicker to run than to summarise.
    pub worthwhile_rounds: u64,
    /// The global that counts down the rounds until the summary is tried again, if the loop has one. A summary
    /// that has paid off sets it to 1.
    pub countdown: Option<u32>,
    pub bounds: SummaryBounds,
}

/// These bound what one attempt to apply a summary may cost. Neither affects an outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SummaryBounds {
    /// A loop that keeps changing its path is left to run after so many stretches that were not worthwhile.
    pub short_stretches: u32,
    /// The work of so many rounds may be done before any round is known to be saved.
    pub advance_rounds: u64,
}

impl Default for SummaryBounds {
    fn default() -> Self {
        Self { short_stretches: 4, advance_rounds: 1 << 14 }
    }
}

/// One way through the body, taken any number of times in a row.
#[derive(Clone, Debug)]
pub struct Path {
    /// What each place must hold before the first round. The solution's inputs must hold integers.
    pub needs: Vec<(Place, Tags)>,
    pub solution: Solution<Place>,
}

/// A variable, as the code of a loop reaches it.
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

impl Summary {
    /// Gives every place that is read or written, some more than once.
    pub fn places(&self) -> impl Iterator<Item = Place> {
        self.paths.iter().flat_map(Path::needed_places).chain(self.written_places())
    }

    pub fn written_places(&self) -> impl Iterator<Item = Place> {
        let countdown = self.countdown.map(|global| Root::Global(global).into());
        self.paths.iter().flat_map(Path::written_places).chain(countdown)
    }
}

impl Path {
    fn needed_places(&self) -> impl Iterator<Item = Place> {
        self.needs.iter().map(|&(place, _)| place)
    }

    fn written_places(&self) -> impl Iterator<Item = Place> {
        self.solution.formulas.iter().map(|formula| formula.variable)
    }
}

impl From<Root> for Place {
    fn from(root: Root) -> Self {
        Self { root, is_fetched: false }
    }
}

/// This continues a heading of the listing. In the formulas, `n` is the number of rounds, and a place stands
/// for its value before the first.
impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "worthwhile from {} rounds", self.worthwhile_rounds)?;
        if let Some(global) = self.countdown {
            write!(f, ", countdown in {}", Place::from(Root::Global(global)))?;
        }
        writeln!(f)?;
        for (index, path) in self.paths.iter().enumerate() {
            writeln!(f, "{index:5} path, for n rounds")?;
            for (place, tags) in path.needs.iter().filter(|&&(_, tags)| tags != Tags::INTEGER) {
                writeln!(f, "        needs {tags} in {place}")?;
            }
            write!(f, "{:8}", path.solution)?;
        }
        Ok(())
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let root = match self.root {
            Root::Slot(slot) => format!("slot{slot}"),
            Root::Global(slot) => format!("global{slot}"),
            Root::Outer { hops, slot } => format!("out{hops}.slot{slot}"),
        };
        if self.is_fetched { write!(f, "[{root}]") } else { f.write_str(&root) }
    }
}
