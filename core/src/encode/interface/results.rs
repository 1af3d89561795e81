//! The results that an activity can have: Algorithms 4 to 7.

use super::branches::{self, Branch};
use super::links::Joins;
use crate::bpel::facts::{self, Facts, FaultId, Faults, Handler};
use crate::bpel::syntax::{ActivityId, Condition, Kind, Process};
use crate::interface::syntax::Location;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Outcome {
    Ok,
    Fault(FaultId),
    /// An exception that no handler sees.
    Exit,
}

pub type Outcomes = BTreeSet<Outcome>;

/// An activity, with the fault that a `rethrow` in it would throw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub at: ActivityId,
    caught: Option<FaultId>,
}

impl Outcome {
    /// Where an action with this result ends.
    pub fn end(self) -> &'static Location {
        if self == Outcome::Ok { &Location::Return } else { &Location::Throw }
    }
}

/// What a scope does about an outcome of its body.
pub enum Handling {
    Nothing(Outcome),
    /// Compensates, and throws the fault again.
    Default,
    Catch(Site),
}

pub struct Results<'a> {
    process: &'a Process,
    facts: &'a Facts,
    pub joins: Joins<'a>,
    /// The activities that hold a `rethrow` of the fault handler around them.
    rethrowing: FxHashSet<ActivityId>,
    known: RefCell<FxHashMap<Site, Rc<Outcomes>>>,
}

impl<'a> Results<'a> {
    pub fn new(process: &'a Process, facts: &'a Facts) -> Results<'a> {
        let mut rethrowing = FxHashSet::default();
        for id in process.ids().filter(|&id| matches!(process[id].kind, Kind::Rethrow)) {
            if let Some(handler) =
                facts::enclosing_handler(process, id).filter(|it| it.kind == Handler::Fault)
            {
                rethrowing.extend(process.ancestors(id).take_while(|&around| around != handler.scope));
            }
        }
        Results { process, facts, joins: Joins::new(process, facts), rethrowing, known: RefCell::default() }
    }

    pub fn root(&self) -> Site {
        Site { at: Process::ROOT, caught: None }
    }

    pub fn inside(&self, outer: Site, at: ActivityId) -> Site {
        Site { at, caught: outer.caught.filter(|_| self.rethrowing.contains(&at)) }
    }

    /// GetResult(Activity), with what its join condition can do.
    pub fn of(&self, site: Site) -> Outcomes {
        let runs = self.joins.can_be(site.at, true);
        let own = if runs { (*self.own(site)).clone() } else { Outcomes::new() };
        own.into_iter().chain(self.when_skipped(site.at)).collect()
    }

    /// The result of an activity whose join condition is false, if it can be.
    pub fn when_skipped(&self, id: ActivityId) -> Option<Outcome> {
        let join = self.process[id].join.as_ref().filter(|_| self.joins.can_be(id, false))?;
        Some(if join.suppress { Outcome::Ok } else { Outcome::Fault(Faults::JOIN_FAILURE) })
    }

    /// The results once the activity has started. There is always one: a loop that cannot end counts as OK.
    pub fn own(&self, site: Site) -> Rc<Outcomes> {
        let known = self.known.borrow().get(&site).cloned();
        known.unwrap_or_else(|| {
            let outcomes = Rc::new(self.work_out(site));
            self.known.borrow_mut().entry(site).or_insert(outcomes).clone()
        })
    }

    fn work_out(&self, site: Site) -> Outcomes {
        let of = |at| self.of(self.inside(site, at));
        let faults = self.facts.faults.raised_by(site.at).iter().copied().map(Outcome::Fault);
        match &self.process[site.at].kind {
            Kind::Throw { .. } => faults.collect(),
            Kind::Invoke(_) => faults.chain([Outcome::Ok]).collect(),
            Kind::Rethrow => [site.caught.map_or(Outcome::Ok, Outcome::Fault)].into(),
            Kind::Exit => [Outcome::Exit].into(),
            Kind::Sequence(steps) => {
                let mut outcomes = Outcomes::from([Outcome::Ok]);
                for &step in steps {
                    if outcomes.remove(&Outcome::Ok) {
                        outcomes.extend(of(step));
                    }
                }
                outcomes
            }
            Kind::If { .. } | Kind::Pick(_) => {
                let (cases, can_skip) = branches::cases(self.process, self, site);
                cases
                    .iter()
                    .flat_map(|case| self.of_branch(case))
                    .chain(can_skip.then_some(Outcome::Ok))
                    .collect()
            }
            Kind::Flow(_) => self.in_parallel(site),
            Kind::While(Condition::Always(false), _) => [Outcome::Ok].into(),
            Kind::While(_, body) => of(*body).into_iter().chain([Outcome::Ok]).collect(),
            Kind::ForEach(each) => of(each.body).into_iter().chain([Outcome::Ok]).collect(),
            Kind::RepeatUntil(body, _) => of(*body),
            Kind::Scope(_) => {
                self.in_parallel(site).into_iter().flat_map(|body| self.after(site, body)).collect()
            }
            _ => [Outcome::Ok].into(),
        }
    }

    pub fn of_branch(&self, branch: &Branch) -> Outcomes {
        self.of(branch.site).into_iter().chain(branch.optional.then_some(Outcome::Ok)).collect()
    }

    pub fn threads(&self, site: Site) -> Vec<Branch> {
        branches::threads(self.process, self.facts, self, site)
    }

    /// The results of a flow. For a scope they are those of its body, which are OK and GetException(scope).
    pub fn in_parallel(&self, site: Site) -> Outcomes {
        let threads: Vec<Outcomes> = self.threads(site).iter().map(|thread| self.of_branch(thread)).collect();
        let can_succeed = threads.iter().all(|outcomes| outcomes.contains(&Outcome::Ok));
        let faults = threads.into_iter().flatten().filter(|&outcome| outcome != Outcome::Ok);
        faults.chain(can_succeed.then_some(Outcome::Ok)).collect()
    }

    /// The choice of Algorithm 2.
    pub fn handling(&self, site: Site, body: Outcome) -> Handling {
        let (Outcome::Fault(fault), Some(scope)) = (body, self.process.scope(site.at)) else {
            return Handling::Nothing(body);
        };
        match self.facts.faults.handler(scope, fault) {
            _ if scope.exit_on_standard_fault && self.facts.faults[fault].exits() => {
                Handling::Nothing(Outcome::Exit)
            }
            Some(handler) => Handling::Catch(self.inside(Site { caught: Some(fault), ..site }, handler)),
            None => Handling::Default,
        }
    }

    /// The results of a scope whose body has this outcome.
    pub fn after(&self, site: Site, body: Outcome) -> Outcomes {
        match self.handling(site, body) {
            Handling::Nothing(outcome) => [outcome].into(),
            Handling::Default => [body].into(),
            Handling::Catch(handler) => self.of(handler),
        }
    }
}
