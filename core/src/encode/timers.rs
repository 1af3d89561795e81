//! From Timed-π to timed webπ: a timer is a nest of workunits that each live for one unit of time.

use super::{Encoded, Encoding, Inexpressible, Note};
use crate::model::Options;
use crate::text::{MAX_DEPTH, Span};
use crate::webpi::print;
use crate::webpi::syntax::{Definition, Input, Name, Process, Program};

/// The most terms that an encoding may hold. Each tick repeats the timer's continuation.
const MAX_SIZE: usize = 50_000;
/// The levels of nesting that one tick takes.
const LEVELS: usize = 3;

pub fn encode(program: &Program, _: &Options) -> Encoded {
    let text = print(program).flat();
    let mut encoder = Encoder { taken: unused("x", &text), unit: unused("s", &text), size: 0, timer: None };
    let mut definitions = Vec::new();
    for definition in &program.definitions {
        let body = encoder.process(&definition.body, Span::default(), 0)?;
        definitions.push(Definition { body, ..definition.clone() });
    }
    let main = encoder.process(&program.main, Span::default(), 0)?;
    let idle =
        "Timed webπ has no (idle) rule, so an encoded timer runs out only while something else reduces.";
    let notes = Vec::from_iter(encoder.timer.map(|span| Note { span, message: idle.into() }));
    Ok(Encoding { source: print(&Program { definitions, main, ..program.clone() }), notes })
}

/// The name, with primes until the text does not have it.
fn unused(name: &str, text: &str) -> Name {
    let mut name = name.to_owned();
    while text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'').any(|word| word == name) {
        name.push('\'');
    }
    name.into()
}

struct Encoder {
    /// The slides' `x`, on which a message that came in time is passed out of its workunit.
    taken: Name,
    /// The slides' `s`.
    unit: Name,
    size: usize,
    /// The first timer.
    timer: Option<Span>,
}

impl Encoder {
    /// ⟦P⟧ = P, but for its timers.
    fn process(&mut self, process: &Process, at: Span, depth: usize) -> Result<Process, Inexpressible> {
        self.size += 1;
        let mut inner = |process: &Process| self.process(process, at, depth + 1).map(Box::new);
        Ok(match process {
            Process::Nil | Process::Output(..) | Process::Call(..) => process.clone(),
            Process::At(span, process) => Process::At(*span, Box::new(self.process(process, *span, depth)?)),
            Process::Parallel(parts) => Process::Parallel(
                parts.iter().map(|part| inner(part).map(|part| *part)).collect::<Result<_, _>>()?,
            ),
            Process::New(names, body) => Process::New(names.clone(), inner(body)?),
            Process::If { left, right, then, otherwise } => Process::If {
                left: left.clone(),
                right: right.clone(),
                then: inner(then)?,
                otherwise: inner(otherwise)?,
            },
            Process::Transaction { body, handler, name, deadline } => Process::Transaction {
                body: inner(body)?,
                handler: inner(handler)?,
                name: name.clone(),
                deadline: *deadline,
            },
            Process::Sum(inputs) => {
                let encoded = inputs.iter().map(|input| Ok(continuing(input, *inner(&input.then)?)));
                Process::Sum(encoded.collect::<Result<_, _>>()?)
            }
            Process::Replicated(input) => {
                Process::Replicated(Box::new(continuing(input, *inner(&input.then)?)))
            }
            Process::Timer { ticks, input, timeout } => {
                self.timer(*ticks as usize, input, timeout, at, depth)?
            }
        })
    }

