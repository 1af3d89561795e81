use super::compatibility::{self, compose};
use super::signature::{self, Signature};
use super::substitutivity::{self, substitutes};
use super::*;
use crate::analysis::Verdict;
use crate::analysis::inclusion::Side;
use crate::graph::Search;
use crate::model::{Limit, Meter, Options, Picture, Semantics, Steps};
use crate::testing::{graph, trace_lines};
use crate::text::Notation;
use std::collections::BTreeSet;
use std::rc::Rc;

fn example(path: &str) -> Rc<Program> {
    let path = format!("{}/../static/examples/{path}.interface", env!("CARGO_MANIFEST_DIR"));
    program(&std::fs::read_to_string(path).unwrap())
}

fn sound(name: &str) -> Rc<Program> {
    example(&format!("interface/{name}"))
}

fn broken(name: &str) -> Rc<Program> {
    example(&format!("interface-broken/{name}"))
}

fn program(text: &str) -> Rc<Program> {
    Rc::new(parse::parse(text).unwrap())
}

fn machine(program: Rc<Program>) -> Machine {
    Machine::new(program, &Options::default())
}

fn traces(program: Rc<Program>) -> Vec<String> {
    let traces = trace_lines(machine(program.clone()), Search::Full);
    assert_eq!(traces, trace_lines(machine(program), Search::Reduced));
    traces
}

fn replaces(original: &Rc<Program>, replacement: &Rc<Program>) -> Verdict<Breach> {
    Meter::finish(async |meter| substitutes(original, replacement, &Options::default(), meter).await)
}

#[test]
fn shop_and_store_are_well_formed_and_compatible() {
    for [shop, store] in
        [["shop", "store"], ["shop-signature", "store-signature"], ["shop", "store-signature"]]
    {
        let (shop, store) = (sound(shop), sound(store));
        for program in [&*shop, &*store, &compose(&shop, &store).unwrap(), &compose(&store, &shop).unwrap()] {
            assert_eq!(well_formed::breaches(program), []);
        }
    }
}

#[test]
fn the_signature_under_each_protocol_is_the_papers() {
    let psi = |program: &Program| -> BTreeSet<_> {
        let entries = Signature::of(program, Side::Left).into_program().entries.into_iter();
        let calls = |body| if let syntax::Body::Calls(calls) = body { calls } else { panic!() };
        entries.map(|entry| (entry.action, entry.part, BTreeSet::from_iter(calls(entry.body)))).collect()
    };
    assert_eq!(psi(&sound("shop")), psi(&sound("shop-signature")));
    assert_eq!(psi(&sound("store")), psi(&sound("store-signature")));
}

#[test]
fn each_ill_formed_variant_breaks_its_condition_alone() {
    for (name, condition) in [
        ("success-and-exception", signature::ONE_TYPE),
        ("compensates-unsupported", signature::HANDLED_IS_SUPPORTED),
        ("handles-unsupported", signature::HANDLED_IS_SUPPORTED),
        ("missing-result", signature::REQUIRED_IS_SUPPORTED),
        ("failing-compensation", signature::HANDLERS_SUCCEED),
        ("failing-handler", signature::HANDLERS_SUCCEED),
        ("provides-unsupported", well_formed::PROVIDED_IS_SUPPORTED),
        ("endless-action", well_formed::TERMINATING[0]),
        ("endless-compensation", well_formed::TERMINATING[1]),
        ("endless-handler", well_formed::TERMINATING[2]),
    ] {
        let found: Vec<_> =
            well_formed::breaches(&broken(name)).iter().map(|breach| breach.condition).collect();
        assert_eq!(found, [condition], "{name}");
    }
}

#[test]
fn each_incompatible_variant_is_well_formed_and_breaks_its_condition() {
    for (shop, store, condition) in [
        ("shop-signature", "also-apologizes", signature::DISJOINT_SUPPORT),
        ("shop-signature", "never-fails", signature::REQUIRED_IS_SUPPORTED),
        ("shop", "restock-fails", signature::REQUIRED_IS_SUPPORTED),
        ("shop", "shared-location", compatibility::DISJOINT_LOCATIONS),
        ("shop", "shared-block", compatibility::DISJOINT_BLOCKS),
        ("shop", "calls-back", well_formed::TERMINATING[0]),
    ] {
        assert_eq!(well_formed::breaches(&broken(store)), [], "{store}");
        assert_eq!(compose(&sound(shop), &broken(store)).unwrap_err().condition, condition, "{store}");
    }
}

