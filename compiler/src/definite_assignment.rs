//! Definite assignment: reading a variable needs no check where every path has given it a value.

pub(crate) const CHECK_DROPPED: &str = "value check dropped";

/// A variable that starts without a value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tracked(usize);

/// A variable never loses its value, so what is known holds until the code that showed it may be skipped.
#[derive(Debug, Default)]
pub(crate) struct DefiniteAssignment {
    has_value: Vec<bool>,
    learnt: Vec<Tracked>,
}

impl DefiniteAssignment {
    pub fn track(&mut self) -> Tracked {
        self.has_value.push(false);
        Tracked(self.has_value.len() - 1)
    }

    /// Notes that it has a value from here on, and tells whether that was known.
    pub fn learn(&mut self, variable: Tracked) -> bool {
        let was_known = std::mem::replace(&mut self.has_value[variable.0], true);
        if !was_known {
            self.learnt.push(variable);
        }
        was_known
    }

    /// Gives a point that `forget_since` can go back to.
    pub fn mark(&self) -> usize {
        self.learnt.len()
    }

    pub fn forget_since(&mut self, mark: usize) {
        for Tracked(variable) in self.learnt.drain(mark..) {
            self.has_value[variable] = false;
        }
    }
}
