//! The terms behind the letters by which a derivation's conclusions abbreviate.

use super::code::Kind;
use super::rules::Redex;
use super::show::View;
use super::soup::Index;
use crate::text::Doc;
use crate::webpi::print::Layout;

impl View<'_> {
    /// `S` is the rest of the receiver's transaction, `Q` is its handler, and `R` is the rest of the term.
    pub fn abbreviations(&self, redex: Redex) -> Vec<(&'static str, Doc)> {
        let mut parts: Vec<Index> = [redex.receiver].into_iter().chain(redex.message).collect();
        let beside = |indices: Vec<Index>| {
            Layout::parallel(indices.into_iter().map(|index| self.component(index, None)).collect())
        };
        let mut letters = Vec::new();
        let receiver = self.soup.at(redex.receiver);
        let is_around =
            |&index: &Index| receiver.is_member() && self.soup.at(index).transaction == receiver.transaction;
        if let Some(transaction) = self.soup.of_kind(Kind::Transaction).find(is_around) {
            let rest: Vec<Index> =
                self.body(transaction).iter().copied().filter(|&it| it != redex.receiver).collect();
            letters.extend((!rest.is_empty()).then(|| ("S", beside(rest).whole())));
            letters.push(("Q", self.program.printer().term(&self.handler(transaction).0)));
            parts.push(transaction);
        }
        let is_apart = |index: &Index| {
            !parts.contains(index) && !self.soup.at(*index).is_member() && !self.is_toss(*index)
        };
        let rest: Vec<Index> = self.soup.indices().filter(is_apart).collect();
        if !rest.is_empty() {
            // The conclusion itself restricts the names that the step's parts mention.
            let shared = self.restricted(&parts);
            let mut own = self.restricted(&rest);
            own.retain(|name| !shared.contains(name));
            letters.push(("R", Layout::restricted(&own, beside(rest)).whole()));
        }
        letters
    }
}
