//! A layered layout, after Sugiyama, Tagawa and Toda: rank the nodes, order each layer, then place it.
//!
//! The crates `dagre` and `rust-sugiyama` recurse as deep as the graph is long, which WebAssembly's stack does
//! not allow, and neither bounds its work. Here nothing recurses, and each phase makes a fixed number of sweeps.

mod order;
mod place;
mod rank;

use super::Point;

/// The most nodes, labels and bends that are laid out.
const MAX_SLOTS: usize = 60_000;

/// The room that something needs around its centre.
#[derive(Clone, Copy, Debug, Default)]
pub struct Room {
    pub left: i32,
    pub right: i32,
    pub height: i32,
}

impl Room {
    pub fn centred(width: i32, height: i32) -> Room {
        Room { left: width / 2, right: width / 2, height }
    }
}

/// An arrow between two different nodes.
pub struct Arc {
    pub from: usize,
    pub to: usize,
    pub label: Room,
}

/// Where an arc passes straight through a layer.
#[derive(Clone, Copy, Debug)]
pub struct Passage {
    pub centre: Point,
    pub height: i32,
}

pub struct Layout {
    pub centres: Vec<Point>,
    /// For each arc, from its source to its target. The first passage holds the label.
    pub passages: Vec<Vec<Passage>>,
}

/// A node, or the passage of an arc. Nodes are in the even layers, and labels in the odd ones.
#[derive(Default)]
struct Slot {
    room: Room,
    layer: usize,
    /// The slots that it is joined to in the layer above, and in the layer below.
    neighbours: [Vec<usize>; 2],
    is_node: bool,
}

const ABOVE: usize = 0;
const BELOW: usize = 1;

/// Earlier nodes of a cycle are put higher. Gives nothing if there are too many bends to draw.
pub fn layout(nodes: &[Room], arcs: &[Arc]) -> Option<Layout> {
    let ranks = rank::ranks(nodes.len(), arcs);
    if arcs.iter().map(|arc| 2 * ranks[arc.from].abs_diff(ranks[arc.to])).sum::<usize>() > MAX_SLOTS {
        return None;
    }
    let node = |(&room, rank)| Slot { room, layer: 2 * rank, is_node: true, ..Slot::default() };
    let mut slots: Vec<Slot> = nodes.iter().zip(ranks).map(node).collect();
    let chains: Vec<_> = arcs.iter().map(|arc| add_passages(&mut slots, arc)).collect();
    let layers = order::layers(&slots);
    let placed = place::place(&slots, &layers, &chains);
    let passage = |slot: usize| Passage {
        centre: placed.centres[slot],
        height: placed.layer_heights[slots[slot].layer],
    };
    Some(Layout {
        passages: chains.into_iter().map(|chain| chain.map(passage).collect()).collect(),
        centres: placed.centres[..nodes.len()].to_vec(),
    })
}

/// Gives the arc a slot in every layer between its ends.
fn add_passages(slots: &mut Vec<Slot>, arc: &Arc) -> std::ops::Range<usize> {
    let (start, end) = (slots[arc.from].layer, slots[arc.to].layer);
    let (ahead, behind) = if start < end { (BELOW, ABOVE) } else { (ABOVE, BELOW) };
    let first = slots.len();
    for distance in 1..start.abs_diff(end) {
        let layer = if start < end { start + distance } else { start - distance };
        slots.push(Slot {
            room: if distance == 1 { arc.label } else { Room::default() },
            layer,
            ..Slot::default()
        });
    }
    let mut before = arc.from;
    for next in (first..slots.len()).chain([arc.to]) {
        slots[before].neighbours[ahead].push(next);
        slots[next].neighbours[behind].push(before);
        before = next;
    }
    first..slots.len()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::draw::Rect;

    fn lay_out(nodes: usize, pairs: impl IntoIterator<Item = (usize, usize)>) -> Option<Layout> {
        let arc = |(from, to)| Arc { from, to, label: Room::centred(60, 16) };
        layout(&vec![Room::centred(30, 30); nodes], &pairs.into_iter().map(arc).collect::<Vec<_>>())
    }

    #[test]
    fn nodes_and_labels_never_overlap() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..100 {
            let nodes = random.usize(1..20);
            let pairs = (0..random.usize(..40)).map(|_| (random.usize(..nodes), random.usize(..nodes)));
            let layout = lay_out(nodes, pairs.filter(|(from, to)| from != to)).unwrap();
            let labels = layout.passages.iter().map(|passages| Rect::around(passages[0].centre, 60, 16));
            let areas: Vec<_> =
                layout.centres.iter().map(|&at| Rect::around(at, 30, 30)).chain(labels).collect();
            for (index, area) in areas.iter().enumerate() {
                assert!(!areas[..index].iter().any(|other| other.overlaps(*area)));
            }
        }
    }

    #[test]
    fn only_arcs_inside_a_cycle_point_upwards() {
        let layout = lay_out(4, [(0, 1), (0, 2), (2, 3), (3, 2), (3, 1)]).unwrap();
        assert!([0, 2, 3, 1].map(|node| layout.centres[node].y).is_sorted_by(|a, b| a < b));
    }

    #[test]
    fn a_long_chain_is_straight_and_needs_no_stack() {
        let layout = lay_out(20_000, (1..20_000).map(|node| (node - 1, node))).unwrap();
        assert!(layout.centres.iter().all(|centre| centre.x == layout.centres[0].x));
    }

    #[test]
    fn a_tree_has_no_crossings() {
        let layout = lay_out(7, [(0, 1), (0, 2), (1, 3), (2, 4), (1, 5), (2, 6)]).unwrap();
        let x = |node: usize| layout.centres[node].x;
        assert!(x(1) < x(2) && x(3).max(x(5)) < x(4).min(x(6)));
    }

    #[test]
    fn too_many_bends_are_refused() {
        assert!(lay_out(500, (1..500).flat_map(|node| [(node - 1, node), (node, 0)])).is_none());
    }
}
