//! One HTML file that needs no network. Users' text reaches it only through [`escaped`], and never its script.

use std::io::{self, Write};

use mentre_syntax::Source;

use super::{Equation, Focus, Page, Row};
use crate::PageFormat;
use crate::alphabet::Alphabet;
use crate::line::{BLANK_RULE, Highlight, Line, Token, TokenKind, is_inside_entry};
use crate::table::Table;
use crate::tree::{Subtree, Tree};

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

pub(crate) struct Html<'o> {
    pub out: &'o mut dyn Write,
}

impl<'o> Html<'o> {
    pub fn open(out: &'o mut dyn Write, kind: &str, file: &str) -> io::Result<Self> {
        let file = escaped(&Alphabet::Unicode.spell(&Token::name(file)));
        write!(
            out,
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{kind} of {file}</title>\n<link rel=\"icon\" href=\"data:,\">\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
             <header><h1>{kind} <span>{file}</span></h1></header>\n<main>\n"
        )?;
        Ok(Self { out })
    }

    pub fn inference(&mut self, tree: &Tree) -> io::Result<()> {
        write!(self.out, "<div class=\"inference\">")?;
        if !tree.premises.is_empty() {
            write!(self.out, "<div class=\"premises\">")?;
            tree.premises.iter().try_for_each(|premise| self.inference(premise))?;
            write!(self.out, "</div>")?;
        }
        match tree.rule.map(escaped) {
            Some(rule) if rule == BLANK_RULE => {
                write!(self.out, "<hr><span class=\"rule\">{}</span>", inline(&Line::rules([BLANK_RULE])))?
            }
            Some(rule) if tree.premises.is_empty() => {
                write!(self.out, "<hr><span class=\"rule\">{rule}</span>")?
            }
            Some(rule) => {
                write!(self.out, "<hr><button class=\"rule\" aria-expanded=\"true\">{rule}</button>")?
            }
            None => {}
        }
        writeln!(
            self.out,
            "<div class=\"conclusion formula\"{}>{}</div></div>",
            attributes(tree.focus),
            inline(&tree.conclusion)
        )
    }

    /// The script marks the line that the `data-line` of the current template or judgement names.
    pub fn source(&mut self, source: &Source) -> io::Result<()> {
        write!(self.out, "<section class=\"card\" id=\"source\"><h2>Source</h2><ol>")?;
        for line in source.text().lines() {
            let line = Alphabet::Unicode.spell(&Token::name(&line.replace('\t', "    "))).into_owned();
            writeln!(self.out, "<li>{}</li>", escaped(&line))?;
        }
        writeln!(self.out, "</ol></section>")
    }

    /// Draws the table of `Notation::pointers`.
    pub fn pointers(&mut self, table: &Table) -> io::Result<()> {
        write!(self.out, "<h2>Environment and store</h2><table class=\"formula pointers\">")?;
        table.rows.iter().try_for_each(|row| self.cells("td", row))?;
        writeln!(self.out, "</table>")
    }

    fn cells(&mut self, tag: &str, cells: &[Line]) -> io::Result<()> {
        let cells: String = cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", inline(cell))).collect();
        writeln!(self.out, "<tr>{cells}</tr>")
    }
}

