//! The views of a graph, and the ways from their states to the stepper.

use crate::support::{cases, read};
use amends_core::api::{
    Ending, Engine, Graph, Graphed, Language, Limit, Reference, Replay, Step, Subject, View, Way,
};

const VIEWS: [View; 4] = [View::Steps, View::Strong, View::Weak, View::Events];

fn graph(engine: &Engine, subject: &Subject, view: Option<View>, whole: bool, steps: &[u32]) -> Graphed {
    let mut question = Graph::new(subject.clone());
    (question.settings.view, question.settings.whole, question.steps) = (view, whole, steps.to_vec());
    engine.ask(question).unwrap()
}

fn steps_of(engine: &Engine, subject: &Subject, way: &Way) -> Vec<u32> {
    match way {
        Way::Steps(steps) => steps.clone(),
        Way::Trace(events, end) => {
            engine.ask(Replay::new(subject.clone(), events.clone(), *end)).unwrap().steps
        }
    }
}

/// So many messages, each with its own receiver, which can be taken in any order.
fn independent(count: usize) -> Subject {
    let pairs: Vec<String> = (0..count).map(|index| format!("x{index}<> | x{index}().0")).collect();
    Subject::new(pairs.join(" | "), Language::Webpi)
}

#[test]
fn the_way_to_a_state_leads_the_stepper_to_that_state_in_every_view() {
    let engine = Engine::new();
    for case in cases("bpel.json").iter().step_by(3) {
        let subject =
            Subject::new(read(format!("tests/cases/{}", case["file"].as_str().unwrap())), Language::Bpel);
        for view in VIEWS {
            let whole = graph(&engine, &subject, Some(view), true, &[]);
            assert_eq!((whole.ways.len() as u64, whole.current), (whole.states, Some(0)));
            for (state, way) in (0..).zip(&whole.ways) {
                let there = graph(&engine, &subject, Some(view), true, &steps_of(&engine, &subject, way));
                assert_eq!(there.current, Some(state), "{view:?} of {}", case["file"]);
            }
            for (end, way) in &whole.endings {
                let run = engine.ask(Step::new(subject.clone(), steps_of(&engine, &subject, way))).unwrap();
                assert_eq!(run.end, Some(*end), "{view:?} of {}", case["file"]);
            }
        }
    }
}

#[test]
fn each_view_merges_more_than_the_one_before() {
    let term = "event a, b, c\n(new x) (x<> | x().a<> | x().(b<> | 0) | y<> | y().0) | a().0 | b().0";
    let subject = Subject::new(term, Language::Webpi);
    let sizes = VIEWS.map(|view| graph(&Engine::new(), &subject, Some(view), true, &[]).states);
    assert_eq!(sizes, [10, 8, 4, 2]);
}

#[test]
fn a_large_graph_is_drawn_around_the_current_state_even_beyond_the_search() {
    let (engine, subject) = (Engine::new(), independent(14));
    let near = graph(&engine, &subject, None, false, &[0; 9]);
    assert_eq!((near.view, near.limit, near.endings.len()), (View::Steps, Some(Limit::States), 0));
    assert!(near.ways.len() <= 24 && near.states < 2000);
    assert_eq!(near.ways[near.current.unwrap() as usize], Way::Steps(vec![0; 9]));
    let successors = near.ways.iter().filter(|way| matches!(way, Way::Steps(steps) if steps.len() == 10));
    assert_eq!(successors.count(), 5);
}

#[test]
fn searching_the_whole_finds_the_shortest_way_to_an_ending_that_is_not_drawn() {
    let found = graph(&Engine::new(), &independent(11), None, true, &[]);
    assert_eq!((found.states, found.limit), (2048, None));
    assert!(found.ways.len() <= 24);
    assert!(matches!(&found.endings[..], [(Ending::Completed, Way::Steps(steps))] if steps.len() == 11));
}

#[test]
fn an_asynchronous_encoding_opens_on_its_events_and_looks_like_its_process() {
    let (engine, process) =
        (Engine::new(), Subject::new(read("static/examples/start/travel-agency.bpel"), Language::Bpel));
    let encoded = graph(&engine, &process.clone().encoded_as(Language::Webpi), None, false, &[]);
    assert_eq!(encoded.view, View::Events);
    assert_eq!(encoded.drawing, graph(&engine, &process, Some(View::Events), false, &[]).drawing);
}

#[test]
fn a_search_that_hit_its_limit_says_so_in_every_view() {
    let mut subject = Subject::new("a || b || c || d || e || f", Language::Ccsp);
    subject.options.max_states = 5;
    for view in VIEWS {
        let cut = graph(&Engine::new(), &subject, Some(view), false, &[]);
        assert_eq!(cut.limit, Some(Limit::States), "{view:?}");
        let is_open = |hint: &str| hint.contains("not explored");
        assert!(
            cut.drawing
                .parts
                .iter()
                .any(|part| matches!(part.refers, Some(Reference::State(_))) && is_open(&part.hint))
        );
    }
}
