//! Lessons, sheets, exercises and their marking.

pub(crate) mod answer;
pub(crate) mod assess;
mod budget;
mod constructs;
pub(crate) mod exercise;
mod fence;
pub(crate) mod grade;
mod hole;
pub(crate) mod lesson;
mod listed;
mod markdown;
pub(crate) mod marking;
mod reach;
pub(crate) mod sheet;
pub(crate) mod try_out;
