//! Where two versions of a process differ in what a comparison of their events does not look at.

use super::{describe, quoted};
use crate::analysis::findings::{AssumptionKind, Premise};
use crate::bpel::data_syntax::{Assignment, Expression, Spec};
use crate::bpel::syntax::{Condition, Kind, Process};
use crate::bpel::tokens::tokens;
use crate::model::outcome;
use crate::text::Span;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// A condition, or what an assign or an initial value does.
struct Item {
    /// The same for two that differ only in layout.
    key: String,
    span: Span,
    description: String,
}

/// For each process with its text, the conditions and assigns that the other lacks.
pub fn of_data(versions: [(&Process, &str); 2]) -> [Option<Premise>; 2] {
    let [left, right] = versions.map(|(process, text)| items(process, text));
    let mut differing = [lacking(&left, &right), lacking(&right, &left)];
    if differing.iter().all(Vec::is_empty) {
        // Both have the same ones, but perhaps in other places.
        let moved = left.iter().zip(&right).filter(|(one, other)| one.key != other.key);
        differing = <(Vec<_>, Vec<_>)>::from_iter(moved).into();
    }
    differing.map(|items| {
        (!items.is_empty()).then(|| Premise {
            kind: AssumptionKind::NotCompared,
            summary: "conditions and assigns that differ do not matter".into(),
            detail:
                "The other side does not have these. The comparison is of the events that can occur, not of \
                     the values that lead to them or that messages carry."
                    .into(),
            places: items.into_iter().map(|item| (item.span, item.description.clone())).collect(),
        })
    })
}

fn lacking<'a>(own: &'a [Item], other: &[Item]) -> Vec<&'a Item> {
    let mut spare = FxHashMap::<&str, isize>::default();
    other.iter().for_each(|item| *spare.entry(&item.key).or_default() += 1);
    let is_unmatched = |item: &&Item| {
        let Some(count) = spare.get_mut(item.key.as_str()) else { return true };
        *count -= 1;
        *count < 0
    };
    own.iter().filter(is_unmatched).collect()
}

fn items(process: &Process, text: &str) -> Vec<Item> {
    let mut items = Vec::new();
    for id in process.ids().filter(|&id| !process.is_copy(id)) {
        let activity = &process[id];
        for condition in process.conditions(id) {
            if let Condition::Depends(it) = condition {
                items.push(Item { key: expression(it), span: it.span, description: quoted(&it.text) });
            }
        }
        let key = match &activity.kind {
            Kind::Assign(copies) => copies.iter().map(|it| copy(it, text)).collect(),
            Kind::ForEach(each) => {
                let needed = each.completion.iter().map(|completion| &completion.branches);
                [&each.first, &each.last].into_iter().chain(needed).map(expression).collect()
            }
            Kind::Scope(scope) => {
                let variables = scope.declarations.variables.iter();
                variables.filter_map(|it| Some(it.name.clone() + &spec(it.initial.as_ref()?, text))).collect()
            }
            _ => String::new(),
        };
        let subject = describe(process, id);
        let description =
            if process.scope(id).is_some() { format!("the initial values of {subject}") } else { subject };
        items.extend((!key.is_empty()).then_some(Item { key, span: activity.span, description }));
    }
    items
}

fn expression(written: &Expression) -> String {
    format!("{:?}", tokens(&written.text))
}

fn copy(copy: &Assignment, text: &str) -> String {
    format!("{} to {} {:?};", spec(&copy.from, text), spec(&copy.to, text), [copy.append, copy.keep_name])
}

fn spec(spec: &Spec, text: &str) -> String {
    match spec {
        Spec::Variable { name, part, query } => {
            format!("{name} {part:?} {:?}", query.as_ref().map(expression))
        }
        Spec::Property { variable, property } => format!("{variable} {property:?}"),
        Spec::PartnerLink { name, my_role } => format!("{name} {my_role}"),
        Spec::Expression(written) => expression(written),
        Spec::Literal(literal) => {
            let written =
                text.get(literal.span.start as usize..literal.span.end as usize).unwrap_or_default();
            written.split_whitespace().collect::<Vec<_>>().join(" ").replace("> <", "><")
        }
        Spec::Unsupported(what) => what.clone(),
        Spec::Opaque => String::new(),
    }
}

/// A warning if the two do not give the same fault replies in the same order.
pub fn of_fault_replies(left: &Process, right: &Process) -> Option<String> {
    let replies = |process: &Process| {
        let written = process.ids().filter(|&id| !process.is_copy(id));
        let replies = written.filter_map(|id| match &process[id].kind {
            Kind::Reply { message, fault } => Some(outcome::label(
                &message.event("reply"),
                fault.as_ref().map(|fault| fault.local.as_str()),
            )),
            _ => None,
        });
        replies.collect::<Vec<String>>()
    };
    let [left, right] = [left, right].map(replies);
    let is_fault = |reply: &&String| outcome::split(reply).1.is_some();
    let [ours, theirs] = [&left, &right].map(|replies| BTreeSet::from_iter(replies.iter().filter(is_fault)));
    let how = match (ours.difference(&theirs).next(), theirs.difference(&ours).next()) {
        (Some(reply), _) => format!("only the left has `{reply}`"),
        (_, Some(reply)) => format!("only the right has `{reply}`"),
        _ if left != right && !ours.is_empty() => "they stand in other places".into(),
        _ => return None,
    };
    Some(format!(
        "the fault replies differ ({how}), and only the precise model (`--precise`) tells one from a normal reply"
    ))
}
