mod baseline;
mod sarif;
mod text;

use crate::arguments::named;
use crate::folders;
use crate::report::{Report, Status, fields};
use crate::session::{Failure, Outcome, Session};
use amends_core::api::{Engine, FindingKind, Rejection};
use amends_core::unstable::{Audit, AuditFinding, Audited};
use baseline::Baseline;
use indicatif::ProgressBar;
use std::path::PathBuf;
use std::sync::Mutex;

/// Each search may hold some hundreds of megabytes.
const MAX_THREADS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// One file with the diagrams, the tables of failures and the runs
    Html,
}

/// Check every BPEL process in files and folders, alone and wired together
#[derive(clap::Args)]
#[command(after_help = "Examples:
  amends audit src
  amends audit src --format html > report.html
  amends audit src --json > baseline.json
  amends audit src --baseline baseline.json --format sarif > amends.sarif

The status is 1 if something is found, also a file that cannot be read. Advice and warnings do not change it.")]
pub struct Arguments {
    /// Processes, folders or ZIP archives, with their WSDL files and a composite.xml or deploy.xml
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// What to print
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Fail only on findings that are not in this earlier output of --json or --format sarif
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Report only these kinds
    #[arg(long, aliases = ["only", "kinds"], value_name = "KIND,…", value_delimiter = ',', value_parser = named::<FindingKind>(FindingKind::NAMES))]
    kind: Vec<FindingKind>,
    /// Leave these kinds out
    #[arg(long, aliases = ["ignore", "exclude"], value_name = "KIND,…", value_delimiter = ',', value_parser = named::<FindingKind>(FindingKind::NAMES), hide_possible_values = true)]
    skip: Vec<FindingKind>,
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Outcome {
        let baseline = self.baseline.as_deref().map(Baseline::read).transpose()?;
        let gathered = folders::gather(&self.paths)?;
        let mut audit = Audit::new(gathered.files, session.options);
        audit.illustrated = self.format == Format::Html;
        let mut audited = side_by_side(audit.parts())?;
        gathered
            .unreadable
            .into_iter()
            .for_each(|(file, why)| audited.merge(Audited::unreadable(&file, why)));
        if audited.paths().is_empty() {
            return Err(Rejection::because("file", "there is no .bpel file here").into());
        }
        let is_unusable = audited.files.is_empty();

        let is_wanted = |it: &AuditFinding| {
            (self.kind.is_empty() || self.kind.contains(&it.finding.kind))
                && !self.skip.contains(&it.finding.kind)
        };
        audited.findings.retain(is_wanted);
        audited.advice.retain(is_wanted);
        let known = baseline.map(|baseline| baseline.take_known(&mut audited.findings));
        let status = match audited.findings.is_empty() {
            _ if is_unusable => Status::Unusable,
            true => Status::unless(audited.limit()),
            false => Status::No,
        };

        let mut json = fields(&audited);
        json["complete"] = audited.limit().is_none().into();
        if let Some(known) = &known {
            json["known"] = fields(known);
        }
        let text = match self.format {
            Format::Text => text::render(&audited, known.as_deref(), status),
            Format::Json => json.to_string(),
            Format::Html => audited.html(),
            Format::Sarif => {
                json = sarif::log(&audited, known.as_deref());
                format!("{json:#}")
            }
        };
        Ok(Report::new(status, &json, text))
    }
}

/// Answers the parts on as many threads as there are cores.
fn side_by_side(parts: Vec<Audit>) -> Result<Audited, Failure> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let helpers = cores.min(MAX_THREADS).min(parts.len()).saturating_sub(1);
    let progress = ProgressBar::new(parts.len() as u64);
    let (waiting, answers) = (Mutex::new(parts.into_iter().enumerate()), Mutex::new(Vec::new()));
    let next = || waiting.lock().ok()?.next();
    let work = || {
        while let Some((index, part)) = next() {
            let answer = Engine::new().ask(part);
            if let Ok(mut answers) = answers.lock() {
                answers.push((index, answer));
            }
            progress.inc(1);
        }
    };
    std::thread::scope(|scope| {
        // Where no thread can be had, this one does all the work.
        (0..helpers).for_each(|_| {
            _ = std::thread::Builder::new().stack_size(crate::STACK_BYTES).spawn_scoped(scope, work)
        });
        work();
    });
    progress.finish_and_clear();
    let mut answers = answers.into_inner().unwrap_or_default();
    answers.sort_by_key(|(index, _)| *index);
    let mut audited = Audited::default();
    for (_, answer) in answers {
        audited.merge(answer?);
    }
    Ok(audited)
}
