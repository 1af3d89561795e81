//! The diagram of a BPEL process: nested boxes, lanes for a flow, arrows for links, handlers beside their scopes.

mod arrange;
mod blocks;
mod folds;
mod links;
mod sheet;
#[cfg(test)]
mod tests;

pub use folds::{Folding, Heading, outline};

use crate::bpel::syntax::Process;
use crate::draw::{Direction, Drawing, Frame};
use crate::model::Status;
use crate::text::Span;
use arrange::{Spacing, arrange};
use blocks::{Sequences, blocks};
use rustc_hash::FxHashMap;

/// The whole process, running down. `progress` says how far the activities have come, if it is being run.
pub fn draw(process: &Process, progress: &[(Span, Status)]) -> Drawing {
    let spacing = Spacing::roomy(Direction::Down);
    let blocks = arrange(blocks(process, &folds::none(process), Sequences::Framed), spacing);
    sheet::draw(process, &blocks, &statuses(process, progress), spacing)
}

/// The process in the direction that suits the frame, with the boxes of a large one folded.
pub fn fitted(process: &Process, progress: &[(Span, Status)], frame: Frame, foldings: &[Folding]) -> Drawing {
    let statuses = statuses(process, progress);
    let arranged = |folds: &folds::Folds, direction| {
        let (spacing, sequences) = match process.links.is_empty() {
            true => (Spacing::compact(direction), Sequences::Bare),
            false => (Spacing::roomy(direction), Sequences::Framed),
        };
        (arrange(blocks(process, folds, sequences), spacing), spacing)
    };
    // The direction is that of the diagram at rest, so that it does not turn while it is read.
    let at_rest = folds::chosen(process, &vec![None; statuses.len()], &[]);
    let scale = |direction| {
        let whole = arranged(&at_rest, direction).0[&Process::ROOT].area;
        frame.scale(whole.width, whole.height)
    };
    let is_better_down = scale(Direction::Down) > scale(Direction::Across);
    let direction = if is_better_down { Direction::Down } else { Direction::Across };
    let (blocks, spacing) = arranged(&folds::chosen(process, &statuses, foldings), direction);
    sheet::draw(process, &blocks, &statuses, spacing)
}

/// By activity. An invoke with handlers shares its span with its scope: they take that span's entries in order.
fn statuses(process: &Process, progress: &[(Span, Status)]) -> Vec<Option<Status>> {
    let mut by_span = FxHashMap::<Span, Vec<Status>>::default();
    progress.iter().rev().for_each(|&(span, status)| by_span.entry(span).or_default().push(status));
    process.activities.iter().map(|activity| by_span.get_mut(&activity.span)?.pop()).collect()
}
