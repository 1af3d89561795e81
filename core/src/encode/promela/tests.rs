//! The model, searched by SPIN, beside BPEL's own semantics.

use super::export;
use crate::analysis::automaton::Automaton;
use crate::bpel::generate::{self, Features};
use crate::bpel::semantics::{hard_cases, shorthand};
use crate::bpel::{self, Machine};
use crate::graph::Search;
use crate::model::{Ending, Meter, Options};
use crate::testing::{case_file, cases, explorer};
use crate::tests::grammars;
use std::collections::BTreeSet;
use std::process::Command;
use std::rc::Rc;

/// Longer traces are not compared.
const MAX_EVENTS: usize = 9;
/// A process with more is passed over, since SPIN has to keep its events in each state.
const MAX_TRACES: usize = 200;
const MAX_STATES: usize = 400;

/// Keeps the events of a run in the state, and prints them when nothing more can happen.
const RECORDER: &str = r#"
byte events[MAX_EVENTS + 1], length;
#define EVENT(number, name) if :: length <= MAX_EVENTS -> events[length] = number; length++ :: else fi
#define ENDED() skip
#include "model.pml"
active proctype recorder() {
  timeout && length <= MAX_EVENTS && events[0] < 255;
  c_code { int at; printf("trace %d", now.ending); for (at = 0; at < now.length; at++) printf(" %d", now.events[at]); printf("\n"); }
}
"#;

/// What the verifier prints for `main.pml`, which may include `model.pml`.
fn spin(name: &str, main: &str, model: &str, arguments: &str) -> String {
    let folder = std::env::temp_dir().join(format!("amends-spin-{}-{name}", std::process::id()));
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join("main.pml"), main).unwrap();
    std::fs::write(folder.join("model.pml"), model).unwrap();
    let script = format!(
        "spin -a main.pml && cc -O0 -w -DSAFETY -DVECTORSZ=4096 -o pan pan.c && ./pan -n -w18 {arguments}"
    );
    let output = Command::new("sh").args(["-c", &script]).current_dir(&folder).output().unwrap();
    std::fs::remove_dir_all(&folder).unwrap();
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success() && !printed.contains("too small"), "{printed}\n{model}");
    printed
}

/// None if there are too many.
fn our_traces(machine: Machine) -> Option<BTreeSet<String>> {
    let mut explorer = explorer(machine, Search::Reduced);
    let mut automaton = Automaton::new(&mut explorer);
    let mut traces = BTreeSet::new();
    let mut pending = vec![(Automaton::START, Vec::new())];
    let mut states = 0;
    for _ in 0..10 * MAX_TRACES {
        let Some((subset, events)) = pending.pop() else { return Some(traces) };
        let (choices, found) =
            Meter::finish(async |meter| (automaton.choices(subset, meter).await, meter.states()));
        states += found as usize;
        traces.extend(choices.endings.iter().map(|end| format!("{} {}", events.join(" "), end.name())));
        for (event, next) in choices.moves.iter().filter(|_| events.len() < MAX_EVENTS) {
            pending.push((*next, [&events[..], &[event.to_string()]].concat()));
        }
        if traces.len() > MAX_TRACES || states > MAX_STATES {
            break;
        }
    }
    None
}

/// Says whether the process was small enough.
fn check_traces(name: &str, source: &str, options: Options) -> bool {
    let process = Rc::new(bpel::read(source).0.unwrap());
    let Some(ours) = our_traces(Machine::new(process.clone(), &options)) else { return false };
    let model = export(&process, &options).unwrap();
    let printed =
        spin(name, &format!("#define MAX_EVENTS {MAX_EVENTS}{RECORDER}"), &model.text, "-E -m100000");
    let trace = |line: &str| {
        let mut numbers =
            line.strip_prefix("trace ")?.split(' ').map(|number| number.parse::<usize>().unwrap());
        let end = [Ending::Stuck, Ending::Completed, Ending::Faulted, Ending::Exited][numbers.next()?];
        let events: Vec<&str> = numbers.map(|number| model.events[number - 1].as_str()).collect();
        Some(format!("{} {}", events.join(" "), end.name()))
    };
    assert_eq!(
        BTreeSet::from_iter(printed.lines().filter_map(trace)),
        ours,
        "{name}: {source}\n{}",
        model.text
    );
    true
}

#[test]
fn spin_finds_our_traces_in_the_worked_cases() {
    for case in cases("bpel.json") {
        let file = case["file"].as_str().unwrap();
        assert!(check_traces("worked", &case_file(file), Options::default()), "{file}");
    }
}

/// Compiling a verifier takes a second, so only one in twenty of the usual seeds is tried.
#[test]
fn spin_finds_our_traces_in_random_processes() {
    let hard: Vec<String> = hard_cases().map(|(_, source, _)| source).collect();
    let is_checked = |&seed: &u64| {
        let source = match seed % 3 {
            0 if (seed as usize / 3) < hard.len() => hard[seed as usize / 3].clone(),
            1 => grammars::BPEL.text(seed),
            _ => generate::process(seed, Features::ALL),
        };
        check_traces(
            &format!("seed-{seed}"),
            &source,
            Options { partner_faults: seed % 7 == 2, ..Options::default() },
        )
    };
    let tried = generate::seeds().count().div_ceil(20);
    assert!(2 * generate::seeds().take(tried).filter(is_checked).count() >= tried);
}

#[test]
fn spin_reports_the_findings() {
    let reply = "<reply partnerLink='p' operation='ask'/>";
    let cycle = "<flow><links><link name='l'/></links><sequence><empty> -l </empty><empty> +l </empty></sequence></flow>";
    for (body, report) in [
        (format!("<sequence> ?ask <flow> [A a] !b </flow> {reply} </sequence>"), "errors: 0"),
        (
            format!("<sequence> ?ask <if><condition>$c</condition> {reply} </if></sequence>"),
            "violated (unanswered==0)",
        ),
        ("<sequence> [A a] ^f </sequence>".into(), "violated (ending!=2)"),
        (cycle.into(), "invalid end state (at depth"),
    ] {
        let model = export(&bpel::read(&shorthand(&body)).0.unwrap(), &Options::default()).unwrap().text;
        let printed = spin("findings", &model, "", "");
        assert!(printed.contains(report), "{printed}");
    }
}

#[test]
fn a_model_grows_as_its_process_does_and_not_with_the_bound() {
    let size = |scopes: usize, bound| {
        let body = format!(
            "<while><condition>$c</condition><sequence> {} ^f </sequence></while>",
            "[S a] ".repeat(scopes)
        );
        let body = (0..scopes).fold(body, |body, number| body.replacen("[S ", &format!("[S{number} "), 1));
        let process = bpel::read(&shorthand(&body)).0.unwrap();
        export(&process, &Options { bound, ..Options::default() }).unwrap().text.len()
    };
    assert!(size(400, 2) < 5 * size(100, 2));
    assert!(10 * size(100, 20) < 11 * size(100, 2));
}
