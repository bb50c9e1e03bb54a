//! What staying incremental saves: the same series of questions about a game, put to one solver and
//! to a new solver each. Building the formulas is part of the time.

#[path = "../examples/game/stones.rs"]
mod stones;

use stones::Game;

const STONES: usize = 100;

#[derive(Clone, Copy, Debug)]
enum Questions {
    /// A lost start at growing depth: new blocks, clauses and frames, and only refutations.
    LostAtDepths,
    /// A start that is won at the last depth, which takes most of the time.
    WonAtDepths,
    /// Every start at one depth: assumptions only.
    Starts,
}

const ALL: [Questions; 3] = [Questions::LostAtDepths, Questions::WonAtDepths, Questions::Starts];

fn ask(questions: Questions, keep_solver: bool) {
    let series: Vec<(usize, usize)> = match questions {
        Questions::LostAtDepths => (1..=20).map(|depth| (depth, STONES)).collect(),
        Questions::WonAtDepths => (1..=6).map(|depth| (depth, 29)).collect(),
        Questions::Starts => (1..=STONES).map(|stones| (4, stones)).collect(),
    };
    let mut kept = None;
    for (depth, stones) in series {
        let (mut game, reached) = kept.take().unwrap_or_else(|| (Game::new(STONES).unwrap(), 1));
        (reached..depth).for_each(|_| game.deepen().unwrap());
        // The winner leaves a multiple of five each time.
        let wins = stones % 5 != 0 && stones / 5 < depth;
        assert_eq!(game.winning_move(stones).unwrap().is_some(), wins);
        kept = keep_solver.then_some((game, depth));
    }
}

#[divan::bench(args = ALL, sample_count = 5)]
fn incremental(questions: Questions) {
    ask(questions, true);
}

#[divan::bench(args = ALL, sample_count = 5)]
fn from_scratch(questions: Questions) {
    ask(questions, false);
}

fn main() {
    divan::main();
}
