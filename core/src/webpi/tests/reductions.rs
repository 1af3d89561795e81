use super::{machine, machine_of};
use crate::analysis::Verdict;
use crate::graph::{Explorer, Graph, Search, StateId};
use crate::model::Meter;
use crate::testing::{explorer, graph, same_traces};
use crate::webpi::generate::Generator;
use crate::webpi::{Program, print};
use std::collections::{BTreeMap, BTreeSet};

/// The sequences of up to three events after which a run can go on silently for ever.
fn divergences(graph: &Graph) -> BTreeSet<Vec<&str>> {
    let silent = |state| graph.edges(state).iter().filter(|edge| !edge.label.is_event()).map(|edge| edge.to);
    let mut endless: BTreeSet<StateId> = graph.states().collect();
    loop {
        let kept: BTreeSet<StateId> =
            endless.iter().copied().filter(|&state| silent(state).any(|to| endless.contains(&to))).collect();
        if kept.len() == std::mem::replace(&mut endless, kept).len() {
            break;
        }
    }
    let mut reached = BTreeMap::<Vec<&str>, BTreeSet<StateId>>::new();
    let mut pending = vec![(Vec::new(), 0)];
    while let Some((events, state)) = pending.pop() {
        if events.len() <= 3 && reached.entry(events.clone()).or_default().insert(state) {
            for edge in graph.edges(state) {
                let event = edge.label.is_event().then(|| graph.alphabet.name(edge.label));
                pending.push((events.iter().copied().chain(event).collect(), edge.to));
            }
        }
    }
    reached
        .into_iter()
        .filter(|(_, states)| !states.is_disjoint(&endless))
        .map(|(events, _)| events)
        .collect()
}

/// Checks the reduced graph against the full one, and gives their sizes, unless the full one is too large.
fn compare(program: &Program) -> Option<[usize; 2]> {
    let mut full = Explorer::new(Box::new(machine_of(program.clone())), Search::Full, 150);
    let mut reduced = explorer(machine_of(program.clone()), Search::Reduced);
    if Meter::finish(async |meter| full.explore(meter).await.limit.is_some()) {
        return None;
    }
    Meter::finish(async |meter| reduced.explore(meter).await.len());
    let text = print(program).flat();
    assert_eq!(divergences(full.graph()), divergences(reduced.graph()), "{text}");
    let sizes = [full.graph().len(), reduced.graph().len()];
    assert_eq!(same_traces(full, reduced), Verdict::Holds, "{text}");
    Some(sizes)
}

#[test]
fn the_reduced_graph_keeps_the_traces_endings_and_divergences_of_random_terms() {
    let rounds = std::env::var("AMENDS_RANDOM_TERMS").map_or(1500, |rounds| rounds.parse().unwrap());
    let programs = (0..rounds).map(|seed| {
        Generator::new(seed, &["a", "b"][..1 + seed as usize % 2]).program(9 + seed as usize % 20)
    });
    let sizes: Vec<[usize; 2]> = programs.filter_map(|program| compare(&program)).collect();
    let smaller = sizes.iter().filter(|[full, reduced]| reduced < full).count();
    assert!(4 * smaller > rounds as usize, "{smaller} of {} graphs are smaller", sizes.len());
}

#[test]
fn the_reduced_graph_keeps_what_is_easy_to_lose() {
    for text in [
        // A silent loop must not put an event off for ever.
        "a<> | !a().a<> | b<> | b()[e].0",
        "A = if a = a then A else 0\nc<> | c().A | b<> | b()[e].0",
        "go<> | go().a<> | !a().(new c)(c<> | c().a<> + c().a<>) | b<> | b()[e].0",
        // A dead input keeps its transaction abortable.
        "w<> | w()[e].t<> | <| (new z) z().0 ; u<> |>t | u()[undo].0",
        // A step that commits, sends, or starts an inner transaction races with the abort.
        "w<> | w()[e].t<> | y<> | <| y().0 ; u<> |>t | u()[undo].0",
        "w<> | w()[e].t<> | y<> | <| y().(z<> | n().0) ; 0 |>t | z()[sent].0",
        "w<> | w()[e].t<> | y<> | <| y().(n().0 | <| w()[inner].0 ; 0 |>) ; w<> |>t",
        "w<> | w()[e].t<> | y<> | <| y().(z<> | n().0) | x().<| z()[late].0 ; 0 |> ; 0 |>t | x<>",
        "w<> | w()[e].t<> | y<> | <| y().n().0 ; y()[left].0 |>t",
        "ending completed = y\nw<> | w()[e].t<> | y<> | <| y().n().0 ; 0 |>t",
        // A competitor may get its channel in a message.
        "(new x)(x<> | x().0 | p<x>) | w<> | w()[e].p(u).u()[stolen].0",
        "(new x, y)(x<> | x().0 + y()[other].0 | p<y>) | w<> | w()[e].p(u).u<>",
    ] {
        assert!(compare(&super::program(text)).is_some(), "{text}");
    }
}

#[test]
fn silent_work_and_garbage_cost_no_states() {
    let chains: Vec<String> = (0..30).map(|n| format!("a{n}<> | a{n}().b{n}<> | b{n}().0")).collect();
    for (text, states) in [
        (chains.join(" | ").as_str(), 2),
        ("ending completed = done\na<> | !a()[e].(new x, y)(a<> | x<> | y().x().y<>)", 1),
        (
            "Round = w()[e].(w<> | (new t) <| (new z) z().0 ; t<> |>t | Round)\nending completed = done\nw<> | Round",
            1,
        ),
        ("w<> | w()[e].t<> | y<> | <| y().z<> | z().x<> | x().n().0 ; 0 |>t", 3),
        ("(new c)(c<> | c().x<> + c().y<>) | x().0 + y().0 | w<> | w()[e].0", 3),
    ] {
        let reduced = graph(machine(text), Search::Reduced);
        assert_eq!((reduced.len(), reduced.limit), (states, None), "{text}");
    }
}
