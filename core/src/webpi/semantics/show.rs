//! A soup as a reader sees it: each component as it was written, with its names filled in.

use super::canonical::groups;
use super::code::{Code, Kind, NodeId, Spelling, Value};
use super::rules::Redex;
use super::soup::{Index, Soup};
use crate::model::{Arrange, Item, Picture};
use crate::text::{Doc, Notation, Role};
use crate::webpi::print::Layout;
use crate::webpi::substitute::{Renaming, substitute};
use crate::webpi::syntax::{Definition, Name, Process, Program, preorder, short};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most characters in the label of a process in the network picture.
const LABEL_WIDTH: usize = 50;

pub struct View<'a> {
    pub program: &'a Program,
    pub code: &'a Code,
    pub soup: Soup,
    /// The components by molecule.
    groups: Vec<Vec<Index>>,
    /// Each node, with its position among those that can take a step.
    nodes: FxHashMap<NodeId, (&'a Process, usize)>,
    /// The definitions by the node that is their whole body.
    bodies: FxHashMap<NodeId, &'a Definition>,
    /// The sums that are written `P (+) Q`.
    choices: FxHashSet<NodeId>,
    /// The names on which those wait. They and their messages are not shown.
    tosses: FxHashSet<Value>,
    /// A different spelling for each private name.
    private: Vec<Name>,
    /// By the identity of a transaction, the components of its body.
    members: FxHashMap<Value, Vec<Index>>,
}

impl<'a> View<'a> {
    pub fn new(program: &'a Program, code: &'a Code, mut soup: Soup, private: Vec<Name>) -> View<'a> {
        let molecules = groups(&soup);
        let molecules = molecules.chunk_by(|a, b| a.0.is_some() && a.0 == b.0);
        let groups = molecules.map(|members| members.iter().map(|&(_, index)| index).collect()).collect();
        soup.unpin(code);
        let written = program.definitions.iter().map(|definition| &definition.body).chain([&program.main]);
        let (mut nodes, mut choices, mut stepping) = (FxHashMap::default(), FxHashSet::default(), 0);
        for (node, _) in preorder(written.chain(code.idle.iter().map(|(process, _)| &**process))) {
            nodes.insert(NodeId::of(node), (node, stepping));
            stepping += usize::from(node.can_step());
            choices
                .extend(program.shorthand.choices.then(|| short::as_choice(node)).flatten().map(NodeId::of));
        }
        let site = |index| code.site(soup.at(index).site);
        let choosing = soup.indices().filter(|&index| choices.contains(&site(index).source.node));
        let tosses = choosing.map(|index| soup.value(index, site(index).branches[0].subject)).collect();
        let bodies = program.definitions.iter().map(|each| (NodeId::of(each.body.bare()), each)).collect();
        let members = FxHashMap::default();
        let mut view = View { program, code, soup, groups, nodes, bodies, choices, tosses, private, members };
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

    fn node_id(&self, index: Index) -> NodeId {
        self.code.site(self.soup.at(index).site).source.node
    }

    pub fn node(&self, index: Index) -> &'a Process {
        self.nodes[&self.node_id(index)].0
    }

    /// The position of a component's node among those that can take a step.
    pub fn position(&self, index: Index) -> usize {
        self.nodes[&self.node_id(index)].1
    }

    pub fn share_a_molecule(&self, one: Index, other: Index) -> bool {
        self.groups.iter().any(|group| group.contains(&one) && group.contains(&other))
    }

    /// Whether it is the message of a choice, which the abbreviation leaves unwritten.
    pub fn is_toss(&self, index: Index) -> bool {
        self.soup.at(index).kind == Kind::Message && self.tosses.contains(&self.soup.held(index)[0])
    }

    /// A component that is not a transaction, with the program's abbreviations. A waiting one may be `folded`.
    fn abbreviated(&self, index: Index, may_fold: bool) -> Layout {
        let printer = self.program.printer();
        match self.folded(index).filter(|_| may_fold) {
            Some(call) => printer.layout(&call),
            None if self.choices.contains(&self.node_id(index)) => printer.choice(&self.process(index)),
            None => printer.layout(&self.process(index)),
        }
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
            Layout::transaction(
                Layout::parallel(body),
                self.program.printer().layout(&handler),
                name.as_ref(),
                None,
            )
        } else {
            self.abbreviated(index, !reduces)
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
        let is_shown = |&index: &Index| !self.soup.at(index).is_member() && !self.is_toss(index);
        let shown = |group: &Vec<Index>| self.in_source_order(group.iter().copied().filter(is_shown));
        let mut molecules: Vec<_> = self.groups.iter().map(shown).collect();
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
        let tosses = self.tosses.iter().map(|&toss| self.name(toss));
        let unlisted: FxHashSet<Name> = pinned.iter().cloned().chain(tosses).collect();
        let molecule = |components: Vec<Index>| {
            let mut own = self.restricted(&components);
            own.retain(|name| !unlisted.contains(name));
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
        let mut label = self.abbreviated(index, true).whole().render(Notation::Math, 1 << 20).text;
        if let Some((cut, _)) =
            label.char_indices().nth(LABEL_WIDTH - 1).filter(|_| label.chars().count() > LABEL_WIDTH)
        {
            label.replace_range(cut.., "…");
        }
        Item { sends, listens, ..Item::leaf(label) }
    }
}

/// Adds to the names that are `spelled` one for each further restriction, with a number where its spelling is taken.
/// The identity of a transaction, and the name of one that has none, are spelled by nothing.
pub fn spell(code: &Code, mut spelled: Vec<Name>, further: &[Spelling]) -> Vec<Name> {
    let mut taken: FxHashSet<Name> =
        code.free.iter().map(|free| &free.name).chain(&spelled).cloned().collect();
    let mut copies = FxHashMap::<&Name, usize>::default();
    for written in further.iter().map(|&spelling| &code.spellings[spelling as usize]) {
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
