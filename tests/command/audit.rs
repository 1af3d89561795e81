//! Several files at once: wiring, processes together, reports and baselines.

use crate::support::{Ran, amends, read, shell};
use amends_core::api::{Attachment, Engine, Options, Scene};
use amends_core::unstable::{JointMove, StepTogether, SteppedTogether};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// A fresh folder with these files.
fn folder(name: &str, files: &[(&str, String)]) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("audit").join(name);
    let _ = std::fs::remove_dir_all(&folder);
    for (path, text) in files {
        std::fs::create_dir_all(folder.join(path).parent().unwrap()).unwrap();
        std::fs::write(folder.join(path), text).unwrap();
    }
    folder
}

fn case(name: &str) -> String {
    read(format!("tests/cases/project/{name}.bpel"))
}

/// `!a` invokes a on the partner link `peer`, `?a` receives it, `=a` replies to it, and `*a` starts by it.
/// `go` is a message of the outside.
fn process(name: &str, roles: [&str; 2], body: &str) -> String {
    let activity = |word: &str| {
        let (sign, operation) = word.split_at(1);
        let link = if operation == "go" { "client" } else { "peer" };
        let (tag, more) = match sign {
            "!" => ("invoke", ""),
            "?" => ("receive", ""),
            "=" => ("reply", ""),
            "~" => ("reply", "faultName='t:no'"),
            "*" => ("receive", "createInstance='yes'"),
            _ => return format!("{word} "),
        };
        format!("<{tag} partnerLink='{link}' operation='{operation}' {more}/>\n")
    };
    let ([own, other], body) = (roles, body.split_whitespace().map(activity).collect::<String>());
    format!(
        "<process name='{name}' targetNamespace='urn:t' xmlns:t='urn:t' xmlns='http://docs.oasis-open.org/wsbpel/2.0/process/executable'>
         <partnerLinks><partnerLink name='client' partnerLinkType='t:C' myRole='us'/>
         <partnerLink name='peer' partnerLinkType='t:L' myRole='{own}' partnerRole='{other}'/></partnerLinks>
         <sequence>{body}</sequence></process>"
    )
}

