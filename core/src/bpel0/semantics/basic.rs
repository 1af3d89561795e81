//! The rules for what has not started: basic activities, conditions and choices.

use super::moves::{Around, Configuration, Engine, Move, Wanted};
use super::rules::*;
use super::terms::{DONE, FAILED, Id, TERMINATED, Term};
use crate::bpel0::code::{self, Form, NodeId};
use crate::bpel0::expression::Undefined;
use crate::bpel0::syntax::{Activity, Expression, Message, Name, Value};
use crate::model::{Label, Limit, Rule};

impl Engine {
    /// `ticks` is how long a `wait` or an external choice has waited.
    pub fn written(&mut self, from: Configuration, node: NodeId, ticks: u32, around: Around) -> Vec<Move> {
        let code = self.terms.code.clone();
        match &code[node].form {
            _ if around.wanted == Wanted::Confluent && !self.is_confluent(&code[node].form, around) => {
                Vec::new()
            }
            Form::Basic(Activity::Undo(scope)) => vec![self.undo(from, scope, around)],
            Form::Basic(basic) => {
                let mut moves = self.basic(from, node, basic, ticks, around);
                if around.forced && around.lenient {
                    let stop = moves.iter().find(|step| step.label == Label::SILENT && step.to.term == DONE);
                    moves.extend(stop.map(|&step| Move { to: step.to.with(TERMINATED), ..step }));
                    return moves;
                }
                for step in moves.iter_mut().filter(|step| around.forced && step.to.term == DONE) {
                    *step =
                        self.conclude(&FORCED, from, step.label, step.to.with(TERMINATED), &[(0, step.why)]);
                }
                moves
            }
            Form::Pick(branches) => self.pick(from, node, branches, ticks, around),
            Form::Either(sides) => self.either(from, sides, around),
            Form::Join(condition, body) => {
                let body = self.terms.written(*body);
                self.decide(
                    from,
                    condition,
                    [(&JOIN, from.with(body)), (&JOIN_FAIL, from.with(FAILED))],
                    around,
                )
            }
            Form::Conditional(then, condition, otherwise) => {
                let [then, otherwise] = [then, otherwise].map(|&node| from.with(self.terms.written(node)));
                self.decide(from, condition, [(&IF_TRUE, then), (&IF_FALSE, otherwise)], around)
            }
            Form::Loop(condition, body) => {
                let round = Term::Sequence(self.terms.written(*body), node);
                let context =
                    if around.tidy { self.terms.without_hidden(from.context) } else { from.context };
                let round = Configuration { term: self.terms.intern(round), context, ..from };
                self.decide(from, condition, [(&LOOP, round), (&LOOP_END, from.with(DONE))], around)
            }
            Form::Sequence(..) | Form::Links(..) | Form::Flow(..) | Form::Scope { .. } => Vec::new(),
        }
    }

    fn is_confluent(&self, form: &Form, around: Around) -> bool {
        let variables = &self.terms.code.variables;
        let is_own = |name: &Name| {
            !around.in_flow || variables.get(name).is_some_and(|it| !it.is_shared && !it.is_link)
        };
        // A basic activity that completes too early escapes a forced termination.
        match form {
            Form::Basic(Activity::Throw | Activity::Undo(_)) => true,
            Form::Basic(Activity::Skip) => !around.at_risk,
            Form::Basic(Activity::Assign(settings)) => {
                !around.at_risk
                    && settings.iter().all(|(name, value)| is_own(name) && value.variables().all(is_own))
            }
            Form::Join(condition, _) | Form::Conditional(_, condition, _) => {
                condition.variables().all(is_own)
            }
            _ => false,
        }
    }

    pub fn idle(&mut self, from: Configuration, around: Around) -> Vec<Move> {
        if around.wanted == Wanted::Ticks {
            vec![self.conclude(&IDLE, from, Label::TICK, from, &[])]
        } else {
            Vec::new()
        }
    }

    fn silently(&mut self, rule: &'static Rule, from: Configuration, to: Configuration) -> Vec<Move> {
        vec![self.conclude(rule, from, Label::SILENT, to, &[])]
    }

    fn undefined(&mut self, from: Configuration, why: Undefined) -> Vec<Move> {
        if why == Undefined::DivisionByZero {
            return self.silently(&UNDEFINED, from, from.with(FAILED));
        }
        self.limit = Some(Limit::Size);
        Vec::new()
    }

    fn basic(
        &mut self,
        from: Configuration,
        node: NodeId,
        basic: &Activity,
        ticks: u32,
        around: Around,
    ) -> Vec<Move> {
        match (basic, around.wanted) {
            (Activity::Wait(time), Wanted::Ticks) => {
                let (rule, left) = if ticks + 1 < *time {
                    (&WAIT, self.terms.intern(Term::Waiting(node, ticks + 1)))
                } else {
                    (&WAIT_END, DONE)
                };
                vec![self.conclude(rule, from, Label::TICK, from.with(left), &[])]
            }
            (_, Wanted::Ticks) => self.idle(from, around),
            (Activity::Skip | Activity::Wait(0), _) => self.silently(&SKIP, from, from.with(DONE)),
            (Activity::Throw, _) => self.silently(&THROW, from, from.with(FAILED)),
            (Activity::Assign(settings), _) => self.assign(&ASSIGN, from, settings),
            (Activity::Message(message), _) => self.communicate(from, message),
            _ => Vec::new(),
        }
    }

