//! A search first [trusts](Trust) every activity with requests, and starts again without those that break a rule.

use crate::bpel::Machine;
use crate::bpel::semantics::Trust;
use crate::bpel::syntax::ActivityId;
use rustc_hash::FxHashSet;
use std::cell::RefCell;
use std::rc::Rc;

/// After so many new starts it trusts nobody.
const MAX_STARTS: usize = 4;

pub struct Doubts {
    pub trust: Trust,
    breakers: Rc<RefCell<FxHashSet<ActivityId>>>,
    starts: usize,
}

impl Doubts {
    pub fn new() -> Doubts {
        Doubts { trust: Trust::AllBut(FxHashSet::default()), breakers: Rc::default(), starts: 0 }
    }

    pub fn watch(&self, machine: Machine) -> Machine {
        let breakers = self.breakers.clone();
        machine.watched_by(move |step| breakers.borrow_mut().extend(&step.record.breached))
    }

    /// Says whether an activity has broken a rule in spite of the trust, so that the search must start again.
    pub fn withdraw_trust(&mut self) -> bool {
        let breakers = self.breakers.borrow();
        let was_wrong = breakers.iter().any(|&id| self.trust.covers(id));
        if was_wrong {
            self.starts += 1;
            self.trust =
                if self.starts < MAX_STARTS { Trust::AllBut(breakers.clone()) } else { Trust::Nobody };
        }
        was_wrong
    }
}
