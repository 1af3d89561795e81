//! Fresh names and definitions. A definition may use any name around it: at the end, those names become its
//! last parameters, and each definition's names get the shortest numbers that keep them apart.

use super::terms::owned;
use crate::encode::names::{Numbering, capitalised, identifier};
use crate::model::Arrange;
use crate::webpi::syntax::{Definition, Input, Name, Process};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// Parts a fresh name's stem from its number until the end. No stem contains it.
const MARK: char = '#';
/// Names that the notation keeps for itself.
const RESERVED: [&str; 8] = ["new", "if", "then", "else", "event", "ending", "timer", "tick"];

type Names = IndexSet<Name, FxBuildHasher>;

fn is_keyword(name: &str) -> bool {
    RESERVED.contains(&name)
}

#[derive(Default)]
pub struct Definitions {
    pub list: Vec<Definition>,
    titles: Numbering,
    constants: Numbering,
    fresh: usize,
}

/// A definition whose body may still be missing, so that it can call itself.
#[derive(Clone, Copy)]
pub struct Reserved(usize);

impl Definitions {
    pub fn fresh(&mut self, stem: &str) -> Name {
        self.fresh += 1;
        format!("{}{MARK}{}", identifier(stem), self.fresh).into()
    }

    /// A new free name of the whole program.
    pub fn constant(&mut self, stem: &str) -> Name {
        self.constants.next(&identifier(stem), is_keyword)
    }

    /// What the next call of `reserve` will give.
    pub fn upcoming(&self) -> Reserved {
        Reserved(self.list.len())
    }

    pub fn reserve(&mut self, title: &str) -> Reserved {
        let name = self.titles.next(&capitalised(title), is_keyword);
        self.list.push(Definition { comment: None, name, parameters: Vec::new(), body: Process::Nil });
        Reserved(self.list.len() - 1)
    }

    pub fn fill<'a>(
        &mut self,
        reserved: Reserved,
        parameters: impl IntoIterator<Item = &'a Name>,
        body: Process,
    ) {
        (self.list[reserved.0].parameters, self.list[reserved.0].body) = (owned(parameters), body);
    }

    pub fn remark(&mut self, reserved: Reserved, comment: &str) {
        self.list[reserved.0].comment = Some(comment.to_owned());
    }

    pub fn name(&self, reserved: Reserved) -> Name {
        self.list[reserved.0].name.clone()
    }

    pub fn bodies_mut(&mut self) -> impl Iterator<Item = &mut Process> {
        self.list.iter_mut().map(|definition| &mut definition.body)
    }

    /// Gives a definition that nothing calls names of its own, in place of those that it takes from around it.
    pub fn detach(&mut self, index: usize) {
        let Definition { parameters, body, .. } = &mut self.list[index];
        let used = uses(parameters, body).used;
        let own = |name: Name| (name.clone(), self.fresh(stem(&name).unwrap_or_default()));
        let renaming = used.into_iter().map(own).collect();
        rename(&mut self.list[index].body, &renaming);
    }

    pub fn call<'a>(&self, reserved: Reserved, arguments: impl IntoIterator<Item = &'a Name>) -> Process {
        Process::Call(self.list[reserved.0].name.clone(), owned(arguments))
    }

    /// A call of a new definition with this body.
    pub fn define(&mut self, title: &str, body: Process) -> Process {
        let reserved = self.reserve(title);
        self.fill(reserved, [], body);
        self.call(reserved, [])
    }

    pub fn put_last(&mut self, names: &FxHashSet<Name>) {
        self.list.arrange_by(|definition| names.contains(&definition.name));
    }

    pub fn finish(mut self, main: &mut Process) -> Vec<Definition> {
        let captured = captured(&mut self.list);
        let tidy = |parameters: &mut Vec<Name>, body: &mut Process| {
            let mut numbering = Numbering::default();
            let mut renamed = FxHashMap::<Name, Name>::default();
            let mut rename = |name: &mut Name| {
                if let Some(stem) = stem(name) {
                    let next =
                        || numbering.next(stem, |name| is_keyword(name) || self.constants.has_given(name));
                    *name = renamed.entry(name.clone()).or_insert_with(next).clone();
                }
            };
            parameters.iter_mut().for_each(&mut rename);
            walk(body, &mut |part| match part {
                Part::Call(callee, arguments) => arguments.extend(captured[callee].iter().cloned()),
                Part::Binder(name) | Part::Use(name) => rename(name),
            });
        };
        tidy(&mut Vec::new(), main);
        for definition in &mut self.list {
            definition.parameters.extend(captured[&definition.name].iter().cloned());
            tidy(&mut definition.parameters, &mut definition.body);
        }
        self.list
    }
}

/// The stem of a fresh name. An event is not one, though it may contain the mark.
pub fn stem(name: &Name) -> Option<&str> {
    name.split_once(MARK).map(|(stem, _)| stem).filter(|stem| !stem.contains('.'))
}

