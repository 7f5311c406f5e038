//! What one round does with the variables that outlive it.

use super::dependence::Dependence;
use super::fold::Fold;
use crate::Operator;

/// The index of a variable's [`Usage`].
pub(super) type Cell = usize;
/// One bit for each cell.
pub(super) type Cells = u128;

/// An instruction, as one call comes to it. The loop's own function is call 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Site {
    pub call: usize,
    pub function: u32,
    pub index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Atom {
    Integer(i64),
    Cell(Cell),
}

/// What is known about an operand that is neither an address nor a closure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Term {
    /// The cells that it may carry on as accumulators: each has gone into it once, and only through `fold`.
    pub accumulators: Cells,
    pub fold: Option<Fold>,
    pub form: Form,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Form {
    #[default]
    Other,
    Atom(Atom),
    Binary(Operator, Atom, Atom),
    /// The result of `gcd`, `and` or `or`, which a variable that gathers it can change only a few times.
    Settling,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Store {
    pub site: Site,
    /// The fold, if it carries the cell on.
    pub fold: Option<Fold>,
    pub form: Form,
}

#[derive(Debug, Default)]
pub(super) struct Usage {
    pub address: usize,
    pub is_loaded: bool,
    /// Some path loads it before the round has stored to it.
    pub is_exposed: bool,
    /// Where its value goes somewhere else than into an ordering or back into itself.
    pub escapes: Vec<Site>,
    /// The survey has relied on the address or closure that it holds.
    pub is_pinned: bool,
    /// An element of its array is written.
    pub is_changed_in_place: bool,
    pub stores: Vec<Store>,
    /// The orderings that have it as an operand, each with whether that is the left one.
    pub comparisons: Vec<(Site, bool)>,
}

impl Usage {
    /// The fold with which every store carries it on, if there is one.
    pub fn fold(&self) -> Option<Fold> {
        self.stores.first()?.fold.filter(|&fold| self.stores.iter().all(|store| store.fold == Some(fold)))
    }

    /// Where its value is needed for more than carrying it on.
    pub fn readers(&self) -> impl Iterator<Item = Site> {
        self.escapes.iter().copied().chain(self.comparisons.iter().map(|&(site, _)| site))
    }

    pub fn is_written(&self) -> bool {
        self.is_changed_in_place || !self.stores.is_empty()
    }
}

#[derive(Debug, Default)]
pub(super) struct Usages(pub Vec<Usage>);

impl Usages {
    pub fn cell(&mut self, address: usize) -> Result<Cell, Dependence> {
        if let Some(cell) = self.0.iter().position(|usage| usage.address == address) {
            return Ok(cell);
        }
        if self.0.len() == Cells::BITS as usize {
            return Err(Dependence::Size);
        }
        self.0.push(Usage { address, ..Usage::default() });
        Ok(self.0.len() - 1)
    }

    pub fn escape(&mut self, mut cells: Cells, site: Site) {
        while cells != 0 {
            self.0[cells.trailing_zeros() as usize].escapes.push(site);
            cells &= cells - 1;
        }
    }

    pub fn store(&mut self, cell: Cell, site: Site, term: Term) {
        let fold = term.fold.filter(|_| term.accumulators & 1 << cell != 0);
        let carried_on = if fold.is_some() { 1 << cell } else { 0 };
        self.escape(term.accumulators & !carried_on, site);
        self.0[cell].stores.push(Store { site, fold, form: term.form });
    }

    pub fn binary(&mut self, site: Site, operator: Operator, left: Term, right: Term) -> Term {
        use Operator::*;
        if matches!(operator, Less | LessOrEqual | Greater | GreaterOrEqual) {
            for (term, is_left) in [(left, true), (right, false)] {
                match term.form {
                    Form::Atom(Atom::Cell(cell)) => self.0[cell].comparisons.push((site, is_left)),
                    Form::Atom(_) | Form::Other | Form::Binary(..) | Form::Settling => {
                        self.escape(term.accumulators, site)
                    }
                }
            }
            return Term::default();
        }
        let fold = Fold::of(operator);
        let going_on = |term: Term| {
            if fold.is_some() && (term.fold.is_none() || term.fold == fold) { term.accumulators } else { 0 }
        };
        let from_right = if operator.exact() == Subtract { 0 } else { going_on(right) };
        let in_both = left.accumulators & right.accumulators;
        let accumulators = (going_on(left) | from_right) & !in_both;
        self.escape((left.accumulators | right.accumulators) & !accumulators, site);
        let form = match (left.form, right.form) {
            _ if matches!(operator.exact(), Gcd | And | Or) => Form::Settling,
            (Form::Atom(left), Form::Atom(right)) => Form::Binary(operator, left, right),
            _ => Form::Other,
        };
        Term { accumulators, fold, form }
    }
}
