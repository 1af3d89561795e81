//! Links: joins, transition conditions and dead-path elimination.

use super::{Spot, Writer, layout};
use crate::bpel::facts::Faults;
use crate::bpel::syntax::{ActivityId, Condition, Formula, Join};

impl Writer<'_> {
    /// An activity that no link enters or leaves, and whose own links are new in each run.
    pub(super) fn sealed(&mut self, id: ActivityId, spot: &Spot) {
        let mut cleared = Vec::new();
        for source in self.layout.sources_of.get(&id).into_iter().flatten() {
            cleared.push(format!("source[{}] = 0", spot.cell(self.layout.source_cells[source])));
            let links =
                self.process[*source].sources.iter().map(|it| spot.cell(self.layout.link_cells[&it.link]));
            cleared.extend(links.map(|link| format!("status_of[{link}] = false")));
        }
        self.text.atomic(&cleared);
        self.activity(id, spot);
    }

    pub(super) fn with_links(&mut self, id: ActivityId, spot: &Spot, work: impl FnOnce(&mut Self)) {
        let whole = |this: &mut Self| {
            work(this);
            this.set_links(id, spot);
        };
        match &self.process[id].join {
            Some(join) => self.join(id, join, spot, whole),
            None => whole(self),
        }
    }

    pub(super) fn is_known(&self, source: ActivityId, spot: &Spot) -> String {
        format!("source[{}] == KNOWN", spot.cell(self.layout.source_cells[&source]))
    }

    fn join(&mut self, id: ActivityId, join: &Join, spot: &Spot, work: impl FnOnce(&mut Self)) {
        let mut guards: Vec<String> =
            join.links.iter().map(|&link| self.is_known(self.process[link].source, spot)).collect();
        let hiding = self.facts.links.hiding(self.process, id).into_iter();
        guards.extend(hiding.map(|scope| format!("isolated != {}", spot.cell(self.layout.lockers[&scope]))));
        self.step(spot, &guards, &[]);
        self.text.open("if");
        self.text.option(&self.may_be(&join.condition, true, spot));
        work(self);
        self.text.option(&self.may_be(&join.condition, false, spot));
        if join.suppress {
            let eliminated = self.eliminated([id].into_iter(), spot);
            self.text.atomic(&eliminated);
        } else if join.condition != Formula::Constant(true) {
            let fault = self.fault(Faults::JOIN_FAILURE).to_string();
            self.raise(spot, &fault);
        }
        self.text.close("fi");
    }

    /// Whether a join condition may have this value. What is unknown in it may have either.
    fn may_be(&self, formula: &Formula, value: bool, spot: &Spot) -> String {
        match formula {
            Formula::Constant(constant) => (*constant == value).to_string(),
            Formula::Unknown => "true".into(),
            Formula::Link(link) => match self.layout.link_cells.get(link) {
                Some(&first) => format!("status_of[{}] == {value}", spot.cell(first)),
                None => (!value).to_string(),
            },
            Formula::Not(inner) => self.may_be(inner, !value, spot),
            Formula::And(parts) | Formula::Or(parts) => {
                let needs_all = matches!(formula, Formula::And(_)) == value;
                let parts: Vec<String> = parts.iter().map(|part| self.may_be(part, value, spot)).collect();
                let joined = parts.join(if needs_all { " && " } else { " || " });
                if parts.is_empty() { needs_all.to_string() } else { format!("({joined})") }
            }
        }
    }

    fn set_links(&mut self, id: ActivityId, spot: &Spot) {
        let Some(&first) = self.layout.source_cells.get(&id) else { return };
        let mut effects = Vec::new();
        for source in &self.process[id].sources {
            let link = format!("status_of[{}]", spot.cell(self.layout.link_cells[&source.link]));
            effects.push(match source.condition {
                Condition::Always(value) => format!("{link} = {value}"),
                Condition::Depends(_) => format!("if :: {link} = true :: {link} = false fi"),
            });
        }
        effects.push(format!("source[{}] = KNOWN", spot.cell(first)));
        effects.extend(self.resolved(id, spot));
        self.step(spot, &[], &effects);
    }

    /// Dead-path elimination: these activities will not run, or will not finish.
    pub(super) fn eliminated(&self, roots: impl Iterator<Item = ActivityId>, spot: &Spot) -> Vec<String> {
        let dying: Vec<ActivityId> =
            roots.flat_map(|root| self.facts.links.dying(self.process, root)).collect();
        let eliminated = dying.iter().map(|source| {
            let status = if self.layout.awaiting.contains_key(source) { "DEAD" } else { "KNOWN" };
            format!("eliminate({}, {status})", spot.cell(self.layout.source_cells[source]))
        });
        eliminated.chain(dying.first().and_then(|&source| self.resolved(source, spot))).collect()
    }

    fn resolved(&self, source: ActivityId, spot: &Spot) -> Option<String> {
        let unit = layout::unit_of(self.process, source);
        let has_rules = !self.layout.awaiting.is_empty() && self.waiting_sources(unit).next().is_some();
        has_rules.then(|| format!("resolve_{}({})", unit.0, spot.run))
    }

    fn waiting_sources(&self, unit: ActivityId) -> impl Iterator<Item = ActivityId> {
        self.layout.sources_of[&unit]
            .iter()
            .copied()
            .filter(|source| self.layout.awaiting.contains_key(source))
    }

    /// For each unit of links, the statement that makes known what dead activities have waited for.
    pub(super) fn dead_path_rules(&self) -> String {
        let spot = &Spot { run: "instance".into(), runs: 0, region: String::new(), out: None };
        let mut text = String::new();
        for &unit in self.layout.sources_of.keys() {
            let rule = |source: ActivityId| {
                let own = format!("source[{}]", spot.cell(self.layout.source_cells[&source]));
                let awaited = self.layout.awaiting[&source]
                    .iter()
                    .map(|&other| format!(" && {}", self.is_known(other, spot)));
                format!("  :: {own} == DEAD{} -> {own} = KNOWN\n", String::from_iter(awaited))
            };
            let rules: String = self.waiting_sources(unit).map(rule).collect();
            if !rules.is_empty() {
                text += &format!(
                    "\ninline resolve_{}(instance) {{\n  do\n{rules}  :: else -> break\n  od;\n  k = 0\n}}\n",
                    unit.0
                );
            }
        }
        text
    }
}
