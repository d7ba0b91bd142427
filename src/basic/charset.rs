//! The Spectrum's character set, to and from Unicode.

/// Codes 80h to 8Fh. Bit 0 is the top right quarter, 1 the top left, 2 and 3 those below.
const BLOCKS: [char; 16] =
    [' ', '▝', '▘', '▀', '▗', '▐', '▚', '▜', '▖', '▞', '▌', '▛', '▄', '▟', '▙', '█'];

/// The code that ends a line.
pub const ENTER: u8 = 0x0d;

/// The character that a code shows; `None` for controls, user-defined graphics and keywords.
pub fn character(code: u8) -> Option<char> {
    match code {
        0x5e => Some('↑'),
        0x60 => Some('£'),
        0x7f => Some('©'),
        0x20..=0x7e => Some(char::from(code)),
        0x80..=0x8f => Some(BLOCKS[usize::from(code - 0x80)]),
        _ => None,
    }
}

/// The code for a character, if the Spectrum has it. All printable ASCII keeps its own code, so
/// `^` is `↑` and a backquote is `£`; a no-break space is a space.
pub fn code_of(character: char) -> Option<u8> {
    match character {
        ' '..='~' => Some(character as u8),
        '\u{a0}' => Some(b' '),
        '↑' => Some(0x5e),
        '£' => Some(0x60),
        '©' => Some(0x7f),
        _ => BLOCKS.iter().position(|&block| block == character).map(|index| 0x80 + index as u8),
    }
}

/// Says that the Spectrum lacks `character`, naming it.
pub fn lacks(character: char) -> String {
    let point = u32::from(character);
    let (kind, instead) = match character {
        '‘' | '’' | '‚' => ("the curly quote", "; use '"),
        '“' | '”' | '„' => ("the curly quote", "; use \""),
        '‐'..='―' | '−' => ("the dash", "; use -"),
        '\t' => return "the Spectrum has no tab character (U+0009)".into(),
        _ if character.is_control() => {
            return format!("the Spectrum has no character U+{point:04X}");
        }
        _ => ("the character", ""),
    };
    format!("the Spectrum lacks {kind} `{character}` (U+{point:04X}){instead}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn characters_have_the_codes_in_the_spectrum_manual() {
        for (shown, code) in
            [('A', 65), ('↑', 94), ('£', 96), ('©', 127), ('▝', 129), ('▌', 138), ('█', 143)]
        {
            assert_eq!(code_of(shown), Some(code));
            assert_eq!(character(code), Some(shown));
        }
        assert_eq!(code_of('é'), None);
        assert_eq!(character(0x90), None);
    }
}
