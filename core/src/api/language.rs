//! The list of languages and of the encodings between them. A new calculus is one entry here.

use super::load::{Program, Reading, calculus};
use super::{Options, Rejection};
use crate::encode::Encoded;
use crate::webpi::{self, theory::TermMachine};
use serde::{Deserialize, Serialize};
use std::path::Path;

macro_rules! languages {
    ($($variant:ident($name:literal, $title:literal, $clues:expr) => $read:expr;)*) => {
        /// A language that Amends reads and runs.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum Language {
            $(#[doc = $title] #[serde(rename = $name)] $variant,)*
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

            /// Tokens that speak for this language, with spaces between them.
            fn clues(self) -> &'static str {
                match self { $(Language::$variant => $clues,)* }
            }

            pub(super) fn read(self, text: &str) -> Reading {
                match self { $(Language::$variant => $read(text),)* }
            }
        }
    };
}

languages! {
    Bpel("bpel", "BPEL", "") => bpel;
    Webpi("webpi", "webπ∞", "<> ). new… ν ⟨ then… event… ending…") => untimed;
    Ccsp("ccsp", "cCSP", "SKIP THROW YIELD SKIPP THROWW YIELDD / ÷ ▷ @ [| set…") => calculus(crate::ccsp::read, crate::ccsp::print, crate::ccsp::Machine::new);
    Bpel0("bpel0", "BPEL0", "skip throw inv… rec… rep… undo… wait… := {| |~| join… values…") => calculus(crate::bpel0::read, crate::bpel0::print, crate::bpel0::Machine::new);
    Interface("interface", "Interface", "provides signature ->R →R ->C ->F tau .OK") => calculus(crate::interface::read, crate::interface::print, crate::interface::Machine::new);
    TimedWebpi("timedwebpi", "Timed webπ", "") => calculus(webpi::read, webpi::print, TermMachine::timed_webpi);
    TimedPi("timedpi", "Timed-π", "") => calculus(webpi::read, webpi::print, TermMachine::timed_pi);
}

/// webπ∞, which also has a labelled semantics.
fn untimed(text: &str) -> Reading {
    if let Some(timed) = super::detect::timed(text) {
        return timed.read(text);
    }
    let (program, diagnostics) = calculus(webpi::read, webpi::print, webpi::Machine::new)(text);
    (program.map(|program| program.labelled(TermMachine::labelled)), diagnostics)
}

fn bpel(text: &str) -> Reading {
    let (process, diagnostics) = crate::bpel::read(text);
    let program = |process| {
        let bounded = crate::bpel::facts::rests_on_bound(&process);
        Program::new(std::rc::Rc::new(process), crate::bpel::Machine::new).bounded(bounded)
    };
    (process.map(program), diagnostics)
}

macro_rules! encodings {
    ($($from:ident -> $to:ident: $encode:expr;)*) => {
        impl Language {
            /// The languages that this one can be encoded in.
            pub fn encodings(self) -> Vec<Language> {
                let all: &[(Language, Language)] = &[$((Language::$from, Language::$to)),*];
                all.iter().filter(|(from, _)| *from == self).map(|&(_, to)| to).collect()
            }

            pub(super) fn encode(self, program: &Program, to: Language, options: &Options) -> Option<Encoded> {
                match (self, to) {
                    $((Language::$from, Language::$to) => Some($encode(&*program.tree()?, options)),)*
                    _ => None,
                }
            }
        }
    };
}

encodings! {
    TimedPi -> TimedWebpi: crate::encode::timers::encode;
    Bpel -> Webpi: crate::encode::webpi::encode;
    Bpel -> Ccsp: crate::encode::ccsp::encode;
    Bpel -> Bpel0: crate::encode::bpel0::encode;
    Bpel -> Interface: crate::encode::interface::encode;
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
        super::detect::best(text, languages).with_time_of(text)
    }

    /// The language itself, unless it is a kind of webπ and the text has deadlines or timers that it lacks.
    pub fn with_time_of(self, text: &str) -> Language {
        match self {
            Language::Webpi | Language::TimedWebpi => super::detect::timed(text).unwrap_or(self),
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
