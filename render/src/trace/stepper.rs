//! A trace as a page to step through. After each row comes a template with what to show while it is the current one.

use std::io::{self, Write};

use mentre_semantics_ref::term::{Term, Terms};
use mentre_semantics_ref::{Transition, Valuation, View};

use super::rows::RowComposer;
use super::{End, TraceWriter};
use crate::derive::step::small_tree;
use crate::line::{Highlight, Line, Token};
use crate::notation::value;
use crate::page::html::{Html, inline};
use crate::page::{Page, Row};
use crate::{PageFormat, Subject};

const CONTROLS: &str = r#"<nav class="controls">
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
}

impl<'o, 's> Stepper<'o, 's> {
    pub fn open(out: &'o mut dyn Write, subject: Subject<'s>) -> io::Result<Self> {
        let page = Html::open(out, "Trace", subject.source.name())?;
        Ok(Self {
            page,
            composer: RowComposer::new(PageFormat::Html, subject),
            earlier: Valuation::default(),
        })
    }

    fn row(&mut self, row: &Row) -> io::Result<()> {
        self.page.row(row, &[])
    }

    /// Leaves open the panel of the next step.
    fn begin_panels(
        &mut self,
        terms: &Terms,
        term: Option<Term>,
        redex: Option<Term>,
        state: &Valuation,
        title: &str,
    ) -> io::Result<()> {
        let notation = &mut self.composer.notation;
        let term = term.map(|term| {
            notation.writer(terms).highlighting(redex, Highlight::Redex).exposed(term, TERM_WIDTH)
        });
        let term = inline(&term.unwrap_or_else(|| Line::prose("Nothing is left to run.")));
        let out = &mut self.page.out;
        writeln!(
            out,
            "<template><section class=\"card program\"><h2>Program</h2><div class=\"formula\">{term}</div></section>"
        )?;
        write!(out, "<section class=\"card state\"><h2>State</h2><table class=\"formula\">")?;
        let mut changes = notation.changes(state, &self.earlier).into_iter().peekable();
        for (symbol, known) in state.iter() {
            let name = inline(&Token::name(notation.code.name(*symbol)).into());
            let known = value(known, notation.code.language)
                .changed_if(changes.next_if(|change| change.0 == *symbol).is_some());
            write!(out, "<tr><td>{name}</td><td>{}</td></tr>", inline(&known))?;
        }
        writeln!(out, "</table><div class=\"output\" hidden><h2>Output</h2><pre></pre></div></section>")?;
        self.earlier = state.clone();
        writeln!(out, "<section class=\"card step\"><h2>{title}</h2>")
    }
}

impl TraceWriter for Stepper<'_, '_> {
    fn start(&mut self, view: &View) -> io::Result<()> {
        writeln!(self.page.out, "{CONTROLS}")?;
        self.earlier = view.state.clone();
        let row = self.composer.start(view);
        self.row(&row)
    }

    fn step(&mut self, number: u64, transition: &Transition, repeats: Option<u64>) -> io::Result<()> {
        let (term, redex) = (transition.conclusion().before, transition.axiom().before);
        self.begin_panels(
            &transition.terms,
            Some(term),
            Some(redex),
            &transition.before,
            &format!("Derivation of step {number}"),
        )?;
        self.page.inference(&small_tree(&mut self.composer.notation, transition))?;
        writeln!(self.page.out, "</section></template>")?;
        let row = self.composer.step(number, transition, repeats);
        self.row(&row)
    }

    fn end(&mut self, steps: u64, view: &View, end: &End) -> io::Result<()> {
        self.begin_panels(&view.terms, view.term, view.redex, &view.state, "End of the trace")?;
        let verdict = self.composer.verdict(steps, view, end);
        self.page.paragraph(&verdict)?;
        writeln!(self.page.out, "</section></template></div>")?;
        self.page.paragraph(&verdict)?;
        self.page.legend(&self.composer.notation.take_legend())?;
        self.page.finish()
    }
}
