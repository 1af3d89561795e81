//! Removes what can never take part in a reduction and has no say in the ending.

use super::network::{Network, OfferId, Tie};
use super::uses::{LISTENS, SENDS};
use crate::model::Limit;
use crate::webpi::semantics::code::{Kind, NOBODY, Value};
use crate::webpi::semantics::soup::{Index, Soup};

/// Drops messages that nobody can read, inputs that nobody can feed, and transactions that nobody can abort, whose
/// bodies go on without them.
pub fn collect(network: Network) -> Result<Soup, Limit> {
    collect_with(network, &[])
}

/// The same where these components will not act again either.
pub fn collect_with(network: Network, halted: &[Index]) -> Result<Soup, Limit> {
    let (code, useful) = (network.code, useful_components(&network, halted));
    let mut soup = network.soup;
    let mut abortable = vec![false; soup.names() as usize];
    for index in soup.of_kind(Kind::Transaction) {
        abortable[soup.at(index).transaction as usize] = useful[index as usize];
    }
    let (mut endings, mut idle) = (Vec::new(), Vec::new());
    for index in 0..soup.components.len() as Index {
        let component = &mut soup.components[index as usize];
        if component.is_member() && !abortable[component.transaction as usize] {
            component.transaction = NOBODY;
        }
        let component = *component;
        if component.gone || useful[index as usize] {
            continue;
        }
        if component.kind == Kind::Message {
            let channel = soup.held(index)[0];
            if code.ending_on(channel).is_some() && !endings.contains(&channel) {
                endings.push(channel);
                continue;
            }
        }
        // A dead input keeps its transaction from committing, and by default makes the ending `stuck`.
        let decides_ending = !code.declares_endings && component.kind == Kind::Sum;
        if component.is_member() || decides_ending {
            idle.push((component.transaction, usize::from(!decides_ending)));
        }
        soup.remove(index);
    }
    idle.sort_unstable();
    idle.dedup_by_key(|&mut (transaction, _)| transaction);
    for (transaction, kind) in idle {
        let frame = soup.frame(0, None, transaction);
        soup.start(code, &code.idle[kind].1, frame)?;
    }
    Ok(soup)
}

/// The least set that holds every `if`, every input on a channel that has a message or that something in the set may
/// send on, and every message on a channel that something in the set may listen on.
#[cfg_attr(site, optimize(speed))]
fn useful_components(network: &Network, halted: &[Index]) -> Vec<bool> {
    let mut useful = vec![false; network.soup.components.len()];
    let mut search = Search { network, reached: vec![0; network.soup.names() as usize], pending: Vec::new() };
    for index in network.soup.indices() {
        match network.soup.at(index).kind {
            Kind::Message => search.reach(network.soup.held(index)[0], SENDS),
            Kind::If => search.pending.extend(network.offers_of(index)),
            _ => {}
        }
    }
    while let Some(id) = search.pending.pop() {
        let offer = network.offer(id);
        if network.is_there(id) && !halted.contains(&offer.component) {
            useful[offer.component as usize] = true;
            search.reach(offer.channel, LISTENS);
            network.for_each_use(offer, |name, abilities| search.reach(name, abilities));
        }
    }
    useful
}

struct Search<'a> {
    network: &'a Network<'a>,
    /// By name, what the useful components may do with it.
    reached: Vec<u8>,
    pending: Vec<OfferId>,
}

impl Search<'_> {
    #[inline]
    #[cfg_attr(site, optimize(speed))]
    fn reach(&mut self, name: Value, abilities: u8) {
        let new = abilities & !self.reached[name as usize];
        self.reached[name as usize] |= abilities;
        if new & SENDS != 0 {
            self.pending.extend(self.network.tied(name, Tie::Waiting));
        }
        if new & LISTENS != 0 {
            self.pending.extend(self.network.tied(name, Tie::Message));
        }
    }
}
