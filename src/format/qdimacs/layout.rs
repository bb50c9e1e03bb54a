//! Where a matrix has its zeros, which matters only when its clauses do not add up to the header's
//! count. The matrix has been read, so it holds nothing but numbers and comments.

/// The lines whose clause goes on in a later line.
pub(super) struct OpenLines<'a> {
    pub(super) first: &'a [u8],
    pub(super) count: u64,
}

pub(super) fn open_lines(matrix: &[u8]) -> Option<OpenLines<'_>> {
    let mut lines = lines(matrix).peekable();
    let mut open: Option<OpenLines> = None;
    while let Some(line) = lines.next() {
        // Some writers put the 0 on a line of its own.
        let goes_on = lines.peek().is_some_and(|next| !words(next).next().is_some_and(is_zero));
        if goes_on && !words(line).next_back().is_some_and(is_zero) {
            open.get_or_insert(OpenLines { first: line, count: 0 }).count += 1;
        }
    }
    open
}

/// The end of each clause.
pub(super) fn zeros(matrix: &[u8]) -> impl Iterator<Item = &[u8]> {
    lines(matrix).flat_map(words).filter(|word| is_zero(word))
}

/// The lines that have numbers, without their comments.
fn lines(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lines = std::iter::from_fn(move || {
        let (line, after) = rest.split_at(memchr::memchr2(b'\n', b'c', rest).unwrap_or(rest.len()));
        let is_done = rest.is_empty();
        rest =
            after.iter().position(|&byte| byte == b'\n').map_or(&[][..], |end| &after[end + 1..]);
        (!is_done).then(|| line.trim_ascii())
    });
    lines.filter(|line| !line.is_empty())
}

fn words(line: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace)
}

fn is_zero(word: &[u8]) -> bool {
    word.ends_with(b"0") && word.iter().all(|byte| matches!(byte, b'0' | b'+'))
}
