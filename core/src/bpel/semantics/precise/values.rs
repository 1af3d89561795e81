//! Reading and writing the values that are known, and deciding conditions by them.

use super::cells::CellId;
use super::compile::{Copy, Logic, Moment, TestId};
use super::knowledge::Stored;
use super::known::Known;
use super::terms::Term;
use crate::bpel::semantics::Env;
use crate::bpel::xpath::{self, Value};

/// A value that has been computed this many times in a row, and is no small number, becomes unknown.
const MAX_AGE: u8 = 16;
/// So does one with more bytes than this.
const MAX_LENGTH: usize = 200;

impl Known<'_, '_> {
    fn stored(&self, env: Env, cell: CellId) -> Option<&Stored> {
        let owner = self.knowledge.owner(env, self.precise.code.cells.owner(cell));
        self.knowledge.frame(owner).values.get(&cell)
    }

    pub(super) fn text(&self, env: Env, cell: CellId) -> Option<&str> {
        self.stored(env, cell).map(|stored| stored.text.as_str())
    }

    pub(super) fn value<T: PartialEq>(&self, env: Env, term: &Term, convert: fn(&Value) -> T) -> Option<T> {
        term.value(&self.precise.code.cells, &|cell| self.text(env, cell), convert)
    }

    /// Makes the copies of a moment, one after the other.
    pub(super) fn copy(&mut self, env: Env, moment: Moment) {
        for Copy { target, sets, .. } in self.precise.code.copies(moment) {
            let values: Vec<_> =
                sets.iter().map(|(cell, term)| (*cell, self.compute(env, term, moment))).collect();
            self.forget(env, *target);
            for (cell, value) in values {
                let owner = self.knowledge.owner(env, self.precise.code.cells.owner(cell));
                self.knowledge.frame_mut(owner).values.extend(value.map(|value| (cell, value)));
            }
        }
    }

    fn compute(&self, env: Env, term: &Term, moment: Moment) -> Option<Stored> {
        let text = self.value(env, term, Value::text).filter(|text| text.len() <= MAX_LENGTH)?;
        let number = xpath::number(&text);
        let is_small = number.fract() == 0.0 && number.abs() <= self.precise.tracking.reach;
        let is_plain = is_small || text == "true" || text == "false" || matches!(moment, Moment::Round(_));
        let oldest =
            term.cells().into_iter().filter_map(|cell| self.stored(env, cell)).map(|it| it.age).max();
        let age = match (oldest, term) {
            (Some(age), Term::Read(_) | Term::Text(_)) if !is_plain => age,
            (Some(age), _) if !is_plain => age + 1,
            _ => 0,
        };
        (age <= MAX_AGE).then_some(Stored { text, age })
    }

    /// Drops the values and answers that depend on a cell. Without one, on any variable in sight.
    fn forget(&mut self, env: Env, target: Option<CellId>) {
        let code = &self.precise.code;
        let written: Vec<Env> = match target {
            Some(cell) => vec![self.knowledge.owner(env, code.cells.owner(cell))],
            None => self.knowledge.chain(env).collect(),
        };
        let is_changed = |cell: CellId| match target {
            Some(target) => code.cells.overlap(target, cell),
            None => !code.cells.is_private(cell),
        };
        for &owner in &written {
            self.knowledge.frame_mut(owner).values.retain(|&cell, _| !is_changed(cell));
        }
        for holder in (0..self.knowledge.frames.len() as u32).map(Env) {
            let has_answers = !self.knowledge.frame(holder).answers.is_empty();
            if has_answers && self.knowledge.chain(holder).any(|around| written.contains(&around)) {
                let answers = &mut self.knowledge.frame_mut(holder).answers;
                answers.retain(|&test, _| !code.test(test).cells.iter().copied().any(is_changed));
            }
        }
    }

    /// The frame of the innermost variable of a test.
    fn keeper(&self, env: Env, test: TestId) -> Env {
        let code = &self.precise.code;
        let innermost = code.test(test).cells.iter().map(|&cell| code.cells.owner(cell)).max();
        innermost.map_or(Env::default(), |scope| self.knowledge.owner(env, scope))
    }

    /// What a condition gives by the values that are known and the answers that were given.
    pub(super) fn settled(&self, env: Env, logic: &Logic) -> Option<bool> {
        match logic {
            Logic::Test(test) => {
                let earlier = || self.knowledge.frame(self.keeper(env, *test)).answers.get(test).copied();
                self.value(env, &self.precise.code.test(*test).term, Value::boolean).or_else(earlier)
            }
            Logic::Not(inner) => self.settled(env, inner).map(|holds| !holds),
            Logic::Junction { decisive, parts } => {
                let answers = parts.each_ref().map(|part| self.settled(env, part));
                if answers.contains(&Some(*decisive)) { Some(*decisive) } else { answers[0].and(answers[1]) }
            }
        }
    }

    /// Goes both ways where a condition is not settled, and remembers the tests that may come again.
    pub(super) fn decide(&mut self, env: Env, logic: &Logic) -> bool {
        if let Some(holds) = self.settled(env, logic) {
            return holds;
        }
        match logic {
            _ if !logic.tests().iter().any(|test| self.precise.tracking.tests.contains_key(test)) => {
                self.unknown.guess()
            }
            Logic::Test(test) => {
                let holds = self.unknown.guess();
                let keeper = self.keeper(env, *test);
                self.knowledge.frame_mut(keeper).answers.insert(*test, holds);
                holds
            }
            Logic::Not(inner) => !self.decide(env, inner),
            Logic::Junction { decisive, parts } => {
                let is_decided = parts.iter().any(|part| self.decide(env, part) == *decisive);
                is_decided == *decisive
            }
        }
    }
}
