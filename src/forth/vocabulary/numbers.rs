//! Numbers as each vocabulary spells them.

/// How numbers are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberSyntax {
    /// µSource: decimal, or with `h` or `b` after it. There is no sign.
    Suffixed,
    /// Forth 2012: in BASE or after `#`, `$` or `%`; `'c'`; a closing point makes a double.
    Prefixed,
    /// FIG: in BASE, with either sign, and a point anywhere makes a double.
    Pointed,
}

/// A word that has the form of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Number {
    Single(u16),
    /// With the count of digits after the point.
    Double(u32, u16),
    TooLarge,
}

impl Number {
    /// The cells that it puts on the stack, deepest first, if it fits in them.
    pub fn cells(self) -> Option<Vec<u16>> {
        match self {
            Self::Single(value) => Some(vec![value]),
            Self::Double(value, _) => Some(vec![value as u16, (value >> 16) as u16]),
            Self::TooLarge => None,
        }
    }
}

impl NumberSyntax {
    /// The value of `word` if it is a single number, with BASE at ten.
    pub fn single(self, word: &str) -> Option<u16> {
        match self.parse(word, 10)? {
            Number::Single(value) => Some(value),
            _ => None,
        }
    }

    pub fn parse(self, word: &str, base: u16) -> Option<Number> {
        match self {
            Self::Suffixed => {
                let (digits, base) = match word.as_bytes().last()? {
                    b'h' | b'H' => (&word[..word.len() - 1], 16),
                    b'b' | b'B' => (&word[..word.len() - 1], 2),
                    _ => (word, 10),
                };
                magnitude(digits.chars(), base).map(single)
            }
            Self::Prefixed => {
                if let [b'\'', code, b'\''] = word.as_bytes() {
                    return Some(Number::Single(u16::from(*code)));
                }
                let (rest, base) = match word.as_bytes().first()? {
                    b'#' => (&word[1..], 10),
                    b'$' => (&word[1..], 16),
                    b'%' => (&word[1..], 2),
                    _ => (word, base),
                };
                match rest.strip_suffix('.') {
                    Some(digits) => signed(digits, base, false).map(|value| double(value, 0)),
                    None => signed(rest, base, false).map(single),
                }
            }
            Self::Pointed => {
                let unsigned = word.strip_prefix('+').filter(|rest| !rest.starts_with('-'));
                let value = signed(unsigned.unwrap_or(word), base, true)?;
                Some(match word.rsplit_once('.') {
                    Some((_, places)) => double(value, places.len() as u16),
                    // A mask such as AAAAAAAA is written to suit any size of cell.
                    None if base == 16 && value >> 28 > 0 && value >> 16 == value & 0xffff => {
                        Number::Single(value as u16)
                    }
                    None => single(value),
                })
            }
        }
    }
}

fn signed(text: &str, base: u16, skip_points: bool) -> Option<i64> {
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
    Some(sign * magnitude(digits.chars().filter(|&c| !(skip_points && c == '.')), base)?)
}

fn magnitude(digits: impl Iterator<Item = char>, base: u16) -> Option<i64> {
    let mut value = None;
    for digit in digits {
        let digit = digit.to_digit(36).filter(|&digit| digit < u32::from(base))?;
        let shifted = value.unwrap_or(0i64).saturating_mul(i64::from(base));
        value = Some(shifted.saturating_add(i64::from(digit)));
    }
    value
}

fn single(value: i64) -> Number {
    match value {
        -0x8000..=0xffff => Number::Single(value as u16),
        _ => Number::TooLarge,
    }
}

fn double(value: i64, places: u16) -> Number {
    match value {
        -0x8000_0000..=0xffff_ffff => Number::Double(value as u32, places),
        _ => Number::TooLarge,
    }
}

#[cfg(test)]
mod tests {
    use super::Number::{Double, Single, TooLarge};
    use super::NumberSyntax::{Pointed, Prefixed, Suffixed};

    #[test]
    fn each_syntax_reads_its_own_numbers_only() {
        for (syntax, word, expected) in [
            (Suffixed, "103Bh", Some(Single(0x103b))),
            (Suffixed, "FFh", Some(Single(255))),
            (Suffixed, "10101101b", Some(Single(173))),
            (Suffixed, "65536", Some(TooLarge)),
            (Suffixed, "-5", None),
            (Suffixed, "h", None),
            (Suffixed, "12b", None),
            (Prefixed, "$-10", Some(Single(0xfff0))),
            (Prefixed, "'a'", Some(Single(97))),
            (Prefixed, "-32769", Some(TooLarge)),
            (Prefixed, "70000.", Some(Double(70000, 0))),
            (Prefixed, "99999999999999999999999.", Some(TooLarge)),
            (Prefixed, "1.5", None),
            (Prefixed, "-", None),
            (Pointed, "-1.25", Some(Double(-125i32 as u32, 2))),
            (Pointed, ".", None),
            (Pointed, "+5", Some(Single(5))),
            (Pointed, "+-5", None),
            (Pointed, "+", None),
            (Prefixed, "+5", None),
        ] {
            assert_eq!(syntax.parse(word, 10), expected, "{word}");
        }
    }
}
