//! Data of which nothing is known: every decision goes every way.

use super::{Counts, Data, Env, Fault, Place};
use crate::bpel::data_syntax::Expression;
use crate::bpel::facts::{Facts, FaultId};
use crate::bpel::syntax::{ActivityId, Kind, Process};
use crate::model::Status;

/// Answers from a script. Running a move once for each script, in turn, gives all its outcomes.
pub(super) struct Unknown<'a> {
    process: &'a Process,
    facts: &'a Facts,
    /// Each decision as the answer given and the number of answers.
    script: Vec<(u32, u32)>,
    asked: usize,
    /// What became of activities under the current script.
    pub observed: Vec<(ActivityId, Status)>,
}

impl<'a> Unknown<'a> {
    pub fn new(process: &'a Process, facts: &'a Facts) -> Self {
        Unknown { process, facts, script: Vec::new(), asked: 0, observed: Vec::new() }
    }

    /// The answers of the current script.
    pub fn answers(&self) -> impl Iterator<Item = u32> {
        self.script.iter().map(|&(answer, _)| answer)
    }

    /// Goes on to the next script, if there is one.
    pub fn next_script(&mut self) -> bool {
        self.asked = 0;
        self.observed.clear();
        while self.script.pop_if(|(answer, answers)| *answer + 1 == *answers).is_some() {}
        self.script.last_mut().map(|(answer, _)| *answer += 1).is_some()
    }

    fn choose(&mut self, answers: u32) -> u32 {
        if self.asked == self.script.len() {
            self.script.push((0, answers));
        }
        self.asked += 1;
        self.script[self.asked - 1].0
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
        answer.checked_sub(1).map_or(Ok(()), |index| Err(Fault(faults[index as usize].0)))
    }

    fn holds(&mut self, _: Place, _: Option<&Expression>) -> Result<bool, Fault> {
        Ok(self.choose(2) == 0)
    }

    fn counts(&mut self, place: Place) -> Result<Counts, Fault> {
        let rounds = self.choose(self.facts.bound + 1);
        let has_condition =
            matches!(&self.process[place.at].kind, Kind::ForEach(each) if each.completion.is_some());
        Ok(Counts { rounds, needed: (has_condition && rounds > 0).then(|| self.choose(rounds) + 1) })
    }

    fn standard(&mut self, _: Place, fault: FaultId) -> Fault {
        Fault(fault.0)
    }

    fn exits(&self, fault: Fault) -> bool {
        self.facts.faults[FaultId(fault.0)].exits()
    }

    fn catch(&mut self, scope: Place, fault: Fault) -> Option<(ActivityId, Env)> {
        Some((self.facts.faults.handler(self.process.scope(scope.at)?, FaultId(fault.0))?, scope.env))
    }

    fn observe(&mut self, activity: ActivityId, status: Status) {
        self.observed.push((activity, status));
    }
}
