//! The control flow of a process as a Promela model, for SPIN and for the tools that read its language.
//!
//! An activity is written once, as the statement of the same shape. A parallel branch is a `proctype`. Where the bound lets
//! an activity run several times with state of its own, that state is an array and the text is still written once.

mod activities;
mod compensation;
mod layout;
mod links;
mod repetition;
mod scopes;
#[cfg(test)]
mod tests;
mod text;

use crate::bpel::facts::{Facts, FaultId};
use crate::bpel::syntax::{ActivityId, Process};
use crate::model::Options;
use crate::text::Diagnostic;
use indexmap::IndexSet;
use layout::{Cells, Layout};
use rustc_hash::FxHashMap;
use text::Text;

const RUNTIME: &str = include_str!("runtime.pml");
/// SPIN runs 255 processes. One is left for a monitor, and the two greatest numbers say that a handler has no claimant.
const MAX_THREADS: usize = 253;
/// What a `short` can count.
const MAX_CELLS: usize = 32_000;

pub struct Model {
    pub text: String,
    /// The names of the events, by their numbers in the text.
    #[cfg(test)]
    pub events: Vec<String>,
}

struct Writer<'a> {
    process: &'a Process,
    facts: &'a Facts,
    layout: Layout,
    /// The thread that is being written.
    text: Text,
    /// The finished threads, by their first process numbers.
    threads: Vec<(usize, String)>,
    thread_numbers: Cells,
    regions: Cells,
    /// By scope, the first region of its body.
    bodies: FxHashMap<ActivityId, usize>,
    /// The threads that compensate, once each has been written.
    undoers: FxHashMap<compensation::Undoer, usize>,
    events: IndexSet<String>,
    faults: IndexSet<FaultId>,
    labels: usize,
}

/// Where a statement stands.
#[derive(Clone)]
struct Spot {
    /// Which of its runs this is, as an expression, and how many there are.
    run: String,
    runs: usize,
    region: String,
    /// The label at the end of the region in this thread. None where nothing can halt it.
    out: Option<String>,
}

pub fn export(process: &Process, options: &Options) -> Result<Model, Diagnostic> {
    let facts = &Facts::new(process, options);
    let mut writer = Writer {
        process,
        facts,
        layout: Layout::new(process, facts),
        text: Text::default(),
        threads: Vec::new(),
        thread_numbers: Cells::default(),
        regions: Cells::after(2),
        bodies: FxHashMap::default(),
        undoers: FxHashMap::default(),
        events: IndexSet::new(),
        faults: IndexSet::new(),
        labels: 0,
    };
    writer.main();
    let too_large = |what: String| {
        let error = Diagnostic::error("limit", process[Process::ROOT].span, what);
        Err(error.with_hint("a lower bound needs fewer"))
    };
    match writer.thread_numbers.len() {
        threads if threads > MAX_THREADS => {
            too_large(format!("the model needs {threads} threads, and SPIN can run {MAX_THREADS}"))
        }
        _ if writer.sizes().iter().any(|&(_, size)| size > MAX_CELLS) => {
            too_large(format!("the model needs arrays of more than {MAX_CELLS} elements"))
        }
        _ => Ok(writer.finish()),
    }
}

