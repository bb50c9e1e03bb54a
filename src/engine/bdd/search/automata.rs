//! The factors as tables, so that a move costs one look-up for each factor.
//!
//! The variables are cut into *layers* of one player each. Assignments to a layer that no node can
//! tell apart are one *move*. A node at which a factor can enter a layer is a *cell*, with a row
//! that gives its successor under each move. A position of the game is a list of cells, and stands
//! for their conjunction.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::super::matrix::FactoredMatrix;
use super::super::tuning;
use crate::bdd::Bdd;
use crate::limits::{Budget, Stop};
use crate::logic::{Lit, Quantifier, Var};

/// Cells are numbered layer by layer.
pub(super) type Cell = u32;
pub(super) const TRUE: Cell = Cell::MAX;
pub(super) const FALSE: Cell = Cell::MAX - 1;

pub(super) struct Layer {
    pub(super) player: Quantifier,
    pub(super) vars: Vec<Var>,
    /// For each variable, the classes that each class of assignments to those before it splits
    /// into. The classes after the last variable are the moves.
    pub(super) splits: Vec<Vec<[u32; 2]>>,
    /// One assignment of each move, the first variable in the highest bit.
    pub(super) examples: Vec<u64>,
    pub(super) first: Cell,
    pub(super) end: Cell,
    /// The rows, end to end.
    successors: Vec<Cell>,
    /// For each cell, a bit for each move: whether the successor, taken alone, is won by ∃.
    viable: Vec<u64>,
}

impl Layer {
    pub(super) fn moves(&self) -> usize {
        self.examples.len()
    }

    /// The length of a set of moves.
    pub(super) fn words(&self) -> usize {
        self.moves().div_ceil(64)
    }

    /// What `cell`, which is of this layer or a later one, is after `choice`.
    #[inline]
    pub(super) fn successor(&self, cell: Cell, choice: usize) -> Cell {
        if cell < self.end {
            self.successors[(cell - self.first) as usize * self.moves() + choice]
        } else {
            cell
        }
    }

    /// The moves from `64 * word` on that leave each of `cells` viable.
    #[inline]
    pub(super) fn viable(&self, cells: &[Cell], word: usize) -> u64 {
        let own = cells.iter().filter(|&&cell| cell < self.end);
        own.fold(!0, |set, &cell| {
            set & self.viable[(cell - self.first) as usize * self.words() + word]
        })
    }

    /// Its variables, if they are those of `player`.
    pub(super) fn vars_of(&self, player: Quantifier) -> Option<Vec<Var>> {
        (self.player == player).then(|| self.vars.clone())
    }

    pub(super) fn true_vars(&self, choice: usize) -> impl Iterator<Item = Var> {
        self.lits(choice).filter(|lit| lit.is_positive()).map(|lit| lit.var())
    }

    pub(super) fn lits(&self, choice: usize) -> impl Iterator<Item = Lit> {
        let example = self.examples[choice];
        self.vars.iter().rev().enumerate().map(move |(bit, var)| var.lit(example >> bit & 1 == 1))
    }
}

#[derive(Default)]
pub(super) struct Automata {
    pub(super) layers: Vec<Layer>,
    /// The layer of each cell.
    pub(super) layer_of: Vec<u32>,
    pub(super) start: Vec<Cell>,
    /// Whether ∀ wins each cell, taken alone.
    lost: Vec<bool>,
}

/// What one pass over the factors tells.
struct Profile {
    /// The variables in use, from the top down, and the place of each variable among them.
    vars: Vec<Var>,
    places: Vec<usize>,
    /// The value of each node as a formula of its own.
    values: FxHashMap<Bdd, bool>,
    /// For each place, how many nodes there are to remember before its variable is read.
    widths: Vec<usize>,
    /// The place at which the innermost block begins.
    last_block: usize,
}

