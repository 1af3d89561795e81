//! The few runs of the table, against all runs.

use super::ledger::{Answer, Failure, Ledger, Request};
use super::outcomes::{Split, callers};
use super::run::Run;
use super::{Analysis, Outcome};
use crate::bpel::facts::{self, FaultId};
use crate::bpel::generate::{self, Features};
use crate::bpel::semantics::{Action, State, Step};
use crate::bpel::syntax::{ActivityId, Kind};
use crate::bpel::{generate_data, read};
use crate::model::{Ending, Meter, Options};
use std::collections::{BTreeSet, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

/// A site with more states than this is passed over.
const MAX_STATES: usize = 1_000;

/// Something that is so at the end of a run.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fact {
    Ends,
    Undone(ActivityId),
    NotUndone(ActivityId),
    Kept(ActivityId),
    NotKept(ActivityId),
    Interrupted(ActivityId),
    Caller(Request, Answer),
}

/// The runs that a fact is said of: their second failure, their handlers, and how they end.
type Course = (Option<Failure>, Vec<ActivityId>, Ending, Option<FaultId>);

/// Every interleaving and every branch in which only the site fails, and nothing overtakes its fault.
fn all_runs(analysis: &Analysis, site: Failure, second: bool) -> Option<Vec<Run>> {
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
        if steps.is_empty() && ledger.has_failed {
            let uncaught = machine.uncaught(&state);
            ended.push(Run { end: state.end(), uncaught, ledger: ledger.clone(), ..Run::default() });
        }
        if !steps.iter().all(|step| overtakes(analysis, &state, &ledger, step)) {
            steps.retain(|step| !overtakes(analysis, &state, &ledger, step));
        }
        for step in steps {
            let (at, mut ledger) = (step.taken.place.at, ledger.clone());
            let is_site = !ledger.has_failed && at == site.at && step.taken.action == Action::Perform;
            let is_thrown = matches!(process[at].kind, Kind::Throw { .. });
            let may_be_second = second && ledger.has_failed && ledger.second.is_none();
            match step.failure() {
                fault if is_site && (is_thrown || fault == Some(site.fault)) => {
                    ledger.fail(process, &state, &step.taken)
                }
                Some(fault) if may_be_second && facts::enclosing_handler(process, at).is_some() => {
                    ledger.second = Some(Failure { at, fault })
                }
                Some(_) => continue,
                None => {}
            }
            ledger.record(process, site.at, &step);
            pending.push((step.target, ledger));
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

fn facts_of_run(run: &Run, scopes: &[ActivityId]) -> Vec<(Course, Fact)> {
    let (ledger, Some(end)) = (&run.ledger, run.end) else { return Vec::new() };
    let mut facts = vec![Fact::Ends];
    for &scope in scopes {
        let is_undone = ledger.undone().any(|undone| undone == scope);
        facts.push(if is_undone { Fact::Undone(scope) } else { Fact::NotUndone(scope) });
        facts.push(if ledger.done.contains_key(&scope) { Fact::Kept(scope) } else { Fact::NotKept(scope) });
    }
    facts.extend(ledger.interrupted().map(Fact::Interrupted));
    facts.extend(callers(run).into_iter().map(|(request, answer)| Fact::Caller(request, answer)));
    let course = (ledger.second, ledger.handlers.clone(), end, run.uncaught);
    facts.into_iter().map(|fact| (course.clone(), fact)).collect()
}

fn possible<T: Clone>(split: &Split<T>) -> impl Iterator<Item = T> {
    split.always.iter().chain(&split.maybe).cloned()
}

fn facts_of_outcome(outcome: &Outcome, scopes: &[ActivityId]) -> Vec<(Course, Fact)> {
    let (head, Some(end)) = (&outcome.head, outcome.head.end) else { return Vec::new() };
    let not_always = |split: &Split<ActivityId>| -> Vec<ActivityId> {
        scopes.iter().copied().filter(|scope| !split.always.contains(scope)).collect()
    };
    let mut facts = vec![Fact::Ends];
    facts.extend(possible(&outcome.undone).map(Fact::Undone));
    facts.extend(not_always(&outcome.undone).into_iter().map(Fact::NotUndone));
    facts.extend(possible(&outcome.kept).map(Fact::Kept));
    facts.extend(not_always(&outcome.kept).into_iter().map(Fact::NotKept));
    facts.extend(possible(&outcome.interrupted).map(Fact::Interrupted));
    facts.extend(possible(&outcome.callers).map(|(request, answer)| Fact::Caller(request, answer)));
    let course = (head.second, head.handlers.clone(), end, head.uncaught);
    facts.into_iter().map(|fact| (course.clone(), fact)).collect()
}

/// Compares the rows of each process with all its runs. Gives how many rows were complete, and how many were not.
fn compare(texts: impl Fn(u64) -> String, second: bool, options: &Options) -> (usize, usize) {
    let (mut complete, mut cut, mut wrong) = (0, 0, Vec::new());
    for seed in generate::seeds() {
        let process = Rc::new(read(&texts(seed)).0.unwrap());
        let analysis = Analysis::new(&process, options);
        let is_compensable = |&id: &ActivityId| process.scope(id).is_some_and(|it| it.compensation.is_some());
        let scopes: Vec<_> = process.ids().filter(is_compensable).collect();
        for site in analysis.sites() {
            let Some(runs) = all_runs(&analysis, site, second) else { break };
            let row = Meter::finish(async |meter| analysis.row(site, second, meter).await);
            let told: BTreeSet<_> =
                row.outcomes.iter().flat_map(|it| facts_of_outcome(it, &scopes)).collect();
            let real: BTreeSet<_> = runs.iter().flat_map(|run| facts_of_run(run, &scopes)).collect();
            let missed = real.difference(&told).filter(|_| row.is_complete).map(|fact| ("misses", fact));
            let mut errors = told.difference(&real).map(|fact| ("invents", fact)).chain(missed);
            wrong.extend(errors.next().map(|(how, fact)| format!("seed {seed}, {site:?} {how} {fact:?}")));
            complete += usize::from(row.is_complete);
            cut += usize::from(!row.is_complete);
        }
    }
    println!("{complete} complete rows, {cut} cut");
    assert!(wrong.is_empty(), "{wrong:#?}");
    (complete, cut)
}

fn any_process(seed: u64) -> String {
    generate::process(seed, Features::ALL)
}

#[test]
fn a_row_tells_exactly_what_the_interleavings_do() {
    for texts in [any_process, generate_data::with_data, racing_scopes] {
        let (complete, cut) = compare(texts, false, &Options::default());
        assert!(complete > 100 * cut, "{complete} rows are complete, and {cut} are not");
    }
}

#[test]
fn so_does_a_row_with_a_second_failure() {
    for texts in [any_process, racing_scopes] {
        let (complete, cut) = compare(texts, true, &Options::default());
        assert!(complete > 100 * cut, "{complete} rows are complete, and {cut} are not");
    }
}

#[test]
fn a_row_whose_search_is_cut_says_so_and_invents_nothing() {
    let (complete, cut) = compare(any_process, false, &Options { max_states: 500, ..Options::default() });
    assert!(complete > 0 && cut > 0, "{complete} rows are complete, and {cut} are not");
}

/// Nested scopes with handlers, whose branches only race. The schedules alone answer most of their rows.
fn racing_scopes(seed: u64) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    let body = part(&mut rng, 5);
    let rest = ["", "<throw faultName='t:late'/>"][rng.usize(..2)];
    format!(
        "<process name='P' xmlns='http://docs.oasis-open.org/wsbpel/2.0/process/executable' xmlns:t='urn:t'>
         <sequence>{body}{rest}</sequence></process>"
    )
}

fn part(rng: &mut fastrand::Rng, size: usize) -> String {
    let mut handler = |chance, opening: &str, closing: &str| {
        let bodies = ["<empty/>", "<invoke partnerLink='p' operation='undo'/>", "<compensate/>"];
        let body = bodies[rng.usize(..bodies.len() - usize::from(size < 3))];
        if rng.u8(..10) < chance { format!("{opening}{body}{closing}") } else { String::new() }
    };
    let handlers = [
        handler(2, "<faultHandlers><catchAll>", "</catchAll></faultHandlers>"),
        handler(7, "<compensationHandler>", "</compensationHandler>"),
        handler(2, "<terminationHandler>", "</terminationHandler>"),
    ];
    let left = rng.usize(1..size.max(2));
    let inside = match rng.u8(..6) {
        _ if size <= 1 => "<invoke partnerLink='p' operation='do'/>".to_owned(),
        0 => format!("<if><condition>$c{size}</condition>{}</if>", part(rng, size - 1)),
        1 | 2 => format!("<sequence>{}{}</sequence>", part(rng, left), part(rng, size - left)),
        _ => format!("<flow>{}{}</flow>", part(rng, left), part(rng, size - left)),
    };
    let is_scope = size <= 1 || rng.bool();
    if is_scope { format!("<scope>{}{inside}</scope>", handlers.concat()) } else { inside }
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