impl Writer<'_> {
    fn main(&mut self) {
        let number = self.thread_numbers.take(1);
        let out = self.label("over");
        let spot = Spot { run: "0".into(), runs: 1, region: "TOP".into(), out: Some(out.clone()) };
        self.text.line("catcher[TOP] = TOP");
        self.activity(Process::ROOT, &spot);
        self.text.label(&out);
        self.text.line("ending = (ending == EXITED -> EXITED : (fault[TOP] -> FAULTED : COMPLETED))");
        self.text.line("ENDED()");
        let main = std::mem::take(&mut self.text);
        self.threads.push((number, format!("active proctype process() {{\n{}}}\n", main.finish())));
    }

    /// Writes a thread with so many runs, and gives the process number of the first. `work` is told which run it is.
    fn thread(&mut self, name: &str, runs: usize, work: impl FnOnce(&mut Self, &str)) -> usize {
        let first = self.thread_numbers.take(runs);
        let outer = std::mem::take(&mut self.text);
        let run = if runs == 1 { "0".to_owned() } else { format!("(_pid - {first})") };
        self.text.open("end: do");
        self.text.option("running[_pid]");
        work(self, &run);
        self.text.line("atomic { caller[_pid] = NONE; claimant[_pid] = 0; running[_pid] = false }");
        self.text.close("od");
        let body = std::mem::replace(&mut self.text, outer).finish();
        let copies = if runs == 1 { String::new() } else { format!("[{runs}] ") };
        let head = format!("/* Thread {first} */\nactive {copies}proctype {name}_{first}()");
        self.threads.push((first, format!("{head} {{\n{body}}}\n")));
        first
    }

    /// Writes a part that leaves by a label of its own when its region is halted.
    fn until_halted(&mut self, spot: &Spot, part: impl FnOnce(&mut Self, &Spot)) {
        let out = spot.out.as_ref().map(|_| self.label("halted"));
        part(self, &Spot { out: out.clone(), ..spot.clone() });
        out.inspect(|out| self.text.label(out));
    }

    fn label(&mut self, stem: &str) -> String {
        self.labels += 1;
        format!("{stem}_{}", self.labels)
    }

    /// One indivisible step, which a halted region does not take. It waits until all of `guards` hold.
    fn step(&mut self, spot: &Spot, guards: &[String], effects: &[String]) {
        let mut parts = Vec::new();
        if !guards.is_empty() {
            let halted = spot.out.as_ref().map(|_| format!(" || halted[{}]", spot.region));
            parts.push(format!("({}){}", guards.join(" && "), halted.unwrap_or_default()));
        }
        parts.extend(spot.out.as_ref().map(|out| format!("STEP({}, {out})", spot.region)));
        parts.extend_from_slice(effects);
        self.text.atomic(&parts);
    }

    /// The number of a fault in the model. 0 is none.
    fn fault(&mut self, fault: FaultId) -> usize {
        self.faults.insert_full(fault).0 + 1
    }

    /// The fault reaches the scope around the spot, unless that has been halted first.
    fn raise(&mut self, spot: &Spot, fault: &str) {
        let leave = spot.out.as_ref().map(|out| format!("goto {out}"));
        let effects: Vec<String> =
            [format!("raise({}, {fault})", spot.region)].into_iter().chain(leave).collect();
        self.step(spot, &[], &effects);
    }

    fn sizes(&self) -> [(&'static str, usize); 6] {
        [
            ("THREADS", self.thread_numbers.len()),
            ("REGIONS", self.regions.len()),
            ("HANDLERS", self.layout.handlers.len()),
            ("SOURCES", self.layout.sources.len()),
            ("LINKS", self.layout.links.len()),
            ("REQUESTS", self.layout.requests.len()),
        ]
    }

    fn finish(mut self) -> Model {
        let name = text::plain(self.process.title(Process::ROOT).unwrap_or("a process"));
        let bytes: usize = self.sizes().iter().map(|(_, size)| 16 * size).sum();
        let mut text = format!(
            "/* The control flow of {name}, with unknown data and the bound {}.\n\n     \
             spin -a model.pml && gcc -O2 -DSAFETY -DVECTORSZ={} -o pan pan.c && ./pan\n\n   \
             A failed assertion is a fault that nothing catches, or a request without a reply. An invalid end state is a\n   \
             run that gets stuck. `spin -t model.pml` then prints the events of that run. */\n\n",
            self.facts.bound,
            (1024 + bytes).next_power_of_two(),
        );
        for (name, size) in self.sizes() {
            text += &format!("#define {name} {}\n", size.max(1));
        }
        let mut standard = String::from("false");
        for (fault, number) in self.faults.iter().map(|&fault| &self.facts.faults[fault]).zip(1..) {
            text += &format!("/* Fault {number} is {}. */\n", text::plain(fault.label()));
            standard.extend(fault.exits().then(|| format!(" || which == {number}")));
        }
        text += &format!("#define IS_STANDARD(which) ({standard})\n\n{RUNTIME}{}", self.dead_path_rules());
        self.threads.sort_unstable();
        self.threads.iter().for_each(|(_, thread)| text += &format!("\n{thread}"));
        Model {
            text,
            #[cfg(test)]
            events: self.events.into_iter().collect(),
        }
    }
}

impl Spot {
    /// This run's element of an array that has one for each run.
    fn cell(&self, first: usize) -> String {
        text::sum(first, &self.run)
    }

    /// The run of something around it that has only so many.
    fn outer_run(&self, runs: usize) -> String {
        match self.runs / runs.max(1) {
            _ if runs == 1 => "0".into(),
            1 => self.run.clone(),
            ratio => format!("({} / {ratio})", self.run),
        }
    }

    /// One of so many rounds.
    fn in_round(&self, round: &str, rounds: usize) -> Spot {
        let run = if self.runs == 1 { round.into() } else { format!("({} * {rounds} + {round})", self.run) };
        Spot { run, runs: self.runs.saturating_mul(rounds), ..self.clone() }
    }
}
