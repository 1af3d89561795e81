use super::syntax::{Id, Node, Until};
use super::*;
use crate::graph::Edge;
use crate::model::Label;
use fastrand::Rng;

/// Edges as `0a1`, with `-` for a silent step, `~` for a tick and `+` for `a` and `b` at once.
/// A state without edges has completed, unless it is listed as `2faulted`.
fn graph(text: &str) -> Graph {
    let mut graph = Graph::default();
    graph.grow(10);
    for state in 0..10 {
        let own = text.split(' ').filter_map(|item| item.strip_prefix(&state.to_string()));
        let (edges, endings): (Vec<&str>, Vec<&str>) = own.partition(|rest| rest.len() == 2);
        let edge = |edge: &&str| {
            let label = match &edge[..1] {
                "-" => Label::SILENT,
                "~" => Label::TICK,
                "+" => graph.alphabet.label("{a, b}"),
                event => graph.alphabet.label(event),
            };
            Edge { label, to: edge[1..].parse().unwrap() }
        };
        let edges: Vec<Edge> = edges.iter().map(edge).collect();
        let named = Ending::ALL.into_iter().find(|ending| endings.contains(&ending.name()));
        graph.set(state, &edges, edges.is_empty().then(|| named.unwrap_or(Ending::Completed)), true);
    }
    graph
}

fn outcome(graph: &Graph, formula: &Formula) -> Outcome {
    Meter::finish(async |meter| check(graph, formula, meter).await)
}

fn shown(graph: &Graph, run: &Run) -> String {
    let mut words: Vec<&str> = run.edges.iter().map(|edge| graph.alphabet.name(edge.label)).collect();
    run.repeats_from.into_iter().for_each(|at| words.insert(at, "loop"));
    words.extend(run.end.map(Ending::name));
    words.join(" ")
}

#[test]
fn formulas_have_these_verdicts_and_witnesses() {
    for (edges, formula, holds, witness) in [
        ("0a1 1b2", "AF {b}", true, ""),
        ("0a1 1b2", "EF {b}", true, "a b"),
        ("0a1 1b2", "EX {b}", false, ""),
        ("0-1 1a2", "AX {a} !EX", true, ""),
        ("0a1 0b2", "AF {a}", false, "b completed"),
        ("0a1 0b2", "AX {a, b}", true, ""),
        ("0+1", "EX {a & b}", true, "{a, b}"),
        ("0a1 1b1 1c2", "AF {c}", false, "a loop b"),
        ("0a1 1-1 1c2", "AF {c}", false, "a loop τ"),
        ("0~0 0a1", "AF {a}", true, ""),
        ("0a1 1b0", "EG {!c}", true, "loop a b"),
        ("0a1 1a2", "AG {a}", true, ""),
        ("0a1 1b2", "AG {a}", false, "a b"),
        ("0a1 1b2", "A[{a} W {c}]", false, "a b"),
        ("0a1 1b2 0a3 3c4", "!EF {a} !AF {b}", false, "a c completed"),
        ("0a1 1b2 0a3 3c4", "EX {a} (EX {b} & EX {c})", false, ""),
        ("0a1 1b2 1c3", "EX {a} (EX {b} & EX {c})", true, "a"),
        ("0a1 1-2 1-3 2b4 3c4", "EX {a} AG (EF {b} | !EX)", true, "a"),
        ("0a1 0b2 2stuck", "AF {completed}", false, "b stuck"),
        ("0a1 0b2 2faulted", "EF {faulted}", true, "b faulted"),
        ("0a1 0b2 2faulted", "AG {!faulted}", false, "b faulted"),
        ("0a1 1faulted", "E[{!b} U {faulted} EG {!b}]", true, "a faulted"),
        ("0a1", "¬E[{¬⟨a, OK⟩} U {{a}}] ∧ (true ∨ false)", false, "a"),
    ] {
        let graph = graph(edges);
        let found = outcome(&graph, &parse(formula).unwrap().formula);
        let run = found.run.map_or(String::new(), |run| shown(&graph, &run));
        assert_eq!((found.holds, &*run), (Ok(holds), witness), "{formula} of {edges}");
    }
}

