//! Wide flows, whose interleavings nobody could list, against encodings that are right and that are damaged.

use super::shortcuts::{Start, encoding, system};
use crate::analysis::Verdict;
use crate::analysis::inclusion::{Difference, Side};
use crate::analysis::ordered::Comparison;
use crate::analysis::replay::Replayer;
use crate::api::{Language, Options};
use crate::bpel::semantics::shorthand;
use crate::graph::{Explorer, Search};
use crate::model::Meter;

/// Far fewer than the interleavings of twenty branches.
const MAX_STATES: u32 = 20_000;
const MAY_THROW: &str = "<if><condition>$c</condition> ^f </if>";

fn branches(count: usize, branch: impl Fn(usize) -> String) -> String {
    format!("<flow> {} </flow>", Vec::from_iter((10..10 + count).map(branch)).join(" "))
}

fn wide(count: usize) -> String {
    shorthand(&format!("<sequence> {} {MAY_THROW} </sequence>", branches(count, |n| format!("[S{n} do{n}]"))))
}

fn compare(
    source: &str,
    target: Language,
    options: Options,
    edit: impl Fn(&str) -> String,
) -> Verdict<Difference> {
    let text = edit(&encoding(source, target, &options).unwrap());
    let sides = [system(Language::Bpel, source, options), system(target, &text, options)];
    let comparison =
        Comparison { start: &|side| sides[side as usize](), suspects: &Side::BOTH, max_states: MAX_STATES };
    let verdict = Meter::finish(async |meter| comparison.verdict(meter).await);
    if let Verdict::Fails(witness) = &verdict {
        assert_tells_apart(&sides, witness);
    }
    verdict
}

/// The side that has the witness replays it step by step, and the other cannot.
pub fn assert_tells_apart(sides: &[Start; 2], witness: &Difference) {
    for side in Side::BOTH {
        let mut explorer = Explorer::new(sides[side as usize](), Search::Reduced, 300_000);
        let run = Meter::finish(async |meter| {
            Replayer::new(&mut explorer, &witness.events, witness.end).run(meter).await
        });
        assert_eq!(run.map(|run| run.is_some()), Ok(side == witness.only_in), "{side:?} on {witness:?}");
    }
}

fn every_encoding() -> [(Language, Options); 4] {
    let full = Options::default();
    let simple = Options { simple: true, ..full };
    [(Language::Webpi, full), (Language::Webpi, simple), (Language::Ccsp, full), (Language::Bpel0, full)]
}

#[test]
fn wide_flows_agree_with_few_states() {
    let nested =
        branches(8, |n| format!("<sequence> [A{n} a{n}] <flow> [B{n} b{n}] !c{n} </flow> !d{n} </sequence>"));
    let choices = branches(16, |n| {
        format!(
            "<sequence><if><condition>$c</condition> !a{n} </if><while><condition>$c</condition> !b{n} </while></sequence>"
        )
    });
    let nested = format!("<sequence> {nested} {MAY_THROW} </sequence>");
    let racing = branches(9, |n| if n == 15 { MAY_THROW.into() } else { format!("[S{n} do{n}]") });
    for source in [wide(20), shorthand(&nested), shorthand(&choices), shorthand(&racing)] {
        for (target, options) in every_encoding() {
            assert_eq!(compare(&source, target, options, str::to_owned), Verdict::Holds, "{target} {source}");
        }
    }
}

#[test]
fn a_damaged_encoding_of_twenty_branches_differs() {
    let swap = |text: &str| {
        text.replace("p.do17", "p.spare").replace("p.undo_do23", "p.do17").replace("p.spare", "p.undo_do23")
    };
    let share = |text: &str| text.replace("p.do17", "p.do23");
    for (target, options) in every_encoding() {
        for edit in [swap, share] {
            assert!(
                matches!(compare(&wide(20), target, options, edit), Verdict::Fails(_)),
                "{target} {options:?}"
            );
        }
    }
}

#[test]
fn the_encoding_of_a_slightly_different_process_differs() {
    let forgetful = wide(20).replace(r#"<invoke partnerLink="p" operation="undo_do23"/>"#, "<empty/>");
    // Its branches run one after the other in the very order that the search takes them.
    let queued = wide(20).replacen(r#"<scope name="S17">"#, r#"<sequence><scope name="S17">"#, 1);
    let queued = queued.replacen(r#"<scope name="S19">"#, r#"</sequence><scope name="S19">"#, 1);
    for (target, options) in every_encoding() {
        for other in [&forgetful, &queued] {
            let text = encoding(other, target, &options).unwrap();
            let verdict = compare(&wide(20), target, options, |_| text.clone());
            assert!(matches!(verdict, Verdict::Fails(_)), "{target}: {verdict:?}");
        }
    }
}

#[test]
fn two_branches_that_share_a_private_name_differ() {
    for shared in ["S23(after_S23, cell_S17)", "S23(after_S17, cell_S23)"] {
        let share = |text: &str| text.replace("S23(after_S23, cell_S23)", shared);
        let verdict = compare(&wide(20), Language::Webpi, Options::default(), share);
        assert!(matches!(verdict, Verdict::Fails(_)), "{shared}: {verdict:?}");
    }
}

#[test]
fn a_silent_loop_does_not_hide_the_fault_that_ends_it() {
    let endless = "<while><condition>true()</condition><empty/></while>";
    let source = shorthand(&format!("<flow> {endless} <sequence> !a ^f </sequence></flow>"));
    for simple in [false, true] {
        let options = Options { simple, ..Options::default() };
        assert_eq!(compare(&source, Language::Webpi, options, str::to_owned), Verdict::Holds);
    }
}

/// A flow whose activities are chained by links, with a choice half way.
fn chain(count: usize) -> String {
    let links: String = (10..10 + count).map(|n| format!("<link name='l{n}'/>")).collect();
    let choice = |n| if n == 10 + count / 2 { "<if><condition>$c</condition> !b </if>" } else { "" };
    let steps =
        (11..10 + count).map(|n| format!("<sequence> -l{} +l{n} !a{n} {} </sequence>", n - 1, choice(n)));
    let ends = format!("<sequence> +l10 !first </sequence><sequence> -l{} !last </sequence>", 9 + count);
    shorthand(&format!("<flow><links>{links}</links> {} {ends} </flow>", Vec::from_iter(steps).join(" ")))
}

#[test]
fn a_long_chain_of_links_agrees_unless_two_of_its_events_are_exchanged() {
    let swap = |text: &str| {
        text.replace("p.a200", "p.spare").replace("p.a201", "p.a200").replace("p.spare", "p.a201")
    };
    for target in [Language::Webpi, Language::Ccsp, Language::Bpel0] {
        let options = Options::default();
        assert_eq!(compare(&chain(280), target, options, str::to_owned), Verdict::Holds, "{target}");
        assert!(matches!(compare(&chain(280), target, options, swap), Verdict::Fails(_)), "{target}");
    }
}

#[test]
fn an_event_handler_that_cancels_many_branches_agrees_with_few_states() {
    let handler =
        "<onEvent partnerLink='p' operation='cancel'><scope><sequence> !bye ^f </sequence></scope></onEvent>";
    let work = branches(16, |n| format!("<sequence> !ask{n} ?answer{n} </sequence>"));
    let source = shorthand(&format!("<scope><eventHandlers>{handler}</eventHandlers> {work} </scope>"));
    assert_eq!(compare(&source, Language::Webpi, Options::default(), str::to_owned), Verdict::Holds);
}
