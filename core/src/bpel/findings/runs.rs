//! A run of the precise model, as people and the stepper need it.

use super::quoted_condition;
use crate::analysis::findings::Shown;
use crate::analysis::run::Run;
use crate::bpel::Machine;
use crate::bpel::semantics::{Detail, State, Step};
use crate::bpel::syntax::Process;
use crate::graph::{Explorer, Search};
use crate::model::{Ending, Meter, Options, outcome};
use std::rc::Rc;

pub struct Teller {
    pub precise: Machine,
    /// The model that the stepper shows, unless that is the precise one too.
    control: Option<Machine>,
}

impl Teller {
    /// `options` are the user's, and `detail` is that of the machine that was searched.
    pub fn new(process: &Rc<Process>, options: &Options, detail: Detail) -> Teller {
        Teller::of(
            Machine::with_detail(process.clone(), &Options { precise: true, ..*options }, detail),
            options,
        )
    }

    /// With a twin of the machine that was searched.
    pub fn of(precise: Machine, options: &Options) -> Teller {
        Teller { control: (!options.precise).then(|| precise.in_control_model(options)), precise }
    }

    /// A path through the graph of a search.
    pub async fn path(&self, explorer: &Explorer, search: Search, run: &Run, meter: &Meter) -> Option<Shown> {
        let mut steps = Vec::<Step>::new();
        let mut repeats_from = None;
        let start = self.precise.start();
        let mut from = start.clone();
        for (index, edge) in run.edges.iter().enumerate() {
            if run.repeats_from == Some(index) {
                repeats_from = Some(steps.iter().filter_map(|step| self.precise.event(step)).count() as u32);
            }
            let label = edge.label.is_event().then(|| explorer.graph().alphabet.name(edge.label));
            let to = State::unpack(explorer.state(edge.to))?;
            let actual = steps.last().map_or(&start, |last| &last.target);
            steps.extend(self.precise.unfold(actual, [&from, &to], label, search)?);
            from = to;
            meter.spend(200 + 50 * explorer.state(edge.to).len()).await;
        }
        Some(Shown { repeats_from, ..self.steps(&steps, run.end) })
    }

    /// A run of the precise machine from its start.
    pub fn steps(&self, steps: &[Step], end: Option<Ending>) -> Shown {
        let mut shown = Shown { end, ..Shown::default() };
        steps.iter().for_each(|step| tell(&self.precise, step, &mut shown));
        shown.assumed.dedup();
        shown.steps = match &self.control {
            Some(control) => control.imitate(&self.precise, steps),
            None => self.precise.positions(steps),
        };
        if shown.steps.is_none() {
            shown.precise_steps = self.precise.positions(steps);
        }
        shown
    }
}

/// Adds a step's event, and the conditions that it assumes.
pub fn tell(machine: &Machine, step: &Step, shown: &mut Shown) {
    if let Some(event) = machine.event(step) {
        shown.events.push(event);
        shown.outcomes.push(machine.fault(step).unwrap_or(outcome::OK).into());
    }
    shown.assumed.extend(step.record.assumed.iter().map(|assumed| {
        let condition = quoted_condition(machine.process(), assumed.at, assumed.span);
        (assumed.span, format!("{condition} is {}", assumed.holds))
    }));
}
