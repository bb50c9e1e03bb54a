//! The entries of a game search's table that its proof has used.
//!
//! An entry's *reason* says of some gates of a position that they are true, and of some that they are false.
//! Its *lines* say which entry of the next turn each move leads to. The first entry is that of the start.

/// Some moves, a bit for each, and the entry that they lead to.
pub(crate) type Line = (u64, u32);

/// Adds a line, or its moves to the one that leads to the same entry.
pub(crate) fn join_line(lines: &mut Vec<Line>, (moves, next): Line) {
    match lines.iter_mut().find(|line| line.1 == next) {
        Some(line) => line.0 |= moves,
        None => lines.push((moves, next)),
    }
}

#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub(crate) struct Table {
    words: Vec<u64>,
    lines: Vec<Line>,
    /// For each entry, the ends of its two sets and of its lines.
    ends: Vec<[u32; 3]>,
}

#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    /// The places of the true gates and of the false ones, as bits.
    pub(crate) reason: [&'a [u64]; 2],
    pub(crate) lines: &'a [Line],
}

impl Table {
    pub(crate) fn push(&mut self, Entry { reason, lines }: Entry<'_>) {
        let [trues, falses] = reason.map(|set| {
            self.words
                .extend(&set[..set.iter().rposition(|&word| word != 0).map_or(0, |at| at + 1)]);
            self.words.len() as u32
        });
        self.lines.extend(lines);
        self.ends.push([trues, falses, self.lines.len() as u32]);
    }

    pub(crate) fn get(&self, index: usize) -> Option<Entry<'_>> {
        let [trues, falses, lines] = self.ends.get(index)?.map(|end| end as usize);
        let [_, first_word, first_line] =
            index.checked_sub(1).map_or([0; 3], |before| self.ends[before].map(|end| end as usize));
        let reason = [&self.words[first_word..trues], &self.words[trues..falses]];
        Some(Entry { reason, lines: &self.lines[first_line..lines] })
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Entry<'_>> {
        (0..).map_while(|index| self.get(index))
    }

    /// Its words and lines.
    pub(crate) fn size(&self) -> usize {
        self.words.len() + self.lines.len()
    }
}
