//! Turns the arranged boxes into shapes.

use super::arrange::{Arranged, HEADER, Spacing, TOGGLE};
use super::blocks::{self, Block, Cell};
use super::folds::Fold;
use super::links::Router;
use crate::bpel::syntax::{ActivityId, Condition, Process};
use crate::draw::{Direction, Drawing, Part, Point, Rect, Reference, shorten, text_width};
use crate::model::Status;

/// `statuses` has an entry for each activity.
pub fn draw(process: &Process, blocks: &Arranged, statuses: &[Option<Status>], spacing: Spacing) -> Drawing {
    let router = Router::new(!process.links.is_empty());
    let mut sheet = Sheet { process, blocks, spacing, parts: Vec::new(), router };
    let mut badges = Vec::new();
    let mut focus = None;
    for (&id, block) in blocks {
        let status = statuses[id.0 as usize].filter(|_| !block.is_bare);
        sheet.block(id, block, status);
        badges.extend(status.map(|status| badge(block, status)));
        if status == Some(Status::Running) || id == Process::ROOT {
            focus = Some(beginning(block, spacing.direction));
        }
    }
    let whole = blocks[&Process::ROOT].area.grown(spacing.padding);
    sheet.links(whole);
    sheet.parts.extend(badges);
    Drawing { focus, ..Drawing::new("Diagram", whole.width, whole.height, sheet.parts) }
}

/// A block may be larger than any view, and is read from here.
fn beginning(block: &Block, direction: Direction) -> Point {
    let corner = Point::new(block.area.x, block.area.y);
    let (right, down) = direction.turn((block.spine, HEADER));
    corner.moved(right, down)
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

/// A frame has its badge on its upper edge, where it stays clear of the badges inside it.
fn badge(block: &Block, status: Status) -> Part {
    let area = block.area;
    let (sign, word) = word(status);
    let text = format!("{sign} {word}");
    let width = text_width(&text) * 10 / 13 + 10;
    let edge = if block.columns.is_empty() { area.bottom() - 5 } else { area.y - 7 };
    let badge = Rect::new(area.right() + 4 - width, edge, width, 14);
    let part = Part::new(format!("status-badge is-{word}")).rect("body", badge, 7);
    part.text("", badge.centre().moved(0, -1), text)
}

/// What is drawn so far, and what the links must keep clear of.
struct Sheet<'a> {
    process: &'a Process,
    blocks: &'a Arranged,
    spacing: Spacing,
    parts: Vec<Part>,
    router: Router,
}

