//! Answers several questions at once, on as many threads as the machine has cores.

use crate::progress::{self, Progress};
use crate::session::Failure;
use amends_core::api::{Engine, Question};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

type Answered<Q> = (usize, Result<<Q as Question>::Answer, Failure>);

/// The answers, in the order of the questions. Until all have come, the terminal shows each as `describe` puts it.
pub fn ask_all<Q>(
    engine: &Engine,
    questions: &[Q],
    describe: impl Fn(&Q, &Q::Answer) -> String + Sync,
) -> Result<Vec<Q::Answer>, Failure>
where
    Q: Question<Answer: Send> + Clone + Sync,
{
    let next = AtomicUsize::new(0);
    let work = |engine: &Engine, progress: &Progress| -> Vec<Answered<Q>> {
        let numbers = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        let answer = |(number, question): (usize, &Q)| {
            let show = |answer: &Q::Answer| progress.tell(number, &describe(question, answer));
            let answer = ask(engine, question.clone(), progress, show);
            (number, answer.inspect(show))
        };
        numbers.map_while(|number| Some((number, questions.get(number)?))).map(answer).collect()
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let mut answers = progress::watched(|progress| {
        std::thread::scope(|scope| {
            let start = |_| {
                let thread = std::thread::Builder::new().stack_size(crate::STACK_BYTES);
                thread.spawn_scoped(scope, || work(&Engine::new(), progress)).ok()
            };
            let others: Vec<_> = (1..cores.min(questions.len())).filter_map(start).collect();
            let mut answers = work(engine, progress);
            for other in others {
                answers.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            answers
        })
    });
    answers.sort_by_key(|&(number, _)| number);
    answers.into_iter().map(|(_, answer)| answer).collect()
}

/// `show` is given each answer that comes before the last.
pub fn ask<Q: Question>(
    engine: &Engine,
    question: Q,
    progress: &Progress,
    show: impl Fn(&Q::Answer),
) -> Result<Q::Answer, Failure> {
    let so_far = |response| Q::answer_in(response).iter().for_each(&show);
    let response = progress.finish(&mut engine.start(question), so_far);
    Ok(Q::answer_in(response.ok_or_else(|| Failure::Stopped(progress.states()))?)?)
}
