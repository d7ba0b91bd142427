//! What must be known of a directive before it is carried out, or where it is not.

use super::directive::{Condition, Directive, Test};
use super::own::{Own, Sjasmplus, Tasm, Usource, Z88dk, Zasm};

/// How a statement with some directive is read.
#[derive(Clone, Copy)]
pub struct Properties {
    pub nesting: Nesting,
    pub label: LabelUse,
    pub at_margin: AtMargin,
    pub substitution: Substitution,
    /// Whether it is carried out as usual where an extension takes statements for its own, as
    /// between STRUCT and ENDS.
    pub escapes_diversion: bool,
}

/// What a directive opens or closes, which is followed even in text that is not assembled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Nesting {
    None,
    /// Of a macro or repeat.
    OpensBody,
    ClosesBody,
    OpensCondition(Condition),
    NextBranch,
    ClosesCondition,
    /// Closes a condition only if an ASIF opened it.
    ClosesAsif,
    OpensTest,
    ClosesTest,
    /// What follows is not assembly.
    OpensScript,
}

/// What the label before a directive stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LabelUse {
    AddressBefore,
    AddressAfter,
    /// The address after it where labels follow ORG, and else the one before.
    AsForOrg,
    /// The name of what the directive declares. It is a label without a colon or a margin.
    Name,
}

/// When a directive's word, alone in the label column, is the directive and not a label.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AtMargin {
    Never,
    /// Where the source allows unindented directives.
    IfAllowed,
    InCondition,
    InPhase,
    InTest,
    Always,
}

/// Which words of a statement are replaced by the text of DEFINEs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Substitution {
    None,
    /// All but the first name among the operands.
    SparesName,
    /// All but the parameters of the macro that it defines.
    SparesParameters,
    All,
    /// All, even in text that is being skipped.
    EvenSkipped,
}

impl Properties {
    /// For a directive that is read as an instruction is.
    const PLAIN: Self = Self {
        nesting: Nesting::None,
        label: LabelUse::AddressBefore,
        at_margin: AtMargin::IfAllowed,
        substitution: Substitution::All,
        escapes_diversion: false,
    };
}

