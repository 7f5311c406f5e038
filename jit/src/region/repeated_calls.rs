//! Which calls in the unit of a pure function have the same arguments as another.

use super::point::Point;
use super::request::{Request, Start};
use crate::optimisation::Optimisation;
use crate::shape::{Arguments, Shape, substitute};

/// The calls that the analysis has met first with their arguments, each with the calls under way there.
#[derive(Debug, Default)]
pub struct RepeatedCalls(Vec<(Point, usize, Arguments)>);

/// The part that a call plays for the result with this number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sharing {
    Gives(u32),
    Takes(u32),
}

impl RepeatedCalls {
    /// Gives `None` unless the unit is expected to repeat calls.
    pub fn of(request: &Request, shape: &Shape) -> Option<Self> {
        let is_wanted = request.options.enables(Optimisation::CallSharing) && !shape.pure_calls.is_empty();
        (is_wanted && matches!(request.start, Start::Callee(_))).then(Self::default)
    }

    /// `calls` are a call and then those that lead to it. The answer is the same each time.
    pub fn sharing(&mut self, shape: &Shape, calls: &[Point]) -> Option<Sharing> {
        let mut arguments = shape.pure_calls.get(&calls[0].pc)?.clone();
        for outer in &calls[1..] {
            arguments = substitute(&arguments, shape.pure_calls.get(&outer.pc)?);
        }
        // A deeper call might exceed the limit on depth where the first did not.
        let is_same =
            |(_, depth, other): &(Point, usize, Arguments)| *depth == calls.len() && *other == arguments;
        let number = self.0.iter().position(is_same).unwrap_or(self.0.len());
        if number == self.0.len() {
            self.0.push((calls[0], calls.len(), arguments));
        }
        Some(if self.0[number].0 == calls[0] { Sharing::Gives } else { Sharing::Takes }(number as u32))
    }
}
