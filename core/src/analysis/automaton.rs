//! The deterministic automaton of a semantics' traces, built on demand by the subset construction.

use crate::graph::{Explorer, StateId};
use crate::model::{Arrange, Ending, Holding, Label, Limit, Meter};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::collections::BTreeMap;
use std::rc::Rc;

/// About what a subset takes beside its members, here and in the tables of those who walk the automaton.
const SUBSET_BYTES: usize = 420;
const MOVE_BYTES: usize = 80;

/// Stands for all the states that one sequence of events can lead to.
pub type Subset = usize;

#[derive(Default)]
pub struct Choices {
    pub endings: Vec<Ending>,
    /// Sorted by the event's name.
    pub moves: Vec<(Rc<str>, Subset)>,
    /// Nothing was lost to a limit, so what is not listed is impossible.
    pub closed: bool,
}

pub struct Automaton<'a> {
    explorer: &'a mut Explorer,
    /// Each subset by the states that its last event leads to, before silent steps.
    subsets: IndexSet<Vec<StateId>, FxBuildHasher>,
    choices: FxHashMap<Subset, Rc<Choices>>,
    /// By state, the last subset whose silent steps led to it.
    last_visits: Vec<u32>,
    bytes: usize,
    holding: Holding,
    limit: Option<Limit>,
}

impl<'a> Automaton<'a> {
    pub const EMPTY: Subset = 0;
    pub const START: Subset = 1;

    pub fn new(explorer: &'a mut Explorer) -> Self {
        let subsets = [vec![], vec![0]].into_iter().collect();
        Automaton {
            explorer,
            subsets,
            choices: FxHashMap::default(),
            last_visits: vec![Automaton::EMPTY as u32],
            bytes: 0,
            holding: Holding::default(),
            limit: None,
        }
    }

    pub fn limit(&self) -> Option<Limit> {
        self.explorer.graph().limit.or(self.limit)
    }

    pub async fn choices(&mut self, subset: Subset, meter: &Meter) -> Rc<Choices> {
        if let Some(known) = self.choices.get(&subset) {
            return known.clone();
        }
        let mut choices = Choices { closed: true, ..Choices::default() };
        let mut targets = BTreeMap::<Label, Vec<StateId>>::new();
        let mut pending = self.subsets[subset].clone();
        let stamp = subset as u32;
        pending.iter().for_each(|&state| self.last_visits[state as usize] = stamp);
        let mut visited = 0;
        while let Some(state) = pending.pop() {
            self.explorer.expand(state, meter).await;
            self.last_visits.resize(self.explorer.graph().len(), Automaton::EMPTY as u32);
            visited += 1;
            let graph = self.explorer.graph();
            choices.closed &= graph.is_closed(state);
            choices.endings.extend(graph.ending(state));
            for edge in graph.edges(state) {
                if edge.label.is_event() {
                    targets.entry(edge.label).or_default().push(edge.to);
                } else if std::mem::replace(&mut self.last_visits[edge.to as usize], stamp) != stamp {
                    pending.push(edge.to);
                }
            }
            if !choices.closed {
                break;
            }
        }
        choices.endings.arrange();
        choices.endings.dedup();
        for (label, mut states) in targets {
            states.sort_unstable();
            states.dedup();
            states.shrink_to_fit();
            let size = size_of_val(&states[..]) + SUBSET_BYTES;
            let (next, new) = self.subsets.insert_full(states);
            self.bytes += MOVE_BYTES + if new { size } else { 0 };
            choices.moves.push((self.explorer.graph().alphabet.name(label).into(), next));
        }
        choices.moves.arrange();
        self.limit = self.limit.or(self.holding.update(self.bytes, meter).err());
        meter.spend(visited * 8).await;
        self.choices.entry(subset).or_insert(Rc::new(choices)).clone()
    }
}
