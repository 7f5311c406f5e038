//! A LaTeX document, or a fragment of one. The macros that it is written in are in `mentre.tex`.

use std::io::{self, Write};

use super::latex_tokens::{formula, numbered_letters, paragraph, paragraph_within};
use super::{Equation, Page, Row};
use crate::alphabet::Alphabet;
use crate::line::{Line, TokenKind};
use crate::table::Table;
use crate::tree::{Subtree, Tree};

const PACKAGES: &str = r"\usepackage{amsmath,array,ebproof,graphicx,longtable,xcolor}";
const MACROS: &str = include_str!("mentre.tex");

/// No page can break inside a row, so a cell of more lines than this is set below its row.
const TALLEST_CELL: usize = 6;

/// A definition or a list of rules of at most this many columns is kept in one piece.
const SHORT: usize = 30;

pub(super) struct Latex<'o> {
    out: &'o mut dyn Write,
    width: usize,
    is_fragment: bool,
}

struct Column {
    width: usize,
    /// This is its part of the line.
    share: f64,
}

impl<'o> Latex<'o> {
    pub fn open(out: &'o mut dyn Write, width: usize, is_fragment: bool) -> io::Result<Self> {
        if is_fragment {
            write!(out, "% Needs {PACKAGES}\n{MACROS}")?;
        } else {
            writeln!(out, r"\documentclass{{article}}")?;
            writeln!(out, r"\usepackage[a4paper,margin=2cm]{{geometry}}")?;
            writeln!(out, "{PACKAGES}\n{MACROS}\\begin{{document}}")?;
        }
        writeln!(out, r"\mentrebegin")?;
        Ok(Self { out, width, is_fragment })
    }

    /// Short definitions of one letter share their lines, so that more of a legend is on the slide of its tree.
    fn definitions(&mut self, indent: &str, definitions: &[Line]) -> io::Result<()> {
        let is_short = |definition: &Line| Alphabet::Unicode.width(&definition.0) <= SHORT;
        let groups = definitions
            .chunk_by(|left, right| is_short(left) && is_short(right) && left.0[0].text == right.0[0].text);
        groups.enumerate().try_for_each(|(index, group)| {
            let word = if index == 0 { r"where\ " } else { "" };
            let group: Vec<String> = group.iter().map(unbroken_if_short).collect();
            writeln!(self.out, r"\mentreline{{{indent}}}{{{word}}}{{{}}}", group.join("\\qquad\n  "))
        })
    }

    fn proof_tree(&mut self, name: &str, tree: &Tree) -> io::Result<()> {
        writeln!(self.out, r"\mentrefit{{${name}\begin{{prooftree}}")?;
        self.inferences(tree)?;
        writeln!(self.out, r"\end{{prooftree}}$}}")
    }

    /// `ebproof` takes premises before their conclusion.
    fn inferences(&mut self, tree: &Tree) -> io::Result<()> {
        tree.premises.iter().try_for_each(|premise| self.inferences(premise))?;
        let (count, conclusion) = (tree.premises.len(), formula(&tree.conclusion));
        match tree.rule {
            Some(rule) => writeln!(
                self.out,
                r"  \infer{{{count}}}[{{{}}}]{{{conclusion}}}",
                paragraph(&Line::rules([rule]))
            ),
            None if count == 0 => writeln!(self.out, r"  \hypo{{{conclusion}}}"),
            None => writeln!(self.out, r"  \infer[no rule]{{{count}}}{{{conclusion}}}"),
        }
    }

    fn cells<'l>(
        &mut self,
        command: &str,
        cells: impl IntoIterator<Item = &'l Line>,
        columns: &[Column],
    ) -> io::Result<()> {
        let cell = |(cell, Column { width, share }): (&Line, &Column)| {
            let wraps = Alphabet::Unicode.width(&cell.0) > *width
                || cell.0.iter().any(|token| numbered_letters(token) > 0);
            format!(
                r"\mentrecell{{{share}}}{{{}}}",
                if wraps { paragraph_within(cell, *width) } else { paragraph(cell) }
            )
        };
        writeln!(
            self.out,
            r"\{command}{{{}}}",
            cells.into_iter().zip(columns).map(cell).collect::<Vec<_>>().join("%\n  ")
        )
    }

    /// The columns share the line in proportion, so the table cannot be wider.
    fn columns(&self, table: &Table) -> Vec<Column> {
        const PADDING: usize = 4;
        const MOST_FOR_WIDE_LETTERS: usize = 8;
        let padding = |column: usize| {
            let names = table
                .rows
                .iter()
                .flat_map(|row| &row[column].0)
                .filter(|token| token.kind == TokenKind::Name);
            let wide_letters = names.map(|name| {
                name.text.matches(|it: char| it.is_uppercase() || "mw".contains(it)).count()
                    + PADDING * numbered_letters(name)
            });
            PADDING + wide_letters.max().unwrap_or(0).min(MOST_FOR_WIDE_LETTERS)
        };
        let mut widths = table.widths_within(Alphabet::Unicode, self.width);
        let paddings: Vec<usize> = (0..widths.len()).map(padding).collect();
        let mut whole = widths.iter().chain(&paddings).sum::<usize>();
        // A short column cannot wrap, so a long one makes room for the padding.
        if let Some(widest) = widths.iter_mut().max().filter(|widest| **widest > self.width / 3) {
            let excess = whole.saturating_sub(self.width).min(*widest / 3);
            (*widest, whole) = (*widest - excess, whole - excess);
        }
        let whole = whole.max(self.width * 9 / 10) as f64;
        let share = |columns: usize| (columns as f64 / whole * 1000.0).floor() / 1000.0;
        widths
            .into_iter()
            .zip(paddings)
            .map(|(width, padding)| Column { width, share: share(width + padding) })
            .collect()
    }
}

