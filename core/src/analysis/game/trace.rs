//! A win for the attacker that needs no game: one line of attacks, on one side, that no defence can follow.

use super::{Arena, Kind, Pair};
use crate::analysis::inclusion::{Difference, Side};
use crate::model::Meter;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// The most positions that the search looks at. The game itself explains a difference that it misses.
const MAX_POSITIONS: usize = 4000;

/// The shortest such line, without its silent steps. A barb is written `↓x`.
pub async fn distinguishing_trace(
    arena: &mut impl Arena,
    start: Pair,
    reach: usize,
    meter: &Meter,
) -> Option<Difference> {
    // The attacker's side and line, with every position that the defender can have reached.
    let mut queue: VecDeque<(Side, Vec<String>, Vec<Pair>)> =
        super::SIDES.map(|side| (side, vec![], vec![start])).into();
    let (mut seen, mut budget) = (FxHashSet::default(), MAX_POSITIONS);
    while let Some((side, line, pairs)) = queue.pop_front() {
        if pairs.iter().any(|&pair| arena.is_related(pair)) || !seen.insert((side as usize, pairs.clone())) {
            continue;
        }
        let mut attacks = arena.attacks(pairs[0], meter).await.list;
        attacks.retain(|attack| attack.side == side && matches!(attack.kind, Kind::Step | Kind::Barb));
        for &pair in &pairs[1..] {
            let possible = arena.attacks(pair, meter).await.list;
            attacks.retain(|attack| possible.contains(attack));
        }
        for attack in attacks {
            let (mut next, mut complete) = (Vec::new(), true);
            for &pair in &pairs {
                budget = budget.checked_sub(1)?;
                let answers = arena.answers(pair, &attack, reach, meter).await;
                complete &= answers.complete;
                next.extend(answers.list.iter().map(|answer| answer.next));
            }
            next.sort_unstable();
            next.dedup();
            let mark = if attack.kind == Kind::Barb { "↓" } else { "" };
            let events = [&line[..], &[format!("{mark}{}", attack.subject)]].concat();
            match (complete, next.is_empty()) {
                (false, _) => {}
                (true, true) => {
                    return Some(Difference { events, end: None, only_in: side, shared: line.len() });
                }
                _ if attack.kind == Kind::Barb => {}
                _ if &*attack.subject == "τ" => queue.push_front((side, line.clone(), next)),
                _ => queue.push_back((side, events, next)),
            }
        }
    }
    None
}
