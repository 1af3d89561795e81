//! A titled tree, such as variables or closures, as an outline of boxes.

use super::{Drawing, Part, Point, Rect, shorten, text_width};
use crate::model::Item;

const MARGIN: i32 = 12;
const INDENT: i32 = 24;
const HEIGHT: i32 = 24;
const ROW: i32 = HEIGHT + 6;
const MAX_ROWS: usize = 200;

pub fn tree(root: &Item) -> Drawing {
    let mut title = Point::new(MARGIN, MARGIN + 8);
    let mut parts = vec![Part::new("heading").text("strong start", title, shorten(&root.label, 72))];
    // The heading is bold, and nothing but the margin is left if the font is a wide one.
    let mut width = text_width(&shorten(&root.label, 72)) * 5 / 4 + 2 * MARGIN;
    title = title.moved(8, 10);
    let mut top = title.y + 6;
    // Each item waits with the point under its parent that its line starts from.
    let mut pending: Vec<(&Item, Point)> = root.children.iter().rev().map(|item| (item, title)).collect();
    while let Some((item, stem)) = pending.pop_if(|_| parts.len() <= MAX_ROWS) {
        let text = shorten(&item.label, 72);
        let area = Rect::new(stem.x + INDENT / 2, top, text_width(&text) + 16, HEIGHT);
        let y = area.centre().y;
        let part = Part::new("branch").line("outline", &[stem, Point::new(stem.x, y), Point::new(area.x, y)]);
        let part = if text == item.label { part } else { part.hint(shorten(&item.label, 2000)) };
        parts.push(part.rect("body", area, 5).text("", area.centre(), text));
        let stem = Point::new(area.x + INDENT / 2, area.bottom());
        pending.extend(item.children.iter().rev().map(|child| (child, stem)));
        (width, top) = (width.max(area.right() + MARGIN), top + ROW);
    }
    if root.children.is_empty() || !pending.is_empty() {
        let remark = if pending.is_empty() { "none" } else { "and more" };
        parts.push(Part::new("remark").text("minor start", Point::new(MARGIN, top + 6), remark));
        top += 20;
    }
    Drawing::new(shorten(&root.label, 72), width.max(80), top + MARGIN / 2, parts)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_are_listed_in_order_and_an_empty_or_cut_tree_says_so() {
        let items = vec![Item::tree("a", vec![Item::leaf("b")]), Item::leaf("c")];
        assert_eq!(tree(&Item::tree("Closures", items)).texts(), ["Closures", "a", "b", "c"]);
        assert_eq!(tree(&Item::leaf("Closures")).texts(), ["Closures", "none"]);
        assert_eq!(
            tree(&Item::tree("Many", vec![Item::leaf("x"); 999])).texts()[MAX_ROWS + 1..],
            ["and more"]
        );
    }
}
