//! A region is one transaction with what it takes to end it cleanly.
//!
//! Transactions do not nest in webπ∞, so aborting one leaves those inside it running. Each of them has a *slot*
//! in its parent, which holds the name that stops it. Whoever takes that message decides its fate: the region
//! itself when it completes or faults, or its parent. A parent stops all its children before it lets any of them
//! terminate, so that to an observer they stop in one step.

use super::library::Helper;
use super::terms::{after, guard, new, parallel, protected, receive, send, signal, sum, transaction};
use super::{Catcher, Encoder, Shared};
use crate::webpi::syntax::{Name, Process};

/// What ends a region. Each method gives a term.
pub(super) trait Region {
    fn title(&self) -> &str;

    /// Whether a transaction around it can be aborted while it runs.
    fn is_exposed(&self) -> bool;

    /// Whether its own transaction can be aborted while something in it runs.
    fn is_racing(&self, _: &Encoder) -> bool {
        true
    }

    /// What tells it from the transactions around it, if anything does.
    fn own_name(&self) -> Option<&str> {
        None
    }

    fn is_isolated(&self) -> bool {
        false
    }

    /// The token that it holds while it runs, if links that leave it must wait for its end.
    fn idle(&self, _: &mut Encoder) -> Option<Name> {
        None
    }

    /// Written handlers are shown even if no fault can reach them.
    fn has_fault_handlers(&self) -> bool {
        false
    }

    fn body(&mut self, encoder: &mut Encoder, finished: &Name) -> Process;

    /// The body has finished. `leave` lets the parent go on, and is made of messages only.
    fn complete(&mut self, _: &mut Encoder, leave: Process) -> Process {
        leave
    }

    /// The fault has stopped the body. `rest` terminates the children and then handles it.
    fn arrive(&mut self, _: &mut Encoder, _fault: &Name, rest: Process) -> Process {
        rest
    }

    /// Handles the fault and signals `handled`, or throws to the encoder's catcher.
    fn handle(&mut self, encoder: &mut Encoder, fault: &Name, _handled: &Name) -> Process {
        encoder.catcher.throw(fault)
    }

    /// The termination handler, if there is one. It signals `ended`, or throws to the encoder's catcher.
    fn terminate(&mut self, _: &mut Encoder, _ended: &Name) -> Option<Process> {
        None
    }
}

/// A region that only passes its fault on.
struct Plain<F> {
    exposed: bool,
    isolated: bool,
    body: F,
}

impl<F: FnMut(&mut Encoder, &Name) -> Process> Region for Plain<F> {
    fn title(&self) -> &str {
        "handler"
    }

    fn is_exposed(&self) -> bool {
        self.exposed
    }

    fn is_isolated(&self) -> bool {
        self.isolated
    }

    fn body(&mut self, encoder: &mut Encoder, finished: &Name) -> Process {
        (self.body)(encoder, finished)
    }
}

/// The names by which an exposed region and its parent reach each other.
struct Handle {
    slot: Name,
    stop: Name,
}

