//! A reader of exactly QDIMACS 1.1, which shares nothing with qsplit's.

use std::collections::BTreeSet;

use crate::games::{Order, wins};

pub struct File {
    comments: Vec<String>,
    order: Order,
    clauses: Vec<Vec<i32>>,
}

fn require(holds: bool, fault: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault.into()) }
}

/// Numbers other than 0, in their shortest spelling.
fn numbers(text: &str) -> Result<Vec<i32>, String> {
    let number = |word: &str| word.parse().ok().filter(|&n: &i32| n != 0 && n.to_string() == word);
    text.split(' ').map(|word| number(word).ok_or(format!("`{word}` is no number"))).collect()
}

impl File {
    pub fn read(text: &str) -> Result<File, String> {
        require(text.ends_with('\n'), "the last line does not end")?;
        require(!text.contains(|c: char| c != '\n' && c.is_control()), "a control character")?;
        let mut lines = text.lines().peekable();
        let comments = std::iter::from_fn(|| lines.next_if(|line| line.starts_with("c ")));
        let comments = comments.map(String::from).collect();
        let counts =
            lines.next().and_then(|line| line.strip_prefix("p cnf ")).ok_or("no header")?;
        require(!counts.ends_with(" 0"), "empty matrix")?;
        let [largest, count] = numbers(counts)?[..] else { return Err("not two counts".into()) };

        let (mut blocks, mut clauses) = (Vec::new(), Vec::new());
        for line in lines {
            require(line != "0", "empty clause")?;
            let line = line.strip_suffix(" 0").ok_or("a line without its 0")?;
            match line.split_once(' ') {
                Some((kind @ ("e" | "a"), vars)) if clauses.is_empty() => {
                    blocks.push((kind == "e", numbers(vars)?))
                }
                _ => clauses.push(numbers(line)?),
            }
        }
        require(clauses.len() as i32 == count, "another number of clauses")?;
        let mut free = BTreeSet::from_iter(clauses.iter().flatten().map(|literal| literal.abs()));
        require(free.last() <= Some(&largest), "a variable beyond the header")?;
        require(blocks.last().is_none_or(|block| block.0), "the innermost block is universal")?;
        let mut bound = Order::new();
        for (exists, vars) in &blocks {
            for var in vars {
                require(free.remove(var), "a variable that is bound twice, or that no clause has")?;
                bound.push((*var as u32, *exists));
            }
        }
        require(blocks.windows(2).all(|pair| pair[0].0 != pair[1].0), "the same quantifier twice")?;
        let order = free.iter().map(|&var| (var as u32, true)).chain(bound).collect();
        Ok(File { comments, order, clauses })
    }

    /// The number that a comment gives `name`, or else the one that it is.
    pub fn number(&self, name: &str) -> u32 {
        let ending = format!(" {name}");
        let listed = self.comments.iter().find_map(|line| line[2..].strip_suffix(&ending));
        listed.unwrap_or(name).parse().unwrap()
    }

    pub fn value(&self, moves: &[(u32, bool)]) -> bool {
        wins(&self.order, &mut moves.iter().copied().collect(), &|values| {
            let value = |literal: &i32| {
                values.get(&literal.unsigned_abs()).map(|&value| value == (*literal > 0))
            };
            let mut open = self
                .clauses
                .iter()
                .filter(|clause| !clause.iter().any(|l| value(l) == Some(true)))
                .peekable();
            match open.peek() {
                None => Some(true),
                Some(_) => {
                    open.any(|clause| clause.iter().all(|l| value(l).is_some())).then_some(false)
                }
            }
        })
    }
}
