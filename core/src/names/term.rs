//! Terms as restrictions around parts that run side by side.

use super::Normaliser;
use crate::model::Limit;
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

/// What an occurrence of a name is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    /// The subject of a message.
    Sends,
    /// The subject of an input, or the name of a workunit.
    Listens,
    Value,
}

/// `(new private) (part | … | part)`
#[derive(Clone, Debug)]
pub struct Term<F> {
    pub private: Vec<Name>,
    pub parts: Vec<Part<F>>,
}

#[derive(Clone, Debug)]
pub struct Part<F> {
    pub form: F,
    pub origin: Option<Span>,
}

/// `channel(parameters).then`
#[derive(Clone, Debug)]
pub struct Guard<F> {
    pub channel: Name,
    pub parameters: Vec<Name>,
    /// The event that webπ∞ may declare its reduction to be.
    pub event: Option<Name>,
    pub then: Term<F>,
}

/// The forms that a part can have in one calculus.
pub trait Operator: Clone + Sized {
    /// Its kind, which is less than 8, and the numbers in it.
    fn heading(&self) -> [u32; 3];

    /// The number of the definition, if it is a call.
    fn callee(&self) -> Option<usize>;

    /// The names that are in neither a guard nor a term inside, in order.
    fn direct_names(&self, visit: &mut impl FnMut(Name, Use));

    /// The inputs that the part itself offers. Their order does not matter.
    fn guards(&self) -> &[Guard<Self>];

    /// The terms of a sum that is not only of guards. Their order does not matter.
    fn summands(&self) -> &[Term<Self>] {
        &[]
    }

    /// The other terms directly inside, in order.
    fn operands(&self) -> [Option<&Term<Self>>; 2];

    fn children_mut(&mut self) -> Vec<&mut Term<Self>>;

    /// The names that are not in a term inside, but for binders.
    fn own_names_mut(&mut self) -> Vec<&mut Name>;

    /// Adds the part's normal form to a term, by the calculus's own laws. It is `active` unless it is under a prefix.
    fn pour(
        part: &Part<Self>,
        active: bool,
        normaliser: &mut Normaliser<Self>,
        into: &mut Term<Self>,
    ) -> Result<(), Limit>;

    /// Applies the laws about private names that occur only once, given how often each does.
    fn drop_lone_names(_: &mut Term<Self>, _uses: &dyn Fn(Name) -> u32) {}

    fn children(&self) -> impl Iterator<Item = &Term<Self>> {
        let continuations = self.guards().iter().map(|guard| &guard.then);
        continuations.chain(self.summands()).chain(self.operands().into_iter().flatten())
    }

    /// The names that are not in a term inside.
    fn own_names(&self, visit: &mut impl FnMut(Name, Use)) {
        self.direct_names(visit);
        for guard in self.guards() {
            visit(guard.channel, Use::Listens);
            guard.event.into_iter().for_each(|event| visit(event, Use::Value));
        }
    }
}

impl<F> Default for Term<F> {
    fn default() -> Self {
        Term { private: Vec::new(), parts: Vec::new() }
    }
}

impl<F: Operator> From<F> for Part<F> {
    fn from(form: F) -> Self {
        Part { form, origin: None }
    }
}

impl<F: Operator> Term<F> {
    pub fn of(parts: Vec<Part<F>>) -> Self {
        Term { private: Vec::new(), parts }
    }

    pub fn has_call(&self) -> bool {
        let mut found = false;
        self.each_part(&mut |part| found |= part.form.callee().is_some());
        found
    }

    /// Calls `visit` on every part, however deep.
    pub fn each_part(&self, visit: &mut impl FnMut(&Part<F>)) {
        self.parts.iter().for_each(|part| part.each_part(visit));
    }

    /// Calls `visit` on every occurrence of a name that is not a binder.
    pub fn each_name(&self, visit: &mut impl FnMut(Name, Use)) {
        self.each_part(&mut |part| part.form.own_names(visit));
    }

    /// Puts `values` for `names`. No binder inside may be among the values.
    pub fn substituted(mut self, names: &[Name], values: &[Name]) -> Self {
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

impl<F: Operator> Part<F> {
    pub fn each_part(&self, visit: &mut impl FnMut(&Part<F>)) {
        visit(self);
        self.form.children().for_each(|child| child.each_part(visit));
    }
}
