//! What the page asks so that a run can be followed: the next event, a run to play, and pictures that fit.

use crate::support::read;
use amends_core::api::*;
use amends_core::unstable::{Blame, FittedDiagram, Frame, Onward, Pace, Past, Showcase, Visit};

const PANE: Frame = Frame { width: 640, height: 640 };

fn saga() -> Subject {
    Subject::new(read("static/examples/start/saga.bpel"), Language::Bpel)
}

fn webpi(text: &str) -> Subject {
    Subject::new(text, Language::Webpi)
}

fn stepped(subject: &Subject, steps: &[u32]) -> Stepped {
    Engine::new().ask(Step::new(subject.clone(), steps.to_vec())).unwrap()
}

fn events(subject: &Subject, steps: &[u32]) -> Vec<String> {
    stepped(subject, steps).history.into_iter().filter_map(|step| step.event).collect()
}

fn next_event(subject: &Subject, steps: &[u32], ahead: &[u32]) -> Vec<u32> {
    let (steps, ahead) = (steps.to_vec(), ahead.to_vec());
    Engine::new().ask(Onward { subject: subject.clone(), steps, ahead, pace: Pace::NextEvent }).unwrap()
}

fn texts(drawing: &Drawing) -> Vec<&str> {
    drawing.parts.iter().flat_map(|part| &part.shapes).map(|shape| shape.element().text).collect()
}

fn graph(subject: &Subject, steps: &[u32]) -> Graph {
    let mut graph = Graph::new(subject.clone());
    graph.steps = steps.to_vec();
    graph.frame = Some(PANE);
    graph
}

#[test]
fn next_event_takes_one_event_at_a_time_and_waits_at_the_choice_of_the_saga() {
    let simple = saga().with_options(Options::default().with_style(Style::Simple));
    for subject in [saga(), saga().encoded_as(Language::Webpi), simple.encoded_as(Language::Webpi)] {
        let mut steps = Vec::new();
        for count in 1..=3 {
            steps = next_event(&subject, &steps, &[]);
            assert_eq!(events(&subject, &steps).len(), count);
        }
        steps = next_event(&subject, &steps, &[]);
        assert_eq!(events(&subject, &steps).len(), 3);
        assert_eq!(stepped(&subject, &steps).next.len(), 2);
        assert_eq!(next_event(&subject, &steps, &[]), steps);
    }
}

#[test]
fn next_event_passes_a_choice_that_decides_nothing_or_that_was_prepared() {
    let idle = Subject::new("(SKIP ; a) [] (SKIP ; SKIP ; a)", Language::Ccsp);
    let independent = webpi("event e\nx<> | y<> | x().y2<> | y().y2().e<> | e().0");
    for subject in [idle, independent] {
        assert_eq!(events(&subject, &next_event(&subject, &[], &[])).len(), 1, "{}", subject.text);
    }
    let choice = webpi("event l, r\nx<> | x().l<> + x().r<> | l().0 | r().0");
    assert!(next_event(&choice, &[], &[]).is_empty());
    let mut prepared = [0, 1].map(|position| events(&choice, &next_event(&choice, &[], &[position])));
    prepared.sort();
    assert_eq!(prepared, [["l"], ["r"]]);
}

#[test]
fn the_run_to_play_has_the_fault_and_needs_partners_only_where_nothing_else_fails() {
    let shown = Engine::new().ask(Showcase { subject: saga() }).unwrap();
    assert!(shown.has_fault && !shown.options.partner_faults);
    assert_eq!(events(&saga(), &shown.steps)[3..], ["invoke.airline.cancel", "invoke.hotel.cancel"]);

    let call = Subject::new("<invoke partnerLink='p' operation='a' outputVariable='v'/>", Language::Bpel);
    let shown = Engine::new().ask(Showcase { subject: call }).unwrap();
    assert!(shown.has_fault && shown.options.partner_faults);
    let shown = Engine::new().ask(Showcase { subject: Subject::new("<empty/>", Language::Bpel) }).unwrap();
    assert!(!shown.has_fault && !shown.options.partner_faults);
}

