//! Offsets for editors that count UTF-16 units, as JavaScript does.

/// Converts offsets in one text between UTF-8 bytes and UTF-16 units.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Utf16 {
    /// The start and the end of each character that is not ASCII, in bytes and in units.
    wide: Vec<[[u32; 2]; 2]>,
    length: [u32; 2],
}

const BYTES: usize = 0;
const UNITS: usize = 1;

impl Utf16 {
    /// Indexes the text.
    pub fn new(text: &str) -> Utf16 {
        let (mut wide, mut at) = (Vec::new(), [0, 0]);
        for c in text.chars() {
            let end = [at[BYTES] + c.len_utf8() as u32, at[UNITS] + c.len_utf16() as u32];
            wide.extend((!c.is_ascii()).then_some([at, end]));
            at = end;
        }
        Utf16 { wide, length: at }
    }

    /// The UTF-16 offset of a byte offset. One inside a character, or past the end, is moved back.
    pub fn units(&self, bytes: u32) -> u32 {
        self.convert(bytes, BYTES, UNITS)
    }

    /// The byte offset of a UTF-16 offset. One inside a character, or past the end, is moved back.
    pub fn bytes(&self, units: u32) -> u32 {
        self.convert(units, UNITS, BYTES)
    }

    fn convert(&self, offset: u32, from: usize, to: usize) -> u32 {
        let offset = offset.min(self.length[from]);
        match self.wide[..self.wide.partition_point(|[start, _]| start[from] <= offset)].last() {
            Some([start, end]) if offset < end[from] => start[to],
            Some([_, end]) => end[to] + (offset - end[from]),
            None => offset,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offsets_convert_both_ways_at_every_character() {
        let text = "aπ∞b𝒫c";
        let index = Utf16::new(text);
        for (bytes, _) in text.char_indices().chain([(text.len(), ' ')]) {
            let units = text[..bytes].encode_utf16().count() as u32;
            assert_eq!((index.units(bytes as u32), index.bytes(units)), (units, bytes as u32));
        }
        assert_eq!((index.units(2), index.bytes(5), index.units(99)), (1, 7, 7));
    }
}
