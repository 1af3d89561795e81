//! The transitions of a normal term, in the early semantics. Its reductions are those that need no environment.

use super::term::{Form, Part, Term};
use crate::names::{Action, Known, Name};
use indexmap::IndexSet;

/// The way to a prefix that is under no other: the position of a part, and then, for each sum, match or
/// replication on the way, a branch and the position of a part in it.
///
/// A sum's branches are its summands, a match has one, and a replication's are two copies of its body.
pub type Path = Vec<usize>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Transition {
    /// (Tau)
    Silent(Path),
    /// (Comm) and (Close): an output and an input.
    Meet(Path, Path),
    /// (Out) and (Open). The private names that leave become these, as far as there are any.
    Send(Path, Vec<Name>),
    /// (In), with the names that are received.
    Receive(Path, Vec<Name>),
}

/// A prefix that can act.
pub struct Offer<'a> {
    pub path: Path,
    pub prefix: &'a Form,
    /// If its channel is private: how much of the path is outside the restriction.
    pub scope: Option<usize>,
    /// The places in the path that choose a copy of a replication.
    copies: Vec<usize>,
}

impl Form {
    /// The channel of an output or an input, and how many names it carries.
    pub fn subject(&self) -> Option<(Name, usize)> {
        match self {
            Form::Output(channel, values, _) => Some((*channel, values.len())),
            Form::Input(guard) => Some((guard.channel, guard.parameters.len())),
            _ => None,
        }
    }

    /// The term that a path goes on in.
    pub fn branch(&self, branch: usize) -> Option<&Term> {
        match self {
            Form::Sum(summands) => summands.get(branch),
            Form::Match { then: inner, .. } | Form::Replicated(inner) => Some(inner),
            _ => None,
        }
    }
}

impl Transition {
    /// The output comes first.
    pub fn paths(&self) -> Vec<&[usize]> {
        match self {
            Transition::Meet(output, input) => vec![output, input],
            Transition::Silent(path) | Transition::Send(path, _) | Transition::Receive(path, _) => vec![path],
        }
    }
}

impl Offer<'_> {
    pub fn is_output(&self) -> bool {
        matches!(self.prefix, Form::Output(..))
    }

    /// Its channel and arity, if the environment can use that channel.
    pub fn public(&self) -> Option<(Name, usize)> {
        self.prefix.subject().filter(|_| self.scope.is_none())
    }

    /// The ways in which this output can meet an input on its channel.
    fn meetings(&self, input: &Offer) -> Vec<Transition> {
        let shared = self.path.iter().zip(&input.path).take_while(|(a, b)| a == b).count();
        // Two summands cannot meet, but two parts can.
        let are_parallel = shared % 2 == 0;
        let mut inputs = Vec::from_iter(are_parallel.then(|| input.path.clone()));
        // (Rep-Comm): so can two copies of a replication, unless each has a channel of its own.
        let outside = self.scope.unwrap_or(0);
        for &place in self.copies.iter().filter(|&&place| outside < place && place < shared) {
            let mut path = input.path.clone();
            path[place] = 1;
            inputs.push(path);
        }
        inputs.into_iter().map(|path| Transition::Meet(self.path.clone(), path)).collect()
    }
}

/// Finds the prefixes that can act.
#[derive(Default)]
struct Search<'a> {
    path: Path,
    copies: Vec<usize>,
    /// The restrictions on the way, each with the length of the path there.
    scopes: Vec<(&'a [Name], usize)>,
    offers: Vec<Offer<'a>>,
}

impl<'a> Search<'a> {
    /// (Par) and (Res)
    fn term(&mut self, term: &'a Term) {
        self.scopes.push((&term.private, self.path.len()));
        for (position, part) in term.parts.iter().enumerate() {
            self.path.push(position);
            self.form(&part.form);
            self.path.pop();
        }
        self.scopes.pop();
    }

