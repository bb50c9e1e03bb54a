//! The BDD package on two plain workloads, each checked against its known count.

fn main() {
    divan::main();
}

#[divan::bench(sample_count = 3)]
fn eleven_queens() {
    assert_eq!(qsplit::internals::count_queens(11), Some(2680.to_string()));
}

#[divan::bench(sample_count = 3)]
fn relational_product() {
    assert_eq!(qsplit::internals::count_product(40, 201, 173), Some((1u128 << 80).to_string()));
}
