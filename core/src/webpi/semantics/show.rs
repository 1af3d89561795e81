//! A soup as a reader sees it: each component as it was written, with its names filled in.

use super::code::{Code, Kind, NodeId, Value};
use super::rules::Redex;
use super::soup::{Index, Soup};
use crate::model::{Arrange, Item, Picture};
use crate::text::{Doc, Notation, Role};
use crate::webpi::print::{Layout, layout, term};
use crate::webpi::substitute::{Renaming, substitute};
use crate::webpi::syntax::{Definition, Name, Process, Program};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most characters in the label of a process in the network picture.
const LABEL_WIDTH: usize = 50;

pub struct View<'a> {
    pub code: &'a Code,
    pub soup: Soup,
    /// Where each molecule starts, and where the last one ends.
    borders: Vec<Index>,
    nodes: FxHashMap<NodeId, &'a Process>,
    /// The definitions by the node that is their whole body.
    bodies: FxHashMap<NodeId, &'a Definition>,
    /// A different spelling for each private name.
    private: Vec<Name>,
    /// By the identity of a transaction, the components of its body.
    members: FxHashMap<Value, Vec<Index>>,
}

impl<'a> View<'a> {
    pub fn new(program: &'a Program, code: &'a Code, mut soup: Soup, borders: Vec<Index>) -> View<'a> {
        soup.unpin(code);
        let mut pending: Vec<&Process> =
            program.definitions.iter().map(|definition| &definition.body).collect();
        pending.extend(code.idle.iter().map(|(process, _)| &**process).chain([&program.main]));
        let mut nodes = FxHashMap::default();
        while let Some(node) = pending.pop() {
            nodes.insert(NodeId::of(node), node);
            pending.extend(node.children());
        }
        let bodies = program.definitions.iter().map(|each| (NodeId::of(each.body.bare()), each)).collect();
        let private = spell(code, &soup);
        let mut view = View { code, soup, borders, nodes, bodies, private, members: FxHashMap::default() };
        for index in
            view.in_source_order(view.soup.indices().filter(|&index| view.soup.at(index).is_member()))
        {
            view.members.entry(view.soup.at(index).transaction).or_default().push(index);
        }
        view
    }

    pub fn name(&self, value: Value) -> Name {
        match self.soup.private(value) {
            Some(private) => self.private[private].clone(),
            None => self.code.free[value as usize].name.clone(),
        }
    }

    /// The components in the body of the transaction that a component is, or is in.
    pub fn body(&self, index: Index) -> &[Index] {
        self.members.get(&self.soup.at(index).transaction).map_or(&[], Vec::as_slice)
    }

    fn renaming(&self, index: Index) -> Renaming {
        let names = &self.code.site(self.soup.at(index).site).source.names;
        names.iter().cloned().zip(self.soup.held(index).iter().map(|&value| self.name(value))).collect()
    }

    fn node(&self, index: Index) -> &'a Process {
        self.nodes[&self.code.site(self.soup.at(index).site).source.node]
    }

    /// A component that is not a transaction.
    pub fn process(&self, index: Index) -> Process {
        substitute(self.node(index), &self.renaming(index))
    }

    /// The handler and the name of a transaction.
    pub fn handler(&self, index: Index) -> (Process, Option<Name>) {
        let Process::Transaction { handler, name, .. } = self.node(index) else {
            return (Process::Nil, None);
        };
        let renaming = self.renaming(index);
        (substitute(handler, &renaming), name.as_ref().map(|name| renaming.get(name).unwrap_or(name).clone()))
    }

    /// The call that a waiting component is the whole unfolding of, if there is one.
    fn folded(&self, index: Index) -> Option<Process> {
        let definition = self.bodies.get(&NodeId::of(self.node(index)))?;
        let renaming = self.renaming(index);
        let arguments =
            definition.parameters.iter().map(|name| renaming.get(name).cloned()).collect::<Option<_>>()?;
        (self.soup.at(index).kind != Kind::Message).then(|| Process::Call(definition.name.clone(), arguments))
    }

    /// A component with its body. The parts of the redex are marked, and never folded.
    pub fn component(&self, index: Index, redex: Option<Redex>) -> Layout {
        let reduces = redex.is_some_and(|redex| redex.receiver == index || redex.message == Some(index));
        let mut shown = if self.soup.at(index).kind == Kind::Transaction {
            let body = self.body(index).iter().map(|&member| self.component(member, redex)).collect();
            let (handler, name) = self.handler(index);
            Layout::transaction(Layout::parallel(body), layout(&handler), name.as_ref(), None)
        } else {
            layout(&self.folded(index).filter(|_| !reduces).unwrap_or_else(|| self.process(index)))
        };
        if let Some(span) = self.code.site(self.soup.at(index).site).source.span {
            shown = shown.role(Role::Origin(span));
        }
        if reduces { shown.role(Role::Redex) } else { shown }
    }

    fn in_source_order(&self, indices: impl Iterator<Item = Index>) -> Vec<Index> {
        let mut indices: Vec<Index> = indices.collect();
        indices.arrange_by(|&index| self.soup.at(index).site);
        indices
    }

    /// The components outside every transaction, by molecule.
    fn molecules(&self) -> Vec<Vec<Index>> {
        let outermost =
            |border: &[Index]| (border[0]..border[1]).filter(|&index| !self.soup.at(index).is_member());
        let mut molecules: Vec<_> =
            self.borders.windows(2).map(|border| self.in_source_order(outermost(border))).collect();
        molecules.arrange_by(|molecule| molecule.first().map(|&index| self.soup.at(index).site));
        molecules
    }

    /// The private names that these components and their bodies mention.
    pub fn restricted(&self, components: &[Index]) -> Vec<Name> {
        let all = components.iter().flat_map(|&index| {
            let is_transaction = self.soup.at(index).kind == Kind::Transaction;
            [index].into_iter().chain(self.body(index).iter().copied().filter(move |_| is_transaction))
        });
        let mut private: Vec<usize> =
            all.flat_map(|index| self.soup.held(index)).filter_map(|&name| self.soup.private(name)).collect();
        private.arrange_by(|&name| (self.soup.spellings[name], name));
        private.dedup();
        private.into_iter().map(|name| self.private[name].clone()).filter(|name| !name.is_empty()).collect()
    }

    pub fn term(&self, redex: Option<Redex>) -> Doc {
        let pinned = &self.private[..self.code.pinned.len()];
        let outermost: FxHashSet<&Name> = pinned.iter().collect();
        let molecule = |components: Vec<Index>| {
            let mut own = self.restricted(&components);
            own.retain(|name| !outermost.contains(name));
            let parts = components.iter().map(|&index| self.component(index, redex)).collect();
            Layout::restricted(&own, Layout::parallel(parts))
        };
        Layout::restricted(pinned, Layout::parallel(self.molecules().into_iter().map(molecule).collect()))
            .whole()
    }

    pub fn network(&self) -> Picture {
        Picture::Network(self.molecules().into_iter().flatten().map(|index| self.item(index)).collect())
    }

    fn item(&self, index: Index) -> Item {
        let site = self.code.site(self.soup.at(index).site);
        let text = |value| self.name(value).to_string();
        let mut listens: Vec<String> =
            site.branches.iter().map(|branch| text(self.soup.value(index, branch.subject))).collect();
        listens.retain(|channel| !channel.is_empty() && site.kind != Kind::If);
        listens.dedup();
        if site.kind == Kind::Transaction {
            let label = listens.first().map_or("transaction".into(), |name| format!("transaction {name}"));
            return Item {
                listens,
                ..Item::tree(label, self.body(index).iter().map(|&member| self.item(member)).collect())
            };
        }
        let sends =
            (site.kind == Kind::Message).then(|| text(self.soup.held(index)[0])).into_iter().collect();
        let mut label = term(&self.folded(index).unwrap_or_else(|| self.process(index)))
            .render(Notation::Math, 1 << 20)
            .text;
        if let Some((cut, _)) =
            label.char_indices().nth(LABEL_WIDTH - 1).filter(|_| label.chars().count() > LABEL_WIDTH)
        {
            label.replace_range(cut.., "…");
        }
        Item { sends, listens, ..Item::leaf(label) }
    }
}

/// Each private name as its restriction spells it, with a number where that spelling is taken.
/// The identity of a transaction, and the name of one that has none, are spelled by nothing.
fn spell(code: &Code, soup: &Soup) -> Vec<Name> {
    let mut taken: FxHashSet<Name> = code.free.iter().map(|free| free.name.clone()).collect();
    let mut copies = FxHashMap::<&Name, usize>::default();
    let mut spelled = Vec::new();
    for written in soup.spellings.iter().map(|&spelling| &code.spellings[spelling as usize]) {
        let mut name = written.clone();
        while !name.is_empty() && !taken.insert(name.clone()) {
            let copy = copies.entry(written).or_insert(1);
            *copy += 1;
            name = format!("{written}_{copy}").into();
        }
        spelled.push(name);
    }
    spelled
}
