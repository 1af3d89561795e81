//! Basic activities, sequence, flow and the choices.

use super::{Spot, Writer, text};
use crate::bpel::facts::{self, Handler};
use crate::bpel::syntax::{ActivityId, Condition, Kind, Message, On, Trigger};

impl Writer<'_> {
    pub(super) fn activity(&mut self, id: ActivityId, spot: &Spot) {
        let activity = &self.process[id];
        if let Some(name) = &activity.name {
            self.text.comment(&format!("{} {name}", activity.element));
        }
        self.with_links(id, spot, |this| this.unlinked(id, spot));
    }

    fn unlinked(&mut self, id: ActivityId, spot: &Spot) {
        let process = self.process;
        match &process[id].kind {
            Kind::Empty | Kind::Opaque | Kind::Assign(_) | Kind::Wait(_) => self.text.line("skip"),
            Kind::Receive(message) => {
                let effects = self.received(id, message);
                self.step(spot, &[], &effects);
            }
            Kind::Reply { message, .. } => {
                let request =
                    self.layout.requests.get_index_of(&message.event("receive")).unwrap_or_default();
                let effects = [self.event(message.event("reply")), format!("close_request({request})")];
                self.step(spot, &[], &effects);
            }
            Kind::Invoke(message) => self.invoke(id, message, spot),
            Kind::Throw { .. } => {
                for &fault in self.facts.faults.raised_by(id).iter().take(1) {
                    let fault = self.fault(fault).to_string();
                    self.raise(spot, &fault);
                }
            }
            Kind::Rethrow => self.rethrow(id, spot),
            Kind::Exit => {
                self.step(spot, &[], &["exit_process()".into()]);
                self.step(spot, &[], &[]);
            }
            Kind::Compensate(target) => match facts::enclosing_handler(process, id) {
                Some(handler) if self.facts.may_repeat_compensation(handler.scope) => {
                    self.compensate_once(handler.scope, *target, spot)
                }
                Some(handler) => self.compensate(handler.scope, *target, spot),
                None => self.text.line("skip"),
            },
            Kind::Sequence(steps) | Kind::Flow(steps) if steps.is_empty() => self.text.line("skip"),
            Kind::Sequence(steps) => steps.iter().for_each(|&step| self.activity(step, spot)),
            Kind::Flow(branches) => self.flow(branches, spot),
            Kind::If { branches, otherwise } => self.conditional(id, branches, *otherwise, spot),
            Kind::Pick(triggers) => self.pick(id, triggers, spot),
            Kind::While(condition, body) => self.repeat(id, *body, (condition, true), spot),
            Kind::RepeatUntil(body, condition) => self.repeat(id, *body, (condition, false), spot),
            Kind::ForEach(each) => self.for_each(each, spot),
            Kind::Scope(scope) => self.scope(id, scope, spot),
        }
    }

    fn event(&mut self, name: String) -> String {
        let shown = text::plain(&name);
        format!("EVENT({}, \"{shown}\")", self.events.insert_full(name).0 + 1)
    }

    /// What taking a message does.
    pub(super) fn received(&mut self, at: ActivityId, message: &Message) -> Vec<String> {
        let event = message.event("receive");
        let opened =
            self.layout.requests.get_index_of(&event).map(|request| format!("open_request({request})"));
        let created = facts::is_start(self.process, at).then(|| "created = true".to_owned());
        [self.event(event)].into_iter().chain(opened).chain(created).collect()
    }

    fn invoke(&mut self, id: ActivityId, message: &Message, spot: &Spot) {
        let event = self.event(message.event("invoke"));
        self.step(spot, &[], &[event]);
        let faults = self.facts.faults.raised_by(id);
        if faults.is_empty() {
            return;
        }
        self.text.open("if");
        self.text.option("true");
        for &fault in faults {
            let fault = self.fault(fault).to_string();
            self.text.option("true");
            self.raise(spot, &fault);
        }
        self.text.close("fi");
    }

    fn rethrow(&mut self, id: ActivityId, spot: &Spot) {
        let handler = facts::enclosing_handler(self.process, id).filter(|it| it.kind == Handler::Fault);
        let Some((scope, &body)) = handler.and_then(|it| Some((it.scope, self.bodies.get(&it.scope)?)))
        else {
            return self.text.line("skip");
        };
        let region = text::sum(body, &spot.outer_run(self.layout.runs(scope)));
        self.raise(spot, &format!("fault[{region}]"));
    }

    fn flow(&mut self, branches: &[ActivityId], spot: &Spot) {
        let mut threads = Vec::new();
        for &branch in branches {
            let first = self.thread("branch", spot.runs, |this, run| {
                this.until_halted(&Spot::in_thread(spot, run), |this, spot| this.activity(branch, spot));
            });
            threads.push(spot.cell(first));
        }
        self.text.atomic(&Vec::from_iter(threads.iter().map(|thread| spot.start(thread))));
        self.await_all(&threads);
        self.step(spot, &[], &[]);
    }

    pub(super) fn await_all(&mut self, threads: &[String]) {
        self.text.atomic(&Vec::from_iter(threads.iter().map(|thread| format!("!running[{thread}]"))));
    }

    fn conditional(
        &mut self,
        id: ActivityId,
        branches: &[(Condition, ActivityId)],
        otherwise: Option<ActivityId>,
        spot: &Spot,
    ) {
        let certain = branches.iter().position(|(condition, _)| matches!(condition, Condition::Always(true)));
        let tried = branches.iter().take(certain.map_or(branches.len(), |position| position + 1));
        let possible = tried.filter(|(condition, _)| !matches!(condition, Condition::Always(false)));
        let choices = possible.map(|&(_, branch)| Some(branch)).chain(certain.is_none().then_some(otherwise));
        self.step(spot, &[], &[]);
        self.text.open("if");
        for chosen in choices {
            self.text.option("true");
            self.take_branch(id, chosen, spot);
        }
        self.text.close("fi");
    }

    fn pick(&mut self, id: ActivityId, triggers: &[Trigger], spot: &Spot) {
        self.text.open("if");
        for trigger in triggers {
            let mut parts = vec![spot.is_live()];
            if let On::Message(message) = &trigger.on {
                parts.extend(self.received(id, message));
            }
            self.text.option(&format!("atomic {{ {} }}", parts.join("; ")));
            self.take_branch(id, Some(trigger.body), spot);
        }
        if let Some(out) = &spot.out {
            self.text.option(&format!("halted[{}] -> goto {out}", spot.region));
        } else if triggers.is_empty() {
            self.text.option("false");
        }
        self.text.close("fi");
    }

    fn take_branch(&mut self, id: ActivityId, chosen: Option<ActivityId>, spot: &Spot) {
        if !self.process.links.is_empty() {
            let others = self.process.children(id).into_iter().filter(|&branch| Some(branch) != chosen);
            let eliminated = self.eliminated(others, spot);
            self.text.atomic(&eliminated);
        }
        chosen.inspect(|&branch| self.activity(branch, spot));
    }
}

impl Spot {
    /// The spot in a thread that was started from it. The thread is told its region.
    pub(super) fn in_thread(&self, run: &str) -> Spot {
        Spot { run: run.into(), region: "caller[_pid]".into(), ..self.clone() }
    }

    pub(super) fn start(&self, thread: &str) -> String {
        format!("start({thread}, {})", self.region)
    }

    /// The condition under which a step may be taken here.
    pub(super) fn is_live(&self) -> String {
        self.out.as_ref().map_or("true".into(), |_| format!("!halted[{}]", self.region))
    }
}
