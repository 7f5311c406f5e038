//! Text for a terminal.

use std::io::{self, Write};

use super::{Equation, Page, ROW_MARGIN, Row};
use crate::alphabet::Alphabet;
use crate::line::{Highlight, Line, Token, TokenKind};
use crate::table::{self, Table};
use crate::tree::{self, Subtree, Tree};

/// The columns by which a side condition, or a calculation on the side, is set in.
const INDENT: usize = 6;

pub(super) struct Text<'o> {
    out: &'o mut dyn Write,
    alphabet: Alphabet,
    width: usize,
    colour: bool,
    is_blank: bool,
}

impl<'o> Text<'o> {
    pub fn new(out: &'o mut dyn Write, alphabet: Alphabet, width: usize, colour: bool) -> Self {
        Self { out, alphabet, width, colour, is_blank: true }
    }

    fn line(&mut self, line: &Line) -> io::Result<()> {
        let mut text = String::new();
        let end = line.0.iter().rposition(|token| token.kind != TokenKind::Space).map_or(0, |last| last + 1);
        for stretch in line.0[..end].chunk_by(|left, right| style(left) == style(right)) {
            match (style(&stretch[0]).filter(|_| self.colour), self.alphabet.text(stretch)) {
                (Some(style), plain) => text += &format!("\x1b[{style}m{plain}\x1b[0m"),
                (None, plain) => text += &plain,
            }
        }
        self.is_blank = text.is_empty();
        text.push('\n');
        self.out.write_all(text.as_bytes())
    }

    /// Further lines start `hang` columns after the end of the margin.
    fn with_hanging_indent(&self, margin: Line, line: &Line, hang: usize) -> Vec<Line> {
        let indent = self.alphabet.width(&margin.0);
        let margins = [margin].into_iter().chain(std::iter::repeat(spaces(indent + hang)));
        let lines = self.alphabet.wrap(line, self.width.saturating_sub(indent), hang);
        margins.zip(lines).map(|(margin, line)| margin.then(line)).collect()
    }

    fn wrapped(&mut self, margin: Line, line: &Line, hang: usize) -> io::Result<()> {
        self.with_hanging_indent(margin, line, hang).iter().try_for_each(|line| self.line(line))
    }

    fn definitions(&mut self, indent: usize, definitions: &[Line]) -> io::Result<()> {
        const WHERE: &str = "where ";
        definitions.iter().enumerate().try_for_each(|(index, definition)| {
            let word = if index == 0 { Line::prose(WHERE) } else { spaces(WHERE.len()) };
            self.wrapped(spaces(indent).then(word), definition, self.alphabet.width(&definition.0[..1]) + 3)
        })
    }

    fn leave_blank_line(&mut self) -> io::Result<()> {
        if self.is_blank { Ok(()) } else { self.line(&Line::default()) }
    }

    fn padded(&self, line: Line, width: usize) -> Line {
        let missing = width.saturating_sub(self.alphabet.width(&line.0));
        line.then(spaces(missing))
    }

    fn cells(&mut self, cells: &[Line], widths: &[usize]) -> io::Result<()> {
        let columns: Vec<Vec<Line>> =
            cells.iter().zip(widths).map(|(cell, &width)| self.alphabet.wrap(cell, width, 0)).collect();
        (0..columns.iter().map(Vec::len).max().unwrap_or(0)).try_for_each(|index| {
            let cell = |(column, width): (&Vec<Line>, &usize)| {
                self.padded(column.get(index).cloned().unwrap_or_default(), width + table::GAP)
            };
            self.line(&Line::joined(columns.iter().zip(widths).map(cell), ""))
        })
    }

    /// Goes from the bottom up.
    fn tree_lines(&self, tree: &Tree) -> Vec<Line> {
        let centred =
            |line: Line| spaces(tree.foot.saturating_sub(self.alphabet.width(&line.0)) / 2).then(line);
        let conclusion = self.alphabet.wrap(&tree.conclusion, tree.foot, 0).into_iter().rev();
        let mut lines: Vec<Line> = conclusion.filter(|line| !line.is_empty()).map(centred).collect();
        lines.extend(tree.rule.map(|rule| Line::of("_ _", [bar(tree.foot), Line::rules([rule])])));
        let (bottom, mut column) = (lines.len(), 0);
        for premise in &tree.premises {
            for (index, line) in self.tree_lines(premise).into_iter().enumerate() {
                lines.resize(lines.len().max(bottom + index + 1), Line::default());
                lines[bottom + index] =
                    self.padded(std::mem::take(&mut lines[bottom + index]), column).then(line);
            }
            column += premise.width + tree::GAP;
        }
        lines
    }
}

