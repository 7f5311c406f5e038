//! The language of Graphviz.

use std::io::{self, Write};

use mentre_semantics_ref::Graph;

use super::{LABEL_WIDTH, Role, edge_label, label, role};
use crate::Subject;
use crate::alphabet::Alphabet;
use crate::line::Line;
use crate::notation::Notation;

pub fn write_dot(out: &mut dyn Write, subject: Subject, graph: &Graph, ascii: bool) -> io::Result<()> {
    const LEGEND_WIDTH: usize = 3 * LABEL_WIDTH;
    let alphabet = if ascii { Alphabet::Ascii } else { Alphabet::Unicode };
    let mut notation = Notation::new(subject.code, alphabet, LEGEND_WIDTH);
    writeln!(out, "digraph configurations {{")?;
    writeln!(
        out,
        "  node [shape=box, style=\"rounded,filled\", fillcolor=white, fontname=monospace, fontsize=10];"
    )?;
    writeln!(out, "  edge [fontname=\"sans-serif\", fontsize=8];")?;
    for (index, vertex) in graph.vertices.iter().enumerate() {
        let style = match role(vertex) {
            Role::Inner => "",
            Role::Final => ", fillcolor=\"#d8f3dc\", peripheries=2",
            Role::Stopped => ", fillcolor=\"#ffdcd6\"",
            Role::Cut => ", style=\"rounded,dashed\"",
        };
        writeln!(
            out,
            "  {index} [label={}{style}];",
            quoted(alphabet, &label(&mut notation, vertex), r"\n")
        )?;
    }
    for edge in &graph.edges {
        writeln!(
            out,
            "  {} -> {} [label={}];",
            edge.from,
            edge.to,
            quoted(alphabet, &[Line::prose(&edge_label(edge))], "")
        )?;
    }
    let legend: Vec<Line> =
        notation.take_legend().iter().flat_map(|line| alphabet.wrap(line, LEGEND_WIDTH, 0)).collect();
    if !legend.is_empty() {
        writeln!(out, "  legend [shape=plaintext, style=\"\", label={}];", quoted(alphabet, &legend, r"\l"))?;
    }
    writeln!(out, "}}")
}

/// In a label Graphviz reads backslash escapes and HTML entities. A string a line keeps each within its limit.
pub(crate) fn quoted(alphabet: Alphabet, lines: &[Line], line_end: &str) -> String {
    let string = |line: &Line| {
        let text = alphabet.text(&line.0).replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;");
        format!("\"{text}{line_end}\"")
    };
    lines.iter().map(string).collect::<Vec<_>>().join(" + ")
}
