//! Checks an ASCTL property.

use super::assumption::Assumption;
use super::inquest::Inquest;
use crate::analysis::asctl::syntax::{Formula, Name};
use crate::analysis::asctl::{self, Occurring, Outcome, Runs};
use crate::analysis::replay::Replayer;
use crate::analysis::run::Run;
use crate::api::engine::Context;
use crate::api::engine::load::Loaded;
use crate::api::languages::vocabulary::Vocabulary;
use crate::api::{Ending, Evidence, Input, Language, Limit, Note, Rejection, Subject};
use crate::bpel::findings::of_control_model;
use crate::graph::{Explorer, Search};
use crate::interface;
use crate::model::{Meter, Steps};
use crate::text::{Diagnostic, Lines};
use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

/// Asks whether a property holds. Of a BPEL process's own events, it asks the precise model.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Verify {
    /// What to run.
    pub subject: Subject,
    /// A bare formula is about the subject's events. `action -> formula` is about a provided action of an
    /// interface, or of the interface that a BPEL process translates to.
    pub formula: String,
    /// If the formula names what only a BPEL process has, ask the process in place of its encoding.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub or_source: bool,
}

/// The verdict on a property.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Verified {
    /// `None` when a limit was hit before the part explored settled it.
    pub holds: Option<bool>,
    /// An example or a counterexample, where one run can show the verdict.
    pub witness: Option<Evidence>,
    /// What the formula names and no run does, with notation between backticks.
    pub remarks: Vec<String>,
    /// Where the encoding that was checked departs from the source.
    pub notes: Vec<Note>,
    /// The formula is of Hennessy–Milner logic, so it can be played.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub has_game: bool,
    /// Why the answer is unknown.
    pub limit: Option<Limit>,
    /// The bound, if the answer rests on it.
    pub bound: Option<u32>,
    /// What the answer has left out.
    #[doc(hidden)]
    #[serde(default)]
    pub assumes: Vec<Assumption>,
}

/// A search in which a formula is checked.
struct Inquiry<'a> {
    formula: &'a Formula,
    explorer: Explorer,
    search: Search,
    meter: &'a Meter,
}

