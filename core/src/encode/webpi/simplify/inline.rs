//! Rules about definitions: one that is called once is written where it is called.

use super::{Hints, MAX_HEIGHT, any, has_event, height, levels};
use crate::encode::webpi::definitions::{Definitions, reached_from, rename};
use crate::webpi::syntax::{Definition, Name, Process};
use rustc_hash::{FxHashMap, FxHashSet};

/// A scope with a transaction and more parts than this keeps its name, unless it is the whole process.
const MAX_SCOPE: usize = 60;

/// Drops the definitions that never run. One with an event stays in view, cut off from the rest.
pub(super) fn set_aside_uncalled(main: &Process, definitions: &mut Definitions, hints: &Hints) {
    let running = reached_from(&definitions.list, [main], |_| true);
    let is_shown = |it: &&Definition| hints.kept.contains(&it.name) || any(&it.body, &has_event);
    let idle = definitions.list.iter().filter(|it| !running.contains(&it.name)).filter(is_shown);
    let shown: FxHashSet<Name> = idle.map(|it| it.name.clone()).collect();
    let bodies = definitions.list.iter().filter(|it| shown.contains(&it.name)).map(|it| &it.body);
    let called = reached_from(&definitions.list, bodies, |_| true);
    definitions.list.retain(|it| [&running, &shown, &called].iter().any(|names| names.contains(&it.name)));
    for index in 0..definitions.list.len() {
        let Definition { name, comment, .. } = &mut definitions.list[index];
        if shown.contains(name) && !called.contains(name) {
            comment.get_or_insert_with(|| "Never runs: nothing leads here.".into());
            definitions.detach(index);
        }
    }
}

/// Says whether anything changed.
pub(super) fn inline(main: &mut Process, definitions: &mut Definitions, hints: &Hints) -> bool {
    let mut calls = FxHashMap::default();
    definitions.list.iter().map(|it| &it.body).chain([&*main]).for_each(|term| count_calls(term, &mut calls));
    let positions = definitions.list.iter().enumerate().map(|(index, it)| (it.name.clone(), index)).collect();
    let mut inliner =
        Inliner { list: &mut definitions.list, positions, calls, hints, inlined: FxHashSet::default() };
    // Most callees come after their callers, so going backwards gives each caller finished bodies.
    for index in (0..inliner.list.len()).rev() {
        let mut body = std::mem::take(&mut inliner.list[index].body);
        inliner.expand(&mut body, Some(index), 0);
        inliner.list[index].body = body;
    }
    inliner.expand(main, None, 0);
    let Inliner { inlined, calls, .. } = inliner;
    definitions.list.retain(|it| !inlined.contains(&it.name) || calls[&it.name] > 0);
    !inlined.is_empty()
}

fn count_calls(term: &Process, calls: &mut FxHashMap<Name, usize>) {
    if let Process::Call(callee, _) = term {
        *calls.entry(callee.clone()).or_default() += 1;
    }
    term.children().into_iter().for_each(|child| count_calls(child, calls));
}

fn size(term: &Process) -> usize {
    levels(term) + term.children().into_iter().map(size).sum::<usize>()
}

struct Inliner<'a> {
    list: &'a mut [Definition],
    positions: FxHashMap<Name, usize>,
    /// How many calls of each definition are left.
    calls: FxHashMap<Name, usize>,
    hints: &'a Hints,
    inlined: FxHashSet<Name>,
}

impl Inliner<'_> {
    /// The `caller` is the definition that the term is in.
    fn expand(&mut self, term: &mut Process, caller: Option<usize>, depth: usize) {
        let Process::Call(callee, arguments) = term else {
            let depth = depth + levels(term);
            return term.children_mut().into_iter().for_each(|child| self.expand(child, caller, depth));
        };
        let index = self.positions[callee];
        if Some(index) == caller || self.hints.kept.contains(callee) {
            return;
        }
        let Definition { parameters, body, .. } = &mut self.list[index];
        let is_large_scope =
            || size(body) > MAX_SCOPE && any(body, &|it| matches!(it, Process::Transaction { .. }));
        let fits =
            || caller.is_none() && depth <= 2 || (depth + height(body) <= MAX_HEIGHT && !is_large_scope());
        let mut body = match body.bare() {
            Process::Nil | Process::Output(..) => body.clone(),
            _ if self.calls[callee] == 1 && fits() => std::mem::take(body),
            _ => return,
        };
        rename(&mut body, &parameters.iter().cloned().zip(arguments.iter().cloned()).collect());
        self.calls.entry(callee.clone()).and_modify(|calls| *calls -= 1);
        self.inlined.insert(callee.clone());
        *term = body;
    }
}
