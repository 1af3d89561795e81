//! The stepper, replay and lockstep, through the public API.

use crate::support::{cases, read};
use amends_core::api::*;

const CALCULI: [Language; 3] = [Language::Webpi, Language::Ccsp, Language::Bpel0];

fn saga() -> Subject {
    Subject::new(read("static/examples/start/saga.bpel"), Language::Bpel)
}

fn events(run: &Stepped) -> Vec<String> {
    run.history.iter().filter_map(|step| step.event.clone()).collect()
}

fn random(engine: &Engine, subject: &Subject, seed: u32) -> Stepped {
    let mut request = Step::new(subject.clone(), Vec::new());
    request.random = Some(seed);
    engine.ask(request).unwrap()
}

/// Each process of the cases, itself and in each encoding that agrees, with its traces.
fn subjects() -> Vec<(Subject, Vec<String>)> {
    let mut subjects = Vec::new();
    for case in cases("bpel.json") {
        let process =
            Subject::new(read(format!("tests/cases/{}", case["file"].as_str().unwrap())), Language::Bpel);
        let traces: Vec<String> = serde_json::from_value(case["traces"].clone()).unwrap();
        let targets: Vec<Language> = serde_json::from_value(case["agree"].clone()).unwrap();
        let all = targets.into_iter().chain([Language::Bpel]);
        subjects.extend(all.map(|target| (process.clone().encoded_as(target), traces.clone())));
    }
    subjects
}

#[test]
fn a_replayed_trace_is_a_run_of_the_stepper_in_another_engine() {
    for (subject, traces) in subjects() {
        let stepper = Engine::new();
        for trace in [&traces[0], &traces[traces.len() - 1]] {
            let (wanted, end) = Goal::read_trace(trace);
            let replayed = Engine::new().ask(Replay::new(subject.clone(), wanted.clone(), end)).unwrap();
            let run = stepper.ask(Step::new(subject.clone(), replayed.steps)).unwrap();
            assert!(replayed.complete, "{trace} in {}", subject.runs_in());
            assert_eq!((events(&run), run.end, run.dropped), (wanted, end, 0), "in {}", subject.runs_in());
        }
    }
}

#[test]
fn a_random_run_ends_in_one_of_the_traces() {
    for (seed, (subject, traces)) in (0..).zip(subjects()) {
        let run = random(&Engine::new(), &subject, seed);
        let trace = (events(&run), run.end);
        assert!(
            traces.iter().any(|listed| Goal::read_trace(listed) == trace),
            "{trace:?} in {}",
            subject.runs_in()
        );
    }
}

#[test]
fn an_answer_does_not_depend_on_what_was_asked_before() {
    let engine = Engine::new();
    for target in CALCULI.into_iter().chain([Language::Bpel]) {
        let subject = Subject::new(read("static/examples/bpel/race.bpel"), Language::Bpel).encoded_as(target);
        for seed in 0..4 {
            let steps = random(&engine, &subject, seed).steps;
            let half = Step::new(subject.clone(), steps[..steps.len() / 2].to_vec());
            assert_eq!(engine.ask(half.clone()), Engine::new().ask(half), "{target}, seed {seed}");
        }
    }
}

#[test]
fn a_run_that_no_longer_fits_is_cut_and_says_so() {
    let run = Engine::new().ask(Step::new(Subject::new("a ; b", Language::Ccsp), vec![0, 7, 0])).unwrap();
    assert_eq!((events(&run), run.steps, run.dropped), (vec!["a".to_owned()], vec![0], 2));
}

#[test]
fn a_step_of_an_encoding_is_explained_and_points_at_the_process() {
    for target in CALCULI.into_iter().chain([Language::Bpel]) {
        let (engine, subject) = (Engine::new(), saga().encoded_as(target));
        let trace = vec!["receive.client.order".into(), "invoke.hotel.book".into()];
        let mut request =
            Step::new(subject.clone(), engine.ask(Replay::new(subject.clone(), trace, None)).unwrap().steps);
        request.focus = request.steps.pop();
        let stepped = engine.ask(request.clone()).unwrap();
        let booking = &stepped.next[request.focus.unwrap() as usize];
        let written = |span: &Span| &subject.text[span.start as usize..span.end as usize];
        let invoke = r#"<invoke partnerLink="hotel" operation="book"/>"#;
        assert!(booking.origins.iter().any(|span| written(span) == invoke), "{target}: {booking:?}");
        assert!(stepped.term.marks.iter().any(|mark| mark.role == Role::Redex), "{target}");
        assert_eq!(stepped.explanation.unwrap().rule.name, booking.rule);
    }
}

