//! Lessons, exercises and their marking.

pub(crate) mod exercise;
pub(crate) mod grade;
pub(crate) mod lesson;
pub(crate) mod listed;
