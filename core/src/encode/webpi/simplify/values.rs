//! Rules about what messages carry: no name is sent that nobody needs, and no message that nobody reads.

use super::Hints;
use super::census::{Carried, Census};
use crate::encode::webpi::definitions::{Definitions, is_constant, rename};
use crate::webpi::syntax::{Input, Name, Process};
use rustc_hash::FxHashMap;

/// What becomes of a channel.
enum Change {
    /// x⟨v⟩ → x⟨⟩ and x(u).P → x().P, where no P uses its u, or v is always the same constant.
    CarriesNothing,
    /// x⟨⟩ → 0 and x().P → P, where x is never read or only repeats what an abort has said.
    Goes,
}

/// Says whether anything changed.
pub(super) fn lighten(main: &mut Process, definitions: &mut Definitions, hints: &Hints) -> bool {
    let census = Census::new(main, definitions);
    let mut changes = FxHashMap::default();
    let mut constants = FxHashMap::default();
    for (channel, uses) in census.iter().filter(|(_, uses)| uses.is_plain_channel() && !uses.is_unused()) {
        let is_ignored = uses.parameters.iter().all(|parameter| census.of(parameter).is_unused());
        let are_its_own = uses.parameters.iter().all(|parameter| census.of(parameter).bindings == 1);
        let is_needless = match &uses.carried {
            Carried::Always(value) if is_constant(value) && are_its_own => {
                constants.extend(uses.parameters.iter().map(|parameter| (parameter.clone(), value.clone())));
                true
            }
            Carried::Unknown | Carried::Always(_) | Carried::OneName => is_ignored,
            Carried::Otherwise => false,
        };
        if uses.inputs == 0 || (is_needless && hints.only_cause.contains(channel)) {
            changes.insert(channel.clone(), Change::Goes);
        } else if is_needless {
            changes.insert(channel.clone(), Change::CarriesNothing);
        }
    }
    for term in definitions.bodies_mut().chain([main]) {
        apply(term, &changes);
        rename(term, &constants);
    }
    !changes.is_empty()
}

fn apply(term: &mut Process, changes: &FxHashMap<Name, Change>) {
    term.children_mut().into_iter().for_each(|child| apply(child, changes));
    match term {
        Process::Output(channel, names) => match changes.get(channel) {
            Some(Change::CarriesNothing) => names.clear(),
            Some(Change::Goes) => *term = Process::Nil,
            None => {}
        },
        Process::Sum(inputs) => {
            inputs
                .iter_mut()
                .filter(|it| changes.contains_key(&it.channel))
                .for_each(|it| it.parameters.clear());
            if let [Input { channel, then, .. }] = &mut inputs[..]
                && matches!(changes.get(channel), Some(Change::Goes))
            {
                *term = std::mem::take(then);
            }
        }
        _ => {}
    }
}
