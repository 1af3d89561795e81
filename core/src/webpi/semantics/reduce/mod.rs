//! A smaller graph with the same traces, endings and silent divergence.
//!
//! A step of it is one reduction, then every silent reduction that nothing competes with, then the removal of what can
//! never act again. Where a few silent reductions compete only with each other, they are the only steps of the state.

mod garbage;
mod network;
mod ordered;
mod stubborn;
mod uses;

use super::code::{Code, Value};
use super::rules::Redex;
use super::soup::Soup;
use crate::model::Limit;
use network::{Network, OfferId};
pub use ordered::Ordered;
use std::rc::Rc;
use stubborn::Closure;
use uses::Uses;

/// How many repeatable reductions one step may take, beyond one for each component. It ends a silent loop.
const SPARE_ROUNDS: usize = 16;
/// In a term with this many components, it pays to avoid looking at them all at each step.
const LARGE: usize = 256;

/// A step's event, and its target.
pub type Outcome = Result<(Option<Value>, Vec<u32>), Limit>;

pub struct Reducer {
    code: Rc<Code>,
    uses: Uses,
    closure: Closure,
}

impl Reducer {
    pub fn new(code: Rc<Code>) -> Reducer {
        Reducer { uses: Uses::new(&code), code, closure: Closure::default() }
    }

    /// The steps of `state`, which is `soup`.
    pub fn steps(
        &mut self,
        soup: Soup,
        state: &[u32],
        initial: &[u32],
        mut canonical: impl FnMut(&mut Soup) -> Result<Vec<u32>, Limit>,
    ) -> Vec<Outcome> {
        let closure = &mut self.closure;
        let mut network = Network::new(&self.code, &self.uses, soup);
        let enabled = network.enabled();
        let silent = enabled.iter().filter(|&&redex| network.is_silent(redex));
        let candidates: Vec<OfferId> = silent.map(|&redex| network.offer_of(redex)).collect();
        let chosen = closure.smallest(&mut network, &enabled);
        let mut take = |redex: Redex| -> (Outcome, bool) {
            let mut after = network.clone();
            let repeats =
                run(&mut after, closure, redex, &candidates, &mut |_, _| {}).map(|rest| rest.repeats);
            let target = repeats.and_then(|_| canonical(&mut garbage::collect(after)?));
            (target.map(|target| (redex.event(network.code, &network.soup), target)), repeats == Ok(true))
        };
        let (mut outcomes, repeats): (Vec<Outcome>, Vec<bool>) =
            chosen.iter().map(|&redex| take(redex)).unzip();
        // A cycle must not put the other steps off for ever. Every cycle has a repeatable reduction, so it is enough
        // to take all steps before one. The initial state has very many, so they are taken before a return to it instead.
        let returns = outcomes.iter().flatten().any(|(_, target)| target == initial);
        if chosen.is_empty() || returns || (repeats.contains(&true) && state != initial) {
            outcomes
                .extend(enabled.iter().filter(|redex| !chosen.contains(redex)).map(|&redex| take(redex).0));
        }
        outcomes
    }
}

/// What is left after a step.
struct Rest {
    /// One of its reductions was repeatable.
    repeats: bool,
    /// Among these offers are all that can be taken, if the step's candidates had all that could be before.
    enabled: Vec<OfferId>,
}

/// Takes a reduction and then all that are stubborn alone, and tells `taken` of each.
fn run(
    network: &mut Network,
    closure: &mut Closure,
    first: Redex,
    candidates: &[OfferId],
    taken: &mut dyn FnMut(&Network, Redex),
) -> Result<Rest, Limit> {
    let max_rounds = SPARE_ROUNDS + network.soup.components.len();
    let mut queue = candidates.to_vec();
    let mut rounds = usize::from(network.reduce(first, &mut queue)?);
    taken(network, first);
    let mut contested = Vec::new();
    let mut events = Vec::new();
    let mut progress = true;
    while std::mem::take(&mut progress) {
        let mut next = 0;
        while let Some(&offer) = queue.get(next).filter(|_| rounds < max_rounds) {
            next += 1;
            let Some(redex) = network.redexes(offer).find(|&redex| network.is_silent(redex)) else {
                events.extend(network.redexes(offer).next().map(|_| offer));
                continue;
            };
            if closure.is_alone(network, redex) {
                rounds += usize::from(network.reduce(redex, &mut queue)?);
                taken(network, redex);
                queue.push(offer);
                progress = !contested.is_empty();
            } else {
                contested.push(offer);
            }
        }
        contested.sort_unstable();
        contested.dedup();
        queue = std::mem::take(&mut contested);
    }
    queue.extend(events);
    queue.sort_unstable();
    queue.dedup();
    Ok(Rest { repeats: rounds > 0, enabled: queue })
}
