//! What directives do. Each dialect gives some of them its own spellings.

use super::own::Own;

/// A directive belongs here if it works only what the core has (its scopes, defines, macros,
/// paging and so on), even if just one dialect spells it, as with PROC, MODULE, DEFINE, WHILE,
/// SHIFT and BANK. One that needs a dialect's own state or policy is an [`Own`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Directive {
    Org,
    Phase,
    Dephase,
    Section,
    /// Pads to a multiple. `fills` writes zeros where otherwise addresses are skipped.
    Align {
        fills: bool,
    },
    /// DEFS, with `fills` as for `Align`.
    Space {
        fills: bool,
    },
    Data(Data),
    /// Pages a bank in at C000h.
    Bank,
    Equ,
    /// Sets a symbol that can be set again.
    Defl,
    Include,
    Incbin,
    /// INCBIN, packed.
    IncludePacked,
    IncludePicture,
    /// Begins code that runs at another address, and is packed.
    Pack,
    EndPack,
    If(Condition),
    ElseIf(Condition),
    Else,
    EndIf,
    /// Closes an ASIF, or else ends the source.
    End,
    Macro,
    EndMacro,
    ExitMacro,
    Shift,
    /// `count[, variable[, first[, step]]]`.
    Repeat,
    /// IRP: once for each argument.
    ForEach,
    While,
    EndRepeat,
    Local,
    Proc,
    EndProc,
    /// Begins a stretch that owns every name declared in it. `EndProc` ends it.
    Block,
    /// Names that no block owns.
    Global,
    Public,
    /// Names that another module may declare.
    Extern,
    Module,
    EndModule,
    Define,
    DefineArray,
    /// `#define`, with or without parameters.
    Template,
    /// Adds to the text of the last `Template`.
    MoreTemplate,
    Undefine,
    Assert,
    Error,
    Warning,
    Entry,
    Test(Test),
    /// Has no bearing on the program.
    Ignored,
    Refused,
    /// Asks for a file that we cannot write, which is no loss to a build for tests.
    RefusedWriter,
    /// The core hands it to the dialect's extension unread.
    Own(Own),
}

/// Directives that turn a list of values into bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Data {
    /// Numbers of one byte, and strings.
    Bytes,
    /// As `Bytes`, but strings come first: `"a"+"b"` is two bytes.
    Text,
    /// As `Text`, with the cartridge's limit on a string's length.
    Message,
    ZeroEnded,
    /// Bit 7 is set in the last character of each string.
    HighEnded,
    /// The length comes first.
    Counted,
    Words,
    /// The high byte of each comes first.
    ReversedWords,
    Triples,
    Longs,
}

impl Data {
    /// The bytes in each number, for those that are lists of plain numbers.
    #[inline]
    pub fn width(self) -> Option<u8> {
        match self {
            Self::Bytes => Some(1),
            Self::Words | Self::ReversedWords => Some(2),
            Self::Triples => Some(3),
            Self::Longs => Some(4),
            _ => None,
        }
    }
}

/// What an IF tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// As `True`, in a block that END can close.
    Asif,
    True,
    False,
    Defined,
    Undefined,
    Used,
    Unused,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Begin,
    End,
    Check(CheckKind),
}

/// What is done when a program under test reaches an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CheckKind {
    Expect,
    Press,
    Wait,
    Given,
    Stub,
    Fail,
}
