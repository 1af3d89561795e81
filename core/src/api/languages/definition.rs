//! What a language must say of itself. The requests and the page ask this, and know no language.

use super::small_terms::SmallTerms;
use super::vocabulary::Vocabulary;
use crate::analysis::findings::{Examined, stuck};
use crate::api::engine::load::Loaded;
use crate::api::{Attachment, Drawing, Language, Options, Relation, Span};
use crate::encode::Encoded;
use crate::graph::Search;
use crate::model::{Meter, Semantics, Status};
use crate::text::{Diagnostic, Doc};
use std::rc::Rc;

/// A language. It has one implementation of this, and one line in the list of languages.
pub trait Definition {
    /// Its syntax tree.
    type Tree;

    /// Tokens that speak for it when a text's language is guessed, with spaces between them.
    const CLUES: &str;
    const ABILITIES: Abilities;
    /// The relations that it has beyond those of every language.
    const RELATIONS: &[Relation];
    /// The languages that `encode` leads to.
    const ENCODINGS: &[Language] = &[];
    /// The values of a law's variables, if laws can be stated in it.
    const SMALL_TERMS: Option<&SmallTerms> = None;

    /// The relation by which an encoding of it is checked: that of traces, or barbed bisimilarity.
    const CHECKED_BY: Relation = Relation::Traces;

    fn read(text: &str) -> (Option<Self::Tree>, Vec<Diagnostic>);

    /// Like `read`, in a language whose texts refer to other files.
    fn read_beside(text: &str, _: &[Attachment]) -> (Option<Self::Tree>, Vec<Diagnostic>) {
        Self::read(text)
    }

    /// `None` for a language that is only ever read.
    fn print(tree: &Self::Tree) -> Option<Doc>;

    /// Its semantics, which also explains, shows and pictures its states.
    fn start(tree: Rc<Self::Tree>, options: &Options, transitions: Transitions) -> Box<dyn Semantics>;

    /// For a compensable process, the semantics that goes on with its compensation.
    fn compensating(_: Rc<Self::Tree>, _: &Options) -> Option<Box<dyn Semantics>> {
        None
    }

    /// The events that the source mentions.
    fn events(tree: &Self::Tree) -> Vocabulary;

    /// The definitions that can be chosen to run, in the order of the text.
    fn processes(_: &Self::Tree) -> Vec<&str> {
        Vec::new()
    }

    /// The same program with one of `processes` as what runs.
    fn running(_: &Self::Tree, _process: &str) -> Option<Self::Tree> {
        None
    }

    /// Whether its behaviour is cut off by [`Options::bound`].
    fn rests_on_bound(_: &Self::Tree) -> bool {
        false
    }

    /// `None` unless the target is among `ENCODINGS`.
    fn encode(_: &Self::Tree, _target: Language, _: &Options) -> Option<Encoded> {
        None
    }

    /// The source as a picture, with how far its parts have come.
    fn diagram(_: &Self::Tree, _progress: &[(Span, Status)]) -> Option<Drawing> {
        None
    }

    /// What can go wrong, and why there may be more. In any language a run can get stuck.
    async fn findings(_: &Rc<Self::Tree>, loaded: &Loaded, meter: &Meter) -> Examined {
        let mut explorer = loaded.explorer(Search::Reduced);
        let found = stuck(&mut explorer, meter).await;
        Examined { found: Vec::from_iter(found), limit: explorer.graph().limit, premises: Vec::new() }
    }
}

/// Which steps a term takes, in a language that has both kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transitions {
    /// Those that it takes on its own.
    Reductions,
    /// Also those that it takes with the outside.
    Labelled,
}

/// What a language offers. The page shows a control only where the language has a use for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Abilities {
    pub editor: EditorMode,
    /// Its source can be drawn.
    pub diagram: bool,
    /// It has a table of failures.
    pub failures: bool,
    /// It can be run with concrete data.
    pub data: bool,
    /// It has requests to partners, which may fail.
    pub partners: bool,
    /// It has a labelled semantics beside its reductions.
    pub labelled: bool,
    /// Time passes in it, by steps called `tick`.
    pub timed: bool,
    /// All its runs end alike, so two of its processes are compared by their steps alone.
    pub one_ending: bool,
    /// An encoding into it comes in several styles.
    pub styles: bool,
    /// An encoding into it is shown and checked without being asked for.
    pub usual_target: bool,
    /// What its findings are about, to follow "Looks for".
    pub findings: &'static str,
}

/// How the editor colours and completes a text. The words come from the language's notation card.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EditorMode {
    Xml,
    Terms,
}

impl Abilities {
    /// Those of a calculus with nothing special.
    pub const CALCULUS: Abilities = Abilities {
        editor: EditorMode::Terms,
        diagram: false,
        failures: false,
        data: false,
        partners: false,
        labelled: false,
        timed: false,
        one_ending: false,
        styles: false,
        usual_target: true,
        findings: "runs that get stuck",
    };
}
