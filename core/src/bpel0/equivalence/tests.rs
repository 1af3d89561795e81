use super::*;
use crate::bpel0::read;
use fastrand::Rng;

fn programs(left: &str, right: &str) -> [Program; 2] {
    [left, right].map(|text| read(text).0.unwrap_or_else(|| panic!("{text}")))
}

/// The lowest level at which the two differ.
fn lowest_difference(left: &str, right: &str) -> Option<u32> {
    let programs = programs(left, right);
    let decided =
        Meter::finish(async |meter| compare(programs.each_ref(), u32::MAX, &Options::default(), meter).await);
    assert!(!matches!(decided.outcome, Outcome::Unknown(_)), "{left} and {right}");
    (decided.outcome != Outcome::Related).then_some(decided.solver.arena.level)
}

/// One level by its definition, without asking the levels below it of the programs themselves.
fn holds_at(level: u32, left: &str, right: &str) -> bool {
    let (configurations, mains) = Configurations::new(programs(left, right).each_ref(), &Options::default());
    let game = Programs::new(Rc::new(RefCell::new(configurations)), level);
    Meter::finish(async |meter| game.decide(mains, meter).await).outcome == Outcome::Related
}

fn scope(name: &str, handler: &str) -> String {
    format!("{{ inv {name} ? {handler} : skip }}{name}")
}

#[test]
fn programs_differ_at_the_level_of_what_differs() {
    let [a, b, c] = ["a", "b", "c"].map(|name| scope(name, &format!("inv un{name}")));
    let nested = |handler: &str| scope("n", &scope("m", handler));
    for (left, right, level) in [
        ("skip ; throw", "throw", None),
        ("throw", "skip", Some(0)),
        ("x := 1 ; x := 1", "x := 1", None),
        // They agree only in the store where every variable is 0.
        ("x := 0", "skip", Some(0)),
        ("inv a <| x = 0 |> inv b", "inv a", Some(0)),
        ("values 0..0\ninv a <| x = 0 |> inv b", "values 0..0\ninv a", None),
        ("x := 1 ; y := 1", "y := 1 ; x := 1", Some(0)),
        ("inv a ; inv b", "inv b", Some(0)),
        ("wait 1 ; wait 2", "wait 3", None),
        ("(true) * skip", "skip", Some(0)),
        ("inv a ; (inv b |~| inv c)", "(inv a ; inv b) |~| (inv a ; inv c)", Some(0)),
        ("throw || (inv a ; inv b)", "termination none\nthrow || (inv a ; inv b)", Some(0)),
        (&format!("{a} ; inv b"), "inv a ; inv b", Some(1)),
        (&scope("n", "inv u"), &scope("n", "skip ; inv u"), None),
        (&nested("inv u"), &nested("inv v"), Some(2)),
        (&scope("k", &nested("inv u")), &scope("k", &nested("inv v")), Some(3)),
        (&format!("{a} || {b}"), &format!("{b} || {a}"), None),
        (&format!("{a} || {b} || {c}"), &format!("skip ; ({a} || {b} || {c})"), None),
        // The same handlers, in trees with different paths.
        (
            "{ { skip ? inv u : skip }m ? inv u : skip }n",
            "{ skip ? inv u : skip }m ; { skip ? inv u : skip }n",
            Some(1),
        ),
    ] {
        assert_eq!(lowest_difference(left, right), level, "{left} and {right}");
    }
}

#[test]
fn a_flow_of_scopes_is_not_associative() {
    let [a, b, c] = ["a", "b", "c"].map(|name| scope(name, &format!("inv un{name}")));
    assert_eq!(lowest_difference(&format!("({a} || {b}) || {c}"), &format!("{a} || ({b} || {c})")), Some(1));
}

/// `equiv` does not compare the names of closures, and `undo` goes by them.
#[test]
fn renaming_a_scope_refutes_the_congruence_theorem() {
    let pair = ["n", "m"].map(|name| format!("{{ inv a ? inv u : skip }}{name}"));
    assert_eq!(lowest_difference(&pair[0], &pair[1]), None);
    let [left, right] = pair.map(|program| format!("{{| {program} ; throw : undo n |}}"));
    assert_eq!(lowest_difference(&left, &right), Some(0));
}

/// Two programs of one shape, which now and then differ in a detail.
fn random_pair(random: &mut Rng, depth: u32) -> [String; 2] {
    const BASIC: [&str; 7] = ["inv a", "inv b", "skip", "x := 1", "wait 1", "rec c x", "throw"];
    if depth == 0 {
        let basic = BASIC[random.usize(..BASIC.len())];
        let other = match random.u32(..4) {
            0 => BASIC[random.usize(..2)].to_owned(),
            1 => format!("(skip ; {basic})"),
            _ => basic.to_owned(),
        };
        return [basic.to_owned(), other];
    }
    let kind = random.u32(..6);
    let (first, second) =
        (random_pair(random, if kind < 3 { 0 } else { depth - 1 }), random_pair(random, depth - 1));
    [0, 1].map(|side| match kind {
        0..3 => format!("{{ {} ? {} : skip }}n", first[side], second[side]),
        3 => format!("({} ; {})", first[side], second[side]),
        4 => format!("({} || {})", [&first, &second][side][side], [&second, &first][side][side]),
        _ => format!("({} |~| {})", first[side], second[side]),
    })
}

#[test]
fn each_level_implies_the_one_below() {
    let mut random = Rng::with_seed(9);
    let mut seen = [0; 4];
    for _ in 0..400 {
        let [left, right] = random_pair(&mut random, 2);
        let levels = [0, 1, 2, 3].map(|level| holds_at(level, &left, &right));
        assert!(levels.is_sorted_by(|lower, higher| lower >= higher), "{left} and {right}: {levels:?}");
        let lowest = levels.iter().position(|holds| !holds);
        assert_eq!(lowest_difference(&left, &right), lowest.map(|level| level as u32), "{left} and {right}");
        seen[lowest.unwrap_or(3)] += 1;
    }
    assert!(seen.iter().all(|&count| count > 2), "{seen:?}");
}
