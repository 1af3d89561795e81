//! The findings of an earlier audit, by their fingerprints.

use super::sarif::FINGERPRINT;
use crate::input;
use amends_core::api::Rejection;
use amends_core::unstable::AuditFinding;
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::Path;

/// How often each fingerprint is known. A second copy of a known fault is new.
pub struct Baseline(BTreeMap<String, usize>);

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

impl Baseline {
    pub fn read(path: &Path) -> Result<Baseline, Rejection> {
        let input::Text { name, text } = input::read(path)?;
        let json: Value = serde_json::from_str(&text).unwrap_or_default();
        if !json["findings"].is_array() && !json["runs"].is_array() {
            let message =
                format!("{name} is no baseline; `amends audit --json` and `--format sarif` print one");
            return Err(Rejection::because("baseline", message));
        }
        let own =
            items(&json["findings"]).chain(items(&json["known"])).map(|finding| &finding["fingerprint"]);
        let results = items(&json["runs"]).flat_map(|run| items(&run["results"]));
        let mut counts = BTreeMap::new();
        for fingerprint in own.chain(results.map(|result| &result["partialFingerprints"][FINGERPRINT])) {
            fingerprint.as_str().into_iter().for_each(|it| *counts.entry(it.to_owned()).or_default() += 1);
        }
        Ok(Baseline(counts))
    }

    /// Takes the findings that it knows out of the list.
    pub fn take_known(mut self, findings: &mut Vec<AuditFinding>) -> Vec<AuditFinding> {
        let is_known = |finding: &mut AuditFinding| {
            let left = self.0.get_mut(&finding.fingerprint).filter(|left| **left > 0);
            left.map(|left| *left -= 1).is_some()
        };
        findings.extract_if(.., is_known).collect()
    }
}
