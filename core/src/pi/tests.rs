//! The spellings, each rule, the picture, and the early game.

use super::{Early, Machine, Matching, Program, print, read};
use crate::analysis::game::{Outcome, Solver};
use crate::graph::Search;
use crate::model::{Change, Derivation, Meter, Picture, Semantics, Steps};
use crate::testing::{after_first_steps, check_explanations, graph};
use crate::text::{MAX_DEPTH, Notation};
use fastrand::Rng;
use std::rc::Rc;

pub fn program(text: &str) -> Rc<Program> {
    let (program, diagnostics) = read(text);
    Rc::new(program.unwrap_or_else(|| panic!("{text}: {diagnostics:?}")))
}

fn printed(text: &str, notation: Notation) -> String {
    print(&program(text)).render(notation, 70).text.trim().replace("\n\n", "; ")
}

fn first_steps(mut machine: Machine) -> Vec<String> {
    let mut steps = Steps::default();
    let state = machine.initial();
    machine.steps(&state, &mut steps);
    let mut lines = Vec::new();
    for (label, target) in steps.iter() {
        let target = machine.show(target, None).flat();
        lines.push(format!("{} => {target}", machine.alphabet().name(label)));
    }
    lines.sort();
    lines
}

/// A small term in which every channel carries one name. Only inputs are summands, unless it is `mixed`.
pub fn random_term(random: &mut Rng, depth: u32, mixed: bool) -> String {
    let [x, y, z] = [0; 3].map(|_| ["a", "b", "c"][random.usize(..3)]);
    let kind = if depth == 0 { 0 } else { random.u32(1..if mixed { 13 } else { 11 }) };
    let mut inner = || random_term(random, depth - 1, mixed);
    match kind {
        0 => format!("{x}<{y}>"),
        1 | 2 => format!("{x}<{y}>.({})", inner()),
        3 | 4 => format!("{x}({y}).({})", inner()),
        5 => format!("(new {x})({})", inner()),
        6 => format!("[{x}{}{y}]({})", if z == "a" { "!=" } else { "=" }, inner()),
        7 => format!("tau.({})", inner()),
        8 => format!("{x}({y}).({}) + {z}({x}).({})", inner(), inner()),
        9 | 10 => format!("({}) | ({})", inner(), inner()),
        _ => format!("({}) + ({})", inner(), inner()),
    }
}

#[test]
fn the_spellings_of_books_and_tools_are_read() {
    for (expected, texts) in [
        (
            "(new x) x<y>.0",
            &["νx.x<y>", "(νx)x̄⟨y⟩", "(νx).x'<y>.0", "(x)'x<y>", "$x.x!y", "new x in x̄y", "(^x)x̄ y.nil"][..],
        ),
        (
            "(new x) x<y>.0",
            &[r"$(\nu x)\,\overline{x}\langle y \rangle.\mathbf{0}$", r"\nu x.\bar{x}y % why"],
        ),
        (
            "(new x, y) (x<>.0 | y().0)",
            &["new x,y.(x<> | y)", "(νx νy)(x̄ ∥ y())", "(new x y)('x | y.0) // why", "(x,y)(x<>|y) # why"],
        ),
        (
            "[x=y]a<>.0 + [x!=y]tau.0",
            &["[x=y]ā⟨⟩ + [x≠y]τ", r"[x = y]\overline{a} + [x \neq y]\tau", r"[x=y].a<> + [x \not= y]\tau.0"],
        ),
        (
            "P(a) = a(x).P(x) + _BAD<1>.0; P(b)",
            &["P(a) ≝ a(x).P(x) + _BAD'<1>.0\nP(b)", "agent P<a> := a?x.P<x> + _BAD<1>; P⟨b⟩"],
        ),
        ("p = a(x).p; q = p + \"tau\"<\"if\">.0; q", &["p = a(x).p\nq = p + tau'<if>.0"]),
        ("a(x').'x'<x>.0", &["a(x').x'<x>"]),
        (
            "x_1<y>.0 | x_1(z).0",
            &[
                r"\overline{x_{1}}\langle y\rangle \mid x_1(z)",
                r"\overline{x}_1\langle y\rangle \mid x\_1(z)",
            ],
        ),
        ("if x = y then a<>.0 else !b().0", &["if (x = y) then a<> else !b()"]),
    ] {
        for text in texts.iter().chain([&expected]) {
            assert_eq!(printed(text, Notation::Ascii), expected, "{text}");
        }
    }
}

