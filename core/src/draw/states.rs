//! Draws a graph of states, or a part of one.

use super::bundles::{Bundles, Caption, bundles};
use super::layout::{Arc, Layout, Passage, Room, layout};
use super::lettering::LINE_HEIGHT;
use super::strips::Strips;
use super::{Direction, Drawing, Frame, Part, Point, Rect, Reference, ending, text_width};
use crate::graph::{Graph, StateId};
use rustc_hash::{FxHashMap, FxHashSet};

const NODE_HEIGHT: i32 = ending::HEIGHT;
/// How far a loop reaches out of its state.
const LOOP: i32 = 26;
/// The arrow into the first state, with its word.
const START: i32 = 56;
/// Among more states than this, a silent step is a dashed arrow with no τ on it.
const DENSE: usize = 200;
/// A larger graph runs down in one strip, whatever its frame.
const FITTED: usize = 80;
const MOST_STRIPS: i32 = 5;
/// A plainer arrangement is kept unless another can be drawn this much larger.
const WORTH_IT: f32 = 1.08;
/// Labels can be read at this scale, so a picture that reaches it is not folded further.
const LEGIBLE: f32 = 0.9;
/// The width of a character of a term, in tenths of a pixel.
const TERM_CHARACTER: i32 = 73;

/// What to draw of a graph.
pub struct Excerpt<'a> {
    pub graph: &'a Graph,
    /// The states to draw. A [`Reference::State`] is a position in this list.
    pub states: &'a [StateId],
    /// The states inside chains of silent steps that are drawn as one arrow.
    pub passed: &'a FxHashSet<StateId>,
    /// The states of the run so far, ending with the current one. It may be empty.
    pub run: &'a [StateId],
    /// Words for silent steps, by source and target.
    pub captions: &'a FxHashMap<(StateId, StateId), Caption>,
    /// The lines of a term, for the states that show one in place of their number.
    pub terms: &'a FxHashMap<StateId, Vec<String>>,
    pub frame: Option<Frame>,
}

/// Gives nothing if the graph is too tangled to lay out.
pub fn states(excerpt: &Excerpt) -> Option<Drawing> {
    let bundles = bundles(excerpt);
    let down = Plan::new(excerpt, &bundles, Direction::Down)?;
    let Some(frame) = excerpt.frame.filter(|_| excerpt.states.len() <= FITTED) else {
        return down.draw(&down.strips(1));
    };
    let across = Plan::new(excerpt, &bundles, Direction::Across)?;
    let scale = |strips: &Strips| frame.scale(strips.width, strips.height).min(LEGIBLE);
    let mut best = (&down, down.strips(1));
    for count in 1..=MOST_STRIPS {
        for plan in [&down, &across] {
            let strips = plan.strips(count);
            if scale(&strips) > scale(&best.1) * WORTH_IT {
                best = (plan, strips);
            }
        }
    }
    best.0.draw(&best.1)
}

/// A graph that is laid out. Its coordinates run down, and a picture that runs across turns them at the end.
struct Plan<'a> {
    excerpt: &'a Excerpt<'a>,
    bundles: &'a Bundles,
    direction: Direction,
    rooms: Vec<Room>,
    arcs: Vec<Arc>,
    layout: Layout,
}

