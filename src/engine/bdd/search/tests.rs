use super::super::tests::formula;
use super::*;
use crate::testing::{brute, for_seeds};

#[test]
fn search_wins_however_little_is_eliminated_beforehand() {
    let (mut expansions, mut games) = (0, 0);
    for_seeds(4000, |rng| {
        let (qbf, budget) = (formula(rng, 13), Budget::unlimited());
        let problem =
            Problem::new(&qbf, if rng.bool() { Evidence::Move } else { Evidence::Strategy });
        let sizes = Sizes {
            gate_steps: rng.u64(2..20),
            eliminated: rng.usize(..6),
            conjoined: rng.usize(..12),
        };
        let expanded =
            rng.bool().then(|| factorize::expanded(&problem, sizes, &budget).unwrap()).flatten();
        expansions += usize::from(expanded.is_some());
        let matrix =
            expanded.unwrap_or_else(|| factorize::plain(&problem, sizes, &budget).unwrap());
        let mut search = Search::on(matrix, rng.u64(..)).unwrap();
        games += usize::from(search.game.board.layers.len() > 2);
        // An interruption must leave nothing wrong behind.
        budget.within(rng.u64(..20), || search.value()).unwrap();
        let value = search.value().unwrap();
        brute::assert_wins(&qbf, &search.outcome(&problem, value).unwrap(), problem.evidence);
    });
    assert!(expansions > 500 && games > 200, "{expansions} {games}");
}
