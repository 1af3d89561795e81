//! A running term: components side by side, with every private name restricted at the top.

use super::code::{Block, Code, Kind, NOBODY, Operand, SiteId, Spelling, Value};
use crate::model::Limit;

/// The most sites that one block may start, through all the definitions that it calls.
const MAX_STARTED: usize = 500_000;

pub type Index = u32;

#[derive(Clone, Copy, Debug)]
pub struct Component {
    pub site: SiteId,
    pub kind: Kind,
    /// The identity of the transaction that it is, or is in.
    pub transaction: Value,
    /// Its class under structural congruence, once that has been looked up.
    pub class: Option<u32>,
    /// It has been consumed. It keeps its place, so that the others keep theirs.
    pub gone: bool,
    start: u32,
    end: u32,
}

#[derive(Clone, Debug)]
pub struct Soup {
    pub components: Vec<Component>,
    /// For each private name, the restriction that made it.
    pub spellings: Vec<Spelling>,
    values: Vec<Value>,
    first_private: Value,
}

/// Where in a soup a block that is being started finds its names.
#[derive(Clone, Copy, Default)]
pub struct Frame {
    held: u32,
    received: u32,
    transaction: Value,
}

impl Soup {
    pub fn new(code: &Code) -> Soup {
        Soup {
            components: Vec::new(),
            spellings: Vec::new(),
            values: Vec::new(),
            first_private: code.first_private(),
        }
    }

    /// Numbers these private names, which are sorted, like free ones. Gives their spellings.
    pub fn pin(&mut self, names: &[Value]) -> Vec<Spelling> {
        let (first, count) = (self.first_private, names.len() as Value);
        let renumbered = |name: Value| match names.binary_search(&name) {
            _ if name < first => name,
            Ok(place) => first + place as Value,
            Err(before) => name + count - before as Value,
        };
        let transactions = self.components.iter_mut().map(|component| &mut component.transaction);
        transactions.chain(&mut self.values).for_each(|name| *name = renumbered(*name));
        let mut spellings = self.spellings.clone();
        (first..)
            .zip(&self.spellings)
            .for_each(|(name, &it)| spellings[(renumbered(name) - first) as usize] = it);
        self.spellings = spellings.split_off(names.len());
        self.first_private += count;
        spellings
    }

    /// Makes the pinned names private again, for a reader.
    pub fn unpin(&mut self, code: &Code) {
        self.first_private = code.free.len() as Value;
        self.spellings.splice(0..0, code.pinned.iter().copied());
    }

    /// One more than the largest name.
    pub fn names(&self) -> Value {
        self.first_private + self.spellings.len() as Value
    }

    /// A private name's number among the private names.
    pub fn private(&self, value: Value) -> Option<usize> {
        value.checked_sub(self.first_private).map(|index| index as usize)
    }

    #[inline]
    pub fn at(&self, index: Index) -> &Component {
        &self.components[index as usize]
    }

    pub fn remove(&mut self, index: Index) {
        self.components[index as usize].gone = true;
    }

    #[inline]
    #[cfg_attr(site, optimize(speed))]
    pub fn held(&self, index: Index) -> &[Value] {
        let component = self.at(index);
        &self.values[component.start as usize..component.end as usize]
    }

    /// What a free or held operand of a component stands for.
    pub fn value(&self, index: Index, operand: Operand) -> Value {
        match operand {
            Operand::Free(value) => value,
            Operand::Held(position) => self.held(index)[position as usize],
            Operand::Received(_) | Operand::Fresh(_) => NOBODY,
        }
    }

    /// The components that are still there.
    pub fn indices(&self) -> impl Iterator<Item = Index> {
        (0..).zip(&self.components).filter(|(_, component)| !component.gone).map(|(index, _)| index)
    }

    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = Index> {
        self.indices().filter(move |&index| self.at(index).kind == kind)
    }

