//! Every run that is made with data is a run of the precise model.

use crate::api::engine::load::Cache;
use crate::api::{
    Attachment, Ending, Engine, Entry, Happening, Language, Options, Played, Question, Run, Subject,
};
use crate::bpel::Machine;
use crate::bpel::facts::Standard;
use crate::bpel::generate;
use crate::bpel::generate_data::with_data;
use crate::bpel::syntax::{Kind, Process};
use crate::model::{Semantics, Steps, outcome};
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};
use std::path::PathBuf;
use std::rc::Rc;

const BOUND: u32 = 6;
/// A run that takes more slices than this is in a loop that does not end.
const SLICES: usize = 5;

/// What one instance did, up to the first fault of data that no handler names.
#[derive(Debug, Default)]
struct Trace {
    labels: Vec<String>,
    end: Option<Ending>,
    exception: Option<String>,
}

fn trace(process: &Process, played: &Played, instance: usize) -> Trace {
    let entries: Vec<&Entry> =
        played.journal.iter().filter(|it| it.instance as usize == instance + 1).collect();
    let mut trace = Trace::default();
    for (index, entry) in entries.iter().enumerate() {
        let (head, rest) = entry.text.split_once(": ").unwrap_or((&entry.text, ""));
        if entry.happening == Happening::Message && !head.ends_with(" answers") {
            let refusal = rest.strip_prefix("fault ").filter(|_| head.starts_with("reply."));
            trace.labels.push(outcome::label(head, refusal.and_then(|it| it.split(':').next())));
        }
        let Some((_, fault)) = head.rsplit_once(" raises ").filter(|_| entry.happening == Happening::Fault)
        else {
            continue;
        };
        let at = process.ids().rfind(|&id| process[id].span == entry.span).unwrap();
        let is_of_data = Standard::ALL.iter().any(|it| it.name() == fault && it.depends_on_data());
        let is_thrown = rest.is_empty() || rest == "the partner answered with it";
        let mut catches = process.ancestors(at).filter_map(|id| process.scope(id)).flat_map(|it| &it.catches);
        let is_named = catches.any(|catch| catch.fault.as_ref().is_some_and(|name| name.local == fault));
        if is_of_data && !is_thrown && !is_named {
            return Trace { exception: Some(fault.into()), ..trace };
        }
        let has_called = index > 0 && entries[index - 1].span == entry.span;
        if matches!(process[at].kind, Kind::Invoke(_))
            && has_called
            && entries[index - 1].text.starts_with("invoke.")
        {
            let call = trace.labels.pop().unwrap();
            trace.labels.push(outcome::label(&call, Some(if is_named { fault } else { "partnerFault" })));
        }
    }
    Trace { end: played.instances[instance], ..trace }
}

/// A fault whose data do not suit the `catch` with its name is one that no handler is written for.
fn is_alike(label: &str, wanted: &str) -> bool {
    let (event, fault) = outcome::split(wanted);
    label == wanted || (fault.is_some() && label == outcome::label(event, Some("partnerFault")))
}

fn is_a_run(process: &Rc<Process>, trace: &Trace) -> bool {
    let options = Options { precise: true, partner_faults: true, bound: BOUND, ..Options::default() };
    let mut machine = Machine::new(process.clone(), &options);
    let mut pending = vec![(machine.initial(), 0)];
    let mut seen = FxHashSet::default();
    while let Some((state, done)) = pending.pop() {
        let mut steps = Steps::default();
        machine.reduced_steps(&state, &mut steps);
        let ending = steps.is_final(&state).then(|| machine.ending(&state));
        if done == trace.labels.len() && trace.end.is_none_or(|end| ending == Some(end)) {
            return true;
        }
        let next = steps.iter().filter_map(|(label, target)| {
            let fits = || {
                is_alike(machine.alphabet().name(label), trace.labels.get(done).map_or("", String::as_str))
            };
            (!label.is_event() || fits()).then(|| (target.to_vec(), done + usize::from(label.is_event())))
        });
        let mut next: Vec<_> = next.filter(|place| seen.insert(place.clone())).collect();
        next.reverse();
        pending.extend(next);
    }
    false
}

