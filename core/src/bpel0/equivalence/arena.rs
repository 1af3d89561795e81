//! Definitions 3 and 5 as a game.
//!
//! Related configurations have the same store and, above level 0, `Equiv` contexts. A step is answered by
//! silent steps that change neither, and then the same step. Only silent steps may be skipped, where the paper
//! would also skip an event that changes no variable.

use super::configurations::{Configurations, Part};
use super::contexts::{Forest, handlers};
use crate::analysis::game::{
    Answer, Arena, Attack, Kind, Moves, Outcome, Pair, SIDES, Solved, Solver, after, closure,
};
use crate::analysis::inclusion::Side;
use crate::bpel0::semantics::{Context, EMPTY};
use crate::graph::StateId;
use crate::model::{Arrange, Limit, Meter};
use crate::text::Doc;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

pub struct Programs {
    pub level: u32,
    configurations: Rc<RefCell<Configurations>>,
    forest: Forest,
    /// One handler of each class.
    representatives: Vec<Part>,
    equivalent: FxHashMap<[(usize, Context); 2], bool>,
    /// The first position that was found to have contexts which differ.
    first_difference: Option<Pair>,
    limit: Option<Limit>,
}

impl Programs {
    pub(super) fn new(configurations: Rc<RefCell<Configurations>>, level: u32) -> Programs {
        let (forest, representatives, equivalent) = Default::default();
        Programs {
            level,
            configurations,
            forest,
            representatives,
            equivalent,
            first_difference: None,
            limit: None,
        }
    }

    /// Definitions 4 and 6: whether two activities are bisimilar from every store.
    pub(super) async fn decide(self, parts: [Part; 2], meter: &Meter) -> Solved<Programs> {
        let starts = self.configurations.borrow_mut().starts(parts);
        meter.spend(starts.list.len() * 32).await;
        let max_states = self.configurations.borrow().max_states;
        let mut solved = Solver::new(self, max_states).solve_all(starts.list, meter).await;
        if solved.outcome == Outcome::Related && !starts.complete {
            solved.outcome = Outcome::Unknown(Limit::Size);
        }
        solved
    }

    /// The handlers that make the contexts differ here, or else where they were first found to.
    pub fn culprits(&mut self, pair: Pair) -> [Option<Doc>; 2] {
        let pair = Some(pair).filter(|&pair| self.equivalent.get(&self.contexts(pair)) == Some(&false));
        let handlers = pair.or(self.first_difference).map(|pair| self.handlers(pair)).unwrap_or_default();
        let machines = &mut self.configurations.borrow_mut().machines;
        self.forest
            .culprits(&handlers)
            .map(|found| found.map(|(machine, node)| machines[machine].describe(node).0))
    }

    fn contexts(&self, pair: Pair) -> [(usize, Context); 2] {
        pair.map(|state| self.configurations.borrow_mut().context(state))
    }

    fn handlers(&self, pair: Pair) -> [Vec<Part>; 2] {
        self.contexts(pair).map(|context| handlers(&self.configurations.borrow().machines, context))
    }

    /// Finds the handler's class of (k−1)-bisimilar handlers.
    async fn classify(&mut self, handler: Part, meter: &Meter) -> Result<(), Limit> {
        let mut class = 0;
        while let Some(&other) = self.representatives.get(class) {
            let below = Programs::new(self.configurations.clone(), self.level - 1);
            match Box::pin(below.decide([handler, other], meter)).await.outcome {
                Outcome::Related => break,
                Outcome::Lost { .. } => class += 1,
                Outcome::Unknown(limit) => return Err(limit),
            }
        }
        self.representatives.extend((class == self.representatives.len()).then_some(handler));
        self.forest.classes.insert(handler, class);
        Ok(())
    }

    /// Clause (0) of Definition 5: `Equiv(α, α₁, k − 1)`.
    async fn have_equivalent_contexts(&mut self, pair: Pair, meter: &Meter) -> Result<bool, Limit> {
        let contexts = self.contexts(pair);
        if self.level == 0 {
            self.configurations.borrow_mut().ignored_a_closure |= contexts.iter().any(|&(_, it)| it != EMPTY);
            return Ok(true);
        }
        if let Some(&known) = self.equivalent.get(&contexts) {
            return Ok(known);
        }
        for handler in self.handlers(pair).into_iter().flatten() {
            meter.spend(64).await;
            if !self.forest.classes.contains_key(&handler) {
                self.classify(handler, meter).await?;
            }
        }
        let found = self.forest.equiv(&self.configurations.borrow().machines, contexts).ok_or(Limit::Size)?;
        self.first_difference = self.first_difference.or((!found).then_some(pair));
        Ok(*self.equivalent.entry(contexts).or_insert(found))
    }

    /// The first variable that differs, in words.
    fn store_difference(&self, [left, right]: Pair) -> Option<String> {
        let configurations = self.configurations.borrow();
        let (left, right) =
            configurations.store(left).zip(configurations.store(right)).find(|(l, r)| l != r)?;
        Some(format!("has `{} = {}`, and the right has `{} = {}`", left.0, left.1, right.0, right.1))
    }

