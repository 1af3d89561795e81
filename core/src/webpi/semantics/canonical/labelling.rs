//! Puts the bound names of some facts in an order that does not depend on how they were numbered.
//!
//! Names are coloured by how they occur, until the colours tell no more apart. What is left falls into
//! independent pieces, which are ordered one by one; in a piece that does not, each name of one colour is tried first.

use super::facts::{Fact, Facts, mix};
use super::groups::Groups;
use crate::model::Limit;
use crate::webpi::semantics::code::Value;

/// How many facts one labelling may look at, and how many choices it may nest.
const MAX_WORK: usize = 50_000_000;
const MAX_CHOICES: usize = 150;

/// Keep the colours of different purposes apart.
const FREE: u64 = 2;
const BOUND: u64 = 3;
const CHOSEN: u64 = 4;
const POSITION: u64 = 5;

const PLACED: u32 = u32::MAX;

pub struct Labeller {
    first_private: Value,
    /// By name, like the next two.
    colours: Vec<u64>,
    sums: Vec<u64>,
    /// A name's position in the piece at hand, or `PLACED`.
    positions: Vec<u32>,
    /// How many facts the last labelling looked at.
    pub work: usize,
}

/// Names that have no place yet, and the facts about them.
#[derive(Clone, Default)]
struct Piece {
    names: Vec<Value>,
    facts: Vec<Fact>,
}

pub struct Labelling {
    /// The bound names that occur.
    pub order: Vec<Value>,
    /// How many of the first names were told apart by colours alone. No symmetry moves those.
    pub rigid: usize,
}

impl Labeller {
    pub fn new(first_private: Value) -> Labeller {
        let colours = (0..first_private).map(|name| mix(mix(0, FREE), name.into())).collect();
        Labeller {
            first_private,
            colours,
            sums: Vec::new(),
            positions: vec![PLACED; first_private as usize],
            work: 0,
        }
    }

    /// The private names below `first_local` are a sort of their own, which no renaming mixes with the others.
    pub fn label(&mut self, facts: &Facts, first_local: Value) -> Result<Labelling, Limit> {
        let (first, size) = (self.first_private as usize, facts.names as usize);
        self.work = 0;
        self.colours.truncate(first);
        self.colours
            .extend((self.first_private..facts.names).map(|name| mix(BOUND, (name < first_local).into())));
        self.sums.resize(size, 0);
        self.positions.truncate(first);
        self.positions.resize(size, PLACED);
        let mut piece = Piece { names: Vec::with_capacity(size - first), facts: facts.list.clone() };
        for &name in facts.occurrences() {
            if name >= self.first_private
                && std::mem::replace(&mut self.positions[name as usize], 0) == PLACED
            {
                piece.names.push(name);
            }
        }
        let mut order = Vec::with_capacity(piece.names.len());
        self.refine(facts, &mut piece, &mut order)?;
        let rigid = order.len();
        self.break_symmetry(facts, piece, 0, &mut order)?;
        Ok(Labelling { order, rigid })
    }

    /// Recolours until nothing changes, and places each name as soon as it is alone in its colour.
    #[cfg_attr(site, optimize(speed))]
    fn refine(&mut self, facts: &Facts, piece: &mut Piece, order: &mut Vec<Value>) -> Result<(), Limit> {
        let mut coloured: Vec<(u64, Value)> = Vec::with_capacity(piece.names.len());
        let mut classes = 0;
        while !piece.names.is_empty() {
            self.work += piece.facts.len();
            if self.work > MAX_WORK {
                return Err(Limit::Size);
            }
            piece.names.iter().for_each(|&name| self.sums[name as usize] = 0);
            for fact in &piece.facts {
                let hash = facts.hash(fact, |name| self.colours[name as usize]);
                for (&name, place) in facts.names_of(fact).iter().zip(0..) {
                    self.sums[name as usize] = self.sums[name as usize].wrapping_add(mix(hash, place));
                }
            }
            coloured.clear();
            for name in piece.names.drain(..) {
                let colour = &mut self.colours[name as usize];
                *colour = mix(*colour, self.sums[name as usize]);
                coloured.push((*colour, name));
            }
            coloured.sort_unstable_by_key(|&(colour, _)| colour);
            let (before, placed) = (std::mem::take(&mut classes), order.len());
            for class in coloured.chunk_by(|a, b| a.0 == b.0) {
                if let &[(_, name)] = class {
                    self.positions[name as usize] = PLACED;
                    order.push(name);
                } else {
                    piece.names.extend(class.iter().map(|&(_, name)| name));
                    classes += 1;
                }
            }
            if order.len() == placed && classes == before {
                break;
            }
            if order.len() > placed && classes > 0 {
                piece.facts.retain(|fact| {
                    facts.names_of(fact).iter().any(|&name| self.positions[name as usize] != PLACED)
                });
            }
        }
        Ok(())
    }

