//! Which processes share which channels: senders on the left, channels in the middle, listeners on the right.

use super::{Drawing, Part, Point, Rect, shorten, text_width};
use crate::model::{Arrange, Item};
use indexmap::IndexMap;

const MARGIN: i32 = 12;
const HEIGHT: i32 = 26;
const GAP: i32 = 8;
const PADDING: i32 = 10;
/// The room for the wires between two columns.
const WIRES: i32 = 56;
const MAX_BOXES: usize = 120;
const MAX_NESTING: usize = 12;

/// A process or a transaction in a column. Its area is relative to the column.
struct Placed<'a> {
    item: &'a Item,
    area: Rect,
}

#[derive(Default)]
struct Column<'a> {
    boxes: Vec<Placed<'a>>,
    width: i32,
    height: i32,
    is_cut: bool,
}

/// The ends of the wires that meet at a channel, each with its column.
#[derive(Default)]
struct Channel {
    senders: Vec<(usize, Point)>,
    listeners: Vec<(usize, Point)>,
}

pub fn network(items: &[Item]) -> Drawing {
    let (mut left, mut right) = (Column::default(), Column::default());
    let only_sends =
        |item: &&Item| item.children.is_empty() && item.listens.is_empty() && !item.sends.is_empty();
    let (mut senders, others): (Vec<&Item>, Vec<&Item>) = items.iter().partition(only_sends);
    others.into_iter().for_each(|item| right.add(item, 0));
    // A message goes in the order of those who listen for it, so that few wires cross.
    let listener =
        |item: &Item| right.boxes.iter().position(|other| other.item.listens.contains(&item.sends[0]));
    senders.arrange_by(|item| listener(item).unwrap_or(usize::MAX));
    senders.into_iter().for_each(|item| left.add(item, 0));

    let mut channels = IndexMap::<&str, Channel>::new();
    for (side, column) in [(1, &right), (0, &left)] {
        for Placed { item, area } in &column.boxes {
            let end = (side, Point::new(area.x, area.y + HEIGHT / 2));
            item.listens.iter().for_each(|name| channels.entry(name).or_default().listeners.push(end));
            item.sends.iter().for_each(|name| channels.entry(name).or_default().senders.push(end));
        }
    }
    channels.truncate(2 * MAX_BOXES);
    let middle = channels.keys().map(|name| text_width(&shorten(name, 28)) + 20).max().unwrap_or(0);
    let middle_x = MARGIN + if left.boxes.is_empty() { 0 } else { left.width + WIRES };
    let right_x = middle_x + if channels.is_empty() { 0 } else { middle + WIRES };
    let mut parts = left.draw(MARGIN);
    parts.extend(right.draw(right_x));
    let mut top = MARGIN;
    for (name, channel) in &channels {
        let wished = channel.listeners.first().or(channel.senders.first()).map_or(0, |(_, end)| end.y);
        let area = Rect::new(middle_x, top.max(MARGIN + wished - HEIGHT / 2), middle, HEIGHT);
        channel.draw(name, area, [MARGIN + left.width, right_x], &mut parts);
        top = area.bottom() + GAP;
    }
    let mut height = top.max(MARGIN + left.height.max(right.height));
    if items.is_empty() || left.is_cut || right.is_cut {
        let remark = if items.is_empty() { "No process is left." } else { "More are not drawn." };
        parts.push(Part::new("remark").text("minor start", Point::new(MARGIN, height + 6), remark));
        height += 20;
    }
    Drawing::new(
        "Processes and channels",
        (right_x + right.width + MARGIN).max(140),
        height + MARGIN - GAP,
        parts,
    )
}

fn label(item: &Item) -> String {
    shorten(&item.label, 52)
}

impl<'a> Column<'a> {
    fn add(&mut self, item: &'a Item, depth: usize) {
        if self.boxes.len() == MAX_BOXES || depth == MAX_NESTING {
            self.is_cut = true;
            return;
        }
        let (index, inset) = (self.boxes.len(), PADDING * depth as i32);
        self.width = self.width.max(text_width(&label(item)) + 2 * PADDING + 2 * inset);
        self.boxes.push(Placed { item, area: Rect::new(inset, self.height, 0, 0) });
        self.height += HEIGHT;
        item.children.iter().for_each(|child| self.add(child, depth + 1));
        self.boxes[index].area.height = self.height - self.boxes[index].area.y;
        self.height += GAP;
    }

    fn draw(&self, left: i32) -> Vec<Part> {
        let draw = |Placed { item, area }: &Placed| {
            let area = Rect::new(left + area.x, MARGIN + area.y, self.width - 2 * area.x, area.height);
            let (class, font) =
                if item.children.is_empty() { ("agent", "start") } else { ("unit", "strong start") };
            let text = Point::new(area.x + PADDING, area.y + HEIGHT / 2);
            Part::new(class).hint(shorten(&item.label, 2000)).rect("body", area, 5).text(
                font,
                text,
                label(item),
            )
        };
        self.boxes.iter().map(draw).collect()
    }
}

impl Channel {
    /// `edges` are where the two columns face the channels.
    fn draw(&self, name: &str, area: Rect, edges: [i32; 2], parts: &mut Vec<Part>) {
        let is_ready = !self.senders.is_empty() && !self.listeners.is_empty();
        let own = [area.x, area.right()].map(|x| Point::new(x, area.centre().y));
        for (ends, inwards) in [(&self.senders, true), (&self.listeners, false)] {
            for &(side, end) in ends {
                let end = end.moved(edges[side], MARGIN);
                let (from, to) = if inwards { (end, own[side]) } else { (own[side], end) };
                let half = (to.x - from.x) / 2;
                let line = format!("M{from}C{} {} {to}", from.moved(half, 0), to.moved(-half, 0));
                let part = Part::new(if is_ready { "wiring taken" } else { "wiring" });
                parts.push(part.path("wire", line).head(to.moved(-half, 0), to));
            }
        }
        let (class, remark) =
            if is_ready { ("port ready", ", with a sender and a listener") } else { ("port", "") };
        let part = Part::new(class).hint(format!("Channel {}{remark}", shorten(name, 200)));
        parts.push(part.rect("body", area, HEIGHT / 2).text("", area.centre(), shorten(name, 28)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::draw::Shape;

    #[test]
    fn a_shared_channel_is_drawn_once_and_a_transaction_holds_its_body() {
        let input = Item { listens: vec!["x".into(), "y".into()], ..Item::leaf("x().0 + y().0") };
        let message = Item { sends: vec!["x".into()], ..Item::leaf("x<>") };
        let drawing = network(&[Item::tree("t", vec![input]), message]);
        assert_eq!(drawing.texts(), ["x<>", "t", "x().0 + y().0", "x", "y"]);
        let count = |class| drawing.parts.iter().filter(|part| part.class == class).count();
        assert_eq!(["port ready", "port", "wiring taken", "wiring"].map(count), [1, 1, 2, 1]);
        let [Shape::Box(_, outer, _), Shape::Box(_, inner, _)] =
            [1, 2].map(|i| drawing.parts[i].shapes[0].clone())
        else {
            panic!("a process is a box")
        };
        assert!(outer.x < inner.x && inner.right() < outer.right() && inner.bottom() < outer.bottom());
    }
}
