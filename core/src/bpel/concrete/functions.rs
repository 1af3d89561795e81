//! The date, string and id functions that vendors add to XPath 1.0, by their local names and on the virtual clock.

use super::clock::{self, Civil, Time};
use super::world::World;
use crate::bpel::syntax::Process;
use serde_json::Value;
use std::cmp::Ordering;

/// What a function gives.
pub enum Given {
    Text(String),
    Number(f64),
    Truth(bool),
}

impl From<&Value> for Given {
    fn from(stub: &Value) -> Given {
        match stub {
            Value::Bool(truth) => Given::Truth(*truth),
            Value::Number(number) => Given::Number(number.as_f64().unwrap_or(f64::NAN)),
            Value::Null => Given::Text(String::new()),
            Value::String(text) => Given::Text(text.clone()),
            Value::Array(_) | Value::Object(_) => Given::Text(stub.to_string()),
        }
    }
}

/// None for a function that is not provided, and for arguments that it cannot take.
pub fn call(world: &World, name: &str, arguments: &[&str]) -> Option<Given> {
    let of_time = || dates(world.now, name, arguments);
    of_time().or_else(|| strings(name, arguments)).or_else(|| ids(world, name, arguments))
}

fn dates(now: Time, name: &str, arguments: &[&str]) -> Option<Given> {
    let written = |time: Time, pattern: &str| Some(Given::Text(java_format(Civil::at(time), pattern)?));
    let field =
        |text: &str, field: fn(Civil) -> i64| Some(Given::Number(field(Civil::written(text)?) as f64));
    match (name, arguments) {
        ("current-dateTime" | "getCurrentDateTime", []) => written(now, DATE_TIME),
        ("current-date" | "getCurrentDate", []) => written(now, "yyyy-MM-dd"),
        ("current-time" | "getCurrentTime", []) => written(now, "HH:mm:ss'Z'"),
        ("getCurrentDateTime" | "getCurrentDate" | "getCurrentTime", [pattern]) => written(now, pattern),
        ("formatDate", [date, pattern]) => Some(Given::Text(java_format(Civil::written(date)?, pattern)?)),
        ("format-dateTime" | "format-date", [date, picture]) => {
            Some(Given::Text(picture_format(Civil::written(date)?, picture)?))
        }
        ("add-dayTimeDuration-to-dateTime", [date, duration]) => {
            written(clock::shifted(clock::deadline(date)?, duration, 1)?, DATE_TIME)
        }
        ("subtract-dayTimeDuration-from-dateTime", [date, duration]) => {
            written(clock::shifted(clock::deadline(date)?, duration, -1)?, DATE_TIME)
        }
        ("year-from-dateTime" | "year-from-date", [date]) => field(date, |it| it.year),
        ("month-from-dateTime" | "month-from-date", [date]) => field(date, |it| it.month),
        ("day-from-dateTime" | "day-from-date", [date]) => field(date, |it| it.day),
        ("hours-from-dateTime", [date]) => field(date, |it| it.hour),
        ("minutes-from-dateTime", [date]) => field(date, |it| it.minute),
        ("seconds-from-dateTime", [date]) => field(date, |it| it.second),
        ("implicit-timezone", []) => Some(Given::Text("PT0S".into())),
        _ => None,
    }
}

const DATE_TIME: &str = "yyyy-MM-dd'T'HH:mm:ss'Z'";

/// By a pattern of Java's `SimpleDateFormat`, as far as it has numbers only.
fn java_format(date: Civil, pattern: &str) -> Option<String> {
    let mut out = String::new();
    for (index, piece) in pattern.split('\'').enumerate() {
        if index % 2 == 1 {
            out.push_str(piece);
            continue;
        }
        let letters: Vec<char> = piece.chars().collect();
        for run in letters.chunk_by(|one, next| one == next) {
            let width = run.len();
            let number = match run[0] {
                'y' if width == 2 => date.year % 100,
                'y' => date.year,
                'M' if width <= 2 => date.month,
                'd' => date.day,
                'H' => date.hour,
                'h' => (date.hour + 11) % 12 + 1,
                'm' => date.minute,
                's' => date.second,
                'S' => date.millisecond,
                letter if letter.is_ascii_alphabetic() => return None,
                _ => {
                    out.extend(run);
                    continue;
                }
            };
            out.push_str(&format!("{number:0width$}"));
        }
    }
    Some(out)
}

