use super::encode;
use crate::analysis::Verdict;
use crate::analysis::inclusion::{Difference, Side};
use crate::bpel::generate::{self, Features};
use crate::graph::{Explorer, Search};
use crate::model::{Ending, Options, Style};
use crate::testing::{case_file, cases, same_traces};
use crate::text::Notation;
use crate::{bpel, webpi};
use std::rc::Rc;

/// Compares a process with its encoding, which is run from its text after `edit`.
fn compare(source: &str, options: &Options, edit: impl Fn(String) -> String) -> Verdict<Difference> {
    let process = Rc::new(bpel::read(source).0.unwrap());
    let text = edit(encode(&process, options).unwrap().source.render(Notation::Ascii, 100).text);
    let (program, problems) = webpi::read(&text);
    assert!(options.printed || problems.is_empty(), "{problems:?}\n{text}");
    let encoding = webpi::Machine::new(Rc::new(program.unwrap()), options);
    same_traces(
        Explorer::new(Box::new(bpel::Machine::new(process, options)), Search::Reduced, options.max_states),
        Explorer::new(Box::new(encoding), Search::Reduced, options.max_states),
    )
}

const STYLES: [Style; 2] = [Style::Full, Style::Simple];

#[test]
fn every_worked_case_agrees_with_and_without_partner_faults() {
    let files = cases("bpel.json").into_iter().map(|case| case["file"].as_str().unwrap().to_owned());
    for file in files.chain(["bpel/travel-agency.bpel".into()]) {
        for (style, partner_faults) in STYLES.into_iter().flat_map(|style| [(style, false), (style, true)]) {
            let options = Options { partner_faults, ..Options::default() }.with_style(style);
            assert_eq!(
                compare(&case_file(&file), &options, |text| text),
                Verdict::Holds,
                "{file}, {style:?}"
            );
        }
    }
}

#[test]
fn every_hard_case_agrees() {
    for (name, source, _) in bpel::semantics::hard_cases() {
        for style in STYLES {
            let options = Options::default().with_style(style);
            assert_eq!(compare(&source, &options, |text| text), Verdict::Holds, "{name}, {style:?}");
        }
    }
}

#[test]
fn the_cases_in_which_the_standard_is_easy_to_misread_agree() {
    for case in cases("precise.json") {
        let file = case["file"].as_str().unwrap();
        for (style, partner_faults) in STYLES.into_iter().flat_map(|style| [(style, false), (style, true)]) {
            let options = Options { partner_faults, ..Options::default() }.with_style(style);
            assert_eq!(compare(&case_file(file), &options, |text| text), Verdict::Holds, "{file}, {style:?}");
        }
    }
}

/// There a `catchAll` also takes termination, and compensating twice is a fault.
#[test]
fn random_processes_agree_when_they_are_read_as_version_1() {
    for seed in generate::seeds() {
        let source = generate::process(seed, Features { repetition: false, ..Features::ALL }).replace(
            bpel::syntax::QName::STANDARD,
            "http://schemas.xmlsoap.org/ws/2003/03/business-process/",
        );
        let options =
            Options { max_states: 5_000, ..Options::default() }.with_style(STYLES[seed as usize % 2]);
        let verdict = compare(&source, &options, |text| text);
        assert!(!matches!(verdict, Verdict::Fails(_)), "seed {seed}: {verdict:?}\n{source}");
    }
}

#[test]
fn random_processes_agree_in_the_full_style() {
    random_processes_agree(Style::Full, Features::ALL);
}

#[test]
fn random_processes_agree_in_the_simple_style() {
    random_processes_agree(Style::Simple, Features::ALL);
}

/// The lighter equations apply most where nothing races or repeats.
#[test]
fn random_sagas_agree_in_the_simple_style() {
    random_processes_agree(Style::Simple, Features { races: false, repetition: false, ..Features::ALL });
}

fn random_processes_agree(style: Style, features: Features) {
    let (mut failures, mut within_one, mut unknown) = (Vec::new(), 0, 0);
    for seed in generate::seeds() {
        let source = generate::process(seed, features);
        let options = Options { partner_faults: seed % 5 == 0, max_states: 5_000, ..Options::default() }
            .with_style(style);
        let mut verdict = compare(&source, &options, |text| text);
        // Nested event handlers have very many states, so those are checked with one round of each.
        if let Verdict::Unknown(_) = verdict {
            verdict = compare(&source, &Options { bound: 1, max_states: 50_000, ..options }, |text| text);
            within_one += 1;
        }
        match verdict {
            Verdict::Holds => {}
            Verdict::Unknown(_) => unknown += 1,
            Verdict::Fails(witness) => failures.push(format!("seed {seed}: {witness:?}\n{source}")),
        }
    }
    println!("{within_one} were checked again with a bound of 1, and {unknown} of those stayed unknown");
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(unknown * 500 <= generate::seeds().count() && within_one * 10 <= generate::seeds().count());
}

#[test]
fn an_encoding_that_compensates_in_the_wrong_order_gets_a_witness() {
    let source = case_file("bpel/compensation-reverses-a-sequence.bpel");
    let swap = |text: String| {
        text.replace("p.undoA", "p.other").replace("p.undoC", "p.undoA").replace("p.other", "p.undoC")
    };
    let Verdict::Fails(witness) = compare(&source, &Options::default(), swap) else {
        panic!("the check cannot fail")
    };
    assert_eq!(witness.events[4..], ["invoke.p.undoA", "invoke.p.undoB", "invoke.p.undoC"]);
    assert_eq!((witness.end, witness.only_in, witness.shared), (Some(Ending::Faulted), Side::Right, 4));
}

#[test]
fn the_printed_encoding_of_a_scope_never_signals_its_end() {
    let options = Options { printed: true, ..Options::default() };
    let source = case_file("bpel/default-compensation-descends.bpel");
    let Verdict::Fails(witness) = compare(&source, &options, |text| text) else { panic!("it agrees") };
    assert_eq!((witness.end, witness.only_in), (Some(Ending::Stuck), Side::Right));
}

#[test]
fn a_join_of_many_links_agrees_and_grows_linearly() {
    let process = |count: usize, operator: &str, usual: &str| {
        let each = |part: &dyn Fn(usize) -> String| (0..count).map(part).collect::<Vec<_>>();
        let source = |n| {
            let condition = if n == 5 { "$x" } else { usual };
            format!("<empty><source linkName='l{n}' transitionCondition='{condition}'/></empty>")
        };
        format!(
            "<flow><links>{}</links><sequence>{}</sequence>
             <invoke partnerLink='p' operation='a' joinCondition='{}'>{}</invoke></flow>",
            each(&|n| format!("<link name='l{n}'/>")).concat(),
            each(&source).concat(),
            each(&|n| format!("$l{n}")).join(operator),
            each(&|n| format!("<target linkName='l{n}'/>")).concat(),
        )
    };
    for (operator, usual) in
        [(" or ", "false()"), (" or ", "true()"), (" and ", "false()"), (" and ", "true()")]
    {
        for options in STYLES.map(|style| Options::default().with_style(style)) {
            assert_eq!(compare(&process(14, operator, usual), &options, |text| text), Verdict::Holds);
        }
    }
    let size = |count| {
        let flow = process(count, " or ", "true()").replace("sequence>", "flow>");
        encode(&bpel::read(&flow).0.unwrap(), &Options::default()).unwrap().source.flat().len()
    };
    assert!(size(400) < 5 * size(100));
}