#[test]
fn a_trace_that_is_impossible_is_replayed_as_far_as_it_goes() {
    let replay = |trace| {
        let (events, end) = Goal::read_trace(trace);
        let term = Subject::new("(a ; b ; c) [] (a ; d)", Language::Ccsp);
        let found = Engine::new().ask(Replay::new(term, events, end)).unwrap();
        (found.followed, found.complete)
    };
    assert_eq!(
        ["a d completed", "a b", "a b d", "a d faulted", "x"].map(replay),
        [(2, true), (2, true), (2, false), (2, false), (0, false)]
    );
}

#[test]
fn replay_finds_its_way_past_endless_silent_steps() {
    let term = "event go\na<> | !a().a<> | b<> | b().c<> | c().go<> | go().0";
    let found =
        Engine::new().ask(Replay::new(Subject::new(term, Language::Webpi), vec!["go".into()], None)).unwrap();
    assert!(found.complete);
}

#[test]
fn in_lockstep_every_side_takes_the_chosen_events_to_the_same_ending() {
    let (engine, mut request) = (Engine::new(), Lockstep::new(saga(), CALCULI.into(), Vec::new()));
    let lanes = loop {
        let lanes = engine.ask(request.clone()).unwrap();
        assert!(lanes.lanes.iter().all(|lane| lane.keeps_up && events(&lane.run) == request.events));
        let Some((event, takers)) = lanes.events.first() else { break lanes.lanes };
        assert_eq!(takers.len(), 4);
        request.events.push(event.clone());
    };
    assert_eq!(request.events[3..], ["invoke.airline.cancel", "invoke.hotel.cancel"]);
    assert_eq!(lanes.iter().map(|lane| lane.run.end).collect::<Vec<_>>(), [Some(Ending::Faulted); 4]);
}

#[test]
fn a_witness_in_lockstep_leaves_one_side_behind_where_they_part() {
    let (engine, mut process) = (Engine::new(), saga());
    process.options.printed = true;
    let agreement = engine.ask(Agree::new(process.clone().encoded_as(Language::Webpi))).unwrap();
    let AgreementVerdict::Differs(witness) = agreement.verdict else { panic!("{agreement:?}") };
    let mut request = Lockstep::new(process, vec![Language::Webpi], witness.events.clone());
    request.end = witness.end;
    let lanes = engine.ask(request).unwrap().lanes;
    let [has, lacks] =
        if witness.only_in == OnlyIn::Bpel { [&lanes[0], &lanes[1]] } else { [&lanes[1], &lanes[0]] };
    assert_eq!((has.keeps_up, events(&has.run), has.run.end), (true, witness.events, witness.end));
    assert_eq!((lacks.keeps_up, lacks.followed), (false, witness.shared));
}

#[test]
fn a_long_job_comes_in_slices_and_lets_others_take_turns() {
    let engine = Engine::new();
    let wide = (0..11).map(|n| format!("(a{n} ; b{n})")).collect::<Vec<_>>().join(" || ");
    let mut job = engine.start(Explore::new(Subject::new(wide, Language::Ccsp)));
    assert_eq!(job.advance(), None);
    let early = job.states();
    assert_eq!(engine.ask(Traces::new(saga())).unwrap().traces.len(), 2);
    assert_eq!(job.advance(), None);
    assert!(0 < early && early < job.states());
}

#[test]
fn a_run_into_a_state_that_is_too_large_still_explains_its_steps() {
    let text = "inv athrow || (inv a ; inv b) |~| inv b".repeat(134);
    let (engine, subject) = (Engine::new(), Subject::new(text, Language::Bpel0));
    let stepped = engine.ask(Step::new(subject.clone(), vec![0, 0])).unwrap();
    assert_eq!(stepped.limit, Some(Limit::Size));
    assert!(!stepped.history.is_empty() && stepped.history.iter().all(|step| step.rule == "INV"));
    let latex = engine.ask(Latex::new(subject, Matter::Derivation(stepped.steps))).unwrap();
    assert!(latex.contains("\\begin{document}"));
}
