//! Basic activities, sequence, flow and the choices. `done` is always the activity's termination signal.

use super::library::Helper;
use super::terms::{after, at, guard, new, parallel, signal, sum, test};
use super::{Encoder, Shared};
use crate::bpel::facts::{self, Handler};
use crate::bpel::syntax::{ActivityId, Condition, Kind, Message, On, Trigger};
use crate::bpel::wording;
use crate::text::Span;
use crate::webpi::syntax::{Name, Process};

/// Structured activities nested deeper than this become definitions, so that terms stay readable.
const MAX_DEPTH: usize = 4;
/// A chain of prefixes longer than this goes on in a definition.
pub(super) const MAX_CHAIN: usize = 12;

impl Encoder<'_> {
    pub(super) fn activity(&mut self, id: ActivityId, done: &Name) -> Process {
        self.bracketed(id, done, |this, done| this.with_links(id, done, |this, done| this.shallow(id, done)))
    }

    /// The activity without its links, or a call of it if it stands too deep.
    fn shallow(&mut self, id: ActivityId, done: &Name) -> Process {
        let is_structured = self.process.scope(id).is_none() && !self.process.children(id).is_empty();
        if self.depth >= MAX_DEPTH && is_structured {
            return self.definition(self.title(id), id, done, |this, done| this.unlinked(id, done));
        }
        self.depth += 1;
        let term = self.unlinked(id, done);
        self.depth -= 1;
        term
    }

    /// A call of a new definition, which stands for this activity.
    pub(super) fn definition(
        &mut self,
        title: &str,
        id: ActivityId,
        done: &Name,
        body: impl FnOnce(&mut Self, &Name) -> Process,
    ) -> Process {
        let (reserved, [own]) = (self.definitions.reserve(title), self.fresh(["done"]));
        let depth = std::mem::take(&mut self.depth);
        let body = at(self.process[id].span, body(self, &own));
        self.depth = depth;
        self.definitions.fill(reserved, [&own], body);
        self.definitions.call(reserved, [done])
    }

    fn unlinked(&mut self, id: ActivityId, done: &Name) -> Process {
        let process = self.process;
        match &process[id].kind {
            Kind::Empty | Kind::Opaque | Kind::Assign(_) | Kind::Wait(_) => signal(done),
            Kind::Receive(message) if self.starts(id) => sum([self.on_message(id, message, signal(done))]),
            Kind::Receive(message) => self.talk(message, "receive", done),
            Kind::Reply { message, .. } => self.talk(message, "reply", done),
            Kind::Invoke(message) => self.invoke(id, message, done),
            Kind::Throw { .. } => parallel(self.throws(id)),
            Kind::Rethrow => {
                match facts::enclosing_handler(process, id).filter(|it| it.kind == Handler::Fault) {
                    Some(handler) => self.catcher.clone().throw(&self.name(Shared::Caught(handler.body))),
                    None => signal(done),
                }
            }
            Kind::Exit => self.exit(),
            Kind::Compensate(target) => match facts::enclosing_handler(process, id) {
                Some(handler) => {
                    let run = self.compensate(handler.scope, *target, handler.kind, done);
                    self.unless_called(handler.scope, *target, id, run)
                }
                None => signal(done),
            },
            Kind::Sequence(steps) => {
                self.in_series(steps, done, Self::signal_after, |this, &id, done| this.activity(id, done))
            }
            Kind::Flow(branches) => {
                self.in_parallel(branches, done, Self::signal_after, |this, &id, done| {
                    this.activity(id, done)
                })
            }
            Kind::If { branches, otherwise } => self.conditional(id, branches, *otherwise, done),
            Kind::Pick(triggers) => self.pick(id, triggers, done),
            Kind::While(condition, body) => self.repeat(id, *body, condition, false, done),
            Kind::RepeatUntil(body, condition) => self.repeat(id, *body, condition, true, done),
            Kind::ForEach(each) => self.for_each(id, each, done),
            Kind::Scope(_) => self.scope(id, done, None),
        }
    }

    pub(super) fn signal_after(&mut self, &id: &ActivityId) -> Name {
        self.definitions.fresh(&format!("after_{}", self.title(id)))
    }

    /// ⟦A ; B⟧y = (y′)(⟦A⟧y′ | y′().⟦B⟧y)
    pub(super) fn in_series<T>(
        &mut self,
        items: &[T],
        done: &Name,
        name: impl Fn(&mut Self, &T) -> Name,
        mut encode: impl FnMut(&mut Self, &T, &Name) -> Process,
    ) -> Process {
        let Some((_, leading)) = items.split_last() else { return signal(done) };
        let signals: Vec<Name> = leading.iter().map(|item| name(self, item)).collect();
        let steps = items.iter().enumerate().map(|(index, item)| {
            let step = encode(self, item, signals.get(index).unwrap_or(done));
            if index == 0 { step } else { after(&signals[index - 1], step) }
        });
        new(&signals, parallel(steps))
    }

    /// ⟦A ∥ B⟧y = (y′, y″)(⟦A⟧y′ | ⟦B⟧y″ | y′().y″().y⟨⟩)
    pub(super) fn in_parallel<T>(
        &mut self,
        items: &[T],
        done: &Name,
        name: impl Fn(&mut Self, &T) -> Name,
        mut encode: impl FnMut(&mut Self, &T, &Name) -> Process,
    ) -> Process {
        if let [only] = items {
            return encode(self, only, done);
        }
        let signals: Vec<Name> = items.iter().map(|item| name(self, item)).collect();
        let branches = parallel(items.iter().zip(&signals).map(|(item, done)| encode(self, item, done)));
        let joined = self.after_all(&signals, signal(done));
        new(&signals, branches | joined)
    }

    /// `x().y().z().P`. A long chain is cut into parts that run side by side, so that it stays shallow.
    pub(super) fn after_all(&mut self, signals: &[Name], then: Process) -> Process {
        let chain =
            |signals: &[Name], then| signals.iter().rev().fold(then, |rest, signal| after(signal, rest));
        if signals.len() <= MAX_CHAIN {
            return chain(signals, then);
        }
        let joints: Vec<Name> = signals.chunks(MAX_CHAIN).map(|_| self.definitions.fresh("joined")).collect();
        let parts =
            parallel(signals.chunks(MAX_CHAIN).zip(&joints).map(|(part, joint)| chain(part, signal(joint))));
        new(&joints, parts | self.after_all(&joints, then))
    }

    /// Wraps `last` in one layer for each item, the first outermost.
    pub(super) fn nest<T>(
        &mut self,
        items: &[T],
        last: Process,
        mut wrap: impl FnMut(&mut Self, &T, Process) -> Process,
    ) -> Process {
        items.iter().enumerate().rev().fold(last, |rest, (index, item)| {
            let term = wrap(self, item, rest);
            if index > 0 && index % MAX_CHAIN == 0 { self.definitions.define("Rest", term) } else { term }
        })
    }

    /// The term in a form that is small enough to be written more than once.
    pub(super) fn share(&mut self, title: &str, term: Process) -> Process {
        fn size(term: &Process) -> usize {
            match term {
                Process::Nil | Process::Output(..) | Process::Call(..) => 1,
                Process::Parallel(parts) => parts.iter().map(size).sum(),
                Process::At(_, inner) => size(inner),
                _ => 3,
            }
        }
        if size(&term) < 3 { term } else { self.definitions.define(title, term) }
    }

    /// P ⊕ Q = (c)(c⟨⟩ | c().P + c().Q), for a choice that is written at this place. Each branch has its meaning.
    pub(super) fn either(
        &mut self,
        place: Span,
        choices: impl IntoIterator<Item = (String, Process)>,
    ) -> Process {
        let (meanings, choices): (Vec<_>, Vec<_>) = choices.into_iter().unzip();
        let [toss] = self.fresh(["toss"]);
        self.choices.insert(toss.clone(), meanings);
        let term =
            new([&toss], signal(&toss) | sum(choices.into_iter().map(|choice| guard(&toss, [], choice))));
        // An origin keeps a restriction around it from taking in its name, which would hide the abbreviation.
        if self.is_simple() { at(place, term) } else { term }
    }

    /// A literal condition keeps both of its branches in view.
    pub(super) fn literal(&self, value: bool, then: Process, otherwise: Process) -> Process {
        test(if value { &self.yes } else { &self.no }, &self.yes, then, otherwise)
    }

    fn talk(&mut self, message: &Message, verb: &str, done: &Name) -> Process {
        let event = message.event(verb).into();
        if self.is_simple() {
            sum([self.event(Some(event), signal(done))])
        } else {
            self.helper(Helper::Talk, [&event, done])
        }
    }

    /// Whether event handlers wait for this activity.
    fn starts(&self, id: ActivityId) -> bool {
        self.needs.awaits_start && self.facts.holds_start(id) && facts::is_start(self.process, id)
    }

    fn on_message(
        &mut self,
        id: ActivityId,
        message: &Message,
        then: Process,
    ) -> crate::webpi::syntax::Input {
        let created = if self.starts(id) { signal(&self.name(Shared::Created)) } else { Process::Nil };
        self.event(Some(message.event("receive").into()), created | then)
    }

    /// A throw of each fault that the activity raises by itself.
    pub(super) fn throws(&mut self, id: ActivityId) -> Vec<Process> {
        let (faults, catcher) = (self.facts.faults.raised_by(id), self.catcher.clone());
        faults.iter().map(|&fault| catcher.throw(&self.name(Shared::Fault(fault)))).collect()
    }

    /// With partner faults, the request is followed by a choice of success or any of its faults.
    fn invoke(&mut self, id: ActivityId, message: &Message, done: &Name) -> Process {
        let failures = self.throws(id);
        if failures.is_empty() {
            return self.talk(message, "invoke", done);
        }
        let [asked] = self.fresh(["asked"]);
        let faults =
            self.facts.faults.raised_by(id).iter().map(|&fault| Some(self.facts.faults[fault].label()));
        let meanings: Vec<_> =
            [None].into_iter().chain(faults).map(|it| wording::answer(self.process, id, it)).collect();
        let outcomes = [signal(done)].into_iter().chain(failures);
        let answer = self.either(self.process[id].span, meanings.into_iter().zip(outcomes));
        new([&asked], self.talk(message, "invoke", &asked) | after(&asked, answer))
    }

    /// ⟦exit⟧ = world().exited⟨⟩: with the token gone, no event can follow.
    pub(super) fn exit(&self) -> Process {
        after(&self.world, signal(&self.exited))
    }

    /// One branch of a choice, with the dead paths of the others.
    fn branch(&mut self, choice: ActivityId, taken: Option<ActivityId>, done: &Name) -> Process {
        let others =
            self.wiring.branches_with_links(choice).into_iter().filter(|&branch| Some(branch) != taken);
        let dead = self.eliminate(others);
        dead | taken.map_or(signal(done), |taken| self.activity(taken, done))
    }

    fn conditional(
        &mut self,
        id: ActivityId,
        branches: &[(Condition, ActivityId)],
        otherwise: Option<ActivityId>,
        done: &Name,
    ) -> Process {
        let mut terms: Vec<Process> =
            branches.iter().map(|&(_, body)| self.branch(id, Some(body), done)).collect();
        let last = self.branch(id, otherwise, done);
        let is_unknown = |condition: &Condition| matches!(condition, Condition::Depends(_));
        let runs: Vec<_> = branches.chunk_by(|a, b| is_unknown(&a.0) && is_unknown(&b.0)).collect();
        self.nest(&runs, last, |this, run, rest| {
            let choices = terms.split_off(terms.len() - run.len());
            match run[0].0 {
                Condition::Always(value) => this.literal(value, parallel(choices), rest),
                Condition::Depends(_) => {
                    let taken = run.iter().map(|&(_, body)| Some(body)).chain([otherwise]);
                    let meanings = taken.map(|taken| wording::branch(this.process, id, taken));
                    let choices: Vec<_> = meanings.zip(choices.into_iter().chain([rest])).collect();
                    this.either(this.process[id].span, choices)
                }
            }
        })
    }

    /// A sum of events. An alarm takes the token without an event.
    fn pick(&mut self, id: ActivityId, triggers: &[Trigger], done: &Name) -> Process {
        if triggers.is_empty() {
            return Process::Nil;
        }
        sum(triggers.iter().map(|trigger| {
            let then = self.branch(id, Some(trigger.body), done);
            match &trigger.on {
                On::Message(message) => self.on_message(id, message, then),
                On::Alarm { .. } => self.event(None, then),
            }
        }))
    }
}
