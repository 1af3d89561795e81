//! Inside the worker: jobs take turns.

use super::{JobId, Order, Report, wire};
use amends_core::api::{Engine, Job};
use js_sys::{Date, Function};
use wasm_bindgen::prelude::*;

/// How long a job keeps the worker before new orders are read.
const TURN_MS: f64 = 8.0;

struct Entry {
    id: JobId,
    job: Job,
    turns: u32,
    paused: bool,
}

#[wasm_bindgen]
#[derive(Default)]
pub struct Runner {
    engine: Engine,
    entries: Vec<Entry>,
}

#[wasm_bindgen]
impl Runner {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Runner {
        Runner::default()
    }

    pub fn receive(&mut self, order: &str) -> Result<(), JsError> {
        self.obey(wire::read(order).ok_or_else(|| JsError::new("the order is garbled"))?);
        Ok(())
    }

    pub fn turn(&mut self, post: &Function) -> bool {
        let end = Date::now() + TURN_MS;
        let report = |report: Report| {
            let text = serde_json::to_string(&report).expect_throw("a report is plain data");
            let _ = post.call1(&JsValue::NULL, &text.into());
        };
        self.work(|| Date::now() < end, report)
    }
}

impl Runner {
    fn obey(&mut self, order: Order) {
        match order {
            Order::Start(id, request) => {
                let job = self.engine.start(std::rc::Rc::unwrap_or_clone(request));
                self.entries.push(Entry { id, job, turns: 0, paused: false });
            }
            Order::Cancel(id) => self.entries.retain(|entry| entry.id != id),
            Order::Pause(id) | Order::Resume(id) => {
                let entry = self.entries.iter_mut().filter(|entry| entry.id == id);
                entry.for_each(|entry| entry.paused = matches!(order, Order::Pause(_)));
            }
        }
    }

    /// The job that has had the fewest turns goes next, so a quick one never waits for a long search.
    /// Returns false when there was nothing to do.
    fn work(&mut self, time_is_left: impl Fn() -> bool, mut report: impl FnMut(Report)) -> bool {
        let ready = self.entries.iter_mut().filter(|entry| !entry.paused);
        let Some(entry) = ready.min_by_key(|entry| entry.turns) else { return false };
        let id = entry.id;
        entry.turns += 1;
        report(Report::Working(id, entry.job.states()));
        loop {
            if let Some(response) = entry.job.advance() {
                report(Report::Done(id, response));
                self.obey(Order::Cancel(id));
                return true;
            }
            if !time_is_left() {
                entry.job.take_answer_so_far().into_iter().for_each(|found| report(Report::SoFar(id, found)));
                report(Report::Resting);
                return true;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use amends_core::api::{Check, Explore, Language, Request, Subject};

    fn runner_with_a_long_search() -> Runner {
        let pairs: Vec<_> = (0..20).map(|i| format!("a{i}<> | a{i}().0")).collect();
        let mut runner = Runner::new();
        runner.obey(start(1, Explore::new(Subject::new(pairs.join(" | "), Language::Webpi))));
        runner
    }

    fn start(id: JobId, request: impl Into<Request>) -> Order {
        Order::Start(id, request.into().into())
    }

    fn turn(runner: &mut Runner) -> Vec<Report> {
        let mut reports = Vec::new();
        runner.work(|| false, |report| reports.push(report));
        reports
    }

    #[test]
    fn a_quick_request_overtakes_a_long_search() {
        let mut runner = runner_with_a_long_search();
        assert_eq!(turn(&mut runner), [Report::Working(1, 0), Report::Resting]);
        runner.obey(start(2, Check::new(Subject::new("0", Language::Webpi))));
        assert!(matches!(turn(&mut runner)[..], [Report::Working(2, _), Report::Done(2, _)]));
        assert!(matches!(turn(&mut runner)[..], [Report::Working(1, 1..), Report::Resting]));
    }

    #[test]
    fn a_paused_search_goes_on_where_it_was_and_a_cancelled_one_is_gone() {
        let mut runner = runner_with_a_long_search();
        turn(&mut runner);
        runner.obey(Order::Pause(1));
        assert_eq!(turn(&mut runner), []);
        runner.obey(Order::Resume(1));
        assert!(matches!(turn(&mut runner)[0], Report::Working(1, 1..)));
        runner.obey(Order::Cancel(1));
        assert_eq!(turn(&mut runner), []);
    }
}
