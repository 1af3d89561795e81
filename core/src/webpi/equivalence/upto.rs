//! Up-to techniques, which keep the game finite although messages and garbage pile up.
//!
//! [`tidy`] replaces a term by one that behaves alike in no more steps, [`cancel`] takes away a context
//! `(new z)([·] | R)` that two terms share, and [`services_apart`] splits both in two.
//! If the results are related, so were the terms.

use super::Relation;
use crate::names::key::{Key, split};
use crate::names::normal;
use crate::webpi::rewriting::library::Library;
use crate::webpi::rewriting::rules::{Calculus, Known, Place, Transition};
use crate::webpi::rewriting::term::{Form, Name, Operator, Part, Term, Unit, Use};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most rounds of collecting garbage and taking a reduction.
const ROUNDS: usize = 12;

/// How often each name is used in each way, and what the environment can do.
struct Uses<'a> {
    counts: FxHashMap<Name, [u32; 3]>,
    private: &'a [Name],
    /// Nothing comes from outside, and messages that leave are not followed.
    alone: bool,
}

impl<'a> Uses<'a> {
    fn of(term: &'a Term, relation: Relation, library: &Library) -> Self {
        let mut counts = FxHashMap::<Name, [u32; 3]>::default();
        let mut count = |name, kind: Use| counts.entry(name).or_default()[kind as usize] += 1;
        term.each_name(&mut count);
        if term.has_call() {
            library.global_names.iter().for_each(|&name| count(name, Use::Value));
        }
        Uses { counts, private: &term.private, alone: relation.is_barbed() }
    }

    /// How often the name is so used, if these are all the uses that there can be.
    fn exactly(&self, name: Name, kind: Use) -> Option<u32> {
        let counts = self.counts.get(&name).filter(|_| self.alone || self.private.contains(&name))?;
        (counts[Use::Value as usize] == 0).then_some(counts[kind as usize])
    }

    fn is_dead(&self, part: &Part) -> bool {
        matches!(part.form, Form::Sum(_) | Form::Replicated(_))
            && part.form.guards().iter().all(|guard| self.exactly(guard.channel, Use::Sends) == Some(0))
    }

    /// Drops the inputs that nothing can reach, but for the bare prefix of one if its being there matters.
    fn without_dead_inputs(&self, parts: Vec<Part>, keep_one: bool) -> Vec<Part> {
        let (dead, mut live): (Vec<Part>, Vec<Part>) = parts.into_iter().partition(|part| self.is_dead(part));
        if let Some(mut kept) = dead.into_iter().next().filter(|_| keep_one) {
            kept.form.children_mut().into_iter().for_each(|then| *then = Term::default());
            live.push(kept);
        }
        live
    }
}

pub fn tidy(term: &Term, relation: Relation, calculus: Calculus, library: &Library) -> Term {
    let (mut term, mut last_size) = (term.clone(), None);
    for _ in 0..ROUNDS {
        let uses = Uses::of(&term, relation, library);
        let forced =
            (calculus == Calculus::Untimed).then(|| forced_reduction(&term, &uses, relation)).flatten();
        if let Some(reduction) = &forced {
            let Ok((next, _)) = normal(&term.after(reduction, calculus), library) else { break };
            term = next;
        }
        // Also between reductions, since a forced loop may make garbage for ever.
        let next = without_garbage(&term, &Uses::of(&term, relation, library), relation);
        let Ok((next, size)) = normal(&next, library) else { break };
        term = next;
        if last_size.replace(size) == Some(size) && forced.is_none() {
            break;
        }
    }
    term
}

fn without_garbage(term: &Term, uses: &Uses, relation: Relation) -> Term {
    let mut parts = Vec::new();
    let mut barbs = FxHashSet::default();
    for part in &term.parts {
        match &part.form {
            // Of a message that nothing can take, at most the barb is left.
            &Form::Message(channel, _) if uses.exactly(channel, Use::Listens) == Some(0) => {
                let seen = !term.private.contains(&channel) && barbs.insert(channel);
                parts.extend(seen.then(|| Form::Message(channel, Vec::new()).into()));
            }
            Form::Unit(unit) => {
                let mut unit = unit.clone();
                unit.name = unit.name.filter(|&name| uses.exactly(name, Use::Sends) != Some(0));
                unit.body.parts =
                    uses.without_dead_inputs(std::mem::take(&mut unit.body.parts), unit.can_fail());
                if unit.can_fail() {
                    parts.push(Form::Unit(unit).into());
                } else if relation == Relation::Labelled {
                    let protected = |part| Part::from(Unit::protecting(Term::of(vec![part])));
                    parts.extend(unit.body.parts.into_iter().map(protected));
                } else {
                    parts.extend(unit.body.parts);
                }
            }
            _ => parts.push(part.clone()),
        }
    }
    Term {
        private: term.private.clone(),
        parts: uses.without_dead_inputs(parts, relation == Relation::Labelled),
    }
}

