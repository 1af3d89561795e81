//! The formula that comes with a "no". It is shown only once `verify` would confirm it on both sides.

use super::contest::{Board, Contest, Sides};
use crate::analysis::hml::{self, syntax::Formula};
use crate::analysis::inclusion::{Difference, Side};
use crate::analysis::partition::Strength;
use crate::api::Relation;
use crate::model::Meter;

/// How far a search for silent steps goes where no solver has said how far it must.
const REACH: usize = 1 << 12;
/// A trace with more events than this is told by its last few, if those are enough.
const LONG: usize = 8;
/// The most states that are searched only to make a formula shorter.
const FOR_BREVITY: u32 = 20_000;

/// For two sides of which only one has this trace.
pub async fn of_trace(sides: &Sides, difference: &Difference, meter: &Meter) -> Option<String> {
    let trace = hml::of_trace(difference);
    let by_trace = match ending_of_long_trace(sides, difference, meter).await {
        Some(shorter) => Some(shorter),
        None => confirmed(sides, trace, Strength::Weak, meter).await,
    };
    // A trace leaves out ticks, which a formula sees. And strong bisimilarity is best told by strong modalities.
    if by_trace.is_some() && sides.strength() != Strength::Strong || sides.by == Relation::Prefixes {
        return by_trace;
    }
    let by_game = of_graphs(sides, meter).await;
    [by_game, by_trace].into_iter().flatten().min_by_key(String::len)
}

/// For two sides whose graphs differ, though no game has been solved on them.
pub async fn of_graphs(sides: &Sides, meter: &Meter) -> Option<String> {
    let strength = if sides.strength() == Strength::Strong { Strength::Strong } else { Strength::Weak };
    let formula = hml::smallest(&mut sides.graphs_by(strength), [0, 0], REACH, strength, meter).await?;
    confirmed(sides, formula, strength, meter).await
}

/// For a game that the attacker wins, or that was too large to solve.
pub async fn of_contest(sides: &Sides, contest: &mut Contest, meter: &Meter) -> Option<String> {
    match &contest.solver.arena {
        // No step shows an installed handler, and the two are alike in all else.
        Board::Programs(programs) if programs.level > 0 => return None,
        Board::Programs(_) | Board::Early(_) => return of_graphs(sides, meter).await,
        Board::Graphs(_) | Board::Branching(_) | Board::Terms(_) => {}
    }
    let strength = sides.strength();
    let solver = &mut contest.solver;
    let reach = solver.reach();
    if let Some(formula) = hml::smallest(&mut solver.arena, contest.start, reach, strength, meter).await
        && let Some(text) = confirmed(sides, formula, strength, meter).await
    {
        return Some(text);
    }
    confirmed(sides, hml::of_strategy(solver, contest.start, strength, meter).await?, strength, meter).await
}

/// "Some run comes to do this", where the other side never does the last few events of a long trace.
async fn ending_of_long_trace(sides: &Sides, difference: &Difference, meter: &Meter) -> Option<String> {
    let told = difference.events.len().min(difference.shared + 1);
    for skipped in (1..=3).filter(|_| told > LONG).map(|kept| told - kept) {
        let events = difference.events[skipped..].to_vec();
        let last = hml::of_trace(&Difference { events, shared: difference.shared - skipped, ..*difference });
        let last = hml::print(&last, last.root);
        let text = match difference.only_in {
            Side::Left => format!("X min= {last} or <->X; X"),
            Side::Right => format!("X max= {last} and [-]X; X"),
        };
        let formula = hml::parse(&text).ok()?;
        let mut explorers =
            sides.within(FOR_BREVITY).map(|side| side.seen_by(&formula).explorer_for(&formula));
        if hml::tells_apart(&formula, &mut explorers, meter).await {
            return Some(text);
        }
    }
    None
}

/// The formula as a text, if that text is true of the left side and false of the right.
async fn confirmed(sides: &Sides, formula: Formula, strength: Strength, meter: &Meter) -> Option<String> {
    for candidate in [formula.clone(), formula.with_exact_labels()] {
        let read = hml::parse(&hml::print(&candidate, candidate.root)).ok()?;
        let mut explorers = sides.loaded.each_ref().map(|side| side.seen_by(&read).explorer_for(&read));
        if !hml::tells_apart(&read, &mut explorers, meter).await {
            continue;
        }
        // Without some part, a formula for branching bisimilarity might tell branching bisimilar states apart.
        let short = if strength == Strength::Branching {
            read
        } else {
            hml::trimmed(read, &mut explorers, meter).await
        };
        return Some(hml::print(&short, short.root));
    }
    None
}
