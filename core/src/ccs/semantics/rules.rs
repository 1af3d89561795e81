//! The rules of CCS, by their names in Milner's *Communication and Concurrency*.

use crate::model::Rule;

pub static ACT: Rule = Rule::new("Act", &[], "α.P —α→ P", "A prefix does its action, and goes on.");
pub static SUM: Rule =
    Rule::new("Sum", &["Pⱼ —α→ P′"], "Σ Pᵢ —α→ P′", "One summand acts, and the others are gone.");
pub static COM1: Rule =
    Rule::new("Com1", &["P —α→ P′"], "P | Q —α→ P′ | Q", "The first part acts, and the rest stays as it is.");
pub static COM2: Rule =
    Rule::new("Com2", &["Q —α→ Q′"], "P | Q —α→ P | Q′", "A later part acts, and the rest stays as it is.");
pub static COM3: Rule = Rule::new(
    "Com3",
    &["P —a→ P′", "Q —ā→ Q′"],
    "P | Q —τ→ P′ | Q′",
    "Two parts do an action and its co-action together, and nobody else sees it.",
);
pub static RES: Rule = Rule::new(
    "Res",
    &["P —α→ P′", "α, ᾱ ∉ L"],
    "P \\ L —α→ P′ \\ L",
    "An action passes a restriction that does not name it.",
);
pub static REL: Rule =
    Rule::new("Rel", &["P —α→ P′"], "P[f] —f(α)→ P′[f]", "From outside, the action is seen by its new name.");
pub static CON: Rule =
    Rule::new("Con", &["P —α→ P′", "A ≝ P"], "A —α→ P′", "A name does what its definition does.");
