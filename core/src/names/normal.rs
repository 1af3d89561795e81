//! The scope laws, applied from left to right: restrictions move out, unused ones go, and binders are numbered.

use super::{Guard, Library, Name, Operator, Term};
use crate::model::Limit;
use crate::text::MAX_DEPTH;
use rustc_hash::FxHashMap;

/// The most parts that one term may have, at any depth.
const MAX_PARTS: usize = 50_000;

/// The normal term, and how many parts it has. Calls that are not under a prefix are unfolded.
pub fn normal<F: Operator>(term: &Term<F>, library: &Library<F>) -> Result<(Term<F>, usize), Limit> {
    let mut normaliser =
        Normaliser { library, renamed: FxHashMap::default(), binders: 0, parts: 0, depth: 0 };
    let mut result = Term::default();
    normaliser.pour(term, true, &mut result)?;
    let (mut uses, mut size) = (vec![0; normaliser.binders as usize], 0);
    result.each_part(&mut |part| {
        size += 1;
        part.form.own_names(&mut |name, _| id(name).into_iter().for_each(|id| uses[id] += 1));
    });
    drop_unused(&mut result, &|name| id(name).map_or(0, |id| uses[id]));
    Ok((result, size))
}

fn id(name: Name) -> Option<usize> {
    if let Name::Bound { id, .. } = name { Some(id as usize) } else { None }
}

/// `(u)P ≡ P` if `u` is not free in `P`.
fn drop_unused<F: Operator>(term: &mut Term<F>, uses: &dyn Fn(Name) -> u32) {
    term.private.retain(|&name| uses(name) > 0);
    F::drop_lone_names(term, uses);
    for part in &mut term.parts {
        part.form.children_mut().into_iter().for_each(|child| drop_unused(child, uses));
    }
}

pub struct Normaliser<'a, F> {
    library: &'a Library<F>,
    renamed: FxHashMap<Name, Name>,
    binders: u32,
    parts: usize,
    depth: usize,
}

impl<F: Operator> Normaliser<'_, F> {
    pub fn name(&self, name: Name) -> Name {
        self.renamed.get(&name).copied().unwrap_or(name)
    }

    pub fn names(&self, names: &[Name]) -> Vec<Name> {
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
    pub fn pour(&mut self, term: &Term<F>, active: bool, into: &mut Term<F>) -> Result<(), Limit> {
        into.private.extend(self.bind(&term.private));
        self.depth += 1;
        for part in &term.parts {
            self.parts += 1;
            if self.parts > MAX_PARTS || self.depth > MAX_DEPTH {
                return Err(Limit::Size);
            }
            F::pour(part, active, self, into)?;
        }
        self.depth -= 1;
        Ok(())
    }

    pub fn unfold(&mut self, number: usize, values: &[Name], into: &mut Term<F>) -> Result<(), Limit> {
        let definition = &self.library.definitions[number];
        let arguments = definition.parameters.iter().copied().zip(self.names(values)).collect();
        let outer = std::mem::replace(&mut self.renamed, arguments);
        self.pour(&definition.body, true, into)?;
        self.renamed = outer;
        Ok(())
    }

    pub fn guard(&mut self, guard: &Guard<F>) -> Result<Guard<F>, Limit> {
        let (channel, parameters) = (self.name(guard.channel), self.bind(&guard.parameters));
        Ok(Guard {
            channel,
            parameters,
            event: guard.event.map(|event| self.name(event)),
            then: self.guarded(&guard.then)?,
        })
    }

    pub fn guarded(&mut self, term: &Term<F>) -> Result<Term<F>, Limit> {
        let mut result = Term::default();
        self.pour(term, false, &mut result)?;
        Ok(result)
    }
}
