//! The words that instructions are made of.

use std::fmt;

/// Declares an enum whose variants each have one spelling.
macro_rules! spelt_enum {
    ($(#[$doc:meta])* $name:ident { $($(#[$note:meta])* $variant:ident $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum $name { $($(#[$note])* $variant,)* }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The one spelt `text`, which is in lower case.
            pub fn parse(text: &str) -> Option<Self> {
                match text { $($text => Some(Self::$variant),)* _ => None }
            }

            /// The spelling, in lower case.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $text,)* }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }
    };
}

spelt_enum! {
    /// An instruction's name. Those from `Brlc` on exist only on the Next.
    Mnemonic {
        Adc "adc", Add "add", And "and", Bit "bit", Call "call", Ccf "ccf", Cp "cp", Cpd "cpd",
        Cpdr "cpdr", Cpi "cpi", Cpir "cpir", Cpl "cpl", Daa "daa", Dec "dec", Di "di", Djnz "djnz",
        Ei "ei", Ex "ex", Exx "exx", Halt "halt", Im "im", In "in", Inc "inc", Ind "ind",
        Indr "indr", Ini "ini", Inir "inir", Jp "jp", Jr "jr", Ld "ld", Ldd "ldd", Lddr "lddr",
        Ldi "ldi", Ldir "ldir", Neg "neg", Nop "nop", Or "or", Otdr "otdr", Otir "otir", Out "out",
        Outd "outd", Outi "outi", Pop "pop", Push "push", Res "res", Ret "ret", Reti "reti",
        Retn "retn", Rl "rl", Rla "rla", Rlc "rlc", Rlca "rlca", Rld "rld", Rr "rr", Rra "rra",
        Rrc "rrc", Rrca "rrca", Rrd "rrd", Rst "rst", Sbc "sbc", Scf "scf", Set "set", Sla "sla",
        Sll "sll", Sra "sra", Srl "srl", Sub "sub", Xor "xor", Brlc "brlc", Bsla "bsla",
        Bsra "bsra", Bsrf "bsrf", Bsrl "bsrl", Lddrx "lddrx", Lddx "lddx", Ldirx "ldirx",
        Ldix "ldix", Ldpirx "ldpirx", Ldws "ldws", Mirror "mirror", Mul "mul", Nextreg "nextreg",
        Outinb "outinb", Pixelad "pixelad", Pixeldn "pixeldn", Setae "setae", Swapnib "swapnib",
        Test "test",
    }
}

spelt_enum! {
    /// An operand without its value. `C` is both the register and the condition.
    Shape {
        A "a", B "b", C "c", D "d", E "e", H "h", L "l", F "f", I "i", R "r", Ixh "ixh", Ixl "ixl",
        Iyh "iyh", Iyl "iyl", Af "af", Bc "bc", De "de", Hl "hl", Sp "sp", Ix "ix", Iy "iy",
        AfAlt "af'",
        Nz "nz", Z "z", Nc "nc", Po "po", Pe "pe", P "p", M "m",
        AtBc "(bc)", AtDe "(de)", AtHl "(hl)", AtSp "(sp)", AtC "(c)", AtIx "(ix)", AtIy "(iy)",
        AtIxOffset "(ix+d)", AtIyOffset "(iy+d)",
        /// Any number: data, a jump's target, a bit, a restart or an interrupt mode.
        Value "n",
        /// An address or port in brackets.
        AtValue "(n)",
    }
}

impl Mnemonic {
    /// Whether only the Next has instructions of this name.
    pub fn is_next_only(self) -> bool {
        self >= Self::Brlc
    }
}