impl Encoder<'_> {
    pub(super) fn with_catcher<T>(&mut self, catcher: Catcher, encode: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.catcher, catcher);
        let result = encode(self);
        self.catcher = outer;
        result
    }

    /// The term, and the slots that it needs around it.
    pub(super) fn with_slots(&mut self, encode: impl FnOnce(&mut Self) -> Process) -> (Process, Vec<Name>) {
        let outer = std::mem::take(&mut self.slots);
        let term = encode(self);
        (term, std::mem::replace(&mut self.slots, outer))
    }

    pub(super) fn add_slot(&mut self, title: &str) -> Name {
        let slot = self.definitions.fresh(&format!("slot_{title}"));
        self.slots.push(slot.clone());
        slot
    }

    /// Declares slots or cells that hold nobody.
    pub(super) fn declare_empty(&self, names: &[Name], body: Process) -> Process {
        new(names, parallel(names.iter().map(|name| send(name, [&self.nobody]))) | body)
    }

    /// `x(old).(x<value> | P)`
    pub(super) fn replace(&mut self, holder: &Name, value: &Name, then: Process) -> Process {
        let [old] = self.fresh(["old"]);
        receive(holder, [&old], send(holder, [value]) | then)
    }

    /// Stops whatever is in the slots, one after another, and answers on `stopped`.
    pub(super) fn stop_all(&mut self, slots: &[Name], stopped: &Name) -> Process {
        let Some((first, rest)) = slots.split_first() else { return send(stopped, [&self.nobody]) };
        let answers: Vec<Name> = rest.iter().map(|_| self.definitions.fresh("stopped")).collect();
        let answer = |index| answers.get(index).unwrap_or(stopped);
        let start = self.helper(Helper::Stop, [first, answer(0)]);
        let others = rest
            .iter()
            .enumerate()
            .map(|(i, slot)| self.helper(Helper::StopNext, [answer(i), slot, answer(i + 1)]));
        new(&answers, start | parallel(others))
    }

    /// The body of a handler. It is a transaction only if it must be stopped, or its fault must stop something.
    pub(super) fn handler(
        &mut self,
        [exposed, isolated, races]: [bool; 3],
        done: &Name,
        mut body: impl FnMut(&mut Encoder, &Name) -> Process,
    ) -> Process {
        if exposed || isolated || races {
            return self.region(&mut Plain { exposed, isolated, body }, done, done);
        }
        let (term, slots) = self.with_slots(|this| body(this, done));
        self.declare_empty(&slots, term)
    }

    /// ⟨| body | finished().complete ; fault(f).handle |⟩abort, which signals `done`, or `handled` after a fault.
    pub(super) fn region(&mut self, region: &mut dyn Region, done: &Name, handled: &Name) -> Process {
        let suffix = region.own_name().filter(|_| self.is_simple()).map(|name| format!("_{name}"));
        let abort = self.definitions.fresh(&format!("abort{}", suffix.unwrap_or_default()));
        let [fault, finished, old, stop, stopped] =
            self.fresh(["fault", "finished", "old", "stop", "stopped"]);
        self.give_hints(region, &abort, &fault);
        let handle = region.is_exposed().then(|| Handle { slot: self.add_slot(region.title()), stop });
        let lock = region.is_isolated().then(|| self.name(Shared::Lock));
        let idle = region.idle(self);
        let unlock = parallel(lock.iter().chain(&idle).map(signal));

        let catcher = Catcher::new(Some(&abort), &fault);
        let (mut body, slots) =
            self.with_slots(|this| this.with_catcher(catcher.clone(), |this| region.body(this, &finished)));
        let vacate = handle.as_ref().map(|it| send(&it.slot, [&self.nobody])).unwrap_or_default();
        let complete = region.complete(self, vacate | unlock.clone() | signal(done));
        // Waiting for `finished` also keeps the transaction from committing before a fault can abort it.
        body = body
            | match &handle {
                Some(Handle { slot, stop }) => {
                    after(&finished, receive(slot, [&old], complete))
                        | receive(stop, [&stopped], signal(&abort) | send(stop, [&stopped]))
                }
                None => after(&finished, complete),
            };

        let children = (!slots.is_empty()).then(|| self.definitions.fresh("children"));
        let mut handler = Process::Nil;
        if catcher.used.get() || region.has_fault_handlers() {
            handler = self.on_fault(region, &fault, handle.as_ref(), children.as_ref(), &unlock, handled);
        }
        if let Some(handle) = &handle {
            handler = handler | self.on_stop(region, handle, children.as_ref(), &unlock);
        }
        if let Some(children) = &children {
            let [stopped] = self.fresh(["stopped"]);
            handler =
                new([&stopped], self.stop_all(&slots, &stopped) | receive(&stopped, [children], handler));
        }
        let names = [&abort, &fault, &finished];
        let term = new(names, self.declare_empty(&slots, transaction(body, handler, Some(&abort))));
        let term = if let Some(idle) = &idle { protected(after(idle, term)) } else { term };
        self.enter(handle, lock, term)
    }

    fn give_hints(&mut self, region: &dyn Region, abort: &Name, fault: &Name) {
        if region.is_racing(self) {
            self.hints.racing.insert(abort.clone());
        }
        if region.has_fault_handlers() {
            self.hints.catching.insert(abort.clone());
        }
        if !region.is_exposed() {
            self.hints.only_cause.insert(fault.clone());
        }
    }

    /// Takes the slot and the lock. A region that is stopped while it waits for the lock never starts.
    fn enter(&mut self, handle: Option<Handle>, lock: Option<Name>, term: Process) -> Process {
        let Some(Handle { slot, stop }) = handle else {
            return if let Some(lock) = lock { after(&lock, term) } else { term };
        };
        let [old, waiting, stopped] = self.fresh(["old", "waiting", "stopped"]);
        let start = guard(&slot, [&old], new([&stop], send(&slot, [&stop]) | term));
        let Some(lock) = lock else { return sum([start]) };
        let give_up = |also| guard(&waiting, [&stopped], also | send(&stopped, [&self.nobody]));
        let wait = sum([guard(&lock, [], sum([start, give_up(signal(&lock))])), give_up(Process::Nil)]);
        new([&waiting], self.replace(&slot, &waiting, protected(wait)))
    }

    /// Lets the stopped children terminate, and goes on when they have.
    fn after_children(&mut self, children: Option<&Name>, then: Process) -> Process {
        let Some(children) = children else { return then };
        let [ended] = self.fresh(["ended"]);
        new([&ended], self.helper(Helper::Resume, [children, &ended]) | after(&ended, then))
    }

    /// Runs a handler, if there is one, and then `end`, which is told the fault if the handler throws one.
    fn whatever_happens(
        &mut self,
        run: impl FnOnce(&mut Self, &Name) -> Option<Process>,
        mut end: impl FnMut(&mut Self, Option<&Name>) -> Process,
    ) -> Option<Process> {
        let [handled, failed, fault] = self.fresh(["handled", "failed", "g"]);
        let catcher = Catcher::new(None, &failed);
        let run = self.with_catcher(catcher.clone(), |this| run(this, &handled))?;
        let mut ends = vec![guard(&handled, [], end(self, None))];
        ends.extend(catcher.used.get().then(|| guard(&failed, [&fault], end(self, Some(&fault)))));
        let names: Vec<Name> = ends.iter().map(|end| end.channel.clone()).collect();
        Some(new(&names, run | sum(ends)))
    }

    fn on_fault(
        &mut self,
        region: &mut dyn Region,
        channel: &Name,
        handle: Option<&Handle>,
        children: Option<&Name>,
        unlock: &Process,
        done: &Name,
    ) -> Process {
        let [fault, over, busy, old] = self.fresh(["f", "over", "busy", "old"]);
        let mut rest = if handle.is_none() && *unlock == Process::Nil {
            region.handle(self, &fault, done)
        } else {
            let (outer, nobody) = (self.catcher.clone(), self.nobody.clone());
            let run = |this: &mut Self, handled: &Name| Some(region.handle(this, &fault, handled));
            let end = |this: &mut Self, failure: Option<&Name>| {
                let result = failure.map_or(signal(done), |fault| outer.throw(fault));
                let leave = |it: &Handle| signal(&over) | this.replace(&it.slot, &nobody, result.clone());
                unlock.clone() | handle.map_or(result.clone(), leave)
            };
            self.whatever_happens(run, end).unwrap_or_default()
        };
        rest = self.after_children(children, rest);
        if let Some(Handle { slot, .. }) = handle {
            rest =
                new([&busy, &over], send(slot, [&busy]) | self.helper(Helper::Busy, [&busy, &over]) | rest);
        }
        rest = region.arrive(self, &fault, rest);
        receive(channel, [&fault], if let Some(it) = handle { receive(&it.slot, [&old], rest) } else { rest })
    }

    /// The parent has taken the slot: answers that all here has stopped, and terminates when told to.
    fn on_stop(
        &mut self,
        region: &mut dyn Region,
        handle: &Handle,
        children: Option<&Name>,
        unlock: &Process,
    ) -> Process {
        let [stopped, resume, ended] = self.fresh(["stopped", "resume", "ended"]);
        let end = unlock.clone() | signal(&ended);
        let terminate = match self
            .whatever_happens(|this, over| region.terminate(this, over), |_, _| end.clone())
        {
            Some(run) => run,
            None if *unlock == Process::Nil => {
                return receive(&handle.stop, [&stopped], send(&stopped, [children.unwrap_or(&self.nobody)]));
            }
            None => end,
        };
        let terminate = receive(&resume, [&ended], self.after_children(children, terminate));
        receive(&handle.stop, [&stopped], new([&resume], send(&stopped, [&resume]) | terminate))
    }
}
