//! Both encodings, run from their text beside BPEL's own semantics.

use super::notes::remarks;
use crate::analysis::Verdict;
use crate::analysis::inclusion::{Difference, Side};
use crate::bpel::facts::Facts;
use crate::bpel::generate::{self, Features};
use crate::bpel::semantics::shorthand;
use crate::encode::{self, Encoded};
use crate::graph::{Explorer, Search};
use crate::model::{Ending, Options, Semantics};
use crate::testing::{case_file, cases, same_traces, strings};
use crate::text::{Notation, Role};
use crate::{bpel, bpel0, ccsp};
use std::rc::Rc;

fn explorer(semantics: impl Semantics + 'static, options: &Options) -> Explorer {
    Explorer::new(Box::new(semantics), Search::Reduced, options.max_states)
}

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
        explorer(ccsp::Machine::new(Rc::new(program.unwrap()), options), options)
    },
};

const BPEL0: Calculus = Calculus {
    name: "bpel0",
    encode: encode::bpel0::encode,
    run: |text, options| {
        let (program, problems) = bpel0::read(text);
        assert!(problems.is_empty(), "{problems:?}\n{text}");
        explorer(bpel0::Machine::new(Rc::new(program.unwrap()), options), options)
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
        let original = explorer(bpel::Machine::new(process, options), options);
        let verdict = same_traces(original, (self.run)(&text, options));
        Checked { verdict, gaps: encoding.notes.into_iter().map(|note| note.message).collect(), text }
    }

    fn check(&self, source: &str, options: &Options) -> Checked {
        self.check_edited(source, options, |text| text)
    }

    /// Checks random processes, with each of the `features` in turn, and fails with those that `is_right` rejects.
    fn check_random(
        &self,
        features: &[Features],
        options: fn(u64) -> Options,
        is_right: fn(&Checked) -> bool,
    ) {
        let (mut failures, mut agreeing, mut unknown) = (Vec::new(), 0, 0);
        for seed in generate::seeds() {
            let source = generate::process(seed, features[seed as usize % features.len()]);
            let checked = self.check(&source, &options(seed));
            agreeing += usize::from(checked.verdict == Verdict::Holds);
            unknown += usize::from(matches!(checked.verdict, Verdict::Unknown(_)));
            if !is_right(&checked) {
                eprintln!(
                    "seed {seed}: {:?} {:?}\n{source}\n{}\n",
                    checked.verdict, checked.gaps, checked.text
                );
                failures.push(seed);
            }
        }
        let all = generate::seeds().count();
        println!("{}: of {all}, {agreeing} agree, {unknown} are unknown; {features:?}", self.name);
        assert!(unknown <= all / 20, "too many searches hit the limit");
        assert_eq!(failures, [0u64; 0]);
    }
}

impl Checked {
    fn agrees(&self) -> bool {
        self.verdict == Verdict::Holds
    }

    fn explains_any_difference(&self) -> bool {
        !matches!(self.verdict, Verdict::Fails(_)) || !self.gaps.is_empty()
    }
}

fn with_partner_faults(partner_faults: bool) -> Options {
    Options { partner_faults, ..Options::default() }
}

fn varied(seed: u64) -> Options {
    let bound = [2, 2, 2, 2, 1, 0, 2][seed as usize % 7];
    Options { bound, max_states: 10_000, ..with_partner_faults(seed.is_multiple_of(5)) }
}

#[test]
fn every_worked_case_agrees_where_it_is_listed_and_otherwise_says_why_not() {
    for case in cases("bpel.json") {
        let (file, listed) = (case["file"].as_str().unwrap(), strings(&case["agree"]));
        for (calculus, partner_faults) in [(CCSP, false), (CCSP, true), (BPEL0, false), (BPEL0, true)] {
            let checked = calculus.check(&case_file(file), &with_partner_faults(partner_faults));
            let is_listed = !partner_faults && listed.iter().any(|name| name == calculus.name);
            assert!(checked.explains_any_difference(), "{file}: {checked:?}");
            assert!(!is_listed || (checked.agrees() && checked.gaps.is_empty()), "{file}: {checked:?}");
        }
    }
}

