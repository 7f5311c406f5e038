//! A trace as a page to step through. After each row comes a template with what to show while it is the current one.

use std::io::{self, Write};

use mentre_outcome::Offset;
use mentre_semantics_ref::term::{Term, Terms};
use mentre_semantics_ref::{Context, JudgementForm, Transition, Valuation, Version, View};
use mentre_syntax::Source;

use super::rows::RowComposer;
use super::{End, TraceWriter};
use crate::derive::step::small_tree;
use crate::line::{Highlight, Line, Token};
use crate::notation::value;
use crate::page::html::{Html, inline};
use crate::page::{Page, Row};
use crate::{Blanks, PageFormat, Subject};

pub(crate) const CONTROLS: &str = r#"<nav class="controls">
<button id="first" title="First (Home)">«</button><button id="back" title="Back (←)">‹ Back</button>
<button id="forward" title="Forward (→)">Forward ›</button><button id="last" title="Last (End)">»</button>
<input id="slider" type="range" min="0" value="0" aria-label="Configuration">
<output id="position" aria-live="polite"></output><span class="hint">Step with <kbd>←</kbd> <kbd>→</kbd></span>
</nav>
<div id="current"></div>
<div class="card" id="rows">"#;

/// The term is given more room here than in a row, since it may take several lines.
const TERM_WIDTH: usize = 400;

pub(super) struct Stepper<'o, 's> {
    page: Html<'o>,
    composer: RowComposer<'s>,
    /// The state before the last step.
    earlier: Valuation,
    earlier_store: Option<Version>,
    source: &'s Source,
}

/// A configuration, with what its next step would see.
struct Shown<'v> {
    terms: &'v Terms,
    term: Option<Term>,
    redex: Option<Term>,
    at: Option<Offset>,
    state: &'v Valuation,
    context: Option<&'v Context>,
}

impl<'o, 's> Stepper<'o, 's> {
    pub fn open(out: &'o mut dyn Write, subject: Subject<'s>) -> io::Result<Self> {
        let page = Html::open(out, "Trace", subject.source.name())?;
        Ok(Self {
            page,
            composer: RowComposer::new(PageFormat::Html, subject, Blanks::default()),
            earlier: Valuation::default(),
            earlier_store: None,
            source: subject.source,
        })
    }

    fn row(&mut self, row: &Row) -> io::Result<()> {
        self.page.row(row, &[])
    }

    /// Leaves open the panel of the next step.
    fn begin_panels(&mut self, shown: Shown, title: &str) -> io::Result<()> {
        let notation = &mut self.composer.notation;
        let term = shown.term.map(|term| {
            notation.writer(shown.terms).highlighting(shown.redex, Highlight::Redex).exposed(term, TERM_WIDTH)
        });
        let term = inline(&term.unwrap_or_else(|| Line::prose("Nothing is left to run.")));
        let line = shown.at.map_or(0, |at| self.source.line_of(at));
        writeln!(
            self.page.out,
            "<template data-line=\"{line}\"><section class=\"card program\"><h2>Program</h2><div class=\"formula\">{term}</div></section>"
        )?;
        write!(self.page.out, "<section class=\"card state\">")?;
        match shown.context {
            Some(context) if notation.form == JudgementForm::Stores => {
                let earlier = self.earlier_store.replace(context.store).unwrap_or(context.store);
                self.page.pointers(&notation.pointers(context, earlier))?;
            }
            Some(context) => self.state(&context.state())?,
            None => self.state(shown.state)?,
        }
        writeln!(self.page.out, "<div class=\"output\" hidden><h2>Output</h2><pre></pre></div></section>")?;
        writeln!(self.page.out, "<section class=\"card step\"><h2>{title}</h2>")
    }

    fn state(&mut self, state: &Valuation) -> io::Result<()> {
        let (out, notation) = (&mut self.page.out, &self.composer.notation);
        write!(out, "<h2>State</h2><table class=\"formula\">")?;
        let mut changes = notation.changes(state, &self.earlier).into_iter().peekable();
        for (symbol, known) in state.iter() {
            let name = inline(&Token::name(notation.code.name(*symbol)).into());
            let known = value(known, notation.code.language)
                .changed_if(changes.next_if(|change| change.0 == *symbol).is_some());
            write!(out, "<tr><td>{name}</td><td>{}</td></tr>", inline(&known))?;
        }
        self.earlier = state.clone();
        write!(out, "</table>")
    }
}

impl TraceWriter for Stepper<'_, '_> {
    fn start(&mut self, view: &View) -> io::Result<()> {
        self.page.source(self.source)?;
        writeln!(self.page.out, "{CONTROLS}")?;
        self.earlier = view.state.clone();
        let row = self.composer.start(view);
        self.row(&row)
    }

    fn step(&mut self, number: u64, transition: &Transition, repeats: Option<u64>) -> io::Result<()> {
        let shown = Shown {
            terms: &transition.terms,
            term: Some(transition.conclusion().before),
            redex: Some(transition.axiom().before),
            at: Some(transition.at),
            state: &transition.before,
            context: transition.contexts.as_ref().and_then(|contexts| Some(&contexts.levels.last()?[0])),
        };
        self.begin_panels(shown, &format!("Derivation of step {number}"))?;
        self.page.inference(&small_tree(&mut self.composer.notation, transition))?;
        writeln!(self.page.out, "</section></template>")?;
        let row = self.composer.step(number, transition, repeats);
        self.row(&row)
    }

    fn end(&mut self, steps: u64, view: &View, end: &End) -> io::Result<()> {
        let &View { ref terms, term, redex, at, ref state, ref contexts } = view;
        let context = contexts.as_ref().map(|[_, redex]| redex);
        self.begin_panels(Shown { terms, term, redex, at, state, context }, "End of the trace")?;
        let verdict = self.composer.verdict(steps, view, end);
        self.page.paragraph(&verdict)?;
        writeln!(self.page.out, "</section></template></div>")?;
        self.page.paragraph(&verdict)?;
        self.page.legend(&self.composer.notation.take_legend())?;
        self.page.finish()
    }
}