    fn form(&mut self, form: &'a Form) {
        match form {
            Form::Output(..) | Form::Input(_) | Form::Silent(_) => {
                let binds =
                    |names: &[Name]| form.subject().is_some_and(|(channel, _)| names.contains(&channel));
                let scope = self.scopes.iter().find(|(names, _)| binds(names)).map(|&(_, length)| length);
                self.offers.push(Offer {
                    path: self.path.clone(),
                    prefix: form,
                    scope,
                    copies: self.copies.clone(),
                });
            }
            // (Sum)
            Form::Sum(summands) => {
                summands.iter().enumerate().for_each(|(branch, it)| self.branch(branch, it))
            }
            // (Match) and (Mismatch)
            Form::Match { names: [left, right], equal, then } if (left == right) == *equal => {
                self.branch(0, then)
            }
            // (Rep)
            Form::Replicated(body) => {
                self.copies.push(self.path.len());
                self.branch(0, body);
                self.copies.pop();
            }
            Form::Match { .. } | Form::Call(..) | Form::Group(_) => {}
        }
    }

    fn branch(&mut self, branch: usize, term: &'a Term) {
        self.path.push(branch);
        self.term(term);
        self.path.pop();
    }
}

/// A term in which the prefixes that act have become parts: the other summands are gone, the matches are
/// passed, the copies are made, and the restrictions on the way have moved out.
#[derive(Default)]
pub struct Exposed {
    pub term: Term,
    /// Where the prefixes are among its parts, in the order of the paths.
    pub sites: [usize; 2],
}

/// A path, or the rest of one, with its place among a transition's paths.
type Way<'a> = (usize, &'a [usize]);

fn ways_through<'a>(ways: &[Way<'a>], position: usize) -> Vec<Way<'a>> {
    ways.iter()
        .filter(|(_, path)| path.first() == Some(&position))
        .map(|&(who, path)| (who, &path[1..]))
        .collect()
}

impl Exposed {
    fn parts(&mut self, parts: &[Part], ways: &[Way]) {
        for (position, part) in parts.iter().enumerate() {
            let ways = ways_through(ways, position);
            match (&ways[..], &part.form) {
                ([], _) => {}
                ([(who, [])], _) => self.sites[*who] = self.term.parts.len(),
                (_, Form::Replicated(body)) => {
                    (0..2).for_each(|copy| self.open(body, &ways_through(&ways, copy)))
                }
                ([(_, path), ..], form) => {
                    form.branch(path[0])
                        .into_iter()
                        .for_each(|it| self.open(it, &ways_through(&ways, path[0])));
                    continue;
                }
            }
            self.term.parts.push(part.clone());
        }
    }

    /// The restricted names become new ones, since a replication still has the old.
    fn open(&mut self, term: &Term, ways: &[Way]) {
        if ways.is_empty() {
            return;
        }
        let start = self.term.private.len();
        for (&name, number) in term.private.iter().zip(start as u32..) {
            let Name::Bound { spelling, .. } = name else { continue };
            self.term.private.push(Name::Bound { id: u32::MAX - number, spelling });
        }
        let renamed = term.clone().substituted(&term.private, &self.term.private[start..]);
        self.parts(&renamed.parts, ways);
    }

    /// What the first prefix sends.
    pub fn values(&self) -> &[Name] {
        if let Form::Output(_, values, _) = &self.term.parts[self.sites[0]].form { values } else { &[] }
    }

    /// The private names among those, in order.
    pub fn carried(&self) -> Vec<Name> {
        let private = self.values().iter().filter(|value| self.term.private.contains(value));
        private.copied().collect::<IndexSet<_>>().into_iter().collect()
    }

    /// The term after the transition. Every part keeps its place, so it is not yet normal.
    pub fn after(mut self, transition: &Transition) -> Term {
        let values =
            if let Transition::Receive(_, values) = transition { values } else { self.values() }.to_vec();
        let carried = self.carried();
        for &site in &self.sites[..transition.paths().len()] {
            let form = &mut self.term.parts[site].form;
            *form = Form::Group(match std::mem::replace(form, Form::Sum(Vec::new())) {
                Form::Input(guard) => guard.then.substituted(&guard.parameters, &values),
                Form::Output(_, _, then) | Form::Silent(then) => then,
                other => Term::of(vec![other.into()]),
            });
        }
        let Transition::Send(_, revealed) = transition else { return self.term };
        self.term.private.retain(|name| !carried.contains(name));
        self.term.substituted(&carried[..carried.len().min(revealed.len())], revealed)
    }
}

