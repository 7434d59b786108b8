//! Rules and the facts that go with them, prepared once for any number of questions.

use std::sync::{Mutex, OnceLock, PoisonError};

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::program::Program;
use super::rule::{InclusionId, Rule};
use super::symbols::Symbols;
use super::tableau::{Clauses, End, Heuristics, Model, Search, Source, State};
use super::term::{Atom, Kind, Term};

/// For the model of the background, and as much again for each thousand of its facts.
const STEPS_FOR_THE_BACKGROUND: u64 = 5_000_000;
/// With fewer classes that demand something, a whole model is quickly made for each question.
const MIN_CLASSES_OF_A_LIBRARY: usize = 120;
const STEPS_FOR_A_CLASS: u64 = 2_000_000;
const STEPS_FOR_THE_LIBRARY: u64 = 80_000_000;
const MAX_FACTS_OF_THE_LIBRARY: usize = 600_000;
/// One search for each, with an equal share of the steps. See [`Search::run`].
const STRICT_DEPTHS: [u32; 4] = [3, 0, 8, 30];

/// For the inclusions whose outcome depends on which value they demand, literals to try.
pub(crate) type OpenValues = FxHashMap<InclusionId, Vec<Term>>;

/// Is there a model of the data in which none of the queries gives the row?
#[derive(Clone, Copy, Default)]
pub(super) struct Question<'a> {
    pub data: &'a [Atom],
    pub queries: &'a [Rule],
    pub row: &'a [Term],
    /// With this, two names may be equal only if it lets them.
    pub may_merge: Option<&'a dyn Fn([Term; 2]) -> bool>,
}

pub(super) enum Answer<T> {
    Model(T),
    NoModel(Vec<Source>),
    Unknown,
}

/// A state, and copies of it that are not in use. Each search leaves its copy as it found it.
struct Pool {
    state: Mutex<State>,
    spare: Mutex<Vec<State>>,
}

impl Pool {
    fn new(state: State) -> Self {
        let spare = Mutex::default();
        Self {
            state: state.into(),
            spare,
        }
    }

    fn copy(&self) -> State {
        self.state
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    fn with<T>(&self, work: impl FnOnce(&mut State) -> T) -> T {
        let spare = || self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let taken = spare().pop();
        let mut state = taken.unwrap_or_else(|| self.copy());
        let result = work(&mut state);
        spare().push(state);
        result
    }
}

/// What follows from the rules and the background with no choice.
struct Base {
    pool: Pool,
    clash: Option<Vec<Source>>,
}

#[derive(Default)]
pub(crate) struct KnowledgeBase {
    rules: Vec<Rule>,
    /// Part of every question. Its blank nodes, and those of the data, have no names.
    background: Option<Vec<Atom>>,
    open_values: OpenValues,
    wants_library: bool,
    clauses: OnceLock<Clauses>,
    base: OnceLock<Base>,
    /// A model of the background, with the steps that it took. Most data only adds a little to it.
    model: OnceLock<Option<(Pool, u64)>>,
    program: OnceLock<Program>,
}

impl KnowledgeBase {
    pub fn new(rules: impl IntoIterator<Item = Rule>) -> Self {
        Self {
            rules: rules.into_iter().collect(),
            ..Self::default()
        }
    }

    pub fn with_background(self, facts: Vec<Atom>) -> Self {
        let background = Some(facts);
        Self { background, ..self }
    }

    /// A model is then one of these inclusions too, and not only of their rules.
    pub fn with_open_values(self, open_values: OpenValues) -> Self {
        Self {
            open_values,
            ..self
        }
    }

    /// For thousands of questions. The first one builds a *library*: one model with a member of each
    /// class, whose witnesses all later ones reuse.
    pub fn with_library(self) -> Self {
        Self {
            wants_library: true,
            ..self
        }
    }

    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    pub(super) fn has_open_values(&self) -> bool {
        !self.open_values.is_empty()
    }

    pub(super) fn background(&self) -> &[Atom] {
        self.background.as_deref().unwrap_or_default()
    }

    pub(super) fn program(&self) -> &Program {
        self.program
            .get_or_init(|| self.rules.iter().cloned().collect())
    }

    pub(super) fn clauses(&self) -> &Clauses {
        self.clauses.get_or_init(|| {
            Clauses::new(&self.rules, |rule| {
                let mut lists = rule
                    .origin
                    .iter()
                    .filter_map(|it| self.open_values.get(&it));
                lists.next().cloned()
            })
        })
    }

    fn steps_for_the_background(&self) -> u64 {
        STEPS_FOR_THE_BACKGROUND * (1 + self.background().len() as u64 / 1_000)
    }

