//! Solves a game at growing depth with one incremental solver: can the first player force a win
//! within 1, 2, 3, … moves? The rules and their encoding are in `game/stones.rs`.
//!
//!     cargo run --release --example game -- 23

#[path = "game/stones.rs"]
mod stones;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let stones = match std::env::args().nth(1).map_or(Ok(23), |text| text.parse()) {
        Ok(stones @ 1..=40) => stones,
        _ => return Err("the number of stones must be from 1 to 40".into()),
    };
    let mut game = stones::Game::new(stones)?;
    for depth in 1..=stones.div_ceil(2) {
        if let Some(taken) = game.winning_move(stones)? {
            println!("depth {depth}: the first player wins by taking {taken}");
            return Ok(());
        }
        println!("depth {depth}: no forced win");
        game.deepen()?;
    }
    println!("the second player wins");
    Ok(())
}
