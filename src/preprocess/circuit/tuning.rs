//! The knobs of the simplification of circuits.

use crate::tuning::knobs;

knobs! {
    "circuit";
    /// The most passes for unit and pure inputs. A chain of units can need one for each link.
    ROUNDS: usize = 12, 0..=1000;
    /// The steps of SAT sweeping for each operand of the circuit.
    SWEEP_EFFORT: u64 = 100, 0..=1 << 20;
    /// Its steps are reckoned as if the circuit had this many more operands.
    SWEEP_BASE_OPERANDS: u64 = 10_000, 0..=1 << 24;
    /// The steps that it earns with each gate merged.
    SWEEP_REWARD: u64 = 20_000, 0..=1 << 30;
    /// The steps for one question to the oracle about a pair of gates.
    PAIR_STEPS: u64 = 50_000, 1..=1 << 40;
    /// A gate is compared with the first member of its class, and this many of the latest.
    CLASS_TRIES: usize = 16, 0..=1 << 20;
    /// A solver is replaced once it has this many variables, since each model costs all of them.
    SOLVER_VARS: usize = 2000, 0..=1 << 30;
}
