//! The games of the slides' relations: barbed, asynchronous and labelled.

use super::Relation;
use super::upto::{Shared, cancel, services_apart, tidy};
use crate::analysis::game::{Answer, Arena, Attack, Kind, Moves, Pair, SIDES, after, closure};
use crate::analysis::inclusion::Side;
use crate::graph::StateId;
use crate::model::{Arrange, Limit, Meter};
use crate::names::COST;
use crate::text::Doc;
use crate::webpi::Program;
use crate::webpi::rewriting::rules::{Action, Calculus, Known, Transition};
use crate::webpi::rewriting::show::Speller;
use crate::webpi::rewriting::term::{Form, Name, States, Term, Use};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The most parts that one comparison handles, which is some seconds of work.
const MAX_WORK: usize = 12 << 20;

pub struct Terms {
    relation: Relation,
    calculi: [Calculus; 2],
    states: States,
    max_states: usize,
    /// What the label of each attack stands for. A barb is an output of nothing.
    actions: FxHashMap<(bool, Rc<str>), Action>,
    targets: FxHashMap<(usize, StateId, Action), Moves<StateId>>,
    tidied: FxHashMap<(usize, StateId), StateId>,
    /// The work and the states that the meter knows of.
    reported: (usize, usize),
}

impl Terms {
    /// The game and its first position.
    pub fn new(
        programs: [&Program; 2],
        calculi: [Calculus; 2],
        relation: Relation,
        max_states: u32,
    ) -> Result<(Terms, Pair), Limit> {
        let mut states = States::default();
        let [left, right] = programs.map(|program| states.library.add(program)).map(|term| states.add(&term));
        let start = left.zip(right).ok_or(Limit::Size)?.into();
        let terms = Terms {
            relation,
            calculi,
            states,
            max_states: max_states as usize,
            actions: FxHashMap::default(),
            targets: FxHashMap::default(),
            tidied: FxHashMap::default(),
            reported: (0, 0),
        };
        Ok((terms, start))
    }

    fn add(&mut self, term: &Term) -> Option<StateId> {
        let too_many = (self.states.len() >= self.max_states).then_some(Limit::States);
        if let Some(limit) = too_many.or((self.states.effort() > MAX_WORK).then_some(Limit::Size)) {
            self.states.limit.get_or_insert(limit);
            return None;
        }
        self.states.add(term)
    }

    async fn report(&mut self, meter: &Meter) {
        self.states.work += 1;
        let (work, states) = std::mem::replace(&mut self.reported, (self.states.effort(), self.states.len()));
        meter.add_states(self.states.len() - states);
        meter.spend((self.states.effort() - work) * COST).await;
    }

    /// The free names of these states.
    fn known(&self, states: &[StateId]) -> Known {
        Known::of(states.iter().map(|&state| self.states.term(state)), &self.states.library)
    }

    /// Where the state's transitions with this action lead.
    async fn targets(
        &mut self,
        side: usize,
        state: StateId,
        action: &Action,
        meter: &Meter,
    ) -> Moves<StateId> {
        self.report(meter).await;
        if let Some(known) = self.targets.get(&(side, state, action.clone())) {
            return known.clone();
        }
        let (term, calculus) = (self.states.term(state), self.calculi[side]);
        let transitions = match action {
            Action::Silent => term.reductions(calculus),
            Action::Input { channel, values } => (term.receivers().into_iter())
                .filter(|receiver| receiver.channel == *channel && receiver.arity == values.len())
                .map(|receiver| Transition::Receive(receiver, values.clone()))
                .collect(),
            Action::Output { revealed, .. } => (term.messages())
                .filter(|&(message, _, _)| term.carried(message).len() == revealed.len())
                .map(|(message, _, _)| Transition::Send(message, revealed.clone()))
                .filter(|send| term.action(send) == *action)
                .collect(),
        };
        let mut found = Moves::all(Vec::new());
        for transition in transitions {
            let Some(target) = self.add(&term.after(&transition, calculus)) else {
                found.complete = false;
                break;
            };
            found.list.extend((!found.list.contains(&target)).then_some(target));
            self.report(meter).await;
        }
        self.targets.insert((side, state, action.clone()), found.clone());
        found
    }

