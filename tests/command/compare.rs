//! `amends compare`, and the game.

use crate::examples::scenes;
use crate::support::{Ran, amends, cases, trace_line};
use amends_core::api::*;
use serde_json::json;

/// Compares two texts, each saved with the extension of its language.
pub fn compare(sides: [(&str, &str); 2], by: &str, more: &[&str]) -> Ran {
    let folder = format!("{}/compare-{:?}", env!("CARGO_TARGET_TMPDIR"), std::thread::current().id());
    std::fs::create_dir_all(&folder).unwrap();
    let [left, right] = [0, 1].map(|side| {
        let path = format!("{folder}/{side}.{}", sides[side].0);
        std::fs::write(&path, sides[side].1).unwrap();
        path
    });
    amends(&[&["compare", &left, &right, "--by", by, "--json"], more].concat(), "")
}

fn question(language: Language, left: &str, right: &str, by: Relation) -> Compare {
    Compare::new(Subject::new(left, language), Subject::new(right, language), by)
}

#[test]
fn every_pair_has_its_listed_verdicts_and_a_no_has_a_witness() {
    for case in cases("compare.json") {
        let sides =
            ["left", "right"].map(|side| (case["language"].as_str().unwrap(), case[side].as_str().unwrap()));
        for (by, holds) in case["verdicts"].as_object().unwrap() {
            let ran = compare(sides, by, &[]);
            let (found, status) = (ran.json(), i32::from(holds != true));
            assert_eq!((&found["holds"], ran.status), (holds, status), "{} by {by}", case["name"]);
            assert_eq!(found["witness"].is_null(), holds == true, "{} by {by}", case["name"]);
        }
    }
}

#[test]
fn languages_are_compared_by_their_events_and_endings() {
    let ccsp = ("ccsp", "invoke.a ; THROW");
    assert_eq!(compare([ccsp, ("bpel0", "inv a ; throw")], "traces", &[]).status, 0);
    let witness = &compare([ccsp, ("bpel0", "inv a")], "weak", &[]).json()["witness"];
    assert_eq!((trace_line(witness), &witness["only_in"]), ("invoke.a faulted".into(), &json!("left")));
    let webpi = ("webpi", "event a\n(new k)(k<> | k().a<>) | a().0");
    assert_eq!(["weak", "strong"].map(|by| compare([webpi, ("ccsp", "a")], by, &[]).status), [0, 1]);
}

#[test]
fn a_limit_gives_unknown_unless_the_part_explored_settles_it() {
    let counter = ("ccsp", "Count = up ; (Count || down)");
    let found = compare([counter, counter], "weak", &["--max-states", "200"]);
    assert_eq!(
        (found.status, &found.json()["holds"], &found.json()["limit"]),
        (3, &json!(null), &json!("states"))
    );
    assert!(found.json()["states"].as_u64().unwrap() >= 200);
    assert_eq!(compare([counter, ("ccsp", "up")], "weak", &["--max-states", "200"]).status, 1);
}

#[test]
fn input_that_cannot_be_compared_is_refused_with_its_reason() {
    for (sides, by, input, message) in [
        ([("ccsp", "a"), ("ccsp", "a ;")], "weak", "second", "expected"),
        ([("ccsp", "a"), ("webpi", "a<>")], "labelled", "request", "the left side is cCSP"),
        ([("webpi", "timer^1(a().0, 0)"), ("webpi", "0")], "labelled", "request", "the left side is Timed-π"),
        ([("bpel0", "l := 1"), ("bpel0", "skip links {l := true}")], "bpel0", "request", "`l` is a link"),
    ] {
        let ran = compare(sides, by, &[]);
        let problem = &ran.json()["diagnostics"][0];
        assert_eq!((ran.status, &problem["input"]), (2, &json!(input)), "{ran:?}");
        assert!(problem["message"].as_str().unwrap().contains(message), "{ran:?}");
    }
    assert_eq!(compare([("ccsp", "a"); 2], "bpel0:x", &[]).status, 2);
}

