//! Structural congruence under prefixes: each guarded component is an interned *shape* applied to private names.
//!
//! A shape in which some names can change places, such as `a().(x<> | y<>)`, has no one order of its names.
//! Its facts are copied into the term around it instead, where the labelling sees the symmetry.

use super::facts::{Facts, Head, write_number};
use super::labelling::Labeller;
use crate::model::Limit;
use crate::webpi::semantics::code::{Code, Kind, NOBODY, Operand, SiteId, Value};
use rustc_hash::FxHashMap;

/// The heads of facts that are not shapes. One for each definition follows them, and then the shapes.
const MESSAGE: u32 = 0;
const INPUT: u32 = 1;
const REPLICATED: u32 = 2;
const THEN: u32 = 3;
const ELSE: u32 = 4;
const HANDLER: u32 = 5;
const SYMMETRIC: u32 = 6;
const FIRST_CALL: u32 = 7;

/// A site, or one of its branches.
#[derive(Clone, Copy)]
struct Piece {
    site: SiteId,
    branch: Option<usize>,
}

struct Shape {
    head: Head,
    /// If it is symmetric, its facts. Their private names are its arguments and then its own.
    symmetric: Option<Facts>,
}

/// The shape of a piece whose held names are free or equal in a given pattern.
struct Class {
    shape: usize,
    /// Where among the held names each argument of the shape is.
    arguments: Box<[u32]>,
}

pub struct Shapes {
    pub labeller: Labeller,
    shapes: Vec<Shape>,
    shape_ids: FxHashMap<Box<[u8]>, usize>,
    classes: Vec<Class>,
    class_ids: FxHashMap<Box<[Value]>, u32>,
    first_private: Value,
    /// Scratch: a piece and its pattern; and by name, what it is in that pattern.
    key: Vec<Value>,
    renamed: Vec<Value>,
    /// Roughly how much memory the tables take.
    pub bytes: usize,
}

impl Shapes {
    pub fn new(code: &Code) -> Shapes {
        Shapes {
            labeller: Labeller::new(code.first_private()),
            shapes: Vec::new(),
            shape_ids: FxHashMap::default(),
            classes: Vec::new(),
            class_ids: FxHashMap::default(),
            first_private: code.first_private(),
            key: Vec::new(),
            renamed: Vec::new(),
            bytes: 0,
        }
    }

    /// Adds the facts about a component, and gives its class, which stays valid when private names are renamed.
    pub fn describe(
        &mut self,
        code: &Code,
        (site, class): (SiteId, Option<u32>),
        part_of: Value,
        held: &[Value],
        facts: &mut Facts,
    ) -> Result<Option<u32>, Limit> {
        let head = match code.site(site).kind {
            Kind::Message => MESSAGE,
            Kind::Call(definition) => FIRST_CALL + definition,
            _ => {
                let class =
                    class.map_or_else(|| self.classify(code, Piece { site, branch: None }, held), Ok)?;
                self.apply(class, part_of, held, facts);
                return Ok(Some(class));
            }
        };
        facts.add(Head::fixed(head), part_of, held.iter().copied());
        Ok(None)
    }

    /// What the components of a class have in common with congruent ones that are written elsewhere.
    pub fn shape(&self, class: u32) -> usize {
        self.classes[class as usize].shape
    }

    fn apply(&self, class: u32, part_of: Value, held: &[Value], facts: &mut Facts) {
        let Class { shape, arguments } = &self.classes[class as usize];
        let Shape { head, symmetric } = &self.shapes[*shape];
        let Some(inner) = symmetric else {
            return facts.add(*head, part_of, arguments.iter().map(|&position| held[position as usize]));
        };
        let first_own = self.first_private + arguments.len() as Value;
        let whole = facts.fresh(1);
        let own = facts.fresh((inner.names - first_own) as usize);
        let outside = |name: Value| match name.checked_sub(self.first_private) {
            None => name,
            Some(argument) if name < first_own => held[arguments[argument as usize] as usize],
            Some(_) => own + (name - first_own),
        };
        facts.add(Head::fixed(SYMMETRIC), part_of, [whole].into_iter());
        for fact in &inner.list {
            let names = inner.names_of(fact);
            let part_of = if names[0] == NOBODY { whole } else { outside(names[0]) };
            facts.add(fact.head, part_of, names[1..].iter().map(|&name| outside(name)));
        }
    }