impl Profile {
    fn new(matrix: &FactoredMatrix, factors: &[Bdd]) -> Result<Profile, Stop> {
        let FactoredMatrix { dag, prefix, budget, .. } = matrix;
        let vars: Vec<Var> =
            dag.order().iter().copied().filter(|&var| matrix.count(var) > 0).collect();
        assert!(vars.is_sorted_by_key(|&var| prefix.level(var)), "the order follows the prefix");
        let mut places = vec![0; prefix.len()];
        vars.iter().enumerate().for_each(|(place, var)| places[var.index()] = place);

        let mut values = FxHashMap::from_iter([(Bdd::TRUE, true), (Bdd::FALSE, false)]);
        let mut nodes = vec![Vec::new(); vars.len()];
        let mut reach = |nodes: &mut [Vec<Bdd>], f: Bdd| match dag.branch(f) {
            Some((var, _)) if values.insert(f, false).is_none() => {
                nodes[places[var.index()]].push(f);
                1
            }
            _ => 0,
        };
        let mut widths = vec![factors.iter().map(|&f| reach(&mut nodes, f)).sum()];
        for place in 0..vars.len() {
            let here = std::mem::take(&mut nodes[place]);
            budget.spend(4 * here.len())?;
            let children =
                here.iter().filter_map(|&f| dag.branch(f)).flat_map(|(_, halves)| halves);
            let found: usize = children.map(|child| reach(&mut nodes, child)).sum();
            widths.push(widths[place] + found - here.len());
            nodes[place] = here;
        }
        for &f in nodes.iter().rev().flatten() {
            if let Some((var, [low, high])) = dag.branch(f) {
                let value = prefix.quantifier(var).settle(values[&low]).unwrap_or(values[&high]);
                values.insert(f, value);
            }
        }
        let innermost = vars.last().map(|&var| prefix.level(var));
        let last_block = vars.partition_point(|&var| Some(prefix.level(var)) < innermost);
        Ok(Profile { vars, places, values, widths, last_block })
    }

    /// Whether a layer that began at `start` should end before `place`: where less has to be
    /// remembered than before and after, many positions coincide.
    fn is_narrow_cut(&self, start: usize, place: usize, budget: &Budget) -> bool {
        let width = self.widths[place];
        let is_narrow = if start >= self.last_block {
            // No reply follows, so nothing is gained by looking at many moves at once.
            place - start >= tuning::LAST_LAYER_VARS.of(budget) && width < self.widths[place - 1]
        } else {
            100 * width < tuning::NARROW_PERCENT.of(budget) * self.widths[start]
        };
        is_narrow && width < self.widths[place + 1]
    }
}

/// Cuts the variables into layers, from the top down.
struct Builder<'a> {
    matrix: &'a FactoredMatrix,
    profile: Profile,
    most_moves: usize,
    /// The nodes that enter a layer, by the place of their variable.
    entering: Vec<IndexSet<Bdd, FxBuildHasher>>,
    cells: FxHashMap<Bdd, Cell>,
    automata: Automata,
}

/// The classes of assignments to the variables that a layer has so far.
struct Classes {
    /// For each class, what it makes of each cell.
    columns: Vec<Vec<Bdd>>,
    /// As in [`Layer`].
    examples: Vec<u64>,
}

