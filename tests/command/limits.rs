//! BPEL at and past the limits on size and nesting, with a gibibyte of memory.

use crate::support::{Ran, shell};
use std::path::Path;

fn within_a_gibibyte(name: &str, text: &str, arguments: &str) -> Ran {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(folder.join(format!("{name}.bpel")), text).unwrap();
    shell(&format!("ulimit -v 1048576; amends {arguments} {name}.bpel --json"), folder)
}

fn nested(open: &str, inside: &str, close: &str, depth: usize) -> String {
    open.repeat(depth) + inside + &close.repeat(depth)
}

#[test]
fn what_is_past_a_limit_is_refused_at_its_place() {
    let attributes: String = (0..2_000).map(|n| format!(" a{n}=''")).collect();
    for (text, limit) in [
        (nested("<scope>", "<empty/>", "</scope>", 101), "100 levels of nested activities"),
        (nested("<a>", "", "</a>", 100_000), "400 levels"),
        (nested("<flow>", &"<empty/>".repeat(50_001), "</flow>", 1), "50000 activities"),
        (nested("<empty>", &"<a/>".repeat(600_000), "</empty>", 1), "500000 elements"),
        (format!("<empty{attributes}/>"), "1000 attributes"),
        (format!("<empty name='{}'/>", "n".repeat(2_000)), "1000 bytes"),
    ] {
        let ran = within_a_gibibyte("past", &text, "check");
        let error = &ran.json()["diagnostics"][0];
        assert_eq!((ran.status, error["code"].as_str(), error["line"].as_u64()), (2, Some("limit"), Some(1)));
        assert!(error["message"].as_str().unwrap().contains(limit), "{error}");
    }
}

#[test]
fn the_deepest_process_is_encoded_and_run() {
    let call = "<invoke partnerLink='p' operation='o'/>";
    for (open, close, depth) in [
        ("<scope><catchAll><empty/></catchAll>".to_owned(), "</scope>", 99),
        (
            "<scope><throw faultName='f'/><faultHandlers><catchAll>".into(),
            "</catchAll></faultHandlers></scope>",
            99,
        ),
        (
            format!("<scope><compensationHandler>{call}</compensationHandler><flow>{call}"),
            "</flow></scope>",
            49,
        ),
        (format!("<if><condition>$c</condition>{call}<else>"), "</else></if>", 99),
        (format!("<while><condition>$c</condition><sequence>{call}"), "</sequence></while>", 49),
    ] {
        let text = nested(&open, call, close, depth);
        for encoding in ["", "--as webpi", "--as ccsp", "--as bpel0"] {
            let arguments = format!("explore --max-states 20 {encoding}");
            let ran = within_a_gibibyte("deep", &text, &arguments);
            assert!(matches!(ran.status, 0 | 3), "{arguments} of {open}: {ran:?}");
        }
    }
}

#[test]
fn long_expressions_and_floods_of_warnings_are_contained() {
    let join = nested("not(", "$l", ")", 100_000);
    let text = format!(
        "<flow><links><link name='l'/></links><empty><source linkName='l'/></empty>\
         <empty joinCondition='{join}'><target linkName='l'/></empty>{}</flow>",
        "<rethrow/>".repeat(10_000)
    );
    let checked = within_a_gibibyte("flood", &text, "check").json();
    let warnings = checked["diagnostics"].as_array().unwrap();
    assert_eq!(warnings.len(), 52, "{checked}");
    assert_eq!(warnings[51]["hint"], "9950 more of this kind are not listed");

    let text = format!("<while><condition>{}</condition><empty/></while>", nested("(", "1", ")", 100_000));
    let ran = within_a_gibibyte("expression", &text, "run --scenario /dev/null");
    assert_eq!((ran.status, ran.json()["halt"]["code"].as_str()), (3, Some("limit")));
}

#[test]
fn a_step_with_too_many_outcomes_leaves_the_verdict_unknown() {
    let each = |part: &dyn Fn(u32) -> String| (0..40).map(part).collect::<String>();
    let text = format!(
        "<flow suppressJoinFailure='yes'><links>{}</links><empty>{}</empty><empty>{}</empty></flow>",
        each(&|n| format!("<link name='l{n}'/>")),
        each(&|n| format!("<source linkName='l{n}' transitionCondition='$x'/>")),
        each(&|n| format!("<target linkName='l{n}'/>")),
    );
    let ran = within_a_gibibyte("outcomes", &text, "explore");
    assert_eq!((ran.status, ran.json()["limit"].as_str()), (3, Some("size")));
}
