//! Both encodings, run from their text beside BPEL's own semantics.

use super::notes::remarks;
use crate::analysis::Verdict;
use crate::analysis::inclusion::{Difference, Side};
use crate::bpel::facts::Facts;
use crate::bpel::generate::{self, Features};
use crate::encode::{self, Encoded};
use crate::graph::{Explorer, Search};
use crate::model::{Ending, Options};
use crate::testing::{case_file, cases, explorer, same_traces, strings};
use crate::text::Notation;
use crate::{bpel, bpel0, ccsp};
use std::rc::Rc;

struct Calculus {
    name: &'static str,
    encode: fn(&bpel::syntax::Process, &Options) -> Encoded,
    run: fn(&str, &Options) -> Explorer,
}

const CCSP: Calculus = Calculus {
    name: "ccsp",
    encode: encode::ccsp::encode,
    run: |text, options| {
        let (program, problems) = ccsp::read(text);
        assert!(problems.is_empty(), "{problems:?}\n{text}");
        explorer(ccsp::Machine::new(Rc::new(program.unwrap()), options), Search::Reduced)
    },
};

const BPEL0: Calculus = Calculus {
    name: "bpel0",
    encode: encode::bpel0::encode,
    run: |text, options| {
        let (program, problems) = bpel0::read(text);
        assert!(problems.is_empty(), "{problems:?}\n{text}");
        explorer(bpel0::Machine::new(Rc::new(program.unwrap()), options), Search::Reduced)
    },
};

#[derive(Debug)]
struct Checked {
    verdict: Verdict<Difference>,
    /// The notes that say what the calculus lacks.
    gaps: Vec<String>,
    text: String,
}

impl Calculus {
    /// Compares a process with its encoding, which is run from its text after `edit`.
    fn check_edited(&self, source: &str, options: &Options, edit: impl Fn(String) -> String) -> Checked {
        let process = Rc::new(bpel::read(source).0.unwrap());
        let mut encoding = (self.encode)(&process, options).unwrap();
        let remarks = remarks(&process, &Facts::new(&process, options));
        encoding.notes.retain(|note| !remarks.contains(note));
        let text = edit(encoding.source.render(Notation::Ascii, 100).text);
        let original = explorer(bpel::Machine::new(process, options), Search::Reduced);
        let verdict = same_traces(original, (self.run)(&text, options));
        Checked { verdict, gaps: encoding.notes.into_iter().map(|note| note.message).collect(), text }
    }

    fn check(&self, source: &str, options: &Options) -> Checked {
        self.check_edited(source, options, |text| text)
    }

    /// Checks random processes, and fails with those that `is_right` rejects.
    fn check_random(&self, features: Features, options: fn(u64) -> Options, is_right: fn(&Checked) -> bool) {
        let (mut failures, mut agreeing) = (Vec::new(), 0);
        for seed in generate::seeds() {
            let source = generate::process(seed, features);
            let checked = self.check(&source, &options(seed));
            agreeing += usize::from(checked.verdict == Verdict::Holds);
            if !is_right(&checked) {
                eprintln!(
                    "seed {seed}: {:?} {:?}\n{source}\n{}\n",
                    checked.verdict, checked.gaps, checked.text
                );
                failures.push(seed);
            }
        }
        println!("{}: {agreeing} of {} agree, {features:?}", self.name, generate::seeds().count());
        assert_eq!(failures, [0u64; 0]);
    }
}

impl Checked {
    fn agrees(&self) -> bool {
        self.verdict == Verdict::Holds
    }

    fn agrees_or_says_why(&self) -> bool {
        self.agrees() || !self.gaps.is_empty()
    }
}

fn with_partner_faults(partner_faults: bool) -> Options {
    Options { partner_faults, ..Options::default() }
}

fn varied(seed: u64) -> Options {
    Options { bound: [2, 2, 2, 2, 1, 0, 2][seed as usize % 7], ..with_partner_faults(seed % 5 == 0) }
}

#[test]
fn every_worked_case_agrees_where_it_is_listed_and_otherwise_says_why_not() {
    for case in cases("bpel.json") {
        let (file, listed) = (case["file"].as_str().unwrap(), strings(&case["agree"]));
        for (calculus, partner_faults) in [(CCSP, false), (CCSP, true), (BPEL0, false), (BPEL0, true)] {
            let checked = calculus.check(&case_file(file), &with_partner_faults(partner_faults));
            let is_listed = !partner_faults && listed.iter().any(|name| name == calculus.name);
            assert!(checked.agrees_or_says_why(), "{file}: {checked:?}");
            assert!(!is_listed || (checked.agrees() && checked.gaps.is_empty()), "{file}: {checked:?}");
        }
    }
}

#[test]
fn every_hard_case_agrees_or_says_why_not() {
    for (name, source, _) in bpel::semantics::hard_cases() {
        for calculus in [CCSP, BPEL0] {
            let checked = calculus.check(&source, &Options::default());
            assert!(checked.agrees_or_says_why(), "{name}: {checked:?}");
        }
    }
}

#[test]
fn the_travel_agency_agrees_in_bpel0_with_and_without_partner_faults() {
    for partner_faults in [false, true] {
        let checked =
            BPEL0.check(&case_file("bpel/travel-agency.bpel"), &with_partner_faults(partner_faults));
        assert!(checked.agrees(), "{checked:?}");
    }
}

/// No term of cCSP can run for ever without an event, so that one difference is in its fragment, with its note.
#[test]
fn random_sagas_agree_in_ccsp_unless_they_loop_silently_for_ever() {
    CCSP.check_random(
        Features::default(),
        |_| Options::default(),
        |checked| match &checked.verdict {
            Verdict::Fails(Difference { end: Some(Ending::Stuck), only_in: Side::Right, .. }) => {
                checked.gaps.iter().any(|gap| gap.contains("for ever without an event"))
            }
            _ => checked.agrees(),
        },
    );
}

#[test]
fn random_sagas_with_catches_and_links_agree_in_bpel0() {
    let features = Features { catches: true, links: true, ..Features::default() };
    BPEL0.check_random(features, |_| Options::default(), Checked::agrees);
}

#[test]
fn a_random_process_that_differs_in_ccsp_has_a_note() {
    CCSP.check_random(Features::ALL, varied, Checked::agrees_or_says_why);
}

#[test]
fn a_random_process_that_differs_in_bpel0_has_a_note() {
    BPEL0.check_random(Features::ALL, varied, Checked::agrees_or_says_why);
}

#[test]
fn an_encoding_that_compensates_in_the_wrong_order_gets_a_witness() {
    let source = case_file("bpel/compensation-reverses-a-sequence.bpel");
    let swap = |text: String| {
        text.replace("p.undoA", "p.other").replace("p.undoC", "p.undoA").replace("p.other", "p.undoC")
    };
    for calculus in [CCSP, BPEL0] {
        let checked = calculus.check_edited(&source, &Options::default(), swap);
        let Verdict::Fails(witness) = checked.verdict else { panic!("the check cannot fail") };
        assert_eq!(witness.events[4..], ["invoke.p.undoA", "invoke.p.undoB", "invoke.p.undoC"]);
        assert_eq!((witness.end, witness.only_in, witness.shared), (Some(Ending::Faulted), Side::Right, 4));
    }
}
