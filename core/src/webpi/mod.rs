//! webπ∞: the asynchronous π-calculus with transactions.

pub mod syntax;
