//! Rectifying: renaming bound variables apart.
//!
//! A dag is *rectified* if every variable is either free or has one binder node, though that node
//! may be shared. A subformula is copied only when its variables come to mean something else: its
//! renaming is kept for as long as the innermost scope that it reads stays open.

use std::collections::BinaryHeap;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::limits::{Budget, Stop};
use crate::logic::{Formula, Formulas, Names, OwnedFormula, Quantifier, Shape, Var, Word};

#[derive(Debug)]
pub(crate) struct Rectified {
    /// If `free` is not empty, it is closed by one more ∃ over exactly those variables.
    pub(crate) formula: OwnedFormula,
    pub(crate) names: Names,
    pub(crate) free: Vec<Var>,
}

/// Rectifies and closes `formula`. A variable keeps its number where it is free or else at its
/// first binder; the other binders get new variables.
pub(crate) fn rectify(
    formula: Formula<'_>,
    names: Names,
    budget: &Budget,
) -> Result<Rectified, Stop> {
    rectify_with_free(formula, names, &[], budget)
}

/// The same, but a word is free as a whole, so that it has a value even if bits of it are never read.
pub(crate) fn rectify_words(
    formula: Formula<'_>,
    names: Names,
    budget: &Budget,
) -> Result<Rectified, Stop> {
    let words = Vec::from_iter(names.words().map(|(_, bits)| bits));
    if words.is_empty() {
        return rectify(formula, names, budget);
    }
    let rectified = rectify(formula, names.clone(), budget)?;
    let mut has_binder = vec![false; names.len()];
    for subformula in formula.subformulas() {
        if let Shape::Quantified(_, vars, _) = subformula.shape() {
            vars.iter().for_each(|var| has_binder[var.index()] = true);
        }
    }
    let is_free = |bit: &Var| rectified.free.binary_search(bit).is_ok();
    let mut unread = Vec::new();
    for bits in &words {
        let is_shadowed = bits.iter().any(|bit| is_free(bit) && has_binder[bit.index()]);
        if bits.iter().any(is_free) || !bits.iter().any(|bit| has_binder[bit.index()]) {
            let is_unread = |bit: &&Var| !is_free(bit) && (is_shadowed || !has_binder[bit.index()]);
            unread.extend(bits.iter().filter(is_unread));
        }
    }
    if unread.is_empty() {
        Ok(rectified)
    } else {
        rectify_with_free(formula, names, &unread, budget)
    }
}

/// `unread` count as free too.
fn rectify_with_free(
    formula: Formula<'_>,
    names: Names,
    unread: &[Var],
    budget: &Budget,
) -> Result<Rectified, Stop> {
    let (mut free, mut copies) = (Vec::new(), Vec::new());
    let mut reserved = vec![false; names.len()];
    unread.iter().for_each(|var| reserved[var.index()] = true);
    let formula = OwnedFormula::build(|formulas| {
        let renamed = rename_apart(formulas, formula, reserved, budget)?;
        (free, copies) = ([&renamed.free[..], unread].concat(), renamed.copies);
        free.sort_unstable();
        Ok(formulas.quantified(Quantifier::Exists, &free, renamed.formula))
    })?;
    Ok(Rectified { formula, names: name_copies(names, &copies), free })
}

/// Names one more variable after each of `originals`: `p_1`, `p_2` and so on. The copies of the bits of
/// a word `x` make the words `x_1`, `x_2`.
pub(super) fn name_copies(names: Names, originals: &[Var]) -> Names {
    if originals.is_empty() {
        return names;
    }
    let suffixed = |name: &str, suffix: usize| {
        let (stem, index) = name.split_at(name.find('[').unwrap_or(name.len()));
        format!("{stem}_{suffix}{index}")
    };
    let mut word_of = FxHashMap::default();
    let whole = Vec::from_iter(names.words().enumerate().map(|(place, (word, bits))| {
        word_of.extend(bits.into_iter().map(|bit| (bit, place)));
        word.clone()
    }));
    let (mut text, mut words): (IndexSet<String, _>, _) = match names {
        Names::Text(text, words) => (text, words),
        Names::Numbers(numbers) => (numbers.iter().map(u32::to_string).collect(), Vec::new()),
    };
    let mut suffixes = vec![0; text.len()];
    // For a word and a suffix, whether all its bits can have that.
    let mut is_open = FxHashMap::default();
    for original in originals {
        let name = text[original.index()].clone();
        loop {
            suffixes[original.index()] += 1;
            let suffix = suffixes[original.index()];
            let suits = word_of.get(original).is_none_or(|&place| {
                *is_open.entry((place, suffix)).or_insert_with(|| {
                    let copy = Word { name: suffixed(&whole[place].name, suffix), ..whole[place] };
                    let is_open =
                        !copy.bits().chain([copy.name.clone()]).any(|n| text.contains(&n));
                    words.extend(is_open.then_some(copy));
                    is_open
                })
            });
            if suits && text.insert(suffixed(&name, suffix)) {
                break;
            }
        }
    }
    Names::Text(text, words)
}

