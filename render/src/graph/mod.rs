//! The graph of configurations: as DOT for Graphviz, and drawn in a page.

mod dot;
mod svg;

use mentre_outcome::Status;
use mentre_semantics_ref::{Edge, Vertex};

pub(crate) use self::dot::quoted;
pub use self::dot::write_dot;
pub(crate) use self::svg::{MARKER, draw};
use crate::line::Line;
use crate::notation::Notation;

/// A line in a box has this many columns.
const LABEL_WIDTH: usize = 40;
/// A box has this many lines. What does not fit is left out.
const LABEL_HEIGHT: usize = 8;

/// The term, the state, the output, and how a computation stops here.
fn label(notation: &mut Notation, vertex: &Vertex) -> Vec<Line> {
    let view = &vertex.view;
    let term = view.term.map(|term| notation.writer(&view.terms).exposed(term, LABEL_WIDTH));
    let mut state = notation.state(&view.state, &view.state);
    if notation.width(&state) > 2 * LABEL_WIDTH {
        state = notation.state_name(&view.state);
    }
    let output =
        (!vertex.output.is_empty()).then(|| Line::sentence("output: {}", [Line::output(&vertex.output)]));
    let status =
        vertex.status.iter().filter(|&status| *status != Status::Done).map(|status| match status.reason() {
            Some(reason) => Line::prose(&format!("{}: {reason}", status.word())),
            None => Line::prose(status.word()),
        });
    let wrapped = |line: Line| {
        let mut lines = notation.alphabet.wrap(&line, LABEL_WIDTH + LABEL_WIDTH / 4, 0);
        if lines.len() > LABEL_HEIGHT {
            lines.splice(LABEL_HEIGHT / 2..=lines.len() - LABEL_HEIGHT / 2, [Line::of("…", [])]);
        }
        lines
    };
    term.into_iter().chain([state]).chain(output).chain(status).flat_map(wrapped).collect()
}

/// The axiom, after the rules that say which side of a `par` moves.
fn edge_label(edge: &Edge) -> String {
    let telling = edge
        .rules
        .iter()
        .enumerate()
        .filter(|&(index, rule)| index + 1 == edge.rules.len() || rule.starts_with("PAR"));
    telling.map(|(_, rule)| *rule).collect::<Vec<_>>().join(" ")
}

#[derive(Clone, Copy)]
enum Role {
    Inner,
    Final,
    Stopped,
    /// The graph leaves out some of its successors.
    Cut,
}

fn role(vertex: &Vertex) -> Role {
    match vertex.status {
        Some(Status::Done) => Role::Final,
        Some(_) => Role::Stopped,
        None if vertex.is_cut => Role::Cut,
        None => Role::Inner,
    }
}
