//! A graph that keeps the [ordered](Precedence) traces, and finds out on the way which events bring about which.
//!
//! Its states are not taken up to renaming. A private name is called after the place that made it, so a component is
//! the same *token* in every state, and what one reduction gives can be traced to the next that takes it.

mod causes;
mod focus;
mod prospects;
mod tokens;

use super::network::{Network, OfferId};
use super::stubborn::Closure;
use super::uses::Uses;
use super::{LARGE, garbage, run};
use crate::model::{Limit, Precedence, Rank, Stretches};
use crate::webpi::semantics::code::{Code, Value};
use crate::webpi::semantics::rules::Redex;
use crate::webpi::semantics::soup::{Index, Soup};
use causes::Causes;
use focus::{Choice, Focus};
use prospects::Prospects;
use std::rc::Rc;
use tokens::{Naming, Tokens};

/// A step's event, and its target.
type Step = (Option<Value>, Vec<u32>);

pub struct Ordered {
    code: Rc<Code>,
    uses: Rc<Uses>,
    closure: Closure,
    prospects: Prospects,
    tokens: Tokens,
    causes: Causes,
    stretches: Stretches<Value>,
    /// Every step of the state in hand has taken a repeatable reduction.
    all_repeat: bool,
    pub initial: Vec<u32>,
    pub work: usize,
}

impl Ordered {
    pub fn new(code: Rc<Code>, order: Rc<Precedence>, initial: &Soup) -> Ordered {
        let mut tokens = Tokens::new(&code);
        let mut naming = Naming::default();
        tokens.name_new(initial, tokens::AT_START, &mut naming);
        Ordered {
            initial: tokens.pack(initial, &naming),
            uses: Rc::new(Uses::new(&code)),
            prospects: Prospects::new(&code, order),
            code,
            closure: Closure::default(),
            tokens,
            causes: Causes::default(),
            stretches: Stretches::default(),
            all_repeat: false,
            work: 0,
        }
    }

    /// The term of a state. One on a stretch has steps, so nobody asks for its ending.
    pub fn soup(&mut self, state: &[u32]) -> Soup {
        self.tokens.unpack(&self.code, state).0
    }

    pub fn steps(&mut self, state: &[u32]) -> Result<Vec<Step>, Limit> {
        if let Some((event, target)) = self.stretches.step(state) {
            return Ok(vec![(Some(event), target)]);
        }
        self.tokens.check_growth()?;
        let (code, uses) = (self.code.clone(), self.uses.clone());
        let (soup, naming) = self.tokens.unpack(&code, state);
        let mut network = Network::new(&code, &uses, soup);
        let enabled = network.enabled();
        let mut focus = Focus { closure: &mut self.closure, prospects: &mut self.prospects, naming: &naming };
        let Choice { chosen, is_doomed } = focus.choose(&mut network, &enabled);
        let mut candidates: Vec<OfferId> = enabled.iter().map(|&redex| network.offer_of(redex)).collect();
        candidates.dedup();
        let mut steps = Vec::new();
        let is_hidden =
            |&redex: &Redex| network.is_silent(redex) && network.soup.at(redex.receiver).is_member();
        if is_doomed {
            steps.push(self.halt(network.clone(), naming.clone(), &chosen)?);
        } else if chosen.len() < enabled.len() && chosen.iter().all(is_hidden) {
            self.all_repeat = true;
            for &redex in &chosen {
                steps.push(self.take(network.clone(), naming.clone(), redex, &candidates)?);
            }
            // A silent loop inside a transaction must not put off for ever the abort that would end it.
            if self.all_repeat {
                for &redex in enabled.iter().filter(|redex| !chosen.contains(redex)) {
                    steps.push(self.take(network.clone(), naming.clone(), redex, &candidates)?);
                }
            }
            return Ok(steps);
        }
        let Some((&last, others)) = chosen.split_last() else { return Ok(steps) };
        for &redex in others {
            steps.push(self.take(network.clone(), naming.clone(), redex, &candidates)?);
        }
        steps.push(self.take(network, naming, last, &candidates)?);
        Ok(steps)
    }

    pub fn bytes(&self) -> usize {
        size_of::<u32>() * (self.tokens.size() + self.causes.size()) + self.stretches.bytes()
    }

    /// The pairs of events of which the first led to the second, with only silent reductions between them.
    pub fn causes(&self) -> Vec<(Rank, Rank)> {
        self.causes.pairs(&self.prospects)
    }

    fn take(
        &mut self,
        mut network: Network,
        mut naming: Naming,
        first: Redex,
        candidates: &[OfferId],
    ) -> Result<Step, Limit> {
        let Ordered { closure, tokens, causes, .. } = self;
        let mut record = |network: &Network, redex: Redex| {
            let made = [naming.nodes.len(), naming.names()];
            tokens.name_new(&network.soup, (network.soup.at(redex.receiver).site, redex.branch), &mut naming);
            causes.record(network, &naming, redex, made);
        };
        let event = first.event(network.code, &network.soup);
        let mut rest = run(&mut network, closure, first, candidates, &mut record)?;
        let mut events = Vec::new();
        while network.soup.components.len() > LARGE && !rest.repeats {
            let Some((event, redex)) = only_event(&network, &rest.enabled) else { break };
            events.push(event);
            rest = run(&mut network, closure, redex, &rest.enabled, &mut record)?;
        }
        self.all_repeat &= rest.repeats;
        self.work += 8 * network.offers.len();
        let was_there: Vec<bool> = network.soup.components.iter().map(|component| !component.gone).collect();
        let soup = garbage::collect(network)?;
        self.causes.end_step(|index| was_there.get(index) == Some(&true) && soup.components[index].gone);
        self.tokens.name_idle(&soup, &mut naming);
        let target = self.tokens.pack(&soup, &naming);
        Ok((event, self.stretches.before(events, target)))
    }

    /// The silent step after which the receivers of these reductions only wait for their transaction to be aborted.
    fn halt(&mut self, network: Network, mut naming: Naming, doomed: &[Redex]) -> Result<Step, Limit> {
        let halted: Vec<Index> = doomed.iter().map(|redex| redex.receiver).collect();
        self.work += 8 * network.offers.len();
        let soup = garbage::collect_with(network, &halted)?;
        self.tokens.name_idle(&soup, &mut naming);
        Ok((None, self.tokens.pack(&soup, &naming)))
    }
}

/// The one reduction of these offers, if they have no other and it is an event.
fn only_event(network: &Network, offers: &[OfferId]) -> Option<(Value, Redex)> {
    let mut redexes = offers.iter().flat_map(|&offer| network.redexes(offer));
    let only = redexes.next().filter(|_| redexes.next().is_none())?;
    Some((only.event(network.code, &network.soup)?, only))
}
