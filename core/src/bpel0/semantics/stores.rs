//! The stores σ, each kept once. They are cut into pages, so that two stores share all the pages on which they agree.

use crate::bpel0::syntax::Value;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// The first store is 0.
pub type Store = u32;

const PAGE: usize = 64;
/// About what an entry of a table takes, beside its contents.
const ENTRY_BYTES: usize = 56;

pub struct Stores {
    pages: IndexSet<Box<[Value]>, FxBuildHasher>,
    /// Each as the numbers of its pages.
    stores: IndexSet<Box<[u32]>, FxBuildHasher>,
    bytes: usize,
}

impl Stores {
    pub fn new(first: Vec<Value>) -> Stores {
        let mut stores = Stores { pages: IndexSet::default(), stores: IndexSet::default(), bytes: 0 };
        let pages = first.chunks(PAGE).map(|page| stores.page(page.into())).collect();
        stores.store(pages);
        stores
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn get(&self, store: Store, slot: usize) -> Value {
        self.pages[self.stores[store as usize][slot / PAGE] as usize][slot % PAGE]
    }

    pub fn values(&self, store: Store) -> impl Iterator<Item = Value> {
        self.stores[store as usize].iter().flat_map(|&page| &self.pages[page as usize]).copied()
    }

    pub fn set(&mut self, store: Store, slot: usize, value: Value) -> Store {
        let mut pages = self.stores[store as usize].clone();
        let mut page = self.pages[pages[slot / PAGE] as usize].clone();
        page[slot % PAGE] = value;
        pages[slot / PAGE] = self.page(page);
        self.store(pages)
    }

    fn page(&mut self, values: Box<[Value]>) -> u32 {
        let size = ENTRY_BYTES + size_of_val(&values[..]);
        let (number, is_new) = self.pages.insert_full(values);
        self.bytes += if is_new { size } else { 0 };
        number as u32
    }

    fn store(&mut self, pages: Box<[u32]>) -> Store {
        let size = ENTRY_BYTES + size_of_val(&pages[..]);
        let (number, is_new) = self.stores.insert_full(pages);
        self.bytes += if is_new { size } else { 0 };
        number as Store
    }
}
