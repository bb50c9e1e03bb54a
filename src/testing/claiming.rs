//! Small random games, whose value is known from their rules.

use fastrand::Rng;

use crate::logic::{Circuit, Edge, Prefix, PrenexCircuit};

/// The players claim cells in turn, and ∃ wins by owning a whole line.
pub(crate) struct Claiming {
    cells: usize,
    lines: Vec<u32>,
    rounds: usize,
}

impl Claiming {
    pub(crate) fn random(rng: &mut Rng) -> Claiming {
        let (cells, lines) = (rng.usize(3..=8), rng.usize(1..=9));
        let lines = Claiming::lines(cells, lines, rng);
        Claiming { cells, lines, rounds: rng.usize(1..=4) }
    }

    /// One whose strategy has hundreds of gates.
    pub(crate) fn large(rng: &mut Rng) -> Claiming {
        Claiming { cells: 9, lines: Claiming::lines(9, rng.usize(4..12), rng), rounds: 4 }
    }

    fn lines(cells: usize, count: usize, rng: &mut Rng) -> Vec<u32> {
        (0..count).map(|_| (0..3).fold(0, |line, _| line | 1 << rng.usize(..cells))).collect()
    }

    pub(crate) fn value(&self) -> bool {
        self.is_won(0, 0, self.rounds)
    }

    fn is_won(&self, own: u32, other: u32, rounds: usize) -> bool {
        let free = |taken: u32| {
            (0..self.cells).map(|cell| 1 << cell).filter(move |cell| taken & cell == 0)
        };
        self.lines.iter().any(|line| line & !own == 0)
            || rounds > 0
                && free(own | other).any(|cell| {
                    let mut replies = free(own | other | cell).chain([0]);
                    replies.all(|reply| self.is_won(own | cell, other | reply, rounds - 1))
                })
    }

    /// ∃ has a variable for each cell, and ∀ the bits of a cell's number.
    pub(crate) fn encoded(&self) -> PrenexCircuit {
        let (mut prefix, mut circuit, mut rules) =
            (Prefix::default(), Circuit::default(), Vec::new());
        let (mut own, mut other) = (vec![Edge::FALSE; self.cells], vec![Edge::FALSE; self.cells]);
        for round in 0..self.rounds as u32 {
            let claims: Vec<Edge> =
                own.iter().map(|_| circuit.input(prefix.push(2 * round))).collect();
            let bits = [(); 3].map(|()| circuit.input(prefix.push(2 * round + 1)));
            for (cell, &claim) in claims.iter().enumerate() {
                for &excluded in claims[..cell].iter().chain([&other[cell]]) {
                    rules.push(!circuit.and([claim, excluded]));
                }
                own[cell] = circuit.or([own[cell], claim]);
                let named = (0..3).map(|bit| bits[bit].negate_if(cell >> bit & 1 == 0));
                let reply = circuit.and(named.chain([!own[cell]]));
                other[cell] = circuit.or([other[cell], reply]);
            }
        }
        let owned = |line: &u32| {
            circuit.and((0..self.cells).filter(|cell| line >> cell & 1 == 1).map(|cell| own[cell]))
        };
        let lines: Vec<Edge> = self.lines.iter().map(owned).collect();
        rules.push(circuit.or(lines));
        PrenexCircuit { output: circuit.and(rules), prefix, circuit }
    }
}
