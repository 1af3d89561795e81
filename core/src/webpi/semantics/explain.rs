//! Why a reduction is possible: an axiom of Definition 3.3 under the rules that close it under contexts.

use super::code::{Kind, Value};
use super::laws::{Law, Laws};
use super::rules::Redex;
use super::show::View;
use super::soup::Index;
use crate::model::{Aside, Branch, Derivation, Explanation, Rule};
use crate::text::{Doc, Symbol};
use crate::webpi::print::{self, term};
use crate::webpi::substitute::substitute;
use crate::webpi::syntax::{Name, Process, short};

const REDUCES: Symbol = Symbol::new("->", "→", "\\rightarrow");

static IN_TRANSACTION: Rule = Rule::new(
    "TRANS",
    &["P → P′"],
    "⟨|P ; Q|⟩x → ⟨|P′ ; Q|⟩x",
    "The body of a transaction can take a step; by the floating law, a message may move in to meet its input.",
);
static IN_PARALLEL: Rule = Rule::new(
    "PAR",
    &["P → P′"],
    "P | R → P′ | R",
    "A part can take a step while the rest stays as it is; structural congruence first brings the parts together.",
);
static UNDER_RESTRICTION: Rule = Rule::new(
    "RES",
    &["P → P′"],
    "(νx̃)P → (νx̃)P′",
    "A step can happen under a restriction; the scope laws first widen it to cover all who share the name.",
);

/// A derivation with the two sides of its conclusion.
struct Proof {
    before: Process,
    after: Process,
    derivation: Derivation,
}

