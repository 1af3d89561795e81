//! Substitutivity: Definitions 3, 12 and 13.

use super::Machine;
use super::signature::{Breach, Signature};
use super::syntax::{Action, Part, Program};
use crate::analysis::inclusion::Side;
use crate::analysis::simulation::{Unanswered, simulates};
use crate::analysis::{Verdict, pruning};
use crate::graph::{Explorer, Graph, Search};
use crate::model::{Ending, Meter, Options};
use rustc_hash::FxHashSet;
use std::rc::Rc;

pub const KEEPS_PROVIDING: &str = "the replacement provides every action that the original provides";
pub const SIMULATED: &str = "the original weakly simulates the replacement, for each action that it provides";

/// Whether the second interface can replace the first.
///
/// If either is a signature interface, only the signatures count. If both list their events, as translations
/// do, only provided actions and events count, since nobody outside can rely on a private `sequence1.OK`.
pub async fn substitutes(
    original: &Rc<Program>,
    replacement: &Rc<Program>,
    options: &Options,
    meter: &Meter,
) -> Verdict<Breach> {
    let from_outside = original.events.is_some() && replacement.events.is_some();
    let [old, new] = [(original, Side::Left), (replacement, Side::Right)].map(|(program, side)| {
        let signature = Signature::of(program, side);
        if from_outside { signature.outside(program) } else { signature }
    });
    if let Err(breach) = new.refines(&old) {
        return Verdict::Fails(breach);
    }
    if original.is_signature || replacement.is_signature {
        return Verdict::Holds;
    }
    let provided: FxHashSet<&Action> = replacement.provided.iter().map(|(action, _)| action).collect();
    let mut verdict = Verdict::Holds;
    for (action, span) in &original.provided {
        if !provided.contains(action) {
            let message = format!("only the original provides `{action}`");
            return Verdict::Fails(Breach::new(KEEPS_PROVIDING, (Side::Left, *span), message).by(action));
        }
        let behaviour = async |program: &Rc<Program>| {
            let machine = Machine::new(program.clone(), options).after_calling(action);
            behaviour(if from_outside { machine } else { machine.showing_actions() }, options, meter).await
        };
        match simulates(&behaviour(original).await, &behaviour(replacement).await, meter).await {
            Verdict::Holds => {}
            Verdict::Unknown(limit) => verdict = Verdict::Unknown(limit),
            Verdict::Fails(play) => return Verdict::Fails(unanswered(replacement, action, play)),
        }
    }
    verdict
}

/// The runs that end with the action's result, or all its runs if none ends.
async fn behaviour(machine: Machine, options: &Options, meter: &Meter) -> Graph {
    let mut explorer = Explorer::new(Box::new(machine), Search::Reduced, options.max_states);
    let pruned = pruning::towards(explorer.explore(meter).await, |end| end != Ending::Stuck, meter).await;
    pruned.unwrap_or_else(|| explorer.into_graph())
}

fn unanswered(replacement: &Program, action: &Action, play: Unanswered) -> Breach {
    let last = play.events.last().map_or("", String::as_str);
    let reason = if play.by_choice {
        "the original must choose sooner, and then cannot"
    } else {
        "the original cannot"
    };
    let when = match &play.events[..] {
        [.., before, _] => format!("after `{before}`"),
        _ => "first".into(),
    };
    let message = format!("in `{action}` the replacement can do `{last}` {when}; {reason}");
    let entry =
        replacement.entries.iter().find(|entry| entry.action == *action && entry.part == Part::Normal);
    let place = (Side::Right, entry.map(|entry| entry.span).unwrap_or_default());
    Breach { run: play.events, ..Breach::new(SIMULATED, place, message).by(action) }
}
