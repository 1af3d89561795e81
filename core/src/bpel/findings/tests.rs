use super::*;
use crate::analysis::findings::{FindingKind, Found, Shown};
use crate::bpel::generate::{self, Features};
use crate::bpel::read;
use crate::model::{Limit, Status};
use crate::testing::{case_file, explorer};
use FindingKind::*;
use std::cell::RefCell;
use std::collections::BTreeSet;

fn found(text: &str, options: &Options) -> (Vec<Found>, Option<Limit>) {
    let process = Rc::new(read(text).0.unwrap());
    let examined = Meter::finish(async |meter| findings(&process, options, meter).await);
    (examined.found, examined.limit)
}

#[test]
fn each_finding_points_at_its_place_and_has_its_run() {
    let call = |name| format!(r#"<invoke partnerLink="p" operation="{name}"/>"#);
    let (a, b) = (call("a"), call("b"));
    let (receive, reply) =
        (r#"<receive partnerLink="c" operation="o"/>"#, r#"<reply partnerLink="c" operation="o"/>"#);
    let undoable = format!("<scope><compensationHandler>{b}</compensationHandler>{a}</scope>");
    let perhaps = |body: &str| format!("<if><condition>t:f()</condition>{body}</if>");
    let cycle = r#"<flow><links><link name="l"/></links><sequence>
        <empty name="here"><targets><target linkName="l"/></targets></empty>
        <empty><sources><source linkName="l"/></sources></empty></sequence></flow>"#;
    for (body, expected) in [
        (format!("{receive}{undoable}{a}{reply}"), vec![]),
        (format!("{a}{}", perhaps(cycle)), vec![
            (Stuck, r#"<empty name="here""#, "invoke.p.a stuck"),
            (NeverRuns, r#"<empty name="here""#, ""),
            (NeverRuns, "<empty><sources>", ""),
        ]),
        (format!(r#"{}{}"#, perhaps(r#"<throw faultName="e"/>"#), perhaps(r#"<throw faultName="f"/>"#)), vec![
            (UncaughtFault, r#"<throw faultName="e""#, "faulted"),
            (UncaughtFault, r#"<throw faultName="f""#, "faulted"),
        ]),
        (r#"<scope><faultHandlers><catchAll><rethrow/></catchAll></faultHandlers><throw faultName="e"/></scope>"#.into(),
            vec![(UncaughtFault, "<throw", "faulted")]),
        (format!("{receive}{}", perhaps(reply)), vec![(NoReply, "<receive", "receive.c.o faulted")]),
        (format!("<exit/><flow>{a}{b}</flow>"), vec![(NeverRuns, "<flow>", "")]),
        (format!("{a}{undoable}"), vec![(NeverCompensated, &*b, "")]),
        (r#"<scope><faultHandlers><catch faultName="e"><empty/></catch></faultHandlers><empty/></scope>"#.into(),
            vec![(NeverRuns, "<catch ", "")]),
        (format!("<while><condition>true()</condition><sequence>{undoable}{a}</sequence></while>"), vec![]),
    ] {
        let text = format!(r#"<process xmlns="{}"><sequence>{body}</sequence></process>"#, crate::bpel::syntax::QName::STANDARD);
        let line = |run: &Shown| [&run.events[..], &[run.end.unwrap().name().into()]].concat().join(" ");
        let summary = |it: &Found| (it.kind, it.span.start as usize, it.run.as_ref().map_or(String::new(), line));
        let actual: BTreeSet<_> = found(&text, &Options::default()).0.iter().map(summary).collect();
        let expected = expected.iter().map(|&(kind, at, run)| (kind, text.find(at).unwrap(), run.to_owned()));
        assert_eq!(actual, expected.collect(), "{body}");
    }
}

#[test]
fn a_search_that_hit_a_limit_calls_nothing_dead() {
    let (found, limit) =
        found(&case_file("bpel/travel-agency.bpel"), &Options { max_states: 5, ..Options::default() });
    assert_eq!((found.len(), limit), (0, Some(Limit::States)));
}

#[test]
fn a_reduced_search_starts_the_same_activities_as_a_full_one() {
    for seed in generate::seeds().take(40) {
        let text = generate::process(seed, Features { repetition: false, ..Features::ALL });
        let started = |search| {
            let started = Rc::new(RefCell::new(BTreeSet::new()));
            let seen = started.clone();
            let machine =
                Machine::new(Rc::new(read(&text).0.unwrap()), &Options::default()).watched_by(move |step| {
                    seen.borrow_mut().extend(
                        step.record.observed.iter().filter(|it| it.1 == Status::Running).map(|it| it.0),
                    );
                });
            let mut explorer = explorer(machine, search);
            assert_eq!(Meter::finish(async |meter| explorer.explore(meter).await.limit), None);
            started.take()
        };
        assert_eq!(started(Search::Reduced), started(Search::Full), "seed {seed}\n{text}");
    }
}
