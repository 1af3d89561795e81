//! Terms in the shape of the slides' first lemma: restrictions around sums, replications, workunits and messages.

use crate::model::{Arrange, Limit};
use crate::names::{self, Normaliser};
pub use crate::names::{Name, Operator, Use};

pub type Term = names::Term<Form>;
pub type Part = names::Part<Form>;
pub type Guard = names::Guard<Form>;
pub type States = names::States<Form>;

#[derive(Clone, Debug)]
pub enum Form {
    Message(Name, Vec<Name>),
    Sum(Vec<Guard>),
    Replicated(Box<Guard>),
    If([Name; 2], Box<[Term; 2]>),
    Unit(Box<Unit>),
    Timer(Box<Timer>),
    /// A definition by its number. In a normal term it is always under a prefix.
    Call(usize, Vec<Name>),
    /// What a step leaves in the place of a part. A normal term has none.
    Group(Term),
}

/// A workunit. In a normal term its body is not empty, and has no restriction, message or workunit.
#[derive(Clone, Debug)]
pub struct Unit {
    pub body: Term,
    pub handler: Term,
    pub name: Option<Name>,
    pub deadline: Option<u32>,
}

#[derive(Clone, Debug)]
pub struct Timer {
    pub ticks: u32,
    pub guard: Guard,
    pub timeout: Term,
}

impl Unit {
    /// `⟨| body ; 0 |⟩`, which nothing can abort.
    pub fn protecting(body: Term) -> Form {
        Form::Unit(Box::new(Unit { body, handler: Term::default(), name: None, deadline: None }))
    }

    pub fn can_fail(&self) -> bool {
        self.name.is_some() || self.deadline.is_some()
    }
}

impl Term {
    /// `inp(P)`: there is an input, a replication or an `if` outside every workunit.
    pub fn inp(&self) -> bool {
        self.parts.iter().any(|part| !part.form.is_extracted())
    }

    /// `xtr(P)`: the messages and workunits, under the restrictions.
    pub fn xtr(&self) -> Term {
        let parts = self.parts.iter().filter(|part| part.form.is_extracted()).cloned().collect();
        Term { private: self.private.clone(), parts }
    }

    /// `P ↓ x`: the free names on which there is a message.
    pub fn barbs(&self) -> Vec<Name> {
        let subjects = self.parts.iter().filter_map(|part| match part.form {
            Form::Message(channel, _) if !self.private.contains(&channel) => Some(channel),
            _ => None,
        });
        let mut barbs: Vec<Name> = subjects.collect();
        barbs.arrange();
        barbs.dedup();
        barbs
    }
}

impl Form {
    fn is_extracted(&self) -> bool {
        matches!(self, Form::Message(..) | Form::Unit(_))
    }
}

impl Operator for Form {
    fn heading(&self) -> [u32; 3] {
        match self {
            Form::Message(_, values) => [0, values.len() as u32, 0],
            Form::Sum(_) => [1, 0, 0],
            Form::Replicated(_) => [2, 0, 0],
            Form::If(..) => [3, 0, 0],
            Form::Unit(unit) => [4, u32::from(unit.name.is_some()), unit.deadline.unwrap_or(0)],
            Form::Timer(timer) => [5, timer.ticks, 0],
            Form::Call(number, _) => [6, *number as u32, 0],
            Form::Group(_) => [7, 0, 0],
        }
    }

    fn callee(&self) -> Option<usize> {
        if let Form::Call(number, _) = self { Some(*number) } else { None }
    }

    fn pour(
        part: &Part,
        active: bool,
        normaliser: &mut Normaliser<Form>,
        into: &mut Term,
    ) -> Result<(), Limit> {
        normaliser.part(part, active, into)
    }

    /// `⟨|P ; Q|⟩` stands for `(z)⟨|P ; Q|⟩z`.
    fn drop_lone_names(term: &mut Term, uses: &dyn Fn(Name) -> u32) {
        for part in &mut term.parts {
            if let Form::Unit(unit) = &mut part.form
                && let Some(at) =
                    term.private.iter().position(|&name| unit.name == Some(name) && uses(name) == 1)
            {
                term.private.remove(at);
                unit.name = None;
            }
        }
    }

    fn guards(&self) -> &[Guard] {
        match self {
            Form::Sum(guards) => guards,
            Form::Replicated(guard) => std::slice::from_ref(guard),
            Form::Timer(timer) => std::slice::from_ref(&timer.guard),
            _ => &[],
        }
    }

    fn operands(&self) -> [Option<&Term>; 2] {
        match self {
            Form::If(_, branches) => branches.each_ref().map(Some),
            Form::Unit(unit) => [Some(&unit.body), Some(&unit.handler)],
            Form::Timer(timer) => [Some(&timer.timeout), None],
            Form::Group(term) => [Some(term), None],
            _ => [None, None],
        }
    }

    fn children_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Form::Message(..) | Form::Call(..) => Vec::new(),
            Form::Sum(guards) => guards.iter_mut().map(|guard| &mut guard.then).collect(),
            Form::Replicated(guard) => vec![&mut guard.then],
            Form::If(_, branches) => branches.iter_mut().collect(),
            Form::Unit(unit) => vec![&mut unit.body, &mut unit.handler],
            Form::Timer(timer) => vec![&mut timer.guard.then, &mut timer.timeout],
            Form::Group(term) => vec![term],
        }
    }

    fn direct_names(&self, visit: &mut impl FnMut(Name, Use)) {
        let values = match self {
            Form::Message(channel, values) => {
                visit(*channel, Use::Sends);
                values
            }
            Form::Unit(unit) => return unit.name.into_iter().for_each(|name| visit(name, Use::Listens)),
            Form::If(names, _) => &names[..],
            Form::Call(_, values) => values,
            _ => &[],
        };
        values.iter().for_each(|&value| visit(value, Use::Value));
    }

    fn own_names_mut(&mut self) -> Vec<&mut Name> {
        fn of(guard: &mut Guard) -> impl Iterator<Item = &mut Name> {
            std::iter::once(&mut guard.channel).chain(&mut guard.event)
        }
        match self {
            Form::Message(channel, values) => std::iter::once(channel).chain(values).collect(),
            Form::Sum(guards) => guards.iter_mut().flat_map(of).collect(),
            Form::Replicated(guard) => of(guard).collect(),
            Form::Timer(timer) => of(&mut timer.guard).collect(),
            Form::If(names, _) => names.iter_mut().collect(),
            Form::Unit(unit) => unit.name.iter_mut().collect(),
            Form::Call(_, values) => values.iter_mut().collect(),
            Form::Group(_) => Vec::new(),
        }
    }
}
