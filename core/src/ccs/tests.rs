//! The notation, each rule, and the laws that random terms must keep.

use super::{Machine, print, read};
use crate::graph::Search;
use crate::model::{Derivation, Limit, Options, Picture, Semantics, Steps};
use crate::testing::{check_explanations, graph, trace_lines};
use crate::text::{MAX_DEPTH, Notation};
use fastrand::Rng;
use std::collections::BTreeSet;
use std::rc::Rc;

fn machine(text: &str) -> Machine {
    let (program, diagnostics) = read(text);
    Machine::new(Rc::new(program.unwrap_or_else(|| panic!("{text}: {diagnostics:?}"))), &Options::default())
}

fn printed(text: &str, notation: Notation) -> String {
    let (program, diagnostics) = read(text);
    let program = program.unwrap_or_else(|| panic!("{text}: {diagnostics:?}"));
    print(&program).render(notation, 60).text.trim().to_owned()
}

fn steps_of(text: &str) -> Vec<String> {
    let mut machine = machine(text);
    let state = machine.initial();
    let mut steps = Steps::default();
    machine.steps(&state, &mut steps);
    let line = |(label, target)| {
        let label = machine.alphabet().name(label).to_owned();
        format!("{label} => {}", machine.show(target, None).flat())
    };
    steps.iter().map(line).collect()
}

#[test]
fn the_spellings_of_books_and_tools_are_read() {
    for (text, expected) in [
        ("* a comment\nagent A = 'a.tau.nil; * another", "A = 'a.tau.0;"),
        ("A ≝ ā.τ.c̄ōīn̄.𝟎 ∣ b", "A = 'a.tau.'coin.0 | b.0;"),
        ("set L = {a, 'b};\nBuf-1' = in-1.Buf-1' \\ L", "set L = {a, b};\nBuf-1' = in-1.Buf-1' \\ L;"),
        ("a.0 | b.0 + c.0", "a.0 | b.0 + c.0"),
        ("a.0 | (b.0 + c.0)", "a.0 | (b.0 + c.0)"),
        ("(a.0)\\a[b/a,'d/'c]", "(a.0) \\ {a}[b/a, d/c]"),
        ("(νa)(a | 'a) + new b b", "(a.0 | 'a.0) \\ {a} + (b.0) \\ {b}"),
        (r"A \stackrel{def}{=} (\overline{a}.A \mid \tau) \setminus \{a\}", "A = ('a.A | tau.0) \\ {a};"),
        ("set.agent.new.\"receive.a\".0 -- no keyword", "set.agent.new.\"receive.a\".0"),
    ] {
        assert_eq!(printed(text, Notation::Ascii), expected);
    }
}

#[test]
fn a_slip_is_named_with_a_hint_that_fits() {
    for (text, message, hint) in [
        ("Lamp = on.off.Lmap", "`Lmap` is not defined", "did you mean `Lamp`?"),
        ("Lamp = on.off.lamp", "`lamp` is read as an action", "write `Lamp`"),
        ("P = a.STOP", "`STOP` is not defined", "is `0`"),
        ("P = a.0 \\ L", "`L` is not defined", "set L ="),
        ("P = Q + a.0\nQ = b.0 | P", "calls itself", "under a prefix"),
        ("P = a.0\nQ = P.P", "`P` is a process", "no sequence"),
        ("P = a->P", "found `-`", "with a dot"),
        ("P = a.0 [] b.0", "found `[`", "choice is `+`"),
        ("P = in(x).P", "found `(`", "π-calculus"),
        ("P = a.0[a]", "expected `/`", "[new/old]"),
        ("a!.0 | a?.0", "do not synchronise", "`'a`"),
        ("P = 'tau.0", "no co-action", ""),
        ("P = 0 \\ {tau}", "cannot be restricted", ""),
        ("P = 0[b/a, c/a]", "relabelled twice", ""),
        ("P = 0; P = 0", "defined twice", ""),
    ] {
        let found = read(text).1.remove(0);
        assert!(found.message.contains(message), "{text}: {found:?}");
        assert!(found.hint.clone().unwrap_or_default().contains(hint), "{text}: {found:?}");
    }
}

