//! Copying and comparing states. Most are a few words long, and for those a loop beats the library's calls,
//! above all in WebAssembly.

const SHORT: usize = 8;

#[inline(always)]
pub fn append(words: &mut Vec<u32>, more: &[u32]) {
    if more.len() > SHORT {
        return words.extend_from_slice(more);
    }
    for &word in more {
        words.push(word);
    }
}

#[inline(always)]
pub fn same(one: &[u32], other: &[u32]) -> bool {
    if one.len() > SHORT || one.len() != other.len() {
        return one == other;
    }
    let mut at = 0;
    while at < one.len() && one[at] == other[at] {
        at += 1;
    }
    at == one.len()
}
