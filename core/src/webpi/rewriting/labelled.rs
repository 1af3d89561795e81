//! The labelled rules as the slides set them. Those that the slides leave out are the asynchronous π-calculus's.

use crate::model::{Rule, Turn};

pub static IFT: Rule = Rule::new("ift", &[], "if x = x then P else Q → P", "The names are the same.");
pub static IFF: Rule = Rule::new("iff", &["x ≠ y"], "if x = y then P else Q → Q", "The names differ.");

pub static OUT: Rule = Rule::new("out", &[], "x⟨ṽ⟩ —x⟨ṽ⟩→ 0", "A message leaves.");
pub static IN: Rule = Rule::new(
    "in",
    &[],
    "Σ xᵢ(ũᵢ).Pᵢ —xᵢ(ṽ)→ Pᵢ{ṽ/ũᵢ}",
    "An input takes a message, and its alternatives are gone.",
);
pub static REP: Rule =
    Rule::new("rep", &[], "!x(ũ).P —x(ṽ)→ P{ṽ/ũ} | !x(ũ).P", "A replicated input takes a message and stays.");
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
)
.marked(Turn::Fault);
pub static SELF: Rule = Rule::new(
    "self",
    &["P —x⟨⟩→ P′", "inp(P)"],
    "⟨|P ; Q|⟩x —τ→ ⟨|xtr(P′) | Q ; 0|⟩",
    "The term's own signal aborts the workunit. By the floating law it may be in the body or beside it.",
)
.marked(Turn::Fault);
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
