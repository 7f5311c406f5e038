//! A run as a page to step through, beside the source and the code. It has the rows and the controls of a trace.

use std::io::{self, Write};

use mentre_outcome::Outcome;
use mentre_vm::Sight;

use super::{Listing, RunWriter, Step, code, stack, value};
use crate::line::{Line, Token};
use crate::page::html::{Html, inline};
use crate::page::{Page, Row};
use crate::trace::CONTROLS;

const STYLE: &str = include_str!("machine.css");
const SCRIPT: &str = include_str!("machine.js");

pub(super) struct Stepper<'o, 'l> {
    page: Html<'o>,
    listing: Listing<'l>,
    earlier: Sight,
}

impl<'o, 'l> Stepper<'o, 'l> {
    pub fn open(out: &'o mut dyn Write, listing: Listing<'l>) -> io::Result<Self> {
        let page = Html::open(out, "Machine", listing.subject.source.name())?;
        Ok(Self { page, listing, earlier: Sight::default() })
    }

    fn instructions(&mut self) -> io::Result<()> {
        let (out, naming) = (&mut self.page.out, self.listing.naming);
        writeln!(out, "<section class=\"card listing\"><h2>Code</h2><div>")?;
        for (number, function) in (0..).zip(&naming.bytecode.functions) {
            if self.listing.has_functions() {
                writeln!(out, "<h3>{}</h3>", inline(&code(naming.function(number))))?;
            }
            for pc in 0..function.instructions.len() as u32 {
                let instruction = inline(&Line::printed(&naming.instruction(number, pc)));
                writeln!(
                    out,
                    "<div id=\"pc-{number}-{pc}\"><span class=\"index\">{pc}</span>{instruction}</div>"
                )?;
            }
        }
        writeln!(out, "</div></section>")
    }

    /// Writes a row, and after it what is shown while it is the current one.
    fn row(&mut self, number: u64, step: Option<&Step>, sight: &Sight) -> io::Result<()> {
        let listing = self.listing;
        let state = listing.variables(&sight.state, &self.earlier.state);
        let printed = step.and_then(|step| step.printed.as_deref());
        let row = Row {
            number,
            arrow: step.map(|step| listing.instruction(step)).unwrap_or_default(),
            configuration: Line::of("⟨_, _⟩", [stack(&sight.stack), state]),
            note: printed.map(|text| Line::sentence("prints {}", [Line::printed(text)])).unwrap_or_default(),
            usual_width: 0,
        };
        self.page.row(&row, &[])?;

        let out = &mut self.page.out;
        let (line, instruction) = step.map_or((0, String::new()), |step| {
            (listing.line_of(step.place), format!("pc-{}-{}", step.function, step.pc))
        });
        write!(
            out,
            "<template data-line=\"{line}\"><section class=\"card operands\" data-instruction=\"{instruction}\">"
        )?;
        write!(out, "<h2>Stack</h2><ol class=\"formula\">")?;
        let kept = sight.stack.iter().zip(&self.earlier.stack).take_while(|(now, then)| now == then).count();
        for (height, operand) in sight.stack.iter().enumerate() {
            write!(
                out,
                "<li{}>{}</li>",
                if height < kept { "" } else { " class=\"changed\"" },
                inline(&value(operand))
            )?;
        }
        write!(out, "</ol></section><section class=\"card variables\"><h2>State</h2>")?;
        variables(out, &sight.state, &self.earlier.state)?;
        if !sight.locals.is_empty() {
            write!(out, "<h2>Locals</h2>")?;
            variables(out, &sight.locals, &self.earlier.locals)?;
        }
        writeln!(out, "<div class=\"output\" hidden><h2>Output</h2><pre></pre></div></section></template>")?;
        self.earlier = sight.clone();
        Ok(())
    }
}

fn variables(
    out: &mut dyn Write,
    variables: &[(String, String)],
    earlier: &[(String, String)],
) -> io::Result<()> {
    write!(out, "<table class=\"formula\">")?;
    for ((name, text), is_changed) in variables.iter().zip(super::changes(variables, earlier)) {
        let (name, text) = (inline(&Token::name(name).into()), inline(&value(text).changed_if(is_changed)));
        write!(out, "<tr><td>{name}</td><td>{text}</td></tr>")?;
    }
    write!(out, "</table>")
}

impl RunWriter for Stepper<'_, '_> {
    fn start(&mut self, sight: &Sight) -> io::Result<()> {
        writeln!(self.page.out, "<style>\n{STYLE}</style>\n<div id=\"machine\">")?;
        self.page.source(self.listing.subject.source)?;
        self.instructions()?;
        writeln!(self.page.out, "{CONTROLS}")?;
        self.earlier = sight.clone();
        self.row(0, None, sight)
    }

    fn step(&mut self, step: &Step) -> io::Result<()> {
        self.row(step.number, Some(step), &step.after)
    }

    fn end(&mut self, steps: u64, outcome: Option<&Outcome>) -> io::Result<()> {
        writeln!(self.page.out, "</div></div>\n<script>\n{SCRIPT}</script>")?;
        self.page.paragraph(&self.listing.verdict(steps, outcome))?;
        self.page.finish()
    }
}
