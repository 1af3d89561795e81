//! Loops, `forEach` and event handlers. Each is a recursive definition. What has no bound of its own
//! takes a `round` token each time, and the number of tokens is all that the bound changes.

use super::needs::{ends_early, is_for_each_exposed};
use super::regions::Region;
use super::terms::{after, at, guard, new, parallel, pass, protected, receive, send, signal, sum};
use super::{Catcher, Encoder, Shared};
use crate::bpel::facts;
use crate::bpel::syntax::{ActivityId, Condition, ForEach, On, Scope, Trigger};
use crate::bpel::wording;
use crate::webpi::syntax::{Name, Process};

fn with_tokens(round: &Name, count: u32, term: Process) -> Process {
    new([round], parallel((0..count).map(|_| signal(round))) | term)
}

impl Encoder<'_> {
    /// A call of a new definition whose body may call it again, with a signal of its choice.
    fn recursive(
        &mut self,
        title: &str,
        id: ActivityId,
        done: &Name,
        body: impl FnOnce(&mut Self, &dyn Fn(&Self, &Name) -> Process, &Name) -> Process,
    ) -> Process {
        let itself = self.definitions.upcoming();
        self.definition(title, id, done, |this, done| {
            body(this, &|this, done| this.definitions.call(itself, [done]), done)
        })
    }

    /// Stops, or goes on if a token is left.
    fn stop_or_spend(&mut self, id: ActivityId, token: &Name, stop: Process, again: Process) -> Process {
        let [toss] = self.fresh(["toss"]);
        self.choices
            .insert(toss.clone(), [false, true].map(|it| wording::round(self.process, id, it)).into());
        new([&toss], signal(&toss) | sum([guard(&toss, [], stop), guard(token, [], after(&toss, again))]))
    }

    /// `while`, or `repeatUntil`, which runs its body first and goes on while its condition is false.
    pub(super) fn repeat(
        &mut self,
        id: ActivityId,
        body: ActivityId,
        condition: &Condition,
        until: bool,
        done: &Name,
    ) -> Process {
        let token = self.facts.is_bounded_loop(id).then(|| self.definitions.fresh("round"));
        let decide = |this: &mut Self, again: Process, stop: Process| match (condition, &token) {
            (Condition::Depends(_), None) => {
                let meanings = [true, false].map(|it| wording::round(this.process, id, it));
                this.either(this.process[id].span, meanings.into_iter().zip([again, stop]))
            }
            (Condition::Depends(_), Some(token)) => this.stop_or_spend(id, token, stop, again),
            (Condition::Always(value), _) => {
                // After `exit` even a silent loop must stand still.
                let again = if this.needs.exits { pass(&this.world, again) } else { again };
                this.literal(
                    *value != until,
                    token.iter().fold(again, |again, token| after(token, again)),
                    stop,
                )
            }
        };
        let term = self.recursive(self.title(id), id, done, |this, recur, done| {
            let [next] = this.fresh(["next"]);
            let (round, again) = (this.round(body, |this| this.activity(body, &next)), recur(this, done));
            if until {
                new([&next], round | after(&next, decide(this, again, signal(done))))
            } else {
                decide(this, new([&next], round | after(&next, again)), signal(done))
            }
        });
        token.iter().fold(term, |term, token| {
            with_tokens(token, self.facts.bound.saturating_sub(u32::from(until)), term)
        })
    }

    pub(super) fn for_each(&mut self, id: ActivityId, each: &ForEach, done: &Name) -> Process {
        let [token] = self.fresh(["round"]);
        let term = if ends_early(each) {
            let mut race = Race {
                id,
                each,
                token: &token,
                exposed: is_for_each_exposed(self.facts, id),
                outer: self.catcher.clone(),
            };
            self.region(&mut race, done, done)
        } else if each.parallel {
            self.concurrently(id, |this, group| {
                this.recursive(this.title(id), id, done, |this, recur, done| {
                    let spawn = this.spawn(each.body, group, recur, done);
                    this.stop_or_spend(id, &token, signal(done), spawn)
                })
            })
        } else {
            let rounds = self.serial_rounds(id, each, &token, done);
            self.stop_or_spend(id, &token, signal(done), rounds)
        };
        with_tokens(&token, self.facts.bound, term)
    }

    /// One round or more. Unknown data may meet the completion condition after any round that counts,
    /// and may put it out of reach after any that does not.
    fn serial_rounds(&mut self, id: ActivityId, each: &ForEach, token: &Name, done: &Name) -> Process {
        self.recursive(self.title(id), id, done, |this, recur, done| {
            let ([good, bad], failure) = (this.fresh(["next", "handled"]), this.throws(id).pop());
            let handled = failure.as_ref().map(|_| &bad);
            let round = this.round(each.body, |this| this.repeated_scope(each.body, &good, handled));
            let ends = [(&good, signal(done))].into_iter().chain(handled.zip(failure));
            let next = sum(ends
                .map(|(end, stop)| guard(end, [], this.stop_or_spend(id, token, stop, recur(this, done)))));
            new([&good].into_iter().chain(handled), round | next)
        })
    }

    fn repeated_scope(&mut self, id: ActivityId, done: &Name, handled: Option<&Name>) -> Process {
        // In 1.1 an event handler need not be a scope.
        if self.process.scope(id).is_none() {
            return self.activity(id, done);
        }
        self.bracketed(id, done, |this, done| {
            this.with_links(id, done, |this, done| this.scope(id, done, handled))
        })
    }

    /// Instances that run side by side share one slot, the `group`, which is there only if one of them uses it.
    fn concurrently(&mut self, id: ActivityId, encode: impl FnOnce(&mut Self, &Name) -> Process) -> Process {
        let group = self.definitions.fresh(&format!("slot_{}", self.title(id)));
        let term = encode(self, &group);
        if self.slots.contains(&group) { self.replace(&group, &self.nobody.clone(), term) } else { term }
    }

    /// One instance of a repeated scope. It joins the group with a name that stops it and the earlier ones.
    fn instance(&mut self, body: ActivityId, group: &Name, done: &Name, handled: Option<&Name>) -> Process {
        let (term, slots) =
            self.with_slots(|this| this.round(body, |this| this.repeated_scope(body, done, handled)));
        if slots.is_empty() {
            return term;
        }
        self.slots.push(group.clone());
        let [last, earlier, stop, stopped] = self.fresh(["last", "earlier", "stop", "stopped"]);
        let all = self.stop_all(&[&slots[..], std::slice::from_ref(&earlier)].concat(), &stopped);
        let joined =
            send(group, [&stop]) | send(&earlier, [&last]) | protected(receive(&stop, [&stopped], all));
        receive(group, [&last], new([&stop, &earlier], self.declare_empty(&slots, joined | term)))
    }

    /// An instance beside whatever `others` starts. It signals `done` when both are over.
    fn spawn(
        &mut self,
        body: ActivityId,
        group: &Name,
        others: &dyn Fn(&Self, &Name) -> Process,
        done: &Name,
    ) -> Process {
        let [one, rest] = self.fresh(["one", "rest"]);
        let both = self.instance(body, group, &one, None) | others(self, &rest);
        new([&one, &rest], both | after(&one, after(&rest, signal(done))))
    }

    /// A scope's body with its event handlers, which are switched off when it ends, and then waited for.
    pub(super) fn with_event_handlers(&mut self, id: ActivityId, scope: &Scope, done: &Name) -> Process {
        let over = self.signal_after(&scope.body);
        let switches: Vec<Name> = scope.events.iter().map(|_| self.definitions.fresh("off")).collect();
        let body = self.activity(scope.body, &over) | after(&over, parallel(switches.iter().map(signal)));
        let handlers: Vec<_> = scope.events.iter().zip(&switches).collect();
        let quiet = |this: &mut Self, _: &_| this.definitions.fresh("quiet");
        let listeners = self.in_parallel(&handlers, done, quiet, |this, (trigger, off), quiet| {
            at(trigger.span, this.listen(id, trigger, off, quiet))
        });
        new(switches.iter().chain([&over]), body | listeners)
    }

    fn listen(&mut self, scope: ActivityId, trigger: &Trigger, off: &Name, quiet: &Name) -> Process {
        let unless_off = |input, quiet: &Name| sum([input, guard(off, [], signal(quiet))]);
        let ([token], body) = (self.fresh(["round"]), trigger.body);
        let title = if let On::Message(message) = &trigger.on { &message.operation } else { "alarm" };
        let mut term = self.concurrently(body, |this, group| {
            this.recursive(&format!("On_{title}"), body, quiet, |this, recur, quiet| {
                let mut fire = this.spawn(body, group, recur, quiet);
                if let On::Message(message) = &trigger.on {
                    fire = unless_off(this.event(Some(message.event("receive").into()), fire), quiet);
                }
                unless_off(guard(&token, [], fire), quiet)
            })
        });
        if self.facts.holds_start(scope) {
            let created = self.name(Shared::Created);
            term = unless_off(guard(&created, [], signal(&created) | term), quiet);
        }
        with_tokens(&token, if facts::repeats(trigger) { self.facts.bound } else { 1 }, term)
    }
}