    /// `⇒`
    async fn settled(
        &mut self,
        side: usize,
        from: Moves<StateId>,
        reach: usize,
        meter: &Meter,
    ) -> Moves<StateId> {
        closure(from, reach, async |state| self.targets(side, state, &Action::Silent, meter).await).await
    }

    fn tidied(&mut self, side: usize, state: StateId) -> StateId {
        if let Some(&known) = self.tidied.get(&(side, state)) {
            return known;
        }
        let term = tidy(&self.states.term(state), self.relation, self.calculi[side], &self.states.library);
        self.states.work += 2 * self.states.size(state);
        let tidied = self.add(&term).unwrap_or(state);
        self.tidied.insert((side, state), tidied);
        tidied
    }

    /// Whether the state could ever send on this name. It spares an endless search for an answer.
    fn may_send(&self, state: StateId, channel: Name) -> bool {
        let term = self.states.term(state);
        let mut found = term.has_call() && self.states.library.global_names.contains(&channel);
        term.each_name(&mut |name, kind| found |= name == channel && kind != Use::Listens);
        found
    }

    /// `Q ⇓ x`. Only the barb matters, so garbage is dropped on the way.
    async fn shows_barb(
        &mut self,
        pair: Pair,
        side: usize,
        barb: Name,
        reach: usize,
        meter: &Meter,
    ) -> Moves<Answer> {
        let mut found = false;
        let steps = async |state| {
            found |= self.states.term(state).barbs().contains(&barb);
            if found {
                return Moves::all(Vec::new());
            }
            self.targets(side, state, &Action::Silent, meter).await.map(|next| self.tidied(side, next))
        };
        let complete = closure(Moves::all(vec![pair[side]]), reach, steps).await.complete;
        Moves { list: Vec::from_iter(found.then_some(Answer::to(pair))), complete: complete || found }
    }

    fn attack(&mut self, side: Side, kind: Kind, action: Action, to: StateId) -> Attack {
        let subject: Rc<str> = match &action {
            Action::Output { channel, .. } if kind == Kind::Barb => self.states.library.spelling(*channel),
            _ => Speller::new(&self.states.library, &Term::default()).action(&action).flat().into(),
        };
        self.actions.insert((kind == Kind::Barb, subject.clone()), action);
        Attack { side, kind, subject, to }
    }

    /// Labelled bisimilarity is closed under `inp` and `xtr`.
    fn closure_attacks(&mut self, pair: Pair) -> Moves<Attack> {
        let terms = pair.map(|state| self.states.term(state));
        let attack = |side, kind, subject: &str, to| Attack { side, kind, subject: subject.into(), to };
        match terms.each_ref().map(|term| term.inp()) {
            [false, false] => Moves::all(Vec::new()),
            [true, true] => {
                let extract =
                    self.add(&terms[0].xtr()).map(|to| attack(Side::Left, Kind::Extract, "xtr", to));
                Moves { complete: extract.is_some(), list: Vec::from_iter(extract) }
            }
            [left, _] => {
                let side = if left { Side::Left } else { Side::Right };
                let why = "has an input outside every workunit (inp), and the other side has none";
                Moves::all(vec![attack(side, Kind::Difference, why, pair[side as usize])])
            }
        }
    }
}

impl Arena for Terms {
    async fn attacks(&mut self, pair: Pair, meter: &Meter) -> Moves<Attack> {
        let mut attacks = if self.relation == Relation::Labelled {
            self.closure_attacks(pair)
        } else {
            Moves::all(Vec::new())
        };
        let known = self.known(&pair);
        for side in SIDES.into_iter().skip(usize::from(self.relation == Relation::Simulation)) {
            let (state, mut actions) = (pair[side as usize], indexmap::IndexSet::new());
            let term = self.states.term(state);
            if self.relation.is_barbed() {
                for channel in term.barbs() {
                    let barb = Action::Output { channel, values: Vec::new(), revealed: Vec::new() };
                    attacks.list.push(self.attack(side, Kind::Barb, barb, state));
                }
            } else {
                let (inputs, complete) = term.inputs(&known);
                actions.extend(term.outputs(&known).iter().chain(&inputs).map(|it| term.action(it)));
                attacks.complete &= complete;
            }
            for action in actions.into_iter().chain([Action::Silent]) {
                let targets = self.targets(side as usize, state, &action, meter).await;
                attacks.complete &= targets.complete;
                attacks
                    .list
                    .extend(targets.list.iter().map(|&to| self.attack(side, Kind::Step, action.clone(), to)));
            }
        }
        attacks
    }

