//! Gives every box its size and place. All edges fall on the grid that links are routed along.

use super::blocks::{Block, Cell};
use crate::bpel::syntax::ActivityId;
use crate::draw::{Direction, Rect, text_width};
use std::collections::BTreeMap;

pub const GRID: i32 = 8;
pub const HEADER: i32 = 3 * GRID;
/// The room for the sign that folds a box.
pub const TOGGLE: i32 = 2 * GRID;
/// Between the activities of a sequence.
const ARROW: i32 = 3 * GRID;

pub type Arranged = BTreeMap<ActivityId, Block>;

#[derive(Clone, Copy)]
pub struct Spacing {
    pub direction: Direction,
    /// Between a frame and what it holds.
    pub padding: i32,
    basic_height: i32,
}

impl Spacing {
    /// Leaves room for links to pass between the boxes.
    pub fn roomy(direction: Direction) -> Spacing {
        Spacing { direction, padding: 2 * GRID, basic_height: 6 * GRID }
    }

    pub fn compact(direction: Direction) -> Spacing {
        Spacing { direction, padding: GRID, basic_height: 5 * GRID }
    }

    /// The room between a block's edge and its cells: above them, and on the other sides.
    fn insets(self, block: &Block) -> (i32, i32) {
        if block.is_bare { (0, 0) } else { (HEADER + self.padding - GRID, self.padding) }
    }

    fn cell_inset(self, cell: &Cell) -> i32 {
        if cell.is_handler { self.padding } else { 0 }
    }

    fn between_columns(self, block: &Block) -> i32 {
        if block.has_lanes { 2 * self.padding } else { self.padding }
    }

    /// An area's breadth across the flow, and its length along it.
    fn extent(self, area: Rect) -> (i32, i32) {
        self.direction.turn((area.width, area.height))
    }
}

/// A box, and how far from its side the line of its sequence meets it.
#[derive(Clone, Copy)]
struct Measured {
    area: Rect,
    spine: i32,
}

type Sizes = BTreeMap<ActivityId, Measured>;

/// A parent is numbered before its children, so sizes go backwards through the map and places forwards.
pub fn arrange(mut blocks: Arranged, spacing: Spacing) -> Arranged {
    let mut sizes = Sizes::new();
    for (&id, block) in blocks.iter_mut().rev() {
        measure(block, &sizes, spacing);
        sizes.insert(id, Measured { area: block.area, spine: block.spine });
    }
    for (id, block) in &mut blocks {
        block.area = sizes[id].area;
        place(block, &mut sizes, spacing);
    }
    blocks
}

/// Rounds up, so that the middle is on the grid too.
fn even(width: i32) -> i32 {
    (width + 2 * GRID - 1) / (2 * GRID) * (2 * GRID)
}

fn caption_height(cell: &Cell) -> i32 {
    if cell.caption.is_empty() { 0 } else { HEADER }
}

fn in_a_row(lengths: impl Iterator<Item = i32>, gap: i32) -> i32 {
    lengths.map(|length| length + gap).sum::<i32>() - gap
}

/// How far the line through a cell's activities is from their side.
fn spine(cell: &Cell, sizes: &Sizes) -> i32 {
    cell.children.iter().map(|child| sizes[child].spine).max().unwrap_or(0)
}

fn measure_cell(cell: &mut Cell, sizes: &Sizes, spacing: Spacing) {
    let children = || cell.children.iter().map(|child| sizes[child]);
    let beyond_spine = children().map(|child| spacing.extent(child.area).0 - child.spine).max().unwrap_or(0);
    let length = in_a_row(children().map(|child| spacing.extent(child.area).1), ARROW);
    let (width, height) = spacing.direction.turn((spine(cell, sizes) + beyond_spine, length));
    let inset = spacing.cell_inset(cell);
    cell.area.width = even(width.max(text_width(&cell.caption) * 11 / 13) + 2 * inset);
    cell.area.height = caption_height(cell) + height + inset;
}

/// The width and the height of all of a block's cells.
fn inner_size(block: &Block, spacing: Spacing) -> (i32, i32) {
    let breadths = block.columns.iter().map(|column| spacing.extent(column[0].area).0);
    let length =
        |column: &Vec<Cell>| in_a_row(column.iter().map(|cell| spacing.extent(cell.area).1), spacing.padding);
    let longest = block.columns.iter().map(length).max().unwrap_or(0);
    spacing.direction.turn((in_a_row(breadths, spacing.between_columns(block)), longest))
}

fn measure(block: &mut Block, sizes: &Sizes, spacing: Spacing) {
    let toggle = if block.fold.is_some() { TOGGLE } else { 0 };
    let text = text_width(&block.title).max(text_width(&block.detail)) + 20 + toggle;
    if block.columns.is_empty() {
        block.area = Rect::new(spacing.padding, spacing.padding, even(text.max(96)), spacing.basic_height);
        block.spine = spacing.extent(block.area).0 / 2;
        return;
    }
    for column in &mut block.columns {
        column.iter_mut().for_each(|cell| measure_cell(cell, sizes, spacing));
        let breadth = column.iter().map(|cell| spacing.extent(cell.area).0).max().unwrap_or(0);
        for cell in column {
            let length = spacing.extent(cell.area).1;
            (cell.area.width, cell.area.height) = spacing.direction.turn((breadth, length));
        }
    }
    let (above, around) = spacing.insets(block);
    let (width, height) = inner_size(block, spacing);
    let width = even(text.max(width + 2 * around));
    block.area = Rect::new(spacing.padding, spacing.padding, width, above + height + around);

    // Across the page, the line runs through the body, and handlers and other branches hang under it.
    let first = &block.columns[0][0];
    block.spine = match spacing.direction {
        Direction::Down => width / 2,
        Direction::Across => above + caption_height(first) + spine(first, sizes),
    };
}

fn place(block: &mut Block, sizes: &mut Sizes, spacing: Spacing) {
    if block.columns.is_empty() {
        return;
    }
    let left = block.area.centre().x - inner_size(block, spacing).0 / 2;
    let top = block.area.y + spacing.insets(block).0;
    let gap = spacing.between_columns(block);
    let (mut aside, start) = spacing.direction.turn((left, top));
    for column in &mut block.columns {
        let mut along = start;
        for cell in column.iter_mut() {
            (cell.area.x, cell.area.y) = spacing.direction.turn((aside, along));
            place_children(cell, sizes, spacing);
            along += spacing.extent(cell.area).1 + spacing.padding;
        }
        aside += spacing.extent(column[0].area).0 + gap;
    }
}

fn place_children(cell: &Cell, sizes: &mut Sizes, spacing: Spacing) {
    let top = cell.area.y + caption_height(cell);
    let (line, mut along) = match spacing.direction {
        Direction::Down => (cell.area.centre().x, top),
        Direction::Across => (top + spine(cell, sizes), cell.area.x + spacing.cell_inset(cell)),
    };
    for child in &cell.children {
        sizes.entry(*child).and_modify(|Measured { area, spine }| {
            (area.x, area.y) = spacing.direction.turn((line - *spine, along));
            along += spacing.extent(*area).1 + ARROW;
        });
    }
}
