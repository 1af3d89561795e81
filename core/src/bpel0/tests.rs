use super::expression::Operator;
use super::syntax::*;
use super::{Machine, parse, print, read};
use crate::analysis::Verdict;
use crate::graph::Search;
use crate::model::{Limit, Options, Picture, Semantics};
use crate::testing::{self, cases, explorer, graph, same_traces, strings, trace_lines};
use crate::text::Notation;
use fastrand::Rng;

fn machine_with(source: &str, partner_faults: bool) -> Machine {
    let (program, diagnostics) = read(source);
    let options = Options { partner_faults, ..Options::default() };
    Machine::new(program.unwrap_or_else(|| panic!("{source}: {diagnostics:?}")).into(), &options)
}

fn machine(source: &str) -> Machine {
    machine_with(source, false)
}

fn traces(source: &str) -> Vec<String> {
    let found = trace_lines(machine(source), Search::Full);
    assert_eq!(found, trace_lines(machine(source), Search::Reduced), "{source}");
    found
}

/// A random activity with about `size` operators. Its loops end, and its variables stay small.
pub(super) fn random(rng: &mut Rng, size: usize) -> Activity {
    let one_of = |rng: &mut Rng, names: &[&str]| Name::from(names[rng.usize(..names.len())]);
    let variable = |rng: &mut Rng, names| Expression::Variable(one_of(rng, names));
    let message = |rng: &mut Rng, verb, takes| {
        Activity::Message(Message { verb, channel: one_of(rng, &["a", "b", "p.c"]), sends: None, takes })
    };
    let left = rng.usize(0..size.max(1));
    let two = |rng: &mut Rng| vec![random(rng, left), random(rng, size - left - 1)];
    match if size == 0 { rng.u8(0..10) } else { rng.u8(10..26) } {
        0 => Activity::Skip,
        1 => Activity::Throw,
        2 => Activity::Wait(rng.u32(0..3)),
        3 => Activity::Undo(one_of(rng, &["n", "m"])),
        4 => Activity::Assign(vec![(
            one_of(rng, &["x", "y"]),
            Expression::Not(variable(rng, &["x", "y"]).into()),
        )]),
        5 => message(rng, Verb::Receive, Some("x".into())),
        6..10 => message(rng, Verb::Invoke, None),
        10..14 => Activity::Sequence(two(rng)),
        14..17 => Activity::Flow(if rng.bool() { vec!["l".into()] } else { Vec::new() }, two(rng)),
        17 => Activity::Either(two(rng)),
        18 => Activity::Pick(
            [message(rng, Verb::Receive, None), Activity::Wait(rng.u32(0..3))]
                .into_iter()
                .zip(two(rng))
                .collect(),
        ),
        19 => Activity::Conditional(
            vec![(random(rng, left), variable(rng, &["x", "y"]))],
            random(rng, size - left - 1).into(),
        ),
        20 => Activity::Join(variable(rng, &["l"]), random(rng, size - 1).into()),
        21 => Activity::Links(
            random(rng, size - 1).into(),
            vec![("l".into(), Expression::Constant(Value::Boolean(rng.bool())))],
        ),
        22 => {
            let counter = Expression::Variable(format!("k{size}").into());
            let count = Expression::Chain(
                counter.clone().into(),
                vec![(Operator::Plus, Expression::Constant(Value::Integer(1)))],
            );
            let more = Expression::Chain(
                counter.into(),
                vec![(Operator::Less, Expression::Constant(Value::Integer(2)))],
            );
            let round =
                vec![Activity::Assign(vec![(format!("k{size}").into(), count)]), random(rng, size / 2)];
            Activity::Loop(more, Activity::Sequence(round).into())
        }
        _ => Activity::Scope {
            body: random(rng, left).into(),
            compensation: (rng.u8(..5) > 0).then(|| (one_of(rng, &["n", "m"]), random(rng, size / 4).into())),
            fault: random(rng, size - left - 1).into(),
        },
    }
}

fn random_source(seed: u64, size: usize) -> String {
    let program = Program::new(random(&mut Rng::with_seed(seed), size));
    print(&Program { forced_termination: !seed.is_multiple_of(5), ..program }).flat()
}

