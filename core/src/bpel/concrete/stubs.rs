//! What a scenario supplies in place of a function or an assign that a run cannot do.

use super::journal::shortened;
use super::scenario::plain;
use super::world::{Tried, Trouble, World};
use crate::bpel::data_syntax::{Assignment, Spec};
use crate::bpel::semantics::Place;
use crate::bpel::syntax::ActivityId;
use crate::bpel::tokens::{Token, tokens};
use crate::bpel::xml::{self, split};
use crate::model::distinct;
use serde_json::{Map, Value as Json, json};
use std::rc::Rc;

/// The element in a stub's value, if the value is XML.
pub fn markup(value: &Json) -> Tried<Option<xml::Element>> {
    let Some(text) = value.as_str().filter(|text| text.trim_start().starts_with('<')) else {
        return Ok(None);
    };
    let wrong = |reason: String| Trouble::Halt("scenario", format!("a stub's value is not XML: {reason}"));
    let top = xml::parse(text).map_err(|error| wrong(error.message))?;
    Ok(top.elements().next().cloned())
}

/// The halt at a function that nothing provides, or not for these arguments.
pub fn lacking(function: &str, arguments: &[&str]) -> Trouble {
    let quoted: Vec<String> =
        arguments.iter().map(|text| format!("'{}'", shortened(text.trim(), 40))).collect();
    let what = match split(function).1 {
        "doXslTransform" => "XSLT".into(),
        _ if quoted.is_empty() => format!("this call of `{function}`"),
        _ => format!("this call of `{function}`, with {}", quoted.join(", ")),
    };
    let stub = json!({ function: "…" });
    let message =
        format!("a run with data does not support {what}; add `\"functions\": {stub}` to the scenario");
    Trouble::Halt("unsupported", message)
}

impl<'a> World<'a> {
    /// The value that the scenario gives a function, with or without its prefix.
    pub fn function_stub(&self, name: &str) -> Option<&'a Json> {
        let functions = &self.scenario.functions;
        functions.get(name).or_else(|| functions.get(split(name).1))
    }

    /// What a scenario calls an activity: its name, or else its element and its place among those without one.
    fn stub_name(&self, at: ActivityId) -> String {
        let activity = &self.process[at];
        activity.name.clone().unwrap_or_else(|| {
            let earlier = self.process.activities[..=at.0 as usize].iter();
            let number = earlier.filter(|it| it.name.is_none() && it.element == activity.element).count();
            format!("{} {number}", activity.element)
        })
    }

    /// Sets the variables that the scenario gives for this activity. False if it gives none.
    pub fn run_stub(&mut self, place: Place) -> Tried<bool> {
        let assigns = &self.scenario.assigns;
        let Some(values) = (!assigns.is_empty()).then(|| assigns.get(&self.stub_name(place.at))).flatten()
        else {
            return Ok(false);
        };
        let mut copies = Vec::new();
        for (target, value) in values {
            let target = target.trim_start_matches('$');
            let whole = self.variable(place.env, target).map(|_| (target, None));
            let of_part = target.split_once('.').map(|(name, part)| (name, Some(part.to_owned())));
            let (name, part) = whole.or(of_part).unwrap_or((target, None));
            let content = match markup(value)? {
                Some(element) => xml::Node::Element(element),
                None => xml::Node::Text(plain(value), Default::default()),
            };
            let literal = xml::Element { children: vec![content], ..Default::default() };
            let to = Spec::Variable { name: name.into(), part, query: None };
            copies.push(Assignment { from: Spec::Literal(Rc::new(literal)), to, ..Assignment::default() });
        }
        self.assign(place.env, &copies)?;
        Ok(true)
    }

    /// Adds to the halt at an assign the stub that would stand for it.
    pub fn offer_stub(&self, at: ActivityId, assignments: &[Assignment], trouble: Trouble) -> Trouble {
        let Trouble::Halt("unsupported", message) = trouble else { return trouble };
        let targets = distinct(assignments.iter().filter_map(|assignment| target(&assignment.to)));
        let values: Map<String, Json> = targets.into_iter().map(|target| (target, "…".into())).collect();
        let stub = json!({ self.stub_name(at): values });
        Trouble::Halt(
            "unsupported",
            format!("{message}. To stub the whole assign, add `\"assigns\": {stub}`"),
        )
    }
}

/// The variable, or `variable.part`, that a to-spec writes.
fn target(to: &Spec) -> Option<String> {
    match to {
        Spec::Variable { name, part: Some(part), .. } => Some(format!("{name}.{part}")),
        Spec::Variable { name, .. } | Spec::Property { variable: name, .. } => Some(name.clone()),
        Spec::Expression(expression) => match tokens(&expression.text).first() {
            Some(Token::Variable(name)) => Some((*name).to_owned()),
            _ => None,
        },
        _ => None,
    }
}
