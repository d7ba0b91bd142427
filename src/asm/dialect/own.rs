//! The directives that only one dialect has, and that its extension carries out.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Own {
    Usource(Usource),
    Sjasmplus(Sjasmplus),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usource {
    List,
    Obj,
    /// Seven option bits.
    Opt,
    Speech,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sjasmplus {
    /// An offset, then bytes to which it is added.
    Offset,
    OffsetZeroEnded,
    OffsetHighEnded,
    /// Pairs of hex digits.
    Hex,
    /// Pixels drawn with characters.
    Picture,
    /// INCBIN of the data in a Hobeta file.
    IncludeHobeta,
    Device,
    Slot,
    Page,
    Mmu,
    Struct,
    EndStruct,
    Display,
    /// Command-line options in source.
    Opt,
    RelocateStart,
    RelocateEnd,
    RelocateTable,
    Save(Save),
    /// Skips a block of Lua, with an error.
    Lua,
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