impl<'a> Plan<'a> {
    fn new(excerpt: &'a Excerpt<'a>, bundles: &'a Bundles, direction: Direction) -> Option<Plan<'a>> {
        let room = |(node, &state): (usize, &StateId)| {
            let (width, height) = direction.turn(size(excerpt, state));
            let own = bundles.arrows.get(&(node, node)).map(|bundle| direction.turn(bundle.size()));
            let (loop_width, loop_height) = own.map_or((0, 0), |(width, height)| (LOOP + width, height));
            let entry = if state == 0 { START } else { 0 };
            let half = width / 2 + 4;
            let left = half + entry + text_width(&note(bundles.beyond[node]));
            Room { left, right: half + loop_width, height: height.max(loop_height) }
        };
        let rooms: Vec<Room> = excerpt.states.iter().enumerate().map(room).collect();
        let mut arcs = Vec::new();
        for (&(from, to), bundle) in bundles.arrows.iter().filter(|((from, to), _)| from != to) {
            let (width, height) = direction.turn(bundle.size());
            arcs.push(Arc { from, to, label: Room::centred(width, height) });
        }
        let layout = layout(&rooms, &arcs)?;
        Some(Plan { excerpt, bundles, direction, rooms, arcs, layout })
    }

    fn strips(&self, count: i32) -> Strips {
        let filled = |centre: Point, room: Room| {
            Rect::new(centre.x - room.left, centre.y - room.height / 2, room.left + room.right, room.height)
        };
        let nodes = self.layout.centres.iter().zip(&self.rooms);
        let mut things: Vec<Rect> = nodes.map(|(&centre, &room)| filled(centre, room)).collect();
        let mut gaps = Vec::new();
        for (arc, passages) in self.arcs.iter().zip(&self.layout.passages) {
            things.push(filled(passages[0].centre, arc.label));
            things.extend(passages.iter().map(|passage| Rect::around(passage.centre, 2, passage.height + 2)));
            // Every other passage is in a layer of labels, where no state would be cut in two.
            gaps.extend(passages.iter().step_by(2).map(|passage| passage.centre.y + passage.height / 2));
        }
        Strips::new(&things, &gaps, count, self.direction)
    }

    /// A state's box in the layout.
    fn area(&self, node: usize) -> Rect {
        let (width, height) = self.direction.turn(size(self.excerpt, self.excerpt.states[node]));
        Rect::around(self.layout.centres[node], width, height)
    }

    fn draw(&self, strips: &Strips) -> Option<Drawing> {
        let Excerpt { states, run, .. } = *self.excerpt;
        let mut parts = self.arrows(strips)?;
        let mut focus = None;
        for (node, &state) in states.iter().enumerate() {
            let area = self.area(node);
            let centre = strips.place(area.centre());
            let beside = |distance: i32, down: i32| {
                strips.place(Point::new(area.x - distance, area.centre().y + down))
            };
            let is_current = run.last() == Some(&state);
            if is_current {
                focus = Some(centre);
            }
            if state == 0 {
                let start = Part::new("entry").arrow(&[beside(26, 0), beside(6, 0)]);
                parts.push(start.text("minor", beside(42, 0), "start"));
            }
            let mut part =
                draw_state(self.excerpt, state, centre, is_current).refers(Reference::State(node as u32));
            let beyond = self.bundles.beyond[node];
            if beyond > 0 {
                part.class += " unexplored";
                part.hint += &format!(", with {beyond} more steps that are not drawn");
                part = part.text("minor", beside(6 + text_width(&note(beyond)) / 2, 12), note(beyond));
            }
            parts.push(part);
        }
        Some(Drawing { focus, ..Drawing::new("Graph", strips.width, strips.height, parts) })
    }

    fn arrows(&self, strips: &Strips) -> Option<Vec<Part>> {
        let Excerpt { states, run, passed, .. } = *self.excerpt;
        let run: Vec<StateId> = run.iter().copied().filter(|state| !passed.contains(state)).collect();
        let taken: FxHashSet<&[StateId]> = run.windows(2).collect();
        let mut passages = self.layout.passages.iter();
        let mut parts = Vec::new();
        // A state's bare arrows are one part, since a browser takes its time over each element.
        let mut bare = vec![Part::new("transition silent"); states.len()];
        for (&(from, to), bundle) in &self.bundles.arrows {
            let kind = if bundle.is_visible { "transition" } else { "transition silent" };
            let is_taken = taken.contains(&[states[from], states[to]][..]);
            let part = Part::new(format!("{kind}{}", if is_taken { " taken" } else { "" }));
            let (part, label) = if from == to {
                self_loop(part, strips, self.area(from), self.direction.turn(bundle.size()).0)
            } else {
                arrow(part, strips, self.area(from), passages.next()?, self.area(to))
            };
            if states.len() > DENSE && !bundle.is_visible && !is_taken {
                bare[from].absorb(part);
            } else {
                parts.push(bundle.write(part, strips.place(label)));
            }
        }
        parts.splice(..0, bare.into_iter().filter(|part| !part.shapes.is_empty()));
        Some(parts)
    }
}

/// Says how many steps of a state are not drawn.
fn note(beyond: usize) -> String {
    if beyond == 0 { String::new() } else { format!("+{beyond}") }
}

/// The width and the height of a state.
fn size(excerpt: &Excerpt, state: StateId) -> (i32, i32) {
    let ending = excerpt.graph.ending(state);
    let Some(lines) = excerpt.terms.get(&state) else {
        let number = (text_width(&state.to_string()) + 12).max(NODE_HEIGHT);
        return (ending.map_or(number, ending::width), NODE_HEIGHT);
    };
    let longest = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0) as i32;
    let width = (longest * TERM_CHARACTER / 10 + 20).max(ending.map_or(NODE_HEIGHT, ending::width));
    let rows = lines.len() as i32 + i32::from(ending.is_some());
    (width, LINE_HEIGHT * rows + 12)
}

