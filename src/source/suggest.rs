//! "Did you mean".

/// The candidate most like `word`, if one is close enough to be a slip of the fingers.
/// Ties go to the first in alphabetical order, so the answer never depends on a hash table.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_COMPARED: usize = 64;
    if word.len() > LONGEST_COMPARED {
        return None;
    }
    let lower = word.to_lowercase();
    let allowed = (word.len() / 3).max(usize::from(word.len() > 1));
    candidates
        .into_iter()
        .filter(|candidate| *candidate != word && candidate.len().abs_diff(word.len()) <= allowed)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn finds_slips_and_wrong_case_but_not_strangers() {
        let names = ["loop", "DUP", "print"];
        assert_eq!(nearest("lopo", names), Some("loop"));
        assert_eq!(nearest("dup", names), Some("DUP"));
        assert_eq!(nearest("score", names), None);
    }
}
