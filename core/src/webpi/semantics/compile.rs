//! From syntax to [`Code`]. The scope, transaction and floating laws are applied on the way.

use super::code::*;
use crate::model::call_order;
use crate::text::Span;
use crate::webpi::syntax::{Input, Name, Process, Program};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// The program must be one that `read` accepts, and untimed.
pub fn compile(program: &Program) -> Code {
    let mut compiler = Compiler::default();
    compiler.code.free.push(FreeName::default());
    compiler.declarations(program);
    for definition in &program.definitions {
        let procedure = compiler.procedure(&definition.parameters, &definition.body);
        compiler.code.definitions.push(procedure);
    }
    compiler.code.main = compiler.procedure(&[], &program.main);
    let never = Input { channel: "never".into(), parameters: Vec::new(), event: None, then: Process::Nil };
    for input in [Process::Sum(vec![never.clone()]), Process::Replicated(Box::new(never.clone()))] {
        let process = Box::new(Process::New(vec![never.channel.clone()], Box::new(input)));
        let block = compiler.block(&process);
        compiler.code.idle.push((process, block));
    }
    order_definitions(&mut compiler.code);
    compiler.code
}

fn order_definitions(code: &mut Code) {
    let callee = |site| match code.site(site).kind {
        Kind::Call(definition) => Some(definition as usize),
        _ => None,
    };
    let callees: Vec<Vec<usize>> =
        code.definitions.iter().map(|caller| caller.sites.clone().filter_map(callee).collect()).collect();
    let order = call_order(&callees);
    for (caller, position) in order.closing {
        code.definitions[callees[caller][position]].closes_cycle = true;
    }
    code.callees_first = order.callees_first;
}

#[derive(Default)]
struct Compiler {
    code: Code,
    definitions: FxHashMap<Name, u32>,
    free: FxHashMap<Name, Value>,
    /// For each name, its binders, each with the number of sites that were open around it.
    scope: FxHashMap<Name, Vec<(usize, Operand)>>,
    /// For each open site, outermost first, the names that it takes from the block around it.
    open: Vec<IndexMap<Name, Operand, FxBuildHasher>>,
    span: Option<Span>,
}

impl Compiler {
    fn declarations(&mut self, program: &Program) {
        for event in &program.events {
            let value = self.free(event);
            self.code.free[value as usize].is_event = true;
        }
        for (ending, channel) in &program.endings {
            let value = self.free(channel);
            let known = &mut self.code.free[value as usize].ending;
            *known = (*known).max(Some(*ending));
        }
        self.code.declares_endings = !program.endings.is_empty();
        self.definitions = program.definitions.iter().map(|each| each.name.clone()).zip(0..).collect();
    }

    fn procedure(&mut self, parameters: &[Name], body: &Process) -> Procedure {
        let first = self.code.sites.len() as SiteId;
        self.bind(parameters, Operand::Held);
        let body = self.block(body);
        self.unbind(parameters);
        Procedure { body, sites: first..self.code.sites.len() as SiteId, closes_cycle: false }
    }

    fn block(&mut self, process: &Process) -> Block {
        let mut block = Block::default();
        self.add(process, None, &mut block);
        block
    }

    /// Adds the components of a term that stands in the given transaction of the block.
    fn add(&mut self, process: &Process, transaction: Option<u32>, block: &mut Block) {
        match process {
            Process::Nil => {}
            Process::At(span, inner) => {
                let outer = self.span.replace(*span);
                self.add(inner, transaction, block);
                self.span = outer;
            }
            Process::Parallel(parts) => parts.iter().for_each(|part| self.add(part, transaction, block)),
            Process::New(names, inner) => {
                let first = block.fresh.len() as u32;
                for name in names {
                    self.restrict(name.clone(), block);
                }
                self.bind(names, |position| Operand::Fresh(first + position));
                self.add(inner, transaction, block);
                self.unbind(names);
            }
            Process::Output(channel, names) => {
                let site = self.leaf(Kind::Message, process, std::iter::once(channel).chain(names));
                block.parts.push(Part { site, transaction: None });
            }
            Process::Call(name, names) => {
                let site = self.leaf(Kind::Call(self.definitions[name]), process, names.iter());
                block.parts.push(Part { site, transaction });
            }
            Process::Transaction { body, handler, name, .. } => {
                self.transaction(process, body, handler, name.as_ref(), block);
            }
            _ => block.parts.push(Part { site: self.guarded(process), transaction }),
        }
    }

