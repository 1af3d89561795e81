//! Turns a win of the attacker into a formula that the left side satisfies and the right does not.
//!
//! An attack on the left is a diamond over all that refutes the answers. One on the right is a box over any of it.

use super::syntax::{Action, Formula, Id, Modality, Node, Quantifier};
use crate::analysis::game::{Arena, Attack, Kind, Outcome, Pair, Solver};
use crate::analysis::inclusion::{Difference, Side};
use crate::analysis::partition::Strength;
use crate::model::{Ending, Meter, distinct};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The attacks are first compared on this many positions, then on four times as many, and so on.
const FIRST_ROUND: usize = 256;
/// The most answers that one search lists.
const MAX_ANSWERS: usize = 400_000;
/// The most operators in a formula that is still worth shortening.
const MAX_SIZE: usize = 5000;

/// The trace, up to the first event that the other side cannot follow.
pub fn of_trace(Difference { events, end, only_in, shared }: &Difference) -> Formula {
    let mut formula = Formula::new();
    let quantifier = quantifier(*only_in);
    formula.root = Formula::constant(quantifier.settled_by());
    if let Some(ending) = end.filter(|_| *shared >= events.len()) {
        let ends = ends(&mut formula, quantifier, ending);
        formula.root = formula.modal(Modality::weak(quantifier, Action::Silent), ends);
    }
    for event in events.iter().take(shared + 1).rev() {
        formula.root = formula.modal(Modality::weak(quantifier, Action::of_label(event)), formula.root);
    }
    formula
}

/// The smallest formula that the attacks near the start give. It needs no solved game.
pub async fn smallest(
    arena: &mut impl Arena,
    start: Pair,
    reach: usize,
    strength: Strength,
    meter: &Meter,
) -> Option<Formula> {
    let mut threats = Threats::new(start, reach, strength);
    let mut round = FIRST_ROUND;
    loop {
        while let Some(pair) = threats.next_pair().filter(|_| threats.listed < round) {
            let attacks = arena.attacks(pair, meter).await.list;
            threats.list(arena, attacks, meter).await;
        }
        let found = threats.formula(meter).await;
        if found.is_some() || threats.next_pair().is_none() {
            return found;
        }
        round *= 4;
    }
}

/// The formula of the very attacks by which a solver has won, however far they lead.
pub async fn of_strategy(
    solver: &mut Solver<impl Arena>,
    start: Pair,
    strength: Strength,
    meter: &Meter,
) -> Option<Formula> {
    let mut threats = Threats::new(start, solver.reach(), strength);
    while let Some(pair) = threats.next_pair() {
        let Outcome::Lost { attack, .. } = solver.known(pair)? else { return None };
        let attack = solver.arena.attacks(pair, meter).await.list.swap_remove(attack);
        threats.list(&mut solver.arena, vec![attack], meter).await;
    }
    threats.formula(meter).await
}

/// An attack that wins if the attacker wins after each of its answers.
struct Threat {
    /// Positions are places in `Threats::pairs`.
    from: usize,
    attack: Attack,
    answers: Vec<usize>,
}

/// Why the attacker wins a position.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Reason {
    size: usize,
    node: Id,
    /// It is about the states just before the step that was matched, as branching bisimilarity asks.
    is_before: bool,
}

struct Threats {
    pairs: IndexSet<Pair, FxBuildHasher>,
    /// How many of the pairs have their threats.
    listed: usize,
    threats: Vec<Threat>,
    answers: usize,
    reach: usize,
    strength: Strength,
}

impl Threats {
    fn new(start: Pair, reach: usize, strength: Strength) -> Threats {
        let pairs = [start].into_iter().collect();
        Threats { pairs, listed: 0, threats: Vec::new(), answers: 0, reach, strength }
    }

    fn next_pair(&self) -> Option<Pair> {
        self.pairs.get_index(self.listed).copied().filter(|_| self.answers < MAX_ANSWERS)
    }

    /// Adds those of the next pair's attacks that may win and that a formula can tell of.
    async fn list(&mut self, arena: &mut impl Arena, attacks: Vec<Attack>, meter: &Meter) {
        let from = self.listed;
        self.listed += 1;
        for attack in attacks.into_iter().filter(|it| !matches!(it.kind, Kind::Extract | Kind::Difference)) {
            let answers = arena.answers(self.pairs[from], &attack, self.reach, meter).await;
            self.answers += answers.list.len() + 1;
            if self.answers >= MAX_ANSWERS {
                return;
            }
            if answers.complete && !answers.list.iter().any(|answer| arena.is_related(answer.next)) {
                let answers = answers.list.iter().map(|answer| self.pairs.insert_full(answer.next).0);
                let answers = distinct(answers);
                self.threats.push(Threat { from, attack, answers });
            }
        }
    }