fn unmarked(activity: &Activity) -> Activity {
    let boxed = |inner: &Activity| Box::new(unmarked(inner));
    let all = |parts: &[Activity]| parts.iter().map(unmarked).collect();
    match activity.bare() {
        Activity::Join(condition, body) => Activity::Join(condition.clone(), boxed(body)),
        Activity::Links(source, settings) => Activity::Links(boxed(source), settings.clone()),
        Activity::Loop(condition, body) => Activity::Loop(condition.clone(), boxed(body)),
        Activity::Sequence(parts) => Activity::Sequence(all(parts)),
        Activity::Either(parts) => Activity::Either(all(parts)),
        Activity::Flow(links, parts) => Activity::Flow(links.clone(), all(parts)),
        Activity::Pick(branches) => {
            Activity::Pick(branches.iter().map(|(guard, then)| (unmarked(guard), unmarked(then))).collect())
        }
        Activity::Conditional(branches, otherwise) => Activity::Conditional(
            branches.iter().map(|(then, condition)| (unmarked(then), condition.clone())).collect(),
            boxed(otherwise),
        ),
        Activity::Scope { body, compensation, fault } => Activity::Scope {
            body: boxed(body),
            compensation: compensation.as_ref().map(|(name, handler)| (name.clone(), boxed(handler))),
            fault: boxed(fault),
        },
        basic => basic.clone(),
    }
}

#[test]
fn every_case_has_its_traces() {
    for case in cases("bpel0.json") {
        assert_eq!(traces(case["source"].as_str().unwrap()), strings(&case["traces"]), "{}", case["name"]);
    }
}

#[test]
fn the_rules_hold_as_the_manual_reads_them() {
    let table: &[(&str, &[&str])] = &[
        ("x, y := 2, 3 ; x, y := y, x * -y + 1 ; rep a x ; rep b y", &["reply.a.3 reply.b.-5 completed"]),
        (
            "values 1..2\ninv a x y ; rep b y",
            &["invoke.a.1 reply.b.1 completed", "invoke.a.2 reply.b.2 completed"],
        ),
        ("x := 1 / y", &["faulted"]),
        ("throw || (wait 1 ; inv a)", &["faulted"]),
        ("termination none\nthrow || (wait 1 ; inv a)", &["invoke.a faulted"]),
        ("(throw ; skip links {l := true}) ||{l} join (l) inv a", &["faulted"]),
        ("skip ||{l} join (l or true) inv a", &["stuck"]),
        ("{ throw links {l := true} ? skip : skip }n ||{l} join (not l) inv a", &["invoke.a completed"]),
        (
            "(x < 2) * (x := x + 1 ; (inv a links {l := true} ||{l} join (l) inv b))",
            &["invoke.a invoke.b invoke.a invoke.b completed"],
        ),
        ("{ skip ? inv u : skip }n ; undo n ; (undo n || skip)", &["invoke.u invoke.u completed"]),
        ("{ skip ? inv u : skip }n ; { undo n ? skip : skip }m", &["completed"]),
        ("{| { skip ? inv u : skip }n ; throw || wait 1 : undo n |}", &["invoke.u completed"]),
        ("{| throw || { { skip ? inv u : skip }n ; wait 1 ? skip : undo n }m : undo n |}", &["completed"]),
        ("wait 1 -> inv a [] wait 1 -> inv b", &["invoke.a completed", "invoke.b completed"]),
        ("wait 2 ; x := 1 || wait 1 ; rep a x ; skip", &["reply.a.0 completed", "reply.a.1 completed"]),
        ("wait 1 ; x := 1 || wait 2 ; rep a x", &["reply.a.1 completed"]),
    ];
    for (source, expected) in table {
        assert_eq!(traces(source), *expected, "{source}");
    }
    let failing = trace_lines(machine_with("{| rec a x : skip |}", true), Search::Full);
    assert_eq!(failing, ["receive.a completed", "receive.a.0 completed", "receive.a.1 completed"]);
}

#[test]
fn printing_then_parsing_is_the_identity() {
    let written = "values -1..3 termination none\n\"or\", y := -(-x) - (1 - 2) * 3, not (a or b) and c <= 2 ; inv \"a-b\".wait 1 y";
    let written = parse::program(written).unwrap();
    let random = (0..500).map(|seed| Program::new(random(&mut Rng::with_seed(seed), 12)));
    for program in random.chain([Program { main: unmarked(&written.main), ..written }]) {
        for (notation, width) in [(Notation::Ascii, 30), (Notation::Math, 100)] {
            let text = print(&program).render(notation, width).text;
            let parsed = parse::program(&text).unwrap_or_else(|error| panic!("{text}: {error:?}"));
            assert_eq!(Program { main: unmarked(&parsed.main), ..parsed }, program, "{text}");
        }
    }
}

