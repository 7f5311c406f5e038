//! Derivation trees of the natural semantics.

use std::rc::Rc;

use mentre_outcome::{Limit, Outcome};
use mentre_syntax::tree::Symbol;

use super::Answer;
use crate::halt::{Halt, exceeded};
use crate::phrase::{Exit, Id};
use crate::resources::memory::Charge;
use crate::state::environment::Environment;
use crate::state::ledger::{Context, Place};
use crate::state::locals::Locals;
use crate::state::{State, Valuation};
use crate::term::{BYTES_TO_SHOW_A_JUDGEMENT, Term};
use crate::value::{Array, Value};

#[derive(Debug)]
pub struct Derivation {
    /// The root comes first, and each judgement before its premises.
    pub judgements: Vec<Judgement>,
    pub outcome: Outcome,
}

impl Derivation {
    /// Keeps only the tree of the first judgement about a phrase, if the run has come to it.
    pub fn narrow_to(&mut self, phrase: Id) {
        let Some(root) = self.judgements.iter().position(|it| it.subject == Term::Phrase(phrase)) else {
            return;
        };
        let mut last = root;
        while let Some(&premise) = self.judgements[last].premises.last() {
            last = premise;
        }
        self.judgements.truncate(last + 1);
        self.judgements.drain(..root);
        self.judgements.iter_mut().flat_map(|it| &mut it.premises).for_each(|premise| *premise -= root);
    }
}

#[derive(Debug)]
pub struct Judgement {
    pub subject: Term,
    pub before: Valuation,
    /// This is absent on the path to where the run stopped.
    pub after: Option<(Yield, Valuation)>,
    /// The environments and the store of `before` and of `after`, if the program declares anything.
    pub contexts: [Option<Context>; 2],
    pub rule: Option<&'static str>,
    /// The side condition ℬ⟦B⟧s = T or F.
    pub condition: Option<(Id, bool)>,
    pub premises: Vec<usize>,
}

/// The right side of a judgement, besides the state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Yield {
    Nothing,
    Value(Value),
    /// The location of a variable.
    Location(Symbol, Option<Place>),
    Jump(Symbol),
    Result(Value),
    Exit(Exit),
}

#[derive(Debug)]
pub(super) struct DerivationBuilder {
    judgements: Vec<Judgement>,
    open: Vec<usize>,
    max_judgements: usize,
    pub has_states: bool,
    is_too_large: bool,
    /// Judgements share a state for as long as it stays the same.
    latest: Valuation,
    charges: Vec<Charge>,
    bytes_to_show_states: u64,
}

impl DerivationBuilder {
    pub fn new(max_judgements: usize, has_states: bool) -> Self {
        let (judgements, open, charges) = Default::default();
        Self {
            judgements,
            open,
            max_judgements,
            has_states,
            is_too_large: false,
            latest: Valuation::default(),
            charges,
            bytes_to_show_states: 0,
        }
    }

    pub fn open_count(&self) -> usize {
        self.open.len()
    }

    pub fn innermost(&mut self) -> &mut Judgement {
        &mut self.judgements[self.open[self.open.len() - 1]]
    }

    pub fn open(&mut self, subject: Term, state: &State, environment: &Environment) -> Result<(), Halt> {
        let index = self.judgements.len();
        if index == self.max_judgements {
            self.is_too_large = true;
            return exceeded(Limit::Memory);
        }
        state.check_memory(index as u64 * BYTES_TO_SHOW_A_JUDGEMENT + self.bytes_to_show_states)?;
        if !self.open.is_empty() {
            self.innermost().premises.push(index);
        }
        let before = self.snapshot(state, environment);
        let contexts = [self.context(state, environment), None];
        self.judgements.push(Judgement {
            subject,
            before,
            after: None,
            contexts,
            rule: None,
            condition: None,
            premises: Vec::new(),
        });
        self.open.push(index);
        Ok(())
    }

    pub fn close(&mut self, remaining: usize, answer: &Answer, state: &State, locals: &Locals) {
        let after = self.snapshot(state, &locals.environment);
        let answer = match answer {
            Answer::Continue => Yield::Nothing,
            &Answer::Value(Value::Location(location)) => {
                Yield::Location(locals.owner(location), state.place_of(location))
            }
            Answer::Value(value) => Yield::Value(value.clone()),
            Answer::Jump(landing) => Yield::Jump(landing.label),
            Answer::Result(value) => Yield::Result(value.clone()),
            &Answer::Exit(exit) => Yield::Exit(exit),
        };
        let context = self.context(state, &locals.environment);
        for index in self.open.drain(remaining..) {
            self.judgements[index].contexts[1] = context.clone();
            self.judgements[index].after = Some((answer.clone(), after.clone()));
        }
    }

    fn snapshot(&mut self, state: &State, environment: &Environment) -> Valuation {
        let visible = if self.has_states { state.visible(environment) } else { Valuation::default() };
        if visible != self.latest {
            self.charges.push(Charge::new(size_of_val(&*visible)));
            let is_new = |(index, entry): &(usize, &(Symbol, Value))| self.latest.get(*index) != Some(entry);
            let new_bytes =
                visible.iter().enumerate().filter(is_new).map(|(_, (_, value))| bytes_to_show(value));
            self.bytes_to_show_states += new_bytes.sum::<u64>();
            self.latest = visible;
        }
        self.latest.clone()
    }

    fn context(&mut self, state: &State, environment: &Environment) -> Option<Context> {
        let context = state.context(environment)?;
        for bindings in [&context.variables, &context.procedures] {
            // The ledger holds the only other copy of an environment that is new.
            if Rc::strong_count(bindings) == 2 {
                self.charges.push(Charge::new(size_of_val(&**bindings)));
            }
        }
        Some(context)
    }

    pub fn finish(self, outcome: Outcome) -> Option<Derivation> {
        (!self.is_too_large).then_some(Derivation { judgements: self.judgements, outcome })
    }
}

/// A page writes each new value, and holds a few copies of that: about a byte for each bit. It shortens a long array.
fn bytes_to_show(value: &Value) -> u64 {
    const BYTES_PER_CHARACTER: u64 = 128;
    match value {
        Value::Array(array) => array.text_bytes().min(Array::SHOWN_WHOLE) * BYTES_PER_CHARACTER,
        _ => value.bits(),
    }
}