#[test]
fn each_variant_that_is_no_substitute_breaks_its_condition() {
    assert_eq!(replaces(&sound("store"), &sound("store-restocks")), Verdict::Holds);
    assert_eq!(replaces(&sound("shop"), &sound("shop")), Verdict::Holds);
    for (original, replacement, condition, run) in [
        ("store-signature", "supports-less", signature::KEEPS[0], ""),
        ("store-signature", "no-compensation", signature::KEEPS[1], ""),
        ("store-signature", "no-handler", signature::KEEPS[2], ""),
        ("store-signature", "invokes-more", signature::NO_NEW_CALLS, ""),
        ("store-signature", "requires-more", signature::NO_NEW_NEEDS, ""),
        ("store", "protocol-invokes-more", signature::NO_NEW_CALLS, ""),
        ("store", "provides-less", substitutivity::KEEPS_PROVIDING, ""),
        ("store", "orders-first", substitutivity::SIMULATED, "Order.OK"),
    ] {
        let Verdict::Fails(breach) = replaces(&sound(original), &broken(replacement)) else {
            panic!("{replacement}")
        };
        assert_eq!((breach.condition, &*breach.run.join(" ")), (condition, run), "{replacement}");
    }
}

#[test]
fn simulation_tells_an_early_choice_from_a_late_one() {
    let late = program("provides m.o m.o ->R (p, a.o, q), (q, choice {b.o, c.o}, return)");
    let early = program("provides m.o m.o ->R (p, a.o, q), (q, b.o, return), (p, a.o, r), (r, c.o, return)");
    assert_eq!(replaces(&late, &early), Verdict::Holds);
    let Verdict::Fails(breach) = replaces(&early, &late) else { panic!() };
    assert!(breach.run.len() == 2 && breach.message.contains("must choose sooner"), "{breach:?}");
}

#[test]
fn example_1_compensates_s12_and_then_s11() {
    let run = "p1.e s1.e se.e r.OK s11.OK first.OK s12.OK second.OK undoSecond.OK undoFirst.OK completed";
    assert_eq!(traces(sound("example-1")), [run]);
}

#[test]
fn a_composed_shop_runs_the_stores_actions() {
    let both = traces(Rc::new(compose(&sound("shop"), &sound("store")).unwrap()));
    let sold = "SellItem.SOLD ChkAvail.OK ChkStore.OK GetOffer.OK Order.OK ProcPay.OK ShipItem.OK completed";
    let refused = "SellItem.FAIL ChkAvail.FAIL ChkStore.FAIL Apologize.OK SendLetter.OK faulted";
    assert!(both.contains(&sold.into()) && both.contains(&refused.into()), "{both:#?}");
}

#[test]
fn the_rules_give_these_traces() {
    let blocks = "A.o ->R return  A.o ->C (ca, a.o, return)  B.o ->R return  B.o ->C (cb, b.o, return)";
    let both = "(p, <A, m>, p1), (p1, A.o, p2), (p2, <B, m>, p3), (p3, B.o, q)";
    for (body, expected) in [
        ("(p, choice {a.o, b.o}, return)".into(), "a completed, b completed"),
        (
            "(p, fork {A.o, B.o}, q), (q, c.o, return) A.o ->R (x, a.o, return) B.o ->R (y, b.o, return)"
                .into(),
            "a b c completed, b a c completed",
        ),
        (
            "(p, fork {A.o, B.o}, q), (q, c.o, return) A.o ->R (x, a.o, return) B.o ->R throw".into(),
            "a faulted, faulted",
        ),
        (
            "(p, race {A.o, B.o}, q), (q, c.o, return) A.o ->R (x, a.o, return) B.o ->R return".into(),
            "a c completed, c completed",
        ),
        (
            "(p, race {A.o, B.o}, q), (q, c.o, return) A.o ->R (x, a.o, return) B.o ->R throw".into(),
            "a c completed",
        ),
        (
            "(p, race {A.o, B.o}, q), (q, c.o, return) A.o ->R (x, a.o, throw) B.o ->R throw".into(),
            "a faulted",
        ),
        (
            "(p, fork {A.o, B.o}, return) A.o ->R (x, a.o, l), (l, link, j+) B.o ->R (j+, b.o, return)"
                .into(),
            "a b completed",
        ),
        (
            "(p, fork {A.o, B.o}, return) A.o ->R (x, a.o, return), (l, link, j+) B.o ->R (j+, b.o, return)"
                .into(),
            "a stuck",
        ),
        (
            "(p, fork {A.o, B.o}, return) A.o ->R (x, dead {l}, return), (x, a.o, l), (l, link, j+) \
          B.o ->R (j+, if l, y), (y, b.o, return), (j+, if !l, return)"
                .into(),
            "a b completed, completed",
        ),
        (format!("{both}, (q, undo m, r), (r, undo m, return) {blocks}"), "b a completed"),
        (format!("{both}, (q, undo A in m, r), (r, undo m, return) {blocks}"), "a b completed"),
        (
            format!(
                "(o, <N, m>, n), (n, N.o, r), (r, undo N, s), (s, undo m, return) \
                  N.o ->R {both}, (q, tau, return) N.o ->C (t, undo N, u), (u, c.o, return) {blocks}"
            ),
            "b a c completed",
        ),
        (
            "(p, <A, m>, q), (q, A.o, r), (r, undo m, return) A.o ->R throw A.o ->F (f, a.o, return)".into(),
            "a completed",
        ),
        (
            "(p, <A, m>, q), (q, A.o, return) A.o ->R throw m.o ->F (f, a.o, throw) exits m.o".into(),
            "a exited",
        ),
        ("(p, a.o, never), (p, b.o, return), (p, A.o, never) A.o ->R throw".into(), "b completed"),
    ] {
        let body: String = body;
        let text = format!("provides m.o events {{a.o = a, b.o = b, c.o = c}} m.o ->R {body}");
        assert_eq!(traces(program(&text)).join(", "), expected, "{body}");
    }
}