    fn base(&self, symbols: &Symbols) -> &Base {
        self.base.get_or_init(|| {
            let (clauses, steps) = (self.clauses(), self.steps_for_the_background());
            let mut state = State::new(
                clauses,
                self.background(),
                self.background.is_none(),
                symbols,
            );
            let clash = Search::new(
                clauses,
                symbols,
                &mut state,
                &mut Heuristics::default(),
                steps,
            )
            .keep_consequences();
            Base {
                pool: Pool::new(state),
                clash: clash.map(|it| it.sources.into_iter().collect()),
            }
        })
    }

    fn library_classes(&self) -> IndexSet<Atom> {
        let demanding = self
            .rules
            .iter()
            .filter(|it| self.wants_library && it.is_existential());
        let classes = demanding
            .flat_map(Rule::body_preds)
            .filter(|it| it.kind() == Kind::Class);
        let mut classes: IndexSet<Atom> = classes.map(Atom::general).collect();
        if classes.len() < MIN_CLASSES_OF_A_LIBRARY {
            classes.clear();
        }
        classes
    }

    fn model(&self, symbols: &Symbols) -> Option<&(Pool, u64)> {
        let build = || {
            let (mut state, classes) = (self.base(symbols).pool.copy(), self.library_classes());
            if classes.is_empty() && !state.has_choices() {
                return None;
            }

            let steps = self.steps_for_the_background();
            let (spent, _) = [true, false]
                .into_iter()
                .map(|is_apart| self.extend(&mut state, None, is_apart, steps, symbols))
                .find(|(_, is_found)| *is_found)?;
            let mut left = STEPS_FOR_THE_LIBRARY;
            for (index, class) in classes.into_iter().enumerate() {
                if left == 0 || state.size() > MAX_FACTS_OF_THE_LIBRARY {
                    break;
                }
                let member = Some(class.map(|_| Term::null(index)));
                let (spent, _) = self.extend(&mut state, member, true, STEPS_FOR_A_CLASS, symbols);
                left = left.saturating_sub(spent);
            }
            Some((Pool::new(state), spent))
        };
        self.model.get_or_init(build).as_ref()
    }

    /// Makes the state a model, with this member if one is given. Gives the steps, and whether it worked.
    fn extend(
        &self,
        state: &mut State,
        member: Option<Atom>,
        is_apart: bool,
        steps: u64,
        symbols: &Symbols,
    ) -> (u64, bool) {
        let (mut heuristics, mut spent, merged) = (Heuristics::default(), 0, state.merged_names());
        let may_merge = |names| merged.contains(&names);
        for depth in STRICT_DEPTHS {
            let share = steps / STRICT_DEPTHS.len() as u64;
            let mut search = Search::new(self.clauses(), symbols, state, &mut heuristics, share);
            member.into_iter().for_each(|it| search.assume(it));
            if is_apart {
                search.keep_names_apart(&may_merge);
            }
            let end = search.run(depth, |_| ());
            spent += search.steps();
            match end {
                End::Model(()) => {
                    search.keep_model();
                    return (spent, true);
                }
                End::Open if search.steps() > share => {}
                End::Open | End::Closed(_) => break,
            }
        }
        (spent, false)
    }

    /// `read` is called at most once.
    pub(super) fn ask<T>(
        &self,
        question: Question<'_>,
        steps: u64,
        symbols: &Symbols,
        mut read: impl FnMut(&Model<'_>) -> T,
    ) -> Answer<T> {
        let base = self.base(symbols);
        if let Some(clash) = &base.clash {
            return Answer::NoModel(clash.clone());
        }
        let (model, share) = (self.model(symbols), steps / STRICT_DEPTHS.len() as u64);
        let (first, rest) = (STRICT_DEPTHS[0], model.map_or(0, |it| 2 * it.1));
        let on_model = model.map(|(pool, _)| (pool, first, share));
        let afresh = STRICT_DEPTHS.map(|depth| (&base.pool, depth, share + rest));
        let mut heuristics = Heuristics::default();
        for (pool, depth, steps) in on_model.into_iter().chain(afresh) {
            let end = pool.with(|state| {
                let mut search =
                    Search::new(self.clauses(), symbols, state, &mut heuristics, steps);
                search.assert(question.data);
                search.forbid(question.queries, question.row);
                if let Some(may_merge) = question.may_merge {
                    search.keep_names_apart(may_merge);
                }
                search.run(depth, &mut read)
            });
            match end {
                End::Model(found) => return Answer::Model(found),
                End::Closed(conflict) => {
                    return Answer::NoModel(conflict.sources.into_iter().collect());
                }
                End::Open => {}
            }
        }
        Answer::Unknown
    }
}
