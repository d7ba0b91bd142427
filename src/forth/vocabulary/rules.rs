//! The vocabularies, as data: their layers of `stdlib/forth` and their rules of spelling.

use super::header::{CodeField, HeaderFormat};
use super::numbers::NumberSyntax;
use super::throw::Throw;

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
pub struct Rules {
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
    pub headers: Option<HeaderFormat>,
    /// Whether programs may take the dictionary for FIG-Forth's: a code field holds an address,
    /// each vocabulary is a chain that leads on to its parent, and stores into words are caught.
    pub is_fig: bool,
    /// Whether its original compiles threads. Then `,` compiles a token, a token can be worked out
    /// from a header, and free memory follows data space.
    pub was_threaded: bool,
    /// The words that can see headers. A built program that uses none of them gets no headers.
    pub header_words: &'static [&'static str],
    /// Whether Forth is a guest of BASIC: its memory lies as in the µSource manual's Fig. 4, code
    /// follows each header, and a built program runs its top level when it is run.
    pub guest: bool,
    /// The manual's names for errors.
    pub error_names: &'static [(Throw, &'static str)],
    /// Its name, if it needs the Spectrum's ROM.
    pub spectrum_only: Option<&'static str>,
    /// Where the memory that Forth may use ends.
    pub ram_end: usize,
    /// The most bytes that the library's variables and tokens may take.
    pub system_area: usize,
}

impl Rules {
    pub fn code_field(&self) -> CodeField {
        if self.is_fig { CodeField::Pointer } else { CodeField::Jump }
    }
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
    is_fig: false,
    was_threaded: false,
    header_words: &[],
    guest: false,
    error_names: &[],
    spectrum_only: None,
    ram_end: 0x10000,
    system_area: 0x1100,
};

const USOURCE: Rules = Rules {
    layers: &["usource-built.fs", "usource.fs"],
    shows_standard: false,
    case_sensitive: true,
    numbers: NumberSyntax::Suffixed,
    loose_spacing: true,
    recursive: true,
    compiling: 1,
    headers: Some(HeaderFormat::PLAIN),
    header_words: &["STACK", "LINK", "LAST", "HERE", "H", "'"],
    guest: true,
    spectrum_only: Some("µSource Forth"),
    error_names: &[
        (Throw::UNDEFINED, "S Bad Forth Word"),
        (Throw::NO_NAME, "S Bad Forth Word"),
        (Throw::OUT_OF_RANGE, "S Bad Forth Word"),
        (Throw::STRUCTURE, "T Bad Structure"),
        (Throw::COMPILE_ONLY, "T Bad Structure"),
        (Throw::TRANSFER, "U Transfer Error"),
        (Throw::UNDERFLOW, "V Out of Stack"),
    ],
    ..STANDARD
};

const FIRTH: Rules = Rules {
    layers: &["headers/flagged.fs", "headers/search.fs", "firth-numbers.fs", "firth.fs"],
    shows_standard: false,
    compiling: 1,
    headers: Some(HeaderFormat::FLAGGED),
    was_threaded: true,
    header_words: &["latest", "here", "find", "hidden", "interp", "include"],
    ..STANDARD
};

