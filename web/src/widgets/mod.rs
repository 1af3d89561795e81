//! What the tabs have in common, so that the same thing looks the same everywhere.

mod assumes;
mod controls;
mod editor;
mod focus;
mod icon;
mod line;
mod listing;
mod overlay;
mod problems;
mod room;
mod status;
mod term;
mod trace;
mod words;

pub use assumes::Assumes;
pub use controls::{Choice, LanguagePicker, Select, Switch, copy, typed, when};
pub use editor::Editor;
pub use focus::use_kept_focus;
pub use icon::Icon;
pub use overlay::{Menu, Modal};
pub use problems::{LineLink, Notes, ProblemList, is_lack};
pub use room::{Breadth, FillButton, use_breadth, use_filling, use_frame};
pub use status::{Badge, Limited, TaskStatus, awaiting_source, checking, unfinished};
pub use term::{InlineTerm, Term, use_columns};
pub use trace::{EndingBadge, ReplayButton, TraceView};
pub use words::{breakable, grouped, plural, prose, up_to};
