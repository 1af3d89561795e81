//! Prints a subject's encoding.

use crate::api::engine::Context;
use crate::api::engine::load::{Loaded, WIDTH};
use crate::api::{Language, Mark, Notation, Note, Printed, Rejection, Subject};
use crate::text::Doc;
use serde::{Deserialize, Serialize};

/// Asks for the text of an encoding. A subject that names no encoding is printed in its own calculus.
///
/// What the calculus cannot express is rejected, with the code `inexpressible`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Encode {
    /// The source, with the target as its encoding.
    pub subject: Subject,
    /// The ASCII and the mathematical notation can both be read back.
    pub notation: Notation,
    /// The length of a line, in characters.
    pub width: u32,
    /// Writes the plain term in place of each abbreviation.
    #[doc(hidden)]
    #[serde(default)]
    pub expanded: bool,
}

/// Plain source in a calculus.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Encoded {
    /// The term.
    pub text: String,
    /// What the parts of the text are, and where in the source they came from.
    pub marks: Vec<Mark>,
    /// Where the encoding is not faithful, or rests on a choice.
    pub notes: Vec<Note>,
    /// The bound, if the encoding rests on it.
    pub bound: Option<u32>,
}

impl Encode {
    /// Prints in ASCII, 80 characters wide.
    pub fn new(subject: Subject) -> Encode {
        Encode { subject, notation: Notation::Ascii, width: WIDTH as u32, expanded: false }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Encoded, Rejection> {
        let (source, target, width) =
            (cx.cache().read(&self.subject), self.subject.runs_in(), self.width as usize);
        let (doc, notes) = if target == self.subject.language {
            let no_printer =
                || Rejection::because("encoding", format!("name a calculus to encode {target} in"));
            (source.print()?.ok_or_else(no_printer)?, Vec::new())
        } else {
            let translation = source.translate(target, &self.subject.options)?;
            let encoding = source.encoding(&translation)?;
            (encoding.doc.clone(), encoding.notes.clone())
        };
        let loaded = cx.load(&self.subject.clone().encoded_as(None))?;
        let doc = self.expansion(&loaded).unwrap_or(doc);
        let Printed { text, marks } = doc.render(self.notation, width);
        Ok(Encoded { text, marks, notes, bound: loaded.bound() })
    }

    /// The term without abbreviations, if that was asked for. Only webπ∞ has any.
    fn expansion(&self, source: &Loaded) -> Option<Doc> {
        if !self.expanded {
            return None;
        }
        if self.subject.runs_in() == self.subject.language {
            return Some(source.program.webpi()?.print_expanded());
        }
        let process = source.program.bpel().filter(|_| self.subject.runs_in() == Language::Webpi)?;
        let (program, _) = crate::encode::webpi::program(process, &self.subject.options).ok()?;
        Some(program.print_expanded())
    }
}