pub fn is_constant(name: &Name) -> bool {
    stem(name).is_none()
}

/// Puts names for the uses of others. No binder can capture one, since all fresh names differ.
pub fn rename(term: &mut Process, renaming: &FxHashMap<Name, Name>) {
    walk(term, &mut |part| {
        if let Part::Use(name) = part
            && let Some(other) = renaming.get(name)
        {
            *name = other.clone();
        }
    });
}

/// The definitions that the terms call, and those that these call in turn if they may be entered.
pub fn reached_from<'a>(
    definitions: &'a [Definition],
    terms: impl IntoIterator<Item = &'a Process>,
    may_enter: impl Fn(&Name) -> bool,
) -> FxHashSet<Name> {
    let bodies: FxHashMap<&Name, &Process> = definitions.iter().map(|it| (&it.name, &it.body)).collect();
    let mut reached = FxHashSet::default();
    let mut pending = Vec::from_iter(terms);
    while let Some(term) = pending.pop() {
        match term {
            Process::Call(callee, _) if reached.insert(callee.clone()) && may_enter(callee) => {
                pending.push(bodies[callee])
            }
            _ => pending.extend(term.children()),
        }
    }
    reached
}

/// The names in the body of a definition.
#[derive(Default)]
struct Uses {
    bound: FxHashSet<Name>,
    /// The fresh names that it takes from around it.
    used: Names,
    callees: Names,
}

fn uses(parameters: &[Name], body: &mut Process) -> Uses {
    let mut found = Uses { bound: parameters.iter().cloned().collect(), ..Uses::default() };
    walk(body, &mut |part| match part {
        Part::Binder(name) => _ = found.bound.insert(name.clone()),
        Part::Use(name) => found.used.extend(stem(name).is_some().then(|| name.clone())),
        Part::Call(callee, _) => _ = found.callees.insert(callee.clone()),
    });
    found.used.retain(|name| !found.bound.contains(name));
    found
}

/// For each definition, the fresh names that it or its callees use and that it does not bind.
fn captured(definitions: &mut [Definition]) -> FxHashMap<Name, Names> {
    let mut captured = FxHashMap::default();
    let mut summaries = Vec::new();
    for Definition { name, parameters, body, .. } in definitions {
        let Uses { bound, used, callees } = uses(parameters, body);
        captured.insert(name.clone(), used);
        summaries.push((name.clone(), bound, callees));
    }
    // Most callees come after their callers, so going backwards settles in a few passes.
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (name, bound, callees) in summaries.iter().rev() {
            let inherited =
                callees.iter().flat_map(|callee| &captured[callee]).filter(|name| !bound.contains(*name));
            let inherited: Vec<Name> = inherited.cloned().collect();
            let own: &mut Names = captured.entry(name.clone()).or_default();
            inherited.into_iter().for_each(|name| changed |= own.insert(name));
        }
    }
    captured
}

enum Part<'a> {
    Binder(&'a mut Name),
    Use(&'a mut Name),
    /// Comes before the uses of its arguments.
    Call(&'a Name, &'a mut Vec<Name>),
}

fn walk(term: &mut Process, visit: &mut impl FnMut(Part)) {
    fn input(input: &mut Input, visit: &mut impl FnMut(Part)) {
        std::iter::once(&mut input.channel).chain(&mut input.event).for_each(|name| visit(Part::Use(name)));
        input.parameters.iter_mut().for_each(|name| visit(Part::Binder(name)));
        walk(&mut input.then, visit);
    }
    match term {
        Process::Output(channel, names) => {
            std::iter::once(channel).chain(names).for_each(|name| visit(Part::Use(name)))
        }
        Process::Sum(inputs) => inputs.iter_mut().for_each(|each| input(each, visit)),
        Process::Replicated(each) => input(each, visit),
        Process::Parallel(parts) => parts.iter_mut().for_each(|part| walk(part, visit)),
        Process::New(names, body) => {
            names.iter_mut().for_each(|name| visit(Part::Binder(name)));
            walk(body, visit);
        }
        Process::If { left, right, then, otherwise } => {
            [left, right].into_iter().for_each(|name| visit(Part::Use(name)));
            [then, otherwise].into_iter().for_each(|branch| walk(branch, visit));
        }
        Process::Transaction { body, handler, name, .. } => {
            name.iter_mut().for_each(|name| visit(Part::Use(name)));
            [body, handler].into_iter().for_each(|part| walk(part, visit));
        }
        Process::Call(callee, arguments) => {
            visit(Part::Call(callee, arguments));
            arguments.iter_mut().for_each(|name| visit(Part::Use(name)));
        }
        Process::At(_, inner) => walk(inner, visit),
        Process::Nil | Process::Timer { .. } => {}
    }
}