impl Page for Html<'_> {
    fn heading(&mut self, text: &str) -> io::Result<()> {
        writeln!(self.out, "<h2>{}</h2>", escaped(text))
    }

    fn paragraph(&mut self, line: &Line) -> io::Result<()> {
        writeln!(self.out, "<p>{}</p>", inline(line))
    }

    fn legend(&mut self, definitions: &[Line]) -> io::Result<()> {
        if definitions.is_empty() {
            return Ok(());
        }
        writeln!(self.out, "<section class=\"legend\"><h2>Names</h2>")?;
        for definition in definitions {
            writeln!(
                self.out,
                "<div class=\"formula\" id=\"{}\">{}</div>",
                anchor(&definition.0[0]),
                inline(definition)
            )?;
        }
        writeln!(self.out, "</section>")
    }

    fn table(&mut self, table: &Table) -> io::Result<()> {
        writeln!(self.out, "<div class=\"card\"><table><thead>")?;
        self.cells("th", &table.header)?;
        writeln!(self.out, "</thead><tbody class=\"formula\">")?;
        table.rows.iter().try_for_each(|row| self.cells("td", row))?;
        writeln!(self.out, "</tbody></table></div>")
    }

    fn aside(&mut self, title: &Line, table: &Table) -> io::Result<()> {
        writeln!(self.out, "<details><summary>{}</summary>", inline(title))?;
        self.table(table)?;
        writeln!(self.out, "</details>")
    }

    fn tree(&mut self, part: &Subtree) -> io::Result<()> {
        match &part.name {
            Some(name) => write!(
                self.out,
                "<figure class=\"card tree\" id=\"{}\"><figcaption class=\"formula\">{} =</figcaption>",
                anchor(name),
                inline(&name.clone().into())
            )?,
            None => write!(self.out, "<figure class=\"card tree\">")?,
        }
        self.inference(&part.tree)?;
        writeln!(self.out, "</figure>")
    }

    fn row(&mut self, row: &Row, definitions: &[Line]) -> io::Result<()> {
        let [arrow, configuration, note] = [&row.arrow, &row.configuration, &row.note].map(inline);
        writeln!(
            self.out,
            "<div class=\"row\"><span class=\"index\">{}</span><span>{arrow}</span>\
             <span class=\"formula\">{configuration}</span><span class=\"note\">{note}</span></div>",
            row.number
        )?;
        self.legend(definitions)
    }

    fn schema(&mut self, tree: &Tree, side_condition: &Line) -> io::Result<()> {
        write!(self.out, "<figure class=\"card tree schema\">")?;
        self.inference(tree)?;
        if !side_condition.is_empty() {
            write!(self.out, "<p class=\"formula\">{}</p>", inline(side_condition))?;
        }
        writeln!(self.out, "</figure>")
    }

    fn equation(&mut self, equation: &Equation) -> io::Result<()> {
        let ((levels, label), sign) = (
            equation.indentation(PageFormat::Html.width()),
            if equation.continues { "<span>=</span>" } else { "" },
        );
        writeln!(
            self.out,
            "<div class=\"equation formula\" style=\"--depth:{levels}\"{}><small>{label}</small>{sign}<div>{}</div>{}</div>",
            attributes(equation.focus),
            inline(&equation.formula),
            inline(&Line::rules(equation.name))
        )
    }

    fn inspector(&mut self, source: &Source, panels: &[Table]) -> io::Result<()> {
        write!(self.out, "<aside id=\"inspector\">")?;
        self.source(source)?;
        if !panels.is_empty() {
            write!(self.out, "<section class=\"card\" id=\"panel\"></section>")?;
        }
        for panel in panels {
            write!(self.out, "<template>")?;
            self.pointers(panel)?;
            write!(self.out, "</template>")?;
        }
        writeln!(self.out, "</aside>")
    }

    fn finish(&mut self) -> io::Result<()> {
        write!(self.out, "</main>\n<script>\n{SCRIPT}</script>\n</body>\n</html>\n")?;
        self.out.flush()
    }
}

fn attributes(focus: Option<Focus>) -> String {
    let Some(Focus { line, panel }) = focus else { return String::new() };
    let panel = panel.map(|panel| format!(" data-panel=\"{panel}\"")).unwrap_or_default();
    format!(" tabindex=\"0\" data-line=\"{line}\"{panel}")
}

pub(crate) fn inline(line: &Line) -> String {
    let stretch = |tokens: &[Token]| {
        let element = |(index, token): (usize, &Token)| match token.kind {
            TokenKind::Space if is_inside_entry(tokens, index) => "&nbsp;".to_owned(),
            _ => element(token),
        };
        let inside: String = tokens.iter().enumerate().map(element).collect();
        match tokens[0].highlight {
            Highlight::None => inside,
            Highlight::Redex => format!("<mark class=\"redex\">{inside}</mark>"),
            Highlight::Changed => format!("<mark class=\"changed\">{inside}</mark>"),
        }
    };
    line.stretches().map(stretch).collect()
}

fn element(token: &Token) -> String {
    let text = || escaped(&Alphabet::Unicode.spell(&Token::name(&token.text)));
    match token.kind {
        TokenKind::Keyword => format!("<b>{}</b>", text()),
        TokenKind::Name => format!("<i>{}</i>", text()),
        TokenKind::Abbreviation(index) => {
            let (letters, subscript) = token.letters_and_subscript();
            format!("<a href=\"#{}\">{letters}<sub>{subscript}{index}</sub></a>", anchor(token))
        }
        TokenKind::Indexed(index) => format!("<var>{}<sub>{index}</sub></var>", text()),
        TokenKind::Blank => format!("<span class=\"blank\" style=\"width:{}ch\"></span>", token.text.len()),
        TokenKind::Sign if let ("", subscript) = token.letters_and_subscript() => {
            format!("<sub>{subscript}</sub>")
        }
        TokenKind::Sign if token.text == "ᴅ" => "<sub>D</sub>".into(),
        TokenKind::Power(exponent) => format!("<i>{}</i><sup>{exponent}</sup>", text()),
        TokenKind::Rule => format!("<span class=\"rule\">{}</span>", text()),
        TokenKind::Verbatim | TokenKind::Quotation => format!("<code>{}</code>", text()),
        TokenKind::Sign if token.text == "-" => "−".into(),
        TokenKind::Sign if token.text == "*" => "∗".into(),
        TokenKind::Sign | TokenKind::Number | TokenKind::Prose | TokenKind::Space => text(),
    }
}

/// This is for an abbreviation, whose letters are ours.
fn anchor(name: &Token) -> String {
    Alphabet::Ascii.spell(name).into_owned()
}

pub(crate) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