/// Plays a scenario, and gives the trace of each instance. `None` if the run halts, or goes past the bound.
fn traces(subject: &Subject, scenario: &Value) -> Option<(Rc<Process>, Vec<Trace>)> {
    let run =
        Run { attachments: subject.attachments.clone(), ..Run::new(subject.clone(), scenario.to_string()) };
    let mut job = Engine::new().start(run);
    let played = Run::answer_in((0..SLICES).find_map(|_| job.advance())?).unwrap();
    let mut repeats = FxHashMap::<_, u32>::default();
    played
        .journal
        .iter()
        .for_each(|it| *repeats.entry((it.instance, it.span, it.happening as u8)).or_default() += 1);
    if played.halt.is_some() || played.omitted > 0 || repeats.values().any(|&count| count > BOUND) {
        return None;
    }
    let process = Cache::default().load(subject).ok()?.program.bpel()?.clone();
    let traces = (0..played.instances.len()).map(|instance| trace(&process, &played, instance)).collect();
    Some((process, traces))
}

fn random_scenario(process: &Process, random: &mut fastrand::Rng) -> Value {
    let offers: Vec<&str> = process.inbound().map(|message| message.operation.as_str()).collect();
    let first = offers.iter().filter(|&&operation| operation == "start");
    let later = (0..8).filter_map(|_| random.choice(&offers)).filter(|&&operation| operation != "start");
    let sends: Vec<_> = first.chain(later).collect();
    let step = |operation| json!({"send": operation, "value": random.u8(..3), "wait_ms": 700 * random.u8(..2) as u32});
    let steps: Vec<_> = sends.into_iter().map(step).chain([json!({"wait_ms": 1500})]).collect();
    let calls = process
        .activities
        .iter()
        .filter_map(|it| if let Kind::Invoke(call) = &it.kind { Some(call) } else { None });
    let partners = calls.map(|call| match random.u8(..8) {
        0 => json!({"operation": call.operation, "fault": (["{urn:t}f", "{urn:t}g", "{urn:t}other"][random.usize(..3)])}),
        _ => json!({"operation": call.operation, "value": random.u8(..3)}),
    });
    json!({"steps": steps, "partners": partners.collect::<Vec<_>>()})
}

#[test]
fn every_run_of_a_random_process_with_random_data_is_a_run_of_the_precise_model() {
    let mut checked = 0;
    for seed in generate::seeds() {
        let subject = Subject::new(with_data(seed), Language::Bpel);
        let process = crate::bpel::read(&subject.text).0.unwrap();
        let mut random = fastrand::Rng::with_seed(seed);
        for _ in 0..3 {
            let scenario = random_scenario(&process, &mut random);
            let Some((process, traces)) = traces(&subject, &scenario) else { continue };
            for trace in traces {
                assert!(is_a_run(&process, &trace), "seed {seed}: {trace:?}\n{scenario}\n{}", subject.text);
                checked += usize::from(trace.end.is_some());
            }
        }
    }
    assert!(checked > generate::seeds().count(), "only {checked} runs came to an end");
}

#[test]
#[ignore = "needs the corpus"]
fn every_run_of_the_conformance_suite_is_a_run_of_the_precise_model_up_to_a_fault_of_data() {
    let shared = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../shared/corpus");
    let folder = std::env::var_os("AMENDS_CORPUS").map_or_else(shared, PathBuf::from);
    let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    let partners: Value = serde_json::from_str(&read("partners.json")).unwrap();
    let names = std::fs::read_dir(folder.join("conformance")).unwrap().map(|it| it.unwrap().file_name());
    let names = names.filter_map(|name| name.into_string().ok()).filter(|name| name.ends_with(".wsdl"));
    let attachments: Vec<_> =
        names.map(|name| Attachment { text: read(&format!("conformance/{name}")), name }).collect();

    let mut exceptions = Vec::new();
    let mut checked = 0;
    for case in serde_json::from_str::<Vec<Value>>(&read("conformance.json")).unwrap() {
        let file = case["file"].as_str().unwrap();
        let subject =
            Subject { attachments: attachments.clone(), ..Subject::new(read(file), Language::Bpel) };
        for steps in case["runs"].as_array().unwrap() {
            let Some((process, traces)) = traces(&subject, &json!({"steps": steps, "partners": partners}))
            else {
                exceptions.push(format!("{file}: past the bound"));
                continue;
            };
            for trace in traces {
                assert!(is_a_run(&process, &trace), "{file}: {trace:?}");
                exceptions.extend(trace.exception.map(|fault| format!("{file}: {fault}")));
                checked += 1;
            }
        }
    }
    println!("{checked} runs, {} exceptions:\n{}", exceptions.len(), exceptions.join("\n"));
    assert!(exceptions.len() * 4 < checked, "{exceptions:#?}");
}
