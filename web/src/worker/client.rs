//! The page's one connection to the worker. It replaces a worker that dies or hangs.

use super::ledger::{Activity, Ledger};
use super::{JobId, Order, Report};
use amends_core::api::{Question, Rejection, Request, Response};
use gloo::timers::callback::Interval;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use yew::Callback;

/// Recent answers are kept, so that going back to a tab or a step shows them at once.
const REMEMBERED_ANSWERS: usize = 48;
const REMEMBERED_BYTES: usize = 1 << 20;
const PROGRESS_EVERY_MS: u32 = 250;

#[wasm_bindgen(js_namespace = amends)]
extern "C" {
    type Worker;

    #[wasm_bindgen(js_name = startWorker)]
    fn start_worker(on_report: &Closure<dyn Fn(String)>, on_death: &Closure<dyn Fn()>) -> Worker;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(method)]
    fn send(this: &Worker, order: &str);

    #[wasm_bindgen(method)]
    fn terminate(this: &Worker);
}

/// A search that is taking a while.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    pub states: u64,
    pub paused: bool,
}

pub(super) enum News {
    Progress(Progress),
    Done(Response),
    /// The worker died of this request.
    Lost,
}

struct Client {
    worker: Option<Worker>,
    ledger: Ledger<Callback<News>>,
    remembered: VecDeque<(Rc<Request>, Response)>,
    on_restart: Callback<()>,
    on_report: Closure<dyn Fn(String)>,
    on_death: Closure<dyn Fn()>,
    _clocks: [Interval; 2],
}

thread_local! {
    static CLIENT: RefCell<Client> = RefCell::new(Client {
        worker: None,
        ledger: Ledger::default(),
        remembered: VecDeque::new(),
        on_restart: Callback::noop(),
        on_report: Closure::new(hear),
        on_death: Closure::new(restart),
        _clocks: [Interval::new(1000, watch), Interval::new(PROGRESS_EVERY_MS, tell_progress)],
    });
}

impl Client {
    fn send(&self, order: &Order) {
        if let Some(worker) = &self.worker {
            worker.send(&serde_json::to_string(order).expect_throw("an order is plain data"));
        }
    }

    fn start_worker(&mut self) {
        self.worker = Some(start_worker(&self.on_report, &self.on_death));
        self.ledger.orders().for_each(|order| self.send(&order));
    }
}

// Listeners may ask again, so each of these calls them only once it has let go of the client.

fn hear(text: String) {
    let Ok(report) = serde_json::from_str(&text) else { return restart() };
    let done = CLIENT.with_borrow_mut(|client| match report {
        Report::Working(id, states) => {
            client.ledger.heard(Activity::Working(id));
            client.ledger.jobs.get_mut(&id)?.states = states;
            None
        }
        Report::Resting => {
            client.ledger.heard(Activity::Resting);
            None
        }
        Report::Done(id, response) => {
            client.ledger.heard(Activity::Resting);
            let job = client.ledger.jobs.remove(&id)?;
            if text.len() <= REMEMBERED_BYTES {
                client.remembered.push_front((job.request, response.clone()));
                client.remembered.truncate(REMEMBERED_ANSWERS);
            }
            Some((job.listener, response))
        }
    });
    if let Some((listener, response)) = done {
        listener.emit(News::Done(response));
    }
}

fn tell_progress() {
    let searches: Vec<_> = CLIENT.with_borrow(|client| {
        let searches = client.ledger.jobs.values().filter(|job| job.states > 0);
        searches
            .map(|job| (job.listener.clone(), Progress { states: job.states, paused: job.paused }))
            .collect()
    });
    searches.into_iter().for_each(|(listener, progress)| listener.emit(News::Progress(progress)));
}

fn watch() {
    if CLIENT.with_borrow_mut(|client| client.ledger.is_overdue_after_a_second()) {
        restart();
    }
}

fn restart() {
    let (lost, on_restart) = CLIENT.with_borrow_mut(|client| {
        let on_restart = (!client.ledger.is_on_stale_work()).then(|| client.on_restart.clone());
        client.worker.take().inspect(|worker| worker.terminate());
        let lost = client.ledger.bury();
        if !client.ledger.jobs.is_empty() {
            client.start_worker();
        }
        (lost, on_restart)
    });
    on_restart.inspect(|tell| tell.emit(()));
    lost.iter().for_each(|listener| listener.emit(News::Lost));
}

/// Says whom to tell when the worker had to be replaced.
pub fn on_restart(tell: Callback<()>) {
    CLIENT.with_borrow_mut(|client| client.on_restart = tell);
}

pub(super) fn remembered(request: &Request) -> Option<Response> {
    CLIENT.with_borrow(|client| {
        client.remembered.iter().find(|(asked, _)| **asked == *request).map(|(_, response)| response.clone())
    })
}

pub(super) fn start(request: Rc<Request>, listener: Callback<News>) -> JobId {
    CLIENT.with_borrow_mut(|client| {
        let id = client.ledger.add(request.clone(), listener);
        match client.worker {
            Some(_) => client.send(&Order::Start(id, request)),
            None => client.start_worker(),
        }
        id
    })
}

/// Says whether the job was still unfinished.
pub(super) fn cancel(id: JobId) -> bool {
    CLIENT.with_borrow_mut(|client| {
        client.ledger.jobs.remove(&id).inspect(|_| client.send(&Order::Cancel(id))).is_some()
    })
}

pub(super) fn pause(id: JobId, paused: bool) {
    CLIENT.with_borrow_mut(|client| {
        client.ledger.jobs.entry(id).and_modify(|job| job.paused = paused);
        client.send(&if paused { Order::Pause(id) } else { Order::Resume(id) });
    });
    tell_progress();
}

pub(super) fn lost() -> Rejection {
    Rejection::because("worker", "the worker stopped while it was working on this")
}

/// Asks once, as a click does. For an answer that follows the state, see [`use_answer`](super::use_answer).
pub fn ask<Q: Question>(question: Q, then: impl Fn(Result<Q::Answer, Rejection>) + 'static) {
    let listener = Callback::from(move |news| match news {
        News::Done(response) => then(Q::answer_in(response)),
        News::Lost => then(Err(lost())),
        News::Progress(_) => {}
    });
    start(Rc::new(question.into()), listener);
}
