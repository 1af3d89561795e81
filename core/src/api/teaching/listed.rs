//! A list of traces as a semantics, so that it can be compared with a term like any other.

use crate::api::{Ending, Trace};
use crate::model::{Alphabet, Explanation, Label, Picture, Semantics, Steps};
use crate::text::Doc;

/// It chooses a trace silently and then follows it. A state is the trace's number and the events done.
pub struct Listed {
    alphabet: Alphabet,
    traces: Vec<(Vec<Label>, Ending)>,
}

impl Listed {
    pub fn new(traces: &[Trace]) -> Listed {
        let mut alphabet = Alphabet::default();
        let labelled =
            |trace: &Trace| (trace.events.iter().map(|event| alphabet.label(event)).collect(), trace.end);
        Listed { traces: traces.iter().map(labelled).collect(), alphabet }
    }
}

impl Semantics for Listed {
    fn initial(&mut self) -> Vec<u32> {
        Vec::new()
    }

    fn steps(&mut self, state: &[u32], steps: &mut Steps) {
        if let &[trace, done] = state {
            if let Some(&label) = self.traces[trace as usize].0.get(done as usize) {
                steps.push(label, &[trace, done + 1]);
            }
            return;
        }
        // The loop keeps an empty list from having the trace `stuck`.
        steps.push(Label::SILENT, state);
        (0..self.traces.len() as u32).for_each(|trace| steps.push(Label::SILENT, &[trace, 0]));
    }

    fn ending(&mut self, state: &[u32]) -> Ending {
        self.traces[state[0] as usize].1
    }

    fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    // A list is searched, and never shown.

    fn explain(&mut self, _: &[u32]) -> Vec<Explanation> {
        Vec::new()
    }

    fn show(&mut self, _: &[u32], _: Option<usize>) -> Doc {
        Doc::nil()
    }

    fn picture(&mut self, _: &[u32]) -> Picture {
        Picture::Trees(Vec::new())
    }
}