    /// Places the names of a refined piece, which come sorted by colour.
    fn break_symmetry(
        &mut self,
        facts: &Facts,
        piece: Piece,
        depth: usize,
        order: &mut Vec<Value>,
    ) -> Result<(), Limit> {
        if piece.names.is_empty() {
            return Ok(());
        }
        let mut pieces = self.split(facts, piece);
        if let [only] = pieces.as_mut_slice() {
            order.extend(self.choose(facts, only, depth + 1)?);
            return Ok(());
        }
        let mut labelled = Vec::with_capacity(pieces.len());
        for piece in pieces {
            labelled.push(match piece.names[..] {
                [name] => (self.colours[name as usize], piece.names),
                _ => self.certified(facts, &piece, depth)?,
            });
        }
        labelled.sort_unstable_by_key(|&(certificate, _)| certificate);
        order.extend(labelled.into_iter().flat_map(|(_, names)| names));
        Ok(())
    }

    /// The parts of a piece that only placed names connect.
    fn split(&mut self, facts: &Facts, piece: Piece) -> Vec<Piece> {
        self.number(&piece.names);
        let mut groups = Groups::new(piece.names.len());
        let mut group_of = |fact: &Fact| {
            let positions = facts.names_of(fact).iter().map(|&name| self.positions[name as usize]);
            groups.join(positions.filter(|&position| position != PLACED).map(|position| position as usize))
        };
        let members: Vec<Option<usize>> = piece.facts.iter().map(&mut group_of).collect();
        let mut pieces = vec![Piece::default(); piece.names.len()];
        for (fact, member) in piece.facts.into_iter().zip(members) {
            if let Some(member) = member {
                pieces[groups.find(member)].facts.push(fact);
            }
        }
        for (position, name) in piece.names.into_iter().enumerate() {
            pieces[groups.find(position)].names.push(name);
        }
        pieces.retain(|piece| !piece.names.is_empty());
        pieces
    }

    /// Tries each name of the rarest colour as the first, but for those that a known symmetry maps to one already tried.
    fn choose(&mut self, facts: &Facts, piece: &Piece, depth: usize) -> Result<Vec<Value>, Limit> {
        if depth > MAX_CHOICES {
            return Err(Limit::Size);
        }
        let colours: Vec<u64> = piece.names.iter().map(|&name| self.colours[name as usize]).collect();
        let positions: Vec<usize> = (0..colours.len()).collect();
        let rarest = positions.chunk_by(|&a, &b| colours[a] == colours[b]).min_by_key(|class| class.len());
        let candidates = rarest.unwrap_or_default();
        let mut orbits = Groups::new(colours.len());
        let mut tried: Vec<(u64, Vec<Value>)> = Vec::new();
        for &candidate in candidates {
            if orbits.find(candidate) != candidate || self.are_twins(facts, piece, candidates[0], candidate) {
                continue;
            }
            piece
                .names
                .iter()
                .zip(&colours)
                .for_each(|(&name, &colour)| self.colours[name as usize] = colour);
            self.colours[piece.names[candidate] as usize] = mix(colours[candidate], CHOSEN);
            let (certificate, order) = self.certified(facts, piece, depth)?;
            self.number(&piece.names);
            match tried.iter().find(|(known, _)| *known == certificate) {
                Some((_, twin)) => twin.iter().zip(&order).for_each(|(&a, &b)| {
                    orbits.join([a, b].into_iter().map(|name| self.positions[name as usize] as usize));
                }),
                None => tried.push((certificate, order)),
            }
        }
        Ok(tried.into_iter().min_by_key(|&(certificate, _)| certificate).unwrap_or_default().1)
    }

    /// Whether exchanging two different names of the piece changes nothing.
    fn are_twins(&mut self, facts: &Facts, piece: &Piece, a: usize, b: usize) -> bool {
        let mut exchanged = piece.names.clone();
        exchanged.swap(a, b);
        a != b && self.certificate(facts, piece, &piece.names) == self.certificate(facts, piece, &exchanged)
    }

    /// An order for the piece, with its certificate.
    fn certified(&mut self, facts: &Facts, piece: &Piece, depth: usize) -> Result<(u64, Vec<Value>), Limit> {
        let (mut rest, mut order) = (piece.clone(), Vec::with_capacity(piece.names.len()));
        self.number(&piece.names);
        self.refine(facts, &mut rest, &mut order)?;
        self.break_symmetry(facts, rest, depth, &mut order)?;
        Ok((self.certificate(facts, piece, &order), order))
    }

    /// A hash of the piece with its names numbered in this order.
    fn certificate(&mut self, facts: &Facts, piece: &Piece, order: &[Value]) -> u64 {
        self.work += piece.facts.len();
        order
            .iter()
            .zip(0..)
            .for_each(|(&name, position)| self.colours[name as usize] = mix(POSITION, position));
        let hash = |fact| mix(facts.hash(fact, |name| self.colours[name as usize]), POSITION);
        piece.facts.iter().map(hash).fold(0, u64::wrapping_add)
    }

    fn number(&mut self, names: &[Value]) {
        names.iter().zip(0..).for_each(|(&name, position)| self.positions[name as usize] = position);
    }
}
