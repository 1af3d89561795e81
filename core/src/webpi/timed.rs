//! The slides' two calculi of time: timed webπ, with deadlines, and Timed-π, with timers.
//!
//! Both have the syntax of webπ∞, and run on the [rewriting](super::rewriting) interpreter, since all parts age together.

use super::Program;
use super::rewriting::term::{Form, Term};
use super::rewriting::{Calculus, TermMachine};
use crate::model::{Options, Rule, Turn};
use std::rc::Rc;

pub static COM: Rule = Rule::new("com", &[], "x⟨ṽ⟩ | x(ũ).P → P{ṽ/ũ}", "An input takes a message.");
pub static REP: Rule = Rule::new(
    "rep",
    &[],
    "x⟨ṽ⟩ | !x(ũ).P → P{ṽ/ũ} | !x(ũ).P",
    "A replicated input takes a message and stays.",
);
pub static FAIL: Rule = Rule::new(
    "fail",
    &[],
    "s⟨⟩ | ⟨|z(ũ).P | Q ; R|⟩sⁿ⁺¹ → ⟨|z(ũ).P | φ(Q) ; R|⟩s⁰",
    "A signal ends the workunit's time at once, and its handler runs.",
)
.marked(Turn::Fault);
pub static STOP: Rule = Rule::new(
    "stop",
    &[],
    "timerⁿ⁺¹(x(ũ).P, Q) | x⟨ṽ⟩ → P{ṽ/ũ}",
    "The message comes in time, and the timer is gone.",
);
pub static IDLE: Rule = Rule::new(
    "idle",
    &[],
    "P → φ(P)",
    "One unit of time passes. Every running timer counts down, and one that reaches 0 times out.",
);
pub static UNIT: Rule = Rule::new(
    "unit",
    &["P → Q"],
    "⟨|P ; R|⟩sⁿ⁺¹ → ⟨|Q ; R|⟩sⁿ",
    "The body reduces, which takes one unit of the workunit's time.",
);
pub static PAR: Rule = Rule::new(
    "par",
    &["P → Q"],
    "P | R → Q | φ(R)",
    "The reduction takes one unit of time for the other parts too.",
);
pub static RES: Rule = Rule::new("res", &["P → Q"], "(νx) P → (νx) Q", "The private names stay private.");

impl TermMachine {
    pub fn timed_webpi(program: Rc<Program>, _: &Options) -> TermMachine {
        TermMachine::new(&program, Calculus::TimedWebpi)
    }

    pub fn timed_pi(program: Rc<Program>, _: &Options) -> TermMachine {
        TermMachine::new(&program, Calculus::TimedPi)
    }
}

impl Term {
    /// φ, the time stepper: takes one from every deadline and timer that is running.
    pub fn step_time(&mut self) {
        for place in self.places() {
            match &mut self.at_mut(place).form {
                Form::Unit(unit) => unit.deadline = unit.deadline.map(|left| left - 1),
                Form::Timer(timer) => timer.ticks -= 1,
                _ => {}
            }
        }
    }
}
