//! What is worth a place in a state: the cells that can decide something, and the tests that can come twice.

use super::cells::{CellId, VariableId};
use super::compile::{Code, Moment, TestId};
use super::terms::Term;
use crate::bpel::facts::{self, Handler};
use crate::bpel::syntax::{ActivityId, Kind, Process};
use crate::model::distinct;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

/// A copy of a variable into itself could otherwise ask for ever longer paths.
const MAX_PATH: usize = 12;
/// The most cells that are considered. Those beyond are unknown.
const MAX_CELLS: usize = 20_000;
/// The greatest whole number that is followed however it came about.
const MAX_REACH: f64 = 128.0;

/// The activities that may read a cell or ask a test.
#[derive(Default)]
pub struct Readers {
    /// In the order of the document.
    pub activities: Vec<ActivityId>,
    /// One of them is in a compensation handler, which may run long after its place in the document.
    pub is_lasting: bool,
}

pub struct Tracking {
    pub cells: FxHashMap<CellId, Readers>,
    pub tests: FxHashMap<TestId, Readers>,
    /// One more than the greatest number that the tracked terms mention, up to [`MAX_REACH`].
    pub reach: f64,
}

/// A copy that sets a cell.
struct Setter {
    moment: Moment,
    index: usize,
    term: Term,
}

type Setters = IndexMap<CellId, Vec<Setter>>;

impl Tracking {
    /// Also tells each copy which cells it sets.
    pub fn new(process: &Process, code: &mut Code) -> Tracking {
        let asked = questions(code);
        let setters = setters(code, asked.iter().flat_map(|(term, _)| term.cells()).collect());
        let knowable = knowable(&setters);
        let can_be_known =
            |term: &Term| term.is_followed() && term.cells().iter().all(|it| knowable.contains(it));

        let mut pending: Vec<(Term, Vec<ActivityId>)> =
            asked.into_iter().filter(|it| can_be_known(&it.0)).collect();
        let mut readers = FxHashMap::<CellId, Vec<ActivityId>>::default();
        let mut greatest: f64 = 0.0;
        while let Some((term, askers)) = pending.pop() {
            greatest = numbers(&term).fold(greatest, f64::max);
            for cell in term.cells() {
                if !readers.contains_key(&cell) {
                    for Setter { moment, index, term } in
                        setters[&cell].iter().filter(|it| can_be_known(&it.term))
                    {
                        code.copies[moment][*index].sets.push((cell, term.clone()));
                        pending.push((term.clone(), vec![moment.activity()]));
                    }
                }
                readers.entry(cell).or_default().extend(&askers);
            }
        }
        let tests = code.tests.values().zip(0..).filter(|(test, _)| {
            !test.term.is_fickle()
                && (test.askers.len() > 1 || test.askers.iter().any(|&it| recurs(process, it)))
        });
        Tracking {
            cells: readers
                .into_iter()
                .map(|(cell, readers)| (cell, Readers::new(process, readers)))
                .collect(),
            tests: tests.map(|(test, id)| (TestId(id), Readers::new(process, test.askers.clone()))).collect(),
            reach: (greatest + 1.0).min(MAX_REACH),
        }
    }

    /// The cells whose values, or whose tests' answers, a state may hold.
    pub fn watched<'a>(&'a self, code: &'a Code) -> impl Iterator<Item = CellId> {
        let tested = self.tests.keys().flat_map(|&test| &code.test(test).cells);
        self.cells.keys().chain(tested).copied()
    }

    pub fn owners<'a>(&'a self, code: &'a Code) -> impl Iterator<Item = ActivityId> {
        self.watched(code).map(|cell| code.cells.owner(cell))
    }
}

impl Readers {
    fn new(process: &Process, activities: Vec<ActivityId>) -> Readers {
        let is_undoing = |id| facts::handler_kind(process, id) == Some(Handler::Compensation);
        let is_lasting = activities.iter().any(|&reader| process.ancestors(reader).any(is_undoing));
        Readers { activities: distinct(activities), is_lasting }
    }
}

/// The terms on which the control flow depends, with the activities that ask them.
fn questions(code: &Code) -> Vec<(Term, Vec<ActivityId>)> {
    let tests = code.tests.values().map(|test| (test.term.clone(), test.askers.clone()));
    let ranges =
        code.ranges.iter().flat_map(|(&at, range)| range.terms().map(move |it| (it.clone(), vec![at])));
    tests.chain(ranges).collect()
}

/// The copies that set these cells, and so on for the cells that those copies read.
fn setters(code: &mut Code, mut wanted: IndexSet<CellId>) -> Setters {
    let mut writers = FxHashMap::<VariableId, Vec<(Moment, usize, CellId)>>::default();
    for (&moment, copies) in &code.copies {
        for (index, copy) in copies.iter().enumerate() {
            if let Some(target) = copy.target {
                writers.entry(code.cells[target].variable).or_default().push((moment, index, target));
            }
        }
    }
    let mut setters = Setters::new();
    while let Some(&id) = wanted.get_index(setters.len()) {
        let cell = code.cells[id].clone();
        let mut found = Vec::new();
        for &(moment, index, target) in writers.get(&cell.variable).into_iter().flatten() {
            let inside =
                cell.path.strip_prefix(&code.cells[target].path[..]).filter(|_| cell.path.len() < MAX_PATH);
            let term =
                inside.and_then(|path| code.copies[&moment][index].source.inside(path, &mut code.cells));
            if let Some(term) = term.filter(Term::is_followed) {
                if wanted.len() < MAX_CELLS {
                    wanted.extend(term.cells());
                }
                found.push(Setter { moment, index, term });
            }
        }
        setters.insert(id, found);
    }
    setters
}

/// The cells that some chain of copies sets from literals.
fn knowable(setters: &Setters) -> FxHashSet<CellId> {
    let mut waiting = FxHashMap::<CellId, Vec<(CellId, &Term)>>::default();
    let all =
        setters.iter().flat_map(|(&cell, setters)| setters.iter().map(move |setter| (cell, &setter.term)));
    let mut pending: Vec<(CellId, &Term)> = all.collect();
    let mut knowable = FxHashSet::default();
    while let Some((cell, term)) = pending.pop() {
        match term.cells().into_iter().find(|read| !knowable.contains(read)) {
            Some(missing) => waiting.entry(missing).or_default().push((cell, term)),
            None => {
                knowable.insert(cell);
                pending.extend(waiting.remove(&cell).unwrap_or_default());
            }
        }
    }
    knowable
}

fn numbers(term: &Term) -> impl Iterator<Item = f64> {
    term.parts().into_iter().filter_map(|part| match part {
        Term::Constant(value) => Some(value.number().abs()),
        _ => None,
    })
}

/// Whether an activity may ask its conditions more than once in a run.
fn recurs(process: &Process, id: ActivityId) -> bool {
    matches!(process[id].kind, Kind::While(..) | Kind::RepeatUntil(..))
        || process.ancestors(id).any(|id| facts::is_repeated(process, id))
}
