//! Finds what may be addresses in text of any language.

use std::ops::Range;

/// From the lowest to the highest address `within` these that `line` names, since they may be the
/// bounds of a loop. A page is named by `176*256`, or by `ld h,176`.
pub fn addresses_in(line: &str, within: &Range<usize>) -> Option<Range<usize>> {
    let words = line.split(|it: char| !it.is_ascii_alphanumeric() && it != '$');
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    let address = |index: usize| {
        let [before, after] = [index.wrapping_sub(1), index + 1].map(|it| words.get(it).copied());
        let is_high = before.is_some_and(|it| ["h", "d", "H", "D"].contains(&it));
        let is_page = is_high || [before, after].contains(&Some("256"));
        number(words[index]).map(|it| if is_page && it < 256 { 256 * it } else { it })
    };
    let addresses = || (0..words.len()).filter_map(address).filter(|it| within.contains(it));
    Some(addresses().min()?..addresses().max()?)
}

fn number(word: &str) -> Option<usize> {
    let hex = word.strip_suffix(['h', 'H']).or(word.strip_prefix("0x")).or(word.strip_prefix('$'));
    hex.map_or_else(|| word.parse(), |digits| usize::from_str_radix(digits, 16)).ok()
}
