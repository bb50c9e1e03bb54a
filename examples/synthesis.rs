//! Synthesises a function from its specification: for every four-bit `x`, a `y` with
//! `3 * y = x` modulo 16. The certificate is the function; it is tried here, and written as a
//! circuit if a file is named.
//!
//! Run with `cargo run --example synthesis [OUT.aag]`.

use qsplit::{CircuitBuilder, Options, Wire};

const BITS: usize = 4;

/// The sum of two numbers, lowest bit first, without the last carry.
fn add(circuit: &mut CircuitBuilder, a: &[Wire], b: &[Wire]) -> Vec<Wire> {
    let mut carry = circuit.constant(false);
    let mut sum = Vec::new();
    for (&a, &b) in a.iter().zip(b) {
        let differ = circuit.xor(a, b);
        sum.push(circuit.xor(differ, carry));
        carry = circuit.ite(differ, carry, a);
    }
    sum
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut circuit = CircuitBuilder::new();
    let x: Vec<Wire> = (0..BITS).map(|bit| circuit.forall(format!("x{bit}"))).collect();
    let y: Vec<Wire> = (0..BITS).map(|bit| circuit.exists(format!("y{bit}"))).collect();
    let twice = add(&mut circuit, &y, &y);
    let thrice = add(&mut circuit, &twice, &y);
    let equal: Vec<Wire> = x.iter().zip(thrice).map(|(&x, bit)| !circuit.xor(x, bit)).collect();
    let specification = circuit.and(equal);

    let answer = circuit.finish(specification)?.solve(&Options::new().certificate(true));
    assert!(answer.value()?, "3 is odd, so it has an inverse");
    let function = answer.certificate().expect("one was asked for");

    let weight = |name: &str| 1 << name[1..].parse::<u32>().expect("names end in their bit");
    for x in 0..1 << BITS {
        let bits = function.play(|name| x & weight(name) != 0);
        let y: u32 = bits.iter().filter(|(_, set)| *set).map(|(name, _)| weight(name)).sum();
        assert_eq!(3 * y % (1 << BITS), x);
        println!("3 * {y:2} = {x:2} (mod {})", 1 << BITS);
    }
    if let Some(path) = std::env::args_os().nth(1) {
        function.write_ascii(std::fs::File::create(path)?)?;
    }
    Ok(())
}
