//! What the page shows, and the forms in which that is stored: links, files and examples.

pub(crate) mod examples;
pub(crate) mod link;
pub(crate) mod scene;
