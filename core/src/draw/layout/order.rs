//! Orders each layer so that few arcs cross, by the barycentre heuristic.

use super::{ABOVE, BELOW, Slot};
use crate::model::Arrange;

const SWEEPS: usize = 12;

/// The slots of each layer, from left to right.
pub fn layers(slots: &[Slot]) -> Vec<Vec<usize>> {
    let depth = slots.iter().map(|slot| slot.layer + 1).max().unwrap_or(0);
    let mut order = Order { slots, layers: vec![Vec::new(); depth], position: Vec::new() };
    for (index, slot) in slots.iter().enumerate() {
        order.position.push(order.layers[slot.layer].len());
        order.layers[slot.layer].push(index);
    }
    let mut best = (usize::MAX, Vec::new());
    for sweep in 0..SWEEPS {
        match sweep % 2 {
            0 => (0..depth).for_each(|layer| order.sort(layer, ABOVE)),
            _ => (0..depth).rev().for_each(|layer| order.sort(layer, BELOW)),
        }
        // Labels follow their sources, and those of one source follow their targets.
        for layer in (1..depth).step_by(2) {
            order.sort(layer, BELOW);
            order.sort(layer, ABOVE);
        }
        let crossings = (0..depth).map(|layer| order.crossings_below(layer)).sum();
        if crossings < best.0 {
            best = (crossings, order.layers.clone());
        }
        if crossings == 0 {
            break;
        }
    }
    best.1
}

struct Order<'a> {
    slots: &'a [Slot],
    layers: Vec<Vec<usize>>,
    /// Each slot's place in its layer.
    position: Vec<usize>,
}

impl Order<'_> {
    /// Sorts by the mean position of the neighbours on one side. A slot with none there stays where it is.
    fn sort(&mut self, layer: usize, side: usize) {
        let Order { slots, layers, position } = self;
        let is_joined = |slot: &usize| !slots[*slot].neighbours[side].is_empty();
        let mut joined: Vec<usize> = layers[layer].iter().copied().filter(is_joined).collect();
        joined.arrange_by(|&slot| {
            let neighbours = &slots[slot].neighbours[side];
            64 * neighbours.iter().map(|&other| position[other] as u64).sum::<u64>() / neighbours.len() as u64
        });
        let places = layers[layer].iter_mut().enumerate().filter(|(_, slot)| is_joined(slot));
        for ((index, place), slot) in places.zip(joined) {
            *place = slot;
            position[slot] = index;
        }
    }

    /// The inversions among the lower ends of the arcs, taken in the order of their upper ends.
    fn crossings_below(&self, layer: usize) -> usize {
        let (mut ends, mut crossings) = (Vec::new(), 0);
        for &slot in &self.layers[layer] {
            let lower = || self.slots[slot].neighbours[BELOW].iter().map(|&other| self.position[other]);
            crossings += lower().map(|end| ends.len() - ends.partition_point(|&e| e <= end)).sum::<usize>();
            lower().for_each(|end| ends.insert(ends.partition_point(|&e| e <= end), end));
        }
        crossings
    }
}