    /// ⟦timerⁿ(y(u).P, Q)⟧ = (x)(s)(⟨|y(u).x⟨u⟩ ; ⟦timerⁿ⁻¹(y(u).P, Q)⟧|⟩s¹ | x(u).⟦P⟧), with ⟦Q⟧ for timer⁰.
    fn timer(
        &mut self,
        ticks: usize,
        input: &Input,
        timeout: &Process,
        at: Span,
        depth: usize,
    ) -> Result<Process, Inexpressible> {
        let too_large = || {
            let message = "The encoding nests one workunit for each tick, and this one would be too large.";
            Inexpressible { construct: "a timer this long", note: Note { span: at, message: message.into() } }
        };
        let depth = ticks.saturating_mul(LEVELS).saturating_add(depth + 1);
        if depth >= MAX_DEPTH {
            return Err(too_large());
        }
        self.timer.get_or_insert(at);
        let before = self.size;
        let then = self.process(&input.then, at, depth)?;
        self.size += (self.size - before + 6).saturating_mul(ticks);
        if self.size > MAX_SIZE {
            return Err(too_large());
        }
        let pass_on = Process::Output(self.taken.clone(), input.parameters.clone());
        let go_on =
            Input { channel: self.taken.clone(), parameters: input.parameters.clone(), event: None, then };
        let mut encoded = self.process(timeout, at, depth)?;
        for _ in 0..ticks {
            let waiting = Process::Transaction {
                body: Box::new(Process::Sum(vec![continuing(input, pass_on.clone())])),
                handler: Box::new(encoded),
                name: Some(self.unit.clone()),
                deadline: Some(1),
            };
            let both = Process::Parallel(vec![waiting, Process::Sum(vec![go_on.clone()])]);
            encoded = Process::New(vec![self.taken.clone(), self.unit.clone()], Box::new(both));
        }
        Ok(encoded)
    }
}

/// The same prefix, before another term.
fn continuing(input: &Input, then: Process) -> Input {
    Input {
        channel: input.channel.clone(),
        parameters: input.parameters.clone(),
        event: input.event.clone(),
        then,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::webpi::equivalence::Relation;
    use crate::webpi::equivalence::tests::holds_in;
    use crate::webpi::rewriting::Calculus;
    use crate::webpi::rewriting::tests::program;
    use fastrand::Rng;

    fn encoded(text: &str) -> String {
        encode(&program(text), &Options::default()).ok().unwrap().source.flat()
    }

    fn is_simulated(text: &str) -> Option<bool> {
        holds_in([Calculus::TimedPi, Calculus::TimedWebpi], text, &encoded(text), Relation::Simulation)
    }

    /// A timer that may time out into another, but starts none after a message.
    fn random_timer(random: &mut Rng, depth: u32) -> String {
        let mut message = || ["a<v>", "b<w>", "ok<>", "late<>", "0"][random.usize(..5)];
        let (then, otherwise) = (message(), message());
        let timeout =
            if depth > 0 && random.bool() { random_timer(random, depth - 1) } else { otherwise.into() };
        format!("timer^{}({}(u).(u<> | {then}), {timeout})", random.u32(1..4), ["a", "b"][random.usize(..2)])
    }

    #[test]
    fn a_timer_is_encoded_as_on_the_slides() {
        let expected = "(new x', s) (<| x(u).x'<u> ; q<> |>s^1 | x'(u).p<u>)";
        assert_eq!(encoded("timer^1(x(u).p<u>, q<>)").trim(), expected);
    }

    #[test]
    fn an_encoded_timer_is_simulated() {
        let (mut random, mut simulated) = (Rng::with_seed(8), 0);
        for _ in 0..80 {
            let contexts = ["a<v>", "k<> | k().a<v>", "b<w> | a(u).b<u> | a<v>", "k<> | !k().k<>", "0"];
            let [first, second] = [0, 1].map(|_| contexts[random.usize(..contexts.len())]);
            let text = format!(
                "{} | {} | {first} | {second}",
                random_timer(&mut random, 1),
                random_timer(&mut random, 0)
            );
            let found = is_simulated(&text);
            assert_ne!(found, Some(false), "{text}");
            simulated += usize::from(found.is_some());
        }
        assert!(simulated > 65, "{simulated}");
    }

    /// The encoding takes one more reduction to start the continuation, so its timer ends one unit later.
    #[test]
    fn a_timer_after_a_timer_refutes_the_theorem() {
        let text = "a<> | timer^1(a().timer^1(b().ok<>, 0), 0) | timer^2(never().0, b<>)";
        assert_eq!(is_simulated(text), Some(false));
    }

    #[test]
    fn the_longest_timer_that_is_encoded_reads_back() {
        let encode = |ticks: u32| encode(&program(&format!("timer^{ticks}(a().0, 0)")), &Options::default());
        assert!(encode(u32::MAX).is_err());
        let longest = (1..200).rev().find_map(|ticks| encode(ticks).ok()).unwrap();
        assert!(crate::webpi::read(&longest.source.flat()).0.is_some());
    }
}
