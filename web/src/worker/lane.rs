//! One worker, and the jobs that it has been given.

use super::ledger::Ledger;
use super::{Order, client};
use wasm_bindgen::prelude::*;
use yew::Callback;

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

pub struct Lane {
    /// It is started by the first order.
    worker: Option<Worker>,
    pub ledger: Ledger<Callback<client::News>>,
    on_report: Closure<dyn Fn(String)>,
    on_death: Closure<dyn Fn()>,
}

impl Lane {
    pub fn new(number: usize) -> Lane {
        Lane {
            worker: None,
            ledger: Ledger::default(),
            on_report: Closure::new(move |report| client::hear(number, report)),
            on_death: Closure::new(move || client::restart(number)),
        }
    }

    /// The ledger must know of the order already.
    pub fn send(&mut self, order: &Order) {
        match &self.worker {
            Some(worker) => worker.send(&serde_json::to_string(order).expect_throw("an order is plain data")),
            None => self.renew(),
        }
    }

    /// Ends the worker, which is the only way to give its memory back. A new one takes over what is left to do.
    pub fn renew(&mut self) {
        self.worker.take().inspect(|worker| worker.terminate());
        self.ledger.start_afresh();
        if !self.ledger.jobs.is_empty() {
            self.worker = Some(start_worker(&self.on_report, &self.on_death));
            let orders: Vec<Order> = self.ledger.orders().collect();
            orders.iter().for_each(|order| self.send(order));
        }
    }
}