    fn transaction(
        &mut self,
        node: &Process,
        body: &Process,
        handler: &Process,
        name: Option<&Name>,
        block: &mut Block,
    ) {
        let transaction = Some(self.restrict("".into(), block));
        let first = block.parts.len();
        self.add(body, transaction, block);
        // ⟨|0 ; Q|⟩x ≡ 0
        if block.parts[first..].iter().all(|part| part.transaction != transaction) {
            return;
        }
        self.open.push(IndexMap::default());
        let subject = match name {
            Some(name) => self.operand(name),
            None => {
                // ⟨|P ; Q|⟩ is (x)⟨|P ; Q|⟩x, under a key that is no name of this handler.
                let unknown = Operand::Fresh(self.restrict("".into(), block));
                self.open.last_mut().map(|held| held.insert("\0".into(), unknown));
                Operand::Held(0)
            }
        };
        let branch = self.silent_branch(subject, handler);
        block.parts.push(Part { site: self.close(Kind::Transaction, node, vec![branch]), transaction });
    }

    fn guarded(&mut self, node: &Process) -> SiteId {
        self.open.push(IndexMap::default());
        if let Process::If { left, right, then, otherwise } = node {
            let (left, right) = (self.operand(left), self.operand(right));
            let branches = vec![self.silent_branch(left, then), self.silent_branch(right, otherwise)];
            return self.close(Kind::If, node, branches);
        }
        let mut branches = Vec::new();
        for input in node.inputs() {
            let subject = self.operand(&input.channel);
            self.bind(&input.parameters, Operand::Received);
            let event = input.event.as_ref().map_or(Operand::Free(NOBODY), |event| self.operand(event));
            branches.push(Branch {
                subject,
                arity: input.parameters.len(),
                event,
                body: self.block(&input.then),
            });
            self.unbind(&input.parameters);
        }
        self.close(
            if matches!(node, Process::Replicated(_)) { Kind::Replicated } else { Kind::Sum },
            node,
            branches,
        )
    }

    fn silent_branch(&mut self, subject: Operand, body: &Process) -> Branch {
        Branch { subject, arity: 0, event: Operand::Free(NOBODY), body: self.block(body) }
    }

    fn leaf<'a>(&mut self, kind: Kind, node: &Process, names: impl Iterator<Item = &'a Name>) -> SiteId {
        let held = names.map(|name| (name.clone(), self.operand(name))).unzip();
        self.site(kind, node, held, Vec::new())
    }

    fn close(&mut self, kind: Kind, node: &Process, branches: Vec<Branch>) -> SiteId {
        let held = self.open.pop().unwrap_or_default().into_iter().unzip();
        self.site(kind, node, held, branches)
    }

    fn site(
        &mut self,
        kind: Kind,
        node: &Process,
        held: (Vec<Name>, Vec<Operand>),
        branches: Vec<Branch>,
    ) -> SiteId {
        let (names, holds) = held;
        let source = Source { node: NodeId::of(node), span: self.span, names };
        self.code.sites.push(Site { kind, holds, branches, source });
        self.code.sites.len() as SiteId - 1
    }

    fn restrict(&mut self, name: Name, block: &mut Block) -> u32 {
        block.fresh.push(self.code.spellings.len() as Spelling);
        self.code.spellings.push(name);
        block.fresh.len() as u32 - 1
    }

    fn bind(&mut self, names: &[Name], operand: impl Fn(u32) -> Operand) {
        for (name, position) in names.iter().zip(0..) {
            self.scope.entry(name.clone()).or_default().push((self.open.len(), operand(position)));
        }
    }

    fn unbind(&mut self, names: &[Name]) {
        for name in names {
            self.scope.get_mut(name).and_then(Vec::pop);
        }
    }

    /// Finds a name, and makes each site between its binder and here hold it.
    fn operand(&mut self, name: &Name) -> Operand {
        let Some(&(depth, mut operand)) = self.scope.get(name).and_then(|binders| binders.last()) else {
            return Operand::Free(self.free(name));
        };
        for held in &mut self.open[depth..] {
            operand = Operand::Held(held.insert_full(name.clone(), operand).0 as u32);
        }
        operand
    }

    fn free(&mut self, name: &Name) -> Value {
        *self.free.entry(name.clone()).or_insert_with(|| {
            self.code.free.push(FreeName { name: name.clone(), ..FreeName::default() });
            self.code.free.len() as Value - 1
        })
    }
}
