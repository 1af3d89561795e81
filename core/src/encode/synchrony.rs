//! From the synchronous π-calculus to webπ∞, which is asynchronous, after Boudol and after Honda and Tokoro.
//!
//! A message cannot make its sender wait, so one communication becomes three:
//!
//! ```text
//! ⟦x<v>.P⟧ = (new u)(x<u> | u(w).(w<v> | ⟦P⟧))
//! ⟦x(y).Q⟧ = x(u).(new w)(u<w> | w(y).⟦Q⟧)
//! ```

use super::{Encoded, Encoding, Inexpressible, Note};
use crate::pi::syntax::{Definition, Form, Name, Process, Program, Test};
use crate::text::{MAX_DEPTH, Span};
use crate::webpi::{self, syntax as target};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

/// The most terms that an encoding may hold. A call that is a summand is written out.
const MAX_SIZE: usize = 50_000;
/// The levels of nesting that one prefix takes.
const LEVELS: usize = 5;

type Translated<T = target::Process> = Result<T, Inexpressible>;

pub fn encode(program: &Program) -> Encoded {
    let mut encoder = Encoder::new(program);
    let mut definitions = Vec::new();
    for Definition { name, parameters, body, .. } in &program.definitions {
        let (parameters, body) = encoder.binding(parameters, |encoder| encoder.process(body, Role::Plain))?;
        definitions.push(target::Definition { comment: None, name: name.clone(), parameters, body });
    }
    let main = encoder.process(&program.main, Role::Plain)?;
    let source = webpi::print(&target::Program { definitions, main, ..target::Program::default() });
    encoder.notes.extend(arities(program));
    Ok(Encoding { source, notes: encoder.notes })
}

/// What a term is for.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Plain,
    /// It is the body of a replication, and asks for the next copy when it acts.
    Copy,
}

/// The names that the encoding adds. The source has none of them.
struct Added {
    /// The sender's private channel.
    u: Name,
    /// The receiver's.
    w: Name,
    /// Takes a silent step.
    step: Name,
    /// Asks a replication for a copy.
    again: Name,
}

struct Encoder<'a> {
    definitions: FxHashMap<&'a Name, &'a Definition>,
    added: Added,
    taken: FxHashSet<Name>,
    /// The free names of the definitions, which no binder may capture where one is written out.
    global: FxHashSet<&'a Name>,
    /// Each name in scope, with what it is called in the encoding.
    scope: Vec<(Name, Name)>,
    size: usize,
    depth: usize,
    notes: Vec<Note>,
}

fn fresh(stem: &str, taken: &mut FxHashSet<Name>) -> Name {
    let numbered = (1..).map(|number| format!("{stem}{number}").into());
    let mut spellings = std::iter::once(Name::from(stem)).chain(numbered);
    spellings.find(|name| taken.insert(name.clone())).unwrap_or_default()
}

impl<'a> Encoder<'a> {
    fn new(program: &'a Program) -> Self {
        let mut taken = FxHashSet::default();
        for (body, parameters) in program.bodies() {
            taken.extend(parameters.iter().cloned());
            body.visit(&mut Vec::new(), &mut |term, _| {
                taken.extend(term.mentions().into_iter().chain(term.binders()).cloned())
            });
        }
        let [u, w, step, again] = ["u", "w", "step", "again"].map(|stem| fresh(stem, &mut taken));
        Encoder {
            definitions: program
                .definitions
                .iter()
                .map(|definition| (&definition.name, definition))
                .collect(),
            added: Added { u, w, step, again },
            taken,
            global: program.definitions.iter().flat_map(|it| it.body.free_names(&it.parameters)).collect(),
            scope: Vec::new(),
            size: 0,
            depth: 0,
            notes: Vec::new(),
        }
    }

    fn process(&mut self, process: &Process, role: Role) -> Translated {
        let encoded = self.deeper(process, |encoder| encoder.form(process, role))?;
        Ok(if process.span == Span::default() {
            encoded
        } else {
            target::Process::At(process.span, encoded.into())
        })
    }

