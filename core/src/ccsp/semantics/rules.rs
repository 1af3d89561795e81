//! The rules, as they are shown. ω is a terminal event (✓, ? or !), a is any other event, and α is either.
//! A standard process ends in 0, and a compensable one in its compensation.

use crate::model::{Rule, Turn};

pub static EVENT: Rule =
    Rule::new("EVENT", &[], "a —a→ SKIP", "An event happens, and nothing is left to do.");
pub static SKIP: Rule = Rule::new("SKIP", &[], "SKIP —✓→ 0", "SKIP ends with success.");
pub static THROW: Rule =
    Rule::new("THROW", &[], "THROW —!→ 0", "THROW ends by throwing an interrupt.").marked(Turn::Fault);
pub static YIELD: Rule = Rule::new("YIELD", &[], "YIELD —?→ 0", "YIELD may give way to an interrupt.");
pub static GO_ON: Rule =
    Rule::new("YIELD-GO-ON", &[], "YIELD —✓→ 0", "YIELD may also let the process go on.");
pub static CALL: Rule =
    Rule::new("CALL", &["N ≙ P", "P —α→ P′"], "N —α→ P′", "A name does what its definition does.");
pub static CHOICE: Rule = Rule::new(
    "CHOICE",
    &["P —α→ P′"],
    "P □ Q —α→ P′",
    "The first event or ending of either side decides a choice.",
);
pub static INDEXED: Rule = Rule::new(
    "INDEXED",
    &["v ∈ M", "P[v/x] —α→ P′"],
    "□ x∈M • P —α→ P′",
    "An input or an indexed choice offers every value of its set.",
);

pub static SEQ: Rule =
    Rule::new("SEQ", &["P —a→ P′"], "P ; Q —a→ P′ ; Q", "The first part of a sequence acts.");
pub static SEQ_NEXT: Rule = Rule::new(
    "SEQ-NEXT",
    &["P —✓→ R", "Q —α→ Q′"],
    "P ; Q —α→ ⟨Q′, R⟩",
    "Once the first part has succeeded the second acts, and any compensation R is kept.",
);
pub static SEQ_STOP: Rule = Rule::new(
    "SEQ-STOP",
    &["P —ω→ R", "ω ≠ ✓"],
    "P ; Q —ω→ R",
    "A throw or a yield skips the rest of a sequence.",
);
pub static KEEP: Rule = Rule::new(
    "KEEP",
    &["P —α→ P′"],
    "⟨P, Q⟩ —α→ ⟨P′, Q⟩",
    "The compensation Q of earlier work is kept, to run after that of later work.",
);

pub static HANDLE: Rule =
    Rule::new("HANDLE", &["P —a→ P′"], "P ▷ Q —a→ P′ ▷ Q", "A process acts while its handler waits.");
pub static HANDLE_END: Rule = Rule::new(
    "HANDLE-END",
    &["P —ω→ 0", "ω ≠ !"],
    "P ▷ Q —ω→ 0",
    "Without a throw, the handler is not needed.",
);
pub static CATCH: Rule =
    Rule::new("CATCH", &["P —!→ 0", "Q —α→ Q′"], "P ▷ Q —α→ Q′", "A throw starts the handler.")
        .marked(Turn::Recovery);

pub static PAR: Rule = Rule::new(
    "PAR",
    &["P —a→ P′", "a ∉ X"],
    "P ∥X Q —a→ P′ ∥X Q",
    "Either side does an event that is not shared.",
);
pub static SYNC: Rule = Rule::new(
    "SYNC",
    &["P —a→ P′", "Q —a→ Q′", "a ∈ X"],
    "P ∥X Q —a→ P′ ∥X Q′",
    "Both sides do a shared event together.",
);
pub static PAR_END: Rule = Rule::new(
    "PAR-END",
    &["P —ω→ R", "Q —ω′→ S"],
    "P ∥X Q —ω&ω′→ R ∥X S",
    "Both sides end together: a throw wins over a yield, and a yield over success.",
);

pub static PAIR: Rule =
    Rule::new("PAIR", &["P —a→ P′"], "P ÷ Q —a→ P′ ÷ Q", "The forward part of a pair acts.");
pub static PAIR_DONE: Rule =
    Rule::new("PAIR-DONE", &["P —✓→ 0"], "P ÷ Q —✓→ Q", "A pair that succeeds leaves its compensation.");
pub static PAIR_FAIL: Rule = Rule::new(
    "PAIR-FAIL",
    &["P —ω→ 0", "ω ≠ ✓"],
    "P ÷ Q —ω→ SKIP",
    "A pair that does not succeed leaves nothing to compensate.",
);
pub static PAIR_YIELD: Rule =
    Rule::new("PAIR-YIELD", &["P has not started"], "P ÷ Q —?→ SKIP", "A pair may yield before it starts.");

pub static BLOCK: Rule =
    Rule::new("BLOCK", &["P —a→ P′"], "[P] —a→ [P′]", "The forward part of a transaction acts.");
pub static COMMIT: Rule =
    Rule::new("COMMIT", &["P —✓→ R"], "[P] —✓→ 0", "A transaction that succeeds drops its compensations.");
pub static COMPENSATE: Rule = Rule::new(
    "COMPENSATE",
    &["P —!→ R", "R —α→ R′"],
    "[P] —α→ R′",
    "A transaction that throws runs its compensations, and ends as they end.",
)
.marked(Turn::Recovery);

/// Where a derivation uses several of these, the first says best what the step is about.
pub static TELLING: [&Rule; 8] = [&COMPENSATE, &CATCH, &SYNC, &EVENT, &THROW, &YIELD, &PAIR_YIELD, &COMMIT];