#[test]
fn each_rule_gives_its_transition() {
    for (text, expected) in [
        ("a.b.0 + tau.0", &["a => b.0", "τ => 0"][..]),
        ("a.b.0 | 'a.c.0", &["a => b.0 | 'a.c.0", "'a => a.b.0 | c.0", "τ => b.0 | c.0"]),
        ("(a.b.0 | 'a.0) \\ {a}", &["τ => (b.0) \\ {a}"]),
        ("('a.c.0)[b/a] + (a.0)[tau/a]", &["'b => (c.0)[b/a]", "τ => 0"]),
        ("((a.0 | 'b.0)[b/a]) \\ {b}", &[]),
        ("((a.0)[b/a] | 'b.0) \\ {b}", &["τ => 0"]),
        ("(a.0 + 'a.0) \\ {a}", &[]),
        ("(a.0 | b.0) + c.0", &["a => b.0", "b => a.0", "c => 0"]),
        ("A = a.A; B = b.(A | B); B", &["b => A | B"]),
    ] {
        assert_eq!(steps_of(text), expected, "{text}");
    }
}

#[test]
fn a_derivation_names_each_rule_from_the_root_to_the_prefixes() {
    fn shape(derivation: &Derivation) -> String {
        let premises: Vec<String> = derivation.premises.iter().map(shape).collect();
        format!("{}({})", derivation.rule.name, premises.join(" ")).replace("()", "")
    }
    let mut machine = machine("A = 'a.A + c.0; (A | (b.0)[a/b] | d.0) \\ {a}");
    let state = machine.initial();
    let shapes: Vec<String> = machine.explain(&state).iter().map(|step| shape(&step.derivation)).collect();
    assert_eq!(shapes, ["Res(Com1(Con(Sum(Act))))", "Res(Com3(Con(Sum(Act)) Rel(Act)))", "Res(Com2(Act))"]);
}

#[test]
fn recursion_under_a_static_operator_need_not_grow() {
    for (text, states) in [
        ("Lamp = on.off.Lamp", 2),
        ("P = (a.P) \\ {b}", 1),
        ("P = a.(P[b/a, a/b])", 2),
        ("P = a.('done.0 | done.P) \\ {done}", 3),
    ] {
        assert_eq!(graph(machine(text), Search::Full).len(), states, "{text}");
    }
}

#[test]
fn a_deadlock_ends_like_nil_unless_it_is_looked_for() {
    let text = "a.(b.0) \\ {b} + tick.0";
    assert_eq!(trace_lines(machine(text), Search::Full), ["a completed", "tick completed"]);
    assert_eq!(trace_lines(machine(text).telling_deadlocks(), Search::Full), ["a stuck", "tick completed"]);
}

#[test]
fn the_picture_tells_channels_apart_by_their_restrictions() {
    let mut machine = machine("A = a.A; (A | 'a.0) \\ {a} | (A[b/a] | 'a.0) \\ {a}");
    let state = machine.initial();
    let Picture::Network(items) = machine.picture(&state) else { panic!("a state is a network") };
    let ports: Vec<String> = items.iter().map(|item| item.listens.concat() + &item.sends.concat()).collect();
    assert_eq!(ports, ["a (private)", "a (private)", "b", "a′ (private)"]);
    assert_eq!(items[0].label, "A = a.A");
}

#[test]
fn what_is_too_large_is_a_limit() {
    let doubling: String = (0..40).map(|n| format!("P{} = P{n} | P{n}\n", n + 1)).collect();
    let chain: String = (0..5000).map(|n| format!("P{} = a.0 + P{n}\n", n + 1)).collect();
    for text in
        [format!("P0 = a.0\n{doubling}"), format!("P0 = a.0\n{chain}"), "P = a.(P \\ {b})[b/c]".into()]
    {
        assert_eq!(graph(machine(&text), Search::Full).limit, Some(Limit::Size));
    }
    assert!(read(&"(".repeat(100_000)).1[0].is_limit());
    assert!(read(&format!("0{}", "[a/b]".repeat(100_000))).1[0].is_limit());
    assert_eq!(steps_of(&("a.".repeat(MAX_DEPTH - 2) + "0")).len(), 1);
}

