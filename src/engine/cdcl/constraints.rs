//! The constraints of both players in one flat arena.
//!
//! A constraint is a header followed by its literals. The first two literals are the watched ones.

use crate::limits::Stop;
use crate::logic::{Lit, Quantifier};
use crate::proof::Id;

/// Where a constraint starts. It changes when the arena is swept.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) struct Ref(pub(super) u32);

/// A watch keeps two flags beside a [`Ref`].
const MAX_WORDS: usize = 1 << 30;

const LEN: usize = 0;
const FLAGS: usize = 1;
const ID: usize = 2;
const RESUME: usize = 3;
const HEADER: usize = 4;

const EXISTENTIAL: usize = 1;
const USED: usize = 2;
const DISCARDED: usize = 4;
const GLUE_SHIFT: usize = 3;

#[derive(Default)]
pub(super) struct Constraints {
    /// Header fields are stored as the indices of literals, so that slices need no cast.
    words: Vec<Lit>,
}

impl Constraints {
    /// `glue` is 0 for an axiom, and positive for a learned constraint.
    pub(super) fn push(
        &mut self,
        owner: Quantifier,
        lits: &[Lit],
        glue: u32,
        id: Id,
    ) -> Result<Ref, Stop> {
        let start = self.words.len();
        if start + HEADER + lits.len() > MAX_WORDS {
            return Err(Stop::Memory);
        }
        let flags = (glue as usize) << GLUE_SHIFT | USED | usize::from(owner.goal());
        self.words.extend([lits.len(), flags, id as usize, 2].map(Lit::from_index));
        self.words.extend(lits);
        Ok(Ref(start as u32))
    }

    #[inline]
    fn field(&self, constraint: Ref, field: usize) -> usize {
        self.words[constraint.0 as usize + field].index()
    }

    #[inline]
    fn set_field(&mut self, constraint: Ref, field: usize, value: usize) {
        self.words[constraint.0 as usize + field] = Lit::from_index(value);
    }

    #[inline]
    pub(super) fn lits(&self, constraint: Ref) -> &[Lit] {
        &self.words[constraint.0 as usize + HEADER..][..self.field(constraint, LEN)]
    }

    #[inline]
    pub(super) fn lits_mut(&mut self, constraint: Ref) -> &mut [Lit] {
        let len = self.field(constraint, LEN);
        &mut self.words[constraint.0 as usize + HEADER..][..len]
    }

    pub(super) fn owner(&self, constraint: Ref) -> Quantifier {
        Quantifier::winner_of(self.field(constraint, FLAGS) & EXISTENTIAL != 0)
    }

    pub(super) fn id(&self, constraint: Ref) -> Id {
        self.field(constraint, ID) as Id
    }

    /// Where the last search for a literal to watch ended, and the next begins (Gent).
    #[inline]
    pub(super) fn resume(&self, constraint: Ref) -> usize {
        self.field(constraint, RESUME)
    }

    #[inline]
    pub(super) fn set_resume(&mut self, constraint: Ref, index: usize) {
        self.set_field(constraint, RESUME, index);
    }

    pub(super) fn glue(&self, constraint: Ref) -> u32 {
        (self.field(constraint, FLAGS) >> GLUE_SHIFT) as u32
    }

    pub(super) fn is_learned(&self, constraint: Ref) -> bool {
        self.glue(constraint) > 0
    }

    #[inline]
    pub(super) fn mark_used(&mut self, constraint: Ref) {
        self.set_field(constraint, FLAGS, self.field(constraint, FLAGS) | USED);
    }

    /// Whether it was learned or resolved with since this was last asked.
    pub(super) fn take_used(&mut self, constraint: Ref) -> bool {
        let flags = self.field(constraint, FLAGS);
        self.set_field(constraint, FLAGS, flags & !USED);
        flags & USED != 0
    }

    pub(super) fn discard(&mut self, constraint: Ref) {
        self.set_field(constraint, FLAGS, self.field(constraint, FLAGS) | DISCARDED);
    }

    /// Oldest first.
    pub(super) fn refs(&self) -> Vec<Ref> {
        let (mut refs, mut start) = (Vec::new(), 0);
        while start < self.words.len() {
            refs.push(Ref(start as u32));
            start += HEADER + self.words[start + LEN].index();
        }
        refs
    }

    /// Closes the gaps that discarded constraints leave.
    pub(super) fn sweep(&mut self) {
        let mut kept = 0;
        for constraint in self.refs() {
            if self.field(constraint, FLAGS) & DISCARDED == 0 {
                let (start, size) = (constraint.0 as usize, HEADER + self.field(constraint, LEN));
                self.words.copy_within(start..start + size, kept);
                kept += size;
            }
        }
        self.words.truncate(kept);
    }

    pub(super) fn words(&self) -> usize {
        self.words.len()
    }
}
