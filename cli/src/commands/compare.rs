use super::law;
use crate::arguments::calculus;
use crate::report::{Report, Status, assumptions, count, reservations, trace_line, why_unknown};
use crate::session::{Outcome, Session};
use amends_core::api::{
    Bisimulation, Compare, Compared, Distinction, Game, GameMove, Input, Language, Printed, Relation,
};
use amends_core::unstable::{Advice, Advise, Caveats, EventMap, Law, Qualify};
use serde::Serialize;
use std::path::PathBuf;

/// Decide whether two processes are the same, and show why
#[derive(clap::Args)]
#[command(after_help = "Relations:
  strong, branching, weak  Bisimilarity, in any languages
  simulation               B simulates A; with weak-simulation, silent steps are free
  traces, refines          The same traces; every trace of B is one of A
  prefixes                 The same sequences of events, whatever the endings
  barbed, simulates        webπ∞ and the timed calculi: barbed bisimilarity; A simulates B
  asynchronous, labelled   webπ∞: the two bisimilarities of open terms
  bpel0:N, bpel0           BPEL0: bisimilarity at level N; at every level
  compatible, substitutes  Interfaces and BPEL: the two fit together; B can replace A

Examples:
  amends compare order.bpel order.ccsp --by traces
  amends compare protocol.ccs --left Protocol --right Buffer --by weak
  amends compare order.bpel mine.ccs --by prefixes --rename pay=invoke.bank.pay --hide 'reply.*'
  amends compare old.bpel0 new.bpel0 --by bpel0
  amends compare timer.webpi --to webpi --by simulates")]
pub struct Arguments {
    /// The left process or term, or - for standard input
    #[arg(value_name = "A")]
    left: PathBuf,
    /// The right one
    #[arg(value_name = "B", required_unless_present_any = ["to", "left_process", "right_process"])]
    right: Option<PathBuf>,
    /// The definition of A that is on the left
    #[arg(long = "left", value_name = "NAME")]
    left_process: Option<String>,
    /// The definition of B that is on the right; without B, another definition of A
    #[arg(long = "right", value_name = "NAME", conflicts_with = "to")]
    right_process: Option<String>,
    /// The relation
    #[arg(long, value_name = "RELATION")]
    by: Relation,
    /// Compare the encodings of A and B in this calculus
    #[arg(long = "as", value_name = "CALCULUS", value_parser = calculus())]
    encoding: Option<Language>,
    /// In place of B, take the encoding of A in this calculus
    #[arg(long, value_name = "CALCULUS", value_parser = calculus(), conflicts_with_all = ["right", "encoding"])]
    to: Option<Language>,
    /// Give an event of B another name
    #[arg(long, value_name = "OLD=NEW", value_parser = renaming)]
    rename: Vec<(String, String)>,
    /// Make an event silent on both sides; a * at its end stands for any rest
    #[arg(long, value_name = "EVENT")]
    hide: Vec<String>,
    /// Read undefined capital letters as process variables, and look for a counterexample
    #[arg(long)]
    law: bool,
    #[command(flatten)]
    search: law::Search,
}

fn renaming(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=').map(|(old, new)| [old.trim(), new.trim()]) {
        Some([old, new]) if !old.is_empty() && !new.is_empty() => Ok((old.into(), new.into())),
        _ => Err("write the event of B, then =, then its new name"),
    }
}

#[derive(Serialize)]
struct Answer<'a> {
    #[serde(flatten)]
    compared: &'a Compared,
    #[serde(flatten)]
    caveats: &'a Caveats,
    #[serde(skip_serializing_if = "Option::is_none")]
    suggestion: Option<&'a EventMap>,
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Outcome {
        let is_law = self.law || self.search.is_given();
        // A law's variables are undefined on purpose, so nobody is warned of them.
        let left = if is_law {
            session
                .subject_as(Input::Source, &self.left)?
                .running(self.left_process.or(session.process.clone()))
        } else {
            session.subject_running(&self.left, self.left_process)?
        };
        let mut right = match (&self.right, self.to) {
            (Some(path), _) => session.subject_as(Input::Second, path)?.encoded_as(self.encoding),
            (None, Some(target)) => left.clone().encoded_as(target),
            (None, None) => left.clone().running(session.process.clone()).encoded_as(self.encoding),
        };
        right.process = self.right_process.or(right.process);
        let map = EventMap { renamed: self.rename, hidden: self.hide };
        let compare = Compare::new(left.encoded_as(self.encoding), right, self.by).mapping(map);
        if is_law { self.search.test(session, compare) } else { decide(session, compare) }
    }
}

