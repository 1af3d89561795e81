//! One thing that can follow a failure, as data and in the words that the page, the command and the report share.

use crate::api::{Ending, Evidence, Span};
use crate::bpel::failures::Order;
use serde::{Deserialize, Serialize};

/// A longer list of scopes is cut short in words. The data have all of it.
const LISTED: usize = 8;

/// The scopes that it names are those with a compensation handler of their own.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FailureOutcome {
    pub concern: Concern,
    /// The invoke that fails too, during the handling.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub second: Option<SecondFailure>,
    /// The handler that takes the fault, if one does.
    pub handler: Option<Handler>,
    /// The handlers further out that run after it.
    pub then: Vec<Handler>,
    /// In the order in which their handlers run, or in one of the orders.
    pub undone: Vec<String>,
    /// The same scopes, with those whose handlers run concurrently.
    pub order: Order<String>,
    /// Undone if they had finished.
    pub maybe_undone: Vec<String>,
    /// Their handler starts, and fails or is stopped.
    pub interrupted: Vec<String>,
    /// The same, in some runs.
    pub maybe_interrupted: Vec<String>,
    /// They have completed, and their handler is never called.
    pub kept: Vec<String>,
    /// They stay done if they had finished.
    pub maybe_kept: Vec<String>,
    pub callers: Vec<Caller>,
    /// None for a process that goes on for ever.
    pub end: Option<Ending>,
    /// The fault that leaves the process.
    pub uncaught: Option<String>,
    /// Its `precise_steps` hold where partners may fail.
    pub witness: Evidence,
}

/// What is worrying about an outcome, from the worst to nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Concern {
    Stuck,
    /// Work stays done, although what it was a part of has failed.
    NotUndone,
    /// A caller gets nothing, or `missingReply`.
    Unanswered,
    Uncaught,
    Handled,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SecondFailure {
    pub event: String,
    pub line: u32,
    pub span: Span,
    pub fault: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Handler {
    /// `catchAll`, or `catch` and its fault.
    pub kind: String,
    /// None for the process's own.
    pub scope: Option<String>,
    pub line: u32,
    pub span: Span,
}

/// A request that waits when the failure strikes, or that comes later and is left open.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Caller {
    /// The event of its receive.
    pub event: String,
    pub line: u32,
    pub gets: Gets,
    pub fault: Option<String>,
    /// The request races with the failure, so this holds only in some runs.
    pub maybe: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Gets {
    Reply,
    FaultReply,
    UncaughtFault,
    Nothing,
}

impl Concern {
    pub fn title(self) -> &'static str {
        match self {
            Concern::Stuck => "gets stuck",
            Concern::NotUndone => "not undone",
            Concern::Unanswered => "no reply",
            Concern::Uncaught => "not caught",
            Concern::Handled => "handled",
        }
    }
}

impl FailureOutcome {
    /// The headings of [`cells`](Self::cells).
    pub const COLUMNS: [&str; 5] = ["Caught by", "Undone", "Stays done", "Callers get", "The process"];

    pub(super) fn worst(&self, abandons_work: bool) -> Concern {
        let is_unanswered =
            |it: &Caller| it.gets == Gets::Nothing || it.fault.as_deref() == Some("missingReply");
        let is_half_undone = !self.interrupted.is_empty() || !self.maybe_interrupted.is_empty();
        let concerns = [
            (Concern::Stuck, self.end == Some(Ending::Stuck)),
            (Concern::NotUndone, abandons_work || is_half_undone),
            (Concern::Unanswered, self.callers.iter().any(is_unanswered)),
            (Concern::Uncaught, self.end == Some(Ending::Faulted)),
        ];
        concerns.into_iter().find(|(_, applies)| *applies).map_or(Concern::Handled, |(concern, _)| concern)
    }

    pub(super) fn tells_the_same(&self, other: &FailureOutcome) -> bool {
        FailureOutcome { witness: other.witness.clone(), ..self.clone() } == *other
    }