#[test]
fn a_mistake_is_located_and_has_a_hint() {
    for (text, at, hint) in [
        ("AF pay", 3, None),
        ("pay.OK", 0, Some("`EF {pay.OK}`")),
        ("EF {a} -> EF {b}", 7, Some("!p | q")),
        ("AG {a} EF {b}", 7, Some("braces last")),
        ("E[{a} {b}]", 6, None),
        ("EF {a", 5, None),
        ("EF {}", 4, None),
        ("", 0, Some("starts with")),
    ] {
        let error = parse(text).unwrap_err();
        assert_eq!(error.span.start, at, "{text}");
        assert!(hint.is_none_or(|hint| error.hint.unwrap().contains(hint)), "{text}");
    }
    for huge in ["!".repeat(100_000), "EF ".repeat(200), format!("EF {}", "{".repeat(100_000))] {
        assert_eq!(parse(&huge).unwrap_err().code, "limit");
    }
}

#[test]
fn any_action_can_be_written_in_a_formula() {
    for action in
        ["pay.OK", "invoke.my-bank.pay", "receive.a.-1", "stuck", "true", "a b", "x<\"y\">", "a--b", "a..b"]
    {
        let property = parse(&format!("{0}->EF {{{0}}}", written(action))).unwrap();
        assert_eq!(property.action.unwrap().text, action);
        assert_eq!(property.formula.actions().map(|name| &name.text).collect::<Vec<_>>(), [action]);
    }
}

fn random_graph(rng: &mut Rng) -> Graph {
    let states = rng.u32(1..6);
    let item = |_| match rng.choice(["a", "a", "b", "b", "+", "-", "-", "faulted", "stuck"]).unwrap() {
        label if label.len() == 1 => format!("{}{label}{}", rng.u32(..states), rng.u32(..=states)),
        ending => format!("{}{ending}", rng.u32(..=states)),
    };
    graph(&(0..2 * states).map(item).collect::<Vec<_>>().join(" "))
}

fn random_formula(rng: &mut Rng, depth: u32) -> String {
    let steps = [
        "",
        "{a}",
        "{b}",
        "{!a}",
        "{a & !b}",
        "{a, b}",
        "{false}",
        "{faulted}",
        "{!stuck}",
        "{a, completed}",
    ];
    let (x, y, quantifier) =
        (rng.choice(steps).unwrap(), rng.choice(steps).unwrap(), rng.choice(["E", "A"]).unwrap());
    if depth == 0 || rng.u8(..5) == 0 {
        return (rng.u8(..6) > 0).to_string();
    }
    let (p, q) = (random_formula(rng, depth - 1), random_formula(rng, depth - 1));
    match rng.u8(..9) {
        0 => format!("!{p}"),
        1 => format!("({p} & {q})"),
        2 => format!("({p} | {q})"),
        3 => format!("({quantifier}X {x} {p})"),
        4 => format!("({quantifier}F {x} {p})"),
        5 => format!("({quantifier}G {p} {x})"),
        6 => format!("{quantifier}[{p} {x} W {y} {q}]"),
        _ => format!("{quantifier}[{p} {x} U {y} {q}]"),
    }
}

/// The definition, path by path. The state is None after the run has ended.
fn naive(graph: &Graph, formula: &Formula, id: Id, state: Option<StateId>) -> bool {
    let holds = |id| naive(graph, formula, id, state);
    match &formula.nodes[id] {
        Node::Constant(value) => *value,
        Node::Not(inner) => !holds(*inner),
        Node::And(parts) => parts.iter().copied().all(holds),
        Node::Or(parts) => parts.iter().copied().any(holds),
        Node::Until(until) => {
            holds(until.stay)
                && state.map_or(until.weak, |state| naive_paths(graph, formula, until, &[state]))
        }
    }
}

/// Every way to go on from a path that has kept to the until so far. One that repeats a state can loop for ever.
fn naive_paths(graph: &Graph, formula: &Formula, until: &Until, path: &[StateId]) -> bool {
    let (&state, before) = path.split_last().unwrap();
    if before.contains(&state) {
        return until.weak;
    }
    if let Some(ending) = graph.ending(state) {
        let reaches =
            until.last.matches_ending(ending).unwrap_or(false) && naive(graph, formula, until.goal, None);
        return reaches || (until.weak && until.along.matches_ending(ending).unwrap_or(true));
    }
    let mut paths = graph.edges(state).iter().map(|&Edge { label, to }| {
        let (event, holds) = (graph.alphabet.name(label), |id| naive(graph, formula, id, Some(to)));
        let goes_on = || naive_paths(graph, formula, until, &[path, &[to]].concat());
        match label.is_event() {
            true => {
                (until.last.matches(event) && holds(until.goal))
                    || (until.along.matches(event) && holds(until.stay) && goes_on())
            }
            false => goes_on(),
        }
    });
    if until.all { paths.all(|holds| holds) } else { paths.any(|holds| holds) }
}

