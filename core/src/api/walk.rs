//! A run, rebuilt from the positions of its steps in the lists of next steps.

use crate::model::{Ending, Label, Meter, Semantics, Steps};

/// The most steps in one run.
pub const MAX_RUN: usize = 100_000;

pub(crate) struct Walk {
    pub semantics: Box<dyn Semantics>,
    /// The states passed, from the initial one to the current one.
    states: Vec<Vec<u32>>,
    positions: Vec<u32>,
    labels: Vec<Label>,
    next: Steps,
}

impl Walk {
    pub fn new(mut semantics: Box<dyn Semantics>) -> Walk {
        let states = vec![semantics.initial()];
        let mut walk =
            Walk { semantics, states, positions: Vec::new(), labels: Vec::new(), next: Steps::default() };
        walk.look_ahead();
        walk
    }

    /// The state after this many steps.
    pub fn state_after(&self, steps: usize) -> &[u32] {
        &self.states[steps]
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
        let Some((label, target)) =
            self.next.get(position as usize).filter(|_| self.positions.len() < MAX_RUN)
        else {
            return false;
        };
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
            self.states.truncate(kept + 1);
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
