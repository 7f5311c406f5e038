//! Every step from a configuration that somebody has written down.

use mentre_outcome::{Console, InputItem, Limit, Literal, Refusal, Status};

use super::configuration::{Configuration, SideId};
use super::transition::{Observation, Transition};
use crate::phrase::{Code, Phrase};
use crate::rule_set::Uses;
use crate::state::Valuation;
use crate::value::Value;

/// A configuration from which any step that the rules allow can be made.
#[derive(Clone, Debug)]
pub struct Position<'c>(Configuration<'c>);

#[derive(Debug)]
pub struct Successor<'c> {
    pub transition: Transition,
    pub position: Position<'c>,
    /// The step has taken a word of input.
    pub has_read: bool,
}

impl<'c> Position<'c> {
    pub fn start(code: &'c Code) -> Self {
        Self(Configuration::start(code, &mut Vec::new()))
    }

    /// Counts this thread's work on big integers and arrays, in about nanoseconds.
    pub fn work_done() -> u64 {
        crate::resources::work::done()
    }

    pub fn state(&self) -> Valuation {
        Observation::view(&self.0).state
    }

    /// Tries each redex from left to right, and both ways of an `or`. A final configuration has none.
    pub fn attempts(&self, next_word: &InputItem) -> impl Iterator<Item = Result<Successor<'c>, Status>> {
        self.0.leaves().flat_map(move |side| {
            let is_choice = matches!(self.0.state.code[self.0.nodes[side].side.redex()], Phrase::Or { .. });
            let ways: &[bool] = if is_choice { &[false, true] } else { &[false] };
            ways.iter().map(move |&takes_right| self.attempt(side, takes_right, next_word))
        })
    }

    fn attempt(&self, side: SideId, takes_right: bool, word: &InputItem) -> Result<Successor<'c>, Status> {
        let (mut next, uses) = (self.0.clone(), &mut Uses::default());
        let mut console = OneStep { word, has_read: false, printed: None };
        let mut observation = Observation::begin(&next, side);
        let contraction =
            next.contract(side, &mut console, &mut |_| takes_right, uses).map_err(|halt| *halt)?;
        observation.contracted(&next, side);
        let contraction = next.end_commands(contraction, uses);
        let transition = observation.finish(&next, &contraction, console.printed);
        next.refocus(contraction.side, contraction.focus, &mut Vec::new());
        Ok(Successor { transition, position: Self(next), has_read: console.has_read })
    }
}

/// A configuration in the middle of a computation may hold what no program's text can say.
impl Code {
    /// Replaces each phrase for which `replacement` has another.
    pub fn rewrite(&mut self, replacement: impl Fn(&Self, &Phrase) -> Option<Phrase>) {
        for index in 0..self.phrases.len() {
            if let Some(phrase) = replacement(self, &self.phrases[index]) {
                self.phrases[index] = phrase;
            }
        }
    }

    /// Replaces the start state by what `value_of` gives for each name of the text and of the settings.
    pub fn restate(&mut self, value_of: impl Fn(&str) -> Option<Value>) {
        let entry = |&(symbol, _): &(_, bool)| Some((symbol, value_of(self.name(symbol))?));
        self.start_state = self.by_name.iter().filter_map(entry).collect();
    }

    /// The text of an array does not say whether it is open.
    pub fn value_of(&self, literal: &Literal, is_open: bool) -> Result<Value, Limit> {
        let mut value = Value::of_literal_within(literal, &self.settings)?;
        if is_open && let Value::Array(array) = &mut value {
            array.open();
        }
        Ok(value)
    }
}

/// A step reads at most one word, and prints at most once.
struct OneStep<'w> {
    word: &'w InputItem,
    has_read: bool,
    printed: Option<String>,
}

impl Console for OneStep<'_> {
    fn peek(&mut self) -> InputItem {
        self.word.clone()
    }

    fn advance(&mut self) {
        self.has_read = true;
    }

    fn print(&mut self, line: &str) -> Result<(), Refusal> {
        self.printed = Some(line.to_owned());
        Ok(())
    }

    fn write(&mut self, text: &str) -> Result<(), Refusal> {
        self.print(text)
    }
}