    fn form(&mut self, process: &Process, role: Role) -> Translated {
        Ok(match (&process.form, role) {
            (Form::Nil, _) => target::Process::Nil,
            (Form::Redex(inner), _) => self.process(inner, role)?,
            (Form::Output(channel, values, then), _) => self.output(channel, values, then, role)?,
            (Form::Input(..) | Form::Sum(_), _) => match self.summands(process, role)? {
                inputs if inputs.is_empty() => target::Process::Nil,
                inputs => target::Process::Sum(inputs),
            },
            // ⟦τ.P⟧ = (new step)(step<> | step().⟦P⟧)
            (Form::Silent(then), _) => {
                let step = self.added.step.clone();
                new(&step, [send(&step, []), receive(&step, [], self.continuation(None, then, role)?)])
            }
            (Form::New(names, body), _) => {
                let (names, body) = self.binding(names, |encoder| encoder.process(body, role))?;
                target::Process::New(names, body.into())
            }
            (Form::Match(test, then), _) => self.conditional(test, then, &Form::Nil.into(), role)?,
            (Form::If(test, branches), _) => self.conditional(test, &branches[0], &branches[1], role)?,
            (Form::Call(name, arguments), Role::Plain) => {
                target::Process::Call(name.clone(), self.names(arguments))
            }
            (Form::Call(name, arguments), Role::Copy) => {
                self.inside(name, arguments, |it, body| it.process(body, role))?
            }
            (Form::Parallel(parts), Role::Plain) => side_by_side(
                parts.iter().map(|part| self.process(part, role)).collect::<Translated<Vec<_>>>()?,
            ),
            (Form::Replicated(body), Role::Plain) => self.replication(body)?,
            (Form::Parallel(_) | Form::Replicated(_), Role::Copy) => {
                let message =
                    "No one action starts a copy of this, so the encoding makes copies without end.";
                self.notes.push(Note { span: process.span, message: message.into() });
                self.continuation(None, process, role)?
            }
        })
    }

    /// ⟦x<v>.P⟧ = (new u)(x<u> | u(w).(w<v> | ⟦P⟧))
    fn output(&mut self, channel: &Name, values: &[Name], then: &Process, role: Role) -> Translated {
        let (u, w) = (self.added.u.clone(), self.added.w.clone());
        let deliver = self.continuation(Some(send(&w, self.names(values))), then, role)?;
        Ok(new(&u, [send(&self.name(channel), [u.clone()]), receive(&u, [w], deliver)]))
    }

    /// ⟦x(y).Q⟧ = x(u).(new w)(u<w> | w(y).⟦Q⟧)
    fn input(
        &mut self,
        channel: &Name,
        parameters: &[Name],
        then: &Process,
        role: Role,
    ) -> Translated<target::Input> {
        let (u, w) = (self.added.u.clone(), self.added.w.clone());
        let (parameters, then) =
            self.binding(parameters, |encoder| encoder.continuation(None, then, role))?;
        let answer = new(&w, [send(&u, [w.clone()]), receive(&w, parameters, then)]);
        Ok(target::Input { channel: self.name(channel), parameters: vec![u], event: None, then: answer })
    }

    /// What follows a prefix, beside its last message if it has one.
    fn continuation(&mut self, message: Option<target::Process>, then: &Process, role: Role) -> Translated {
        let again = (role == Role::Copy).then(|| send(&self.added.again, []));
        Ok(side_by_side(message.into_iter().chain(again).chain([self.process(then, Role::Plain)?])))
    }

    /// ⟦Σ xᵢ(yᵢ).Qᵢ⟧ = Σ ⟦xᵢ(yᵢ).Qᵢ⟧
    fn summands(&mut self, process: &Process, role: Role) -> Translated<Vec<target::Input>> {
        let (construct, message) = match &process.form {
            Form::Nil => return Ok(Vec::new()),
            Form::Input(channel, parameters, then) => {
                return Ok(vec![self.input(channel, parameters, then, role)?]);
            }
            Form::Sum(summands) => {
                let inputs = summands.iter().map(|it| self.deeper(it, |encoder| encoder.summands(it, role)));
                return Ok(inputs.collect::<Translated<Vec<_>>>()?.concat());
            }
            Form::Call(name, arguments) => {
                return self
                    .inside(name, arguments, |it, body| it.deeper(body, |it| it.summands(body, role)));
            }
            Form::Output(..) => (
                "a choice with an output",
                "A message cannot be taken back when another summand is chosen. With inputs beside it, Palamidessi \
                 has shown that no encoding can keep the processes distributed and symmetric.",
            ),
            Form::Silent(_) => (
                "a choice with a silent step",
                "The choice of webπ∞ is between inputs, and this summand starts with τ.",
            ),
            _ => (
                "a choice that is not guarded by inputs",
                "The choice of webπ∞ is between inputs, and this summand is none.",
            ),
        };
        Err(Inexpressible { construct, note: Note { span: process.span, message: message.into() } })
    }

    /// ⟦[x=y] P⟧ = if x = y then ⟦P⟧ else 0
    fn conditional(&mut self, test: &Test, holds: &Process, fails: &Process, role: Role) -> Translated {
        let [then, otherwise] = if test.equal { [holds, fails] } else { [fails, holds] };
        let [left, right] = test.names.each_ref().map(|name| self.name(name));
        Ok(target::Process::If {
            left,
            right,
            then: self.process(then, role)?.into(),
            otherwise: self.process(otherwise, role)?.into(),
        })
    }

