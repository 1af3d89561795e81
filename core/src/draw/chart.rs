//! A run as a sequence chart between the process and its partners.

use super::{Drawing, Part, Point, Rect, ending, shorten, text_width};
use crate::model::Ending;
use indexmap::IndexSet;

const MARGIN: i32 = 12;
const ROW: i32 = 32;
const HEAD: i32 = 28;
/// A longer run is drawn from this many events before its end.
const MAX_ROWS: usize = 200;

enum Row {
    /// An arrow between the process and a partner, who is a position among the lifelines.
    Message { partner: usize, incoming: bool, text: String },
    /// An event with no partner, on the process's own lifeline.
    Action(String),
    /// A line across the chart.
    Pause(String),
}

/// `labels` are a run's events, with `None` for the passing of time. An event `receive|reply|invoke.PARTNER.OPERATION` is an arrow.
pub fn chart(labels: &[Option<&str>], end: Option<Ending>) -> Drawing {
    let mut lifelines = IndexSet::new();
    let earlier = labels.len().saturating_sub(MAX_ROWS);
    let mut rows = Vec::from_iter((earlier > 0).then(|| Row::Pause(format!("{earlier} earlier events"))));
    rows.extend(labels[earlier..].iter().map(|&label| row(label, &mut lifelines)));
    let names: Vec<String> = ["process"].iter().chain(&lifelines).map(|name| shorten(name, 24)).collect();
    let (columns, width) = columns(&names, &rows);
    let bottom = MARGIN + HEAD + ROW * rows.len() as i32 + ROW / 2;

    let mut parts = Vec::new();
    for (index, (name, &x)) in names.iter().zip(&columns).enumerate() {
        let head = Rect::around(Point::new(x, MARGIN + HEAD / 2), head_width(name), HEAD);
        let part = Part::new(if index == 0 { "talks" } else { "partner" });
        let part = part.line("divider", &[Point::new(x, head.bottom()), Point::new(x, bottom)]);
        parts.push(part.rect("body", head, 5).text("strong", head.centre(), name));
    }
    for (number, row) in (1..).zip(&rows) {
        parts.push(draw_row(row, &columns, width, MARGIN + HEAD + ROW * number));
    }
    let last = Point::new(columns[0], bottom + ending::HEIGHT / 2);
    parts.extend(end.map(|end| ending::draw(Part::new("finish"), end, last)));
    let height = bottom + MARGIN + end.map_or(0, |_| ending::HEIGHT);
    Drawing { focus: Some(last), ..Drawing::new("Sequence chart", width, height, parts) }
}

fn row<'a>(label: Option<&'a str>, partners: &mut IndexSet<&'a str>) -> Row {
    let Some(label) = label else { return Row::Pause("tick".into()) };
    match label.split_once('.') {
        Some((verb @ ("receive" | "reply" | "invoke"), rest)) => {
            let (partner, operation) = rest.split_once('.').unwrap_or((rest, ""));
            let text = shorten(&format!("{verb} {operation}"), 36);
            Row::Message { partner: partners.insert_full(partner).0 + 1, incoming: verb == "receive", text }
        }
        _ => Row::Action(shorten(label, 36)),
    }
}

fn head_width(name: &str) -> i32 {
    text_width(name) + 20
}

/// Where the lifelines are, and the width of the chart. Every text fits before the first partner.
fn columns(names: &[String], rows: &[Row]) -> (Vec<i32>, i32) {
    let (mut own, mut texts) = (ending::width(Ending::Completed), 0);
    for row in rows {
        match row {
            Row::Message { text, .. } => texts = texts.max(text_width(text)),
            Row::Action(text) | Row::Pause(text) => own = own.max(head_width(text)),
        }
    }
    let mut columns = vec![MARGIN + own / 2];
    let mut right = MARGIN + own;
    for name in &names[1..] {
        let x = (right + MARGIN + head_width(name) / 2).max(columns[0] + texts + 28);
        columns.push(x);
        right = x + head_width(name) / 2;
    }
    (columns, right + MARGIN)
}

fn draw_row(row: &Row, columns: &[i32], width: i32, y: i32) -> Part {
    let own = Point::new(columns[0], y);
    match row {
        Row::Message { partner, incoming, text } => {
            let other = Point::new(columns[*partner], y);
            let ends = if *incoming { [other, own] } else { [own, other] };
            Part::new("exchange").arrow(&ends).text("start", own.moved(14, -10), text)
        }
        Row::Action(text) => {
            let area = Rect::around(own.moved(0, -6), head_width(text), 22);
            Part::new("deed").rect("body", area, 11).text("", area.centre(), text)
        }
        Row::Pause(text) => {
            let area = Rect::around(own.moved(0, -6), text_width(text), 16);
            let part = Part::new("pause").line("divider", &[Point::new(0, y - 6), Point::new(width, y - 6)]);
            part.rect("paper", area, 0).text("minor", area.centre(), text)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::draw::Shape;

    #[test]
    fn each_partner_has_one_lifeline_and_other_events_stay_on_the_process() {
        let run = [
            Some("receive.client.order"),
            Some("invoke.bank"),
            None,
            Some("pack"),
            Some("reply.client.order"),
        ];
        assert_eq!(
            chart(&run, Some(Ending::Faulted)).texts().join("|"),
            "process|client|bank|receive order|invoke|tick|pack|reply order|faulted"
        );
    }

    #[test]
    fn only_a_receive_points_at_the_process() {
        let tip = |event| match &chart(&[Some(event)], None).parts[2].shapes[1] {
            Shape::Path(_, data) => data[1..].split(' ').next().unwrap().parse::<i32>().unwrap(),
            other => panic!("{other:?} is no arrowhead"),
        };
        let process = chart(&[], None).focus.unwrap().x;
        assert_eq!(
            ["receive.a.b", "reply.a.b", "invoke.a.b"].map(|e| tip(e) == process),
            [true, false, false]
        );
    }

    #[test]
    fn a_long_run_says_how_much_is_left_out() {
        assert!(chart(&[Some("a"); MAX_ROWS + 7], None).texts().contains(&"7 earlier events"));
    }
}
