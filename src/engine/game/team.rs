//! What the searchers of one game share, so that several cores can work on it.
//!
//! Each searcher walks the whole tree. It marks the costly positions that it is in, and the others
//! put those moves off once a first move has failed: younger brothers wait (Feldmann, 1993, in the
//! form of Weill's ABDADA, 1996). The table is shared by copy: a result that was costly is posted to
//! all, so a look-up takes no lock. Posting a result and recording a play do, but no searcher is paused
//! while it holds one, and none waits for the result of another. So any may be paused or dropped.
//!
//! Invariant: what is posted is a result with its reason, and marks only change the order of moves.

use std::hash::BuildHasher;
use std::sync::atomic::{
    AtomicBool, AtomicU64, AtomicUsize,
    Ordering::{Relaxed, SeqCst},
};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxBuildHasher;

use super::machine::Machine;
use super::plays::Plays;
use super::table::{Entry, Win};

const MARKS: usize = 1 << 12;

pub(super) struct Team {
    pub(super) machine: Machine,
    /// Plays are recorded for so many layers.
    pub(super) recorded: usize,
    plays: Mutex<Plays>,
    /// The value of the game, from whoever finds it.
    pub(super) win: OnceLock<Win>,
    is_over: AtomicBool,
    inboxes: Vec<Inbox>,
    joined: AtomicUsize,
    marks: Vec<AtomicU64>,
    /// A lone searcher posts the results that took so many steps, for those in other processes.
    pub(super) outbox_steps: u64,
    outbox: Mutex<Vec<u64>>,
}

/// On a cache line of its own, since its searcher looks at it in every position.
#[derive(Default)]
#[repr(align(128))]
struct Inbox {
    has_news: AtomicBool,
    /// Each entry after the number of its layer. `None` unless its searcher is at work.
    entries: Mutex<Option<Vec<u64>>>,
}

/// One searcher's place in the team. Dropping the first one's ends the work of all.
pub(super) struct Member<'t> {
    pub(super) team: &'t Team,
    pub(super) index: usize,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Team {
    pub(super) fn new(machine: Machine, recorded: usize, searchers: usize) -> Team {
        Team {
            machine,
            recorded,
            plays: Mutex::default(),
            win: OnceLock::new(),
            is_over: AtomicBool::new(false),
            inboxes: (0..searchers).map(|_| Inbox::default()).collect(),
            joined: AtomicUsize::new(0),
            marks: (0..MARKS).map(|_| AtomicU64::new(0)).collect(),
            outbox_steps: u64::MAX,
            outbox: Mutex::default(),
        }
    }

    /// Makes it ready for new members, when all have left.
    pub(super) fn renew(&mut self) {
        (self.win, self.is_over, self.joined) = Default::default();
        self.inboxes.fill_with(Inbox::default);
    }

    pub(super) fn size(&self) -> usize {
        self.inboxes.len()
    }

    pub(super) fn join(&self) -> Member<'_> {
        let index = self.joined.fetch_add(1, Relaxed);
        *lock(&self.inboxes[index].entries) = Some(Vec::new());
        Member { team: self, index }
    }

    pub(super) fn plays(&self) -> MutexGuard<'_, Plays> {
        lock(&self.plays)
    }

    pub(super) fn take_outbox(&self) -> Vec<u64> {
        std::mem::take(&mut lock(&self.outbox))
    }

    pub(super) fn is_over(&self) -> bool {
        self.is_over.load(SeqCst)
    }

    pub(super) fn finish(&self, win: Win) {
        self.win.get_or_init(|| win);
        self.end();
    }

    fn end(&self) {
        self.is_over.store(true, SeqCst);
        self.inboxes.iter().for_each(|inbox| inbox.has_news.store(true, SeqCst));
    }

    /// Stands for the position after `layer`.
    pub(super) fn key(layer: usize, position: &[u64]) -> u64 {
        FxBuildHasher.hash_one((layer, position)) | 1
    }

    fn mark_of(&self, key: u64) -> &AtomicU64 {
        &self.marks[(key >> 8) as usize % MARKS]
    }

    pub(super) fn is_marked(&self, key: u64) -> bool {
        self.mark_of(key).load(Relaxed) == key
    }

    /// False if somebody was there before.
    pub(super) fn mark(&self, key: u64) -> bool {
        self.mark_of(key).swap(key, Relaxed) != key
    }

    pub(super) fn unmark(&self, key: u64) {
        // Another position may have taken the place.
        let _ = self.mark_of(key).compare_exchange(key, 0, Relaxed, Relaxed);
    }
}

impl Member<'_> {
    /// Tells the others of a result for the positions after `layer`.
    pub(super) fn post(&self, layer: usize, entry: Entry<'_>, worth: u32) {
        let append = |entries: &mut Vec<u64>| {
            entries.push(layer as u64);
            entry.append(worth, entries);
        };
        if self.team.size() == 1 {
            append(&mut lock(&self.team.outbox));
        }
        for (_, inbox) in self.team.inboxes.iter().enumerate().filter(|&(i, _)| i != self.index) {
            if let Some(entries) = &mut *lock(&inbox.entries) {
                append(entries);
                inbox.has_news.store(true, Relaxed);
            }
        }
    }

    #[inline]
    pub(super) fn has_news(&self) -> bool {
        self.team.inboxes[self.index].has_news.load(Relaxed)
    }

    /// Swaps what was posted for the empty `news`.
    pub(super) fn collect(&self, news: &mut Vec<u64>) {
        let inbox = &self.team.inboxes[self.index];
        if let Some(entries) = &mut *lock(&inbox.entries) {
            inbox.has_news.store(false, SeqCst);
            std::mem::swap(entries, news);
        }
    }
}

impl Drop for Member<'_> {
    fn drop(&mut self) {
        *lock(&self.team.inboxes[self.index].entries) = None;
        if self.index == 0 {
            self.team.end();
        }
    }
}