impl Proof {
    fn new(
        rule: &'static Rule,
        [before, after]: [Process; 2],
        letters: Vec<(&'static str, Doc)>,
        premises: Vec<Derivation>,
    ) -> Proof {
        let conclusion = (term(&before) + Doc::line() + &REDUCES + " " + term(&after).nest(2)).group();
        Proof { before, after, derivation: Derivation { rule, conclusion, letters, premises } }
    }

    fn within(
        self,
        rule: &'static Rule,
        letters: Vec<(&'static str, Doc)>,
        context: impl Fn(Process) -> Process,
    ) -> Proof {
        Proof::new(rule, [self.before, self.after].map(context), letters, vec![self.derivation])
    }

    /// Beside other components, which the conclusion abbreviates by a letter.
    fn beside(self, letter: &'static str, meaning: &'static str) -> Proof {
        let rest = Process::Call(letter.into(), Vec::new());
        self.within(&IN_PARALLEL, vec![(letter, meaning.into())], |part| {
            Process::Parallel(vec![part, rest.clone()])
        })
    }
}

impl View<'_> {
    pub fn explain(&self, redex: Redex) -> Explanation {
        let mut parts: Vec<Index> = [redex.receiver].into_iter().chain(redex.message).collect();
        let receiver = self.soup.at(redex.receiver);
        let span = |&part: &Index| self.code.site(self.soup.at(part).site).source.span;
        // The token of an event prefix is not written, so it has no place.
        let written = if self.event_prefix(redex).is_some() { &parts[..1] } else { &parts[..] };
        let origins = written.iter().filter_map(span).collect();
        let mut proof = self.axiom(redex);
        let mut covered = parts.len();
        if receiver.is_member() {
            if self.body(redex.receiver).len() > 1 {
                proof = proof.beside("S", "the rest of the body");
            }
            proof = self.in_transaction(redex.receiver, proof);
            parts.extend(self.transaction_around(redex.receiver));
        }
        covered += self.body(redex.receiver).len();
        if covered < self.soup.components.len() {
            proof = proof.beside("R", "the rest of the term");
        }
        let private = self.restricted(&parts);
        if !private.is_empty() {
            let letters = vec![("x̃", print::names(&private))];
            proof = proof
                .within(&UNDER_RESTRICTION, letters, |body| Process::New(private.clone(), Box::new(body)));
        }
        let site = self.code.site(receiver.site);
        let compared = |side: usize| self.name(self.soup.value(redex.receiver, site.branches[side].subject));
        Explanation {
            rule: redex.rule(&self.soup),
            subject: match redex.channel(&self.soup) {
                Some(channel) => self.name(channel).to_string(),
                None => format!("{} = {}", compared(0), compared(1)),
            },
            origins,
            derivation: proof.derivation,
        }
    }

    pub fn aside(&self, redex: Redex) -> Aside {
        let branch = Branch { term: self.position(redex.receiver), index: redex.branch as usize };
        let started = self.axiom(redex).after;
        let started = short::without_token(&started)
            .filter(|_| self.event_prefix(redex).is_some())
            .map_or_else(|| started.clone(), |parts| Process::Parallel(parts.to_vec()));
        let starts = Some(self.program.printer().term(&started));
        Aside { meaning: None, branch: Some(branch), laws: self.laws(redex).names(), starts }
    }

    /// The parts of P, if the step is that of `[e].P`.
    fn event_prefix(&self, redex: Redex) -> Option<&[Process]> {
        let input = self.node(redex.receiver).inputs().get(redex.branch as usize)?;
        short::as_event(input).filter(|_| self.program.shorthand.events).map(|(_, then)| then)
    }

    fn laws(&self, redex: Redex) -> Laws {
        let mut laws = Laws::default();
        let receiver = self.soup.at(redex.receiver);
        if let Some(message) = redex.message {
            let sends_private = self.soup.held(message)[1..].iter().any(|&name| self.is_private(name));
            if sends_private && !self.share_a_molecule(message, redex.receiver) {
                laws.add(Law::Extrusion);
            }
        }
        let started = match self.node(redex.receiver) {
            Process::Transaction { handler, .. } => handler,
            node => node.children()[redex.branch as usize],
        };
        let started = self.event_prefix(redex).unwrap_or(std::slice::from_ref(started));
        let goes_on =
            laws.start(self.program, started, receiver.is_member()) || receiver.kind == Kind::Replicated;
        if receiver.is_member() && !goes_on && self.body(redex.receiver).len() == 1 {
            laws.add(Law::Commit);
        }
        laws
    }

    /// Whether a restriction binds the name, and that not around the whole term.
    fn is_private(&self, name: Value) -> bool {
        self.soup.private(name).is_some_and(|private| private >= self.code.pinned.len())
    }

    fn transaction_around(&self, member: Index) -> Option<Index> {
        let identity = self.soup.at(member).transaction;
        self.soup.of_kind(Kind::Transaction).find(|&index| self.soup.at(index).transaction == identity)
    }

    fn in_transaction(&self, member: Index, proof: Proof) -> Proof {
        let (handler, name) =
            self.transaction_around(member).map(|index| self.handler(index)).unwrap_or_default();
        let letters =
            [("Q", term(&handler))].into_iter().chain(name.iter().map(|name| ("x", print::name(name))));
        let handler = Process::Call("Q".into(), Vec::new());
        proof.within(&IN_TRANSACTION, letters.collect(), |body| {
            transaction_of(body, handler.clone(), name.clone())
        })
    }

    fn axiom(&self, redex: Redex) -> Proof {
        let rule = redex.rule(&self.soup);
        let sent: Vec<Name> = redex
            .message
            .iter()
            .flat_map(|&message| self.soup.held(message))
            .map(|&value| self.name(value))
            .collect();
        let with_message = |receiver| {
            Process::Parallel(
                redex.message.map(|message| self.process(message)).into_iter().chain([receiver]).collect(),
            )
        };
        if self.soup.at(redex.receiver).kind == Kind::Transaction {
            let (handler, name) = self.handler(redex.receiver);
            let body = Process::Parallel(
                self.body(redex.receiver).iter().map(|&member| self.process(member)).collect(),
            );
            let letters = vec![("x", print::names(&sent)), ("P", term(&body)), ("Q", term(&handler))];
            return Proof::new(
                rule,
                [with_message(transaction_of(body, handler.clone(), name)), handler],
                letters,
                Vec::new(),
            );
        }
        let receiver = self.process(redex.receiver);
        if let Process::If { left, right, then, otherwise } = &receiver {
            let mut letters = vec![("x", print::name(left)), ("P", term(then)), ("Q", term(otherwise))];
            letters.extend((left != right).then(|| ("y", print::name(right))));
            let after = Process::clone(if left == right { then } else { otherwise });
            return Proof::new(rule, [receiver, after], letters, Vec::new());
        }
        let input = &receiver.inputs()[redex.branch as usize];
        let replicated = matches!(receiver, Process::Replicated(_));
        let meanings =
            [print::name(&input.channel), tuple(&sent[1..]), tuple(&input.parameters), term(&input.then)];
        let letters = if replicated { ["x", "ṽ", "ũ", "P"] } else { ["xᵢ", "ṽ", "ũᵢ", "Pᵢ"] };
        let started = substitute(
            &input.then,
            &input.parameters.iter().cloned().zip(sent[1..].iter().cloned()).collect(),
        );
        let after = if replicated { Process::Parallel(vec![started, receiver.clone()]) } else { started };
        Proof::new(
            rule,
            [with_message(receiver), after],
            letters.into_iter().zip(meanings).collect(),
            Vec::new(),
        )
    }
}

fn tuple(names: &[Name]) -> Doc {
    Doc::from("(") + print::names(names) + ")"
}

fn transaction_of(body: Process, handler: Process, name: Option<Name>) -> Process {
    Process::Transaction { body: Box::new(body), handler: Box::new(handler), name, deadline: None }
}
