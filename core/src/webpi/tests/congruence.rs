use super::{machine_of, program};
use crate::graph::{Explorer, Search};
use crate::model::{Meter, Semantics, Steps};
use crate::webpi::generate::{Generator, map_children, transaction};
use crate::webpi::print::term;
use crate::webpi::substitute::substitute;
use crate::webpi::syntax::{Input, Name, Process, Program};
use fastrand::Rng;
use std::collections::BTreeMap;

/// The state of each term in one machine.
fn states(terms: &[Process]) -> Vec<Vec<u32>> {
    let branch = |(index, then): (usize, &Process)| Input {
        channel: "start".into(),
        parameters: Vec::new(),
        event: Some(index.to_string().into()),
        then: then.clone(),
    };
    let parts = vec![
        Process::Output("start".into(), Vec::new()),
        Process::Sum(terms.iter().enumerate().map(branch).collect()),
    ];
    let mut machine = machine_of(Program { main: Process::Parallel(parts), ..Program::default() });
    let (initial, mut steps) = (machine.initial(), Steps::default());
    machine.steps(&initial, &mut steps);
    assert_eq!(machine.limit(), None);
    let target =
        |index: usize| steps.iter().find(|step| machine.alphabet().name(step.0) == index.to_string());
    (0..terms.len()).map(|index| target(index).unwrap().1.to_vec()).collect()
}

fn congruent(left: &str, right: &str) -> bool {
    let guarded = |text: &str| [text.to_owned(), format!("g().({text})")].map(|text| program(&text).main);
    let found = states(&[guarded(left), guarded(right)].concat());
    assert_eq!(found[0] == found[2], found[1] == found[3], "{left} and {right}, under a prefix");
    found[0] == found[2]
}

#[test]
fn the_laws_of_definition_3_2_hold_and_no_others() {
    for (left, right, expected) in [
        ("a<> | 0 | b<>", "b<> | a<>", true),
        ("a().0 + b(x).x<>", "b(y).y<> + a().0", true),
        ("(new x) 0", "0", true),
        ("(new x, y) x<y>", "(new x)(new y) y<x>", true),
        ("<| (new z) z().0 ; a<> |>x", "(new z) <| z().0 ; a<> |>x", true),
        ("<| 0 ; a<> |>x", "0", true),
        ("<| b<> | c().0 ; a<> |>x", "b<> | <| c().0 ; a<> |>x", true),
        ("<| <| b().0 ; 0 |>y | c().0 ; a<> |>x", "<| b().0 ; 0 |>y | <| c().0 ; a<> |>x", true),
        ("<| b().0 ; a<> |>", "(new x) <| b().0 ; a<> |>x", true),
        ("(new x, y)(a<x> | a().(x<> | y<>))", "(new x, y)(a<y> | a().(x<> | y<>))", true),
        ("(new x, y)(a<x> | a().(x<y> | y<>))", "(new x, y)(a<y> | a().(x<y> | y<>))", false),
        ("(new x) x().0", "0", false),
        ("a<> | a<>", "a<>", false),
        ("a().0 + a().0", "a().0", false),
        ("!a().0 | !a().0", "!a().0", false),
        ("(new x)(a<x> | a<x>)", "(new x) a<x> | (new x) a<x>", false),
        ("(new x) a().x<>", "a().(new x) x<>", false),
        ("a(x, y).x<>", "a(x, y).y<>", false),
        ("if a = b then a<> else 0", "if a = b then 0 else a<>", false),
        ("<| a().0 | b().0 ; 0 |>x", "<| a().0 ; 0 |>x | <| b().0 ; 0 |>x", false),
    ] {
        assert_eq!(congruent(left, right), expected, "{left} and {right}");
    }
}

#[test]
fn a_received_name_gives_the_term_that_was_written_with_it() {
    let text = "go<> | go().(x<b, b> | x(u, v).a().(u<> | v<>)) + go().a().(b<> | b<>)";
    let graph = crate::testing::graph(super::machine(text), Search::Full);
    assert_eq!(graph.len(), 3);
}

/// A graph whose vertices are private names, numbered at random.
fn drawn(edges: &[(usize, usize)], rng: &mut Rng) -> String {
    let mut names: Vec<String> =
        (0..=edges.iter().map(|&(a, b)| a.max(b)).max().unwrap()).map(|n| format!("n{n}")).collect();
    rng.shuffle(&mut names);
    let mut parts: Vec<String> =
        edges.iter().map(|&(a, b)| format!("e().({}<> | {}<>)", names[a], names[b])).collect();
    rng.shuffle(&mut parts);
    names.sort();
    format!("(new {})({})", names.join(", "), parts.join(" | "))
}

