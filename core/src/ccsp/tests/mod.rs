mod model;

use super::syntax::*;
use super::{Machine, parse, print, read};
use crate::graph::Search;
use crate::model::{Limit, Options, Picture, Semantics};
use crate::testing::{after_first_steps, cases, check_explanations, graph, outline, strings, trace_lines};
use crate::text::Notation;
use fastrand::Rng;

fn machine(source: &str) -> Machine {
    let (program, diagnostics) = read(source);
    Machine::new(program.unwrap_or_else(|| panic!("{source}: {diagnostics:?}")).into(), &Options::default())
}

fn traces(source: &str) -> Vec<String> {
    trace_lines(machine(source), Search::Full)
}

/// The machine and its state after taking the first step so many times.
fn after(source: &str, count: usize) -> (Machine, Vec<u32>) {
    let mut machine = machine(source);
    let state = after_first_steps(&mut machine, count);
    (machine, state)
}

fn random(rng: &mut Rng, size: usize, compensable: bool, synchronise: bool) -> Process {
    let left = rng.usize(0..size.max(1));
    let part = |rng: &mut Rng, size, compensable| Box::new(random(rng, size, compensable, synchronise));
    let right = size.saturating_sub(left + 1);
    match (if size == 0 { rng.u8(0..4) } else { rng.u8(4..12) }, compensable) {
        (0, true) => Process::BasicPair(Terminal::ALL[rng.usize(..3)]),
        (0, false) => Process::Basic(Terminal::ALL[rng.usize(..3)]),
        (1..4, false) => Process::Event(["a", "b", "c", "d"][rng.usize(..4)].into(), Vec::new()),
        (1..5, true) => Process::Pair(part(rng, left, false), part(rng, right, false)),
        (4..7, false) => Process::Block(part(rng, size - 1, true)),
        (7, _) if synchronise => Process::Synchronised(
            part(rng, left, compensable),
            vec![vec!["a".into()]],
            part(rng, right, compensable),
        ),
        _ => {
            let operator = Operator::ALL[rng.usize(..4)];
            let operator =
                if compensable && operator == Operator::Handle { Operator::Sequence } else { operator };
            Process::Chain(operator, vec![*part(rng, left, compensable), *part(rng, right, compensable)])
        }
    }
}

fn unmarked(mut program: Program) -> Program {
    fn strip(process: &mut Process) {
        *process = process.bare().clone();
        process.parts_mut().into_iter().for_each(strip);
    }
    program.sets.iter_mut().for_each(|set| set.span = Default::default());
    program.definitions.iter_mut().for_each(|definition| definition.span = Default::default());
    program
        .definitions
        .iter_mut()
        .map(|definition| &mut definition.body)
        .chain(&mut program.main)
        .for_each(strip);
    program
}

#[test]
fn every_case_has_its_traces() {
    for case in cases("ccsp.json") {
        assert_eq!(traces(case["source"].as_str().unwrap()), strings(&case["traces"]), "{}", case["name"]);
    }
}

#[test]
fn values_sets_and_shorthands_mean_what_the_paper_says() {
    let table: &[(&str, &[&str])] = &[
        (
            "set M = {1, 2}\n[ (in?x:M / undo.x) ; out!x ; THROWW ]",
            &["in.1 out.1 undo.1 completed", "in.2 out.2 undo.2 completed"],
        ),
        (
            "set Q = {Few}\nset Few = {x, y}\nquote?q:Q ; [] c:q @ buy.c",
            &["quote.Few buy.x completed", "quote.Few buy.y completed"],
        ),
        ("set A = {c}\nc?x:{u, v} [| A |] c!v", &["c.v completed"]),
        ("(c.u ; c.v) [| c.v |] c.v", &["c.u c.v completed"]),
        ("P(x) = a.x ; c?x:{v} ; b.x\nP(u)", &["a.u c.v b.v completed"]),
        ("[ a ; b || THROWW ]", &["a b completed", "completed"]),
        ("[ (a / u [| a |] a / v) ; THROWW ]", &["a u v completed", "a v u completed"]),
        ("[ YIELDD ; a ]", &["a completed"]),
        ("[] x:{} @ a", &["stuck"]),
        ("L = a [] (SKIP [] THROW) ; L\nL |> b", &["a completed", "b completed"]),
    ];
    for (source, expected) in table {
        assert_eq!(traces(source), *expected, "{source}");
    }
}

#[test]
fn operational_traces_are_those_of_the_trace_model() {
    for seed in 0..1500 {
        let process = random(&mut Rng::with_seed(seed), 1 + seed as usize % 7, false, seed % 2 == 0);
        let source = print::process(&process).flat();
        let mut found = traces(&source);
        // The model lists no run that deadlocks, and only synchronising can cause one.
        found.retain(|line| !(line.ends_with("stuck") && source.contains("[|")));
        assert_eq!(found, model::trace_lines(&process), "{source}");
    }
}

