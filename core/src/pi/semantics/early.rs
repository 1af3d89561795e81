//! The game of early bisimilarity, and of early simulation.
//!
//! The attacker may send any name that either term has, or a new one. So the two terms' graphs cannot be built apart.

use super::show::Shown;
use super::term::{Form, Part, States, Term};
use crate::analysis::game::{Answer, Arena, Attack, Kind, Moves, Pair, SIDES, after, closure};
use crate::analysis::inclusion::Side;
use crate::graph::StateId;
use crate::model::{Arrange, Limit, Meter};
use crate::names::key::{Key, split};
use crate::names::{Action, COST, Known, Name, Operator};
use crate::pi::Program;
use crate::text::Doc;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The most parts that one comparison handles, which is some seconds of work.
const MAX_WORK: usize = 8 << 20;

/// Which relation's game is played.
#[derive(Clone, Copy)]
pub struct Matching {
    /// The defender may take silent steps before and after its answer.
    pub weak: bool,
    /// Only the left side attacks, so the right need only simulate it.
    pub one_way: bool,
}

pub struct Early {
    matching: Matching,
    states: States,
    max_states: usize,
    /// What the label of each attack stands for.
    actions: FxHashMap<Rc<str>, Action>,
    targets: FxHashMap<(StateId, Action), Moves<StateId>>,
}

impl Early {
    /// The game and its first position.
    pub fn new(programs: [&Program; 2], matching: Matching, max_states: u32) -> Result<(Early, Pair), Limit> {
        let mut states = States::default();
        let mut start = [0; 2];
        for (state, program) in start.iter_mut().zip(programs) {
            let main = states.library.add(program);
            *state = states.add(&main).ok_or(Limit::Size)?;
        }
        let max_states = max_states as usize;
        Ok((
            Early {
                matching,
                states,
                max_states,
                actions: FxHashMap::default(),
                targets: FxHashMap::default(),
            },
            start,
        ))
    }

    async fn number(&mut self, term: &Term, meter: &Meter) -> Option<StateId> {
        let (count, work) = (self.states.len(), self.states.effort());
        if count >= self.max_states || work > MAX_WORK {
            self.states.limit.get_or_insert(if work > MAX_WORK { Limit::Size } else { Limit::States });
            return None;
        }
        let state = self.states.add(term);
        meter.add_states(self.states.len() - count);
        meter.spend((self.states.effort() - work) * COST).await;
        state
    }

    /// Where the state's transitions with this action lead.
    async fn targets(&mut self, state: StateId, action: &Action, meter: &Meter) -> Moves<StateId> {
        self.states.work += 1;
        meter.spend(COST).await;
        let question = (state, action.clone());
        if let Some(known) = self.targets.get(&question) {
            return known.clone();
        }
        let term = self.states.term(state);
        let mut found = Vec::new();
        for transition in term.doing(action) {
            found.push(self.number(&term.after(&transition), meter).await);
        }
        let list = found.iter().flatten().copied().collect::<IndexSet<_>>().into_iter().collect();
        self.targets.entry(question).or_insert(Moves { list, complete: !found.contains(&None) }).clone()
    }

    /// `⇒` in a weak game, and no step at all in a strong one.
    async fn settled(&mut self, from: Moves<StateId>, reach: usize, meter: &Meter) -> Moves<StateId> {
        if !self.matching.weak {
            return from;
        }
        closure(from, reach, async |state| self.targets(state, &Action::Silent, meter).await).await
    }

    async fn pair(&mut self, [left, right]: &[Term; 2], meter: &Meter) -> Option<Pair> {
        Some([self.number(left, meter).await?, self.number(right, meter).await?])
    }
}

impl Arena for Early {
    async fn attacks(&mut self, pair: Pair, meter: &Meter) -> Moves<Attack> {
        let terms = pair.map(|state| self.states.term(state));
        let known = Known::of(&terms, &self.states.library);
        let mut attacks = Moves::all(Vec::new());
        for side in SIDES.into_iter().take(if self.matching.one_way { 1 } else { 2 }) {
            let term = &terms[side as usize];
            let (interactions, complete) = term.interactions(&known);
            attacks.complete &= complete;
            let visible = interactions.iter().map(|transition| term.action(transition));
            for action in visible.chain([Action::Silent]).collect::<IndexSet<_>>() {
                let targets = self.targets(pair[side as usize], &action, meter).await;
                let subject: Rc<str> = match action {
                    Action::Silent => "τ".into(),
                    _ => Shown::new(&self.states.library, &Term::default()).action(&action).flat().into(),
                };
                let attack = |to| Attack { side, kind: Kind::Step, subject: subject.clone(), to };
                attacks.list.extend(targets.list.into_iter().map(attack));
                attacks.complete &= targets.complete;
                self.actions.insert(subject, action);
            }
        }
        attacks
    }

