use crate::input;
use crate::problems::one_line;
use crate::report::{Report, Status};
use crate::session::{Failure, Outcome, Session};
use amends_core::api::{Attachment, Entry, Input, Played, Run, Scenario, wsdl_imports};
use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

const MAX_FILES: usize = 100;

/// Send messages to a BPEL process, and show what it replies
#[derive(clap::Args)]
#[command(after_help = r#"A scenario lists what is sent, and how the partners answer:
  {"steps": [{"send": "order", "value": 3}, {"wait_ms": 1000}],
   "partners": [{"operation": "price", "when": 0, "fault": "unknownItem"}, {"operation": "price", "value": 20}]}

Examples:
  amends run order.bpel --scenario order.json
  amends run order.bpel --scenario order.json --journal"#)]
pub struct Arguments {
    /// The process, or - for standard input
    file: PathBuf,
    /// The messages and the partners' answers, in JSON
    #[arg(long, value_name = "FILE")]
    scenario: PathBuf,
    /// Read this WSDL file too, beside those that the process imports
    #[arg(long, value_name = "FILE")]
    wsdl: Vec<PathBuf>,
    /// Let a copy create its target node where that is missing, as jBPM does
    #[arg(long)]
    create_missing_nodes: bool,
    /// Show all that happens, with the variables that change
    #[arg(long)]
    journal: bool,
}

/// The files that a text imports, where they say they are or else beside it. An address is never fetched.
fn imported(file: &Path, text: &str) -> Vec<PathBuf> {
    let folder = file.parent().unwrap_or(Path::new(""));
    let find = |location: String| {
        let location = location.replace('\\', "/").replace("%20", " ");
        let relative =
            (!location.contains(':') && !location.starts_with('/')).then(|| folder.join(&location));
        relative
            .into_iter()
            .chain(location.rsplit('/').next().map(|name| folder.join(name)))
            .find(|path| path.is_file())
    };
    wsdl_imports(text).into_iter().filter_map(find).collect()
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Outcome {
        let subject = session.subject(&self.file)?;
        let mut request = Run::new(subject, session.read(Input::Scenario, &self.scenario)?);
        request.attachments = self.attachments(&request.subject.text)?;
        let mut scenario = Scenario::read(&request.scenario)?;
        if self.create_missing_nodes {
            scenario.create_missing_nodes = true;
            request.scenario = serde_json::json!(scenario).to_string();
        }
        let played = session.ask(request)?;
        let status = match &played.halt {
            Some(halt) if halt.code == "limit" => Status::Unknown,
            Some(halt) => {
                session.mention(&played.warnings);
                return Err(Failure::Rejected(halt.clone().into()));
            }
            None if played.met.contains(&Some(false)) => Status::No,
            None => Status::Yes,
        };
        let journal = played.journal.iter().filter(|_| self.journal).map(entry_lines);
        let omitted =
            (self.journal && played.omitted > 0).then(|| format!("… and {} more\n", played.omitted));
        let text: String = journal.chain(omitted).chain(reply_lines(&scenario, &played)).collect();
        let remarks = played
            .warnings
            .iter()
            .chain(&played.halt)
            .map(|problem| one_line(problem, session.file()))
            .collect();
        Ok(Report::new(status, &played, text).with_remarks(remarks))
    }

    fn attachments(&self, source: &str) -> Result<Vec<Attachment>, Failure> {
        let mut wanted: VecDeque<PathBuf> =
            self.wsdl.iter().cloned().chain(imported(&self.file, source)).collect();
        // BPEL 1.1 has no imports; its tools name the WSDL file after the process.
        let namesake = self.file.with_extension("wsdl");
        wanted.extend((wanted.is_empty() && namesake.is_file()).then_some(namesake));
        let (mut seen, mut attachments) = (BTreeSet::new(), Vec::new());
        while let Some(path) = wanted.pop_front().filter(|_| attachments.len() < MAX_FILES) {
            if seen.insert(path.canonicalize().unwrap_or(path.clone())) {
                let input::Text { name, text } = input::read(&path)?;
                wanted.extend(imported(&path, &text));
                attachments.push(Attachment { name, text });
            }
        }
        Ok(attachments)
    }
}

fn entry_lines(entry: &Entry) -> String {
    let changes =
        entry.changes.iter().map(|change| format!("{:14}  {} = {}\n", "", change.name, change.value));
    let head = format!("{:>8.3}s  #{} {}\n", entry.time_ms as f64 / 1000.0, entry.instance, entry.text);
    std::iter::once(head).chain(changes).collect()
}

fn reply_lines(scenario: &Scenario, played: &Played) -> impl Iterator<Item = String> {
    let sent = scenario.steps.iter().filter_map(|step| step.send.as_ref());
    sent.zip(&played.replies).zip(&played.met).map(|((operation, reply), met)| {
        let verdict = match met {
            Some(true) => Status::Yes.paint("  (as expected)"),
            Some(false) => Status::No.paint("  (not as expected)"),
            None => String::new(),
        };
        format!("{operation} → {}{verdict}\n", reply.as_ref().map_or("no reply".into(), ToString::to_string))
    })
}
