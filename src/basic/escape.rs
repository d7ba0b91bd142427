//! Backslash escapes: how a listing writes the codes that a text file has no character for.
//! They are those of zmakebas and listbasic, with `\{KEYWORD}` added.

use super::charset::character;
use super::keyword::Keyword;

const FIRST_BLOCK: u8 = 0x80;
const FIRST_GRAPHIC: u8 = 0x90;
/// `\{RANDOMIZE}` is the longest there is.
const LONGEST_BRACED: usize = 12;

/// The code that the escape at the start of `text` stands for, and its length in bytes.
/// `None` if there is no escape there, so that a backslash is just a backslash.
pub fn unescape(text: &str) -> Option<(u8, usize)> {
    match *text.as_bytes() {
        [b'\\', code @ (b'\\' | b'@'), ..] => Some((code, 2)),
        [b'\\', b'*', ..] => Some((0x7f, 2)),
        [b'\\', b'`', ..] => Some((0x60, 2)),
        [b'\\', letter @ (b'a'..=b'u' | b'A'..=b'U'), ..] => {
            Some((FIRST_GRAPHIC + (letter.to_ascii_lowercase() - b'a'), 2))
        }
        [b'\\', b'{', ..] => {
            let close = text.bytes().take(LONGEST_BRACED).position(|byte| byte == b'}')?;
            Some((braced(&text[2..close])?, close + 1))
        }
        [b'\\', left, right, ..] => Some((FIRST_BLOCK | column(left)? << 1 | column(right)?, 3)),
        _ => None,
    }
}

/// A column of a block graphic, drawn as `'` for its top half and `.` for its bottom.
fn column(drawn: u8) -> Option<u8> {
    match drawn {
        b' ' => Some(0),
        b'\'' => Some(1),
        b'.' => Some(4),
        b':' => Some(5),
        _ => None,
    }
}

fn braced(inside: &str) -> Option<u8> {
    if let Some(hex) = inside.strip_prefix("0x").or_else(|| inside.strip_prefix("0X")) {
        return u8::from_str_radix(hex, 16).ok();
    }
    if inside.starts_with(|first: char| first.is_ascii_digit()) {
        // zmakebas reads the number as C does, where a leading zero means octal.
        return u8::from_str_radix(inside, if inside.starts_with('0') { 8 } else { 10 }).ok();
    }
    Keyword::all().find(|keyword| keyword.text().eq_ignore_ascii_case(inside)).map(Keyword::code)
}

/// Writes `code` as it would stand in a string.
pub(super) fn write_escaped(code: u8, text: &mut String) {
    match (code, character(code), Keyword::from_code(code)) {
        (b'\\', ..) => text.push_str("\\\\"),
        (b'^', ..) => text.push('^'),
        (FIRST_BLOCK, ..) => write_numbered(code, text),
        (_, Some(shown), _) => text.push(shown),
        (_, _, Some(keyword)) => text.extend(["\\{", keyword.text(), "}"]),
        (FIRST_GRAPHIC.., ..) => text.extend(['\\', char::from(code - FIRST_GRAPHIC + b'a')]),
        _ => write_numbered(code, text),
    }
}

/// Writes `code` as an escape that gives its number.
pub(super) fn write_numbered(code: u8, text: &mut String) {
    text.extend(["\\{", &code.to_string(), "}"]);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn block_graphics_are_as_listbasic_draws_them() {
        let drawn = r"\  \ '\' \''\ .\ :\'.\':\. \.'\: \:'\..\.:\:.\::";
        for index in 0..16 {
            assert_eq!(unescape(&drawn[index * 3..]), Some((0x80 + index as u8, 3)));
        }
    }

    #[test]
    fn other_escapes() {
        for (text, code) in [
            (r"\a", 144),
            (r"\U", 164),
            (r"\*", 127),
            (r"\\", 92),
            (r"\{16}", 16),
            (r"\{0x10}", 16),
            (r"\{020}", 16),
            (r"\{go to}", 236),
        ] {
            assert_eq!(unescape(text), Some((code, text.len())), "{text}");
        }
        for text in [r"\z", r"\{256}", r"\{1", r"\',", "\\", r"\{}"] {
            assert_eq!(unescape(text), None, "{text}");
        }
    }
}
