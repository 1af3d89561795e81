//! Links that were written once must open for ever. Add to `tests/links`, and change nothing there.

use crate::support::{amends, files, read};
use amends_core::api::{Engine, Language, Scene, Step, Tab};
use amends_core::unstable::Track;
use serde_json::{Value, json};

/// Whether `whole` has everything that `part` has. A later scene may have more fields.
fn holds(whole: &Value, part: &Value) -> bool {
    match part.as_object() {
        Some(fields) => fields.iter().all(|(name, value)| holds(&whole[name], value)),
        None => whole == part,
    }
}

#[test]
fn every_link_of_an_earlier_release_opens_as_the_same_scene_and_run() {
    let mut fixtures = files("tests/links");
    fixtures.retain(|file| file.extension().is_some_and(|extension| extension == "json"));
    assert!(!fixtures.is_empty());
    for file in fixtures {
        let fixture: Value = serde_json::from_str(&read(&file)).unwrap();
        let opened = Scene::from_link(fixture["link"].as_str().unwrap()).unwrap();
        assert_eq!(opened.warning, None, "{file:?}");
        assert!(holds(&serde_json::to_value(&opened.scene).unwrap(), &fixture["scene"]), "{file:?}");
        let run = Engine::new().ask(Step::new(opened.scene.subject(), opened.scene.steps)).unwrap();
        let events: Vec<String> = run.history.into_iter().filter_map(|step| step.event).collect();
        assert_eq!((Value::from(events), run.dropped), (fixture["events"].clone(), 0), "{file:?}");
    }
}

/// These were made by release 033e673, in mid-run on random processes and terms, in every encoding.
#[test]
fn every_recorded_run_replays_with_the_same_events() {
    let mut changed = Vec::new();
    for (index, line) in read("tests/links/recorded.jsonl").lines().enumerate() {
        let recorded: Value = serde_json::from_str(line).unwrap();
        let scene = Scene::from_link(recorded["link"].as_str().unwrap()).unwrap().scene;
        let subject = scene.subject();
        let run = Engine::new().ask(Step::new(subject.clone(), scene.steps)).unwrap();
        let events: Vec<String> = run.history.into_iter().filter_map(|step| step.event).collect();
        let now = json!({"language": subject.language, "runs_in": subject.runs_in(), "events": events});
        if run.dropped > 0 || !holds(&recorded, &now) {
            changed.push(format!("line {}: {now}, and {} steps were cut", index + 1, run.dropped));
        }
    }
    assert!(changed.is_empty(), "{}", changed.join("\n"));
}

#[test]
fn two_processes_of_the_first_format_are_still_compared_by_their_control_flow() {
    let answer = |fault: &str| {
        let message = r#"partnerLink="client" operation="order""#;
        format!(r#"<sequence><receive {message} createInstance="yes"/><reply {message} {fault}/></sequence>"#)
    };
    let fields = json!({"source": answer(""), "second": answer(r#"faultName="no""#), "tab": "compare"});
    let open =
        |format: u32| Scene::from_file(&json!({"amends": format, "scene": fields}).to_string()).unwrap();
    let verdict = |scene: &Scene| Engine::new().ask(scene.comparison()).unwrap().holds;
    assert_eq!(verdict(&open(2).scene), Some(false));

    let mut old = open(1).scene;
    assert_eq!(verdict(&old), Some(true));
    let shared_again = Scene::from_link(&old.to_link("https://example.org/")).unwrap().scene;
    assert_eq!(verdict(&shared_again), Some(true));
    old.options.precise = true;
    assert_eq!(verdict(&old), Some(false));
}

#[test]
fn the_command_makes_the_link_that_the_page_makes() {
    let (file, base) = ("static/examples/start/saga.bpel", "https://example.org/course/");
    let mut scene = Scene::default();
    (scene.source, scene.tab, scene.encoding) = (read(file), Tab::Step, Some(Language::Ccsp));
    (scene.steps, scene.options.bound) = (vec![0, 0], 3);
    let fitted = Engine::new().ask(scene.fitting(Track::Run, scene.trail(Track::Run)).unwrap());
    scene.take_fitted(Track::Run, fitted.unwrap());
    let flags = ["--tab", "step", "--as", "ccsp", "--steps", "0,0", "--bound", "3"];
    let ran = amends(&[&["link", file, "--base", base, "--json"][..], &flags].concat(), "");
    assert_eq!(ran.json()["url"], scene.to_link(base));
    assert_eq!(amends(&["open", "-"], scene.to_link(base)).stdout, scene.source);
}

#[test]
fn a_long_link_gets_a_warning() {
    let term: String = (0..1000u32).map(|n| format!("a{} ; ", n.wrapping_mul(2_654_435_761))).collect();
    let [short, long] = ["a".into(), term + "a"].map(|term| amends(&["link", "-"], term));
    assert!(short.stderr.is_empty() && long.status == 0 && long.stderr.contains("as a file"), "{long:?}");
}
