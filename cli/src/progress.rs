//! Runs a job. On a terminal it shows progress, and Ctrl-C pauses it.

use crate::report::count;
use amends_core::api::{Job, Response};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{IsTerminal, Write};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// A quicker answer shows no progress at all.
const QUIET: Duration = Duration::from_millis(400);
/// The exit status of a command that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

/// While this is set, Ctrl-C clears it to ask for a pause. Otherwise Ctrl-C ends the command.
static SEARCHING: AtomicBool = AtomicBool::new(false);

/// The response, or `None` if the user stopped the search.
pub fn finish(job: &mut Job) -> Option<Response> {
    let (started, watched) = (Instant::now(), std::io::stderr().is_terminal());
    while !watched || started.elapsed() < QUIET {
        if let Some(response) = job.advance() {
            return Some(response);
        }
    }
    let can_pause = std::io::stdin().is_terminal();
    if can_pause {
        catch_interrupts();
    }
    let template = format!(
        "{{spinner}} {{human_pos}} states, {{elapsed}}{}",
        if can_pause { " (Ctrl-C pauses)" } else { "" }
    );
    let bar = ProgressBar::new_spinner();
    bar.set_style(ProgressStyle::with_template(&template).unwrap_or(ProgressStyle::default_spinner()));
    SEARCHING.store(true, Relaxed);
    let response = loop {
        if let Some(response) = job.advance() {
            break Some(response);
        }
        bar.set_position(job.states());
        if !SEARCHING.load(Relaxed) {
            if !bar.suspend(|| wants_to_go_on(job.states())) {
                break None;
            }
            SEARCHING.store(true, Relaxed);
        }
    };
    SEARCHING.store(false, Relaxed);
    bar.finish_and_clear();
    response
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

fn wants_to_go_on(states: u64) -> bool {
    let _ = write!(std::io::stderr(), "\rPaused after {}. Continue? [Y/n] ", count(states, "state"));
    let mut answer = String::new();
    std::io::stdin().read_line(&mut answer).is_ok_and(|length| length > 0)
        && !answer.trim_start().starts_with(['n', 'N', 'q'])
}
