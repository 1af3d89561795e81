//! Hennessy–Milner logic, the formulas that come with a "no", and the relations of the textbooks.

use crate::compare::compare;
use crate::support::{amends, cases, trace_line};
use amends_core::api::*;
use amends_core::unstable::{Dispute, EventMap};
use serde_json::json;

fn holds(subject: &Subject, formula: &str) -> Option<bool> {
    Engine::new()
        .ask(Verify::new(subject.clone(), formula))
        .unwrap_or_else(|why| panic!("{formula}: {why}"))
        .holds
}

/// The answer, after `verify` has confirmed its formula on both sides.
fn confirmed(left: &Subject, right: &Subject, by: &str) -> Compared {
    let compared = Engine::new().ask(Compare::new(left.clone(), right.clone(), by.parse().unwrap())).unwrap();
    if let Some(formula) = &compared.formula {
        assert_eq!([holds(left, formula), holds(right, formula)], [Some(true), Some(false)], "{formula}");
    }
    compared
}

#[test]
fn random_programs_have_the_verdicts_of_caal_and_each_no_has_a_short_formula() {
    for case in cases("ccs.json") {
        let source = Subject::new(case["source"].as_str().unwrap(), Language::Ccs);
        let [left, right] = ["Left", "Right"].map(|name| source.clone().running(Some(name.into())));
        for (formula, expected) in case["left_satisfies"].as_object().unwrap() {
            assert_eq!(holds(&left, formula), expected.as_bool(), "{formula} of {}", source.text);
        }
        for (by, expected) in case["related"].as_object().unwrap() {
            let compared = confirmed(&left, &right, by);
            assert_eq!(compared.holds, expected.as_bool(), "{by} of {}", source.text);
            assert_eq!(compared.formula.is_none(), expected == true, "{by} of {}", source.text);
            assert!(compared.formula.is_none_or(|formula| formula.len() < 60), "{by} of {}", source.text);
        }
    }
}

#[test]
fn the_relations_of_the_textbooks_tell_the_usual_pairs_apart() {
    let relations = ["strong", "branching", "weak", "simulation", "weak-simulation", "prefixes"];
    for (left, right, verdicts) in [
        ("(a.0) \\ {a}", "0", "yyyyyy"),
        ("a.tau.b.0", "a.b.0", "nyynyy"),
        ("a.(tau.b.0 + c.0) + a.b.0", "a.(tau.b.0 + c.0)", "nnynyy"),
        ("a.b.0 + a.c.0", "a.(b.0 + c.0)", "nnnyyy"),
        ("a.(b.0 + c.0)", "a.b.0 + a.c.0", "nnnnny"),
        ("a.b.0 + a.0", "a.b.0", "nnnyyy"),
        ("tau.a.0 + b.0", "a.0 + b.0", "nnnnyy"),
        ("Spin = tau.Spin", "0", "nyynyy"),
        ("0", "tick.0", "nnnyyn"),
    ] {
        let [left, right] = [left, right].map(|text| Subject::new(text, Language::Ccs));
        for (by, verdict) in relations.into_iter().zip(verdicts.chars()) {
            let compared = confirmed(&left, &right, by);
            assert_eq!(compared.holds, Some(verdict == 'y'), "{} by {by}", left.text);
            assert_eq!(compared.formula.is_some(), verdict == 'n', "{} by {by}", left.text);
        }
    }
}

#[test]
fn a_no_has_its_formula_in_every_language() {
    use Language::*;
    let long = |last: &str| format!("{}{last}", "a ; b ; ".repeat(20));
    let mut wrong = Vec::new();
    let invoke = "<invoke partnerLink='p' operation='a'/>";
    let fails = format!("<sequence>{invoke}<throw faultName='f'/></sequence>");
    for (language, left, right, by, formula) in [
        (Ccs, "a.(b.0 + c.0)", "a.b.0 + a.c.0", "strong", "[a]<c>tt"),
        (Ccsp, "a ; THROW", "a", "weak", "<<a>>faulted"),
        (Ccsp, "a ; THROW", "a", "weak-simulation", "<<a>>faulted"),
        (Ccsp, &long("c"), &long("d"), "weak", "X min= <<c>>tt or <->X; X"),
        (Ccsp, "p / q", "p / r", "weak", "<<p>><<forward.completed>><<q>>tt"),
        (Bpel, invoke, &fails, "branching", "<<invoke.p.a>>completed"),
        (Bpel0, "wait 1 ; inv a", "inv a", "weak", "[[invoke.a]]ff"),
        (Bpel0, "inv a", "inv b", "bpel0", "<<invoke.a>>tt"),
        (Webpi, "a<>", "b<>", "barbed", "<<↓a>>tt"),
        (Pi, "tau.a<>", "b<>", "barbed", "<<↓a>>tt"),
        (Pi, "x(u).[u=a]b<>", "x(u).0", "weak", "<<x(a)>><<\"b<>\">>tt"),
        (Pi, "x(u).x(v).u<>", "x(u).x(v).v<>", "strong", "<x(n1)><x(x)><\"n1<>\">tt"),
        (Webpi, "x(u).0", "x(u).if u = a then b<> else 0", "asynchronous", "<<x(a)>>[[\"b<>\"]]ff"),
        (TimedPi, "timer^2(a().b<>, c<>)", "timer^1(a().b<>, d<>)", "barbed", "[[↓d]]ff"),
        (Webpi, "a().b<>", "a().c<>", "asynchronous", "<<a()>><<\"b<>\">>tt"),
    ] {
        let found = confirmed(&Subject::new(left, language), &Subject::new(right, language), by).formula;
        wrong.extend((found.as_deref() != Some(formula)).then(|| format!("{left} by {by}: {found:?}")));
    }
    assert!(wrong.is_empty(), "{wrong:?}");
}

