//! Places a tree after Reingold and Tilford: each subtree as near to its neighbour as their outlines allow, and each
//! parent over the middle of its children. `layout-rs` would not keep the children in their order.

use super::Edge;
use super::svg::{Layout, Pair};

const GAP: f64 = 12.0;
const LEVEL: f64 = 52.0;

/// How far a subtree reaches to the left and to the right on each level, from the deepest up to its root.
#[derive(Default)]
struct Outline {
    levels: Vec<Pair>,
    /// It is added to all levels, so that moving a subtree costs nothing.
    shift: f64,
}

impl Outline {
    /// The levels from the top down.
    fn reach(&self) -> impl Iterator<Item = Pair> {
        self.levels.iter().rev().map(|&(left, right)| (left + self.shift, right + self.shift))
    }

    /// Takes time for the lower of the two only.
    fn joined(self, other: Self) -> Self {
        let (mut tall, low) =
            if self.levels.len() >= other.levels.len() { (self, other) } else { (other, self) };
        for (level, (left, right)) in tall.levels.iter_mut().rev().zip(low.reach()) {
            *level = (level.0.min(left - tall.shift), level.1.max(right - tall.shift));
        }
        tall
    }
}

pub(super) fn layout(sizes: &[Pair], edges: &[Edge]) -> Layout {
    let mut children = vec![Vec::new(); sizes.len()];
    edges.iter().for_each(|edge| children[edge.from].push(edge.to));
    // Each is how far the middle of a node is to the right of its parent's.
    let mut offsets = vec![0.0; sizes.len()];
    let mut outlines: Vec<Outline> = sizes.iter().map(|_| Outline::default()).collect();
    for (node, children) in children.iter().enumerate().rev() {
        let mut outline = Outline::default();
        for &child in children {
            let mut next = std::mem::take(&mut outlines[child]);
            let overlaps =
                outline.reach().zip(next.reach()).map(|((_, right), (left, _))| right + GAP - left);
            offsets[child] = overlaps.fold(0.0, f64::max);
            next.shift += offsets[child];
            outline = outline.joined(next);
        }
        let middle = children.last().map_or(0.0, |&last| offsets[last] / 2.0);
        children.iter().for_each(|&child| offsets[child] -= middle);
        outline.shift -= middle;
        outline.levels.push((-sizes[node].0 / 2.0 - outline.shift, sizes[node].0 / 2.0 - outline.shift));
        outlines[node] = outline;
    }
    let leftmost = outlines[0].reach().map(|(left, _)| left).fold(0.0, f64::min);
    let mut tops = vec![(-leftmost, 0.0); sizes.len()];
    for edge in edges {
        tops[edge.to] = (tops[edge.from].0 + offsets[edge.to], tops[edge.from].1 + LEVEL);
    }
    let bottom = |node: usize| (tops[node].0, tops[node].1 + sizes[node].1);
    Layout {
        corners: tops.iter().zip(sizes).map(|(&(x, y), &(width, _))| (x - width / 2.0, y)).collect(),
        routes: edges.iter().map(|edge| vec![bottom(edge.from), tops[edge.to]]).collect(),
    }
}
