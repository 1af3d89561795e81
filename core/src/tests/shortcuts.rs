//! The search of ordered traces, against the search of all of them.

use super::grammars::{self, Grammar};
use crate::analysis::Verdict;
use crate::analysis::automaton::{Automaton, Subset};
use crate::analysis::inclusion::{self, Side};
use crate::analysis::ordered::{Comparison, can_always_end};
use crate::api::{Language, Options};
use crate::bpel::generate::{self, Features};
use crate::graph::{Explorer, Search};
use crate::model::{Meter, Precedence, Semantics};
use crate::text::Notation;
use crate::{bpel, bpel0, ccsp, encode, webpi};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// A larger system is passed over.
const MAX_STATES: u32 = 1_500;

pub type Start = Box<dyn Fn() -> Box<dyn Semantics>>;

pub fn system(language: Language, text: &str, options: Options) -> Start {
    fn of<P: 'static, M: Semantics + 'static>(
        program: Option<P>,
        machine: fn(Rc<P>, &Options) -> M,
        options: Options,
    ) -> Option<Start> {
        let program = Rc::new(program?);
        Some(Box::new(move || Box::new(machine(program.clone(), &options))))
    }
    let start = match language {
        Language::Bpel => of(bpel::read(text).0, bpel::Machine::new, options),
        Language::Ccsp => of(ccsp::read(text).0, ccsp::Machine::new, options),
        Language::Bpel0 => of(bpel0::read(text).0, bpel0::Machine::new, options),
        _ => of(webpi::read(text).0, webpi::Machine::new, options),
    };
    start.unwrap_or_else(|| panic!("cannot read {text}"))
}

pub fn encoding(source: &str, target: Language, options: &Options) -> Option<String> {
    let process = bpel::read(source).0.unwrap();
    let encoded = match target {
        Language::Ccsp => encode::ccsp::encode(&process, options),
        Language::Bpel0 => encode::bpel0::encode(&process, options),
        _ => encode::webpi::encode(&process, options),
    };
    Some(encoded.ok()?.source.render(Notation::Ascii, 100).text)
}

/// Checks all that a comparison relies on in one system. Says whether any interleaving was left out.
async fn check_system(start: &Start, text: &str, meter: &Meter) -> bool {
    let mut all = Explorer::new(start(), Search::Reduced, MAX_STATES);
    if all.explore(meter).await.limit.is_some() {
        return false;
    }
    let order = Rc::new(Precedence::new(vec![start().concurrency()]));
    let ordered = loop {
        let mut system = start();
        system.follow(order.clone());
        let mut ordered = Explorer::new(system, Search::Reduced, MAX_STATES);
        if !can_always_end(&mut ordered, meter).await {
            return false;
        }
        let causes = ordered.semantics().causes();
        if causes.into_iter().filter(|&(cause, effect)| order.refute(cause, effect)).count() == 0 {
            break ordered;
        }
    };
    assert!(can_always_end(&mut all, meter).await, "a run that cannot end was missed in {text}");
    assert_eq!(fixed_pair(&mut all, &order, meter).await, None, "these do not commute in {text}");
    let events = |side: &Explorer| {
        let edges = side.graph().states().flat_map(|state| side.graph().edges(state));
        edges.filter(|edge| edge.label.is_event()).count()
    };
    let is_smaller = events(&ordered) < events(&all);
    let verdict = inclusion::among_ordered(&mut [all, ordered], &Side::BOTH, &order, meter).await;
    assert_eq!(verdict, Verdict::Holds, "{text}");
    is_smaller
}

/// Two events that the order takes to commute, and that cannot change places in some trace.
async fn fixed_pair(system: &mut Explorer, order: &Precedence, meter: &Meter) -> Option<[Rc<str>; 2]> {
    let mut automaton = Automaton::new(system);
    let mut seen = FxHashSet::default();
    // Pairs of subsets that must have the same future, each with the exchange that they come from.
    type Exchange = [Rc<str>; 2];
    let mut pending: Vec<([Subset; 2], Option<Exchange>)> = vec![([Automaton::START; 2], None)];
    while let Some((pair, exchange)) = pending.pop() {
        if !seen.insert(pair) {
            continue;
        }
        let one = automaton.choices(pair[0], meter).await;
        let other = automaton.choices(pair[1], meter).await;
        let events =
            |moves: &[(Rc<str>, Subset)]| Vec::from_iter(moves.iter().map(|(event, _)| event.clone()));
        if one.endings != other.endings || events(&one.moves) != events(&other.moves) {
            return exchange;
        }
        pending.extend(one.moves.iter().zip(&other.moves).map(|(a, b)| ([a.1, b.1], exchange.clone())));
        for (first, middle) in one.moves.iter().filter(|_| pair[0] == pair[1]) {
            for (second, end) in &automaton.choices(*middle, meter).await.moves {
                let [a, b] = [first, second].map(|event| order.rank(event));
                if a != b && order.leads(a.min(b), a.max(b)) {
                    let middle = after(&mut automaton, pair[0], second, meter).await;
                    let exchanged = after(&mut automaton, middle, first, meter).await;
                    pending.push(([*end, exchanged], Some([first.clone(), second.clone()])));
                }
            }
        }
    }
    None
}

