//! Runs jobs. On a terminal it shows their progress and what they have found so far, and Ctrl-C pauses them.

use crate::report::count;
use amends_core::api::{Job, Response};
use indicatif::{ProgressBar, ProgressStyle};
use std::collections::BTreeMap;
use std::io::{IsTerminal, Write};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Mutex, Once, PoisonError, RwLock};
use std::time::Duration;

/// A quicker answer shows no progress at all.
const QUIET: Duration = Duration::from_millis(400);
const REDRAW: Duration = Duration::from_millis(80);
/// The most lines that one job shows while the work goes on.
const SHOWN_LINES: usize = 8;
/// The exit status of a command that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

/// While this is set, Ctrl-C clears it to ask for a pause. Otherwise Ctrl-C ends the command.
static SEARCHING: AtomicBool = AtomicBool::new(false);

/// What the threads that work share with the one that watches them.
#[derive(Default)]
pub struct Progress {
    states: AtomicU64,
    /// Whether the user has stopped the work. It is locked for as long as the work is paused.
    is_stopped: RwLock<bool>,
    /// By the number of a job, what it has found.
    news: Mutex<BTreeMap<usize, String>>,
}

/// The terminal has a thread of its own, so that it answers to Ctrl-C however long one step of the work takes.
pub fn watched<T>(work: impl FnOnce(&Progress) -> T) -> T {
    let progress = &Progress::default();
    if !std::io::stderr().is_terminal() {
        return work(progress);
    }
    std::thread::scope(|scope| {
        let (_working, is_over) = channel::<()>();
        // If no thread can be started, the work is only not shown.
        _ = std::thread::Builder::new().spawn_scoped(scope, move || progress.watch(&is_over));
        work(progress)
    })
}

impl Progress {
    /// The response, or `None` if the user stopped the search. `so_far` is given each answer that comes before it.
    pub fn finish(&self, job: &mut Job, so_far: impl Fn(Response)) -> Option<Response> {
        let mut counted = 0;
        loop {
            let response = job.advance();
            self.states.fetch_add(job.states() - std::mem::replace(&mut counted, job.states()), Relaxed);
            if response.is_some() || *self.is_stopped.read().unwrap_or_else(PoisonError::into_inner) {
                return response;
            }
            if let Some(answer) = job.take_answer_so_far() {
                so_far(answer);
            }
        }
    }

    pub fn states(&self) -> u64 {
        self.states.load(Relaxed)
    }

    /// Replaces what is shown of one job.
    pub fn tell(&self, job: usize, text: &str) {
        let lines = text.lines().take(SHOWN_LINES).map(|line| format!("{line}\n")).collect();
        self.news.lock().unwrap_or_else(PoisonError::into_inner).insert(job, lines);
    }

    fn news(&self) -> String {
        self.news.lock().unwrap_or_else(PoisonError::into_inner).values().map(String::as_str).collect()
    }

    fn watch(&self, is_over: &Receiver<()>) {
        let goes_on_for = |time| is_over.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
        if !goes_on_for(QUIET) {
            return;
        }
        let can_pause = std::io::stdin().is_terminal();
        if can_pause {
            catch_interrupts();
        }
        let hint = if can_pause { " (Ctrl-C pauses)" } else { "" };
        let template = format!("{{msg}}{{spinner}} {{human_pos}} states, {{elapsed}}{hint}");
        let bar = ProgressBar::new_spinner();
        bar.set_style(ProgressStyle::with_template(&template).unwrap_or(ProgressStyle::default_spinner()));
        SEARCHING.store(true, Relaxed);
        while goes_on_for(REDRAW) {
            bar.set_position(self.states());
            bar.set_message(self.news());
            if !SEARCHING.swap(true, Relaxed) && !bar.suspend(|| self.pause()) {
                break;
            }
        }
        SEARCHING.store(false, Relaxed);
        bar.finish_and_clear();
    }

    /// Says whether the user wants to go on.
    fn pause(&self) -> bool {
        SEARCHING.store(false, Relaxed);
        let mut is_stopped = self.is_stopped.write().unwrap_or_else(PoisonError::into_inner);
        let states = count(self.states(), "state");
        let _ = write!(std::io::stderr(), "\r{}Paused after {states}. Continue? [Y/n] ", self.news());
        let mut answer = String::new();
        let has_answered = std::io::stdin().read_line(&mut answer).is_ok_and(|length| length > 0);
        *is_stopped = !has_answered || answer.trim_start().starts_with(['n', 'N', 'q']);
        SEARCHING.store(!*is_stopped, Relaxed);
        !*is_stopped
    }
}

fn catch_interrupts() {
    static CAUGHT: Once = Once::new();
    // If no handler can be set, Ctrl-C just ends the command.
    CAUGHT.call_once(|| {
        let _ = ctrlc::set_handler(|| {
            if !SEARCHING.swap(false, Relaxed) {
                std::process::exit(INTERRUPTED);
            }
        });
    });
}
