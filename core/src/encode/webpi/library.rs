//! The few definitions that every encoding shares. Each is printed only if it is used.

use super::Encoder;
use super::terms::{after, guard, new, protected, receive, send, signal, sum, test};
use crate::webpi::syntax::{Input, Name, Process};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Helper {
    Talk,
    Maybe,
    Install,
    Undo,
    UndoStoppably,
    Stop,
    StopNext,
    Resume,
    Busy,
}

impl Helper {
    fn comment(self) -> &'static str {
        match self {
            Helper::Talk => "An event takes the partners' one token and puts it back.",
            Helper::Maybe => "A condition on unknown data goes both ways.",
            Helper::Install => "A cell holds a scope's compensation handler, or nobody.",
            Helper::Undo => "Empties the cell, so that its handler runs at most once.",
            Helper::UndoStoppably => "Empties the cell, and puts its handler in a slot while it runs.",
            Helper::Stop => {
                "A slot holds a running scope, or nobody. The scope stops,\nand answers with the name that lets it terminate."
            }
            Helper::StopNext => "Stops one more scope. All terminate together, once all have stopped.",
            Helper::Resume => "Lets a stopped scope terminate.",
            Helper::Busy => "A scope that handles a fault is not stopped, only waited for.",
        }
    }
}

impl Encoder<'_> {
    pub(super) fn helper<'a>(
        &mut self,
        helper: Helper,
        arguments: impl IntoIterator<Item = &'a Name>,
    ) -> Process {
        if !self.helpers.contains_key(&helper) {
            let reserved = self.definitions.reserve(&format!("{helper:?}"));
            self.helpers.insert(helper, reserved);
            let (parameters, body) = self.helper_body(helper);
            self.definitions.fill(reserved, &parameters, body);
            self.definitions.remark(reserved, helper.comment());
        }
        self.definitions.call(self.helpers[&helper], arguments)
    }

    /// `world()[event].(world<> | P)`
    pub(super) fn event(&self, event: Option<Name>, then: Process) -> Input {
        Input { event, ..guard(&self.world, [], signal(&self.world) | then) }
    }

    fn helper_body(&mut self, helper: Helper) -> (Vec<Name>, Process) {
        let nobody = &self.nobody.clone();
        match helper {
            Helper::Talk => {
                let [what, done] = self.fresh(["what", "done"]);
                let body = sum([self.event(Some(what.clone()), signal(&done))]);
                (vec![what, done], body)
            }
            Helper::Maybe => {
                let [link, toss] = self.fresh(["link", "toss"]);
                let either = sum([&self.yes, &self.no].map(|value| guard(&toss, [], send(&link, [value]))));
                (vec![link], new([&toss], signal(&toss) | protected(either)))
            }
            Helper::Install => {
                let [cell, undo, done, old] = self.fresh(["cell", "undo", "done", "old"]);
                let body = receive(&cell, [&old], send(&cell, [&undo]) | signal(&done));
                (vec![cell, undo, done], body)
            }
            Helper::Undo | Helper::UndoStoppably => {
                let [cell, slot, undo, old] = self.fresh(["cell", "slot", "undo", "old"]);
                let caller = self.caller_names();
                let mut call = send(&undo, &caller);
                let mut parameters = vec![cell.clone()];
                if helper == Helper::UndoStoppably {
                    call = receive(&slot, [&old], send(&slot, [&undo]) | call);
                    parameters.push(slot);
                }
                let run = test(&undo, nobody, signal(&caller[0]), call);
                ([parameters, caller].concat(), receive(&cell, [&undo], send(&cell, [nobody]) | run))
            }
            Helper::Stop => {
                let [slot, stopped, stop] = self.fresh(["slot", "stopped", "stop"]);
                let ask = test(&stop, nobody, send(&stopped, [nobody]), send(&stop, [&stopped]));
                let body = receive(&slot, [&stop], ask);
                (vec![slot, stopped], body)
            }
            Helper::StopNext => {
                let [before, slot, stopped, next, first, second, both] =
                    self.fresh(["before", "slot", "stopped", "next", "first", "second", "both"]);
                let [ended, one, two] = self.fresh(["ended", "one", "two"]);
                let resumed = self.helper(Helper::Resume, [&first, &one])
                    | self.helper(Helper::Resume, [&second, &two]);
                let together = new([&one, &two], resumed | after(&one, after(&two, signal(&ended))));
                let merged = new([&both], send(&stopped, [&both]) | receive(&both, [&ended], together));
                let merged = test(&second, nobody, send(&stopped, [&first]), merged);
                let merged = test(&first, nobody, send(&stopped, [&second]), merged);
                let stop = self.helper(Helper::Stop, [&slot, &next]) | receive(&next, [&second], merged);
                let body = receive(&before, [&first], new([&next], stop));
                (vec![before, slot, stopped], body)
            }
            Helper::Resume => {
                let [resume, ended] = self.fresh(["resume", "ended"]);
                let body = test(&resume, nobody, signal(&ended), send(&resume, [&ended]));
                (vec![resume, ended], body)
            }
            Helper::Busy => {
                let [stop, over, stopped, resume, ended] =
                    self.fresh(["stop", "over", "stopped", "resume", "ended"]);
                let wait =
                    send(&stopped, [&resume]) | receive(&resume, [&ended], after(&over, signal(&ended)));
                let body = receive(&stop, [&stopped], new([&resume], wait));
                (vec![stop, over], body)
            }
        }
    }
}