/// A finite term, with its moves worked out on the text by the rules alone.
#[derive(Clone)]
enum Model {
    Nil,
    Prefix(&'static str, Box<Model>),
    Sum(Box<[Model; 2]>),
    Parallel(Box<[Model; 2]>),
    /// `\ {a}`
    Restriction(Box<Model>),
    /// `['a/b]`
    Relabelling(Box<Model>),
}

impl Model {
    fn random(random: &mut Rng, depth: u32) -> Model {
        let action = ["a", "'a", "b", "'b", "tau"][random.usize(..5)];
        let kind = if depth == 0 { 0 } else { random.u32(1..9) };
        let mut inner = || Model::random(random, depth - 1);
        match kind {
            0 => Model::Prefix(action, Model::Nil.into()),
            1 | 2 => Model::Prefix(action, inner().into()),
            3 => Model::Sum([inner(), inner()].into()),
            4 | 5 => Model::Parallel([inner(), inner()].into()),
            6 => Model::Restriction(inner().into()),
            _ => Model::Relabelling(inner().into()),
        }
    }

    fn text(&self) -> String {
        match self {
            Model::Nil => "0".into(),
            Model::Prefix(action, then) => format!("{action}.({})", then.text()),
            Model::Sum(parts) => format!("({}) + ({})", parts[0].text(), parts[1].text()),
            Model::Parallel(parts) => format!("({}) | ({})", parts[0].text(), parts[1].text()),
            Model::Restriction(body) => format!("({}) \\ {{a}}", body.text()),
            Model::Relabelling(body) => format!("({})['a/b]", body.text()),
        }
    }

    fn moves(&self) -> Vec<(&'static str, Model)> {
        match self {
            Model::Nil => Vec::new(),
            Model::Prefix(action, then) => vec![(action, (**then).clone())],
            Model::Sum(parts) => parts.iter().flat_map(Model::moves).collect(),
            Model::Parallel(parts) => {
                let both =
                    |left: &Model, right: &Model| Model::Parallel([left.clone(), right.clone()].into());
                let mut moves =
                    Vec::from_iter(parts[1].moves().iter().map(|(a, q)| (*a, both(&parts[0], q))));
                for (a, p) in parts[0].moves() {
                    moves.push((a, both(&p, &parts[1])));
                    let meets = |b: &str| a.strip_prefix('\'') == Some(b) || b.strip_prefix('\'') == Some(a);
                    let partners = parts[1].moves().into_iter().filter(|(b, _)| meets(b));
                    moves.extend(partners.map(|(_, q)| ("tau", both(&p, &q))));
                }
                moves
            }
            Model::Restriction(body) => {
                let passing = body.moves().into_iter().filter(|(action, _)| !["a", "'a"].contains(action));
                passing.map(|(action, next)| (action, Model::Restriction(next.into()))).collect()
            }
            Model::Relabelling(body) => {
                let renamed = |action| match action {
                    "b" => "'a",
                    "'b" => "a",
                    other => other,
                };
                let moves = body.moves().into_iter();
                moves.map(|(action, next)| (renamed(action), Model::Relabelling(next.into()))).collect()
            }
        }
    }

    fn traces(&self) -> BTreeSet<String> {
        let mut traces = BTreeSet::new();
        for (action, next) in self.moves() {
            let shown = if action == "tau" { String::new() } else { format!("{action} ") };
            traces.extend(next.traces().iter().map(|rest| format!("{shown}{rest}")));
        }
        if traces.is_empty() { ["completed".into()].into() } else { traces }
    }
}

#[test]
fn random_terms_have_the_traces_of_the_rules_and_read_back_in_every_notation() {
    let mut random = Rng::with_seed(1);
    for seed in 0..300 {
        let model = Model::random(&mut random, 3);
        let text = model.text();
        assert_eq!(trace_lines(machine(&text), Search::Full), Vec::from_iter(model.traces()), "{text}");
        check_explanations(machine(&format!("P = {text}; Q = c.P + P; P | Q")), seed);
        let defined = format!("Long-name_1 = {text}");
        for notation in [Notation::Ascii, Notation::Math, Notation::Latex] {
            let again = printed(&printed(&defined, notation), Notation::Ascii);
            assert_eq!(again, printed(&defined, Notation::Ascii), "{notation:?}");
        }
    }
}
