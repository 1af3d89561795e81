//! Runs outlast edits, settings and a look at another calculus.
//!
//! The state remembers each run as the user made it. The scene holds as much of it as fits the text of the moment,
//! so a run that an edit cuts comes back when the edit is undone. The worker does the fitting.

use super::{Notice, State};
use amends_core::api::{Ending, Language, Scene, Tab};
use amends_core::unstable::{Fit, Fitted, Track, Trail};
use std::rc::Rc;

#[derive(Clone, Default, PartialEq)]
pub struct Runs {
    tracks: [Followed; Track::ALL.len()],
    /// The runs of the subjects that are not on screen.
    parked: Vec<(Runner, Trail)>,
    parked_lockstep: Option<Lockstep>,
}

#[derive(Clone, Default, PartialEq)]
struct Followed {
    /// As the user made it.
    made: Trail,
    /// The positions that the scene has of it. If the scene has others, the user has made a new one.
    shown: Vec<u32>,
    /// The question whose answer the scene holds.
    settled: Option<Rc<Fit>>,
    /// What the user was told about a cut, while that is true.
    told: Option<Notice>,
}

/// What a run belongs to.
#[derive(Clone, Copy, PartialEq)]
struct Runner {
    encoding: Option<Language>,
    labelled: bool,
    in_lockstep: bool,
}

impl Runner {
    fn of(scene: &Scene) -> Runner {
        Runner { encoding: scene.encoding, labelled: scene.labelled, in_lockstep: scene.lockstep.is_some() }
    }
}

#[derive(Clone, Default, PartialEq)]
struct Lockstep {
    encoding: Option<Language>,
    events: Vec<String>,
    end: Option<Ending>,
}

impl Runs {
    /// What the scene has on this track is now what the user wants.
    pub fn adopt(&mut self, track: Track, scene: &Scene) {
        let followed = &mut self.tracks[track as usize];
        followed.made = scene.trail(track);
        followed.shown = followed.made.positions.clone();
        followed.settled = None;
    }

    /// Notices the positions that an action has set.
    pub fn follow(&mut self, scene: &Scene) {
        for track in Track::ALL {
            if scene.trail(track).positions != self.tracks[track as usize].shown {
                self.adopt(track, scene);
            }
        }
    }
}

impl State {
    /// What the worker has to be asked so that this track fits the scene.
    pub fn fitting(&self, track: Track) -> Option<Fit> {
        let is_wanted = match track {
            Track::Run => self.scene.lockstep.is_none(),
            Track::Game => self.scene.tab == Tab::Compare,
            Track::Dispute => matches!(self.scene.tab, Tab::Compare | Tab::Verify),
            Track::Goal => true,
        };
        if !is_wanted {
            return None;
        }
        let followed = &self.runs.tracks[track as usize];
        let question = self.scene.fitting(track, followed.made.clone())?;
        (followed.settled.as_deref() != Some(&question)).then_some(question)
    }

    pub(super) fn fitted(&mut self, track: Track, question: &Fit, answer: &Fitted) {
        if self.fitting(track).as_ref() != Some(question) {
            return;
        }
        let loss = self.scene().take_fitted(track, answer.clone());
        let followed = &mut self.runs.tracks[track as usize];
        let is_first_look = followed.settled.is_none();
        if track == Track::Goal {
            // The goal belongs to the text that the exercise came with, and does not follow the student's edits.
            followed.made = Trail::default();
        } else if followed.made.deeds.len() < followed.made.positions.len() {
            followed.made = answer.trail.clone();
        }
        followed.shown = self.scene.trail(track).positions;
        followed.settled = self.scene.fitting(track, followed.made.clone()).map(Rc::new);

        self.withdraw_cut(track);
        let is_in_view = track != Track::Run || matches!(self.scene.tab, Tab::Step | Tab::Graph);
        if let Some(loss) = loss.filter(|_| is_first_look || is_in_view) {
            let notice = Notice::warning(loss);
            self.runs.tracks[track as usize].told = Some(notice.clone());
            self.notify(notice);
        }
    }

