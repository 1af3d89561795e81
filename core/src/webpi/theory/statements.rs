//! The rules as the slides set them. Those that the slides leave out are the asynchronous π-calculus's.

use crate::model::Rule;

pub static IFT: Rule = Rule::new("ift", &[], "if x = x then P else Q → P", "The names are the same.");
pub static IFF: Rule = Rule::new("iff", &["x ≠ y"], "if x = y then P else Q → Q", "The names differ.");

pub mod labelled {
    use super::*;

    pub static OUT: Rule = Rule::new("out", &[], "x⟨ṽ⟩ —x⟨ṽ⟩→ 0", "A message leaves.");
    pub static IN: Rule = Rule::new(
        "in",
        &[],
        "Σ xᵢ(ũᵢ).Pᵢ —xᵢ(ṽ)→ Pᵢ{ṽ/ũᵢ}",
        "An input takes a message, and its alternatives are gone.",
    );
    pub static REP: Rule = Rule::new(
        "rep",
        &[],
        "!x(ũ).P —x(ṽ)→ P{ṽ/ũ} | !x(ũ).P",
        "A replicated input takes a message and stays.",
    );
    pub static COM: Rule = Rule::new(
        "com",
        &["P —x⟨ṽ⟩→ P′", "Q —x(ṽ)→ Q′"],
        "P | Q —τ→ P′ | Q′",
        "One part takes the message that another sends.",
    );
    pub static ABORT: Rule = Rule::new(
        "abort",
        &["inp(P)"],
        "⟨|P ; Q|⟩x —x()→ ⟨|xtr(P) | Q ; 0|⟩",
        "A signal from outside aborts the workunit, and its handler runs where nothing can abort it.",
    );
    pub static SELF: Rule = Rule::new(
        "self",
        &["P —x⟨⟩→ P′", "inp(P)"],
        "⟨|P ; Q|⟩x —τ→ ⟨|xtr(P′) | Q ; 0|⟩",
        "The term's own signal aborts the workunit. By the floating law it may be in the body or beside it.",
    );
    pub static WUNIT: Rule = Rule::new(
        "wunit",
        &["P —μ→ P′", "bn(μ) ∩ (fn(Q) ∪ {x}) = ∅"],
        "⟨|P ; Q|⟩x —μ→ ⟨|P′ ; Q|⟩x",
        "The body of a workunit acts.",
    );
    pub static PAR: Rule = Rule::new(
        "par",
        &["P —μ→ P′", "bn(μ) ∩ fn(Q) = ∅"],
        "P | Q —μ→ P′ | Q",
        "The other parts stay as they are.",
    );
    pub static RES: Rule =
        Rule::new("res", &["P —μ→ P′", "z ∉ n(μ)"], "(νz) P —μ→ (νz) P′", "The private names stay private.");
    pub static OPEN: Rule = Rule::new(
        "open",
        &["P —x⟨ṽ⟩→ P′", "z̃ ⊆ ṽ", "x ∉ z̃"],
        "(νz̃) P —(νz̃) x⟨ṽ⟩→ P′",
        "A message carries private names out, and the environment learns them under new names.",
    );
}

pub mod timed {
    use super::*;

    pub static COM: Rule = Rule::new("com", &[], "x⟨ṽ⟩ | x(ũ).P → P{ṽ/ũ}", "An input takes a message.");
    pub static REP: Rule = Rule::new(
        "rep",
        &[],
        "x⟨ṽ⟩ | !x(ũ).P → P{ṽ/ũ} | !x(ũ).P",
        "A replicated input takes a message and stays.",
    );
    pub static FAIL: Rule = Rule::new(
        "fail",
        &[],
        "s⟨⟩ | ⟨|z(ũ).P | Q ; R|⟩sⁿ⁺¹ → ⟨|z(ũ).P | φ(Q) ; R|⟩s⁰",
        "A signal ends the workunit's time at once, and its handler runs.",
    );
    pub static STOP: Rule = Rule::new(
        "stop",
        &[],
        "timerⁿ⁺¹(x(ũ).P, Q) | x⟨ṽ⟩ → P{ṽ/ũ}",
        "The message comes in time, and the timer is gone.",
    );
    pub static IDLE: Rule = Rule::new(
        "idle",
        &[],
        "P → φ(P)",
        "One unit of time passes. Every running timer counts down, and one that reaches 0 times out.",
    );
    pub static UNIT: Rule = Rule::new(
        "unit",
        &["P → Q"],
        "⟨|P ; R|⟩sⁿ⁺¹ → ⟨|Q ; R|⟩sⁿ",
        "The body reduces, which takes one unit of the workunit's time.",
    );
    pub static PAR: Rule = Rule::new(
        "par",
        &["P → Q"],
        "P | R → Q | φ(R)",
        "The reduction takes one unit of time for the other parts too.",
    );
    pub static RES: Rule = Rule::new("res", &["P → Q"], "(νx) P → (νx) Q", "The private names stay private.");
}
