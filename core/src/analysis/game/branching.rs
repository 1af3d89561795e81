//! Branching bisimilarity, after van Glabbeek and Weijland.
//!
//! The defender may take silent steps before the step that matches an attack, and none after it. If it does, the
//! attacker may go on from the new states, or go back to those just before the two steps.

use super::{Answer, Arena, Attack, Graphs, Kind, Moves, Pair};
use crate::analysis::inclusion::Side;
use crate::graph::StateId;
use crate::model::{Limit, Meter};
use crate::text::Doc;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// No graph has as many states, so the numbers from here on stand for steps that can be taken back.
const FIRST_STEP: StateId = 1 << 31;

pub struct Branching {
    pub graphs: Graphs,
    steps: IndexSet<Step, FxBuildHasher>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Step {
    before: StateId,
    after: StateId,
}

impl Branching {
    pub fn new(graphs: Graphs) -> Branching {
        Branching { graphs, steps: IndexSet::default() }
    }

    fn number(&mut self, step: Step) -> StateId {
        FIRST_STEP + self.steps.insert_full(step).0 as StateId
    }

    /// A plain state is a step that goes nowhere.
    fn step(&self, number: StateId) -> Step {
        let taken = number.checked_sub(FIRST_STEP).map(|at| self.steps[at as usize]);
        taken.unwrap_or(Step { before: number, after: number })
    }

    fn before(&self, pair: Pair) -> Pair {
        pair.map(|number| self.step(number).before)
    }

    fn after(&self, pair: Pair) -> Pair {
        pair.map(|number| self.step(number).after)
    }

    /// The answers that start from one of the states that the defender can reach silently.
    async fn answers_from(
        &mut self,
        pair: Pair,
        attack: &Attack,
        ready: StateId,
        meter: &Meter,
    ) -> Moves<Answer> {
        let side = attack.defender();
        if attack.kind == Kind::Ending {
            return self.graphs.ends(attack.against(ready), attack, Moves::all(vec![ready]), meter).await;
        }
        let mut targets = self.graphs.targets(side, ready, &attack.subject, meter).await;
        if &*attack.subject == "τ" {
            targets.list.insert(0, ready);
        }
        if ready == pair[side] {
            return targets.map(|target| Answer::to(attack.against(target)));
        }
        let attacked = self.number(Step { before: pair[attack.side as usize], after: attack.to });
        let attack = Attack { to: attacked, ..attack.clone() };
        targets.map(|after| Answer::to(attack.against(self.number(Step { before: ready, after }))))
    }
}

impl Arena for Branching {
    async fn attacks(&mut self, pair: Pair, meter: &Meter) -> Moves<Attack> {
        let mut attacks = self.graphs.attacks(self.after(pair), meter).await;
        if pair[0] >= FIRST_STEP {
            let to = self.before(pair)[0];
            attacks.list.insert(0, Attack { side: Side::Left, kind: Kind::Back, subject: "".into(), to });
        }
        attacks
    }

    async fn answers(&mut self, pair: Pair, attack: &Attack, reach: usize, meter: &Meter) -> Moves<Answer> {
        if attack.kind == Kind::Back {
            return Moves::all(vec![Answer::to(self.before(pair))]);
        }
        let pair = self.after(pair);
        let side = attack.defender();
        let ready = self.graphs.settled(side, Moves::all(vec![pair[side]]), reach, meter).await;
        let mut answers = Moves { list: Vec::new(), complete: ready.complete };
        for state in ready.list {
            let further = self.answers_from(pair, attack, state, meter).await;
            answers.complete &= further.complete;
            answers.list.extend(further.list);
        }
        answers
    }

    fn is_related(&self, pair: Pair) -> bool {
        self.graphs.is_related(self.before(pair)) && self.graphs.is_related(self.after(pair))
    }

    fn limit(&self) -> Option<Limit> {
        self.graphs.limit()
    }

    fn show(&mut self, side: Side, state: StateId) -> Doc {
        self.graphs.show(side, self.step(state).after)
    }
}