impl Verify {
    /// Checks one property of the subject.
    pub fn new(subject: Subject, formula: impl Into<String>) -> Verify {
        Verify { subject, formula: formula.into(), or_source: false }
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Verified, Rejection> {
        if super::modal::is_modal(&self.formula) {
            return self.modal(cx).await;
        }
        let property = asctl::parse(&self.formula).map_err(|error| self.reject([error]))?;
        let mut subject = self.subject.clone();
        if property.action.is_some() && subject.language.encodings().contains(&Language::Interface) {
            subject = subject.encoded_as(Language::Interface);
        }
        let loaded = cx.load(&subject)?;
        let is_about_source = self.or_source && loaded.is_encoding() && Inquest::is_needed(&property.formula);
        let program = if is_about_source { loaded.source() } else { &loaded.program };
        if let (Some(process), None) = (program.bpel(), &property.action) {
            let inquest = Inquest::new(process, &subject, &property.formula);
            inquest.check_names().map_err(|error| self.reject([error]))?;
            let mut verified = inquest.verdict(&cx.meter).await;
            let remark = "this was asked of the process itself, since an encoding has no outcomes";
            verified.remarks.extend(is_about_source.then(|| remark.into()));
            return Ok(verified);
        }
        self.refuse_outcomes(&property.formula)?;
        let verified = match &property.action {
            Some(action) => self.of_action(&loaded, action, &property.formula, &cx.meter).await?,
            None => self.of_events(&loaded, &property.formula, &cx.meter).await?,
        };
        verified.qualified(&subject, &loaded, cx)
    }

    fn refuse_outcomes(&self, formula: &Formula) -> Result<(), Rejection> {
        let Some(name) = formula.actions().find(|name| name.outcome.is_some()) else { return Ok(()) };
        let error =
            Diagnostic::error("unknown-action", name.span, "only the events of a BPEL process have outcomes");
        let hint =
            format!("write `{}`, or ask the process itself and not an encoding", asctl::written(&name.text));
        Err(self.reject([error.with_hint(hint)]))
    }

    fn reject(&self, errors: impl IntoIterator<Item = Diagnostic>) -> Rejection {
        Rejection::of(&self.formula, errors).about(Input::Formula)
    }

    fn check_names(&self, formula: &Formula, vocabulary: &Vocabulary, what: &str) -> Result<(), Rejection> {
        let error = formula
            .actions()
            .filter(|name| !vocabulary.names.contains(&name.text))
            .min_by_key(|name| name.span);
        error.and_then(|name| vocabulary.check(name, what)).map_or(Ok(()), |error| Err(self.reject([error])))
    }

    async fn of_events(
        &self,
        loaded: &Loaded,
        formula: &Formula,
        meter: &Meter,
    ) -> Result<Verified, Rejection> {
        let interface = loaded.program.interface();
        if let Some(program) = &interface {
            require_protocol(program)?;
        }
        let search = search_for(formula);
        let mut inquiry = Inquiry { formula, explorer: loaded.explorer(search), search, meter };
        let mut vocabulary = loaded.program.events();
        let has_all = |known: &Vocabulary| formula.actions().all(|name| known.names.contains(&name.text));
        if vocabulary.learn(&mut inquiry.explorer, |known, _| has_all(known), meter).await {
            self.check_names(formula, &vocabulary, "an event of this process")?;
        } else if !has_all(&vocabulary) {
            // The name may be a slip or an event beyond the limit, so no verdict can be trusted.
            let unseen =
                formula.actions().filter_map(|name| vocabulary.check(name, "an event of the part explored"));
            let remarks =
                unseen.map(|error| format!("{}; {}", error.message, error.hint.unwrap_or_default()));
            return Ok(Verified {
                remarks: remarks.collect(),
                limit: inquiry.explorer.graph().limit,
                ..Verified::default()
            });
        }
        let mut outcome = None;
        if interface.is_some_and(|program| program.guesses()) {
            outcome = inquiry.check(Runs::Ending(|_| true)).await;
        }
        if outcome.is_none() {
            outcome = inquiry.check(Runs::All).await;
        }
        Ok(outcome.map(|outcome| inquiry.verdict(&outcome)).unwrap_or_default())
    }

    async fn of_action(
        &self,
        loaded: &Loaded,
        name: &Name,
        formula: &Formula,
        meter: &Meter,
    ) -> Result<Verified, Rejection> {
        let Some(program) = loaded.program.interface() else {
            let message =
                format!("{} has no provided actions; only an interface and BPEL do", loaded.language);
            let hint = format!("leave out `{} ->` to ask about its events", name.text);
            return Err(
                self.reject([Diagnostic::error("unknown-action", name.span, message).with_hint(hint)])
            );
        };
        require_protocol(program)?;
        let Some((action, _)) = program.provided.iter().find(|(action, _)| action.to_string() == name.text)
        else {
            return Err(self.reject(Vocabulary::provided(program).check(name, "a provided action")));
        };
        self.check_names(formula, &Vocabulary::actions(program), "an action of the interface")?;

        let machine =
            interface::Machine::new(program.clone(), &loaded.options).showing_actions().after_calling(action);
        let (call, search) = (machine.position_of_call().unwrap_or_default() as u32, search_for(formula));
        let explorer = Explorer::new(Box::new(machine), search, loaded.options.max_states);
        let mut inquiry = Inquiry { formula, explorer, search, meter };
        let Some(outcome) = inquiry.check(Runs::Ending(|ending| ending != Ending::Stuck)).await else {
            let message = format!("no run ends with `{action}`, so there is nothing to ask about");
            return Err(self.reject([Diagnostic::error("no-run", name.span, message)]));
        };
        let mut verified = inquiry.verdict(&outcome);
        // The stepper runs the whole interface and may not show actions, so it cannot replay them by itself.
        if let Some(witness) = &mut verified.witness {
            if witness.steps.is_none() {
                let mut replayer = Replayer::new(&mut inquiry.explorer, &witness.events, witness.end);
                witness.steps = Some(replayer.run(meter).await.ok().flatten().unwrap_or_default());
            }
            witness.steps.iter_mut().for_each(|steps| steps.insert(0, call));
        }
        Ok(verified)
    }
}

impl Verified {
    /// The verdict with what it rests on: an encoding and its notes, the control model, and the bound.
    pub(super) fn qualified(
        mut self,
        subject: &Subject,
        loaded: &Loaded,
        cx: &Context,
    ) -> Result<Verified, Rejection> {
        self.witness.iter_mut().for_each(|witness| witness.encoding = subject.encoding);
        if let Some(target) = subject.encoding {
            let translation = cx.cache().read(subject).translate(target, &subject.options)?;
            self.notes.extend(translation.result.iter().flat_map(|encoding| encoding.notes.clone()));
        }
        let premises = loaded.source().bpel().map(|process| of_control_model(process, &subject.options));
        let assumes = Assumption::all(&Lines::new(&subject.text), premises.unwrap_or_default());
        Ok(Verified { bound: loaded.bound(), assumes, ..self })
    }
}

fn require_protocol(program: &interface::Program) -> Result<(), Rejection> {
    let message = "a signature has no order of calls to ask about; write it as a protocol interface";
    if program.is_signature { Err(Rejection::because("signature", message)) } else { Ok(()) }
}

/// A reduced search does not keep where runs branch.
pub(super) fn search_for(formula: &Formula) -> Search {
    if formula.is_linear() { Search::Reduced } else { Search::Full }
}

impl Inquiry<'_> {
    async fn check(&mut self, runs: Runs) -> Option<Outcome> {
        asctl::verify(&mut self.explorer, self.formula, runs, self.meter).await
    }