    fn context_difference(&mut self, pair: Pair) -> (Side, String) {
        match self.culprits(pair).map(|found| found.map(|handler| handler.flat())) {
            [Some(left), Some(right)] => {
                let level = self.level - 1;
                (
                    Side::Left,
                    format!(
                        "has installed `{left}` where the right has `{right}`, which is not {level}-bisimilar"
                    ),
                )
            }
            [Some(left), None] => {
                (Side::Left, format!("has installed `{left}`, and the right has nothing to match it"))
            }
            [None, Some(right)] => {
                (Side::Right, format!("has installed `{right}`, and the left has nothing to match it"))
            }
            [None, None] => {
                (Side::Left, "has the same handlers as the right, but in trees of another shape".into())
            }
        }
    }

    async fn steps(&self, state: StateId, meter: &Meter) -> Moves<(Rc<str>, StateId)> {
        let known = self.configurations.borrow().len();
        let steps = self.configurations.borrow_mut().steps(state);
        meter.add_states(self.configurations.borrow().len() - known);
        meter.spend(64 * (steps.list.len() + 1)).await;
        steps
    }

    async fn targets(&self, state: StateId, label: &str, meter: &Meter) -> Moves<StateId> {
        let mut steps = self.steps(state, meter).await;
        steps.list.retain(|(name, _)| **name == *label);
        steps.map(|(_, target)| target)
    }

    /// Definition 1: silent steps that change nothing which this level looks at.
    async fn idle_steps(&self, state: StateId, meter: &Meter) -> Moves<StateId> {
        let mut targets = self.targets(state, "τ", meter).await;
        targets.list.retain(|&target| {
            let [before, after] = self.contexts([state, target]);
            self.configurations.borrow_mut().ignored_a_closure |= self.level == 0 && before != after;
            (self.level == 0 || before == after) && self.store_difference([state, target]).is_none()
        });
        targets
    }
}

impl Arena for Programs {
    async fn attacks(&mut self, pair: Pair, meter: &Meter) -> Moves<Attack> {
        let mut attacks = Moves::all(Vec::new());
        let difference = match self.store_difference(pair) {
            Some(difference) => Some((Side::Left, difference)),
            None => match self.have_equivalent_contexts(pair, meter).await {
                Ok(equivalent) => (!equivalent).then(|| self.context_difference(pair)),
                Err(limit) => {
                    (self.limit, attacks.complete) = (Some(limit), false);
                    return attacks;
                }
            },
        };
        if let Some((side, why)) = difference {
            return Moves::all(vec![Attack {
                side,
                kind: Kind::Difference,
                subject: why.into(),
                to: pair[side as usize],
            }]);
        }
        for (side, state) in SIDES.into_iter().zip(pair) {
            let ending = self.configurations.borrow_mut().ending(state);
            attacks.list.extend(ending.map(|it| Attack {
                side,
                kind: Kind::Ending,
                subject: it.name().into(),
                to: state,
            }));
            let steps = self.steps(state, meter).await;
            attacks.complete &= steps.complete;
            attacks.list.extend(steps.list.into_iter().map(|(subject, to)| Attack {
                side,
                kind: Kind::Step,
                subject,
                to,
            }));
        }
        attacks
    }

    async fn answers(&mut self, pair: Pair, attack: &Attack, reach: usize, meter: &Meter) -> Moves<Answer> {
        if attack.kind == Kind::Difference {
            return Moves::all(Vec::new());
        }
        let defender = pair[attack.defender()];
        let ready =
            closure(Moves::all(vec![defender]), reach, async |state| self.idle_steps(state, meter).await)
                .await;
        if attack.kind == Kind::Ending {
            let ending = |state| self.configurations.borrow_mut().ending(state);
            let ends = ready.list.iter().any(|&state| ending(state) == ending(attack.to));
            return Moves {
                list: Vec::from_iter(ends.then_some(Answer::to(pair))),
                complete: ends || ready.complete,
            };
        }
        let mut states = after(&ready, async |state| self.targets(state, &attack.subject, meter).await).await;
        // Clause (2-2): a silent step need not be answered at all.
        if &*attack.subject == "τ" && !states.list.contains(&defender) {
            states.list.push(defender);
        }
        let mut answers = states.map(|state| Answer::to(attack.against(state)));
        answers.list.arrange_by(|answer| {
            let [left, right] =
                if self.level == 0 { [0, 0] } else { self.handlers(answer.next).map(|it| it.len()) };
            (self.store_difference(answer.next).is_some(), left.abs_diff(right))
        });
        answers
    }

    fn is_related(&self, pair: Pair) -> bool {
        pair[0] == pair[1]
    }

    fn limit(&self) -> Option<Limit> {
        self.limit.or(self.configurations.borrow().limit)
    }

    fn show(&mut self, _: Side, state: StateId) -> Doc {
        self.configurations.borrow_mut().show(state)
    }
}
