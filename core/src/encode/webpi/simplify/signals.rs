//! Rules that take steps away: signals that only pass control on, tests that are decided, and choices between equals.

use super::census::{Census, contexts};
use super::{Context, Hints, MAX_HEIGHT, height, is_notable, levels, placed};
use crate::encode::webpi::definitions::{Definitions, is_constant, rename};
use crate::encode::webpi::terms::{after, at, parallel};
use crate::text::Span;
use crate::webpi::syntax::{Input, Name, Process, short};
use rustc_hash::{FxHashMap, FxHashSet};

/// Where a term stands.
#[derive(Clone, Copy)]
struct Place<'a> {
    context: Context,
    origin: Option<Span>,
    /// The definition that it is in, if no prefix stands between them. A call of that one must stay guarded.
    starts: Option<&'a Name>,
}

struct Shortener<'a> {
    hints: &'a Hints,
    census: Census,
    /// Signals that were only passed on, each with the name that takes its place.
    forwarded: FxHashMap<Name, Name>,
    /// Branches that a decided test has ruled out.
    untaken: Vec<Process>,
    changed: bool,
}

/// Says whether anything changed.
pub(super) fn shorten(main: &mut Process, definitions: &mut Definitions, hints: &Hints) -> bool {
    let contexts = contexts(main, definitions, hints);
    let mut shortener = Shortener {
        hints,
        census: Census::new(main, definitions),
        forwarded: FxHashMap::default(),
        untaken: Vec::new(),
        changed: false,
    };
    let top = Place { context: Context::Safe, origin: None, starts: None };
    shortener.visit(main, top);
    for definition in &mut definitions.list {
        let context = contexts.get(&definition.name).copied().unwrap_or_default();
        shortener.visit(&mut definition.body, Place { context, starts: Some(&definition.name), ..top });
    }
    for branch in std::mem::take(&mut shortener.untaken) {
        let reserved = definitions.reserve("Untaken");
        definitions.fill(reserved, [], branch);
        definitions.remark(reserved, "Never runs: its test always goes the other way.");
    }
    let renaming = shortener.forwarded.keys().map(|name| (name.clone(), shortener.resolve(name))).collect();
    definitions.bodies_mut().chain([main]).for_each(|term| rename(term, &renaming));
    shortener.changed
}

