//! Properties, templates and findings.

use crate::support::{amends, cases, read};
use amends_core::api::{
    Engine, Examine, Language, Pattern, Step, Subject, Suggest, Template, Verified, Verify,
};
use serde_json::json;

const AGENCY: &str = "tests/cases/bpel/travel-agency.bpel";

fn verify(subject: &Subject, formula: &str) -> Verified {
    Engine::new().ask(Verify::new(subject.clone(), formula)).unwrap()
}

#[test]
fn the_travel_agency_has_the_verdicts_of_table_5_also_when_its_interface_is_saved() {
    let saved = amends(&["encode", AGENCY, "--to", "interface"], "").stdout;
    for case in cases("verify.json") {
        let (file, formula) =
            (format!("tests/cases/{}", case["file"].as_str().unwrap()), case["formula"].as_str().unwrap());
        let direct = amends(&["verify", &file, formula, "--json"], "");
        assert_eq!(
            (&direct.json()["holds"], direct.status),
            (&case["holds"], i32::from(case["holds"] == false)),
            "{formula}"
        );
        assert_eq!(direct.json()["witness"].is_null(), case["holds"] == true, "{formula}");
        let alone = amends(&["verify", "-", "--language", "interface", formula, "--json"], &saved);
        assert_eq!(alone.json()["holds"], case["holds"], "{formula}");
    }
}

#[test]
fn a_bare_formula_is_asked_of_the_events_of_any_language() {
    for (language, source, [a, b]) in [
        ("webpi", "event a, b\na<> | a().(b<> | b().0)", ["a", "b"]),
        ("ccsp", "[ a / b ; THROWW ]", ["a", "b"]),
        ("ccsp", "set M = {x}\nc?v:M ; d!v", ["c.x", "d.x"]),
        ("bpel0", "rec a ; wait 2 ; inv b", ["receive.a", "invoke.b"]),
        ("interface", "provides m.o m.o ->R (p, fork {a.o, c.o}, q), (q, b.o, return)", ["a.o", "b.o"]),
    ] {
        let status =
            |formula: String| amends(&["verify", "-", "--language", language, &formula], source).status;
        assert_eq!(status(format!("AF {{{a}}} AX {{{b}}}")), 0, "{source}");
        assert_eq!(status(format!("EF {{{b}}} EF {{{a}}}")), 1, "{source}");
        assert_eq!(status(format!("!EF {{{b}z}}")), 2, "{source}");
    }
}

#[test]
fn an_action_that_does_not_exist_is_an_error_that_suggests_the_nearest() {
    for (formula, column, nearest) in [
        ("!EF {invoke.us.cancle}", 6, "invoke.us.cancel"),
        ("!EF {forecast}", 6, "invoke.weather.forecast"),
        ("!EF {returnam.OK}", 6, "invoke.us.cancel"),
        ("BookTravel.NOCR -> true", 1, "BookTravel.NOCAR"),
        ("BookTravel.OK -> !EF {apologise.OK}", 23, "apologize.OK"),
        ("BookTravel.OK -> !EF {invoke.us.cancel}", 23, "returnam.OK"),
    ] {
        let ran = amends(&["verify", AGENCY, formula, "--json"], "");
        let problem = &ran.json()["diagnostics"][0];
        assert_eq!((ran.status, &problem["column"]), (2, &json!(column)), "{formula}");
        assert_eq!(problem["hint"], format!("did you mean `{nearest}`?"), "{formula}");
    }
}

#[test]
fn an_event_that_is_written_but_never_reached_is_checked_with_a_remark() {
    for (language, source, event) in [
        (Language::Ccsp, "[ a / b ]", "b"),
        (Language::Bpel0, "throw ; inv b", "invoke.b"),
        (Language::Webpi, "event b\nb().0", "b"),
        (
            Language::Bpel,
            r#"<sequence><exit/><invoke partnerLink="p" operation="b"/></sequence>"#,
            "invoke.p.b",
        ),
    ] {
        let verified = verify(&Subject::new(source, language), &format!("!EF {{{event}}}"));
        assert_eq!(
            (verified.holds, verified.remarks),
            (Some(true), vec![format!("no run does `{event}`")]),
            "{source}"
        );
    }
}

#[test]
fn a_limit_leaves_the_answer_unknown_unless_the_part_explored_settles_it() {
    let endless = "event a, b\nb<> | a<> | !a().(a<> | x<>) | b().0 | x(y).0";
    let ask = |formula| {
        let ran =
            amends(&["verify", "-", "--language", "webpi", formula, "--max-states", "50", "--json"], endless);
        (ran.status, ran.json()["holds"].clone())
    };
    assert_eq!(ask("AG EX {a}"), (3, json!(null)));
    assert_eq!(ask("EF {b}"), (0, json!(true)));
    assert_eq!(ask("AG {a}"), (1, json!(false)));
}

