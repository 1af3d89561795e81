//! The transitions of a normal term: the slides' reductions, labelled semantics and two calculi of time.

use super::term::{Form, Guard, Name, Operator, Part, Term, Unit};
pub use crate::names::{Action, Known};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Calculus {
    /// webπ∞ as on the slides, where an aborted workunit keeps its handler in a workunit.
    Untimed,
    /// Every reduction takes one unit of time, and nothing else does.
    TimedWebpi,
    /// Time can also pass by itself.
    TimedPi,
}

/// A part of a term, or a part of the body of a workunit of the term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub part: usize,
    pub inner: Option<usize>,
}

/// What can take a message: a guard of the part, or else the part itself, which is a workunit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Receiver {
    pub place: Place,
    pub guard: Option<usize>,
    pub channel: Name,
    pub arity: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Transition {
    /// The message at this position meets a receiver.
    Meet(usize, Receiver),
    /// An `if` takes a branch.
    Test(Place),
    /// Time passes.
    Idle,
    /// The message at this position leaves, and its private names become these.
    Send(usize, Vec<Name>),
    /// A message comes from the environment.
    Receive(Receiver, Vec<Name>),
}

impl Term {
    pub fn at(&self, place: Place) -> &Part {
        match (&self.parts[place.part].form, place.inner) {
            (Form::Unit(unit), Some(inner)) => &unit.body.parts[inner],
            _ => &self.parts[place.part],
        }
    }

    pub fn at_mut(&mut self, place: Place) -> &mut Part {
        match (&mut self.parts[place.part], place.inner) {
            (Part { form: Form::Unit(unit), .. }, Some(inner)) => &mut unit.body.parts[inner],
            (part, _) => part,
        }
    }

    /// (par), (res) and (wunit): whatever is not under a prefix or in a handler can act.
    pub fn places(&self) -> Vec<Place> {
        let mut places = Vec::new();
        for (part, Part { form, .. }) in self.parts.iter().enumerate() {
            if let Form::Unit(unit) = form {
                places.extend((0..unit.body.parts.len()).map(|inner| Place { part, inner: Some(inner) }));
            }
            places.push(Place { part, inner: None });
        }
        places
    }

    pub fn receivers(&self) -> Vec<Receiver> {
        let mut receivers = Vec::new();
        for place in self.places() {
            let form = &self.at(place).form;
            for (index, Guard { channel, parameters, .. }) in form.guards().iter().enumerate() {
                receivers.push(Receiver {
                    place,
                    guard: Some(index),
                    channel: *channel,
                    arity: parameters.len(),
                });
            }
            if let Form::Unit(unit) = form {
                receivers.extend(unit.name.map(|channel| Receiver { place, guard: None, channel, arity: 0 }));
            }
        }
        receivers
    }

    /// Each message's position, subject and values.
    pub fn messages(&self) -> impl Iterator<Item = (usize, Name, &[Name])> {
        self.parts.iter().enumerate().filter_map(|(position, part)| match &part.form {
            Form::Message(channel, values) => Some((position, *channel, &values[..])),
            _ => None,
        })
    }

    /// Like `messages`, with one of each set of equal ones.
    fn distinct_messages(&self) -> impl Iterator<Item = (usize, Name, &[Name])> {
        let mut seen = rustc_hash::FxHashSet::default();
        self.messages().filter(move |&(_, channel, values)| seen.insert((channel, values)))
    }

    pub fn values_at(&self, message: usize) -> &[Name] {
        if let Form::Message(_, values) = &self.parts[message].form { values } else { &[] }
    }

    /// The transitions that need no environment.
    pub fn reductions(&self, calculus: Calculus) -> Vec<Transition> {
        let (receivers, mut found) = (self.receivers(), Vec::new());
        for (message, channel, values) in self.distinct_messages() {
            let fitting = receivers.iter().filter(|it| it.channel == channel && it.arity == values.len());
            found.extend(fitting.map(|&receiver| Transition::Meet(message, receiver)));
        }
        let tests = self.places().into_iter().filter(|&place| matches!(self.at(place).form, Form::If(..)));
        found.extend(tests.map(Transition::Test));
        found.extend((calculus == Calculus::TimedPi).then_some(Transition::Idle));
        found
    }

