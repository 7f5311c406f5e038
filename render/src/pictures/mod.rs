//! The syntax tree and the control-flow graph as pictures: in DOT for Graphviz, or drawn in a page.

mod dot;
mod flow;
mod layers;
mod svg;
mod syntax;
mod tidy_tree;

pub use self::flow::flow_listing;
use crate::alphabet::Alphabet;
use crate::line::Line;

pub struct Picture {
    kind: Kind,
    figures: Vec<Figure>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// A parent comes before its children, and these in their order.
    Tree,
    /// Each box can be reached from the first.
    Flow,
}

/// Boxes and the arrows between them.
#[derive(Default)]
struct Figure {
    title: Option<String>,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
}

struct Node {
    /// A line of a basic block that quotes the source starts with `;`.
    lines: Vec<String>,
    role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Inner,
    /// A leaf of a tree, or a block that ends its function.
    End,
    Stuck,
}

struct Edge {
    from: usize,
    to: usize,
    label: &'static str,
}

impl Picture {
    /// A page of more is of no use to anyone, and routing its arrows takes time that grows with the square.
    pub const MOST_BOXES_ON_A_PAGE: usize = 20_000;

    pub fn boxes(&self) -> usize {
        self.figures.iter().map(|figure| figure.nodes.len()).sum()
    }
}

/// A line of a box: without control characters, and cut if it is long.
fn label(text: &str) -> String {
    const LONGEST: usize = 48;
    let start: String = text.chars().take(LONGEST).map(|it| if it == '\t' { ' ' } else { it }).collect();
    Alphabet::Unicode.text(&Line::printed(&start).0)
        + if text.chars().nth(LONGEST).is_some() { "…" } else { "" }
}
