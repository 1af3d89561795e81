//! The encoding of Lucchi and Mazzara's Sections 4 and 5 as printed, changed only as far as it takes to be a
//! term: every signal is an empty tuple, one name stands for all data, and partners are added so that messages
//! are events. It does not run as intended. Each note names a fault and its repair in the default encoding.

use super::definitions::Definitions;
use super::terms::{after, at, guard, new, parallel, receive, send, signal, sum, test, transaction};
use super::unfolding::Brackets;
use crate::bpel::facts::{self, Facts};
use crate::bpel::syntax::{self as bpel, ActivityId, Condition, Kind, Message, On, QName, Scope, Trigger};
use crate::encode::equations::{Equation, Unfolding};
use crate::encode::{Inexpressible, Note};
use crate::model::{Arrange, Ending, Options};
use crate::webpi::syntax::{Input, Name, Process, Program};
use indexmap::IndexMap;

pub(super) const NEVER_ENDS: &str = "As printed, a scope with no event handler never signals its end: the transaction in EH is \
    empty, so it has committed before anyone can abort it. Repair: a scope waits only for the handlers that it has.";
const SHARED_SIGNALS: &str = "As printed, `t` and `c` are not restricted, so one scope can take another's, and the \
    name that stops a scope is written both x_z and x_s. Repair: each scope has a private slot in its parent.";
pub(super) const ENDS_SOMETIMES: &str = "As printed, after a handled fault the scope waits for the end of a body that it has \
    aborted, so it signals its own end in some runs only. Repair: the fault handler signals the scope's end.";
pub(super) const OVERTAKING: &str = "As printed, a one-way invoke signals its end before its message is taken, so the next can \
    overtake it, and it sends one name fewer than a receive takes. Repair: an activity ends by taking part in its event.";
pub(super) const REPLY: &str = "As printed, a reply goes out on the service's channel, not the caller's, and is not waited for. \
    Repair: a reply is an event of its own.";
pub(super) const TUPLES: &str = "As printed, the two ends of a sequence's signal carry tuples of different lengths. Here, and in \
    the repair, they carry none.";
pub(super) const THROW_RETURNS: &str = "As printed, a throw signals its end once the fault is handled, and a fault that no scope \
    names stops only the nearest one. Repair: a throw never ends, and the default handler compensates and rethrows.";
pub(super) const UNORDERED: &str = "As printed, children are compensated in parallel, and nobody waits for a compensation. \
    Repair: each handler signals its end, and they run in the reverse of the scopes' order.";

pub fn program(process: &bpel::Process) -> Result<(Program, Vec<Note>), Inexpressible> {
    let facts = Facts::new(process, &Options::default());
    let mut printer = AsPrinted::new(process, &facts, None);
    let program = printer.program(bpel::Process::ROOT)?;
    printer.notes.arrange_by(|note| note.span.start);
    Ok((program, printer.notes))
}

/// No equation of the paper depends on what stands around its activity, so only that is encoded.
pub fn equation(process: &bpel::Process, unfolding: &Unfolding) -> Result<Equation, Inexpressible> {
    let facts = Facts::new(process, &Options::default());
    let mut printer = AsPrinted::new(process, &facts, Some(unfolding));
    let program = printer.program(unfolding.subject)?;
    let why = "This is the paper's equation, with empty signals and one name for all data.".into();
    Ok(Equation { doc: printer.brackets.show(program, unfolding), why })
}

struct AsPrinted<'a> {
    process: &'a bpel::Process,
    facts: &'a Facts,
    definitions: Definitions,
    constants: IndexMap<String, Name>,
    /// What the partners do, by event and, for requests, by place.
    partners: IndexMap<(String, Option<ActivityId>), Process>,
    /// The faults that the scopes around the current activity restrict, innermost last.
    bound_faults: Vec<(QName, Name)>,
    notes: Vec<Note>,
    unfolding: Option<&'a Unfolding<'a>>,
    brackets: Brackets,
}

