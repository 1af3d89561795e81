//! The few runs of the table, against all runs.

use super::ledger::{Answer, Failure, Ledger, Request};
use super::outcomes::Split;
use super::{Analysis, Outcome};
use crate::bpel::generate::{self, Features};
use crate::bpel::read;
use crate::bpel::semantics::{Action, State, Step};
use crate::bpel::syntax::{ActivityId, Kind};
use crate::model::{Ending, Meter, Options};
use std::collections::{BTreeSet, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

/// A site with more states than this is passed over.
const MAX_STATES: usize = 3_000;

/// Something that is so at the end of a run.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fact {
    Undone(ActivityId),
    NotUndone(ActivityId),
    Kept(ActivityId),
    Handler(Option<ActivityId>),
    End(Ending),
    /// The caller of this request gets no reply.
    Unanswered(Request),
}

/// Every interleaving and every branch in which only the site fails, and nothing overtakes its fault.
fn all_runs(analysis: &Analysis, site: Failure) -> Option<Vec<(Ledger, Ending)>> {
    let (machine, process) = (&analysis.machine, analysis.machine.process());
    let (mut seen, mut ended) = (HashSet::new(), Vec::new());
    let mut pending = vec![(machine.start(), Ledger::default())];
    while let Some((state, ledger)) = pending.pop() {
        let mut hasher = DefaultHasher::new();
        (state.pack(), &ledger).hash(&mut hasher);
        if !seen.insert(hasher.finish()) {
            continue;
        }
        (seen.len() <= MAX_STATES).then_some(())?;
        let mut steps = machine.detailed_steps(&state);
        ended.extend(
            state.end().filter(|_| steps.is_empty() && ledger.has_failed).map(|end| (ledger.clone(), end)),
        );
        if !steps.iter().all(|step| overtakes(analysis, &state, &ledger, step)) {
            steps.retain(|step| !overtakes(analysis, &state, &ledger, step));
        }
        for step in steps {
            let is_site =
                !ledger.has_failed && step.taken.place.at == site.at && step.taken.action == Action::Perform;
            let fails = is_site
                && (step.failure() == Some(site.fault)
                    || matches!(process[site.at].kind, Kind::Throw { .. }));
            if fails || step.failure().is_none() {
                let mut ledger = ledger.clone();
                if fails {
                    ledger.fail(process, &state, &step.taken);
                }
                ledger.record(process, site.at, &step);
                pending.push((step.target, ledger));
            }
        }
    }
    Some(ended)
}

fn overtakes(analysis: &Analysis, state: &State, ledger: &Ledger, step: &Step) -> bool {
    let (process, taken) = (analysis.machine.process(), &step.taken);
    let stopped = match (taken.action, &process[taken.place.at].kind) {
        (Action::Raise, _) | (Action::Perform, Kind::Throw { .. } | Kind::Rethrow) => {
            state.struck_by(process, taken)
        }
        (Action::Perform, Kind::Exit) => &[],
        (Action::Count, _) => &taken.path()[..taken.path().len() - 1],
        _ => return false,
    };
    ledger.is_overtaken_by(state, taken, stopped)
}

fn facts_of_run(ledger: &Ledger, end: Ending, scopes: &[ActivityId]) -> Vec<Fact> {
    let undone = |&scope: &ActivityId| match ledger.undone().any(|undone| undone == scope) {
        true => Fact::Undone(scope),
        false => Fact::NotUndone(scope),
    };
    let kept = ledger.done.keys().map(|&scope| Fact::Kept(scope));
    let kept = kept.chain(ledger.open.iter().map(|open| Fact::Unanswered(open.0)));
    scopes
        .iter()
        .map(undone)
        .chain(kept)
        .chain([Fact::End(end), Fact::Handler(ledger.handlers.first().copied())])
        .collect()
}

fn facts_of_outcome(outcome: &Outcome, scopes: &[ActivityId]) -> Vec<Fact> {
    let Some(end) = outcome.head.end else { return Vec::new() };
    let possible = |split: &Split<ActivityId>| [&split.always[..], &split.maybe].concat();
    let undone = possible(&outcome.undone).into_iter().map(Fact::Undone);
    let not_undone =
        scopes.iter().filter(|it| !outcome.undone.always.contains(it)).map(|&it| Fact::NotUndone(it));
    let kept = possible(&outcome.kept).into_iter().map(Fact::Kept);
    let callers = outcome.callers.always.iter().chain(&outcome.callers.maybe);
    let left = callers.filter(|(_, answer)| matches!(answer, Answer::Nothing | Answer::Uncaught(_)));
    let kept = kept.chain(left.map(|caller| Fact::Unanswered(caller.0)));
    let head = [Fact::End(end), Fact::Handler(outcome.head.handlers.first().copied())];
    undone.chain(not_undone).chain(kept).chain(head).collect()
}

#[test]
fn a_row_tells_only_what_some_interleaving_does_and_nearly_always_all_of_it() {
    let (mut compared, mut partial) = (0, Vec::new());
    for seed in generate::seeds() {
        let text = generate::process(seed, Features::ALL);
        let process = Rc::new(read(&text).0.unwrap());
        let analysis = Analysis::new(&process, &Options::default());
        let scopes: Vec<_> = process
            .ids()
            .filter(|&id| process.scope(id).is_some_and(|it| it.compensation.is_some()))
            .collect();
        for site in analysis.sites() {
            let Some(runs) = all_runs(&analysis, site) else { break };
            let row = Meter::finish(async |meter| analysis.row(site, false, meter).await);
            let told: BTreeSet<Fact> =
                row.outcomes.iter().flat_map(|it| facts_of_outcome(it, &scopes)).collect();
            let real: BTreeSet<Fact> =
                runs.iter().flat_map(|(ledger, end)| facts_of_run(ledger, *end, &scopes)).collect();
            compared += 1;
            assert!(told.is_subset(&real), "seed {seed}, {site:?}: no run has {:?}", told.difference(&real));
            partial.extend((told != real).then(|| {
                format!("seed {seed}, {site:?} misses {:?}", real.difference(&told).collect::<Vec<_>>())
            }));
        }
    }
    // The search gives up what needs three branches at particular points at once. That must stay rare.
    assert!(compared > 0 && 100 * partial.len() <= compared.max(500), "of {compared} rows: {partial:#?}");
}

#[test]
fn the_positions_of_a_witness_replay_its_events() {
    for seed in generate::seeds() {
        let process = Rc::new(read(&generate::process(seed, Features::ALL)).0.unwrap());
        let analysis = Analysis::new(&process, &Options::default());
        for site in analysis.sites().into_iter().take(3) {
            for outcome in
                Meter::finish(async |meter| analysis.row(site, true, meter).await).outcomes.iter().take(3)
            {
                let shown = analysis.shown(&outcome.witness, outcome.head.end);
                let steps: Vec<Step> = analysis.machine.run(&shown.precise_steps.unwrap()).collect();
                let events: Vec<String> =
                    steps.iter().filter_map(|step| analysis.machine.event(step)).collect();
                assert_eq!((events, steps.len()), (shown.events, outcome.witness.len()), "seed {seed}");
                assert!(steps.iter().any(|step| step.taken.place.at == site.at), "seed {seed}");
            }
        }
    }
}
