//! Correlation sets (section 9): which instance a message is for, and what it initiates.

use super::value::Value;
use super::world::{Tried, World, standard};
use super::xpath::Root;
use crate::bpel::data_syntax::{Correlation, Initiate};
use crate::bpel::semantics::{Env, Place};
use crate::bpel::syntax::{ActivityId, QName};

/// How a message suits a receive. A better fit is greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// It belongs to another conversation.
    Other,
    /// A set is wrongly initiated, or wrongly not: the receive takes the message and then faults.
    Violates,
    Matches,
}

impl<'a> World<'a> {
    /// The frame that has the set, and its properties.
    pub fn correlation_set(&self, env: Env, name: &str) -> (Env, &'a [QName]) {
        let owner =
            self.declarer(env, |declared| declared.correlation_sets.iter().any(|set| set.name == name));
        let mut sets = self.frame(owner).declared.into_iter().flat_map(|declared| &declared.correlation_sets);
        (owner, sets.find(|set| set.name == name).map_or(&[], |set| &set.properties))
    }

    /// The value of each property in a message.
    fn key(&mut self, place: Place, properties: &[QName], message: &Value) -> Tried<Vec<String>> {
        properties.iter().map(|property| self.property_in(place, property, message)).collect()
    }

    fn property_in(&mut self, place: Place, property: &QName, message: &Value) -> Tried<String> {
        let Some(alias) = self.wsdl.alias(property, &message.of) else {
            let warning = format!(
                "no WSDL file at hand has an alias for `{}`, so it is taken to be the whole message",
                property.local
            );
            self.warn("wsdl", place.at, warning);
            return Ok(message.parts.iter().map(|(_, xml)| xml.text().trim().to_owned()).collect());
        };
        let text = match (message.part(&alias.part), &alias.query) {
            (Some(xml), Some(query)) => {
                let selected = self.evaluate(place.env, false, |it| it.query(Root::default(), xml, query))?;
                selected.map(|(content, _)| content.text())
            }
            (part, _) => part.map(|xml| xml.text()),
        };
        let text = text.ok_or_else(|| {
            standard("selectionFailure", format!("the message has no `{}`", property.local))
        })?;
        // As numbers, `07` and `7` are the same.
        let simple =
            self.wsdl.property(property).and_then(|of| of.simple()).unwrap_or_default().to_lowercase();
        let is_integer =
            ["int", "integer", "long", "short", "byte"].iter().any(|name| simple.ends_with(name));
        Ok(text
            .trim()
            .parse::<i128>()
            .ok()
            .filter(|_| is_integer)
            .map_or(text.trim().into(), |number| number.to_string()))
    }

    /// The sets of an `onEvent` are looked for first in its `own` scope, where none is initiated yet.
    pub fn fit(
        &mut self,
        place: Place,
        own: Option<ActivityId>,
        correlations: &[Correlation],
        message: &Value,
    ) -> Fit {
        let own = own
            .and_then(|own| self.process.scope(own))
            .map_or(&[][..], |scope| &scope.declarations.correlation_sets);
        let fit = |correlation: &Correlation| {
            let (owner, properties) = self.correlation_set(place.env, &correlation.set);
            let is_own = own.iter().any(|set| set.name == correlation.set);
            let known = self.frame(owner).correlations.get(&correlation.set).filter(|_| !is_own).cloned();
            match (known, correlation.initiate) {
                (None, Initiate::No) | (Some(_), Initiate::Yes) => Fit::Violates,
                (Some(known), _) if self.key(place, properties, message).ok().as_ref() != Some(&known) => {
                    Fit::Other
                }
                _ => Fit::Matches,
            }
        };
        correlations.iter().map(fit).min().unwrap_or(Fit::Matches)
    }

    /// Initiates a set from a message, or checks the message against it (section 9.2).
    pub fn correlate(&mut self, place: Place, set: &str, initiate: Initiate, message: &Value) -> Tried<()> {
        let (owner, properties) = self.correlation_set(place.env, set);
        let key = self.key(place, properties, message)?;
        let wrong = match (self.frame(owner).correlations.get(set), initiate) {
            (None, Initiate::No) => "is not initiated".into(),
            (Some(_), Initiate::Yes) => "is already initiated".into(),
            (Some(known), _) if *known != key => {
                format!("is {}, and the message has {}", known.join(", "), key.join(", "))
            }
            (Some(_), _) => return Ok(()),
            (None, _) => {
                self.record(owner, format!("correlation set {set}"), || key.join(", "));
                self.frame_mut(owner).correlations.insert(set.into(), key);
                return Ok(());
            }
        };
        Err(standard("correlationViolation", format!("the set `{set}` {wrong}")))
    }
}