type Term = Result<Process, Inexpressible>;

fn replicated(input: Input) -> Process {
    Process::Replicated(Box::new(input))
}

impl<'a> AsPrinted<'a> {
    fn new(process: &'a bpel::Process, facts: &'a Facts, unfolding: Option<&'a Unfolding<'a>>) -> Self {
        AsPrinted {
            process,
            facts,
            definitions: Definitions::default(),
            constants: IndexMap::new(),
            partners: IndexMap::new(),
            bound_faults: Vec::new(),
            notes: Vec::new(),
            unfolding,
            brackets: Brackets::default(),
        }
    }

    /// The activity beside its partners.
    fn program(&mut self, id: ActivityId) -> Result<Program, Inexpressible> {
        let (y, throw) = (self.constant("completed"), self.constant("throw"));
        let mut main = self.activity(id, &y, &throw)?;
        let partners = parallel(std::mem::take(&mut self.partners).into_values());
        main = main | self.definitions.define("Partners", partners);
        let definitions = std::mem::take(&mut self.definitions).finish(&mut main);
        let comment = Some("The encoding as the paper prints it. The notes say where it goes wrong.".into());
        Ok(Program {
            comment,
            endings: vec![(Ending::Completed, y)],
            definitions,
            main,
            ..Program::default()
        })
    }

    fn constant(&mut self, stem: &str) -> Name {
        self.constants.entry(stem.to_owned()).or_insert_with(|| self.definitions.constant(stem)).clone()
    }

    fn fresh<const N: usize>(&mut self, stems: [&str; N]) -> [Name; N] {
        stems.map(|stem| self.definitions.fresh(stem))
    }

    /// Makes each remark once, at the first place that it applies to.
    fn note(&mut self, id: ActivityId, message: &str) {
        if self.notes.iter().all(|note| note.message != message) {
            self.notes.push(Note { span: self.process[id].span, message: message.into() });
        }
    }

    fn lacks(&self, id: ActivityId, construct: &'static str) -> Inexpressible {
        let message = format!("The paper's core BPEL has no {construct}. The repaired encoding covers it.");
        Inexpressible { construct, note: Note { span: self.process[id].span, message } }
    }

    fn service(&mut self, message: &Message) -> Name {
        self.constant(&format!("{}_{}", message.partner_link, message.operation))
    }

    /// The scope's name z, or with a prefix the name that stops it.
    fn scope_name(&mut self, prefix: &str, id: ActivityId) -> Name {
        let stem = format!("{prefix}{}", self.process.title(id).unwrap_or("scope"));
        self.constants
            .entry(format!("{prefix}:{}", id.0))
            .or_insert_with(|| self.definitions.constant(&stem))
            .clone()
    }

    /// One message to each scope directly inside this one.
    fn tell_children(&mut self, prefix: &str, scope: ActivityId) -> Process {
        let mut pending: Vec<_> = self.process.scope(scope).map(|scope| scope.body).into_iter().collect();
        let mut messages = Vec::new();
        while let Some(id) = pending.pop() {
            match self.process[id].kind {
                Kind::Scope(_) => messages.push(signal(&self.scope_name(prefix, id))),
                _ => pending.extend(self.process.children(id).into_iter().rev()),
            }
        }
        parallel(messages)
    }

    /// x_s(r, i).P, with a partner's request for it.
    fn request(&mut self, id: ActivityId, message: &Message, then: Process) -> Input {
        let (service, [r, i], event) =
            (self.service(message), self.fresh(["r", "i"]), message.event("receive"));
        let request = send(&service, [&self.constant("caller"), &self.constant("data")]);
        self.partners.insert((event.clone(), Some(id)), request);
        Input { event: Some(event.into()), ..guard(&service, [&r, &i], then) }
    }

