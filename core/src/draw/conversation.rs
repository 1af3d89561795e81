//! A run of several processes as a sequence chart, with a lifeline for each process and each outside partner.

use super::{Drawing, Part, Point, Rect, shorten, text_width};
use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

const MARGIN: i32 = 12;
const ROW: i32 = 32;
const HEAD: i32 = 28;
/// A longer run is drawn from this many lines before its end.
const MAX_LINES: usize = 200;

/// One line of a sequence chart: a message, or without `to` a remark on the sender's lifeline.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ChartLine {
    pub from: String,
    pub to: Option<String>,
    pub text: String,
}

impl std::fmt::Display for ChartLine {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match &self.to {
            Some(to) => write!(out, "{} → {to}: {}", self.from, self.text),
            None => write!(out, "{} {}", self.from, self.text),
        }
    }
}

/// `processes` are the lifelines that are not partners outside.
pub fn conversation(processes: &[String], lines: &[ChartLine]) -> Drawing {
    let earlier = lines.len().saturating_sub(MAX_LINES);
    let lines = &lines[earlier..];
    let mentioned = lines.iter().flat_map(|line| std::iter::once(&line.from).chain(&line.to));
    let lifelines: IndexSet<&String> = mentioned.chain(processes).collect();
    let column = |name: &String| lifelines.get_index_of(name).unwrap_or_default();
    let names: Vec<String> = lifelines.iter().map(|name| shorten(name, 28)).collect();
    let texts: Vec<String> = lines.iter().map(|line| shorten(&line.text, 44)).collect();

    // Each lifeline needs room on both sides for its head and its remarks, and to its right for its arrows' texts.
    let mut halves: Vec<i32> = names.iter().map(|name| text_width(name) / 2 + 10).collect();
    let mut gaps = vec![0; names.len()];
    for (line, text) in lines.iter().zip(&texts) {
        let from = column(&line.from);
        match line.to.as_ref().map(|to| column(to).min(from)) {
            Some(left) => gaps[left] = gaps[left].max(text_width(text) + 28),
            None => halves[from] = halves[from].max(text_width(text) / 2 + 10),
        }
    }
    let (mut columns, mut right) = (Vec::<i32>::new(), 0);
    for (index, half) in halves.iter().enumerate() {
        let after_texts = index.checked_sub(1).map_or(0, |before| columns[before] + gaps[before]);
        columns.push((right + MARGIN + half).max(after_texts));
        right = columns[index] + half;
    }

    let top = MARGIN + HEAD + if earlier > 0 { ROW } else { 0 };
    let bottom = top + ROW * lines.len() as i32 + ROW / 2;
    let mut parts = Vec::new();
    for ((name, whole), &x) in names.iter().zip(&lifelines).zip(&columns) {
        let head = Rect::around(Point::new(x, MARGIN + HEAD / 2), text_width(name) + 20, HEAD);
        let part = Part::new(if processes.contains(whole) { "talks" } else { "partner" }).hint(*whole);
        let part = part.line("divider", &[Point::new(x, head.bottom()), Point::new(x, bottom)]);
        parts.push(part.rect("body", head, 5).text("strong", head.centre(), name));
    }
    let left_out = Part::new("pause").text(
        "minor start",
        Point::new(MARGIN, top - 10),
        format!("{earlier} earlier lines"),
    );
    parts.extend((earlier > 0).then_some(left_out));
    for ((line, text), row) in lines.iter().zip(&texts).zip(1..) {
        let at = |name| Point::new(columns[column(name)], top + ROW * row);
        parts.push(draw_line(at(&line.from), line.to.as_ref().map(at), text).hint(line.to_string()));
    }
    let focus = columns.first().map(|&x| Point::new(x, bottom));
    let width = right.max(columns.last().zip(gaps.last()).map_or(0, |(x, gap)| x + gap)) + MARGIN;
    Drawing { focus, ..Drawing::new("Sequence chart", width, bottom + MARGIN, parts) }
}

fn draw_line(from: Point, to: Option<Point>, text: &str) -> Part {
    match to.filter(|to| to.x != from.x) {
        Some(to) => {
            let start = Point::new(from.x.min(to.x), from.y).moved(14, -10);
            Part::new("exchange").arrow(&[from, to]).text("start", start, text)
        }
        None => {
            let area = Rect::around(from.moved(0, -6), text_width(text) + 20, 22);
            Part::new("deed").rect("body", area, 11).text("", area.centre(), text)
        }
    }
}
