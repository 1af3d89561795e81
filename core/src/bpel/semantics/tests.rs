use crate::analysis::Verdict;
use crate::bpel::generate::{self, Features};
use crate::bpel::{Machine, read};
use crate::graph::Search;
use crate::model::Options;
use crate::testing::{case_file, cases, explorer, same_traces, strings, trace_lines};
use std::rc::Rc;

#[test]
fn every_worked_case_has_exactly_its_traces() {
    for case in cases("bpel.json") {
        let process = Rc::new(read(&case_file(case["file"].as_str().unwrap())).0.unwrap());
        for search in [Search::Full, Search::Reduced] {
            let traces = trace_lines(Machine::new(process.clone(), &Options::default()), search);
            assert_eq!(traces, strings(&case["traces"]), "{}", case["file"]);
        }
    }
}

#[test]
fn the_reduced_search_keeps_the_traces_of_random_processes() {
    for seed in generate::seeds() {
        let text = generate::process(seed, Features::ALL);
        let (process, problems) = read(&text);
        let process = Rc::new(process.unwrap_or_else(|| panic!("{problems:?}\n{text}")));
        let options = Options { partner_faults: seed % 8 == 0, bound: 1, ..Options::default() };
        let search = |search| explorer(Machine::new(process.clone(), &options), search);
        assert_eq!(
            same_traces(search(Search::Full), search(Search::Reduced)),
            Verdict::Holds,
            "seed {seed}\n{text}"
        );
    }
}

#[test]
fn every_hard_case_has_exactly_its_traces() {
    for (name, source, expected) in super::hard_cases() {
        let machine = Machine::new(Rc::new(read(&source).0.unwrap()), &Options::default());
        let short = |trace: &String| trace.replace("invoke.p.", "").replace("receive.p.", "");
        let mut traces: Vec<String> = trace_lines(machine, Search::Full).iter().map(short).collect();
        traces.sort();
        assert_eq!(traces, expected, "{name}");
    }
}
