//! Picks, among an encoding's notes, the one that best explains a difference.

use super::replay::replay;
use crate::api::engine::Context;
use crate::api::engine::load::Loaded;
use crate::api::{Move, Note, OnlyIn, Rejection, Span, Step, Subject, Witness};
use crate::bpel::facts::Facts;
use crate::bpel::syntax::Process;
use crate::encode;
use crate::graph::Search;
use serde::{Deserialize, Serialize};

/// Asks for the note on the activity that is nearest to where the two sides part. There may be none.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Blame {
    /// The process, with the encoding that differs.
    pub subject: Subject,
    /// The trace that only one of them has.
    pub witness: Witness,
}

/// How a note's place lies to a step's, the closest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Closeness {
    Same,
    /// The note is on something around the step, of this length.
    Around(u32),
}

impl Blame {
    pub(crate) async fn answer(self, cx: &Context) -> Result<Option<Note>, Rejection> {
        let source = cx.cache().read(&self.subject);
        let translation = source.translate(self.subject.runs_in(), &self.subject.options)?;
        let process = self.subject.clone().encoded_as(None);
        let harmless = harmless_notes(&cx.load(&process)?);
        let is_harmless =
            |note: &Note| harmless.iter().any(|it| it.span == note.span && it.message == note.message);
        let notes = source.encoding(&translation)?.notes.iter().filter(|note| !is_harmless(note));

        let (having, lacking) = match self.witness.only_in {
            OnlyIn::Bpel => (&process, &self.subject),
            OnlyIn::Encoding => (&self.subject, &process),
        };
        let (with_trace, _) = self.run(having, cx).await?;
        let (without, shared) = self.run(lacking, cx).await?;

        // The distance of a step is the number of events between it and the parting.
        let mut steps = distances(&with_trace, shared);
        steps.extend(distances(&without, shared));
        let rank = |note: &Note| {
            let places =
                steps.iter().flat_map(|(distance, step)| step.origins.iter().map(|&at| (*distance, at)));
            places.filter_map(|(distance, at)| Some((closeness(note.span, at)?, distance))).min()
        };
        let ranked = notes.filter_map(|note| Some((rank(note)?, note)));
        let best = ranked.min_by_key(|&(rank, _)| rank).map(|(_, note)| note);
        Ok(best.cloned())
    }

    /// The steps of a run that follows the witness as far as it can, and how many of the events it has.
    async fn run(&self, subject: &Subject, cx: &Context) -> Result<(Vec<Move>, usize), Rejection> {
        let mut explorer = cx.load(subject)?.explorer(Search::Reduced);
        let replayed = replay(&mut explorer, &self.witness.events, self.witness.end, &cx.meter).await;
        let run = Step::new(subject.clone(), replayed.steps).answer(cx).await?;
        Ok((run.history, replayed.followed as usize))
    }
}

fn harmless_notes(loaded: &Loaded) -> Vec<encode::Note> {
    let of = |process: &Process| encode::remarks(process, &Facts::new(process, &loaded.options));
    loaded.program.bpel().map(|process| of(process)).unwrap_or_default()
}

fn distances(history: &[Move], shared: usize) -> Vec<(usize, &Move)> {
    let mut events: usize = 0;
    let mut measured = Vec::new();
    for step in history {
        measured.push((events.abs_diff(shared), step));
        events += usize::from(step.event.is_some());
    }
    measured
}

fn closeness(note: Span, step: Span) -> Option<Closeness> {
    let is_around = note.start <= step.start && step.end <= note.end;
    if note == step {
        Some(Closeness::Same)
    } else {
        is_around.then(|| Closeness::Around(note.end - note.start))
    }
}