    /// The sentences of each column, with notation between backticks. A column with nothing to say has none.
    pub fn cells(&self) -> [Vec<String>; 5] {
        let handlers = self.handler.iter().chain(&self.then).enumerate().map(|(index, handler)| {
            let owner = handler.scope.as_ref().map_or("the process".into(), |scope| format!("`{scope}`"));
            let then = if index > 0 { "then " } else { "" };
            format!("{then}`{}` of {owner}, line {}", handler.kind, handler.line)
        });
        let nothing = self.handler.is_none().then(|| "no handler".into());
        let listed = |scopes: &[String], after: &str| (!scopes.is_empty()).then(|| names(scopes) + after);
        let certain = (!self.undone.is_empty()).then(|| in_words(&self.order, true));
        let racing =
            if self.maybe_undone.len() == 1 { ", if it had finished" } else { ", if they had finished" };
        let undone = [
            certain,
            listed(&self.maybe_undone, racing),
            listed(&self.interrupted, ": the undoing starts and does not finish"),
            listed(&self.maybe_interrupted, ": the undoing may be stopped halfway"),
        ];
        let mut undone: Vec<String> = undone.into_iter().flatten().collect();
        undone.extend(undone.is_empty().then(|| "nothing".into()));
        let kept = [listed(&self.kept, ""), listed(&self.maybe_kept, ", in some runs")];
        [
            handlers.chain(nothing).collect(),
            undone,
            kept.into_iter().flatten().collect(),
            self.callers.iter().map(Caller::in_words).collect(),
            vec![self.ending()],
        ]
    }

    fn ending(&self) -> String {
        match (self.end, &self.uncaught) {
            (Some(Ending::Faulted), Some(fault)) => format!("ends with {}", the_fault(fault)),
            (Some(Ending::Faulted), None) => "ends with a fault".into(),
            (Some(Ending::Completed), _) => "completes".into(),
            (Some(Ending::Exited), _) => "exits".into(),
            (Some(Ending::Stuck | Ending::Yielded), _) => "gets stuck".into(),
            (None, _) => "goes on".into(),
        }
    }

    /// What sets it apart from the other outcomes of its row, as far as its run shows that.
    pub fn condition(&self, row: &[FailureOutcome]) -> Option<String> {
        if let Some(SecondFailure { event, line, fault, .. }) = &self.second {
            let with = if fault == "partnerFault" { String::new() } else { format!(" with `{fault}`") };
            return Some(format!("if `{event}` at line {line} fails too{with}"));
        }
        let others = || row.iter().filter(|other| other.second.is_none() && *other != self);
        let own = &self.witness;
        let conditions =
            own.assumes.iter().filter(|it| others().any(|other| !other.witness.assumes.contains(it)));
        let received = own.events.iter().filter(|event| event.starts_with("receive."));
        let received = received.filter(|event| others().any(|other| !other.witness.events.contains(event)));
        let reasons =
            conditions.map(|it| it.message.clone()).chain(received.map(|event| format!("`{event}` comes")));
        let reasons: indexmap::IndexSet<String> = reasons.collect();
        let shown: Vec<&str> = reasons.iter().rev().take(2).rev().map(String::as_str).collect();
        (!shown.is_empty()).then(|| format!("as when {}", shown.join(" and ")))
    }
}

impl Caller {
    fn in_words(&self) -> String {
        let fault = self.fault.as_deref().unwrap_or_default();
        let gets = match self.gets {
            Gets::Reply => "a reply".into(),
            Gets::FaultReply => format!("the fault reply `{fault}`"),
            Gets::UncaughtFault => format!("{}, uncaught", the_fault(fault)),
            Gets::Nothing => "nothing".into(),
        };
        let operation = self.event.rsplit('.').next().unwrap_or_default();
        format!("`{operation}`: {gets}{}", if self.maybe { ", in some runs" } else { "" })
    }
}

fn the_fault(fault: &str) -> String {
    if fault == "partnerFault" { "the partner's fault".into() } else { format!("the fault `{fault}`") }
}

/// The parts with a word between them. Of very many, the middle is counted.
fn joined(mut parts: Vec<String>, between: &str) -> String {
    if parts.len() > LISTED {
        let left_out = parts.len() - LISTED + 1;
        parts.splice(LISTED - 2..parts.len() - 1, [format!("{left_out} more")]);
    }
    parts.join(between)
}

fn names(scopes: &[String]) -> String {
    joined(scopes.iter().map(|scope| format!("`{scope}`")).collect(), ", ")
}

fn in_words(order: &Order<String>, is_outermost: bool) -> String {
    let all =
        |parts: &[Order<String>], is_outermost| parts.iter().map(|it| in_words(it, is_outermost)).collect();
    let words = match order {
        Order::Scope(scope) => return format!("`{scope}`"),
        Order::InTurn(parts) => joined(all(parts, is_outermost), ", then "),
        Order::Concurrently(parts) => joined(all(parts, false), " and ") + " concurrently",
    };
    if is_outermost { words } else { format!("({words})") }
}