#[test]
fn regular_graphs_that_colours_cannot_tell_apart_are_told_apart() {
    let circulant = |size: usize, jumps: &[usize]| -> Vec<(usize, usize)> {
        (0..size).flat_map(|a| jumps.iter().map(move |jump| (a, (a + jump) % size))).collect()
    };
    let prism = vec![(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3), (0, 3), (1, 4), (2, 5)];
    let bipartite = (0..3).flat_map(|a| (3..6).map(move |b| (a, b))).collect();
    // Frucht's graph is regular and has no symmetry.
    let chords = [(0, 7), (1, 11), (2, 10), (3, 5), (4, 9), (6, 8)];
    let frucht = [circulant(12, &[1]), chords.to_vec()].concat();
    let star = (1..60).map(|leaf| (0, leaf)).collect();
    let clique = circulant(11, &[1, 2, 3, 4, 5]);
    let graphs = [prism, bipartite, frucht, star, clique, circulant(13, &[1, 2]), circulant(13, &[1, 5])];
    let rng = &mut Rng::with_seed(1);
    let terms: Vec<Process> =
        (0..4 * graphs.len()).map(|index| program(&drawn(&graphs[index / 4], rng)).main).collect();
    let found = states(&terms);
    for (a, b) in (0..found.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        assert_eq!(found[a] == found[b], a / 4 == b / 4, "graphs {a} and {b}");
    }
}

/// Rewrites everywhere at random by the laws, in either direction.
fn rewritten(process: &Process, rng: &mut Rng) -> Process {
    let fresh: Name = format!("z{}", rng.u64(..)).into();
    let mut process = match map_children(process, &mut |child| rewritten(child, rng)) {
        Process::Parallel(mut parts) => {
            rng.shuffle(&mut parts);
            match parts.pop() {
                Some(Process::New(names, body)) if names[0].starts_with('z') && names.len() == 1 => {
                    Process::New(names, Box::new(Process::Parallel([parts, vec![*body]].concat())))
                }
                last => Process::Parallel(vec![Process::Parallel(parts), last.unwrap_or_default()]),
            }
        }
        Process::Sum(mut inputs) => {
            rng.shuffle(&mut inputs);
            Process::Sum(inputs)
        }
        Process::New(mut names, body) => {
            let renamed = substitute(&body, &[(names.remove(0), fresh.clone())].into_iter().collect());
            Process::New(
                vec![fresh.clone()],
                Box::new(Process::New(
                    vec!["unused".into()].into_iter().chain(names).collect(),
                    Box::new(renamed),
                )),
            )
        }
        other => other,
    };
    if matches!(process, Process::Output(..) | Process::Transaction { .. }) && rng.u8(..4) == 0 {
        process = transaction(process, Process::Output(fresh.clone(), Vec::new()), Some("a".into()));
    }
    process
}

#[test]
fn congruent_terms_get_one_canonical_form() {
    for seed in 0..500 {
        let mut generator = Generator::new(seed, &["a", "b"]);
        let original = generator.term(25, true);
        let other = rewritten(&original, &mut generator.rng);
        let found = states(&[original.clone(), other.clone()]);
        assert_eq!(found[0], found[1], "{} and {}", term(&original).flat(), term(&other).flat());
    }
}

/// A canonical form by brute force: the least spelling over all orders of the restricted names.
fn least_spelling(process: &Process, names: &BTreeMap<Name, String>, depth: usize) -> String {
    let (mut restricted, mut groups) = (Vec::new(), vec![(None, Vec::new())]);
    flatten(process, 0, &mut restricted, &mut groups, depth);
    groups.retain(|(_, members)| !members.is_empty());
    let spell = |names: &BTreeMap<Name, String>| {
        let group = |(head, members): &Group| {
            let mut members: Vec<String> =
                members.iter().map(|member| spelled(member, names, depth + 1)).collect();
            members.sort();
            let head = head
                .as_ref()
                .map(|(name, handler)| (looked_up(name, names), least_spelling(handler, names, depth + 1)));
            format!(
                "[{} {}]",
                members.join("|"),
                head.map_or(String::new(), |(name, handler)| format!("{name};{handler}"))
            )
        };
        let mut groups: Vec<String> = groups.iter().map(group).collect();
        groups.sort();
        groups.concat()
    };
    let plain = spell(names);
    restricted.retain(|name| plain.contains(&**name));
    let numbered =
        |order: Vec<Name>| order.into_iter().zip(0..).map(|(name, n)| (name, format!("#{depth}.{n}")));
    let spellings = orders(&restricted)
        .into_iter()
        .map(|order| spell(&names.clone().into_iter().chain(numbered(order)).collect()));
    spellings.min().unwrap()
}

/// The components outside all transactions, or those of one with its name and handler.
type Group = (Option<(Name, Process)>, Vec<Process>);

fn flatten(
    process: &Process,
    group: usize,
    restricted: &mut Vec<Name>,
    groups: &mut Vec<Group>,
    depth: usize,
) {
    let mut fresh = || {
        restricted.push(format!("«{depth}.{}»", restricted.len()).into());
        restricted[restricted.len() - 1].clone()
    };
    match process {
        Process::Nil => {}
        Process::Parallel(parts) => {
            parts.iter().for_each(|part| flatten(part, group, restricted, groups, depth))
        }
        Process::New(names, body) => {
            let body = substitute(body, &names.iter().map(|name| (name.clone(), fresh())).collect());
            flatten(&body, group, restricted, groups, depth);
        }
        Process::Transaction { body, handler, name, .. } => {
            groups.push((Some((name.clone().unwrap_or_else(fresh), Process::clone(handler))), Vec::new()));
            flatten(body, groups.len() - 1, restricted, groups, depth);
        }
        Process::Output(..) => groups[0].1.push(process.clone()),
        _ => groups[group].1.push(process.clone()),
    }
}

