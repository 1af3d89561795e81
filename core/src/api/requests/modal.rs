//! Hennessy–Milner logic: whether a formula holds, and its game.

use super::contest::WIDTH;
use super::game::OFFERED;
use crate::analysis::asctl;
use crate::analysis::hml::syntax::{Action, Fixpoint, Formula, Node};
use crate::analysis::hml::{self, Checker, Choice, Claim, Finish};
use crate::api::engine::Context;
use crate::api::engine::load::Loaded;
use crate::api::languages::definition::Transitions;
use crate::api::{Evidence, Input, Notation, Player, Printed, Rejection, Subject, Verified, Verify};
use crate::ccsp::FORWARD;
use crate::graph::{Explorer, Search, StateId};
use crate::model::{Ending, Label, distinct};
use serde::{Deserialize, Serialize};

/// Asks for the state of a formula's game after a person's moves. The machine makes the others.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Dispute {
    pub subject: Subject,
    pub formula: String,
    /// The defender claims the formula, and the attacker denies it.
    pub role: Player,
    /// The person's moves, as positions in [`Disputed::options`].
    pub moves: Vec<u32>,
    pub notation: Notation,
}

/// A formula's game as far as it has been played.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Disputed {
    /// The start, and then the position after each move.
    pub stages: Vec<Stage>,
    /// How many of the person's moves fitted.
    pub moves: u32,
    /// What the person can do now.
    pub options: Vec<Stage>,
    /// How many more moves there are than options.
    pub more: u32,
    pub winner: Option<Player>,
    /// Why the game is over.
    pub over: Option<String>,
}

/// A move, and the position after it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stage {
    /// Nobody moves at the start, at a variable or at `not`.
    pub by: Option<Player>,
    /// What happens, with notation between backticks. After a player it is the rest of a sentence about them.
    pub text: String,
    /// The process moves, and not only the formula.
    pub is_step: bool,
    pub term: Printed,
    /// What is left of the formula.
    pub formula: String,
}

/// Whether a text is a formula of this logic, or is closer to one than to ASCTL.
pub(crate) fn is_modal(text: &str) -> bool {
    asctl::parse(text).is_err() && (hml::resembles(text) || hml::parse(text).is_ok())
}

fn read(text: &str) -> Result<Formula, Rejection> {
    hml::parse(text).map_err(|error| Rejection::of(text, [error]).about(Input::Formula))
}

impl Loaded {
    /// The subject as a formula speaks of it. One that names messages is about the labelled transitions, and one
    /// that names the end of a forward part is about the compensation too.
    pub(crate) fn seen_by(&self, formula: &Formula) -> Loaded {
        let mut loaded = self.clone();
        let names: Vec<&str> = formula.actions().filter_map(Action::name).collect();
        loaded.observer.compensations |= names.iter().any(|name| name.starts_with(FORWARD));
        if self.language.abilities().labelled {
            let events = self.program.events().names;
            let is_message =
                |name: &&str| events.is_empty() || name.starts_with('\'') || name.contains(['(', '<']);
            if names.iter().filter(|name| !events.contains(**name)).any(is_message) {
                loaded.transitions = Transitions::Labelled;
            }
        }
        loaded
    }

    /// A reduced search keeps neither where runs branch nor the passing of time.
    pub(crate) fn explorer_for(&self, formula: &Formula) -> Explorer {
        let may_reduce = formula.is_linear() && !self.language.abilities().timed;
        self.explorer(if may_reduce { Search::Reduced } else { Search::Full })
    }
}

impl Verify {
    pub(crate) async fn modal(&self, cx: &Context) -> Result<Verified, Rejection> {
        let formula = read(&self.formula)?;
        let asked = cx.load(&self.subject)?;
        let loaded = asked.seen_by(&formula);
        let mut explorer = loaded.explorer_for(&formula);
        let mut checker = Checker::new(&formula, &mut explorer);
        let holds = checker.check(&cx.meter).await;
        // The stepper runs the subject as it was asked, so only a run of that can be replayed.
        let is_as_asked = asked.transitions == loaded.transitions && asked.observer == loaded.observer;
        let run = match holds {
            Ok(holds) if is_as_asked => checker.witness(holds, &cx.meter).await,
            _ => None,
        };
        let witness = run.map(|run| {
            let (events, repeats_from) = run.events(explorer.graph());
            let repeats_from = repeats_from.map(|at| at as u32);
            Evidence {
                events,
                end: run.end,
                repeats_from,
                encoding: self.subject.encoding,
                ..Evidence::default()
            }
        });
        let remarks = strangers(&formula, &loaded, &explorer);
        Ok(Verified {
            holds: holds.ok(),
            limit: holds.err(),
            witness,
            remarks,
            has_game: true,
            bound: loaded.bound(),
            ..Verified::default()
        })
    }
}

