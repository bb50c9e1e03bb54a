//! A SAT solver that looks for a move on some levels of a [`Board`].
//!
//! Nodes of outer levels are given: they are not encoded, and their current values are assumed.
//! What the solver learns therefore holds whatever was played before, and a refutation names the
//! outer nodes to blame. Variables of later levels are free for it to choose.

use std::ops::RangeInclusive;

use super::Board;
use crate::limits::{Budget, Stop};
use crate::logic::{Edge, Level, Lit, Prefix, Var};
use crate::sat::{Calls, Sat};
use crate::transform::encode::{Encoder, Target};

pub(crate) struct Player {
    encoder: Encoder,
    solver: Solver,
    assumed: Vec<(Edge, Lit)>,
    /// What it demands of its moves for now.
    conditions: Vec<Lit>,
    has_move: bool,
}

struct Solver {
    sat: Sat,
    levels: RangeInclusive<Level>,
    /// The outer edges that the clauses rely on. Each that is false becomes an assumption.
    assumable: Vec<(Edge, Lit)>,
    moves: Vec<(Var, Lit)>,
}

struct Encoding<'a> {
    solver: &'a mut Solver,
    node_levels: &'a [Level],
    prefix: &'a Prefix,
    budget: &'a Budget,
}

impl<'a> Encoding<'a> {
    fn of(solver: &'a mut Solver, board: &'a Board) -> Encoding<'a> {
        Encoding {
            solver,
            node_levels: board.levels(),
            prefix: &board.prefix,
            budget: &board.budget,
        }
    }
}

impl Target for Encoding<'_> {
    fn is_given(&self, node: usize) -> bool {
        self.node_levels[node] < *self.solver.levels.start()
    }

    fn rely_on(&mut self, edge: Edge, lit: Lit) {
        self.solver.assumable.push((edge, lit));
        // A move that does without the edge wins in more positions.
        self.solver.sat.prefer(!lit);
    }

    fn variable(&mut self, input: Option<Var>) -> Var {
        let own = self.solver.sat.new_var();
        if let Some(var) = input.filter(|&var| self.solver.levels.contains(&self.prefix.level(var)))
        {
            self.solver.moves.push((var, own.lit(true)));
        }
        own
    }

    fn add(&mut self, clause: &[Lit]) -> Result<(), Stop> {
        self.solver.sat.add(clause.iter().copied());
        self.budget.spend(20 * clause.len())
    }
}

impl Player {
    pub(crate) fn new(levels: RangeInclusive<Level>, calls: Calls, budget: &Budget) -> Player {
        let sat = Sat::new(calls, budget);
        let solver = Solver { sat, levels, assumable: Vec::new(), moves: Vec::new() };
        Player {
            encoder: Encoder::inlining(budget),
            solver,
            assumed: Vec::new(),
            conditions: Vec::new(),
            has_move: true,
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.solver.sat.bytes()
    }

    /// Rules out the moves that make `edge` false.
    pub(crate) fn require(&mut self, board: &Board, edge: Edge) -> Result<(), Stop> {
        self.encoder.require(&board.circuit, edge, &mut Encoding::of(&mut self.solver, board))
    }

    /// The same for each of `edges`, until the next such call. They read only its own moves.
    pub(crate) fn require_for_now(&mut self, board: &Board, edges: &[Edge]) -> Result<(), Stop> {
        debug_assert!(edges.iter().all(|&edge| self.solver.levels.contains(&board.level(edge))));
        let target = &mut Encoding::of(&mut self.solver, board);
        let lits = edges.iter().map(|&edge| self.encoder.literal(&board.circuit, edge, target));
        self.conditions = lits.collect::<Result<_, _>>()?;
        Ok(())
    }

    /// After it has lost: the places of the edges for now that are to blame. None is, if it still had
    /// a move when it was shown that all moves lose.
    pub(crate) fn failed_conditions(&mut self) -> Vec<usize> {
        let places = (0..self.conditions.len()).filter(|_| !self.has_move);
        places.filter(|&place| self.solver.sat.failed(self.conditions[place])).collect()
    }

    /// Plays a move that meets all requirements, if there is one.
    pub(crate) fn try_move(&mut self, board: &mut Board) -> Result<bool, Stop> {
        let Solver { sat, levels, assumable, moves } = &mut self.solver;
        debug_assert!(
            assumable.iter().all(|&(edge, _)| board.level(edge) < *levels.start()),
            "only outer nodes are assumed"
        );
        self.assumed.clear();
        let falsified = assumable.iter().filter(|&&(edge, _)| !board.holds(edge));
        self.assumed.extend(falsified.map(|&(edge, lit)| (!edge, !lit)));
        let assumptions =
            self.assumed.iter().map(|&(_, lit)| lit).chain(self.conditions.iter().copied());
        self.has_move = sat.solve(&Vec::from_iter(assumptions))?;
        if !self.has_move {
            return Ok(false);
        }
        board.play(levels.clone(), moves.iter().map(|&(var, lit)| (var, sat.holds(lit))));
        Ok(true)
    }

    /// After no move was found: outer edges that are true, and that together leave no move.
    pub(crate) fn core(&mut self) -> Vec<Edge> {
        let failed = self.assumed.iter().filter(|&&(_, lit)| self.solver.sat.failed(lit));
        failed.map(|&(edge, _)| edge).collect()
    }
}