#[test]
fn bpel0_names_the_lowest_level_and_the_two_handlers() {
    let scope = |handler| format!("{{ inv x ? inv y : skip }}k || {{ inv a ? {handler} : skip }}n");
    let witness =
        &compare([("bpel0", &scope("inv u")), ("bpel0", &scope("inv v"))], "bpel0:7", &[]).json()["witness"];
    assert_eq!(witness["level"], 1);
    assert_eq!([0, 1].map(|side| &witness["handlers"][side]["text"]), ["inv u", "inv v"]);
}

#[test]
fn a_file_of_webpi_may_have_deadlines_or_timers() {
    let timer = "static/examples/time/timer.webpi";
    let traces = amends(&["traces", timer], "").stdout;
    assert_eq!(traces, "faulted\nanswer completed\n");
    assert_eq!(amends(&["compare", timer, "--to", "webpi", "--by", "simulates"], "").status, 0);
    let encoded = amends(&["encode", timer, "--to", "webpi"], "").stdout;
    assert_eq!(Language::detect(&encoded), Language::TimedWebpi);
    assert_eq!(amends(&["traces", "-", "--language", "webpi"], encoded).stdout, traces);
}

#[test]
fn every_example_has_the_verdict_that_it_is_there_to_show() {
    let verdicts = [
        ("The moment of choice", "traces", "weak"),
        ("A forwarder is invisible", "asynchronous", "labelled"),
        ("Not a congruence: a dead input", "asynchronous", "labelled"),
        ("The dead input in a workunit", "barbed", "asynchronous"),
        ("Still not a congruence: protected parts", "asynchronous", "labelled"),
        ("Handler reducibility", "labelled", ""),
        ("Decoupling, where it holds", "labelled", ""),
        ("Decoupling, where it fails", "barbed", "asynchronous"),
        ("Rewriting an event handler", "labelled", ""),
        ("0-bisimilar, but not 1-bisimilar", "bpel0:0", "bpel0:1"),
        ("Equivalent scopes with different names", "bpel0", ""),
        ("A timer that is not simulated", "", "simulates"),
        ("Time matters", "traces", "weak"),
    ];
    let scenes = scenes();
    for (title, holds, fails) in verdicts {
        let mut compare = scenes.iter().find(|(known, _)| known == title).unwrap().1.comparison();
        for (by, expected) in [(holds, true), (fails, false)].into_iter().filter(|(by, _)| !by.is_empty()) {
            compare.by = by.parse().unwrap();
            assert_eq!(Engine::new().ask(compare.clone()).unwrap().holds, Some(expected), "{title} by {by}");
        }
    }
}

/// Who wins when the person tries every line of play.
fn winners(compare: &Compare, role: Player, moves: Vec<u32>) -> Vec<Player> {
    let game = Engine::new().ask(Play::new(compare.clone(), role, moves.clone())).unwrap();
    assert_eq!((game.moves as usize, game.options.is_empty()), (moves.len(), game.winner.is_some()));
    let further = (0..game.options.len() as u32)
        .flat_map(|next| winners(compare, role, [&moves[..], &[next]].concat()));
    further.chain(game.winner).collect()
}

#[test]
fn a_person_can_win_in_one_role_and_never_in_the_other() {
    for (language, left, right, by, favourite) in [
        (Language::Ccsp, "a ; (b [] c)", "(a ; b) [] (a ; c)", Relation::Weak, Player::Attacker),
        (Language::Webpi, "x(u).x<u>", "0", Relation::Asynchronous, Player::Defender),
        (Language::Webpi, "x(u).x<u>", "0", Relation::Labelled, Player::Attacker),
        (
            Language::Bpel0,
            "{ skip ? inv u : skip }n",
            "{ skip ? inv v : skip }n",
            Relation::Bpel0,
            Player::Attacker,
        ),
    ] {
        let compare = question(language, left, right, by);
        let outsider = if favourite == Player::Attacker { Player::Defender } else { Player::Attacker };
        assert!(winners(&compare, favourite, vec![]).contains(&favourite), "{left}");
        assert!(!winners(&compare, outsider, vec![]).contains(&outsider), "{left}");
    }
}

