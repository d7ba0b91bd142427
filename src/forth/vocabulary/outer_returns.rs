//! µSource's return-stack words, as they work outside a definition.

/// What one does to the cells that the top level has put aside. These last from block to block,
/// and no definition sees them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OuterReturn {
    Push,
    Pop,
    /// Copies this cell, counted from 1, or the one whose number is on the stack.
    Copy(Option<u16>),
}

impl OuterReturn {
    /// As many as `stdlib/forth/usource-built.fs` has room for.
    pub const MOST_CELLS: usize = 64;

    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            ">R" => Self::Push,
            "R>" => Self::Pop,
            "I" => Self::Copy(Some(1)),
            "I'" | "'I" => Self::Copy(Some(2)),
            "J" => Self::Copy(Some(3)),
            "RP" => Self::Copy(None),
            _ => return None,
        })
    }
}