    pub fn assign(
        &mut self,
        rule: &'static Rule,
        from: Configuration,
        settings: &[(Name, Expression)],
    ) -> Vec<Move> {
        let values = settings.iter().map(|(name, value)| Ok((name, self.terms.evaluate(value, from.store)?)));
        match values.collect::<Result<Vec<_>, _>>() {
            Ok(values) => {
                let store = self.terms.write(from.store, values);
                self.silently(rule, from, Configuration { term: DONE, store, ..from })
            }
            Err(why) => self.undefined(from, why),
        }
    }

    /// The event carries the value that is taken, or else the one that is sent. The paper makes `rep` silent.
    fn communicate(&mut self, from: Configuration, message: &Message) -> Vec<Move> {
        let event = format!("{}.{}", message.verb.event(), message.channel);
        let values: Vec<_> = match message.takes {
            Some(_) => self.program.values.clone().map(|value| Some(Value::Integer(value))).collect(),
            None => vec![message.sends.as_ref().and_then(|sent| self.terms.evaluate(sent, from.store).ok())],
        };
        let mut moves = Vec::new();
        for value in values {
            let label =
                self.alphabet.label(&value.map_or_else(|| event.clone(), |value| format!("{event}.{value}")));
            let store = message
                .takes
                .as_ref()
                .zip(value)
                .map_or(from.store, |taken| self.terms.write(from.store, [taken]));
            let rule = [&REC, &REP, &INV][message.verb as usize];
            moves.push(self.conclude(rule, from, label, Configuration { term: DONE, store, ..from }, &[]));
        }
        if self.partner_faults {
            let label = self.alphabet.label(&event);
            moves.push(self.conclude(&PARTNER_FAULT, from, label, from.with(FAILED), &[]));
        }
        moves
    }

    /// Takes the first outcome if the condition is true and the second if it is false, and waits for its links.
    fn decide(
        &mut self,
        from: Configuration,
        condition: &Expression,
        outcomes: [(&'static Rule, Configuration); 2],
        around: Around,
    ) -> Vec<Move> {
        match self.terms.evaluate(condition, from.store).map(Value::truth) {
            _ if around.wanted == Wanted::Ticks => self.idle(from, around),
            Ok(Some(truth)) => {
                let (rule, to) = outcomes[usize::from(!truth)];
                self.silently(rule, from, to)
            }
            Ok(None) if around.forced => self.silently(&FORCED_WAITING, from, from.with(TERMINATED)),
            Ok(None) => Vec::new(),
            Err(why) => self.undefined(from, why),
        }
    }

    fn pick(
        &mut self,
        from: Configuration,
        node: NodeId,
        branches: &[(NodeId, NodeId)],
        ticks: u32,
        around: Around,
    ) -> Vec<Move> {
        let (code, mut moves, mut has_alarm) = (self.terms.code.clone(), Vec::new(), false);
        for (index, &(guard, then)) in branches.iter().enumerate() {
            has_alarm |= matches!(code[guard].form, Form::Basic(Activity::Wait(_)));
            let guard_term = self.terms.intern(if ticks == 0 {
                Term::Written(guard)
            } else {
                Term::Waiting(guard, ticks)
            });
            for step in self.written(from.with(guard_term), guard, ticks, around) {
                let term: Id = match step.to.term {
                    DONE => self.terms.written(then),
                    TERMINATED => TERMINATED,
                    _ => continue,
                };
                moves.push(self.conclude(&PICK, from, step.label, step.to.with(term), &[(index, step.why)]));
            }
        }
        if moves.is_empty() && has_alarm && around.wanted == Wanted::Ticks {
            let later = self.terms.intern(Term::Waiting(node, ticks + 1));
            moves.push(self.conclude(&PICK_WAIT, from, Label::TICK, from.with(later), &[]));
        }
        if moves.is_empty() { self.idle(from, around) } else { moves }
    }

    fn either(&mut self, from: Configuration, sides: &[NodeId], around: Around) -> Vec<Move> {
        let mut moves = Vec::new();
        for (index, &side) in sides.iter().enumerate() {
            let side = self.terms.written(side);
            for step in self.moves(from.with(side), around) {
                moves.push(self.conclude(&EITHER, from, step.label, step.to, &[(index, step.why)]));
            }
        }
        moves
    }

    fn undo(&mut self, from: Configuration, name: &Name, around: Around) -> Move {
        let code = self.terms.code.clone();
        let found = (self.terms.closures(from.context).chain(self.terms.closures(around.before))).find_map(
            |(scope, saved)| {
                let (_, handler) = code.compensation(scope).filter(|(installed, _)| installed == name)?;
                Some((*handler, saved, scope))
            },
        );
        let (rule, term) = match found {
            Some((handler, saved, scope)) => (&UNDO, Term::Within(self.terms.written(handler), saved, scope)),
            None => (&UNDO_NOTHING, Term::Written(code::SKIP)),
        };
        let to = from.with(self.terms.intern(term));
        self.conclude(rule, from, Label::SILENT, to, &[])
    }
}
