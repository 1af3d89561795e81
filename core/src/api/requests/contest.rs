//! Sets up the game of a relation on two subjects.

use super::mobility;
use crate::analysis::game::{Answer, Arena, Attack, Branching, Graphs, Moves, Pair, SIDES, Solved, Solver};
use crate::analysis::inclusion::Side;
use crate::analysis::partition::Strength;
use crate::api::engine::Context;
use crate::api::engine::load::Loaded;
use crate::api::languages::Program;
use crate::api::{Compare, Input, Language, Limit, Notation, Printed, Rejection, Relation, Subject};
use crate::bpel0::equivalence::{self, Programs};
use crate::graph::{Explorer, Search, StateId};
use crate::model::Meter;
use crate::pi::{Early, Matching};
use crate::text::Doc;
use crate::webpi::equivalence::{self as slides, Terms};
use crate::webpi::rewriting::Calculus;
use std::rc::Rc;

/// The width of a term that stands beside another.
pub const WIDTH: usize = 44;
/// A simulation of up to this many states is found without the help of classes, so that all its pairs are listed.
const LISTED: usize = 40;

/// The two sides of a comparison, in languages that the relation knows.
pub struct Sides {
    pub loaded: [Loaded; 2],
    pub by: Relation,
    notation: Notation,
}

/// A game that has been solved.
pub type Contest = Solved<Board>;

pub enum Board {
    Graphs(Box<Graphs>),
    Branching(Box<Branching>),
    Terms(Box<Terms>),
    Early(Box<Early>),
    Programs(Box<Programs>),
}

impl Sides {
    /// Two subjects as they are seen beside each other. Two compensable ones show their compensations.
    pub fn pair(left: &Subject, right: &Subject, cx: &Context) -> Result<[Loaded; 2], Rejection> {
        // An encoding of the left text has its problems there.
        let input = if right.text == left.text { Input::Source } else { Input::Second };
        let mut loaded = [cx.load(left)?, cx.load(right).map_err(|rejection| rejection.about(input))?];
        if loaded.iter().all(Loaded::is_compensable) {
            loaded.iter_mut().for_each(|side| side.observer.compensations = true);
        }
        Ok(loaded)
    }

    pub fn load(compare: &Compare, cx: &Context) -> Result<Sides, Rejection> {
        let mut loaded = Sides::pair(&compare.left, &compare.right, cx)?;
        for (side, Loaded { language, .. }) in ["left", "right"].into_iter().zip(&loaded) {
            if let Some(known) = compare.by.languages().filter(|known| !known.contains(language)) {
                let known: Vec<&str> = known.iter().map(|language| language.title()).collect();
                let (title, known) = (compare.by.title(), known.join(" and "));
                let message = format!("{title} is defined for {known}, and the {side} side is {language}.");
                return Err(Rejection::because("relation", message));
            }
        }
        if !compare.by.is_general() && loaded.iter().any(|side| !side.observer.events.is_empty()) {
            let message =
                format!("{} is not about events, so none can be renamed or hidden.", compare.by.title());
            return Err(Rejection::because("relation", message));
        }
        let by = mobility::prepare(&mut loaded, compare.by);
        let sides = Sides { loaded, by, notation: compare.notation };
        if matches!(sides.by, Relation::Bpel0 | Relation::Bpel0Level(_))
            && let [left, right] = sides.trees(Program::bpel0)
            && let Some(name) = equivalence::clash([&left, &right])
        {
            let message = format!(
                "`{name}` is a link on one side and a variable on the other, so they share no store."
            );
            return Err(Rejection::because("relation", message));
        }
        Ok(sides)
    }

    /// The bound, if an answer about the two rests on it.
    pub fn bound(&self) -> Option<u32> {
        self.loaded.iter().find_map(Loaded::bound)
    }

    pub fn print(&self, side: Side, doc: &Doc) -> Printed {
        self.loaded[side as usize].render(doc, self.notation, WIDTH)
    }

    pub fn terms(&self, board: &mut Board, pair: Pair) -> [Printed; 2] {
        SIDES.map(|side| self.print(side, &board.show(side, pair[side as usize])))
    }

    /// The two sides with a lower limit on their states.
    pub fn within(&self, most: u32) -> [Loaded; 2] {
        self.loaded.clone().map(|mut side| {
            side.options.max_states = side.options.max_states.min(most);
            side
        })
    }

    /// Where both languages have one ending, the relations are the textbooks', which see steps only.
    pub fn sees_endings(&self) -> bool {
        !self.loaded.iter().all(|side| side.language.abilities().one_ending)
    }

    /// What the relation makes of silent steps.
    pub fn strength(&self) -> Strength {
        match self.by {
            Relation::Strong | Relation::Simulation => Strength::Strong,
            Relation::Branching => Strength::Branching,
            _ => Strength::Weak,
        }
    }

    /// The two graphs, before any state is explored.
    pub fn graphs(&self) -> Graphs {
        self.graphs_by(self.strength())
    }

