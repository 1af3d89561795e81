//! How well a `catch` suits a fault (WS-BPEL 2.0, 12.5; BPEL4WS 1.1, 13.4).

use super::faults::{FaultKind, Payload};
use crate::bpel::data_syntax::Sort;
use crate::bpel::syntax::{QName, Version};
use rustc_hash::FxHashMap;

/// In the order in which a scope tries its catches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Suitability {
    NameAndType,
    /// The name, and the element of the message's only part.
    NameAndElement,
    Name,
    /// The name, and an element that the message may hold. No WSDL file at hand tells.
    Likely,
    Type,
    Element,
    /// No name, and an element that the message may hold. It is taken not to.
    Unlikely,
}

/// How the data of a fault stand to the variable of a catch.
enum Fit {
    Same,
    Inside,
    Unknown,
}

/// `wanted` is what the catch is written for, with the fault's name or with none.
pub fn suitability(
    wanted: &FaultKind,
    fault: &FaultKind,
    version: Version,
    message_elements: &FxHashMap<QName, Option<QName>>,
) -> Option<Suitability> {
    let is_named = wanted.name.is_some();
    let fit = match (&wanted.data, &fault.data) {
        (Payload::Nothing, _) => return is_named.then_some(Suitability::Name),
        // In 1.1, a fault without data goes by its name alone.
        (Payload::Data(_), Payload::Nothing) => {
            return (is_named && version == Version::V1).then_some(Suitability::Name);
        }
        (Payload::Data(wanted), Payload::Data(given)) if wanted == given || wanted.is_none() => Fit::Same,
        (Payload::Data(Some((Sort::Element, element))), Payload::Data(Some((Sort::Message, message)))) => {
            match message_elements.get(message) {
                Some(held) => (held.as_ref() == Some(element)).then_some(Fit::Inside)?,
                None => Fit::Unknown,
            }
        }
        (Payload::Data(_), Payload::Data(None)) => Fit::Unknown,
        (Payload::Data(_), Payload::Data(Some(_))) => return None,
    };
    Some(match (is_named, fit) {
        (true, Fit::Same) => Suitability::NameAndType,
        (true, Fit::Inside) => Suitability::NameAndElement,
        (true, Fit::Unknown) => Suitability::Likely,
        (false, Fit::Same) => Suitability::Type,
        (false, Fit::Inside) => Suitability::Element,
        (false, Fit::Unknown) => Suitability::Unlikely,
    })
}