#[test]
fn every_hard_case_agrees_or_says_why_not() {
    for (name, source, _) in bpel::semantics::hard_cases() {
        for calculus in [CCSP, BPEL0] {
            let checked = calculus.check(&source, &Options::default());
            assert!(checked.explains_any_difference(), "{name}: {checked:?}");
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
        &[Features::default()],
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
    BPEL0.check_random(&[features], |_| Options::default(), Checked::agrees);
}

#[test]
fn a_random_process_that_differs_in_ccsp_has_a_note() {
    CCSP.check_random(&[Features::ALL], varied, Checked::explains_any_difference);
}

#[test]
fn a_random_process_that_differs_in_bpel0_has_a_note() {
    BPEL0.check_random(&[Features::ALL], varied, Checked::explains_any_difference);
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

/// The whole language has so many gaps that one of them often hides a mistake elsewhere.
#[test]
fn a_random_process_with_one_more_feature_that_differs_has_a_note() {
    let sagas = Features::default();
    let features = [
        Features { races: true, links: true, ..sagas },
        Features { catches: true, rich_handlers: true, ..sagas },
        Features { catches: true, repetition: true, ..sagas },
    ];
    for calculus in [CCSP, BPEL0] {
        calculus.check_random(&features, varied, Checked::explains_any_difference);
    }
}

#[test]
fn rounds_agree_under_every_bound() {
    for body in [
        "<sequence><while><condition>$c</condition> [A a] </while> ^f </sequence>",
        "<sequence><repeatUntil> [A a] <condition>$c</condition></repeatUntil> ^f </sequence>",
        "<while><condition>true()</condition> [A a] </while>",
        "<forEach counterName='i' parallel='no'><scope> !a </scope></forEach>",
    ] {
        for (calculus, bound) in [0, 1, 3, 11].into_iter().flat_map(|bound| [(CCSP, bound), (BPEL0, bound)]) {
            let checked = calculus.check(&shorthand(body), &Options { bound, ..Options::default() });
            assert!(checked.agrees(), "{bound}: {checked:?}");
        }
    }
}

#[test]
fn names_that_are_keywords_or_no_identifiers_are_kept_apart() {
    let names =
        ["skip", "SKIP", "set", "termination", "true", "a.b", "a-b", "a_b", "été", "007", "νx", "x", "Stop"];
    for name in names {
        let source = shorthand(&format!(
            r#"<faultHandlers><catch faultName="t:{name}"><sequence><compensate/> !caught </sequence></catch></faultHandlers>
               <sequence> [{name} {name}] [a_b other] <receive partnerLink="{name}" operation="{name}"/>
                 <flow><links><link name="{name}"/></links><sequence> +{name} !a </sequence><sequence> -{name} !b </sequence></flow>
                 <if><condition>$c</condition> ^{name} <else> ^other </else></if></sequence>"#
        ));
        for calculus in [CCSP, BPEL0] {
            let checked = calculus.check(&source, &Options::default());
            assert!(checked.agrees(), "{name}: {checked:?}");
        }
    }
}

#[test]
fn every_event_is_shown_and_leads_back_to_its_activity() {
    for (calculus, seed) in generate::seeds().flat_map(|seed| [(CCSP, seed), (BPEL0, seed)]) {
        let process = bpel::read(&generate::process(seed, Features::ALL)).0.unwrap();
        let printed = (calculus.encode)(&process, &varied(seed)).unwrap().source.render(Notation::Ascii, 100);
        for id in process.ids() {
            let Some(event) = process.event(id) else { continue };
            let (origin, channel) = (Role::Origin(process[id].span), event.split_once('.').unwrap().1);
            let mut parts = printed.marks.iter().filter(|mark| mark.role == origin);
            let shows =
                parts.any(|it| printed.text[it.span.start as usize..it.span.end as usize].contains(channel));
            assert!(shows, "seed {seed}: {event} is not in\n{}", printed.text);
        }
    }
}

/// The length of the encoding, which must be read back.
fn length(calculus: &Calculus, body: &str, options: &Options) -> usize {
    let process = bpel::read(&shorthand(body)).0.unwrap();
    let text = (calculus.encode)(&process, options).unwrap().source.render(Notation::Ascii, 100).text;
    (calculus.run)(&text, options);
    text.len()
}

#[test]
fn an_encoding_grows_in_step_with_its_process() {
    fn each(count: usize, part: impl Fn(usize) -> String) -> String {
        (0..count).map(part).collect()
    }
    let shapes: [fn(usize) -> String; 4] = [
        |n| format!("<sequence> {} ^f </sequence>", each(n, |i| format!("[S{i} a{i}] "))),
        |n| {
            format!(
                "<if><condition>$c</condition> !a {}</if>",
                each(n, |i| format!("<elseif> !a{i} </elseif>"))
            )
        },
        |n| {
            let undos = each(n, |i| format!("<compensateScope target='S{i}'/><compensate/>"));
            let scopes = each(n, |i| format!("[S{i} a{i}] "));
            format!(
                "<faultHandlers><catchAll><sequence>{undos}</sequence></catchAll></faultHandlers><flow> {scopes} ^f </flow>"
            )
        },
        |n| {
            let links = each(n + 1, |i| format!("<link name='l{i}'/>"));
            let chain = each(n, |i| format!("<sequence> -l{i} +l{} !a </sequence>", i + 1));
            format!("<flow><links>{links}</links><empty> +l0 </empty>{chain}<empty> -l{n} </empty></flow>")
        },
    ];
    for (calculus, shape) in shapes.into_iter().flat_map(|shape| [(CCSP, shape), (BPEL0, shape)]) {
        let [small, large] = [300, 3_000].map(|n| length(&calculus, &shape(n), &Options::default()));
        assert!(large < 13 * small, "{} grows from {small} to {large} on {}", calculus.name, shape(1));
    }
}

#[test]
fn the_deepest_processes_and_the_largest_bound_give_terms_that_are_read() {
    for (open, close, depth) in [
        ("<scope><faultHandlers><catch faultName='t:f'> !h </catch></faultHandlers>", "</scope>", 97),
        ("<scope> ^f <faultHandlers><catchAll>", "</catchAll></faultHandlers></scope>", 97),
        (
            "<scope> [A a] <compensationHandler><sequence><compensate/>",
            "</sequence></compensationHandler></scope>",
            48,
        ),
        ("<scope><compensationHandler> !u </compensationHandler><flow> !a ", "</flow></scope>", 48),
        ("<if><condition>$c</condition> !a <else>", "</else></if>", 97),
        ("<while><condition>$c</condition><sequence> [A a] ", "</sequence></while>", 48),
        ("<forEach counterName='i' parallel='yes'><scope>", "</scope></forEach>", 48),
    ] {
        let body = format!("{} [B b] {}", open.repeat(depth), close.repeat(depth));
        for (calculus, bound) in [(CCSP, 2), (CCSP, u32::MAX), (BPEL0, 2), (BPEL0, u32::MAX)] {
            let options = Options { bound, ..with_partner_faults(true) };
            assert!(length(&calculus, &body, &options) < 4 << 20, "{} on {open}", calculus.name);
        }
    }
}

#[test]
fn what_would_be_too_large_or_too_deep_is_inexpressible_at_its_place() {
    let refusal = |calculus: Calculus, body: &str| {
        let source = shorthand(body);
        let refusal = (calculus.encode)(&bpel::read(&source).0.unwrap(), &Options::default()).err().unwrap();
        (refusal.construct, source[refusal.note.span.start as usize..][..7].to_owned())
    };
    let undos = "<if><condition>$c</condition><compensate/></if>".repeat(600);
    let scopes: String = (0..600).map(|i| format!("[S{i} a] ")).collect();
    let wide = format!(
        "<faultHandlers><catchAll><sequence>{undos}</sequence></catchAll></faultHandlers><sequence> {scopes} ^f </sequence>"
    );
    for calculus in [CCSP, BPEL0] {
        assert_eq!(refusal(calculus, &wide), ("size", "<compen".into()));
    }
    let open = "<scope><eventHandlers><onAlarm><for>'PT1S'</for>".repeat(98);
    let deep =
        format!("{open}<scope> !b </scope>{}", "</onAlarm></eventHandlers><empty/></scope>".repeat(98));
    assert_eq!(refusal(BPEL0, &deep), ("nesting", "<invoke".into()));
}
