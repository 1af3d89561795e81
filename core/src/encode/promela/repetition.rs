//! Loops, `forEach` and event handlers.

use super::{Spot, Writer, layout, text};
use crate::bpel::facts::Faults;
use crate::bpel::syntax::{ActivityId, Condition, ForEach, On, Trigger};

impl Writer<'_> {
    /// A loop that goes on while its condition has this value. That is false for `repeatUntil`, which tests last.
    pub(super) fn repeat(
        &mut self,
        id: ActivityId,
        body: ActivityId,
        goes_on: (&Condition, bool),
        spot: &Spot,
    ) {
        let (condition, tests_first) = goes_on;
        let may_go_on = !matches!(condition, Condition::Always(value) if *value != tests_first);
        let may_end = !matches!(condition, Condition::Always(value) if *value == tests_first);
        let is_bounded = self.facts.is_bounded_loop(id);
        let round = self.label("round");
        self.text.declare(format!("byte {round}"));
        let rounds = layout::rounds(self.process, self.facts, body);
        let within = if is_bounded { format!("{round} < {rounds}") } else { "true".into() };
        let first = if tests_first { "false".into() } else { format!("{round} == 0") };

        self.text.line(&format!("{round} = 0"));
        self.text.open("do");
        self.text.option(&format!("{} && ({first} || {may_go_on} && {within})", spot.is_live()));
        let inner = if is_bounded { &spot.in_round(&round, rounds) } else { spot };
        self.sealed(body, inner);
        if is_bounded || !tests_first {
            self.text.line(&if is_bounded { format!("{round}++") } else { format!("{round} = 1") });
        }
        if may_end {
            self.text.option(&format!("!({first}) -> break"));
        }
        if spot.out.is_some() || !may_end {
            self.text.option(&format!("!({}) -> break", spot.is_live()));
        }
        self.text.close("od");
        self.step(spot, &[], &[format!("{round} = 0")]);
    }

    /// The rounds run in a region of their own, which the completion condition halts (WS-BPEL 2.0, 11.7).
    pub(super) fn for_each(&mut self, each: &ForEach, spot: &Spot) {
        let bound = self.facts.bound as usize;
        let first_region = self.regions.take(spot.runs);
        let region = spot.cell(first_region);
        let first = self.thread("round", spot.runs.saturating_mul(bound), |this, run| {
            let runs = spot.runs.saturating_mul(bound);
            let inner = Spot { runs, out: Some(String::new()), ..spot.in_thread(run) };
            this.until_halted(&inner, |this, spot| this.round(each, spot));
        });
        let [rounds, round] = ["rounds", "round"].map(|stem| self.label(stem));
        self.text.declare(format!("byte {rounds}, {round}"));
        let thread = spot.in_round(&round, bound).cell(first);

        let mut effects = vec![
            format!("open_region({region}, {})", spot.region),
            format!("catcher[{region}] = catcher[{}]", spot.region),
            format!("do :: {rounds} < {bound} -> {rounds}++ :: break od"),
        ];
        if each.completion.is_some() {
            effects.push(format!("needed[{region}] = 1; spare[{region}] = {rounds} - 1"));
            effects.push(format!(
                "do :: spare[{region}] > 0 -> spare[{region}]--; needed[{region}]++ :: break od"
            ));
        }
        let each_round = |statement: &str| {
            format!("do :: {round} < {rounds} -> {statement}; {round}++ :: else -> break od; {round} = 0")
        };
        let (start, wait) = (format!("start({thread}, {region})"), format!("!running[{thread}]"));
        effects.push(each_round(&if each.parallel { start } else { format!("{start}; {wait}") }));
        self.step(spot, &[], &effects);
        self.text.atomic(&[each_round(&wait), format!("{rounds} = 0"), format!("close_region({region})")]);
        self.step(spot, &[], &[]);
    }

    fn round(&mut self, each: &ForEach, spot: &Spot) {
        self.sealed(each.body, spot);
        let Some(completion) = &each.completion else { return };
        let region = &spot.region;
        let failed = if completion.successful_only { "was_handled" } else { "false" };
        let failure = self.fault(Faults::COMPLETION_FAILURE).to_string();
        let count = format!(
            "if :: {failed} && spare[{region}] > 0 -> spare[{region}]-- :: {failed} && spare[{region}] == 0 -> found = true \
             :: !{failed} && needed[{region}] > 1 -> needed[{region}]-- :: else -> halt({region}) fi"
        );
        self.step(spot, &[], &[count]);
        self.text.open("if");
        self.text.option("found -> found = false");
        self.raise(spot, &failure);
        self.text.option("else");
        self.text.close("fi");
    }

    /// Writes a thread for each time that an event handler may fire, and gives their numbers for this run of the scope.
    pub(super) fn event_handler(&mut self, scope: ActivityId, trigger: &Trigger, spot: &Spot) -> Vec<String> {
        let times = layout::rounds(self.process, self.facts, trigger.body);
        let runs = spot.runs.saturating_mul(times);
        let first = self.thread("on_event", runs, |this, run| {
            let inner = &Spot { runs, ..spot.in_thread(run) };
            let region = &inner.region;
            let mut guards = vec![format!("listening[{region}]"), inner.is_live()];
            guards.extend(this.facts.holds_start(scope).then(|| "created".into()));
            guards.extend((times > 1).then(|| format!("({run} % {times} == 0 || has_fired[_pid - 1])")));
            let mut parts = vec![guards.join(" && "), "has_fired[_pid] = true".into()];
            if let On::Message(message) = &trigger.on {
                parts.extend(this.received(trigger.body, message));
            }
            this.text.open("if");
            this.text.option(&format!("atomic {{ {} }}", parts.join("; ")));
            this.until_halted(inner, |this, spot| this.sealed(trigger.body, spot));
            this.text.option(&format!("!listening[{region}]"));
            this.text.close("fi");
        });
        (0..times).map(|time| text::sum(first, &spot.in_round(&time.to_string(), times).run)).collect()
    }
}
