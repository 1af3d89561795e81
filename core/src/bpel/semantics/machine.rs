//! A process as a transition system, in the control model or the precise one.

use super::labels::Marks;
use super::meaning::meaning;
use super::moves::{Move, moves};
use super::precise::{DataFaults, Knowledge, Known, Precise, Trust};
use super::reduced::Lead;
use super::state::Instance;
use super::stubborn::Stubborn;
use super::unknown::{Record, Unknown};
use super::{apply, rules, show};
use crate::bpel::facts::{Facts, Partners, Risks};
use crate::bpel::forks::Forks;
use crate::bpel::syntax::Process;
use crate::model::{
    Alphabet, Aside, Concurrency, Ending, Explanation, Label, Limit, Options, Picture, Precedence, Semantics,
    Steps, Stretches, words,
};
use crate::text::Doc;
use serde::{Deserialize, Serialize};
use std::cell::Cell;
use std::rc::Rc;

/// The most words that the outcomes of one move may take. Each link with a condition doubles their number.
const MAX_OUTCOME_WORDS: usize = 2 << 20;
/// About what a small instance takes.
const INSTANCE_WORDS: usize = 64;

type Watcher = Box<dyn Fn(&Step)>;

pub struct Machine {
    pub(super) process: Rc<Process>,
    pub(super) facts: Facts,
    /// `None` in the control model.
    pub(super) precise: Option<Precise>,
    pub(super) marks: Option<Marks>,
    /// Set once the machine follows an order.
    pub(super) stubborn: Option<Stubborn>,
    pub(super) keeps_origins: bool,
    pub(super) explores_data_faults: bool,
    alphabet: Alphabet,
    stretches: Stretches<Label>,
    limit: Cell<Option<Limit>>,
    /// They are told of every step that is worked out, also of those that a reduced search folds away.
    pub(super) watchers: Vec<Watcher>,
}

/// What a machine tells apart or explores beyond the usual.
#[derive(Clone, Copy, Debug, Default)]
pub struct Detail {
    /// A fault says where it arose, and a state which rule for requests was broken last.
    pub origins: bool,
    /// Labels say when a fault is raised, and when an invoke is a handler's.
    pub marks: bool,
    pub data_faults: DataFaults,
    /// In place of what the options say.
    pub partners: Option<Partners>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct State {
    pub instance: Instance,
    /// `None` in the control model.
    pub knowledge: Option<Knowledge>,
}

/// One outcome of a move.
#[derive(Clone)]
pub struct Step {
    pub taken: Move,
    pub target: State,
    pub record: Record,
}

impl State {
    /// Serialised, and padded to whole words.
    pub fn pack(&self) -> Option<Vec<u32>> {
        words::serialised(self)
    }

    #[cfg_attr(site, optimize(speed))]
    pub fn unpack(words: &[u32]) -> Option<State> {
        let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        postcard::from_bytes(&bytes).ok()
    }
}

impl Machine {
    pub fn new(process: Rc<Process>, options: &Options) -> Machine {
        Machine::with_detail(process, options, Detail::default())
    }

    pub fn with_detail(process: Rc<Process>, options: &Options, detail: Detail) -> Machine {
        Machine::trusting(process, options, detail, &Trust::Nobody)
    }

    pub fn trusting(process: Rc<Process>, options: &Options, detail: Detail, trust: &Trust) -> Machine {
        let partners = detail.partners.unwrap_or(Partners::of(options));
        let (precise, facts) = if options.precise {
            let (precise, facts) = Precise::new(&process, options, detail.data_faults, partners, trust);
            (Some(precise), facts)
        } else {
            (None, Facts::with_risks(&process, options, partners, Risks::default()))
        };
        Machine {
            marks: detail.marks.then(|| Marks::new(&process)),
            explores_data_faults: super::drive::names_data_faults(&process),
            process,
            facts,
            precise,
            stubborn: None,
            keeps_origins: detail.origins,
            alphabet: Alphabet::default(),
            stretches: Stretches::default(),
            limit: Cell::default(),
            watchers: Vec::new(),
        }
    }

    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    pub fn start(&self) -> State {
        State {
            instance: Instance::default(),
            knowledge: self.precise.as_ref().map(|_| Knowledge::initial()),
        }
    }

    /// A state that cannot be written or read leaves the search incomplete. Nothing stands in for it.
    fn or_limit<T>(&self, converted: Option<T>) -> Option<T> {
        if converted.is_none() {
            self.limit.set(Some(Limit::Size));
        }
        converted
    }

    pub(super) fn read(&self, words: &[u32]) -> Option<State> {
        self.or_limit(State::unpack(words))
    }

    /// The steps from a state with all that is known of them, in the order of [`Semantics::steps`].
    pub fn detailed_steps(&self, state: &State) -> Vec<Step> {
        self.moves(state).iter().flat_map(|taken| self.outcomes(state, taken)).collect()
    }

    pub fn moves(&self, state: &State) -> Vec<Move> {
        moves(&self.process, &self.facts, &state.instance, Some(self.facts.bound))
    }

    pub fn outcomes(&self, state: &State, taken: &Move) -> Vec<Step> {
        let mut unknown = Unknown::new(&self.process, &self.facts, self.keeps_origins);
        let is_contested = self.precise.as_ref().is_some_and(|precise| precise.is_contested(taken));
        let rivals = if is_contested { self.moves(state) } else { Vec::new() };
        let mut steps = Vec::<Step>::new();
        let mut words = 0;
        loop {
            let mut target = state.clone();
            self.advance(&mut target, taken, &rivals, &mut unknown);
            let record = std::mem::take(&mut unknown.record);
            words += INSTANCE_WORDS + record.observed.len() + record.answers.len();
            if !record.is_void {
                steps.push(Step { taken: taken.clone(), target, record });
            }
            let has_more = unknown.next_script();
            if has_more && words > MAX_OUTCOME_WORDS {
                self.limit.set(Some(Limit::Size));
            }
            if !has_more || words > MAX_OUTCOME_WORDS {
                self.watchers.iter().for_each(|watcher| steps.iter().for_each(watcher));
                return steps;
            }
        }
    }

