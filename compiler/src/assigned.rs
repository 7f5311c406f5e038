//! Which of the variables that start without a value surely have one, so that reading them needs no check.

pub(crate) const CHECK_DROPPED: &str = "value check dropped";

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tracked(usize);

/// A variable never loses its value, so what is known holds until the code that showed it may be skipped.
#[derive(Debug, Default)]
pub(crate) struct Assigned {
    has_value: Vec<bool>,
    learnt: Vec<Tracked>,
}

impl Assigned {
    pub fn track(&mut self) -> Tracked {
        self.has_value.push(false);
        Tracked(self.has_value.len() - 1)
    }

    /// Notes that it has a value from here on, and tells whether that was known.
    pub fn learn(&mut self, variable: Tracked) -> bool {
        let was_known = std::mem::replace(&mut self.has_value[variable.0], true);
        self.learnt.extend((!was_known).then_some(variable));
        was_known
    }

    pub fn mark(&self) -> usize {
        self.learnt.len()
    }

    pub fn forget_since(&mut self, mark: usize) {
        for Tracked(variable) in self.learnt.drain(mark..) {
            self.has_value[variable] = false;
        }
    }
}