pub(super) struct Renamed<'a> {
    pub(super) formula: Formula<'a>,
    pub(super) free: Vec<Var>,
    /// What each new variable is a copy of.
    pub(super) copies: Vec<Var>,
}

/// Rectifies `formula`. For each of its variables, `reserved` says whether no binder may keep it. The
/// new ones come after those.
pub(super) fn rename_apart<'a>(
    formulas: &mut Formulas<'a>,
    formula: Formula<'_>,
    mut reserved: Vec<bool>,
    budget: &Budget,
) -> Result<Renamed<'a>, Stop> {
    let vars = reserved.len();
    loop {
        let mut renamer = Renamer::new(reserved.clone());
        let formula = renamer.run(formulas, formula, budget)?;
        let free: Vec<Var> =
            (0..vars).filter(|&index| renamer.bindings[index].read).map(Var::new).collect();
        // A binder may have taken a number before its variable was met free. Then start over.
        if free.iter().all(|var| reserved[var.index()] || !renamer.taken[var.index()]) {
            return Ok(Renamed { formula, free, copies: renamer.copies });
        }
        free.iter().for_each(|var| reserved[var.index()] = true);
    }
}

/// What a variable of the input stands for at present. Depth 0 is outside all binders.
#[derive(Clone, Copy)]
struct Binding {
    var: Var,
    depth: usize,
    read: bool,
}

#[derive(Default)]
struct Scope {
    opened: u64,
    hidden: Vec<Binding>,
    /// The depths of the outer scopes that were read from within this one.
    reads: BinaryHeap<usize>,
}

/// A finished subformula, with the depth of the innermost scope that it reads.
#[derive(Clone, Copy)]
struct Done<'a> {
    formula: Formula<'a>,
    depth: usize,
    time: u64,
}

#[derive(Default)]
struct Renamer<'a> {
    bindings: Vec<Binding>,
    taken: Vec<bool>,
    copies: Vec<Var>,
    scopes: Vec<Scope>,
    /// For each open scope that hides a binding already read: when it opened, and that depth.
    shadows: Vec<(u64, usize)>,
    /// The renamings of shared subformulas, each with the place of the one before it.
    known: Vec<(Done<'a>, Option<u32>)>,
    /// By id, the place of the latest of those.
    latest: Vec<Option<u32>>,
    /// Counts the scopes opened.
    time: u64,
}

