use super::*;
use crate::logic::Circuit;
use crate::testing::for_seeds;

fn manager(vars: usize) -> Manager {
    Manager::new((0..vars).map(Var::new).collect(), usize::MAX, &Budget::unlimited())
}

/// The function whose value in row `r` is bit `r` of `table`; bit `i` of a row is variable `i`.
fn from_table(dag: &mut Manager, table: u64) -> Bdd {
    let vars = dag.order().len();
    (0..1 << vars).filter(|row| table >> row & 1 == 1).fold(Bdd::FALSE, |f, row| {
        let lits =
            (0..vars).map(|i| dag.lit(Var::new(i).lit(row >> i & 1 == 1)).unwrap()).collect();
        let minterm = dag.and_all(lits).unwrap();
        dag.or(f, minterm).unwrap()
    })
}

fn to_table(dag: &Manager, f: Bdd) -> u64 {
    let holds = |row: u64| {
        let mut f = f;
        while let Some((var, halves)) = dag.branch(f) {
            f = halves[(row >> var.index() & 1) as usize];
        }
        f == Bdd::TRUE
    };
    (0..1 << dag.order().len().min(6)).filter(|&row| holds(row)).map(|row| 1 << row).sum()
}

/// The table of three variables in which row `r` is true if `test(r)`.
fn table(test: impl Fn(usize) -> bool) -> usize {
    (0..8).filter(|&row| test(row)).map(|row| 1 << row).sum()
}

fn exists(mask: usize, f: usize) -> usize {
    table(|row| (0..8).any(|other| (row ^ other) & !mask == 0 && f >> other & 1 == 1))
}

fn vars_of(mask: usize) -> Vec<Var> {
    (0..3).filter(|i| mask >> i & 1 == 1).map(Var::new).collect()
}

fn check_every_operation(dag: &mut Manager, all: &[Bdd]) {
    for (a, &f) in all.iter().enumerate() {
        assert_eq!(to_table(dag, f), a as u64);
        assert_eq!(!f, all[a ^ 255]);
        for (b, &g) in all.iter().enumerate() {
            assert_eq!(dag.and(f, g), Ok(all[a & b]));
            assert_eq!(dag.or(f, g), Ok(all[a | b]));
            assert_eq!(dag.xor(f, g), Ok(all[a ^ b]));
            let mask = (a + b / 8 + b) % 8;
            let vars = vars_of(mask);
            assert_eq!(dag.and_exists(&vars, f, g), Ok(all[exists(mask, a & b)]));
            assert_eq!(dag.ex_elim(&vars, &[f, g]), Ok(all[exists(mask, a | b)]));
            assert_eq!(dag.all_elim(&vars, &[f, g]), Ok(!all[exists(mask, (a & b) ^ 255)]));
        }
        for (mask, values) in (0..64).map(|both| (both / 8, both % 8)) {
            let lits: Vec<Lit> =
                vars_of(mask).iter().map(|var| var.lit(values >> var.index() & 1 == 1)).collect();
            let expected = table(|row| a >> (row & !mask | values & mask) & 1 == 1);
            assert_eq!(dag.restrict(f, &lits), Ok(all[expected]));
        }
        let mut support = dag.measure(f).unwrap().1;
        support.sort();
        assert_eq!(support, vars_of(table(|i| i < 3 && exists(1 << i, a) != a)));
        let implicant = dag.implicant(f);
        assert_eq!(dag.restrict(f, &implicant), Ok(Bdd::constant(a != 0)));
    }
}

#[test]
fn operations_match_every_truth_table_across_sifting_and_collection() {
    let mut dag = manager(3);
    // Each of these multiplexers is smallest with another variable on top.
    for (top, kept) in [(2, 0b1100_1010), (1, 0b1011_1000), (0, 0b1110_0100)] {
        let all: Vec<Bdd> = (0..256).map(|table| from_table(&mut dag, table)).collect();
        dag.collect(&all).unwrap();
        assert_eq!(dag.len(), 127);
        check_every_operation(&mut dag, &all);
        dag.sift(&all, u64::MAX).unwrap();
        check_every_operation(&mut dag, &all);
        dag.sift(&[all[kept]], u64::MAX).unwrap();
        assert_eq!((dag.len(), to_table(&dag, all[kept])), (3, kept as u64));
        assert_eq!(dag.order()[0], Var::new(top));
    }
}

#[test]
fn sifting_keeps_functions_and_canonicity() {
    for_seeds(300, |rng| {
        let mut dag = manager(6);
        let tables: Vec<u64> = (0..rng.usize(..4)).map(|_| rng.u64(..) & rng.u64(..)).collect();
        let roots: Vec<Bdd> = tables.iter().map(|&table| from_table(&mut dag, table)).collect();
        let before = dag.size(&roots).unwrap();
        dag.sift(&roots, u64::MAX).unwrap();
        assert!(dag.len() <= before);
        assert_eq!(dag.size(&roots), Ok(dag.len()));
        for (&table, &f) in tables.iter().zip(&roots) {
            assert_eq!(from_table(&mut dag, table), f);
        }
    });
}

/// `x[i] ↔ x[i + pairs]` for each `i`, which is exponential in the first order.
fn equality(dag: &mut Manager, pairs: usize) -> Result<Bdd, Stop> {
    (0..pairs).try_fold(Bdd::TRUE, |all, i| {
        let (x, y) = (dag.lit(Var::new(i).lit(true))?, dag.lit(Var::new(i + pairs).lit(false))?);
        let same = dag.xor(x, y)?;
        dag.and(all, same)
    })
}

