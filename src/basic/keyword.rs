//! The keywords of Sinclair BASIC, each stored as one byte.

macro_rules! keywords {
    ($first:ident $first_text:literal $($name:ident $text:literal)*) => {
        /// A keyword. Its discriminant is its token.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[repr(u8)]
        pub enum Keyword {
            $first = 0xa3,
            $($name,)*
        }

        const KEYWORDS: &[(Keyword, &str)] =
            &[(Keyword::$first, $first_text), $((Keyword::$name, $text),)*];
    };
}

keywords! {
    Spectrum "SPECTRUM" Play "PLAY" Rnd "RND" Inkey "INKEY$" Pi "PI" Fn "FN" Point "POINT"
    Screen "SCREEN$" Attr "ATTR" At "AT" Tab "TAB" ValString "VAL$" Code "CODE" Val "VAL" Len "LEN"
    Sin "SIN" Cos "COS" Tan "TAN" Asn "ASN" Acs "ACS" Atn "ATN" Ln "LN" Exp "EXP" Int "INT"
    Sqr "SQR" Sgn "SGN" Abs "ABS" Peek "PEEK" In "IN" Usr "USR" Str "STR$" Chr "CHR$" Not "NOT"
    Bin "BIN" Or "OR" And "AND" LessOrEqual "<=" GreaterOrEqual ">=" NotEqual "<>" Line "LINE"
    Then "THEN" To "TO" Step "STEP" DefFn "DEF FN" Cat "CAT" Format "FORMAT" Move "MOVE"
    Erase "ERASE" Open "OPEN #" Close "CLOSE #" Merge "MERGE" Verify "VERIFY" Beep "BEEP"
    Circle "CIRCLE" Ink "INK" Paper "PAPER" Flash "FLASH" Bright "BRIGHT" Inverse "INVERSE"
    Over "OVER" Out "OUT" Lprint "LPRINT" Llist "LLIST" Stop "STOP" Read "READ" Data "DATA"
    Restore "RESTORE" New "NEW" Border "BORDER" Continue "CONTINUE" Dim "DIM" Rem "REM" For "FOR"
    GoTo "GO TO" GoSub "GO SUB" Input "INPUT" Load "LOAD" List "LIST" Let "LET" Pause "PAUSE"
    Next "NEXT" Poke "POKE" Print "PRINT" Plot "PLOT" Run "RUN" Save "SAVE" Randomize "RANDOMIZE"
    If "IF" Cls "CLS" Draw "DRAW" Clear "CLEAR" Return "RETURN" Copy "COPY"
}

impl Keyword {
    /// The keyword that a 48K ROM prints for `code`. It shows the 128K's two as graphics.
    pub fn from_code(code: u8) -> Option<Self> {
        Self::from_128k_code(code).filter(|keyword| *keyword >= Self::Rnd)
    }

    pub(super) fn from_128k_code(code: u8) -> Option<Self> {
        let index = code.checked_sub(Self::Spectrum.code())?;
        Some(KEYWORDS[usize::from(index)].0)
    }

    pub(super) fn all() -> impl Iterator<Item = Self> {
        KEYWORDS.iter().map(|(keyword, _)| *keyword)
    }

    pub const fn code(self) -> u8 {
        self as u8
    }

    /// Its spelling, with no space on either side.
    pub fn text(self) -> &'static str {
        KEYWORDS[usize::from(self.code() - Self::Spectrum.code())].1
    }

    /// Whether the ROM prints a space before it, unless one was just printed.
    pub fn has_leading_space(self) -> bool {
        (self >= Self::Or || self < Self::Rnd) && !self.is_comparison()
    }

    /// Whether the ROM prints a space after it.
    pub fn has_trailing_space(self) -> bool {
        !matches!(self, Self::Rnd | Self::Inkey | Self::Pi | Self::Open | Self::Close)
            && !self.is_comparison()
    }

    pub(super) fn is_comparison(self) -> bool {
        matches!(self, Self::LessOrEqual | Self::GreaterOrEqual | Self::NotEqual)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tokens_have_the_codes_in_the_spectrum_manual() {
        for (code, text) in [
            (165, "RND"),
            (175, "CODE"),
            (192, "USR"),
            (206, "DEF FN"),
            (234, "REM"),
            (255, "COPY"),
        ] {
            assert_eq!(Keyword::from_code(code).map(Keyword::text), Some(text));
        }
        assert_eq!(Keyword::from_code(164), None);
    }
}
