//! Plays a scenario against a BPEL process, with concrete data.

use crate::api::engine::Context;
use crate::api::{Attachment, Ending, Input, Limit, Problem, Rejection, Span, Subject};
use crate::bpel::concrete::lenient::strict_json;
use crate::bpel::concrete::{Change, Definitions, Entry, Reply, Scenario, play};
use crate::bpel::syntax::{Kind, Message, Process};
use crate::text::{Diagnostic, Lines};
use indexmap::{IndexMap, IndexSet};
use serde::{Deserialize, Serialize};

const MAX_STEPS: usize = 2_000;

/// Asks what a process replies to some messages, and what happens to its variables.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Run {
    /// The process.
    pub subject: Subject,
    /// A [`Scenario`] in JSON. An empty text has no steps.
    pub scenario: String,
    /// The WSDL files at hand. Nothing is ever fetched.
    pub attachments: Vec<Attachment>,
}

/// What came of a scenario.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Played {
    /// One for each `send`. A one-way message has none, nor has a request that is never answered.
    pub replies: Vec<Option<Reply>>,
    /// For each `send` that expects something, whether it got it.
    pub met: Vec<Option<bool>>,
    /// How each instance ended, unless it is still waiting.
    pub instances: Vec<Option<Ending>>,
    /// What happened, in order.
    pub journal: Vec<Entry>,
    /// How many further entries the journal had no room for.
    pub omitted: u32,
    /// What the run had to assume or skip.
    pub warnings: Vec<Problem>,
    /// Why the scenario was not played to its end. Its code is `limit`, `unsupported`, `wsdl` or `scenario`.
    pub halt: Option<Problem>,
    /// Set if it is a limit that halted the run.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
    /// For each partner's rule, why it can never apply, if it cannot.
    #[doc(hidden)]
    #[serde(default)]
    pub idle_rules: Vec<Option<String>>,
    /// The operations that the process offers. One that two partner links have is `partnerLink.operation`.
    pub offers: Vec<String>,
    /// The operations that it calls, those that give an answer first.
    pub calls: Vec<String>,
}

impl Scenario {
    /// Reads a scenario from JSON, which may have comments and trailing commas. An empty text has no steps.
    pub fn read(text: &str) -> Result<Scenario, Rejection> {
        let refuse = |code, span, message| {
            Rejection::of(text, [Diagnostic::error(code, span, message)]).about(Input::Scenario)
        };
        let json = strict_json(text);
        let parsed = if json.trim().is_empty() {
            Ok(Scenario::default())
        } else {
            serde_json::from_str::<Scenario>(&json)
        };
        let scenario = parsed.map_err(|error| {
            let line: usize =
                text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
            let most = (line + error.column().saturating_sub(1)).min(text.len());
            let at = (0..=most).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
            let message = error.to_string();
            refuse(
                "scenario",
                Span::new(at, at),
                message.rsplit_once(" at line ").map_or(&*message, |it| it.0).to_owned(),
            )
        })?;
        if scenario.steps.len().max(scenario.partners.len()) > MAX_STEPS {
            return Err(refuse(
                "limit",
                Span::default(),
                format!("the scenario has more than the limit of {MAX_STEPS} steps or rules"),
            ));
        }
        Ok(scenario)
    }
}

impl Played {
    /// The variables that the activity of a journal entry sees just after it, each as it was last set.
    /// Those of a scope are of the run of it that took the step.
    pub fn variables_after(&self, entry: usize) -> Vec<&Change> {
        let sight = self.journal.get(entry).map_or(&[][..], |entry| &entry.sight);
        let changes = self.journal.iter().take(entry + 1).flat_map(|entry| &entry.changes);
        let visible = changes.filter(|change| sight.contains(&change.frame));
        let latest: IndexMap<_, _> = visible.map(|change| ((change.frame, &change.name), change)).collect();
        latest.into_values().collect()
    }
}

/// Each operation once, with its partner link where another has an operation of that name.
fn operations<'a>(messages: impl Iterator<Item = &'a Message>) -> Vec<String> {
    let pairs: IndexSet<_> = messages.map(|message| (&message.partner_link, &message.operation)).collect();
    let mut links = IndexMap::<_, usize>::new();
    pairs.iter().for_each(|&(_, operation)| *links.entry(operation).or_default() += 1);
    let name = |&(link, operation): &(&String, &String)| {
        if links[operation] > 1 { format!("{link}.{operation}") } else { operation.clone() }
    };
    pairs.iter().map(name).collect()
}

impl Run {
    /// Plays the scenario with no WSDL at hand.
    pub fn new(subject: Subject, scenario: impl Into<String>) -> Run {
        Run { subject, scenario: scenario.into(), attachments: Vec::new() }
    }

    fn definitions(&self) -> Result<Definitions, Rejection> {
        let mut definitions = Definitions::default();
        for Attachment { name, text } in &self.attachments {
            definitions.add(text).map_err(|error| {
                let (line, column) = Lines::new(text).locate(error.span.start);
                Rejection::because(
                    error.code,
                    format!("{name}, line {line}, column {column}: {}", error.message),
                )
            })?;
        }
        Ok(definitions)
    }

    fn absent_imports(&self, process: &Process) -> impl Iterator<Item = Diagnostic> {
        let file = |path: &str| path.rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase();
        let at_hand: Vec<String> = self.attachments.iter().map(|attachment| file(&attachment.name)).collect();
        process.imports.iter().filter(move |import| !at_hand.contains(&file(&import.location))).map(
            |import| {
                let message = format!(
                    "`{}` is not at hand, so the types of its messages are not known",
                    import.location
                );
                Diagnostic::warning("wsdl", import.span, message)
            },
        )
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Played, Rejection> {
        let process = cx.load(&self.subject)?.program.bpel().cloned();
        let process = process
            .ok_or_else(|| Rejection::because("language", "only a BPEL process can be run with data"))?;
        let scenario = Scenario::read(&self.scenario)?;
        if let Some(index) =
            scenario.steps.iter().position(|step| step.send.is_none() && step.value.is_some())
        {
            let message =
                format!("step {} of the scenario has a `value`, but no operation to `send`", index + 1);
            return Err(Rejection::because("scenario", message));
        }
        let outcome = play(&process, &self.definitions()?, &scenario, &cx.meter).await;
        let sends = scenario.steps.iter().filter(|step| step.send.is_some());
        let invokes = process
            .activities
            .iter()
            .filter_map(|it| if let Kind::Invoke(message) = &it.kind { Some(message) } else { None });
        let text = &self.subject.text;
        Ok(Played {
            met: sends.zip(&outcome.replies).map(|(step, reply)| step.is_met_by(reply.as_ref())).collect(),
            replies: outcome.replies,
            instances: outcome.endings,
            journal: outcome.journal,
            omitted: outcome.omitted,
            warnings: Problem::locate(text, self.absent_imports(&process).take(100).chain(outcome.warnings)),
            limit: outcome.halt.as_ref().filter(|halt| halt.is_limit()).map(|_| Limit::Size),
            idle_rules: scenario.idle_rules(invokes.clone()),
            halt: Problem::locate(text, outcome.halt).pop(),
            offers: operations(process.inbound()),
            calls: operations(invokes.clone().filter(|message| message.data.request_response).chain(invokes)),
        })
    }
}
