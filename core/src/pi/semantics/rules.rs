//! The rules of the π-calculus, after Sangiorgi and Walker. Each rule for `|` and `+` also holds the other way round.

use crate::model::Rule;

pub mod reduction {
    use super::Rule;

    pub static COM: Rule = Rule::new(
        "Com",
        &[],
        "(x⟨ṽ⟩.P + M) | (x(ũ).Q + N) → P | Q{ṽ/ũ}",
        "A sender and a receiver act together, and their alternatives are gone. A match that holds is passed on the way.",
    );
    pub static REP: Rule = Rule::new(
        "Rep",
        &["P | !P | Q → R"],
        "!P | Q → R",
        "A replication gives a copy of itself to take the step, and stays.",
    );
    pub static TAU: Rule =
        Rule::new("Tau", &[], "τ.P + M → P", "A silent prefix acts, and its alternatives are gone.");
    pub static PAR: Rule =
        Rule::new("Par", &["P → P′"], "P | Q → P′ | Q", "The other parts stay as they are.");
    pub static RES: Rule =
        Rule::new("Res", &["P → P′"], "(νz) P → (νz) P′", "A step can be taken under a restriction.");
}

pub static OUT: Rule = Rule::new("Out", &[], "x⟨ṽ⟩.P —x⟨ṽ⟩→ P", "An output sends its names, and goes on.");
pub static IN: Rule = Rule::new(
    "In",
    &[],
    "x(ũ).P —x(ṽ)→ P{ṽ/ũ}",
    "An input takes any names. The label says which, so the rule is early.",
);
pub static TAU: Rule = Rule::new("Tau", &[], "τ.P —τ→ P", "A silent prefix acts.");
pub static SUM: Rule =
    Rule::new("Sum", &["P —α→ P′"], "P + Q —α→ P′", "One summand acts, and the others are gone.");
pub static MATCH: Rule = Rule::new("Match", &["P —α→ P′"], "[x=x] P —α→ P′", "The names are the same.");
pub static MISMATCH: Rule =
    Rule::new("Mismatch", &["P —α→ P′", "x ≠ y"], "[x≠y] P —α→ P′", "The names differ.");
pub static PAR: Rule = Rule::new(
    "Par",
    &["P —α→ P′", "bn(α) ∩ fn(Q) = ∅"],
    "P | Q —α→ P′ | Q",
    "One part acts, and the others stay.",
);
pub static COMM: Rule = Rule::new(
    "Comm",
    &["P —x⟨ṽ⟩→ P′", "Q —x(ṽ)→ Q′"],
    "P | Q —τ→ P′ | Q′",
    "One part receives the names that another sends.",
);
pub static CLOSE: Rule = Rule::new(
    "Close",
    &["P —(νz̃) x⟨ṽ⟩→ P′", "Q —x(ṽ)→ Q′", "z̃ ∩ fn(Q) = ∅"],
    "P | Q —τ→ (νz̃)(P′ | Q′)",
    "A private name is sent, and its scope grows to take in the receiver.",
);
pub static RES: Rule = Rule::new(
    "Res",
    &["P —α→ P′", "z ∉ n(α)"],
    "(νz) P —α→ (νz) P′",
    "The action does not mention the private names.",
);
pub static OPEN: Rule = Rule::new(
    "Open",
    &["P —x⟨ṽ⟩→ P′", "z ∈ ṽ", "z ≠ x"],
    "(νz) P —(νz) x⟨ṽ⟩→ P′",
    "A private name is sent out of its scope. The environment learns it under a new name.",
);
pub static REP: Rule =
    Rule::new("Rep", &["P —α→ P′"], "!P —α→ P′ | !P", "A copy acts, and the replication stays.");
pub static REP_COMM: Rule = Rule::new(
    "Rep-Comm",
    &["P —(νz̃) x⟨ṽ⟩→ P′", "P —x(ṽ)→ P″"],
    "!P —τ→ (νz̃)(P′ | P″) | !P",
    "Two copies communicate, and the replication stays.",
);
