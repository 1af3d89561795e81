//! Compensating CSP.
