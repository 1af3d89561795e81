//! Numbers for components that hold in every state, and states as sorted lists of them.

use crate::model::Limit;
use crate::webpi::semantics::code::{Code, Kind, NOBODY, SiteId, Spelling, Value};
use crate::webpi::semantics::soup::{Index, Soup};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

/// A term whose names keep piling up has this many from one place at once.
const MAX_GENERATIONS: u32 = 500;

/// A free name as itself, or a private one by its number among all that were ever made, counted on from the free ones.
pub type Ground = u32;
/// A component, apart from the transaction that it is in.
pub type Node = u32;

/// The site and the branch whose reduction made a name.
pub type Maker = (SiteId, u32);
pub const AT_START: Maker = (SiteId::MAX, 0);
const IDLE: SiteId = SiteId::MAX - 1;
/// Equal messages that carry nothing are one node, wherever they are written. The others keep their site, so that a cell
/// which is emptied late in a run does not seem to bring about what read its first value.
const ANY_SIGNAL: SiteId = SiteId::MAX;

pub struct Tokens {
    first_private: Value,
    names: IndexMap<Birth, Spelling, FxBuildHasher>,
    /// Each as a site and what it holds, with a site that can stand for it.
    nodes: IndexMap<Box<[u32]>, SiteId, FxBuildHasher>,
    /// Each as a node and its transaction.
    tokens: IndexSet<(Node, Ground), FxBuildHasher>,
    /// By private name, where it last stood in a [`Naming`]. Only that naming can tell whether it still does.
    positions: Vec<u32>,
    key: Vec<u32>,
    is_piling_up: bool,
    /// About how much the tables hold.
    pub words: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Birth {
    maker: Maker,
    /// Its position among the names of that one reduction.
    position: u32,
    /// How many of its like were still in use.
    generation: u32,
}

/// What the names and components of one soup stand for.
#[derive(Clone, Default)]
pub struct Naming {
    /// By private name.
    names: Vec<Ground>,
    /// By component.
    pub nodes: Vec<Node>,
}

impl Naming {
    /// How many private names it knows.
    pub fn names(&self) -> usize {
        self.names.len()
    }

    pub fn ground(&self, soup: &Soup, name: Value) -> Ground {
        soup.private(name).map_or(name, |index| self.names[index])
    }
}

impl Tokens {
    pub fn new(code: &Code) -> Tokens {
        Tokens {
            first_private: code.first_private(),
            names: IndexMap::default(),
            nodes: IndexMap::default(),
            tokens: IndexSet::default(),
            positions: Vec::new(),
            key: Vec::new(),
            is_piling_up: false,
            words: 0,
        }
    }

    /// In words.
    pub fn size(&self) -> usize {
        self.words + 8 * (self.names.len() + self.tokens.len())
    }

    pub fn check_growth(&self) -> Result<(), Limit> {
        if self.is_piling_up { Err(Limit::Size) } else { Ok(()) }
    }

    /// Extends the naming to the names and components that the soup has gained.
    pub fn name_new(&mut self, soup: &Soup, maker: Maker, naming: &mut Naming) {
        for (&spelling, position) in soup.spellings[naming.names.len()..].iter().zip(0..) {
            self.add_name(Birth { maker, position, generation: 0 }, spelling, naming);
        }
        self.number_new(soup, naming);
    }

    /// The same, after garbage was collected. Each stand-in for a dead input has one name of its own.
    pub fn name_idle(&mut self, soup: &Soup, naming: &mut Naming) {
        for index in naming.nodes.len()..soup.components.len() {
            let transaction = naming.ground(soup, soup.at(index as Index).transaction);
            let birth = Birth { maker: (IDLE, transaction), position: 0, generation: 0 };
            // Nobody else knows the name, and the stand-in that had it before is gone.
            let number = self.names.insert_full(birth, soup.spellings[naming.names.len()]).0;
            self.positions.resize(self.names.len(), 0);
            naming.names.push(self.first_private + number as Ground);
        }
        self.number_new(soup, naming);
    }

    fn add_name(&mut self, mut birth: Birth, spelling: Spelling, naming: &mut Naming) {
        loop {
            let number = self.names.insert_full(birth, spelling).0;
            self.positions.resize(self.names.len(), 0);
            let ground = self.first_private + number as Ground;
            if self.position(ground, naming).is_none() {
                self.positions[number] = naming.names.len() as u32;
                return naming.names.push(ground);
            }
            birth.generation += 1;
            self.is_piling_up |= birth.generation > MAX_GENERATIONS;
        }
    }

    fn position(&self, ground: Ground, naming: &Naming) -> Option<u32> {
        let position = self.positions[(ground - self.first_private) as usize];
        (naming.names.get(position as usize) == Some(&ground)).then_some(position)
    }

    fn number_new(&mut self, soup: &Soup, naming: &mut Naming) {
        for index in naming.nodes.len() as Index..soup.components.len() as Index {
            let component = soup.at(index);
            self.key.clear();
            let is_signal = component.kind == Kind::Message && soup.held(index).len() == 1;
            self.key.push(if is_signal { ANY_SIGNAL } else { component.site });
            self.key.extend(soup.held(index).iter().map(|&name| naming.ground(soup, name)));
            let node = self.nodes.get_index_of(&self.key[..]).unwrap_or_else(|| {
                self.words += self.key.len() + 12;
                self.nodes.insert_full(self.key[..].into(), component.site).0
            });
            naming.nodes.push(node as Node);
        }
    }

    pub fn pack(&mut self, soup: &Soup, naming: &Naming) -> Vec<u32> {
        let mut state = Vec::with_capacity(soup.components.len());
        for index in soup.indices() {
            let transaction = naming.ground(soup, soup.at(index).transaction);
            state.push(self.tokens.insert_full((naming.nodes[index as usize], transaction)).0 as u32);
        }
        state.sort_unstable();
        state
    }

    pub fn unpack(&mut self, code: &Code, state: &[u32]) -> (Soup, Naming) {
        let mut soup = Soup::new(code);
        let mut naming = Naming::default();
        let mut held = Vec::new();
        for &token in state {
            let (node, transaction) = self.tokens[token as usize];
            held.clear();
            held.extend(&self.nodes.keys()[node as usize][1..]);
            for name in &mut held {
                *name = self.local(*name, &mut soup, &mut naming);
            }
            let transaction = self.local(transaction, &mut soup, &mut naming);
            soup.push(code, self.nodes[node as usize], transaction, held.iter().copied());
            naming.nodes.push(node);
        }
        (soup, naming)
    }

    /// The soup's own number for a name.
    fn local(&mut self, ground: Ground, soup: &mut Soup, naming: &mut Naming) -> Value {
        if ground == NOBODY || ground < self.first_private {
            return ground;
        }
        let position = self.position(ground, naming).unwrap_or_else(|| {
            let number = (ground - self.first_private) as usize;
            self.positions[number] = naming.names.len() as u32;
            naming.names.push(ground);
            soup.spellings.push(self.names[number]);
            self.positions[number]
        });
        self.first_private + position
    }
}
