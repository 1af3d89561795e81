//! One request and response API, in serde types. The page and the command are thin clients of it.
//!
//! Ask an [`Engine`] a [`Question`] about a [`Subject`], and get its answer or a [`Rejection`]. A request is
//! made with its `new`, and its other fields are then set as needed. Every [`Span`] counts UTF-8 bytes.
//!
//! A search may be long. A [`Job`] does it in slices, so the caller can show progress or give up:
//!
//! ```
//! use amends_core::api::{Engine, Explore, Language, Question, Subject};
//!
//! let mut job = Engine::new().start(Explore::new(Subject::new("a<> | a().b<>", Language::Webpi)));
//! let response = loop {
//!     match job.advance() {
//!         Some(response) => break response,
//!         None => eprintln!("{} states so far", job.states()),
//!     }
//! };
//! assert_eq!(Explore::answer_in(response)?.states, 2);
//! # Ok::<(), amends_core::api::Rejection>(())
//! ```

mod agree;
mod check;
mod compare;
mod contest;
mod detect;
mod encode;
mod engine;
mod evidence;
mod examples;
mod exercise;
mod explained;
mod explore;
mod export;
mod findings;
mod game;
mod grade;
mod graph;
mod interfaces;
mod language;
mod lesson;
mod link;
mod listed;
mod load;
mod lockstep;
mod pictures;
mod problem;
mod relation;
mod replay;
mod request;
mod run;
mod scene;
mod source_map;
mod step;
mod subject;
mod templates;
mod traces;
mod utf16;
mod verify;
mod vocabulary;
mod walk;

pub use crate::analysis::findings::FindingKind;
pub use crate::analysis::game::Player;
pub use crate::analysis::inclusion::Side;
pub use crate::analysis::traces::Trace;
pub use crate::analysis::views::{View, Way};
pub use crate::bpel::concrete::{
    Change, Entry, Happening, PartnerRule, Reply, Scenario, ScenarioStep, wsdl_imports,
};
pub use crate::bpel::decode;
pub use crate::draw::{Drawing, Element, Part, Point, Rect, Reference, Shape};
pub use crate::model::{Ending, Limit, Options};
pub use crate::text::{Mark, Notation, Printed, Role, Severity, Span};
pub use agree::{Agree, Agreement, AgreementVerdict, Inexpressible, OnlyIn, Witness};
pub use check::{Check, Checked};
pub use compare::{Bisimulation, Compare, Compared, Distinction, OneSided, Related};
pub use encode::{Encode, Encoded};
pub use engine::{Engine, Job};
pub use evidence::Evidence;
pub use examples::{Example, ExampleGroup};
pub use exercise::{Exercise, Goal};
pub use explained::{Explained, Inference, Rule};
pub use explore::{Explore, Explored};
pub use export::{Export, Exported, Format, Latex, Matter};
pub use findings::{Examine, Finding, Findings};
pub use game::{Game, GameMove, Play, Round};
pub use grade::{Grade, Graded, Mismatch};
pub use graph::{Graph, Graphed};
pub use interfaces::Unmet;
pub use language::Language;
pub use lesson::{Block, Inline, Lesson};
pub use link::Opened;
pub use lockstep::{Lane, Lanes, Lockstep};
pub use pictures::{Diagram, Pictured, Pictures};
pub use problem::{Input, Note, Problem, Rejection};
pub use relation::Relation;
pub use replay::{Replay, Replayed};
pub use request::{Question, Request, Response};
pub use run::{Played, Run};
pub use scene::{Attachment, GraphSettings, Scene, Tab};
pub use step::{Move, Step, Stepped};
pub use subject::Subject;
pub use templates::{Pattern, Suggest, Suggestions, Template};
pub use traces::{TraceList, Traces};
pub use utf16::Utf16;
pub use verify::{Verified, Verify};