fn looked_up(name: &Name, names: &BTreeMap<Name, String>) -> String {
    names.get(name).cloned().unwrap_or_else(|| name.to_string())
}

fn spelled(component: &Process, names: &BTreeMap<Name, String>, depth: usize) -> String {
    let name = |name| looked_up(name, names);
    let input = |input: &Input| {
        let mut inside = names.clone();
        inside.extend(input.parameters.iter().cloned().zip((0..).map(|n| format!("?{depth}.{n}"))));
        format!(
            "{}({}).{{{}}}",
            looked_up(&input.channel, names),
            input.parameters.len(),
            least_spelling(&input.then, &inside, depth)
        )
    };
    match component {
        Process::Output(channel, sent) => {
            format!("{}<{}>", name(channel), sent.iter().map(name).collect::<Vec<_>>().join(","))
        }
        Process::If { left, right, then, otherwise } => {
            let [then, otherwise] = [then, otherwise].map(|branch| least_spelling(branch, names, depth));
            format!("if {}={} {{{then}}} {{{otherwise}}}", name(left), name(right))
        }
        Process::Replicated(server) => format!("!{}", input(server)),
        _ => {
            let mut inputs: Vec<String> = component.inputs().iter().map(input).collect();
            inputs.sort();
            inputs.join("+")
        }
    }
}

fn orders(names: &[Name]) -> Vec<Vec<Name>> {
    let Some((last, others)) = names.split_last() else { return vec![Vec::new()] };
    let insert =
        |order: &Vec<Name>, place| [&order[..place], std::slice::from_ref(last), &order[place..]].concat();
    orders(others).iter().flat_map(|order| (0..=order.len()).map(move |place| insert(order, place))).collect()
}

#[test]
fn terms_share_a_canonical_form_exactly_when_brute_force_finds_them_congruent() {
    let closed = |seed| {
        let body = Generator::new(seed, &["x", "y"]).term(1 + seed as usize % 4, true);
        Process::New(vec!["x".into(), "y".into()], Box::new(body))
    };
    let terms: Vec<Process> = (0..2000).map(closed).collect();
    let (mut by_state, mut by_spelling) = (BTreeMap::new(), BTreeMap::new());
    for (index, state) in states(&terms).into_iter().enumerate() {
        let first = *by_state.entry(state).or_insert(index);
        let expected =
            *by_spelling.entry(least_spelling(&terms[index], &BTreeMap::new(), 0)).or_insert(index);
        assert_eq!(first, expected, "{}", term(&terms[index]).flat());
    }
    assert!((500..1800).contains(&by_state.len()), "{} classes", by_state.len());
}

/// The numbers of states and transitions as the term stands, and behind a prefix, where no name is pinned.
fn sizes(program: Program) -> Option<[(usize, usize); 2]> {
    let input =
        Input { channel: "go".into(), parameters: Vec::new(), event: None, then: program.main.clone() };
    let main = Process::Parallel(vec![Process::Output("go".into(), Vec::new()), Process::Sum(vec![input])]);
    let guarded = Program { main, ..program.clone() };
    let [direct, guarded] = [(program, 0), (guarded, 1)].map(|(program, extra)| {
        let mut explorer = Explorer::new(Box::new(machine_of(program)), Search::Full, 200);
        let limit = Meter::finish(async |meter| explorer.explore(meter).await.limit);
        limit.is_none().then(|| (explorer.graph().len() - extra, explorer.graph().transitions() - extra))
    });
    direct.zip(guarded).map(Into::into)
}

#[test]
fn pinning_names_changes_no_count() {
    for (text, states) in [
        ("(new x, y)(x<> | y<> | !x().a<> | !y().b<>)", 4),
        // The two services can change places, so it does not matter which has answered.
        ("(new x, y)(x<> | y<> | !x().a<> | !y().a<>)", 3),
        ("(new x, y)(x<> | y<> | !x().a<> | if a = a then !y().a<> else 0)", 5),
        ("(new x, y)(x<> | y<> | !p().(x<> | y<>) | x().0 | y().0)", 3),
    ] {
        let [direct, guarded] = sizes(program(text)).unwrap();
        assert_eq!((direct.0, direct), (states, guarded), "{text}");
    }
    for seed in 0..1000 {
        let program = Generator::new(seed, &["a"]).program(9 + seed as usize % 12);
        if let Some([direct, guarded]) = sizes(program.clone()) {
            assert_eq!(direct, guarded, "{}", crate::webpi::print(&program).flat());
        }
    }
}