impl Sheet<'_> {
    fn block(&mut self, id: ActivityId, block: &Block, status: Option<Status>) {
        let mut part =
            Part::new(block.class).refers(Reference::Source(self.process[id].span)).hint(&block.hint);
        if let Some((_, word)) = status.map(word) {
            part.class += &format!(" has-status is-{word}");
            part.hint += &format!(": {word}");
        }
        part = part.rect("body", block.area, 6);
        part = if block.columns.is_empty() { self.basic(part, block) } else { self.frame(part, block) };
        self.parts.push(part);
        self.parts.extend(block.fold.map(|fold| toggle(id, block, fold)));
        block.columns.iter().flatten().for_each(|cell| self.cell(cell));
    }

    fn basic(&mut self, part: Part, Block { area, title, detail, .. }: &Block) -> Part {
        self.router.avoid(*area);
        let centre = area.centre();
        if detail.is_empty() {
            return part.text("", centre, title);
        }
        part.text("minor", centre.moved(0, -9), title).text("", centre.moved(0, 6), detail)
    }

    fn frame(&mut self, mut part: Part, block: &Block) -> Part {
        let area = block.area;
        if block.is_bare {
            return part;
        }
        self.router.avoid_border(area);
        let indent = if block.fold.is_some() { TOGGLE + 6 } else { 10 };
        part = self.caption(
            part,
            "strong start",
            Point::new(area.x + indent, area.y + HEADER / 2 + 1),
            &block.title,
        );
        for pair in block.columns.windows(2).filter(|_| block.has_lanes) {
            let (one, next) = (pair[0][0].area, pair[1][0].area);
            let margin = self.spacing.padding / 2;
            let divider = match self.spacing.direction {
                Direction::Down => {
                    Rect::new((one.right() + next.x) / 2, area.y + HEADER, 0, area.height - HEADER - margin)
                }
                Direction::Across => {
                    Rect::new(area.x + margin, (one.bottom() + next.y) / 2, area.width - 2 * margin, 0)
                }
            };
            self.router.avoid_border(divider);
            let ends = [Point::new(divider.x, divider.y), Point::new(divider.right(), divider.bottom())];
            part = part.line("divider", &ends);
        }
        part
    }

    fn cell(&mut self, cell: &Cell) {
        let area = cell.area;
        let mut part = Part::new(if cell.is_handler { "handler" } else { "lane" }).hint(&cell.hint);
        part.refers = cell.span.map(Reference::Source);
        if cell.is_handler {
            self.router.avoid_border(area);
            part = part.rect("body", area, 6);
        }
        if !cell.caption.is_empty() {
            let left = match self.spacing.direction {
                _ if cell.is_handler => area.x + 10,
                Direction::Down => area.centre().x - text_width(&cell.caption) * 11 / 26,
                Direction::Across => area.x + 2,
            };
            part = self.caption(part, "minor start", Point::new(left, area.y + 12), &cell.caption);
        }
        for pair in cell.children.windows(2) {
            part = self.arrow(part, &self.blocks[&pair[0]], &self.blocks[&pair[1]]);
        }
        self.parts.extend((!part.shapes.is_empty()).then_some(part));
    }

    /// From one activity of a sequence to the next.
    fn arrow(&mut self, part: Part, one: &Block, next: &Block) -> Part {
        let (start, tip) = match self.spacing.direction {
            Direction::Down => {
                let x = one.area.x + one.spine;
                (Point::new(x, one.area.bottom()), Point::new(x, next.area.y - 1))
            }
            Direction::Across => {
                let y = one.area.y + one.spine;
                (Point::new(one.area.right(), y), Point::new(next.area.x - 1, y))
            }
        };
        self.router.avoid(Rect::new(start.x, start.y, tip.x - start.x, tip.y - start.y));
        part.arrow(&[start, tip])
    }

    fn links(&mut self, whole: Rect) {
        let process = self.process;
        for source in process.activities.iter().flat_map(|activity| &activity.sources) {
            let link = &process[source.link];
            let Some((from, to)) = self.box_of(link.source).zip(self.box_of(link.target)) else { continue };
            if from == to {
                continue;
            }
            let (class, hint) = match &source.condition {
                Condition::Always(true) => ("dependency", format!("link {}", link.name)),
                other => {
                    ("dependency conditional", format!("link {}, if {}", link.name, blocks::condition(other)))
                }
            };
            let route = self.router.route(from, to, whole);
            let name = shorten(&link.name, 24);
            let part = Part::new(class).hint(shorten(&hint, 400)).refers(Reference::Source(link.span));
            self.parts.push(match self.router.room_beside(&route, text_width(&name)) {
                Some(place) => part.arrow(&route).text("minor", place, name),
                None => part.arrow(&route),
            });
        }
    }

    /// The activity's own box, or the folded one that holds it.
    fn box_of(&self, id: ActivityId) -> Option<Rect> {
        let around = self.process.ancestors(id).filter_map(|around| self.blocks.get(&around));
        let mut folded = around.filter(|block| matches!(block.fold, Some(Fold::Closed(_))));
        self.blocks.get(&id).or_else(|| folded.next()).map(|block| block.area)
    }

    fn caption(&mut self, part: Part, class: &str, start: Point, text: &str) -> Part {
        self.router.avoid(Rect::new(start.x, start.y - 8, text_width(text), 14));
        part.text(class, start, text)
    }
}

fn toggle(id: ActivityId, block: &Block, fold: Fold) -> Part {
    let (sign, verb) = if fold == Fold::Open { ("▾", "Fold") } else { ("▸", "Open") };
    let area = Rect::new(block.area.x, block.area.y, TOGGLE + 6, HEADER);
    let part = Part::new("toggle").refers(Reference::Fold(id.0, fold != Fold::Open));
    part.hint(format!("{verb} {}", block.hint)).rect("body", area, 6).text("", area.centre(), sign)
}
