//! If this fails, what is undone?

use crate::support::amends;
use serde_json::{Value, json};

const THROW: &str = "<throw faultName='t:no'/>";
const REPLY: &str = "<reply partnerLink='c' operation='go'/>";
const APOLOGY: &str = "<reply partnerLink='c' operation='go' faultName='t:sorry'/>";

fn call(operation: &str) -> String {
    format!("<invoke partnerLink='p' operation='{operation}'/>")
}

/// A scope that invokes its own name, and is compensated by `undoNAME`.
fn step(name: &str) -> String {
    let undo = call(&format!("undo{name}"));
    format!("<scope name='{name}'><compensationHandler>{undo}</compensationHandler>{}</scope>", call(name))
}

fn maybe(variable: &str, activity: &str) -> String {
    format!("<if><condition>$in/{variable}</condition>{activity}</if>")
}

/// A process that takes a request, does the body and replies. `handler` is its `catchAll`, unless it is empty.
fn process(handler: &str, body: &str) -> String {
    let handlers =
        format!("<faultHandlers><catchAll><sequence>{handler}</sequence></catchAll></faultHandlers>");
    format!(
        "<process name='P' xmlns='http://docs.oasis-open.org/wsbpel/2.0/process/executable' xmlns:t='urn:t'>{}
         <sequence><receive partnerLink='c' operation='go' variable='in' createInstance='yes'/>{body}{REPLY}</sequence></process>",
        if handler.is_empty() { "" } else { &handlers }
    )
}

fn table(text: &str, flags: &[&str]) -> Value {
    let ran = amends(&[&["failures", "-", "--json"], flags].concat(), text);
    assert_eq!(ran.status, 0, "{ran:?}");
    ran.json()
}

/// The outcomes of the row of an operation, or of `throw`.
fn outcomes(table: &Value, operation: &str) -> Vec<Value> {
    let is_wanted = |row: &&Value| row["event"].as_str().unwrap().rsplit('.').next() == Some(operation);
    table["failures"].as_array().unwrap().iter().find(is_wanted).unwrap()["outcomes"]
        .as_array()
        .unwrap()
        .clone()
}

fn only(table: &Value, operation: &str) -> Value {
    let [outcome] = <[Value; 1]>::try_from(outcomes(table, operation)).unwrap();
    outcome
}

#[test]
fn a_row_says_who_catches_what_is_undone_and_what_the_caller_gets() {
    let body = [step("A"), step("B"), call("ship")].concat();
    for (handler, undone, kept, gets, end, concern) in [
        ("", json!(["B", "A"]), json!([]), "uncaught_fault", "faulted", "uncaught"),
        (
            &format!("<compensate/>{APOLOGY}"),
            json!(["B", "A"]),
            json!([]),
            "fault_reply",
            "completed",
            "handled",
        ),
        (
            &format!("<compensateScope target='A'/>{REPLY}"),
            json!(["A"]),
            json!(["B"]),
            "reply",
            "completed",
            "not_undone",
        ),
        ("<compensate/><exit/>", json!(["B", "A"]), json!([]), "nothing", "exited", "unanswered"),
    ] {
        let outcome = only(&table(&process(handler, &body), &[]), "ship");
        let told = json!([
            outcome["undone"],
            outcome["kept"],
            outcome["callers"][0]["gets"],
            outcome["end"],
            outcome["concern"]
        ]);
        assert_eq!(told, json!([undone, kept, gets, end, concern]), "{handler}");
        assert_eq!(outcome["handler"].is_null(), handler.is_empty());
    }
}

#[test]
fn the_worrying_rows_come_first_and_what_no_run_reaches_has_none() {
    let table = table(&process(APOLOGY, &[step("A"), call("ship")].concat()), &[]);
    let events: Vec<&Value> = table["failures"].as_array().unwrap().iter().map(|row| &row["event"]).collect();
    assert_eq!(events, ["invoke.p.ship", "invoke.p.A"]);
    assert_eq!(table["unreached"][0]["message"], "the invoke `undoA`");
    assert_eq!(table["unreached"][0]["reached"], "never");
    let undoing = self::table(&process("", &[step("A"), call("ship")].concat()), &[]);
    assert_eq!(undoing["unreached"][0]["reached"], "after_a_failure");
}

#[test]
fn a_handler_that_only_assigns_undoes_its_scope_too() {
    let undo = "<assign><copy><from>0</from><to variable='n'/></copy></assign>";
    let body = format!(
        "<scope name='Count'><compensationHandler>{undo}</compensationHandler><empty/></scope>{THROW}"
    );
    assert_eq!(only(&table(&process("", &body), &[]), "throw")["undone"], json!(["Count"]));
}

#[test]
fn scopes_that_race_are_undone_if_they_had_finished_and_concurrent_undos_are_shown_so() {
    let flow = format!("<flow><sequence>{}{}</sequence>{}</flow>", step("B"), step("C"), step("D"));
    let table = table(&process("", &[step("A"), flow, step("E"), THROW.into()].concat()), &[]);
    let racing = only(&table, "C");
    assert_eq!((&racing["undone"], &racing["maybe_undone"]), (&json!(["B", "A"]), &json!(["D"])));
    let branches = json!({"concurrently": [{"in_turn": [{"scope": "C"}, {"scope": "B"}]}, {"scope": "D"}]});
    assert_eq!(
        only(&table, "throw")["order"],
        json!({"in_turn": [{"scope": "E"}, branches, {"scope": "A"}]})
    );
}

