//! A trace as the books print it: a configuration a line.

use std::io::{self, Write};

use mentre_semantics_ref::term::{Term, Terms};
use mentre_semantics_ref::{Context, JudgementForm, Loop, Transition, Valuation, View};

use super::{End, TraceWriter};
use crate::blanks::TERM_GAP;
use crate::ending::explanation;
use crate::line::{Highlight, Line, counted};
use crate::notation::{Notation, configuration, under};
use crate::page::{Page, ROW_MARGIN, Row};
use crate::{Blanks, PageFormat, Subject};

pub(super) struct Rows<'o, 's> {
    page: Box<dyn Page + 'o>,
    composer: RowComposer<'s>,
    /// Names are defined under the row that first uses them, and in HTML all together at the end.
    defines_at_once: bool,
}

impl<'o, 's> Rows<'o, 's> {
    pub fn open(
        out: &'o mut dyn Write,
        format: PageFormat,
        subject: Subject<'s>,
        blanks: Blanks,
    ) -> io::Result<Self> {
        Ok(Self {
            page: format.open(out, "Trace", subject.source.name())?,
            composer: RowComposer::new(format, subject, blanks),
            defines_at_once: format != PageFormat::Html,
        })
    }

    fn row(&mut self, row: &Row) -> io::Result<()> {
        let definitions =
            if self.defines_at_once { self.composer.notation.take_legend() } else { Vec::new() };
        self.page.row(row, &definitions)
    }
}

impl TraceWriter for Rows<'_, '_> {
    fn start(&mut self, view: &View) -> io::Result<()> {
        let row = self.composer.start(view);
        self.row(&row)
    }

    fn step(&mut self, number: u64, transition: &Transition, repeats: Option<u64>) -> io::Result<()> {
        let row = self.composer.step(number, transition, repeats);
        self.row(&row)
    }

    fn end(&mut self, steps: u64, view: &View, end: &End) -> io::Result<()> {
        self.page.paragraph(&self.composer.verdict(steps, view, end))?;
        self.page.legend(&self.composer.notation.take_legend())?;
        self.page.finish()
    }
}

/// Shares the width of a row among its term, its state and its rules.
pub(super) struct RowComposer<'s> {
    pub notation: Notation<'s>,
    subject: Subject<'s>,
    blanks: Blanks,
    room: usize,
    usual_width: usize,
    /// The first step whose configuration was an earlier one's, and that earlier step.
    repetition: Option<(u64, u64)>,
}