    fn classify(&mut self, code: &Code, piece: Piece, held: &[Value]) -> Result<u32, Limit> {
        let names = self.write_key(piece, held);
        if let Some(&class) = self.class_ids.get(self.key.as_slice()) {
            return Ok(class);
        }
        let key: Box<[Value]> = self.key.as_slice().into();
        let pattern = &key[2..];
        let mut facts = Facts::default();
        facts.reset(names);
        match (piece.branch, code.site(piece.site).branches.len()) {
            (None, count) if count != 1 => {
                for branch in 0..count {
                    let class = self.classify(code, Piece { branch: Some(branch), ..piece }, pattern)?;
                    self.apply(class, NOBODY, pattern, &mut facts);
                }
            }
            (branch, _) => {
                self.describe_branch(code, piece.site, branch.unwrap_or(0), pattern, &mut facts)?
            }
        }
        self.add_class(code, key, facts, names)
    }

    /// Writes the piece and its names, with the private ones numbered as they first occur. Gives the next number.
    fn write_key(&mut self, piece: Piece, held: &[Value]) -> Value {
        self.key.clear();
        self.key.extend([piece.site, piece.branch.map_or(0, |branch| branch as u32 + 1)]);
        let largest = held.iter().max().map_or(0, |&name| name as usize + 1);
        self.renamed.resize(largest.max(self.renamed.len()), NOBODY);
        let mut next = self.first_private;
        for &name in held {
            let renamed = &mut self.renamed[name as usize];
            if name >= self.first_private && *renamed == NOBODY {
                (*renamed, next) = (next, next + 1);
            }
            self.key.push(if name < self.first_private { name } else { *renamed });
        }
        held.iter().for_each(|&name| self.renamed[name as usize] = NOBODY);
        next
    }

    /// A fact for the prefix, and those of the continuation.
    fn describe_branch(
        &mut self,
        code: &Code,
        site: SiteId,
        index: usize,
        held: &[Value],
        facts: &mut Facts,
    ) -> Result<(), Limit> {
        let branch = &code.site(site).branches[index];
        let (received, fresh) = (facts.fresh(branch.arity), facts.fresh(branch.body.fresh.len()));
        let value = |operand: &Operand| match *operand {
            Operand::Free(value) => value,
            Operand::Held(position) => held[position as usize],
            Operand::Received(position) => received + position,
            Operand::Fresh(position) => fresh + position,
        };
        let head = match code.site(site).kind {
            Kind::If => [THEN, ELSE][index],
            Kind::Replicated => REPLICATED,
            Kind::Transaction => HANDLER,
            _ => INPUT,
        };
        facts.add(
            Head::fixed(head),
            NOBODY,
            [branch.subject, branch.event].iter().map(value).chain(received..fresh),
        );
        for part in &branch.body.parts {
            let held: Vec<Value> = code.site(part.site).holds.iter().map(value).collect();
            let transaction = part.transaction.map_or(NOBODY, |position| fresh + position);
            self.describe(code, (part.site, None), transaction, &held, facts)?;
        }
        Ok(())
    }

    /// Interns the facts of a piece whose held names are those below `first_own`.
    fn add_class(
        &mut self,
        code: &Code,
        key: Box<[Value]>,
        mut facts: Facts,
        first_own: Value,
    ) -> Result<u32, Limit> {
        let labelling = self.labeller.label(&facts, first_own)?;
        let is_symmetric = labelling.order[labelling.rigid..].iter().any(|&name| name < first_own);
        let (arguments, own): (Vec<Value>, Vec<Value>) =
            labelling.order.iter().partition(|&&name| name < first_own);
        let mut places = vec![0; (facts.names - self.first_private) as usize];
        let first = self.first_private;
        arguments
            .iter()
            .chain(&own)
            .zip(first..)
            .for_each(|(&name, label)| places[(name - first) as usize] = label);
        facts.rename(|name| name.checked_sub(first).map_or(name, |private| places[private as usize]));
        facts.names = first + labelling.order.len() as Value;

        let mut bytes = Vec::new();
        write_number(arguments.len() as u32, &mut bytes);
        let fingerprint = super::mix(facts.write(&mut bytes), arguments.len() as u64);
        self.bytes += 128 + 8 * key.len() + 4 * bytes.len();
        let shape = *self.shape_ids.entry(bytes.into()).or_insert_with(|| {
            let id = FIRST_CALL + (code.definitions.len() + self.shapes.len()) as u32;
            self.shapes
                .push(Shape { head: Head { id, fingerprint }, symmetric: is_symmetric.then_some(facts) });
            self.shapes.len() - 1
        });

        for (position, private) in
            (0..).zip(&key[2..]).filter_map(|(at, name)| Some((at, name.checked_sub(first)?)))
        {
            places[private as usize] = position;
        }
        let arguments = arguments.iter().map(|&name| places[(name - first) as usize]).collect();
        self.classes.push(Class { shape, arguments });
        self.class_ids.insert(key, self.classes.len() as u32 - 1);
        Ok(self.classes.len() as u32 - 1)
    }
}