#[test]
fn a_branch_gives_distinct_outcomes_and_many_branches_give_one() {
    let optional = |count: usize| {
        (0..count).map(|n| maybe(&format!("v{n}"), &step(&format!("S{n}")))).collect::<String>()
    };
    let few = outcomes(&table(&process("", &(optional(1) + &call("ship"))), &[]), "ship");
    assert_eq!(
        few.iter().map(|outcome| &outcome["undone"]).collect::<Vec<_>>(),
        [&json!(["S0"]), &json!([])]
    );
    assert_eq!(
        few[0]["witness"]["events"],
        json!(["receive.c.go", "invoke.p.S0", "invoke.p.ship", "invoke.p.undoS0"])
    );
    let many = only(&table(&process("", &[step("A"), optional(20), call("ship")].concat()), &[]), "ship");
    assert_eq!((&many["undone"], many["maybe_undone"].as_array().unwrap().len()), (&json!(["A"]), 20));
}

#[test]
fn a_wide_flow_has_one_outcome_for_each_row() {
    let flow: String = (0..40).map(|n| step(&format!("S{n}"))).collect();
    let table = table(&process("", &format!("<flow>{flow}</flow>{}", maybe("late", THROW))), &[]);
    let rows = table["failures"].as_array().unwrap();
    assert_eq!(rows.iter().map(|row| row["outcomes"].as_array().unwrap().len()).collect::<Vec<_>>(), [1; 81]);
    assert!(rows.iter().all(|row| row["complete"] == true));
    assert_eq!(only(&table, "S7")["maybe_undone"].as_array().unwrap().len(), 39);
}

#[test]
fn a_second_failure_strikes_during_the_handling() {
    let text = process("", &[step("A"), step("B"), call("ship")].concat());
    let all = outcomes(&table(&text, &["--second-failure"]), "ship");
    let told: Vec<Value> = all
        .iter()
        .map(|it| json!([it["second"]["event"], it["undone"], it["interrupted"], it["kept"]]))
        .collect();
    assert_eq!(told.len(), 3);
    assert_eq!(told[0], json!([null, ["B", "A"], [], []]));
    assert!(told.contains(&json!(["invoke.p.undoB", [], ["B"], ["A"]])), "{told:?}");
    assert!(told.contains(&json!(["invoke.p.undoA", ["B"], ["A"], []])), "{told:?}");
}

#[test]
fn a_process_that_never_ends_goes_on_and_a_term_has_no_table() {
    let retry = format!(
        "<scope><faultHandlers><catchAll><empty/></catchAll></faultHandlers>{}</scope>",
        call("poll")
    );
    let outcome = only(
        &table(&process("", &format!("<while><condition>true()</condition>{retry}</while>")), &[]),
        "poll",
    );
    assert_eq!((&outcome["end"], &outcome["handler"]["kind"]), (&json!(null), &json!("catchAll")));
    assert_eq!(amends(&["failures", "-", "--language", "ccsp"], "a ; b").status, 2);
}

#[test]
fn a_subprocess_runs_where_it_is_called() {
    let table = amends(&["failures", "tests/cases/project/inline-subprocess.bpel", "--json"], "").json();
    assert_eq!(
        only(&table, "throw")["witness"]["events"],
        json!(["receive.client.order", "invoke.bank.charge"])
    );
}

#[test]
fn an_undo_that_races_with_a_failing_one_may_be_finished_stopped_or_never_begun() {
    let flow = format!("<flow>{}{}</flow>{THROW}", step("A"), step("B"));
    let outcome = only(&table(&process("", &flow), &[]), "undoA");
    let told =
        ["interrupted", "maybe_undone", "maybe_interrupted", "maybe_kept"].map(|name| outcome[name].clone());
    assert_eq!(told, [json!(["A"]), json!(["B"]), json!(["B"]), json!(["B"])]);
}

#[test]
fn an_outcome_that_needs_several_branches_at_certain_points_is_found_or_the_row_says_that_it_was_cut() {
    let set = |flag: &str, value| {
        format!("<assign><copy><from>{value}</from><to variable='{flag}'/></copy></assign>")
    };
    let pulse = |flag: &str| format!("<sequence>{}{}</sequence>", set(flag, 1), set(flag, 0));
    let body = format!(
        "{}{}{}<flow>{}{}{}{}</flow>",
        set("a", 0),
        set("b", 0),
        set("c", 0),
        pulse("a"),
        pulse("b"),
        pulse("c"),
        call("ship")
    );
    let variables: String = ["a", "b", "c"].map(|it| format!("<variable name='{it}' type='int'/>")).concat();
    let text = process("<if><condition>$a + $b + $c = 3</condition><exit/></if>", &body).replacen(
        "<faultHandlers>",
        &format!("<variables>{variables}</variables><faultHandlers>"),
        1,
    );
    let whole = table(&text, &[]);
    assert!(outcomes(&whole, "ship").iter().any(|it| it["end"] == "exited"), "{whole}");
    assert_eq!(whole["failures"][0]["complete"], true);
    assert_eq!(table(&text, &["--max-states", "100"])["failures"][0]["complete"], false);
    assert!(amends(&["failures", "-", "--max-states", "100"], &text).stdout.contains("the search was cut"));
}

#[test]
fn a_loop_that_always_exits_does_not_go_on() {
    let retry = format!(
        "<scope><faultHandlers><catchAll><empty/></catchAll></faultHandlers>{}</scope>",
        call("poll")
    );
    let body =
        format!("{retry}{}<while><condition>true()</condition><exit/></while>", maybe("x", "<empty/>"));
    assert_eq!(only(&table(&process("", &body), &[]), "poll")["end"], "exited");
}
