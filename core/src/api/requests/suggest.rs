//! The properties that the shape of a subject suggests.

use super::inquest::Inquest;
use super::templates::{Pattern, Sense, Template};
use crate::analysis::asctl;
use crate::api::engine::Context;
use crate::api::{Options, Rejection, Response, Subject};
use crate::bpel::facts;
use crate::bpel::semantics::{Marks, Site};
use crate::bpel::syntax::{ActivityId, Kind, Process};
use crate::graph::Search;
use crate::model::{Meter, outcome};
use indexmap::{IndexMap, IndexSet};
use serde::{Deserialize, Serialize};
use std::rc::Rc;

/// How many states are searched for events that the source does not spell out, or for a failure.
const SAMPLE: usize = 5_000;
/// How many suggestions of one pattern there are at most.
const EACH: usize = 3;

/// Asks what there is to fill templates with.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Suggest {
    /// What the properties will be about.
    pub subject: Subject,
}

/// A subject's events, and properties that its shape suggests.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Suggestions {
    /// In the order of the source, and then as runs make them.
    pub events: Vec<String>,
    /// Templates that are ready to be checked. They need not hold.
    pub templates: Vec<Template>,
    /// For each event of a BPEL process, how a template with it as A is meant.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub senses: Vec<(String, Sense)>,
}

impl Suggestions {
    /// The pattern with these events, as it is meant for this subject.
    #[doc(hidden)]
    pub fn template(&self, pattern: Pattern, a: &str, b: &str) -> Template {
        let sense = self.senses.iter().find(|(event, _)| event == a).map(|(_, sense)| sense.clone());
        Template { sense, ..Template::new(pattern, a, b) }
    }
}

impl Suggest {
    /// Looks at the subject.
    pub fn new(subject: Subject) -> Suggest {
        Suggest { subject }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Suggestions, Rejection> {
        let loaded = cx.load(&self.subject)?;
        let mut vocabulary = loaded.program.events();
        let mut explorer = loaded.explorer(Search::Reduced);
        vocabulary.learn(&mut explorer, |_, graph| graph.len() > SAMPLE, &cx.meter).await;
        let mut found = Suggestions {
            events: vocabulary.names.into_iter().collect(),
            templates: vec![Template::default()],
            senses: loaded.program.bpel().map(|process| senses(process)).unwrap_or_default(),
        };
        let Some(process) = loaded.source().bpel() else {
            if let [a, b, ..] = &found.events[..] {
                let usual =
                    [Pattern::Followed, Pattern::NotBefore].map(|pattern| Template::new(pattern, a, b));
                found.templates.extend(usual);
            }
            return Ok(found);
        };
        cx.show_so_far(|so_far: Suggestions| Response::Suggest(Box::new(so_far)));
        for (pattern, a, b) in questions(process) {
            cx.meter.offer(found.clone());
            let mut template = found.template(pattern, &a, &b);
            template.partner_faults = self.needs_partners(process, &template, &cx.meter).await;
            found.templates.push(template);
        }
        Ok(found)
    }

    /// Whether the template is about a failure that only a partner can bring about.
    async fn needs_partners(&self, process: &Rc<Process>, template: &Template, meter: &Meter) -> bool {
        let has_partners = process.activities.iter().any(|activity| matches!(activity.kind, Kind::Invoke(_)));
        let Some(Ok(occasion)) = template.occasion().filter(|_| has_partners).map(|it| asctl::parse(&it))
        else {
            return false;
        };
        let options = Options { partner_faults: false, max_states: SAMPLE as u32, ..self.subject.options };
        let subject = self.subject.clone().with_options(options);
        Inquest::new(process, &subject, &occasion.formula).verdict(meter).await.holds == Some(false)
    }
}

/// The work that an event belongs to has failed when a fault reaches a scope around the one that can undo it,
/// or when a caller is told of a fault.
fn senses(process: &Process) -> Vec<(String, Sense)> {
    let marks = Marks::new(process);
    let is_call = |&id: &ActivityId| matches!(process[id].kind, Kind::Invoke(_));
    let excuses_handlers =
        process.ids().filter(is_call).any(|id| facts::enclosing_handler(process, id).is_some());
    let refusals = process.ids().filter(|&id| matches!(process[id].kind, Kind::Reply { fault: Some(_), .. }));
    let refusals =
        refusals.filter_map(|id| process.event(id)).map(|it| outcome::label(&it, Some(outcome::FAULT)));
    let refusals: IndexSet<String> = refusals.collect();

    let mut senses = IndexMap::new();
    for id in process.ids() {
        for event in process.events(id) {
            senses.entry(event).or_insert_with(|| {
                let scopes = || process.ancestors(id).filter_map(|id| Some((id, process.scope(id)?)));
                let own = scopes().position(|(_, scope)| scope.compensation.is_some());
                let around = scopes().skip(own.map_or(usize::MAX, |own| own + 1));
                let catching = around.filter(|(_, scope)| scope.fault_handlers().next().is_some());
                let reached: IndexSet<_> = catching.map(|(id, _)| id).chain([Process::ROOT]).collect();
                let raised = reached.into_iter().map(|scope| marks.of(scope).to_owned());
                Sense { failures: raised.chain(refusals.iter().cloned()).collect(), excuses_handlers }
            });
        }
    }
    senses.into_iter().collect()
}

/// Each request with its reply, and the last call of each scope with the first message of its compensation handler.
fn questions(process: &Process) -> Vec<(Pattern, String, String)> {
    let requests = facts::requests(process);
    let replies = Site::all(process).filter(|(site, _)| site.is_reply(process));
    let replies = replies.map(|(_, message)| (message.event("receive"), message.event("reply")));
    let answered: IndexSet<_> = replies.filter(|(receive, _)| requests.contains(receive)).collect();

    let pairs = process.ids().filter_map(|id| {
        let scope = process.scope(id)?;
        let undo = own_events(process, scope.compensation?).into_iter().next()?;
        let work = own_events(process, scope.body);
        let call = work.iter().rfind(|event| event.starts_with("invoke."));
        Some((call.or(work.first())?.clone(), undo))
    });
    let pairs: Vec<_> = pairs.take(EACH).collect();
    let asked = |pattern| move |(a, b)| (pattern, a, b);
    let followed = answered.into_iter().take(EACH).map(asked(Pattern::Followed));
    let ordered = pairs.first().cloned().map(asked(Pattern::NotBefore));
    followed.chain(pairs.into_iter().map(asked(Pattern::Undone))).chain(ordered).collect()
}

/// The events of an activity outside its handlers. Those of scopes that undo themselves count only if it has no others.
fn own_events(process: &Process, id: ActivityId) -> Vec<String> {
    fn events(process: &Process, id: ActivityId, enters: &dyn Fn(ActivityId) -> bool) -> Vec<String> {
        match process.scope(id) {
            Some(scope) if enters(id) => events(process, scope.body, enters),
            Some(_) => Vec::new(),
            None => {
                let inner = process.children(id).into_iter().flat_map(|child| events(process, child, enters));
                process.events(id).into_iter().chain(inner).collect()
            }
        }
    }
    let own = events(process, id, &|id| process.scope(id).is_some_and(|scope| scope.compensation.is_none()));
    if own.is_empty() { events(process, id, &|_| true) } else { own }
}
