//! Format 2: a stored run stays the same run when the text, or the code, changes under it.

use crate::support::{amends, read};
use amends_core::api::{
    Engine, Exercise, Goal, Language, Play, Player, Relation, Replay, Scene, Step, Style,
};
use amends_core::unstable::{FormulaGame, Outcome, Track};
use serde_json::{Value, json};

fn scene(source: &str) -> Scene {
    let mut scene = Scene::default();
    scene.source = source.into();
    scene
}

/// Fits the track as the page does, and passes the scene through a link.
fn fit(scene: &mut Scene, track: Track) -> (Outcome, Option<String>) {
    let fitted = Engine::new().ask(scene.fitting(track, scene.trail(track)).unwrap()).unwrap();
    let outcome = fitted.outcome;
    let loss = scene.take_fitted(track, fitted);
    assert_eq!(&Scene::from_link(&scene.to_link("")).unwrap().scene, scene);
    (outcome, loss)
}

fn stepped(source: &str, trace: &str) -> Scene {
    let (mut scene, (events, end)) = (scene(source), Goal::read_trace(trace));
    scene.steps = Engine::new().ask(Replay::new(scene.subject(), events, end)).unwrap().steps;
    fit(&mut scene, Track::Run);
    scene
}

fn trace(scene: &Scene) -> String {
    let run = Engine::new().ask(Step::new(scene.subject(), scene.steps.clone())).unwrap();
    let events = run.history.into_iter().filter_map(|step| step.event);
    events.chain(run.end.map(|end| end.name().into())).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_run_is_replayed_by_position_or_by_events_or_is_cut() {
    for (edited, wanted, is_cut) in [
        ("a ; (b [] c) ; d ; e -- later", "a c d", false),
        ("a ; (c [] b) ; d ; e", "a c d", false),
        ("a ; SKIP ; (b [] (SKIP ; SKIP ; c)) ; d ; e", "a c d", false),
        ("a ; ((c ; x) [] (c ; d)) ; e", "a c d", false),
        ("a ; (b [] c) ; x ; e", "a c", true),
        ("x ; (b [] c) ; d ; e", "", true),
    ] {
        let mut scene = stepped("a ; (b [] c) ; d ; e", "a c d");
        scene.source = edited.into();
        let (_, loss) = fit(&mut scene, Track::Run);
        assert_eq!((&*trace(&scene), loss.is_some()), (wanted, is_cut), "{edited}");
    }
}

#[test]
fn a_finished_run_keeps_its_trace_under_quite_another_encoder() {
    for seed in 0..8 {
        let mut scene = scene(&read("static/examples/start/saga.bpel"));
        let mut question = Step::new(scene.subject(), Vec::new());
        question.random = Some(seed);
        scene.steps = Engine::new().ask(question).unwrap().steps;
        fit(&mut scene, Track::Run);
        let wanted = trace(&scene);
        for encoding in [Language::Webpi, Language::Ccsp] {
            scene.encoding = Some(encoding);
            assert_eq!(fit(&mut scene, Track::Run), (Outcome::ByEvents, None));
            assert_eq!(trace(&scene), wanted, "{encoding}, seed {seed}");
        }
    }
}

#[test]
fn steps_that_lie_ahead_stay_ahead_when_a_run_is_replayed_by_events() {
    let mut scene = stepped("a ; b ; c", "a b c completed");
    scene.ahead = scene.steps.split_off(1);
    scene.source = "(x [] (SKIP ; SKIP ; a)) ; b ; c".into();
    fit(&mut scene, Track::Run);
    assert_eq!(trace(&scene), "a");
    scene.steps.append(&mut scene.ahead);
    assert_eq!(trace(&scene), "a b c completed");
}

#[test]
fn a_game_keeps_its_moves_when_their_positions_change() {
    let attacks = |scene: &Scene| -> Vec<String> {
        let game = Engine::new().ask(Play::new(scene.comparison(), Player::Attacker, scene.moves.clone()));
        game.unwrap().rounds.into_iter().map(|round| round.attack.text).collect()
    };
    let mut scene = scene("a || b");
    scene.second = scene.source.clone();
    scene.choose_relation(Relation::Strong);
    (scene.role, scene.moves) = (Some(Player::Attacker), vec![0]);
    fit(&mut scene, Track::Game);
    let made = attacks(&scene);

    (scene.source, scene.second) = ("b || a".into(), "b || a".into());
    assert_ne!(attacks(&scene), made);
    assert_eq!(fit(&mut scene, Track::Game).1, None);
    assert_eq!(attacks(&scene), made);

    scene.source = "x || y".into();
    assert_eq!(fit(&mut scene, Track::Game).0, Outcome::Cut(1));
}

#[test]
fn a_state_to_reach_is_found_again_and_is_never_swapped_for_another() {
    let teachers = stepped("(a [] b) ; c ; d", "b c");
    let mut scene = scene("(b [] a) ; c ; d");
    scene.exercise = Some(Exercise::new("Get there.", Goal::State(teachers.steps.clone())));
    scene.describe(Track::Goal, &teachers.trail(Track::Run));
    assert_eq!(fit(&mut scene, Track::Goal).1, None);
    scene.steps = scene.trail(Track::Goal).positions;
    assert_eq!(trace(&scene), "b c");

    scene.source = "(b [] a) ; x ; d".into();
    assert!(fit(&mut scene, Track::Goal).1.is_some());
    assert_eq!(scene.exercise.unwrap().goal, Goal::Run("b c".into()));
}

#[test]
fn a_stored_scene_names_its_language_and_style_and_keeps_them_whatever_is_detected_later() {
    let mut file: Value = serde_json::from_str(&scene("a ; b").to_file()).unwrap();
    assert_eq!((&file["scene"]["language"], &file["scene"]["style"]), (&json!("ccsp"), &json!("full")));
    assert_eq!(Scene::from_file(&file.to_string()).unwrap().scene.language, None);
    (file["scene"]["language"], file["scene"]["style"]) = (json!("bpel0"), json!("simple"));
    let opened = Scene::from_file(&file.to_string()).unwrap().scene;
    assert_eq!((opened.language, opened.options.style()), (Some(Language::Bpel0), Style::Simple));
}

#[test]
fn the_command_says_what_each_step_was_and_fits_a_link_that_it_opens() {
    let steps: Vec<String> = stepped("(a [] b) ; c", "b").steps.iter().map(u32::to_string).collect();
    let link = amends(&["link", "-", "--steps", &steps.join(",")], "(a [] b) ; c").stdout;
    let open_with = |source: &str| {
        let mut scene = Scene::from_link(&link).unwrap().scene;
        scene.source = source.into();
        amends(&["open", "-", "--scene"], scene.to_link(""))
    };
    assert_eq!(trace(&Scene::from_file(&open_with("(b [] a) ; c").stdout).unwrap().scene), "b");
    assert!(open_with("(a [] x) ; c").stderr.contains("cut short"));
}

#[test]
fn the_game_of_a_formula_keeps_its_moves_when_their_positions_change() {
    let reached =
        |scene: &Scene| Engine::new().ask(scene.dispute().unwrap()).unwrap().stages[1].term.text.clone();
    let mut scene = scene("a.b.0 + a.c.0");
    scene.language = Some(Language::Ccs);
    let formula = "<a><b>tt".into();
    scene.formula_game = Some(FormulaGame { formula, side: None, role: Player::Defender, moves: vec![0] });
    fit(&mut scene, Track::Dispute);
    let wanted = reached(&scene);

    scene.source = "a.c.0 + a.b.0".into();
    assert_ne!(reached(&scene), wanted);
    assert_eq!(fit(&mut scene, Track::Dispute).1, None);
    assert_eq!(reached(&scene), wanted);
}
