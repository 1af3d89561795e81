//! Open requests, and the faults that guard them (WS-BPEL 2.0, 10.4 and 12.2).

use super::exchanges::{Port, Site};
use super::knowledge::{Exchange, Mishap, Open};
use super::known::Known;
use super::risks;
use crate::bpel::facts::Standard;
use crate::bpel::semantics::{Action, Env, Fault, Move, Place};
use crate::bpel::syntax::ActivityId;
use crate::model::distinct;

/// How another waiting receive of the same operation stands to the one that takes a message.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rivalry {
    /// It has other correlation sets, which the message may match too.
    Ambiguous,
    /// It has the same sets but initiates them otherwise, so their state decides whether it takes the message.
    Possible,
    Certain,
}

impl Known<'_, '_> {
    fn exchange(&self, env: Env, port: &Port) -> Exchange {
        let owners = [port.link, port.exchange].map(|scope| self.knowledge.owner(env, scope));
        Exchange { names: port.names, owners }
    }

    /// Takes a message. `env` is where it is taken, which for an `onEvent` is inside the handler.
    pub(super) fn receive(&mut self, site: Site, env: Env) -> Result<(), Fault> {
        let Some(port) = self.precise.exchanges.ports.get(&site) else { return Ok(()) };
        let exchange = self.exchange(env, port);
        let earlier = self.knowledge.open.iter().filter(|open| open.exchange == exchange).count() as u32;
        if port.is_request && earlier <= self.unknown.facts.bound {
            self.knowledge.open.push(Open { exchange, site, reported: false });
        } else if port.is_request {
            self.unknown.record.bounded.push(site.at);
        }
        match self.rivalry(port) {
            Some(Rivalry::Certain) => return Err(self.breach(site, Standard::ConflictingReceive)),
            Some(Rivalry::Possible) if self.unknown.guess() => {
                return Err(self.breach(site, Standard::ConflictingReceive));
            }
            Some(Rivalry::Ambiguous | Rivalry::Possible) => {
                self.risk(site.at, &[Standard::AmbiguousReceive])?
            }
            None => {}
        }
        if port.is_request && earlier > 0 {
            Err(self.breach(site, Standard::ConflictingRequest))
        } else {
            Ok(())
        }
    }

    fn rivalry(&self, port: &Port) -> Option<Rivalry> {
        let env = self.taken.place.env;
        let others = self.rivals.iter().filter(|other| !other.is_same(self.taken));
        others.filter_map(|other| self.rival(port, env, other)).max()
    }

    fn rival(&self, port: &Port, env: Env, other: &Move) -> Option<Rivalry> {
        let site = other.site().filter(|site| !site.is_reply(self.unknown.process))?;
        let rival = self.precise.exchanges.ports.get(&site).filter(|it| it.operation == port.operation)?;
        let link = |port: &Port, env| (port.link, self.knowledge.owner(env, port.link));
        // The message that creates the instance is for a start activity.
        let is_passed_over = !self.created && port.creates_instance && !rival.creates_instance;
        if is_passed_over || link(port, env) != link(rival, other.place.env) {
            return None;
        }
        let sets = |port: &Port, env| {
            let sets =
                port.sets.iter().map(|(scope, name, _)| (self.knowledge.owner(env, *scope), name.clone()));
            distinct(sets)
        };
        Some(if sets(port, env) != sets(rival, other.place.env) {
            Rivalry::Ambiguous
        } else if port.sets.iter().all(|set| rival.sets.contains(set)) {
            Rivalry::Certain
        } else {
            Rivalry::Possible
        })
    }

    /// The position of the open request that a reply answers.
    pub(super) fn request_of(&mut self, place: Place) -> Result<usize, Fault> {
        let site = Site::of(place.at);
        let exchange = self.exchange(place.env, &self.precise.exchanges.ports[&site]);
        let position = self.knowledge.open.iter().position(|open| open.exchange == exchange);
        position.ok_or_else(|| self.breach(site, Standard::MissingRequest))
    }

    /// Raises `missingReply` for the requests that end with a scope, or that ended with a scope inside it.
    pub(super) fn check_orphans(&mut self, scope: Place) -> Result<(), Fault> {
        if !self.precise.exchanges.checked.contains(&scope.at) {
            return Ok(());
        }
        let frame = self.knowledge.owner(scope.env, scope.at);
        let mut orphans = Vec::new();
        for index in 0..self.knowledge.open.len() {
            let Open { exchange, site, reported } = self.knowledge.open[index];
            let is_inside = |&owner: &Env| self.knowledge.chain(owner).any(|around| around == frame);
            if !reported && exchange.owners.iter().any(is_inside) {
                self.knowledge.open[index].reported = true;
                orphans.push(site);
            }
        }
        if orphans.is_empty() {
            return Ok(());
        }
        // A scope that completes gets the fault itself. After a handler it goes to the scope around.
        let is_completing = self.taken.action == Action::Complete && self.taken.place.at == scope.at;
        let seen_from = if is_completing { self.unknown.process.inside(scope.at) } else { scope.at };
        self.note(&orphans, Standard::MissingReply, seen_from);
        self.unknown.record.breached.push(scope.at);
        Err(self.raise(scope.at, Standard::MissingReply))
    }

    fn breach(&mut self, site: Site, fault: Standard) -> Fault {
        self.note(&[site], fault, self.seen_from(site.at));
        self.unknown.record.breached.extend(risks::BREACHES.contains(&fault).then_some(site.at));
        self.raise(site.at, fault)
    }

    fn note(&mut self, sites: &[Site], standard: Standard, seen_from: ActivityId) {
        if self.unknown.keeps_origins && !self.precise.guards.catches_by_name(seen_from, standard) {
            let fault = self.unknown.facts.faults.standard(standard);
            self.knowledge.mishaps = sites.iter().map(|&site| Mishap { site, fault }).collect();
        }
    }
}
