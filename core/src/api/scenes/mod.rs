//! What the page shows, and the forms in which that is stored: links, files and examples.

pub(crate) mod comparing;
pub(crate) mod examples;
mod format_one;
pub(crate) mod link;
pub(crate) mod project;
pub(crate) mod scene;
pub(crate) mod stored;
pub(crate) mod trail;
