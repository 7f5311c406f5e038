//! Places a control-flow graph in layers, so that every arrow points down unless it closes a loop.
//!
//! An arrow runs only in the channels between layers and in lanes beside them, so it crosses no box. Those that skip
//! layers take lanes on the right, and those that go back take lanes on the left.

use super::Edge;
use super::svg::{Layout, Pair};

const GAP: f64 = 28.0;
const LANE: f64 = 14.0;
const TRACK: f64 = 8.0;
/// The room for an arrow's label below a box, and for its head above one.
const CLEARANCE: f64 = 20.0;

pub(super) fn layout(sizes: &[Pair], edges: &[Edge]) -> Layout {
    let layer_of = layer_of_each(sizes.len(), edges);
    let mut layers = vec![Vec::new(); layer_of.iter().max().map_or(0, |last| last + 1)];
    layer_of.iter().enumerate().for_each(|(node, &layer)| layers[layer].push(node));
    let breadth = |layer: &Vec<usize>| layer.iter().map(|&node| sizes[node].0 + GAP).sum::<f64>() - GAP;

    // Channel n lies above layer n. Each arrow has a track of its own in each channel that it turns in.
    let mut tracks = vec![0_u32; layers.len() + 1];
    let mut take_track = |channel: usize| {
        tracks[channel] += 1;
        (channel, f64::from(tracks[channel] - 1) * TRACK)
    };
    let ends = |edge: &Edge| (layer_of[edge.from] + 1, layer_of[edge.to]);
    let leaving: Vec<_> = edges.iter().map(|edge| take_track(ends(edge).0)).collect();
    let entering: Vec<_> =
        edges.iter().map(ends).map(|(below, above)| (below != above).then(|| take_track(above))).collect();

    // The shorter arrows get the inner lanes. The middle of every layer is at 0.
    let mut outermost: [Vec<f64>; 2] =
        [(); 2].map(|()| layers.iter().map(|layer| breadth(layer) / 2.0 + LANE).collect());
    let (mut lanes, mut by_length) = (vec![0.0; edges.len()], Vec::from_iter(0..edges.len()));
    by_length.sort_by_key(|&edge| layer_of[edges[edge].from].abs_diff(layer_of[edges[edge].to]));
    for edge in by_length.into_iter().filter(|&edge| entering[edge].is_some()) {
        let (below, above) = ends(&edges[edge]);
        let (side, passed) = if below < above { (1, below..above) } else { (0, above..below) };
        let distance = outermost[side][passed.clone()].iter().copied().fold(0.0, f64::max) + LANE;
        outermost[side][passed].fill(distance);
        lanes[edge] = if side == 1 { distance } else { -distance };
    }
    let middle = outermost[0].iter().copied().fold(0.0, f64::max);

    let (mut corners, mut channels, mut y) = (vec![(0.0, 0.0); sizes.len()], Vec::new(), -CLEARANCE);
    for (layer, &tracks) in layers.iter().chain([&Vec::new()]).zip(&tracks) {
        channels.push(y + CLEARANCE);
        y += f64::from(tracks) * TRACK + if tracks == 0 { CLEARANCE } else { 2.0 * CLEARANCE - TRACK };
        let mut x = middle - breadth(layer) / 2.0;
        for &node in layer {
            corners[node] = (x, y);
            x += sizes[node].0 + GAP;
        }
        y += layer.iter().map(|&node| sizes[node].1).fold(0.0, f64::max);
    }

    // The arrows at one side of a box are spread along it, in the order of where they head for.
    let centre = |node: usize| corners[node].0 + sizes[node].0 / 2.0;
    let ports = |own: fn(&Edge) -> usize, other: fn(&Edge) -> usize| {
        let heading = |edge: usize| {
            if entering[edge].is_some() { middle + lanes[edge] } else { centre(other(&edges[edge])) }
        };
        let (mut ports, mut order) = (vec![0.0; edges.len()], Vec::from_iter(0..edges.len()));
        order.sort_by(|&a, &b| own(&edges[a]).cmp(&own(&edges[b])).then(heading(a).total_cmp(&heading(b))));
        for group in order.chunk_by(|&a, &b| own(&edges[a]) == own(&edges[b])) {
            let node = own(&edges[group[0]]);
            for (place, &edge) in (1..).zip(group) {
                ports[edge] = corners[node].0 + sizes[node].0 * f64::from(place) / (group.len() + 1) as f64;
            }
        }
        ports
    };
    let (exits, entries) = (ports(|edge| edge.from, |edge| edge.to), ports(|edge| edge.to, |edge| edge.from));
    let height_of = |(channel, track): (usize, f64)| channels[channel] + track;
    let route = |(index, edge): (usize, &Edge)| {
        let (start, end) =
            ((exits[index], corners[edge.from].1 + sizes[edge.from].1), (entries[index], corners[edge.to].1));
        let (out, lane) = (height_of(leaving[index]), middle + lanes[index]);
        match entering[index].map(height_of) {
            Some(back) => vec![start, (start.0, out), (lane, out), (lane, back), (end.0, back), end],
            None => vec![start, (start.0, out), (end.0, out), end],
        }
    };
    Layout { routes: edges.iter().enumerate().map(route).collect(), corners }
}

/// The length of the longest path from the entry to each node, without the arrows that close loops.
fn layer_of_each(nodes: usize, edges: &[Edge]) -> Vec<usize> {
    let mut successors = vec![Vec::new(); nodes];
    edges.iter().for_each(|edge| successors[edge.from].push(edge.to));
    let (mut postorder, mut is_seen, mut path) =
        (Vec::new(), vec![false; nodes], vec![(0, successors[0].iter())]);
    is_seen[0] = true;
    while let Some((node, waiting)) = path.last_mut() {
        match waiting.next() {
            Some(&next) if !std::mem::replace(&mut is_seen[next], true) => {
                path.push((next, successors[next].iter()))
            }
            Some(_) => {}
            None => {
                postorder.push(*node);
                path.pop();
            }
        }
    }
    let (mut layers, mut is_placed) = (vec![0; nodes], vec![false; nodes]);
    for &node in postorder.iter().rev() {
        is_placed[node] = true;
        for &next in successors[node].iter().filter(|&&next| !is_placed[next]) {
            layers[next] = layers[next].max(layers[node] + 1);
        }
    }
    layers
}
