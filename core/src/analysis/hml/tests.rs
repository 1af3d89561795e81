use super::syntax::{Formula, Id, Modality, Node};
use super::*;
use crate::analysis::game::{Arena, Branching, Graphs, Outcome, Player, Solver};
use crate::analysis::partition::tests::random_graph;
use crate::analysis::partition::{Strength, classes};
use crate::graph::{Explorer, Graph, Search, StateId};
use crate::model::{Label, Meter};
use crate::testing::{Walker, explorer, graph};
use fastrand::Rng;

/// A random graph in which every state can be reached, numbered as an explorer numbers it.
fn reachable_graph(random: &mut Rng) -> Graph {
    graph(Walker(random_graph(random)), Search::Full)
}

fn walk(graph: &Graph) -> Explorer {
    explorer(Walker(graph.clone()), Search::Full)
}

/// `open` are the variables that may occur, and `closed` those that may also stand under `not`.
fn random_text(random: &mut Rng, depth: u32, open: &[&str], closed: &[&str]) -> String {
    let kind = if depth == 0 { 0 } else { random.u32(..10) };
    let mut part = |open| random_text(random, depth - 1, open, closed);
    match kind {
        0 => {
            let atoms = [&["tt", "ff", "completed"], open, open, closed].concat();
            atoms[random.usize(..atoms.len())].into()
        }
        1 => format!("not {}", part(&[])),
        2 | 3 => format!("({} and {})", part(open), part(open)),
        4 | 5 => format!("({} or {})", part(open), part(open)),
        _ => {
            let then = part(open);
            let action = ["a", "b", "tau", "-", "-a", "a, tau", "tick"][random.usize(..7)];
            let [open, close] = [["<", ">"], ["[", "]"], ["<<", ">>"], ["[[", "]]"]][random.usize(..4)];
            format!("{open}{action}{close}{then}")
        }
    }
}

/// `X` and `Y` may refer to each other and to `Z`.
fn random_formula(random: &mut Rng) -> (String, Formula) {
    let [inner, outer] = [(); 2].map(|()| ["min", "max"][random.usize(..2)]);
    let z = random_text(random, 3, &["Z"], &[]);
    let [x, y] = [(); 2].map(|()| random_text(random, 3, &["X", "Y"], &["Z"]));
    let asked = random_text(random, 1, &[], &["X", "X", "X", "Z"]);
    let text = format!("Z {inner}= {z}; X {outer}= {x}; Y {outer}= {y}; {asked}");
    let formula = parse(&text).unwrap();
    (text, formula)
}

/// The definition itself, with fixed points found by iteration.
struct Naive<'a> {
    graph: &'a Graph,
    formula: &'a Formula,
    variables: Vec<Vec<bool>>,
}

impl<'a> Naive<'a> {
    fn new(graph: &'a Graph, formula: &'a Formula) -> Self {
        let start = formula.definitions.iter().map(|it| vec![it.fixpoint.for_ever(); graph.len()]);
        let mut naive = Naive { graph, formula, variables: start.collect() };
        for group in [&["Z"][..], &["X", "Y"]] {
            for _ in 0..=2 * graph.len() {
                for (number, definition) in formula.definitions.iter().enumerate() {
                    if group.contains(&&*definition.name) {
                        naive.variables[number] = naive.truths(definition.body);
                    }
                }
            }
        }
        naive
    }

    fn truths(&self, node: Id) -> Vec<bool> {
        if let Node::Variable(number) = self.formula.nodes[node] {
            return self.variables[number].clone();
        }
        let operands: Vec<_> = self.formula.operands(node).iter().map(|&it| self.truths(it)).collect();
        let truth = |state: StateId| match &self.formula.nodes[node] {
            Node::Junction(quantifier, _) => {
                let enough = quantifier.settled_by();
                operands.iter().any(|truths| truths[state as usize] == enough) == enough
            }
            Node::Modal(modality, _) => {
                let enough = modality.quantifier.settled_by();
                self.after(state, modality).iter().any(|&to| operands[0][to as usize] == enough) == enough
            }
            Node::Ends(ending) => self.graph.ending(state) == Some(*ending),
            Node::Not(_) | Node::Variable(_) => !operands[0][state as usize],
        };
        self.graph.states().map(truth).collect()
    }

