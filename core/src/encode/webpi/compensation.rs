//! Compensation. A completed scope leaves the name of its handler in a cell of its parent,
//! and the parent's plan says in which order the cells are emptied.

use super::library::Helper;
use super::terms::{after, at, new, parallel, protected, receive, send, signal, test};
use super::{Catcher, Encoder, Shared};
use crate::bpel::facts::{self, Handler, Plan};
use crate::bpel::syntax::{ActivityId, Scope};
use crate::webpi::syntax::{Name, Process};
use indexmap::IndexSet;

/// Whose compensation is run: that of all the children of `owner`, or of one.
#[derive(Clone, Copy)]
struct Call {
    owner: ActivityId,
    target: Option<ActivityId>,
    /// The kind of handler that asks. Cells are the same for all.
    from: Handler,
}

/// What one round of a repeated activity adds to a call.
pub(super) struct View {
    call: Call,
    parallel: bool,
    each: Plan,
}

/// A part of a round's compensation.
enum Part<'a> {
    Own(&'a Plan),
    Earlier,
}

impl Encoder<'_> {
    /// The parameters of a compensation handler: whom to tell that it is done, or that it has failed.
    pub(super) fn caller_names(&mut self) -> Vec<Name> {
        let names = self.fresh(["undone", "abort", "fault"]);
        names[..if self.needs.fallible_undo { 3 } else { 1 }].to_vec()
    }

    pub(super) fn targets(&self, owner: ActivityId) -> Vec<ActivityId> {
        self.needs.targets.get(&owner).cloned().unwrap_or_default()
    }

    pub(super) fn cell(&mut self, unit: &Plan, target: Option<ActivityId>) -> Name {
        self.name(match unit {
            Plan::Rounds { body, .. } => Shared::Rounds(*body, target),
            _ => Shared::Cell(unit.activity()),
        })
    }

    /// The cells of a plan. Its repeated activities learn what to add to them.
    fn cells(&mut self, plan: &Plan, call: Call, cells: &mut IndexSet<Name>) {
        for unit in plan.units() {
            if self.direct.of_unit(unit).is_some() {
                continue;
            }
            cells.insert(self.cell(unit, call.target));
            if let Plan::Rounds { body, parallel, each } = unit {
                self.rounds.entry(*body).or_default().push(View {
                    call,
                    parallel: *parallel,
                    each: (**each).clone(),
                });
            }
        }
    }

    /// The cells of a scope's children. To be called before its body is encoded.
    pub(super) fn open_cells(&mut self, owner: ActivityId) -> Vec<Name> {
        let (plan, mut cells) = (self.facts.plan(owner), IndexSet::new());
        let call = Call { owner, target: None, from: Handler::Fault };
        self.cells(plan, call, &mut cells);
        for target in self.targets(owner) {
            self.cells(&plan.only(target), Call { target: Some(target), ..call }, &mut cells);
        }
        cells.into_iter().collect()
    }

    pub(super) fn declare_cells(&mut self, owner: ActivityId, cells: &[Name], mut term: Process) -> Process {
        if self.needs.claiming.contains(&owner) {
            let claims = self.name(Shared::Claims(owner));
            let left: Vec<Name> =
                self.targets(owner).into_iter().map(|id| self.name(Shared::Unclaimed(id))).collect();
            term = new(left.iter().chain([&claims]), send(&claims, vec![&self.yes; left.len() + 1]) | term);
        }
        term = self.declare_flags(owner, term);
        term = self.declare_called(owner, term);
        self.declare_empty(cells, term)
    }

    /// A compensation handler that waits on `name`. If it can be stopped, a message with one name does that.
    fn waiting_handler(
        &mut self,
        name: &Name,
        stoppable: bool,
        body: impl FnOnce(&mut Self, &Name) -> Process,
    ) -> Process {
        let caller = self.caller_names();
        let catcher = match &caller[..] {
            [_, abort, fault] => Catcher::new(Some(abort), fault),
            _ => self.catcher.clone(),
        };
        let (run, slots) = self.with_slots(|this| this.with_catcher(catcher, |this| body(this, &caller[0])));
        let [stopped] = self.fresh(["stopped"]);
        let stop =
            if stoppable { receive(name, [&stopped], self.stop_all(&slots, &stopped)) } else { Process::Nil };
        self.declare_empty(&slots, protected(receive(name, &caller, run) | stop))
    }

    /// Puts the scope's compensation handler in its cell, and then goes on with `leave`.
    pub(super) fn install(&mut self, id: ActivityId, scope: &Scope, leave: Process) -> Process {
        let title = format!("{}_undo", self.title(id));
        if !self.needs.installing.contains(&id) {
            scope
                .compensation
                .iter()
                .for_each(|&body| self.unreachable(&title, body, "nothing can compensate this scope"));
            return leave;
        }
        if let Some(record) = self.direct.record(id) {
            return self.install_directly(id, scope, record, leave);
        }
        let parent = self.process.ancestors(id).skip(1).find(|&id| self.process.scope(id).is_some());
        let exposed = parent.is_some_and(|parent| self.facts.is_undo_exposed(parent));
        let ([undo], cell) = (self.fresh(["undo"]), self.name(Shared::Cell(id)));
        let is_short = scope.compensation.is_some_and(|body| self.process.children(body).is_empty());
        let run = |this: &mut Self, done: &Name| this.compensation(id, scope, exposed, done);
        let waiting = self.waiting_handler(&undo, exposed, |this, done| {
            if is_short && !exposed {
                run(this, done)
            } else {
                this.definition(&title, scope.compensation.unwrap_or(id), done, run)
            }
        });
        let installed = match leave {
            Process::Output(done, names) if names.is_empty() => {
                self.helper(Helper::Install, [&cell, &undo, &done])
            }
            leave => self.replace(&cell, &undo, leave),
        };
        new([&undo], installed | at(self.process[scope.compensation.unwrap_or(id)].span, waiting))
    }

    /// What the scope's compensation handler does. It is `exposed` if it can be stopped while it runs.
    pub(super) fn compensation(
        &mut self,
        id: ActivityId,
        scope: &Scope,
        exposed: bool,
        done: &Name,
    ) -> Process {
        let isolated = facts::is_isolated(self.process, id);
        if scope.compensation.is_none() && !isolated {
            return self.compensate(id, None, Handler::Compensation, done);
        }
        let needs = [exposed, isolated, self.handler_races(id, scope.compensation)];
        self.handler(needs, done, |this, done| match scope.compensation {
            Some(body) => this.activity(body, done),
            None => this.compensate(id, None, Handler::Compensation, done),
        })
    }

    /// One round of a repeated activity. It first puts its own compensation in front of that of the earlier
    /// rounds, since a fault may come before it is over.
    pub(super) fn round(&mut self, body: ActivityId, encode: impl FnOnce(&mut Self) -> Process) -> Process {
        let views = self.rounds.remove(&body).unwrap_or_default();
        let mut cells = IndexSet::new();
        views.iter().for_each(|view| self.cells(&view.each, view.call, &mut cells));
        let term = encode(self);
        let term = self.nest(&views, term, |this, view, rest| {
            let [undo, last, earlier] = this.fresh(["undo", "last", "earlier"]);
            let chain = this.name(Shared::Rounds(body, view.call.target));
            let waiting =
                this.waiting_handler(&undo, this.facts.is_undo_exposed(view.call.owner), |this, done| {
                    let parts = [Part::Own(&view.each), Part::Earlier];
                    let run = |this: &mut Self, part: &Part, done: &Name| match part {
                        Part::Own(plan) => this.run_plan(plan, view.call, done),
                        Part::Earlier => this.undo(&earlier, view.call, done),
                    };
                    if view.parallel {
                        this.in_parallel(&parts, done, Self::undone, run)
                    } else {
                        this.in_series(&parts, done, Self::undone, run)
                    }
                });
            receive(
                &chain,
                [&last],
                new([&undo, &earlier], send(&chain, [&undo]) | send(&earlier, [&last]) | waiting | rest),
            )
        });
        self.declare_empty(&Vec::from_iter(cells), term)
    }

    /// `compensate`, or `compensateScope` with its target, in a handler of `owner`.
    pub(super) fn compensate(
        &mut self,
        owner: ActivityId,
        target: Option<ActivityId>,
        from: Handler,
        done: &Name,
    ) -> Process {
        let (plan, call) = (self.facts.plan(owner), Call { owner, target, from });
        let mut run = match target {
            Some(target) => self.run_plan(&plan.only(target), call, done),
            None => self.run_plan(plan, call, done),
        };
        if !self.needs.claiming.contains(&owner) {
            return run;
        }
        // One message says what is left: first for `compensate`, and then for each target.
        let (claims, targets) = (self.name(Shared::Claims(owner)), self.targets(owner));
        let free: Vec<Name> = (0..=targets.len()).map(|_| self.definitions.fresh("free")).collect();
        let own = targets.iter().position(|&other| Some(other) == target).map_or(0, |index| index + 1);
        if target.is_none() {
            let left = targets
                .iter()
                .zip(&free[1..])
                .map(|(&id, free)| send(&self.name(Shared::Unclaimed(id)), [free]));
            run = parallel(left) | run;
        }
        let left = free
            .iter()
            .enumerate()
            .map(|(index, free)| if own == 0 || own == index { &self.no } else { free });
        receive(&claims, &free, send(&claims, left) | test(&free[own], &self.yes, run, signal(done)))
    }

    fn undone<T>(&mut self, _: &T) -> Name {
        self.definitions.fresh("undone")
    }

    fn run_plan(&mut self, plan: &Plan, call: Call, done: &Name) -> Process {
        let run = |this: &mut Self, part: &Plan, done: &Name| this.run_plan(part, call, done);
        match plan {
            Plan::Series(parts) => self.in_series(parts, done, Self::undone, run),
            Plan::Parallel(parts) => self.in_parallel(parts, done, Self::undone, run),
            Plan::Ordered(parts) => self.run_ordered(parts, call, done),
            Plan::Scope(id)
                if call.target.is_none()
                    && self.needs.claiming.contains(&call.owner)
                    && self.targets(call.owner).contains(id) =>
            {
                let ([free], left, cell) =
                    (self.fresh(["free"]), self.name(Shared::Unclaimed(*id)), self.cell(plan, call.target));
                let undo = self.undo(&cell, call, done);
                receive(&left, [&free], send(&left, [&free]) | test(&free, &self.yes, undo, signal(done)))
            }
            unit => {
                if let Some(record) = self.direct.of_unit(unit) {
                    return self.undo_directly(unit.activity(), record, call.from, done);
                }
                let cell = self.cell(unit, call.target);
                self.undo(&cell, call, done)
            }
        }
    }

    /// Each part tells those that wait for it, on a name for each of them.
    fn run_ordered(&mut self, parts: &[(Plan, Vec<usize>)], call: Call, done: &Name) -> Process {
        let mut tells: Vec<Vec<Name>> = vec![Vec::new(); parts.len()];
        let mut wait_for = |this: &mut Self, part: usize| {
            let name = this.undone(&());
            tells[part].push(name.clone());
            name
        };
        let waits: Vec<Vec<Name>> =
            parts.iter().map(|(_, earlier)| earlier.iter().map(|&it| wait_for(self, it)).collect()).collect();
        let all: Vec<Name> = (0..parts.len()).map(|part| wait_for(self, part)).collect();
        let runs = parts.iter().zip(&waits).zip(&tells).map(|(((part, _), waits), tells)| {
            let run = match &tells[..] {
                [only] => self.run_plan(part, call, only),
                _ => {
                    let undone = self.undone(&());
                    new(
                        [&undone],
                        self.run_plan(part, call, &undone)
                            | after(&undone, parallel(tells.iter().map(signal))),
                    )
                }
            };
            self.after_all(waits, run)
        });
        new(tells.iter().flatten(), parallel(runs) | self.after_all(&all, signal(done)))
    }

    /// Empties a cell and runs the handler that was in it.
    fn undo(&mut self, cell: &Name, call: Call, done: &Name) -> Process {
        if !self.needs.fallible_undo {
            return self.helper(Helper::Undo, [cell, done]);
        }
        self.as_caller(done, |this, caller| {
            if !this.facts.is_undo_exposed(call.owner) {
                return this.helper(Helper::Undo, [cell].into_iter().chain(caller));
            }
            let slot = this.add_slot("undo");
            this.helper(Helper::UndoStoppably, [cell, &slot].into_iter().chain(caller))
        })
    }

    /// Calls a handler that can fail. It is told whom to tell that it is done, and where its fault goes.
    pub(super) fn as_caller(
        &mut self,
        done: &Name,
        call: impl FnOnce(&mut Self, [&Name; 3]) -> Process,
    ) -> Process {
        let Catcher { abort, fault, used } = self.catcher.clone();
        used.set(true);
        let unused = abort.is_none();
        let abort = abort.unwrap_or_else(|| self.definitions.fresh("abort"));
        new(unused.then_some(&abort), call(self, [done, &abort, &fault]))
    }
}
