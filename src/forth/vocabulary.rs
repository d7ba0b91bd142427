//! The vocabularies, as data: their layers of `stdlib/forth` and their rules of spelling.

use super::fault::Throw;
use super::header::HeaderLayout;
use super::number::NumberSyntax;

/// Whose Forth a source is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Vocabulary {
    /// Currah's µSource
    #[default]
    Usource,
    /// Forth 2012
    Standard,
    /// John Hardy's Firth
    Firth,
    /// Matteo Vitturi's v-Forth 1.5
    Vforth,
}

/// All that sets one vocabulary apart.
#[derive(Debug)]
pub(super) struct Rules {
    /// Its own files in `stdlib/forth`, which are laid over the standard ones.
    pub layers: &'static [&'static str],
    /// Whether the standard layers' words are visible beside its own.
    pub shows_standard: bool,
    /// Whether names must be spelt in the case of their definition. If not, its layers spell
    /// them in lower case.
    pub case_sensitive: bool,
    pub numbers: NumberSyntax,
    /// Whether `."text"`, `(text)`, `'name` and `word;` need no spaces.
    pub loose_spacing: bool,
    /// Whether a word's name means itself within its own definition.
    pub recursive: bool,
    /// The value of `STATE` while compiling.
    pub compiling: u16,
    pub headers: Option<HeaderLayout>,
    /// The words that can see headers. A built program that uses none of them gets no headers.
    pub header_words: &'static [&'static str],
    /// Whether Forth is a guest of BASIC: its memory lies as in the µSource manual's Fig. 4, code
    /// follows each header, and a built program runs its top level when it is run.
    pub guest: bool,
    /// The manual's names for errors.
    pub error_names: &'static [(Throw, &'static str)],
}

const STANDARD: Rules = Rules {
    layers: &[],
    shows_standard: true,
    case_sensitive: false,
    numbers: NumberSyntax::Prefixed,
    loose_spacing: false,
    recursive: false,
    compiling: u16::MAX,
    headers: None,
    header_words: &[],
    guest: false,
    error_names: &[],
};

const USOURCE: Rules = Rules {
    layers: &["usource.fs"],
    shows_standard: false,
    case_sensitive: true,
    numbers: NumberSyntax::Suffixed,
    loose_spacing: true,
    recursive: true,
    compiling: 1,
    headers: Some(HeaderLayout::PLAIN),
    header_words: &["STACK", "LINK", "LAST", "HERE", "H", "'"],
    guest: true,
    error_names: &[
        (Throw::UNDEFINED, "S Bad Forth Word"),
        (Throw::NO_NAME, "S Bad Forth Word"),
        (Throw::OUT_OF_RANGE, "S Bad Forth Word"),
        (Throw::STRUCTURE, "T Bad Structure"),
        (Throw::COMPILE_ONLY, "T Bad Structure"),
        (Throw::TRANSFER, "U Transfer Error"),
        (Throw::UNDERFLOW, "V Out of Stack"),
    ],
};

const FIRTH: Rules = Rules {
    layers: &["firth.fs"],
    shows_standard: false,
    compiling: 1,
    headers: Some(HeaderLayout::FLAGGED),
    header_words: &["latest", "words", "find", "include"],
    ..STANDARD
};

const VFORTH: Rules = Rules {
    layers: &["vforth.fs"],
    shows_standard: false,
    numbers: NumberSyntax::Pointed,
    compiling: 0xc0,
    headers: Some(HeaderLayout::FIG),
    header_words: &["latest", "words", "'", "-find", "include", "load"],
    ..STANDARD
};

impl Vocabulary {
    pub(super) fn rules(self) -> &'static Rules {
        match self {
            Self::Usource => &USOURCE,
            Self::Standard => &STANDARD,
            Self::Firth => &FIRTH,
            Self::Vforth => &VFORTH,
        }
    }
}