#[test]
fn the_reduced_search_has_the_traces_of_the_full_one() {
    let (mut full, mut reduced) = (0, 0);
    for seed in 0..1200 {
        let source = random_source(seed, 3 + seed as usize % 8);
        let [mut left, mut right] = [Search::Full, Search::Reduced]
            .map(|search| explorer(machine_with(&source, seed % 7 == 0), search));
        let verdict = crate::model::Meter::finish(async |meter| {
            crate::analysis::inclusion::equal(&mut left, &mut right, meter).await
        });
        assert_eq!(verdict, Verdict::Holds, "{source}");
        (full, reduced) = (full + left.graph().len(), reduced + right.graph().len());
    }
    assert!(reduced * 3 < full * 2, "{reduced} of {full}");
}

#[test]
fn closures_that_pile_up_are_infinite_but_reduce_to_a_finite_graph() {
    let source = "(true) * { inv a ? inv u : skip }n ; undo n";
    assert_eq!(graph(machine(source), Search::Full).limit, Some(Limit::Size));
    let plain = explorer(machine("(true) * inv a"), Search::Full);
    assert_eq!(same_traces(explorer(machine(source), Search::Reduced), plain), Verdict::Holds);
    assert_eq!(graph(machine("x := 2 ; (true) * x := x * x"), Search::Full).limit, Some(Limit::Size));
}

#[test]
fn every_step_has_an_explanation_and_a_redex() {
    for seed in 0..200 {
        testing::check_explanations(machine(&random_source(seed, 10)), seed);
    }
}

#[test]
fn a_state_shows_its_variables_and_its_tree_of_closures() {
    let mut machine =
        machine("{| x := 7 ; { { skip ? inv u : skip }m ? undo m : skip }n ; throw : undo n |}");
    let state = testing::after_first_steps(&mut machine, 7);
    assert_eq!(machine.show(&state, None).flat(), "<undo n>");
    let Picture::Trees(trees) = machine.picture(&state) else { panic!() };
    let outlines: Vec<_> = trees.iter().map(testing::outline).collect();
    assert_eq!(
        outlines,
        ["Variables(x = 7)", "Closures, latest first(in a handler of the process(n: undo m(m: inv u)))"]
    );
    let step = &machine.explain(&state)[0];
    assert_eq!((step.rule.name, step.derivation.rule.name), ("UNDO", "HANDLER"));
    assert_eq!(step.derivation.premises[0].conclusion.flat(), "undo n -tau-> <undo m>n");
}

#[test]
fn a_mistake_gets_a_located_message() {
    let (deep, long) = ("(".repeat(100_000), format!("skip{}", " links {l := true}".repeat(1000)));
    for (source, at, message) in [
        ("", 0, "expected an activity"),
        ("a ; b", 2, "expected `:=`"),
        ("inv a ; rec b -> skip", 0, "expected a guard"),
        ("(x < ) * skip", 5, "expected an expression"),
        ("{ skip ? skip : skip }", 22, "the scope's name"),
        ("x, y := 1 ; skip", 10, "expected `,`"),
        ("values 3..1 skip", 0, "values to choose from"),
        ("l := true ||{l} skip", 0, "is a link"),
        (&deep, 501, "nested deeper"),
        (&long, 0, "nested deeper"),
    ] {
        let (program, diagnostics) = read(source);
        assert!(program.is_none() && diagnostics[0].message.contains(message), "{diagnostics:?}");
        assert_eq!(diagnostics[0].span.start, at, "{message}");
    }
}

#[test]
fn long_and_deep_programs_need_little_stack() {
    let long = format!("{}skip", "{ inv a ? inv u : skip }n ; ".repeat(10_000));
    assert_eq!(traces(&long)[0].len(), 90_000 + "completed".len());
    let chain = format!("{}inv a", "skip <| false |> ".repeat(10_000));
    let deep = format!("{}inv a{}", "{ ".repeat(245), " ? skip : skip }n".repeat(245));
    for source in [&chain, &deep] {
        assert_eq!(traces(source), ["invoke.a completed"]);
    }
    for source in [&long, &chain, &deep] {
        let mut machine = machine(source);
        let state = testing::after_first_steps(&mut machine, 3);
        assert!(machine.show(&state, Some(0)).flat().len() > 100 && !machine.explain(&state).is_empty());
        machine.picture(&state);
        assert!(print(&read(source).0.unwrap()).flat().len() >= source.len());
    }
}
