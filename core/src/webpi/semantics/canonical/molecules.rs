//! Numbers the molecules up to structural congruence, and keeps the first of each kind as it was met.

use super::facts::{Facts, read_number, write_number};
use super::groups::Groups;
use super::shapes::Shapes;
use crate::model::Limit;
use crate::webpi::semantics::code::{Code, Kind, NOBODY, Value};
use crate::webpi::semantics::soup::{Index, Soup};
use rustc_hash::FxHashMap;

/// Keeps the tables within what a browser tab can hold.
const MAX_BYTES: usize = 512 << 20;

pub type MoleculeId = u32;

pub struct Molecule {
    /// The same for congruent molecules in every search.
    pub fingerprint: u64,
    /// The free channels on which it has a message, and then those on which it waits.
    channels: Box<[Value]>,
    barbs: u32,
    soup: Box<[u8]>,
}

impl Molecule {
    #[inline]
    pub fn barbs(&self) -> &[Value] {
        &self.channels[..self.barbs as usize]
    }

    #[inline]
    pub fn listens(&self) -> &[Value] {
        &self.channels[self.barbs as usize..]
    }
}

pub struct Molecules {
    list: Vec<Molecule>,
    ids: FxHashMap<Box<[u8]>, MoleculeId>,
    shapes: Shapes,
    /// The most components that one molecule may have.
    pub max_components: usize,
    /// Roughly how much memory the molecules, and what is known about them, take.
    pub bytes: usize,
    /// About how many words were handled since this was last reset.
    pub work: usize,
    scratch: Scratch,
}

#[derive(Default)]
struct Scratch {
    facts: Facts,
    key: Vec<u8>,
    held: Vec<Value>,
    /// By private name of the soup, its name in its molecule; and the other way round.
    local: Vec<Value>,
    global: Vec<usize>,
    labels: Vec<Value>,
}

impl Molecules {
    pub fn new(code: &Code, max_components: usize) -> Molecules {
        let (shapes, scratch) = (Shapes::new(code), Scratch::default());
        Molecules {
            list: Vec::new(),
            ids: FxHashMap::default(),
            shapes,
            max_components,
            bytes: 0,
            work: 0,
            scratch,
        }
    }

    /// What all the tables take.
    pub fn total_bytes(&self) -> usize {
        self.bytes + self.shapes.bytes
    }

    #[inline]
    pub fn get(&self, id: MoleculeId) -> &Molecule {
        &self.list[id as usize]
    }

    /// The same for two components that are congruent but for their private names.
    pub fn shape(&self, soup: &Soup, index: Index) -> Option<usize> {
        soup.at(index).class.map(|class| self.shapes.shape(class))
    }

    /// The molecules that the soup consists of, sorted.
    #[cfg_attr(site, optimize(speed))]
    pub fn split(&mut self, code: &Code, soup: &mut Soup) -> Result<Vec<MoleculeId>, Limit> {
        soup.commit();
        let members = groups(soup);
        self.scratch.local.clear();
        self.scratch.local.resize(soup.spellings.len(), NOBODY);
        let molecules = members.chunk_by(|a, b| a.0.is_some() && a.0 == b.0);
        let mut ids = molecules
            .map(|members| self.intern(code, soup, members.iter().map(|&(_, index)| index)))
            .collect::<Result<Vec<_>, _>>()?;
        ids.sort_unstable();
        Ok(ids)
    }