async fn after(automaton: &mut Automaton<'_>, subset: Subset, event: &Rc<str>, meter: &Meter) -> Subset {
    let choices = automaton.choices(subset, meter).await;
    choices.moves.iter().find(|(other, _)| other == event).map_or(Automaton::EMPTY, |&(_, next)| next)
}

fn options(seed: u64) -> Options {
    Options {
        partner_faults: seed.is_multiple_of(11),
        bound: 1 + u32::from(seed.is_multiple_of(3)),
        ..Options::default()
    }
}

/// How many in a hundred of the texts had an interleaving left out.
fn percent_reduced(language: Language, text: impl Fn(u64) -> Option<String>) -> usize {
    let is_reduced = |&seed: &u64| {
        text(seed).is_some_and(|text| {
            let start = system(language, &text, options(seed));
            Meter::finish(async |meter| check_system(&start, &format!("seed {seed}: {text}"), meter).await)
        })
    };
    100 * generate::seeds().filter(is_reduced).count() / generate::seeds().count()
}

#[test]
fn an_ordered_search_keeps_the_ordered_traces_and_its_events_commute() {
    let languages: [(Language, &Grammar); 5] = [
        (Language::Bpel, &grammars::APPLICATION),
        (Language::Bpel, &grammars::BPEL),
        (Language::Ccsp, &grammars::CCSP),
        (Language::Bpel0, &grammars::BPEL0),
        (Language::Webpi, &grammars::WEBPI),
    ];
    for (language, grammar) in languages {
        let reduced = percent_reduced(language, |seed| Some(grammar.text(seed)));
        assert!(reduced >= 10, "{reduced}% in {language}");
    }
}

#[test]
fn so_does_that_of_any_process_and_of_any_term() {
    assert!(percent_reduced(Language::Bpel, |seed| Some(generate::process(seed, Features::ALL))) > 0);
    let term = |seed| webpi::generate::Generator::new(seed, &["a", "b"]).program(9 + seed as usize % 20);
    percent_reduced(Language::Webpi, |seed| {
        Some(webpi::print(&term(seed)).render(Notation::Ascii, 100).text)
    });
}

#[test]
fn so_does_that_of_an_encoded_application() {
    let encoded = |seed| encoding(&grammars::APPLICATION.text(seed), Language::Webpi, &options(seed));
    assert!(
        percent_reduced(Language::Webpi, |seed: u64| encoded(seed).filter(|_| seed.is_multiple_of(2))) >= 5
    );
}

/// Exchanges the first mentions of two events, or makes one event of them.
fn damaged(text: &str, seed: u64) -> String {
    let [one, other] = [1 + seed % 3, 4 + seed % 2].map(|number| format!("p.e{number}"));
    match seed % 4 {
        0 => text.replacen(&one, "p.spare", 1).replacen(&other, &one, 1).replacen("p.spare", &other, 1),
        1 => text.replacen(&one, &other, 1),
        _ => text.into(),
    }
}

#[test]
fn a_verdict_on_ordered_traces_is_the_verdict_on_all() {
    let (mut agreed, mut differed) = (0, 0);
    for seed in generate::seeds() {
        let target = [Language::Webpi, Language::Ccsp, Language::Bpel0][seed as usize / 4 % 3];
        let grammar = if seed % 7 < 2 { &grammars::APPLICATION } else { &grammars::BPEL };
        let source = grammar.text(seed);
        let options = Options { simple: seed % 5 < 2, ..options(seed) };
        let Some(text) = encoding(&source, target, &options).map(|text| damaged(&text, seed)) else {
            continue;
        };
        let sides = [system(Language::Bpel, &source, options), system(target, &text, options)];
        let comparison = Comparison {
            start: &|side| sides[side as usize](),
            suspects: &Side::BOTH,
            max_states: MAX_STATES,
        };
        let [mut left, mut right] =
            sides.each_ref().map(|start| Explorer::new(start(), Search::Reduced, MAX_STATES));
        let (full, quick) = Meter::finish(async |meter| {
            (inclusion::equal(&mut left, &mut right, meter).await, comparison.of_ordered_traces(meter).await)
        });
        match (full, quick) {
            (Verdict::Unknown(_), _) | (_, None) => {}
            (Verdict::Holds, Some(Verdict::Holds)) => agreed += 1,
            (Verdict::Fails(_), Some(Verdict::Fails(witness))) => {
                super::broken_encodings::assert_tells_apart(&sides, &witness);
                differed += 1;
            }
            (full, quick) => panic!("seed {seed}: {full:?} but {quick:?}\n{source}\n{text}"),
        }
    }
    assert!(agreed * 5 > generate::seeds().count() && differed * 10 > generate::seeds().count());
}
