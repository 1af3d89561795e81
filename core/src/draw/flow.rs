//! Who knows which names: processes on the left, names on the right, and a link for each acquaintance.

use super::{Drawing, Part, Point, Rect, shorten, text_width};
use crate::model::{Agent, Change, Channel, Flow, Link};

const MARGIN: i32 = 12;
const AGENT_HEIGHT: i32 = 40;
const CHANNEL_HEIGHT: i32 = 24;
const GAP: i32 = 8;
const PADDING: i32 = 10;
const LINE: i32 = 18;
/// The room for the links between the two columns.
const LINKS: i32 = 130;
const MAX_ROWS: usize = 60;
/// How much of a term is shown, in characters.
const TERM: usize = 30;

/// Boxes of one size, spread evenly from the top to the bottom.
struct Column {
    left: i32,
    width: i32,
    box_height: i32,
    count: i32,
}

impl Column {
    fn new(left: i32, texts: impl Iterator<Item = String>, box_height: i32, count: usize) -> Column {
        let width = texts.map(|text| text_width(&text)).max().unwrap_or(0) + 2 * PADDING;
        Column { left, width, box_height, count: count as i32 }
    }

    fn least_height(&self) -> i32 {
        self.count * (self.box_height + GAP)
    }

    fn area(&self, row: usize, height: i32) -> Rect {
        let middle = MARGIN + (2 * row as i32 + 1) * height / (2 * self.count);
        Rect::new(self.left, middle - self.box_height / 2, self.width, self.box_height)
    }
}

pub fn flow(flow: &Flow) -> Drawing {
    let agents = &flow.agents[..flow.agents.len().min(MAX_ROWS)];
    let channels = &flow.channels[..flow.channels.len().min(MAX_ROWS)];
    let texts =
        agents.iter().flat_map(|agent| agent.title.iter().chain([&agent.term])).map(|it| shorten(it, TERM));
    let left = Column::new(MARGIN, texts, AGENT_HEIGHT, agents.len());
    let right =
        Column::new(MARGIN + left.width + LINKS, channels.iter().map(label), CHANNEL_HEIGHT, channels.len());
    let height = left.least_height().max(right.least_height());

    let mut parts = Vec::new();
    let drawn =
        || flow.links.iter().filter(|link| link.agent < agents.len() && link.channel < channels.len());
    // What has changed is drawn last, on top.
    for change in [Change::Kept, Change::Lost, Change::Gained] {
        for link in drawn().filter(|link| link.change == change) {
            let siblings: Vec<usize> =
                drawn().filter(|it| it.agent == link.agent).map(|it| it.channel).collect();
            let rank = siblings.iter().filter(|&&channel| channel < link.channel).count() as i32;
            let (from, to) = (left.area(link.agent, height), right.area(link.channel, height));
            let start =
                Point::new(from.right(), from.y + (rank + 1) * from.height / (siblings.len() as i32 + 1));
            parts.push(wire(link, &channels[link.channel], start, Point::new(to.x, to.centre().y)));
        }
    }
    parts.extend(agents.iter().enumerate().map(|(row, it)| agent(it, left.area(row, height))));
    for (row, it) in channels.iter().enumerate() {
        let has = |end: fn(&Link) -> bool| drawn().any(|link| link.channel == row && end(link));
        parts.push(channel(it, has(|link| link.sends) && has(|link| link.listens), right.area(row, height)));
    }

    let mut remarks: Vec<String> = flow.remarks.iter().take(4).map(|remark| shorten(remark, 70)).collect();
    if drawn().any(|link| link.change != Change::Kept) {
        remarks.push("A thick link is new, and a dashed one is gone.".into());
    }
    if agents.is_empty() {
        remarks.push("No process is left.".into());
    } else if agents.len() < flow.agents.len() || channels.len() < flow.channels.len() {
        remarks.push("More are not drawn.".into());
    }
    let mut width = right.left + right.width;
    let mut bottom = MARGIN + height;
    for remark in remarks {
        width = width.max(MARGIN + text_width(&remark));
        parts.push(Part::new("remark").text("start", Point::new(MARGIN, bottom + LINE / 2), remark));
        bottom += LINE;
    }
    Drawing::new("Processes and channels", width + MARGIN, bottom + MARGIN, parts)
}

fn label(channel: &Channel) -> String {
    format!("{}{}", if channel.is_private { "ν " } else { "" }, shorten(&channel.name, 20))
}

fn agent(agent: &Agent, area: Rect) -> Part {
    let part = Part::new("agent").hint(shorten(&agent.term, 2000)).rect("body", area, 5);
    let middle = Point::new(area.x + PADDING, area.centre().y);
    let term = shorten(&agent.term, TERM);
    match &agent.title {
        Some(title) => part.text("strong start", middle.moved(0, -8), shorten(title, TERM)).text(
            "start",
            middle.moved(0, 8),
            term,
        ),
        None => part.text("start", middle, term),
    }
}

fn channel(channel: &Channel, is_ready: bool, area: Rect) -> Part {
    let kind = if channel.is_private { "Private" } else { "Free" };
    let (class, remark) =
        if is_ready { ("port ready", ", with a sender and a listener") } else { ("port", "") };
    let part = Part::new(class).hint(format!("{kind} name {}{remark}", shorten(&channel.name, 200)));
    part.rect("body", area, CHANNEL_HEIGHT / 2).text("", area.centre(), label(channel))
}

/// An arrow points the way that a message can go now.
fn wire(link: &Link, channel: &Channel, from: Point, to: Point) -> Part {
    let (class, word) = match link.change {
        Change::Gained => ("wiring taken", Some("new")),
        Change::Lost => ("wiring silent", Some("gone")),
        Change::Kept if link.sends || link.listens => ("wiring", None),
        Change::Kept => ("wiring idle", None),
    };
    let (near, far) = (from.moved(LINKS / 2, 0), to.moved(-LINKS / 2, 0));
    let mut part = Part::new(class).path("wire", format!("M{from}C{near} {far} {to}"));
    if link.sends {
        part = part.head(far, to);
    }
    if link.listens {
        part = part.head(near, from);
    }
    let Some(word) = word else { return part };
    part.hint(format!("The link to {} is {word}", shorten(&channel.name, 200)))
}
