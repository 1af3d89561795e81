//! Basic activities, choices and loops.

use super::Encoder;
use super::terms::{Abilities, Term, block, call, choice, event, optional, parallel, sequence};
use crate::bpel::facts::{self, Handler};
use crate::bpel::syntax::{ActivityId, Condition, Kind, Message, On, Trigger};
use crate::encode::sagas::Rounds;

/// A deeper term becomes a definition of its own.
const MAX_DEPTH: usize = 8;
/// More copies of a round are made by doubling.
const MAX_COPIES: u32 = 4;

fn message(verb: &str, message: &Message) -> Term {
    event(verb, [&message.partner_link, &message.operation])
}

impl Encoder<'_> {
    pub(super) fn activity(&mut self, id: ActivityId) -> Term {
        if !self.survey.has_room(id, 1) {
            return Term::SKIP;
        }
        let first = self.definitions.len();
        let term = self.unlinked(id);
        let term = self.linked(id, term);
        let term = self.without_yield(id, term).at(self.process[id].span);
        let term = if term.depth > MAX_DEPTH { self.define(self.survey.title(id), term) } else { term };
        self.bracketed(id, term, first)
    }

    pub(super) fn sequence(&mut self, steps: &[ActivityId]) -> Term {
        sequence(steps.iter().map(|&step| self.activity(step)))
    }

    /// Where no fault can come from outside, a block rules out the runs that yield with no throw beside them.
    pub(super) fn without_yield(&self, id: ActivityId, term: Term) -> Term {
        let leaks = term.can.yields && term.undo.is_none() && !self.survey.facts.is_exposed(id);
        if leaks { block(term, Term::THROW) } else { term }
    }

    /// `YIELD ; P`, where a fault beside the activity can stop it.
    pub(super) fn interruptible(&self, id: ActivityId, term: Term) -> Term {
        if self.survey.facts.is_exposed(id) { sequence([Term::YIELD, term]) } else { term }
    }

    fn unlinked(&mut self, id: ActivityId) -> Term {
        match &self.process[id].kind {
            Kind::Empty | Kind::Opaque | Kind::Assign(_) | Kind::Wait(_) => Term::SKIP,
            Kind::Receive(taken) => self.interruptible(id, message("receive", taken)),
            Kind::Reply { message: sent, .. } => self.interruptible(id, message("reply", sent)),
            Kind::Invoke(sent) => self.invoke(id, sent),
            Kind::Throw { .. } => Term::THROW,
            Kind::Rethrow => match facts::enclosing_handler(self.process, id) {
                Some(handler) if handler.kind == Handler::Fault => Term::THROW,
                _ => Term::SKIP,
            },
            Kind::Exit => self.stop(),
            Kind::Compensate(target) => self.compensate(id, *target),
            Kind::Sequence(steps) => self.sequence(steps),
            Kind::Flow(branches) => self.flow(id, branches),
            Kind::If { branches, otherwise } => self.conditional(branches, *otherwise),
            Kind::Pick(triggers) => {
                let branches = choice(triggers.iter().map(|trigger| self.triggered(trigger)));
                self.interruptible(id, branches)
            }
            Kind::While(_, body) | Kind::RepeatUntil(body, _) => self.repeated(id, *body),
            Kind::ForEach(each) => {
                let failure = self.survey.may_fall_short(id).then(|| optional(Term::THROW));
                sequence([self.repeated(id, each.body)].into_iter().chain(failure))
            }
            Kind::Scope(scope) => self.scope(id, scope),
        }
    }

    /// ⟦invoke e⟧ = e, and with partner faults e ; (THROW □ SKIP)
    fn invoke(&mut self, id: ActivityId, sent: &Message) -> Term {
        let may_fail = !self.survey.facts.faults.raised_by(id).is_empty();
        let answer = may_fail
            .then(|| self.helper("MayFail", "The partner may answer with a fault.", optional(Term::THROW)));
        self.interruptible(id, sequence([message("invoke", sent)].into_iter().chain(answer)))
    }

    /// ⟦if A else B⟧ = ⟦A⟧ □ ⟦B⟧
    fn conditional(&mut self, branches: &[(Condition, ActivityId)], otherwise: Option<ActivityId>) -> Term {
        let (mut open, mut decided) = (Vec::new(), false);
        let branches = branches.iter().map(|(condition, branch)| (condition, *branch));
        for (condition, branch) in branches.chain(otherwise.map(|branch| (&Condition::Always(true), branch)))
        {
            let term = self.activity(branch);
            if decided || matches!(condition, Condition::Always(false)) {
                self.set_aside("Untaken", "A literal condition rules this branch out.", term);
            } else {
                open.push(term);
            }
            decided |= matches!(condition, Condition::Always(true));
        }
        choice(open.into_iter().chain((!decided).then_some(Term::SKIP)))
    }

    /// A message and then its branch. An alarm is silent, and may fire at any time.
    fn triggered(&mut self, trigger: &Trigger) -> Term {
        let guard = if let On::Message(taken) = &trigger.on { message("receive", taken) } else { Term::SKIP };
        sequence([guard, self.activity(trigger.body)]).at(trigger.span)
    }

    /// The rounds of a loop, or of an event handler of the scope `id`.
    pub(super) fn repeated(&mut self, id: ActivityId, body: ActivityId) -> Term {
        let Some(rounds) = self.survey.rounds_of(body) else { return self.activity(body) };
        let round = match rounds.trigger {
            Some(trigger) => self.triggered(trigger),
            None => self.activity(body),
        };
        match rounds.most {
            Some(most) => self.unrolled(id, rounds, most, round),
            None => self.recursive(id, rounds, round),
        }
    }

    /// ⟦while A⟧ = Loop, where Loop = (⟦A⟧ ; Loop) □ SKIP
    fn recursive(&mut self, id: ActivityId, rounds: Rounds, round: Term) -> Term {
        if !round.can.complete {
            return if rounds.endless || rounds.at_least_once { round } else { optional(round) };
        }
        if rounds.endless && !round.can.speak && !round.can.throw {
            self.survey
                .gap(id, "has no silent steps, so a loop that goes on for ever without an event is stuck.");
            let stop = self.stop();
            return sequence([round, self.interruptible(id, stop)]);
        }
        if round.is_skip() {
            return round;
        }
        let name = self.name(self.process[id].name.as_deref().unwrap_or("Loop"));
        let again = call(&name, Abilities { complete: !rounds.endless, ..round.can });
        let body = match rounds {
            Rounds { endless: true, .. } => sequence([round, again]),
            Rounds { at_least_once: true, .. } => sequence([round, optional(again)]),
            _ => optional(sequence([round, again])),
        };
        self.add(name, None, body.at(self.process[id].span))
    }

    /// ⟦forEach A⟧ = (⟦A⟧ □ SKIP) ; (⟦A⟧ □ SKIP), as often as the bound says, or with ∥ between them.
    fn unrolled(&mut self, id: ActivityId, rounds: Rounds, most: u32, round: Term) -> Term {
        let mut parts = Vec::new();
        let round = if most > 1 && round.depth > 0 { self.define("Round", round) } else { round };
        if most == 0 {
            self.set_aside("Round", "There are no rounds.", round);
        } else {
            let first = rounds.at_least_once.then(|| round.clone());
            let further = if rounds.endless { round } else { optional(round) };
            let further = self.copies(further, most - u32::from(rounds.at_least_once), rounds.parallel);
            parts.extend(first.into_iter().chain([further]));
        }
        if rounds.endless {
            self.survey
                .gap(id, "never chooses silently, so it is stuck at the bound only if it has no other way.");
            let stop = self.stop();
            parts.push(self.interruptible(id, stop));
        }
        sequence(parts)
    }

    pub(super) fn copies(&mut self, term: Term, count: u32, at_once: bool) -> Term {
        let parts = if count <= MAX_COPIES {
            vec![term; count as usize]
        } else {
            let half = self.copies(term.clone(), count / 2, at_once);
            let half = self.define("Rounds", half);
            [half.clone(), half].into_iter().chain((count % 2 == 1).then_some(term)).collect()
        };
        if at_once { parallel(parts) } else { sequence(parts) }
    }
}
