//! One request and response API, in serde types. The page and the command are thin clients of it.
//!
//! Ask an [`Engine`] a [`Question`] about a [`Subject`]. Every [`Span`] counts UTF-8 bytes.

mod agree;
mod check;
mod detect;
mod encode;
mod engine;
mod exercise;
mod explore;
mod language;
mod load;
mod problem;
mod request;
mod scene;
mod source_map;
mod subject;
mod traces;
mod utf16;

pub use crate::analysis::traces::Trace;
pub use crate::model::{Ending, Limit, Options};
pub use crate::text::{Mark, Notation, Printed, Role, Severity, Span};
pub use agree::{Agree, Agreement, AgreementVerdict, Inexpressible, OnlyIn, Witness};
pub use check::{Check, Checked};
pub use encode::{Encode, Encoded};
pub use engine::{Engine, Job};
pub use exercise::{Exercise, Goal};
pub use explore::{Explore, Explored};
pub use language::Language;
pub use problem::{Input, Note, Problem, Rejection};
pub use request::{Question, Request, Response};
pub use scene::{Attachment, GraphSettings, Scene, Tab};
pub use subject::Subject;
pub use traces::{TraceList, Traces};
pub use utf16::Utf16;
