//! Counts states and transitions without keeping the edges.

use super::explorer::Expander;
use super::{Search, StateId};
use crate::model::{Limit, Meter, Semantics};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Census {
    pub states: usize,
    pub transitions: u64,
    pub finals: usize,
    pub limit: Option<Limit>,
}

pub async fn census(semantics: Box<dyn Semantics>, search: Search, max_states: u32, meter: &Meter) -> Census {
    let mut expander = Expander::new(semantics, search, max_states);
    let mut census = Census::default();
    let mut next = 0;
    while next < expander.store.len() && expander.limit.is_none() {
        let found = expander.expand(next as StateId, meter);
        census.transitions += expander.edges.len() as u64;
        census.finals += usize::from(found.ending.is_some());
        next += 1;
        meter.spend(found.work).await;
    }
    Census { states: expander.store.len(), limit: expander.limit, ..census }
}
