use crate::arguments::{calculus, named};
use crate::report::{Report, Status};
use crate::session::{Failure, Outcome, Session};
use amends_core::api::{Check, Input, Language, Scene, Subject, Tab};
use serde_json::json;
use std::path::PathBuf;

const TABS: &[&str] = &["encodings", "step", "graph", "verify", "compare", "data"];

/// Make a link that opens a file on the page
#[derive(clap::Args)]
#[command(after_help = "Examples:
  amends link order.bpel --base https://example.org/amends/
  amends link order.bpel --as ccsp --tab step --steps 0,0,1")]
pub struct Arguments {
    /// The process or term, a scene that the page saved as .json, or - for standard input
    file: PathBuf,
    /// Where the page is served
    #[arg(long, value_name = "URL", default_value = "http://localhost:8080/")]
    base: String,
    /// The tab to open
    #[arg(long, value_parser = named::<Tab>(TABS))]
    tab: Option<Tab>,
    /// The encoding to step and graph
    #[arg(long = "as", value_name = "CALCULUS", value_parser = calculus())]
    encoding: Option<Language>,
    /// The run so far, as positions in the lists of next steps, counted from 0
    #[arg(long, value_name = "N,…", value_delimiter = ',')]
    steps: Option<Vec<u32>>,
    /// A property for the Verify tab; may be repeated
    #[arg(long = "formula", value_name = "FORMULA")]
    formulas: Vec<String>,
    /// A second term for the Compare tab
    #[arg(long, value_name = "FILE")]
    second: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Outcome {
        let (mut scene, mut remarks) = (Scene::default(), Vec::new());
        if self.file.extension().is_some_and(|extension| extension == "json") {
            let opened = Scene::from_file(&session.read(Input::Source, &self.file)?)?;
            scene = opened.scene;
            remarks.extend(opened.warning);
        } else {
            (scene.source, scene.language) =
                text_and_language(session.subject_as(Input::Source, &self.file)?);
            scene.options = session.options;
        }
        if let Some(second) = &self.second {
            (scene.second, scene.second_language) =
                text_and_language(session.subject_as(Input::Second, second)?);
        }
        scene.tab = self.tab.unwrap_or(scene.tab);
        scene.encoding = self.encoding.or(scene.encoding);
        scene.steps = self.steps.unwrap_or(scene.steps);
        scene.formulas.extend(self.formulas);

        let url = scene.to_link(&self.base);
        Scene::from_link(&url)?;
        // A text with an error is worth sharing too, to ask what is wrong with it.
        if let Err(Failure::Rejected(rejection)) = session.ask(Check::new(scene.source_subject())) {
            remarks.push(format!("The source has an error: {rejection}"));
        }
        remarks.extend(Scene::link_warning(&url));
        Ok(Report::new(Status::Yes, &json!({"url": url, "warnings": remarks}), &url).with_remarks(remarks))
    }
}

/// As on the page, a scene names its language only where detection would go wrong.
fn text_and_language(subject: Subject) -> (String, Option<Language>) {
    let chosen = (subject.language != Language::detect(&subject.text)).then_some(subject.language);
    (subject.text, chosen)
}
