//! WS-BPEL 2.0 and BPEL4WS 1.1.

pub mod data_syntax;
pub mod syntax;
