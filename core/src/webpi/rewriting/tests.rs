//! The labelled and the timed rules, on the slides' examples and on random small terms.

use super::rules::Action;
use super::term::States;
use super::*;
use crate::analysis::Verdict;
use crate::graph::{Explorer, Search};
use crate::model::{Derivation, Options, Semantics, Steps};
use crate::testing::{cases, check_explanations, graph, same_traces, trace_lines};
use crate::webpi::{Machine, Program, read};
use fastrand::Rng;
use std::rc::Rc;

pub fn program(text: &str) -> Rc<Program> {
    let (program, diagnostics) = read(text);
    Rc::new(program.unwrap_or_else(|| panic!("{text}: {diagnostics:?}")))
}

/// A small term. `a` and `b` carry nothing, `c` carries a name, and only `s` and `t` name workunits.
pub fn random_term(random: &mut Rng, depth: u32) -> String {
    let signal = ["a", "b", "s", "t"][random.usize(..4)];
    let (channel, unit) = (["a", "b"][random.usize(..2)], ["s", "t", ""][random.usize(..3)]);
    let kind = if depth == 0 { random.u32(..4) } else { random.u32(1..15) };
    let mut inner = || random_term(random, depth - 1);
    match kind {
        0 => "0".into(),
        1 | 2 => format!("{signal}<>"),
        3 => format!("c<{signal}>"),
        4 | 5 => format!("{channel}().({})", inner()),
        6 => format!("c(u).(u<> | {})", inner()),
        7 => format!("(a().({}) + b().({}))", inner(), inner()),
        8 => format!("(new {signal})({})", inner()),
        9 => format!("if a = {channel} then ({}) else ({})", inner(), inner()),
        10 | 11 => format!("<| {} ; {} |>{unit}", inner(), inner()),
        _ => format!("({} | {})", inner(), inner()),
    }
}

fn random_system(random: &mut Rng) -> String {
    (0..4).map(|_| random_term(random, 2)).collect::<Vec<_>>().join(" | ")
}

fn steps_of(machine: &mut TermMachine) -> Vec<String> {
    let (state, mut steps) = (machine.initial(), Steps::default());
    machine.steps(&state, &mut steps);
    let line = |(label, target)| {
        let label = machine.alphabet().name(label).to_owned();
        format!("{label} => {}", machine.show(target, None).flat())
    };
    steps.iter().map(line).collect()
}

fn labelled(text: &str) -> TermMachine {
    TermMachine::labelled(program(text), &Options::default())
}

#[test]
fn terms_are_one_state_exactly_when_they_are_congruent() {
    let same = |left: &str, right: &str| {
        let mut states = States::default();
        let [left, right] = [left, right].map(|text| states.library.add(&program(text)));
        states.add(&left) == states.add(&right)
    };
    let ring = |order: [&str; 6]| format!("(new a, b, c, d, e, f)({})", order.join(" | "));
    let six = ring(["a<b>", "b<c>", "c<d>", "d<e>", "e<f>", "f<a>"]);
    assert!(same(&six, &ring(["f<b>", "a<c>", "b<e>", "d<f>", "e<a>", "c<d>"])));
    assert!(!same(&six, &ring(["a<b>", "b<c>", "c<a>", "d<e>", "e<f>", "f<d>"])));
    for (left, right, congruent) in [
        ("x().(new p, q)(p<q> | y<>)", "x().(y<> | (new r, s, t) t<r>)", true),
        (
            "<| a<> | <| b().0 ; c<> |>y | d().0 ; e<> |>x",
            "<| d().0 ; e<> |>x | a<> | <| b().0 ; c<> |>y",
            true,
        ),
        ("(new z) <| a().0 ; b<> |>z", "<| a().0 ; b<> |>", true),
        ("a().0 + b(u).u<>", "b(v).v<> + a().0", true),
        ("x(u, v).u<v>", "x(u, v).v<u>", false),
        ("(new z)(z<> | z().0)", "(new z) z<> | (new z) z().0", false),
        ("<| a().0 ; 0 |>x^1", "<| a().0 ; 0 |>x^2", false),
    ] {
        assert_eq!(same(left, right), congruent, "{left} and {right}");
    }
}

#[test]
fn each_labelled_rule_gives_its_transition() {
    for (text, expected) in [
        ("(new z)(x<z> | z().a<>)", &["(new n1) x<n1> => n1().a<>"][..]),
        ("x(u).u<>", &["x(n1) => n1<>", "x(x) => x<>"]),
        ("<| a().b<> ; c<> |>x", &["a() => b<>", "x() => c<>"]),
        ("(new x, a) <| x<> | a().0 ; c().0 |>x", &["τ => <| c().0 ; 0 |>"]),
        ("x(u).(new x) u<x> | (new z) 0", &["x(n1) => (new x) n1<x>", "x(x) => (new x_2) x<x_2>"]),
    ] {
        assert_eq!(steps_of(&mut labelled(text)), expected, "{text}");
    }
}

#[test]
fn a_derivation_names_each_rule_from_the_root_to_the_axioms() {
    fn shape(derivation: &Derivation) -> String {
        let premises: Vec<String> = derivation.premises.iter().map(shape).collect();
        format!("{}({})", derivation.rule.name, premises.join(" ")).replace("()", "")
    }
    let shapes = |mut machine: TermMachine| -> Vec<String> {
        machine.explain(&[0]).iter().map(|step| shape(&step.derivation)).collect()
    };
    assert_eq!(
        shapes(labelled("(new a)(a<> | <| a().0 ; 0 |>t | x<a>)")),
        ["res(par(com(out wunit(in))))", "open(par(out))", "res(par(abort))"]
    );
    assert_eq!(shapes(labelled("(new t, a)(t<> | <| a().0 ; 0 |>t)")), ["res(self(out))"]);
    let timed = TermMachine::timed_webpi(program("a<> | <| a().0 ; 0 |>t^2 | b<>"), &Options::default());
    assert_eq!(shapes(timed), ["par(unit(com))"]);
}