/// A box over an action that is misspelt holds for no good reason. CAAL allows such actions, so this is no error.
fn strangers(formula: &Formula, loaded: &Loaded, explorer: &Explorer) -> Vec<String> {
    if loaded.transitions == Transitions::Labelled || loaded.observer.compensations {
        return Vec::new();
    }
    let mut vocabulary = loaded.program.events();
    vocabulary.names.extend(explorer.graph().alphabet.events_from(0).map(str::to_owned));
    vocabulary.names.extend(loaded.language.abilities().timed.then(|| "tick".to_owned()));
    let is_strange = |action: &&Action| !vocabulary.names.iter().any(|event| action.is_done_by(event));
    let remark = |name: &str| {
        let hint = if Ending::ALL.iter().any(|ending| ending.name() == name) {
            Some(format!("; an ending is a formula, as in `<<tau>>{name}`"))
        } else {
            vocabulary.nearest(name).map(|near| format!("; the nearest is `{}`", Action::of_label(near)))
        };
        format!("the source names no event `{name}`{}", hint.unwrap_or_default())
    };
    distinct(formula.actions().filter(is_strange).filter_map(Action::name)).into_iter().map(remark).collect()
}

impl Dispute {
    pub(crate) async fn answer(self, cx: &Context) -> Result<Disputed, Rejection> {
        if !is_modal(&self.formula) {
            return Err(Rejection::because("formula", "Only a formula of Hennessy–Milner logic has a game."));
        }
        let formula = read(&self.formula)?;
        let loaded = cx.load(&self.subject)?.seen_by(&formula);
        let mut explorer = loaded.explorer(Search::Full);
        let mut checker = Checker::new(&formula, &mut explorer);
        if checker.check(&cx.meter).await.is_err() {
            return Err(Rejection::because("limit", "The process is too large for a game of this formula."));
        }
        let game = checker.play(self.role, &self.moves, &cx.meter).await;
        let mut narrator = Narrator { dispute: &self, formula: &formula, loaded: &loaded, explorer };
        let start = Claim { node: formula.root, state: 0, claimant: Player::Defender };
        let mut stages = vec![narrator.stage(None, "The game starts.".into(), start)];
        stages.extend(game.moves.iter().map(|made| narrator.told(made)));
        let options: Vec<Stage> = game.options.iter().take(OFFERED).map(|it| narrator.told(it)).collect();
        Ok(Disputed {
            stages,
            moves: game.moves.iter().filter(|made| made.by == Some(self.role)).count() as u32,
            more: (game.options.len() - options.len()) as u32,
            options,
            winner: game.winner(),
            over: game.finish.map(why_over),
        })
    }
}

fn why_over(finish: Finish) -> String {
    match finish {
        Finish::Constant(true) => "`tt` is true of every state.".into(),
        Finish::Constant(false) => "`ff` is true of no state.".into(),
        Finish::Ends(ending, true) => format!("A run ends here as `{}`.", ending.name()),
        Finish::Ends(ending, false) => format!("No run ends here as `{}`.", ending.name()),
        Finish::NoStep(Player::Attacker) => "The attacker must take such a step, and there is none.".into(),
        Finish::NoStep(Player::Defender) => "The defender must take such a step, and there is none.".into(),
        Finish::Repeated(Fixpoint::Greatest) => {
            "This position has come up before, and a variable with `max=` may go on for ever.".into()
        }
        Finish::Repeated(Fixpoint::Least) => {
            "This position has come up before, and a variable with `min=` must come to an end.".into()
        }
        Finish::Limit => "The game stopped at a limit.".into(),
    }
}

/// Puts moves into words.
struct Narrator<'a> {
    dispute: &'a Dispute,
    formula: &'a Formula,
    loaded: &'a Loaded,
    explorer: Explorer,
}

impl Narrator<'_> {
    fn told(&mut self, made: &Choice) -> Stage {
        let text = match (&self.formula.nodes[made.from.node], made.label) {
            (Node::Modal(modality, _), Some(Label::SILENT))
                if modality.weak && made.from.state == made.to.state =>
            {
                "stays here".into()
            }
            (_, Some(Label::SILENT)) => "moves silently".into(),
            (_, Some(label)) => format!("does `{}`", self.explorer.graph().alphabet.name(label)),
            (Node::Variable(number), _) => {
                format!("`{}` stands for its definition.", self.formula.definitions[*number].name)
            }
            (Node::Not(_), _) => "At `not` the two players change places.".into(),
            _ => "picks one part".into(),
        };
        Stage { is_step: made.label.is_some(), ..self.stage(made.by, text, made.to) }
    }

    fn stage(&mut self, by: Option<Player>, text: String, claim: Claim) -> Stage {
        Stage {
            by,
            text,
            is_step: false,
            term: self.term(claim.state),
            formula: hml::print(self.formula, claim.node),
        }
    }

    fn term(&mut self, state: StateId) -> Printed {
        let words = self.explorer.state(state).to_vec();
        let doc = self.explorer.semantics().show(&words, None);
        self.loaded.render(&doc, self.dispute.notation, WIDTH)
    }
}
