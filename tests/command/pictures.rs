//! The pictures of a run.

use crate::support::read;
use amends_core::api::{Drawing, Ending, Engine, Language, Pictured, Pictures, Replay, Subject};

const UNDONE: &str =
    "receive.client.order invoke.hotel.book invoke.airline.book invoke.airline.cancel invoke.hotel.cancel";

fn after(subject: Subject, events: usize, end: Option<Ending>) -> Pictured {
    let (engine, events) = (Engine::new(), UNDONE.split(' ').take(events).map(String::from).collect());
    let run = engine.ask(Replay::new(subject.clone(), events, end)).unwrap();
    assert!(run.complete);
    engine.ask(Pictures::new(subject, run.steps)).unwrap()
}

fn saga() -> Subject {
    Subject::new(read("static/examples/start/saga.bpel"), Language::Bpel)
}

fn hints(drawing: &Drawing) -> Vec<&str> {
    drawing.parts.iter().map(|part| part.hint.as_str()).collect()
}

#[test]
fn the_diagram_of_a_saga_that_failed_shows_what_was_undone() {
    let pictured = after(saga(), 5, Some(Ending::Faulted));
    let diagram = pictured.diagram.unwrap();
    for hint in ["scope Hotel: compensated", "scope Flight: compensated", "throw CardDeclined: faulted"] {
        assert!(hints(&diagram).contains(&hint), "{hint} is not among {:?}", hints(&diagram));
    }
    assert!(pictured.chart.unwrap().svg().contains(">invoke cancel<"));
}

#[test]
fn every_encoding_has_a_picture_of_its_state_and_the_chart_of_the_process() {
    for target in [Language::Webpi, Language::Ccsp, Language::Bpel0] {
        let pictured = after(saga().encoded_as(target), 3, None);
        assert!(pictured.diagram.is_none() && !pictured.state.is_empty(), "{target}");
        assert_eq!(pictured.chart, after(saga(), 3, None).chart, "{target}");
    }
}