/// A parallel `forEach` with a completion condition: speculative parallelism, where meeting it aborts the rest.
struct Race<'a> {
    id: ActivityId,
    each: &'a ForEach,
    token: &'a Name,
    exposed: bool,
    outer: Catcher,
}

impl Region for Race<'_> {
    fn title(&self) -> &str {
        "forEach"
    }

    fn is_exposed(&self) -> bool {
        self.exposed
    }

    /// Starts the rounds, with a `pending` token for each after the first, and then counts them as they end.
    fn body(&mut self, encoder: &mut Encoder, finished: &Name) -> Process {
        let [good, bad, failed, pending, started, fault] =
            encoder.fresh(["good", "bad", "failed", "pending", "started", "f"]);
        let (id, met) = (self.id, encoder.catcher.throw(&encoder.nobody));
        let failure = encoder.with_catcher(self.outer.clone(), |this| this.throws(id).pop());
        let handled = failure.as_ref().map(|_| &bad);
        let start = encoder.concurrently(id, |this, group| {
            this.recursive(this.title(id), id, &started, |this, recur, started| {
                let catcher = Catcher::new(None, &failed);
                let instance =
                    this.with_catcher(catcher, |this| this.instance(self.each.body, group, &good, handled));
                instance
                    | this.stop_or_spend(
                        id,
                        self.token,
                        signal(started),
                        signal(&pending) | recur(this, started),
                    )
            })
        });
        let (count, ends) =
            (encoder.definitions.reserve("Count"), [(&good, met)].into_iter().chain(handled.zip(failure)));
        let again = encoder.definitions.call(count, []);
        let ends =
            ends.map(|(end, stop)| guard(end, [], encoder.stop_or_spend(id, &pending, stop, again.clone())));
        let counting = sum(ends.chain([guard(&failed, [&fault], self.outer.throw(&fault))]));
        encoder.definitions.fill(count, [], counting);
        let rounds = new(
            [&good, &failed, &pending, &started].into_iter().chain(handled),
            start | after(&started, again),
        );
        encoder.stop_or_spend(id, self.token, signal(finished), rounds)
    }

    fn handle(&mut self, _: &mut Encoder, _: &Name, handled: &Name) -> Process {
        signal(handled)
    }
}
