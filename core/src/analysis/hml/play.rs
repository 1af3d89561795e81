//! The game of a formula: against a person, and as a run that shows a verdict.

use super::check::Checker;
use super::syntax::{Fixpoint, Id, Modality, Node, Quantifier};
use crate::analysis::game::Player;
use crate::analysis::run::Run;
use crate::graph::{Edge, StateId};
use crate::model::{Ending, Label, Meter};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

/// The most moves of one game.
const MAX_MOVES: usize = 500;
/// The most states that one weak modality is followed through.
const MAX_REACH: usize = 200_000;

/// A position: one player claims that a state satisfies a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Claim {
    pub node: Id,
    pub state: StateId,
    /// It is the defender, until a `not` makes the two change places.
    pub claimant: Player,
}

impl Claim {
    /// The claimant chooses for `or` and `<a>`, and the opponent for `and` and `[a]`.
    fn chooser(self, quantifier: Quantifier) -> Player {
        self.favours(quantifier.settled_by())
    }

    /// The player who wins if the claim has this truth.
    fn favours(self, truth: bool) -> Player {
        if truth { self.claimant } else { self.claimant.opponent() }
    }
}

/// A move.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub from: Claim,
    pub to: Claim,
    /// Nobody chooses at a variable or a `not`.
    pub by: Option<Player>,
    /// The action that a modality took.
    pub label: Option<Label>,
    /// Where it is in `Choices::ways`.
    way: usize,
}

/// The states that a modality passes through, and whether it has acted, each with the step that led there.
type Ways = IndexMap<(StateId, bool), Way, FxBuildHasher>;

#[derive(Clone, Copy)]
struct Way {
    label: Label,
    last: Option<(usize, Edge)>,
}

struct Choices {
    list: Vec<Choice>,
    ways: Ways,
    /// No move was lost to a limit.
    complete: bool,
}

/// Why a game is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finish {
    /// The formula has come to `tt` or `ff`.
    Constant(bool),
    /// The formula has come to an ending, which the state has or lacks.
    Ends(Ending, bool),
    /// This player has no step for a modality.
    NoStep(Player),
    /// A state came back with a variable of this kind.
    Repeated(Fixpoint),
    Limit,
}

/// A game as far as it has been played.
pub struct Match {
    pub moves: Vec<Choice>,
    pub claim: Claim,
    /// What the person can do, while the game goes on.
    pub options: Vec<Choice>,
    pub finish: Option<Finish>,
}

impl Match {
    pub fn winner(&self) -> Option<Player> {
        match self.finish? {
            Finish::Constant(truth) | Finish::Ends(_, truth) => Some(self.claim.favours(truth)),
            Finish::NoStep(player) => Some(player.opponent()),
            Finish::Repeated(fixpoint) => Some(self.claim.favours(fixpoint.for_ever())),
            Finish::Limit => None,
        }
    }
}

