//! Draws a graph of states, or a part of one.

use super::layout::{Arc, Passage, Room, layout};
use super::lettering::LINE_HEIGHT;
use super::{Drawing, Part, Point, Rect, Reference, ending, shorten, text_width};
use crate::graph::{Edge, Graph, StateId};
use crate::model::Label;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt::Write;

const NODE_HEIGHT: i32 = ending::HEIGHT;
/// How far a loop reaches out of its state.
const LOOP: i32 = 26;
/// The arrow into the first state, with its word.
const START: i32 = 56;
const MAX_LINES: usize = 4;
/// Among more states than this, a silent step is a dashed arrow with no τ on it.
const DENSE: usize = 200;

/// What to draw of a graph.
pub struct Excerpt<'a> {
    pub graph: &'a Graph,
    /// The states to draw. A [`Reference::State`] is a position in this list.
    pub states: &'a [StateId],
    /// The states of the run so far, ending with the current one. It may be empty.
    pub run: &'a [StateId],
    /// Words for silent steps, such as their rule, by source and target.
    pub captions: &'a FxHashMap<(StateId, StateId), String>,
}

/// All the steps from one state to another, as one arrow.
#[derive(Default)]
struct Bundle {
    labels: Vec<String>,
    is_visible: bool,
}

/// Gives nothing if the graph is too tangled to lay out.
pub fn states(excerpt: &Excerpt) -> Option<Drawing> {
    let Excerpt { graph, states, run, .. } = *excerpt;
    let (bundles, beyond) = bundles(excerpt);
    let note = |node: usize| match beyond[node] {
        0 => String::new(),
        steps => format!("+{steps}"),
    };
    let room = |node: usize| {
        let half = width(graph, states[node]) / 2 + 4;
        let own = bundles.get(&(node, node)).map(Bundle::room).unwrap_or_default();
        let left = if states[node] == 0 { START } else { 0 } + text_width(&note(node));
        let right = if own.height > 0 { LOOP + own.left + own.right } else { 0 };
        Room { left: half + left, right: half + right, height: own.height.max(NODE_HEIGHT) }
    };
    let arcs = bundles.iter().filter(|((from, to), _)| from != to);
    let arcs: Vec<Arc> = arcs.map(|(&(from, to), bundle)| Arc { from, to, label: bundle.room() }).collect();
    let layout = layout(&(0..states.len()).map(room).collect::<Vec<_>>(), &arcs)?;
    let area = |node: usize| Rect::around(layout.centres[node], width(graph, states[node]), NODE_HEIGHT);

    let taken: FxHashSet<&[StateId]> = run.windows(2).collect();
    let mut passages = layout.passages.iter();
    let mut parts = Vec::new();
    // A state's bare arrows are one part, since a browser takes its time over each element.
    let mut bare = vec![Part::new("transition silent"); states.len()];
    for (&(from, to), bundle) in &bundles {
        let kind = if bundle.is_visible { "transition" } else { "transition silent" };
        let taken = if taken.contains(&[states[from], states[to]][..]) { " taken" } else { "" };
        let part = Part::new(format!("{kind}{taken}"));
        let (part, label) = match from == to {
            true => self_loop(part, area(from), bundle.room()),
            false => arrow(part, area(from), passages.next()?, area(to)),
        };
        if states.len() > DENSE && !bundle.is_visible && taken.is_empty() {
            bare[from].absorb(part);
        } else {
            parts.push(bundle.write(part, label));
        }
    }
    parts.splice(..0, bare.into_iter().filter(|part| !part.shapes.is_empty()));
    let mut focus = None;
    for (node, &state) in states.iter().enumerate() {
        let is_current = run.last() == Some(&state);
        focus = focus.or(is_current.then(|| area(node).centre()));
        let left = Point::new(area(node).x - 6, area(node).centre().y);
        if state == 0 {
            let start = Part::new("entry").arrow(&[left.moved(-20, 0), left]);
            parts.push(start.text("minor", left.moved(-36, 0), "start"));
        }
        let mut part = draw_state(graph, state, area(node), is_current).refers(Reference::State(node as u32));
        if beyond[node] > 0 {
            part.class += " unexplored";
            part.hint += &format!(", with {} more steps that are not drawn", beyond[node]);
            part = part.text("minor", left.moved(-text_width(&note(node)) / 2, 12), note(node));
        }
        parts.push(part);
    }
    Some(Drawing { focus, ..Drawing::new("Graph", layout.width, layout.height, parts) })
}

/// The arrows between the drawn states, and for each state how many of its steps lead elsewhere.
fn bundles(excerpt: &Excerpt) -> (IndexMap<(usize, usize), Bundle>, Vec<usize>) {
    let nodes: FxHashMap<StateId, usize> = excerpt.states.iter().copied().zip(0..).collect();
    let mut bundles = IndexMap::<_, Bundle>::new();
    let mut beyond = vec![0; nodes.len()];
    for (from, &state) in excerpt.states.iter().enumerate() {
        for &Edge { label, to } in excerpt.graph.edges(state) {
            let Some(&target) = nodes.get(&to) else {
                beyond[from] += 1;
                continue;
            };
            let name = excerpt.graph.alphabet.name(label);
            let caption = excerpt.captions.get(&(state, to)).filter(|_| label == Label::SILENT);
            let bundle = bundles.entry((from, target)).or_default();
            bundle
                .labels
                .push(caption.map_or_else(|| name.to_owned(), |caption| format!("{name} {caption}")));
            bundle.is_visible |= label != Label::SILENT;
        }
    }
    (bundles, beyond)
}

