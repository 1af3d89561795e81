use crate::arguments::{calculus, named};
use crate::png::png;
use crate::report::{Report, Status};
use crate::session::{Failure, Outcome, Session};
use amends_core::api::{Goal, GraphSettings, Language, Rejection, Replay, Step, Subject, View};
use amends_core::unstable::{Depict, Figure, Motif, Sight, Tree};
use clap::ValueEnum;
use serde_json::json;
use std::path::PathBuf;

/// Make a figure for slides or a paper
#[derive(clap::Args)]
#[command(after_help = "Examples:
  amends figure saga.ccsp run > run.tex
  amends figure order.bpel derivation --as webpi --steps 0,0,1 --tree bussproofs --snippet
  amends figure order.bpel graph --view events
  amends figure order.bpel diagram --format png --output order.png")]
pub struct Arguments {
    /// The process or term, or - for standard input
    file: PathBuf,
    /// What the figure shows
    kind: Kind,
    /// Show its encoding in this calculus
    #[arg(long = "as", value_name = "CALCULUS", value_parser = calculus())]
    encoding: Option<Language>,
    /// The run, as positions in the lists of next steps, counted from 0 [default for run and chart: any whole run]
    #[arg(long, value_name = "N,…", value_delimiter = ',')]
    steps: Option<Vec<u32>>,
    /// The run, as its events and perhaps its ending, such as 'book cancel completed'
    #[arg(long, conflicts_with = "steps")]
    trace: Option<String>,
    /// The kind of file. A picture in LaTeX is TikZ
    #[arg(long, value_enum, default_value_t = Medium::Latex)]
    format: Medium,
    /// Write LaTeX to paste into a paper, and not a whole document
    #[arg(long)]
    snippet: bool,
    /// The package that sets a derivation
    #[arg(long, default_value = "mathpartir", value_parser = named::<Tree>(&["mathpartir", "bussproofs"]))]
    tree: Tree,
    /// In a graph, merge strongly or weakly bisimilar states, or keep only the events
    #[arg(long, value_parser = named::<View>(&["steps", "strong", "weak", "events"]))]
    view: Option<View>,
    /// Write to this file [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    /// The whole term, with its definitions
    Term,
    /// The state after the run, as a term
    State,
    /// The run as a sequence of reductions
    Run,
    /// The derivation of the run's last step
    Derivation,
    /// The graph of states, with the run marked
    Graph,
    /// The diagram of a BPEL process
    Diagram,
    /// The run as a sequence chart
    Chart,
    /// The state after the run, as a picture
    Picture,
}

#[derive(Clone, Copy, ValueEnum)]
enum Medium {
    Latex,
    Svg,
    Png,
}

enum Content {
    Text(String),
    Bytes(Vec<u8>),
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Outcome {
        let subject = session.subject(&self.file)?.encoded_as(self.encoding);
        let steps = self.steps(&subject, session)?;
        let (content, omission) = match (self.format, self.motif()) {
            (Medium::Latex, motif) => {
                let figure = session.ask(Figure { subject, steps, motif })?;
                (Content::Text(if self.snippet { figure.snippet } else { figure.document }), figure.omission)
            }
            (Medium::Svg, Motif::Picture(sight)) => {
                let picture = session.ask(Depict { subject, steps, sight })?;
                (Content::Text(picture.drawing.svg()), picture.omission)
            }
            (Medium::Png, Motif::Picture(sight)) => {
                let picture = session.ask(Depict { subject, steps, sight })?;
                (Content::Bytes(png(&picture.drawing)?), picture.omission)
            }
            _ => return Err(refusal("this figure is no picture, so it comes only as LaTeX".into())),
        };
        let text = self.deliver(content)?;
        let status = if omission.is_some() { Status::Unknown } else { Status::Yes };
        let json = json!({"text": text, "complete": omission.is_none()});
        Ok(Report::new(status, &json, text).with_remarks(Vec::from_iter(omission)))
    }

    /// Writes the file if one is named, and returns what is left to print.
    fn deliver(&self, content: Content) -> Result<String, Failure> {
        let (path, bytes) = match (&self.output, content) {
            (None, Content::Text(text)) => return Ok(text),
            (None, Content::Bytes(_)) => {
                return Err(refusal("a PNG is no text; name a file with --output".into()));
            }
            (Some(path), Content::Text(text)) => (path, text.into_bytes()),
            (Some(path), Content::Bytes(bytes)) => (path, bytes),
        };
        std::fs::write(path, bytes)
            .map_err(|error| refusal(format!("cannot write {}: {error}", path.display())))?;
        Ok(String::new())
    }

    fn motif(&self) -> Motif {
        let mut settings = GraphSettings::default();
        settings.view = self.view;
        settings.whole = true;
        match self.kind {
            Kind::Term => Motif::Program,
            Kind::State => Motif::State,
            Kind::Run => Motif::Run,
            Kind::Derivation => Motif::Derivation(self.tree),
            Kind::Graph => Motif::Picture(Sight::Graph(settings)),
            Kind::Diagram => Motif::Picture(Sight::Diagram),
            Kind::Chart => Motif::Picture(Sight::Chart),
            Kind::Picture => Motif::Picture(Sight::State),
        }
    }

    fn steps(&self, subject: &Subject, session: &Session) -> Result<Vec<u32>, Failure> {
        if let Some(trace) = &self.trace {
            let (events, end) = Goal::read_trace(trace);
            let found = session.ask(Replay::new(subject.clone(), events, end))?;
            return match (found.complete, found.limit) {
                (true, _) => Ok(found.steps),
                (false, None) => Err(refusal(format!("no run has the trace `{trace}`"))),
                (false, Some(_)) => {
                    Err(refusal("the search for that run hit a limit; try --max-states".into()))
                }
            };
        }
        let mut request = Step::new(subject.clone(), self.steps.clone().unwrap_or_default());
        match (&self.steps, self.kind) {
            (Some(_), _) => {}
            (None, Kind::Run | Kind::Chart) => request.random = Some(0),
            (None, _) => return Ok(Vec::new()),
        }
        let run = session.ask(request)?;
        if run.dropped > 0 {
            let number = run.steps.len() + 1;
            return Err(refusal(format!(
                "step {number} of --steps does not exist: there are {} to choose from, counted from 0",
                run.next.len()
            )));
        }
        Ok(run.steps)
    }
}

fn refusal(message: String) -> Failure {
    Rejection::because("request", message).into()
}
