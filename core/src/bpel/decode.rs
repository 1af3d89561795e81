//! From the bytes of a file, in any language, to its text.

/// What Windows-1252 has from 0x80 on, where Latin-1 has control characters.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// The text of a file, without its byte-order mark.
///
/// The bytes count for more than an XML declaration, which editors leave unchanged when they save in another
/// encoding. What is neither UTF-16 nor UTF-8 is read as Windows-1252, which covers Latin-1.
pub fn decode(bytes: &[u8]) -> String {
    match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ if mostly_zero_at(1, bytes) => utf16(bytes, u16::from_le_bytes),
        _ if mostly_zero_at(0, bytes) => utf16(bytes, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => match std::str::from_utf8(rest) {
            Ok(text) => text.into(),
            Err(_) => rest.iter().map(|&byte| windows_1252(byte)).collect(),
        },
    }
}

/// Every notation is mostly ASCII, so in UTF-16 one byte of most pairs is zero.
fn mostly_zero_at(side: usize, bytes: &[u8]) -> bool {
    let pairs = bytes.chunks_exact(2).take(200);
    2 * pairs.clone().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count() > pairs.len()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn windows_1252(byte: u8) -> char {
    let special = byte.checked_sub(0x80).and_then(|index| WINDOWS_1252.chars().nth(index.into()));
    special.unwrap_or(byte.into())
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "<?xml version='1.0' encoding='UTF-8'?><scope name='Hôtel €'/>";
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let marked = format!("\u{feff}{text}");
        let files: [Vec<u8>; 7] = [
            text.into(),
            marked.clone().into(),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            text.chars().map(|c| if c == '€' { 0x80 } else { c as u8 }).collect(),
        ];
        for file in files {
            assert_eq!(decode(&file), text);
        }
    }
}
