//! The run that shows a verdict, where one run can: an example for E, a counterexample for A.

use super::check::{Checker, Fate, Judge, Truth};
use super::syntax::{Id, Node, Until};
use crate::analysis::run::{Run, shortest_path};
use crate::graph::StateId;
use crate::model::Meter;
use rustc_hash::FxHashSet;

/// A subformula, and the value that it has where the run has come to.
type Claim = (Id, bool);

/// Follows the claim inwards for as long as one path can show it.
pub async fn witness(checker: &Checker<'_>, holds: bool, meter: &Meter) -> Option<Run> {
    let mut run = Run::default();
    let mut claim = Some((checker.formula.root, holds));
    while let Some((id, value)) = claim {
        let state = run.state();
        claim = match &checker.formula.nodes[id] {
            Node::Not(inner) => Some((*inner, !value)),
            Node::And(parts) if !value => deciding(checker, parts, state, value),
            Node::Or(parts) if value => deciding(checker, parts, state, value),
            Node::Until(until) if !value && checker.value(until.stay, state) == Truth::No => {
                Some((until.stay, false))
            }
            Node::Until(until) if until.all != value => extend(checker, until, value, &mut run, meter).await,
            _ => None,
        };
    }
    (run != Run::default()).then_some(run)
}

/// A part that settles a conjunction or disjunction, if possible one that a run can show.
fn deciding(checker: &Checker, parts: &[Id], state: StateId, value: bool) -> Option<Claim> {
    fn has_run(nodes: &[Node], (id, value): Claim) -> bool {
        match &nodes[id] {
            Node::Not(inner) => has_run(nodes, (*inner, !value)),
            Node::Until(until) => until.all != value,
            Node::And(_) => !value,
            Node::Or(_) => value,
            Node::Constant(_) => false,
        }
    }
    let settling = parts.iter().filter(|&&part| checker.value(part, state) == Truth::of(value));
    settling.map(|&part| (part, value)).min_by_key(|&claim| !has_run(&checker.formula.nodes, claim))
}

/// Adds a path that satisfies the until, or one that violates it, and gives what is left to show.
async fn extend(
    checker: &Checker<'_>,
    until: &Until,
    value: bool,
    run: &mut Run,
    meter: &Meter,
) -> Option<Claim> {
    let (enough, sought) = if value { (Truth::Yes, Fate::Satisfies) } else { (Truth::Maybe, Fate::Violates) };
    let judge = &checker.judge(until, enough);
    let onward = |state| judge.edges(state).filter(|&edge| judge.fate(edge) == Fate::Continues);
    let settling = |state| judge.edges(state).find(|&edge| judge.fate(edge) == sought);
    let settles = |state| judge.exit(state) == Some(sought) || settling(state).is_some();
    let Some(path) = shortest_path(run.state(), onward, settles, meter).await else {
        lasso(judge, value, run, meter).await;
        return None;
    };
    run.edges.extend(path);
    let Some(last) = settling(run.state()) else {
        run.end = checker.graph.ending(run.state());
        return None;
    };
    run.edges.push(last);
    match judge.matches(last.label)? {
        (_, true) => Some((until.goal, value)),
        (true, _) => Some((until.stay, value)),
        _ => None,
    }
}

/// Adds a path that continues for ever, which satisfies W and violates U.
async fn lasso(judge: &Judge<'_>, value: bool, run: &mut Run, meter: &Meter) -> Option<()> {
    let paths = &judge.paths(meter).await;
    let onward = |state| {
        judge
            .edges(state)
            .filter(move |&edge| judge.fate(edge) == Fate::Continues && paths[edge.to as usize] == value)
    };
    let (mut turning, mut seen) = (run.state(), FxHashSet::default());
    while seen.insert(turning) {
        turning = onward(turning).next()?.to;
        meter.spend(16).await;
    }
    let closing = |state| onward(state).find(|edge| edge.to == turning);
    let mut round = shortest_path(turning, onward, |state| closing(state).is_some(), meter).await?;
    round.push(closing(round.last().map_or(turning, |edge| edge.to))?);
    // The run joins the round at the state that is nearest.
    let on_round: FxHashSet<StateId> = round.iter().map(|edge| edge.to).collect();
    run.edges.extend(shortest_path(run.state(), onward, |state| on_round.contains(&state), meter).await?);
    let entry = round.iter().position(|edge| edge.to == run.state())?;
    round.rotate_left(entry + 1);
    run.repeats_from = Some(run.edges.len());
    run.edges.extend(round);
    Some(())
}
