//! Constructors for BPEL0 terms.

use crate::bpel0::syntax::{Activity, Expression, Name, Operator, Value};
use crate::text::Span;

fn chain(mut parts: Vec<Activity>, together: impl FnOnce(Vec<Activity>) -> Activity) -> Activity {
    if parts.len() > 1 { together(parts) } else { parts.pop().unwrap_or(Activity::Skip) }
}

/// Opens up a sequence. Its steps take its origin, unless they have their own.
fn add_steps(activity: Activity, origin: Option<Span>, steps: &mut Vec<Activity>) {
    match (activity, origin) {
        (Activity::At(span, inner), _) => add_steps(*inner, Some(span), steps),
        (Activity::Sequence(parts), _) => parts.into_iter().for_each(|part| add_steps(part, origin, steps)),
        (step, Some(span)) => steps.push(step.at(span)),
        (step, None) => steps.push(step),
    }
}

pub fn sequence(parts: impl IntoIterator<Item = Activity>) -> Activity {
    chain(parts.into_iter().collect(), |parts| {
        let mut steps = Vec::new();
        parts.into_iter().for_each(|part| add_steps(part, None, &mut steps));
        Activity::Sequence(steps)
    })
}

/// The steps, and then one more.
pub fn after(steps: impl IntoIterator<Item = Activity>, last: Activity) -> Activity {
    sequence(steps.into_iter().chain([last]))
}

pub fn either(sides: impl IntoIterator<Item = Activity>) -> Activity {
    chain(sides.into_iter().collect(), Activity::Either)
}

pub fn optional(activity: Activity) -> Activity {
    either([activity, Activity::Skip])
}

pub fn flow(links: Vec<Name>, branches: impl IntoIterator<Item = Activity>) -> Activity {
    let mut branches: Vec<_> = branches.into_iter().collect();
    // Links are declared on the operator, so they need two branches.
    branches.extend((branches.len() == 1 && !links.is_empty()).then_some(Activity::Skip));
    chain(branches, |branches| Activity::Flow(links, branches))
}

pub fn cases(branches: Vec<(Activity, Expression)>, otherwise: Activity) -> Activity {
    if branches.is_empty() { otherwise } else { Activity::Conditional(branches, otherwise.into()) }
}

pub fn when(condition: Expression, then: Activity) -> Activity {
    cases(vec![(then, condition)], Activity::Skip)
}

pub fn repeat(condition: Expression, body: Activity) -> Activity {
    Activity::Loop(condition, body.into())
}

pub fn scope(name: Name, body: Activity, compensation: Activity, fault: Activity) -> Activity {
    Activity::Scope {
        body: body.into(),
        compensation: Some((name, compensation.into())),
        fault: fault.into(),
    }
}

pub fn assign(name: &Name, value: Expression) -> Activity {
    Activity::Assign(vec![(name.clone(), value)])
}

pub fn read(name: &Name) -> Expression {
    Expression::Variable(name.clone())
}

pub fn truth(value: bool) -> Expression {
    Expression::Constant(Value::Boolean(value))
}

pub fn number(value: u32) -> Expression {
    Expression::Constant(Value::Integer(value.try_into().unwrap_or(i32::MAX)))
}

pub fn not(inner: Expression) -> Expression {
    Expression::Not(inner.into())
}

/// The operands with the operator between them. None make an empty conjunction or disjunction.
pub fn apply(operator: Operator, operands: impl IntoIterator<Item = Expression>) -> Expression {
    let mut operands = operands.into_iter();
    let first = operands.next().unwrap_or(truth(operator == Operator::And));
    let rest: Vec<_> = operands.map(|operand| (operator, operand)).collect();
    if rest.is_empty() { first } else { Expression::Chain(first.into(), rest) }
}

/// `join (l or m or true) A`, which waits for the links whatever their status.
pub fn awaiting(links: &[Name], then: Activity) -> Activity {
    let known = apply(Operator::Or, links.iter().map(read).chain([Expression::TRUE]));
    if links.is_empty() { then } else { Activity::Join(known, then.into()) }
}