/// A reduction that nothing else can prevent or be prevented by, and that changes neither `inp` nor `xtr`
/// where those are observed.
fn forced_reduction(term: &Term, uses: &Uses, relation: Relation) -> Option<Transition> {
    let is_safe = |place: Place| match &term.parts[place.part].form {
        Form::Unit(unit) => !unit.can_fail(),
        _ => relation != Relation::Labelled,
    };
    term.reductions(Calculus::Untimed).into_iter().find(|reduction| match reduction {
        Transition::Test(place) => is_safe(*place),
        Transition::Meet(_, receiver) => {
            let once = |kind| uses.exactly(receiver.channel, kind) == Some(1);
            term.private.contains(&receiver.channel)
                && is_safe(receiver.place)
                && once(Use::Listens)
                && match &term.at(receiver.place).form {
                    Form::Sum(guards) => guards.len() == 1 && once(Use::Sends),
                    _ => true,
                }
        }
        _ => false,
    })
}

/// What [`cancel`] may take away. More makes the game smaller, and less is more often right.
#[derive(Clone, Copy, PartialEq)]
pub enum Shared {
    /// Any parts, even if they use private names, which are matched by their spelling and made public.
    Context,
    /// Any parts with the private names that only they use.
    Components,
    Messages,
}

/// The terms without what they share, if that is anything.
pub fn cancel(terms: [&Term; 2], shared: Shared, known: &Known) -> Option<[Term; 2]> {
    let opened = if shared == Shared::Context { namesakes(terms) } else { [Vec::new(), Vec::new()] };
    let public: Vec<Name> = known.fresh().take(opened[0].len()).collect();
    let mut groups = [0, 1].map(|side| {
        let mut term = terms[side].clone().substituted(&opened[side], &public);
        term.private.retain(|name| !opened[side].contains(name));
        split(&term)
    });
    let (mut needed, before) = (FxHashSet::default(), groups[0].len());
    let [left, right] = &mut groups;
    left.retain(|(key, group)| {
        let allowed = shared != Shared::Messages || group.messages().count() == group.parts.len();
        let Some(twin) = right.iter().position(|(other, _)| allowed && other == key) else { return true };
        right.remove(twin).1.each_name(&mut |name, _| _ = needed.insert(name));
        false
    });
    (groups[0].len() < before).then(|| {
        [0, 1].map(|side| {
            let rest = joined(std::mem::take(&mut groups[side]));
            let hidden = public.iter().copied().zip(opened[side].iter().copied());
            let (from, private): (Vec<Name>, Vec<Name>) =
                hidden.filter(|(name, _)| !needed.contains(name)).unzip();
            Term { parts: rest.substituted(&from, &private).parts, private }
        })
    })
}

/// The services of the two terms, which can act any number of times, and what runs beside them. It helps only
/// where the services differ, since equal ones are cancelled.
pub fn services_apart(terms: [&Term; 2]) -> Option<Vec<[Term; 2]>> {
    let is_service = |(_, group): &(Key, Term)| {
        group.has_call()
            || group.places().into_iter().any(|place| matches!(group.at(place).form, Form::Replicated(_)))
    };
    let [(left, left_rest), (right, right_rest)] =
        terms.map(|term| split(term).into_iter().partition::<Vec<_>, _>(is_service));
    let helps = !left.is_empty() && !right.is_empty() && left_rest.len() + right_rest.len() > 0;
    let are_equal = left.iter().map(|(key, _)| key).eq(right.iter().map(|(key, _)| key));
    (helps && !are_equal).then(|| vec![[left_rest, right_rest].map(joined), [left, right].map(joined)])
}

fn joined(groups: Vec<(Key, Term)>) -> Term {
    Term::of(groups.into_iter().map(|(_, group)| Form::Group(group).into()).collect())
}

/// The private names that are spelt like exactly one on each side.
fn namesakes(terms: [&Term; 2]) -> [Vec<Name>; 2] {
    let spelling = |name: &Name| if let Name::Bound { spelling, .. } = name { Some(*spelling) } else { None };
    let only = |term: &Term, name: &Name| {
        let mut alike = term.private.iter().filter(|other| spelling(other) == spelling(name));
        alike.next().copied().filter(|_| alike.next().is_none())
    };
    let pairs = terms[0].private.iter().filter_map(|name| only(terms[0], name).zip(only(terms[1], name)));
    let (left, right) = pairs.unzip();
    [left, right]
}