#[test]
fn a_slip_is_named_with_a_hint_that_fits() {
    for (text, message, hint) in [
        ("Echo(k) = k(v).Ecko(k)", "`Ecko` is not defined", "did you mean `Echo`?"),
        ("P = a(x).0 | P", "calls itself", "under a prefix"),
        ("P = [a=b]!P", "calls itself", "under a prefix"),
        ("P(a) = 0\nP", "takes 1 name, but is given 0", ""),
        ("P = a<>\n(new a)(P | a())", "is a free name", "a parameter of `P`"),
        ("new a.a<> | a()", "ends before it", "(new a)(P | Q)"),
        ("[a=b]a'<b>.0 + b(x).0", "in pifra it reaches on", "put brackets"),
        ("x̄(y).0", "round brackets", "x<y>"),
        ("x(ā).0", "a bar marks", "write `a`"),
        ("(a<> | b<>).c<>", "found `.`", "only a prefix"),
        ("(a<> | a()) \\ {a}", "found `\\`", "(new a)"),
        ("[a]b<>", "`=` or `!=`", "a match is"),
        ("<| 0 ; 0 |>", "expected a process", "no transactions"),
        ("a(x, x).0", "named twice", ""),
    ] {
        let found = read(text).1.remove(0);
        let words = format!("{} {}", found.message, found.hint.unwrap_or_default());
        assert!(words.contains(message) && words.contains(hint), "{text}: {words}");
    }
}

#[test]
fn each_rule_gives_its_reduction() {
    for (text, expected) in [
        ("a<b>.c<> | a(x).x<>", &["c<>.0 | b<>.0"][..]),
        ("a<b> | a(x, y).0", &[]),
        ("a<> + b() | a().c<> + b<>.d<>", &["c<>.0", "d<>.0"]),
        ("a<> + a()", &[]),
        ("(a<> | a().b<>) + c()", &["b<>.0"]),
        ("(new z) a<z>.z() | a(x).x<z>", &["(new z_2) (z_2().0 | z_2<z>.0)"]),
        ("[a=a]tau.b<> | [a=b]tau.0 | [a!=a]tau.0", &["b<>.0 | [a=b]tau.0 | [a!=a]tau.0"]),
        ("!(a<> + a().b<>)", &["b<>.0 | !(a<>.0 + a().b<>.0)"]),
        ("!(new a)(a<> + a())", &[]),
        ("!(new z) a<z> | a(x).x<>", &["(new z) (!(new z_2) a<z_2>.0 | z<>.0)"]),
        ("P = a().P\nP + b() | a<>", &["a().P"]),
    ] {
        let expected: Vec<String> = expected.iter().map(|target| format!("τ => {target}")).collect();
        assert_eq!(first_steps(Machine::reductions(program(text))), expected, "{text}");
    }
}

#[test]
fn an_input_takes_every_known_name_and_a_new_one_and_an_output_opens_a_scope() {
    for (text, expected) in [
        ("x(u).u<>", &["x(n1) => n1<>.0", "x(x) => x<>.0"][..]),
        ("(new z) x<z, z>.z()", &["(new n1) x<n1, n1> => n1().0"]),
        ("(new z) z<x>", &[]),
        ("!(new z) x<z>", &["(new n1) x<n1> => !(new z) x<z>.0"]),
    ] {
        assert_eq!(first_steps(Machine::labelled(program(text))), expected, "{text}");
    }
}

#[test]
fn a_derivation_names_each_rule_from_the_root_to_the_prefixes() {
    fn shape(derivation: &Derivation) -> String {
        let premises: Vec<String> = derivation.premises.iter().map(shape).collect();
        format!("{}({})", derivation.rule.name, premises.join(" ")).replace("()", "")
    }
    let shapes =
        |mut machine: Machine| Vec::from_iter(machine.explain(&[0]).iter().map(|it| shape(&it.derivation)));
    for (text, reduction, labelled) in [
        ("(new a)(a<> + a() | [a=a]a() | a<a>)", "Res(Par(Com))", "Res(Par(Comm(Sum(Out) Match(In))))"),
        ("(new a)(!(new z) a<z> | a(x))", "Res(Rep)", "Res(Close(Rep(Open(Out)) In))"),
        ("(new a) !(a<> + a())", "Res(Rep)", "Res(Rep-Comm(Sum(Out) Sum(In)))"),
        ("[a!=b]tau", "Tau", "Mismatch(Tau)"),
    ] {
        assert_eq!(shapes(Machine::reductions(program(text))), [reduction]);
        assert_eq!(shapes(Machine::labelled(program(text))), [labelled]);
    }
}

#[test]
fn states_are_counted_up_to_structural_congruence() {
    for (text, states) in [
        ("tau.(a<> + b() + 0 | (new z) 0) + tau.(b() + a<>)", 2),
        ("tau.a(x).(x<> + b<>) + tau.a(y).(b<> + y<>) + tau.a(y).(b<> + a<>)", 3),
        ("P(a) = (new b) a<b>.P(b)\nQ(a) = a(b).Q(b)\n(new a)(P(a) | Q(a))", 1),
    ] {
        assert_eq!(graph(Machine::reductions(program(text)), Search::Full).len(), states, "{text}");
    }
}