    pub fn graphs_by(&self, strength: Strength) -> Graphs {
        let mut explorers = self.loaded.each_ref().map(|side| side.explorer(Search::Full));
        if !self.sees_endings() {
            explorers = explorers.map(Explorer::without_endings);
        }
        match self.by.attacked() {
            Some(_) => Graphs::simulation(explorers, strength),
            None => Graphs::new(explorers, strength),
        }
    }

    pub fn board(&self, graphs: Graphs) -> Board {
        match self.strength() {
            Strength::Branching => Board::Branching(Box::new(Branching::new(graphs))),
            Strength::Strong | Strength::Weak => Board::Graphs(Box::new(graphs)),
        }
    }

    pub fn early_game(&self) -> Option<Matching> {
        mobility::early_game(&self.loaded, self.by)
    }

    pub async fn contest_on(&self, board: Board, start: Pair, meter: &Meter) -> Contest {
        Solver::new(board, self.loaded[0].options.max_states).solve_all(vec![start], meter).await
    }

    /// The game of a relation that has one. Graphs are partitioned first if they have no more states than `refined`.
    pub async fn contest(&self, refined: u32, meter: &Meter) -> Result<Contest, Limit> {
        if let Some(matching) = self.early_game() {
            let [left, right] = self.trees(Program::pi);
            let (game, start) = Early::new([&left, &right], matching, self.loaded[0].options.max_states)?;
            return Ok(self.contest_on(Board::Early(Box::new(game)), start, meter).await);
        }
        let relation = match self.by {
            Relation::Bpel0 => return Ok(self.levels(u32::MAX, meter).await),
            Relation::Bpel0Level(level) => return Ok(self.levels(level, meter).await),
            Relation::Barbed => slides::Relation::Barbed,
            Relation::Simulates => slides::Relation::Simulation,
            Relation::Asynchronous => slides::Relation::Asynchronous,
            Relation::Labelled => slides::Relation::Labelled,
            _ => {
                let mut graphs = self.graphs();
                // Without the classes, the game is solved on the fly.
                let _ = graphs.refine(refined, meter).await;
                if self.by.attacked().is_some()
                    && graphs.classes().is_some_and(|[left, _]| left.len() <= LISTED)
                {
                    graphs = self.graphs();
                }
                return Ok(self.contest_on(self.board(graphs), [0, 0], meter).await);
            }
        };
        let calculi = self.loaded.each_ref().map(|side| match side.language {
            Language::TimedPi => Calculus::TimedPi,
            Language::TimedWebpi => Calculus::TimedWebpi,
            _ => Calculus::Untimed,
        });
        let [left, right] = self.trees(Program::webpi);
        let (terms, start) =
            Terms::new([&left, &right], calculi, relation, self.loaded[0].options.max_states)?;
        Ok(self.contest_on(Board::Terms(Box::new(terms)), start, meter).await)
    }

    async fn levels(&self, highest: u32, meter: &Meter) -> Contest {
        let [left, right] = self.trees(Program::bpel0);
        let solved = equivalence::compare([&left, &right], highest, &self.loaded[0].options, meter).await;
        solved.map(|programs| Board::Programs(Box::new(programs)))
    }

    /// The two syntax trees, for a relation that is defined for one language.
    pub fn trees<T>(&self, tree: fn(&Program) -> Option<&Rc<T>>) -> [Rc<T>; 2] {
        let tree = |side: &Loaded| tree(&side.program).cloned();
        self.loaded.each_ref().map(|side| tree(side).expect("`load` checked the side's language"))
    }
}

macro_rules! on_board {
    ($board:expr, $arena:ident => $work:expr) => {
        match $board {
            Board::Graphs($arena) => $work,
            Board::Branching($arena) => $work,
            Board::Terms($arena) => $work,
            Board::Early($arena) => $work,
            Board::Programs($arena) => $work,
        }
    };
}

impl Arena for Board {
    async fn attacks(&mut self, pair: Pair, meter: &Meter) -> Moves<Attack> {
        on_board!(self, arena => arena.attacks(pair, meter).await)
    }

    async fn answers(&mut self, pair: Pair, attack: &Attack, reach: usize, meter: &Meter) -> Moves<Answer> {
        on_board!(self, arena => arena.answers(pair, attack, reach, meter).await)
    }

    fn is_related(&self, pair: Pair) -> bool {
        on_board!(self, arena => arena.is_related(pair))
    }

    async fn shortcuts(&mut self, pair: Pair, meter: &Meter) -> Vec<Vec<Pair>> {
        on_board!(self, arena => arena.shortcuts(pair, meter).await)
    }

    fn size(&self, pair: Pair) -> usize {
        on_board!(self, arena => arena.size(pair))
    }

    fn limit(&self) -> Option<Limit> {
        on_board!(self, arena => arena.limit())
    }

    fn show(&mut self, side: Side, state: StateId) -> Doc {
        on_board!(self, arena => arena.show(side, state))
    }
}
