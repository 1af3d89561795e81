//! A run, rebuilt from the positions of its steps in the lists of next steps.

use crate::model::{Ending, Label, Meter, Semantics, Steps};

/// The most steps in one run.
const MAX_STEPS: usize = 100_000;
/// The most words in all the states of one run. A link can ask for many steps of a term that grows.
const MAX_WORDS: usize = 16 << 20;

pub(crate) struct Walk {
    pub semantics: Box<dyn Semantics>,
    /// The states passed, from the initial one to the current one.
    states: Vec<Vec<u32>>,
    positions: Vec<u32>,
    labels: Vec<Label>,
    next: Steps,
    words: usize,
}

impl Walk {
    pub fn new(mut semantics: Box<dyn Semantics>) -> Walk {
        let states = vec![semantics.initial()];
        let mut walk = Walk {
            semantics,
            states,
            positions: Vec::new(),
            labels: Vec::new(),
            next: Steps::default(),
            words: 0,
        };
        walk.look_ahead();
        walk
    }

    /// The state after this many steps.
    pub fn state_after(&self, steps: usize) -> &[u32] {
        &self.states[steps]
    }

    /// The same state, to be explained or shown as this run has made it.
    pub fn look_at(&mut self, steps: usize) -> Vec<u32> {
        self.semantics.arrive_by(&self.positions[..steps]);
        self.states[steps].clone()
    }

    pub fn state(&self) -> &[u32] {
        self.state_after(self.positions.len())
    }

    pub fn positions(&self) -> &[u32] {
        &self.positions
    }

    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// The steps from the current state.
    pub fn next(&self) -> &Steps {
        &self.next
    }

    /// The events so far, without silent steps and ticks.
    pub fn events(&self) -> Vec<String> {
        let events = self.labels.iter().filter(|label| label.is_event());
        events.map(|&label| self.semantics.alphabet().name(label).to_owned()).collect()
    }

    /// How the run ends, if it cannot go on.
    pub fn ending(&mut self) -> Option<Ending> {
        let state = &self.states[self.positions.len()];
        (self.semantics.limit().is_none() && self.next.is_final(state)).then(|| self.semantics.ending(state))
    }

    /// Takes one step, and says whether there was such a step.
    pub async fn take(&mut self, position: u32, meter: &Meter) -> bool {
        let has_room = self.positions.len() < MAX_STEPS && self.words < MAX_WORDS;
        let Some((label, target)) = self.next.get(position as usize).filter(|_| has_room) else {
            return false;
        };
        self.words += target.len();
        self.states.push(target.to_vec());
        self.positions.push(position);
        self.labels.push(label);
        self.look_ahead();
        meter.spend((self.state().len() + 8) * (self.next.len() + 1)).await;
        true
    }

    /// Makes this the run with these steps, as far as they fit. Returns how many old steps were kept.
    pub async fn follow(&mut self, positions: &[u32], meter: &Meter) -> usize {
        let kept = self.positions.iter().zip(positions).take_while(|(old, new)| old == new).count();
        if kept < self.positions.len() {
            self.words -= self.states.drain(kept + 1..).map(|state| state.len()).sum::<usize>();
            self.positions.truncate(kept);
            self.labels.truncate(kept);
            self.look_ahead();
        }
        for &position in &positions[kept..] {
            if !self.take(position, meter).await {
                break;
            }
        }
        kept
    }

    fn look_ahead(&mut self) {
        self.next.clear();
        self.semantics.steps(&self.states[self.positions.len()], &mut self.next);
    }
}
