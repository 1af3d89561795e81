//! Scopes: entering, completion, faults and termination.

use super::{Spot, Writer};
use crate::bpel::facts;
use crate::bpel::syntax::{ActivityId, Kind, Scope};
use indexmap::IndexMap;

impl Writer<'_> {
    pub(super) fn scope(&mut self, id: ActivityId, scope: &Scope, spot: &Spot) {
        let may_fault = !self.facts.faults.arriving(id).is_empty();
        let mut inner = spot.clone();
        let mut entering = self.forgotten(id, spot);
        let mut leaving = Vec::new();
        if may_fault || !scope.events.is_empty() {
            let first = self.regions.take(spot.runs);
            self.bodies.insert(id, first);
            inner.region = spot.cell(first);
            entering.push(format!("open_region({}, {})", inner.region, spot.region));
            entering.extend(
                scope
                    .exit_on_standard_fault
                    .then(|| format!("exits_on_standard_fault[{}] = true", inner.region)),
            );
            leaving.push(format!("close_region({})", inner.region));
        }
        // Around the process itself, only `exit` halts anything.
        let may_stop = spot.out.is_some() && (self.process[id].parent.is_some() || self.layout.may_exit);
        inner.out = (may_fault || may_stop).then(String::new);
        let guards = self.isolate(
            self.layout.lockers.get(&id).map(|&first| spot.cell(first)),
            &mut entering,
            &mut leaving,
        );
        self.body(id, scope, [spot, &inner], &guards, entering);

        let mut completing = vec![inner.is_live()];
        completing.extend(self.eliminated(facts::ending_handlers(scope), spot));
        completing.extend(self.installed(id, spot));
        completing.extend(self.outcome(id, false));
        completing.extend_from_slice(&leaving);
        self.text.open("if");
        self.text.option(&format!("atomic {{ {} }}", completing.join("; ")));
        if may_fault {
            self.text.option(&format!("fault[{}]", inner.region));
            self.handle(id, scope, [spot, &inner], &leaving);
        }
        if may_stop {
            let is_unfaulted = may_fault.then(|| format!(" && !fault[{}]", inner.region));
            self.text.option(&format!("halted[{}]{}", inner.region, is_unfaulted.unwrap_or_default()));
            self.terminate(id, scope, spot, &leaving);
        }
        self.text.close("fi");
    }

    /// Adds the lock of an isolated scope to its first and last step, and gives what the first must wait for.
    pub(super) fn isolate(
        &self,
        holder: Option<String>,
        entering: &mut Vec<String>,
        leaving: &mut Vec<String>,
    ) -> Vec<String> {
        let Some(holder) = holder else { return Vec::new() };
        entering.push(format!("isolated = {holder}"));
        leaving.push("isolated = 0".into());
        vec!["!isolated".into()]
    }

    /// Enters the scope, and runs its body and its event handlers to their ends.
    fn body(
        &mut self,
        id: ActivityId,
        scope: &Scope,
        [spot, inner]: [&Spot; 2],
        guards: &[String],
        mut entering: Vec<String>,
    ) {
        let mut guards = guards.to_vec();
        if !guards.is_empty() {
            guards.extend(
                self.facts
                    .links
                    .awaited_by_isolated(self.process, id)
                    .iter()
                    .map(|&it| self.is_known(it, spot)),
            );
        }
        let threads: Vec<String> =
            scope.events.iter().flat_map(|trigger| self.event_handler(id, trigger, inner)).collect();
        entering.extend((!threads.is_empty()).then(|| format!("listening[{}] = true", inner.region)));
        entering.extend(
            threads.iter().map(|thread| format!("has_fired[{thread}] = false; {}", inner.start(thread))),
        );
        self.step(spot, &guards, &entering);
        self.until_halted(inner, |this, inner| this.activity(scope.body, inner));
        if !threads.is_empty() {
            self.text.line(&format!("listening[{}] = false", inner.region));
            self.await_all(&threads);
        }
    }

    /// Tells a completion condition whether the scope, if it is its round, has handled a fault.
    fn outcome(&self, id: ActivityId, was_handled: bool) -> Option<String> {
        let parent = self.process[id].parent?;
        matches!(self.process[parent].kind, Kind::ForEach(_)).then(|| format!("was_handled = {was_handled}"))
    }

    /// Runs a handler in a region that has been opened for it.
    pub(super) fn in_handler(&mut self, spot: &Spot, region: &str, part: impl FnOnce(&mut Self, &Spot)) {
        let inner = Spot { region: region.into(), out: Some(String::new()), ..spot.clone() };
        self.until_halted(&inner, part);
    }

    /// Closes a handler's region, and passes its fault on.
    pub(super) fn after_handler(&mut self, region: &str, leaving: &[String], spot: &Spot) {
        let closing = [format!("failure = fault[{region}]"), format!("close_region({region})")];
        self.text.atomic(&[&closing, leaving].concat());
        self.text.open("if");
        self.text.option("failure");
        self.text.atomic(&[
            format!("if :: !halted[{0}] -> raise({0}, failure) :: else fi", spot.region),
            "failure = 0".into(),
        ]);
        self.text.option("else");
        self.text.close("fi");
        self.step(spot, &[], &[]);
    }

    fn handle(&mut self, id: ActivityId, scope: &Scope, [spot, body]: [&Spot; 2], leaving: &[String]) {
        let caught = format!("fault[{}]", body.region);
        let mut handlers = IndexMap::<Option<ActivityId>, Vec<String>>::new();
        for &fault in self.facts.faults.arriving(id) {
            let test = format!("{caught} == {}", self.fault(fault));
            handlers.entry(self.facts.faults.handler(scope, fault)).or_default().push(test);
        }
        let region = spot.cell(self.regions.take(spot.runs));
        self.text.atomic(&[format!("open_region({region}, NONE)")]);
        self.in_handler(spot, &region, |this, inner| {
            this.text.open("if");
            for (handler, tests) in handlers {
                this.text.option(&tests.join(" || "));
                if !this.process.links.is_empty() {
                    let others = facts::ending_handlers(scope).filter(|&other| Some(other) != handler);
                    let eliminated = this.eliminated(others.chain([scope.body]), spot);
                    this.text.atomic(&eliminated);
                }
                match handler {
                    Some(handler) => this.activity(handler, inner),
                    None => {
                        this.compensate(id, None, inner);
                        this.raise(inner, &caught);
                    }
                }
            }
            this.text.close("fi");
        });
        let leaving: Vec<String> = leaving.iter().cloned().chain(self.outcome(id, true)).collect();
        self.after_handler(&region, &leaving, spot);
    }

    /// A fault in a termination handler goes nowhere.
    fn terminate(&mut self, id: ActivityId, scope: &Scope, spot: &Spot, leaving: &[String]) {
        let mut leaving = leaving.to_vec();
        if scope.termination.is_some() || self.layout.children.contains_key(&id) {
            let region = spot.cell(self.regions.take(spot.runs));
            self.text.atomic(&[format!("open_region({region}, NONE)")]);
            self.in_handler(spot, &region, |this, inner| match scope.termination {
                Some(handler) => this.activity(handler, inner),
                None => this.compensate(id, None, inner),
            });
            leaving.push(format!("close_region({region})"));
        }
        self.text.atomic(&leaving);
        self.step(spot, &[], &[]);
    }
}
