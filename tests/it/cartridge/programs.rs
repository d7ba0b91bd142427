//! Makes mixed programs whose output depends on the way that their BASIC takes, and on no address.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// Words that take and leave nothing.
const ACTIONS: [&str; 4] = ["a", "b", "c", "SP"];
/// Words that change a cell.
const FUNCTIONS: [&str; 3] = ["f", "g", "1+"];
const VALUES: [&str; 3] = ["k", "m", "7"];
const VARIABLES: [&str; 2] = ["v", "w"];
/// It has each word that a block may use. The table `t` always has three cells.
const DEFINITIONS: &str = "VAR v VAR w 3 CONST k % m 4 ; VAR t 5 , 6 , % f 2* ; % g k + ; \
    % a 1 . ; % b v ? ; % c a b ;";
const ROUTINES: usize = 2;
/// A byte of the printer buffer, which counts how often the program has begun.
const RUNS: u16 = 23400;

pub fn generate(seed: u64) -> String {
    let mut writer = Writer {
        random: Xoshiro256PlusPlus::seed_from_u64(seed),
        lines: Vec::new(),
        labels: 0,
        traits: 0,
    };
    // Each program lacks some features, since the absence of one changes how it is built.
    writer.traits =
        writer.random.next_u32() & (writer.random.next_u32() | writer.random.next_u32());
    writer.program();
    writer.lines.join("\n") + "\n"
}

#[derive(Clone, Copy)]
enum Trait {
    Redefinition,
    Forgetting,
    Layout,
    Addresses,
    Abort,
    Assembly,
    Stack,
    NewStack,
    Restart,
    ComputedJump,
    SystemNames,
    Returns,
    OwnValue,
    Clear,
    LowCode,
    Array,
}

struct Writer {
    random: Xoshiro256PlusPlus,
    lines: Vec<String>,
    labels: usize,
    traits: u32,
}

