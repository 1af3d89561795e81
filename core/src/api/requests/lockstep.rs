//! A process and its encodings take the same events. This is also how a witness is replayed.

use super::contest::Sides;
use super::mobility;
use super::replay::replay;
use crate::analysis::automaton::Automaton;
use crate::api::engine::Context;
use crate::api::engine::load::{Loaded, Outlook, WIDTH};
use crate::api::engine::observer::Observer;
use crate::api::{Ending, Language, Limit, Notation, Rejection, Relation, Step, Stepped, Subject};
use crate::graph::Search;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Asks where a process and its encodings are after the same events.
///
/// To replay a [`Witness`](crate::api::Witness), give its events and its ending.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Lockstep {
    /// The process.
    pub subject: Subject,
    /// The encodings that run beside it.
    pub encodings: Vec<Language>,
    /// The right side of a comparison with the process, which runs in the last lane.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub beside: Option<Subject>,
    /// The events chosen so far.
    pub events: Vec<String>,
    /// The ending that was chosen after them. A side that has only one way left takes it unasked.
    pub end: Option<Ending>,
    /// How terms are written.
    pub notation: Notation,
    /// The length of a line, in characters.
    pub width: u32,
}

/// Each side's run, and what can be chosen next.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Lanes {
    /// The process, and then each encoding that exists.
    pub lanes: Vec<Lane>,
    /// The encodings that do not exist, and why.
    pub missing: Vec<(Language, Rejection)>,
    /// The events that can come next, each with the sides that have kept up and can take it.
    pub events: Vec<(String, Vec<Language>)>,
    /// The same for the endings.
    pub endings: Vec<(Ending, Vec<Language>)>,
}

/// One side of a lockstep run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Lane {
    /// The language that it runs in.
    pub language: Language,
    /// A run with the events that it followed. Its history has the silent steps too.
    pub run: Stepped,
    /// How many of the events it followed.
    pub followed: u32,
    /// It followed every event, and the ending if one was chosen.
    pub keeps_up: bool,
    /// The events that it can take after those that it followed, in any run.
    pub events: Vec<String>,
    /// The ways in which it can end after them.
    pub endings: Vec<Ending>,
    /// Set when a limit was hit, so that it may be able to do more than is listed.
    pub limit: Option<Limit>,
}

impl Lockstep {
    /// Takes the events in the subject and in these encodings of it.
    pub fn new(subject: Subject, encodings: Vec<Language>, events: Vec<String>) -> Lockstep {
        let width = WIDTH as u32;
        Lockstep { subject, encodings, beside: None, events, end: None, notation: Notation::Ascii, width }
    }

    pub(crate) async fn answer(mut self, cx: &Context) -> Result<Lanes, Rejection> {
        if let Some(beside) = &mut self.beside {
            [self.subject.observer, beside.observer] = observers(Sides::pair(&self.subject, beside, cx)?);
        }
        let mut lanes = vec![self.lane(self.subject.clone().encoded_as(None), cx).await?];
        let mut missing = Vec::new();
        for &language in &self.encodings {
            match self.lane(self.subject.clone().encoded_as(language), cx).await {
                Ok(lane) => lanes.push(lane),
                Err(rejection) => missing.push((language, rejection)),
            }
        }
        if let Some(beside) = self.beside.clone() {
            lanes.push(self.lane(beside, cx).await?);
        }
        let open = if self.end.is_none() { &lanes[..] } else { &[] };
        let (events, endings) = (offers(open, |lane| &lane.events), offers(open, |lane| &lane.endings));
        Ok(Lanes { lanes, missing, events, endings })
    }

    async fn lane(&self, subject: Subject, cx: &Context) -> Result<Lane, Rejection> {
        let language = subject.runs_in();
        // Encodings follow the control model, and a comparison's sides run as they were compared.
        let subject = if self.beside.is_some() { subject } else { subject.by_control_flow() };
        let mut explorer = cx.load(&subject)?.explorer(Search::Reduced);
        let mut automaton = Automaton::new(&mut explorer);
        let mut choices = automaton.choices(Automaton::START, &cx.meter).await;
        let mut followed = 0;
        for event in &self.events {
            let Some(&(_, next)) = choices.moves.iter().find(|(name, _)| **name == **event) else { break };
            choices = automaton.choices(next, &cx.meter).await;
            followed += 1;
        }
        let limit = automaton.limit();
        let all_events = followed == self.events.len();
        let chosen = self.end.filter(|end| all_events && choices.endings.contains(end));
        let forced = match choices.endings[..] {
            [only] if choices.moves.is_empty() => Some(only),
            _ => None,
        };
        let replayed = replay(&mut explorer, &self.events[..followed], chosen.or(forced), &cx.meter).await;
        let step = Step { notation: self.notation, width: self.width, ..Step::new(subject, replayed.steps) };
        Ok(Lane {
            language,
            run: step.answer(cx).await?,
            followed: followed as u32,
            keeps_up: all_events && chosen == self.end,
            events: choices.moves.iter().map(|(name, _)| name.to_string()).collect(),
            endings: choices.endings.clone(),
            limit: limit.or(replayed.limit),
        })
    }
}

/// What makes each side run by itself as it does in their comparison.
fn observers(mut sides: [Loaded; 2]) -> [Observer; 2] {
    mobility::prepare(&mut sides, Relation::Weak);
    sides.map(|mut side| {
        if let Outlook::Beside(other) = &side.outlook {
            side.observer.other_names =
                Some(other.free_names().into_iter().map(ToString::to_string).collect());
        }
        side.observer
    })
}

fn offers<T: Clone + Ord>(lanes: &[Lane], of: impl Fn(&Lane) -> &Vec<T>) -> Vec<(T, Vec<Language>)> {
    let mut takers = BTreeMap::<T, Vec<Language>>::new();
    for lane in lanes.iter().filter(|lane| lane.keeps_up) {
        of(lane).iter().for_each(|offer| takers.entry(offer.clone()).or_default().push(lane.language));
    }
    takers.into_iter().collect()
}