impl Shortener<'_> {
    fn visit(&mut self, term: &mut Process, place: Place) {
        let guarded = Place { starts: None, ..place };
        match term {
            Process::At(span, inner) => self.visit(inner, Place { origin: Some(*span), ..place }),
            Process::Transaction { body, handler, name, .. } => {
                self.visit(body, Place { context: self.hints.inside(name.as_ref()), ..place });
                self.visit(handler, Place { context: Context::Safe, ..guarded });
            }
            Process::Parallel(_) | Process::New(..) => {
                term.children_mut().into_iter().for_each(|part| self.visit(part, place))
            }
            _ => term.children_mut().into_iter().for_each(|branch| self.visit(branch, guarded)),
        }
        *term = self.rewrite(std::mem::take(term), place);
    }

    fn rewrite(&mut self, term: Process, place: Place) -> Process {
        if let Some(same) = self.only_outcome(&term, place) {
            self.changed = true;
            return same;
        }
        match term {
            Process::At(span, inner) => at(span, *inner),
            Process::Parallel(parts) => parallel(parts),
            Process::New(names, body) => self.restriction(names, *body, place),
            Process::If { left, right, then, otherwise } if is_constant(&left) && is_constant(&right) => {
                let kept = if left == right { &then } else { &otherwise };
                if !self.may_start(kept, place.context) || recurs(kept, place) {
                    return Process::If { left, right, then, otherwise };
                }
                let (kept, dropped) = if left == right { (then, otherwise) } else { (otherwise, then) };
                self.untaken.extend(is_notable(&dropped).then(|| placed(place.origin, *dropped)));
                self.changed = true;
                *kept
            }
            Process::Transaction { body, handler, name, .. }
                if self.is_idle(name.as_ref(), &handler, place) =>
            {
                self.changed = true;
                *body
            }
            term => term,
        }
    }

    /// ⟨| P ; Q |⟩x → P, where nothing sends on x and no transaction stands around it.
    fn is_idle(&self, abort: Option<&Name>, handler: &Process, place: Place) -> bool {
        let is_needless =
            |abort| self.census.of(abort).is_never_sent() && !self.hints.catching.contains(abort);
        place.context == Context::Safe && abort.is_none_or(is_needless) && !is_notable(handler)
    }

    /// y⟨⟩ ⊕ y⟨⟩ → y⟨⟩, and the same for a test.
    fn only_outcome(&self, term: &Process, place: Place) -> Option<Process> {
        let branching = if let Process::If { .. } = term { term } else { short::as_choice(term)? };
        let branches = branching.children();
        let first = branches.first()?.bare();
        let is_same = signal_of(first).is_some() && branches.iter().all(|branch| branch.bare() == first);
        (is_same && self.may_start(first, place.context)).then(|| first.clone())
    }

    /// Whether the term may start one silent step earlier. In a race that step could have been its end,
    /// so it must not send or start anything that outlives the transaction.
    fn may_start(&self, term: &Process, context: Context) -> bool {
        context != Context::Racing || self.stays_inside(term, &mut FxHashSet::default())
    }

    fn stays_inside<'t>(&self, term: &'t Process, own: &mut FxHashSet<&'t Name>) -> bool {
        match term {
            Process::Nil | Process::Sum(_) | Process::If { .. } | Process::Replicated(_) => true,
            Process::Output(channel, _) => {
                own.contains(channel) || !(is_constant(channel) || self.hints.lasting.contains(channel))
            }
            Process::New(names, inner) => {
                own.extend(names);
                self.stays_inside(inner, own)
            }
            Process::Parallel(parts) => parts.iter().all(|part| self.stays_inside(part, own)),
            Process::At(_, inner) => self.stays_inside(inner, own),
            Process::Transaction { .. } | Process::Call(..) | Process::Timer { .. } => false,
        }
    }

    fn restriction(&mut self, mut names: Vec<Name>, body: Process, place: Place) -> Process {
        let is_signal =
            |name: &&Name| self.census.of(name).inputs == 1 && !self.hints.lasting.contains(*name);
        let signals: FxHashSet<Name> = names.iter().filter(is_signal).cloned().collect();
        let mut parts = if let Process::Parallel(parts) = body { parts } else { vec![body] };
        self.skip_finished_branches(&mut parts, &signals);
        let mut senders = FxHashMap::default();
        for (index, part) in parts.iter().enumerate() {
            each_signal(part, &mut |name| _ = senders.insert(name.clone(), index));
        }
        // From the last, so that each step of a sequence takes the rest along.
        for index in (0..parts.len()).rev() {
            let Some(signal) = awaited(&parts[index]).map(|input| input.channel.clone()) else { continue };
            if !signals.contains(&signal) {
                continue;
            }
            let waiting = std::mem::take(&mut parts[index]);
            let sender = senders.get(&signal).map(|&sender| &mut parts[sender]);
            match self.remove_signal(&signal, waiting, sender, &signals, place) {
                Some(kept) => parts[index] = kept,
                None => self.changed = true,
            }
        }
        let before = names.len();
        names.retain(|name| !self.census.of(name).is_unused());
        self.changed |= names.len() < before;
        if names.is_empty() { parallel(parts) } else { Process::New(names, Box::new(parallel(parts))) }
    }

    /// y⟨⟩ | x().y().P → x().P: a flow does not wait for a branch that has nothing to do.
    fn skip_finished_branches(&mut self, parts: &mut [Process], signals: &FxHashSet<Name>) {
        let is_single = |name: &Name| signals.contains(name) && self.is_sent_once(name);
        let sent =
            parts.iter().enumerate().filter_map(|(index, part)| Some((signal_of(part)?.clone(), index)));
        let ready: FxHashMap<Name, usize> = sent.filter(|(name, _)| is_single(name)).collect();
        let mut skipped = Vec::new();
        for part in parts.iter_mut().filter(|part| !ready.is_empty() && is_join(part, signals)) {
            let (mut chain, then) = unchained(std::mem::take(part), signals);
            let last = chain.last().cloned();
            let all_ready = chain.iter().all(|name| ready.contains_key(name));
            // One input stays, for the rule on signals to judge.
            let is_skipped =
                |name: &mut Name| ready.contains_key(name) && !(all_ready && Some(&*name) == last.as_ref());
            skipped.extend(chain.extract_if(.., is_skipped));
            *part = chain.iter().rev().fold(then, |rest, name| after(name, rest));
        }
        for name in skipped {
            parts[ready[&name]] = Process::Nil;
            self.forget(&name);
            self.changed = true;
        }
    }

    /// Does without the signal for which `waiting` waits, or gives `waiting` back.
    fn remove_signal(
        &mut self,
        signal: &Name,
        mut waiting: Process,
        sender: Option<&mut Process>,
        signals: &FxHashSet<Name>,
        place: Place,
    ) -> Option<Process> {
        let keeps_flow_symmetric = is_join(&waiting, signals);
        let Process::Sum(inputs) = &mut waiting else { return Some(waiting) };
        let then = &mut inputs[0].then;
        let uses = self.census.of(signal);
        if uses.is_never_sent() && uses.transactions == 0 && !is_notable(then) {
            self.forget(signal);
            return None;
        }
        if uses.transactions > 0 || keeps_flow_symmetric || !self.may_start(then, place.context) {
            return Some(waiting);
        }
        // (νy)(C[y⟨⟩] | y().P) → C[P], where no transaction stands between them.
        let sender = sender.filter(|_| self.is_sent_once(signal));
        if let Some(hole) = sender.and_then(|term| find(Hole { term, depth: 0, is_guarded: false }, signal))
            && (hole.depth == 0 || hole.depth + height(then) <= MAX_HEIGHT)
            && (hole.is_guarded || !recurs(then, place))
        {
            let then = std::mem::take(then);
            let is_only_an_end = signal_of(&then).is_some() && !self.is_throw(&then);
            *hole.term = if is_only_an_end { then.bare().clone() } else { placed(place.origin, then) };
            self.forget(signal);
            return None;
        }
        // (νy)(P | y().z⟨⟩) → P{z/y}
        let Some(target) = signal_of(then).filter(|_| !self.is_throw(then)) else { return Some(waiting) };
        self.forward(signal, &target.clone());
        None
    }

    fn is_sent_once(&self, signal: &Name) -> bool {
        let uses = self.census.of(signal);
        uses.is_plain_channel() && uses.outputs == 1
    }

    /// A `throw` stays where it is written.
    fn is_throw(&self, term: &Process) -> bool {
        let aborts =
            |name: &Name| self.census.of(name).transactions > 0 || self.hints.uncaught.as_ref() == Some(name);
        matches!(term, Process::At(..)) && signal_of(term).is_some_and(aborts)
    }

    fn forward(&mut self, signal: &Name, target: &Name) {
        let uses = std::mem::take(self.census.entry(signal));
        let target = self.resolve(target);
        let merged = self.census.entry(&target);
        merged.outputs = (merged.outputs + uses.outputs).saturating_sub(1);
        merged.as_value += uses.as_value;
        self.forwarded.insert(signal.clone(), target);
    }

    fn resolve(&self, name: &Name) -> Name {
        let mut name = name;
        while let Some(target) = self.forwarded.get(name) {
            name = target;
        }
        name.clone()
    }

    fn forget(&mut self, signal: &Name) {
        *self.census.entry(signal) = Default::default();
    }
}

