//! Answers that come before the last one, what an unknown verdict says, and the model for SPIN.

use crate::support::amends;
use amends_core::api::{Agree, AgreementVerdict, Engine, Examine, Language, Options, Question, Subject};

/// Four event handlers, each of which calls twice and may then throw.
fn busy_process() -> String {
    let call = |name: &str| format!("<invoke partnerLink='p' operation='{name}'/>");
    let handler = |name: &str| {
        let calls = call(&format!("{name}1")) + &call(&format!("{name}2"));
        let body =
            format!("<sequence>{calls}<if><condition>$c</condition><throw faultName='f'/></if></sequence>");
        format!("<onEvent partnerLink='p' operation='{name}'><scope>{body}</scope></onEvent>")
    };
    let handlers = ["a", "b", "c", "d"].map(handler).concat();
    format!("<scope><eventHandlers>{handlers}</eventHandlers>{}</scope>", call("work"))
}

/// The first answer that a job gives while it goes on and that is wanted.
fn first_so_far<Q: Question>(question: Q, is_wanted: impl Fn(&Q::Answer) -> bool) -> Q::Answer {
    let mut job = Engine::new().start(question);
    loop {
        assert!(job.advance().is_none(), "the job ended first");
        let so_far = job.take_answer_so_far().map(|response| Q::answer_in(response).unwrap());
        if let Some(answer) = so_far.filter(&is_wanted) {
            return answer;
        }
    }
}

#[test]
fn a_long_search_shows_the_first_round_and_its_findings_while_it_goes_on() {
    let process = Subject::new(busy_process(), Language::Bpel);
    let mut options = Options::default();
    options.simple = true;
    let question = Agree::new(process.clone().with_options(options).encoded_as(Language::Webpi));
    let agreement = first_so_far(question, |_| true);
    assert_eq!((agreement.verdict, agreement.bound), (AgreementVerdict::Agrees, Some(1)));
    let found = first_so_far(Examine::new(process), |found| !found.findings.is_empty());
    assert!(found.findings.iter().all(|finding| finding.witness.is_some()));
}

#[test]
fn an_unknown_verdict_says_what_was_covered() {
    let arguments = ["agree", "-", "--language", "bpel", "--to", "webpi", "--max-states", "300", "--json"];
    let ran = amends(&arguments, busy_process());
    assert_eq!((ran.status, ran.json()["webpi"]["verdict"].as_str()), (3, Some("unknown")));
    assert!(ran.json()["webpi"]["covered"]["events"].is_u64());
}

#[test]
fn only_a_process_is_exported_to_promela() {
    let export = |language, text: &str| {
        amends(&["export", "-", "--language", language, "--to", "promela", "--json"], text)
    };
    let ran = export("bpel", &busy_process());
    assert_eq!((ran.status, ran.json()["bound"].as_u64()), (0, Some(2)));
    assert!(ran.json()["text"].as_str().unwrap().contains("active [2] proctype on_event"));
    assert_eq!(export("ccsp", "a ; b").status, 2);
}
