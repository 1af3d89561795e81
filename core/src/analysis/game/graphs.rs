//! Strong and weak bisimilarity and simulation between any two semantics. An ending is observed like a step.

use super::{Answer, Arena, Attack, Kind, Moves, Pair, SIDES, after, closure};
use crate::analysis::inclusion::Side;
use crate::analysis::partition::{Class, Strength, joint_classes};
use crate::graph::{Explorer, StateId};
use crate::model::{Ending, Label, Limit, Meter};
use crate::text::Doc;

pub struct Graphs {
    pub sides: [Explorer; 2],
    strength: Strength,
    /// The attacker moves on the left only, so the right simulates the left.
    is_simulation: bool,
    /// The class of each state on each side, once both graphs are whole.
    classes: Option<[Vec<Class>; 2]>,
}

impl Graphs {
    pub fn new(sides: [Explorer; 2], strength: Strength) -> Graphs {
        Graphs { sides, strength, is_simulation: false, classes: None }
    }

    pub fn simulation(sides: [Explorer; 2], strength: Strength) -> Graphs {
        Graphs { is_simulation: true, ..Graphs::new(sides, strength) }
    }

    /// The class of each state on each side, if `refine` has found them.
    pub fn classes(&self) -> Option<&[Vec<Class>; 2]> {
        self.classes.as_ref()
    }

    /// Explores both sides and, unless one has more states than `most`, finds all bisimilar states by
    /// partition refinement.
    pub async fn refine(&mut self, most: u32, meter: &Meter) -> Result<&[Vec<Class>; 2], Limit> {
        for side in &mut self.sides {
            let mut next = 0;
            while side.graph().states().contains(&next) {
                side.expand(next, meter).await;
                next += 1;
                side.graph().limit.or((next > most).then_some(Limit::States)).map_or(Ok(()), Err)?;
            }
        }
        let graphs = self.sides.each_ref().map(Explorer::graph);
        let mut left = joint_classes(&graphs, self.strength, meter).await?;
        let right = left.split_off(graphs[0].len());
        Ok(self.classes.insert([left, right]))
    }

    /// The targets of a state's steps with this label.
    pub async fn targets(
        &mut self,
        side: usize,
        state: StateId,
        label: &str,
        meter: &Meter,
    ) -> Moves<StateId> {
        self.sides[side].expand(state, meter).await;
        let graph = self.sides[side].graph();
        let edges = graph.edges(state).iter().filter(|edge| graph.alphabet.name(edge.label) == label);
        meter.spend(graph.edges(state).len() + 8).await;
        Moves { list: edges.map(|edge| edge.to).collect(), complete: graph.is_closed(state) }
    }

    /// The answer to an ending: the position stays, if one of these states has it.
    pub async fn ends(
        &mut self,
        pair: Pair,
        attack: &Attack,
        ready: Moves<StateId>,
        meter: &Meter,
    ) -> Moves<Answer> {
        let (explorer, mut complete) = (&mut self.sides[attack.defender()], ready.complete);
        for state in ready.list {
            explorer.expand(state, meter).await;
            complete &= explorer.graph().is_closed(state);
            if explorer.graph().ending(state).is_some_and(|ending| ending.name() == &*attack.subject) {
                return Moves::all(vec![Answer::to(pair)]);
            }
        }
        Moves { list: Vec::new(), complete }
    }

    /// Where the silent steps that the defender may take lead.
    pub(super) async fn settled(
        &mut self,
        side: usize,
        from: Moves<StateId>,
        reach: usize,
        meter: &Meter,
    ) -> Moves<StateId> {
        match self.strength {
            Strength::Strong => from,
            Strength::Branching | Strength::Weak => {
                closure(from, reach, async |state| self.targets(side, state, "τ", meter).await).await
            }
        }
    }
}

impl Arena for Graphs {
    async fn attacks(&mut self, pair: Pair, meter: &Meter) -> Moves<Attack> {
        let mut attacks = Moves::all(Vec::new());
        let attacked = if self.is_simulation { 1 } else { 2 };
        for ((side, explorer), state) in SIDES.into_iter().zip(&mut self.sides).zip(pair).take(attacked) {
            explorer.expand(state, meter).await;
            let graph = explorer.graph();
            attacks.complete &= graph.is_closed(state);
            let attack = |kind, subject: &str, to| Attack { side, kind, subject: subject.into(), to };
            // What is stuck does nothing, and anything simulates that.
            let ending = graph.ending(state).filter(|&ending| !self.is_simulation || ending != Ending::Stuck);
            attacks.list.extend(ending.map(|ending| attack(Kind::Ending, ending.name(), state)));
            let (silent, seen): (Vec<&_>, _) =
                graph.edges(state).iter().partition(|edge| edge.label == Label::SILENT);
            let steps = seen.into_iter().chain(silent);
            attacks
                .list
                .extend(steps.map(|edge| attack(Kind::Step, graph.alphabet.name(edge.label), edge.to)));
        }
        attacks
    }

    async fn answers(&mut self, pair: Pair, attack: &Attack, reach: usize, meter: &Meter) -> Moves<Answer> {
        let side = attack.defender();
        let ready = self.settled(side, Moves::all(vec![pair[side]]), reach, meter).await;
        let states = match attack.kind {
            Kind::Ending => return self.ends(pair, attack, ready, meter).await,
            _ if self.strength == Strength::Weak && &*attack.subject == "τ" => ready,
            _ => {
                let moved =
                    after(&ready, async |state| self.targets(side, state, &attack.subject, meter).await)
                        .await;
                self.settled(side, moved, reach, meter).await
            }
        };
        states.map(|state| Answer::to(attack.against(state)))
    }

    fn is_related(&self, pair: Pair) -> bool {
        self.classes.as_ref().is_some_and(|[left, right]| left[pair[0] as usize] == right[pair[1] as usize])
    }

    fn limit(&self) -> Option<Limit> {
        self.sides.iter().find_map(|side| side.graph().limit)
    }

    fn show(&mut self, side: Side, state: StateId) -> Doc {
        let explorer = &mut self.sides[side as usize];
        let words = explorer.state(state).to_vec();
        explorer.semantics().show(&words, None)
    }
}
