//! What each branch may ever do with each name that it holds, worked out from the program.

use crate::webpi::semantics::code::{Block, Branch, Code, Kind, Operand, SiteId};

/// A set of the flags below.
pub type Abilities = u8;
pub const SENDS: Abilities = 1;
pub const LISTENS: Abilities = 2;
/// It may listen from outside the transaction that it is in now.
pub const ESCAPES: Abilities = 4;
/// It may take a message for good, and not only borrow it.
pub const TAKES: Abilities = 8;

/// Sorted, with each operand once.
type List = Vec<(Operand, Abilities)>;

#[derive(Default)]
pub struct Uses {
    /// By site and branch, what the continuation may do with free and held names.
    branches: Vec<Vec<List>>,
    definitions: Vec<List>,
    /// By the length of a message and a position in it, what any receiver may do with the name there.
    passed: Vec<Vec<Abilities>>,
    changed: bool,
}

impl Uses {
    /// The least solution. Without recursion or name passing, one pass finds it and one confirms it.
    pub fn new(code: &Code) -> Uses {
        let branches = code.sites.iter().map(|site| vec![List::new(); site.branches.len()]).collect();
        let mut uses = Uses {
            branches,
            definitions: vec![List::new(); code.definitions.len()],
            passed: Vec::new(),
            changed: true,
        };
        while std::mem::take(&mut uses.changed) {
            for &index in &code.callees_first {
                let definition = &code.definitions[index];
                definition.sites.clone().for_each(|site| uses.update(code, site));
                let list = uses.of_block(code, &definition.body);
                uses.changed |= definition.closes_cycle && list != uses.definitions[index];
                uses.definitions[index] = list;
            }
            code.main.sites.clone().for_each(|site| uses.update(code, site));
        }
        uses
    }

    pub fn of_branch(&self, site: SiteId, branch: u32) -> &[(Operand, Abilities)] {
        &self.branches[site as usize][branch as usize]
    }

    /// For each name that a message of this length carries.
    pub fn of_passed(&self, arity: usize) -> &[Abilities] {
        self.passed.get(arity).map_or(&[], Vec::as_slice)
    }

    fn update(&mut self, code: &Code, site: SiteId) {
        for (index, branch) in code.site(site).branches.iter().enumerate() {
            let mut list = self.of_block(code, &branch.body);
            self.passed.resize(self.passed.len().max(branch.arity + 1), Vec::new());
            self.passed[branch.arity].resize(branch.arity, 0);
            list.retain(|&(operand, abilities)| {
                let Operand::Received(position) = operand else { return true };
                let known = &mut self.passed[branch.arity][position as usize];
                self.changed |= escaping(abilities) & !*known != 0;
                *known |= escaping(abilities);
                false
            });
            self.branches[site as usize][index] = list;
        }
    }

    fn of_block(&self, code: &Code, block: &Block) -> List {
        let mut list = List::new();
        for part in &block.parts {
            let (site, first) = (code.site(part.site), list.len());
            let outside = |&(operand, abilities): &(Operand, Abilities)| match operand {
                Operand::Held(position) => (site.holds[position as usize], abilities),
                _ => (operand, abilities),
            };
            match site.kind {
                Kind::Message => {
                    let abilities = [SENDS].iter().chain(self.of_passed(site.holds.len() - 1));
                    list.extend(site.holds.iter().copied().zip(abilities.copied()));
                }
                Kind::Call(definition) => {
                    list.extend(self.definitions[definition as usize].iter().map(outside))
                }
                _ => list.extend(self.branches[part.site as usize].iter().flatten().map(outside)),
            }
            if site.kind != Kind::If {
                let reads = |branch: &Branch| if borrows(code, branch) { LISTENS } else { LISTENS | TAKES };
                list.extend(site.branches.iter().map(|branch| outside(&(branch.subject, reads(branch)))));
            }
            if part.transaction.is_some() {
                list[first..].iter_mut().for_each(|(_, abilities)| *abilities = escaping(*abilities));
            }
        }
        list.retain(|&(operand, abilities)| abilities != 0 && !matches!(operand, Operand::Fresh(_)));
        list.sort_unstable();
        list.dedup_by(|next, kept| {
            kept.1 |= if next.0 == kept.0 { next.1 } else { 0 };
            next.0 == kept.0
        });
        list
    }
}

/// Whether the branch is `x().(x<> | P)`, which puts its message back at once.
pub fn borrows(code: &Code, branch: &Branch) -> bool {
    let mut parts = branch.body.parts.iter().map(|part| code.site(part.site));
    branch.arity == 0 && parts.any(|site| site.kind == Kind::Message && site.holds == [branch.subject])
}

fn escaping(abilities: Abilities) -> Abilities {
    if abilities & LISTENS == 0 { abilities } else { abilities | ESCAPES }
}
