use super::*;
use crate::analysis::partition::Strength;
use crate::analysis::partition::tests::{naive_bisimilarity, random_graph};
use crate::graph::Search;
use crate::testing::{Walker, explorer};

/// Random pairs of graphs, each with a solver and the answer by definition.
fn games() -> impl Iterator<Item = (Solver<Graphs>, bool)> {
    let mut random = fastrand::Rng::with_seed(66);
    (0..1200).map(move |round| {
        let strength = [Strength::Strong, Strength::Weak][round % 2];
        let (left, other) = (random_graph(&mut random), random_graph(&mut random));
        let graphs = [left.clone(), if round % 5 == 0 { left } else { other }];
        let whole = graphs.clone().map(|graph| crate::testing::graph(Walker(graph), Search::Full));
        let related = naive_bisimilarity(whole.each_ref(), strength).contains(&[0, 0]);
        let sides = graphs.map(|graph| explorer(Walker(graph), Search::Full));
        (Solver::new(Graphs::new(sides, strength), 10_000), related)
    })
}

#[test]
fn the_defender_wins_exactly_on_bisimilar_states() {
    for (mut solver, related) in games() {
        let outcome = Meter::finish(async |meter| solver.solve([0, 0], meter).await);
        assert!(!matches!(outcome, Outcome::Unknown(_)));
        assert_eq!(outcome == Outcome::Related, related);
    }
}

#[test]
fn the_relation_of_a_yes_answers_every_attack_within_itself() {
    for (mut solver, _) in games().filter(|&(_, related)| related) {
        Meter::finish(async |meter| {
            solver.solve([0, 0], meter).await;
            let (pairs, _) = solver.relation(&[[0, 0]]);
            for &pair in &pairs {
                for attack in solver.arena.attacks(pair, meter).await.list {
                    let answers = solver.arena.answers(pair, &attack, 100, meter).await;
                    assert!(answers.list.iter().any(|answer| pairs.contains(&answer.next)));
                }
            }
        });
    }
}

#[test]
fn the_machine_wins_every_game_that_it_can() {
    let mut random = fastrand::Rng::with_seed(7);
    for (mut solver, related) in games() {
        let person = Some(if related { Player::Attacker } else { Player::Defender });
        let mut choices = Vec::new();
        let end = loop {
            let (_, turn) =
                Meter::finish(async |meter| play(&mut solver, [0, 0], person, &choices, meter).await);
            match turn {
                Turn::Attack(attacks) => choices.push(random.u32(..attacks.len() as u32)),
                Turn::Defend(_, answers) => choices.push(random.u32(..answers.len() as u32)),
                Turn::Over(_, end) => break end,
            }
        };
        assert_ne!(end, End::Limit);
        assert_eq!(end == End::NoAnswer, !related);
    }
}

#[test]
fn the_defender_wins_the_branching_game_exactly_on_branching_bisimilar_states() {
    let mut random = fastrand::Rng::with_seed(67);
    for _ in 0..1500 {
        let graphs = [(); 2].map(|()| crate::testing::graph(Walker(random_graph(&mut random)), Search::Full));
        let related = naive_bisimilarity(graphs.each_ref(), Strength::Branching).contains(&[0, 0]);
        let sides = graphs.map(|graph| explorer(Walker(graph), Search::Full));
        let mut solver = Solver::new(Branching::new(Graphs::new(sides, Strength::Branching)), 10_000);
        let outcome = Meter::finish(async |meter| solver.solve([0, 0], meter).await);
        assert!(!matches!(outcome, Outcome::Unknown(_)));
        assert_eq!(outcome == Outcome::Related, related);
    }
}
