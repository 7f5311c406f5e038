//! The two sides of a judgement of the natural rules, for a tree or for equations.

use mentre_outcome::Language;
use mentre_semantics_ref::phrase::{Code, Id, Phrase};
use mentre_semantics_ref::term::Term;
use mentre_semantics_ref::{Context, Judgement, JudgementForm, Valuation, Value, Yield};

use super::expression_state;
use crate::line::{Line, Token};
use crate::notation::{Notation, location, value};

pub(crate) struct Sides<'c> {
    pub notation: Notation<'c>,
    /// Stores always have names.
    pub names_states: bool,
    /// A value of more columns than this gets a name.
    pub longest_value: usize,
}

impl Sides<'_> {
    /// Names the states as the run meets them, so that the root does not go from s₀ to s₁.
    pub fn name_in_order(&mut self, judgements: &[Judgement]) {
        let mut waiting = vec![(0, false)];
        while let Some((index, is_leaving)) = waiting.pop() {
            let judgement: &Judgement = &judgements[index];
            if is_leaving {
                self.after(judgement);
            } else {
                if let Some(context) = self.stores(&judgement.contexts[0]) {
                    self.notation.variables(context);
                }
                self.before(judgement);
                waiting.push((index, true));
                waiting.extend(judgement.premises.iter().rev().map(|&premise| (premise, false)));
            }
        }
    }

    /// The state or the store on the left.
    pub fn before(&mut self, judgement: &Judgement) -> Line {
        self.memory(&judgement.before, &judgement.contexts[0])
    }

    pub fn after(&mut self, judgement: &Judgement) -> Option<Line> {
        Some(self.memory(&judgement.after.as_ref()?.1, &judgement.contexts[1]))
    }

    /// What 𝒜 and ℬ are given on the left.
    pub fn state_of_expressions(&mut self, judgement: &Judgement) -> Line {
        let before = self.before(judgement);
        expression_state(&mut self.notation, before, judgement.contexts[0].as_ref())
    }

    pub fn environments(&mut self, judgement: &Judgement) -> Vec<Line> {
        judgement.contexts[0].as_ref().map(|context| self.notation.environments(context)).unwrap_or_default()
    }

    /// ⟦S⟧(r, s) of `lw` and `small`, or ⟦S⟧s without an environment.
    pub fn applied(phrase: Line, environments: Vec<Line>, before: Line) -> Line {
        Line::of("⟦_⟧_", [phrase, Line::tuple([environments, vec![before]].concat())])
    }

    /// Puts together a right side as the language has it.
    pub fn result(&self, answer: Option<Line>, after: Line) -> Line {
        match (answer, self.notation.code.language) {
            (None, _) => after,
            (Some(answer), _) if self.has_pure_expressions() => answer,
            (Some(answer), Language::L1) => Line::of("⟨_, _⟩", [answer, after]),
            (Some(answer), _) => Line::of("(_, _)", [answer, after]),
        }
    }

    /// Whether the judgement about an expression gives a value alone.
    pub fn has_pure_expressions(&self) -> bool {
        let code = self.notation.code;
        code.language == Language::Nat || code.language == Language::While && code.expression.is_some()
    }

    /// What a judgement gives besides its state.
    pub fn answer(&mut self, answer: &Yield) -> Option<Line> {
        let code = self.notation.code;
        let name = |name| Line::from(Token::name(code.name(name)));
        let answer = match answer {
            Yield::Nothing => return None,
            Yield::Value(Value::Truth(truth))
                if code.language == Language::While && code.expression.is_some() =>
            {
                Line::of(if *truth { "T" } else { "F" }, [])
            }
            Yield::Value(known) => value(known, code.language),
            Yield::Result(Value::Skip) if code.language == Language::While => Line::of("return", []),
            Yield::Result(known) if code.language == Language::While => {
                Line::of("return _", [value(known, code.language)])
            }
            Yield::Result(known) => Line::of("result _", [value(known, code.language)]),
            Yield::Exit(exit) => Line::of(exit.keyword(), []),
            Yield::Location(_, Some(place)) => location(*place),
            Yield::Location(owner, None) => Line::of("&_", [name(*owner)]),
            Yield::Jump(label) => Line::of("jump _", [name(*label)]),
        };
        Some(self.notation.fitted("v", answer, self.longest_value))
    }

    /// Gives the context only where judgements have stores.
    pub fn stores<'j>(&self, context: &'j Option<Context>) -> Option<&'j Context> {
        context.as_ref().filter(|_| self.notation.form == JudgementForm::Stores)
    }

    fn memory(&mut self, state: &Valuation, context: &Option<Context>) -> Line {
        match self.stores(context) {
            Some(context) => self.notation.store_name(context),
            None if self.names_states => self.notation.state_name(state),
            None => self.notation.state(state, state),
        }
    }
}

/// 𝒜⟦A⟧s or ℬ⟦B⟧s
pub(crate) fn evaluated(code: &Code, expression: Id, text: Line, state: Line) -> Line {
    let is_condition = match &code[expression] {
        Phrase::Binary { operator, .. } => operator.precedence() < mentre_syntax::Precedence::Sum,
        Phrase::Unary { operator, .. } => *operator == mentre_semantics_ref::phrase::Prefix::Not,
        other => matches!(other, Phrase::Value(Value::Truth(_))),
    };
    Line::of(if is_condition { "ℬ⟦_⟧_" } else { "𝒜⟦_⟧_" }, [text, state])
}

/// The phrase that a judgement is about, or that its declarations start with.
pub(crate) fn phrase_of(judgement: &Judgement) -> Id {
    match judgement.subject {
        Term::Phrase(id) | Term::Declarations(id) | Term::Group(id) => id,
        Term::Made(_) => unreachable!("the natural rules make no terms"),
    }
}
