//! What the compiler knows of a word beside its steps.

use crate::forth::ir::WordId;
use crate::forth::vocabulary::Builtin;
use crate::source::Span;
use crate::z80::Address;

/// What sort of word an [`Entry`] is.
#[derive(Clone, Debug, Default)]
pub enum Kind {
    #[default]
    Called,
    /// Its steps are copied into each word that uses it.
    Spliced,
    Constant(u16),
    Data {
        body: Address,
        role: Role,
    },
    /// Assembly, with the word that each name it does not declare stands for.
    Assembly {
        text: Span,
        uses: Vec<(String, WordId)>,
        add_return: bool,
        /// Whether it has an EXPECT or the like, in a build for tests.
        has_checks: bool,
    },
    /// Another module's routine, called with IX saved.
    Routine(Address),
    Builtin(Builtin),
}

/// What a word with a data field does with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Gives its address.
    Variable,
    /// Gives its address to a `DOES>` part.
    Does,
    Value,
    DoubleValue,
    Deferred,
}

/// The outer interpreter's side of a word; its [`Word`](crate::forth::ir::Word) is the back end's.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    pub kind: Kind,
    pub immediate: bool,
    pub compile_only: bool,
    /// Whether it has a meaning only while the compiler is there.
    pub build_only: bool,
    pub lays_out_data: bool,
    pub hidden: bool,
    pub wordlist: u16,
    pub header: Option<Address>,
    /// Where data space ended before it was defined.
    pub start: Address,
    /// Its execution token: the address of its code, or of its code field.
    pub token: Option<Address>,
    /// Whether code that ran at build time may have had its token.
    pub escaped: bool,
    /// The word that stands in for it in a built program.
    pub shipped: Option<WordId>,
    /// Whether its token has been compiled or stored.
    pub is_ticked: bool,
    /// Whether the tokens in its steps have been noted as escaped.
    pub may_have_run: bool,
    /// What assembly takes it for, if it is a constant that is fetched from its data field.
    pub constant: Option<u16>,
    /// Whether `DOES>` takes its first cell, as it does that of a FIG-Forth variable.
    pub lends_cell: bool,
    /// The word whose steps are copied in its place, once its own are fit to be called.
    pub spliced_as: Option<WordId>,
}

/// Something that, once it is true of a word, stays so.
#[derive(Clone, Copy, Debug)]
pub enum Mark {
    Immediate,
    CompileOnly,
    BuildOnly,
    LaysOutData,
    Ticked,
    Escaped,
    LendsCell,
}

impl Entry {
    pub(super) fn of(kind: Kind) -> Self {
        Self { kind, ..Self::default() }
    }

    pub(super) fn mark(&mut self, mark: Mark) {
        *match mark {
            Mark::Immediate => &mut self.immediate,
            Mark::CompileOnly => &mut self.compile_only,
            Mark::BuildOnly => &mut self.build_only,
            Mark::LaysOutData => &mut self.lays_out_data,
            Mark::Ticked => &mut self.is_ticked,
            Mark::Escaped => &mut self.escaped,
            Mark::LendsCell => &mut self.lends_cell,
        } = true;
    }

    /// Whether a built program cannot have the word, nor anything in its place.
    pub fn needs_compiler(&self) -> bool {
        self.build_only && self.shipped.is_none()
    }

    /// A constant's value or a data field's address. Other words are there to be called.
    pub fn value_for_assembly(&self) -> Option<u16> {
        match self.kind {
            Kind::Constant(value) => Some(value),
            Kind::Data { role: Role::Value, .. } if self.constant.is_some() => self.constant,
            Kind::Data { body, role: Role::Variable | Role::Value | Role::DoubleValue } => {
                Some(body.0)
            }
            _ => None,
        }
    }
}
