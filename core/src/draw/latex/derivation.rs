//! A derivation as a tree of rules, with its long subterms defined under it.

use super::naming::{DEFINITION, Named, Shortened, shorten};
use super::sequence::aligned;
use super::tokens::{lines, on_one_line, width};
use super::{Typeset, characters, fitted};
use crate::model::Derivation;
use crate::text::Doc;
use serde::{Deserialize, Serialize};

/// A tree is one box, which TeX cannot make as deep as one likes.
const MAX_DEPTH: usize = 12;
/// By the number of premises. `bussproofs` has no rule with more, so the rest are left out in every kind of tree.
const INFERENCES: [&str; 5] = ["Unary", "Binary", "Trinary", "Quaternary", "Quinary"];

/// How a tree is set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Tree {
    #[default]
    Mathpartir,
    Bussproofs,
    /// As fractions, which need no package for proofs.
    Fractions,
}

/// `abbreviations` are the letters that the conclusions have in place of terms.
pub fn derivation(root: &Derivation, abbreviations: &[(&'static str, Doc)], tree: Tree) -> Typeset {
    let mut inferences = Vec::new();
    gather(root, 0, &mut inferences);
    let Shortened { conclusions, names } = shorten(&inferences, abbreviations);
    let set = tree.set(root, 0, &mut conclusions.iter().map(|conclusion| on_one_line(conclusion)));
    let boxed = match tree {
        Tree::Mathpartir | Tree::Fractions => format!("$\\displaystyle\n{set}$"),
        Tree::Bussproofs => format!("{set}\n\\DisplayProof"),
    };
    let mut body = format!("\\begin{{center}}\n{}\n\\end{{center}}", fitted(&boxed));
    if !names.is_empty() {
        body += &format!("\nwhere\n{}", aligned(names.iter().map(definition).collect()).body);
    }
    let typeset = Typeset::new(body).using("graphicx");
    match tree {
        Tree::Mathpartir => typeset.using("mathpartir"),
        Tree::Bussproofs => typeset.using("bussproofs"),
        Tree::Fractions => typeset,
    }
}

fn definition(Named { name, term }: &Named) -> String {
    // It may have become short since it was broken into lines.
    let lines = if width(term) <= DEFINITION { vec![on_one_line(term)] } else { lines(term) };
    format!("{} = {{}} & {}", name.latex, lines.join(" \\\\\n& "))
}

/// The premises that are shown.
fn premises(step: &Derivation, depth: usize) -> &[Derivation] {
    let room = match step.premises.len() {
        _ if depth + 1 == MAX_DEPTH => 0,
        all if all <= INFERENCES.len() => all,
        _ => INFERENCES.len() - 1,
    };
    &step.premises[..room]
}

/// The inferences that are shown, each before its premises.
fn gather<'a>(step: &'a Derivation, depth: usize, all: &mut Vec<&'a Derivation>) {
    all.push(step);
    premises(step, depth).iter().for_each(|premise| gather(premise, depth + 1, all));
}

impl Tree {
    fn set(self, step: &Derivation, depth: usize, conclusions: &mut dyn Iterator<Item = String>) -> String {
        let conclusion = conclusions.next().unwrap_or_default();
        let shown = premises(step, depth);
        let mut above: Vec<String> =
            shown.iter().map(|premise| self.set(premise, depth + 1, conclusions)).collect();
        if shown.len() < step.premises.len() {
            above.push(self.leaf("\\vdots"));
        }
        if above.is_empty() {
            above.push(self.leaf(" "));
        }
        let rule = format!("\\amRule{{({})}}", characters::text(step.rule.name));
        match self {
            Tree::Mathpartir => {
                format!("\\inferrule*[right={{{rule}}}]\n{{{}}}\n{{{conclusion}}}", above.join(" \\\\\n"))
            }
            Tree::Fractions => format!("\\dfrac{{{}}}\n{{{conclusion}}}\\;{rule}", above.join("\n\\qquad\n")),
            Tree::Bussproofs => {
                let inference = INFERENCES[above.len() - 1];
                format!("{}\n\\RightLabel{{{rule}}}\n\\{inference}InfC{{${conclusion}$}}", above.join("\n"))
            }
        }
    }

    fn leaf(self, content: &str) -> String {
        match self {
            Tree::Mathpartir | Tree::Fractions => content.into(),
            Tree::Bussproofs => format!("\\AxiomC{{${content}$}}"),
        }
    }
}