impl Writer {
    fn below(&mut self, limit: usize) -> usize {
        self.random.next_u32() as usize % limit
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len())]
    }

    fn has(&self, wanted: Trait) -> bool {
        self.traits >> wanted as u32 & 1 == 1
    }

    fn label(&mut self) -> String {
        self.labels += 1;
        format!("@l{}", self.labels)
    }

    fn program(&mut self) {
        let origin = if self.has(Trait::LowCode) { 30000 } else { 45000 + 5000 * self.below(4) };
        if self.has(Trait::Clear) {
            self.lines.push("CLEAR 49999".into());
        }
        self.lines
            .push(format!("@top: POKE {RUNS},PEEK {RUNS}+1: LET n=0: LET r=0: LET i=0: LET j=0"));
        if self.has(Trait::Array) {
            self.lines.push("DIM z(300)".into());
        }
        if self.has(Trait::Assembly) {
            if self.below(3) == 0 {
                self.lines.push(format!("PRINT PEEK {};: POKE {},9", origin + 1, origin + 1));
            }
            self.lines.push("LET assemble=1".into());
            self.lines
                .push(format!("REM ! org {origin}!add ld hl,5! add hl,bc! ld b,h! ld c,l! ret"));
        }
        let stack = if self.has(Trait::Stack) { "STACK 36000 " } else { "" };
        self.lines.push(format!("LET forth=1: REM # {stack}{DEFINITIONS} 1 2 3 4 5 6 7 8 9"));
        self.statements(2, 0);
        if self.has(Trait::Restart) {
            let again = self.pick(&["RUN", "GO TO @top", "CLEAR: GO TO @top"]);
            self.lines.push(format!("IF PEEK {RUNS}<2 THEN {again}"));
        }
        self.lines.push("STOP".into());
        for routine in 0..ROUTINES {
            self.lines.push(format!("@s{routine}: LET n=n+1"));
            self.statements(0, routine + 1);
            self.lines.push("RETURN".into());
        }
    }

    /// Some statements, with loops `depth` deep, that call only routines from `first_routine` on.
    fn statements(&mut self, depth: usize, first_routine: usize) {
        for _ in 0..1 + self.below(2 + depth) {
            let condition = format!("n+i-2*INT ((n+i)/2)={}", self.below(2));
            match self.below(12) {
                0 | 1 if depth > 0 => {
                    let (letter, count) = (["j", "i"][depth - 1], self.below(4));
                    self.lines.push(format!("FOR {letter}=1 TO {count}"));
                    self.statements(depth - 1, first_routine);
                    self.lines.push(format!("NEXT {letter}"));
                }
                2 if depth > 0 => {
                    let (label, count) = (self.label(), format!("p{}", self.labels));
                    self.lines.extend([
                        format!("LET {count}=0"),
                        format!("{label}: LET {count}={count}+1"),
                    ]);
                    self.statements(depth - 1, first_routine);
                    self.lines.push(format!("IF {count}<2 THEN GO TO {label}"));
                }
                3 if depth > 0 => {
                    let label = self.label();
                    let sum = if self.has(Trait::ComputedJump) { "+0" } else { "" };
                    self.lines.push(format!("IF {condition} THEN GO TO {label}{sum}"));
                    self.statements(depth - 1, first_routine);
                    self.lines.push(format!("{label}: LET n=n+1"));
                }
                4 if first_routine < ROUTINES => {
                    let routine = first_routine + self.below(ROUTINES - first_routine);
                    self.lines.push(format!("GO SUB @s{routine}"));
                }
                5 if self.has(Trait::Assembly) => {
                    let choices = ["PRINT USR add-add;", "POKE add+1,n", "LET assemble=1"];
                    let statement = self.pick(&choices);
                    self.lines.push(statement.into());
                }
                6 | 7 => self.block(&format!("IF {condition} THEN ")),
                _ => self.block(""),
            }
        }
    }

    fn block(&mut self, before: &str) {
        let has_value = self.has(Trait::OwnValue) && self.below(2) == 0;
        let phrases: Vec<_> = (0..1 + self.below(4)).map(|_| self.phrase()).collect();
        let (value, after) = if has_value { ("n+2", "forth") } else { ("1", "r") };
        self.lines.push(format!("{before}LET forth={value}: REM # {}", phrases.join(" ")));
        if self.below(3) == 0 {
            self.lines.push(format!("PRINT \"/\";{after};: LET n=n+1"));
        }
    }

    fn phrase(&mut self) -> String {
        let value = self.value("");
        match self.below(20) {
            0..=4 if self.has(Trait::Redefinition) => self.definition(),
            5 if self.has(Trait::Forgetting) => match self.below(5) {
                0 => format!("EMPTY {DEFINITIONS}"),
                1 => format!("FORGET {}", self.pick(&["a", "c", "c", "f", "k", "w"])),
                _ => format!("VAR x {} {} FORGET x", self.definition(), self.action("", 1)),
            },
            6 if self.has(Trait::Layout) => match self.below(3) {
                0 => format!("VAR t {value} , 1 C, 2 C, {} ALLOT", self.below(9)),
                1 => format!("VAR t 4 ALLOT {value} t 2 + ! 8 t 4 + !"),
                _ => format!("% fill 2 0 DO I {value} + , LOOP ; VAR t fill"),
            },
            7 if self.has(Trait::Addresses) => match self.below(5) {
                0 => format!("HERE {value} , HERE SWAP - . HERE 2 - ?"),
                1 => format!("HERE VAR x {value} 3 AND ALLOT 1 CONST y HERE SWAP - ."),
                2 => "LAST 2 + C@ . LAST 3 + C@ EMIT".into(),
                3 => format!("HERE 6 ALLOT CONST t 1 t ! {value} t 2 + ! 3 t 4 + !"),
                _ => format!("' {} 1- C@ EMIT", self.pick(&["a", "f", "v", "k"])),
            },
            8 if self.has(Trait::NewStack) => {
                format!("STACK {} {DEFINITIONS} 1 2 3 4 5", 37000 + 1000 * self.below(3))
            }
            9 if self.has(Trait::Returns) => format!("{value} >R 5 >R I' . R> R> + ."),
            10 => value,
            11 => ". 8".into(),
            _ => self.action("", 0),
        }
    }

    fn definition(&mut self) -> String {
        let (kind, own_names) = (self.below(5), usize::from(!self.has(Trait::SystemNames)));
        let names = [&ACTIONS[..], &FUNCTIONS, &VALUES, &VALUES, &["v", "w", "w"]][kind];
        let name = self.pick(&names[..names.len() - own_names]);
        match kind {
            0 => format!("% {name} {} {} ;", self.action(name, 2), self.action(name, 1)),
            1 if self.below(4) == 0 => {
                format!("% {name} 3 AND DUP IF 1- {name} {} + THEN ;", self.value(name))
            }
            1 => format!("% {name} {} + {} ;", self.value(name), self.other(&FUNCTIONS, name)),
            2 => format!("% {name} {} ;", self.value(name)),
            3 => format!("{} CONST {name}", self.value("")),
            _ => format!("VAR {name}"),
        }
    }

    /// One of `names` other than that of the word being defined.
    fn other<'a>(&mut self, names: &[&'a str], own: &str) -> &'a str {
        let others: Vec<_> = names.iter().copied().filter(|name| *name != own).collect();
        self.pick(&others)
    }

    fn value(&mut self, own: &str) -> String {
        match self.below(9) {
            0 => self.below(7).to_string(),
            1 | 2 => self.other(&VALUES, own).into(),
            3 | 4 => format!("{} @", self.pick(&VARIABLES)),
            5 => format!("GET {}", self.pick(&["n", "i", "j"])),
            6 if self.has(Trait::Layout) => format!("t {} + @", 2 * self.below(3)),
            7 if self.has(Trait::Assembly) => format!("{} GET add USR", self.value(own)),
            _ => format!("{} {}", self.value(own), self.other(&FUNCTIONS, own)),
        }
    }

    /// Within a definition, it may have control structures `depth` deep.
    fn action(&mut self, own: &str, depth: usize) -> String {
        let (value, is_within) = (self.value(own), !own.is_empty());
        match self.below(10) {
            0 if is_within && depth > 0 => {
                format!("{value} 1 AND IF {} ELSE .\"e\" THEN", self.action(own, depth - 1))
            }
            1 if is_within && depth > 0 => format!("2 0 DO I . {} LOOP", self.action(own, 0)),
            2 if is_within && self.has(Trait::Abort) => format!("{value} 1 AND IF ABORT THEN"),
            3 => format!("{value} {} {}", self.pick(&VARIABLES), self.pick(&["!", "+!"])),
            4 => format!("{value} PUT r"),
            5..=7 => self.other(&ACTIONS, own).into(),
            _ => format!("{value} ."),
        }
    }
}
