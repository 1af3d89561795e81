//! Findings and formulas of the search that leaves out interleavings, against the search of all of them.

use super::grammars;
use crate::analysis::asctl::{self, Runs};
use crate::api::{Engine, Examine, FindingKind, Language, Options, Subject, Verify};
use crate::bpel::findings::{Doubts, findings, search};
use crate::bpel::generate::{self, Features};
use crate::bpel::generate_data::with_data;
use crate::bpel::semantics::{Detail, State, Trust, shorthand};
use crate::bpel::{Machine, read};
use crate::graph::{Explorer, Search};
use crate::model::{Ending, Meter, Status};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

const MAX_STATES: u32 = 1_500;

/// All that findings are made of: the activities that start, the breaches of rules for requests, and the last states.
async fn seen(source: &str, options: &Options, is_watching: bool, meter: &Meter) -> Option<BTreeSet<String>> {
    let process = Rc::new(read(source).0.unwrap());
    let detail = Detail { origins: true, ..Detail::default() };
    let seen = Rc::new(RefCell::new(BTreeSet::new()));
    let mut doubts = Doubts::new();
    let (explorer, twin) = loop {
        let trust = if is_watching { &doubts.trust } else { &Trust::Nobody };
        let machine = || Machine::trusting(process.clone(), options, detail, trust);
        let noted = seen.clone();
        let watched = doubts.watch(machine()).watched_by(move |step| {
            let started = step.record.observed.iter().filter(|(_, status)| *status == Status::Running);
            noted.borrow_mut().extend(started.map(|(id, _)| format!("{id:?}")));
        });
        let mut twin = machine();
        let mut explorer = match is_watching {
            true => search::watching(watched, &mut twin, Vec::new(), MAX_STATES),
            false => Explorer::new(Box::new(watched), Search::Reduced, MAX_STATES),
        };
        explorer.explore(meter).await;
        if !is_watching || !doubts.withdraw_trust() {
            break (explorer, twin);
        }
    };
    if explorer.graph().limit.is_some()
        || is_watching && !search::ignores_nothing(&explorer, &twin, meter).await
    {
        return None;
    }
    let possible = crate::bpel::semantics::may_start(&process, twin.facts());
    let mut seen = seen.take();
    let impossible = process.ids().filter(|id| !possible.contains(id));
    assert_eq!(impossible.map(|id| format!("{id:?}")).find(|id| seen.contains(id)), None, "{source}");
    for id in explorer.graph().states() {
        let state = State::unpack(explorer.state(id))?;
        let knowledge = state.knowledge.as_ref()?;
        seen.extend(knowledge.mishaps.iter().map(|mishap| format!("{mishap:?}")));
        if let Some(end) = explorer.graph().ending(id) {
            let unanswered = Vec::from_iter(knowledge.unanswered());
            seen.insert(format!(
                "{end:?} {:?} {unanswered:?}",
                crate::bpel::semantics::inspect::cause(&state)
            ));
        }
    }
    Some(seen)
}

#[test]
fn a_search_that_watches_no_event_sees_what_the_search_of_all_orders_does() {
    let is_compared = |&seed: &u64| {
        let source = match seed % 4 {
            0 => grammars::BPEL.text(seed),
            1 => with_data(seed),
            2 => grammars::APPLICATION.text(seed),
            _ => generate::process(seed, Features::ALL),
        };
        let options = Options {
            precise: true,
            bound: 1 + u32::from(seed % 3 == 0),
            partner_faults: seed % 7 == 0,
            ..Options::default()
        };
        let both = Meter::finish(async |meter| {
            seen(&source, &options, false, meter).await.zip(seen(&source, &options, true, meter).await)
        });
        both.inspect(|(all, watching)| assert_eq!(watching, all, "seed {seed}: {source}")).is_some()
    };
    assert!(2 * generate::seeds().filter(is_compared).count() > generate::seeds().count());
}

#[test]
fn a_formula_on_two_events_has_the_answer_of_the_search_of_all_orders() {
    let mut answers = BTreeSet::new();
    for seed in generate::seeds() {
        let source = if seed % 3 == 0 { &grammars::APPLICATION } else { &grammars::BPEL }.text(seed);
        let formulas = ["EF {a} EF {b}", "!E[{!a} U {b}]", "AF {b}", "EF {b} E[{!a} U {completed}]"];
        let formula = formulas[seed as usize % 4].replace("a}", "invoke.p.e1}").replace("b}", "invoke.p.e3}");
        let options = Options { precise: true, bound: 1, max_states: MAX_STATES, ..Options::default() };
        let subject = Subject::new(&source, Language::Bpel).with_options(options);
        let Ok(quick) = Engine::new().ask(Verify::new(subject, &formula)) else { continue };
        let machine = Machine::new(Rc::new(read(&source).0.unwrap()), &options);
        let mut all = Explorer::new(Box::new(machine), Search::Reduced, MAX_STATES);
        let parsed = asctl::parse(&formula).unwrap().formula;
        let outcome = Meter::finish(async |meter| asctl::verify(&mut all, &parsed, Runs::All, meter).await);
        if let Some((Ok(holds), Some(quick))) = outcome.map(|outcome| (outcome.holds, quick.holds)) {
            assert_eq!(quick, holds, "seed {seed}: {formula} in {source}");
            answers.insert(holds);
        }
    }
    assert_eq!(answers.len(), 2);
}

#[test]
fn a_wide_flow_is_examined_with_few_states() {
    let scopes: String = (0..40).map(|n| format!("[S{n} do{n}] ")).collect();
    let forgetful = "<faultHandlers><catchAll><empty/></catchAll></faultHandlers>";
    for (body, kind, count) in [
        (format!("<sequence><flow> {scopes} </flow> ^f </sequence>"), FindingKind::UncaughtFault, 1),
        (
            format!("{forgetful} <sequence><flow> {scopes} </flow> ^f </sequence>"),
            FindingKind::NeverCompensated,
            40,
        ),
        (format!("<flow> {scopes} </flow>"), FindingKind::NeverCompensated, 0),
    ] {
        let options = Options { max_states: 500, ..Options::default() };
        let subject = Subject::new(shorthand(&body), Language::Bpel).with_options(options);
        let found = Engine::new().ask(Examine::new(subject)).unwrap();
        assert_eq!((found.limit, found.findings.len()), (None, count), "{body}");
        assert!(found.findings.iter().all(|finding| finding.kind == kind));
    }
}

#[test]
fn a_run_that_was_found_among_halted_threads_replays_step_by_step() {
    let mut replayed = 0;
    for seed in generate::seeds().step_by(2) {
        let source = grammars::APPLICATION.text(seed / 2);
        let options = Options { precise: true, max_states: MAX_STATES, ..Options::default() };
        let process = Rc::new(read(&source).0.unwrap());
        let examined = Meter::finish(async |meter| findings(&process, &options, meter).await);
        let machine = Machine::new(process, &options);
        for found in examined.found.into_iter().filter(|found| found.kind == FindingKind::UncaughtFault) {
            let run = found.run.unwrap_or_else(|| panic!("seed {seed}: no run in {source}"));
            let steps = Vec::from_iter(machine.run(&run.steps.unwrap()));
            assert_eq!(Vec::from_iter(steps.iter().filter_map(|step| machine.event(step))), run.events);
            assert_eq!(steps.last().unwrap().target.instance.ending(), Some(Ending::Faulted), "{source}");
            replayed += 1;
        }
    }
    assert!(8 * replayed > generate::seeds().count());
}
