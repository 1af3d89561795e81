use crate::arguments::calculus;
use crate::report::{Report, Status, count, reservations, trace_line, why_unknown};
use crate::session::{Outcome, Session};
use amends_core::api::{
    Bisimulation, Compare, Compared, Distinction, Game, GameMove, Input, Language, Printed, Relation,
};
use std::path::PathBuf;

/// Decide whether two processes are the same, and show why
#[derive(clap::Args)]
#[command(after_help = "Relations:
  strong, weak             Bisimilarity, in any languages
  traces, refines          The same traces; every trace of B is one of A
  barbed, simulates        webπ∞ and the timed calculi: barbed bisimilarity; A simulates B
  asynchronous, labelled   webπ∞: the two bisimilarities of open terms
  bpel0:N, bpel0           BPEL0: bisimilarity at level N; at every level
  compatible, substitutes  Interfaces and BPEL: the two fit together; B can replace A

Examples:
  amends compare order.bpel order.ccsp --by traces
  amends compare protocol.ccs --left Protocol --right Buffer --by weak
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
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Outcome {
        let left = session.subject_running(&self.left, self.left_process)?;
        let mut right = match (&self.right, self.to) {
            (Some(path), _) => session.subject_as(Input::Second, path)?.encoded_as(self.encoding),
            (None, Some(target)) => left.clone().encoded_as(target),
            (None, None) => left.clone().running(session.process.clone()).encoded_as(self.encoding),
        };
        right.process = self.right_process.or(right.process);
        let compared = session.ask(Compare::new(left.encoded_as(self.encoding), right, self.by))?;
        let (status, lines) = describe(&compared, self.by);
        let remarks = reservations(None, compared.bound).collect();
        Ok(Report::new(status, &compared, lines.join("\n")).with_remarks(remarks))
    }
}

fn describe(compared: &Compared, by: Relation) -> (Status, Vec<String>) {
    let Some(holds) = compared.holds else {
        let why = compared.limit.map_or("", why_unknown);
        let line =
            format!("{} after {}: {why}", Status::Unknown.paint("unknown"), count(compared.states, "state"));
        return (Status::Unknown, vec![line]);
    };
    let (status, word) = if holds { (Status::Yes, "yes") } else { (Status::No, "no") };
    let mut lines = vec![format!("{}: {}", status.paint(word), by.verdict(holds))];
    lines.extend(compared.witness.iter().flat_map(distinction));
    lines.extend(compared.relation.iter().flat_map(relation));
    lines.extend(compared.composition.iter().map(|both| format!("Their composition is\n\n{}", both.text)));
    (status, lines)
}

fn one_line(term: &Printed) -> String {
    term.text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The left term over the right, with how many states each stands for.
fn pair(terms: &[Printed; 2], counts: [u32; 2]) -> [String; 2] {
    [("left ", 0), ("right", 1)].map(|(side, at)| {
        let more = (counts[at] > 1).then(|| format!("   (and {})", count((counts[at] - 1).into(), "other")));
        format!("  {side}  {}{}", one_line(&terms[at]), more.unwrap_or_default())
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
        format!("{role} the {} {text}\n                 {}", side.name(), one_line(term))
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
