//! Strong, branching and weak bisimilarity of the states of a graph, by partition refinement.
//!
//! A state's *signature* says which classes it can reach by which labels. Classes are split by signature
//! until none splits, and only the states next to one that moved are looked at again.

use crate::graph::{Edge, Graph, StateId};
use crate::model::{Arrange, Label, Limit, Meter};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// The most entries that all signatures may hold together.
const MAX_ENTRIES: usize = 24 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strength {
    /// Every step is seen.
    Strong,
    /// Silent steps may be skipped where they change nothing.
    Branching,
    /// Silent steps may be skipped.
    Weak,
}

pub type Class = u32;

/// The class of each state, numbered in the order of their first members. An open state stays alone.
pub async fn classes(graph: &Graph, strength: Strength, meter: &Meter) -> Result<Vec<Class>, Limit> {
    joint_classes(&[graph], strength, meter).await
}

/// Like [`classes`], for the states of several graphs, one graph after the other. Labels match by name.
pub async fn joint_classes(
    graphs: &[&Graph],
    strength: Strength,
    meter: &Meter,
) -> Result<Vec<Class>, Limit> {
    let mut system = union(graphs, meter).await;
    let mut node_of: Vec<StateId> = (0..system.len() as StateId).collect();
    if strength != Strength::Strong {
        system = system.without_silent_cycles(&mut node_of, meter).await;
    }
    // Branching bisimilarity is finer and far cheaper, so the weak signatures are made for its classes only.
    if strength == Strength::Weak {
        let class_of = Refiner::new(&system, Strength::Branching, meter).await.run(meter).await?;
        system = system.merged(&class_of, &mut node_of, meter).await;
        system = system.without_silent_cycles(&mut node_of, meter).await;
    }
    let class_of = Refiner::new(&system, strength, meter).await.run(meter).await?;
    let mut numbers = IndexSet::<Class, FxBuildHasher>::default();
    Ok(node_of.iter().map(|&node| numbers.insert_full(class_of[node as usize]).0 as Class).collect())
}

/// The edges of each node.
#[derive(Default)]
struct System(Vec<Vec<Edge>>);

impl System {
    fn len(&self) -> usize {
        self.0.len()
    }

    /// Afterwards every silent step leads to a node with a lower number.
    async fn without_silent_cycles(self, node_of: &mut [StateId], meter: &Meter) -> System {
        let component = silent_components(&self, meter).await;
        self.merged(&component, node_of, meter).await
    }

    /// One node for each component, without the silent steps inside it. `node_of` follows the nodes there.
    async fn merged(self, component: &[StateId], node_of: &mut [StateId], meter: &Meter) -> System {
        node_of.iter_mut().for_each(|node| *node = component[*node as usize]);
        let mut merged = vec![Vec::new(); component.iter().max().map_or(0, |&last| last as usize + 1)];
        for (edges, &from) in self.0.into_iter().zip(component) {
            meter.spend(edges.len() + 4).await;
            let edges = edges.iter().map(|edge| Edge { label: edge.label, to: component[edge.to as usize] });
            merged[from as usize]
                .extend(edges.filter(|&edge| edge != Edge { label: Label::SILENT, to: from }));
        }
        for edges in &mut merged {
            meter.spend(edges.len() + 4).await;
            edges.sort_unstable();
            edges.dedup();
        }
        System(merged)
    }
}

/// An ending becomes a loop with a label of its own, and so does being open.
async fn union(graphs: &[&Graph], meter: &Meter) -> System {
    let mut system = System::default();
    let mut events = crate::model::Alphabet::default();
    for graph in graphs {
        let offset = system.len() as StateId;
        let mut labels = vec![Label::SILENT, Label::TICK];
        labels.extend(graph.alphabet.events_from(0).map(|event| events.label(event)));
        for state in graph.states() {
            let own = offset + state;
            let shifted = |edge: &Edge| Edge { label: labels[edge.label.0 as usize], to: offset + edge.to };
            let mut edges: Vec<Edge> = graph.edges(state).iter().map(shifted).collect();
            let mark = match graph.ending(state) {
                _ if !graph.is_closed(state) => Some(8 + own),
                ending => ending.map(|ending| ending as u32),
            };
            edges.extend(mark.map(|mark| Edge { label: Label(u32::MAX - mark), to: own }));
            meter.spend(edges.len() + 4).await;
            system.0.push(edges);
        }
    }
    system
}

