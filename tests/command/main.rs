//! The product from outside: the command, the public API, and what ships with them.

mod cases;
mod contract;
mod examples;
mod house;
mod support;
