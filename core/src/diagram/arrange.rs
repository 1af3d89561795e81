//! Gives every box its size and place. All edges fall on the grid that links are routed along.

use super::blocks::{Block, Cell};
use crate::bpel::syntax::ActivityId;
use crate::draw::{Point, Rect, text_width};
use std::collections::BTreeMap;

pub const GRID: i32 = 8;
pub const PADDING: i32 = 2 * GRID;
pub const HEADER: i32 = 3 * GRID;
const BASIC_HEIGHT: i32 = 6 * GRID;
/// Between the activities of a sequence.
const ARROW: i32 = 3 * GRID;

pub type Arranged = BTreeMap<ActivityId, Block>;

/// A parent is numbered before its children, so sizes go backwards through the map and places forwards.
pub fn arrange(mut blocks: Arranged) -> Arranged {
    let mut areas = BTreeMap::new();
    for (&id, block) in blocks.iter_mut().rev() {
        measure(block, &areas);
        areas.insert(id, block.area);
    }
    for (id, block) in &mut blocks {
        block.area = areas[id];
        place(block, &mut areas);
    }
    blocks
}

/// Rounds up, so that the middle is on the grid too.
fn even(width: i32) -> i32 {
    (width + 2 * GRID - 1) / (2 * GRID) * (2 * GRID)
}

fn gap(block: &Block) -> i32 {
    if block.has_lanes { 2 * PADDING } else { PADDING }
}

fn inner_width(block: &Block) -> i32 {
    block.columns.iter().map(|column| column[0].area.width + gap(block)).sum::<i32>() - gap(block)
}

fn caption_height(cell: &Cell) -> i32 {
    if cell.caption.is_empty() { 0 } else { HEADER }
}

fn measure(block: &mut Block, areas: &BTreeMap<ActivityId, Rect>) {
    let text = text_width(&block.title).max(text_width(&block.detail)) + 20;
    if block.columns.is_empty() {
        block.area = Rect::new(PADDING, PADDING, even(text.max(96)), BASIC_HEIGHT);
        return;
    }
    let mut height = 0;
    for column in &mut block.columns {
        for cell in column.iter_mut() {
            let inset = if cell.is_handler { PADDING } else { 0 };
            let children = || cell.children.iter().map(|child| areas[child]);
            let widest = children().map(|area| area.width).max().unwrap_or(0);
            let stacked = children().map(|area| area.height + ARROW).sum::<i32>() - ARROW;
            cell.area.width = even(widest.max(text_width(&cell.caption) * 11 / 13) + 2 * inset);
            cell.area.height = caption_height(cell) + stacked + inset;
        }
        let width = column.iter().map(|cell| cell.area.width).max().unwrap_or(0);
        column.iter_mut().for_each(|cell| cell.area.width = width);
        height = height.max(column.iter().map(|cell| cell.area.height + PADDING).sum());
    }
    let width = even(text.max(inner_width(block) + 2 * PADDING));
    block.area = Rect::new(PADDING, PADDING, width, HEADER + GRID + height);
}

fn place(block: &mut Block, areas: &mut BTreeMap<ActivityId, Rect>) {
    let (mut left, gap) = (block.area.centre().x - inner_width(block) / 2, gap(block));
    for column in &mut block.columns {
        let mut top = block.area.y + HEADER + GRID;
        for cell in column.iter_mut() {
            (cell.area.x, cell.area.y) = (left, top);
            let mut next = Point::new(cell.area.centre().x, top + caption_height(cell));
            for child in &cell.children {
                areas.entry(*child).and_modify(|area| {
                    (area.x, area.y) = (next.x - area.width / 2, next.y);
                    next.y += area.height + ARROW;
                });
            }
            top = cell.area.bottom() + PADDING;
        }
        left += column[0].area.width + gap;
    }
}