    /// Knuth's variant of Dijkstra's algorithm: a position is won by the smallest of the threats that are ready.
    async fn formula(&self, meter: &Meter) -> Option<Formula> {
        let mut waiting = vec![Vec::new(); self.pairs.len()];
        for (number, threat) in self.threats.iter().enumerate() {
            threat.answers.iter().for_each(|&answer| waiting[answer].push(number));
        }
        let mut open: Vec<usize> = self.threats.iter().map(|threat| threat.answers.len()).collect();
        let unanswered = (0..open.len()).filter(|&threat| open[threat] == 0);
        let mut ready: BinaryHeap<_> = unanswered.map(|threat| Reverse((1, threat))).collect();
        let mut won: Vec<Option<Reason>> = vec![None; self.pairs.len()];
        let mut formula = Formula::new();
        while let Some(Reverse((size, number))) = ready.pop().filter(|_| won[0].is_none()) {
            let Threat { from, attack, .. } = &self.threats[number];
            if won[*from].is_some() {
                continue;
            }
            let node = self.node(&mut formula, attack, &self.reasons(number, &won));
            won[*from] = Some(Reason { size, node, is_before: attack.kind == Kind::Back });
            for &threat in &waiting[*from] {
                open[threat] -= 1;
                if open[threat] == 0 {
                    let sizes = self.reasons(threat, &won).into_iter().map(|reason| reason.size);
                    ready.push(Reverse((sizes.fold(1, usize::saturating_add), threat)));
                }
            }
            meter.spend(32 * (waiting[*from].len() + 1)).await;
        }
        formula.root = won[0].filter(|reason| reason.size <= MAX_SIZE)?.node;
        Some(formula.reachable())
    }

    /// What refutes the answers to a threat, each formula once.
    fn reasons(&self, threat: usize, won: &[Option<Reason>]) -> Vec<Reason> {
        let mut reasons = distinct(self.threats[threat].answers.iter().filter_map(|&answer| won[answer]));
        let mut seen = IndexSet::<_, FxBuildHasher>::default();
        reasons.retain(|reason| seen.insert((reason.node, reason.is_before)));
        reasons
    }

    fn node(&self, formula: &mut Formula, attack: &Attack, reasons: &[Reason]) -> Id {
        let quantifier = quantifier(attack.side);
        let all = quantifier.dual();
        let nodes = |is_before| reasons.iter().filter(move |it| it.is_before == is_before).map(|it| it.node);
        let after = formula.junction(all, nodes(false));
        let silently = Modality::weak(quantifier, Action::Silent);
        let action = match (attack.kind, &*attack.subject) {
            (Kind::Back, _) => return after,
            (Kind::Ending, name) => {
                let ending = Ending::ALL.into_iter().find(|ending| ending.name() == name);
                let ends = ending.map(|ending| ends(formula, quantifier, ending));
                let ends = formula.junction(all, ends.into_iter().chain([after]));
                return if self.strength == Strength::Strong { ends } else { formula.modal(silently, ends) };
            }
            (Kind::Barb, channel) => Action::Named(format!("↓{channel}")),
            (_, "τ") => Action::Silent,
            (_, label) => Action::of_label(label),
        };
        match self.strength {
            Strength::Strong => formula.modal(Modality::strong(quantifier, action), after),
            Strength::Weak => formula.modal(Modality::weak(quantifier, action), after),
            Strength::Branching if action == Action::Silent && nodes(true).next().is_none() => {
                formula.modal(silently, after)
            }
            // Van Glabbeek's "φ just before a": `<<tau>>(φ and <a>ψ)`, where a silent step may be left out.
            Strength::Branching => {
                let left_out = (action == Action::Silent).then_some(after);
                let step = formula.modal(Modality::strong(quantifier, action), after);
                let step = formula.junction(quantifier, left_out.into_iter().chain([step]));
                let both = formula.junction(all, nodes(true).chain([step]));
                formula.modal(silently, both)
            }
        }
    }
}

/// What the left can do is claimed, and what the right can do is denied.
fn quantifier(side: Side) -> Quantifier {
    match side {
        Side::Left => Quantifier::Some,
        Side::Right => Quantifier::Every,
    }
}

fn ends(formula: &mut Formula, quantifier: Quantifier, ending: Ending) -> Id {
    let ends = formula.add(Node::Ends(ending));
    if quantifier.settled_by() { ends } else { formula.add(Node::Not(ends)) }
}
