//! BPEL and the calculi of compensation: their semantics, the encodings between them, and checks.
//!
//! Everything goes through [`api`]. This checks a saga against its encoding in cCSP:
//!
//! ```
//! use amends_core::api::{Agree, AgreementVerdict, Engine, Language, Subject, Traces};
//!
//! let saga = r#"
//!     <sequence>
//!       <invoke partnerLink="hotel" operation="book">
//!         <compensationHandler><invoke partnerLink="hotel" operation="cancel"/></compensationHandler>
//!       </invoke>
//!       <throw faultName="NoFlight"/>
//!     </sequence>"#;
//! let (engine, process) = (Engine::new(), Subject::new(saga, Language::Bpel));
//!
//! let list = engine.ask(Traces::new(process.clone()))?;
//! assert_eq!(list.traces[0].to_string(), "invoke.hotel.book invoke.hotel.cancel faulted");
//!
//! let agreement = engine.ask(Agree::new(process.encoded_as(Language::Ccsp)))?;
//! assert_eq!(agreement.verdict, AgreementVerdict::Agrees);
//! # Ok::<(), amends_core::api::Rejection>(())
//! ```

// scripts/build sets `site`. It compiles for size, except for the inner loops of the searches, which ask for speed.
#![cfg_attr(site, feature(optimize_attribute))]

mod analysis;
pub mod api;
mod bpel;
mod bpel0;
mod ccs;
mod ccsp;
mod diagram;
mod draw;
mod encode;
mod graph;
mod interface;
mod model;
mod names;
mod pi;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod text;
#[doc(hidden)]
pub use api::unstable;
mod webpi;
