use super::{machine, machine_of};
use crate::graph::Search;
use crate::model::{Derivation, Limit, Picture, Semantics, Steps};
use crate::testing::{cases, graph, strings, trace_lines};
use crate::text::{MAX_DEPTH, Notation, Role};
use crate::webpi::generate::Generator;
use crate::webpi::{Machine, Program, print};
use std::collections::BTreeSet;

fn targets(machine: &mut Machine, state: &[u32]) -> Vec<Vec<u32>> {
    let mut steps = Steps::default();
    machine.steps(state, &mut steps);
    steps.iter().map(|(_, target)| target.to_vec()).collect()
}

/// Up to `most` states, depth first.
fn reachable(machine: &mut Machine, most: usize) -> BTreeSet<Vec<u32>> {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![machine.initial()]);
    while let Some(state) = pending.pop().filter(|_| seen.len() < most) {
        if seen.insert(state.clone()) {
            pending.extend(targets(machine, &state));
        }
    }
    seen
}

#[test]
fn every_case_has_its_states_and_final_barbs() {
    for case in cases("webpi.json") {
        let mut machine = machine(case["source"].as_str().unwrap());
        let mut states = reachable(&mut machine, usize::MAX);
        assert_eq!(states.len(), case["states"], "{}", case["name"]);
        states.retain(|state| targets(&mut machine, state).is_empty());
        let barbs = |state: &Vec<u32>| strings(&machine.barbs(state).map(|barb| &*barb.name).collect());
        let mut found: Vec<Vec<String>> = states.iter().map(barbs).collect();
        found.sort();
        assert_eq!(found.len(), case["final"], "{}", case["name"]);
        assert_eq!(serde_json::json!(found), case["final_barbs"], "{}", case["name"]);
    }
}

#[test]
fn events_and_endings_are_as_declared() {
    for (text, expected) in [
        ("event a\na<> | a().b<> | b().0 | !c().0", &["a completed"][..]),
        ("a<> | a(x).0", &["stuck"]),
        ("event t\nt<> | <| a().0 ; 0 |>t", &["t completed"]),
        ("Say(e) = w()[e].w<>\nw<> | Say(x.1) | Say(y)", &["x.1 y completed", "y x.1 completed"]),
        ("(new e) (a<e> | a<f> | !a(u)[u].0)", &["f completed"]),
        ("event a\n(new a)(a<> | a().0)", &["completed"]),
        (
            "ending completed = ok, faulted = no\nc<> | c().ok<> + c().(ok<> | no<>) + c().0",
            &["completed", "faulted", "stuck"],
        ),
        ("event a\nA = a<> | a().0\n(new a) A", &["a completed"]),
        ("A = b<> | a().0\nevent b\nt<> | <| A ; b().0 |>t", &["b completed"]),
    ] {
        for search in [Search::Full, Search::Reduced] {
            assert_eq!(trace_lines(machine(text), search), expected, "{text}");
        }
    }
}

#[test]
fn a_state_is_shown_with_the_names_of_its_source() {
    for (text, run, expected) in [
        (
            "(new r)(ask<r> | r(v).done<v>) | !ask(k).k<yes>",
            &[0][..],
            "(new r) (r(v).done<v> | r<yes>) | !ask(k).k<yes>",
        ),
        ("x<v> | x(u).a(v).u<v>", &[0], "a(v').v<v'>"),
        (
            "a<> | a<> | r<> | !a().(new r) b<r>",
            &[0, 0],
            "r<> | (new r_2) b<r_2> | (new r_3) b<r_3> | !a().(new r) b<r>",
        ),
        ("Cell(v) = get(k).(k<v> | Cell(v))\nCell(one) | get<out>", &[0], "out<one> | Cell(one)"),
        ("go<> | <| go().(a<> | b().0) ; c<> |>", &[0], "a<> | <| b().0 ; c<> |>"),
    ] {
        let mut machine = machine(text);
        let state =
            run.iter().fold(machine.initial(), |state, &step| targets(&mut machine, &state).remove(step));
        assert_eq!(machine.show(&state, None).flat(), expected);
    }
}