    /// x_s⟨i⟩, or x_s⟨r, i⟩ with a session name, and a partner that takes it.
    fn offer(&mut self, message: &Message, verb: &str, session: Option<&Name>) -> Process {
        let (service, [r, i], event) = (self.service(message), self.fresh(["r", "i"]), message.event(verb));
        let partner = if session.is_some() {
            guard(&service, [&r, &i], signal(&r))
        } else {
            guard(&service, [&i], Process::Nil)
        };
        let key = format!("{event}/{}", partner.parameters.len());
        self.partners.insert((key, None), replicated(Input { event: Some(event.into()), ..partner }));
        send(&service, session.into_iter().chain([&self.constant("data")]))
    }

    fn activity(&mut self, id: ActivityId, y: &Name, throw: &Name) -> Term {
        let Some(unfolding) = self.unfolding.filter(|it| it.brackets(id)) else {
            return self.written(id, y, throw);
        };
        let reserved = self.brackets.reserve(&mut self.definitions, unfolding, id);
        let [own] = self.fresh(["y"]);
        let body = if unfolding.folds(id) { Process::Nil } else { self.written(id, &own, throw)? };
        self.definitions.fill(reserved, [&own], body);
        Ok(at(self.process[id].span, self.definitions.call(reserved, [y])))
    }

    fn written(&mut self, id: ActivityId, y: &Name, throw: &Name) -> Term {
        let activity = &self.process[id];
        if activity.join.is_some() || !activity.sources.is_empty() {
            return Err(self.lacks(id, "link"));
        }
        let [r] = self.fresh(["r"]);
        let term = match &activity.kind {
            Kind::Empty | Kind::Opaque | Kind::Assign(_) | Kind::Wait(_) => signal(y),
            Kind::Invoke(message) if message.data.request_response => {
                new([&r], self.offer(message, "invoke", Some(&r)) | after(&r, signal(y)))
            }
            Kind::Invoke(message) => {
                self.note(id, OVERTAKING);
                self.offer(message, "invoke", None) | signal(y)
            }
            Kind::Receive(message) => sum([self.request(id, message, signal(y))]),
            Kind::Reply { message, .. } => {
                self.note(id, REPLY);
                self.offer(message, "reply", None) | signal(y)
            }
            Kind::Throw { fault, .. } => {
                self.note(id, THROW_RETURNS);
                let bound = self.bound_faults.iter().rfind(|(name, _)| name == fault).map(|(_, f)| f.clone());
                let f = bound.unwrap_or_else(|| self.constant(&fault.local));
                new([&r], signal(throw) | send(&f, [&r]) | after(&r, signal(y)))
            }
            Kind::Compensate(target) => {
                self.note(id, UNORDERED);
                let calls = match (target, facts::enclosing_handler(self.process, id)) {
                    (Some(target), _) => signal(&self.scope_name("", *target)),
                    (None, handler) => {
                        handler.map(|handler| self.tell_children("", handler.scope)).unwrap_or_default()
                    }
                };
                calls | signal(y)
            }
            Kind::Sequence(steps) => self.sequence(id, steps, y, throw)?,
            Kind::Flow(branches) => self.flow(branches, y, throw)?,
            Kind::If { branches, otherwise } => self.switch(branches, *otherwise, y, throw)?,
            Kind::Pick(triggers) => {
                let branch = |trigger: &Trigger| {
                    let then = self.activity(trigger.body, y, throw)?;
                    self.on_message(trigger, then)
                };
                sum(triggers.iter().map(branch).collect::<Result<Vec<_>, _>>()?)
            }
            Kind::Scope(scope) => self.scope(id, scope, y)?,
            Kind::Rethrow => return Err(self.lacks(id, "rethrow")),
            Kind::Exit => return Err(self.lacks(id, "exit")),
            Kind::While(..) | Kind::RepeatUntil(..) | Kind::ForEach(_) => return Err(self.lacks(id, "loop")),
        };
        Ok(at(activity.span, term))
    }

