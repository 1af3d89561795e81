//! Data of which nothing is known: every decision goes every way.

use super::{Counts, Data, Env, Fault, Place};
use crate::bpel::data_syntax::Expression;
use crate::bpel::facts::{Facts, FaultId};
use crate::bpel::syntax::{ActivityId, Kind, Process};
use crate::model::Status;
use crate::text::Span;

/// What happened in one outcome of a move.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Record {
    /// What became of activities.
    pub observed: Vec<(ActivityId, Status)>,
    /// A choice that was made, with the branch that runs. A pick may skip too many others to list them.
    pub choice: Option<(ActivityId, Option<ActivityId>)>,
    pub delivery: Delivery,
    /// The faults that arose, other than by being passed on.
    pub arisen: Vec<Fault>,
    /// A fault reached this scope, or left the process.
    pub struck: Option<(ActivityId, Fault)>,
    /// What the conditions gave, in the order in which they were asked.
    pub answers: Vec<bool>,
    pub counts: Option<Counts>,
    /// The conditions that the precise model could not decide, with the way that they went.
    pub assumed: Vec<Assumed>,
    /// The activities of which the precise model left out rounds or instances.
    pub bounded: Vec<ActivityId>,
    /// The activities that raised `missingRequest`, `conflictingRequest` or `missingReply`.
    pub breached: Vec<ActivityId>,
    /// The bound rules this outcome out.
    pub(super) is_void: bool,
}

impl Record {
    /// All that became of activities, with the branches that were skipped.
    pub fn history(self, process: &Process) -> impl Iterator<Item = (ActivityId, Status)> {
        let others =
            |(choice, chosen)| process.children(choice).into_iter().filter(move |&it| Some(it) != chosen);
        self.choice.into_iter().flat_map(others).map(|branch| (branch, Status::Skipped)).chain(self.observed)
    }
}

/// What became of the message of a move that has one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Delivery {
    #[default]
    Done,
    /// The request went out, and the invoke ends with this fault.
    Failed(FaultId),
    /// A fault came first, so no partner sees anything.
    Withheld,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Assumed {
    pub at: ActivityId,
    /// That of the condition, or of the activity if it is a join condition.
    pub span: Span,
    pub holds: bool,
}

/// Answers from a script. Running a move once for each script, in turn, gives all its outcomes.
pub(super) struct Unknown<'a> {
    pub process: &'a Process,
    pub facts: &'a Facts,
    /// A fault says where it arose.
    pub keeps_origins: bool,
    /// What has happened under the current script.
    pub record: Record,
    /// Each decision as the answer given and the number of answers.
    script: Vec<(u32, u32)>,
    asked: usize,
}

/// With unknown data, a fault is the number of its kind. Its origin, if kept, adds a multiple of the number of kinds.
impl Fault {
    pub fn kind(self, facts: &Facts) -> FaultId {
        FaultId(self.0 % facts.faults.count())
    }

    pub fn origin(self, facts: &Facts) -> Option<ActivityId> {
        (self.0 / facts.faults.count()).checked_sub(1).map(ActivityId)
    }
}

impl<'a> Unknown<'a> {
    pub fn new(process: &'a Process, facts: &'a Facts, keeps_origins: bool) -> Self {
        Unknown { process, facts, keeps_origins, record: Record::default(), script: Vec::new(), asked: 0 }
    }

    /// Goes on to the next script, if there is one.
    pub fn next_script(&mut self) -> bool {
        self.asked = 0;
        while self.script.pop_if(|(answer, answers)| *answer + 1 == *answers).is_some() {}
        self.script.last_mut().map(|(answer, _)| *answer += 1).is_some()
    }

    pub fn choose(&mut self, answers: u32) -> u32 {
        if answers == 1 {
            return 0;
        }
        if self.asked == self.script.len() {
            self.script.push((0, answers));
        }
        self.asked += 1;
        self.script[self.asked - 1].0
    }

    pub fn guess(&mut self) -> bool {
        self.choose(2) == 0
    }

    pub fn arise(&mut self, at: ActivityId, kind: FaultId) -> Fault {
        let with_origin =
            (at.0 + 1).checked_mul(self.facts.faults.count()).and_then(|it| it.checked_add(kind.0));
        let fault = Fault(with_origin.filter(|_| self.keeps_origins).unwrap_or(kind.0));
        self.record.arisen.push(fault);
        fault
    }
}

impl Data for Unknown<'_> {
    fn bound(&self) -> Option<u32> {
        Some(self.facts.bound)
    }

    fn perform(&mut self, place: Place) -> Result<(), Fault> {
        let faults = self.facts.faults.raised_by(place.at);
        let is_throw = matches!(self.process[place.at].kind, Kind::Throw { .. });
        let answer = if is_throw { 1 } else { self.choose(faults.len() as u32 + 1) };
        let Some(kind) = answer.checked_sub(1).map(|index| faults[index as usize]) else { return Ok(()) };
        if !is_throw {
            self.record.delivery = Delivery::Failed(kind);
        }
        Err(self.arise(place.at, kind))
    }

    fn holds(&mut self, _: Place, _: Option<&Expression>) -> Result<bool, Fault> {
        let holds = self.guess();
        self.record.answers.push(holds);
        Ok(holds)
    }

    fn counts(&mut self, place: Place) -> Result<Counts, Fault> {
        let rounds = self.choose(self.facts.bound + 1);
        let has_condition =
            matches!(&self.process[place.at].kind, Kind::ForEach(each) if each.completion.is_some());
        let counts =
            Counts { rounds, needed: (has_condition && rounds > 0).then(|| self.choose(rounds) + 1) };
        self.record.counts = Some(counts);
        Ok(counts)
    }

    fn standard(&mut self, place: Place, fault: FaultId) -> Fault {
        self.arise(place.at, fault)
    }

    fn exits(&self, fault: Fault) -> bool {
        self.facts.faults[fault.kind(self.facts)].exits()
    }

    fn catch(&mut self, scope: Place, fault: Fault) -> Option<(ActivityId, Env)> {
        let handler = self.facts.faults.handler(self.process.scope(scope.at)?, fault.kind(self.facts))?;
        Some((handler, scope.env))
    }

    fn strike(&mut self, scope: ActivityId, fault: Fault) {
        self.record.struck = Some((scope, fault));
    }

    fn pass_over(&mut self, choice: ActivityId, chosen: Option<ActivityId>) {
        self.record.choice = Some((choice, chosen));
    }

    fn observe(&mut self, activity: ActivityId, status: Status) {
        self.record.observed.push((activity, status));
    }
}