    fn withdraw_cut(&mut self, track: Track) {
        let told = self.runs.tracks[track as usize].told.take();
        self.notices.retain(|notice| Some(notice) != told.as_ref());
    }

    /// Whether the scene differs from this one at most in what the worker has said about its steps.
    pub(super) fn still_shows(&self, scene: &Scene) -> bool {
        let mut scene = scene.clone();
        scene.trails = self.scene.trails.clone();
        scene == *self.scene
    }

    /// For a text that has nothing to do with the one before.
    pub(super) fn forget_runs(&mut self) {
        Track::ALL.into_iter().for_each(|track| self.withdraw_cut(track));
        self.runs = Runs::default();
        let scene = self.scene();
        scene.set_trail(Track::Run, Trail::default());
        scene.set_trail(Track::Game, Trail::default());
        scene.set_trail(Track::Dispute, Trail::default());
        scene.lockstep.iter_mut().for_each(Vec::clear);
        scene.lockstep_end = None;
    }

    /// Makes a change to what runs. The run of the old subject is put aside, and that of the new one comes back.
    pub(super) fn switch_run(&mut self, change: impl FnOnce(&mut Scene)) {
        let old = Runner::of(&self.scene);
        if let Some(events) = self.scene.lockstep.clone().filter(|_| !self.scene.beside_second) {
            self.runs.parked_lockstep =
                Some(Lockstep { encoding: old.encoding, events, end: self.scene.lockstep_end });
        }
        self.scene().beside_second = false;
        change(self.scene());
        let new = Runner::of(&self.scene);
        if new == old {
            return;
        }
        let parked = &mut self.runs.parked;
        let resumed = parked.iter().position(|(runner, _)| *runner == new).map(|at| parked.remove(at).1);
        parked.push((old, self.runs.tracks[Track::Run as usize].made.clone()));
        self.scene().set_trail(Track::Run, resumed.unwrap_or_default());
        self.adopt_run();
    }

    pub(super) fn choose_subject(&mut self, encoding: Option<Language>) {
        self.switch_run(|scene| {
            scene.encoding = encoding;
            scene.together = None;
            scene.lockstep = None;
            scene.lockstep_end = None;
        });
    }

    pub(super) fn take_run(&mut self, encoding: Option<Language>, steps: Vec<u32>) {
        self.choose_subject(encoding);
        self.step_to(steps);
    }

    /// Steps that are taken back stay ahead, until the run goes another way.
    pub(super) fn step_to(&mut self, steps: Vec<u32>) {
        let whole = self.scene.trail(Track::Run).positions;
        let scene = self.scene();
        scene.ahead = whole.strip_prefix(&steps[..]).unwrap_or_default().to_vec();
        scene.steps = steps;
        self.adopt_run();
    }

    pub(super) fn prepare_run(&mut self, encoding: Option<Language>, steps: Vec<u32>) {
        self.choose_subject(encoding);
        self.scene().steps.clear();
        self.scene().ahead = steps;
        self.adopt_run();
    }

    fn adopt_run(&mut self) {
        self.runs.adopt(Track::Run, &self.scene);
        self.withdraw_cut(Track::Run);
    }

    pub(super) fn show_lockstep(
        &mut self,
        encoding: Option<Language>,
        events: Vec<String>,
        end: Option<Ending>,
    ) {
        self.switch_run(|scene| {
            scene.tab = Tab::Step;
            scene.encoding = encoding;
            scene.together = None;
            scene.lockstep = Some(events);
            scene.lockstep_end = end;
        });
    }

    pub(super) fn resume_lockstep(&mut self) {
        if self.scene.lockstep.is_none() {
            let Lockstep { encoding, events, end } = self.runs.parked_lockstep.take().unwrap_or_default();
            self.show_lockstep(encoding, events, end);
        }
    }
}