#[test]
fn a_reduced_search_is_not_used_where_branching_matters() {
    let source = r#"<sequence><invoke partnerLink="p" operation="a"/><if><condition>$x</condition>
        <invoke partnerLink="p" operation="b"/><else><invoke partnerLink="p" operation="c"/></else></if></sequence>"#;
    let verified = verify(&Subject::new(source, Language::Bpel), "EX (EX {invoke.p.b} & EX {invoke.p.c})");
    assert_eq!(verified.holds, Some(true));
    assert!(verified.witness.unwrap().steps.is_some());
}

#[test]
fn the_steps_of_a_witness_replay_in_the_stepper() {
    let agency = Subject::new(read(AGENCY), Language::Bpel);
    let by_action = verify(&agency, "BookTravel.OK -> AF {invokeam.OK}").witness.unwrap();
    let mut failing = agency.clone();
    failing.options.partner_faults = true;
    let found = Engine::new().ask(Examine::new(failing.clone())).unwrap().findings.remove(0).witness.unwrap();
    for (subject, witness) in [(agency, by_action), (failing, found)] {
        let steps = witness.steps.unwrap();
        let stepped =
            Engine::new().ask(Step::new(subject.encoded_as(witness.encoding), steps.clone())).unwrap();
        assert!(witness.end.is_some());
        assert_eq!((stepped.steps, stepped.end), (steps, witness.end));
    }
}

#[test]
fn each_template_holds_of_one_term_and_fails_of_another() {
    let apologising = Some("sorry".to_owned());
    for (pattern, failure, good, bad) in [
        (Pattern::Ends, None, "a ; b [] THROW", "P = a ; (P [] b)"),
        (Pattern::Ends, None, "a [| a |] a", "a [| a, b |] b"),
        (Pattern::Followed, None, "c [] a ; c ; b", "a ; b ; a"),
        (Pattern::NotBefore, None, "a ; b [] c", "a || b"),
        (Pattern::Undone, None, "a [] [ SKIP / THROW ; a / b ; THROWW ]", "a ; b [] a ; THROW"),
        (Pattern::Undone, apologising, "a [] a ; (b || sorry)", "a ; b [] a ; sorry"),
    ] {
        let mut template =
            if pattern == Pattern::Ends { Template::default() } else { Template::new(pattern, "a", "b") };
        template.failure = failure;
        let holds = |source| verify(&Subject::new(source, Language::Ccsp), &template.formula()).holds;
        assert_eq!((holds(good), holds(bad)), (Some(true), Some(false)), "{}", template.sentence());
        assert_eq!(Template::of_formula(&template.formula()), Some(template));
    }
    assert_eq!(Template::of_formula("EF {a} !AF {b}"), None);
}

#[test]
fn templates_are_filled_from_the_processs_own_events() {
    let suggested = Engine::new().ask(Suggest::new(Subject::new(read(AGENCY), Language::Bpel))).unwrap();
    let sentences: Vec<_> = suggested.templates.iter().map(Template::sentence).collect();
    for expected in [
        "`receive.client.bookTravel` is always followed by `reply.client.bookTravel`",
        "If `invoke.us.reserve` happened and the process fails, `invoke.us.cancel` undoes it",
        "`invoke.canada.cancel` never comes before `invoke.canada.reserve`",
    ] {
        assert!(sentences.iter().any(|sentence| sentence == expected), "{sentences:#?}");
    }
    assert_eq!(suggested.events.len(), 11);
}

#[test]
fn a_stuck_run_is_found_in_every_language_at_its_line() {
    for (language, source, line) in [
        ("ccsp", "a ;\n(b [| b, c |] c)", 2),
        ("webpi", "x<> | x().\n y().0", 2),
        ("bpel0", "inv a ;\n(join (l) skip ||{l} skip)", 2),
        ("interface", "provides m.o\nm.o ->R (p, w.o, return)\nw.o ->R (j+, tau, return), (l, link, j+)", 3),
    ] {
        let ran = amends(&["verify", "-", "--language", language, "--json"], source);
        let finding = &ran.json()["findings"][0];
        assert_eq!(
            (ran.status, &finding["kind"], &finding["line"]),
            (1, &json!("stuck"), &json!(line)),
            "{source}"
        );
        assert_eq!(finding["witness"]["end"], "stuck");
    }
    assert_eq!(amends(&["verify", "-", "--language", "ccsp"], "a ; b").status, 0);
}
