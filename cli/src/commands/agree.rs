use crate::arguments::calculus;
use crate::report::{Report, Status, count, fields, trace_line, why_unknown};
use crate::session::{Outcome, Session};
use crate::side_by_side;
use amends_core::api::{
    Agree, Agreement, AgreementVerdict as Verdict, Language, OnlyIn, Rejection, Relation,
};
use serde_json::{Map, Value, json};
use std::path::PathBuf;

/// Check that a process and its encodings have the same traces
#[derive(clap::Args)]
#[command(after_help = "Examples:
  amends agree order.bpel
  amends agree order.bpel --to webpi --printed

A term of the π-calculus is checked against its encoding by weak barbed bisimilarity.
The status is 0 only if every encoding that was checked agrees.")]
pub struct Arguments {
    /// The process, or - for standard input
    file: PathBuf,
    /// Check only this encoding [default: webpi, ccsp and bpel0]
    #[arg(long, value_name = "CALCULUS", value_parser = calculus())]
    to: Option<Language>,
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Outcome {
        let subject = session.subject(&self.file)?;
        let mut targets = subject.language.encodings();
        if targets.is_empty() {
            let message =
                format!("{} is {}, which has no encodings to check", session.file(), subject.language);
            return Err(Rejection::because("encoding", message).into());
        }
        match self.to {
            Some(target) => targets = vec![target],
            // An interface describes a process from outside, and is not meant to have its traces.
            None => targets.retain(|&target| target != Language::Interface),
        }
        let questions: Vec<Agree> =
            targets.iter().map(|&to| Agree::new(subject.clone().encoded_as(to))).collect();
        let paragraph = |question: &Agree, agreement: &Agreement| {
            let target = question.subject.runs_in();
            format!("{target:<6} {}", describe(agreement, subject.language, target).join("\n       "))
        };
        let agreements = side_by_side::ask_all(session.engine(), &questions, paragraph)?;
        let (mut json, mut lines, mut statuses) = (Map::new(), Vec::new(), Vec::new());
        for (question, agreement) in questions.iter().zip(&agreements) {
            let mut entry = to_json(agreement);
            entry["relation"] = json!(subject.language.checked_by());
            json.insert(question.subject.runs_in().name().into(), entry);
            lines.push(paragraph(question, agreement));
            statuses.push(outcome(&agreement.verdict).0);
        }
        let worst = [Status::No, Status::Unknown].into_iter().find(|status| statuses.contains(status));
        Ok(Report::new(worst.unwrap_or(Status::Yes), &json, lines.join("\n")))
    }
}

fn outcome(verdict: &Verdict) -> (Status, &'static str) {
    match verdict {
        Verdict::Agrees => (Status::Yes, "agrees"),
        Verdict::Differs(_) => (Status::No, "differs"),
        Verdict::Inexpressible(_) => (Status::No, "inexpressible"),
        Verdict::Unknown(_) => (Status::Unknown, "unknown"),
    }
}

fn to_json(agreement: &Agreement) -> Value {
    let mut json = fields(agreement);
    json["verdict"] = outcome(&agreement.verdict).1.into();
    json["witness"] = Value::Null;
    match &agreement.verdict {
        Verdict::Agrees => {}
        Verdict::Differs(witness) => json["witness"] = json!(witness),
        Verdict::Inexpressible(lack) => {
            (json["construct"], json["line"]) = (json!(lack.construct), json!(lack.note.line))
        }
        Verdict::Unknown(limit) => json["limit"] = json!(limit),
    }
    json
}

fn describe(agreement: &Agreement, source: Language, target: Language) -> Vec<String> {
    let (status, word) = outcome(&agreement.verdict);
    let within = agreement.bound.map(|bound| format!(" up to {}", count(bound.into(), "round")));
    let by_barbs = source.checked_by() == Relation::Barbed;
    let mut lines = match &agreement.verdict {
        Verdict::Agrees if by_barbs => {
            vec![format!("{}: the two are weakly barbed bisimilar", status.paint(word))]
        }
        Verdict::Differs(witness) if by_barbs => {
            vec![format!("{}: {}", status.paint(word), witness.about_barbs(["the term", target.title()]))]
        }
        Verdict::Agrees => vec![status.paint(word) + &within.unwrap_or_default()],
        Verdict::Differs(witness) => {
            let [has, lacks] =
                if witness.only_in == OnlyIn::Bpel { [source, target] } else { [target, source] };
            let parting = match witness.events.get(witness.shared as usize) {
                Some(event) => format!("{lacks} cannot take event {}, {event}", witness.shared + 1),
                None => format!("{lacks} has these events, but cannot end that way after them"),
            };
            let trace = format!("  {}", trace_line(&witness.events, witness.end));
            vec![format!("{}: only {has} has the trace", status.paint(word)), trace, parting]
        }
        Verdict::Inexpressible(lack) => {
            vec![format!("{} {}", status.paint("cannot express"), lack.construct)]
        }
        Verdict::Unknown(limit) => vec![format!("{}: {}", status.paint(word), why_unknown(*limit))],
    };
    lines.extend(agreement.covered.as_ref().map(ToString::to_string));
    if status != Status::Yes {
        lines.extend(agreement.notes.iter().map(|note| format!("line {}: {}", note.line, note.message)));
    }
    lines
}
