//! The part of a state that the precise model adds: values, answers and open requests.

use super::Precise;
use super::cells::CellId;
use super::compile::TestId;
use super::exchanges::Site;
use super::tracking::Readers;
use crate::bpel::facts::{Facts, FaultId};
use crate::bpel::semantics::{Env, Instance};
use crate::bpel::syntax::{ActivityId, Process};
use crate::model::Arrange;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Knowledge {
    /// An [`Env`] is the position of one. The first is the process's.
    pub(super) frames: Vec<Frame>,
    pub(super) open: Vec<Open>,
    /// The requests that nothing can answer any more, because their scope is gone.
    pub(super) abandoned: Vec<Site>,
    /// The latest breach of the rules for requests that no handler names, if such are being looked for.
    pub mishaps: Vec<Mishap>,
}

/// What one run of a scope knows.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Frame {
    pub scope: ActivityId,
    pub parent: Env,
    pub values: BTreeMap<CellId, Stored>,
    /// What tests of unknown values gave. Each is kept with the innermost of its variables.
    pub answers: BTreeMap<TestId, bool>,
    /// For a bounded loop, the values with which its condition has let it go on.
    pub seen: Vec<(ActivityId, Vec<Option<String>>)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Stored {
    pub text: String,
    /// How many computations in a row have led to it from a literal or a small number.
    pub age: u8,
}

/// A request that has been received and not yet answered.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Open {
    pub exchange: Exchange,
    pub site: Site,
    /// `missingReply` has been raised for it, which happens once (WS-BPEL 2.0, 12.2).
    pub reported: bool,
}

/// What pairs a reply with its request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Exchange {
    /// Stands for the names of the partner link, the operation and the message exchange.
    pub names: u32,
    /// The frames that declare the partner link and the message exchange.
    pub owners: [Env; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Mishap {
    /// For `missingReply`, where the request was received.
    pub site: Site,
    pub fault: FaultId,
}

impl Frame {
    fn new(scope: ActivityId, parent: Env) -> Frame {
        Frame { scope, parent, values: BTreeMap::new(), answers: BTreeMap::new(), seen: Vec::new() }
    }

    fn is_blank(&self) -> bool {
        self.values.is_empty() && self.answers.is_empty() && self.seen.is_empty()
    }
}

impl Knowledge {
    pub fn initial() -> Knowledge {
        Knowledge {
            frames: vec![Frame::new(Process::ROOT, Env::default())],
            open: Vec::new(),
            abandoned: Vec::new(),
            mishaps: Vec::new(),
        }
    }

    /// Where the requests were received whose callers still wait.
    pub fn unanswered(&self) -> impl Iterator<Item = Site> {
        self.open.iter().map(|open| open.site).chain(self.abandoned.iter().copied())
    }

    pub(super) fn frame(&self, env: Env) -> &Frame {
        &self.frames[env.0 as usize]
    }

    pub(super) fn frame_mut(&mut self, env: Env) -> &mut Frame {
        &mut self.frames[env.0 as usize]
    }

    pub(super) fn push(&mut self, scope: ActivityId, parent: Env) -> Env {
        self.frames.push(Frame::new(scope, parent));
        Env(self.frames.len() as u32 - 1)
    }

    /// The frame itself and those around it, up to the process's.
    pub(super) fn chain(&self, env: Env) -> impl Iterator<Item = Env> {
        std::iter::successors(Some(env), |&env| (env != Env::default()).then(|| self.frame(env).parent))
    }

    /// The frame of a scope, as seen from inside it.
    pub(super) fn owner(&self, env: Env, scope: ActivityId) -> Env {
        self.chain(env).find(|&env| self.frame(env).scope == scope).unwrap_or_default()
    }

    /// Drops what no longer matters and numbers the frames anew, so that equal states have equal words.
    pub(in crate::bpel::semantics) fn tidy(
        &mut self,
        instance: &mut Instance,
        process: &Process,
        facts: &Facts,
        precise: &Precise,
    ) {
        if self.frames.len() > 1 {
            self.renumber(instance);
        }
        self.open.arrange();
        if self.frames.iter().all(Frame::is_blank) {
            return;
        }
        let future = instance.future(process, facts);
        let is_ahead = |readers: &[ActivityId]| {
            future.iter().any(|range| {
                let first = readers.partition_point(|reader| reader < range.start());
                readers.get(first).is_some_and(|reader| range.contains(reader))
            })
        };
        let is_needed =
            |readers: &Readers| (readers.is_lasting && !future.is_empty()) || is_ahead(&readers.activities);
        for frame in &mut self.frames {
            frame.values.retain(|cell, _| precise.tracking.cells.get(cell).is_some_and(is_needed));
            frame.answers.retain(|test, _| precise.tracking.tests.get(test).is_some_and(is_needed));
            frame.seen.retain(|(at, _)| is_ahead(&[*at]));
        }
    }

    fn renumber(&mut self, instance: &mut Instance) {
        let mut kept =
            Renumbering { numbers: vec![None; self.frames.len()], old: &self.frames, new: Vec::new() };
        kept.keep(Env::default());
        instance.visit_envs(&mut |env| *env = kept.keep(*env));
        let is_lost = |open: &mut Open| {
            open.reported && open.exchange.owners.iter().any(|env| kept.numbers[env.0 as usize].is_none())
        };
        self.abandoned.extend(self.open.extract_if(.., is_lost).map(|open| open.site));
        self.abandoned.arrange();
        self.abandoned.dedup();
        for open in &mut self.open {
            open.exchange.owners = open.exchange.owners.map(|env| kept.keep(env));
        }
        self.frames = kept.new;
    }
}

struct Renumbering<'a> {
    old: &'a [Frame],
    new: Vec<Frame>,
    numbers: Vec<Option<Env>>,
}

impl Renumbering<'_> {
    /// The new number of a frame. Those around it come before it.
    fn keep(&mut self, env: Env) -> Env {
        if let Some(known) = self.numbers[env.0 as usize] {
            return known;
        }
        let frame = &self.old[env.0 as usize];
        let parent = if env == Env::default() { env } else { self.keep(frame.parent) };
        let number = Env(self.new.len() as u32);
        self.new.push(Frame { parent, ..frame.clone() });
        self.numbers[env.0 as usize] = Some(number);
        number
    }
}
