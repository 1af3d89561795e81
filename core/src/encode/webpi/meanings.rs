//! What each step of the repaired encoding means in the process. A fresh name's stem tells what it is for,
//! and the place of its restriction tells whose it is.

use super::Encoder;
use super::definitions::stem;
use crate::bpel::syntax::{self as bpel, ActivityId, Kind};
use crate::bpel::wording;
use crate::model::Branch;
use crate::text::Span;
use crate::webpi::syntax::{Input, Name, Process, preorder, short};
use rustc_hash::FxHashMap;

/// In a definition that many scopes share, this stands for the scope whose cell or slot it was given.
const HOLDER: &str = "{}";

/// A sentence for each branch of each term that can take a step, in the order in which they are written.
#[derive(Default)]
pub struct Meanings(Vec<Vec<Option<String>>>);

impl Meanings {
    /// The meaning of a step on this channel.
    pub fn of(&self, Branch { term, index }: Branch, channel: &str) -> Option<String> {
        let sentence = self.0.get(term)?.get(index)?.as_ref()?;
        let holder = channel.split_once('_').map_or("a scope", |(_, title)| title);
        Some(sentence.replace(HOLDER, holder))
    }
}

struct Narrator<'a> {
    encoder: &'a Encoder<'a>,
    activities: FxHashMap<Span, ActivityId>,
    /// Where each private name is restricted.
    homes: FxHashMap<&'a Name, Span>,
    /// The channel on which each parameter of an input is received.
    sources: FxHashMap<&'a Name, &'a Name>,
    links: FxHashMap<&'a Name, &'a str>,
}

impl Encoder<'_> {
    pub(super) fn meanings(&self, main: &Process) -> Meanings {
        let terms = preorder(self.definitions.list.iter().map(|it| &it.body).chain([main]));
        let links = self.shared.iter().filter_map(|(shared, name)| match shared {
            super::Shared::Link(link) => Some((name, &*self.process[*link].name)),
            _ => None,
        });
        let mut narrator = Narrator {
            encoder: self,
            activities: self.process.ids().rev().map(|id| (self.process[id].span, id)).collect(),
            homes: FxHashMap::default(),
            sources: FxHashMap::default(),
            links: links.collect(),
        };
        for &(term, origin) in &terms {
            if let (Process::New(names, _), Some(origin)) = (term, origin) {
                narrator.homes.extend(names.iter().map(|name| (name, origin)));
            }
            for input in term.inputs() {
                narrator.sources.extend(input.parameters.iter().map(|name| (name, &input.channel)));
            }
        }
        let stepping = terms.into_iter().filter(|(term, _)| term.can_step());
        Meanings(stepping.map(|(term, origin)| narrator.branches(term, origin)).collect())
    }
}

