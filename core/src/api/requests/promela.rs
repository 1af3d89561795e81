//! Writes a process as a model for SPIN.

use crate::api::engine::Context;
use crate::api::{Rejection, Subject};
use crate::encode::promela;
use serde::{Deserialize, Serialize};

/// Asks for the control flow of a BPEL process in Promela.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Promela {
    pub subject: Subject,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PromelaModel {
    pub text: String,
    /// The bound, if the model rests on it.
    pub bound: Option<u32>,
}

impl Promela {
    pub(crate) async fn answer(self, cx: &Context) -> Result<PromelaModel, Rejection> {
        let loaded = cx.load(&self.subject)?;
        let Some(process) = loaded.program.bpel() else {
            let message =
                format!("only a BPEL process can be written in Promela, and this is {}", loaded.language);
            return Err(Rejection::because("encoding", message));
        };
        let model = promela::export(process, &loaded.options)
            .map_err(|error| Rejection::of(&self.subject.text, [error]))?;
        Ok(PromelaModel { text: model.text, bound: loaded.bound() })
    }
}
