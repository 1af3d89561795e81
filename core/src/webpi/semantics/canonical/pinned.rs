//! Private names that no renaming can move, so that the search may treat them like free ones.
//!
//! A replicated input outside every transaction stays for ever. If none like it can start later, every congruence
//! between two reachable states maps those that are there from the start onto each other, and so fixes each name that
//! they tell from all others. Such a name need not hold a molecule together: a system behind one `(new …)` then falls
//! into small molecules, and has exactly the same states.

use super::facts::{Facts, mix};
use super::shapes::Shapes;
use crate::model::Limit;
use crate::webpi::semantics::code::{Block, Code, Kind, NOBODY, SiteId, Value};
use crate::webpi::semantics::soup::Soup;
use rustc_hash::FxHashSet;

/// Those of the initial soup's private names, sorted.
pub fn pinned(code: &Code, soup: &Soup) -> Result<Vec<Value>, Limit> {
    let mut lasting: Vec<_> = soup.of_kind(Kind::Replicated).filter(|&it| !soup.at(it).is_member()).collect();
    if lasting.is_empty() {
        return Ok(Vec::new());
    }
    let skeletons = skeletons(code);
    let later: FxHashSet<u64> = started_later(code).map(|site| skeletons[site as usize]).collect();
    lasting.retain(|&index| !later.contains(&skeletons[soup.at(index).site as usize]));

    let (mut shapes, mut facts) = (Shapes::new(code), Facts::default());
    facts.reset(soup.names());
    for index in lasting {
        shapes.describe(code, (soup.at(index).site, None), NOBODY, soup.held(index), &mut facts)?;
    }
    let labelling = shapes.labeller.label(&facts, soup.names())?;
    let mut names = labelling.order[..labelling.rigid].to_vec();
    names.retain(|&name| name < soup.names());
    names.sort_unstable();
    Ok(names)
}

/// By site, a hash that ignores every name. Sites with different ones never give congruent components.
fn skeletons(code: &Code) -> Vec<u64> {
    let mut skeletons: Vec<u64> = Vec::new();
    for site in &code.sites {
        let own = match site.kind {
            Kind::Message => mix(0, site.holds.len() as u64),
            Kind::Call(definition) => mix(1, definition.into()),
            Kind::Sum => 2,
            Kind::Replicated => 3,
            Kind::If => 4,
            Kind::Transaction => 5,
        };
        let branches = site.branches.iter().map(|branch| {
            let parts = branch.body.parts.iter().map(|part| skeletons[part.site as usize]);
            mix(parts.fold(0, u64::wrapping_add), branch.arity as u64)
        });
        skeletons.push(mix(own, branches.fold(0, u64::wrapping_add)));
    }
    skeletons
}

/// The sites that a reduction may start.
fn started_later(code: &Code) -> impl Iterator<Item = SiteId> {
    let mut blocks: Vec<&Block> =
        code.sites.iter().flat_map(|site| &site.branches).map(|it| &it.body).collect();
    let mut found = FxHashSet::default();
    while let Some(block) = blocks.pop() {
        for part in block.parts.iter().filter(|part| found.insert(part.site)) {
            if let Kind::Call(definition) = code.site(part.site).kind {
                blocks.push(&code.definitions[definition as usize].body);
            }
        }
    }
    found.into_iter()
}
