//! A trace as one JSON object a line. The last also says how the trace ends, so each waits for the next step.

use std::io::{self, Write};

use mentre_semantics_ref::phrase::{Id, Phrase};
use mentre_semantics_ref::term::{Node, Term, Terms};
use mentre_semantics_ref::{Transition, Value as Datum, View};
use mentre_syntax::tree::Symbol;
use serde_json::{Map, Value, json};

use super::{End, TraceWriter};
use crate::Subject;
use crate::notation::source_text;

pub(super) struct JsonLines<'o, 's> {
    out: &'o mut dyn Write,
    subject: Subject<'s>,
    pending: Value,
    /// How many of the outermost declarations of `lw` have been made.
    declared: usize,
}

impl<'o, 's> JsonLines<'o, 's> {
    pub fn new(out: &'o mut dyn Write, subject: Subject<'s>) -> Self {
        Self { out, subject, pending: Value::Null, declared: 0 }
    }

    fn object(
        &self,
        step: u64,
        rules: &[&str],
        terms: &Terms,
        term: Option<Term>,
        state: &[(Symbol, Datum)],
    ) -> Value {
        let code = self.subject.code;
        let term = term.map(|term| source_text(code, terms, term, &code.outermost[..self.declared]));
        json!({"step": step, "rules": rules, "term": term, "state": crate::json::state(code, state)})
    }

    fn write_pending(&mut self) -> io::Result<()> {
        self.out.write_all(format!("{}\n", self.pending).as_bytes())
    }
}

impl TraceWriter for JsonLines<'_, '_> {
    fn start(&mut self, view: &View) -> io::Result<()> {
        self.pending = self.object(0, &[], &view.terms, view.term, &view.state);
        Ok(())
    }

    fn step(&mut self, number: u64, transition: &Transition, repeats: Option<u64>) -> io::Result<()> {
        self.write_pending()?;
        let redex = redex_phrase(transition).map(|redex| &self.subject.code[redex]);
        self.declared += usize::from(matches!(redex, Some(Phrase::Declare { is_outermost: true, .. })));
        let rules: Vec<&str> = transition.levels.iter().map(|level| level.rule).collect();
        self.pending =
            self.object(number, &rules, &transition.terms, transition.conclusion().after, &transition.after);
        if let Some(printed) = &transition.printed {
            self.pending["output"] = json!([printed]);
        }
        if let Some(earlier) = repeats {
            self.pending["repeats"] = earlier.into();
        }
        Ok(())
    }

    fn end(&mut self, _: u64, _: &View, end: &End) -> io::Result<()> {
        let verdict = match end {
            End::Final(outcome) => crate::json::verdict(self.subject, outcome),
            End::Stopped(stop) => crate::json::verdict(self.subject, &stop.outcome),
            End::Endless { since } => {
                Map::from_iter([("status".into(), "endless".into()), ("repeats".into(), json!(since))])
            }
            End::Cut => Map::from_iter([("status".into(), "cut".into())]),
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
