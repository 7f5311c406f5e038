//! Draws a graph in a page. `layout-rs` places the boxes and routes the arrows.

use std::fmt::Write as _;
use std::io;

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use mentre_semantics_ref::Graph;

use super::{Role, edge_label, label, role};
use crate::alphabet::Alphabet;
use crate::line::{Line, counted};
use crate::notation::Notation;
use crate::page::Page;
use crate::page::html::{Html, escaped};

/// This is in pixels, for the font that the style sheet gives a box.
const COLUMN: f64 = 7.3;
const LINE: f64 = 16.0;
const PADDING: f64 = 9.0;
/// `layout-rs` takes a character of an arrow's label to be as wide as its font is high.
const LABEL_COLUMN: usize = 6;

pub(crate) const MARKER: &str = r#"<marker id="head" viewBox="0 0 10 8" refX="9" refY="4" markerWidth="10" markerHeight="8" markerUnits="userSpaceOnUse" orient="auto-start-reverse"><path d="M0 0L10 4L0 8z"/></marker>"#;

pub(crate) fn draw(page: &mut Html, notation: &mut Notation, graph: &Graph) -> io::Result<()> {
    let labels: Vec<Vec<Line>> = graph.vertices.iter().map(|vertex| label(notation, vertex)).collect();
    let mut visual = VisualGraph::new(Orientation::TopToBottom);
    let mut boxes = Vec::new();
    for (index, lines) in labels.iter().enumerate() {
        let columns = lines.iter().map(|line| notation.width(line)).max().unwrap_or(0);
        let size = Point::new(columns as f64 * COLUMN + 2.0 * PADDING, lines.len() as f64 * LINE + PADDING);
        let shape = ShapeKind::new_box("");
        boxes.push(visual.add_node(Element::create_with_properties(
            shape,
            StyleAttr::simple(),
            Orientation::TopToBottom,
            size,
            index.to_string(),
        )));
    }
    for (index, edge) in graph.edges.iter().enumerate() {
        let mut arrow = Arrow::simple_with_properties(&edge_label(edge), index.to_string());
        arrow.look.font_size = LABEL_COLUMN;
        visual.add_edge(arrow, boxes[edge.from], boxes[edge.to]);
    }
    let mut canvas =
        Canvas { graph, labels: &labels, arrows: String::new(), boxes: String::new(), corner: Point::zero() };
    visual.do_it(false, false, false, &mut canvas);

    let Canvas { arrows, boxes, corner, .. } = canvas;
    let count = counted(graph.vertices.len(), "configuration");
    let extent = match graph.is_complete() {
        true => format!("All {count}, with every step of the rules."),
        false => format!(
            "The {count} nearest to the start; --max-nodes draws more. A dashed box has successors that are left out."
        ),
    };
    page.heading("Graph")?;
    page.paragraph(&Line::prose(&format!("{extent} Click a box to mark a shortest way to it.")))?;
    let (width, height) = ((corner.x + 2.0 * PADDING).ceil(), (corner.y + 2.0 * PADDING).ceil());
    // A wide graph shrinks only as far as it stays legible, and then scrolls.
    let smallest = (width * 0.7).ceil();
    writeln!(
        page.out,
        "<div class=\"card\" id=\"graph\"><svg width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" style=\"min-width: {smallest}px\">{MARKER}\n{arrows}{boxes}</svg></div>"
    )
}

/// The `properties` of a box or an arrow are its index in the graph.
struct Canvas<'g> {
    graph: &'g Graph,
    labels: &'g [Vec<Line>],
    arrows: String,
    boxes: String,
    corner: Point,
}

impl Canvas<'_> {
    fn reach(&mut self, x: f64, y: f64) {
        self.corner = Point::new(self.corner.x.max(x), self.corner.y.max(y));
    }
}

fn index_in(properties: Option<String>) -> Option<usize> {
    properties?.parse().ok()
}

impl RenderBackend for Canvas<'_> {
    fn draw_rect(
        &mut self,
        at: Point,
        size: Point,
        _: &StyleAttr,
        properties: Option<String>,
        _: Option<ClipHandle>,
    ) {
        let Some(index) = index_in(properties) else { return };
        self.reach(at.x + size.x, at.y + size.y);
        let class = match role(&self.graph.vertices[index]) {
            Role::Inner => "",
            Role::Final => " final",
            Role::Stopped => " stopped",
            Role::Cut => " cut",
        };
        let _ = write!(
            self.boxes,
            "<g class=\"vertex{class}\" data-index=\"{index}\" tabindex=\"0\" transform=\"translate({:.1} {:.1})\"><rect width=\"{:.1}\" height=\"{:.1}\" rx=\"7\"/>",
            at.x, at.y, size.x, size.y
        );
        for (row, line) in self.labels[index].iter().enumerate() {
            let (x, y) = (size.x / 2.0, PADDING / 2.0 + LINE * (row as f64 + 0.5));
            let _ = write!(
                self.boxes,
                "<text x=\"{x:.1}\" y=\"{y:.1}\">{}</text>",
                escaped(&Alphabet::Unicode.text(&line.0))
            );
        }
        self.boxes.push_str("</g>\n");
    }

    fn draw_text(&mut self, at: Point, text: &str, _: &StyleAttr) {
        if !text.is_empty() {
            self.reach(at.x + (text.len() * LABEL_COLUMN) as f64 / 2.0, at.y);
            let _ = writeln!(
                self.boxes,
                "<text class=\"label\" x=\"{:.1}\" y=\"{:.1}\">{}</text>",
                at.x,
                at.y,
                escaped(text)
            );
        }
    }

    /// The path has the start with its control point, and then each further point after its own.
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        (is_reversed, _): (bool, bool),
        _: &StyleAttr,
        properties: Option<String>,
        _: &str,
    ) {
        let Some(edge) = index_in(properties).map(|index| &self.graph.edges[index]) else { return };
        let mut curve = String::new();
        for (index, (first, second)) in path.iter().enumerate() {
            let (before, between) = [("M", "C"), (" ", " "), ("S", " ")][index.min(2)];
            let _ = write!(
                curve,
                "{before}{:.1} {:.1}{between}{:.1} {:.1}",
                first.x, first.y, second.x, second.y
            );
            self.reach(first.x.max(second.x), first.y.max(second.y));
        }
        let _ = writeln!(
            self.arrows,
            "<path class=\"edge\" data-from=\"{}\" data-to=\"{}\" d=\"{curve}\" marker-{}=\"url(#head)\"><title>{}</title></path>",
            edge.from,
            edge.to,
            if is_reversed { "start" } else { "end" },
            escaped(&edge.rules.join(" "))
        );
    }

    // Boxes and arrows use none of these.
    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}
