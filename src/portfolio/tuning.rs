//! The numbers that steer `auto`. The lanes' shares are in their table.

crate::tuning::knobs! { "auto";
    /// The steps of the first try: enough where starting threads would be the larger part.
    FIRST_TRY_STEPS: u64 = 300_000, 0..=1 << 50;
    /// The lanes that run, as a bit for each row of their table.
    LANES: u32 = u32::MAX, 1..=u32::MAX;
    /// A prefix of more blocks than this gets the shares for deep prefixes.
    SHALLOW_BLOCKS: usize = 3, 0..=1000;
    /// Merging gates is worth a lane only if it leaves at most this percentage of them.
    MERGED_PERCENT: usize = 97, 0..=100;
    /// The steps that the incremental solver's warm search gets before `auto` joins in.
    WARM_STEPS: u64 = 1 << 23, 0..=1 << 50;
    /// The share of a caller's own lane, such as the warm search of the incremental solver.
    GUEST_SHARE: f64 = 4.0, 0.01..=1000.0;
    /// Cores beyond this many work on cubes.
    USEFUL_CORES: usize = 8, 1..=1024;
}
