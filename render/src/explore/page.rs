//! The table of outcomes, and the rest of the report.

use std::io::{self, Write};

use mentre_outcome::{Ending, Exploration, Outcome, Semantics, Status};

use super::{Findings, sorted};
use crate::PageFormat;
use crate::graph;
use crate::line::{Line, counted};
use crate::notation::{Notation, literal, mapping};
use crate::page::Page;
use crate::page::html::Html;
use crate::table::Table;

impl Findings<'_> {
    pub fn write(&self, out: &mut dyn Write, format: PageFormat) -> io::Result<()> {
        const TITLE: &str = "Outcomes";
        let mut notation = Notation::new(self.subject.code, format.alphabet(), format.width());
        let file = self.subject.source.name();
        let mut page = match (format, self.graph) {
            (PageFormat::Html, Some(graph)) => {
                let mut page = Html::open(out, TITLE, file)?;
                self.report(&mut page, &mut notation, format.width())?;
                graph::draw(&mut page, &mut notation, graph)?;
                Box::new(page)
            }
            _ => {
                let mut page = format.open(out, TITLE, file)?;
                self.report(&mut *page, &mut notation, format.width())?;
                page
            }
        };
        page.legend(&notation.take_legend())?;
        page.finish()
    }

    fn report(&self, page: &mut dyn Page, notation: &mut Notation, width: usize) -> io::Result<()> {
        let endings = sorted(self.exploration);
        page.paragraph(&Line::prose(&self.summary()))?;
        if !endings.is_empty() {
            page.table(&self.outcomes(&endings))?;
        }
        if let Some(natural) = self.natural {
            page.paragraph(&Line::prose(&natural_summary(natural)))?;
        }
        if !self.subject.code.makes_choices || self.moves == 0 {
            return Ok(());
        }
        for (number, ending) in (1..).zip(endings).filter(|(_, ending)| !ending.schedule.is_empty()) {
            let (table, turns) = self.schedule(notation, &ending.schedule, width);
            let option = turns.map(|turns| format!(" (`--schedule {turns}`)")).unwrap_or_default();
            let moves = counted(ending.schedule.len(), "move");
            page.aside(
                &Line::prose(&format!("A shortest schedule to outcome {number}, of {moves}{option}:")),
                &table,
            )?;
        }
        Ok(())
    }

    fn summary(&self) -> String {
        let Exploration { endings, diverges, complete, states, .. } = self.exploration;
        if self.semantics == Semantics::Natural {
            return natural_summary(self.exploration);
        }
        let (outcomes, states) = (counted(endings.len(), "outcome"), counted(*states, "configuration"));
        let endless = "Some computation is endless: it returns to a configuration that it has been in.";
        match (complete, diverges) {
            (true, true) => format!("{outcomes}, from {states}. {endless}"),
            (true, false) => format!("{outcomes}, from {states}. Every computation ends."),
            (false, true) => {
                format!("{outcomes} when the search was cut at {states}; there may be more. {endless}")
            }
            (false, false) => {
                format!(
                    "{outcomes} when the search was cut at {states}; there may be more, and some computation may be endless."
                )
            }
        }
    }

    fn outcomes(&self, endings: &[&Ending]) -> Table {
        let (language, naturalness) = (self.subject.code.language, self.naturalness());
        let row = |(number, Ending { outcome, .. }): (usize, &&Ending)| {
            let state =
                outcome.state.iter().map(|(name, value)| (name.as_str(), literal(value, language), false));
            let natural = self.natural.map(|_| match naturalness(outcome) {
                Some(true) => "yes",
                Some(false) => "no",
                None => "unknown",
            });
            vec![
                Line::prose(&number.to_string()),
                Line::prose(&self.status(outcome)),
                outcome.value.as_ref().map(|value| literal(value, language)).unwrap_or_default(),
                mapping(language, state),
                Line::output(&outcome.output),
                Line::prose(natural.unwrap_or_default()),
            ]
        };
        Table::new(
            ["", "status", "value", "state", "output", "natural"].map(Line::prose).into(),
            (1..).zip(endings).map(row).collect(),
        )
    }

    fn status(&self, outcome: &Outcome) -> String {
        let Status::Stuck(stuck) = &outcome.status else { return outcome.status.word().into() };
        let (line, column) = self.subject.source.line_column(stuck.at);
        format!("stuck at {line}:{column}: {}", stuck.cause)
    }
}

fn natural_summary(natural: &Exploration) -> String {
    let bound = if natural.complete { "" } else { " as far as its search went" };
    format!(
        "The natural semantics has {}{bound}. It runs each side of a `par` whole, and derives nothing for a stuck or endless computation.",
        counted(natural.endings.len(), "outcome")
    )
}
