//! The factors as tables, so that a move costs one look-up for each factor.
//!
//! The variables are cut into *layers* of one player each. Assignments to a layer that no node can
//! tell apart are one *move*. A node at which a factor can enter a layer is a *cell*, with a row
//! that gives its successor under each move. A position of the game is a list of cells, and stands
//! for their conjunction.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::super::matrix::FactoredMatrix;
use crate::bdd::Bdd;
use crate::limits::Stop;
use crate::logic::{Lit, Quantifier, Var};

/// Cells are numbered layer by layer.
pub(super) type Cell = u32;
pub(super) const TRUE: Cell = Cell::MAX;
pub(super) const FALSE: Cell = Cell::MAX - 1;

/// The most entries in the rows of one layer, and of all.
const LAYER_ENTRIES: usize = 1 << 22;
const TOTAL_ENTRIES: usize = 1 << 25;
pub(super) const MOST_MOVES: usize = 1 << 11;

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

    pub(super) fn lits(&self, choice: usize) -> impl Iterator<Item = Lit> {
        let example = self.examples[choice];
        self.vars.iter().rev().enumerate().map(move |(bit, var)| var.lit(example >> bit & 1 == 1))
    }
}

pub(super) struct Automata {
    pub(super) layers: Vec<Layer>,
    /// The layer of each cell.
    pub(super) homes: Vec<u32>,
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
        if !vars.is_sorted_by_key(|&var| prefix.level(var)) {
            return Err(Stop::Unfit("the variable order does not follow the prefix"));
        }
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
    fn is_narrow_cut(&self, start: usize, place: usize) -> bool {
        let width = self.widths[place];
        let is_narrow = if start >= self.last_block {
            // No reply follows, so nothing is gained by looking at many moves at once.
            place - start >= 3 && width < self.widths[place - 1]
        } else {
            4 * width < 3 * self.widths[start]
        };
        is_narrow && width < self.widths[place + 1]
    }
}

impl Automata {
    /// Gives up if the factors are not in the order of the prefix, or the tables get too large.
    pub(super) fn new(matrix: &FactoredMatrix) -> Result<Automata, Stop> {
        let FactoredMatrix { dag, prefix, budget, .. } = matrix;
        let factors = matrix.factors();
        if matrix.is_false() {
            return Ok(Automata {
                layers: Vec::new(),
                homes: Vec::new(),
                start: vec![FALSE],
                lost: Vec::new(),
            });
        }
        let profile = Profile::new(matrix, &factors)?;
        // The nodes that enter a layer, by the place of their variable.
        let mut entering: Vec<IndexSet<Bdd, FxBuildHasher>> =
            vec![IndexSet::default(); profile.vars.len()];
        let enter = |entering: &mut [IndexSet<Bdd, FxBuildHasher>], f: Bdd| {
            dag.branch(f).map(|(var, _)| entering[profile.places[var.index()]].insert(f))
        };
        factors.iter().for_each(|&f| _ = enter(&mut entering, f));

        let mut cells = FxHashMap::from_iter([(Bdd::TRUE, TRUE), (Bdd::FALSE, FALSE)]);
        let (mut layers, mut homes, mut tables) = (Vec::new(), Vec::new(), Vec::new());
        let (mut place, mut entries, mut lost) = (0, 0, Vec::new());
        while place < profile.vars.len() {
            let (start, first) = (place, homes.len() as Cell);
            let player = prefix.quantifier(profile.vars[start]);
            // A column for each class of assignments so far: what it makes of each cell.
            let mut columns: Vec<Vec<Bdd>> = vec![Vec::new()];
            let (mut splits, mut examples) = (Vec::new(), vec![0u64]);
            while let Some(&var) = profile.vars.get(place) {
                let height = columns[0].len() + entering[place].len();
                let is_full = 2 * columns.len() > MOST_MOVES.min(LAYER_ENTRIES / height.max(1))
                    || place - start == 64;
                if place > start
                    && (prefix.quantifier(var) != player
                        || is_full
                        || profile.is_narrow_cut(start, place))
                {
                    break;
                }
                for &f in &entering[place] {
                    cells.insert(f, homes.len() as Cell);
                    homes.push(layers.len() as u32);
                    lost.push(!profile.values[&f]);
                }
                let mut refined: IndexSet<Vec<Bdd>, FxBuildHasher> = IndexSet::default();
                let (mut split, mut longer) = (Vec::new(), Vec::new());
                for (column, example) in columns.iter().zip(examples) {
                    budget.spend(1 + height / 4)?;
                    split.push([0, 1].map(|value| {
                        let half = |&f: &Bdd| {
                            dag.branch(f)
                                .filter(|(top, _)| *top == var)
                                .map_or(f, |(_, halves)| halves[value])
                        };
                        let (class, is_new) = refined
                            .insert_full(column.iter().chain(&entering[place]).map(half).collect());
                        longer.extend(is_new.then_some(example << 1 | value as u64));
                        class as u32
                    }));
                }
                (columns, examples) = (refined.into_iter().collect(), longer);
                splits.push(split);
                place += 1;
            }
            entries += columns.len() * columns[0].len();
            if entries > TOTAL_ENTRIES {
                return Err(Stop::Spent("table entries"));
            }
            // Most moves do the same to a cell, so runs of one node are skipped.
            let rows: Vec<Bdd> = (0..columns[0].len())
                .flat_map(|row| columns.iter().map(move |column| column[row]))
                .collect();
            rows.chunk_by(|f, g| f == g).for_each(|run| _ = enter(&mut entering, run[0]));
            tables.push(rows);
            let (vars, end) = (profile.vars[start..place].to_vec(), homes.len() as Cell);
            layers.push(Layer {
                player,
                vars,
                splits,
                examples,
                first,
                end,
                successors: Vec::new(),
                viable: Vec::new(),
            });
        }
        for (layer, rows) in layers.iter_mut().zip(tables) {
            budget.spend(rows.len() / 4)?;
            layer.successors = rows.iter().map(|f| cells[f]).collect();
            let words = rows.chunks(layer.moves()).flat_map(|row| row.chunks(64));
            layer.viable = words
                .map(|word| word.iter().rfold(0, |set, f| set << 1 | u64::from(profile.values[f])))
                .collect();
        }
        Ok(Automata { layers, homes, lost, start: factors.iter().map(|f| cells[f]).collect() })
    }

    /// Whether ∀ wins `cell`, whatever the other cells are.
    pub(super) fn is_lost(&self, cell: Cell) -> bool {
        self.lost.get(cell as usize).copied().unwrap_or(cell == FALSE)
    }

    pub(super) fn bytes(&self) -> usize {
        self.layers.iter().map(|layer| size_of_val(&layer.successors[..])).sum()
    }
}
