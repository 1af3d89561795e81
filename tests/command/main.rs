//! The product from outside: the command, the public API, and what ships with them.

mod cases;
mod contract;
mod corpus;
mod examples;
mod exercises;
mod exports;
mod graphs;
mod house;
mod lessons;
mod links;
mod manual;
mod pictures;
mod stepping;
mod support;
