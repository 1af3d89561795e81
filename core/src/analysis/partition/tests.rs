use super::*;
use crate::model::Ending;

pub fn random_graph(random: &mut fastrand::Rng) -> Graph {
    let mut graph = Graph::default();
    let mut events = ["a", "b"];
    random.shuffle(&mut events);
    let [a, b] = events.map(|event| graph.alphabet.label(event));
    let labels = [Label::SILENT, Label::SILENT, Label::SILENT, a, a, b, Label::TICK];
    let (states, kinds) = (random.u32(1..8), random.usize(4..=labels.len()));
    graph.grow(states as usize);
    for state in 0..states {
        let count = random.usize(0..4);
        let edge = |_| Edge { label: labels[random.usize(..kinds)], to: random.u32(..states) };
        let edges: Vec<Edge> = (0..count).map(edge).collect();
        let ending = edges.is_empty().then(|| Ending::ALL[random.usize(..2)]);
        graph.set(state, &edges, ending, true);
    }
    graph
}

/// The definition itself: start from all pairs, and remove one while some step has no answer.
pub fn naive_bisimilarity(graphs: [&Graph; 2], strength: Strength) -> Vec<[StateId; 2]> {
    let after = |graph: &Graph, from: &[StateId], name: &str| -> Vec<StateId> {
        let edges = from.iter().flat_map(|&state| graph.edges(state));
        edges.filter(|edge| graph.alphabet.name(edge.label) == name).map(|edge| edge.to).collect()
    };
    let settle = |graph: &Graph, mut states: Vec<StateId>| {
        for _ in graph.states().filter(|_| strength != Strength::Strong) {
            states.extend(after(graph, &states, "τ"));
            states.sort();
            states.dedup();
        }
        states
    };
    let answered = |pairs: &[[StateId; 2]], pair: [StateId; 2], side: usize| {
        let (own, other) = (graphs[side], graphs[1 - side]);
        let mut ready = settle(other, vec![pair[1 - side]]);
        if strength == Strength::Branching {
            ready.retain(|&state| pairs.iter().any(|it| it[side] == pair[side] && it[1 - side] == state));
        }
        let ending = own.ending(pair[side]);
        (ending.is_none() || ready.iter().any(|&state| other.ending(state) == ending))
            && own.edges(pair[side]).iter().all(|edge| {
                let moved = after(other, &ready, own.alphabet.name(edge.label));
                let answers = match (strength, edge.label) {
                    (Strength::Weak, Label::SILENT) => ready.clone(),
                    (Strength::Weak, _) => settle(other, moved),
                    (Strength::Branching, Label::SILENT) => [moved, vec![pair[1 - side]]].concat(),
                    (Strength::Branching | Strength::Strong, _) => moved,
                };
                pairs.iter().any(|next| next[side] == edge.to && answers.contains(&next[1 - side]))
            })
    };
    let mut pairs: Vec<_> =
        graphs[0].states().flat_map(|left| graphs[1].states().map(move |right| [left, right])).collect();
    while let Some(bad) = pairs.iter().position(|&pair| (0..2).any(|side| !answered(&pairs, pair, side))) {
        pairs.remove(bad);
    }
    pairs
}

#[test]
fn refinement_matches_a_naive_fixed_point() {
    let mut random = fastrand::Rng::with_seed(6);
    let mut related = 0;
    for round in 0..1500 {
        let (left, other) = (random_graph(&mut random), random_graph(&mut random));
        let right = if round % 3 == 0 { &left } else { &other };
        for strength in [Strength::Strong, Strength::Branching, Strength::Weak] {
            let found = Meter::finish(async |meter| joint_classes(&[&left, right], strength, meter).await);
            let found = found.unwrap();
            let pairs: Vec<_> = (left.states().flat_map(|l| right.states().map(move |r| [l, r])))
                .filter(|&[l, r]| found[l as usize] == found[left.len() + r as usize])
                .collect();
            assert_eq!(pairs, naive_bisimilarity([&left, right], strength), "{left:?} {right:?}");
            related += pairs.len();
        }
    }
    assert!(related > 5000);
}

#[test]
fn open_states_are_never_merged() {
    let mut graph = Graph::default();
    graph.grow(3);
    graph.set(0, &[1, 2].map(|to| Edge { label: Label::SILENT, to }), None, true);
    let found = Meter::finish(async |meter| classes(&graph, Strength::Weak, meter).await);
    assert_eq!(found, Ok(vec![0, 1, 2]));
}

#[test]
fn a_long_chain_is_split_without_recursion() {
    let mut graph = Graph::default();
    let event = graph.alphabet.label("a");
    graph.grow(40_001);
    for state in 0..40_000 {
        let label = if state < 20_000 { event } else { Label::SILENT };
        graph.set(state, &[Edge { label, to: state + 1 }], None, true);
    }
    graph.set(40_000, &[], Some(Ending::Completed), true);
    let count =
        |strength| Meter::finish(async |meter| classes(&graph, strength, meter).await).unwrap()[40_000];
    assert_eq!([count(Strength::Strong), count(Strength::Weak)], [40_000, 20_000]);
}
