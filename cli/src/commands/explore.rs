use crate::arguments::{calculus, named};
use crate::report::{Report, Status, count, reservations};
use crate::session::{Outcome, Session};
use amends_core::api::{Explore, Explored, Export, Format, Language, View};
use std::path::PathBuf;

/// Count the states and transitions, or write their graph
#[derive(clap::Args)]
#[command(after_help = "Examples:
  amends explore order.bpel
  amends explore order.bpel --as webpi --reduce
  amends explore order.bpel --view events --format svg > order.svg")]
pub struct Arguments {
    /// The process or term, or - for standard input
    file: PathBuf,
    /// Explore its encoding in this calculus
    #[arg(long = "as", value_name = "CALCULUS", value_parser = calculus())]
    encoding: Option<Language>,
    /// Visit only as many states as keep the traces and endings
    #[arg(long)]
    reduce: bool,
    /// Write the graph: for mCRL2, for CADP, for Graphviz, or as a picture
    #[arg(long, value_parser = named::<Format>(&["aut", "cadp", "dot", "svg", "tikz"]))]
    format: Option<Format>,
    /// With --format aut, the same as --format cadp: a silent step is `i`, and labels are ASCII
    #[arg(long, requires = "format")]
    cadp: bool,
    /// In what is written, merge strongly or weakly bisimilar states, or keep only the events
    #[arg(long, requires = "format", conflicts_with = "reduce",
          value_parser = named::<View>(&["steps", "strong", "weak", "events"]))]
    view: Option<View>,
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Outcome {
        let subject = session.subject(&self.file)?.encoded_as(self.encoding);
        let Some(format) = self.format else {
            let mut request = Explore::new(subject);
            request.reduce = self.reduce;
            return Ok(counts(&session.ask(request)?));
        };
        let format = if self.cadp && format == Format::Aut { Format::Cadp } else { format };
        let mut request = Export::new(subject, format);
        (request.reduce, request.view) = (self.reduce, self.view.or(request.view));
        let file = session.ask(request)?;
        let mut remarks: Vec<String> = reservations(file.graph.limit, file.graph.bound).collect();
        if file.written < file.graph.states {
            let all = count(file.graph.states, "state");
            remarks.push(format!(
                "only the first {} of {all} are drawn; try --view events, or --format dot",
                file.written
            ));
        }
        let status = if file.graph.complete { Status::Yes } else { Status::Unknown };
        Ok(Report::new(status, &file, &file.text).with_remarks(remarks))
    }
}

fn counts(found: &Explored) -> Report {
    let counts = [(found.states, "state"), (found.transitions, "transition"), (found.finals, "final state")];
    let text = counts.map(|(number, noun)| count(number, noun)).join(", ");
    let remarks = reservations(found.limit, found.bound).collect();
    Report::new(Status::unless(found.limit), found, text).with_remarks(remarks)
}
