//! The derivation tree of a whole run, by the natural rules.

use std::io::{self, Write};

use mentre_outcome::{Language, Status};
use mentre_semantics_ref::term::{Term, Terms};
use mentre_semantics_ref::{Derivation, Judgement, Valuation, Value as Datum, Yield};
use serde_json::{Value, json};

use super::{NO_RULE, SHORT_STATE, draw, side_condition};
use crate::ending::explanation;
use crate::line::{Line, Token};
use crate::notation::{self, Notation, source_text, value};
use crate::tree::{self, Inference, Subtree};
use crate::{PageFormat, Subject};

pub fn write(
    out: &mut dyn Write,
    format: PageFormat,
    subject: Subject,
    derivation: &Derivation,
) -> io::Result<()> {
    let (parts, legend) = plainest_layout(format, subject, derivation);
    let mut page = format.open(out, "Derivation", subject.source.name())?;
    draw(&mut *page, &parts, &legend)?;
    let outcome = &derivation.outcome;
    if !outcome.output.is_empty() {
        page.paragraph(&Line::sentence("Output: {}", [Line::output(&outcome.output)]))?;
    }
    if outcome.status != Status::Done {
        page.paragraph(&Line::prose("The tree cannot be completed. ").then(explanation(
            subject,
            &outcome.status,
            None,
        )))?;
    }
    page.finish()
}

/// Writes one object. Its judgements are a flat list with the root first, since JSON readers limit nesting.
pub fn write_json(out: &mut dyn Write, subject: Subject, derivation: &Derivation) -> io::Result<()> {
    let code = subject.code;
    let text = |term| source_text(code, &Terms::default(), term, &[]);
    let mut verdict = crate::json::verdict(subject, &derivation.outcome);
    verdict.insert("output".into(), derivation.outcome.output.as_slice().into());
    // Each judgement repeats its term, so the list is written piece by piece and never held whole.
    let verdict = Value::from(verdict).to_string();
    write!(out, "{},\"judgements\":[", &verdict[..verdict.len() - 1])?;
    for (index, judgement) in derivation.judgements.iter().enumerate() {
        let to = judgement.after.as_ref().map(|(answer, state)| {
            let mut to = json!({"state": crate::json::state(code, state)});
            match answer {
                Yield::Nothing => {}
                Yield::Value(known) => to["value"] = notation::text(known).into(),
                Yield::Result(known) => to["result"] = notation::text(known).into(),
                Yield::Exit(exit) => to["exit"] = exit.keyword().into(),
                Yield::Location(name) => to["location"] = code.name(*name).into(),
                Yield::Jump(label) => to["jump"] = code.name(*label).into(),
            }
            to
        });
        let from =
            json!({"term": text(judgement.subject), "state": crate::json::state(code, &judgement.before)});
        let mut object =
            json!({"rule": judgement.rule, "from": from, "to": to, "premises": judgement.premises});
        if let Some((condition, truth)) = judgement.condition {
            object["condition"] = json!({"term": text(Term::Phrase(condition)), "value": truth});
        }
        write!(out, "{}{object}", crate::json::comma(index))?;
    }
    writeln!(out, "]}}")
}

/// Names nothing if the tree fits whole that way, then only states, and else phrases too.
fn plainest_layout(
    format: PageFormat,
    subject: Subject,
    derivation: &Derivation,
) -> (Vec<Subtree>, Vec<Line>) {
    const MOST_IN_ONE_PART: usize = 64;
    let (width, judgements) = (format.width(), &derivation.judgements);
    let layout = |longest_state, budget| {
        let mut notation = Notation::new(subject.code, format.alphabet(), width);
        let mut states = judgements
            .iter()
            .flat_map(|it| [&it.before].into_iter().chain(it.after.as_ref().map(|after| &after.1)));
        let names_states = states.any(|state| notation.width(&notation.state(state, state)) > longest_state);
        let inferences =
            InferenceComposer { notation: &mut notation, names_states, budget, width }.inferences(judgements);
        (tree::cut(inferences, format.alphabet(), width), notation.take_legend())
    };
    let generous = [(width / 4, width), (SHORT_STATE, width), (0, width)]
        .into_iter()
        .filter(|_| judgements.len() <= MOST_IN_ONE_PART);
    generous
        .map(|(longest_state, budget)| layout(longest_state, budget))
        .find(|(parts, _)| parts.len() == 1)
        .unwrap_or_else(|| layout(0, width * 3 / 10))
}