#[test]
fn a_step_is_explained_marked_and_drawn() {
    let text = "(new t)(t<> | <| go().done<> | z().0 ; undo<> |>t) | go<>";
    let mut machine = machine(text);
    let state = machine.initial();
    let explained = machine.explain(&state);
    let heads: Vec<_> = explained.iter().map(|step| (step.rule.name, step.subject.as_str())).collect();
    assert_eq!(heads, [("COM", "go"), ("FAIL", "t")]);
    let origins: Vec<_> =
        explained[0].origins.iter().map(|span| &text[span.start as usize..span.end as usize]).collect();
    assert_eq!(origins, ["go().done<>", "go<>"]);

    let chain =
        std::iter::successors(Some(&explained[0].derivation), |step: &&Derivation| step.premises.first());
    let lines: Vec<String> =
        chain.map(|step| format!("{} {}", step.rule.name, step.conclusion.flat())).collect();
    let expected = [
        "RES (new t) (<| go<> | go().done<> | S ; Q |>t | R) -> (new t) (<| done<> | S ; Q |>t | R)",
        "PAR <| go<> | go().done<> | S ; Q |>t | R -> <| done<> | S ; Q |>t | R",
        "TRANS <| go<> | go().done<> | S ; Q |>t -> <| done<> | S ; Q |>t",
        "PAR go<> | go().done<> | S -> done<> | S",
        "COM go<> | go().done<> -> done<>",
    ];
    assert_eq!(lines, expected);

    let shown = machine.show(&state, Some(1)).render(Notation::Ascii, 100);
    let redexes = shown.marks.iter().filter(|mark| mark.role == Role::Redex);
    let marked: Vec<_> =
        redexes.map(|mark| &shown.text[mark.span.start as usize..mark.span.end as usize]).collect();
    assert_eq!(marked, ["t<>", "<| go().done<> | z().0 ; undo<> |>t"]);

    let Picture::Network(items) = machine.picture(&state) else { panic!("a term is drawn as a network") };
    let summary: Vec<_> =
        items.iter().map(|item| (item.label.as_str(), item.children.len(), item.sends.len())).collect();
    assert_eq!(summary, [("t⟨⟩", 0, 1), ("transaction t", 2, 0), ("go⟨⟩", 0, 1)]);
}

#[test]
fn a_shown_state_reads_back_with_the_same_steps() {
    for seed in 0..150 {
        let original = Generator::new(seed, &["a", "b", "u"]).program(15);
        let header = print(&Program { main: Default::default(), ..original.clone() }).flat();
        let mut running = machine_of(original);
        for state in reachable(&mut running, 8) {
            let text = format!("{header}{}", running.show(&state, None).flat());
            let mut again = machine(&text);
            let rules = |machine: &mut Machine, state: &[u32]| {
                let mut rules: Vec<_> = machine.explain(state).iter().map(|step| step.rule.name).collect();
                assert_eq!(rules.len(), targets(machine, state).len(), "{text}");
                rules.sort_unstable();
                rules
            };
            let initial = again.initial();
            assert_eq!(rules(&mut running, &state), rules(&mut again, &initial), "{text}");
        }
    }
}

#[test]
fn the_order_of_steps_does_not_depend_on_what_else_was_explored() {
    for seed in 0..150 {
        let mut generator = Generator::new(seed, &["a", "b"]);
        let program = generator.program(20);
        let mut machines = [machine_of(program.clone()), machine_of(program)];
        reachable(&mut machines[1], 60);
        let mut states = machines.each_mut().map(|machine| machine.initial());
        for _ in 0..8 {
            let next = [0, 1].map(|side| targets(&mut machines[side], &states[side]));
            let barbs = [0, 1].map(|side| {
                let names = |state: &Vec<u32>| {
                    strings(&machines[side].barbs(state).map(|barb| &*barb.name).collect())
                };
                next[side].iter().map(names).collect::<Vec<_>>()
            });
            assert_eq!(barbs[0], barbs[1], "seed {seed}");
            let Some(step) = generator.rng.choice(0..next[0].len()) else { break };
            states = next.map(|mut targets| targets.remove(step));
        }
    }
}

#[test]
fn a_term_that_grows_without_bound_hits_a_limit() {
    let doubling: String = (1..40).map(|n| format!("A{n} = A{} | A{}\n", n - 1, n - 1)).collect();
    for text in
        ["a<> | !a().(a<> | b<>)", "(new b)(a<> | !a().(a<> | b<>))", &format!("A0 = a<>\n{doubling}")]
    {
        assert_eq!(graph(machine(text), Search::Full).limit, Some(Limit::Size), "{text}");
    }
    assert_eq!(graph(machine("a<> | !a().(a<> | a<>)"), Search::Reduced).limit, Some(Limit::Size));
}

#[test]
fn deep_terms_and_long_chains_of_definitions_fit_the_stack() {
    let chain: String = (1..5000).map(|n| format!("A{n} = A{}\n", n - 1)).collect();
    let mut machine = machine(&format!("A0 = a<> | {}0\n{chain}", "a().".repeat(MAX_DEPTH - 1)));
    let state = machine.initial();
    assert_eq!(machine.explain(&state).len(), 1);
    assert!(machine.show(&state, Some(0)).flat().len() > 4 * MAX_DEPTH);
    assert_eq!(trace_lines(machine, Search::Reduced), ["stuck"]);
}
