//! The knobs of elimination and of game search.

use crate::tuning::knobs;

knobs! {
    "bdd";
    /// The most nodes of one attempt. With their tables, 2²⁴ take about 700 MB.
    NODE_LIMIT: usize = 1 << 24, 1 << 10..=1 << 30;
    /// The steps that game search has before elimination gets its first slice.
    FIRST_SLICE: u64 = 1 << 22, 1..=1 << 40;
    /// After this many steps on sets of nodes, the binary form of the same operation takes over.
    EX_ELIM_STEPS: u64 = 1 << 10, 1..=1 << 30;
    /// A cheap elimination takes at most this many steps for each node of its bucket.
    CHEAP_STEPS_PER_NODE: usize = 32, 1..=1 << 10;
    /// A pass of cheap eliminations skips a bucket that has grown more than this many times.
    CHEAP_GROWTH: usize = 2, 1..=1 << 10;
    /// The steps that a bucket gets at first before another is tried.
    BUCKET_STEPS: u64 = 1 << 13, 1..=1 << 40;

    /// The steps of the first attempt with each plan of elimination.
    FIRST_ATTEMPT_STEPS: u64 = 1 << 22, 1..=1 << 40;
    /// What a first attempt gets on top, for each operand of the circuit.
    ATTEMPT_STEPS_PER_OPERAND: u64 = 64, 0..=1 << 16;
    /// How many times more steps the next attempt with the same plan gets.
    ATTEMPT_GROWTH: u64 = 4, 2..=1 << 10;
    /// The steps for one conjunction of a gate before it is cut, in most plans.
    GATE_STEPS: u64 = 1 << 14, 2..=1 << 40;
    /// The same in the plan that cuts early.
    FINE_GATE_STEPS: u64 = 1 << 8, 2..=1 << 40;
    /// The same in the plan that cuts late.
    COARSE_GATE_STEPS: u64 = 1 << 20, 2..=1 << 40;
    /// With so few variables any order will do, and that of the prefix is the easiest to read.
    FEW_VARS: usize = 12, 0..=1 << 20;
    /// The rounds of the FORCE ordering.
    FORCE_ROUNDS: usize = 30, 0..=1000;
    /// Sifting starts at this many nodes.
    FIRST_SIFT_NODES: usize = 1 << 11, 0..=1 << 30;
    /// It is tried again when the dag has grown this many times.
    SIFT_GROWTH: usize = 2, 1..=16;
    /// The steps that sifting may take for each other step of elimination.
    SIFT_SHARE: u64 = 4, 0..=64;
    /// Sifting has helped if it saved one part in this many of the nodes.
    SIFT_GAIN_PARTS: usize = 8, 2..=1 << 10;

    /// Game search looks at every move of ∀, so its blocks can be no wider than this.
    WIDEST_MOVE: usize = 32, 0..=1 << 10;
    /// With more factors, positions are too long to copy and too rarely the same.
    MOST_FACTORS: usize = 1 << 10, 1..=1 << 20;
    /// The most steps for one way of making the factors of a game.
    FACTORING_STEPS: u64 = 1 << 22, 1..=1 << 40;
    /// How many times more a game with three or more universal blocks gets.
    LONG_GAME_FACTOR: u64 = 16, 1..=1 << 10;
    /// The steps for one conjunction of a gate of a game, before it is cut.
    FACTOR_GATE_STEPS: u64 = 1 << 12, 2..=1 << 30;
    /// How many times more it gets if the innermost universal block is expanded.
    EXPANDED_GATE_FACTOR: u64 = 1 << 8, 1..=1 << 16;
    /// The nodes of a game's factor that eliminating a variable may make.
    ELIMINATED_NODES: usize = 1 << 10, 0..=1 << 20;
    /// The nodes of a game's factor that conjoining two others may make.
    CONJOINED_NODES: usize = 1 << 10, 0..=1 << 20;
    /// The widest universal block that is expanded before a game is searched.
    WIDEST_EXPANDED: usize = 8, 0..=16;
    /// The fewest variables of a word by whose value conjuncts are regrouped.
    NARROWEST_WORD: usize = 2, 1..=12;
    /// The most variables of such a word.
    WIDEST_WORD: usize = 8, 1..=12;
    /// With fewer words there is nothing to regroup.
    FEWEST_WORDS: usize = 3, 1..=1 << 10;
    /// The most moves of one layer.
    MOST_MOVES: usize = 1 << 11, 2..=1 << 16;
    /// The most entries in the rows of one layer.
    LAYER_ENTRIES: usize = 1 << 22, 1..=1 << 28;
    /// The most entries in the rows of all layers.
    TOTAL_ENTRIES: usize = 1 << 25, 1..=1 << 30;
    /// A layer can end where the factors are narrower than this share of their width at its start.
    NARROW_PERCENT: usize = 75, 0..=100;
    /// A layer of the innermost block can end after this many variables.
    LAST_LAYER_VARS: usize = 3, 1..=64;
    /// Results come with zones if no layer has more states than this.
    MOST_STATES: usize = 1 << 11, 0..=1 << 15;
    /// So many zones that have served lately are tried before any move is made.
    RECENT_ZONES: usize = 6, 1..=1 << 10;
    /// So many of the latest zones of a layer are searched for one that has a position.
    SEARCHED_ZONES: usize = 1 << 13, 0..=1 << 30;
    /// The zones are given up when they take more than this.
    ZONE_MEGABYTES: usize = 1024, 0..=1 << 20;
    /// The transposition table stops growing at this many buckets of 64 bytes.
    TABLE_BUCKETS: usize = 1 << 23, 1 << 8..=1 << 28;
    /// The steps for each node that a strategy's function may take to use its don't-cares.
    CARE_EFFORT: u64 = 20, 0..=1 << 20;
    /// Variables that go in one step get a guided walk if their own diagrams have more than so many nodes
    /// for each node of what they satisfy.
    WALK_NODES: usize = 2, 0..=1 << 20;
    /// Or if making those takes more than so many steps for each.
    WALK_STEPS: u64 = 1 << 10, 1..=1 << 30;

    /// The most nodes for a DQBF.
    DEPENDENT_NODES: usize = 1 << 22, 1 << 10..=1 << 30;
    /// The steps that sifting may take there for each other step.
    DEPENDENT_SIFT_SHARE: u64 = 16, 0..=1 << 10;
    /// The steps of an operation on a DQBF, for each node of the dag, after which sifting is tried.
    PATIENCE: u64 = 16, 1..=1 << 20;
}
