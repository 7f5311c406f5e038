//! A trace as the books print it: a configuration a line.

use std::io::{self, Write};

use mentre_semantics_ref::term::{Term, Terms};
use mentre_semantics_ref::{Loop, Transition, Valuation, View};

use super::{End, TraceWriter};
use crate::ending::explanation;
use crate::line::{Highlight, Line, counted};
use crate::notation::{Notation, configuration};
use crate::page::{Page, ROW_MARGIN, Row};
use crate::{PageFormat, Subject};

pub(super) struct Rows<'o, 's> {
    page: Box<dyn Page + 'o>,
    composer: RowComposer<'s>,
}

impl<'o, 's> Rows<'o, 's> {
    pub fn open(out: &'o mut dyn Write, format: PageFormat, subject: Subject<'s>) -> io::Result<Self> {
        Ok(Self {
            page: format.open(out, "Trace", subject.source.name())?,
            composer: RowComposer::new(format, subject),
        })
    }
}

impl TraceWriter for Rows<'_, '_> {
    fn start(&mut self, view: &View) -> io::Result<()> {
        let row = self.composer.start(view);
        self.page.row(&row, &self.composer.notation.take_legend())
    }

    fn step(&mut self, number: u64, transition: &Transition, repeats: Option<u64>) -> io::Result<()> {
        let row = self.composer.step(number, transition, repeats);
        self.page.row(&row, &self.composer.notation.take_legend())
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
    room: usize,
    usual_width: usize,
    /// The first step whose configuration was an earlier one's, and that earlier step.
    repetition: Option<(u64, u64)>,
}

/// What is kept free for the rules, so that most rows name the same phrases.
const USUAL_NOTE: usize = 20;
/// These columns are for `⟨, ⟩`, and the space before the rules.
const PUNCTUATION: usize = 6;

impl<'s> RowComposer<'s> {
    pub fn new(format: PageFormat, subject: Subject<'s>) -> Self {
        let room = format.width() - ROW_MARGIN;
        Self {
            notation: Notation::new(subject.code, format.alphabet(), room),
            subject,
            room,
            usual_width: 0,
            repetition: None,
        }
    }

    pub fn start(&mut self, view: &View) -> Row {
        let start = self.configuration(&view.terms, view.term, None, [&view.state; 2], USUAL_NOTE);
        // A loop unfolds to about twice its length.
        let has_loop = Loop::find(self.subject.code, 0).is_ok();
        let width = self.notation.width(&start);
        self.usual_width =
            (width + if has_loop { width + 12 } else { 4 }).min(self.room.saturating_sub(USUAL_NOTE));
        Row {
            number: 0,
            arrow: Line::default(),
            configuration: start,
            note: Line::default(),
            usual_width: self.usual_width,
        }
    }

    pub fn step(&mut self, number: u64, transition: &Transition, repeats: Option<u64>) -> Row {
        let mut note = Line::rules(transition.levels.iter().map(|level| level.rule));
        if let Some(printed) = &transition.printed {
            note = note.then(Line::sentence(", prints {}", [Line::printed(printed)]));
        }
        if let Some(earlier) = repeats {
            self.repetition = Some((number, earlier));
            note = note.then(Line::prose(&format!(", as at {earlier}")));
        }
        let (term, result) = (transition.conclusion().after, transition.axiom().after);
        let note_width = self.notation.width(&note).clamp(USUAL_NOTE, (self.room / 3).max(USUAL_NOTE));
        let configuration = self.configuration(
            &transition.terms,
            term,
            result,
            [&transition.before, &transition.after],
            note_width,
        );
        Row { number, arrow: self.notation.arrow(), configuration, note, usual_width: self.usual_width }
    }

    pub fn verdict(&mut self, steps: u64, view: &View, end: &End) -> Line {
        let verdict = match end {
            End::Final(_) => Line::prose(&format!("The computation ends after {}.", counted(steps, "step"))),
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

    fn configuration(
        &mut self,
        terms: &Terms,
        term: Option<Term>,
        changed: Option<Term>,
        [earlier, state]: [&Valuation; 2],
        note: usize,
    ) -> Line {
        let room = self.room.saturating_sub(note + PUNCTUATION);
        let term_width = term.map_or(0, |term| self.notation.writer(terms).width(term));
        let state =
            self.notation.state_within(state, earlier, room.saturating_sub(term_width).max(room * 2 / 5));
        let (budget, line_width) = (room.saturating_sub(self.notation.width(&state)), self.room);
        let write = |term| {
            let mut writer = self.notation.writer(terms);
            // A term that cannot fit one line may as well fill those that it needs.
            let further_lines = writer.least_width(term).saturating_sub(budget).div_ceil(line_width);
            writer
                .highlighting(changed, Highlight::Changed)
                .exposed(term, budget + further_lines * line_width * 9 / 10)
        };
        configuration(term.map(write), state)
    }
}