impl Page for Text<'_> {
    fn heading(&mut self, text: &str) -> io::Result<()> {
        self.paragraph(&Line::prose(&format!("{text}:")))
    }

    fn paragraph(&mut self, line: &Line) -> io::Result<()> {
        self.leave_blank_line()?;
        self.wrapped(Line::default(), line, 0)
    }

    fn legend(&mut self, definitions: &[Line]) -> io::Result<()> {
        if !definitions.is_empty() {
            self.leave_blank_line()?;
        }
        self.definitions(0, definitions)
    }

    fn table(&mut self, table: &Table) -> io::Result<()> {
        let widths = table.widths_within(self.alphabet, self.width);
        self.leave_blank_line()?;
        self.cells(&table.header, &widths)?;
        self.line(&bar(table::total_width(&widths)))?;
        table.rows.iter().try_for_each(|row| self.cells(row, &widths))
    }

    fn aside(&mut self, title: &Line, table: &Table) -> io::Result<()> {
        self.paragraph(title)?;
        self.is_blank = true;
        self.table(table)
    }

    fn tree(&mut self, part: &Subtree) -> io::Result<()> {
        self.leave_blank_line()?;
        if let Some(name) = &part.name {
            self.line(&Line::of("_ =", [name.clone().into()]))?;
        }
        self.tree_lines(&part.tree).iter().rev().try_for_each(|line| self.line(line))
    }

    fn row(&mut self, row: &Row, definitions: &[Line]) -> io::Result<()> {
        const BEFORE_NOTE: usize = 2;
        let number = Token::new(TokenKind::Number, format!("{:>4}", row.number));
        let margin = self.padded(Line::of("_ _ ", [number.into(), row.arrow.clone()]), ROW_MARGIN);
        let room = self.width.saturating_sub(self.alphabet.width(&margin.0));
        let before_note = room.saturating_sub(self.alphabet.width(&row.note.0) + BEFORE_NOTE);
        let indent = self.width - room;
        let mut lines = self.with_hanging_indent(margin, &row.configuration, 1);
        if !row.note.is_empty() {
            // The note follows the last line if there is room, and else gets a line of its own.
            let last =
                lines.pop_if(|last| self.alphabet.width(&last.0) <= indent + before_note).unwrap_or_default();
            lines.extend(self.with_hanging_indent(
                self.padded(last, indent + before_note.min(row.usual_width)).then(spaces(BEFORE_NOTE)),
                &row.note,
                0,
            ));
        }
        lines.iter().try_for_each(|line| self.line(line))?;
        self.definitions(ROW_MARGIN + 2, definitions)
    }

    fn schema(&mut self, tree: &Tree, side_condition: &Line) -> io::Result<()> {
        self.leave_blank_line()?;
        self.tree_lines(tree).iter().rev().try_for_each(|line| self.line(line))?;
        if side_condition.is_empty() { Ok(()) } else { self.wrapped(spaces(INDENT), side_condition, 0) }
    }

    fn equation(&mut self, equation: &Equation) -> io::Result<()> {
        const NAME_COLUMN: usize = 72;
        const LONGEST_NAME: usize = 14;
        let (levels, label) = equation.indentation(self.width);
        if equation.depth == 0 && !equation.continues {
            self.leave_blank_line()?;
        }
        let margin = self.padded(Line::prose(&label), levels * INDENT);
        let margin = margin.then(Line::of(if equation.continues { "  = " } else { "" }, []));
        let column = NAME_COLUMN.min(self.width - LONGEST_NAME);
        let mut lines = self.with_hanging_indent(margin, &equation.formula, 2);
        if let Some(name) = equation.name {
            let last = lines.pop_if(|last| self.alphabet.width(&last.0) + name.len() + 2 <= self.width);
            lines
                .push(Line::of("_  _", [self.padded(last.unwrap_or_default(), column), Line::rules([name])]));
        }
        lines.iter().try_for_each(|line| self.line(line))
    }

    fn finish(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// The parameters of an ANSI escape.
fn style(token: &Token) -> Option<&'static str> {
    match (token.highlight, token.kind) {
        (Highlight::Changed, _) => Some("1;32"),
        (Highlight::Redex, _) => Some("4"),
        (Highlight::None, TokenKind::Rule) => Some("36"),
        (Highlight::None, _) => None,
    }
}

fn spaces(count: usize) -> Line {
    Token::new(TokenKind::Space, " ".repeat(count)).into()
}

fn bar(length: usize) -> Line {
    Token::new(TokenKind::Sign, "─".repeat(length)).into()
}