    /// (out) and (open), for each message on a free name.
    pub fn outputs(&self, known: &Known) -> Vec<Transition> {
        let leaving = self.distinct_messages().filter(|(_, channel, _)| !self.private.contains(channel));
        let send = |(message, _, _)| {
            Transition::Send(message, known.fresh().take(self.carried(message).len()).collect())
        };
        leaving.map(send).collect()
    }

    /// (in), (rep) and (abort), for each receiver on a free name, and whether no tuple was left out.
    pub fn inputs(&self, known: &Known) -> (Vec<Transition>, bool) {
        let (mut found, mut complete) = (Vec::new(), true);
        for receiver in self.receivers().into_iter().filter(|it| !self.private.contains(&it.channel)) {
            let (tuples, all) = known.tuples(receiver.arity);
            found.extend(tuples.into_iter().map(|values| Transition::Receive(receiver, values)));
            complete &= all;
        }
        (found, complete)
    }

    /// The private names that a message carries, in order.
    pub fn carried(&self, message: usize) -> Vec<Name> {
        let private = self.values_at(message).iter().filter(|value| self.private.contains(value));
        private.copied().collect::<indexmap::IndexSet<_>>().into_iter().collect()
    }

    pub fn action(&self, transition: &Transition) -> Action {
        match transition {
            Transition::Receive(receiver, values) => {
                Action::Input { channel: receiver.channel, values: values.clone() }
            }
            Transition::Send(message, revealed) => {
                let alone = Term::of(vec![self.parts[*message].clone()])
                    .substituted(&self.carried(*message), revealed);
                let output = |(_, channel, values): (_, _, &[Name])| Action::Output {
                    channel,
                    values: values.to_vec(),
                    revealed: revealed.clone(),
                };
                alone.messages().map(output).next().unwrap_or(Action::Silent)
            }
            _ => Action::Silent,
        }
    }

    /// The target of a transition. Every other part keeps its place, so it is not yet normal.
    pub fn after(&self, transition: &Transition, calculus: Calculus) -> Term {
        let mut next = self.clone();
        if calculus != Calculus::Untimed {
            next.step_time();
        }
        match transition {
            Transition::Meet(message, receiver) => {
                next.parts[*message].form = Form::Group(Term::default());
                next.receive(*receiver, self.values_at(*message), calculus);
            }
            Transition::Receive(receiver, values) => next.receive(*receiver, values, calculus),
            Transition::Test(place) => {
                // (ift) and (iff)
                if let Form::If([left, right], branches) = &self.at(*place).form {
                    next.at_mut(*place).form = Form::Group(branches[usize::from(left != right)].clone());
                }
            }
            Transition::Send(message, revealed) => {
                let carried = self.carried(*message);
                next.parts[*message].form = Form::Group(Term::default());
                next.private.retain(|name| !carried.contains(name));
                next = next.substituted(&carried, revealed);
            }
            Transition::Idle => {}
        }
        next
    }

    fn receive(&mut self, receiver: Receiver, values: &[Name], calculus: Calculus) {
        let part = self.at_mut(receiver.place);
        let continuation =
            |guard: &Guard| Form::Group(guard.then.clone().substituted(&guard.parameters, values));
        part.form = match (&part.form, receiver.guard) {
            // (rep)  x⟨v⟩ | !x(u).P → P{v/u} | !x(u).P
            (Form::Replicated(guard), _) => {
                Form::Group(Term::of(vec![part.clone(), continuation(guard).into()]))
            }
            // (com)  x⟨v⟩ | Σ x(u).P → P{v/u},  and (stop)  x⟨v⟩ | timer(x(u).P, Q) → P{v/u}
            (form, Some(guard)) => continuation(&form.guards()[guard]),
            // (fail), (abort) and (self). The body is normal, so inp holds of it and its extract is 0.
            (Form::Unit(unit), None) if calculus == Calculus::Untimed => {
                Unit::protecting(unit.handler.clone())
            }
            // (fail) in time: the deadline is now.
            (Form::Unit(unit), None) => Form::Unit(Box::new(Unit { deadline: Some(0), ..(**unit).clone() })),
            (form, None) => form.clone(),
        };
    }
}
