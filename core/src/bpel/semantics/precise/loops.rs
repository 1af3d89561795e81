//! How many rounds a `forEach` has, and how far a loop that installs compensation handlers may go.

use super::compile::Moment;
use super::known::Known;
use super::risks::EVALUATION;
use super::scope_around;
use super::terms::Term;
use crate::bpel::facts::{Facts, Standard};
use crate::bpel::semantics::{Allowance, Counts, Fault, Place};
use crate::bpel::syntax::{ActivityId, Condition, ForEach, Kind, Process};
use crate::bpel::xpath::Value;

/// The most rounds that are followed past the bound, where the process itself counts them.
pub const MAX_ROUNDS: u32 = 100;
/// The same for a parallel `forEach`, whose states multiply with each round.
pub const MAX_PARALLEL_ROUNDS: u32 = 6;

/// The scopes that keep the values that a bounded loop has seen.
pub(super) fn owners(process: &Process, facts: &Facts) -> impl Iterator<Item = ActivityId> {
    process.ids().filter(|&id| facts.is_bounded_loop(id)).map(|id| scope_around(process, id))
}

impl Known<'_, '_> {
    pub(super) fn count(&mut self, place: Place, each: &ForEach) -> Result<Counts, Fault> {
        let range = &self.precise.code.ranges[&place.at];
        let first = self.unsigned(place, &range.first)?;
        let last = self.unsigned(place, &range.last)?;
        let wanted = range.needed.as_ref().map(|needed| self.unsigned(place, needed)).transpose()?;
        let written =
            first.zip(last).map(|(first, last)| last.checked_sub(first).map_or(0, |it| it.saturating_add(1)));
        if written.is_none() || wanted == Some(None) {
            self.risk(place.at, EVALUATION)?;
            self.risk(place.at, wanted.map_or(&[], |_| &[Standard::InvalidBranchCondition]))?;
        }
        let least = wanted.flatten().unwrap_or(0);
        if written.is_some_and(|rounds| least > rounds) {
            return Err(self.raise(place.at, Standard::InvalidBranchCondition));
        }

        let bound = self.unknown.facts.bound;
        let most = bound.max(if each.parallel { MAX_PARALLEL_ROUNDS } else { MAX_ROUNDS });
        let rounds = match written {
            Some(rounds) if rounds <= most => rounds,
            Some(_) => bound,
            None if least >= bound => least.min(most),
            None => least + self.unknown.choose(bound - least + 1),
        };
        if written != Some(rounds) {
            self.unknown.record.bounded.push(place.at);
        }
        let needed = wanted.filter(|_| rounds > 0);
        let needed = needed.map(|known| known.unwrap_or_else(|| self.unknown.choose(rounds + 1)).min(rounds));
        self.copy(place.env, Moment::Perform(place.at));
        Ok(Counts { rounds, needed })
    }

    /// A counter's value, if it is known. One that is no unsigned integer is a fault (WS-BPEL 2.0, 11.7).
    fn unsigned(&mut self, place: Place, term: &Term) -> Result<Option<u32>, Fault> {
        let parsed = self.value(place.env, term, Value::text).map(|text| text.parse()).transpose();
        parsed.map_err(|_| self.raise(place.at, Standard::InvalidExpressionValue))
    }

    /// Past the bound, a loop goes on only while the process's own data say so, and keep changing.
    pub(super) fn allow(&mut self, place: Place, rounds: u32) -> Allowance {
        let (condition, goes_on, first_test) = match &self.unknown.process[place.at].kind {
            Kind::While(Condition::Depends(condition), _) => (condition, true, 0),
            Kind::RepeatUntil(_, Condition::Depends(condition)) => (condition, false, 1),
            _ => return Allowance::Open,
        };
        let logic = &self.precise.code.conditions[&(place.at, condition.span)];
        let settled = self.settled(place.env, logic);
        let cells = logic.tests().into_iter().flat_map(|test| self.precise.code.test(test).cells.clone());
        let values = (place.at, cells.map(|cell| self.text(place.env, cell).map(String::from)).collect());

        let seen = &mut self.knowledge.frame_mut(place.env).seen;
        if rounds == first_test || settled == Some(!goes_on) {
            seen.retain(|(at, _)| *at != place.at);
        }
        let is_new = !seen.contains(&values);
        if settled == Some(goes_on) && is_new {
            seen.push(values);
        }
        let bound = self.unknown.facts.bound;
        let allowance = match settled {
            _ if rounds < bound => return Allowance::Open,
            Some(holds) if holds != goes_on => return Allowance::Open,
            Some(_) if is_new && rounds < MAX_ROUNDS => return Allowance::Open,
            Some(_) if is_new => Allowance::Spent,
            Some(_) => Allowance::Endless,
            None => {
                self.required = Some(!goes_on);
                Allowance::Open
            }
        };
        self.unknown.record.bounded.push(place.at);
        allowance
    }
}