/// The memory before a step and after it.
struct Memory<'m> {
    states: [&'m Valuation; 2],
    contexts: Option<[&'m Context; 2]>,
}

/// What is kept free for the rules, so that most rows name the same phrases.
const USUAL_NOTE: usize = 20;
/// These columns are for `⟨, ⟩`, and the space before the rules.
const PUNCTUATION: usize = 6;

impl<'s> RowComposer<'s> {
    pub fn new(format: PageFormat, subject: Subject<'s>, blanks: Blanks) -> Self {
        let room = format.width() - ROW_MARGIN;
        Self {
            notation: Notation::new(subject.code, format.alphabet(), room),
            subject,
            blanks,
            room,
            usual_width: 0,
            repetition: None,
        }
    }

    pub fn start(&mut self, view: &View) -> Row {
        let context = view.contexts.as_ref().map(|[whole, _]| whole);
        let environments = context.map(|context| self.notation.environments(context)).unwrap_or_default();
        let memory = Memory { states: [&view.state; 2], contexts: context.map(|context| [context; 2]) };
        let start = self.configuration(
            environments,
            (&view.terms, view.term, None),
            memory,
            USUAL_NOTE,
            Blanks::default(),
        );
        // A loop unfolds to about twice its length, and so does a block or a call.
        let grows = context.is_some() || Loop::find(self.subject.code, 0).is_ok();
        let width = self.notation.width(&start);
        self.usual_width =
            (width + if grows { width + 12 } else { 4 }).min(self.room.saturating_sub(USUAL_NOTE));
        Row {
            number: 0,
            arrow: Line::default(),
            configuration: start,
            note: Line::default(),
            usual_width: self.usual_width,
        }
    }

    pub fn step(&mut self, number: u64, transition: &Transition, repeats: Option<u64>) -> Row {
        let blanks = self.blanks;
        let mut note = match blanks.rules {
            true => Line::blank(USUAL_NOTE - 2),
            false => Line::rules(transition.levels.iter().map(|level| level.rule)),
        };
        if let Some(printed) = transition.printed.as_ref().filter(|_| !(blanks.states && blanks.rules)) {
            note = note.then(Line::sentence(", prints {}", [blanks.value(|| Line::printed(printed))]));
        }
        if let Some(earlier) = repeats {
            self.repetition = Some((number, earlier));
            note = note.then(Line::prose(&format!(", as at {earlier}")));
        }
        // The mark on what has changed would tell the rule.
        let (term, result) =
            (transition.conclusion().after, transition.axiom().after.filter(|_| !blanks.hides_anything()));
        let note_width = self.notation.width(&note).clamp(USUAL_NOTE, (self.room / 3).max(USUAL_NOTE));
        let contexts = transition.contexts.as_ref().map(|contexts| contexts.levels[0].each_ref());
        let environments = match contexts {
            Some([before, after])
                if !blanks.states && self.notation.differ_in_environments(before, after) =>
            {
                self.notation.environments(after)
            }
            _ => Vec::new(),
        };
        let memory = Memory { states: [&transition.before, &transition.after], contexts };
        let configuration =
            self.configuration(environments, (&transition.terms, term, result), memory, note_width, blanks);
        Row { number, arrow: self.notation.arrow(), configuration, note, usual_width: self.usual_width }
    }

    pub fn verdict(&mut self, steps: u64, view: &View, end: &End) -> Line {
        let verdict = match end {
            End::Final(_) => Line::prose(&format!("The computation ends after {}.", counted(steps, "step"))),
            End::Stopped(_) if self.blanks.hides_configurations() => {
                Line::prose(&format!("The computation stops after {}.", counted(steps, "step")))
            }
            End::Endless { .. } if self.blanks.hides_configurations() => {
                Line::prose("The computation is endless.")
            }
            End::OffSchedule(_) => {
                Line::prose(&format!("The schedule cannot be followed beyond step {steps}."))
            }
            End::Stopped(stop) => {
                let redex =
                    view.redex.map(|redex| self.notation.writer(&view.terms).exposed(redex, self.room));
                explanation(self.subject, &stop.outcome.status, redex)
            }
            End::Endless { since } => Line::prose(&format!(
                "Configuration {steps} is configuration {since} again, so the computation is endless."
            )),
            End::Cut => Line::prose(&format!(
                "The trace is cut after {}; --steps shows more.",
                counted(steps, "step")
            )),
        };
        let aside = self.repetition.map(|(later, earlier)| {
            Line::prose(&format!(" Configuration {later} is configuration {earlier} again, so some choices make the computation endless."))
        });
        verdict.then(aside.unwrap_or_default())
    }

    /// `changed` is the part of the term that the step has made.
    fn configuration(
        &mut self,
        environments: Vec<Line>,
        (terms, term, changed): (&Terms, Option<Term>, Option<Term>),
        Memory { states: [earlier, state], contexts }: Memory,
        note: usize,
        blanks: Blanks,
    ) -> Line {
        let before_term = self.notation.width(&under(environments.clone(), Line::default()));
        let room = self.room.saturating_sub(note + PUNCTUATION + before_term);
        let term_width = match term {
            Some(_) if blanks.terms => TERM_GAP,
            Some(term) => self.notation.writer(terms).hiding_locals(blanks.states).width(term),
            None => 0,
        };
        let budget = room.saturating_sub(term_width).max(room * 2 / 5);
        let state = blanks.state(|| match contexts.filter(|_| self.notation.form == JudgementForm::Stores) {
            Some([before, after]) => self.notation.store_within(after, before.store, budget),
            None => self.notation.state_within(state, earlier, budget),
        });
        let (budget, line_width) = (room.saturating_sub(self.notation.width(&state)), self.room);
        let write = |term| {
            blanks.term(|| {
                let mut writer = self.notation.writer(terms);
                writer.hiding_locals(blanks.states).highlighting(changed, Highlight::Changed);
                // A term that cannot fit one line may as well fill those that it needs.
                let further_lines = writer.least_width(term).saturating_sub(budget).div_ceil(line_width);
                writer.exposed(term, budget + further_lines * line_width * 9 / 10)
            })
        };
        under(environments, configuration(term.map(write), state))
    }
}
