//! Runs a large instance on, without copying it, for as long as only one thing can happen.

use super::unknown::Unknown;
use super::{Action, Machine, State};

/// An instance with so many threads and compensation handlers is large.
pub const LARGE: usize = 256;

impl Machine {
    /// The events on the way, and the state in which there is a choice again. Only a comparison of traces does this,
    /// since it never looks at a state.
    pub(super) fn stretch_from(&self, state: State) -> (Vec<String>, State) {
        let compares = self.stubborn.as_ref().is_some_and(|stubborn| !stubborn.order().is_watching());
        if !compares || state.instance.size() < LARGE {
            return (Vec::new(), state);
        }
        // That a move has several outcomes shows only once it is taken. The run is then made again, up to that move.
        let mut most = usize::MAX;
        loop {
            match self.run_on(state.clone(), most) {
                Ok(stretch) => return stretch,
                Err(taken) => most = taken,
            }
        }
    }

    /// Fails with the number of moves before the first that has several outcomes.
    fn run_on(&self, mut state: State, most: usize) -> Result<(Vec<String>, State), usize> {
        let mut events = Vec::new();
        for count in 0..most {
            let [taken] = &self.moves(&state)[..] else { break };
            // A loop could go on for ever.
            if taken.action == Action::Test {
                break;
            }
            let mut unknown = Unknown::new(&self.process, &self.facts, self.keeps_origins);
            self.advance(&mut state, taken, &[], &mut unknown);
            if unknown.next_script() {
                return Err(count);
            }
            events.extend(taken.event(&self.process));
        }
        Ok((events, state))
    }
}
