//! The workloads of `benches/bdd.rs`, which cannot reach the package otherwise. They are not
//! part of the library's interface.

use super::{Bdd, Manager};
use crate::limits::{Budget, Stop};
use crate::logic::Var;

/// Counts the ways to place `n` queens.
pub fn count_queens(n: usize) -> Option<String> {
    counted(n * n, |dag| queens(dag, n))
}

/// Counts the assignments to three words with `∃y (y = a·x ∧ z = b·y)`.
pub fn count_product(bits: usize, a: u64, b: u64) -> Option<String> {
    counted(3 * bits, |dag| {
        let [x, y, z] =
            [0, 1, 2].map(|word| (0..bits).map(|i| Var::new(3 * i + word)).collect::<Vec<_>>());
        let (first, second) = (multiple(dag, &x, a, &y)?, multiple(dag, &y, b, &z)?);
        dag.and_exists(&y, first, second)
    })
}

fn counted(vars: usize, build: impl FnOnce(&mut Manager) -> Result<Bdd, Stop>) -> Option<String> {
    let mut dag = Manager::new((0..vars).map(Var::new).collect(), usize::MAX, &Budget::unlimited());
    let f = build(&mut dag).ok()?;
    Some(dag.count(f, vars).ok()?.to_string())
}

fn queens(dag: &mut Manager, n: usize) -> Result<Bdd, Stop> {
    let mut board = Bdd::TRUE;
    for row in 0..n {
        let mut some_column = Bdd::FALSE;
        for column in 0..n {
            let mut alone = Bdd::TRUE;
            for square in (0..n * n).rev() {
                let (down, across) = (row.abs_diff(square / n), column.abs_diff(square % n));
                if down == 0 || across == 0 || down == across {
                    let lit = dag.lit(Var::new(square).lit(down + across == 0))?;
                    alone = dag.and(alone, lit)?;
                }
            }
            some_column = dag.or(some_column, alone)?;
        }
        board = dag.and(board, some_column)?;
        if dag.has_much_garbage() {
            dag.collect(&[board])?;
        }
    }
    Ok(board)
}

/// `output = factor · input`, by shifting and adding; the lowest bit comes first.
fn multiple(dag: &mut Manager, input: &[Var], factor: u64, output: &[Var]) -> Result<Bdd, Stop> {
    let mut sum = vec![Bdd::FALSE; input.len()];
    for shift in (0..64).filter(|shift| factor >> shift & 1 == 1) {
        let mut carry = Bdd::FALSE;
        for (bit, var) in sum.iter_mut().skip(shift).zip(input) {
            let added = dag.lit(var.lit(true))?;
            let (half, both) = (dag.xor(*bit, added)?, dag.and(*bit, added)?);
            *bit = dag.xor(half, carry)?;
            let carried = dag.and(half, carry)?;
            carry = dag.or(both, carried)?;
        }
    }
    sum.into_iter().zip(output).try_fold(Bdd::TRUE, |all, (bit, var)| {
        let opposite = dag.lit(var.lit(false))?;
        let equal = dag.xor(bit, opposite)?;
        dag.and(all, equal)
    })
}
