//! Builds a graph on demand: one state at a time, or breadth first to the end.

use super::store::Store;
use super::{Edge, Graph, StateId};
use crate::model::{Ending, Holding, Limit, Meter, Semantics, Steps};

/// About what the name of an event takes, in a semantics and in its graph.
const EVENT_BYTES: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Search {
    /// Every state and step.
    Full,
    /// Only as many as keep the traces and endings.
    Reduced,
}

/// Numbers the states of a semantics, and finds the edges of one state at a time.
pub(super) struct Expander {
    pub semantics: Box<dyn Semantics>,
    pub store: Store,
    pub limit: Option<Limit>,
    /// The distinct edges of the state that was expanded last.
    pub edges: Vec<Edge>,
    /// What the graph that is built from it takes.
    pub graph_bytes: usize,
    holding: Holding,
    search: Search,
    steps: Steps,
}

pub(super) struct Expansion {
    pub ending: Option<Ending>,
    /// No edge was lost to a limit.
    pub closed: bool,
    pub work: usize,
}

impl Expander {
    pub fn new(mut semantics: Box<dyn Semantics>, search: Search, max_states: u32) -> Self {
        let mut store = Store::new(max_states);
        let limit = store.intern(&semantics.initial()).err();
        Expander {
            semantics,
            store,
            limit,
            edges: Vec::new(),
            graph_bytes: 0,
            holding: Holding::default(),
            search,
            steps: Steps::default(),
        }
    }

    #[inline(never)]
    #[cfg_attr(site, optimize(speed))]
    pub fn expand(&mut self, id: StateId, meter: &Meter) -> Expansion {
        let tables = self.semantics.bytes() + EVENT_BYTES * self.semantics.alphabet().len();
        if let Err(limit) = self.holding.update(self.store.bytes() + self.graph_bytes + tables, meter) {
            self.limit = self.limit.or(Some(limit));
            self.edges.clear();
            return Expansion { ending: None, closed: false, work: 1 };
        }
        let (state, known) = (self.store.get(id), self.store.len());
        self.steps.clear();
        match self.search {
            Search::Full => self.semantics.steps(state, &mut self.steps),
            Search::Reduced => self.semantics.reduced_steps(state, &mut self.steps),
        }
        let limit = self.semantics.limit();
        let ending = (limit.is_none() && self.steps.is_final(state)).then(|| self.semantics.ending(state));
        let work = (state.len() + 8) * (self.steps.len() + 1) + self.semantics.take_work();
        let limit = self.store.intern_targets(&self.steps, &mut self.edges).or(limit);
        self.edges.sort_unstable();
        self.edges.dedup();
        self.limit = self.limit.or(limit);
        meter.add_states(self.store.len() - known);
        Expansion { ending, closed: limit.is_none(), work }
    }
}

pub struct Explorer {
    expander: Expander,
    graph: Graph,
    expanded: Vec<bool>,
    sees_endings: bool,
}

impl Explorer {
    pub fn new(semantics: Box<dyn Semantics>, search: Search, max_states: u32) -> Self {
        let mut graph = Graph::default();
        graph.grow(1);
        let expander = Expander::new(semantics, search, max_states);
        Explorer { expander, graph, expanded: vec![false], sees_endings: true }
    }

    /// An explorer whose graph has steps only, so that no analysis sees that a run has ended.
    pub fn without_endings(self) -> Explorer {
        Explorer { sees_endings: false, ..self }
    }

    /// What is known so far.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    pub fn into_graph(self) -> Graph {
        self.graph
    }

    pub fn semantics(&mut self) -> &mut dyn Semantics {
        self.expander.semantics.as_mut()
    }

    /// The words of a state, for its semantics.
    pub fn state(&self, id: StateId) -> &[u32] {
        self.expander.store.get(id)
    }

    /// Numbers a state that was reached some other way, so that it can be expanded.
    pub fn add(&mut self, state: &[u32]) -> Result<StateId, Limit> {
        let id = self.expander.store.intern(state)?;
        self.grow();
        Ok(id)
    }

    /// Finds the state's edges and its ending, unless they are known.
    pub async fn expand(&mut self, id: StateId, meter: &Meter) {
        if std::mem::replace(&mut self.expanded[id as usize], true) {
            return;
        }
        self.expander.graph_bytes = self.graph.bytes();
        let found = self.expander.expand(id, meter);
        self.grow();
        self.graph.set(id, &self.expander.edges, found.ending.filter(|_| self.sees_endings), found.closed);
        self.graph.limit = self.expander.limit;
        let known = self.graph.alphabet.len();
        for event in self.expander.semantics.alphabet().events_from(known) {
            self.graph.alphabet.label(event);
        }
        meter.spend(found.work).await;
    }

    /// Explores breadth first, until every state is closed or a limit is hit.
    pub async fn explore(&mut self, meter: &Meter) -> &Graph {
        self.explore_first(StateId::MAX, meter).await;
        &self.graph
    }

    /// The same for the first so many states. Says whether there is more to do.
    pub async fn explore_first(&mut self, most: StateId, meter: &Meter) -> bool {
        let mut next = 0;
        while (next as usize) < self.graph.len() && self.graph.limit.is_none() {
            if next == most {
                return true;
            }
            self.expand(next, meter).await;
            next += 1;
        }
        false
    }

    fn grow(&mut self) {
        self.graph.grow(self.expander.store.len());
        self.expanded.resize(self.graph.len(), false);
    }
}