    async fn answers(&mut self, pair: Pair, attack: &Attack, reach: usize, meter: &Meter) -> Moves<Answer> {
        let side = attack.defender();
        let action = match attack.kind {
            Kind::Step | Kind::Barb => {
                self.actions[&(attack.kind == Kind::Barb, attack.subject.clone())].clone()
            }
            Kind::Extract => {
                let extract = self.add(&self.states.term(pair[side]).xtr());
                let list = Vec::from_iter(extract.map(|state| Answer::to(attack.against(state))));
                return Moves { list, complete: extract.is_some() };
            }
            Kind::Ending | Kind::Back | Kind::Difference => return Moves::all(Vec::new()),
        };
        if let Action::Output { channel, .. } = action {
            if !self.may_send(pair[side], channel) {
                return Moves::all(Vec::new());
            }
            if attack.kind == Kind::Barb {
                return self.shows_barb(pair, side, channel, reach, meter).await;
            }
        }
        let ready = self.settled(side, Moves::all(vec![pair[side]]), reach, meter).await;
        let mut matched = ready.clone();
        if action != Action::Silent {
            matched = after(&ready, async |state| self.targets(side, state, &action, meter).await).await;
            matched = self.settled(side, matched, reach, meter).await;
        }
        let mut answers = matched.map(|state| Answer::to(attack.against(state)));
        // The asynchronous clause: `Q ⇒ Q′`, and the game goes on with `Q′ | x⟨u⟩`.
        if let Action::Input { channel, values } = action {
            for state in ready.list {
                let mut term = (*self.states.term(state)).clone();
                term.parts.push(Form::Message(channel, values.clone()).into());
                let pending = self.add(&term);
                answers.complete &= pending.is_some();
                answers
                    .list
                    .extend(pending.map(|state| Answer { next: attack.against(state), declines: true }));
                self.report(meter).await;
            }
        }
        Moves { list: nearest_first(answers.list, &self.states), complete: answers.complete }
    }

    fn is_related(&self, pair: Pair) -> bool {
        pair[0] == pair[1] && self.calculi[0] == self.calculi[1]
    }

    async fn shortcuts(&mut self, pair: Pair, meter: &Meter) -> Vec<Vec<Pair>> {
        let tidied = [0, 1].map(|side| self.tidied(side, pair[side]));
        let mut found = indexmap::IndexSet::new();
        // Barbed bisimilarity is not kept by contexts.
        if !self.relation.is_barbed() && !self.is_related(tidied) {
            let (terms, known) = (tidied.map(|state| self.states.term(state)), self.known(&tidied));
            let terms = [&*terms[0], &*terms[1]];
            let cancelled = |shared| cancel(terms, shared, &known).map(|rest| vec![rest]);
            let [context, components, messages] =
                [Shared::Context, Shared::Components, Shared::Messages].map(cancelled);
            self.states.work += 4 * self.size(tidied);
            for pairs in [services_apart(terms), context, components, messages].into_iter().flatten() {
                let numbered = pairs.iter().map(|[left, right]| Some([self.add(left)?, self.add(right)?]));
                found.extend(numbered.collect::<Option<Vec<Pair>>>());
            }
        }
        self.report(meter).await;
        found.insert(vec![tidied]);
        found.into_iter().filter(|shortcut| *shortcut != [pair]).collect()
    }

    fn size(&self, pair: Pair) -> usize {
        pair.iter().map(|&state| self.states.size(state)).sum()
    }

    fn limit(&self) -> Option<Limit> {
        self.states.limit
    }

    fn show(&mut self, _: Side, state: StateId) -> Doc {
        let term = self.states.term(state);
        Speller::new(&self.states.library, &term).term(&term, &[])
    }
}

/// Equal terms first, and then the smaller.
fn nearest_first(mut answers: Vec<Answer>, states: &States) -> Vec<Answer> {
    answers.arrange_by(|Answer { next: [left, right], .. }| {
        (left != right, states.size(*left) + states.size(*right))
    });
    answers
}
