//! Loops, `forEach` and event handlers. `undo` finds only the latest closure of a name, and a flow has a fixed
//! number of branches. So rounds that install compensation or run at once are written out, up to the bound.

use super::activities::guard;
use super::terms::{after, apply, assign, either, flow, number, optional, read, repeat, sequence};
use super::{Context, Encoder};
use crate::bpel::syntax::ActivityId;
use crate::bpel0::syntax::{Activity, Expression, Operator};
use crate::encode::sagas::{Rounds, Survey};
use rustc_hash::FxHashMap;

/// An activity of any size may be written this often,
const MAX_COPIES: u64 = 8;
/// and more often while its copies have no more activities than this.
const MAX_COPIED: u64 = 500;

/// How many copies are written of each repeated activity that needs them.
pub fn copied(survey: &Survey) -> FxHashMap<ActivityId, u32> {
    let process = survey.process;
    let mut sizes = vec![1; process.activities.len()];
    for id in process.ids().rev() {
        process[id].parent.into_iter().for_each(|parent| sizes[parent.0 as usize] += sizes[id.0 as usize]);
    }
    let (mut written, mut copied) = (vec![1; sizes.len()], FxHashMap::default());
    for id in process.ids() {
        let Some(parent) = process[id].parent else { continue };
        written[id.0 as usize] = written[parent.0 as usize];
        let Some(Rounds { most: Some(most), parallel, .. }) = survey.rounds_of(id) else { continue };
        let installs = survey.facts.is_bounded_loop(parent) || survey.facts.is_compensable(id);
        let total = written[id.0 as usize] * u64::from(most);
        if most > 1 && !parallel && !installs {
            continue;
        }
        if most <= 1 || total <= MAX_COPIES || total <= MAX_COPIED / sizes[id.0 as usize] {
            written[id.0 as usize] = total.max(1);
            copied.insert(id, most);
        } else {
            let message = "has no definitions, and there are too many rounds here to write out. They run one after \
                           another, and only the last is compensated.";
            survey.gap(parent, message);
        }
    }
    copied
}

impl Encoder<'_> {
    /// The rounds of a loop, or of an event handler of the scope `id`.
    pub(super) fn repeated(&mut self, id: ActivityId, body: ActivityId) -> Activity {
        let Some(rounds) = self.survey.rounds_of(body) else { return self.activity(body) };
        let Some(most) = rounds.most else { return self.open_loop(rounds) };
        let term = match self.copied.get(&body) {
            Some(0) => repeat(Expression::FALSE, self.round(rounds)),
            Some(_) => self.written_out(rounds, most),
            None => self.counted(rounds, most),
        };
        if !rounds.endless {
            return term;
        }
        let has_events = |outer| self.process.scope(outer).is_some_and(|scope| !scope.events.is_empty());
        if self.process.ancestors(id).any(has_events) {
            let message =
                "has no event handlers, so at the bound this loop may be stuck while they could still fire.";
            self.survey.gap(id, message);
        }
        sequence([term, self.stop()])
    }

    fn round(&mut self, rounds: Rounds) -> Activity {
        let body = self.activity(rounds.body);
        if let Some(trigger) = rounds.trigger { Activity::Pick(vec![(guard(trigger), body)]) } else { body }
    }

    fn round_of_loop(&mut self, rounds: Rounds) -> Activity {
        self.within(Context { in_loop: true, ..self.context.clone() }, |encoder| encoder.round(rounds))
    }

    /// ⟦while A⟧ = more := true ; more ∗ (⟦A⟧ ⊓ more := false)
    fn open_loop(&mut self, rounds: Rounds) -> Activity {
        if rounds.endless {
            return repeat(Expression::TRUE, self.round_of_loop(rounds));
        }
        let more = self.fresh("more");
        let (round, leave) = (self.round_of_loop(rounds), assign(&more, Expression::FALSE));
        let round =
            if rounds.at_least_once { sequence([round, optional(leave)]) } else { either([round, leave]) };
        sequence([assign(&more, Expression::TRUE), repeat(read(&more), round)])
    }

    /// ⟦forEach A⟧ = skip ⊓ (i := 0 ; (i < bound) ∗ (⟦A⟧ ; (i := i + 1 ⊓ i := bound)))
    fn counted(&mut self, rounds: Rounds, most: u32) -> Activity {
        let counter = self.fresh("round");
        let next = assign(&counter, apply(Operator::Plus, [read(&counter), number(1)]));
        let next =
            either([next].into_iter().chain((!rounds.endless).then(|| assign(&counter, number(most)))));
        let round = sequence([self.round_of_loop(rounds), next]);
        let looping = repeat(apply(Operator::Less, [read(&counter), number(most)]), round);
        let term = after([assign(&counter, number(0))], looping);
        if rounds.at_least_once || rounds.endless { term } else { optional(term) }
    }

    /// ⟦forEach A⟧ = (⟦A⟧₁ ⊓ skip) ; (⟦A⟧₂ ⊓ skip), or with ∥ between them.
    fn written_out(&mut self, rounds: Rounds, most: u32) -> Activity {
        let copies = (0..most).map(|copy| {
            let round = self.in_copy(rounds.body, copy, |encoder| encoder.round(rounds));
            if rounds.endless || (rounds.at_least_once && copy == 0) { round } else { optional(round) }
        });
        if rounds.parallel { flow(Vec::new(), copies) } else { sequence(copies) }
    }

    pub(super) fn in_copy<T>(
        &mut self,
        body: ActivityId,
        copy: u32,
        encode: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.copies.push((body, copy));
        let result = encode(self);
        self.copies.pop();
        result
    }
}