#[test]
fn a_tree_that_grows_for_ever_hits_a_limit() {
    let recursive = program("provides m.o m.o ->R (p, m.o, return)");
    assert_eq!(graph(machine(recursive), Search::Reduced).limit, Some(Limit::Size));
}

#[test]
fn every_step_names_its_rule_and_the_picture_shows_the_stack() {
    let mut machine = machine(sound("example-1"));
    let (mut state, mut rules, mut stacks) = (machine.initial(), BTreeSet::new(), BTreeSet::new());
    loop {
        let mut steps = Steps::default();
        machine.steps(&state, &mut steps);
        let explanations = machine.explain(&state);
        assert_eq!(explanations.len(), steps.len());
        assert!(explanations.iter().all(|explanation| !explanation.origins.is_empty()));
        rules.extend(explanations.iter().map(|explanation| explanation.rule.name));
        let Picture::Trees(trees) = machine.picture(&state) else { panic!() };
        let s1 = trees.iter().flat_map(|tree| &tree.children).filter(|stack| stack.label == "s1");
        stacks.extend(
            s1.map(|stack| Vec::from_iter(stack.children.iter().map(|entry| &*entry.label)).join(" ")),
        );
        let Some((_, next)) = steps.get(0) else { break };
        state = next.to_vec();
    }
    let expected =
        "CP-Begin, Empty, Exception, Exception in a block, Invoke, Pushdown, Return, Return ⊚, TB-Begin";
    assert_eq!(Vec::from_iter(rules).join(", "), expected);
    assert_eq!(Vec::from_iter(stacks), ["empty", "s11.OK", "s12.OK s11.OK"]);
}

#[test]
fn printed_interfaces_read_back_in_both_spellings() {
    let odd = r#"provides "a b"."if" exits "a b"."if" events {x.y = invoke."a-b".c}
        "a b"."if" ->R (l, link, j+), (j+, if !(l | true) & (l & !!l), "never"), (k, reset {l}, never),
          (k, dead {l}, k), (k, undo x in "a b", throw)"#;
    for original in [sound("shop"), sound("shop-signature"), sound("terms"), program(odd)] {
        for notation in [Notation::Ascii, Notation::Math] {
            let again = program(&print(&original).render(notation, 60).text);
            assert_eq!(print(&again).flat(), print(&original).flat());
            assert_eq!(
                Vec::from_iter(again.transitions().map(|step| &step.term)),
                Vec::from_iter(original.transitions().map(|step| &step.term))
            );
        }
    }
}

#[test]
fn a_mistake_is_located() {
    for (text, at, words) in [
        ("Pay ->R return", "->R", "`.` and a result"),
        ("a.o -> return", "return", "`->R`"),
        ("a.o ->R (p, tau, q) (q, tau, return)", "(q,", "an action"),
        ("a.o ->R {b.o}", "{", "a transition"),
        ("a.o ->R (return, tau, q)", "(", "no transition leaves"),
        ("a.o ->R return a.o ->R throw", "a.o ->R throw", "defined twice"),
        ("a.o ->R (p, link, q+), (q, tau, return)", "(q,", "with and without"),
        ("a.o ->R (p, dead {l}, return)", "(", "not a link"),
        ("provides a.o a.o ->R (p, undo b, return)", "(", "no block `b`"),
        ("provides a.o a.o ->R (p, <b, a>, return)", "(", "invokes nothing"),
    ] {
        let problem = read(text).1.remove(0);
        assert_eq!(problem.span.start as usize, text.find(at).unwrap(), "{text}");
        assert!(problem.message.contains(words), "{text}: {}", problem.message);
    }
}