fn for_random_cases(mut test: impl FnMut(&mut Rng, &Graph, &Formula, &str)) {
    let rng = &mut Rng::with_seed(14);
    for _ in 0..4_000 {
        let (graph, text) = (random_graph(rng), random_formula(rng, 3));
        test(rng, &graph, &parse(&text).unwrap().formula, &format!("{text} of {graph:?}"));
    }
}

#[test]
fn the_checker_agrees_with_a_naive_evaluator() {
    let mut held = 0;
    for_random_cases(|_, graph, formula, case| {
        let expected = naive(graph, formula, formula.root, Some(0));
        assert_eq!(outcome(graph, formula).holds, Ok(expected), "{case}");
        held += usize::from(expected);
    });
    assert!((1_000..3_000).contains(&held));
}

#[test]
fn a_partly_explored_graph_gives_the_same_verdict_or_none() {
    let mut verdicts = [0, 0];
    for_random_cases(|rng, graph, formula, case| {
        let mut partial = Graph::default();
        partial.alphabet = graph.alphabet.clone();
        partial.grow(graph.len());
        for state in graph.states() {
            let (edges, closed) = (graph.edges(state), rng.u8(..3) > 0);
            let known = if closed { edges } else { &edges[..rng.usize(..=edges.len())] };
            partial.set(state, known, graph.ending(state).filter(|_| closed), closed);
        }
        let found = outcome(&partial, formula).holds;
        assert!(found.is_err() || found == outcome(graph, formula).holds, "{case}");
        verdicts[usize::from(found.is_ok())] += 1;
    });
    assert!(verdicts.iter().all(|&count| count > 300), "{verdicts:?}");
}

/// A graph with exactly these runs, which part at the very start.
fn unfolded(graph: &Graph, runs: &[Run]) -> Graph {
    let mut unfolded = Graph::default();
    unfolded.alphabet = graph.alphabet.clone();
    let mut starts = Vec::new();
    for run in runs {
        let first = unfolded.len().max(1);
        unfolded.grow(first + run.edges.len() + 1);
        starts.push(Edge { label: Label::SILENT, to: first as StateId });
        for (at, edge) in run.edges.iter().enumerate() {
            let next = run.repeats_from.filter(|_| at + 1 == run.edges.len()).unwrap_or(at + 1);
            unfolded.set(
                (first + at) as StateId,
                &[Edge { to: (first + next) as StateId, ..*edge }],
                None,
                true,
            );
        }
        unfolded.set((first + run.edges.len()) as StateId, &[], run.end, run.end.is_some());
    }
    unfolded.set(0, &starts, None, true);
    unfolded
}

#[test]
fn a_witness_is_a_run_and_settles_a_linear_formula_by_itself() {
    let mut lassos = 0;
    for_random_cases(|_, graph, formula, case| {
        let Outcome { holds, run: Some(run), .. } = outcome(graph, formula) else { return };
        let states: Vec<StateId> = [0].into_iter().chain(run.edges.iter().map(|edge| edge.to)).collect();
        assert!(
            run.edges.iter().zip(&states).all(|(edge, &from)| graph.edges(from).contains(edge)),
            "{case}"
        );
        assert!(run.repeats_from.is_none_or(|at| states[at] == run.state()), "{case}");
        lassos += usize::from(run.repeats_from.is_some());
        if formula.is_linear() {
            assert_eq!(outcome(&unfolded(graph, &[run]), formula).holds, holds, "{case}");
        }
    });
    assert!(lassos > 50);
}

#[test]
fn a_linear_formula_does_not_see_where_runs_branch() {
    fn runs(graph: &Graph, run: Run) -> Vec<Run> {
        let longer =
            |edge: &Edge| runs(graph, Run { edges: [&run.edges[..], &[*edge]].concat(), ..run.clone() });
        match graph.ending(run.state()) {
            None => graph.edges(run.state()).iter().flat_map(longer).collect(),
            end => vec![Run { end, ..run }],
        }
    }
    let graph = graph("0a1 0-2 1-3 1b4 1a5 2b3 2+1 3a4 3-5 3b6 5faulted 6stuck");
    let unfolded = unfolded(&graph, &runs(&graph, Run::default()));
    let mut seen_branching = 0;
    for_random_cases(|_, _, formula, case| {
        let same = outcome(&graph, formula).holds == outcome(&unfolded, formula).holds;
        assert!(same || !formula.is_linear(), "{case}");
        seen_branching += usize::from(!same);
    });
    assert!(seen_branching > 0);
}
