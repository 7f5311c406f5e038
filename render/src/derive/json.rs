//! Derivations as JSON. The judgements are a flat list with the root first, since JSON readers limit nesting.
//!
//! Each judgement repeats its terms, so the list is written piece by piece and never held whole. A sheet lacks the
//! keys of what it hides.

use std::io::{self, Write};

use mentre_semantics_ref::term::{Term, Terms};
use mentre_semantics_ref::{Context, Derivation, Transition, Valuation, Yield};
use serde_json::{Value, json};

use crate::json::{add_memory, comma, has_stores, sheet_verdict};
use crate::notation::{self, sheet_text};
use crate::{Blanks, Subject};

/// Writes one object.
pub fn write_run(
    out: &mut dyn Write,
    subject: Subject,
    derivation: &Derivation,
    blanks: Blanks,
) -> io::Result<()> {
    let (code, writer) = (subject.code, Judgements::new(subject, blanks));
    let mut verdict = sheet_verdict(subject, &derivation.outcome, blanks);
    if !blanks.states {
        verdict.insert("output".into(), derivation.outcome.output.as_slice().into());
    }
    let (verdict, terms) = (Value::from(verdict).to_string(), Terms::default());
    write!(out, "{},\"judgements\":[", &verdict[..verdict.len() - 1])?;
    for (index, judgement) in derivation.judgements.iter().enumerate() {
        let [before, after] = judgement.contexts.each_ref().map(Option::as_ref);
        let from =
            writer.side(index == 0, Some((&terms, Some(judgement.subject))), &judgement.before, before);
        let to = judgement.after.as_ref().map(|(answer, state)| {
            let mut to = writer.side(false, None, state, after);
            match answer {
                _ if blanks.states => {}
                Yield::Nothing => {}
                Yield::Value(known) => to["value"] = notation::text(known).into(),
                Yield::Result(known) => to["result"] = notation::text(known).into(),
                Yield::Exit(exit) => to["exit"] = exit.keyword().into(),
                Yield::Location(name, _) => to["location"] = code.name(*name).into(),
                Yield::Jump(label) => to["jump"] = code.name(*label).into(),
            }
            to
        });
        let condition = judgement.condition.map(|(condition, truth)| (Term::Phrase(condition), truth));
        let object = writer.judgement(judgement.rule, [from, to.into()], &judgement.premises, condition);
        write!(out, "{}{object}", comma(index))?;
    }
    writeln!(out, "]}}")
}

/// Writes one object, with the judgements from the conclusion up to the axiom.
pub fn write_step(
    out: &mut dyn Write,
    subject: Subject,
    transition: &Transition,
    blanks: Blanks,
) -> io::Result<()> {
    let (writer, terms) = (Judgements::new(subject, blanks), &transition.terms);
    write!(out, "{{\"judgements\":[")?;
    for (index, level) in transition.levels.iter().enumerate() {
        let context =
            |side: usize| transition.contexts.as_ref().map(|contexts| &contexts.levels[index][side]);
        let from = writer.side(index == 0, Some((terms, Some(level.before))), &transition.before, context(0));
        let to = writer.side(false, Some((terms, level.after)), &transition.after, context(1));
        let premises = Vec::from_iter(Some(index + 1).filter(|&next| next < transition.levels.len()));
        write!(
            out,
            "{}{}",
            comma(index),
            writer.judgement(Some(level.rule), [from, to], &premises, level.condition)
        )?;
    }
    if blanks.states {
        return writeln!(out, "]}}");
    }
    writeln!(out, "],\"output\":{}}}", json!(transition.printed.as_slice()))
}

struct Judgements<'s> {
    subject: Subject<'s>,
    blanks: Blanks,
    has_stores: bool,
}

impl<'s> Judgements<'s> {
    fn new(subject: Subject<'s>, blanks: Blanks) -> Self {
        Self { subject, blanks, has_stores: has_stores(subject.code) }
    }

    fn side(
        &self,
        is_question: bool,
        term: Option<(&Terms, Option<Term>)>,
        state: &Valuation,
        context: Option<&Context>,
    ) -> Value {
        let (code, blanks) = (self.subject.code, if is_question { Blanks::default() } else { self.blanks });
        let mut side = json!({});
        if let Some((terms, term)) = term.filter(|_| !blanks.terms) {
            side["term"] = term.map(|term| sheet_text(code, terms, term, &[], blanks)).into();
        }
        if !blanks.states {
            add_memory(&mut side, code, state, context.filter(|_| self.has_stores));
        }
        side
    }

    fn judgement(
        &self,
        rule: Option<&str>,
        [from, to]: [Value; 2],
        premises: &[usize],
        condition: Option<(Term, bool)>,
    ) -> Value {
        let mut object = if self.blanks.rules { json!({}) } else { json!({"rule": rule}) };
        (object["from"], object["to"], object["premises"]) = (from, to, premises.into());
        if let Some((condition, truth)) = condition {
            object["condition"] = json!({});
            if !self.blanks.terms {
                let text = sheet_text(self.subject.code, &Terms::default(), condition, &[], self.blanks);
                object["condition"]["term"] = text.into();
            }
            if !self.blanks.hides_conditions() {
                object["condition"]["value"] = truth.into();
            }
        }
        object
    }
}
