//! The rules, as they are shown. The paper leaves them unnamed, so each is named for its construct.
//! δ is any action, η is any but the tick √, ε has completed, ⊠ has failed, and ⊟ was terminated by force.

use crate::model::{Rule, Turn};

pub static SKIP: Rule = Rule::new("SKIP", &[], "skip —τ→ ε", "skip completes at once.");
pub static THROW: Rule = Rule::new("THROW", &[], "throw —τ→ ⊠", "throw fails at once.").marked(Turn::Fault);
pub static ASSIGN: Rule = Rule::new(
    "ASSIGN",
    &[],
    "⟨x := e, σ⟩ —τ→ ⟨ε, σ[x ↦ σ(e)]⟩",
    "An assignment changes all its variables at once.",
);
pub static UNDEFINED: Rule =
    Rule::new("UNDEFINED", &["A divides by zero"], "A —τ→ ⊠", "A division by zero is a fault.");
pub static REC: Rule = Rule::new("REC", &[], "⟨rec a x, σ⟩ —a.v→ ⟨ε, σ[x ↦ v]⟩", "A message arrives.");
pub static REP: Rule = Rule::new("REP", &[], "⟨rep a x, σ⟩ —a.σ(x)→ ⟨ε, σ⟩", "A reply is sent.");
pub static INV: Rule =
    Rule::new("INV", &[], "⟨inv a x y, σ⟩ —a.v→ ⟨ε, σ[y ↦ v]⟩", "A partner is called, and answers.");
pub static PARTNER_FAULT: Rule =
    Rule::new("PARTNER-FAULT", &["A is a rec, a rep or an inv"], "A —a→ ⊠", "A communication fails.")
        .marked(Turn::Fault);
pub static WAIT: Rule =
    Rule::new("WAIT", &["t > 1"], "wait t —√→ wait t − 1", "A tick brings the deadline nearer.");
pub static WAIT_END: Rule = Rule::new("WAIT-END", &[], "wait 1 —√→ ε", "The last tick ends the wait.");
pub static IDLE: Rule = Rule::new(
    "IDLE",
    &["A has ended, or waits for a message or a link"],
    "A —√→ A",
    "Time passes, and changes nothing here.",
);
pub static FORCED: Rule = Rule::new(
    "FORCED",
    &["a sibling has failed", "A —δ→ ε"],
    "A —δ→ ⊟",
    "Once a sibling has failed, a branch finishes its basic activity and stops.",
)
.marked(Turn::Fault);
pub static FORCED_WAITING: Rule = Rule::new(
    "FORCED-WAITING",
    &["a sibling has failed", "A waits for a link"],
    "A —τ→ ⊟",
    "Once a sibling has failed, a branch no longer waits for a link.",
);

pub static SEQ: Rule =
    Rule::new("SEQ", &["A —δ→ A′"], "A ; B —δ→ A′ ; B", "The first part of a sequence acts.");
pub static SEQ_NEXT: Rule =
    Rule::new("SEQ-NEXT", &[], "ε ; B —τ→ B", "The first part has completed, so the second starts.");
pub static SEQ_STOP: Rule = Rule::new(
    "SEQ-STOP",
    &["A —δ→ ⊠ or ⊟"],
    "A ; B —δ→ ⊠ or ⊟",
    "A fault or a forced termination skips the rest of a sequence.",
);
pub static IF_TRUE: Rule =
    Rule::new("IF-TRUE", &["σ(b) = true"], "A ◁ b ▷ B —τ→ A", "The condition holds, so the left side runs.");
pub static IF_FALSE: Rule = Rule::new(
    "IF-FALSE",
    &["σ(b) = false"],
    "A ◁ b ▷ B —τ→ B",
    "The condition does not hold, so the right side runs.",
);
pub static LOOP: Rule = Rule::new(
    "LOOP",
    &["σ(b) = true"],
    "b ∗ A —τ→ A ; b ∗ A",
    "The condition holds, so another round starts.",
);
pub static LOOP_END: Rule = Rule::new(
    "LOOP-END",
    &["σ(b) = false"],
    "b ∗ A —τ→ ε",
    "The condition does not hold, so the loop completes.",
);
pub static PICK: Rule = Rule::new(
    "PICK",
    &["g —δ→ ε"],
    "g → A □ B —δ→ A",
    "A message, or an alarm that expires, decides an external choice.",
);
pub static PICK_WAIT: Rule = Rule::new(
    "PICK-WAIT",
    &["no alarm expires"],
    "wait t → A □ B —√→ wait t − 1 → A □ B′",
    "A tick brings every alarm nearer, and decides nothing.",
);
pub static EITHER: Rule =
    Rule::new("EITHER", &["A —δ→ A′"], "A ⊓ B —δ→ A′", "The side that takes a step wins an internal choice.");