/// The y of y⟨⟩.
fn signal_of(term: &Process) -> Option<&Name> {
    match term.bare() {
        Process::Output(channel, names) if names.is_empty() => Some(channel),
        _ => None,
    }
}

/// The input of a term that is just y().P.
fn awaited(term: &Process) -> Option<&Input> {
    let Process::Sum(inputs) = term else { return None };
    let [input] = &inputs[..] else { return None };
    (input.parameters.is_empty() && input.event.is_none()).then_some(input)
}

/// Whether the term is x().y().P, the end of a flow.
fn is_join(term: &Process, signals: &FxHashSet<Name>) -> bool {
    let on_signal = |input: &&Input| signals.contains(&input.channel);
    awaited(term).filter(on_signal).and_then(|first| awaited(&first.then)).filter(on_signal).is_some()
}

/// The x, y and P of x().y().P.
fn unchained(mut term: Process, signals: &FxHashSet<Name>) -> (Vec<Name>, Process) {
    let mut chain = Vec::new();
    while let Some(input) = awaited(&term).filter(|input| signals.contains(&input.channel)) {
        chain.push(input.channel.clone());
        term = std::mem::take(term.children_mut().remove(0));
    }
    (chain, term)
}

/// Visits the signals that the term sends outside its transactions.
fn each_signal(term: &Process, visit: &mut impl FnMut(&Name)) {
    match term {
        Process::Output(channel, names) if names.is_empty() => visit(channel),
        Process::Transaction { .. } => {}
        _ => term.children().into_iter().for_each(|child| each_signal(child, visit)),
    }
}

/// The place of a message y⟨⟩.
struct Hole<'a> {
    term: &'a mut Process,
    depth: usize,
    is_guarded: bool,
}

/// Looks for y⟨⟩ outside the transactions of a term. An activity that is just that message goes with it.
fn find<'a>(within: Hole<'a>, signal: &Name) -> Option<Hole<'a>> {
    if signal_of(within.term) == Some(signal) {
        return Some(within);
    }
    let Hole { term, depth, is_guarded } = within;
    if let Process::Transaction { .. } = term {
        return None;
    }
    let depth = depth + levels(term);
    let is_guarded = is_guarded || matches!(term, Process::Sum(_) | Process::If { .. });
    term.children_mut().into_iter().find_map(|term| find(Hole { term, depth, is_guarded }, signal))
}

/// Whether the term, put in this place, would call its own definition before any step.
fn recurs(term: &Process, place: Place) -> bool {
    match term {
        Process::Call(callee, _) => place.starts == Some(callee),
        Process::Transaction { body, .. } => recurs(body, place),
        Process::Parallel(_) | Process::New(..) | Process::At(..) => {
            term.children().into_iter().any(|part| recurs(part, place))
        }
        _ => false,
    }
}
