//! BPEL0, the scope-based compensable flow language.
