//! What only the page and the command need. It may change in any release, so other programs should not use it.

pub use crate::analysis::findings::AssumptionKind;
pub use crate::api::engine::observer::{EventMap, Observer};
pub use crate::api::languages::definition::{Abilities, EditorMode};
pub use crate::api::requests::advice::{Advice, Advise};
pub use crate::api::requests::agree::Covered;
pub use crate::api::requests::assumption::Assumption;
pub use crate::api::requests::audit::{
    Audit, AuditFinding, Audited, AuditedFile, AuditedGroup, Checks, FileProblem, WireEnd, Wired,
};
pub use crate::api::requests::blame::Blame;
pub use crate::api::requests::caveats::{Caveats, Qualify};
pub use crate::api::requests::dispute::{Dispute, Disputed, Stage};
pub use crate::api::requests::failures::{FailureRow, FailureTable, Failures, Reached, Unreached};
pub use crate::api::requests::figure::{Depict, Depicted, Figure, Figured, Motif, Sight};
pub use crate::api::requests::fit::{Course, Fit, Fitted, Outcome};
pub use crate::api::requests::fitted_diagram::{Diagrammed, FittedDiagram};
pub use crate::api::requests::graph::Visit;
pub use crate::api::requests::law::{Counterexample, Law, Tested};
pub use crate::api::requests::onward::{Onward, Pace};
pub use crate::api::requests::outcome::{Caller, Concern, FailureOutcome, Gets, Handler, SecondFailure};
pub use crate::api::requests::past::Past;
pub use crate::api::requests::promela::{Promela, PromelaModel};
pub use crate::api::requests::reading::{Alternatives, Readings};
pub use crate::api::requests::repair::Repair;
pub use crate::api::requests::report::AuditReport;
pub use crate::api::requests::showcase::{Showcase, Shown};
pub use crate::api::requests::templates::Sense;
pub use crate::api::requests::together::{JointStep, StepTogether, SteppedTogether};
pub use crate::api::requests::unfold::{Bracketed, PaperEquation, Unfold, Unfolded};
pub use crate::api::requests::unpack::Unpack;
pub use crate::api::scenes::comparing::FormulaGame;
pub use crate::api::scenes::stored::Stored;
pub use crate::api::scenes::trail::{Deed, Track, Trail, Trails};
pub use crate::api::teaching::answer::Answer;
pub use crate::api::teaching::assess::Assess;
pub use crate::api::teaching::exercise::AnswerForm;
pub use crate::api::teaching::marking::hand_in::HandIn;
pub use crate::api::teaching::marking::{MarkSheet, Marked, Marks, Standing, Student, Submitted};
pub use crate::api::teaching::sheet::{Publish, Published, Purpose, ReadLesson};
pub use crate::api::teaching::try_out::TryOut;
pub use crate::bpel::failures::Order;
pub use crate::bpel::project::JointMove;
pub use crate::bpel::project::files::Role as FileRole;
pub use crate::diagram::{Folding, Heading};
pub use crate::draw::ChartLine;
pub use crate::draw::Frame;
pub use crate::draw::latex::Tree;
