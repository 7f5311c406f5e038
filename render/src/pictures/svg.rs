//! A picture as a page. It has the look of the graph of configurations.

use std::fmt::Write as _;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{Figure, Kind, Node, Picture, Role, layers, tidy_tree};
use crate::graph::MARKER;
use crate::page::Page;
use crate::page::html::{Html, escaped};

const STYLE: &str = include_str!("pictures.css");

/// These are in pixels, for the font that the style sheet gives a box.
const COLUMN: f64 = 8.5;
const LINE: f64 = 18.0;
const PADDING: f64 = 9.0;
const MARGIN: f64 = 8.0;

/// A point, or a size.
pub(super) type Pair = (f64, f64);

/// Where everything goes. No coordinate is negative.
pub(super) struct Layout {
    /// The top left corner of each box.
    pub corners: Vec<Pair>,
    /// The points that each edge passes.
    pub routes: Vec<Vec<Pair>>,
}

impl Picture {
    pub fn write_html(&self, out: &mut dyn Write, file: &str) -> io::Result<()> {
        let title = if self.kind == Kind::Tree { "Syntax tree" } else { "Control-flow graph" };
        let mut page = Html::open(out, title, file)?;
        writeln!(
            page.out,
            "<style>\n{STYLE}</style>\n<svg width=\"0\" height=\"0\">{MARKER}</svg>\n<div class=\"pictures\">"
        )?;
        for figure in &self.figures {
            write!(page.out, "<figure class=\"card picture\">")?;
            if let Some(title) = figure.title.as_ref().filter(|_| self.figures.len() > 1) {
                write!(page.out, "<figcaption><code>{}</code></figcaption>", escaped(title))?;
            }
            writeln!(page.out, "{}</figure>", drawing(figure, self.kind))?;
        }
        writeln!(page.out, "</div>")?;
        page.finish()
    }
}

fn drawing(figure: &Figure, kind: Kind) -> String {
    let sizes: Vec<Pair> = figure.nodes.iter().map(size).collect();
    let Layout { corners, routes } = match kind {
        Kind::Tree => tidy_tree::layout(&sizes, &figure.edges),
        Kind::Flow => layers::layout(&sizes, &figure.edges),
    };
    let far_corners = corners.iter().zip(&sizes).map(|(&(x, y), &(width, height))| (x + width, y + height));
    let (right, bottom) = far_corners
        .chain(routes.concat())
        .fold((0.0, 0.0), |(right, bottom), (x, y)| (x.max(right), y.max(bottom)));
    let (width, height) = ((right + 2.0 * MARGIN).ceil(), (bottom + 2.0 * MARGIN).ceil());
    // A wide picture shrinks only as far as it stays legible, and then scrolls.
    let mut svg = format!(
        "<svg role=\"img\" width=\"{width}\" height=\"{height}\" viewBox=\"-{MARGIN} -{MARGIN} {width} {height}\" style=\"min-width: {:.0}px\">\n",
        width * 0.6
    );
    for (edge, route) in figure.edges.iter().zip(&routes) {
        let points: Vec<String> = route.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        let head = if kind == Kind::Flow { " marker-end=\"url(#head)\"" } else { "" };
        _ = writeln!(svg, "<polyline class=\"edge\" points=\"{}\"{head}/>", points.join(" "));
        if !edge.label.is_empty() {
            _ = writeln!(
                svg,
                "<text class=\"label\" x=\"{:.1}\" y=\"{:.1}\">{}</text>",
                route[0].0 + 4.0,
                route[0].1 + 9.0,
                edge.label
            );
        }
    }
    for ((node, (x, y)), (width, height)) in figure.nodes.iter().zip(corners).zip(sizes) {
        let class = match node.role {
            Role::Inner => "box",
            Role::End => "box final",
            Role::Stuck => "box stopped",
        };
        _ = write!(
            svg,
            "<g class=\"{class}\" transform=\"translate({x:.1} {y:.1})\"><rect width=\"{width:.1}\" height=\"{height:.1}\" rx=\"7\"/>"
        );
        for (row, line) in node.lines.iter().enumerate() {
            let (class, x) = match kind {
                Kind::Tree => (" class=\"centred\"", width / 2.0),
                Kind::Flow if line.starts_with(';') => (" class=\"quoted\"", PADDING),
                Kind::Flow => ("", PADDING),
            };
            let y = PADDING / 2.0 + LINE * (row as f64 + 0.5);
            _ = write!(svg, "<text{class} x=\"{x:.1}\" y=\"{y:.1}\">{}</text>", escaped(line));
        }
        svg.push_str("</g>\n");
    }
    svg + "</svg>"
}

fn size(node: &Node) -> Pair {
    let columns = node.lines.iter().map(|line| line.width()).max().unwrap_or(0);
    (columns as f64 * COLUMN + 2.0 * PADDING, node.lines.len() as f64 * LINE + PADDING)
}