fn draw_state(excerpt: &Excerpt, state: StateId, centre: Point, is_current: bool) -> Part {
    let (width, height) = size(excerpt, state);
    let area = Rect::around(centre, width, height);
    let end = excerpt.graph.ending(state);
    let term = excerpt.terms.get(&state);
    let radius = if end.is_some() || term.is_some() { 5 } else { NODE_HEIGHT / 2 };
    let mut part = Part::new("vertex").hint(format!("State {state}"));
    if is_current {
        part.class += " is-current";
        part = part.rect("halo", area.grown(4), radius + 4);
    }
    if let Some(end) = end {
        part.hint += &format!(", {}", end.name());
    } else if !excerpt.graph.is_closed(state) {
        part.class += " unexplored";
        part.hint += ", not explored";
    }
    match (term, end) {
        (None, None) => part.rect("body", area, radius).text("", centre, state.to_string()),
        (None, Some(end)) => ending::draw(part, end, centre),
        (Some(lines), None) => part.rect("body", area, radius).lines("code", centre, lines.clone()),
        (Some(lines), Some(end)) => {
            part.class += &format!(" is-{}", end.name());
            let under = Point::new(centre.x, area.bottom() - 14);
            let part = part.rect("body", area, radius).text("strong", under, end.name());
            part.lines("code", centre.moved(0, -LINE_HEIGHT / 2), lines.clone())
        }
    }
}

/// Draws the line, and says where in the layout its label goes.
fn self_loop(part: Part, strips: &Strips, area: Rect, label_width: i32) -> (Part, Point) {
    let side = Point::new(area.right(), area.centre().y);
    let (bend, tip) = (side.moved(LOOP + 4, 20), side.moved(-1, 7));
    let mut pen = strips.pen(side.moved(-2, -7));
    pen.curve(side.moved(LOOP + 4, -20), bend, tip);
    let part = part.path("wire", pen.path()).head(strips.place(side.moved(LOOP, 13)), strips.place(tip));
    (part, side.moved(LOOP + label_width / 2, 0))
}

/// Draws the line, and says where in the layout its label goes.
fn arrow(part: Part, strips: &Strips, from: Rect, passages: &[Passage], to: Rect) -> (Part, Point) {
    let down = (to.centre().y - from.centre().y).signum();
    let entry = |passage: &Passage| passage.centre.moved(0, -down * (passage.height / 2));
    let exit = |passage: &Passage| passage.centre.moved(0, down * (passage.height / 2));
    let (first, last) = (&passages[0], &passages[passages.len() - 1]);

    let (start, lead) = port(from, entry(first));
    let mut pen = strips.pen(start);
    pen.curve(lead, Point::new(first.centre.x, lead.y), entry(first));
    for pair in passages.windows(2).filter(|pair| pair[0].centre.x != pair[1].centre.x) {
        let (here, next) = (exit(&pair[0]), entry(&pair[1]));
        let half = (next.y - here.y) / 2;
        pen.line(here);
        pen.curve(here.moved(0, half), next.moved(0, -half), next);
    }
    let (tip, lead) = port(to, exit(last));
    pen.line(exit(last));
    pen.curve(Point::new(last.centre.x, lead.y), lead, tip);
    (part.path("wire", pen.path()).head(strips.place(lead), strips.place(tip)), first.centre)
}

/// Where a line towards a point above or below leaves a state, and a point halfway that gives its direction.
fn port(area: Rect, towards: Point) -> (Point, Point) {
    let centre = area.centre();
    let (dx, dy) = ((towards.x - centre.x) as f32, (towards.y - centre.y) as f32);
    let angle = 0.7 * dx.atan2(dy.abs());
    let radius = (NODE_HEIGHT / 2 + 1) as f32;
    let straight = |length: i32| ((length - NODE_HEIGHT) / 2) as f32;
    let aside = (radius + straight(area.width)) * angle.sin();
    let ahead = (radius * angle.cos() + straight(area.height)) * dy.signum();
    let port = centre.moved(aside.round() as i32, ahead.round() as i32);
    let half = (towards.y - port.y) / 2;
    (port, port.moved((half.abs() as f32 * angle.tan()) as i32, half))
}