const VFORTH: Rules = Rules {
    layers: &[
        "headers/fig.fs",
        "headers/search.fs",
        "vforth/machine-code.fs",
        "vforth/errors.fs",
        "vforth/terminal.fs",
        "vforth/parsing.fs",
        "vforth/dictionary.fs",
        "vforth/next.fs",
        "vforth/blocks.fs",
        "vforth/tools.fs",
        "vforth/unthreaded.fs",
        "vforth/core.fs",
    ],
    shows_standard: false,
    numbers: NumberSyntax::Pointed,
    compiling: 0xc0,
    headers: Some(HeaderFormat::FIG),
    is_fig: true,
    was_threaded: true,
    header_words: &[
        "latest",
        "context",
        "current",
        "voc-link",
        "here",
        "dp",
        "pad",
        "user",
        "id.",
        "traverse",
        "pfa",
        "nfa",
        "lfa",
        "cfa",
        "'",
        "-find",
        "(find)",
        "create",
        "smudge",
        "forget",
        ";code",
        "(next)",
        "rename",
        "see",
        "include",
        "interpret",
        "load",
        "load-",
        "autoexec",
    ],
    error_names: &[
        (Throw::UNDEFINED, "#0 ?"),
        (Throw::UNDERFLOW, "#1 Stack is empty"),
        (Throw::FULL, "#2 Dictionary full"),
        (Throw::OVERFLOW, "#7 Stack is full"),
        (Throw::COMPILE_ONLY, "#17 Can't be executed"),
        (Throw::STRUCTURE, "#19 Syntax error"),
        (Throw::PROTECTED, "#21 is a protected word"),
    ],
    spectrum_only: Some("v-Forth"),
    // The last 8K is for `MMU7!` to page.
    ram_end: 0xe000,
    // Room for the block buffers, and a header for every word.
    system_area: 0x1900,
    ..STANDARD
};

/// The resident layers come before a vocabulary's own, to be written in standard Forth.
const RESIDENT_STANDARD: Rules = Rules {
    layers: &[
        "headers/flagged.fs",
        "headers/search.fs",
        "resident/prefixed.fs",
        "resident/reports.fs",
        "resident/standard.fs",
        "resident/input.fs",
        "resident/parsing.fs",
        "resident/dictionary.fs",
        "resident/compiler.fs",
        "resident/control.fs",
        "resident/interpreter.fs",
        "resident/spectrum.fs",
        "resident/extensions.fs",
    ],
    headers: Some(HeaderFormat::FLAGGED),
    ..STANDARD
};

const RESIDENT_FIRTH: Rules = Rules {
    layers: &[
        "headers/flagged.fs",
        "headers/search.fs",
        "firth-numbers.fs",
        "resident/reports.fs",
        "resident/firth.fs",
        "resident/input.fs",
        "resident/parsing.fs",
        "resident/dictionary.fs",
        "resident/compiler.fs",
        "resident/control.fs",
        "resident/interpreter.fs",
        "resident/spectrum.fs",
        "resident/firth-tokens.fs",
        "firth.fs",
    ],
    ..FIRTH
};

const RESIDENT_VFORTH: Rules = Rules {
    layers: &[
        "headers/fig.fs",
        "headers/search.fs",
        "vforth/machine-code.fs",
        "vforth/errors.fs",
        "vforth/terminal.fs",
        "vforth/parsing.fs",
        "vforth/dictionary.fs",
        "vforth/next.fs",
        "vforth/blocks.fs",
        "vforth/tools.fs",
        "resident/fig/inner.fs",
        "resident/fig/guards.fs",
        "resident/fig/primitives.fs",
        "resident/fig/paged.fs",
        "resident/fig/input.fs",
        "resident/parsing.fs",
        "resident/dictionary.fs",
        "resident/spectrum.fs",
        "resident/fig/compiler.fs",
        "resident/fig/talk.fs",
        "resident/fig/interpreter.fs",
        "resident/fig/see.fs",
        "vforth/core.fs",
    ],
    ..VFORTH
};

impl Vocabulary {
    pub(in crate::forth) fn rules(self) -> &'static Rules {
        match self {
            Self::Usource => &USOURCE,
            Self::Standard => &STANDARD,
            Self::Firth => &FIRTH,
            Self::Vforth => &VFORTH,
        }
    }

    /// The same, with the layers of a system that runs on the target.
    pub(in crate::forth) fn resident_rules(self) -> &'static Rules {
        match self {
            Self::Usource => &USOURCE,
            Self::Standard => &RESIDENT_STANDARD,
            Self::Firth => &RESIDENT_FIRTH,
            Self::Vforth => &RESIDENT_VFORTH,
        }
    }
}
