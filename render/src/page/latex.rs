//! A LaTeX document, or a fragment of one.

use std::io::{self, Write};

use super::latex_tokens::{formula, paragraph};
use super::{Page, Row};
use crate::alphabet::Alphabet;
use crate::line::Line;
use crate::table::Table;
use crate::tree::{Subtree, Tree};

const PACKAGES: &str = r"\usepackage{amsmath,array,ebproof,graphicx,longtable,xcolor}";

/// Widths are only estimated here, so `\mentrefit` shrinks a tree that turns out too wide.
const MACROS: &str = r"\providecommand{\mentrerule}[1]{\textsf{\scriptsize #1}}
\providecommand{\mentrechanged}{\color{blue!75!black}}
\providecommand{\mentrefit}[1]{\par\medskip\noindent\makebox[\linewidth]{%
  \resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{#1}}\par\medskip}
\providecommand{\mentreline}[3]{{\par\raggedright\noindent\hangindent\dimexpr#1+1em\relax
  \makebox[#1][r]{#2}#3\par}}
\providecommand{\mentrestep}[4]{\mentreline{4em}{{\scriptsize #1}\makebox[2em]{#2}}%
  {#3\nobreak\hfill\penalty50\quad\hbox{}\nobreak\hfill #4}\smallskip}
";

pub(super) struct Latex<'o> {
    out: &'o mut dyn Write,
    width: usize,
    is_fragment: bool,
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
        Ok(Self { out, width, is_fragment })
    }

    fn definitions(&mut self, indent: &str, definitions: &[Line]) -> io::Result<()> {
        definitions.iter().enumerate().try_for_each(|(index, definition)| {
            let word = if index == 0 { r"where\ " } else { "" };
            writeln!(self.out, r"\mentreline{{{indent}}}{{{word}}}{{{}}}", paragraph(definition))
        })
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

    fn cells(&mut self, cells: &[Line]) -> io::Result<()> {
        // The braces keep a `[` from being read as an argument of the `\\` before it.
        writeln!(self.out, r"{{}}{} \\", cells.iter().map(paragraph).collect::<Vec<_>>().join(" & "))
    }
}

impl Page for Latex<'_> {
    fn heading(&mut self, text: &str) -> io::Result<()> {
        writeln!(self.out, r"\subsection*{{{}}}", paragraph(&Line::prose(text)))
    }

    fn paragraph(&mut self, line: &Line) -> io::Result<()> {
        writeln!(self.out, r"\par\medskip\mentreline{{0pt}}{{}}{{\hangindent0pt {}}}", paragraph(line))
    }

    fn legend(&mut self, definitions: &[Line]) -> io::Result<()> {
        if !definitions.is_empty() {
            writeln!(self.out, r"\par\medskip")?;
        }
        self.definitions("3em", definitions)
    }

    fn table(&mut self, table: &Table) -> io::Result<()> {
        // The columns share the line in proportion, so the table cannot be wider.
        const PADDING: usize = 4;
        let widths = table.widths_within(Alphabet::Unicode, self.width);
        let whole = (widths.iter().sum::<usize>() + PADDING * widths.len()).max(self.width * 9 / 10) as f64;
        let column = |width: &usize| {
            let share = ((width + PADDING) as f64 / whole * 1000.0).floor() / 1000.0;
            format!(r">{{\raggedright\arraybackslash}}p{{\dimexpr{share}\linewidth-2\tabcolsep\relax}}")
        };
        writeln!(
            self.out,
            "{{\\setlength{{\\tabcolsep}}{{2pt}}\n\\begin{{longtable}}[l]{{{}}}",
            widths.iter().map(column).collect::<String>()
        )?;
        self.cells(&table.header)?;
        writeln!(self.out, r"\hline\noalign{{\smallskip}}\endhead")?;
        table.rows.iter().try_for_each(|row| self.cells(row))?;
        writeln!(self.out, r"\end{{longtable}}}}")
    }

    fn tree(&mut self, part: &Subtree) -> io::Result<()> {
        let name =
            part.name.clone().map(|name| format!(r"{} = \;", formula(&name.into()))).unwrap_or_default();
        writeln!(self.out, r"\mentrefit{{${name}\begin{{prooftree}}")?;
        self.inferences(&part.tree)?;
        writeln!(self.out, r"\end{{prooftree}}$}}")
    }

    fn row(&mut self, row: &Row, definitions: &[Line]) -> io::Result<()> {
        let [arrow, configuration, note] = [&row.arrow, &row.configuration, &row.note].map(paragraph);
        writeln!(self.out, r"\mentrestep{{{}}}{{{arrow}}}{{{configuration}}}{{{note}}}", row.number)?;
        self.definitions("8em", definitions)
    }

    fn finish(&mut self) -> io::Result<()> {
        if !self.is_fragment {
            writeln!(self.out, r"\end{{document}}")?;
        }
        self.out.flush()
    }
}
