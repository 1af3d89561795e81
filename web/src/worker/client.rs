//! The page's one connection to its workers. It replaces a worker that dies or hangs.

use super::lane::Lane;
use super::ledger::Activity;
use super::{JobId, Order, Report, Task, wire};
use amends_core::api::{Question, Rejection, Request, Response};
use gloo::timers::callback::Interval;
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;
use yew::Callback;

/// Recent answers are kept, so that going back to a tab or a step shows them at once.
const REMEMBERED_ANSWERS: usize = 48;
const REMEMBERED_BYTES: usize = 1 << 20;
const PROGRESS_EVERY_MS: u32 = 250;
/// The first worker gets every job. The others let three long verdicts run side by side.
const LANES: usize = 3;

/// A search that is taking a while.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    pub states: u64,
    pub paused: bool,
}

pub(super) enum News {
    Progress(Progress),
    SoFar(Response),
    Done(Response),
    /// The worker died of this request.
    Lost,
}

struct Client {
    lanes: [Lane; LANES],
    last_id: JobId,
    /// Each report is kept as its text, so that the module needs no code to copy an answer.
    remembered: VecDeque<(Rc<Request>, String)>,
    on_restart: Callback<()>,
    on_errand: Callback<Task>,
    _clocks: [Interval; 2],
}

thread_local! {
    static CLIENT: RefCell<Client> = RefCell::new(Client {
        lanes: std::array::from_fn(Lane::new),
        last_id: 0,
        remembered: VecDeque::new(),
        on_restart: Callback::noop(),
        on_errand: Callback::noop(),
        _clocks: [Interval::new(1000, watch), Interval::new(PROGRESS_EVERY_MS, tell_progress)],
    });
}

impl Client {
    fn lane_of(&mut self, id: JobId) -> Option<&mut Lane> {
        self.lanes.iter_mut().find(|lane| lane.ledger.jobs.contains_key(&id))
    }

    /// Gives each long verdict a worker of its own, and ends those that have nothing left to do.
    fn spread(&mut self) {
        let [main, others @ ..] = &mut self.lanes;
        for lane in others.iter_mut().filter(|lane| lane.ledger.jobs.is_empty()) {
            if let Some((id, job)) =
                main.ledger.crowded_verdict().and_then(|id| main.ledger.jobs.remove_entry(&id))
            {
                main.send(&Order::Cancel(id));
                lane.ledger.jobs.insert(id, job);
            }
            lane.renew();
        }
    }

    fn hear(&mut self, lane: usize, report: Report, text: String) -> Option<(Callback<News>, News)> {
        let ledger = &mut self.lanes[lane].ledger;
        match report {
            Report::Working(id, states) => {
                ledger.heard(Activity::Working(id));
                ledger.count(id, states);
                None
            }
            Report::Resting => {
                ledger.heard(Activity::Resting);
                None
            }
            Report::SoFar(id, response) => {
                Some((ledger.jobs.get(&id)?.listener.clone(), News::SoFar(response)))
            }
            Report::Done(id, response) => {
                ledger.heard(Activity::Resting);
                let job = ledger.jobs.remove(&id)?;
                if text.len() <= REMEMBERED_BYTES {
                    self.remembered.push_front((job.request, text));
                    self.remembered.truncate(REMEMBERED_ANSWERS);
                }
                Some((job.listener, News::Done(response)))
            }
        }
    }
}

// Listeners may ask again, so each of these calls them only once it has let go of the client.

pub(super) fn hear(lane: usize, text: String) {
    let Some(report) = wire::read(&text) else { return restart(lane) };
    if let Some((listener, news)) = CLIENT.with_borrow_mut(|client| client.hear(lane, report, text)) {
        listener.emit(news);
    }
}

fn tell_progress() {
    let searches: Vec<_> = CLIENT.with_borrow_mut(|client| {
        client.spread();
        let jobs = client.lanes.iter().flat_map(|lane| lane.ledger.jobs.values());
        let searches = jobs.filter(|job| job.states > 0);
        searches
            .map(|job| (job.listener.clone(), Progress { states: job.states, paused: job.paused }))
            .collect()
    });
    searches.into_iter().for_each(|(listener, progress)| listener.emit(News::Progress(progress)));
}

