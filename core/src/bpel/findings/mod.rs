//! What can go wrong in a process, found with no formula in the precise model.

mod assumptions;
pub mod differences;
mod endings;
mod runs;
#[cfg(test)]
mod tests;
mod unreached;

pub use assumptions::{Guesses, of_control_model};
pub use runs::{Teller, tell};

use super::Machine;
use super::semantics::Detail;
use super::syntax::{ActivityId, Condition, Process};
use crate::analysis::findings::Examined;
use crate::graph::{Explorer, Search};
use crate::model::{Meter, Options};
use crate::text::Span;
use std::cell::Cell;
use std::rc::Rc;
use unreached::Started;

/// The most characters of a condition that a message quotes.
const QUOTED: usize = 120;

pub async fn findings(process: &Rc<Process>, asked: &Options, meter: &Meter) -> Examined {
    let options = &Options { precise: true, ..*asked };
    let detail = Detail { origins: true, ..Detail::default() };
    let started = Started::new(process);
    let guesses = Guesses::default();
    let has_mishap = Rc::new(Cell::new(false));
    let seen = has_mishap.clone();
    let machine = Machine::with_detail(process.clone(), options, detail).watched_by(move |step| {
        seen.set(seen.get() || step.target.knowledge.iter().any(|it| !it.mishaps.is_empty()));
    });
    let machine = guesses.watch(started.watch(machine));

    let mut explorer = Explorer::new(Box::new(machine), Search::Reduced, options.max_states);
    let mut limit = explorer.explore(meter).await.limit;
    let teller = Teller::new(process, asked, detail);
    let mut found = endings::troubles(process, &teller, &explorer, has_mishap.get(), meter).await;
    drop(explorer);
    if limit.is_none() {
        match started.unreached(process, options, guesses.rest_on_bound(process, options), meter).await {
            Ok(unreached) => found.extend(unreached),
            Err(hit) => limit = Some(hit),
        }
    }
    Examined { found, limit, premises: guesses.premises(process, options) }
}

/// The activity, as the subject of a sentence.
pub fn describe(process: &Process, id: ActivityId) -> String {
    let element = &process[id].element;
    process.title(id).map_or_else(|| format!("this `{element}`"), |title| format!("the {element} `{title}`"))
}

/// An expression on one line, between backticks.
pub fn quoted(expression: &str) -> String {
    let line = expression.split_whitespace().collect::<Vec<_>>().join(" ").replace('`', "'");
    match line.char_indices().nth(QUOTED) {
        Some((end, _)) => format!("`{}…`", &line[..end]),
        None => format!("`{line}`"),
    }
}

/// The condition of an activity that is written at this place.
fn quoted_condition(process: &Process, at: ActivityId, span: Span) -> String {
    let written = process.conditions(at).find_map(|condition| match condition {
        Condition::Depends(it) if it.span == span && !it.opaque && !it.text.is_empty() => Some(&it.text),
        _ => None,
    });
    written.map_or_else(|| format!("the condition of {}", describe(process, at)), |text| quoted(text))
}