#[test]
fn a_formula_without_recursion_is_settled_in_an_endless_graph_and_an_invariant_is_not() {
    let ask = |formula| {
        amends(
            &["verify", "-", formula, "--language", "ccs", "--max-states", "300", "--json"],
            "C = up.(C | down.0)",
        )
    };
    assert_eq!(ask("[up][up]<down><down>[down]ff").status, 0);
    assert_eq!(ask("X max= <up>tt and [-]X; X").status, 3);
    let refuted = ask("X max= [down][down]ff and [-]X; X");
    assert_eq!((refuted.status, trace_line(&refuted.json()["witness"])), (1, "up up down down".into()));
}

#[test]
fn a_slip_in_a_formula_is_pointed_at_in_the_words_of_its_own_logic() {
    let ask = |formula| amends(&["verify", "-", formula, "--language", "ccs", "--json"], "coin.tea.0").json();
    assert_eq!(
        ask("[coim]ff")["remarks"],
        json!(["the source names no event `coim`; the nearest is `coin`"])
    );
    for (formula, hint) in [("<coin>tea", "`<tea>tt`"), ("EF coin", ""), ("X max= <coin>Y; X", "`Y max= …;`")]
    {
        let problem = &ask(formula)["diagnostics"][0];
        assert_eq!(problem["input"], "formula");
        assert!(problem["hint"].as_str().unwrap_or_default().contains(hint), "{problem}");
    }
}

/// Who wins when the person tries every line of play.
fn winners(dispute: &Dispute) -> Vec<Player> {
    let game = Engine::new().ask(dispute.clone()).unwrap();
    assert_eq!((game.moves as usize, game.options.is_empty()), (dispute.moves.len(), game.over.is_some()));
    let after = |next| Dispute { moves: [&dispute.moves[..], &[next]].concat(), ..dispute.clone() };
    (0..game.options.len() as u32).flat_map(|next| winners(&after(next))).chain(game.winner).collect()
}

#[test]
fn a_person_can_win_the_game_of_a_formula_in_one_role_and_never_in_the_other() {
    let subject = Subject::new("P = a.b.P + a.tau.c.P", Language::Ccs);
    for (formula, favourite, outsider) in [
        ("X max= <->tt and [-]X; X", Player::Defender, Player::Attacker),
        ("X min= <<c>>tt or [-]X; X", Player::Attacker, Player::Defender),
        ("not [[a]]<b>tt", Player::Defender, Player::Attacker),
    ] {
        let played = |role| {
            let notation = Notation::Ascii;
            winners(&Dispute {
                subject: subject.clone(),
                formula: formula.into(),
                role,
                moves: Vec::new(),
                notation,
            })
        };
        assert!(played(favourite).contains(&favourite), "{formula}");
        assert!(!played(outsider).contains(&outsider), "{formula}");
    }
}

#[test]
fn the_suggested_map_makes_a_users_own_encoding_agree() {
    let call = |link, operation| format!("<invoke partnerLink='{link}' operation='{operation}'/>");
    let process = format!(
        "<sequence>{}{}{}</sequence>",
        call("hotel", "book"),
        call("audit", "log"),
        call("car", "book")
    );
    let sides = [("bpel", &*process), ("ccsp", "bookHotel ; bookCar")];
    let first = compare(sides, "weak", &[]);
    let renamed = [["bookHotel", "invoke.hotel.book"], ["bookCar", "invoke.car.book"]];
    assert_eq!(first.status, 1);
    assert_eq!(first.json()["suggestion"], json!({"renamed": renamed, "hidden": ["invoke.audit.log"]}));
    let map = |hotel, car| {
        compare(sides, "weak", &["--rename", hotel, "--rename", car, "--hide", "invoke.audit.*"])
    };
    assert_eq!(map("bookHotel=invoke.hotel.book", "bookCar=invoke.car.book").status, 0);
    assert_eq!(map("bookCar=invoke.hotel.book", "bookHotel=invoke.car.book").status, 1);
    assert!(compare([("ccsp", "pay ; ship"), ("ccsp", "x")], "weak", &[]).json()["suggestion"].is_null());
    assert_eq!(compare([("webpi", "a<>"); 2], "barbed", &["--hide", "a"]).status, 2);
}

