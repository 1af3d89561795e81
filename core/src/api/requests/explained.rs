//! Why a step is possible, as text.

use crate::api::engine::load::Loaded;
use crate::api::{Notation, Printed};
use crate::model::{self, Explanation};
use serde::{Deserialize, Serialize};

/// The length of a line in a derivation, in characters.
const WIDTH: usize = 100;

/// The rule behind a step, and the derivation that it is part of.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Explained {
    /// The derivation tree. Its root comes first, and premises come after their conclusion.
    pub derivation: Vec<Inference>,
    /// The rule that does the work.
    pub rule: Rule,
    /// What that rule's letters stand for here.
    pub letters: Vec<(String, Printed)>,
}

/// A rule as its paper sets it, in mathematical Unicode.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rule {
    /// The paper's name for it.
    pub name: String,
    /// Premises and side conditions. An axiom has none.
    pub premises: Vec<String>,
    /// What stands under the line.
    pub conclusion: String,
    /// One plain sentence.
    pub meaning: String,
}

/// One use of a rule in a derivation.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Inference {
    /// The rule that is used.
    pub rule: Rule,
    /// Its conclusion for the terms at hand.
    pub conclusion: Printed,
    /// What its letters stand for here.
    pub letters: Vec<(String, Printed)>,
    /// The positions in the derivation of the uses that justify its premises.
    pub premises: Vec<u32>,
}

impl Explained {
    pub(crate) fn new(why: &Explanation, loaded: &Loaded, notation: Notation) -> Explained {
        let render = |doc| loaded.render(doc, notation, WIDTH);
        let (mut uses, mut derivation) = (vec![&why.derivation], Vec::new());
        while let Some(&used) = uses.get(derivation.len()) {
            derivation.push(Inference {
                rule: Rule::new(used.rule),
                conclusion: render(&used.conclusion),
                letters: used.letters.iter().map(|(letter, doc)| (letter.to_string(), render(doc))).collect(),
                premises: (uses.len() as u32..).take(used.premises.len()).collect(),
            });
            uses.extend(&used.premises);
        }
        let main = uses.iter().position(|used| used.rule == why.rule);
        let letters = main.map(|main| derivation[main].letters.clone()).unwrap_or_default();
        Explained { derivation, rule: Rule::new(why.rule), letters }
    }
}

impl Rule {
    fn new(rule: &model::Rule) -> Rule {
        Rule {
            name: rule.name.into(),
            premises: rule.premises.iter().map(ToString::to_string).collect(),
            conclusion: rule.conclusion.into(),
            meaning: rule.meaning.into(),
        }
    }
}
