//! The reduction relation of Definition 3.3.

use super::code::{Branch, Code, Kind, NOBODY, Operand, Value};
use super::soup::{Frame, Index, Soup};
use crate::model::{Arrange, Limit, Rule, Turn};

pub static COM: Rule = Rule::new(
    "COM",
    &[],
    "xᵢ⟨ṽ⟩ | Σᵢ xᵢ(ũᵢ).Pᵢ → Pᵢ{ṽ/ũᵢ}",
    "A message meets an input on its channel, which goes on with the names received; the other choices are dropped.",
);
pub static REP: Rule = Rule::new(
    "REP",
    &[],
    "x⟨ṽ⟩ | !x(ũ).P → P{ṽ/ũ} | !x(ũ).P",
    "A message meets a replicated input, which starts a copy of its body and stays for the next message.",
);
pub static FAIL: Rule = Rule::new(
    "FAIL",
    &["P ≠ 0"],
    "x⟨⟩ | ⟨|P ; Q|⟩x → Q",
    "A message on the name of a transaction that has not committed stops its body and starts its handler.",
)
.marked(Turn::Fault);
pub static IFT: Rule = Rule::new(
    "IFT",
    &[],
    "if x = x then P else Q → P",
    "The two names are the same, so the first branch runs.",
);
pub static IFF: Rule = Rule::new(
    "IFF",
    &["x ≠ y"],
    "if x = y then P else Q → Q",
    "The two names differ, so the second branch runs.",
);

/// A reduction that a soup can take: a branch of a component, and the message that it takes unless it is an `if`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Redex {
    pub receiver: Index,
    pub branch: u32,
    pub message: Option<Index>,
}

/// Every reduction of the soup.
pub fn redexes(code: &Code, soup: &Soup) -> Vec<Redex> {
    let mut messages: Vec<Index> = soup.of_kind(Kind::Message).collect();
    messages.arrange_by(|&message| soup.held(message));
    let mut found = Vec::new();
    for receiver in soup.indices() {
        if soup.at(receiver).kind == Kind::If {
            found.push(Redex::conditional(code, soup, receiver));
            continue;
        }
        for (offer, branch) in code.site(soup.at(receiver).site).branches.iter().zip(0..) {
            let channel = soup.value(receiver, offer.subject);
            let first = messages.partition_point(|&message| soup.held(message)[0] < channel);
            let sent = messages[first..].iter().take_while(|&&message| soup.held(message)[0] == channel);
            let fitting = sent.filter(|&&message| soup.held(message).len() == offer.arity + 1);
            found.extend(fitting.map(|&message| Redex { receiver, branch, message: Some(message) }));
        }
    }
    found
}

impl Redex {
    /// (IFT) takes the first branch, and (IFF) the second.
    pub fn conditional(code: &Code, soup: &Soup, receiver: Index) -> Redex {
        let compared =
            |side: usize| soup.value(receiver, code.site(soup.at(receiver).site).branches[side].subject);
        Redex { receiver, branch: u32::from(compared(0) != compared(1)), message: None }
    }

    pub fn rule(self, soup: &Soup) -> &'static Rule {
        match (soup.at(self.receiver).kind, self.branch) {
            (Kind::If, 0) => &IFT,
            (Kind::If, _) => &IFF,
            (Kind::Transaction, _) => &FAIL,
            (Kind::Replicated, _) => &REP,
            _ => &COM,
        }
    }

    pub fn code<'a>(self, code: &'a Code, soup: &Soup) -> &'a Branch {
        &code.site(soup.at(self.receiver).site).branches[self.branch as usize]
    }

    pub fn channel(self, soup: &Soup) -> Option<Value> {
        self.message.map(|message| soup.held(message)[0])
    }

    /// The free name that spells the reduction's event: the prefix's mark, or else a channel declared as an event.
    pub fn event(self, code: &Code, soup: &Soup) -> Option<Value> {
        let sent = soup.held(self.message?);
        let mark = match self.code(code, soup).event {
            Operand::Received(position) => sent[position as usize + 1],
            operand => soup.value(self.receiver, operand),
        };
        let marked = (mark != NOBODY && code.free_name(mark).is_some()).then_some(mark);
        marked.or_else(|| code.free_name(sent[0])?.is_event.then_some(sent[0]))
    }

    /// Where the continuation runs: in the receiver's transaction, but a handler outside its own.
    pub fn frame(self, soup: &Soup) -> Frame {
        let receiver = soup.at(self.receiver);
        soup.frame(
            self.receiver,
            self.message,
            if receiver.is_member() { receiver.transaction } else { NOBODY },
        )
    }

    /// Takes the step, but for [`Soup::commit`]. Says whether it is one that can repeat without end.
    pub fn reduce(self, code: &Code, soup: &mut Soup) -> Result<bool, Limit> {
        let receiver = *soup.at(self.receiver);
        if let Some(message) = self.message {
            soup.remove(message);
        }
        match receiver.kind {
            // (REP) keeps the input.
            Kind::Replicated => {}
            // (FAIL) drops the transaction with all that is in its body.
            Kind::Transaction => {
                soup.components
                    .iter_mut()
                    .for_each(|each| each.gone |= each.transaction == receiver.transaction);
            }
            // (COM), (IFT) and (IFF) drop the other branches.
            _ => soup.remove(self.receiver),
        }
        let recursed = soup.start(code, &self.code(code, soup).body, self.frame(soup))?;
        Ok(recursed || receiver.kind == Kind::Replicated)
    }
}