struct InferenceComposer<'n, 'c> {
    notation: &'n mut Notation<'c>,
    names_states: bool,
    /// A phrase may take this many columns.
    budget: usize,
    width: usize,
}

impl InferenceComposer<'_, '_> {
    fn inferences(&mut self, judgements: &[Judgement]) -> Vec<Inference> {
        self.name_states_in_order(judgements);
        let mut conditions = Vec::new();
        let mut inferences = Vec::new();
        for judgement in judgements {
            let mut premises = judgement.premises.clone();
            let conclusion = self.judgement(judgement);
            if let Some((condition, truth)) = judgement.condition {
                premises.insert(0, judgements.len() + conditions.len());
                let (condition, state) = (
                    self.notation.phrase(Term::Phrase(condition), self.budget.min(self.width / 2)),
                    self.state(&judgement.before),
                );
                conditions.push(Inference {
                    conclusion: side_condition(condition, state, truth),
                    rule: None,
                    premises: Vec::new(),
                });
            }
            inferences.push(Inference {
                conclusion,
                rule: Some(judgement.rule.unwrap_or(NO_RULE)),
                premises,
            });
        }
        inferences.extend(conditions);
        inferences
    }

    /// Names the states as the run meets them, so that the root does not go from s₀ to s₁.
    fn name_states_in_order(&mut self, judgements: &[Judgement]) {
        let mut waiting = Vec::from_iter(self.names_states.then_some((0, false)));
        while let Some((index, is_leaving)) = waiting.pop() {
            let judgement: &Judgement = &judgements[index];
            if is_leaving {
                judgement.after.iter().for_each(|(_, state)| drop(self.notation.state_name(state)));
            } else {
                self.notation.state_name(&judgement.before);
                waiting.push((index, true));
                waiting.extend(judgement.premises.iter().rev().map(|&premise| (premise, false)));
            }
        }
    }

    fn judgement(&mut self, judgement: &Judgement) -> Line {
        const PUNCTUATION_AND_RULE: usize = 26;
        let (before, result) = (self.state(&judgement.before), self.result(judgement));
        let room = self.width.saturating_sub(
            self.notation.width(&before) + self.notation.width(&result) + PUNCTUATION_AND_RULE,
        );
        let pattern = match (self.notation.code.language, judgement.subject) {
            (Language::While, Term::Declarations(_)) => "⟨_, _⟩ →ᴅ _",
            (Language::While, _) => "⟨_, _⟩ → _",
            (Language::Nat | Language::L1, _) => "⟨_, _⟩ ⇓ _",
            (Language::Lw | Language::Small, _) => "⟦_⟧_ = _",
        };
        Line::of(pattern, [self.notation.phrase(judgement.subject, self.budget.min(room)), before, result])
    }

    fn result(&mut self, judgement: &Judgement) -> Line {
        let Some((answer, state)) = &judgement.after else { return Line::of("?", []) };
        let (code, state) = (self.notation.code, self.state(state));
        let answer = match answer {
            Yield::Nothing => return state,
            Yield::Value(known) => value(known, code.language),
            Yield::Result(Datum::Skip) if code.language == Language::While => Line::of("return", []),
            Yield::Result(known) if code.language == Language::While => {
                Line::of("return _", [value(known, code.language)])
            }
            Yield::Exit(exit) => Line::of(exit.keyword(), []),
            Yield::Result(known) => Line::of("result _", [value(known, code.language)]),
            Yield::Location(name) => Line::of("&_", [Token::name(code.name(*name)).into()]),
            Yield::Jump(label) => Line::of("jump _", [Token::name(code.name(*label)).into()]),
        };
        let answer = self.notation.fitted("v", answer, self.width / 5);
        match code.language {
            Language::Nat => answer,
            Language::L1 => Line::of("⟨_, _⟩", [answer, state]),
            Language::While | Language::Lw | Language::Small => Line::of("(_, _)", [answer, state]),
        }
    }

    fn state(&mut self, state: &Valuation) -> Line {
        if self.names_states { self.notation.state_name(state) } else { self.notation.state(state, state) }
    }
}
