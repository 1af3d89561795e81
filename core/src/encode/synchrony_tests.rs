//! The encoding of the π-calculus, on its equations and on random terms.

use super::synchrony::encode;
use crate::analysis::Verdict;
use crate::analysis::barbs::{Barbs, bisimilar};
use crate::graph::Search;
use crate::model::{Meter, Options};
use crate::pi::tests::{program, random_term};
use crate::testing::explorer;
use crate::{pi, webpi};
use fastrand::Rng;

fn encoded(text: &str) -> String {
    encode(&program(text)).unwrap().source.flat()
}

fn is_barbed_bisimilar(source: &str, target: &str) -> bool {
    let target = webpi::Machine::new(webpi::read(target).0.unwrap().into(), &Options::default());
    let sides = [Barbs::of(Box::new(pi::Machine::reductions(program(source)))), Barbs::of(Box::new(target))];
    let mut explorers = sides.map(|side| explorer(side, Search::Full));
    match Meter::finish(async |meter| bisimilar(&mut explorers, meter).await) {
        Verdict::Unknown(limit) => panic!("{source}: {limit:?}"),
        verdict => verdict == Verdict::Holds,
    }
}

#[test]
fn a_prefix_becomes_boudols_handshake_on_names_that_the_source_lacks() {
    assert_eq!(encoded("x<u>.0").trim(), "(new u1) (x<u1> | u1(w).w<u>)");
    assert_eq!(encoded("x(y).0").trim(), "x(u).(new w) (u<w> | w(y).0)");
}

#[test]
fn the_check_refutes_an_encoding_whose_sender_does_not_wait_or_that_chooses_too_late() {
    assert!(!is_barbed_bisimilar("a<x>.b<y>", "a<x> | b<y>"));
    let late = "(new c)(c<> | c().a<> + c().b<>)";
    assert!(is_barbed_bisimilar("tau.a<> + tau.b<>", late));
    assert!(!is_barbed_bisimilar("tau.a<> + tau.b<> + tau.0", late));
}

#[test]
fn a_random_term_is_barbed_bisimilar_to_its_encoding() {
    let mut random = Rng::with_seed(1);
    let mut refuted = 0;
    let mut last = String::from("0");
    for _ in 0..120 {
        let text = [0; 3].map(|_| format!("({})", random_term(&mut random, 2, false))).join(" | ");
        assert!(is_barbed_bisimilar(&text, &encoded(&text)), "{text}");
        refuted += usize::from(!is_barbed_bisimilar(&text, &last));
        last = encoded(&text);
    }
    assert!(refuted > 60, "only {refuted} terms were told from the encoding of another");
}
