//! A run as one JSON object an instruction. The last also says how the run ends, so each waits for the next.

use std::io::{self, Write};

use mentre_outcome::Outcome;
use mentre_vm::Sight;
use serde_json::{Map, Value, json};

use super::{Listing, RunWriter, Step};

pub(super) struct JsonLines<'o, 'l> {
    out: &'o mut dyn Write,
    listing: Listing<'l>,
    /// The start is written only if no instruction follows it.
    pending: Value,
}

impl<'o, 'l> JsonLines<'o, 'l> {
    pub fn new(out: &'o mut dyn Write, listing: Listing<'l>) -> Self {
        Self { out, listing, pending: Value::Null }
    }

    fn write_pending(&mut self) -> io::Result<()> {
        self.out.write_all(format!("{}\n", self.pending).as_bytes())
    }
}

impl RunWriter for JsonLines<'_, '_> {
    fn start(&mut self, sight: &Sight) -> io::Result<()> {
        self.pending = json!({"step": 0, "stack": sight.stack, "state": object(&sight.state)});
        Ok(())
    }

    fn step(&mut self, step: &Step) -> io::Result<()> {
        if step.number > 1 {
            self.write_pending()?;
        }
        let listing = self.listing;
        self.pending = json!({
            "step": step.number,
            "pc": step.pc,
            "instruction": listing.naming.instruction(step.function, step.pc),
            "stack": step.after.stack,
            "state": object(&step.after.state),
            "line": listing.line_of(step.place),
        });
        if listing.has_functions() {
            self.pending["function"] = listing.naming.function(step.function).into();
        }
        if listing.has_locals {
            self.pending["locals"] = object(&step.after.locals);
        }
        if let Some(printed) = &step.printed {
            self.pending["output"] = json!([printed]);
        }
        Ok(())
    }

    fn end(&mut self, _: u64, outcome: Option<&Outcome>) -> io::Result<()> {
        let verdict = match outcome {
            Some(outcome) => crate::json::verdict(self.listing.subject, outcome),
            None => Map::from_iter([("status".into(), "cut".into())]),
        };
        verdict.into_iter().for_each(|(key, value)| self.pending[key] = value);
        self.write_pending()
    }
}

fn object(variables: &[(String, String)]) -> Value {
    variables.iter().map(|(name, value)| (name, value.as_str())).collect()
}
