//! The Examples menu.

use crate::support::{amends, files, read};
use amends_core::api::{Check, Engine, ExampleGroup, Language, Scene, Step, Verify};
use std::collections::BTreeSet;
use std::path::PathBuf;

fn groups() -> Vec<(PathBuf, ExampleGroup)> {
    let folders: Vec<String> = serde_json::from_str(&read("static/examples/index.json")).unwrap();
    let folders = folders.iter().map(|folder| PathBuf::from(format!("static/examples/{folder}")));
    folders
        .map(|folder| (folder.clone(), serde_json::from_str(&read(folder.join("index.json"))).unwrap()))
        .collect()
}

/// Every example's title and scene.
pub fn scenes() -> Vec<(String, Scene)> {
    let mut scenes = Vec::new();
    for (folder, group) in groups() {
        for example in group.examples {
            assert!(!example.title.is_empty() && example.about.ends_with('.'), "{example:?}");
            scenes.push((example.title.clone(), example.open(|file| read(folder.join(file)))));
        }
    }
    scenes
}

/// Checks that the scene's texts can be read, that its run fits, and that it survives a link.
pub fn assert_opens(title: &str, scene: &Scene) {
    let engine = Engine::new();
    let stepped = engine.ask(Step::new(scene.subject(), scene.steps.clone()));
    assert_eq!(stepped.unwrap_or_else(|why| panic!("{title}: {why}")).dropped, 0, "{title}");
    if !scene.second.is_empty() {
        engine.ask(Check::new(scene.second_subject())).unwrap_or_else(|why| panic!("{title}: {why}"));
    }
    assert_eq!(&Scene::from_link(&scene.to_link("")).unwrap().scene, scene, "{title}");
}

#[test]
fn every_example_opens() {
    for (title, scene) in scenes() {
        assert_opens(&title, &scene);
    }
}

#[test]
fn every_file_of_the_examples_is_in_the_menu() {
    let mut listed = BTreeSet::from([PathBuf::from("static/examples/index.json")]);
    for (folder, group) in groups() {
        listed.insert(folder.join("index.json"));
        let named = group.examples.iter().flat_map(|it| {
            [&it.file].into_iter().chain(&it.second).chain(&it.scenario).chain(&it.attachments)
        });
        listed.extend(named.filter(|file| !file.starts_with("../")).map(|file| folder.join(file)));
    }
    assert_eq!(listed, files("static/examples").into_iter().collect());
}

#[test]
fn the_language_of_every_example_is_detected_when_it_is_pasted() {
    for file in files("static/examples") {
        if let Some(language) = Language::of_file(file.to_str().unwrap()) {
            let text = read(&file);
            assert_eq!(Language::detect(&text), language.with_time_of(&text), "{file:?}");
        }
    }
}

#[test]
fn the_car_broker_is_always_stuck_as_printed_and_always_completes_once_repaired() {
    for (file, ending) in [("car-broker-printed", "stuck"), ("car-broker", "completed")] {
        let source = read(format!("static/examples/ccsp/{file}.ccsp"));
        let found = amends(&["traces", "-", "--json"], source).json();
        let endings = found["traces"].as_array().unwrap().iter().map(|trace| trace["end"].as_str().unwrap());
        assert_eq!((&found["complete"], endings.collect()), (&true.into(), BTreeSet::from([ending])));
    }
}

#[test]
fn the_travel_agency_and_forced_termination_open_on_what_they_promise() {
    let scene = |title: &str| scenes().into_iter().find(|(own, _)| own == title).unwrap().1;
    let agency = scene("The travel agency");
    let holds = |formula: &String| Engine::new().ask(Verify::new(agency.subject(), formula)).unwrap().holds;
    assert_eq!(agency.formulas.iter().map(holds).collect::<Vec<_>>(), [Some(true), Some(false)]);

    let forced = scene("Forced termination");
    let next = Engine::new().ask(Step::new(forced.subject(), forced.steps)).unwrap().next;
    assert!(next.iter().any(|step| step.rule == "FORCED"), "{next:?}");
    let unforced = Engine::new().ask(scene("Without forced termination").comparison()).unwrap();
    assert_eq!(unforced.witness.unwrap().trace.unwrap().events, ["invoke.a1", "invoke.a4", "invoke.c1"]);
}
