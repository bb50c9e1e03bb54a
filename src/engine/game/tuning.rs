//! The knobs of game search.

use crate::tuning::knobs;

knobs! {
    "game";
    /// A formula of fewer turns is no game.
    GAME_TURNS: usize = 5, 0..=1000;
    /// With up to so many layers in each turn, the moves of the game are known.
    FEW_LAYERS: usize = 3, 0..=1 << 20;
    /// If the last two turns have more than this part of all gates, a position is the whole history.
    LATE_PART: f64 = 0.667, 0.0..=1.0;
    /// The most moves of one layer.
    MOST_MOVES: u32 = 64, 2..=64;
    /// A layer with this many moves takes no variable that is independent of them.
    MANY_MOVES: u32 = 4, 1..=64;
    /// A block's moves are sifted by its conjuncts if its variables times its gates are at most this.
    LISTING_STEPS: usize = 1 << 23, 0..=1 << 30;
    /// From so many on, the operands of a gate that earlier layers decide become one bit.
    GATHERED_OPERANDS: usize = 2, 2..=1 << 20;
    /// Gates of up to so many operands are built on gates that the position has, where that can be seen.
    OPENED_OPERANDS: usize = 16, 0..=1 << 10;
    /// A probe may cost one part in this many of what the position is expected to.
    PROBE_PARTS: f32 = 200.0, 0.5..=1e9;
    /// How much a move loses in rank when what is left to prove doubles.
    PROOF_WEIGHT: f32 = 1.0, 0.0..=100.0;
    /// How much it gains when what is left to refute it doubles.
    DISPROOF_WEIGHT: f32 = 0.1, 0.0..=100.0;
    /// How fast a move's weights for the bits of the position are corrected.
    MOVE_RATE: f32 = 0.02, 0.0..=10.0;
    /// The same for the bits of the position that it leads to.
    POSITION_RATE: f32 = 0.1, 0.0..=10.0;
    /// What the move that won last gains in rank.
    KILLER_BONUS: f32 = 1.5, 0.0..=100.0;
    /// The steps before the search first starts again.
    FIRST_RESTART: u64 = 1 << 18, 1..=1 << 50;
    /// Each later run is longer by this share of all before it.
    RESTART_GROWTH: f64 = 1.0, 0.1..=100.0;
    /// The most cores that search one game.
    MOST_SEARCHERS: usize = 16, 1..=1024;
    /// The steps before other cores join in.
    LONE_STEPS: u64 = 1 << 24, 0..=1 << 50;
    /// A result is posted to the other searchers if it took so many steps for each of them.
    POSTED_STEPS: u64 = 1 << 14, 0..=1 << 40;
    /// Positions that take so many steps are shared out among the searchers.
    MARKED_STEPS: f32 = 5e5, 0.0..=1e15;
    /// The steps of the search that comes before a game is cut into jobs.
    OPENING_STEPS: u64 = 1 << 25, 0..=1 << 50;
    /// How many choices deep the moves are probed at least, by which the jobs are ordered.
    OPENING_DEPTH: u32 = 1, 0..=8;
    /// A smaller table is not what fills the memory, so its searcher gives up instead of shedding.
    LEAST_SHED_BYTES: usize = 8 << 20, 0..=1 << 40;
    /// Beyond this, the tables drop the half of their entries that save the least.
    TABLE_MEGABYTES: usize = 1024, 1..=1 << 20;
    /// Beyond this, the plays drop the reasons that lemmas would have, and a checker finds its own.
    REASON_MEGABYTES: usize = 1024, 0..=1 << 20;
}