#[test]
fn the_picture_shows_a_link_that_moves_and_a_scope_that_grows() {
    for (sender, remark, lost) in [
        ("a<z>.a()", "The link z has moved from Giver to Taker.", 1),
        ("a<z>.z().a()", "The scope of z has grown to take in Taker.", 0),
    ] {
        let text = format!("Giver = (new z) {sender}\nTaker = a(x).x<a>\nGiver | Taker");
        let mut machine = Machine::reductions(program(&text));
        let state = after_first_steps(&mut machine, 1);
        let Picture::Flow(flow) = machine.picture_after(&[0], &state) else {
            panic!("a state is a flow graph")
        };
        let changed = |change| flow.links.iter().filter(move |link| link.change == change);
        let gained = changed(Change::Gained).map(|link| (link.agent, &*flow.channels[link.channel].name));
        assert_eq!(Vec::from_iter(gained), [(1, "z")]);
        assert_eq!(changed(Change::Lost).count(), lost);
        assert_eq!(flow.remarks, [remark]);
    }
}

fn related(left: &str, right: &str, matching: Matching) -> Option<bool> {
    let (game, start) = Early::new([&program(left), &program(right)], matching, 3000).unwrap();
    match Meter::finish(async |meter| Solver::new(game, 3000).solve(start, meter).await) {
        Outcome::Unknown(_) => None,
        outcome => Some(outcome == Outcome::Related),
    }
}

const STRONG: Matching = Matching { weak: false, one_way: false };
const WEAK: Matching = Matching { weak: true, one_way: false };

#[test]
fn the_textbooks_pairs_are_early_bisimilar_or_not() {
    for (left, right, strong, weak) in [
        ("a<> | b()", "a<>.b() + b().a<>", true, true),
        ("c(a).(a<> | b())", "c(a).(a<>.b() + b().a<>)", false, false),
        // Early, but not late.
        ("a(x).b<> + a(x).0", "a(x).b<> + a(x).0 + a(x).[x=c]b<>", true, true),
        ("a(x).0", "a(x).[x=b]c<>", false, false),
        ("a(x).[x=a]c<> + a(x).c<>", "a(x).c<>", false, false),
        ("(new z) a<z>", "a<z>", false, false),
        ("(new z) a<z>.[z=b]c<>", "(new y) a<y>", true, true),
        ("(new x, y) a<x, y>", "(new x) a<x, x>", false, false),
        ("(new z)(z<a> | z(x).x<>)", "a<>", false, true),
        ("tau.a<> + b<>", "a<> + b<>", false, false),
        ("(new a) a<>", "0", true, true),
        ("!a(x).x<>", "a(x).x<> | !a(x).x<>", true, true),
        ("!a(x).x<>", "P = a(x).(x<> | P)", true, true),
        ("B = i(x).o<x>.B", "B = i(x).(new m)(m<x> | m(y).o<y>.B)", false, true),
    ] {
        assert_eq!(
            [STRONG, WEAK].map(|it| related(left, right, it)),
            [Some(strong), Some(weak)],
            "{left} and {right}"
        );
    }
}

#[test]
fn random_terms_keep_the_laws_explain_their_steps_and_read_back() {
    let mut random = Rng::with_seed(1);
    for seed in 0..60 {
        let [p, q] = [0; 2].map(|_| random_term(&mut random, 2, true));
        for (left, right, matching) in [
            (format!("({p}) + ({p})"), p.clone(), STRONG),
            (format!("d(x).([x=a]({p}) + [x!=a]({p}))"), format!("d(x).({p})"), STRONG),
            (format!("(new k)(k<a> | k(a).({p}))"), p.clone(), WEAK),
        ] {
            assert_eq!(related(&left, &right, matching), Some(true), "{left}");
        }
        assert_eq!(related(&p, &format!("({p}) + d<>"), WEAK), Some(false), "{p}");
        let text = format!("({p}) | !({q})");
        check_explanations(Machine::reductions(program(&format!("({p}) | ({q})"))), seed);
        check_explanations(Machine::labelled(program(&format!("({p}) | ({q})"))), seed);
        for notation in [Notation::Ascii, Notation::Math, Notation::Latex] {
            assert_eq!(printed(&printed(&text, notation), Notation::Ascii), printed(&text, Notation::Ascii));
        }
    }
}

#[test]
fn the_deepest_term_that_reads_can_be_stepped_and_shown() {
    let text = "a<>.".repeat(MAX_DEPTH - 2) + "0";
    assert_eq!(first_steps(Machine::labelled(program(&text))).len(), 1);
    assert!(read(&"(".repeat(100_000)).1[0].is_limit());
}
