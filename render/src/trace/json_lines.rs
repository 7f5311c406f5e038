//! A trace as one JSON object a line. The last also says how the trace ends, so each waits for the next step.

use std::io::{self, Write};

use mentre_semantics_ref::phrase::{Id, Phrase};
use mentre_semantics_ref::term::{Node, Term, Terms};
use mentre_semantics_ref::{Context, Transition, Value as Datum, View};
use mentre_syntax::tree::Symbol;
use serde_json::{Map, Value, json};

use super::{End, TraceWriter};
use crate::json::{add_memory, has_stores, sheet_verdict};
use crate::notation::sheet_text;
use crate::{Blanks, Subject};

pub(super) struct JsonLines<'o, 's> {
    out: &'o mut dyn Write,
    subject: Subject<'s>,
    blanks: Blanks,
    has_stores: bool,
    pending: Value,
    /// How many of the outermost declarations of `lw` have been made.
    declared: usize,
}

impl<'o, 's> JsonLines<'o, 's> {
    pub fn new(out: &'o mut dyn Write, subject: Subject<'s>, blanks: Blanks) -> Self {
        let has_stores = has_stores(subject.code);
        Self { out, subject, blanks, has_stores, pending: Value::Null, declared: 0 }
    }

    fn object(
        &self,
        step: u64,
        rules: &[&str],
        (terms, term): (&Terms, Option<Term>),
        state: &[(Symbol, Datum)],
        context: Option<&Context>,
    ) -> Value {
        let (code, blanks) = (self.subject.code, if step == 0 { Blanks::default() } else { self.blanks });
        let mut object = json!({"step": step});
        if !blanks.rules {
            object["rules"] = rules.into();
        }
        if !blanks.terms {
            let declared = &code.outermost[..self.declared];
            object["term"] = term.map(|term| sheet_text(code, terms, term, declared, blanks)).into();
        }
        if !blanks.states {
            add_memory(&mut object, code, state, context.filter(|_| self.has_stores));
        }
        object
    }

    fn write_pending(&mut self) -> io::Result<()> {
        self.out.write_all(format!("{}\n", self.pending).as_bytes())
    }
}

impl TraceWriter for JsonLines<'_, '_> {
    fn start(&mut self, view: &View) -> io::Result<()> {
        let context = view.contexts.as_ref().map(|[_, redex]| redex);
        self.pending = self.object(0, &[], (&view.terms, view.term), &view.state, context);
        Ok(())
    }

    fn step(&mut self, number: u64, transition: &Transition, repeats: Option<u64>) -> io::Result<()> {
        self.write_pending()?;
        let redex = redex_phrase(transition).map(|redex| &self.subject.code[redex]);
        self.declared += usize::from(matches!(redex, Some(Phrase::Declare { is_outermost: true, .. })));
        let rules: Vec<&str> = transition.levels.iter().map(|level| level.rule).collect();
        let (term, context) =
            (transition.conclusion().after, transition.contexts.as_ref().map(|it| &it.next));
        self.pending = self.object(number, &rules, (&transition.terms, term), &transition.after, context);
        if let Some(printed) = transition.printed.as_ref().filter(|_| !self.blanks.states) {
            self.pending["output"] = json!([printed]);
        }
        if let Some(earlier) = repeats {
            self.pending["repeats"] = earlier.into();
        }
        Ok(())
    }

    fn end(&mut self, _: u64, _: &View, end: &End) -> io::Result<()> {
        let verdict = match end {
            End::Final(outcome) => sheet_verdict(self.subject, outcome, self.blanks),
            End::Stopped(stop) => sheet_verdict(self.subject, &stop.outcome, self.blanks),
            End::Endless { .. } if self.blanks.hides_configurations() => {
                Map::from_iter([("status".into(), "endless".into())])
            }
            End::Endless { since } => {
                Map::from_iter([("status".into(), "endless".into()), ("repeats".into(), json!(since))])
            }
            End::Cut | End::OffSchedule(_) => Map::from_iter([("status".into(), "cut".into())]),
        };
        verdict.into_iter().for_each(|(key, value)| self.pending[key] = value);
        self.write_pending()
    }
}

fn redex_phrase(transition: &Transition) -> Option<Id> {
    match transition.axiom().before {
        Term::Made(index) if let Node::Partial { phrase, .. } = transition.terms[index] => Some(phrase),
        _ => None,
    }
}
