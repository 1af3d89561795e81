//! What the outside world does during a run, and what it gets back.

use super::lenient::{self, shortest_decimal};
use crate::bpel::syntax::Message;
use crate::model::distinct;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::BTreeMap;

/// The messages that are sent to a fresh deployment of a process, and how its partners answer.
///
/// A value is a number, a boolean or a text for a message's only part, or an object with a value for each
/// part. A text that starts with `<` is XML.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Scenario {
    /// What happens, in order.
    pub steps: Vec<ScenarioStep>,
    /// The first rule that matches a call answers it.
    pub partners: Vec<PartnerRule>,
    /// What each of these XPath functions gives, whatever its arguments. A name may leave out its prefix.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub functions: BTreeMap<String, Value>,
    /// In place of the assign or opaque activity of each name, the values that it gives to variables and parts.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub assigns: BTreeMap<String, BTreeMap<String, Value>>,
    /// A `copy` creates its target node where that is missing, in place of raising `selectionFailure`.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub create_missing_nodes: bool,
}

/// Lets time pass, or sends a message, or does both in that order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ScenarioStep {
    /// The operation to call, or `partnerLink.operation`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub send: Option<String>,
    /// The message.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<Value>,
    /// The time to let pass, in milliseconds.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "lenient::milliseconds")]
    pub wait_ms: Option<u64>,
    /// The reply should have this value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expect: Option<Value>,
    /// The reply should be a number that is no smaller.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "lenient::number")]
    pub expect_at_least: Option<serde_json::Number>,
    /// The reply should be a fault with this local name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expect_fault: Option<String>,
    /// That fault should carry this value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fault_value: Option<Value>,
    /// Whether the instance should exit with the request open.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expect_exit: Option<bool>,
}

/// How a partner answers an `invoke`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PartnerRule {
    /// The operation that is called, or `partnerLink.operation`.
    pub operation: String,
    /// The rule applies only to a request with this value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub when: Option<Value>,
    /// The answer is this fault: `{namespace}name`, or just its name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fault: Option<String>,
    /// The answer, or the fault's data.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<Value>,
    /// The answer has the value of the request.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub echo: bool,
}

/// What a caller gets.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Reply {
    /// A fault, from a `reply` or because it left the process.
    Fault {
        /// Its local name.
        fault: String,
        /// Its data, or null.
        value: Value,
    },
    /// The instance exited with the request open.
    Exited {
        /// Always true.
        exited: bool,
    },
    /// A normal reply.
    Value {
        /// The text of its only part, or an object of its parts.
        value: Value,
    },
}

/// A value as text, without the blanks around it.
pub fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), |text| text.trim().into())
}

/// Whether a value is as wanted. An object may leave out parts that do not matter, and 20.0 is 20.
pub fn fits(wanted: &Value, found: &Value) -> bool {
    match (wanted, found) {
        (Value::Object(parts), Value::Object(_)) => parts.iter().all(|(name, part)| fits(part, &found[name])),
        (Value::Object(parts), _) => parts.len() == 1 && parts.values().all(|only| fits(only, found)),
        (Value::Number(_), _) => shortest_decimal(&plain(wanted)) == shortest_decimal(&plain(found)),
        _ => plain(wanted) == plain(found),
    }
}

/// Whether `operation` or `partnerLink.operation` names this one.
pub fn names(written: &str, partner_link: &str, operation: &str) -> bool {
    written == operation
        || written.strip_suffix(operation).and_then(|rest| rest.strip_suffix('.')) == Some(partner_link)
}

impl Scenario {
    /// For each partner's rule, why it answers none of these calls, if it never does.
    pub(crate) fn idle_rules<'a>(&self, calls: impl Iterator<Item = &'a Message>) -> Vec<Option<String>> {
        let calls = distinct(calls.map(|call| (&call.partner_link, &call.operation)));
        let why = |(index, rule): (usize, &PartnerRule)| {
            let meant = calls.iter().filter(|(link, operation)| names(&rule.operation, link, operation));
            let first_taker = |&(link, operation): &(&String, &String)| {
                let takes = |it: &PartnerRule| it.covers(rule) && names(&it.operation, link, operation);
                self.partners[..index].iter().position(takes)
            };
            Some(match meant.map(first_taker).collect::<Option<Vec<_>>>()?.first() {
                Some(earlier) => {
                    format!("answer {} comes first, and fits every call that this one fits", earlier + 1)
                }
                None => format!("the process never calls `{}`", rule.operation),
            })
        };
        self.partners.iter().enumerate().map(why).collect()
    }
}

impl PartnerRule {
    /// Whether it is for every request that the other is for.
    fn covers(&self, other: &PartnerRule) -> bool {
        self.when.as_ref().is_none_or(|own| other.when.as_ref().is_some_and(|other| fits(own, other)))
    }
}

impl ScenarioStep {
    /// Whether the reply is the one expected, if the step expects any.
    pub fn is_met_by(&self, reply: Option<&Reply>) -> Option<bool> {
        let (value, fault, data) = match reply {
            Some(Reply::Value { value }) => (Some(value), None, None),
            Some(Reply::Fault { fault, value }) => (None, Some(fault), Some(value)),
            _ => (None, None, None),
        };
        let number = value.and_then(|value| plain(value).parse::<f64>().ok());
        let checks = [
            self.expect.as_ref().map(|wanted| value.is_some_and(|value| fits(wanted, value))),
            self.expect_at_least.as_ref().map(|least| number >= least.as_f64()),
            self.expect_fault.as_ref().map(|wanted| fault == Some(wanted)),
            self.fault_value.as_ref().map(|wanted| data.is_some_and(|data| fits(wanted, data))),
            self.expect_exit.map(|wanted| wanted == matches!(reply, Some(Reply::Exited { .. }))),
        ];
        checks.into_iter().flatten().reduce(|all, next| all && next)
    }
}

impl std::fmt::Display for Reply {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Reply::Value { value: Value::Null } => out.write_str("an empty reply"),
            Reply::Value { value } => out.write_str(&plain(value)),
            Reply::Fault { fault, value: Value::Null } => write!(out, "fault {fault}"),
            Reply::Fault { fault, value } => write!(out, "fault {fault}: {}", plain(value)),
            Reply::Exited { .. } => out.write_str("exited"),
        }
    }
}
