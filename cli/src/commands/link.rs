use crate::arguments::{calculus, named};
use crate::report::{Report, Status};
use crate::session::{Failure, Outcome, Session};
use crate::{folders, problems};
use amends_core::api::{Attachment, Check, Input, Language, Rejection, Scene, Subject, Tab};
use amends_core::unstable::{FileRole, Publish, Purpose, Track, Trail};
use serde_json::json;
use std::path::{Path, PathBuf};

const TABS: &[&str] = &["encodings", "step", "graph", "verify", "compare", "data"];

/// Make a link that opens a file on the page
#[derive(clap::Args)]
#[command(after_help = "Examples:
  amends link order.bpel --base https://example.org/amends/
  amends link order.bpel --as ccsp --tab step --steps 0,0,1
  amends link sheet.md --homework")]
pub struct Arguments {
    /// The process or term, a project's folder or ZIP archive, a sheet in Markdown, a scene that the page saved as .json, or - for standard input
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
    /// Write the scene to this file too, which the page opens
    #[arg(long, short, aliases = ["scene", "file"], value_name = "FILE")]
    output: Option<PathBuf>,
    /// A second term for the Compare tab
    #[arg(long, value_name = "FILE")]
    second: Option<PathBuf>,
    /// Leave out of a sheet's link the solutions, and the goals that would give them away
    #[arg(long)]
    homework: bool,
}

impl Arguments {
    pub fn run(self, session: &mut Session) -> Outcome {
        let (mut scene, mut remarks) = (Scene::default(), Vec::new());
        if self.has_extension(&["json"]) && !self.homework {
            let opened = Scene::from_file(&session.read(Input::Source, &self.file)?)?;
            scene = opened.scene;
            remarks.extend(opened.warning);
            remarks.extend(fit(&mut scene, session)?);
        } else if folders::is_collection(&self.file) {
            scene = project(&self.file)?;
            scene.options = session.options;
        } else {
            let subject = session.subject_as(Input::Source, &self.file)?;
            if self.is_sheet(&subject.text) {
                return self.sheet(subject.text, session);
            }
            scene.attachments = self.companions(&subject);
            (scene.source, scene.language) = text_and_language(subject);
            scene.options = session.options;
        }
        if let Some(second) = &self.second {
            (scene.second, scene.second_language) =
                text_and_language(session.subject_as(Input::Second, second)?);
        }
        scene.tab = self.tab.unwrap_or(scene.tab);
        scene.encoding = self.encoding.or(scene.encoding);
        scene.formulas.extend(self.formulas.clone());
        if let Some(steps) = self.steps.clone() {
            scene.set_trail(Track::Run, Trail::default().towards(&steps));
            remarks.extend(fit(&mut scene, session)?);
            // The link holds what was asked for. The page cuts it too, and says so.
            scene.steps = steps;
        }

        let url = scene.to_link(&self.base);
        Scene::from_link(&url)?;
        // A text with an error is worth sharing too, to ask what is wrong with it.
        if let Err(Failure::Rejected(rejection)) = session.ask(Check::new(scene.source_subject())) {
            remarks.push(format!("The source has an error: {rejection}"));
        }
        self.report(&scene, &url, remarks)
    }

    /// A process means something else without its subprocesses. WSDL files are long, so only a file gets them.
    fn companions(&self, subject: &Subject) -> Vec<Attachment> {
        let is_wanted = |file: &&Attachment| match FileRole::of(&file.name) {
            Some(FileRole::Subprocess) => subject.text.contains(":call"),
            _ => self.output.is_some(),
        };
        let without_folder = |file: &Attachment| {
            let name = Path::new(&file.name).file_name().unwrap_or_default();
            Attachment { name: name.to_string_lossy().into(), text: file.text.clone() }
        };
        subject.attachments.iter().filter(is_wanted).map(without_folder).collect()
    }

    fn has_extension(&self, extensions: &[&str]) -> bool {
        self.file.extension().is_some_and(|own| extensions.iter().any(|it| own.eq_ignore_ascii_case(it)))
    }

    fn is_sheet(&self, text: &str) -> bool {
        let reads_like_one = text.trim_start().starts_with("# ") && text.contains("```");
        self.homework || self.has_extension(&["md", "markdown"]) || reads_like_one
    }

    fn sheet(&self, text: String, session: &Session) -> Outcome {
        let purpose = if self.homework { Purpose::Homework } else { Purpose::Practice };
        let published = session.ask(Publish { text, purpose })?;
        let scene = published.scene();
        let url = scene.to_link(&self.base);
        Scene::from_link(&url)?;
        let remarks = published.warnings.iter().map(|warning| problems::one_line(warning, session.file()));
        self.report(&scene, &url, remarks.collect())
    }

    fn report(&self, scene: &Scene, url: &str, mut remarks: Vec<String>) -> Outcome {
        if let Some(path) = &self.output {
            let refuse =
                |error| Rejection::because("file", format!("cannot write {}: {error}", path.display()));
            std::fs::write(path, scene.to_file()).map_err(refuse)?;
        } else {
            remarks.extend(
                Scene::link_warning(url).map(|warning| warning + " `--output scene.json` writes it."),
            );
        }
        Ok(Report::new(Status::Yes, &json!({"url": url, "warnings": remarks}), url).with_remarks(remarks))
    }
}

/// The link names each file from the folder on, and so tells nothing of where that is.
fn project(folder: &Path) -> Result<Scene, Rejection> {
    let mut files = folders::gather(&[folder.into()])?.files;
    for file in &mut files {
        let inside = Path::new(&file.name).strip_prefix(folder).unwrap_or(Path::new(&file.name));
        file.name = inside.display().to_string();
    }
    let empty = || Rejection::because("file", format!("there is no .bpel file in {}", folder.display()));
    Scene::of_project(files).ok_or_else(empty)
}

/// Fits the scene's run, game and goal to this release, and notes what each step is. Returns what was lost.
pub fn fit(scene: &mut Scene, session: &Session) -> Result<Vec<String>, Failure> {
    let mut losses = Vec::new();
    for track in Track::ALL {
        let Some(question) = scene.fitting(track, scene.trail(track)) else { continue };
        match session.ask(question) {
            Ok(fitted) => losses.extend(scene.take_fitted(track, fitted)),
            // A text with an error keeps its run for when it is mended.
            Err(Failure::Rejected(_)) => {}
            Err(stopped) => return Err(stopped),
        }
    }
    Ok(losses)
}

/// As on the page, a scene names its language only where detection would go wrong.
fn text_and_language(subject: Subject) -> (String, Option<Language>) {
    let chosen = (subject.language != Language::detect(&subject.text)).then_some(subject.language);
    (subject.text, chosen)
}
