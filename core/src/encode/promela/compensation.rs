//! Installing compensation handlers, and running them in the order of a [`Plan`].

use super::layout::Slots;
use super::{Spot, Writer, layout, text};
use crate::bpel::facts::{self, Faults, Plan};
use crate::bpel::syntax::ActivityId;

/// A thread that compensates, which is written once however many call it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Undoer {
    /// All children of the scope, or those that are runs of the target.
    Children(ActivityId, Option<ActivityId>),
    /// One run of a scope that a `compensateScope` names.
    Target(ActivityId),
}

impl Writer<'_> {
    /// The slots of a scope's children, in the run of the scope that the spot is in.
    fn slots_of_children(&self, scope: ActivityId, within: Slots, spot: &Spot) -> Option<String> {
        let all = self.layout.children.get(&scope)?;
        let run = spot.outer_run(self.layout.runs(scope));
        let offset = if run == "0" { run } else { format!("{run} * {}", all.count) };
        Some(text::sum(all.first + within.first, &offset))
    }

    /// The slot of the run of a scope that the spot is in.
    fn slot(&self, scope: ActivityId, spot: &Spot) -> Option<String> {
        let &(parent, own) = self.layout.slots.get(&scope)?;
        let first = self.slots_of_children(parent, own, spot)?;
        Some(if own.count == 1 { first } else { format!("{first} + {} % {}", spot.run, own.count) })
    }

    pub(super) fn installed(&self, scope: ActivityId, spot: &Spot) -> Option<String> {
        self.slot(scope, spot).map(|slot| format!("handler[{slot}] = INSTALLED"))
    }

    /// The first slot and the number of slots of a scope's children, or of the target alone, as two arguments.
    fn wanted(&self, scope: ActivityId, target: Option<ActivityId>, spot: &Spot) -> Option<String> {
        let slots = match target {
            Some(target) => self.layout.slots.get(&target).filter(|&&(parent, _)| parent == scope)?.1,
            None => Slots { first: 0, count: self.layout.children.get(&scope)?.count },
        };
        Some(format!("{}, {}", self.slots_of_children(scope, slots, spot)?, slots.count))
    }

    /// Empties the slots that an earlier round of a loop may have left.
    pub(super) fn forgotten(&self, scope: ActivityId, spot: &Spot) -> Vec<String> {
        let is_repeated = self.process.ancestors(scope).any(|id| facts::is_repeated(self.process, id));
        Vec::from_iter(
            self.wanted(scope, None, spot).filter(|_| is_repeated).map(|slots| format!("forget({slots})")),
        )
    }

    /// In 1.1, calling an installed handler for the second time is a fault (BPEL4WS 1.1, 13.3.2).
    pub(super) fn compensate_once(&mut self, scope: ActivityId, target: Option<ActivityId>, spot: &Spot) {
        let Some(slots) = self.wanted(scope, target, spot) else { return self.text.line("skip") };
        self.text.open("atomic {");
        self.text.line(&format!("find_called({slots})"));
        self.text.open("if");
        self.text.option("found -> found = false");
        let fault = self.fault(Faults::REPEATED_COMPENSATION).to_string();
        self.text.line("failure = 1");
        self.text.option("else");
        self.compensate(scope, target, spot);
        self.text.close("fi");
        self.text.close("}");
        self.text.open("if");
        self.text.option("failure -> failure = 0");
        self.raise(spot, &fault);
        self.text.option("else");
        self.text.close("fi");
    }

    /// Claims at once all the handlers that it is to run, so that none runs twice.
    pub(super) fn compensate(&mut self, scope: ActivityId, target: Option<ActivityId>, spot: &Spot) {
        let Some(slots) = self.wanted(scope, target, spot) else { return self.text.line("skip") };
        let claim = format!("claim({slots})");
        let runs = self.layout.runs(scope);
        let first = self.undoer(Undoer::Children(scope, target), runs, |this, spot| {
            let plan = this.facts.plan(scope);
            this.plan(&target.map_or_else(|| plan.clone(), |target| plan.only(target)), spot);
        });
        let thread = text::sum(first, &spot.outer_run(runs));
        let start = format!("start_undoing({thread}, _pid + 1, {})", spot.region);
        self.step(
            spot,
            &[],
            &[claim, format!("if :: found -> found = false; {start}; !running[{thread}] :: else fi")],
        );
        self.step(spot, &[], &[]);
    }

    fn undoer(&mut self, undoer: Undoer, runs: usize, work: impl FnOnce(&mut Self, &Spot)) -> usize {
        if let Some(&known) = self.undoers.get(&undoer) {
            return known;
        }
        let first = self.undoing_thread(runs, work);
        self.undoers.insert(undoer, first);
        first
    }

    fn undoing_thread(&mut self, runs: usize, work: impl FnOnce(&mut Self, &Spot)) -> usize {
        self.thread("undo", runs, |this, run| {
            work(
                this,
                &Spot { run: run.into(), runs, region: "caller[_pid]".into(), out: Some(String::new()) },
            );
        })
    }

    /// It never jumps out, since it must give up every claim even when its caller is halted.
    fn plan(&mut self, plan: &Plan, spot: &Spot) {
        match plan {
            &Plan::Scope(scope) if self.layout.targets.contains(&scope) => {
                let first =
                    self.undoer(Undoer::Target(scope), spot.runs, |this, spot| this.undo(scope, spot));
                let Some(slot) = self.slot(scope, spot) else { return };
                let thread = spot.cell(first);
                let call = format!("{}; !running[{thread}]", started(&thread));
                self.text.atomic(&[format!("if :: handler[{slot}] == claimant[_pid] -> {call} :: else fi")]);
            }
            &Plan::Scope(scope) => self.undo(scope, spot),
            Plan::Series(parts) => parts.iter().for_each(|part| self.plan(part, spot)),
            Plan::Parallel(parts) => self.side_by_side(parts.iter().map(|part| (part, &[][..])), spot),
            Plan::Ordered(parts) => {
                self.side_by_side(parts.iter().map(|(part, earlier)| (part, &earlier[..])), spot)
            }
            Plan::Rounds { body, parallel, each } => {
                let rounds = layout::rounds(self.process, self.facts, *body);
                let first =
                    self.undoing_thread(spot.runs.saturating_mul(rounds), |this, spot| this.plan(each, spot));
                let thread = |round: usize| spot.in_round(&round.to_string(), rounds).cell(first);
                let threads: Vec<String> = (0..rounds).rev().map(thread).collect();
                threads
                    .chunks(if *parallel { rounds } else { 1 })
                    .for_each(|together| self.run_together(together));
            }
        }
    }

    /// Each part waits for the earlier parts that it lists.
    fn side_by_side<'p>(&mut self, parts: impl Iterator<Item = (&'p Plan, &'p [usize])>, spot: &Spot) {
        let mut firsts = Vec::new();
        for (part, earlier) in parts {
            let first = self.undoing_thread(spot.runs, |this, spot| {
                this.await_all(&Vec::from_iter(earlier.iter().map(|&earlier| spot.cell(firsts[earlier]))));
                this.plan(part, spot);
            });
            firsts.push(first);
        }
        self.run_together(&Vec::from_iter(firsts.into_iter().map(|first| spot.cell(first))));
    }

    fn run_together(&mut self, threads: &[String]) {
        self.text.atomic(&Vec::from_iter(threads.iter().map(|thread| started(thread))));
        self.await_all(threads);
    }

    /// Runs the handler of one run of a scope, if this thread's caller has claimed it.
    fn undo(&mut self, id: ActivityId, spot: &Spot) {
        let (Some(slot), Some(scope)) = (self.slot(id, spot), self.process.scope(id)) else { return };
        self.text.comment(&format!("compensation of {}", self.process.title(id).unwrap_or("a scope")));
        self.text.open("if");
        self.text
            .option(&format!("atomic {{ handler[{slot}] == claimant[_pid] -> handler[{slot}] = CALLED }}"));
        self.until_halted(spot, |this, spot| {
            if scope.compensation.is_none() && !facts::is_isolated(this.process, id) {
                return this.compensate(id, None, spot);
            }
            let region = spot.cell(this.regions.take(spot.runs));
            let mut entering = vec![format!("open_region({region}, {})", spot.region)];
            let mut leaving = Vec::new();
            let guards = this.isolate(
                facts::is_isolated(this.process, id).then(|| "-1".into()),
                &mut entering,
                &mut leaving,
            );
            this.step(spot, &guards, &entering);
            this.in_handler(spot, &region, |this, inner| match scope.compensation {
                Some(handler) => this.sealed(handler, inner),
                None => this.compensate(id, None, inner),
            });
            this.after_handler(&region, &leaving, spot);
        });
        self.text.option(&format!("handler[{slot}] != claimant[_pid]"));
        self.text.close("fi");
    }
}

/// Starts a thread that compensates for the same caller.
fn started(thread: &str) -> String {
    format!("start_undoing({thread}, claimant[_pid], caller[_pid])")
}
