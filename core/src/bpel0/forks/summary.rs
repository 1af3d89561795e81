//! All that an activity may do and touch.

use super::failures::Failures;
use crate::bpel0::code::{Code, Form, NodeId};
use crate::bpel0::syntax::{Activity, Expression, Message, Name};
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Summary {
    pub events: Vec<String>,
    pub read: FxHashSet<Name>,
    pub written: FxHashSet<Name>,
}

impl Summary {
    pub fn of(code: &Code, failures: &Failures, activity: NodeId) -> Summary {
        let mut summary = Summary::default();
        let mut seen = FxHashSet::default();
        let mut pending = vec![activity];
        while let Some(node) = pending.pop() {
            let form = &code[node].form;
            summary.read.extend(read_by(form).cloned());
            summary.written.extend(written_by(form).cloned());
            match form {
                Form::Basic(Activity::Message(message)) => summary.events.extend(event(message)),
                // A flow that starts again forgets its links.
                Form::Flow(links, _) => summary.written.extend(links.iter().cloned()),
                _ => {}
            }
            pending.extend(failures.parts(code, node).into_iter().filter(|&part| seen.insert(part)));
        }
        summary
    }
}

/// None if it carries a value.
pub fn event(message: &Message) -> Option<String> {
    let is_plain = message.sends.is_none() && message.takes.is_none();
    is_plain.then(|| format!("{}.{}", message.verb.event(), message.channel))
}

pub fn read_expressions(form: &Form) -> Vec<&Expression> {
    match form {
        Form::Basic(Activity::Assign(settings)) | Form::Links(_, settings) => {
            settings.iter().map(|(_, value)| value).collect()
        }
        Form::Join(condition, _) | Form::Loop(condition, _) | Form::Conditional(_, condition, _) => {
            vec![condition]
        }
        _ => Vec::new(),
    }
}

pub fn read_by(form: &Form) -> impl Iterator<Item = &Name> {
    read_expressions(form).into_iter().flat_map(Expression::variables)
}

pub fn written_by(form: &Form) -> impl Iterator<Item = &Name> {
    let settings: &[(Name, Expression)] = match form {
        Form::Basic(Activity::Assign(settings)) | Form::Links(_, settings) => settings,
        _ => &[],
    };
    settings.iter().map(|(name, _)| name)
}

/// Whether the activity's first step is a condition that waits for the link.
pub fn is_gate(code: &Code, mut node: NodeId, link: &Name) -> bool {
    while let Form::Sequence(first, _) | Form::Links(first, _) | Form::Scope { body: first, .. } =
        code[node].form
    {
        node = first;
    }
    let form = &code[node].form;
    matches!(form, Form::Join(..) | Form::Conditional(..)) && read_by(form).any(|name| name == link)
}
