//! From a term back to syntax, with the parts that take a step marked.

use super::moves::{Part, Proof};
use super::terms::{DONE, Env, INTERLEAVED, Id, Term, Terms};
use crate::ccsp::code::{Form, NodeId};
use crate::ccsp::syntax::{Field, Operator, Process, Values};
use crate::text::{MAX_DEPTH, Span};

pub struct Shown<'a> {
    terms: &'a mut Terms,
    proofs: &'a [Proof],
    /// How many more operators and operands are worth showing.
    budget: usize,
    depth: usize,
}

/// A term, with the proof of the move that it makes in the marked step.
type Place = (Id, Option<u32>);

pub fn origin(terms: &Terms, id: Id) -> Option<Span> {
    match terms.get(id) {
        Term::Written(node, _) => terms.code[node].span,
        Term::Call(definition, _) => Some(terms.program.definitions[definition as usize].span),
        _ => None,
    }
}

impl<'a> Shown<'a> {
    pub fn new(terms: &'a mut Terms, proofs: &'a [Proof], budget: usize) -> Self {
        Shown { terms, proofs, budget, depth: 0 }
    }

    pub fn term(&mut self, place: Place) -> Process {
        if self.budget == 0 || self.depth == MAX_DEPTH / 2 {
            return Process::Elided;
        }
        self.budget -= 1;
        self.depth += 1;
        let inner = self.inside_inputs(place);
        let mut shown = self.operator(inner);
        self.depth -= 1;
        if let Some(span) = origin(self.terms, place.0) {
            shown = shown.at(span);
        }
        if self.is_redex(place) { Process::Redex(shown.into()) } else { shown }
    }

    /// A step is marked at the last term on its way that is in sight.
    fn is_redex(&self, (id, why): Place) -> bool {
        why.map(|why| &self.proofs[why as usize]).is_some_and(|proof| {
            proof.term != id || proof.premises.iter().all(|premise| premise.0 == Part::Inside)
        })
    }

    fn part(&self, whole: Place, part: Part, id: Id) -> Place {
        let premises =
            whole.1.filter(|_| !self.is_redex(whole)).map(|why| &self.proofs[why as usize].premises);
        (
            id,
            premises
                .and_then(|premises| premises.iter().find(|premise| premise.0 == part))
                .map(|premise| premise.1),
        )
    }

    fn boxed(&mut self, whole: Place, part: Part, id: Id) -> Box<Process> {
        self.term(self.part(whole, part, id)).into()
    }

    /// An input is shown as it was written: as the body of its indexed choice, with the variable left open.
    fn inside_inputs(&mut self, mut place: Place) -> Place {
        let code = self.terms.code.clone();
        while let Term::Written(node, env) = self.terms.get(place.0)
            && let Form::Each { variable, body, input: true, .. } = &code[node].form
        {
            let env = self.terms.bind(env, variable, None);
            place = (self.terms.written(*body, env), None);
        }
        place
    }

    fn operator(&mut self, place: Place) -> Process {
        use Part::{Left, Right};
        match self.terms.open(place.0) {
            Term::Ended(terminal) => Process::Basic(terminal),
            Term::Written(node, env) => self.written(node, env),
            Term::Call(number, env) => {
                let definition = &self.terms.program.definitions[number as usize];
                Process::Call(definition.name.clone(), self.terms.values(&definition.parameters, env))
            }
            Term::Pair(forward, back, _) => self.pair(place, forward, back),
            Term::Block(body) => Process::Block(self.boxed(place, Left, body)),
            Term::Kept(running, back) => {
                Process::Kept(self.boxed(place, Left, running), self.boxed(place, Right, back))
            }
            Term::Sequence(..) => self.chain(Operator::Sequence, place),
            Term::Handle(..) => self.chain(Operator::Handle, place),
            Term::Choice(..) => self.chain(Operator::Choice, place),
            Term::Parallel(_, INTERLEAVED, _) => self.chain(Operator::Parallel, place),
            Term::Parallel(left, shared, right) => {
                let events = self.terms.shared[shared as usize].clone();
                Process::Synchronised(self.boxed(place, Left, left), events, self.boxed(place, Right, right))
            }
        }
    }

    fn pair(&mut self, place: Place, forward: Id, back: Id) -> Process {
        if let (Term::Written(node, _), DONE) = (self.terms.get(forward), back)
            && let Form::Basic(terminal) = self.terms.code[node].form
        {
            let shown = Process::BasicPair(terminal);
            return if self.part(place, Part::Left, forward).1.is_some() {
                Process::Redex(shown.into())
            } else {
                shown
            };
        }
        Process::Pair(self.boxed(place, Part::Left, forward), self.boxed(place, Part::Right, back))
    }

    fn operands(&mut self, operator: Operator, id: Id) -> Option<(Id, Id)> {
        match (operator, self.terms.open(id)) {
            (Operator::Sequence, Term::Sequence(left, right))
            | (Operator::Handle, Term::Handle(left, right))
            | (Operator::Choice, Term::Choice(left, right))
            | (Operator::Parallel, Term::Parallel(left, INTERLEAVED, right)) => Some((left, right)),
            _ => None,
        }
    }

    fn chain(&mut self, operator: Operator, whole: Place) -> Process {
        let (mut parts, mut pending) = (Vec::new(), vec![whole]);
        while let Some(place) = pending.pop() {
            let inner = self.inside_inputs(place);
            let in_chain = place == whole || origin(self.terms, inner.0).is_none();
            match self.operands(operator, inner.0).filter(|_| in_chain && (self.budget > 0 || place == whole))
            {
                Some((left, right)) => {
                    // What a step of an input or a long derivation marks is the first part of this chain.
                    let first = if place != whole && self.is_redex(place) {
                        (left, place.1)
                    } else {
                        self.part(inner, Part::Left, left)
                    };
                    pending.extend([self.part(inner, Part::Right, right), first]);
                }
                None if self.budget == 0 && parts.last() == Some(&Process::Elided) => break,
                None => parts.push(self.term(place)),
            }
        }
        Process::Chain(operator, parts)
    }

    fn written(&mut self, node: NodeId, env: Env) -> Process {
        match &self.terms.code.clone()[node].form {
            Form::Event(channel, fields) => {
                Process::Event(channel.clone(), fields.iter().map(|field| self.field(field, env)).collect())
            }
            Form::Each { variable, over, body, .. } => {
                let inner = self.terms.bind(env, variable, None);
                let body = self.terms.written(*body, inner);
                Process::Indexed(variable.clone(), self.values(over, env), self.term((body, None)).into())
            }
            Form::Basic(terminal) => Process::Basic(*terminal),
            _ => Process::Elided,
        }
    }

    fn field(&self, field: &Field, env: Env) -> Field {
        let value = self.terms.value(field.name(), env);
        match field {
            Field::Input(variable, over) if self.terms.lookup(variable, env).is_none() => {
                Field::Input(value, self.values(over, env))
            }
            Field::Dot(_) | Field::Input(..) => Field::Dot(value),
            Field::Output(_) => Field::Output(value),
            Field::Expect(_) => Field::Expect(value),
        }
    }

    fn values(&self, values: &Values, env: Env) -> Values {
        match values {
            Values::Named(set) => Values::Named(self.terms.value(set, env)),
            Values::Listed(members) => Values::Listed(self.terms.values(members, env)),
        }
    }
}
