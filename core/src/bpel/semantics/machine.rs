//! A process with unknown data, as a transition system.

use super::moves::{Action, Move, moves};
use super::state::Instance;
use super::unknown::Unknown;
use super::{apply, rules, show};
use crate::bpel::facts::{self, Facts};
use crate::bpel::syntax::{ActivityId, Kind, Process};
use crate::model::{Alphabet, Ending, Explanation, Label, Limit, Options, Picture, Semantics, Status, Steps};
use crate::text::Doc;
use std::cell::Cell;
use std::rc::Rc;

/// The most words that the outcomes of one move may take. Each link with a condition doubles their number.
const MAX_OUTCOME_WORDS: usize = 2 << 20;
/// About what a small instance takes.
const INSTANCE_WORDS: usize = 64;

type Watcher = Box<dyn Fn(&Step)>;

pub struct Machine {
    process: Rc<Process>,
    facts: Facts,
    alphabet: Alphabet,
    limit: Cell<Option<Limit>>,
    /// Is told of every step that is worked out, also of those that a reduced search folds away.
    pub(super) watcher: Option<Watcher>,
}

/// One outcome of a move.
pub struct Step {
    pub taken: Move,
    pub target: Instance,
    /// What became of activities in this step.
    pub observed: Vec<(ActivityId, Status)>,
    /// The decisions about data that led here, each 0 for "true" or "succeeds".
    pub(super) answers: Vec<u32>,
}

/// A state is its instance, serialised and padded to whole words.
pub(super) fn pack(instance: &Instance) -> Vec<u32> {
    let bytes = postcard::to_allocvec(instance).unwrap_or_default();
    bytes
        .chunks(4)
        .map(|chunk| chunk.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte)))
        .collect()
}

pub(super) fn unpack(state: &[u32]) -> Instance {
    let bytes: Vec<u8> = state.iter().flat_map(|word| word.to_le_bytes()).collect();
    postcard::from_bytes(&bytes).unwrap_or_default()
}

impl Machine {
    pub fn new(process: Rc<Process>, options: &Options) -> Machine {
        Machine {
            facts: Facts::new(&process, options),
            process,
            alphabet: Alphabet::default(),
            limit: Cell::default(),
            watcher: None,
        }
    }

    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    /// The steps from a state with all that is known of them, in the order of [`Semantics::steps`].
    pub fn detailed_steps(&self, state: &[u32]) -> Vec<Step> {
        let instance = unpack(state);
        self.moves(&instance).iter().flat_map(|taken| self.outcomes(&instance, taken)).collect()
    }

    fn moves(&self, instance: &Instance) -> Vec<Move> {
        moves(&self.process, &self.facts, instance, Some(self.facts.bound))
    }

    fn outcomes(&self, instance: &Instance, taken: &Move) -> Vec<Step> {
        let mut data = Unknown::new(&self.process, &self.facts);
        let (mut steps, mut words) = (Vec::<Step>::new(), 0);
        loop {
            let mut target = instance.clone();
            apply(&self.process, &self.facts, &mut target, taken, &mut data);
            let (observed, answers) = (std::mem::take(&mut data.observed), data.answers().collect());
            let step = Step { taken: taken.clone(), target, observed, answers };
            words += INSTANCE_WORDS + step.observed.len() + step.answers.len();
            steps.push(step);
            let has_more = data.next_script();
            if has_more && words > MAX_OUTCOME_WORDS {
                self.limit.set(Some(Limit::Size));
            }
            if !has_more || words > MAX_OUTCOME_WORDS {
                self.watcher.iter().for_each(|watcher| steps.iter().for_each(watcher));
                return steps;
            }
        }
    }

    fn label(&mut self, taken: &Move) -> Label {
        taken.event(&self.process).map_or(Label::SILENT, |event| self.alphabet.label(&event))
    }

    /// Whether a silent move commutes with every other, so that it may be taken first and alone.
    /// A loop's test never counts, so no cycle is made of such moves.
    fn is_confluent(&self, taken: &Move) -> bool {
        let (process, at) = (&self.process, taken.place.at);
        // A move that only advances its own thread leaves no mark if the thread is then stopped.
        let unrivalled = !self.facts.is_exposed(at);
        match (taken.action, &process[at].kind) {
            (
                Action::Perform,
                Kind::Empty | Kind::Opaque | Kind::Assign(_) | Kind::Wait(_) | Kind::ForEach(_),
            ) => true,
            (Action::Perform, Kind::If { .. }) => unrivalled || process.links.is_empty(),
            (Action::Perform, Kind::Scope(_)) => unrivalled && !facts::is_isolated(process, at),
            (Action::Join, _) => unrivalled && !self.facts.links.joins_from_isolation(process, at),
            (Action::Complete | Action::Link, _) => unrivalled,
            (Action::Undo(_), _) => !facts::is_isolated(process, at),
            _ => false,
        }
    }

    /// Takes confluent moves for as long as they have one outcome.
    fn settle(&self, mut instance: Instance) -> Instance {
        loop {
            let confluent = self.moves(&instance).into_iter().find(|taken| self.is_confluent(taken));
            match confluent.map(|taken| <[Step; 1]>::try_from(self.outcomes(&instance, &taken))) {
                Some(Ok([step])) => instance = step.target,
                _ => return instance,
            }
        }
    }
}

impl Semantics for Machine {
    fn initial(&mut self) -> Vec<u32> {
        pack(&Instance::default())
    }

    fn steps(&mut self, state: &[u32], steps: &mut Steps) {
        for step in self.detailed_steps(state) {
            steps.push(self.label(&step.taken), &pack(&step.target));
        }
    }

    fn reduced_steps(&mut self, state: &[u32], steps: &mut Steps) {
        let instance = unpack(state);
        let mut moves = self.moves(&instance);
        if let Some(index) = moves.iter().position(|taken| self.is_confluent(taken)) {
            moves = vec![moves.swap_remove(index)];
        }
        for taken in moves {
            let label = self.label(&taken);
            for step in self.outcomes(&instance, &taken) {
                steps.push(label, &pack(&self.settle(step.target)));
            }
        }
    }

    fn ending(&mut self, state: &[u32]) -> Ending {
        unpack(state).ending().unwrap_or(Ending::Stuck)
    }

    fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    fn limit(&self) -> Option<Limit> {
        self.limit.get()
    }

    fn explain(&mut self, state: &[u32]) -> Vec<Explanation> {
        let instance = unpack(state);
        self.detailed_steps(state)
            .iter()
            .map(|step| rules::explain(&self.process, &self.facts, &instance, step))
            .collect()
    }

    fn show(&mut self, state: &[u32], step: Option<usize>) -> Doc {
        let step = step.and_then(|index| self.detailed_steps(state).into_iter().nth(index));
        show::instance(
            &self.process,
            &self.facts,
            &unpack(state),
            step.as_ref().map(|step| &step.taken.path[..]),
        )
    }

    fn picture(&mut self, state: &[u32]) -> Picture {
        show::picture(&self.process, &self.facts, &unpack(state), &[])
    }

    fn picture_after(&mut self, run: &[usize], state: &[u32]) -> Picture {
        let (mut at, mut history) = (self.initial(), Vec::new());
        for &position in run {
            let Some(step) = self.detailed_steps(&at).into_iter().nth(position) else { break };
            history.extend(step.observed);
            at = pack(&step.target);
        }
        show::picture(&self.process, &self.facts, &unpack(state), &history)
    }
}
