//! The values of a law's variables, smallest first.

use crate::api::languages::small_terms::{Form, Kind, SmallTerms, Sort};
use indexmap::IndexSet;
use std::rc::Rc;

/// The most terms of one sort and size. No search tries more instances than this.
pub const MAX_TERMS: usize = 100_000;

#[derive(Clone, PartialEq)]
pub struct Value {
    pub text: Rc<str>,
    kind: Kind,
}

impl Value {
    /// The text as it can stand in any place.
    pub fn operand(&self) -> String {
        match self.kind {
            Kind::Infix { .. } => format!("({})", self.text),
            Kind::Closed | Kind::Unit => self.text.to_string(),
        }
    }
}

/// The terms over some names, built when they are first asked for.
pub struct Values {
    calculus: &'static SmallTerms,
    names: Vec<String>,
    /// For each size, the terms of each sort.
    by_size: Vec<[Rc<[Value]>; 2]>,
}

impl Values {
    pub fn new(calculus: &'static SmallTerms, names: Vec<String>) -> Values {
        Values { calculus, names, by_size: vec![Default::default()] }
    }

    pub fn of_size(&mut self, sort: Sort, size: usize) -> Rc<[Value]> {
        while self.by_size.len() <= size {
            let next = [Sort::Standard, Sort::Compensable].map(|sort| self.build(sort, self.by_size.len()));
            self.by_size.push(next);
        }
        self.by_size[size][sort as usize].clone()
    }

    fn build(&self, sort: Sort, size: usize) -> Rc<[Value]> {
        let mut values = Vec::new();
        for form in self.calculus.forms.iter().filter(|form| form.sort == sort && form.size <= size) {
            let texts = self.named(form);
            for operands in self.operands(form, size - form.size) {
                let fill = |text: &String| {
                    operands
                        .iter()
                        .fold(text.clone(), |text, operand| text.replacen('#', &operand.operand(), 1))
                };
                values.extend(texts.iter().map(|text| Value { text: fill(text).into(), kind: form.kind }));
            }
        }
        values.truncate(MAX_TERMS);
        values.into()
    }

    /// The form's text with each choice of names.
    fn named(&self, form: &Form) -> IndexSet<String> {
        let mut texts = IndexSet::new();
        for name in &self.names {
            let others = self.names.iter().filter(|&other| other != name);
            texts.extend(others.map(|other| form.text.replace('@', name).replace('%', other)));
        }
        texts
    }

    /// The operands that are worth trying, of this size together.
    fn operands(&self, form: &Form, size: usize) -> Vec<Vec<&Value>> {
        let known = |sort: Sort, size: usize| self.by_size[size][sort as usize].iter();
        let [first, second] = match *form.operands {
            [first, second] => [first, second],
            [only] => return known(only, size).map(|operand| vec![operand]).collect(),
            _ => return Vec::from_iter((size == 0).then(Vec::new)),
        };
        let commutes = matches!(form.kind, Kind::Infix { commutes: true, .. });
        let ignores_unit = matches!(form.kind, Kind::Infix { ignores_unit: true, .. });
        let matters = |operand: &&Value| !ignores_unit || operand.kind != Kind::Unit;
        let mut pairs = Vec::new();
        for left_size in (1..size).filter(|&left| !commutes || 2 * left <= size) {
            for (at, left) in known(first, left_size).filter(matters).enumerate() {
                let earlier = if commutes && 2 * left_size == size { at } else { 0 };
                let rights = known(second, size - left_size).filter(matters).skip(earlier);
                pairs.extend(rights.map(|right| vec![left, right]).take(MAX_TERMS - pairs.len()));
            }
        }
        pairs
    }
}

/// A variable's sort, and the terms that it may take.
pub struct Domain {
    pub sort: Sort,
    pub values: Values,
}

/// The first `most` choices of a value for each variable that have this size together.
pub fn instances(domains: &mut [Domain], size: usize, most: usize) -> Vec<Vec<Value>> {
    let Some((first, others)) = domains.split_first_mut() else {
        return Vec::from_iter((size == 0).then(Vec::new));
    };
    let mut found = Vec::new();
    for own in 1..=size.saturating_sub(others.len()) {
        if found.len() == most {
            break;
        }
        let rests = instances(others, size - own, most);
        if rests.is_empty() {
            continue;
        }
        for value in first.values.of_size(first.sort, own).iter() {
            let joined = rests.iter().map(|rest| [std::slice::from_ref(value), rest].concat());
            found.extend(joined.take(most - found.len()));
        }
    }
    found
}
