//! The numbers that steer `auto`. The lanes' weights are in `weights/`.

crate::tuning::knobs! { "auto";
    /// The steps of the first try: enough where starting threads would be the larger part.
    FIRST_TRY_STEPS: u64 = 300_000, 0..=1 << 50;
    /// The most steps of the try between the cheap stage of preprocessing and the expensive ones.
    SECOND_TRY_STEPS: u64 = 3_000_000, 0..=1 << 50;
    /// A formula of more literals has no first try, and its forms are made in lanes.
    SMALL_SIZE: usize = 100_000, 0..=1 << 40;
    /// With up to so many universal variables, the clauses are also tried as they were read.
    FEW_UNIVERSALS: usize = 16, 0..=1 << 20;
    /// The share of that lane.
    AS_READ_SHARE: f64 = 1.0, 0.01..=1000.0;
    /// Its share if there is no universal variable.
    SAT_SHARE: f64 = 12.0, 0.01..=1000.0;
    /// On a large formula it runs alone for so many seconds a literal, times its share.
    HEAD_START: f64 = 5e-7, 0.0..=1.0;
    /// How often a lane that has spent its budget comes back with four times as much.
    RETURNS: u32 = 2, 0..=8;
    /// The lanes that run, as a bit for each row of their table.
    LANES: u32 = u32::MAX, 1..=u32::MAX;
    /// Those that other workers run. A lane that would only repeat one of them does not start.
    LANES_ELSEWHERE: u32 = 0, 0..=u32::MAX;
    /// Unless this is 0, also the first try and the lanes for the clauses as read and for words.
    UNLISTED_LANES: u32 = 1, 0..=1;
    /// The share that those lanes divide by their weights.
    WEIGHED_SHARE: f64 = 20.0, 0.01..=1000.0;
    /// The least part of it that each gets.
    FLOOR: f64 = 0.02, 0.0001..=1.0;
    /// With fewer gates than this, preprocessing takes just milliseconds, and has a larger weight.
    FEW_GATES: usize = 2048, 0..=1 << 40;
    /// The factor for that weight.
    EARLY_PREPROCESSING: f64 = 3.0, 0.01..=1000.0;
    /// The factor for the share of a lane that knows the value, and builds its strategy.
    DECIDED_BOOST: f64 = 1000.0, 1.0..=1e6;
    /// Unless this is 0, the lanes take turns on one thread, as they do where there is no other.
    TURNS: u32 = 0, 0..=1;
    /// The seconds of a lane's first turn.
    FIRST_TURN: f64 = 0.015, 0.0..=1000.0;
    /// Unless this is 0, no answer ends the race, and each lane runs for up to so many seconds.
    SURVEY: f64 = 0.0, 0.0..=1e6;
    /// Merging gates is worth a lane only if it leaves at most this percentage of them.
    MERGED_PERCENT: usize = 97, 0..=100;
    /// The steps that the incremental solver's warm search gets before `auto` joins in.
    WARM_STEPS: u64 = 1 << 23, 0..=1 << 50;
    /// The share of a caller's own lane, such as the warm search of the incremental solver.
    GUEST_SHARE: f64 = 4.0, 0.01..=1000.0;
    /// The share of each of the two lanes that narrow one player's words.
    NARROW_SHARE: f64 = 5.0, 0.01..=1000.0;
    /// With so many gates for each variable, the lanes for words start before the others.
    ARITHMETIC_GATES: usize = 30, 0..=1 << 30;
    /// They then run alone for so many seconds, times their shares.
    NARROW_START: f64 = 0.03, 0.0..=1000.0;
    /// A word is narrowed only if it has more bits than this.
    NARROW_WIDTH: usize = 6, 1..=1 << 20;
    /// While the cheapest move is sought, the share of each search that keeps what it has learned.
    WARM_SHARE: f64 = 3.0, 0.01..=1000.0;
    /// Such a lane gets its share up to so many times while it is the first to move a bound.
    MOST_BOOST: u32 = 4, 1..=1000;
    /// The lanes of that search, as a bit for each row of their table, and a last for the fresh one.
    COST_LANES: u32 = 31, 0..=31;
    /// The stride of a descent doubles after so many better moves.
    EVEN_STRIDES: usize = 4, 1..=1000;
    /// The share of the lane that runs `auto` anew for each bound.
    FRESH_SHARE: f64 = 2.0, 0.01..=1000.0;
    /// Cores beyond this many run methods once more, with other seeds and orders.
    USEFUL_CORES: usize = 8, 1..=1024;
    /// The most cores that do so. Further ones work on cubes.
    VARIED_CORES: usize = 8, 0..=1024;
    /// How often a lane starts anew when it has had to give up its memory.
    FRESH_STARTS: u32 = 8, 0..=1000;

    /// The lanes that run on a DQBF, as a bit for each row of their table, and then for each again.
    DEPENDENT_LANES: u32 = u32::MAX, 1..=u32::MAX;
    /// Preprocessing is worth lanes if it leaves this percentage of the gates, variables of ∃ or sets.
    SIMPLER_PERCENT: usize = 80, 0..=1 << 20;
    /// The most steps for the dependency scheme.
    SCHEME_STEPS: u64 = 1 << 24, 0..=1 << 40;
    /// The most copies of variables with which a lane makes a QBF of a DQBF.
    LANE_COPIES: usize = 1 << 14, 0..=1 << 30;
    /// The same where a named engine needs one.
    MOST_COPIES: usize = 1 << 20, 0..=1 << 30;
    /// The factor for the share of the lane that looks for the moves of a DQBF known to be false.
    FALSE_BOOST: f64 = 6.0, 0.01..=1000.0;
}
