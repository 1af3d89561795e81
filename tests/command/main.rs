//! The product from outside: the command, the public API, and what ships with them.

mod cases;
mod compare;
mod contract;
mod corpus;
mod courses;
mod data;
mod examples;
mod exercises;
mod exports;
mod fitting;
mod following;
mod fuzz;
mod graphs;
mod house;
mod lessons;
mod limits;
mod links;
mod manual;
mod narration;
mod pictures;
mod precise;
mod stepping;
mod styles;
mod support;
mod verify;
