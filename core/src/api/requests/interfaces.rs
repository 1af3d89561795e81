//! Compatibility and substitutivity of two interfaces, or of those that two processes translate to.

use crate::analysis::Verdict;
use crate::api::engine::Context;
use crate::api::engine::load::{Loaded, WIDTH};
use crate::api::languages::Program;
use crate::api::{
    Compare, Compared, Distinction, Language, Note, OneSided, Rejection, Relation, Side, Subject,
};
use crate::encode::interface::operations;
use crate::interface::{self, Breach, compatibility, substitutivity};
use crate::text::Lines;
use serde::{Deserialize, Serialize};

/// A condition of a definition that two interfaces do not meet.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Unmet {
    /// What the definition asks for.
    pub condition: String,
    /// The action that breaks it.
    pub action: Option<String>,
    /// The side whose text `note` points into.
    pub side: Side,
    /// What breaks it, and where.
    #[serde(flatten)]
    pub note: Note,
}

impl Compare {
    /// A process stands for its translation.
    pub(crate) fn of_interfaces(self) -> Compare {
        let translated = |subject: Subject| match subject.runs_in() {
            Language::Bpel => subject.encoded_as(Language::Interface),
            _ => subject,
        };
        Compare { left: translated(self.left), right: translated(self.right), ..self }
    }

    pub(crate) async fn interfaces(&self, cx: &Context) -> Result<Compared, Rejection> {
        let sides = super::contest::Sides::load(self, cx)?;
        let [left, right] = sides.trees(Program::interface);
        let in_source = |breach: Breach| {
            let span = sides.loaded[breach.side as usize].origin(breach.span).unwrap_or_default();
            Breach { span, ..breach }
        };
        let mut composition = None;
        let verdict = if self.by == Relation::Compatible {
            let composed = compatibility::compose(&left, &right).map_err(in_source);
            let composed = composed.and_then(|composed| unanswered(&sides.loaded).map_or(Ok(composed), Err));
            composed.map_or_else(Verdict::Fails, |composed| {
                let mut printed = interface::print(&composed).render(self.notation, WIDTH);
                // Its parts come from two texts, so no mark can lead back.
                printed.marks.retain(|mark| !matches!(mark.role, crate::text::Role::Origin(_)));
                composition = Some(printed);
                Verdict::Holds
            })
        } else {
            substitutivity::substitutes(&left, &right, &sides.loaded[0].options, &cx.meter)
                .await
                .map(in_source)
        };
        let found = Compared::of(verdict.map(|breach| self.explain(breach)));
        Ok(Compared { composition, bound: sides.bound(), states: cx.meter.states(), ..found })
    }

    fn explain(&self, breach: Breach) -> Distinction {
        let Breach { condition, message, action, side, span, run } = breach;
        let text = &[&self.left, &self.right][side as usize].text;
        let note = Note::at(&Lines::new(text), span, message);
        let reason = format!(
            "The definition asks that {condition}. But {} (line {} on the {}).",
            note.message,
            note.line,
            side.name()
        );
        let shared = run.len().saturating_sub(1) as u32;
        let trace =
            (!run.is_empty()).then_some(OneSided { events: run, end: None, only_in: Side::Right, shared });
        let unmet = Unmet { condition: condition.into(), action, side, note };
        Distinction { reason, trace, unmet: Some(unmet), ..Distinction::default() }
    }
}

/// Of two processes, a call that one makes and the other does not answer.
fn unanswered([left, right]: &[Loaded; 2]) -> Option<Breach> {
    operations::unanswered(left.source().bpel()?, right.source().bpel()?)
}