fn watch() {
    for lane in 0..LANES {
        if CLIENT.with_borrow_mut(|client| client.lanes[lane].ledger.is_overdue_after_a_second()) {
            restart(lane);
        }
    }
}

pub(super) fn restart(lane: usize) {
    let (lost, on_restart) = CLIENT.with_borrow_mut(|client| {
        let lane = &mut client.lanes[lane];
        let on_restart = (!lane.ledger.is_on_stale_work()).then(|| client.on_restart.clone());
        let lost = lane.ledger.bury();
        lane.renew();
        (lost, on_restart)
    });
    on_restart.inspect(|tell| tell.emit(()));
    lost.iter().for_each(|listener| listener.emit(News::Lost));
}

/// Says whom to tell when the worker had to be replaced.
pub fn on_restart(tell: Callback<()>) {
    CLIENT.with_borrow_mut(|client| client.on_restart = tell);
}

/// What a large search has left in the worker is of no use for another source.
pub fn give_memory_back() {
    CLIENT.with_borrow_mut(|client| {
        let [main, ..] = &mut client.lanes;
        if main.ledger.is_heavy() {
            main.renew();
        }
    });
}

/// Says whom to tell how the work for a click stands. No view shows that, as it does for its own question.
pub fn on_errand(tell: Callback<Task>) {
    CLIENT.with_borrow_mut(|client| client.on_errand = tell);
}

pub(super) fn remembered(request: &Request) -> Option<Response> {
    CLIENT.with_borrow(|client| {
        let (_, text) = client.remembered.iter().find(|(asked, _)| **asked == *request)?;
        let Report::Done(_, response) = wire::read(text)? else { return None };
        Some(response)
    })
}

pub(super) fn start(request: Rc<Request>, listener: Callback<News>) -> JobId {
    CLIENT.with_borrow_mut(|client| {
        client.last_id += 1;
        let [main, ..] = &mut client.lanes;
        main.ledger.add(client.last_id, request.clone(), listener);
        main.send(&Order::Start(client.last_id, request));
        client.last_id
    })
}

/// Says whether the job was still unfinished.
pub(super) fn cancel(id: JobId) -> bool {
    CLIENT.with_borrow_mut(|client| {
        let Some(lane) = client.lane_of(id) else { return false };
        lane.ledger.jobs.remove(&id);
        lane.send(&Order::Cancel(id));
        true
    })
}

pub(super) fn pause(id: JobId, paused: bool) {
    CLIENT.with_borrow_mut(|client| {
        let Some(lane) = client.lane_of(id) else { return };
        lane.ledger.jobs.entry(id).and_modify(|job| job.paused = paused);
        lane.send(&if paused { Order::Pause(id) } else { Order::Resume(id) });
    });
    tell_progress();
}

pub(super) fn lost() -> Rejection {
    Rejection::because("worker", "the worker stopped while it was working on this")
}

/// Asks once, as a click does. For an answer that follows the state, see [`use_answer`](super::use_answer).
pub fn ask<Q: Question>(question: Q, then: impl Fn(Result<Q::Answer, Rejection>) + 'static) {
    run_errand(
        question.into(),
        Box::new(move |response| then(response.ok_or_else(lost).and_then(Q::answer_in))),
    );
}

/// It ends with no response if the worker dies, and with no call at all if the user stops it.
fn run_errand(request: Request, then: Box<dyn Fn(Option<Response>)>) {
    let show = CLIENT.with_borrow(|client| client.on_errand.clone());
    let id = Rc::new(Cell::new(0));
    let stop = Callback::from({
        let (id, show) = (id.clone(), show.clone());
        move |_| {
            cancel(id.get());
            show.emit(Task::Idle);
        }
    });
    let listener = Callback::from(move |news| {
        let response = match news {
            News::Progress(progress) => return show.emit(Task::Working(Some(progress), stop.clone())),
            News::SoFar(_) => return,
            News::Done(response) => Some(response),
            News::Lost => None,
        };
        show.emit(Task::Idle);
        then(response);
    });
    id.set(start(Rc::new(request), listener));
}