/// Tarjan's algorithm on the silent steps. No silent step leads to a component with a higher number.
async fn silent_components(system: &System, meter: &Meter) -> Vec<StateId> {
    const NONE: u32 = u32::MAX;
    let mut component = vec![NONE; system.len()];
    let mut lowest = vec![NONE; system.len()];
    let (mut unplaced, mut path, mut count) = (Vec::new(), Vec::new(), 0);
    for root in 0..system.len() {
        if lowest[root] == NONE {
            path.push((root, 0, 0));
        }
        while let Some((node, next, mut height)) = path.pop() {
            meter.spend(4).await;
            if lowest[node] == NONE {
                height = unplaced.len();
                lowest[node] = height as u32;
                unplaced.push(node);
            }
            match system.0[node].get(next).map(|edge| (edge.label, edge.to as usize)) {
                Some((Label::SILENT, to)) if lowest[to] == NONE => {
                    path.extend([(node, next, height), (to, 0, 0)])
                }
                Some((label, to)) => {
                    if label == Label::SILENT && component[to] == NONE {
                        lowest[node] = lowest[node].min(lowest[to]);
                    }
                    path.push((node, next + 1, height));
                }
                None if lowest[node] as usize == height => {
                    unplaced.drain(height..).for_each(|member| component[member] = count);
                    count += 1;
                }
                None => {}
            }
        }
    }
    component
}

/// Sorted pairs of a label and a class.
type Signature = Vec<(Label, Class)>;

struct Refiner<'a> {
    system: &'a System,
    strength: Strength,
    /// The edges into each node, turned round.
    sources: Vec<Vec<Edge>>,
    class_of: Vec<Class>,
    sizes: Vec<usize>,
    /// The members of each class, and some that have left it.
    members: Vec<Vec<usize>>,
    /// Each node's entry in `signatures`.
    signature_of: Vec<usize>,
    /// Each node's entry for the classes that it reaches silently.
    silent_of: Vec<usize>,
    signatures: IndexSet<Signature, FxBuildHasher>,
    entries: usize,
}

impl<'a> Refiner<'a> {
    async fn new(system: &'a System, strength: Strength, meter: &Meter) -> Self {
        let nodes = system.len();
        let mut sources = vec![Vec::new(); nodes];
        for (from, edges) in system.0.iter().enumerate() {
            meter.spend(edges.len() + 4).await;
            for edge in edges {
                sources[edge.to as usize].push(Edge { label: edge.label, to: from as StateId });
            }
        }
        Refiner {
            system,
            strength,
            sources,
            class_of: vec![0; nodes],
            sizes: vec![nodes],
            members: vec![(0..nodes).collect()],
            signature_of: vec![0; nodes],
            silent_of: vec![0; nodes],
            signatures: IndexSet::from_iter([Signature::new()]),
            entries: 0,
        }
    }

    async fn run(mut self, meter: &Meter) -> Result<Vec<Class>, Limit> {
        let mut stale: Vec<usize> = (0..self.system.len()).collect();
        while !stale.is_empty() {
            if self.entries > MAX_ENTRIES / 2 {
                self.forget_old_signatures();
            }
            if self.strength == Strength::Weak {
                for &node in &stale {
                    self.silent_of[node] = self.store(self.silent_reach(node), meter).await?;
                }
            }
            for &node in &stale {
                self.signature_of[node] = self.store(self.signature(node), meter).await?;
            }
            let moved = self.split(&stale);
            stale = self.affected_by(moved);
        }
        Ok(self.class_of)
    }

    /// The classes of all `t` with `node ⇒ t`.
    #[cfg_attr(site, optimize(speed))]
    fn silent_reach(&self, node: usize) -> Signature {
        let silent = self.system.0[node].iter().filter(|edge| edge.label == Label::SILENT);
        let further = silent.flat_map(|edge| &self.signatures[self.silent_of[edge.to as usize]]);
        further.copied().chain([(Label::SILENT, self.class_of[node])]).collect()
    }

    #[cfg_attr(site, optimize(speed))]
    fn signature(&self, node: usize) -> Signature {
        let class = self.class_of[node];
        let mut signature = Signature::with_capacity(self.system.0[node].len() + 1);
        signature.extend((self.strength == Strength::Weak).then_some((Label::SILENT, class)));
        for &Edge { label, to } in &self.system.0[node] {
            let to = to as usize;
            match (self.strength, label) {
                (Strength::Branching, Label::SILENT) if self.class_of[to] == class => {
                    signature.extend(&self.signatures[self.signature_of[to]]);
                }
                (Strength::Strong | Strength::Branching, _) => signature.push((label, self.class_of[to])),
                (Strength::Weak, Label::SILENT) => signature.extend(&self.signatures[self.signature_of[to]]),
                (Strength::Weak, _) => {
                    let settled = self.signatures[self.silent_of[to]].iter();
                    signature.extend(settled.map(|&(_, class)| (label, class)));
                }
            }
        }
        signature
    }