    /// Applies a move under the current script. `rivals` are the state's moves, if another may take its message.
    pub(super) fn advance(&self, state: &mut State, taken: &Move, rivals: &[Move], unknown: &mut Unknown) {
        let State { instance, knowledge } = state;
        let Some((precise, knowledge)) = self.precise.as_ref().zip(knowledge.as_mut()) else {
            return apply(&self.process, &self.facts, instance, taken, unknown);
        };
        let created = instance.created;
        let mut known = Known { precise, unknown, knowledge, taken, rivals, created, required: None };
        apply(&self.process, &self.facts, instance, taken, &mut known);
        knowledge.tidy(instance, &self.process, &self.facts, precise);
    }

    fn push(&mut self, steps: &mut Steps, label: Option<String>, target: &State) {
        self.push_stretch(steps, label, &[], target);
    }

    /// A step after which these events are all that can happen, up to the target.
    fn push_stretch(&mut self, steps: &mut Steps, label: Option<String>, events: &[String], target: &State) {
        let label = label.map_or(Label::SILENT, |label| self.alphabet.label(&label));
        let events = events.iter().map(|event| self.alphabet.label(event)).collect();
        if let Some(words) = self.or_limit(target.pack()) {
            steps.push(label, &self.stretches.before(events, words));
        }
    }

    fn picture_with(&self, state: &[u32], run: &[usize]) -> Picture {
        let positions: Vec<u32> = run.iter().map(|&position| position as u32).collect();
        let history: Vec<_> =
            self.run(&positions).flat_map(|step| step.record.history(&self.process)).collect();
        match self.read(state) {
            Some(state) => show::picture(&self.process, &self.facts, &state.instance, &history),
            None => Picture::Progress(Vec::new(), Vec::new()),
        }
    }
}

impl Semantics for Machine {
    /// If it cannot be written, it has no words, and so cannot be read either.
    fn initial(&mut self) -> Vec<u32> {
        self.or_limit(self.start().pack()).unwrap_or_default()
    }

    fn steps(&mut self, state: &[u32], steps: &mut Steps) {
        let Some(state) = self.read(state) else { return };
        for step in self.detailed_steps(&state) {
            self.push(steps, self.label(&step), &step.target);
        }
    }

    fn reduced_steps(&mut self, state: &[u32], steps: &mut Steps) {
        if let Some((label, target)) = self.stretches.step(state) {
            return steps.push(label, &target);
        }
        let Some(state) = self.read(state) else { return };
        let Lead { moves, halted } = self.lead(&state);
        if let Some(halted) = halted {
            self.push(steps, None, &self.settle(halted));
        }
        for taken in moves {
            for step in self.outcomes(&state, &taken) {
                let label = self.label(&step);
                let (events, target) = self.stretch_from(step.target);
                self.push_stretch(steps, label, &events, &self.settle(target));
            }
        }
    }

    fn concurrency(&mut self) -> Concurrency {
        // Data and requests can order events that the text puts side by side.
        let forks = self.precise.is_none().then(|| Forks::new(&self.process, &self.facts));
        forks.map(|forks| forks.concurrency).unwrap_or_default()
    }

    fn follow(&mut self, order: Rc<Precedence>) {
        // An order knows events by their plain names, which the labels of the precise model are not.
        if self.precise.is_none() || order.is_watching() {
            self.stubborn = Some(Stubborn::new(&self.process, &self.facts, order));
        }
    }

    fn ending(&mut self, state: &[u32]) -> Ending {
        self.read(state).and_then(|state| state.instance.ending()).unwrap_or(Ending::Stuck)
    }

    fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    fn limit(&self) -> Option<Limit> {
        self.limit.get()
    }

    fn bytes(&self) -> usize {
        self.stretches.bytes()
    }

    fn explain(&mut self, state: &[u32]) -> Vec<Explanation> {
        let Some(state) = self.read(state) else { return Vec::new() };
        let explain = |step| rules::explain(&self.process, &self.facts, &state.instance, step);
        self.detailed_steps(&state).iter().map(explain).collect()
    }

    fn asides(&mut self, state: &[u32]) -> Vec<Aside> {
        let Some(state) = self.read(state) else { return Vec::new() };
        let meaning = |step| Some(meaning(&self.process, &self.facts, &state.instance, step));
        self.detailed_steps(&state)
            .iter()
            .map(|step| Aside { meaning: meaning(step), ..Aside::default() })
            .collect()
    }

    fn show(&mut self, state: &[u32], step: Option<usize>) -> Doc {
        let Some(state) = self.read(state) else { return Doc::text("a state that is too large to show") };
        let step = step.and_then(|index| self.detailed_steps(&state).into_iter().nth(index));
        let redex = step.as_ref().map(|step| &step.taken.path[..]);
        let known = self.precise.as_ref().zip(state.knowledge.as_ref());
        let known = known.map(|(precise, knowledge)| precise.describe(&self.process, knowledge));
        show::instance(&self.process, &self.facts, &state.instance, redex)
            + show::remarks(known.unwrap_or_default())
    }

    fn picture(&mut self, state: &[u32]) -> Picture {
        self.picture_with(state, &[])
    }

    fn picture_after(&mut self, run: &[usize], state: &[u32]) -> Picture {
        self.picture_with(state, run)
    }
}
