//! What each activity's box says and holds.

use super::folds::{Fold, Folds, is_plain_sequence};
use crate::bpel::data_syntax::Timer;
use crate::bpel::syntax::{ActivityId, Condition, Kind, Message, On, Process, Scope, Trigger};
use crate::draw::{Rect, shorten};
use crate::text::Span;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// Of a larger process, the activities nearest to its root are drawn.
pub const MAX_BLOCKS: usize = 600;
const MAX_TEXT: usize = 40;
/// A long partner link gives way to its operation, down to this many characters.
const MIN_PARTNER: usize = 12;

/// A basic activity, or a frame around columns of cells.
#[derive(Default)]
pub struct Block {
    pub class: &'static str,
    pub title: String,
    /// The second line of a basic activity.
    pub detail: String,
    pub hint: String,
    pub columns: Vec<Vec<Cell>>,
    /// The columns are divided by lines.
    pub has_lanes: bool,
    /// It has no frame and no title.
    pub is_bare: bool,
    pub fold: Option<Fold>,
    pub area: Rect,
    /// How far from its side the arrows of its sequence meet it.
    pub spine: i32,
}

/// Activities in sequence under a caption, such as a branch, a lane or a handler.
#[derive(Default)]
pub struct Cell {
    pub caption: String,
    pub hint: String,
    pub span: Option<Span>,
    pub is_handler: bool,
    pub children: Vec<ActivityId>,
    pub area: Rect,
}

/// Whether a sequence with no name has a frame of its own.
#[derive(Clone, Copy, PartialEq)]
pub enum Sequences {
    Framed,
    Bare,
}

pub fn blocks(process: &Process, folds: &Folds, sequences: Sequences) -> BTreeMap<ActivityId, Block> {
    let mut drawn = vec![Process::ROOT];
    let mut next = 0;
    while let Some(&id) = drawn.get(next) {
        if !matches!(folds[id.0 as usize], Some(Fold::Closed(_))) {
            drawn.extend(process.children(id).into_iter().take(MAX_BLOCKS - drawn.len()));
        }
        next += 1;
    }
    let drawn = FxHashSet::from_iter(drawn);
    let mut blocks = BTreeMap::new();
    for &id in &drawn {
        let whole = Block { fold: folds[id.0 as usize], ..block(process, id) };
        let is_all_drawn = || process.children(id).iter().all(|child| drawn.contains(child));
        let shown = match whole.fold {
            Some(Fold::Closed(inside)) => whole.folded(inside),
            _ if sequences == Sequences::Bare && is_plain_sequence(process, id) && is_all_drawn() => {
                whole.bare()
            }
            _ => whole.keeping(&drawn),
        };
        blocks.insert(id, shown);
    }
    blocks
}

/// An invoke with handlers is a scope around the invoke.
pub fn title(process: &Process, id: ActivityId) -> String {
    let activity = &process[id];
    let is_wrapper = process.scope(id).is_some() && activity.element == "invoke";
    let kind = if is_wrapper { "scope" } else { &activity.element };
    format!("{kind} {}", activity.name.as_deref().unwrap_or_default())
}

fn block(process: &Process, id: ActivityId) -> Block {
    let activity = &process[id];
    let name = activity.name.as_deref().unwrap_or_default();
    let mut title = title(process, id);
    let columns = columns(process, &activity.kind);
    let mut detail = detail(process, &activity.kind);
    let hint = shorten(&format!("{title} {detail}"), 400);
    if columns.is_empty() && detail.is_empty() {
        (title, detail) = (activity.element.clone(), name.into());
    }
    let class = match &activity.kind {
        Kind::Scope(_) => "unit",
        Kind::Receive(_) | Kind::Reply { .. } | Kind::Invoke(_) => "deed talks",
        _ if columns.is_empty() => "deed",
        _ => "frame",
    };
    let (title, detail) = (shorten(&title, MAX_TEXT), shorten(&detail, MAX_TEXT));
    let has_lanes = process.scope(id).is_none();
    Block { class, title, detail, hint, columns, has_lanes, ..Block::default() }
}

fn detail(process: &Process, kind: &Kind) -> String {
    match kind {
        Kind::Receive(message) | Kind::Invoke(message) | Kind::Reply { message, fault: None } => {
            operation(message)
        }
        Kind::Reply { message, fault: Some(fault) } => format!("{} with {}", operation(message), fault.local),
        Kind::Throw { fault, .. } => fault.local.clone(),
        Kind::Wait(timer) => time(timer),
        Kind::Compensate(Some(target)) => process[*target].name.clone().unwrap_or_default(),
        _ => String::new(),
    }
}