    #[cfg_attr(site, optimize(speed))]
    fn intern(
        &mut self,
        code: &Code,
        soup: &mut Soup,
        members: impl ExactSizeIterator<Item = Index> + Clone,
    ) -> Result<MoleculeId, Limit> {
        if members.len() > self.max_components || self.total_bytes() > MAX_BYTES {
            return Err(Limit::Size);
        }
        let Scratch { facts, key, held, local, global, labels } = &mut self.scratch;
        let first = code.first_private();
        facts.reset(first);
        global.clear();
        for index in members.clone() {
            let component = *soup.at(index);
            let mut rename = |name: Value| {
                let Some(private) = soup.private(name) else { return name };
                if local[private] == NOBODY {
                    local[private] = facts.fresh(1);
                    global.push(private);
                }
                local[private]
            };
            held.clear();
            held.extend(soup.held(index).iter().map(|&name| rename(name)));
            let transaction = rename(component.transaction);
            soup.components[index as usize].class =
                self.shapes.describe(code, (component.site, component.class), transaction, held, facts)?;
        }
        if facts.names > first {
            let order = self.shapes.labeller.label(facts, first)?.order;
            self.work += 4 * self.shapes.labeller.work;
            labels.resize((facts.names - first) as usize, NOBODY);
            order.iter().zip(first..).for_each(|(&name, label)| labels[(name - first) as usize] = label);
            facts.rename(|name| name.checked_sub(first).map_or(name, |private| labels[private as usize]));
        }
        key.clear();
        let fingerprint = facts.write(key);
        self.work += 4 * key.len();
        if let Some(&id) = self.ids.get(key.as_slice()) {
            return Ok(id);
        }
        self.ids.insert(key.as_slice().into(), self.list.len() as MoleculeId);
        global.iter().zip(first..).for_each(|(&private, name)| local[private] = name);
        let (channels, barbs) = free_channels(code, soup, members.clone());
        let soup = pack(soup, members, local, global);
        self.bytes += 160 + key.len() + soup.len() + 4 * channels.len();
        self.list.push(Molecule { fingerprint, channels, barbs, soup });
        Ok(self.list.len() as MoleculeId - 1)
    }

    /// Adds a copy of the molecule to the soup, with private names of its own.
    #[cfg_attr(site, optimize(speed))]
    pub fn unpack(&self, code: &Code, id: MoleculeId, soup: &mut Soup) {
        let bytes = &mut &*self.get(id).soup;
        let (first, shift) = (code.first_private(), soup.spellings.len() as Value);
        let name = |bytes: &mut &[u8]| match read_number(bytes) {
            private if private >= first => private + shift,
            free => free,
        };
        let names = read_number(bytes);
        soup.spellings.extend((0..names).map(|_| read_number(bytes)));
        while !bytes.is_empty() {
            let (site, class, transaction) = (read_number(bytes), read_number(bytes), name(bytes));
            let held = code.site(site).holds.iter().map(|_| name(bytes));
            soup.push(code, site, transaction, held).class = class.checked_sub(1);
        }
    }
}

/// The components, sorted by the private names that hold them together. One with no private name is alone.
#[cfg_attr(site, optimize(speed))]
pub fn groups(soup: &Soup) -> Vec<(Option<usize>, Index)> {
    let mut groups = Groups::new(soup.spellings.len());
    let mut join = |index| {
        let names = soup.held(index).iter().chain([&soup.at(index).transaction]);
        groups.join(names.filter_map(|&name| soup.private(name)))
    };
    let mut members: Vec<(Option<usize>, Index)> = soup.indices().map(|index| (join(index), index)).collect();
    members.iter_mut().for_each(|(group, _)| *group = group.map(|member| groups.find(member)));
    members.sort_unstable();
    members
}

#[cfg_attr(site, optimize(speed))]
fn pack(soup: &Soup, members: impl Iterator<Item = Index>, local: &[Value], global: &[usize]) -> Box<[u8]> {
    let mut bytes = Vec::new();
    write_number(global.len() as u32, &mut bytes);
    global.iter().for_each(|&private| write_number(soup.spellings[private], &mut bytes));
    for index in members {
        let component = soup.at(index);
        write_number(component.site, &mut bytes);
        write_number(component.class.map_or(0, |class| class + 1), &mut bytes);
        for &name in [component.transaction].iter().chain(soup.held(index)) {
            write_number(soup.private(name).map_or(name, |private| local[private]), &mut bytes);
        }
    }
    bytes.into()
}

/// The channels of a [`Molecule`], and how many of them are barbs.
fn free_channels(code: &Code, soup: &Soup, members: impl Iterator<Item = Index>) -> (Box<[Value]>, u32) {
    let mut channels = Vec::new();
    for index in members {
        let site = code.site(soup.at(index).site);
        match site.kind {
            Kind::Message => channels.push((false, soup.held(index)[0])),
            Kind::If => {}
            _ => {
                channels.extend(site.branches.iter().map(|branch| (true, soup.value(index, branch.subject))))
            }
        }
    }
    channels.retain(|&(_, channel)| soup.private(channel).is_none());
    channels.sort_unstable();
    channels.dedup();
    let barbs = channels.partition_point(|&(listens, _)| !listens);
    (channels.into_iter().map(|(_, channel)| channel).collect(), barbs as u32)
}
