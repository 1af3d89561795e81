use super::*;
use crate::analysis::Verdict;
use crate::bpel::generate::{self, Features};
use crate::graph::{Explorer, Search};
use crate::testing::{case_file, cases, explorer, same_traces};
use crate::text::{Notation, Role};
use crate::{bpel, interface};
use std::rc::Rc;

/// Whether the translation has the process's traces, and its notes.
fn compared(text: &str, options: &Options) -> (Verdict<crate::analysis::inclusion::Difference>, Vec<Note>) {
    let process = Rc::new(bpel::read(text).0.unwrap());
    let Encoding { source, notes } = encode(&process, options).unwrap();
    let (program, problems) = interface::read(&source.render(Notation::Ascii, 80).text);
    let program = program.unwrap_or_else(|| panic!("{problems:?}\n{text}"));
    let own = explorer(bpel::Machine::new(process, options), Search::Reduced);
    (same_traces(own, explorer(interface::Machine::new(Rc::new(program), options), Search::Reduced)), notes)
}

#[test]
fn the_cases_agree_unless_they_need_termination() {
    let mut differing = Vec::new();
    for case in cases("bpel.json") {
        let file = case["file"].as_str().unwrap();
        let (verdict, notes) = compared(&case_file(file), &Options::default());
        if verdict != Verdict::Holds {
            assert!(matches!(verdict, Verdict::Fails(_)) && !notes.is_empty(), "{file}: {verdict:?}");
            differing.push(file.trim_start_matches("bpel/").trim_end_matches(".bpel").to_owned());
        }
    }
    differing.sort();
    let expected = [
        "a-running-fault-handler-finishes",
        "termination-compensates-by-default",
        "termination-handler-runs-first",
    ];
    assert_eq!(differing, expected);
}

#[test]
fn a_random_process_agrees_unless_a_note_says_why_not() {
    let mut agreeing = 0;
    for seed in generate::seeds() {
        let text = generate::process(seed, Features::ALL);
        let options = Options { partner_faults: seed % 8 == 0, ..Options::default() };
        if encode(&bpel::read(&text).0.unwrap(), &options).unwrap().notes.is_empty() {
            let (verdict, _) = compared(&text, &options);
            assert!(!matches!(verdict, Verdict::Fails(_)), "seed {seed}: {verdict:?}\n{text}");
            agreeing += u64::from(verdict == Verdict::Holds);
        }
    }
    assert!(agreeing > generate::seeds().count() as u64 / 4, "only {agreeing} were compared");
}

#[test]
fn the_reduced_search_keeps_the_traces_of_random_translations() {
    let (options, mut compared) = (Options { bound: 1, ..Options::default() }, 0);
    for seed in generate::seeds() {
        let text = generate::process(seed, Features::ALL);
        let source = encode(&bpel::read(&text).0.unwrap(), &options).unwrap().source;
        let program = Rc::new(interface::read(&source.render(Notation::Ascii, 80).text).0.unwrap());
        let machine = || Box::new(interface::Machine::new(program.clone(), &options));
        let search = |search| Explorer::new(machine(), search, 2_000);
        let verdict = same_traces(search(Search::Full), search(Search::Reduced));
        assert!(!matches!(verdict, Verdict::Fails(_)), "seed {seed}: {verdict:?}\n{text}");
        compared += usize::from(verdict == Verdict::Holds);
    }
    assert!(compared > generate::seeds().count() / 2, "only {compared} were compared");
}

#[test]
fn the_travel_agency_is_well_formed_and_leads_back_to_its_source() {
    let text = case_file("bpel/travel-agency.bpel");
    let printed = encode(&bpel::read(&text).0.unwrap(), &Options::default())
        .unwrap()
        .source
        .render(Notation::Ascii, 80);
    assert!(printed.text.starts_with("provides BookTravel.OK, BookTravel.NOCAR\n"), "{}", printed.text);
    assert_eq!(interface::read(&printed.text).1, []);
    let call = printed.text.find("returnam.OK").unwrap();
    let around = printed.marks.iter().rfind(|mark| mark.span.contains(Span::new(call, call + 1))).unwrap();
    let Role::Origin(origin) = around.role else { panic!("{around:?}") };
    assert!(text[origin.start as usize..].starts_with("<invoke name=\"returnam\""));
}
