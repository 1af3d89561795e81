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
        let refuse = |why: String| {
            let advice = "`amends audit --json` and `--format sarif` print one";
            Rejection::because("baseline", format!("{name} is no baseline, as {why}; {advice}"))
        };
        if text.trim().is_empty() {
            return Err(refuse("it is empty".into()));
        }
        let json: Value =
            serde_json::from_str(&text).map_err(|error| refuse(format!("it is not JSON ({error})")))?;
        if !json["findings"].is_array() && !json["runs"].is_array() {
            return Err(refuse("it lists no findings".into()));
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