    fn on_message(&mut self, trigger: &Trigger, then: Process) -> Result<Input, Inexpressible> {
        match &trigger.on {
            On::Message(message) => Ok(self.request(trigger.body, message, then)),
            On::Alarm { .. } => Err(self.lacks(trigger.body, "alarm")),
        }
    }

    /// (y′)(⟦A′⟧y′ | y′().⟦A″⟧y)
    fn sequence(&mut self, id: ActivityId, steps: &[ActivityId], y: &Name, throw: &Name) -> Term {
        self.note(id, TUPLES);
        let signals: Vec<Name> = steps.iter().skip(1).map(|_| self.definitions.fresh("y")).collect();
        let mut parts = Vec::new();
        for (index, &step) in steps.iter().enumerate() {
            let term = self.activity(step, signals.get(index).unwrap_or(y), throw)?;
            parts.push(if index == 0 { term } else { after(&signals[index - 1], term) });
        }
        Ok(new(&signals, parallel(parts)))
    }

    /// (y′, y″)(⟦A′⟧y′ | ⟦A″⟧y″ | y′().y″().y⟨⟩), nested for more than two.
    fn flow(&mut self, branches: &[ActivityId], y: &Name, throw: &Name) -> Term {
        if let [only] = branches {
            return self.activity(*only, y, throw);
        }
        let ((left, right), [first, second]) =
            (branches.split_at(branches.len() / 2), self.fresh(["y", "y"]));
        let both = self.flow(left, &first, throw)? | self.flow(right, &second, throw)?;
        Ok(new([&first, &second], both | after(&first, after(&second, signal(y)))))
    }

    /// if x = x′ then ⟦A′⟧y else ⟦A″⟧y, where unknown data makes x either name.
    fn switch(
        &mut self,
        branches: &[(Condition, ActivityId)],
        otherwise: Option<ActivityId>,
        y: &Name,
        throw: &Name,
    ) -> Term {
        let (yes, no) = (self.constant("yes"), self.constant("no"));
        let mut term = otherwise.map_or(Ok(signal(y)), |id| self.activity(id, y, throw))?;
        for (index, (condition, body)) in branches.iter().enumerate().rev() {
            let (then, [value, x]) = (self.activity(*body, y, throw)?, self.fresh(["value", "x"]));
            term = match condition {
                Condition::Always(holds) => test(if *holds { &yes } else { &no }, &yes, then, term),
                Condition::Depends(_) => {
                    let chosen = receive(&value, [&x], test(&x, &yes, then, term));
                    new([&value], send(&value, [&yes]) | send(&value, [&no]) | chosen)
                }
            };
            if index > 0 {
                term = self.definitions.define("Otherwise", term);
            }
        }
        Ok(term)
    }

    /// The faults that the scope handles, with their handlers. A `catchAll` stands for each fault that it takes.
    fn catches(&self, scope: &Scope) -> Vec<(QName, ActivityId)> {
        let faults = &self.facts.faults;
        let named = scope.catches.iter().filter_map(|catch| Some((catch.fault.clone()?, catch.body)));
        let rest = scope.catch_all.into_iter().flat_map(|body| {
            faults.taken_by(body).iter().filter_map(move |&fault| Some((faults[fault].name.clone()?, body)))
        });
        named.chain(rest).collect()
    }