fn pair(a: &str, b: &str) -> [(&'static str, String); 2] {
    [("a.bpel", process("A", ["a", "b"], a)), ("b.bpel", process("B", ["b", "a"], b))]
}

/// Each finding as its file and its kind.
fn kinds(list: &Value) -> Vec<String> {
    let told = |it: &Value| {
        format!("{} {}", it["file"].as_str().unwrap(), it["kind"].as_str().unwrap()).replace("./", "")
    };
    list.as_array().unwrap().iter().map(told).collect()
}

fn audit(folder: &Path, flags: &str) -> Ran {
    shell(&format!("amends audit . {flags}"), folder)
}

#[test]
fn two_processes_that_wait_for_each_other_are_stuck() {
    let files = ["a", "b"].map(|side| format!("tests/cases/project/deadlock-{side}.bpel"));
    let ran = amends(&["audit", &files[0], &files[1], "--json"], "");
    let json = ran.json();
    assert_eq!((ran.status, kinds(&json["findings"])), (1, vec![format!("{} stuck", files[0])]));
    let finding = &json["findings"][0];
    assert_eq!(finding["line"], 6);
    assert_eq!(
        finding["witness"]["events"],
        json!(["receive.client.order", "invoke.b.start", "receive.a.start"])
    );
    assert_eq!(finding["sequence"][1], json!({"from": "deadlocka", "to": "deadlockb", "text": "start"}));
    assert_eq!(
        (&json["wiring"][0]["to"]["partner_link"], &json["wiring"][0]["both_ways"]),
        (&json!("a"), &json!(true))
    );
    assert_eq!(amends(&["audit", &files[1]], "").status, 0);
}

#[test]
fn messages_wait_until_they_are_taken_and_requests_block() {
    let catching = "*go <scope><faultHandlers><catch faultName='t:no'><empty/></catch></faultHandlers> \
                    <sequence> !ask ?never </sequence></scope>";
    let cancelled = "*go <flow><exit/> <sequence> !start ?done </sequence></flow>";
    for (a, b, expected) in [
        ("*go !start !x !y", "*start ?y ?x", vec![]),
        ("*go !start !x !y", "*start ?y ?x =x", vec!["a.bpel stuck"]),
        ("*go !start ?done !start ?done", "*start !done", vec![]),
        ("*go <flow> !ask !ask !ask </flow>", "*ask =ask", vec![]),
        ("*go !start !x !x", "*start ?x", vec!["a.bpel unread_message"]),
        ("*go !start !typo ?done", "*start ?x !done", vec!["a.bpel unknown_operation"]),
        ("*go !start", "*start ?x", vec!["b.bpel stuck"]),
        (catching, "*ask ~ask", vec![]),
        (catching, "*ask =ask", vec!["a.bpel stuck"]),
        (cancelled, "*start !done", vec!["b.bpel unread_message"]),
    ] {
        let json = audit(&folder("pairs", &pair(a, b)), "--json").json();
        assert_eq!(kinds(&json["findings"]), expected, "{a} with {b}");
        assert!(
            json["findings"].as_array().unwrap().iter().all(|it| it["sequence"].as_array().is_some()),
            "{json}"
        );
    }
}

#[test]
fn a_descriptor_wires_what_roles_do_not() {
    let composite = "<composite><component name='One'><implementation.bpel src='src/a.bpel'/></component>
        <component name='Two'><implementation.bpel src='src/b.bpel'/></component>
        <wire><source.uri>One/peer</source.uri><target.uri>Two/peer</target.uri></wire></composite>";
    let deploy = "<deploy xmlns:t='urn:t'>
        <process name='t:A'><invoke partnerLink='peer'><service name='t:S' port='p'/></invoke></process>
        <process name='t:B'><provide partnerLink='peer'><service name='t:S' port='p'/></provide></process></deploy>";
    for (name, text, wires) in
        [("composite.xml", composite, 1), ("deploy.xml", deploy, 1), ("other.xml", deploy, 0)]
    {
        let (a, b) = (process("A", ["w", "x"], "*go !start"), process("B", ["y", "z"], "*start ?more"));
        let json = audit(
            &folder("described", &[("src/a.bpel", a), ("src/b.bpel", b), (name, text.into())]),
            "--json",
        )
        .json();
        assert_eq!(
            (json["wiring"].as_array().unwrap().len(), kinds(&json["findings"]).len()),
            (wires, wires),
            "{name}"
        );
    }
}

#[test]
fn a_group_that_is_too_large_says_so() {
    let ran = audit(&folder("large", &pair("*go !start !x ?y", "*start ?x !y")), "--max-states 5");
    assert!(ran.status == 3 && ran.stdout.contains("too large"), "{ran:?}");
}

#[test]
fn a_broken_file_is_a_finding_and_the_others_are_still_checked() {
    let wsdl = read("tests/cases/project/reply-deleted.wsdl");
    let files = [
        ("bad.bpel", "<process".into()),
        ("good.bpel", case("reply-deleted")),
        ("wsdl/reply-deleted.wsdl", wsdl),
    ];
    let folder = folder("broken", &files);
    assert_eq!(
        kinds(&audit(&folder, "--json").json()["findings"]),
        ["bad.bpel unreadable", "good.bpel no_reply"]
    );
    assert_eq!(kinds(&audit(&folder, "--json --kind no_reply").json()["findings"]), ["good.bpel no_reply"]);
    assert_eq!(audit(&folder, "--skip no_reply,unreadable").status, 0);
    for line in ["amends audit bad.bpel --json", "amends audit gone --json", "amends check *.bpel --json"] {
        let ran = shell(line, &folder);
        assert_eq!((ran.status, &ran.json()["diagnostics"][0]["severity"]), (2, &json!("error")), "{line}");
    }
}

#[test]
fn a_wait_with_no_alarm_is_advice_only_while_a_caller_is_held() {
    let alarm = "<pick><onMessage partnerLink='peer' operation='done'><empty/></onMessage><onAlarm><for>'PT1H'</for><empty/></onAlarm></pick>";
    for (body, expected) in
        [("*go !start ?done =go", 1), ("*go !start =go ?done", 0), (&format!("*go !start {alarm} =go"), 0)]
    {
        let folder = folder("advice", &[("a.bpel", process("A", ["a", "b"], body))]);
        for ran in [audit(&folder, "--json"), shell("amends verify a.bpel --json", &folder)] {
            assert_eq!((ran.status, ran.json()["advice"].as_array().unwrap().len()), (0, expected), "{body}");
        }
    }
}

#[test]
fn a_baseline_survives_moved_lines_and_fails_on_what_is_new() {
    let [a, b] = pair("*go !start !x !x", "*start ?x");
    let folder = folder("baseline", &[a.clone(), b]);
    for format in ["json", "sarif"] {
        std::fs::write(folder.join("a.bpel"), &a.1).unwrap();
        assert_eq!(audit(&folder, &format!("--format {format} > known")).status, 1);
        let moved = a.1.replace("<sequence>", "\n\n<sequence>\n<empty/>\n");
        std::fs::write(folder.join("a.bpel"), &moved).unwrap();
        assert_eq!(audit(&folder, "--baseline known").status, 0, "{format}");
        std::fs::write(
            folder.join("a.bpel"),
            moved.replace("</sequence>", "<throw faultName='t:f'/></sequence>"),
        )
        .unwrap();
        let ran = audit(&folder, "--baseline known --json");
        assert_eq!((ran.status, kinds(&ran.json()["findings"])), (1, vec!["a.bpel uncaught_fault".into()]));
    }
    let ran = audit(&folder, "--baseline a.bpel");
    assert!(ran.status == 2 && ran.stderr.contains("it is not JSON (expected value at line 1"), "{ran:?}");
}

#[test]
fn the_text_of_users_stays_text_in_both_reports() {
    let text = process("&lt;b&gt;P", ["a", "b"], "*go !&lt;b&gt;x <throw faultName='t:[&lt;b&gt;](y)'/>");
    let folder = folder("reports", &[("a <b>#1.bpel", text)]);
    let html = audit(&folder, "--format html").stdout;
    assert!(
        html.contains("&lt;b&gt;x")
            && !html.contains("<b>")
            && html.contains("<svg")
            && html.contains("<table>")
    );
    let sarif = audit(&folder, "--format sarif").json();
    let (run, result) = (&sarif["runs"][0], &sarif["runs"][0]["results"][0]);
    assert_eq!((&sarif["version"], &result["ruleId"]), (&json!("2.1.0"), &json!("uncaught_fault")));
    assert!(
        run["tool"]["driver"]["rules"].as_array().unwrap().iter().any(|rule| rule["id"] == result["ruleId"])
    );
    assert_eq!(result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"], "a%20%3Cb%3E%231.bpel");
    assert!(result["message"]["text"].as_str().unwrap().contains(r"\[<b>\](y)"));
}

#[test]
fn a_subprocess_file_beside_a_process_is_run() {
    let subprocess = "<subProcess name='Pay' xmlns='http://schemas.oracle.com/bpel/extension'
        xmlns:b='http://docs.oasis-open.org/wsbpel/2.0/process/executable'>
        <b:partnerLinks><b:partnerLink name='bank' partnerRole='r'/></b:partnerLinks>
        <b:sequence><b:invoke partnerLink='bank' operation='charge'/></b:sequence></subProcess>";
    let call = "*go <extensionActivity><bpelx:call target='t:Pay'><bpelx:partnerLinkParam name='bank' partnerLink='peer'/>\
                </bpelx:call></extensionActivity><invoke bpelx:eventName='t:Paid'/>";
    let main = process("A", ["a", "b"], call).replace("xmlns:t=", "xmlns:bpelx='urn:x' xmlns:t=");
    let folder = folder("subprocess", &[("a.bpel", main), ("Pay.sbpel", subprocess.into())]);
    let ran = shell("amends traces a.bpel", &folder);
    assert_eq!(
        (ran.stdout.trim(), ran.stderr.contains("warning")),
        ("receive.client.go invoke.peer.charge invoke.events.Paid completed", false)
    );
    assert!(shell("amends link a.bpel | amends open - --scene", &folder).stdout.contains("\"Pay.sbpel\""));
    std::fs::write(folder.join("Pay.sbpel"), &subprocess[..100]).unwrap();
    assert!(shell("amends check a.bpel", &folder).stdout.contains("subprocess `Pay` has an error"));
    assert!(shell("rm Pay.sbpel; amends check a.bpel", &folder).stdout.contains("`Pay` is not at hand"));
}

#[test]
fn link_writes_a_folder_as_one_scene() {
    let folder = folder("scene", &pair("*go !start !more", "*start"));
    assert_eq!(shell("amends link . --output scene.json", &folder).status, 0);
    let scene = Scene::from_file(&std::fs::read_to_string(folder.join("scene.json")).unwrap()).unwrap().scene;
    assert_eq!((scene.file_name(), scene.process_files()), ("a.bpel", vec!["a.bpel", "b.bpel"]));
    assert_eq!(shell("amends open scene.json", &folder).stdout.trim(), scene.source);
}

#[test]
fn an_archive_is_read_like_its_folder() {
    let ran = amends(&["audit", "tests/cases/project/deadlock.zip", "--json"], "");
    assert_eq!(
        kinds(&ran.json()["findings"]),
        ["tests/cases/project/deadlock.zip/src/deadlock-a.bpel stuck"]
    );
    let ran = audit(&folder("archive", &[("a.zip", "PK".into())]), "a.zip");
    assert!(ran.status == 2 && ran.stdout.contains("no ZIP archive"), "{ran:?}");
    let [a, b] = pair("*go !start", "*start ?x");
    let ran = audit(&folder("archive", &[("a.zip", "PK".into()), a, b]), "a.zip --json");
    assert_eq!(kinds(&ran.json()["findings"]), ["b.bpel stuck", "a.zip unreadable"]);
}

#[test]
fn an_audit_says_what_it_could_not_wire() {
    let composite =
        "<composite><component name='One'><implementation.bpel src='gone.bpel'/></component></composite>";
    let (a, b) = (process("A", ["w", "x"], "*go !start"), process("B", ["y", "z"], "*start"));
    let ran =
        audit(&folder("unwired", &[("a.bpel", a), ("b.bpel", b), ("composite.xml", composite.into())]), "");
    assert!(ran.stdout.contains("wired: nothing") && ran.stdout.contains("names gone.bpel"), "{ran:?}");
}

#[test]
fn check_names_the_damage_in_a_copied_text_and_repairs_it() {
    let clean = case("deadlock-b");
    let damaged = clean.replace("=\"", "=“");
    let ran = amends(&["check", "-"], &damaged);
    assert!(ran.status == 2 && ran.stderr.contains("curly quotes"), "{ran:?}");
    assert_eq!(amends(&["check", "-", "--repair"], &damaged).stdout, clean);
}

fn stepped(a: &str, steps: Vec<JointMove>) -> SteppedTogether {
    let files = pair(a, "*start !x !y").map(|(name, text)| Attachment { name: name.into(), text });
    Engine::new().ask(StepTogether::new(files.to_vec(), Options::default(), "a.bpel".into(), steps)).unwrap()
}

#[test]
fn a_joint_run_follows_an_edit_by_its_steps_or_its_events_and_is_cut_where_neither_fits() {
    let first = "*go !start <flow> ?x ?y </flow>";
    let mut run = Vec::new();
    for event in [
        "client.go",
        "invoke.peer.start",
        "receive.peer.start",
        "invoke.peer.x",
        "invoke.peer.y",
        "receive.peer.y",
    ] {
        let next = stepped(first, run.clone()).next.into_iter().map(|it| it.step);
        run.extend(next.filter(|it| it.event.as_ref().is_some_and(|it| it.ends_with(event))).take(1));
    }
    let events = |run: &[JointMove]| Vec::from_iter(run.iter().filter_map(|it| it.event.clone()));
    assert_eq!(run.len(), 6);
    for (edited, kept) in [
        ("*go !start <flow> ?y ?x </flow>", 6),
        ("*go <if><condition>$unknown</condition><exit/></if> !start <flow> ?x ?y </flow>", 6),
        ("*go !start ?x ?y", 5),
        ("*go !other", 1),
    ] {
        let fitted = stepped(edited, run.clone());
        assert_eq!((events(&fitted.steps), fitted.lost), (events(&run[..kept]), 6 - kept), "{edited}");
    }
}

#[test]
fn a_group_that_is_too_large_says_so_and_is_tried_with_a_lower_bound() {
    let asking = "*go <forEach parallel='yes' counterName='i'><startCounterValue>1</startCounterValue>\
                  <finalCounterValue>$n</finalCounterValue><scope><sequence> !ask ?x ?y </sequence></scope></forEach> ?never";
    let folder = folder("large", &pair(asking, "*ask !x !y"));
    let states =
        |bound: u32| audit(&folder, &format!("--json --bound {bound}")).json()["groups"][0]["states"].clone();
    let limit = states(1).as_u64().unwrap() + 10;
    assert!(states(3).as_u64().unwrap() > limit);
    let json = audit(&folder, &format!("--json --bound 3 --max-states {limit}")).json();
    assert_eq!((&json["complete"], &json["groups"][0]["complete_with_bound"]), (&json!(false), &json!(1)));
    assert!(kinds(&json["findings"]).contains(&"a.bpel stuck".into()), "{json}");
    assert_eq!(json["files"].as_array().unwrap().len(), 2);
}