impl Narrator<'_> {
    fn branches(&self, term: &Process, origin: Option<Span>) -> Vec<Option<String>> {
        match term {
            Process::If { left, right, .. } => self.test(left, right, origin).map(Some).into(),
            Process::Transaction { name, .. } => {
                vec![name.as_ref().map(|name| format!("the body of {} is stopped", self.owner(name, origin)))]
            }
            _ => {
                let inputs = term.inputs();
                match inputs.first().and_then(|first| self.encoder.choices.get(&first.channel)) {
                    Some(choices) if inputs.len() > 1 => choices.iter().cloned().map(Some).collect(),
                    _ => inputs.iter().map(|input| self.input(input, origin)).collect(),
                }
            }
        }
    }

    fn activity(&self, place: Option<Span>) -> Option<ActivityId> {
        self.activities.get(&place?).copied()
    }

    /// The activity that restricts the name, or else the one that uses it here.
    fn owner(&self, name: &Name, origin: Option<Span>) -> String {
        let owner = self.activity(self.homes.get(name).copied()).or(self.activity(origin));
        owner.map_or("a scope".into(), |id| wording::called(self.encoder.process, id))
    }

    /// The meanings of `then` and `else`.
    fn test(&self, left: &Name, right: &Name, origin: Option<Span>) -> [String; 2] {
        let either = |then: &str, otherwise: &str| [then.to_owned(), otherwise.to_owned()];
        let source = self.sources.get(left);
        if let Some(link) = source.and_then(|channel| self.links.get(channel)) {
            return [true, false].map(|value| format!("the link {link} is {value}"));
        }
        match stem(left) {
            Some("f" | "g") => [format!("the fault is {right}"), format!("the fault is not {right}")],
            Some("undo") => either("there is no handler to run", "there is a handler to run"),
            Some("was") => either("this handler was not called before", "this handler was called before"),
            Some("free") => either("no other compensate came first", "another compensate came first"),
            Some("stop") => either("no scope is running there", "a scope is running there, and must stop"),
            Some("first" | "second" | "resume") => {
                either("no stopped scope waits", "a stopped scope waits to terminate")
            }
            _ => {
                [true, false].map(|value| format!("the condition of {} is {value}", self.owner(left, origin)))
            }
        }
    }

    fn input(&self, input: &Input, origin: Option<Span>) -> Option<String> {
        if input.event.is_some() {
            return None;
        }
        if let Some(link) = self.links.get(&input.channel) {
            return Some(format!("the link {link} reaches its target"));
        }
        let Some(stem) = stem(&input.channel) else { return Some(self.takes_token(input, origin)) };
        let (purpose, title) = stem.split_once('_').unwrap_or((stem, HOLDER));
        let owner = self.owner(&input.channel, origin);
        let parameter = input.parameters.first().and_then(super::definitions::stem);
        Some(match (purpose, parameter) {
            ("after", _) => format!("{title} has finished"),
            ("finished", _) => format!("{owner} has run to its end"),
            ("done", _) => "the process has finished".into(),
            ("joined", _) => format!("some branches of {owner} have finished"),
            ("asked", _) => format!("the answer to {owner} is due"),
            ("toss", _) => self.toss(input, &owner),
            ("round", _) => format!("{owner} uses one of its rounds"),
            ("next" | "good" | "one", None) if origin.is_some() => format!("a round of {owner} has finished"),
            ("bad", _) => format!("a round of {owner} has handled a fault"),
            ("rest" | "started", _) => format!("{owner} starts no more rounds"),
            ("pending", _) => format!("{owner} waits for another round"),
            ("off", _) => format!("an event handler of {owner} stops listening"),
            ("quiet", _) => format!("an event handler of {owner} is over"),
            ("created", _) => "the instance exists, so event handlers may listen".into(),
            ("lock", _) => format!("no isolated scope is in the way of {owner}"),
            ("idle", _) => format!("{title} is not running, so the links out of it show"),
            ("called", _) => format!("a compensate of {owner} checks which handlers were called before"),
            ("first", _) => "no handler is called twice".into(),
            ("again", _) => "a handler is called twice, which is a fault".into(),
            ("unset", _) => format!("the links of {title} are about to be set"),
            ("known", _) => format!("the links of {title} are known"),
            ("soFar", _) => format!("the join of {owner} takes in one more link"),
            ("fault", _) => format!("{owner} learns of the fault"),
            ("failed", _) => format!("a fault comes out of {owner}"),
            ("handled", _) => format!("a handler of {owner} has finished"),
            ("cell", Some("old")) => wording::installed(title),
            ("no", _) if sends_flag(&input.then) => wording::installed(title),
            ("no", _) => format!("{title} has not completed, so there is nothing to undo"),
            ("did", _) => format!("{title} has completed, so it is undone"),
            ("rounds", Some("last")) => format!("a round of {title} makes room for its compensation"),
            ("cell" | "rounds", _) => format!("{title}'s handler is taken from its cell"),
            ("undo", Some("stopped")) => format!("the compensation of {owner} is told to stop"),
            ("undo", _) => format!("the compensation of {owner} starts"),
            ("undone", _) => format!("a compensation in {owner} has finished"),
            ("claims" | "unclaimed", _) => format!("a compensate of {owner} checks what is left to undo"),
            ("slot" | "earlier", Some("stop")) => format!("the parent of {title} sees whether it is running"),
            ("earlier", _) => "the handler of an earlier round is taken".into(),
            ("slot", _) => format!("{title} tells its parent whether it is running"),
            ("stop" | "busy" | "waiting", _) => format!("{owner} is told to stop"),
            ("stopped", _) if origin.is_some() => format!("everything inside {owner} has stopped"),
            ("stopped" | "before" | "next", _) => "one more scope has stopped".into(),
            ("resume" | "both", _) => format!("{owner} may now terminate"),
            ("ended", _) => format!("the scopes inside {owner} have terminated"),
            ("one" | "two", _) => "a stopped scope has terminated".into(),
            ("over", _) => "the fault handler that was waited for has finished".into(),
            _ => return None,
        })
    }

    /// A silent input on `world`.
    fn takes_token(&self, input: &Input, origin: Option<Span>) -> String {
        let process: &bpel::Process = self.encoder.process;
        match self.activity(origin) {
            Some(id) if matches!(process[id].kind, Kind::Pick(_)) => {
                format!("an alarm of {} goes off", wording::called(process, id))
            }
            _ if short::has_token(&input.then) => "the process has not exited, so the loop goes on".into(),
            _ if matches!(input.then.bare(), Process::Output(it, _) if *it == self.encoder.exited) => {
                "the process exits".into()
            }
            _ => "the process ends".into(),
        }
    }

    /// A choice that has no sentences of its own: a link's condition, or the step that confirms a round.
    fn toss(&self, input: &Input, owner: &str) -> String {
        match input.then.bare() {
            Process::Output(_, value) if value.len() == 1 => {
                format!("the condition of a link is {}", value[0] == self.encoder.yes)
            }
            _ => format!("the round of {owner} begins"),
        }
    }
}

/// Whether the term starts with `did_S<>`.
fn sends_flag(term: &Process) -> bool {
    match term.bare() {
        Process::Parallel(parts) => parts.iter().any(sends_flag),
        Process::Output(channel, _) => stem(channel).is_some_and(|stem| stem.starts_with("did_")),
        _ => false,
    }
}