#[test]
fn sifting_interleaves_an_equality() {
    let mut dag = manager(20);
    let f = equality(&mut dag, 10).unwrap();
    assert!(dag.size(&[f]).unwrap() > 3000);
    dag.sift(&[f], u64::MAX).unwrap();
    assert_eq!(dag.len(), 29);
}

#[test]
fn a_limit_stops_an_operation_and_leaves_the_dag_usable() {
    let budget = Budget::unlimited();
    let mut dag = Manager::new((0..40).map(Var::new).collect(), 1000, &budget);
    assert_eq!(equality(&mut dag, 20), Err(Stop::Spent("nodes")));
    dag.collect(&[]).unwrap();
    assert_eq!(budget.within(20, || equality(&mut dag, 6)), Ok(None));
    let f = equality(&mut dag, 3).unwrap();
    assert_eq!(to_table(&dag, f).count_ones(), 8);
}

#[test]
fn a_long_chain_needs_no_deep_stack() {
    let mut dag = manager(200_000);
    let vars = dag.order().to_vec();
    let lits = vars.iter().map(|var| dag.lit(var.lit(true)).unwrap()).collect();
    let all = dag.and_all(lits).unwrap();
    let last = dag.lit(vars[vars.len() - 1].lit(true)).unwrap();
    assert_eq!(dag.and(all, !last), Ok(Bdd::FALSE));
    assert_eq!(dag.ex_elim(&vars[..vars.len() - 1], &[all]), Ok(last));
}

#[test]
fn diagrams_and_circuits_have_the_function() {
    let mut dag = manager(3);
    for bits in 0..256 {
        let f = from_table(&mut dag, bits as u64);
        let diagram = dag.diagram(f, 7).unwrap();
        let mut circuit = Circuit::default();
        let edge = dag.to_circuit(f, &mut circuit, &mut Default::default()).unwrap();
        let walk = |row: usize| {
            let mut target = diagram.root;
            while let Target::Node(index) = target {
                let Decision { var, low, high } = diagram.nodes[index];
                target = if row >> var.index() & 1 == 1 { high } else { low };
            }
            target == Target::Leaf(true)
        };
        assert_eq!(table(walk), bits);
        assert_eq!(
            table(|row| circuit.evaluate(&[edge], |var| row >> var.index() & 1 == 1)[0]),
            bits
        );
        assert_eq!(dag.diagram(f, 0).is_some(), f.is_constant());
    }
}

#[test]
fn covers_formulas_and_models_have_the_function() {
    for_seeds(600, |rng| {
        let mut dag = manager(6);
        let vars = dag.order().to_vec();
        // Sparse tables, and combinations of literals, which decompose.
        let sparse = from_table(&mut dag, rng.u64(..) & rng.u64(..) & rng.u64(..));
        let f = vars.iter().fold(if rng.bool() { sparse } else { Bdd::TRUE }, |f, var| {
            let lit = dag.lit(var.lit(rng.bool())).unwrap();
            [dag.and(f, lit), dag.or(f, lit), dag.xor(f, lit), Ok(f)][rng.usize(..4)].unwrap()
        });
        let expected = to_table(&dag, f);
        let rows = |test: &dyn Fn(u64) -> bool| {
            (0..64).filter(|&row| test(row)).map(|row| 1 << row).sum::<u64>()
        };

        let cubes = dag.cover(f, usize::MAX).unwrap().unwrap();
        let holds = |row: u64, lit: &Lit| (row >> lit.var().index() & 1 == 1) == lit.is_positive();
        assert_eq!(
            rows(&|row| cubes.iter().any(|cube| cube.iter().all(|lit| holds(row, lit)))),
            expected
        );

        let mut circuit = Circuit::default();
        let written = dag.formula(f, &mut circuit).unwrap();
        assert_eq!(
            rows(&|row| circuit.evaluate(&[written.edge], |var| holds(row, &var.lit(true)))[0]),
            expected
        );
        assert!(written.literals <= cubes.concat().len() as u64);

        assert_eq!(dag.count(f, 6), Ok(expected.count_ones().into()));
        let row = |values: Vec<bool>| values.iter().rfold(0, |row, &bit| row << 1 | u32::from(bit));
        assert_eq!(dag.models(f, &vars).map(|values| 1 << row(values)).sum::<u64>(), expected);
    });
}

#[test]
fn composition_puts_all_functions_in_at_once() {
    for_seeds(300, |rng| {
        let (mut dag, tables) = (manager(5), [(); 6].map(|()| u64::from(rng.u32(..))));
        let replaced = Vec::from_iter((0..5).filter(|_| rng.bool()));
        let functions = replaced.iter().map(|&i| (Var::new(i), from_table(&mut dag, tables[i])));
        let (functions, f) = (functions.collect(), from_table(&mut dag, tables[5]));
        let bit = |row: u64, i: usize| if replaced.contains(&i) { tables[i] >> row } else { row >> i } & 1;
        let value = |row| tables[5] >> (0..5).map(|i| bit(row, i) << i).sum::<u64>() & 1;
        let composed = dag.compose(f, &functions).unwrap();
        assert_eq!(to_table(&dag, composed), (0..32).map(|row| value(row) << row).sum::<u64>());
    });
}