#[test]
fn moves_that_no_longer_fit_are_dropped() {
    let compare = question(Language::Ccsp, "a ; b", "a ; b", Relation::Weak);
    let game = Engine::new().ask(Play::new(compare, Player::Attacker, vec![0, 99, 0])).unwrap();
    assert_eq!((game.moves, game.rounds.len()), (1, 1));
}

#[test]
fn two_interfaces_that_do_not_fit_get_the_condition_and_the_action_or_run() {
    let ask = |left: &str, right: &str, by| {
        let [left, right] = [left, right].map(|name| format!("static/examples/{name}.interface"));
        amends(&["compare", &left, &right, "--by", by, "--json"], "")
    };
    let composed = ask("interface/shop", "interface/store", "compatible");
    assert_eq!(composed.status, 0);
    let text = composed.json()["composition"]["text"].as_str().unwrap().to_owned();
    assert!(amends(&["traces", "-"], text).stdout.contains("ChkStore.OK GetOffer.OK"));
    assert_eq!(ask("interface/store", "interface/store-restocks", "substitutes").status, 0);

    let clash = ask("interface/shop-signature", "interface-broken/also-apologizes", "compatible");
    let unmet = &clash.json()["witness"]["unmet"];
    assert_eq!(
        (clash.status, &unmet["action"], &unmet["side"]),
        (1, &json!("Apologize.OK"), &json!("right"))
    );
    assert_eq!(unmet["condition"], "the two interfaces support different actions");
    let hasty = ask("interface/store", "interface-broken/orders-first", "substitutes").json();
    assert_eq!(trace_line(&hasty["witness"]), "Order.OK");
}

#[test]
fn two_processes_are_compared_by_their_interfaces() {
    let call = |operation| format!("<invoke partnerLink='p' operation='{operation}'/>");
    let process = |name: &str, body: &str| format!("<process name='{name}'>\n{body}</process>");
    let either = process("P", &format!("<flow>{}{}</flow>", call("a"), call("b")));
    let ordered = process("P", &format!("<sequence>{}{}</sequence>", call("a"), call("b")));
    let ask = |left: &str, right: &str, by| compare([("bpel", left), ("bpel", right)], by, &[]);
    assert_eq!(ask(&either, &ordered, "substitutes").status, 0);
    assert_eq!(trace_line(&ask(&ordered, &either, "substitutes").json()["witness"]), "invoke.p.b");
    assert_eq!(ask(&ordered, &process("P", &call("c")), "substitutes").status, 1);
    assert_eq!(ask(&ordered, &process("Q", &call("c")), "compatible").status, 0);
    assert_eq!(ask(&ordered, &either, "compatible").json()["witness"]["unmet"]["action"], "P.OK");
}

#[test]
fn a_process_that_waits_for_an_answer_is_compatible_only_with_one_that_gives_it() {
    let client = "<process name='Client'>
        <invoke partnerLink='hotel' portType='a:Hotel' operation='book' outputVariable='room'/></process>";
    let reply = |more| format!("<reply partnerLink='guest' operation='book' {more}/>");
    for (port_type, answer, compatible) in [
        ("portType='b:Hotel'", reply(""), true),
        ("portType='b:Hotel'", reply("faultName='full'"), false),
        ("portType='b:Hotel'", String::new(), false),
        ("", String::new(), false),
        ("portType='b:Airline'", String::new(), true),
    ] {
        let service = format!(
            "<process name='Service'><sequence>
            <receive partnerLink='guest' {port_type} operation='book'/>{answer}</sequence></process>"
        );
        for (pair, side) in [([client, &service], "left"), ([&service, client], "right")] {
            let found = compare(pair.map(|text| ("bpel", text)), "compatible", &[]).json();
            assert_eq!(found["holds"], compatible, "{service}");
            if !compatible {
                let unmet = &found["witness"]["unmet"];
                assert_eq!(
                    [&unmet["action"], &unmet["side"], &unmet["line"]],
                    [&json!("book.OK"), &json!(side), &json!(2)]
                );
            }
        }
    }
}
