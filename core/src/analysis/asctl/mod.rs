//! ASCTL, the interface paper's temporal logic, over any graph.

mod check;
mod parse;
pub mod syntax;
#[cfg(test)]
mod tests;
mod witness;

pub use parse::{parse, written};

use super::pruning;
use super::run::Run;
use crate::graph::{Explorer, Graph, StateId};
use crate::model::{Ending, Limit, Meter, action_set};
use check::{Checker, Truth};
use rustc_hash::FxHashSet;
use syntax::Formula;

/// The formula is first checked on this many states, then on eight times as many, and so on.
const FIRST_ROUND: StateId = 1 << 14;

/// Which runs a formula is about.
#[derive(Clone, Copy)]
pub enum Runs {
    All,
    /// Those that never lose the chance to end in a wanted way.
    Ending(fn(Ending) -> bool),
}

pub struct Outcome {
    pub holds: Result<bool, Limit>,
    pub run: Option<Run>,
    /// What the runs do, if all of them are known. A verdict on something that never happens says little.
    pub occurring: Option<Occurring>,
}

#[derive(Default)]
pub struct Occurring {
    pub actions: FxHashSet<String>,
    pub endings: FxHashSet<Ending>,
}

/// Explores until the part that is known settles the formula. None if there is no run to ask about.
pub async fn verify(
    explorer: &mut Explorer,
    formula: &Formula,
    runs: Runs,
    meter: &Meter,
) -> Option<Outcome> {
    let (mut next, mut round) = (0, FIRST_ROUND);
    loop {
        let has_more = |graph: &Graph, next| (next as usize) < graph.len() && graph.limit.is_none();
        while next < round && has_more(explorer.graph(), next) {
            explorer.expand(next, meter).await;
            next += 1;
        }
        let outcome = match runs {
            Runs::All => check(explorer.graph(), formula, meter).await,
            Runs::Ending(wanted) => {
                check(&pruning::towards(explorer.graph(), wanted, meter).await?, formula, meter).await
            }
        };
        if outcome.holds.is_ok() || !has_more(explorer.graph(), next) {
            return Some(outcome);
        }
        round = round.saturating_mul(8);
    }
}

async fn check(graph: &Graph, formula: &Formula, meter: &Meter) -> Outcome {
    let checker = Checker::new(graph, formula, meter).await;
    let holds = match checker.value(formula.root, 0) {
        Truth::Maybe => Err(graph.limit.unwrap_or(Limit::States)),
        truth => Ok(truth == Truth::Yes),
    };
    let run = if let Ok(holds) = holds { witness::witness(&checker, holds, meter).await } else { None };
    Outcome { holds, run, occurring: occurring(graph, meter).await }
}

async fn occurring(graph: &Graph, meter: &Meter) -> Option<Occurring> {
    let (mut found, mut labels) = (Occurring::default(), FxHashSet::default());
    let (mut pending, mut reached) = (vec![0], vec![false; graph.len()]);
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut reached[state as usize], true) {
            graph.is_closed(state).then_some(())?;
            found.endings.extend(graph.ending(state));
            labels.extend(graph.edges(state).iter().map(|edge| edge.label).filter(|label| label.is_event()));
            pending.extend(graph.edges(state).iter().map(|edge| edge.to));
            meter.spend(4 + graph.edges(state).len()).await;
        }
    }
    let actions = labels.into_iter().flat_map(|label| action_set::members(graph.alphabet.name(label)));
    Some(Occurring { actions: actions.map(str::to_owned).collect(), ..found })
}