    fn verdict(&mut self, Outcome { holds, run, occurring }: &Outcome) -> Verified {
        Verified {
            holds: holds.ok(),
            limit: holds.err(),
            witness: run.as_ref().map(|run| evidence(&mut self.explorer, self.search, run)),
            remarks: occurring.as_ref().map(|occurring| remarks(self.formula, occurring)).unwrap_or_default(),
            ..Verified::default()
        }
    }
}

/// A run that a search has found. A reduced search skips steps, so it cannot tell their positions.
pub(super) fn evidence(explorer: &mut Explorer, search: Search, run: &Run) -> Evidence {
    let (events, repeats_from) = run.events(explorer.graph());
    let repeats_from = repeats_from.map(|at| at as u32);
    let steps = if search == Search::Full { positions(explorer, run) } else { None };
    Evidence { events, end: run.end, repeats_from, steps, ..Evidence::default() }
}

fn positions(explorer: &mut Explorer, run: &Run) -> Option<Vec<u32>> {
    let mut from = explorer.state(0).to_vec();
    let mut steps = Steps::default();
    let positions = run.edges.iter().map(|edge| {
        steps.clear();
        explorer.semantics().steps(&from, &mut steps);
        from = explorer.state(edge.to).to_vec();
        steps.iter().position(|step| step == (edge.label, &from[..])).map(|position| position as u32)
    });
    positions.collect()
}

/// What the formula names and no run does.
pub(super) fn remarks(formula: &Formula, occurring: &Occurring) -> Vec<String> {
    let absent =
        formula.actions().filter(|name| !occurring.actions.iter().any(|action| name.matches(action)));
    let mut remarks: IndexSet<_> = absent.map(|name| format!("no run does `{}`", name.whole())).collect();
    let named: IndexSet<_> = formula.endings().collect();
    if !named.is_empty() && !named.iter().any(|ending| occurring.endings.contains(ending)) {
        let named: Vec<_> = named.iter().map(|ending| format!("`{}`", ending.name())).collect();
        remarks.insert(format!("no run ends {}", named.join(" or ")));
    }
    remarks.into_iter().collect()
}
