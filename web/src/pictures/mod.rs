//! What the core has drawn, on the page and as files.

mod canvas;
mod diagram;
mod export;
mod figure;
mod run;

pub use canvas::Canvas;
pub use diagram::ProcessDiagram;
pub use export::ExportItems;
pub use figure::FigureMaker;
pub use run::{RunPictures, StatePicture};
