//! An answer that follows its question.

use super::JobId;
use super::client::{self, News, Progress};
use amends_core::api::{Question, Rejection, Request};
use gloo::timers::callback::Timeout;
use std::cell::RefCell;
use std::rc::Rc;
use yew::prelude::*;

/// How long a question waits when the one before it went stale unanswered, as happens in fast typing.
const DEBOUNCE_MS: u32 = 80;
/// A search of so many states is one that the user waits for.
const LONG_SEARCH: u64 = 10_000;

/// What the worker has said to a component's question.
pub struct Answer<A> {
    /// The last good answer. It may be to an earlier question.
    pub last: Option<Rc<A>>,
    /// What has been found for the present question, while the work on it goes on.
    pub so_far: Option<Rc<A>>,
    pub task: Task,
}

/// How the work on the present question stands.
#[derive(Clone, Default, PartialEq)]
pub enum Task {
    /// There is no question.
    #[default]
    Idle,
    /// The callback pauses the work, or lets it go on.
    Working(Option<Progress>, Callback<bool>),
    Done,
    Rejected(Rc<Rejection>),
    /// The worker died of it. The callback asks again.
    Lost(Callback<()>),
}

impl<A> Answer<A> {
    /// The answer to the present question, if it has come.
    pub fn fresh(&self) -> Option<&Rc<A>> {
        self.last.as_ref().filter(|_| self.task == Task::Done)
    }

    /// The last answer, for a verdict. Beside a long or a stopped search, an earlier one would pass for its result.
    pub fn recent(&self) -> Option<&A> {
        let is_awaited = |progress: Progress| progress.paused || progress.states > LONG_SEARCH;
        match self.task {
            Task::Working(Some(progress), _) if is_awaited(progress) => None,
            _ => self.last.as_deref(),
        }
    }

    /// Why the present question has no answer.
    pub fn rejection(&self) -> Option<&Rejection> {
        match &self.task {
            Task::Rejected(rejection) => Some(rejection),
            _ => None,
        }
    }

    /// The class that dims the last answer while it is not the present one.
    pub fn dimming(&self) -> Option<&'static str> {
        self.fresh().is_none().then_some("stale")
    }
}

struct Slot<A> {
    request: Option<Rc<Request>>,
    job: Option<JobId>,
    delay: Option<Timeout>,
    last: Option<Rc<A>>,
    so_far: Option<Rc<A>>,
    task: Task,
}

impl<A> Slot<A> {
    /// Drops the work in hand, and says whether there was any.
    fn abandon(&mut self) -> bool {
        self.so_far = None;
        self.delay.take().is_some() | self.job.take().is_some_and(client::cancel)
    }

    fn settle(&mut self, result: Result<A, Rejection>) {
        self.so_far = None;
        match result {
            Ok(answer) => (self.last, self.task) = (Some(Rc::new(answer)), Task::Done),
            Err(rejection) => self.task = Task::Rejected(Rc::new(rejection)),
        }
    }
}

/// Keeps the worker at this question: a new one drops the work on the old, and so does leaving the page.
#[hook]
pub fn use_answer<Q>(question: Option<Q>) -> Answer<Q::Answer>
where
    Q: Question + 'static,
{
    let redraw = use_force_update();
    let slot = use_mut_ref(|| Slot {
        request: None,
        job: None,
        delay: None,
        last: None,
        so_far: None,
        task: Task::Idle,
    });
    let request: Option<Request> = question.map(Into::into);
    if slot.borrow().request.as_deref() != request.as_ref() {
        pose::<Q>(&slot, request.map(Rc::new), redraw);
    }
    use_effect_with((), {
        let slot = slot.clone();
        move |()| {
            move || {
                let mut slot = slot.borrow_mut();
                slot.abandon();
                slot.task = Task::Idle;
            }
        }
    });
    let slot = slot.borrow();
    Answer { last: slot.last.clone(), so_far: slot.so_far.clone(), task: slot.task.clone() }
}

fn pose<Q: Question + 'static>(
    shared: &Rc<RefCell<Slot<Q::Answer>>>,
    request: Option<Rc<Request>>,
    redraw: UseForceUpdateHandle,
) {
    let mut slot = shared.borrow_mut();
    let hurried = slot.abandon();
    slot.request = request.clone();
    let Some(request) = request else {
        slot.task = Task::Idle;
        return;
    };
    if let Some(response) = client::remembered(&request) {
        return slot.settle(Q::answer_in(response));
    }

    let owner = shared.clone();
    let pause = Callback::from(move |paused| {
        let job = owner.borrow().job;
        job.inspect(|&job| client::pause(job, paused));
    });
    slot.task = Task::Working(None, pause);

    let owner = shared.clone();
    let listener = Callback::from(move |news| {
        match (news, &mut *owner.borrow_mut()) {
            (News::Progress(now), Slot { task: Task::Working(progress, _), .. }) => *progress = Some(now),
            (News::Progress(_), _) => {}
            (News::SoFar(response), slot) => slot.so_far = Q::answer_in(response).ok().map(Rc::new),
            (News::Done(response), slot) => slot.settle(Q::answer_in(response)),
            (News::Lost, slot) => {
                let (owner, redraw) = (owner.clone(), redraw.clone());
                slot.task = Task::Lost(Callback::from(move |()| {
                    owner.borrow_mut().request = None;
                    redraw.force_update();
                }));
            }
        }
        redraw.force_update();
    });
    if hurried {
        let owner = shared.clone();
        slot.delay = Some(Timeout::new(DEBOUNCE_MS, move || {
            let mut slot = owner.borrow_mut();
            (slot.job, slot.delay) = (Some(client::start(request, listener)), None);
        }));
    } else {
        slot.job = Some(client::start(request, listener));
    }
}