    /// Section 5.1.4, with EH, FH and CH of 5.1.1 to 5.1.3.
    fn scope(&mut self, id: ActivityId, scope: &Scope, y: &Name) -> Term {
        if let Some(handler) = self.process.written_termination(scope) {
            return Err(self.lacks(handler, "termination handler"));
        }
        self.note(id, if scope.events.is_empty() { NEVER_ENDS } else { ENDS_SOMETIMES });
        self.note(id, SHARED_SIGNALS);
        let title = self.process.title(id).unwrap_or("scope");
        let reserved = self.definitions.reserve(title);
        let names = self.fresh([
            "y'", "y_eh", "y_fh", "y_ch", "throw", "en_eh", "en_fh", "en_ch", "dis_eh", "dis_fh", "inst_ch",
        ]);
        let [y1, y_eh, y_fh, y_ch, throw, en_eh, en_fh, en_ch, dis_eh, dis_fh, inst_ch] = &names;
        let (t, c, z, x_z) =
            (self.constant("t"), self.constant("c"), self.scope_name("", id), self.scope_name("x_", id));
        let catches = self.catches(scope);
        let faults: Vec<Name> =
            catches.iter().map(|(fault, _)| self.definitions.fresh(&fault.local)).collect();
        let outer = self.bound_faults.len();
        self.bound_faults.extend(catches.iter().map(|(fault, _)| fault.clone()).zip(faults.clone()));

        let [ignored, r, handled] = self.fresh(["y'", "r", "y'"]);
        let (mut inner, mut listeners, mut handlers) = (vec![ignored.clone()], Vec::new(), Vec::new());
        for trigger in &scope.events {
            let [e] = self.fresh(["e"]);
            listeners.push(replicated(self.on_message(trigger, signal(&e))?));
            handlers.push(replicated(guard(&e, [], self.activity(trigger.body, &ignored, throw)?)));
            inner.push(e);
        }
        let listening = transaction(parallel(listeners), signal(y_eh), Some(dis_eh));
        let eh = new(&inner, after(en_eh, listening | parallel(handlers)));

        let mut calls = IndexMap::new();
        for handler in scope.fault_handlers() {
            let term = self.activity(handler, &handled, throw)?;
            calls.insert(handler, self.definitions.define(&format!("{title}_catch"), term));
        }
        // As printed, the wait for the handler's end stands outside the input that binds r.
        let finish = || after(&handled, signal(&r) | signal(y_fh));
        let cases = catches
            .iter()
            .zip(&faults)
            .map(|((_, body), f)| guard(f, [&r], calls[body].clone() | signal(throw) | finish()));
        let waiting = if catches.is_empty() { after(&handled, signal(y_fh)) } else { sum(cases) };
        let fh = new([&handled], after(en_fh, transaction(waiting, signal(y_fh), Some(dis_fh))));

        let undo =
            scope.compensation.map_or(Ok(signal(&ignored)), |body| self.activity(body, &ignored, throw))?;
        scope.compensation.into_iter().for_each(|body| self.note(body, UNORDERED));
        let early = after(&z, self.tell_children("", id) | signal(throw));
        let ch =
            after(en_ch, transaction(early, new([&ignored], after(&z, undo) | signal(y_ch)), Some(inst_ch)));

        let [done] = self.fresh(["y"]);
        let body = parallel([en_eh, en_fh, en_ch].map(signal))
            | self.activity(scope.body, y1, throw)?
            | after(y1, signal(&t))
            | after(&c, parallel([dis_eh, dis_fh, inst_ch].map(signal)))
            | after(y_eh, after(y_fh, after(y_ch, signal(&done))))
            | sum([guard(&x_z, [], signal(throw) | signal(dis_fh)), guard(&t, [], signal(&c))]);
        let failed = signal(dis_eh)
            | self.tell_children("x_", id)
            | after(&x_z, signal(dis_fh))
            | after(y_eh, after(y_fh, after(y1, signal(&done))));
        self.bound_faults.truncate(outer);

        let parts = [("EH", eh), ("FH", fh), ("CH", ch)]
            .map(|(kind, term)| self.definitions.define(&format!("{kind}_{title}"), term));
        let whole =
            new(names.iter().chain(&faults), parallel(parts) | transaction(body, failed, Some(throw)));
        self.definitions.fill(reserved, [&done], at(self.process[id].span, whole));
        Ok(self.definitions.call(reserved, [y]))
    }
}
