//! Runs requests, at once or in slices.

pub(crate) mod load;
pub(crate) mod mentioned;
pub(crate) mod narrate;
pub(crate) mod observer;
pub(crate) mod problem;
pub(crate) mod request;
pub(crate) mod source_map;
pub(crate) mod subject;
pub(crate) mod utf16;
pub(crate) mod walk;

use crate::api::{Question, Rejection, Request, Response, Subject};
use crate::model::Meter;
use load::{Cache, Loaded};
use std::any::Any;
use std::cell::RefCell;
use std::pin::Pin;
use std::rc::Rc;
use std::task::Poll;

/// The fuel of one slice: a few milliseconds of searching.
pub(crate) const SLICE: usize = 100_000;

type Kept = Rc<RefCell<Vec<Box<dyn Any>>>>;
/// Turns what a search has [offered](Meter::offer) into a response.
type Wording = Rc<RefCell<Option<Box<dyn Fn(Box<dyn Any>) -> Option<Response>>>>>;

/// Answers requests. It remembers recent work to be faster, but an answer depends on its request alone.
#[derive(Clone, Default)]
pub struct Engine {
    cache: Rc<Cache>,
    kept: Kept,
}

impl Engine {
    /// An engine that has read nothing yet.
    pub fn new() -> Engine {
        Engine::default()
    }

    /// Works on the question until it is answered or a limit is hit.
    pub fn ask<Q: Question>(&self, question: Q) -> Result<Q::Answer, Rejection> {
        let mut job = self.start(question);
        loop {
            if let Some(response) = job.advance() {
                return Q::answer_in(response);
            }
        }
    }

    /// Prepares a request to be worked on in slices. Any number of jobs may take turns.
    pub fn start(&self, request: impl Into<Request>) -> Job {
        self.start_request(request.into())
    }

    /// Not generic, so that the code of every answer is compiled here, once, and not again in each client.
    #[inline(never)]
    fn start_request(&self, request: Request) -> Job {
        let meter = Meter::default();
        let wording = Wording::default();
        let cx = Context {
            cache: self.cache.clone(),
            kept: self.kept.clone(),
            meter: meter.clone(),
            wording: wording.clone(),
        };
        Job { meter, wording, work: Some(Box::pin(async move { request.respond(&cx).await })) }
    }
}

/// A request in progress. It works only while it is advanced, and dropping it cancels it.
pub struct Job {
    meter: Meter,
    wording: Wording,
    work: Option<Pin<Box<dyn Future<Output = Response>>>>,
}

impl Job {
    /// Works for a few milliseconds. The response is returned once, by the call that finishes it.
    pub fn advance(&mut self) -> Option<Response> {
        let Poll::Ready(response) = self.meter.slice(self.work.as_mut()?.as_mut(), SLICE) else {
            return None;
        };
        self.work = None;
        Some(response)
    }

    /// What has been found since this was last called, as a response of the kind that will finish the job.
    #[doc(hidden)]
    pub fn take_answer_so_far(&mut self) -> Option<Response> {
        self.wording.borrow().as_ref()?(self.meter.take_offer()?)
    }

    /// How many states have been found so far.
    pub fn states(&self) -> u64 {
        self.meter.states()
    }
}

/// What a request needs while it is answered.
pub(crate) struct Context {
    cache: Rc<Cache>,
    kept: Kept,
    pub meter: Meter,
    wording: Wording,
}

impl Context {
    /// Reads the subject and, if it asks for that, encodes it and reads the encoding.
    pub fn load(&self, subject: &Subject) -> Result<Loaded, Rejection> {
        Ok(self.cache.load(subject)?)
    }

    /// The same context for a part of the work that is counted, and may be given up, by itself.
    pub fn with_own_meter(&self) -> Context {
        Context {
            cache: self.cache.clone(),
            kept: self.kept.clone(),
            meter: Meter::default(),
            wording: Wording::default(),
        }
    }

    /// Says how to show a value of this type that the work offers before it is done.
    pub fn show_so_far<T: 'static>(&self, word: impl Fn(T) -> Response + 'static) {
        self.wording.replace(Some(Box::new(move |offer| offer.downcast().ok().map(|value| word(*value)))));
    }

    /// Takes back a value that an earlier request kept.
    pub fn recall<T: 'static>(&self, wanted: impl Fn(&T) -> bool) -> Option<T> {
        let mut kept = self.kept.borrow_mut();
        let at = kept.iter().position(|value| value.downcast_ref().is_some_and(&wanted))?;
        kept.remove(at).downcast().ok().map(|value| *value)
    }

    /// Keeps a value for later requests, and forgets the oldest if there are then more than `most` of its type.
    pub fn keep<T: 'static>(&self, value: T, most: usize) {
        self.kept.borrow_mut().push(Box::new(value));
        if self.kept.borrow().iter().filter(|value| value.is::<T>()).count() > most {
            self.recall(|_: &T| true);
        }
    }

    pub(crate) fn cache(&self) -> &Cache {
        &self.cache
    }
}
