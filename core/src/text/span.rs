//! Places in a text.

use serde::{Deserialize, Serialize};

/// A range of UTF-8 bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub(crate) fn new(start: usize, end: usize) -> Self {
        Span { start: start as u32, end: end as u32 }
    }

    pub(crate) fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

/// Turns byte offsets into lines and columns. A line ends in LF, CR LF or CR.
pub struct Lines<'a> {
    text: &'a str,
    starts: Vec<usize>,
    /// How many characters start before each block, so that a very long line is not counted again and again.
    blocks: Vec<usize>,
}

const BLOCK: usize = 256;

fn characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        let bytes = text.as_bytes();
        let ends_line =
            |&at: &usize| bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
        let starts = std::iter::once(0).chain((0..bytes.len()).filter(ends_line).map(|at| at + 1)).collect();
        let mut blocks = vec![0];
        bytes.chunks(BLOCK).for_each(|block| blocks.push(blocks[blocks.len() - 1] + characters(block)));
        Lines { text, starts, blocks }
    }

    /// The line and the column in characters, both counted from 1.
    pub fn locate(&self, offset: u32) -> (u32, u32) {
        let offset = (offset as usize).min(self.text.len());
        let line = self.starts.partition_point(|&start| start <= offset);
        let before =
            |at: usize| self.blocks[at / BLOCK] + characters(&self.text.as_bytes()[at - at % BLOCK..at]);
        (line as u32, (before(offset) - before(self.starts[line - 1])) as u32 + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_end_counts_once_and_columns_count_characters() {
        let text = "a\r\nb\rc\nπx";
        let at = |needle| Lines::new(text).locate(text.find(needle).unwrap() as u32);
        assert_eq!([at('a'), at('b'), at('c'), at('x')], [(1, 1), (2, 1), (3, 1), (4, 2)]);
    }

    #[test]
    fn columns_are_right_all_along_a_long_line() {
        let text = format!("é\n{}", "a∞".repeat(200));
        let lines = Lines::new(&text);
        for (column, (at, _)) in (1..).zip(text.char_indices().skip(2)) {
            assert_eq!(lines.locate(at as u32), (2, column));
        }
    }
}
