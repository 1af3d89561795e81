//! What the core has drawn, on the page and as files.

mod canvas;
mod diagram;
mod export;
mod run;

pub use canvas::Canvas;
pub use diagram::ProcessDiagram;
pub use export::ExportItems;
pub use run::{RunPictures, StatePicture};
