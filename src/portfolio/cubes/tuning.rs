//! The knobs of the plan.

crate::tuning::knobs! { "plan";
    /// A job is not split before it has run for so many seconds.
    SLICE: f64 = 0.3, 0.0..=1e6;
    /// Nor before it has run for this part of the time that the plan has.
    SLICE_PART: f64 = 0.02, 0.0..=1.0;
    /// It then goes on beside its parts for so many times as long as it had run.
    OVERLAP: f64 = 1.0, 0.0..=1e6;
    /// That part of the time for game search on a position, which is always split after its slice.
    SEARCH_PART: f64 = 0.03, 0.0..=1.0;
    /// How many steps of game search stand for a second.
    STEPS_PER_SECOND: f64 = 5e8, 1.0..=1e12;
    /// The part of its steps with which such a job then orders the moves.
    PROBE_PART: f64 = 0.03, 0.0..=100.0;
    /// The seconds for which `auto` tries the lanes, before they are given workers by their shares.
    SCOUT_SECONDS: f64 = 0.6, 0.0..=1e6;
    /// And so many more for each operand of the circuit.
    SCOUT_SECONDS_PER_OPERAND: f64 = 2e-6, 0.0..=1.0;
    /// How many such scouts there are, one after another.
    SCOUTS: u32 = 2, 1..=8;
    /// Each has so many times as long as the one before.
    SCOUT_GROWTH: f64 = 4.0, 1.0..=16.0;
    /// A lane with this share gets a worker of its own, if up to half of them suffice.
    OWN_SHARE: f64 = 0.15, 0.0..=1.0;
    /// Any lane does while this part of the workers suffices.
    LANE_PART: f64 = 0.15, 0.0..=1.0;
    /// A lane with this share is the only one that runs on cubes.
    DOMINANT_SHARE: f64 = 0.6, 0.0..=2.0;
    /// With fewer workers than this, none is spared for a scout alone, and on a game the other lanes have
    /// one only from time to time.
    FEW_WORKERS: usize = 4, 0..=1 << 20;
    /// What a worker is worth on the parts of a job, if it is worth 1 on the job itself.
    PARTS_WORTH: f64 = 0.5, 0.001..=1.0;
    /// With so many free workers for each job that waits, jobs are split without a try.
    SPARE: f64 = 3.0, 0.0..=1e9;
    /// How likely a move is the one that wins, against the one before it in the order.
    NEXT_MOVE: f64 = 0.4, 0.01..=1.0;
    /// How likely a player who wins by one branch wins by the other too.
    ALSO_WINS: f64 = 0.3, 0.01..=0.99;
    /// A position near the last one that was searched goes first, if it has this part of the best need.
    NEARNESS: f64 = 0.7, 0.0..=1.0;
    /// A job gives way to a waiting one that is so many times as likely to be needed.
    URGENCY: f64 = 4.0, 1.0..=1e9;
    /// A job is cut into at least so many parts, of which not all need be used.
    LEAST_PARTS: usize = 16, 2..=1 << 16;
    /// A result of game search goes to the other workers if it took so many steps for each of them.
    RELAYED_STEPS: u64 = 1 << 15, 0..=1 << 40;
    /// A job carries at most so much of those.
    RELAYED_KILOBYTES: usize = 2048, 0..=1 << 20;
    /// When there have been more jobs out than workers for so many seconds, the excess is stopped.
    GRACE: f64 = 10.0, 0.0..=1e6;
    /// A job that has failed is split, unless so many in a row have.
    FAILURES: usize = 100, 0..=1 << 20;
}
