//! The game of a formula of Hennessy–Milner logic, played against the machine.

use super::contest::WIDTH;
use super::game::OFFERED;
use super::modal::{is_modal, read};
use crate::analysis::hml::syntax::{Fixpoint, Formula, Node};
use crate::analysis::hml::{self, Checker, Choice, Claim, Finish};
use crate::api::engine::Context;
use crate::api::engine::load::Loaded;
use crate::api::{Notation, Player, Printed, Rejection, Subject};
use crate::graph::{Explorer, Search, StateId};
use crate::model::Label;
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