impl Bundle {
    fn lines(&self) -> Vec<String> {
        let shown = if self.labels.len() > MAX_LINES { MAX_LINES - 1 } else { self.labels.len() };
        let more = (shown < self.labels.len()).then(|| format!("and {} more", self.labels.len() - shown));
        self.labels[..shown].iter().map(|label| shorten(label, 40)).chain(more).collect()
    }

    fn room(&self) -> Room {
        let lines = self.lines();
        let width = lines.iter().map(|line| text_width(line)).max().unwrap_or(0);
        Room::centred(width + 4, LINE_HEIGHT * lines.len() as i32)
    }

    fn write(&self, part: Part, centre: Point) -> Part {
        let (room, lines) = (self.room(), self.lines());
        let mut part = part.rect("paper", Rect::around(centre, room.left + room.right, room.height), 4);
        if lines != self.labels {
            part.hint = shorten(&self.labels.join(", "), 2000);
        }
        let first = centre.moved(0, (LINE_HEIGHT - room.height) / 2);
        (0..)
            .zip(lines)
            .fold(part, |part, (row, line)| part.text("", first.moved(0, row * LINE_HEIGHT), line))
    }
}

fn width(graph: &Graph, state: StateId) -> i32 {
    graph.ending(state).map_or_else(|| (text_width(&state.to_string()) + 12).max(NODE_HEIGHT), ending::width)
}

fn draw_state(graph: &Graph, state: StateId, area: Rect, is_current: bool) -> Part {
    let mut part = Part::new("vertex").hint(format!("State {state}"));
    if is_current {
        part.class += " is-current";
        part = part.rect("halo", area.grown(4), if graph.ending(state).is_some() { 8 } else { 18 });
    }
    if let Some(end) = graph.ending(state) {
        part.hint += &format!(", {}", end.name());
        return ending::draw(part, end, area.centre());
    }
    if !graph.is_closed(state) {
        part.class += " unexplored";
        part.hint += ", not explored";
    }
    part.rect("body", area, NODE_HEIGHT / 2).text("", area.centre(), state.to_string())
}

/// Draws the line, and says where its label goes.
fn self_loop(part: Part, area: Rect, label: Room) -> (Part, Point) {
    let side = Point::new(area.right(), area.centre().y);
    let (start, bend, tip) = (side.moved(-2, -7), side.moved(LOOP + 4, 20), side.moved(-1, 7));
    let line = format!("M{start}C{} {bend} {tip}", side.moved(LOOP + 4, -20));
    (part.path("wire", line).head(bend, tip), side.moved(LOOP + label.left, 0))
}

/// Draws the line, and says where its label goes.
fn arrow(part: Part, from: Rect, passages: &[Passage], to: Rect) -> (Part, Point) {
    let down = (to.y - from.y).signum();
    let entry = |passage: &Passage| passage.centre.moved(0, -down * passage.height / 2);
    let exit = |passage: &Passage| passage.centre.moved(0, down * passage.height / 2);
    let (first, last) = (&passages[0], &passages[passages.len() - 1]);
    let (start, lead) = port(from, entry(first));
    let mut line = format!("M{start}C{lead} {} {}", Point::new(first.centre.x, lead.y), entry(first));
    for pair in passages.windows(2).filter(|pair| pair[0].centre.x != pair[1].centre.x) {
        let (here, next) = (exit(&pair[0]), entry(&pair[1]));
        let half = (next.y - here.y) / 2;
        let _ = write!(line, "L{here}C{} {} {next}", here.moved(0, half), next.moved(0, -half));
    }
    let (tip, lead) = port(to, exit(last));
    let _ = write!(line, "L{}C{} {lead} {tip}", exit(last), Point::new(last.centre.x, lead.y));
    (part.path("wire", line).head(lead, tip), first.centre)
}

/// Where a line towards a point above or below leaves a state, and a point halfway that gives its direction.
fn port(area: Rect, towards: Point) -> (Point, Point) {
    let centre = area.centre();
    let (dx, dy) = ((towards.x - centre.x) as f32, (towards.y - centre.y) as f32);
    let angle = 0.7 * dx.atan2(dy.abs());
    let radius = (NODE_HEIGHT / 2 + 1) as f32;
    let straight = ((area.width - NODE_HEIGHT) / 2) as f32;
    let aside = (radius + straight) * angle.sin();
    let port = centre.moved(aside.round() as i32, (radius * angle.cos() * dy.signum()).round() as i32);
    let half = (towards.y - port.y) / 2;
    (port, port.moved((half.abs() as f32 * angle.tan()) as i32, half))
}