    #[cfg_attr(site, optimize(speed))]
    pub fn push(
        &mut self,
        code: &Code,
        site: SiteId,
        transaction: Value,
        held: impl Iterator<Item = Value>,
    ) -> &mut Component {
        let start = self.values.len() as u32;
        self.values.extend(held);
        self.finish(site, code.site(site).kind, transaction, start)
    }

    #[cfg_attr(site, optimize(speed))]
    fn finish(&mut self, site: SiteId, kind: Kind, transaction: Value, start: u32) -> &mut Component {
        let (end, last) = (self.values.len() as u32, self.components.len());
        self.components.push(Component { site, kind, transaction, class: None, gone: false, start, end });
        &mut self.components[last]
    }

    /// The frame of a branch of `receiver`, started by `message`, in the given transaction.
    pub fn frame(&self, receiver: Index, message: Option<Index>, transaction: Value) -> Frame {
        let received = message.map_or(0, |message| self.at(message).start + 1);
        Frame { held: self.at(receiver).start, received, transaction }
    }

    /// Adds a block's components and unfolds its calls. Says whether a call went round a cycle of definitions.
    #[cfg_attr(site, optimize(speed))]
    pub fn start(&mut self, code: &Code, block: &Block, frame: Frame) -> Result<bool, Limit> {
        let (mut calls, mut next) = (Vec::new(), Some((block, frame)));
        let (mut started, mut recursed) = (0, false);
        while let Some((block, frame)) = next {
            started += block.parts.len() + block.fresh.len();
            if started > MAX_STARTED {
                return Err(Limit::Size);
            }
            let fresh = self.names();
            self.spellings.extend(&block.fresh);
            for part in &block.parts {
                let (site, start) = (code.site(part.site), self.values.len() as u32);
                for &operand in &site.holds {
                    self.values.push(match operand {
                        Operand::Free(value) => value,
                        Operand::Held(position) => self.values[(frame.held + position) as usize],
                        Operand::Received(position) => self.values[(frame.received + position) as usize],
                        Operand::Fresh(position) => fresh + position,
                    });
                }
                let transaction = part.transaction.map_or(frame.transaction, |position| fresh + position);
                match site.kind {
                    Kind::Call(definition) => {
                        let callee = &code.definitions[definition as usize];
                        recursed |= callee.closes_cycle;
                        calls.push((&callee.body, Frame { held: start, received: 0, transaction }));
                    }
                    // The floating law.
                    Kind::Message => _ = self.finish(part.site, site.kind, NOBODY, start),
                    _ => _ = self.finish(part.site, site.kind, transaction, start),
                }
            }
            next = calls.pop();
        }
        Ok(recursed)
    }

    /// Runs `inspect` on the soup after a block has started, and then takes the block back.
    pub fn trial<T>(
        &mut self,
        code: &Code,
        block: &Block,
        frame: Frame,
        inspect: impl FnOnce(&Soup) -> T,
    ) -> Option<T> {
        let (components, spellings, values) =
            (self.components.len(), self.spellings.len(), self.values.len());
        let result = self.start(code, block, frame).ok().map(|_| inspect(self));
        self.components.truncate(components);
        self.spellings.truncate(spellings);
        self.values.truncate(values);
        result
    }

    /// ⟨|0 ; Q|⟩x ≡ 0: removes the transactions that have nothing left in their bodies.
    pub fn commit(&mut self) {
        let first = self.first_private;
        if self.of_kind(Kind::Transaction).next().is_none() {
            return;
        }
        let mut running = vec![false; self.spellings.len()];
        for member in self.components.iter().filter(|each| !each.gone && each.is_member()) {
            running[(member.transaction - first) as usize] = true;
        }
        for transaction in self.components.iter_mut().filter(|each| each.kind == Kind::Transaction) {
            transaction.gone |= !running[(transaction.transaction - first) as usize];
        }
    }
}

impl Component {
    /// Whether it is in the body of a transaction.
    pub fn is_member(&self) -> bool {
        self.transaction != NOBODY && self.kind != Kind::Transaction
    }
}