/// These follow a `check`.
impl Checker<'_> {
    /// The person's choices are places in the lists of options, and are followed while they fit.
    pub async fn play(&mut self, person: Player, chosen: &[u32], meter: &Meter) -> Match {
        let mut game = Match { moves: Vec::new(), claim: self.start(), options: Vec::new(), finish: None };
        let mut chosen = chosen.iter();
        loop {
            let choices = self.choices(game.claim, meter).await;
            game.finish = self.finish(&game, &choices);
            if game.finish.is_some() {
                return game;
            }
            let next = if choices.list[0].by == Some(person) {
                chosen.next().and_then(|&at| choices.list.get(at as usize).copied())
            } else {
                self.best(&choices)
            };
            let Some(next) = next else { return Match { options: choices.list, ..game } };
            game.moves.push(next);
            game.claim = next.to;
        }
    }

    /// The steps that the winner takes before the loser has a say, if there are any.
    pub async fn witness(&mut self, holds: bool, meter: &Meter) -> Option<Run> {
        let mut claim = self.start();
        let winner = claim.favours(holds);
        let mut run = Run::default();
        let mut seen = IndexMap::<Claim, usize, FxBuildHasher>::default();
        while !seen.contains_key(&claim) {
            seen.insert(claim, run.edges.len());
            let choices = self.choices(claim, meter).await;
            let Some(next) = self.best(&choices).filter(|next| next.by != Some(winner.opponent())) else {
                run.end = self.explorer.graph().ending(claim.state);
                return Some(run).filter(|run| !run.edges.is_empty());
            };
            run.edges.extend(choices.path(next));
            claim = next.to;
        }
        run.repeats_from = Some(seen[&claim]).filter(|&from| from < run.edges.len());
        Some(run).filter(|run| !run.edges.is_empty())
    }

    fn start(&self) -> Claim {
        Claim { node: self.formula.root, state: 0, claimant: Player::Defender }
    }

    fn finish(&self, game: &Match, choices: &Choices) -> Option<Finish> {
        let claim = game.claim;
        match &self.formula.nodes[claim.node] {
            Node::Variable(number) if game.moves.iter().any(|earlier| earlier.from == claim) => {
                Some(Finish::Repeated(self.formula.definitions[*number].fixpoint))
            }
            _ if !choices.list.is_empty() => (game.moves.len() == MAX_MOVES).then_some(Finish::Limit),
            Node::Junction(quantifier, _) => Some(Finish::Constant(!quantifier.settled_by())),
            Node::Modal(modality, _) if choices.complete => {
                Some(Finish::NoStep(claim.chooser(modality.quantifier)))
            }
            Node::Ends(ending) if choices.complete => {
                Some(Finish::Ends(*ending, self.explorer.graph().ending(claim.state) == Some(*ending)))
            }
            _ => Some(Finish::Limit),
        }
    }

    /// A move that wins, or else the one that holds out longest.
    fn best(&self, choices: &Choices) -> Option<Choice> {
        choices.list.iter().copied().min_by_key(|Choice { to, by, .. }| {
            self.solution.regret(self.number(to.node, to.state), *by == Some(to.claimant))
        })
    }

    async fn choices(&mut self, from: Claim, meter: &Meter) -> Choices {
        let formula = self.formula;
        let mut by = None;
        let mut claimant = from.claimant;
        match &formula.nodes[from.node] {
            Node::Modal(modality, then) => return self.steps(from, modality, *then, meter).await,
            Node::Ends(_) => {
                self.expand(from.state, meter).await;
                let complete = self.explorer.graph().is_closed(from.state);
                return Choices { list: Vec::new(), ways: Ways::default(), complete };
            }
            Node::Junction(quantifier, _) => by = Some(from.chooser(*quantifier)),
            Node::Not(_) => claimant = claimant.opponent(),
            Node::Variable(_) => {}
        }
        let choice = |&node| Choice { from, to: Claim { node, claimant, ..from }, by, label: None, way: 0 };
        let list = formula.operands(from.node).iter().map(choice).collect();
        Choices { list, ways: Ways::default(), complete: true }
    }

    /// The states that a modality can lead to, nearest first.
    async fn steps(&mut self, from: Claim, modality: &Modality, then: Id, meter: &Meter) -> Choices {
        let mut ways = Ways::from_iter([((from.state, false), Way { label: Label::SILENT, last: None })]);
        let mut complete = true;
        let mut next = 0;
        while let Some((&(state, has_acted), &way)) = ways.get_index(next).filter(|_| next < MAX_REACH) {
            next += 1;
            if has_acted && !modality.weak {
                continue;
            }
            self.expand(state, meter).await;
            let graph = self.explorer.graph();
            complete &= graph.is_closed(state);
            for &edge in graph.edges(state) {
                let last = Some((next - 1, edge));
                if modality.weak && edge.label == Label::SILENT {
                    ways.entry((edge.to, has_acted)).or_insert(Way { last, ..way });
                } else if !has_acted && modality.covers(edge.label, &graph.alphabet) {
                    ways.entry((edge.to, true)).or_insert(Way { last, label: edge.label });
                }
            }
            meter.spend(16 * (graph.edges(state).len() + 1)).await;
        }
        let may_rest = modality.weak && modality.covers(Label::SILENT, &self.explorer.graph().alphabet);
        let by = Some(from.chooser(modality.quantifier));
        let mut offered = IndexSet::<StateId, FxBuildHasher>::default();
        let mut list = Vec::new();
        for (way, (&(state, has_acted), &Way { label, .. })) in ways.iter().enumerate() {
            if (has_acted || may_rest) && offered.insert(state) {
                list.push(Choice {
                    from,
                    to: Claim { node: then, state, ..from },
                    by,
                    label: Some(label),
                    way,
                });
            }
        }
        Choices { list, complete: complete && next == ways.len(), ways }
    }
}

impl Choices {
    fn path(&self, choice: Choice) -> Vec<Edge> {
        let last = self.ways.get_index(choice.way).and_then(|(_, way)| way.last);
        let back = std::iter::successors(last, |&(before, _)| self.ways[before].last);
        let mut path: Vec<Edge> = back.map(|(_, edge)| edge).collect();
        path.reverse();
        path
    }
}
