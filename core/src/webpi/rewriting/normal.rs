//! The scope, workunit and floating laws, applied from left to right until none applies.

use super::library::Library;
use super::term::{Form, Guard, Name, Part, Term, Timer, Unit};
use crate::model::Limit;
use crate::text::MAX_DEPTH;
use rustc_hash::FxHashMap;

/// The most parts that one term may have, at any depth.
const MAX_PARTS: usize = 50_000;

/// The normal term, and how many parts it has. Calls that are not under a prefix are unfolded.
pub fn normal(term: &Term, library: &Library) -> Result<(Term, usize), Limit> {
    let mut normaliser =
        Normaliser { library, renamed: FxHashMap::default(), binders: 0, parts: 0, depth: 0 };
    let mut result = Term::default();
    normaliser.pour(term, true, &mut result)?;
    let (mut uses, mut size) = (vec![0; normaliser.binders as usize], 0);
    result.each_part(&mut |part| {
        size += 1;
        part.form.own_names(&mut |name, _| id(name).into_iter().for_each(|id| uses[id] += 1));
    });
    drop_unused(&mut result, &uses);
    Ok((result, size))
}

fn id(name: Name) -> Option<usize> {
    if let Name::Bound { id, .. } = name { Some(id as usize) } else { None }
}

/// `(u)P ≡ P` if `u` is not free in `P`, and `⟨|P ; Q|⟩` stands for `(z)⟨|P ; Q|⟩z`.
fn drop_unused(term: &mut Term, uses: &[u32]) {
    let used = |name: Name| id(name).map_or(0, |id| uses[id]);
    term.private.retain(|&name| used(name) > 0);
    for part in &mut term.parts {
        if let Form::Unit(unit) = &mut part.form
            && let Some(at) = term.private.iter().position(|&name| unit.name == Some(name) && used(name) == 1)
        {
            term.private.remove(at);
            unit.name = None;
        }
        part.form.children_mut().into_iter().for_each(|child| drop_unused(child, uses));
    }
}

struct Normaliser<'a> {
    library: &'a Library,
    renamed: FxHashMap<Name, Name>,
    binders: u32,
    parts: usize,
    depth: usize,
}

impl Normaliser<'_> {
    fn name(&self, name: Name) -> Name {
        self.renamed.get(&name).copied().unwrap_or(name)
    }

    fn names(&self, names: &[Name]) -> Vec<Name> {
        names.iter().map(|&name| self.name(name)).collect()
    }

    fn bind(&mut self, binders: &[Name]) -> Vec<Name> {
        for &binder in binders {
            if let Name::Bound { spelling, .. } = binder {
                self.renamed.insert(binder, Name::Bound { id: self.binders, spelling });
                self.binders += 1;
            }
        }
        self.names(binders)
    }

    /// Adds the term's restrictions and parts to `into`. It is `active` unless it is under a prefix.
    fn pour(&mut self, term: &Term, active: bool, into: &mut Term) -> Result<(), Limit> {
        into.private.extend(self.bind(&term.private));
        self.depth += 1;
        for part in &term.parts {
            self.parts += 1;
            if self.parts > MAX_PARTS || self.depth > MAX_DEPTH {
                return Err(Limit::Size);
            }
            match &part.form {
                Form::Group(inner) => self.pour(inner, active, into)?,
                Form::Call(number, values) if active => self.unfold(*number, values, into)?,
                Form::Timer(timer) if timer.ticks == 0 => self.pour(&timer.timeout, active, into)?,
                Form::Unit(unit) => self.workunit(unit, part, active, into)?,
                form => into.parts.push(Part { form: self.form(form)?, origin: part.origin }),
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn unfold(&mut self, number: usize, values: &[Name], into: &mut Term) -> Result<(), Limit> {
        let definition = &self.library.definitions[number];
        let arguments = definition.parameters.iter().copied().zip(self.names(values)).collect();
        let outer = std::mem::replace(&mut self.renamed, arguments);
        self.pour(&definition.body, true, into)?;
        self.renamed = outer;
        Ok(())
    }

    /// Restrictions, messages and inner workunits move out. A body that is then empty has committed.
    /// Otherwise a workunit whose time is up is its handler.
    fn workunit(&mut self, unit: &Unit, part: &Part, active: bool, into: &mut Term) -> Result<(), Limit> {
        let mut body = Term::default();
        self.pour(&unit.body, active, &mut body)?;
        into.private.append(&mut body.private);
        into.parts
            .extend(body.parts.extract_if(.., |part| matches!(part.form, Form::Message(..) | Form::Unit(_))));
        if body.parts.is_empty() {
            return Ok(());
        }
        if unit.deadline == Some(0) {
            return self.pour(&unit.handler, active, into);
        }
        let name = unit.name.map(|name| self.name(name));
        let unit = Unit { body, handler: self.guarded(&unit.handler)?, name, deadline: unit.deadline };
        into.parts.push(Part { form: Form::Unit(Box::new(unit)), origin: part.origin });
        Ok(())
    }

    fn form(&mut self, form: &Form) -> Result<Form, Limit> {
        Ok(match form {
            Form::Message(channel, values) => Form::Message(self.name(*channel), self.names(values)),
            Form::Sum(guards) => {
                Form::Sum(guards.iter().map(|guard| self.guard(guard)).collect::<Result<_, _>>()?)
            }
            Form::Replicated(guard) => Form::Replicated(Box::new(self.guard(guard)?)),
            Form::If(names, branches) => {
                let branches = Box::new([self.guarded(&branches[0])?, self.guarded(&branches[1])?]);
                Form::If(names.map(|name| self.name(name)), branches)
            }
            Form::Timer(timer) => Form::Timer(Box::new(Timer {
                ticks: timer.ticks,
                guard: self.guard(&timer.guard)?,
                timeout: self.guarded(&timer.timeout)?,
            })),
            Form::Call(number, values) => Form::Call(*number, self.names(values)),
            Form::Unit(_) | Form::Group(_) => unreachable!("these are poured, not copied"),
        })
    }

    fn guard(&mut self, guard: &Guard) -> Result<Guard, Limit> {
        let (channel, parameters) = (self.name(guard.channel), self.bind(&guard.parameters));
        Ok(Guard {
            channel,
            parameters,
            event: guard.event.map(|event| self.name(event)),
            then: self.guarded(&guard.then)?,
        })
    }

    fn guarded(&mut self, term: &Term) -> Result<Term, Limit> {
        let mut result = Term::default();
        self.pour(term, false, &mut result)?;
        Ok(result)
    }
}
