//! Terms in the shape of the slides' first lemma: restrictions around sums, replications, workunits and messages.

use crate::model::Arrange;
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Name {
    /// A free name of the source, by its spelling.
    Free(u32),
    /// A name that came from the environment, or was revealed to it.
    Learned(u32),
    /// No two binders of a normal term have the same `id`.
    Bound { id: u32, spelling: u32 },
}

/// `(new private) (part | … | part)`
#[derive(Clone, Debug, Default)]
pub struct Term {
    pub private: Vec<Name>,
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub form: Form,
    pub origin: Option<Span>,
}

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

/// `channel(parameters).then`
#[derive(Clone, Debug)]
pub struct Guard {
    pub channel: Name,
    pub parameters: Vec<Name>,
    pub event: Option<Name>,
    pub then: Term,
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

/// What an occurrence of a name is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    /// The subject of a message.
    Sends,
    /// The subject of an input, or the name of a workunit.
    Listens,
    Value,
}

impl From<Form> for Part {
    fn from(form: Form) -> Part {
        Part { form, origin: None }
    }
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
    pub fn of(parts: Vec<Part>) -> Term {
        Term { private: Vec::new(), parts }
    }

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

    pub fn has_call(&self) -> bool {
        let mut found = false;
        self.each_part(&mut |part| found |= matches!(part.form, Form::Call(..)));
        found
    }

    /// Calls `visit` on every part, however deep.
    pub fn each_part(&self, visit: &mut impl FnMut(&Part)) {
        self.parts.iter().for_each(|part| part.each_part(visit));
    }

    /// Calls `visit` on every occurrence of a name that is not a binder.
    pub fn each_name(&self, visit: &mut impl FnMut(Name, Use)) {
        self.each_part(&mut |part| part.form.own_names(visit));
    }

    /// Puts `values` for `names`. No binder inside may be among the values.
    pub fn substituted(mut self, names: &[Name], values: &[Name]) -> Term {
        self.rename(&|name| names.iter().position(|&old| old == name).map_or(name, |at| values[at]));
        self
    }

    /// Changes every occurrence of a name that is not a binder.
    pub fn rename(&mut self, new: &impl Fn(Name) -> Name) {
        for part in &mut self.parts {
            part.form.own_names_mut().into_iter().for_each(|name| *name = new(*name));
            part.form.children_mut().into_iter().for_each(|child| child.rename(new));
        }
    }
}

impl Part {
    pub fn each_part(&self, visit: &mut impl FnMut(&Part)) {
        visit(self);
        self.form.children().for_each(|child| child.each_part(visit));
    }
}

impl Form {
    fn is_extracted(&self) -> bool {
        matches!(self, Form::Message(..) | Form::Unit(_))
    }

    /// The inputs that the part itself offers.
    pub fn guards(&self) -> &[Guard] {
        match self {
            Form::Sum(guards) => guards,
            Form::Replicated(guard) => std::slice::from_ref(guard),
            Form::Timer(timer) => std::slice::from_ref(&timer.guard),
            _ => &[],
        }
    }

    /// The terms directly inside that are not the continuation of a guard.
    pub fn operands(&self) -> [Option<&Term>; 2] {
        match self {
            Form::If(_, branches) => branches.each_ref().map(Some),
            Form::Unit(unit) => [Some(&unit.body), Some(&unit.handler)],
            Form::Timer(timer) => [Some(&timer.timeout), None],
            Form::Group(term) => [Some(term), None],
            _ => [None, None],
        }
    }

    fn children(&self) -> impl Iterator<Item = &Term> {
        self.guards().iter().map(|guard| &guard.then).chain(self.operands().into_iter().flatten())
    }

    pub fn children_mut(&mut self) -> Vec<&mut Term> {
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

    /// The names that are in neither a guard nor a term inside, in order.
    pub fn direct_names(&self, visit: &mut impl FnMut(Name, Use)) {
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

    /// The names that are not in a term inside.
    pub fn own_names(&self, visit: &mut impl FnMut(Name, Use)) {
        self.direct_names(visit);
        for guard in self.guards() {
            visit(guard.channel, Use::Listens);
            guard.event.into_iter().for_each(|event| visit(event, Use::Value));
        }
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