impl Term {
    pub fn offers(&self) -> Vec<Offer<'_>> {
        let mut search = Search::default();
        search.term(self);
        search.offers
    }

    /// The prefix at the end of a path.
    pub fn at(&self, path: &[usize]) -> &Part {
        let part = &self.parts[path[0]];
        path.get(1).and_then(|&branch| part.form.branch(branch)).map_or(part, |inner| inner.at(&path[2..]))
    }

    /// `P ↓ x̄`: the free names on which it can send.
    pub fn barbs(&self) -> IndexSet<Name> {
        let offers = self.offers();
        offers
            .iter()
            .filter(|offer| offer.is_output())
            .filter_map(Offer::public)
            .map(|(channel, _)| channel)
            .collect()
    }

    pub fn reductions(&self) -> Vec<Transition> {
        let offers = self.offers();
        let mut found = Vec::new();
        for offer in &offers {
            if let Form::Silent(_) = offer.prefix {
                found.push(Transition::Silent(offer.path.clone()));
            } else if offer.is_output() {
                let fits =
                    |input: &&Offer| !input.is_output() && input.prefix.subject() == offer.prefix.subject();
                found.extend(offers.iter().filter(fits).flat_map(|input| offer.meetings(input)));
            }
        }
        found
    }

    /// What it can do with an environment that knows these names, and whether no tuple of them was left out.
    pub fn interactions(&self, known: &Known) -> (Vec<Transition>, bool) {
        let mut found = Vec::new();
        let mut complete = true;
        for offer in self.offers() {
            let Some((_, arity)) = offer.public() else { continue };
            if offer.is_output() {
                found.push(Transition::Send(offer.path, known.fresh().take(arity).collect()));
            } else {
                let (tuples, all) = known.tuples(arity);
                found
                    .extend(tuples.into_iter().map(|values| Transition::Receive(offer.path.clone(), values)));
                complete &= all;
            }
        }
        (found, complete)
    }

    /// Its transitions with this action.
    pub fn doing(&self, action: &Action) -> Vec<Transition> {
        let (Action::Input { channel, values } | Action::Output { channel, values, .. }) = action else {
            return self.reductions();
        };
        let fitting =
            self.offers().into_iter().filter(|offer| offer.public() == Some((*channel, values.len())));
        let transitions = fitting.filter_map(|offer| match (action, offer.is_output()) {
            (Action::Output { revealed, .. }, true) => Some(Transition::Send(offer.path, revealed.clone())),
            (Action::Input { .. }, false) => Some(Transition::Receive(offer.path, values.clone())),
            _ => None,
        });
        transitions.filter(|transition| self.action(transition) == *action).collect()
    }

    pub fn exposed(&self, transition: &Transition) -> Exposed {
        let mut exposed = Exposed::default();
        exposed.term.private.clone_from(&self.private);
        exposed.parts(&self.parts, &transition.paths().into_iter().enumerate().collect::<Vec<_>>());
        exposed
    }

    pub fn after(&self, transition: &Transition) -> Term {
        self.exposed(transition).after(transition)
    }

    pub fn action(&self, transition: &Transition) -> Action {
        let subject = self.at(transition.paths()[0]).form.subject();
        match (transition, subject) {
            (Transition::Receive(_, values), Some((channel, _))) => {
                Action::Input { channel, values: values.clone() }
            }
            (Transition::Send(_, new), Some((channel, _))) => {
                let exposed = self.exposed(transition);
                let carried = exposed.carried();
                let renamed = |name: &Name| {
                    let position = carried.iter().position(|private| private == name);
                    *position.and_then(|at| new.get(at)).unwrap_or(name)
                };
                let values = exposed.values().iter().map(renamed).collect();
                Action::Output { channel, values, revealed: carried.iter().map(renamed).collect() }
            }
            _ => Action::Silent,
        }
    }
}
