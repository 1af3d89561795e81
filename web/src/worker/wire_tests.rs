use super::wire::read;
use amends_core::api::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::fmt::Debug;

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
struct Sparse {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    names: Vec<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_set: bool,
    #[serde(default, skip_serializing_if = "Value::is_null")]
    anything: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    inner: Option<Box<Sparse>>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Shape {
    Bare,
    One(Option<f32>),
    Two(i32, char),
    Named {
        by_number: BTreeMap<u32, ()>,
        #[serde(flatten)]
        rest: Sparse,
    },
}

fn crosses<T: Debug + PartialEq + Serialize + DeserializeOwned>(value: T) {
    let text = serde_json::to_string(&value).unwrap();
    assert_eq!(read(&text), Some(value), "{text}");
}

fn sparse(present: u32) -> Sparse {
    let has = |field: u32| present & 1 << field != 0;
    Sparse {
        name: has(0).then(|| "\"x⟨⟩\"\n\\".into()),
        names: if has(1) { vec![String::new(), "a,b]}".into()] } else { Vec::new() },
        is_set: has(2),
        anything: if has(3) { json!({ "a": [1, -2, 0.5, null, true, {}, []] }) } else { Value::Null },
        inner: has(4).then(|| Box::new(sparse(present / 2))),
    }
}

#[test]
fn any_fields_may_be_left_out() {
    for present in 0..32 {
        crosses([sparse(present), sparse(31 - present)]);
    }
}

#[test]
fn every_shape_of_variant_crosses() {
    let named = Shape::Named { by_number: [(7, ()), (8, ())].into(), rest: sparse(31) };
    crosses(vec![Shape::Bare, Shape::One(None), Shape::One(Some(-1.5e-9)), Shape::Two(-3, 'π'), named]);
}

#[test]
fn a_text_that_is_cut_short_or_goes_on_is_refused() {
    let text = serde_json::to_string(&sparse(31)).unwrap();
    for (end, _) in text.char_indices() {
        assert_eq!(read::<Sparse>(&text[..end]), None);
    }
    assert_eq!(read::<Sparse>(&format!("{text}0")), None);
    assert_eq!(read::<Sparse>(r#"{"unknown":1}"#), None);
}

#[test]
fn requests_and_their_answers_cross() {
    let process = Subject::new(include_str!("../../../static/examples/bpel/race.bpel"), Language::Bpel);
    let mut encoded = process.clone();
    encoded.encoding = Some(Language::Ccsp);
    let term = |text| Subject::new(text, Language::Ccsp);
    let requests: [Request; 9] = [
        Agree::new(encoded.clone()).into(),
        Check::new(term("a ;")).into(),
        Compare::new(term("a ; b"), term("a ; c"), Relation::Strong).into(),
        Encode::new(encoded.clone()).into(),
        Examine::new(process.clone()).into(),
        Export::new(term("a ; b"), Format::Dot).into(),
        Graph::new(process.clone()).into(),
        Step::new(encoded, vec![0]).into(),
        Traces::new(process).into(),
    ];
    for request in requests {
        let mut job = Engine::new().start(request.clone());
        crosses(request);
        crosses(std::iter::repeat_with(|| job.advance()).flatten().next());
    }
}
