//! A picture in the language of Graphviz.

use std::io::{self, Write};

use super::{Kind, Picture, Role};
use crate::alphabet::Alphabet;
use crate::line::Line;

impl Picture {
    pub fn write_dot(&self, out: &mut dyn Write) -> io::Result<()> {
        let (name, settings, line_end) = match self.kind {
            Kind::Tree => {
                ("syntax", "ordering=out; ranksep=0.3; nodesep=0.15;\n  edge [arrowhead=none];", "")
            }
            Kind::Flow => (
                "flow",
                "ranksep=0.35; fontname=\"sans-serif\";\n  edge [fontname=\"sans-serif\", fontsize=10];",
                r"\l",
            ),
        };
        writeln!(out, "digraph {name} {{\n  {settings}")?;
        writeln!(
            out,
            "  node [shape=box, style=\"rounded,filled\", fillcolor=white, fontname=monospace, fontsize=11, width=0.35, height=0.3];"
        )?;
        let mut first = 0;
        for (number, figure) in self.figures.iter().enumerate() {
            let title = figure.title.as_ref().filter(|_| self.figures.len() > 1);
            if let Some(title) = title {
                writeln!(
                    out,
                    "  subgraph cluster_{number} {{ label={}; color=gray;",
                    quoted(std::slice::from_ref(title), "")
                )?;
            }
            for (index, node) in (first..).zip(&figure.nodes) {
                let fill = match node.role {
                    Role::Inner => "",
                    Role::End => ", fillcolor=\"#d8f3dc\"",
                    Role::Stuck => ", fillcolor=\"#ffdcd6\"",
                };
                writeln!(out, "  {index} [label={}{fill}];", quoted(&node.lines, line_end))?;
            }
            for edge in &figure.edges {
                let label = if edge.label.is_empty() {
                    String::new()
                } else {
                    format!(" [label=\" {}\"]", edge.label)
                };
                writeln!(out, "  {} -> {}{label};", first + edge.from, first + edge.to)?;
            }
            if title.is_some() {
                writeln!(out, "  }}")?;
            }
            first += figure.nodes.len();
        }
        writeln!(out, "}}")
    }
}

fn quoted(lines: &[String], line_end: &str) -> String {
    crate::graph::quoted(
        Alphabet::Unicode,
        &Vec::from_iter(lines.iter().map(|line| Line::printed(line))),
        line_end,
    )
}