impl Page for Latex<'_> {
    fn heading(&mut self, text: &str) -> io::Result<()> {
        let text = paragraph(&Line::prose(text));
        writeln!(
            self.out,
            r"\par\bigskip\mentreline{{0pt}}{{}}{{\bfseries {text}}}\nobreak\smallskip\nobreak"
        )
    }

    fn paragraph(&mut self, line: &Line) -> io::Result<()> {
        writeln!(self.out, r"\par\medskip\mentreline{{0pt}}{{}}{{\hangindent0pt {}}}", paragraph(line))
    }

    fn legend(&mut self, definitions: &[Line]) -> io::Result<()> {
        if !definitions.is_empty() {
            writeln!(self.out, r"\par\penalty0\medskip")?;
        }
        self.definitions("3.3em", definitions)
    }

    fn table(&mut self, table: &Table) -> io::Result<()> {
        let columns = self.columns(table);
        let is_tall = |row: &[Line], column: usize| {
            Alphabet::Unicode.width(&row[column].0) > TALLEST_CELL * columns[column].width
        };
        let below = Line::prose("see below");
        for rows in table.rows.split_inclusive(|row| (0..columns.len()).any(|column| is_tall(row, column))) {
            self.cells("mentretable", &table.header, &columns)?;
            for row in rows {
                let cell = |column: usize| if is_tall(row, column) { &below } else { &row[column] };
                self.cells("mentrerow", (0..columns.len()).map(cell), &columns)?;
            }
            writeln!(self.out, r"\mentreendtable")?;
            let last = &rows[rows.len() - 1];
            for column in (0..columns.len()).filter(|&column| is_tall(last, column)) {
                self.paragraph(&Line::sentence(
                    "{}: {}",
                    [table.header[column].clone(), last[column].clone()],
                ))?;
            }
        }
        Ok(())
    }

    fn tree(&mut self, part: &Subtree) -> io::Result<()> {
        let name =
            part.name.clone().map(|name| format!(r"{} = \;", formula(&name.into()))).unwrap_or_default();
        self.proof_tree(&name, &part.tree)?;
        writeln!(self.out, r"\penalty0")
    }

    fn schema(&mut self, tree: &Tree, side_condition: &Line) -> io::Result<()> {
        self.proof_tree("", tree)?;
        if side_condition.is_empty() {
            writeln!(self.out, r"\penalty0")
        } else {
            writeln!(self.out, r"\mentreremark{{{}}}", paragraph(side_condition))
        }
    }

    fn equation(&mut self, equation: &Equation) -> io::Result<()> {
        let (levels, label) = equation.indentation(self.width);
        let indent = 3 * levels + 2 * usize::from(equation.continues);
        let sign = if equation.continues { r"$={}$" } else { "" };
        let (formula, name) = (paragraph(&equation.formula), paragraph(&Line::rules(equation.name)));
        writeln!(
            self.out,
            r"\mentrenoted{{{indent}em}}{{{{\tiny {label}}}\hfill{sign}}}{{{formula}}}{{{name}}}"
        )
    }

    fn row(&mut self, row: &Row, definitions: &[Line]) -> io::Result<()> {
        let ([arrow, configuration], note) =
            ([&row.arrow, &row.configuration].map(paragraph), unbroken_if_short(&row.note));
        writeln!(self.out, r"\mentrestep{{{}}}{{{arrow}}}{{{configuration}}}{{{note}}}", row.number)?;
        self.definitions("8em", definitions)
    }

    fn finish(&mut self) -> io::Result<()> {
        writeln!(self.out, r"\mentreend")?;
        if !self.is_fragment {
            writeln!(self.out, r"\end{{document}}")?;
        }
        self.out.flush()
    }
}

fn unbroken_if_short(line: &Line) -> String {
    let is_short = Alphabet::Unicode.width(&line.0) <= SHORT;
    if is_short { format!(r"\mbox{{{}}}", paragraph(line)) } else { paragraph(line) }
}
