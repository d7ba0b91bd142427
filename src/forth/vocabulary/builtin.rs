//! The words that drive the compiler, in families by the parts of it that they need.
//!
//! No vocabulary shows one until a layer of its library exports it. µSource forbids most of its
//! `guest-` words within a definition, and they are immediate so that they can refuse.

macro_rules! builtins {
    ($($(#[$about:meta])* $family:ident {
        $($word:ident $($name:literal $($immediate:ident)?)|+,)*
    })*) => {
        /// A word whose work the host does.
        #[derive(Clone, Copy, Debug)]
        pub enum Builtin { $($family($family),)* }

        $($(#[$about])* #[derive(Clone, Copy, Debug)] pub enum $family { $($word,)* })*

        impl Builtin {
            #[cfg(test)]
            pub const NAMES: &[&str] = &[$($($($name,)+)*)*];

            /// The builtin called `name`, and whether it is immediate.
            pub fn named(name: &str) -> Option<(Self, bool)> {
                match name {
                    $($($($name => {
                        Some((Self::$family($family::$word), builtins!(@is $($immediate)?)))
                    })+)*)*
                    _ => None,
                }
            }
        }
    };
    (@is immediate) => { true };
    (@is) => { false };
}

builtins! {
    /// Control structures.
    Control {
        If "if" immediate,
        Ahead "ahead" immediate,
        Else "else" immediate | "endof" immediate,
        Then "then" immediate,
        Begin "begin" immediate,
        Again "again" immediate,
        Until "until" immediate,
        While "while" immediate,
        Repeat "repeat" immediate,
        Do "do" immediate,
        MaybeDo "?do" immediate,
        Loop "loop" immediate,
        PlusLoop "+loop" immediate,
        SignedLoop "signed-loop" immediate,
        SignedPlusLoop "signed+loop" immediate,
        FigLoop "fig-loop" immediate,
        FigPlusLoop "fig+loop" immediate,
        Leave "leave" immediate,
        Exit "exit" immediate,
        Recurse "recurse" immediate,
        Case "case" immediate,
        Of "of" immediate,
        EndCase "endcase" immediate,
    }
    /// Words that add to the open definition, or end it.
    Compiling {
        Semicolon ";" immediate,
        Does "does>" immediate,
        LeftBracket "[" immediate,
        RightBracket "]",
        Literal "literal" immediate,
        Character "[char]" immediate,
        Tick "[']" immediate,
        Compile "[compile]" immediate,
        Postpone "postpone" immediate,
        CompileToken "compile,",
        CompileNumber "(compile)",
        PickControl "cs-pick",
        RollControl "cs-roll",
    }
    /// Words that make a word.
    Defining {
        Colon ":" | "guest-colon" immediate,
        NoName ":noname",
        Create "create",
        Builds "(builds)",
        Variable "variable" | "guest-variable" immediate,
        Constant "constant" | "guest-constant" immediate,
        Value "value",
        DoubleValue "2value",
        Defer "defer",
        Code "code",
        Extern "extern",
    }
    /// Words that change the words that there are.
    Revising {
        AttachDoes "(does)",
        LendCell "(lend-cell)",
        WholeField "(whole-field)",
        Immediate "immediate",
        ToggleImmediate "toggle-immediate",
        Forget "forget" | "guest-forget" immediate,
        ForgetToCount "(forget)",
        Empty "guest-empty",
        Reread "(reread)",
    }
    /// Words that say where the dictionary is.
    Locating {
        Org "org",
        Stack "guest-stack" immediate,
        Link "guest-link",
    }
    /// Words that ask what is defined.
    Searching {
        Tick "'",
        GuestTick "guest-tick" immediate,
        Find "find",
        IsDefined "[defined]" immediate,
        IsUndefined "[undefined]" immediate,
        Header "(lookup)",
        IsOwn "(own?)",
        CountNames "(names)",
        Words "words",
        ContextWords "(words)",
        See "(see)",
    }
    /// Words that read a name, and get or set the value that it has here, in BASIC or in another
    /// module.
    Transferring {
        To "to" immediate | "is" immediate,
        ActionOf "action-of" immediate,
        AddressOf "address-of" immediate,
        Get "guest-get" immediate,
        Put "guest-put" immediate,
        Copy "guest-copy" immediate,
    }
    /// String literals.
    Quoting {
        Print ".\"" immediate,
        PrintNow ".(" immediate,
        String "s\"" immediate,
        Escaped "s\\\"" immediate,
        Counted "c\"" immediate,
        FromStack "sliteral" immediate,
        Abort "abort\"" immediate,
    }
    /// Words that read or skip a part of the input.
    Parsing {
        Comment "(" immediate,
        LineComment "\\" immediate,
        If "[if]" immediate,
        Else "[else]" immediate,
        Then "[then]" immediate,
        Character "char",
        Parse "parse",
        ParseName "parse-name",
        Word "word",
    }
    /// Words that open, show and move about in inputs.
    Sourcing {
        Source "source",
        SourceId "source-id",
        Refill "refill",
        SaveInput "save-input",
        RestoreInput "restore-input",
        EndInput "(end-input)",
        Evaluate "evaluate",
        EvaluateBlock "evaluate-block",
        Include "include",
        Require "require",
        Included "included",
        Required "required",
    }
    /// Words that add what is made of a file to data space.
    Importing {
        Picture "incpng",
        Packed "inczx0",
    }
    /// `T{ ... -> ... }T`
    Testing {
        Begin "t{" immediate,
        Divide "->",
        End "}t",
    }
    /// Words by which code meets the person at a prompt.
    Prompting {
        Key "key",
        LineKey "line-key",
        Bye "bye",
    }
    /// Words by which code that runs at build time reports its errors.
    Reporting {
        Uncaught "uncaught",
        Underflow "(underflow)",
    }
}
