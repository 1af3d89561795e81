//! What can go wrong in a process, found with no formula in the precise model.

mod assumptions;
pub mod differences;
mod doubts;
mod endings;
mod runs;
pub mod search;
#[cfg(test)]
mod tests;
mod unreached;
mod wander;

pub use assumptions::{Guesses, of_control_model};
pub use doubts::Doubts;
pub use runs::{Teller, tell};

use super::semantics::Detail;
use super::syntax::{ActivityId, Condition, Process};
use super::{Machine, facts};
use crate::analysis::findings::{Examined, Found};
use crate::graph::{Explorer, Search};
use crate::model::{Limit, Meter, Options};
use crate::text::Span;
use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::rc::Rc;
use unreached::Started;

/// The most characters of a condition that a message quotes.
const QUOTED: usize = 120;

/// A search that has found so many states and is not done first looks at one round of whatever repeats.
const PATIENCE: u32 = 5_000;
/// After so many states, and each time that they have grown fourfold, a search looks up from its work.
const FIRST_ROUND: u32 = PATIENCE / 16 + 1;

/// While the search goes on, it [offers](Meter::offer) what it has found.
pub async fn findings(process: &Rc<Process>, asked: &Options, meter: &Meter) -> Examined {
    let so_far = RefCell::new(Vec::<Found>::new());
    let show = |found: Vec<Found>| {
        add_new(&mut so_far.borrow_mut(), found);
        meter.offer(Examined { found: so_far.borrow().clone(), limit: None, premises: Vec::new() });
    };
    let mut whole = std::pin::pin!(examine(process, asked, &show, meter));
    if let Some(examined) = meter.within(PATIENCE.into(), whole.as_mut()).await {
        return examined;
    }
    if asked.bound > 1 && facts::rests_on_bound(process) {
        let once = Options { bound: 1, ..*asked };
        // The positions of a run's steps depend on the bound, so these runs are replayed by their events.
        let show_events = |mut found: Vec<Found>| {
            for run in found.iter_mut().filter_map(|it| it.run.as_mut()) {
                run.steps = None;
                run.precise_steps = None;
            }
            show(found);
        };
        show_events(troubles(process, &once, &Watchers::new(process), &show_events, meter).await.0);
    }
    let mut examined = whole.await;
    if examined.limit.is_some() {
        add_new(&mut examined.found, so_far.take());
    }
    examined
}

fn add_new(known: &mut Vec<Found>, found: Vec<Found>) {
    let places: BTreeSet<_> = known.iter().map(|it| (it.kind.rank(), it.span)).collect();
    known.extend(found.into_iter().filter(|it| !places.contains(&(it.kind.rank(), it.span))));
}

/// What is noted of every step that a search works out.
struct Watchers {
    started: Started,
    guesses: Guesses,
    has_mishap: Rc<Cell<bool>>,
}

impl Watchers {
    fn new(process: &Process) -> Watchers {
        Watchers { started: Started::new(process), guesses: Guesses::default(), has_mishap: Rc::default() }
    }

    fn watch(&self, machine: Machine) -> Machine {
        let seen = self.has_mishap.clone();
        let machine = machine.watched_by(move |step| {
            seen.set(seen.get() || step.target.knowledge.iter().any(|it| !it.mishaps.is_empty()));
        });
        self.guesses.watch(self.started.watch(machine))
    }
}

async fn examine(
    process: &Rc<Process>,
    asked: &Options,
    show: &dyn Fn(Vec<Found>),
    meter: &Meter,
) -> Examined {
    let options = &Options { precise: true, ..*asked };
    let watchers = Watchers::new(process);
    let (mut found, mut limit) = troubles(process, asked, &watchers, show, meter).await;
    let Watchers { started, guesses, .. } = watchers;
    if limit.is_none() {
        show(found.clone());
        match started.unreached(process, options, guesses.rest_on_bound(process, options), meter).await {
            Ok(unreached) => found.extend(unreached),
            Err(hit) => limit = Some(hit),
        }
    }
    Examined { found, limit, premises: guesses.premises(process, options) }
}

/// The findings that a run can show. A long search shows those that it has each time that it has grown fourfold.
async fn troubles(
    process: &Rc<Process>,
    asked: &Options,
    watchers: &Watchers,
    show: &dyn Fn(Vec<Found>),
    meter: &Meter,
) -> (Vec<Found>, Option<Limit>) {
    let options = &Options { precise: true, ..*asked };
    let detail = Detail { origins: true, ..Detail::default() };
    let mut doubts = Doubts::new();
    let mut is_watching = true;
    loop {
        let machine = || Machine::trusting(process.clone(), options, detail, &doubts.trust);
        let mut teller = Teller::of(machine(), asked);
        let searched = doubts.watch(watchers.watch(machine()));
        let mut explorer = match is_watching {
            true => search::watching(searched, &mut teller.precise, Vec::new(), options.max_states),
            false => Explorer::new(Box::new(searched), Search::Reduced, options.max_states),
        };
        let mut round = FIRST_ROUND;
        loop {
            let has_more = explorer.explore_first(round, meter).await;
            if doubts.withdraw_trust() {
                break;
            }
            let limit = explorer.graph().limit;
            let is_last = !has_more
                && (limit.is_some()
                    || !is_watching
                    || search::ignores_nothing(&explorer, &teller.precise, meter).await);
            if is_last || explorer.graph().len() >= PATIENCE as usize {
                let found =
                    endings::troubles(process, &teller, &explorer, watchers.has_mishap.get(), meter).await;
                if is_last {
                    return (found, limit);
                }
                show(found);
            }
            if !has_more {
                is_watching = false;
                break;
            }
            round = round.saturating_mul(4);
        }
    }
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
