use crate::problems::one_line;
use crate::report::{Report, Status};
use crate::session::{Failure, Outcome, Session};
use amends_core::api::{Entry, Input, Played, Run, Scenario};
use std::path::PathBuf;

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
    /// Let a copy create its target node where that is missing, as jBPM does
    #[arg(long)]
    create_missing_nodes: bool,
    /// Show all that happens, with the variables that change
    #[arg(long)]
    journal: bool,
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Outcome {
        let subject = session.subject(&self.file)?;
        let mut request = Run::new(subject, session.read(Input::Scenario, &self.scenario)?);
        request.attachments = request.subject.attachments.clone();
        let mut scenario = Scenario::read(&request.scenario)?;
        if self.create_missing_nodes {
            scenario.create_missing_nodes = true;
            request.scenario = serde_json::json!(scenario).to_string();
        }
        let played = session.ask(request)?;
        let status = match &played.halt {
            Some(_) if played.limit.is_some() => Status::Unknown,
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
        let idle = played.idle_rules.iter().zip(1..);
        let idle = idle.filter_map(|(why, number)| {
            Some(format!("note: answer {number} never applies: {}", why.as_ref()?))
        });
        let remarks = played
            .warnings
            .iter()
            .chain(&played.halt)
            .map(|problem| one_line(problem, session.file()))
            .chain(idle)
            .collect();
        Ok(Report::new(status, &played, text).with_remarks(remarks))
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
