use crate::report::{Report, Status};
use crate::session::{Outcome, Session};
use amends_core::api::{Input, Opened, Scene};
use serde_json::json;
use std::path::Path;

/// Print the source or the sheet that a link holds
#[derive(clap::Args)]
#[command(after_help = "Example:\n  amends link order.bpel | amends open -")]
pub struct Arguments {
    /// The link, or - for standard input
    link: String,
    /// Print the whole scene, as a file that the page opens
    #[arg(long)]
    scene: bool,
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Outcome {
        let link = if self.link == "-" { session.read(Input::Source, Path::new("-"))? } else { self.link };
        let Opened { mut scene, warning, .. } = Scene::from_link(&link)?;
        let mut warnings = Vec::from_iter(warning);
        if self.scene || session.json {
            warnings.extend(super::link::fit(&mut scene, session)?);
        }
        let json = json!({"scene": scene, "warning": (!warnings.is_empty()).then(|| warnings.join(" "))});
        let text = match &scene.sheet {
            _ if self.scene => scene.to_file(),
            Some(sheet) if scene.source.is_empty() => sheet.clone(),
            _ => scene.source,
        };
        Ok(Report::new(Status::Yes, &json, text).with_remarks(warnings))
    }
}