#[test]
fn the_run_of_an_encoding_is_marked_on_the_diagram_of_its_process() {
    let subject = saga().encoded_as(Language::Ccsp);
    let trace = events(&saga(), &Engine::new().ask(Showcase { subject: saga() }).unwrap().steps);
    let run = Engine::new().ask(Replay::new(subject.clone(), trace, Some(Ending::Faulted))).unwrap();
    let question = FittedDiagram { subject, steps: Some(run.steps), frame: PANE, foldings: Vec::new() };
    let drawing = Engine::new().ask(question).unwrap().drawing;
    assert_eq!(texts(&drawing).iter().filter(|text| text.contains("compensated")).count(), 2);
}

#[test]
fn earlier_terms_keep_their_redex_and_the_last_one_says_what_is_new() {
    let mut step = Step::new(webpi("x<fresh> | x(y).y<> | other().0"), vec![0]);
    step.marks_changes = true;
    let marked = |term: &Printed, role| {
        let spans = term.marks.iter().filter(|mark| mark.role == role).map(|mark| mark.span);
        spans.map(|span| &term.text[span.start as usize..span.end as usize]).collect::<String>()
    };
    let past = Engine::new().ask(Past(step.clone())).unwrap();
    assert!(past.len() == 1 && marked(&past[0], Role::Redex).contains("x<fresh>"));
    let changed = marked(&Engine::new().ask(step).unwrap().term, Role::Changed);
    assert!(!changed.is_empty() && !changed.contains("other"), "{changed}");
}

#[test]
fn a_small_graph_fits_its_pane_and_keeps_its_fail() {
    let chain = (0..28).map(|index| format!("event_number_{index}")).collect::<Vec<_>>().join(" ; ");
    let full = saga().encoded_as(Language::Webpi);
    for subject in [saga(), full.clone(), Subject::new(chain, Language::Ccsp)] {
        let graphed = Engine::new().ask(graph(&subject, &[])).unwrap();
        let Drawing { width, height, .. } = graphed.drawing;
        assert_eq!(graphed.ways.len() as u64 + graphed.passed, graphed.states);
        assert!(4 * width <= 5 * PANE.width && 4 * height <= 5 * PANE.height, "{width} by {height}");
    }
    let graphed = Engine::new().ask(graph(&full, &[])).unwrap();
    assert!(graphed.passed > 0 && texts(&graphed.drawing).iter().any(|text| text.contains("FAIL")));
}

#[test]
fn a_visit_to_a_neighbour_extends_the_run_in_its_own_order() {
    let subject = Subject::new("a || b || c", Language::Ccsp);
    let engine = Engine::new();
    let run = |trace: &[&str]| {
        let trace = trace.iter().map(|&event| event.into()).collect();
        engine.ask(Replay::new(subject.clone(), trace, None)).unwrap().steps
    };
    let visit = |from: &[&str], to: &[&str]| {
        let question = Visit { graph: graph(&subject, &run(from)), to: Way::Steps(run(to)) };
        events(&subject, &engine.ask(question).unwrap())
    };
    assert_eq!(visit(&["c"], &["a", "c"]), ["c", "a"]);
    assert_eq!(visit(&["c", "b", "a"], &["b", "c"]), ["c", "b"]);
    assert_eq!(visit(&["c", "b"], &["a", "c"]), ["c", "a"]);
}

#[test]
fn a_difference_is_blamed_on_the_note_about_where_the_sides_part() {
    let text = "<sequence><invoke partnerLink='p' operation='a'/>\n<opaqueActivity/>\n<exit/></sequence>";
    let subject = Subject::new(text, Language::Bpel).encoded_as(Language::Ccsp);
    let engine = Engine::new();
    let AgreementVerdict::Differs(witness) = engine.ask(Agree::new(subject.clone())).unwrap().verdict else {
        panic!("cCSP has no exit");
    };
    assert!(engine.ask(Encode::new(subject.clone())).unwrap().notes.len() > 1);
    assert_eq!(engine.ask(Blame { subject, witness }).unwrap().map(|note| note.line), Some(3));
}