    fn after(&self, state: StateId, modality: &Modality) -> Vec<StateId> {
        let step = |from: &[StateId], wanted: &dyn Fn(Label) -> bool| -> Vec<StateId> {
            let edges = from.iter().flat_map(|&state| self.graph.edges(state));
            edges.filter(|edge| wanted(edge.label)).map(|edge| edge.to).collect()
        };
        let settle = |mut states: Vec<StateId>| {
            for _ in self.graph.states().filter(|_| modality.weak) {
                states.extend(step(&states, &|label| label == Label::SILENT));
                states = crate::model::distinct(states);
            }
            states
        };
        let covers = |label| modality.covers(label, &self.graph.alphabet);
        let ready = settle(vec![state]);
        let mut reached = settle(step(&ready, &covers));
        reached.extend(ready.into_iter().filter(|_| modality.weak && covers(Label::SILENT)));
        reached
    }
}

/// Random graphs and formulas, each with its text and its truth by definition.
fn questions(count: usize) -> impl Iterator<Item = (Graph, String, Formula, bool)> {
    let mut random = Rng::with_seed(16);
    (0..count).map(move |_| {
        let graph = reachable_graph(&mut random);
        let (text, formula) = random_formula(&mut random);
        let truth = Naive::new(&graph, &formula).truths(formula.root)[0];
        (graph, text, formula, truth)
    })
}

#[test]
fn the_checker_agrees_with_the_definition_and_a_limit_never_makes_it_wrong() {
    let mut unknown = 0;
    for (graph, text, formula, truth) in questions(4000) {
        let check = |mut explorer| {
            Meter::finish(async |meter| Checker::new(&formula, &mut explorer).check(meter).await)
        };
        assert_eq!(check(walk(&graph)), Ok(truth), "{text} {graph:?}");
        let limited = check(Explorer::new(Box::new(Walker(graph.clone())), Search::Full, 3));
        assert_ne!(limited, Ok(!truth), "{text} {graph:?}");
        unknown += usize::from(limited.is_err());
    }
    assert!(unknown > 50);
}

#[test]
fn the_machine_wins_every_game_of_a_formula_that_it_can() {
    let mut random = Rng::with_seed(17);
    for (graph, text, formula, truth) in questions(2500) {
        let machine = if truth { Player::Defender } else { Player::Attacker };
        let mut explorer = walk(&graph);
        let mut checker = Checker::new(&formula, &mut explorer);
        let winner = Meter::finish(async |meter| {
            checker.check(meter).await.unwrap();
            let mut chosen = Vec::new();
            loop {
                let game = checker.play(machine.opponent(), &chosen, meter).await;
                let Some(next) = random.choice(0..game.options.len() as u32) else { break game.winner() };
                chosen.push(next);
            }
        });
        assert_eq!(winner, Some(machine), "{text} {graph:?}");
    }
}

#[test]
fn a_witness_is_a_run_of_the_graph() {
    let mut shown = 0;
    for (graph, text, formula, truth) in questions(1500) {
        let mut explorer = walk(&graph);
        let mut checker = Checker::new(&formula, &mut explorer);
        let run = Meter::finish(async |meter| {
            checker.check(meter).await.unwrap();
            checker.witness(truth, meter).await
        });
        let Some(run) = run else { continue };
        let states: Vec<StateId> = [0].into_iter().chain(run.edges.iter().map(|edge| edge.to)).collect();
        let is_step = |(edge, &from)| explorer.graph().edges(from).contains(edge);
        assert!(run.edges.iter().zip(&states).all(is_step), "{text}");
        assert!(run.repeats_from.is_none_or(|from| states[from] == run.state()), "{text}");
        shown += 1;
    }
    assert!(shown > 100);
}

