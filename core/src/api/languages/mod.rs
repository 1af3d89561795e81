//! The list of languages. Each has a file with its [`Definition`], and one line here.

mod bpel;
mod bpel0;
mod ccs;
mod ccsp;
mod courses;
pub(crate) mod definition;
mod detect;
mod interface;
mod pi;
mod shape;
pub(crate) mod small_terms;
pub(crate) mod vocabulary;
mod webpi;

use crate::analysis::findings::Examined;
use crate::api::engine::load::Loaded;
use crate::api::{Attachment, Drawing, Options, Rejection, Relation, Span};
use crate::encode::Encoded;
use crate::model::{Meter, Semantics, Status};
use crate::text::{Diagnostic, Doc};
use definition::{Abilities, Definition, Transitions};
use serde::{Deserialize, Serialize};
use small_terms::SmallTerms;
use std::path::Path;
use std::rc::Rc;
use vocabulary::Vocabulary;

macro_rules! languages {
    ($($variant:ident($name:literal, $title:literal): $definition:ty,)*) => {
        /// A language that Amends reads and runs.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum Language {
            $(#[doc = $title] #[serde(rename = $name)] $variant,)*
        }

        /// A syntax tree, with its language. Its methods are those of that language's [`Definition`].
        #[derive(Clone)]
        pub(crate) enum Program {
            $($variant(Rc<<$definition as Definition>::Tree>),)*
        }

        impl Language {
            /// Every language, BPEL first.
            pub const ALL: &[Language] = &[$(Language::$variant),*];

            /// Its name on the command line and in JSON, which is also its files' extension.
            pub fn name(self) -> &'static str {
                match self { $(Language::$variant => $name,)* }
            }

            /// Its name for people.
            pub fn title(self) -> &'static str {
                match self { $(Language::$variant => $title,)* }
            }

            /// The languages that this one can be encoded in.
            pub fn encodings(self) -> Vec<Language> {
                match self { $(Language::$variant => <$definition>::ENCODINGS.to_vec(),)* }
            }

            #[doc(hidden)]
            pub fn abilities(self) -> Abilities {
                match self { $(Language::$variant => <$definition>::ABILITIES,)* }
            }

            pub(crate) fn small_terms(self) -> Option<&'static SmallTerms> {
                match self { $(Language::$variant => <$definition>::SMALL_TERMS,)* }
            }

            #[doc(hidden)]
            pub fn checked_by(self) -> Relation {
                match self { $(Language::$variant => <$definition>::CHECKED_BY,)* }
            }

            pub(crate) fn own_relations(self) -> &'static [Relation] {
                match self { $(Language::$variant => <$definition>::RELATIONS,)* }
            }

            fn clues(self) -> &'static str {
                match self { $(Language::$variant => <$definition>::CLUES,)* }
            }

            pub(crate) fn read(self, text: &str) -> (Option<Program>, Vec<Diagnostic>) {
                self.read_beside(text, &[])
            }

            pub(crate) fn read_beside(self, text: &str, files: &[Attachment]) -> (Option<Program>, Vec<Diagnostic>) {
                match self.with_time_of(text) {
                    $(Language::$variant => {
                        let (tree, diagnostics) = <$definition>::read_beside(text, files);
                        (tree.map(Rc::new).map(Program::$variant), diagnostics)
                    })*
                }
            }
        }

        impl Program {
            pub fn print(&self) -> Option<Doc> {
                match self { $(Program::$variant(tree) => <$definition>::print(tree),)* }
            }

            pub fn start(&self, options: &Options, transitions: Transitions) -> Box<dyn Semantics> {
                match self { $(Program::$variant(tree) => <$definition>::start(tree.clone(), options, transitions),)* }
            }

            pub fn compensating(&self, options: &Options) -> Option<Box<dyn Semantics>> {
                match self { $(Program::$variant(tree) => <$definition>::compensating(tree.clone(), options),)* }
            }

            pub fn events(&self) -> Vocabulary {
                match self { $(Program::$variant(tree) => <$definition>::events(tree),)* }
            }

            pub fn processes(&self) -> Vec<&str> {
                match self { $(Program::$variant(tree) => <$definition>::processes(tree),)* }
            }

            pub fn running(&self, process: &str) -> Option<Program> {
                match self {
                    $(Program::$variant(tree) => <$definition>::running(tree, process).map(Rc::new).map(Program::$variant),)*
                }
            }

            pub fn rests_on_bound(&self) -> bool {
                match self { $(Program::$variant(tree) => <$definition>::rests_on_bound(tree),)* }
            }

            pub fn encode(&self, target: Language, options: &Options) -> Option<Encoded> {
                match self { $(Program::$variant(tree) => <$definition>::encode(tree, target, options),)* }
            }

            pub fn diagram(&self, progress: &[(Span, Status)]) -> Option<Drawing> {
                match self { $(Program::$variant(tree) => <$definition>::diagram(tree, progress),)* }
            }

            pub async fn findings(&self, loaded: &Loaded, meter: &Meter) -> Examined {
                match self { $(Program::$variant(tree) => <$definition>::findings(tree, loaded, meter).await,)* }
            }
        }
    };
}

