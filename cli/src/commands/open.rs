use crate::report::{Report, Status};
use crate::session::{Outcome, Session};
use amends_core::api::{Input, Opened, Scene};
use serde_json::json;
use std::path::Path;

/// Print the source or the sheet that a link holds
#[derive(clap::Args)]
#[command(after_help = "Example:\n  amends link order.bpel | amends open -")]
pub struct Arguments {
    /// The link, a scene that was saved as .json, or - for standard input
    link: String,
    /// Print the whole scene, as a file that the page opens
    #[arg(long)]
    scene: bool,
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Outcome {
        let path = Path::new(&self.link);
        let is_file = self.link == "-" || path.is_file();
        let text = if is_file { session.read(Input::Source, path)? } else { self.link.clone() };
        let is_saved = text.trim_start().starts_with('{');
        let Opened { mut scene, warning, .. } =
            if is_saved { Scene::from_file(&text)? } else { Scene::from_link(&text)? };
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
