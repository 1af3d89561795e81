//! Checks a formula of Hennessy–Milner logic.

use super::inquest::{Settled, in_precise_model};
use super::verify::evidence;
use crate::analysis::asctl;
use crate::analysis::hml::syntax::{Action, Formula};
use crate::analysis::hml::{self, Checker};
use crate::analysis::run::Run;
use crate::api::engine::Context;
use crate::api::engine::load::{Loaded, Outlook};
use crate::api::engine::mentioned::Mentioned;
use crate::api::languages::definition::Transitions;
use crate::api::{Evidence, Input, Rejection, Relation, Verified, Verify};
use crate::bpel::semantics::Detail;
use crate::ccsp::FORWARD;
use crate::graph::{Explorer, Search};
use crate::model::{Ending, Meter, distinct, outcome};

/// Whether a text is a formula of this logic, or is closer to one than to ASCTL.
pub(crate) fn is_modal(text: &str) -> bool {
    asctl::parse(text).is_err() && (hml::resembles(text) || hml::parse(text).is_ok())
}

pub(super) fn read(text: &str) -> Result<Formula, Rejection> {
    hml::parse(text).map_err(|error| Rejection::of(text, [error]).about(Input::Formula))
}

impl Loaded {
    /// The subject as a formula speaks of it: with its compensation if the formula names the end of a forward
    /// part, by its barbs if it names one, and by its labelled transitions if it names a message.
    pub(crate) fn seen_by(&self, formula: &Formula) -> Loaded {
        let mut loaded = self.clone();
        let names: Vec<&str> = formula.actions().filter_map(Action::name).collect();
        loaded.observer.compensations |= names.iter().any(|name| name.starts_with(FORWARD));
        loaded.outlook =
            if Relation::Barbed.applies_to(self.language) && names.iter().any(|it| it.starts_with('↓')) {
                Outlook::Barbs
            } else if self.is_open_to(&names) {
                Outlook::Asked(Mentioned::in_labels(&names))
            } else {
                Outlook::Steps
            };
        loaded
    }

    fn is_open_to(&self, actions: &[&str]) -> bool {
        let abilities = self.language.abilities();
        if !abilities.labelled {
            return false;
        }
        let events = self.program.events().names;
        let is_message =
            |name: &&str| events.is_empty() || name.starts_with('\'') || name.contains(['(', '<']);
        // The π-calculus has no events and one ending, so its reductions alone would show nothing.
        abilities.one_ending
            || self.transitions == Transitions::Labelled
            || actions.iter().filter(|name| !events.contains(**name)).any(is_message)
    }

    /// A reduced search keeps neither where runs branch nor the passing of time.
    fn search_for(&self, formula: &Formula) -> Search {
        let may_reduce = formula.is_linear() && !self.language.abilities().timed;
        if may_reduce { Search::Reduced } else { Search::Full }
    }

    pub(crate) fn explorer_for(&self, formula: &Formula) -> Explorer {
        self.explorer(self.search_for(formula))
    }
}

impl Verify {
    pub(crate) async fn modal(&self, cx: &Context) -> Result<Verified, Rejection> {
        let formula = read(&self.formula)?;
        let asked = cx.load(&self.subject)?;
        let loaded = asked.seen_by(&formula);
        let search = loaded.search_for(&formula);
        if let Some(process) = loaded.program.bpel() {
            let check =
                async |explorer: &mut Explorer| Some(settle(&formula, &loaded, explorer, &cx.meter).await);
            let verified =
                in_precise_model(process, &self.subject, Detail::default(), search, check, &cx.meter).await;
            return Ok(Verified { has_game: true, ..verified });
        }
        let mut explorer = loaded.explorer(search);
        let Settled { holds, run, remarks } = settle(&formula, &loaded, &mut explorer, &cx.meter).await;
        let witness = run.and_then(|run| witness(&asked, &loaded, &mut explorer, search, &run));
        let verified = Verified {
            holds: holds.ok(),
            limit: holds.err(),
            witness,
            remarks,
            has_game: true,
            ..Verified::default()
        };
        verified.qualified(&self.subject, &loaded, cx)
    }
}

/// The stepper runs the subject as it was asked, so only a run that it has there is given.
fn witness(
    asked: &Loaded,
    seen: &Loaded,
    explorer: &mut Explorer,
    search: Search,
    run: &Run,
) -> Option<Evidence> {
    let found = evidence(explorer, search, run);
    match seen.outlook {
        _ if asked.observer != seen.observer => None,
        Outlook::Steps => Some(found),
        Outlook::Asked(_) if asked.transitions == Transitions::Labelled => {
            Some(Evidence { steps: None, ..found })
        }
        Outlook::Asked(_) | Outlook::Barbs | Outlook::Beside(_) => None,
    }
}

async fn settle(formula: &Formula, loaded: &Loaded, explorer: &mut Explorer, meter: &Meter) -> Settled {
    let mut checker = Checker::new(formula, explorer);
    let holds = checker.check(meter).await;
    let run = if let Ok(holds) = holds { checker.witness(holds, meter).await } else { None };
    Settled { holds, run, remarks: strangers(formula, loaded, explorer) }
}

/// A box over an action that is misspelt holds for no good reason. CAAL allows such actions, so this is no error.
fn strangers(formula: &Formula, loaded: &Loaded, explorer: &Explorer) -> Vec<String> {
    if !matches!(loaded.outlook, Outlook::Steps) || loaded.observer.compensations {
        return Vec::new();
    }
    let mut vocabulary = loaded.program.events();
    vocabulary.names.extend(explorer.graph().alphabet.events_from(0).map(str::to_owned));
    vocabulary.names.extend(loaded.language.abilities().timed.then(|| "tick".to_owned()));
    let is_strange = |action: &&Action| {
        let event = action.name().map(|name| outcome::split(name).0);
        !vocabulary.names.iter().any(|known| event == Some(known) || action.is_done_by(known))
    };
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
