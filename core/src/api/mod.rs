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

pub(crate) mod engine;
pub(crate) mod languages;
pub(crate) mod requests;
pub(crate) mod scenes;
pub(crate) mod teaching;
#[doc(hidden)]
pub mod unstable;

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
pub use crate::model::{Ending, Limit, Options, Style};
pub use crate::text::{Mark, Notation, Printed, Role, Severity, Span};
pub use engine::problem::{Input, Note, Problem, Rejection};
pub use engine::request::{Question, Request, Response};
pub use engine::subject::Subject;
pub use engine::utf16::Utf16;
pub use engine::{Engine, Job};
pub use languages::Language;
pub use requests::agree::{Agree, Agreement, AgreementVerdict, Inexpressible, OnlyIn, Witness};
pub use requests::check::{Check, Checked};
pub use requests::compare::{Bisimulation, Compare, Compared, Distinction, OneSided, Related};
pub use requests::encode::{Encode, Encoded};
pub use requests::evidence::Evidence;
pub use requests::explained::{Explained, Inference, Rule};
pub use requests::explore::{Explore, Explored};
pub use requests::export::{Export, Exported, Format, Latex, Matter};
pub use requests::findings::{Examine, Finding, Findings};
pub use requests::game::{Game, GameMove, Play, Round};
pub use requests::graph::{Graph, Graphed};
pub use requests::interfaces::Unmet;
pub use requests::lockstep::{Lane, Lanes, Lockstep};
pub use requests::pictures::{Diagram, Pictured, Pictures};
pub use requests::relation::Relation;
pub use requests::replay::{Replay, Replayed};
pub use requests::run::{Played, Run};
pub use requests::step::{Move, Step, Stepped};
pub use requests::suggest::{Suggest, Suggestions};
pub use requests::templates::{Pattern, Template};
pub use requests::traces::{TraceList, Traces};
pub use requests::verify::{Verified, Verify};
pub use scenes::examples::{Example, ExampleGroup};
pub use scenes::scene::{Attachment, GraphSettings, Scene, Tab};
pub use scenes::stored::Opened;
pub use teaching::exercise::{Exercise, Goal};
pub use teaching::grade::{Grade, Graded, Mismatch};
pub use teaching::lesson::{Block, Inline, Lesson};