    async fn store(&mut self, mut signature: Signature, meter: &Meter) -> Result<usize, Limit> {
        meter.spend(signature.len() * 2 + 8).await;
        signature.sort_unstable();
        signature.dedup();
        if let Some(known) = self.signatures.get_index_of(&signature) {
            return Ok(known);
        }
        signature.shrink_to_fit();
        self.entries += signature.len();
        let index = self.signatures.insert_full(signature).0;
        if self.entries > MAX_ENTRIES { Err(Limit::Size) } else { Ok(index) }
    }

    fn forget_old_signatures(&mut self) {
        let old = std::mem::take(&mut self.signatures);
        let mut renumbered = FxHashMap::default();
        for index in self.signature_of.iter_mut().chain(&mut self.silent_of) {
            *index = *renumbered
                .entry(*index)
                .or_insert_with(|| self.signatures.insert_full(old[*index].clone()).0);
        }
        self.entries = self.signatures.iter().map(Vec::len).sum();
    }

    /// Splits classes by signature, and returns the nodes that moved. The largest part of a class stays.
    /// A stale signature names a new class, so it is never that of a member which is not stale.
    #[cfg_attr(site, optimize(speed))]
    fn split(&mut self, stale: &[usize]) -> Vec<usize> {
        let mut nodes: Vec<_> =
            stale.iter().map(|&node| (self.class_of[node], self.signature_of[node], node)).collect();
        nodes.sort_unstable();
        let mut moved = Vec::new();
        for members in nodes.chunk_by(|a, b| a.0 == b.0) {
            let class = members[0].0;
            let group = |group: &[(Class, usize, usize)]| group.iter().map(|&(_, _, node)| node).collect();
            let mut groups: Vec<Vec<usize>> = members.chunk_by(|a, b| a.1 == b.1).map(group).collect();
            groups.arrange_by(Vec::len);
            let others = self.sizes[class as usize] - members.len();
            let staying = groups.pop_if(|largest| largest.len() > others);
            groups.into_iter().for_each(|group| self.move_out(group, &mut moved));
            if let Some(staying) = staying {
                let mut rest = std::mem::replace(&mut self.members[class as usize], staying.clone());
                rest.retain(|node| self.class_of[*node] == class && staying.binary_search(node).is_err());
                self.move_out(rest, &mut moved);
            }
        }
        moved
    }

    fn move_out(&mut self, group: Vec<usize>, moved: &mut Vec<usize>) {
        let Some(&first) = group.first() else { return };
        self.sizes[self.class_of[first] as usize] -= group.len();
        group.iter().for_each(|&node| self.class_of[node] = self.sizes.len() as Class);
        moved.extend(&group);
        self.sizes.push(group.len());
        self.members.push(group);
    }

    /// The nodes whose signatures name the class of one that moved, silent successors first.
    #[cfg_attr(site, optimize(speed))]
    fn affected_by(&self, moved: Vec<usize>) -> Vec<usize> {
        type Nodes = IndexSet<usize, FxBuildHasher>;
        let before = |nodes: &Nodes| -> Nodes {
            nodes.iter().flat_map(|&node| &self.sources[node]).map(|edge| edge.to as usize).collect()
        };
        let silently_before = |mut nodes: Nodes| {
            let mut next = 0;
            while let Some(&node) = nodes.get_index(next) {
                let silent = self.sources[node].iter().filter(|edge| edge.label == Label::SILENT);
                let passes_on = |&source: &usize| {
                    self.strength == Strength::Weak || self.class_of[source] == self.class_of[node]
                };
                nodes.extend(silent.map(|edge| edge.to as usize).filter(passes_on));
                next += 1;
            }
            nodes
        };
        let moved = Nodes::from_iter(moved);
        let mut affected = Vec::from_iter(match self.strength {
            Strength::Strong => before(&moved),
            Strength::Branching => {
                let mut near = before(&moved);
                near.extend(moved);
                silently_before(near)
            }
            Strength::Weak => {
                let mut near = silently_before(moved);
                near.extend(before(&near));
                silently_before(near)
            }
        });
        affected.sort_unstable();
        affected
    }
}

#[cfg(test)]
pub(super) mod tests;
