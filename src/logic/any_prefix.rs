//! What a linear prefix and dependency quantifiers have in common: who owns a variable, and what
//! its function may read.
//!
//! A method that is generic over [`AnyPrefix`] cannot compare levels. One that takes a
//! [`Prefix`] cannot be given anything else.

use super::{Block, Level, Prefix, Quantifier, Var, VarSet};

/// A prefix as a file states it: blocks, and the existential variables that are in none of them,
/// each with its dependencies.
pub(crate) struct Declarations {
    pub(crate) blocks: Vec<Block>,
    pub(crate) dependent: Vec<(Var, VarSet)>,
}

/// Binds the variables `0..len()`.
pub(crate) trait AnyPrefix: Clone + Send + Sync + 'static {
    /// What has to be known to know some values. The default is nothing.
    type View: Clone + Default;

    /// Whether ∀ answers earlier moves of ∃, and so has functions of its own.
    const IS_LINEAR: bool;

    fn len(&self) -> usize;

    fn quantifier(&self, var: Var) -> Quantifier;

    /// For heuristics only: larger for a variable that sees more, and 0 if it sees nothing.
    fn rank(&self, var: Var) -> Level;

    /// What has to be known to know `var`.
    fn view(&self, var: Var) -> Self::View;

    /// All that there is to know.
    fn whole_view(&self) -> Self::View;

    fn join(a: &Self::View, b: &Self::View) -> Self::View;

    fn includes(whole: &Self::View, part: &Self::View) -> bool;

    /// Whether the function of `var` may read `other`, or the function of `other`.
    fn sees(&self, var: Var, other: Var) -> bool;

    /// Binds a new existential variable.
    fn push_existential(&mut self, view: Self::View) -> Var;

    /// Takes from the existential `var` what `other`, whose rank is no less, does not see.
    fn narrow(&mut self, var: Var, other: Var);

    /// The same prefix, but that unused variables keep no two others apart.
    fn compacted(&self, is_used: impl Fn(Var) -> bool) -> Self;

    /// The prefix of just `kept`, which are in order, as the variables `0..kept.len()`.
    fn selected(&self, kept: &[Var]) -> Self;

    fn declarations(&self) -> Declarations;

    /// Its size, in words.
    fn summary(&self) -> String;

    fn vars(&self) -> impl DoubleEndedIterator<Item = Var> + use<Self> {
        (0..self.len()).map(Var::new)
    }

    fn is_existential(&self, var: Var) -> bool {
        self.quantifier(var).goal()
    }

    /// Whether the function of `var` may read all of `view`.
    fn admits(&self, var: Var, view: &Self::View) -> bool {
        Self::includes(&self.view(var), view)
    }

    fn join_all(views: impl IntoIterator<Item = Self::View>) -> Self::View {
        views.into_iter().fold(Self::View::default(), |all, view| Self::join(&all, &view))
    }
}

impl AnyPrefix for Prefix {
    type View = Level;

    const IS_LINEAR: bool = true;

    fn len(&self) -> usize {
        self.len()
    }

    fn quantifier(&self, var: Var) -> Quantifier {
        self.quantifier(var)
    }

    fn rank(&self, var: Var) -> Level {
        self.level(var)
    }

    fn view(&self, var: Var) -> Level {
        self.level(var)
    }

    fn whole_view(&self) -> Level {
        self.innermost_level()
    }

    fn join(a: &Level, b: &Level) -> Level {
        *a.max(b)
    }

    fn includes(whole: &Level, part: &Level) -> bool {
        part <= whole
    }

    fn sees(&self, var: Var, other: Var) -> bool {
        self.level(other) <= self.level(var)
    }

    fn push_existential(&mut self, level: Level) -> Var {
        self.push(Prefix::level_for(Quantifier::Exists, level))
    }

    fn narrow(&mut self, var: Var, other: Var) {
        debug_assert!(self.sees(other, var), "a later variable sees no less");
    }

    fn compacted(&self, is_used: impl Fn(Var) -> bool) -> Prefix {
        self.compacted(is_used)
    }

    fn selected(&self, kept: &[Var]) -> Prefix {
        Prefix::from_levels(kept.iter().map(|&var| self.level(var)).collect())
    }

    fn declarations(&self) -> Declarations {
        Declarations { blocks: self.blocks(), dependent: Vec::new() }
    }

    fn summary(&self) -> String {
        format!("{} variables, {} blocks", self.len(), self.blocks().len())
    }
}