impl Directive {
    /// This has no wildcard, so that the compiler asks about each new directive.
    #[inline]
    pub fn properties(self) -> Properties {
        use {
            Condition as C, Properties as P, Sjasmplus as S, Tasm as T, Usource as U, Z88dk as K,
            Zasm as Z,
        };
        const ESCAPING: P = P { escapes_diversion: true, ..P::PLAIN };
        const BRANCH: P = P {
            nesting: Nesting::NextBranch,
            substitution: Substitution::EvenSkipped,
            at_margin: AtMargin::InCondition,
            ..ESCAPING
        };
        const TEST: P = P { at_margin: AtMargin::InTest, ..P::PLAIN };
        match self {
            Self::Org | Self::Align { .. } => P { label: LabelUse::AsForOrg, ..P::PLAIN },
            Self::Section => P { label: LabelUse::AddressAfter, ..P::PLAIN },
            Self::Dephase => P { at_margin: AtMargin::InPhase, ..P::PLAIN },
            Self::Equ | Self::Defl | Self::Own(Own::Tasm(T::Set)) => {
                P { label: LabelUse::Name, ..P::PLAIN }
            }
            Self::Own(Own::Z88dk(K::Text)) => {
                P { label: LabelUse::Name, substitution: Substitution::None, ..P::PLAIN }
            }
            Self::Own(Own::Z88dk(K::Flags { .. })) => {
                P { substitution: Substitution::None, ..P::PLAIN }
            }

            Self::If(condition) => {
                let substitution = match condition {
                    C::Defined | C::Undefined => Substitution::SparesName,
                    C::Asif | C::True | C::False | C::Used | C::Unused => Substitution::All,
                };
                P { nesting: Nesting::OpensCondition(condition), substitution, ..ESCAPING }
            }
            Self::ElseIf(C::Defined | C::Undefined) => {
                P { substitution: Substitution::None, ..BRANCH }
            }
            Self::ElseIf(_) => P { at_margin: AtMargin::IfAllowed, ..BRANCH },
            Self::Else => BRANCH,
            Self::EndIf => P { nesting: Nesting::ClosesCondition, ..BRANCH },
            Self::End => P { nesting: Nesting::ClosesAsif, at_margin: AtMargin::Never, ..P::PLAIN },

            Self::Macro => P {
                nesting: Nesting::OpensBody,
                label: LabelUse::Name,
                substitution: Substitution::SparesParameters,
                ..P::PLAIN
            },
            Self::Repeat => P { nesting: Nesting::OpensBody, ..ESCAPING },
            Self::ForEach | Self::While => P { nesting: Nesting::OpensBody, ..P::PLAIN },
            Self::EndMacro | Self::EndRepeat => {
                P { nesting: Nesting::ClosesBody, at_margin: AtMargin::Always, ..P::PLAIN }
            }

            Self::Define | Self::Template | Self::MoreTemplate => {
                P { substitution: Substitution::None, ..ESCAPING }
            }
            Self::DefineArray => P { substitution: Substitution::SparesName, ..P::PLAIN },
            Self::Undefine => P { substitution: Substitution::SparesName, ..ESCAPING },

            Self::Test(Test::Begin) => P { nesting: Nesting::OpensTest, ..TEST },
            Self::Test(Test::End) => P { nesting: Nesting::ClosesTest, ..TEST },
            Self::Test(Test::Check(_)) => TEST,

            Self::Own(Own::Sjasmplus(S::Lua)) => P { nesting: Nesting::OpensScript, ..P::PLAIN },
            Self::Assert | Self::Own(Own::Sjasmplus(S::Display)) => ESCAPING,

            Self::Phase
            | Self::Space { .. }
            | Self::Data(_)
            | Self::Bank
            | Self::Include
            | Self::Incbin
            | Self::IncludePacked
            | Self::IncludePicture
            | Self::Pack
            | Self::EndPack
            | Self::ExitMacro
            | Self::Shift
            | Self::Local
            | Self::Proc
            | Self::EndProc
            | Self::Block
            | Self::Global
            | Self::Public
            | Self::Extern
            | Self::Module
            | Self::EndModule
            | Self::Error
            | Self::Warning
            | Self::Entry
            | Self::Ignored
            | Self::Refused
            | Self::RefusedWriter
            | Self::Own(Own::Usource(U::List | U::Obj | U::Opt | U::Speech))
            | Self::Own(Own::Tasm(
                T::Bytes
                | T::Words
                | T::Text
                | T::Fill
                | T::Checksum
                | T::ByteOrder { .. }
                | T::Module
                | T::LocalMark
                | T::Echo
                | T::End,
            ))
            | Self::Own(Own::Zasm(
                Z::Target
                | Z::Segment { .. }
                | Z::Org
                | Z::Space
                | Z::Align
                | Z::Bytes
                | Z::Define
                | Z::Shebang
                | Z::Option,
            ))
            | Self::Own(Own::Z88dk(
                K::Org | K::Align | K::Space | K::Constants | K::Group | K::Variables,
            ))
            | Self::Own(Own::Sjasmplus(
                S::Offset
                | S::OffsetZeroEnded
                | S::OffsetHighEnded
                | S::Hex
                | S::Picture
                | S::IncludeHobeta
                | S::SldOpt
                | S::IncludeDisk
                | S::Device
                | S::DefineDevice
                | S::Slot
                | S::Page
                | S::Mmu
                | S::Struct
                | S::EndStruct
                | S::Opt
                | S::RelocateStart
                | S::RelocateEnd
                | S::RelocateTable
                | S::Save(_)
                | S::List(_)
                | S::EndLua
                | S::IncludeLua
                | S::Encoding
                | S::EndExtent
                | S::EndLocalExtent,
            )) => P::PLAIN,
        }
    }
}
