//! BPEL as a language of the API.

use super::definition::{Abilities, Definition, EditorMode, Transitions};
use super::vocabulary::Vocabulary;
use crate::analysis::findings::Examined;
use crate::api::engine::load::Loaded;
use crate::api::{Attachment, Drawing, Language, Options, Relation, Span};
use crate::bpel::concrete::Definitions;
use crate::bpel::{self, syntax::Process};
use crate::encode::{self, Encoded};
use crate::model::{Meter, Semantics, Status};
use crate::text::{Diagnostic, Doc};
use std::rc::Rc;

pub struct Bpel;

impl Definition for Bpel {
    type Tree = Process;

    // A process is told by its markup.
    const CLUES: &str = "";
    const ABILITIES: Abilities = Abilities {
        editor: EditorMode::Xml,
        diagram: true,
        failures: true,
        data: true,
        partners: true,
        labelled: false,
        timed: false,
        one_ending: false,
        styles: false,
        usual_target: false,
        findings: "runs that get stuck, faults that nothing catches, requests that get no reply, and what can never run",
    };
    const RELATIONS: &[Relation] = &[Relation::Compatible, Relation::Substitutes];
    const ENCODINGS: &[Language] = &[Language::Webpi, Language::Ccsp, Language::Bpel0, Language::Interface];

    fn read(text: &str) -> (Option<Process>, Vec<Diagnostic>) {
        bpel::read(text)
    }

    fn read_beside(text: &str, files: &[Attachment]) -> (Option<Process>, Vec<Diagnostic>) {
        let texts: Vec<&str> = files.iter().map(|file| file.text.as_str()).collect();
        let (mut process, mut diagnostics) = bpel::read_beside(text, &texts);
        let mut definitions = Definitions::default();
        for Attachment { name, text } in files {
            // Other processes and descriptors may be at hand too.
            if let (Err(error), true) = (definitions.add(text), name.to_lowercase().ends_with(".wsdl")) {
                let message = format!("`{name}` cannot be read, and is left out: {}", error.message);
                diagnostics.push(Diagnostic::warning("wsdl", Span::default(), message));
            }
        }
        process.iter_mut().for_each(|process| definitions.describe(process));
        (process, diagnostics)
    }

    fn print(_: &Process) -> Option<Doc> {
        None
    }

    fn start(process: Rc<Process>, options: &Options, _: Transitions) -> Box<dyn Semantics> {
        Box::new(bpel::Machine::new(process, options))
    }

    fn events(process: &Process) -> Vocabulary {
        Vocabulary::of(process.ids().flat_map(|id| {
            let alias = format!("{}.OK", process[id].name.as_deref().unwrap_or_default());
            process.events(id).into_iter().map(move |event| (alias.clone(), event))
        }))
    }

    fn rests_on_bound(process: &Process) -> bool {
        bpel::facts::rests_on_bound(process)
    }

    fn encode(process: &Process, target: Language, options: &Options) -> Option<Encoded> {
        match target {
            Language::Webpi => Some(encode::webpi::encode(process, options)),
            Language::Ccsp => Some(encode::ccsp::encode(process, options)),
            Language::Bpel0 => Some(encode::bpel0::encode(process, options)),
            Language::Interface => Some(encode::interface::encode(process, options)),
            _ => None,
        }
    }

    fn diagram(process: &Process, progress: &[(Span, Status)]) -> Option<Drawing> {
        Some(crate::diagram::draw(process, progress))
    }

    async fn findings(process: &Rc<Process>, loaded: &Loaded, meter: &Meter) -> Examined {
        bpel::findings::findings(process, &loaded.options, meter).await
    }
}