#[test]
fn a_printed_formula_reads_back() {
    let mut random = Rng::with_seed(18);
    for _ in 0..500 {
        let formula = parse(&random_text(&mut random, 4, &[], &[])).unwrap();
        let again = parse(&print(&formula, formula.root)).unwrap();
        assert!(again.nodes.iter().eq(&formula.nodes));
    }
    for (written, printed) in [
        ("⟨⟨a\u{304}⟩⟩tt ∧ ¬⟦τ⟧ff", "<<'a>>tt and not [[tau]]ff"),
        ("* a comment\n<a>true or <b>tt and <c>tt;", "<a>tt or (<b>tt and <c>tt)"),
        ("<<x<a, b>>><y(c)>[\"tau\"][\"a*\"]ff", "<<x<a,b>>><y(c)>[\"tau\"][\"a*\"]ff"),
        ("[-a,'b]<invoke.a-b.c>faulted", "[-a, 'b]<invoke.a-b.c>faulted"),
    ] {
        let formula = parse(written).unwrap();
        assert_eq!(print(&formula, formula.root), printed);
    }
}

#[test]
fn a_wrong_formula_gets_a_message_at_its_place() {
    let deep = "(".repeat(2000);
    for (text, at, message) in [
        ("<a>", 3, "expected a formula"),
        ("<>tt", 1, "expected an action"),
        ("<<a>tt", 3, "expected `>>`"),
        ("[a]Y", 3, "`Y` is not defined"),
        ("tt tt", 3, "expected `and`"),
        ("X max= tt; X min= ff; X", 11, "defined twice"),
        ("X max= not X; X", 0, "under `not`"),
        ("X max= <a>Y; Y min= <b>X; X", 0, "refer to each other"),
        (&deep, 251, "nested deeper"),
    ] {
        let error = parse(text).unwrap_err();
        assert!(error.message.contains(message), "{text}: {}", error.message);
        assert_eq!(error.span.start, at, "{text}");
        assert!(resembles(text) || text == deep, "{text}");
    }
}

/// Both ways of finding a formula, on a game that the attacker wins.
fn formulas(arena: impl Arena, strength: Strength) -> Vec<Formula> {
    let mut solver = Solver::new(arena, 10_000);
    Meter::finish(async |meter| {
        let is_related = solver.solve([0, 0], meter).await == Outcome::Related;
        let small = smallest(&mut solver.arena, [0, 0], 100, strength, meter).await;
        let played = of_strategy(&mut solver, [0, 0], strength, meter).await;
        assert_eq!([small.is_none(), played.is_none()], [is_related; 2]);
        small.into_iter().chain(played).collect()
    })
}

#[test]
fn a_lost_game_gives_a_formula_that_tells_the_two_apart_and_no_related_states() {
    let mut random = Rng::with_seed(19);
    for round in 0..3000 {
        let graphs = [(); 2].map(|()| reachable_graph(&mut random));
        let sides = || graphs.each_ref().map(walk);
        let strength = [Strength::Strong, Strength::Weak, Strength::Branching][round % 3];
        let found = match strength {
            Strength::Branching => formulas(Branching::new(Graphs::new(sides(), strength)), strength),
            _ if round % 4 == 0 => formulas(Graphs::simulation(sides(), strength), strength),
            _ => formulas(Graphs::new(sides(), strength), strength),
        };
        for formula in found {
            let text = print(&formula, formula.root);
            let shorter = Meter::finish(async |meter| trimmed(formula.clone(), &mut sides(), meter).await);
            for formula in [&formula, &shorter] {
                let truths =
                    graphs.each_ref().map(|graph| Naive::new(graph, formula).truths(formula.root)[0]);
                assert_eq!(truths, [true, false], "{text} {graphs:?}");
            }
            let class_of = Meter::finish(async |meter| classes(&graphs[0], strength, meter).await).unwrap();
            let truths = Naive::new(&graphs[0], &formula).truths(formula.root);
            assert!(class_of.iter().zip(truths).all(|(&class, truth)| class != 0 || truth), "{text}");
        }
    }
}
