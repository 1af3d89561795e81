//! Which boxes of a large diagram are folded, and the outline that leads to them.

use super::blocks;
use crate::bpel::syntax::{ActivityId, Kind, Process};
use crate::model::Status;
use crate::text::Span;
use serde::{Deserialize, Serialize};

/// A process of up to this many activities is drawn whole, and its boxes have no signs to fold them.
const SMALL: usize = 30;
/// In a larger process, a scope starts folded if it has this many activities.
const FOLDED_SCOPE: usize = 4;
/// The same for any other box.
const FOLDED_BOX: usize = 16;
const MAX_HEADINGS: usize = 300;

/// The reader opens a box, with those around it, or folds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Folding {
    /// The box's activity, counted in the order of the text.
    pub activity: u32,
    /// Whether it is to be open.
    pub opens: bool,
}

/// An entry of a diagram's outline.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Heading {
    /// The title of its box.
    pub title: String,
    /// How many entries it is inside.
    pub depth: u32,
    /// Its place in the source.
    pub span: Span,
    /// What brings its box into view.
    pub opening: Folding,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fold {
    Open,
    /// With the number of activities inside.
    Closed(usize),
}

/// By activity. A box that cannot be folded has none.
pub type Folds = Vec<Option<Fold>>;

pub fn none(process: &Process) -> Folds {
    vec![None; process.activities.len()]
}

/// What is running is open at first, and the reader has the last word.
pub fn chosen(process: &Process, statuses: &[Option<Status>], foldings: &[Folding]) -> Folds {
    let sizes = sizes(process);
    let mut folds: Folds = process.ids().map(|id| at_first(process, id, &sizes)).collect();
    for id in process.ids().filter(|id| statuses[id.0 as usize] == Some(Status::Running)) {
        set(&mut folds, id, Fold::Open);
    }
    for folding in foldings.iter().filter(|folding| (folding.activity as usize) < sizes.len()) {
        let id = ActivityId(folding.activity);
        if folding.opens {
            process.ancestors(id).chain([id]).for_each(|around| set(&mut folds, around, Fold::Open));
        } else {
            set(&mut folds, id, Fold::Closed(sizes[id.0 as usize] - 1));
        }
    }
    folds
}

fn set(folds: &mut Folds, id: ActivityId, fold: Fold) {
    if let Some(foldable) = &mut folds[id.0 as usize] {
        *foldable = fold;
    }
}

fn at_first(process: &Process, id: ActivityId, sizes: &[usize]) -> Option<Fold> {
    let (size, whole) = (sizes[id.0 as usize], sizes[0]);
    if whole <= SMALL || size == 1 || id == Process::ROOT || is_plain_sequence(process, id) {
        return None;
    }
    let is_large = size >= if process.scope(id).is_some() { FOLDED_SCOPE } else { FOLDED_BOX };
    // To fold a box that holds most of the process would leave nothing to see.
    let is_minor = 2 * size <= whole;
    Some(if is_large && is_minor { Fold::Closed(size - 1) } else { Fold::Open })
}

/// A sequence whose arrows say all that there is to say.
pub fn is_plain_sequence(process: &Process, id: ActivityId) -> bool {
    matches!(process[id].kind, Kind::Sequence(_)) && process[id].name.is_none()
}

/// How many activities each one has, itself included.
fn sizes(process: &Process) -> Vec<usize> {
    let mut sizes = vec![1; process.activities.len()];
    for index in (0..sizes.len()).rev() {
        let children = process.children(ActivityId(index as u32));
        sizes[index] += children.iter().map(|child| sizes[child.0 as usize]).sum::<usize>();
    }
    sizes
}

/// The scopes and the other large boxes. A small process needs no outline.
pub fn outline(process: &Process) -> Vec<Heading> {
    let sizes = sizes(process);
    let is_listed = |&id: &ActivityId| {
        let is_notable = process.scope(id).is_some() || sizes[id.0 as usize] >= FOLDED_BOX;
        is_notable && at_first(process, id, &sizes).is_some()
    };
    let heading = |id: ActivityId| Heading {
        title: blocks::title(process, id),
        depth: process.ancestors(id).filter(|&around| around != id).filter(is_listed).count() as u32,
        span: process[id].span,
        opening: Folding { activity: id.0, opens: true },
    };
    process.ids().filter(is_listed).take(MAX_HEADINGS).map(heading).collect()
}