/// By a picture of XSLT 2.0, such as `[Y0001]-[M01]-[D01]`, as far as it has numbers only.
fn picture_format(date: Civil, picture: &str) -> Option<String> {
    let mut pieces = picture.split('[');
    let mut out = pieces.next()?.to_owned();
    for piece in pieces {
        let (marker, after) = piece.split_once(']')?;
        let (letter, digits) = marker.split_at_checked(1)?;
        digits.bytes().all(|byte| byte.is_ascii_digit()).then_some(())?;
        let (letter, usual) = match letter {
            "Y" => ("y", 1),
            "D" => ("d", 1),
            "f" => ("S", 3),
            "M" | "H" | "h" => (letter, 1),
            "m" | "s" => (letter, 2),
            _ => return None,
        };
        let width = if digits.is_empty() { usual } else { digits.len() };
        out += &(java_format(date, &letter.repeat(width))? + after);
    }
    Some(out)
}

fn strings(name: &str, arguments: &[&str]) -> Option<Given> {
    let text = |text: &str| Given::Text(text.into());
    let order = |order: Ordering| Given::Number(f64::from(order as i8));
    let position = |text: &str, at: Option<usize>| at.map_or(-1.0, |at| text[..at].chars().count() as f64);
    Some(match (name, arguments) {
        ("upper-case" | "toUpperCase", [it]) => text(&it.to_uppercase()),
        ("lower-case" | "toLowerCase", [it]) => text(&it.to_lowercase()),
        ("left-trim", [it]) => text(it.trim_start()),
        ("right-trim", [it]) => text(it.trim_end()),
        ("addQuotes", [it]) => text(&format!("'{it}'")),
        ("ends-with", [it, end]) => Given::Truth(it.ends_with(end)),
        ("compare", [one, other]) => order(one.cmp(other)),
        ("compare-ignore-case", [one, other]) => order(one.to_lowercase().cmp(&other.to_lowercase())),
        ("index-within-string", [it, part]) => Given::Number(position(it, it.find(part))),
        ("last-index-within-string", [it, part]) => Given::Number(position(it, it.rfind(part))),
        ("abs", [number]) => Given::Number(number.trim().parse().map_or(f64::NAN, f64::abs)),
        ("format-string" | "format", [pattern, values @ ..]) if pattern.contains("{0}") => {
            let mut pieces = pattern.split('{');
            let first = pieces.next()?.to_owned();
            Given::Text(pieces.try_fold(first, |all, piece| {
                let (index, after) = piece.split_once('}')?;
                Some(all + values.get(index.parse::<usize>().ok()?)? + after)
            })?)
        }
        _ => return None,
    })
}

/// Ids count up, so a scenario gives the same ones each time.
fn ids(world: &World, name: &str, arguments: &[&str]) -> Option<Given> {
    let process = world.process[Process::ROOT].name.as_deref().unwrap_or("process");
    let instance = world.instance + 1;
    Some(Given::Text(match (name, arguments) {
        ("generate-guid" | "generateGUID", []) => format!("{:032x}", world.next_id()),
        ("sequence-next-val", [_, _]) => world.next_id().to_string(),
        ("getInstanceId" | "getCompositeInstanceId" | "getComponentInstanceId" | "getFlowId", []) => {
            instance.to_string()
        }
        ("getConversationId" | "getECID", []) => format!("urn:amends:{process}:{instance}"),
        ("getProcessId" | "getComponentName" | "getCompositeName", []) => process.into(),
        ("getProcessURL" | "getCompositeURL", []) => format!("urn:amends:{process}"),
        ("getProcessVersion", []) => "1.0".into(),
        ("getDomainId", []) => "default".into(),
        _ => return None,
    }))
}