#[test]
fn every_step_has_an_explanation_and_a_redex() {
    let mut random = Rng::with_seed(10);
    for seed in 0..40 {
        let text = random_system(&mut random);
        check_explanations(labelled(&text), seed);
        let timed = format!("event a\n{} | timer^2(a().b<>, s<>)", text.replace("|>s", "|>s^2"));
        check_explanations(TermMachine::timed_pi(program(&timed), &Options::default()), seed);
    }
}

/// The reduction engine uses the paper's FAIL, so the handlers are put in the workunit that (self) gives them.
#[test]
fn silent_transitions_match_reductions() {
    let (mut random, mut compared) = (Rng::with_seed(1), 0);
    for _ in 0..300 {
        let text = random_system(&mut random).replace(" ; ", " ; <| ").replace(" |>", " ; 0 |> |>");
        let mut engine = Machine::new(program(&text), &Options::default());
        let (start, mut steps, mut states) = (engine.initial(), Steps::default(), States::default());
        engine.steps(&start, &mut steps);
        let mut number = |text: &str| {
            let term = states.library.add(&program(text));
            states.add(&term).unwrap()
        };
        let mut reduced: Vec<u32> =
            steps.iter().map(|(_, next)| number(&engine.show(next, None).flat())).collect();
        let transitions = steps_of(&mut labelled(&text));
        let mut silent: Vec<u32> =
            transitions.iter().filter_map(|it| it.strip_prefix("τ => ")).map(number).collect();
        for targets in [&mut reduced, &mut silent] {
            targets.sort();
            targets.dedup();
        }
        assert_eq!(reduced, silent, "{text}");
        compared += silent.len();
    }
    assert!(compared > 300);
}

#[test]
fn a_term_has_a_barb_exactly_when_it_has_an_output_there() {
    let mut random = Rng::with_seed(2);
    for _ in 0..200 {
        let mut states = States::default();
        let term = states.library.add(&program(&random_system(&mut random)));
        let term = states.add(&term).map(|id| states.term(id)).unwrap();
        let actions = term.outputs(&Default::default()).into_iter().map(|output| term.action(&output));
        let subjects = actions
            .filter_map(|it| if let Action::Output { channel, .. } = it { Some(channel) } else { None });
        assert_eq!(Vec::from_iter(subjects.collect::<std::collections::BTreeSet<_>>()), term.barbs());
    }
}

#[test]
fn without_deadlines_timed_webpi_has_the_states_of_the_reduction_engine() {
    let mut random = Rng::with_seed(3);
    let written = cases("webpi.json").into_iter().map(|case| case["source"].as_str().unwrap().to_owned());
    for text in written.chain((0..150).map(|_| format!("event a, s\n{}", random_system(&mut random)))) {
        let timed = || TermMachine::timed_webpi(program(&text), &Options::default());
        let engine = || Machine::new(program(&text), &Options::default());
        assert_eq!(graph(timed(), Search::Full).len(), graph(engine(), Search::Full).len(), "{text}");
        let explorer = |semantics| Explorer::new(semantics, Search::Full, 10_000);
        assert_eq!(
            same_traces(explorer(Box::new(timed())), explorer(Box::new(engine()))),
            Verdict::Holds,
            "{text}"
        );
    }
}

#[test]
fn time_passes_with_reductions_and_in_timed_pi_also_by_itself() {
    let options = Options::default();
    let webpi = |text: &str| TermMachine::timed_webpi(program(text), &options);
    let pi = |text: &str| TermMachine::timed_pi(program(text), &options);
    for (mut machine, expected) in [
        (webpi("<| a().0 ; late<> |>x^1"), &[][..]),
        (webpi("<| a().0 ; late<> |>x^2 | k<> | k().0"), &["τ => <| a().0 ; late<> |>x^1"]),
        (
            webpi("<| a().0 ; late<> |>x^1 | k<> | k().<| b().0 ; 0 |>y^1"),
            &["τ => late<> | <| b().0 ; 0 |>y^1"],
        ),
        (webpi("<| a().ok<> ; late<> |>x^1 | a<>"), &["τ => ok<>"]),
        (webpi("<| a().0 ; late<> |>x^5 | x<>"), &["τ => late<>"]),
        (pi("timer^2(a().ok<>, late<>) | a<>"), &["τ => ok<>", "tick => timer^1(a().ok<>, late<>) | a<>"]),
        (pi("timer^1(a().ok<>, late<>)"), &["tick => late<>"]),
    ] {
        assert_eq!(steps_of(&mut machine), expected);
    }
    let race = "event a\nending completed = ok, faulted = late\ntimer^2(a().ok<>, late<>) | a<>";
    assert_eq!(trace_lines(pi(race), Search::Full), ["a completed", "faulted"]);
}

#[test]
fn the_deepest_term_that_reads_can_be_stepped_and_shown() {
    let text = "a().".repeat(crate::text::MAX_DEPTH - 2) + "b<>";
    assert_eq!(steps_of(&mut labelled(&text)), [format!("a() => {}", &text[4..])]);
}