impl<'a> Renamer<'a> {
    fn new(taken: Vec<bool>) -> Renamer<'a> {
        let free = |index| Binding { var: Var::new(index), depth: 0, read: false };
        let bindings = (0..taken.len()).map(free).collect();
        Renamer { bindings, taken, scopes: vec![Scope::default()], ..Renamer::default() }
    }

    fn run(
        &mut self,
        formulas: &mut Formulas<'a>,
        root: Formula<'_>,
        budget: &Budget,
    ) -> Result<Formula<'a>, Stop> {
        // The paths from the root to each subformula, as far as a byte counts.
        let mut paths = vec![0u8; root.id() + 1];
        paths[root.id()] = 1;
        for formula in root.subformulas().into_iter().rev() {
            for child in formula.children() {
                paths[child.id()] = paths[child.id()].saturating_add(paths[formula.id()]);
            }
        }
        self.latest = vec![None; paths.len()];
        let mut open = vec![(root, false)];
        let (mut results, mut depths) = (Vec::new(), Vec::new());
        while let Some((formula, entered)) = open.pop() {
            budget.spend(4)?;
            let done = if let Shape::Atom(var) = formula.shape() {
                let binding = &mut self.bindings[var.index()];
                binding.read = true;
                Done { formula: formulas.atom(binding.var), depth: binding.depth, time: self.time }
            } else if entered {
                let first = results.len() - formula.children().len();
                let depth = depths.drain(first..).max().unwrap_or(0);
                let done = match formula.shape() {
                    Shape::Quantified(quantifier, vars, _) => {
                        let (vars, depth) = self.leave(vars);
                        let formula = formulas.quantified(quantifier, &vars, results[first]);
                        Done { formula, depth, time: self.time }
                    }
                    _ => Done {
                        formula: formulas.like(formula, &results[first..]),
                        depth,
                        time: self.time,
                    },
                };
                results.truncate(first);
                if paths[formula.id()] > 1 {
                    let before = self.latest[formula.id()].replace(self.known.len() as u32);
                    self.known.push((done, before));
                }
                done
            } else if let Some(done) = self.recall(formula) {
                done
            } else {
                if let Shape::Quantified(_, vars, _) = formula.shape() {
                    self.enter(vars);
                }
                open.push((formula, true));
                open.extend(formula.children().iter().rev().map(|&child| (child, false)));
                continue;
            };
            let innermost = self.scopes.len() - 1;
            if 0 < done.depth && done.depth < innermost {
                self.scopes[innermost].reads.push(done.depth);
            }
            results.push(done.formula);
            depths.push(done.depth);
        }
        Ok(results[0])
    }

    /// An earlier renaming of `formula` whose variables still mean the same.
    fn recall(&mut self, formula: Formula<'_>) -> Option<Done<'a>> {
        let done = loop {
            let (done, before) = self.known[self.latest[formula.id()]? as usize];
            if self.scopes.get(done.depth).is_some_and(|scope| scope.opened <= done.time) {
                break done;
            }
            self.latest[formula.id()] = before;
        };
        let mut newer = self.shadows.iter().rev().take_while(|&&(opened, _)| opened > done.time);
        newer.all(|&(_, depth)| depth > done.depth).then_some(done)
    }

    fn enter(&mut self, vars: &[Var]) {
        self.time += 1;
        let mut hidden = Vec::with_capacity(vars.len());
        for &original in vars {
            let mut var = original;
            if std::mem::replace(&mut self.taken[original.index()], true) {
                var = Var::new(self.taken.len() + self.copies.len());
                self.copies.push(original);
            }
            let binding = Binding { var, depth: self.scopes.len(), read: false };
            hidden.push(std::mem::replace(&mut self.bindings[original.index()], binding));
        }
        let shadowed = hidden.iter().filter(|binding| binding.read).map(|binding| binding.depth);
        self.shadows.extend(shadowed.min().map(|depth| (self.time, depth)));
        self.scopes.push(Scope { opened: self.time, hidden, reads: BinaryHeap::new() });
    }

    /// Closes the scope of `vars`. Returns their new numbers, and the innermost depth read outside.
    fn leave(&mut self, vars: &[Var]) -> (Vec<Var>, usize) {
        let Scope { opened, hidden, mut reads } = self.scopes.pop().expect("it was entered");
        self.shadows.pop_if(|shadow| shadow.0 == opened);
        let mut renamed = vars.to_vec();
        for (var, hidden) in renamed.iter_mut().zip(hidden).rev() {
            *var = std::mem::replace(&mut self.bindings[var.index()], hidden).var;
        }
        let depth = reads.peek().copied().unwrap_or(0);
        let outer = self.scopes.len() - 1;
        while reads.peek() == Some(&outer) {
            reads.pop();
        }
        self.scopes[outer].reads.append(&mut reads);
        (renamed, depth)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{for_seeds, formula};

    #[test]
    fn keeps_the_meaning_and_leaves_one_binder_a_variable() {
        for_seeds(5000, |rng| {
            let original = formula::unrectified(rng, 4);
            let names = Names::Numbers(vec![1, 2, 3, 4]);
            let Rectified { formula: closed, names, free } =
                rectify(original.root(), names, &Budget::unlimited()).unwrap();
            let mut binders = vec![0; names.len()];
            for subformula in closed.root().subformulas() {
                if let Shape::Quantified(_, vars, _) = subformula.shape() {
                    vars.iter().for_each(|var| binders[var.index()] += 1);
                }
            }
            assert!(binders.iter().all(|&count| count <= 1));
            let open = if free.is_empty() { closed.root() } else { closed.root().children()[0] };
            for row in 0..16 {
                assert_eq!(formula::holds(open, row), formula::holds(original.root(), row));
            }
        });
    }

    #[test]
    fn does_not_unfold_what_scopes_share() {
        let arena = bumpalo::Bump::new();
        let mut formulas = Formulas::new(&arena);
        let (bound, mut shared) = (Var::new(0), formulas.atom(Var::new(1)));
        for _ in 0..200 {
            let atom = formulas.atom(bound);
            let body = formulas.iff(atom, shared);
            let sides = [Quantifier::Exists, Quantifier::Forall]
                .map(|quantifier| formulas.quantified(quantifier, &[bound], body));
            shared = formulas.or(&sides);
        }
        let (names, budget) = (Names::Numbers(vec![1, 2]), Budget::unlimited());
        let rectified = budget.within(100_000, || rectify(shared, names, &budget));
        let rectified = rectified.unwrap().expect("it stays linear");
        assert_eq!(rectified.names.len(), 401);
    }
}
