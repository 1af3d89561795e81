//! The diagram of a BPEL process: nested boxes, lanes for a flow, arrows for links, handlers beside their scopes.

mod arrange;
mod blocks;
mod links;
#[cfg(test)]
mod tests;

use crate::bpel::syntax::{Condition, Process};
use crate::draw::{Drawing, Part, Point, Rect, Reference, shorten, text_width};
use crate::model::Status;
use crate::text::Span;
use arrange::{Arranged, HEADER, PADDING};
use blocks::{Block, Cell};
use links::Router;
use rustc_hash::FxHashMap;

/// `progress` says how far the activities have come, if the process is being run.
pub fn draw(process: &Process, progress: &[(Span, Status)]) -> Drawing {
    let blocks = arrange::arrange(blocks::blocks(process));
    let statuses = statuses(process, progress);
    let mut sheet = Sheet { parts: Vec::new(), router: Router::new(!process.links.is_empty()) };
    let (mut badges, mut focus) = (Vec::new(), None);
    for (id, block) in &blocks {
        let (activity, status) = (&process[*id], statuses[id.0 as usize]);
        sheet.block(block, &blocks, activity.span, status);
        badges.extend(status.map(|status| badge(block.area, status)));
        if status == Some(Status::Running) {
            // A block may be taller than any view, and it is read from its top.
            focus = Some(Point::new(block.area.centre().x, block.area.y + HEADER));
        }
    }
    let whole = blocks[&Process::ROOT].area.grown(PADDING);
    for source in process.activities.iter().flat_map(|activity| &activity.sources) {
        let link = &process[source.link];
        let (Some(from), Some(to)) = (blocks.get(&link.source), blocks.get(&link.target)) else { continue };
        let (class, hint) = match &source.condition {
            Condition::Always(true) => ("dependency", format!("link {}", link.name)),
            other => {
                ("dependency conditional", format!("link {}, if {}", link.name, blocks::condition(other)))
            }
        };
        let (route, name) = (sheet.router.route(from.area, to.area, whole), shorten(&link.name, 24));
        let part =
            Part::new(class).hint(shorten(&hint, 400)).refers(Reference::Source(link.span)).arrow(&route);
        sheet.parts.push(match sheet.router.room_beside(&route, text_width(&name)) {
            Some(place) => part.text("minor", place, name),
            None => part,
        });
    }
    sheet.parts.extend(badges);
    Drawing { focus, ..Drawing::new("Diagram", whole.width, whole.height, sheet.parts) }
}

/// By activity. An invoke with handlers shares its span with its scope: they take that span's entries in order.
fn statuses(process: &Process, progress: &[(Span, Status)]) -> Vec<Option<Status>> {
    let mut by_span = FxHashMap::<Span, Vec<Status>>::default();
    progress.iter().rev().for_each(|&(span, status)| by_span.entry(span).or_default().push(status));
    process.activities.iter().map(|activity| by_span.get_mut(&activity.span)?.pop()).collect()
}

fn word(status: Status) -> (char, &'static str) {
    match status {
        Status::Running => ('▸', "running"),
        Status::Completed => ('✓', "completed"),
        Status::Faulted => ('✕', "faulted"),
        Status::Terminated => ('■', "terminated"),
        Status::Skipped => ('»', "skipped"),
        Status::Compensated => ('↶', "compensated"),
    }
}

fn badge(area: Rect, status: Status) -> Part {
    let (sign, word) = word(status);
    let text = format!("{sign} {word}");
    let width = text_width(&text) * 10 / 13 + 10;
    let badge = Rect::new(area.right() + 6 - width, area.bottom() - 7, width, 14);
    let part = Part::new(format!("status-badge is-{word}")).rect("body", badge, 7);
    part.text("", badge.centre().moved(0, -1), text)
}

/// What is drawn so far, and what the links must keep clear of.
struct Sheet {
    parts: Vec<Part>,
    router: Router,
}

impl Sheet {
    fn block(&mut self, block: &Block, blocks: &Arranged, span: Span, status: Option<Status>) {
        let Block { area, title, detail, .. } = block;
        let mut part = Part::new(block.class).refers(Reference::Source(span)).hint(&block.hint);
        if let Some((_, word)) = status.map(word) {
            part.class += &format!(" has-status is-{word}");
            part.hint += &format!(": {word}");
        }
        part = part.rect("body", *area, 6);
        if block.columns.is_empty() {
            self.router.avoid(*area);
            let centre = area.centre();
            self.parts.push(match detail.is_empty() {
                true => part.text("", centre, title),
                false => part.text("minor", centre.moved(0, -9), title).text("", centre.moved(0, 6), detail),
            });
            return;
        }
        self.router.avoid_border(*area);
        part = self.caption(part, "strong start", Point::new(area.x + 10, area.y + HEADER / 2 + 1), title);
        if block.has_lanes {
            for pair in block.columns.windows(2) {
                let x = (pair[0][0].area.right() + pair[1][0].area.x) / 2;
                let divider = Rect::new(x, area.y + HEADER, 0, area.height - HEADER - PADDING / 2);
                self.router.avoid_border(divider);
                part = part.line("divider", &[Point::new(x, divider.y), Point::new(x, divider.bottom())]);
            }
        }
        self.parts.push(part);
        block.columns.iter().flatten().for_each(|cell| self.cell(cell, blocks));
    }

    fn cell(&mut self, cell: &Cell, blocks: &Arranged) {
        let area = cell.area;
        let mut part = Part::new(if cell.is_handler { "handler" } else { "lane" }).hint(&cell.hint);
        part.refers = cell.span.map(Reference::Source);
        let mut caption = Point::new(area.centre().x - text_width(&cell.caption) * 11 / 26, area.y + 12);
        if cell.is_handler {
            self.router.avoid_border(area);
            part = part.rect("body", area, 6);
            caption.x = area.x + 10;
        }
        if !cell.caption.is_empty() {
            part = self.caption(part, "minor start", caption, &cell.caption);
        }
        for pair in cell.children.windows(2) {
            let (above, below) = (blocks[&pair[0]].area, blocks[&pair[1]].area);
            let x = above.centre().x;
            self.router.avoid(Rect::new(x, above.bottom(), 0, below.y - above.bottom()));
            part = part.arrow(&[Point::new(x, above.bottom()), Point::new(x, below.y - 1)]);
        }
        self.parts.extend((!part.shapes.is_empty()).then_some(part));
    }

    fn caption(&mut self, part: Part, class: &str, start: Point, text: &str) -> Part {
        self.router.avoid(Rect::new(start.x, start.y - 8, text_width(text), 14));
        part.text(class, start, text)
    }
}