#[test]
fn printing_then_parsing_is_the_identity() {
    let written = "set \"set\" = {1, \"a b\"}\nP(x) = c?y:\"set\"!x.\"01\"?1 ; P(y)\nQ = a\n[] x:{1} @ P(x) [| c.1, d |] Q";
    let random = (0..500).map(|seed| Program {
        main: Some(random(&mut Rng::with_seed(seed), 12, false, true)),
        ..Program::default()
    });
    for program in random.chain([unmarked(parse::program(written).unwrap())]) {
        for (notation, width) in [(Notation::Ascii, 30), (Notation::Math, 100)] {
            let text = print(&program).render(notation, width).text;
            assert_eq!(unmarked(parse::program(&text).unwrap()), program, "{text}");
        }
    }
}

#[test]
fn every_step_has_an_explanation_and_a_redex() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let source = format!(
            "P = {}\nin?x:{{u, v}} ; (P || {})",
            print::process(&random(rng, 4, false, true)).flat(),
            print::process(&random(rng, 6, false, true)).flat()
        );
        check_explanations(machine(&source), seed);
    }
}

#[test]
fn a_state_shows_the_compensations_gathered_so_far() {
    let source = "[ a / u ; (b / v || c / w) ; d / x ; THROWW ]";
    let (mut machine, state) = after(source, 4);
    assert_eq!(machine.show(&state, None).flat(), "[ <THROWW, x ; (v || w) ; u> ]");
    let Picture::Trees(trees) = machine.picture(&state) else { panic!() };
    assert_eq!(outline(&trees[0].children[0]), "transaction(x, in parallel(v, w), u)");
    let step = &machine.explain(&state)[0];
    assert_eq!((step.rule.name, &*step.subject), ("COMPENSATE", "x"));
    assert_eq!(step.origins[0].start as usize, source.find('x').unwrap());
    assert_eq!(step.derivation.conclusion.flat(), "[ <THROWW, x ; (v || w) ; u> ] -x-> (v || w) ; u");
}

#[test]
fn a_mistake_gets_a_located_message() {
    let deep = "(".repeat(100_000);
    let long = format!("a{}", " [| a |] a".repeat(1000));
    for (source, at, message) in [
        ("", 0, "expected a process"),
        ("a ; ", 3, "expected a process"),
        ("a + b", 2, "expected an operator"),
        ("[ a / u", 7, "expected `]`"),
        ("a / u / v", 6, "the end of the pair"),
        ("c?x:M", 0, "the set `M` is not declared"),
        ("a ; P(x)", 4, "the process `P` is not defined"),
        ("P(x) = a\nP", 9, "takes 1 value"),
        ("P = a\nP = b", 6, "defined twice"),
        ("P = a [] Q\nQ = SKIP ; P", 0, "calls itself"),
        ("P = a / u\nP |> b", 10, "must be standard"),
        (&deep, 251, "nested deeper"),
        (&long, 0, "nested deeper"),
    ] {
        let (program, diagnostics) = read(source);
        assert!(program.is_none() && diagnostics[0].message.contains(message), "{diagnostics:?}");
        assert_eq!(diagnostics[0].span.start, at, "{message}");
    }
}

#[test]
fn long_and_deep_terms_need_little_stack() {
    let saga = format!("[ {}THROWW ]", "a / u ; SKIPP ; ".repeat(10_000));
    assert_eq!(traces(&saga)[0].len(), 40_000 + "completed".len());
    assert_eq!(traces(&format!("{}a", "SKIP ; ".repeat(10_000))), ["a completed"]);
    let deep = format!("{}a{}", "[ ".repeat(250), " ]".repeat(250));
    let wide = format!("{}a", "b || ".repeat(300));
    for (source, steps) in [(&saga, 9_000), (&deep, 0), (&wide, 1)] {
        let (mut machine, state) = after(source, steps);
        assert!(machine.show(&state, Some(0)).flat().len() + machine.explain(&state).len() > 100);
        machine.picture(&state);
        print(&read(source).0.unwrap()).flat();
    }
    assert_eq!(traces(&deep), ["a completed"]);
}

#[test]
fn a_term_that_grows_for_ever_hits_the_size_limit() {
    for source in [
        "P = a ; P ; b",
        "P = a / u ; P\n[ P ]",
        "P = (a [] SKIP) ; (P || P)",
        "P = (SKIP / u [] a) ; P\n[ P ]",
    ] {
        assert_eq!(graph(machine(source), Search::Full).limit, Some(Limit::Size), "{source}");
    }
    assert_eq!(graph(machine("P = a ; P"), Search::Full).len(), 1);
}