languages! {
    Bpel("bpel", "BPEL"): bpel::Bpel,
    Webpi("webpi", "webπ∞"): webpi::Webpi,
    Ccsp("ccsp", "cCSP"): ccsp::Ccsp,
    Bpel0("bpel0", "BPEL0"): bpel0::Bpel0,
    Interface("interface", "Interface"): interface::Interface,
    TimedWebpi("timedwebpi", "Timed webπ"): webpi::TimedWebpi,
    TimedPi("timedpi", "Timed-π"): webpi::TimedPi,
    Ccs("ccs", "CCS"): ccs::Ccs,
    Pi("pi", "π-calculus"): pi::Pi,
}

/// For the requests that are about one language.
impl Program {
    pub fn bpel(&self) -> Option<&Rc<crate::bpel::syntax::Process>> {
        if let Program::Bpel(process) = self { Some(process) } else { None }
    }

    pub fn bpel0(&self) -> Option<&Rc<crate::bpel0::syntax::Program>> {
        if let Program::Bpel0(program) = self { Some(program) } else { None }
    }

    pub fn interface(&self) -> Option<&Rc<crate::interface::Program>> {
        if let Program::Interface(program) = self { Some(program) } else { None }
    }

    pub fn pi(&self) -> Option<&Rc<crate::pi::Program>> {
        if let Program::Pi(program) = self { Some(program) } else { None }
    }

    /// With or without time.
    pub fn webpi(&self) -> Option<&Rc<crate::webpi::Program>> {
        match self {
            Program::Webpi(program) | Program::TimedWebpi(program) | Program::TimedPi(program) => {
                Some(program)
            }
            _ => None,
        }
    }
}

impl Language {
    /// The language that a file's extension names.
    pub fn of_file(name: &str) -> Option<Language> {
        let extension = Path::new(name).extension()?.to_str()?.to_ascii_lowercase();
        extension
            .parse()
            .ok()
            .or(matches!(&*extension, "xml" | "bpel2" | "bpel4ws").then_some(Language::Bpel))
    }

    /// The language that a text is most likely in. It need not be well formed.
    pub fn detect(text: &str) -> Language {
        let languages = Language::ALL.iter().map(|&language| (language, language.clues()));
        detect::best(text, languages).with_time_of(text)
    }

    /// The language itself, unless it is a kind of webπ and the text has deadlines or timers that it lacks.
    pub fn with_time_of(self, text: &str) -> Language {
        match self {
            Language::Webpi | Language::TimedWebpi => detect::timed(text).unwrap_or(self),
            _ => self,
        }
    }
}

impl std::fmt::Display for Language {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.pad(self.title())
    }
}

impl std::str::FromStr for Language {
    type Err = Rejection;

    fn from_str(name: &str) -> Result<Language, Rejection> {
        let known = Language::ALL.iter().copied().find(|language| language.name() == name);
        known.ok_or_else(|| Rejection::because("language", format!("there is no language `{name}`")))
    }
}