fn columns(process: &Process, kind: &Kind) -> Vec<Vec<Cell>> {
    let lanes: Vec<Cell> = match kind {
        Kind::Scope(scope) => return scope_columns(process, scope),
        Kind::Sequence(children) => vec![Cell { children: children.clone(), ..Cell::default() }],
        Kind::Flow(children) => children.iter().map(|&child| Cell::new("", child)).collect(),
        Kind::If { branches, otherwise } => {
            let branches = branches.iter().map(|(test, body)| Cell::new(&condition(test), *body));
            branches.chain(otherwise.map(|body| Cell::new("otherwise", body))).collect()
        }
        Kind::While(test, body) => vec![Cell::new(&format!("↻ while {}", condition(test)), *body)],
        Kind::RepeatUntil(body, test) => vec![Cell::new(&format!("↻ until {}", condition(test)), *body)],
        Kind::ForEach(each) => {
            let manner = if each.parallel { "in parallel," } else { "↻" };
            let range = format!("{manner} {} from {} to {}", each.counter, each.first.text, each.last.text);
            vec![Cell::new(&range, each.body)]
        }
        Kind::Pick(triggers) => triggers.iter().map(trigger).collect(),
        _ => Vec::new(),
    };
    lanes.into_iter().map(|cell| vec![cell]).collect()
}

fn scope_columns(process: &Process, scope: &Scope) -> Vec<Vec<Cell>> {
    let catches = scope.catches.iter().map(|catch| {
        let fault = catch.fault.as_ref().or_else(|| catch.variable.as_ref()?.declared_as.as_ref());
        let caption = format!("catch {}", fault.map_or("", |fault| &fault.local));
        Cell { span: Some(catch.span), ..Cell::new(&caption, catch.body) }
    });
    let others = [
        ("catch all", scope.catch_all),
        ("compensation", scope.compensation),
        ("termination", process.written_termination(scope)),
    ];
    let others = others.into_iter().filter_map(|(caption, body)| {
        body.map(|body| Cell { span: Some(process[body].span), ..Cell::new(caption, body) })
    });
    let handlers = scope.events.iter().map(trigger).chain(catches).chain(others);
    let handlers: Vec<Cell> = handlers.map(|cell| Cell { is_handler: true, ..cell }).collect();
    [vec![Cell::new("", scope.body)], handlers].into_iter().filter(|column| !column.is_empty()).collect()
}

fn trigger(trigger: &Trigger) -> Cell {
    let caption = match &trigger.on {
        On::Message(message) => format!("on {}", operation(message)),
        On::Alarm { timer, repeat_every } => {
            let every = repeat_every.as_ref().map(|interval| format!("every {}", interval.text));
            format!("on alarm {} {}", timer.as_ref().map(time).unwrap_or_default(), every.unwrap_or_default())
        }
    };
    Cell { span: Some(trigger.span), ..Cell::new(&caption, trigger.body) }
}

fn operation(message: &Message) -> String {
    let room = MAX_TEXT.saturating_sub(message.operation.chars().count() + 1);
    format!("{}.{}", shorten(&message.partner_link, room.max(MIN_PARTNER)), message.operation)
}

fn time(timer: &Timer) -> String {
    match timer {
        Timer::For(duration) => format!("for {}", duration.text),
        Timer::Until(deadline) => format!("until {}", deadline.text),
    }
}

/// Without the function that BPEL4WS 1.1 wraps around every variable, which would fill the caption.
pub fn condition(condition: &Condition) -> String {
    match condition {
        Condition::Always(value) => format!("{value}()"),
        Condition::Depends(expression) => expression.text.replace("bpws:getVariableData", ""),
    }
}

impl Cell {
    fn new(caption: &str, child: ActivityId) -> Cell {
        let (hint, caption) = (shorten(caption, 400), shorten(caption, MAX_TEXT + 8));
        Cell { caption, hint, children: vec![child], ..Cell::default() }
    }
}

impl Block {
    fn folded(self, inside: usize) -> Block {
        let count = format!("{inside} {} inside", if inside == 1 { "activity" } else { "activities" });
        Block { class: "folded", title: count, detail: self.title.clone(), columns: Vec::new(), ..self }
    }

    fn bare(self) -> Block {
        let is_empty = self.columns.iter().flatten().all(|cell| cell.children.is_empty());
        if is_empty {
            return Block { columns: Vec::new(), ..self };
        }
        Block { class: "bare", title: String::new(), is_bare: true, ..self }
    }

    /// Drops the children that are not drawn, and says so.
    fn keeping(mut self, drawn: &FxHashSet<ActivityId>) -> Block {
        let mut dropped = 0;
        for column in &mut self.columns {
            column.retain_mut(|cell| {
                let before = cell.children.len();
                cell.children.retain(|child| drawn.contains(child));
                dropped += before - cell.children.len();
                !cell.children.is_empty()
            });
        }
        self.columns.retain(|column| !column.is_empty());
        if dropped > 0 {
            self.title += &format!(" ({dropped} not drawn)");
        }
        self
    }
}
