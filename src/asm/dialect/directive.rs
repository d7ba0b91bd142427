//! What directives do. Each dialect gives some of them its own spellings.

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
    Paging(Paging),
    Equ,
    /// Sets a symbol that can be set again.
    Defl,
    Include,
    Incbin,
    /// INCBIN of the data in a Hobeta file.
    IncludeHobeta,
    If(Condition),
    ElseIf,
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
    Public,
    Module,
    EndModule,
    Struct,
    EndStruct,
    Define,
    DefineArray,
    Undefine,
    Assert,
    Error,
    Warning,
    Display,
    Entry,
    List,
    Obj,
    /// µSource's seven option bits.
    Opt,
    /// SjASMPlus's command-line options in source.
    SyntaxOptions,
    RelocateStart,
    RelocateEnd,
    RelocateTable,
    Save(Save),
    Test(Test),
    /// Has no bearing on the program.
    Ignored,
    /// Skips a block of Lua, with an error.
    Lua,
    Refused,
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
    /// An offset, then bytes to which it is added.
    Offset,
    OffsetZeroEnded,
    OffsetHighEnded,
    Words,
    Triples,
    Longs,
    Speech,
    /// Pairs of hex digits.
    Hex,
    /// Pixels drawn with characters.
    Picture,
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
pub enum Paging {
    /// Pages a bank in at C000h.
    Bank,
    Device,
    Slot,
    Page,
    Mmu,
}

/// Directives that write files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Save {
    Output,
    OutputEnd,
    Size,
    Binary,
    Device,
    Snapshot,
    Tape,
    EmptyTape,
    TapeOutput,
    TapeOutputEnd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Begin,
    End,
    Expect,
    Press,
    Wait,
}
