//! The choices that a text leaves open: which of its processes runs, and which language it is in.

use crate::api::engine::Context;
use crate::api::{Language, Rejection, Subject};
use serde::{Deserialize, Serialize};

/// Languages that read many of the same texts, and give them different meanings. The first came first.
const RIVALS: [[Language; 2]; 2] = [[Language::Webpi, Language::Pi], [Language::Ccsp, Language::Ccs]];

/// Asks what else a text could be read as. A text with errors has an answer too.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Readings {
    pub subject: Subject,
    /// Whether its language was guessed, and not named.
    pub is_detected: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Alternatives {
    /// The definitions that can be chosen to run. `None` if the text has errors.
    pub processes: Option<Vec<String>>,
    /// Another language that the text may well be in.
    pub language: Option<Language>,
}

impl Readings {
    pub(crate) async fn answer(self, cx: &Context) -> Result<Alternatives, Rejection> {
        let subject = self.subject.clone().running(None).encoded_as(None);
        let source = cx.cache().read(&subject);
        let Ok(program) = source.program() else {
            return Ok(Alternatives { processes: None, language: self.rescuer() });
        };
        let processes = program.processes().into_iter().map(String::from).collect();
        let is_in_doubt = self.is_detected || !source.problems.is_empty();
        Ok(Alternatives { processes: Some(processes), language: is_in_doubt.then(|| self.rival()).flatten() })
    }

    /// How many warnings the text has in the language, if it has no error there.
    fn warnings_in(&self, language: Language) -> Option<usize> {
        let (program, diagnostics) = language.read(&self.subject.text);
        program.filter(|_| !diagnostics.iter().any(|it| it.is_error())).map(|_| diagnostics.len())
    }

    fn rival(&self) -> Option<Language> {
        let own = self.subject.language;
        // Events without dots, or with `||` between them, are not how anyone writes CCS.
        let text = &self.subject.text;
        if own == Language::Ccsp && (!text.contains('.') || text.contains("||")) {
            return None;
        }
        let [older, newer] = RIVALS.into_iter().find(|rivals| rivals.contains(&own))?;
        // A text that was detected as the older language before the newer one came is always offered in that.
        match own == newer && self.is_detected {
            true => self.warnings_in(older).map(|_| older),
            false => Some(if own == newer { older } else { newer })
                .filter(|&other| self.warnings_in(other) == Some(0)),
        }
    }

    /// A language in which the text has no error: the one that it looks like, or else one that finds no fault at all.
    fn rescuer(&self) -> Option<Language> {
        let text = &self.subject.text;
        let likeliest = Language::detect(text);
        if likeliest != self.subject.language && self.warnings_in(likeliest).is_some() {
            return Some(likeliest);
        }
        // CCS comes before the π-calculus, which reads most of it too.
        let others = Language::ALL
            .iter()
            .map(|other| other.with_time_of(text))
            .filter(|&other| other != self.subject.language);
        let mut calculi = others
            .filter(|&other| !matches!(other, Language::Bpel | Language::TimedPi | Language::TimedWebpi));
        calculi.find(|&other| self.warnings_in(other) == Some(0))
    }
}
