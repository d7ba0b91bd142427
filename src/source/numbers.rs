//! Finds the numbers in text of any language.

/// The decimal and hexadecimal numbers in `text`.
pub fn numbers_in(text: &str) -> impl Iterator<Item = usize> {
    let words = text.split(|it: char| !it.is_ascii_alphanumeric() && it != '$');
    words.filter_map(|word| {
        let hex =
            word.strip_suffix(['h', 'H']).or(word.strip_prefix("0x")).or(word.strip_prefix('$'));
        hex.map_or_else(|| word.parse(), |digits| usize::from_str_radix(digits, 16)).ok()
    })
}