#[test]
fn a_trace_that_only_the_right_has_is_replayed_in_lockstep_under_its_new_names() {
    let [left, right] = ["a / u", "x / v"].map(|text| Subject::new(text, Language::Ccsp));
    let map = EventMap { renamed: vec![("x".into(), "a".into())], hidden: Vec::new() };
    let compare = Compare::new(left, right, Relation::Refines).mapping(map);
    let trace = Engine::new().ask(compare.clone()).unwrap().witness.unwrap().trace.unwrap();
    assert_eq!(trace.events, ["a", "forward.completed", "v"]);
    let mut lockstep = Lockstep::new(compare.left, Vec::new(), trace.events);
    lockstep.beside = Some(compare.right);
    lockstep.end = trace.end;
    let lanes = Engine::new().ask(lockstep).unwrap().lanes;
    assert_eq!([lanes[0].followed, lanes[1].followed], [2, 3]);
    assert_eq!((&lanes[0].events, lanes[1].run.end), (&vec!["u".to_owned()], Some(Ending::Completed)));
}

#[test]
fn compensable_terms_are_compared_with_their_compensations() {
    for (left, right, by, expected) in [
        ("p / q", "p / r", "traces", false),
        ("p / q", "p / (q ; SKIP)", "weak", true),
        ("a / u ; b / v", "(a ; b) / (v ; u)", "refines", true),
        ("a / u ; b / v", "(a ; b) / (u ; v)", "refines", false),
        ("[ p / q ]", "[ p / r ]", "weak", true),
    ] {
        assert_eq!(
            compare([("ccsp", left), ("ccsp", right)], by, &[]).json()["holds"],
            expected,
            "{left} and {right}"
        );
    }
}

#[test]
fn barbed_bisimilarity_of_terms_that_grow_for_ever_is_unknown() {
    let grows = |more| format!("!a(x).(new y)(a<y> | y().x<>{more}) | a<z>");
    let found = compare([("webpi", &grows("")), ("webpi", &grows(" | y().0"))], "barbed", &[]);
    assert_eq!((found.status, &found.json()["limit"]), (3, &json!("size")));
}

#[test]
fn a_process_is_asked_by_the_precise_model_with_the_outcomes_of_its_events() {
    let mut options = Options::default();
    options.partner_faults = true;
    let subject = Subject::new("<invoke partnerLink='p' operation='a' outputVariable='v'/>", Language::Bpel);
    let subject = subject.with_options(options);
    for (formula, expected) in [
        ("<<invoke.p.a>>faulted and <<invoke.p.a>>completed", true),
        ("<<invoke.p.a:ok>>faulted", false),
        ("[[invoke.p.a:fault]]<<tau>>faulted", true),
    ] {
        assert_eq!(holds(&subject, formula), Some(expected), "{formula}");
    }
}

#[test]
fn a_term_can_receive_any_name_that_a_formula_mentions() {
    for language in [Language::Pi, Language::Webpi] {
        let echo = Subject::new("x(u).u<>", language);
        for (formula, expected) in [("<x(a)><a<>>tt", true), ("[x(a)]ff", false), ("[x]<'a>tt", false)] {
            assert_eq!(holds(&echo, formula), Some(expected), "{formula} in {language}");
        }
    }
    let buffer = Subject::new("B = x(u).y<u>.B", Language::Pi);
    assert_eq!(holds(&buffer, "X max= <->tt and [x(a)]<y<a>>tt and [-]X; X"), Some(true));
}

#[test]
fn two_terms_of_the_pi_calculus_are_offered_the_same_names_in_lockstep() {
    let [left, right] = ["x(u).0", "x(u).[u=a]b<>"].map(|text| Subject::new(text, Language::Pi));
    let mut lockstep = Lockstep::new(left, Vec::new(), vec!["x(a)".into(), "b<>".into()]);
    lockstep.beside = Some(right);
    let lanes = Engine::new().ask(lockstep).unwrap().lanes;
    assert_eq!([lanes[0].followed, lanes[1].followed], [1, 2]);
}
