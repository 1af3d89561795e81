//! Prints a subject's encoding.

use crate::api::engine::Context;
use crate::api::engine::load::WIDTH;
use crate::api::{Mark, Notation, Note, Printed, Rejection, Subject};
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
        Encode { subject, notation: Notation::Ascii, width: WIDTH as u32 }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Encoded, Rejection> {
        let (source, target, width) =
            (cx.cache().read(&self.subject), self.subject.runs_in(), self.width as usize);
        let (Printed { text, marks }, notes) = if target == self.subject.language {
            let no_printer =
                || Rejection::because("encoding", format!("name a calculus to encode {target} in"));
            (source.print()?.ok_or_else(no_printer)?.render(self.notation, width), Vec::new())
        } else {
            let translation = source.translate(target, &self.subject.options)?;
            let encoding = source.encoding(&translation)?;
            (encoding.doc.render(self.notation, width), encoding.notes.clone())
        };
        Ok(Encoded { text, marks, notes, bound: cx.load(&self.subject.encoded_as(None))?.bound() })
    }
}
