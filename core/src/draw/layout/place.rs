//! Gives the ordered slots their coordinates.

use super::{ABOVE, BELOW, Slot};
use crate::draw::Point;
use std::ops::Range;

const MARGIN: i32 = 20;
const ROUNDS: usize = 8;

pub struct Placed {
    pub centres: Vec<Point>,
    pub layer_heights: Vec<i32>,
}

/// `chains` are the passages of each arc.
pub fn place(slots: &[Slot], layers: &[Vec<usize>], chains: &[Range<usize>]) -> Placed {
    let mut across = across(slots, layers);
    straighten(slots, layers, chains, &mut across);
    let left = slots.iter().zip(&across).map(|(slot, x)| x - slot.room.left).min().unwrap_or(0) - MARGIN;
    let mut centres = vec![Point::default(); slots.len()];
    let (mut layer_heights, mut top) = (Vec::new(), MARGIN);
    for layer in layers {
        let height = layer.iter().map(|&slot| slots[slot].room.height).max().unwrap_or(0);
        layer.iter().for_each(|&slot| centres[slot] = Point::new(across[slot] - left, top + height / 2));
        // An arc that goes far sideways needs more height, or it could not be followed.
        let shifts = |&slot: &usize| {
            slots[slot].neighbours[BELOW].iter().map(|&other| (across[other] - across[slot]).abs()).max()
        };
        top += height + (14 + layer.iter().filter_map(shifts).max().unwrap_or(0) / 7).min(160);
        layer_heights.push(height);
    }
    Placed { centres, layer_heights }
}

fn across(slots: &[Slot], layers: &[Vec<usize>]) -> Vec<i32> {
    let mut x = vec![0.0; slots.len()];
    let mut sweep = |sides: &[usize], upwards: bool| {
        for index in 0..layers.len() {
            let layer = &layers[if upwards { layers.len() - 1 - index } else { index }];
            let wishes: Vec<Wish> = layer.iter().map(|&slot| towards(slots, slot, sides, &x)).collect();
            settle(slots, layer, &wishes, &mut x);
        }
    };
    for _ in 0..ROUNDS {
        sweep(&[BELOW], true);
        sweep(&[ABOVE], false);
    }
    for round in 0..ROUNDS {
        sweep(&[ABOVE, BELOW], round % 2 == 0);
    }
    for layer in layers {
        let wishes: Vec<Wish> = layer.iter().map(|&slot| straight_on(slots, slot, &x)).collect();
        settle(slots, layer, &wishes, &mut x);
    }
    x.iter().map(|x| x.round() as i32).collect()
}

/// How near the centres of two slots side by side may be.
fn distance(left: &Slot, right: &Slot) -> i32 {
    left.room.right + if left.is_node && right.is_node { 28 } else { 16 } + right.room.left
}

/// Turns the staircase of a long arc into as few upright stretches as the room beside it allows.
fn straighten(slots: &[Slot], layers: &[Vec<usize>], chains: &[Range<usize>], x: &mut [i32]) {
    let mut beside = vec![(None, None); slots.len()];
    for pair in layers.iter().flat_map(|layer| layer.windows(2)) {
        (beside[pair[0]].1, beside[pair[1]].0) = (Some(pair[1]), Some(pair[0]));
    }
    // An arc that has been straightened makes room for the next, in this round or a later one.
    for chain in (0..ROUNDS).flat_map(|_| chains.iter().filter(|chain| chain.len() > 1)) {
        let mut start = chain.start;
        while start < chain.end {
            let (mut end, mut least, mut most) = (start, i32::MIN, i32::MAX);
            while end < chain.end {
                let (left, right) = beside[end];
                let low = left.map_or(least, |left| least.max(x[left] + distance(&slots[left], &slots[end])));
                let high =
                    right.map_or(most, |right| most.min(x[right] - distance(&slots[end], &slots[right])));
                if low > high && end > start {
                    break;
                }
                (end, least, most) = (end + 1, low, high);
            }
            let upright = x[start].max(least).min(most);
            x[start..end].fill(upright);
            start = end;
        }
    }
}

/// Where a slot would like to be, and how much.
#[derive(Clone, Copy)]
struct Wish {
    x: f64,
    weight: f64,
}

impl Wish {
    fn and(self, other: Wish) -> Wish {
        let weight = self.weight + other.weight;
        Wish { x: self.x + (other.x - self.x) * other.weight / weight, weight }
    }
}

/// The mean of the neighbours. The middle of a long arc pulls hardest, which keeps it straight.
fn towards(slots: &[Slot], slot: usize, sides: &[usize], x: &[f64]) -> Wish {
    let pull = |&other: &usize| Wish {
        x: x[other],
        weight: if slots[slot].is_node || slots[other].is_node { 1.0 } else { 4.0 },
    };
    let neighbours = sides.iter().flat_map(|&side| &slots[slot].neighbours[side]);
    neighbours.map(pull).reduce(Wish::and).unwrap_or(Wish { x: x[slot], weight: 0.1 })
}

/// Right under the slot above, if the arc neither forks nor joins there and the step aside is small.
fn straight_on(slots: &[Slot], slot: usize, x: &[f64]) -> Wish {
    match slots[slot].neighbours[ABOVE][..] {
        [above] if slots[above].neighbours[BELOW].len() == 1 && (x[above] - x[slot]).abs() < 60.0 => {
            Wish { x: x[above], weight: 50.0 }
        }
        _ => Wish { x: x[slot], weight: 1.0 },
    }
}

/// Puts a layer as near to its wishes as its order and sizes allow, by pooling adjacent violators:
/// slots that would collide move as one block.
fn settle(slots: &[Slot], layer: &[usize], wishes: &[Wish], x: &mut [f64]) {
    let mut packed = vec![0.0; layer.len()];
    for index in 1..layer.len() {
        let (left, right) = (&slots[layer[index - 1]], &slots[layer[index]]);
        packed[index] = packed[index - 1] + f64::from(distance(left, right));
    }
    // A block is its first index, and a wish for how far to shift it from its packed place.
    let mut blocks: Vec<(usize, Wish)> = Vec::new();
    for (index, wish) in wishes.iter().enumerate() {
        let mut block = (index, Wish { x: wish.x - packed[index], ..*wish });
        while let Some(before) = blocks.pop_if(|before| before.1.x > block.1.x) {
            block = (before.0, before.1.and(block.1));
        }
        blocks.push(block);
    }
    let mut end = layer.len();
    for (start, shift) in blocks.into_iter().rev() {
        (start..end).for_each(|index| x[layer[index]] = packed[index] + shift.x);
        end = start;
    }
}
