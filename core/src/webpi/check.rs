//! What can be wrong with a program that parses: its calls, and Definition 3.1.

use super::syntax::{Name, Process, Program};
use crate::model::call_order;
use crate::text::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// A binding occurrence of a name, or a free name.
type Variable = usize;

/// Where a name is used in a way that Definition 3.1 restricts.
struct Use<'a> {
    variable: Variable,
    name: &'a str,
    span: Span,
}

/// A call, with what stands for each parameter.
struct Call<'a> {
    callee: usize,
    arguments: Vec<Use<'a>>,
    span: Span,
}

#[derive(Default)]
struct Checker<'a> {
    definitions: FxHashMap<&'a str, (usize, usize)>,
    scope: FxHashMap<&'a str, Vec<Variable>>,
    free: FxHashMap<&'a str, Variable>,
    /// For each variable, whether an input binds it.
    received: Vec<bool>,
    listened: Vec<Use<'a>>,
    calls: Vec<Call<'a>>,
    diagnostics: Vec<Diagnostic>,
}

/// What a term starts at once, before any reduction.
#[derive(Default)]
struct Active<'a> {
    transactions: Vec<Use<'a>>,
    calls: Vec<usize>,
}

pub fn check(program: &Program) -> Vec<Diagnostic> {
    let mut checker = Checker::default();
    for (index, definition) in program.definitions.iter().enumerate() {
        checker.definitions.insert(&definition.name, (index, definition.parameters.len()));
    }
    let (mut first_parameters, mut started) = (Vec::new(), Vec::new());
    for definition in &program.definitions {
        first_parameters.push(checker.received.len());
        checker.bind(&definition.parameters, false);
        started.push(checker.guarded(&definition.body, Span::default()));
        checker.unbind(&definition.parameters);
    }
    checker.guarded(&program.main, Span::default());
    checker.unguarded_recursion(program, &started);
    checker.output_capability(&first_parameters);
    checker.diagnostics
}

impl<'a> Checker<'a> {
    fn bind(&mut self, names: &'a [Name], received: bool) {
        for name in names {
            self.scope.entry(name).or_default().push(self.received.len());
            self.received.push(received);
        }
    }

    fn unbind(&mut self, names: &'a [Name]) {
        for name in names {
            self.scope.entry(name).or_default().pop();
        }
    }

    fn mention(&mut self, name: &'a str, span: Span) -> Use<'a> {
        let bound = self.scope.get(name).and_then(|binders| binders.last().copied());
        let variable = bound.unwrap_or_else(|| {
            *self.free.entry(name).or_insert_with(|| {
                self.received.push(false);
                self.received.len() - 1
            })
        });
        Use { variable, name, span }
    }

    /// Checks a term that starts all at once, and gives the calls that start with it.
    fn guarded(&mut self, process: &'a Process, span: Span) -> Vec<usize> {
        let mut active = Active::default();
        self.visit(process, span, &mut active);
        self.unicast_activation(&active.transactions);
        active.calls
    }

    fn visit(&mut self, process: &'a Process, span: Span, active: &mut Active<'a>) {
        match process {
            Process::At(span, inner) => self.visit(inner, *span, active),
            Process::Parallel(parts) => parts.iter().for_each(|part| self.visit(part, span, active)),
            Process::New(names, inner) => {
                self.bind(names, false);
                self.visit(inner, span, active);
                self.unbind(names);
            }
            Process::Sum(_) | Process::Replicated(_) | Process::Timer { .. } => {
                if let Process::Timer { timeout, .. } = process {
                    self.guarded(timeout, span);
                }
                for input in process.inputs() {
                    let subject = self.mention(&input.channel, span);
                    self.listened.push(subject);
                    self.bind(&input.parameters, true);
                    self.guarded(&input.then, span);
                    self.unbind(&input.parameters);
                }
            }
            Process::Transaction { body, handler, name, .. } => {
                active.transactions.extend(name.as_ref().map(|name| self.mention(name, span)));
                self.visit(body, span, active);
                self.guarded(handler, span);
            }
            Process::Call(name, arguments) => active.calls.extend(self.call(name, arguments, span)),
            _ => process.children().into_iter().for_each(|child| drop(self.guarded(child, span))),
        }
    }

    fn call(&mut self, name: &str, arguments: &'a [Name], span: Span) -> Option<usize> {
        let error = match self.definitions.get(name) {
            Some(&(callee, wanted)) if wanted == arguments.len() => {
                let arguments = arguments.iter().map(|argument| self.mention(argument, span)).collect();
                self.calls.push(Call { callee, arguments, span });
                return Some(self.calls.len() - 1);
            }
            Some(&(_, wanted)) => {
                let (names, given) = (if wanted == 1 { "name" } else { "names" }, arguments.len());
                Diagnostic::error(
                    "arity",
                    span,
                    format!("`{name}` takes {wanted} {names}, but is given {given}"),
                )
            }
            None => {
                let list = arguments.join(", ");
                let hint = format!(
                    "define it with `{name} = …`, or write `{name}({list}).0` for an input and `{name}<{list}>` for a message"
                );
                Diagnostic::error("undefined", span, format!("`{name}` is not defined")).with_hint(hint)
            }
        };
        self.diagnostics.push(error);
        None
    }

    fn unguarded_recursion(&mut self, program: &Program, started: &[Vec<usize>]) {
        let callees = |calls: &Vec<usize>| calls.iter().map(|&call| self.calls[call].callee).collect();
        for (caller, position) in call_order(&started.iter().map(callees).collect::<Vec<_>>()).closing {
            let call = &self.calls[started[caller][position]];
            let message =
                format!("`{}` calls itself before it takes any step", program.definitions[call.callee].name);
            let hint = "put the call under an input, in a branch of `if` or in a handler";
            self.diagnostics.push(Diagnostic::error("unguarded", call.span, message).with_hint(hint));
        }
    }

    /// Definition 3.1 (1): a received name is not the subject of an input, here or in a definition that it is given to.
    fn output_capability(&mut self, first_parameters: &[Variable]) {
        let mut passed_as = FxHashMap::<Variable, Vec<&Use>>::default();
        for call in &self.calls {
            for (position, argument) in call.arguments.iter().enumerate() {
                passed_as.entry(first_parameters[call.callee] + position).or_default().push(argument);
            }
        }
        let mut pending: Vec<&Use> = self.listened.iter().collect();
        while let Some(subject) = pending.pop() {
            pending.extend(passed_as.remove(&subject.variable).unwrap_or_default());
            if self.received[subject.variable] {
                let message =
                    format!("`{}` was received, and is used as the subject of an input", subject.name);
                let hint = "Definition 3.1 (1) lets a process only send on a name that it received; the term still runs";
                self.diagnostics
                    .push(Diagnostic::warning("output-capability", subject.span, message).with_hint(hint));
            }
        }
    }

    /// Definition 3.1 (2): transactions that run side by side have distinct names.
    fn unicast_activation(&mut self, transactions: &[Use]) {
        let mut seen = FxHashSet::default();
        for second in transactions.iter().filter(|transaction| !seen.insert(transaction.variable)) {
            let message = format!("another transaction beside this one is also named `{}`", second.name);
            let hint = "Definition 3.1 (2) asks for distinct names; the term still runs, and one message aborts either";
            self.diagnostics
                .push(Diagnostic::warning("unicast-activation", second.span, message).with_hint(hint));
        }
    }
}
