//! What a command prints, and its exit status.

use amends_core::api::{Ending, Limit, Note};
use amends_core::unstable::{Assumption, AssumptionKind};
use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use indicatif::HumanCount;
use serde::Serialize;
use serde_json::Value;
use std::fmt::Display;
use std::io::{ErrorKind, Write};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Yes = 0,
    No = 1,
    Unusable = 2,
    Unknown = 3,
}

impl Status {
    /// For work that is done, unless a limit was hit.
    pub fn unless(limit: Option<Limit>) -> Status {
        if limit.is_some() { Status::Unknown } else { Status::Yes }
    }

    /// The text in this status's colour, if standard output shows colour.
    pub fn paint(self, text: impl Display) -> String {
        let colour = match self {
            Status::Yes => AnsiColor::Green,
            Status::No | Status::Unusable => AnsiColor::Red,
            Status::Unknown => AnsiColor::Yellow,
        };
        let style = if shows_colour() { colour.on_default().bold() } else { Style::new() };
        format!("{style}{text}{style:#}")
    }
}

pub fn shows_colour() -> bool {
    static SHOWS: std::sync::OnceLock<bool> = std::sync::OnceLock::new();
    *SHOWS.get_or_init(|| AutoStream::choice(&std::io::stdout()) != ColorChoice::Never)
}

pub struct Report {
    status: Status,
    json: Value,
    text: String,
    remarks: Vec<String>,
}

impl Report {
    /// The same answer for scripts and for people.
    pub fn new(status: Status, json: &impl Serialize, text: impl Into<String>) -> Report {
        Report { status, json: fields(json), text: text.into(), remarks: Vec::new() }
    }

    /// Lines for people that follow the answer, on standard error so that a pipe gets the answer alone.
    pub fn with_remarks(self, remarks: Vec<String>) -> Report {
        Report { remarks, ..self }
    }

    pub fn print(self, as_json: bool) -> Status {
        let text = if as_json { self.json.to_string() } else { self.text };
        let line_end = if text.is_empty() || text.ends_with('\n') { "" } else { "\n" };
        let mut out = std::io::stdout().lock();
        match write!(out, "{text}{line_end}").and_then(|()| out.flush()) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                aside(format!("error: cannot write the answer: {error}"));
                return Status::Unusable;
            }
            Ok(()) if !as_json => self.remarks.iter().for_each(aside),
            _ => {}
        }
        self.status
    }
}

/// An answer as JSON. It has a `bound` or a `limit` only if it rests on one.
pub fn fields(answer: &impl Serialize) -> Value {
    let mut json = serde_json::to_value(answer).unwrap_or_default();
    if let Value::Object(fields) = &mut json {
        fields.retain(|name, value| !(value.is_null() && matches!(name.as_str(), "bound" | "limit")));
    }
    json
}

/// A line on standard error, which may be closed.
pub fn aside(line: impl Display) {
    let _ = writeln!(anstream::stderr(), "{line}");
}

/// `1 state`, or `1,024 states`.
pub fn count(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", HumanCount(number), if number == 1 { "" } else { "s" })
}

/// The events and then the ending, or `…` for a run that goes on.
pub fn trace_line(events: &[String], end: Option<Ending>) -> String {
    events.iter().map(String::as_str).chain([end.map_or("…", Ending::name)]).collect::<Vec<_>>().join(" ")
}

pub fn why_unknown(limit: Limit) -> &'static str {
    match limit {
        Limit::States => "the search stored as many states as it may; --max-states raises the limit",
        Limit::Traces => "there are more traces than are listed, or runs that never end",
        _ => "the states grew too large",
    }
}

/// The lines that qualify an answer.
pub fn reservations(limit: Option<Limit>, bound: Option<u32>) -> impl Iterator<Item = String> {
    let limit = limit.map(|limit| format!("{}: {}", Status::Unknown.paint("incomplete"), why_unknown(limit)));
    let bound =
        bound.map(|bound| format!("this holds up to {}; --bound changes that", count(bound.into(), "round")));
    limit.into_iter().chain(bound)
}

/// What an answer assumed, on one line. The bound has a line of its own among the reservations,
/// and so has each condition or assign that was not compared.
pub fn assumptions(assumes: &[Assumption]) -> Vec<String> {
    let told = assumes.iter().filter(|it| it.kind != AssumptionKind::Bound);
    let (uncompared, others): (Vec<_>, Vec<_>) = told.partition(|it| it.kind == AssumptionKind::NotCompared);
    let mut clauses = Vec::new();
    for clause in others.into_iter().map(clause) {
        clauses.extend((!clauses.contains(&clause)).then_some(clause));
    }
    let line = (!clauses.is_empty()).then(|| format!("assumes: {}", clauses.join("; ")));
    let uncompared = uncompared.into_iter().flat_map(|assumption| {
        let place = |note: &Note| {
            format!(
                "differs, and was not compared: {} (line {}{})",
                note.message,
                note.line,
                side(assumption)
            )
        };
        assumption.places.iter().map(place)
    });
    line.into_iter().chain(uncompared).collect()
}

fn side(assumption: &Assumption) -> String {
    assumption.side.map(|side| format!(" on the {}", side.name())).unwrap_or_default()
}

/// An assumption, with its lines where they tell something, and the option that lifts it.
fn clause(assumption: &Assumption) -> String {
    /// How many lines of the source it names.
    const LISTED: usize = 4;
    let is_located = matches!(
        assumption.kind,
        AssumptionKind::UnknownConditions
            | AssumptionKind::OneWay
            | AssumptionKind::Opaque
            | AssumptionKind::FaultTypes
    );
    let mut lines: Vec<_> = assumption.places.iter().map(|place| place.line.to_string()).collect();
    lines.dedup();
    let noun = if lines.len() == 1 { "line" } else { "lines" };
    let more = if lines.len() > LISTED { ", …" } else { "" };
    lines.truncate(LISTED);
    let places = is_located.then(|| format!("{noun} {}{more}{}", lines.join(", "), side(assumption)));
    let notes: Vec<_> =
        places.into_iter().chain(assumption.flag.iter().map(|flag| format!("see {flag}"))).collect();
    if notes.is_empty() {
        assumption.message.clone()
    } else {
        format!("{} ({})", assumption.message, notes.join("; "))
    }
}