    async fn answers(&mut self, pair: Pair, attack: &Attack, reach: usize, meter: &Meter) -> Moves<Answer> {
        let action = self.actions[&attack.subject].clone();
        let mut states = self.settled(Moves::all(vec![pair[attack.defender()]]), reach, meter).await;
        if action != Action::Silent || !self.matching.weak {
            let moved = after(&states, async |state| self.targets(state, &action, meter).await).await;
            states = self.settled(moved, reach, meter).await;
        }
        // An equal term first, and then the smaller.
        states.list.arrange_by(|&state| (state != attack.to, self.states.size(state)));
        states.map(|state| Answer::to(attack.against(state)))
    }

    fn is_related(&self, [left, right]: Pair) -> bool {
        left == right
    }

    /// The relations are kept by `|`, so what both sides share can be put aside.
    async fn shortcuts(&mut self, pair: Pair, meter: &Meter) -> Vec<Vec<Pair>> {
        let tidied = pair.map(|state| without_garbage(&self.states.term(state)));
        let Some(tidied) = self.pair(&tidied, meter).await else { return Vec::new() };
        let groups = tidied.map(|state| split(&*self.states.term(state)));
        let is_finite = |group: &Term| {
            !group.has_call() && !group.parts.iter().any(|it| matches!(it.form, Form::Replicated(_)))
        };
        let mut found = IndexSet::new();
        for rest in [without_shared(&groups, &|_| true), without_shared(&groups, &is_finite)] {
            found.extend(self.pair(&rest, meter).await);
        }
        found.insert(tidied);
        found.into_iter().filter(|&shortcut| shortcut != pair).map(|shortcut| vec![shortcut]).collect()
    }

    fn size(&self, [left, right]: Pair) -> usize {
        self.states.size(left) + self.states.size(right)
    }

    fn limit(&self) -> Option<Limit> {
        self.states.limit
    }

    fn show(&mut self, _: Side, state: StateId) -> Doc {
        let term = self.states.term(state);
        Shown::new(&self.states.library, &term).term(&term)
    }
}

/// A strongly bisimilar term: without the parts that can never act, and without the matches that hold.
fn without_garbage(term: &Term) -> Term {
    let mut users = FxHashMap::<Name, IndexSet<usize>>::default();
    for (position, part) in term.parts.iter().enumerate() {
        part.each_part(&mut |inner| {
            inner.form.own_names(&mut |name, _| _ = users.entry(name).or_default().insert(position))
        });
    }
    let is_own = |name: Name| term.private.contains(&name) && users[&name].len() == 1;
    let mut parts = Vec::new();
    for part in &term.parts {
        let alone = Term::of(vec![part.clone()]);
        let has_partner =
            alone.offers().iter().filter_map(|offer| offer.public()).any(|(channel, _)| !is_own(channel));
        if has_partner || !alone.reductions().is_empty() {
            parts.push(match &part.form {
                Form::Match { then, .. } => Part::from(Form::Group(then.clone())),
                _ => part.clone(),
            });
        }
    }
    Term { private: term.private.clone(), parts }
}

/// The two terms without the components that both have, of those that may go.
fn without_shared(groups: &[Vec<(Key, Term)>; 2], may_go: &dyn Fn(&Term) -> bool) -> [Term; 2] {
    let mut left = Vec::new();
    let mut right: Vec<&(Key, Term)> = groups[1].iter().collect();
    for group @ (key, term) in &groups[0] {
        match right.iter().position(|(other, _)| other == key).filter(|_| may_go(term)) {
            Some(twin) => _ = right.remove(twin),
            None => left.push(group),
        }
    }
    [left, right]
        .map(|rest| Term::of(rest.into_iter().map(|(_, term)| Form::Group(term.clone()).into()).collect()))
}
