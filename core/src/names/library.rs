//! One table of spellings and definitions for all the programs whose terms are compared.

use super::{Name, Operator, Term};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A name as a text writes it.
pub type Spelling = Rc<str>;

pub struct Definition<F> {
    pub spelling: Spelling,
    pub parameters: Vec<Name>,
    pub body: Term<F>,
    text: String,
}

/// A definition as a program has it, where `S` is the calculus's syntax tree.
pub struct Written<'a, S> {
    pub name: &'a Spelling,
    pub parameters: &'a [Spelling],
    pub body: &'a S,
    /// The body, printed.
    pub text: String,
}

pub struct Library<F> {
    pub definitions: Vec<Definition<F>>,
    /// The free names of all definitions, which any call may come to use.
    pub global_names: IndexSet<Name>,
    spellings: IndexSet<Spelling>,
    numbers: FxHashMap<Spelling, usize>,
    scope: FxHashMap<u32, Vec<Name>>,
    binders: u32,
}

impl<F> Default for Library<F> {
    fn default() -> Self {
        Library {
            definitions: Vec::new(),
            global_names: IndexSet::new(),
            spellings: IndexSet::new(),
            numbers: FxHashMap::default(),
            scope: FxHashMap::default(),
            binders: 0,
        }
    }
}

impl<F: Operator> Library<F> {
    /// Takes in a program's definitions. Programs that agree on the definitions which both have share them,
    /// so that their common parts are seen to be equal.
    pub fn define<S>(&mut self, mut written: Vec<Written<S>>, term: fn(&mut Self, &S) -> Term<F>) {
        written.iter_mut().for_each(|it| it.text = format!("{:?} {}", it.parameters, it.text));
        let differs = |new: &Written<S>| {
            self.numbers.get(new.name).is_some_and(|&known| self.definitions[known].text != new.text)
        };
        if written.iter().any(differs) {
            self.numbers.clear();
        }
        written.retain(|it| !self.numbers.contains_key(it.name));
        self.numbers.extend(written.iter().map(|it| it.name.clone()).zip(self.definitions.len()..));
        for Written { name, parameters, body, text } in written {
            let (parameters, body) = self.binding(parameters, |library| term(library, body));
            body.each_name(&mut |name, _| {
                self.global_names.extend(matches!(name, Name::Free(_)).then_some(name))
            });
            self.definitions.push(Definition { spelling: name.clone(), parameters, body, text });
        }
    }

    /// The number of a definition of the program that was taken in last.
    pub fn callee(&self, spelling: &Spelling) -> usize {
        self.numbers[spelling]
    }

    pub fn free(&mut self, spelling: &Spelling) -> Name {
        Name::Free(self.number(spelling))
    }

    /// How the source writes the name. A learned name is `n1`, `n2` and so on, unless the source has those.
    pub fn spelling(&self, name: Name) -> Spelling {
        match name {
            Name::Free(spelling) | Name::Bound { spelling, .. } => self.spellings[spelling as usize].clone(),
            Name::Learned(number) => {
                let mut spelling = format!("n{}", number + 1);
                while self.spellings.contains(spelling.as_str()) {
                    spelling.push('\'');
                }
                spelling.into()
            }
        }
    }

    fn number(&mut self, spelling: &Spelling) -> u32 {
        self.spellings.insert_full(spelling.clone()).0 as u32
    }

    pub fn name(&mut self, spelling: &Spelling) -> Name {
        let number = self.number(spelling);
        self.scope.get(&number).and_then(|binders| binders.last().copied()).unwrap_or(Name::Free(number))
    }

    pub fn names(&mut self, spellings: &[Spelling]) -> Vec<Name> {
        spellings.iter().map(|spelling| self.name(spelling)).collect()
    }

    /// A term under binders, and those binders.
    pub fn binding(
        &mut self,
        binders: &[Spelling],
        term: impl FnOnce(&mut Self) -> Term<F>,
    ) -> (Vec<Name>, Term<F>) {
        let spellings: Vec<u32> = binders.iter().map(|binder| self.number(binder)).collect();
        let mut names = Vec::new();
        for &spelling in &spellings {
            self.binders += 1;
            let name = Name::Bound { id: self.binders, spelling };
            self.scope.entry(spelling).or_default().push(name);
            names.push(name);
        }
        let body = term(self);
        for spelling in spellings {
            self.scope.entry(spelling).or_default().pop();
        }
        (names, body)
    }
}