pub static JOIN: Rule = Rule::new(
    "JOIN",
    &["σ(b) = true"],
    "join (b) A —τ→ A",
    "The incoming links are known, and let the activity start.",
);
pub static JOIN_FAIL: Rule = Rule::new(
    "JOIN-FAIL",
    &["σ(b) = false"],
    "join (b) A —τ→ ⊠",
    "A join condition that is false is a fault.",
)
.marked(Turn::Fault);
pub static SOURCE: Rule = Rule::new(
    "SOURCE",
    &["A —δ→ A′"],
    "A links {l := b} —δ→ A′ links {l := b}",
    "The source of a link acts.",
);
pub static SOURCE_END: Rule = Rule::new(
    "SOURCE-END",
    &[],
    "⟨ε links {l := b}, σ⟩ —τ→ ⟨ε, σ[l ↦ σ(b)]⟩",
    "A source that has completed sets its links.",
);
pub static SOURCE_FAIL: Rule = Rule::new(
    "SOURCE-FAIL",
    &["A —δ→ ⊠ or ⊟"],
    "⟨A links {l := b}, σ⟩ —δ→ ⟨⊠ or ⊟, σ[l ↦ false]⟩",
    "A source that does not complete makes its links false.",
);

pub static FLOW: Rule = Rule::new("FLOW", &["A —η→ A′"], "A ∥ B —η→ A′ ∥ B", "One branch of a flow acts.");
pub static FLOW_TICK: Rule = Rule::new(
    "FLOW-TICK",
    &["A —√→ A′", "B —√→ B′"],
    "A ∥ B —√→ A′ ∥ B′",
    "Time passes for all branches at once.",
);
pub static FLOW_END: Rule = Rule::new(
    "FLOW-END",
    &["A —δ→ A′", "every branch has now ended"],
    "⟨A ∥ B, α⟩ —δ→ ⟨ε, ⊠ or ⊟, (α₁ ∥ α₂) · α⟩",
    "A flow ends with its last branch, fails if any branch did, and keeps their closures side by side.",
);
pub static FLOW_AGAIN: Rule = Rule::new(
    "FLOW-AGAIN",
    &["σ(l) is determined"],
    "⟨A ∥{l} B, σ⟩ —τ→ ⟨A ∥{l} B, σ[l ↦ undetermined]⟩",
    "A flow that starts again forgets its links.",
);

pub static SCOPE: Rule = Rule::new(
    "SCOPE",
    &["⟨A, β⟩ —δ→ ⟨A′, β′⟩"],
    "⟨{A ? C : F}n, α, β⟩ —δ→ ⟨{A′ ? C : F}n, α, β′⟩",
    "The body of a scope acts, with the scope's own closures.",
);
pub static INSTALL: Rule = Rule::new(
    "INSTALL",
    &[],
    "⟨{ε ? C : F}n, α, β⟩ —τ→ ⟨ε, (Cn : β) · α⟩",
    "A scope that completes installs its compensation handler, with the closures gathered inside it.",
);
pub static PROCESS_END: Rule =
    Rule::new("PROCESS-END", &[], "{|ε : F|} —τ→ ε", "The process completes, and its closures are dropped.");
pub static CATCH: Rule = Rule::new(
    "CATCH",
    &["A —η→ ⊠"],
    "⟨{A ? C : F}n, α, β⟩ —η→ ⟨⟨F⟩n, α, β⟩",
    "A fault starts the fault handler, which sees the closures gathered inside the scope.",
)
.marked(Turn::Recovery);
pub static SCOPE_STOP: Rule = Rule::new(
    "SCOPE-STOP",
    &["A —δ→ ⊟"],
    "{A ? C : F}n —δ→ ⊟",
    "A scope that is terminated runs no handler, and its closures are lost.",
);
pub static UNDO: Rule = Rule::new(
    "UNDO",
    &["(Cn : β) is the latest closure of n in α"],
    "⟨undo n, α⟩ —τ→ ⟨⟨C⟩n, α, β⟩",
    "undo runs the installed handler, in the context that was saved with it.",
)
.marked(Turn::Recovery);
pub static UNDO_NOTHING: Rule = Rule::new(
    "UNDO-NOTHING",
    &["α has no closure of n"],
    "⟨undo n, α⟩ —τ→ ⟨skip, α⟩",
    "Without a closure, undo does nothing.",
);
pub static HANDLER: Rule = Rule::new(
    "HANDLER",
    &["⟨A, β⟩ —δ→ ⟨A′, β′⟩"],
    "⟨⟨A⟩n, α, β⟩ —δ→ ⟨⟨A′⟩n, α, β′⟩",
    "A handler acts in its own context. When it ends, the enclosing one comes back.",
);