    /// Only an input can be replicated in webπ∞. Otherwise ⟦!P⟧ = (new again)(again<> | !again().⟦P⟧), where P
    /// sends `again<>` when it acts.
    fn replication(&mut self, body: &Process) -> Translated {
        match &body.form {
            Form::Input(channel, parameters, then) => {
                Ok(target::Process::Replicated(self.input(channel, parameters, then, Role::Plain)?.into()))
            }
            // !(P | Q) ∼ !P | !Q
            Form::Parallel(parts) => {
                let parts = parts.iter().map(|part| self.deeper(part, |encoder| encoder.replication(part)));
                Ok(side_by_side(parts.collect::<Translated<Vec<_>>>()?))
            }
            _ => {
                let again = self.added.again.clone();
                let then = self.process(body, Role::Copy)?;
                let server =
                    target::Input { channel: again.clone(), parameters: Vec::new(), event: None, then };
                Ok(new(&again, [send(&again, []), target::Process::Replicated(server.into())]))
            }
        }
    }

    fn name(&self, name: &Name) -> Name {
        self.scope
            .iter()
            .rev()
            .find(|(written, _)| written == name)
            .map_or(name, |(_, encoded)| encoded)
            .clone()
    }

    fn names(&self, names: &[Name]) -> Vec<Name> {
        names.iter().map(|name| self.name(name)).collect()
    }

    /// Encodes a term under binders, which are renamed if they would capture a name.
    fn binding<T>(
        &mut self,
        binders: &[Name],
        encode: impl FnOnce(&mut Self) -> Translated<T>,
    ) -> Translated<(Vec<Name>, T)> {
        let outer = self.scope.len();
        for binder in binders {
            let is_argument =
                self.scope.iter().any(|(written, encoded)| encoded == binder && written != binder);
            let captures = is_argument || self.global.contains(binder);
            let encoded = if captures { fresh(binder, &mut self.taken) } else { binder.clone() };
            self.scope.push((binder.clone(), encoded));
        }
        let encoded = (self.names(binders), encode(self)?);
        self.scope.truncate(outer);
        Ok(encoded)
    }

    /// Encodes the body of a definition in the place of a call.
    fn inside<T>(
        &mut self,
        callee: &Name,
        arguments: &[Name],
        encode: impl FnOnce(&mut Self, &Process) -> T,
    ) -> T {
        let definition = self.definitions[callee];
        let scope = definition.parameters.iter().cloned().zip(self.names(arguments)).collect();
        let outer = std::mem::replace(&mut self.scope, scope);
        let encoded = encode(self, &definition.body);
        self.scope = outer;
        encoded
    }

    fn deeper<T>(
        &mut self,
        process: &Process,
        encode: impl FnOnce(&mut Self) -> Translated<T>,
    ) -> Translated<T> {
        self.size += 1;
        if self.size > MAX_SIZE || self.depth * LEVELS >= MAX_DEPTH {
            let note = Note {
                span: process.span,
                message: "Its encoding would be too large or too deep to read.".into(),
            };
            return Err(Inexpressible { construct: "a term this large", note });
        }
        self.depth += 1;
        let encoded = encode(self);
        self.depth -= 1;
        encoded
    }
}

fn send(channel: &Name, values: impl Into<Vec<Name>>) -> target::Process {
    target::Process::Output(channel.clone(), values.into())
}

fn receive(channel: &Name, parameters: impl Into<Vec<Name>>, then: target::Process) -> target::Process {
    target::Process::Sum(vec![target::Input {
        channel: channel.clone(),
        parameters: parameters.into(),
        event: None,
        then,
    }])
}

fn new(name: &Name, parts: [target::Process; 2]) -> target::Process {
    target::Process::New(vec![name.clone()], side_by_side(parts).into())
}

fn side_by_side(parts: impl IntoIterator<Item = target::Process>) -> target::Process {
    let mut parts: Vec<_> = parts.into_iter().filter(|part| *part.bare() != target::Process::Nil).collect();
    if parts.len() > 1 { target::Process::Parallel(parts) } else { parts.pop().unwrap_or_default() }
}

/// The handshake starts before the names are counted, so it joins prefixes that could not meet.
fn arities(program: &Program) -> Option<Note> {
    let mut first = IndexMap::<&Name, usize>::new();
    let mut note = None;
    for (body, _) in program.bodies() {
        body.visit(&mut Vec::new(), &mut |term, bound| {
            let (Form::Output(channel, names, _) | Form::Input(channel, names, _)) = &term.form else { return };
            if !bound.contains(&channel) && *first.entry(channel).or_insert(names.len()) != names.len() {
                let message = format!(
                    "`{channel}` carries different numbers of names. The handshake starts before they are counted, \
                     so it can join an output and an input that could not meet."
                );
                note.get_or_insert(Note { span: term.span, message });
            }
        });
    }
    note
}
