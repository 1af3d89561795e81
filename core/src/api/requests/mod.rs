//! What can be asked. Each request has a file, with its types and `async fn answer(self, &Context)`.

pub(crate) mod agree;
pub(crate) mod check;
pub(crate) mod compare;
pub(crate) mod contest;
pub(crate) mod encode;
pub(crate) mod evidence;
pub(crate) mod explained;
pub(crate) mod explore;
pub(crate) mod export;
pub(crate) mod findings;
pub(crate) mod fit;
pub(crate) mod game;
pub(crate) mod graph;
pub(crate) mod interfaces;
pub(crate) mod lockstep;
pub(crate) mod pictures;
pub(crate) mod relation;
pub(crate) mod replay;
pub(crate) mod run;
pub(crate) mod step;
pub(crate) mod templates;
pub(crate) mod traces;
pub(crate) mod verify;
