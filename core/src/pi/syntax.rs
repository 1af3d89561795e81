//! Terms of the π-calculus as they are written.

use crate::text::Span;
use indexmap::IndexSet;
use std::rc::Rc;

pub type Name = Rc<str>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    pub definitions: Vec<Definition>,
    /// What runs: the bare term, or else a call of the last definition.
    pub main: Process,
}

/// `Name(x, y) = P`. Other free names of `P` are the program's free names, wherever it is called.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    /// Of its head.
    pub span: Span,
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Process,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Process {
    /// Empty for a part of a state that is written nowhere.
    pub span: Span,
    pub form: Form,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    /// `0`
    Nil,
    /// `x<a, b>.P`
    Output(Name, Vec<Name>, Box<Process>),
    /// `x(u, v).P`
    Input(Name, Vec<Name>, Box<Process>),
    /// `tau.P`
    Silent(Box<Process>),
    /// `P + Q`
    Sum(Vec<Process>),
    /// `P | Q`
    Parallel(Vec<Process>),
    /// `(new x, y) P`
    New(Vec<Name>, Box<Process>),
    /// `[x=y] P` or `[x!=y] P`
    Match(Test, Box<Process>),
    /// `if x = y then P else Q`, which is `[x=y] P + [x!=y] Q`.
    If(Test, Box<[Process; 2]>),
    /// `!P`
    Replicated(Box<Process>),
    /// `Name(a, b)`
    Call(Name, Vec<Name>),
    /// Only in a state: the part that takes a step.
    Redex(Box<Process>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Test {
    pub names: [Name; 2],
    /// Whether it asks for the same name, or for different ones.
    pub equal: bool,
}

impl From<Form> for Process {
    fn from(form: Form) -> Process {
        Process { span: Span::default(), form }
    }
}

impl Process {
    /// The terms directly inside this one.
    pub fn children(&self) -> &[Process] {
        match &self.form {
            Form::Nil | Form::Call(..) => &[],
            Form::Sum(parts) | Form::Parallel(parts) => parts,
            Form::If(_, branches) => &branches[..],
            Form::Output(_, _, inner)
            | Form::Input(_, _, inner)
            | Form::Silent(inner)
            | Form::New(_, inner)
            | Form::Match(_, inner)
            | Form::Replicated(inner)
            | Form::Redex(inner) => std::slice::from_ref(inner),
        }
    }

    /// The names that the operator at its top binds in the terms inside.
    pub fn binders(&self) -> &[Name] {
        if let Form::Input(_, names, _) | Form::New(names, _) = &self.form { names } else { &[] }
    }

    /// The names that the operator at its top uses.
    pub fn mentions(&self) -> Vec<&Name> {
        match &self.form {
            Form::Output(channel, values, _) => [channel].into_iter().chain(values).collect(),
            Form::Input(channel, ..) => vec![channel],
            Form::Match(test, _) | Form::If(test, _) => test.names.iter().collect(),
            Form::Call(_, arguments) => arguments.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// Visits this term and each one inside it, in the order of the text, with the names that are bound around it.
    pub fn visit<'a>(
        &'a self,
        bound: &mut Vec<&'a Name>,
        visitor: &mut impl FnMut(&'a Process, &[&'a Name]),
    ) {
        visitor(self, bound);
        bound.extend(self.binders());
        self.children().iter().for_each(|child| child.visit(bound, visitor));
        bound.truncate(bound.len() - self.binders().len());
    }

    /// Its free names but for the parameters, without those of the definitions that it calls.
    pub fn free_names<'a>(&'a self, parameters: &'a [Name]) -> IndexSet<&'a Name> {
        let mut free = IndexSet::new();
        self.visit(&mut parameters.iter().collect(), &mut |term, bound| {
            free.extend(term.mentions().into_iter().filter(|name| !bound.contains(name)));
        });
        free
    }
}

impl Definition {
    /// A call in which the parameters stand for themselves, as free names.
    pub fn call(&self) -> Process {
        Process { span: self.span, form: Form::Call(self.name.clone(), self.parameters.clone()) }
    }
}

impl Program {
    /// The body of each definition with its parameters, and then what runs.
    pub fn bodies(&self) -> impl Iterator<Item = (&Process, &[Name])> {
        let defined =
            self.definitions.iter().map(|definition| (&definition.body, &definition.parameters[..]));
        defined.chain([(&self.main, &[][..])])
    }

    pub fn free_names(&self) -> IndexSet<&Name> {
        self.bodies().flat_map(|(body, parameters)| body.free_names(parameters)).collect()
    }
}