fn decide(session: &Session, compare: Compare) -> Outcome {
    let by = compare.by;
    let compared = session.ask(compare.clone())?;
    let caveats = session.ask(Qualify { compare: compare.clone() })?;
    let advice = if compared.holds == Some(false) || !compare.right.observer.events.is_empty() {
        session.ask(Advise { compare })?
    } else {
        Advice { variables: Law::variables_of(&compare), ..Advice::default() }
    };
    let (status, headline) = match compared.holds {
        Some(true) => (Status::Yes, format!("{}: {}", Status::Yes.paint("yes"), by.verdict(true))),
        Some(false) => (Status::No, format!("{}: {}", Status::No.paint("no"), by.verdict(false))),
        None => {
            let why = compared.limit.map_or("", why_unknown);
            let searched = count(compared.states, "state");
            (Status::Unknown, format!("{} after {searched}: {why}", Status::Unknown.paint("unknown")))
        }
    };
    let lines = [vec![headline], describe(&compared)].concat();
    let suggestion = advice.suggestion.as_ref().filter(|_| status == Status::No);
    let mut remarks = remarks(&advice);
    remarks.extend(caveats.warnings.iter().map(|warning| format!("warning: {warning}")));
    remarks.extend(suggestion.map(|map| format!("help: to give both the same events, try{}", flags(map))));
    remarks.extend(assumptions(&caveats.assumes));
    remarks.extend(reservations(None, compared.bound));
    Ok(Report::new(status, &Answer { compared: &compared, caveats: &caveats, suggestion }, lines.join("\n"))
        .with_remarks(remarks))
}

fn remarks(advice: &Advice) -> Vec<String> {
    let unknown = advice.unknown.iter();
    let mut remarks: Vec<String> = unknown
        .map(|event| format!("note: `{event}` matches no event; --rename is about those of B"))
        .collect();
    if !advice.variables.is_empty() {
        let letters = advice.variables.join(", ");
        remarks.push(format!(
            "note: these were read as events: {letters}; --law reads them as process variables"
        ));
    }
    remarks
}

/// The map as it is typed in a shell.
fn flags(map: &EventMap) -> String {
    let quoted = |word: &str| {
        let is_plain = word.chars().all(|c| c.is_alphanumeric() || "._-=".contains(c));
        if is_plain { word.to_owned() } else { format!("'{}'", word.replace('\'', r"'\''")) }
    };
    let renamed =
        map.renamed.iter().map(|(old, new)| format!(" --rename {}", quoted(&format!("{old}={new}"))));
    renamed.chain(map.hidden.iter().map(|event| format!(" --hide {}", quoted(event)))).collect()
}

/// What shows the verdict.
pub fn describe(compared: &Compared) -> Vec<String> {
    let mut lines = Vec::new();
    if compared.compensations {
        lines.push(
            "Both are compensable, so each run goes on with its compensation after `forward.…`.".into(),
        );
    }
    let formula = compared
        .formula
        .iter()
        .map(|formula| format!("The left satisfies this formula, and the right does not.\n  {formula}"));
    lines.extend(formula);
    lines.extend(compared.witness.iter().flat_map(distinction));
    lines.extend(compared.relation.iter().flat_map(relation));
    lines.extend(compared.composition.iter().map(|both| format!("Their composition is\n\n{}", both.text)));
    lines
}

pub fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The left term over the right, with how many states each stands for.
fn pair(terms: &[Printed; 2], counts: [u32; 2]) -> [String; 2] {
    [("left ", 0), ("right", 1)].map(|(side, at)| {
        let more = (counts[at] > 1).then(|| format!("   (and {})", count((counts[at] - 1).into(), "other")));
        format!("  {side}  {}{}", one_line(&terms[at].text), more.unwrap_or_default())
    })
}

fn distinction(witness: &Distinction) -> Vec<String> {
    let mut lines = vec![witness.reason.clone()];
    lines.extend(witness.trace.iter().map(|trace| format!("  {}", trace_line(&trace.events, trace.end))));
    lines.extend(witness.handlers.iter().flat_map(|handlers| pair(handlers, [1, 1])));
    lines.extend(witness.game.iter().flat_map(game));
    lines
}

fn game(game: &Game) -> Vec<String> {
    let told = |role: &str, GameMove { side, text, term, .. }: &GameMove| {
        format!("{role} the {} {text}\n                 {}", side.name(), one_line(&term.text))
    };
    let mut lines = vec![String::new(), "The game starts from".into()];
    lines.extend(pair(&game.start, [1, 1]));
    for (round, number) in game.rounds.iter().zip(1..) {
        lines.push(told(&format!("{number:>3}. attacker:"), &round.attack));
        lines.extend(round.answer.iter().map(|answer| told("     defender:", answer)));
    }
    lines.extend(game.over.clone());
    lines
}

fn relation(relation: &Bisimulation) -> Vec<String> {
    let mut lines = vec![relation.about.clone()];
    for row in &relation.rows {
        lines.push(String::new());
        lines.extend(pair(&row.terms, row.counts));
    }
    let left_out = u64::from(relation.total) - relation.rows.len() as u64;
    lines.extend((left_out > 0).then(|| format!("\n… and {}", count(left_out, "other row"))));
    lines
}