impl Builder<'_> {
    fn enter(&mut self, f: Bdd) {
        if let Some((var, _)) = self.matrix.dag.branch(f) {
            self.entering[self.profile.places[var.index()]].insert(f);
        }
    }

    /// Adds the layer that begins at `start`. Returns its columns, since their nodes become cells
    /// only in later layers.
    fn add_layer(&mut self, start: usize) -> Result<Vec<Vec<Bdd>>, Stop> {
        let first = self.automata.layer_of.len() as Cell;
        let mut classes = Classes { columns: vec![Vec::new()], examples: vec![0] };
        let (mut place, mut splits) = (start, Vec::new());
        while place == start || !self.ends_before(start, place, &classes) {
            self.add_cells(place);
            splits.push(self.refine(&mut classes, place)?);
            place += 1;
        }
        self.automata.layers.push(Layer {
            player: self.matrix.prefix.quantifier(self.profile.vars[start]),
            vars: self.profile.vars[start..place].to_vec(),
            splits,
            examples: classes.examples,
            first,
            end: self.automata.layer_of.len() as Cell,
            successors: Vec::new(),
            viable: Vec::new(),
        });
        Ok(classes.columns)
    }

    fn ends_before(&self, start: usize, place: usize, classes: &Classes) -> bool {
        let FactoredMatrix { prefix, budget, .. } = self.matrix;
        let Some(&var) = self.profile.vars.get(place) else { return true };
        let height = classes.columns[0].len() + self.entering[place].len();
        let most_moves = self.most_moves.min(tuning::LAYER_ENTRIES.of(budget) / height.max(1));
        prefix.quantifier(var) != prefix.quantifier(self.profile.vars[start])
            || 2 * classes.columns.len() > most_moves
            || place - start == u64::BITS as usize
            || self.profile.is_narrow_cut(start, place, budget)
    }

    fn add_cells(&mut self, place: usize) {
        let Automata { layers, layer_of, lost, .. } = &mut self.automata;
        for &f in &self.entering[place] {
            self.cells.insert(f, layer_of.len() as Cell);
            layer_of.push(layers.len() as u32);
            lost.push(!self.profile.values[&f]);
        }
    }

    /// Splits each class by the variable at `place`, and tells into which.
    fn refine(&self, classes: &mut Classes, place: usize) -> Result<Vec<[u32; 2]>, Stop> {
        let FactoredMatrix { dag, budget, .. } = self.matrix;
        let (var, entering) = (self.profile.vars[place], &self.entering[place]);
        let mut refined: IndexSet<Vec<Bdd>, FxBuildHasher> = IndexSet::default();
        let (mut split, mut examples) = (Vec::new(), Vec::new());
        for (column, example) in classes.columns.iter().zip(&classes.examples) {
            budget.spend(1 + (column.len() + entering.len()) / 4)?;
            split.push([0, 1].map(|value| {
                let half = |&f: &Bdd| {
                    dag.branch(f)
                        .filter(|(top, _)| *top == var)
                        .map_or(f, |(_, halves)| halves[value])
                };
                let (class, is_new) =
                    refined.insert_full(column.iter().chain(entering).map(half).collect());
                examples.extend(is_new.then_some(example << 1 | value as u64));
                class as u32
            }));
        }
        *classes = Classes { columns: refined.into_iter().collect(), examples };
        Ok(split)
    }

    /// Turns a layer's columns into rows, and lets their nodes enter the later layers.
    fn rows(&mut self, columns: &[Vec<Bdd>]) -> Vec<Bdd> {
        let rows: Vec<Bdd> = (0..columns[0].len())
            .flat_map(|row| columns.iter().map(move |column| column[row]))
            .collect();
        // Most moves do the same to a cell, so runs of one node are skipped.
        rows.chunk_by(|f, g| f == g).for_each(|run| self.enter(run[0]));
        rows
    }

    /// Writes the rows of each layer as cells, now that all are numbered.
    fn finish(self, tables: Vec<Vec<Bdd>>, factors: &[Bdd]) -> Result<Automata, Stop> {
        let Builder { matrix, profile, cells, mut automata, .. } = self;
        for (layer, rows) in automata.layers.iter_mut().zip(tables) {
            matrix.budget.spend(rows.len() / 4)?;
            layer.successors = rows.iter().map(|f| cells[f]).collect();
            debug_assert!(
                layer.successors.iter().all(|&cell| cell >= layer.end),
                "a move leaves its layer"
            );
            let words = rows.chunks(layer.moves()).flat_map(|row| row.chunks(64));
            layer.viable = words
                .map(|word| word.iter().rfold(0, |set, f| set << 1 | u64::from(profile.values[f])))
                .collect();
        }
        automata.start = factors.iter().map(|f| cells[f]).collect();
        Ok(automata)
    }
}

impl Automata {
    /// The factors are in the order of the prefix. Gives up if the tables get too large.
    pub(super) fn new(matrix: &FactoredMatrix, most_moves: usize) -> Result<Automata, Stop> {
        if matrix.is_false() {
            return Ok(Automata { start: vec![FALSE], ..Automata::default() });
        }
        let factors = matrix.factors();
        let profile = Profile::new(matrix, &factors)?;
        let places = profile.vars.len();
        let mut builder = Builder {
            matrix,
            profile,
            most_moves,
            entering: vec![IndexSet::default(); places],
            cells: FxHashMap::from_iter([(Bdd::TRUE, TRUE), (Bdd::FALSE, FALSE)]),
            automata: Automata::default(),
        };
        factors.iter().for_each(|&f| builder.enter(f));
        let (mut place, mut entries, mut tables) = (0, 0, Vec::new());
        while place < places {
            let columns = builder.add_layer(place)?;
            place += builder.automata.layers[tables.len()].vars.len();
            entries += columns.len() * columns[0].len();
            if entries > tuning::TOTAL_ENTRIES.of(&matrix.budget) {
                return Err(Stop::Spent("table entries"));
            }
            tables.push(builder.rows(&columns));
        }
        builder.finish(tables, &factors)
    }

    /// For each layer and move a number, which like moves of like layers share; and how many there are.
    pub(super) fn history_slots(&self) -> (Vec<Vec<u32>>, usize) {
        let mut known = IndexSet::<_, FxBuildHasher>::default();
        let slots = self.layers.iter().map(|layer| {
            let kinds = layer.examples.iter().map(|&it| (layer.player, layer.vars.len(), it));
            Vec::from_iter(kinds.map(|kind| known.insert_full(kind).0 as u32))
        });
        (slots.collect(), known.len())
    }

    /// Whether ∀ wins `cell`, whatever the other cells are.
    pub(super) fn is_lost(&self, cell: Cell) -> bool {
        self.lost.get(cell as usize).copied().unwrap_or(cell == FALSE)
    }

    pub(super) fn bytes(&self) -> usize {
        self.layers.iter().map(|layer| size_of_val(&layer.successors[..])).sum()
    }
}
