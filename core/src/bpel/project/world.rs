//! The state of processes that run together.

use crate::bpel::failures::Request;
use crate::bpel::semantics::State;
use crate::bpel::syntax::ActivityId;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::rc::Rc;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct World {
    /// The instances that have not ended, in the order of their ids.
    pub(super) instances: Vec<Live>,
    /// The messages that have been sent and not yet taken, in order.
    pub(super) mail: Vec<Letter>,
    /// An operation was called that its partner lacks. What goes wrong after that is no news.
    pub(super) is_astray: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Live {
    pub id: u32,
    /// Its position among the processes of the group.
    pub member: usize,
    /// Shared, as a step changes one instance and copies the others.
    #[serde(serialize_with = "write_shared", deserialize_with = "read_shared")]
    pub at: Rc<State>,
    /// It has yet to take the message that creates it.
    pub is_new: bool,
    /// The wire on which that message came. Callbacks go back along it.
    pub creator: Option<usize>,
    /// Its invokes that have sent a request to another process of the group.
    pub calls: Vec<Call>,
    /// The requests of other processes that it has yet to answer.
    pub debts: Vec<Debt>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Call {
    pub invoke: ActivityId,
    pub result: Option<Result<(), String>>,
}

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Debt {
    pub request: Request,
    pub letter: Letter,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Letter {
    pub wire: usize,
    /// The sender's invoke.
    pub invoke: ActivityId,
    /// The id of the instance that waits for the reply.
    pub caller: Option<u32>,
}

fn write_shared<S: Serializer>(state: &Rc<State>, serializer: S) -> Result<S::Ok, S::Error> {
    State::serialize(state, serializer)
}

fn read_shared<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Rc<State>, D::Error> {
    State::deserialize(deserializer).map(Rc::new)
}

impl World {
    pub(super) fn add(&mut self, member: usize, at: State, is_new: bool) {
        let index = self.instances.iter().zip(0..).take_while(|(live, id)| live.id == *id).count();
        let live = Live {
            id: index as u32,
            member,
            at: Rc::new(at),
            is_new,
            creator: None,
            calls: Vec::new(),
            debts: Vec::new(),
        };
        self.instances.insert(index, live);
    }

    pub(super) fn post(&mut self, letter: Letter) {
        self.mail.insert(self.mail.partition_point(|other| *other < letter), letter);
    }

    /// Gives the caller of a request its reply, or the fault of this name.
    pub(super) fn answer(&mut self, letter: Letter, result: Result<(), String>) {
        let Some(caller) = self.instances.iter_mut().find(|live| Some(live.id) == letter.caller) else {
            return;
        };
        if let Some(call) =
            caller.calls.iter_mut().find(|call| call.invoke == letter.invoke && call.result.is_none())
        {
            call.result = Some(result);
        }
        caller.calls.sort();
    }

    /// Nobody waits any more for the reply to one request of this invoke.
    pub(super) fn hang_up(&mut self, caller: u32, invoke: ActivityId) {
        let debts = self.instances.iter_mut().flat_map(|live| &mut live.debts).map(|debt| &mut debt.letter);
        let mut letters = self.mail.iter_mut().chain(debts);
        if let Some(letter) = letters.find(|letter| letter.caller == Some(caller) && letter.invoke == invoke)
        {
            letter.caller = None;
        }
        self.mail.sort();
    }

    pub(super) fn bytes(&self) -> Vec<u8> {
        postcard::to_allocvec(self).unwrap_or_default()
    }

    pub(super) fn from_bytes(bytes: &[u8]) -> World {
        postcard::from_bytes(bytes).unwrap_or_default()
    }
}
