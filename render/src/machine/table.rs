//! A run as a table, in text or LaTeX.
//!
//! Where the page is too narrow for all, the source lines move to a table of their own, and then a row shows only
//! the variables that it has changed.

use std::collections::BTreeSet;
use std::io::{self, Write};

use mentre_outcome::Outcome;
use mentre_vm::Sight;

use super::{Listing, RunWriter, Step, changes, code, stack, value};
use crate::PageFormat;
use crate::line::{Line, Token};
use crate::page::Page;
use crate::table::{GAP, Table, total_width};

/// A long run is written as several tables, so that it starts at once and is not held in memory.
const ROWS_OF_A_TABLE: usize = 1024;
/// A source line is not cut shorter than this to stand beside its instructions.
const SHORTEST_EXCERPT: usize = 32;
/// In their own table, source lines are cut after about two lines of the page.
const LONGEST_EXCERPT: usize = 160;

pub(super) struct Tables<'o, 'l> {
    page: Box<dyn Page + 'o>,
    format: PageFormat,
    listing: Listing<'l>,
    rows: Vec<Row>,
    last: Sight,
}

#[derive(Default)]
struct Row {
    /// The step, the pc, the instruction and the stack.
    machine: [Line; 4],
    /// The state and the locals.
    whole: [Line; 2],
    changed: Line,
    output: Line,
    line: Option<usize>,
}

impl<'o, 'l> Tables<'o, 'l> {
    pub fn open(out: &'o mut dyn Write, format: PageFormat, listing: Listing<'l>) -> io::Result<Self> {
        let page = format.open(out, "Machine", listing.subject.source.name())?;
        Ok(Self { page, format, listing, rows: Vec::new(), last: Sight::default() })
    }

    /// Tells whether the rows have shown whole states.
    fn write_rows(&mut self) -> io::Result<bool> {
        let (alphabet, width) = (self.format.alphabet(), self.format.width());
        let used = |table: &Table| total_width(&table.natural_widths(alphabet));
        let number = |line: usize, _| value(&line.to_string());
        let is_whole = used(&self.table(true, number)) <= width;
        let room = width.saturating_sub(used(&self.table(is_whole, |_, _| Line::default())) + GAP);
        let beside = |line: usize, is_new: bool| {
            if !is_new {
                return Line::default();
            }
            let margin = code(&format!("{line}: "));
            let room = room.saturating_sub(alphabet.width(&margin.0));
            margin.then(self.excerpt(line, room))
        };
        let lines: BTreeSet<usize> = self.rows.iter().filter_map(|row| row.line).collect();
        let fits = |&line: &usize| alphabet.width(&self.excerpt(line, width).0) + "999: ".len() <= room;
        let table = if room >= SHORTEST_EXCERPT || lines.iter().all(fits) {
            self.table(is_whole, beside)
        } else {
            let rows =
                lines.iter().map(|&line| vec![number(line, true), self.excerpt(line, LONGEST_EXCERPT)]);
            self.page.table(&Table::new(["line", "source"].map(Line::prose).into(), rows.collect()))?;
            self.table(is_whole, number)
        };
        self.rows.clear();
        self.page.table(&table)?;
        Ok(is_whole)
    }

    /// `source` is also told whether a row's line differs from that of the row above.
    fn table(&self, is_whole: bool, source: impl Fn(usize, bool) -> Line) -> Table {
        let variables: &[&str] = if is_whole { &["state", "locals"] } else { &["change"] };
        let header = [&["step", "pc", "instruction", "stack"], variables, &["output", "line"]].concat();
        let mut shown_line = None;
        let rows = self.rows.iter().map(|row| {
            let is_new = std::mem::replace(&mut shown_line, row.line) != row.line;
            let line = row.line.map(|line| source(line, is_new)).unwrap_or_default();
            let variables = if is_whole { &row.whole[..] } else { std::slice::from_ref(&row.changed) };
            [&row.machine, variables, &[row.output.clone(), line]].concat()
        });
        Table::new(header.into_iter().map(Line::prose).collect(), rows.collect())
    }

    fn excerpt(&self, line: usize, columns: usize) -> Line {
        let (alphabet, text) = (self.format.alphabet(), self.listing.subject.source.line(line).trim());
        let start: String =
            text.chars().take(columns + 1).map(|it| if it == '\t' { ' ' } else { it }).collect();
        let mut excerpt = code(&start);
        if alphabet.width(&excerpt.0) > columns {
            let ellipsis = Line::of("…", []);
            while alphabet.width(&excerpt.0) + alphabet.width(&ellipsis.0) > columns
                && excerpt.0.pop().is_some()
            {}
            excerpt = excerpt.then(ellipsis);
        }
        excerpt
    }
}

/// `x ↦ 1, y ↦ 2`, of the variables that differ from those of `earlier`.
fn changed(sight: &Sight, earlier: &Sight) -> Line {
    let lists = [(&sight.state, &earlier.state), (&sight.locals, &earlier.locals)];
    let entries = lists.into_iter().flat_map(|(now, then)| now.iter().zip(changes(now, then)));
    let entry = |((name, text), _): (&(String, String), bool)| {
        Line::of("_ ↦ _", [Token::name(name).into(), value(text)]).changed_if(true)
    };
    Line::joined(entries.filter(|&(_, is_changed)| is_changed).map(entry), ", ")
}

impl RunWriter for Tables<'_, '_> {
    fn start(&mut self, sight: &Sight) -> io::Result<()> {
        self.rows.push(Row {
            machine: [value("0"), Line::default(), Line::default(), stack(&sight.stack)],
            whole: [self.listing.variables(&sight.state, &sight.state), Line::default()],
            changed: changed(sight, &Sight::default()),
            ..Row::default()
        });
        self.last = sight.clone();
        Ok(())
    }

    fn step(&mut self, step: &Step) -> io::Result<()> {
        if self.rows.len() == ROWS_OF_A_TABLE {
            self.write_rows()?;
        }
        let (listing, after) = (self.listing, &step.after);
        let pc = match listing.has_functions() {
            true => Line::printed(&format!("{}:{}", listing.naming.function(step.function), step.pc)),
            false => value(&step.pc.to_string()),
        };
        let locals = (!after.locals.is_empty()).then(|| listing.variables(&after.locals, &self.last.locals));
        self.rows.push(Row {
            machine: [value(&step.number.to_string()), pc, listing.instruction(step), stack(&after.stack)],
            whole: [listing.variables(&after.state, &self.last.state), locals.unwrap_or_default()],
            changed: changed(after, &self.last),
            output: step.printed.as_deref().map(code).unwrap_or_default(),
            line: Some(listing.line_of(step.place)),
        });
        self.last = after.clone();
        Ok(())
    }

    fn end(&mut self, steps: u64, outcome: Option<&Outcome>) -> io::Result<()> {
        let mut verdict = self.listing.verdict(steps, outcome);
        if !self.write_rows()? {
            let state = self.listing.variables(&self.last.state, &self.last.state);
            verdict = verdict.then(Line::sentence(" The last state is {}.", [state]));
        }
        self.page.paragraph(&verdict)?;
        self.page.finish()
    }
}
