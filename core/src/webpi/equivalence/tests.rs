//! The slides' results about their relations, on their own examples and on random small terms.

use super::{Relation, Terms};
use crate::analysis::game::{Answer, Arena, Attack, Moves, Outcome, Pair, Solver};
use crate::analysis::inclusion::Side;
use crate::model::Meter;
use crate::webpi::rewriting::Calculus;
use crate::webpi::rewriting::tests::{program, random_term};
use fastrand::Rng;

/// `None` is unknown.
pub fn holds_in(calculi: [Calculus; 2], left: &str, right: &str, relation: Relation) -> Option<bool> {
    let (terms, start) = Terms::new([&program(left), &program(right)], calculi, relation, 1500).unwrap();
    verdict(Solver::new(terms, 1500), start)
}

fn verdict(mut solver: Solver<impl Arena>, start: Pair) -> Option<bool> {
    match Meter::finish(async |meter| solver.solve(start, meter).await) {
        Outcome::Related => Some(true),
        Outcome::Lost { .. } => Some(false),
        Outcome::Unknown(_) => None,
    }
}

fn holds(left: &str, right: &str, relation: Relation) -> Option<bool> {
    holds_in([Calculus::Untimed; 2], left, right, relation)
}

/// Two terms that are often related: one is the other under a law, or both are just very small.
fn random_pair(random: &mut Rng) -> [String; 2] {
    let (body, handler) = (random_term(random, 1), random_term(random, 1));
    match random.u32(..5) {
        0 => [
            format!("<| {body} ; {handler} |>s"),
            format!("(new w)(<| {body} ; w<> |>s | <| w().({handler}) ; 0 |>)"),
        ],
        1 => [format!("{body} | (new z) z().0"), format!("{body} | a().a<>")],
        2 => [format!("<| {body} ; 0 |>"), format!("(new z) <| z<> | z().({body}) ; {handler} |>")],
        3 => [format!("(new z)(z<> | z().({body}))"), body],
        _ => [body, handler],
    }
}

fn in_random_context(random: &mut Rng, pair: &[String; 2]) -> [String; 2] {
    let other = random_term(random, 1);
    let context = match random.u32(..7) {
        0 => format!("HOLE | {other}"),
        1 => "(new a)(HOLE)".into(),
        2 => format!("b().(HOLE) + a().({other})"),
        3 => "c(b).(HOLE)".into(),
        4 => format!("<| {other} ; HOLE |>t"),
        _ => format!("<| HOLE ; {other} |>t"),
    };
    pair.each_ref().map(|term| context.replace("HOLE", term))
}

#[test]
fn labelled_bisimilarity_implies_barbed_and_survives_contexts() {
    let (mut random, mut related) = (Rng::with_seed(4), 0);
    for _ in 0..150 {
        let mut pair = random_pair(&mut random);
        if holds(&pair[0], &pair[1], Relation::Labelled) != Some(true) {
            continue;
        }
        for _ in 0..3 {
            for relation in [Relation::Labelled, Relation::Asynchronous, Relation::Barbed] {
                let found = holds(&pair[0], &pair[1], relation);
                assert_ne!(found, Some(false), "{relation:?} of {pair:?}");
                related += usize::from(found.is_some());
            }
            pair = in_random_context(&mut random, &pair);
        }
    }
    assert!(related > 450, "{related}");
}

/// The game without its up-to techniques.
struct Plain(Terms);
impl Arena for Plain {
    async fn attacks(&mut self, pair: Pair, meter: &Meter) -> Moves<Attack> {
        self.0.attacks(pair, meter).await
    }
    async fn answers(&mut self, pair: Pair, attack: &Attack, reach: usize, meter: &Meter) -> Moves<Answer> {
        self.0.answers(pair, attack, reach, meter).await
    }
    fn is_related(&self, pair: Pair) -> bool {
        self.0.is_related(pair)
    }
    fn limit(&self) -> Option<crate::model::Limit> {
        self.0.limit()
    }
    fn show(&mut self, side: Side, state: u32) -> crate::text::Doc {
        self.0.show(side, state)
    }
}

fn holds_plainly(left: &str, right: &str, relation: Relation) -> Option<bool> {
    let (terms, start) =
        Terms::new([&program(left), &program(right)], [Calculus::Untimed; 2], relation, 300).unwrap();
    verdict(Solver::new(Plain(terms), 300), start)
}

#[test]
fn the_up_to_techniques_change_no_verdict() {
    let mut random = Rng::with_seed(5);
    let mut verdicts = [0, 0];
    for round in 0..450 {
        let pair = random_pair(&mut random);
        let [left, right] = in_random_context(&mut random, &pair);
        let relation = [Relation::Barbed, Relation::Asynchronous, Relation::Labelled][round % 3];
        if let Some(related) = holds_plainly(&left, &right, relation) {
            assert_eq!(holds(&left, &right, relation), Some(related), "{relation:?} of {left} and {right}");
            verdicts[usize::from(related)] += 1;
        }
    }
    assert!(verdicts[0] > 60 && verdicts[1] > 60, "{verdicts:?}");
}

/// Without the techniques the game on services never ends, so it can only be seen not to be lost.
#[test]
fn services_that_are_proved_related_lose_no_short_game() {
    let (mut random, mut related) = (Rng::with_seed(11), 0);
    for round in 0..60 {
        let pair = random_pair(&mut random);
        let [left, right] = pair.map(|body| format!("!go().({body})"));
        let relation = [Relation::Asynchronous, Relation::Labelled][round % 2];
        if holds(&left, &right, relation) == Some(true) {
            assert_ne!(
                holds_plainly(&left, &right, relation),
                Some(false),
                "{relation:?} of {left} and {right}"
            );
            related += 1;
        }
    }
    assert!(related > 20, "{related}");
}

#[test]
fn pending_messages_may_grow_without_bound() {
    use Relation::*;
    let handler = |unit: &str| format!("(new e) enable().({unit} | !e(u).(log<u> | ack().done<u>))");
    let coupled = handler("<| !x(u).e<u> ; over<> |>disable");
    let decoupled = handler("(new y)(<| !x(u).e<u> ; y<> |>disable | <| (new w) w(u).0 ; over<> |>y)");
    for (left, right, relation, expected) in [
        ("!x(u).x<u>", "0", Asynchronous, true),
        ("(new e)(!x(u).e<u> | !e(u).a<u>)", "!x(u).a<u>", Asynchronous, true),
        ("(new e)(!x(u).e<u> | !e(u).a<u>)", "!x(u).a<u>", Labelled, false),
        ("!x(u).(a<u> | b<>)", "!x(u).a<u>", Asynchronous, false),
        ("!x().(new r)(a<r> | r().b<>)", "!x().(new r, k)(a<r> | r().(k<> | k().b<>))", Asynchronous, true),
        ("(new k)(k<> | !k().(k<> | a<>))", "a<>", Barbed, true),
        ("(new k)(k<> | !k().(k<> | a<>))", "a<> | b<>", Barbed, false),
        (&coupled, &decoupled, Labelled, true),
    ] {
        assert_eq!(holds(left, right, relation), Some(expected), "{relation:?} of {left} and {right}");
    }
}

#[test]
fn a_search_that_cannot_end_says_unknown() {
    let grows = |more: &str| format!("(new k)(k<> | !k().(k<> | a<> | a().0{more}))");
    assert_eq!(holds_plainly(&grows(""), &grows(" | a<>"), Relation::Barbed), None);
}
