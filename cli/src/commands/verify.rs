use crate::arguments::calculus;
use crate::report::{Report, Status, assumptions, reservations, trace_line, why_unknown};
use crate::session::{Outcome, Session};
use amends_core::api::{Evidence, Examine, Finding, Input, Language, Subject, Verify};
use std::path::PathBuf;

/// Check an ASCTL property, or look for what can go wrong
#[derive(clap::Args)]
#[command(after_help = "Examples:
  amends verify order.bpel
  amends verify order.bpel 'AF {reply.client.order}'
  amends verify order.bpel '!E[{!invoke.bank.pay} U {invoke.depot.ship}]'
  amends verify order.bpel --partner-faults 'EF {invoke.bank.pay:fault} EF {reply.client.order:ok}'
  amends verify order.bpel 'Order.OK -> AF {pay.OK}'

A formula has !, &, |, EX, AX, EF, AF, EG, AG, E[… U …], A[… U …] and W, with steps in braces.
On BPEL, an event may be narrowed with :ok, :fault or :NAME, and `raised` is a fault being raised.
Without a formula, the status is 0 only if nothing was found.")]
pub struct Arguments {
    /// The process or term, or - for standard input
    file: PathBuf,
    /// The property [default: look for stuck runs, uncaught faults, missing replies and dead code]
    formula: Option<String>,
    /// Ask its encoding in this calculus
    #[arg(long = "as", value_name = "CALCULUS", value_parser = calculus())]
    encoding: Option<Language>,
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Outcome {
        let subject = session.subject(&self.file)?.encoded_as(self.encoding);
        match self.formula {
            Some(formula) => verify(session, subject, formula),
            None => examine(session, subject),
        }
    }
}

fn verify(session: &mut Session, subject: Subject, formula: String) -> Outcome {
    session.remember(Input::Formula, "formula", &formula);
    let verified = session.ask(Verify::new(subject, formula))?;
    let (status, word, example) = match verified.holds {
        Some(true) => (Status::Yes, "holds", "for example"),
        Some(false) => (Status::No, "does not hold", "counterexample"),
        None => (Status::Unknown, "unknown", ""),
    };
    let why = verified.limit.map(|limit| format!(": {}", why_unknown(limit))).unwrap_or_default();
    let run =
        verified.witness.as_ref().map(|run| format!("\n{example}: {}", run_line(run))).unwrap_or_default();
    let notes = verified
        .notes
        .iter()
        .map(|note| format!("the encoding departs at line {}: {}", note.line, note.message));
    let remarks = verified
        .remarks
        .iter()
        .map(|remark| format!("note: {remark}"))
        .chain(notes)
        .chain(assumptions(&verified.assumes))
        .chain(reservations(None, verified.bound));
    Ok(Report::new(status, &verified, status.paint(word) + &why + &run).with_remarks(remarks.collect()))
}

fn examine(session: &Session, subject: Subject) -> Outcome {
    let line = |Finding { note, .. }: &Finding| {
        format!("{}:{}:{}: {}\n", session.file(), note.line, note.column, note.message)
    };
    let found =
        session.ask_showing(Examine::new(subject), |so_far| so_far.findings.iter().map(line).collect())?;
    let mut text = String::new();
    for finding in &found.findings {
        text += &line(finding);
        text.extend(finding.witness.iter().map(|run| format!("  {}\n", run_line(run))));
    }
    let status = if found.findings.is_empty() { Status::unless(found.limit) } else { Status::No };
    if status == Status::Yes {
        text = status.paint("nothing found") + "\n";
    }
    for Finding { note, .. } in &found.advice {
        text += &format!("{}:{}:{}: advice: {}\n", session.file(), note.line, note.column, note.message);
    }
    let remarks = assumptions(&found.assumes).into_iter().chain(reservations(found.limit, found.bound));
    Ok(Report::new(status, &found, text).with_remarks(remarks.collect()))
}

/// The run, and under it the conditions that it assumes.
fn run_line(run: &Evidence) -> String {
    let events = run.labels();
    let line = match run.repeats_from.and_then(|at| events.split_at_checked(at as usize)) {
        Some((once, again)) => {
            let again = if again.is_empty() { "silent steps".into() } else { again.join(" ") };
            [once, &[format!("({again}) for ever")]].concat().join(" ")
        }
        None => trace_line(&events, run.end),
    };
    let assumed = run.assumes.iter().map(|note| format!("\n    if {} (line {})", note.message, note.line));
    line + &String::from_iter(assumed)
}
