//! Short messages that float over the page.

/// How good a piece of news is. Each tone has a colour and a sign, the same everywhere.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tone {
    Good,
    Bad,
    Warn,
    Neutral,
}

impl Tone {
    pub fn class(self) -> &'static str {
        ["good", "bad", "warn", "neutral"][self as usize]
    }

    pub fn sign(self) -> &'static str {
        ["✓", "✗", "!", "?"][self as usize]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    /// Good news goes away by itself.
    pub tone: Tone,
    pub message: String,
    pub remedy: Option<Remedy>,
}

/// What a notice offers to do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Remedy {
    SaveScene,
}

impl Notice {
    pub fn done(message: impl Into<String>) -> Notice {
        Notice { tone: Tone::Good, message: message.into(), remedy: None }
    }

    pub fn warning(message: impl Into<String>) -> Notice {
        Notice { tone: Tone::Warn, message: message.into(), remedy: None }
    }

    pub fn unsaved() -> Notice {
        let message = "The browser has no room for this draft, so it is not saved. \
                       Delete some of your drafts, or keep this one as a file.";
        Notice { remedy: Some(Remedy::SaveScene), ..Notice::warning(message) }
    }
}
