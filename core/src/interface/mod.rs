//! Signature and protocol interfaces.
