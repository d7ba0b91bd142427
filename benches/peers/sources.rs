//! The generated inputs. Each is the same every time.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

pub const FOUR_LINES: &str = " org 8000h\nstart: ld a,2\n out (254),a\n ret\n";
const ROUTINE_LINES: usize = 20;
const REGISTERS: [&str; 7] = ["b", "c", "d", "e", "h", "l", "a"];
const PAIRS: [&str; 3] = ["bc", "de", "hl"];

struct Dice(Xoshiro256PlusPlus);

impl Dice {
    fn below(&mut self, limit: usize) -> usize {
        self.0.next_u32() as usize % limit
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.below(choices.len())]
    }

    /// One statement, in the mix of a game.
    fn statement(&mut self, routines: usize) -> String {
        let (register, pair, routine) =
            (self.pick(&REGISTERS), self.pick(&PAIRS), self.below(routines));
        match self.below(61) {
            0..14 => format!("ld {register},{}", self.pick(&REGISTERS)),
            14..20 => format!("ld {register},{}", self.below(256)),
            20..28 => format!("{} {register}", self.pick(&["and", "or", "xor", "cp", "sub"])),
            28..36 => format!("{} {}", self.pick(&["inc", "dec"]), self.pick(&[register, pair])),
            36..42 => format!("{} {pair}", self.pick(&["push", "pop"])),
            42..47 => format!("ld {register},(hl)"),
            47..49 => format!("ld a,(ix+field{})", self.below(16)),
            49..51 => format!("ld {pair},routine{routine}+{}*2", self.below(8)),
            51..54 => format!("call routine{routine}"),
            54..56 => format!("bit {},{register}", self.below(8)),
            56..58 => format!("defb {},{}h", self.below(256), self.below(100)),
            _ => self.pick(&["exx", "ex de,hl", "rlca", "ret z"]).into(),
        }
    }
}

/// The start of a game's source, and then its routines of 20 lines each.
pub fn game_parts(lines: usize) -> (String, Vec<String>) {
    let (mut dice, routines) = (Dice(Xoshiro256PlusPlus::seed_from_u64(1)), lines / ROUTINE_LINES);
    let fields: String = (0..16).map(|n| format!("field{n} equ {n}\n")).collect();
    let routine = |n: usize| {
        let mut text =
            format!("; Routine {n}: moves one object and returns its state in A\nroutine{n}:\n");
        for _ in 0..ROUTINE_LINES - 4 {
            let comment = if dice.below(4) == 0 { "   ; keep the count" } else { "" };
            text += &format!(" {}{comment}\n", dice.statement(routines));
        }
        text + &format!(" jr nz,routine{n}\n ret\n")
    };
    (format!(" org 6000h\n{fields}"), (0..routines).map(routine).collect())
}

pub fn game(lines: usize) -> String {
    let (start, routines) = game_parts(lines);
    start + &routines.concat()
}

/// `calls` calls of a macro that calls another. `define` spells a macro's first line, and `use_of`
/// a parameter in its body.
pub fn macros(
    calls: usize,
    define: fn(&str, &str) -> String,
    use_of: fn(&str) -> String,
    end: &str,
) -> String {
    let [value, place] = ["value", "place"].map(use_of);
    let mut text = format!(
        " org 6000h\n{}\n ld a,{value}\n{end}\n{}\n fetch {value}+1\n inc a\n ld ({place}),a\n{end}\n",
        define("fetch", "value"),
        define("store", "value,place"),
    );
    text.extend((0..calls).map(|n| format!(" store {},{}\n", n % 200, 30_000 + n)));
    text
}

pub fn named_macros(calls: usize) -> String {
    macros(calls, |name, parameters| format!("{name} macro {parameters}"), str::to_owned, " endm")
}

pub fn labels(count: usize) -> String {
    let constants = (0..count).map(|n| format!("name{n} equ name{}\n", n + 1));
    format!(" org 8000h\n defw name0\n{}name{count} equ 1\n", constants.collect::<String>())
}

/// A program of one-line words, in groups that each end in a word that uses the rest.
pub fn forth(lines: usize) -> String {
    let mut text = String::from("variable total\n");
    for n in 0..lines {
        text += &match n % 5 {
            0 => format!(": w{n} ( n -- n ) dup {n} < if 2* else 1- then ;\n"),
            1 => format!(": w{n} ( n -- n ) 3 0 do w{} loop ;\n", n - 1),
            2 => format!(": w{n} ( n -- ) {n} xor total +! ;\n"),
            3 => format!(": w{n} ( a b -- n ) over max swap 255 and + ;\n"),
            _ if n < 5 => format!(": w{n} ( -- ) total @ w1 7 w3 w2 ;\n"),
            _ => format!(": w{n} ( -- ) total @ w{} 7 w{} w{} w{} ;\n", n - 3, n - 1, n - 2, n - 5),
        };
    }
    text + &format!(": main w{} total @ . ;\n", lines - 1)
}

pub fn tests(count: usize) -> String {
    let case = |n: usize| {
        format!(
            " testcase \"doubles {n}\"\n ld a,{}\n call double\n expect a = {}\n endtest\n",
            n % 128,
            n % 128 * 2
        )
    };
    format!(" org 8000h\ndouble: add a,a\n ret\n{}", (0..count).map(case).collect::<String>())
}

pub fn errors(count: usize) -> String {
    format!(
        " org 8000h\n{}",
        (0..count).map(|n| format!("here{n} equ nowhere{n}\n")).collect::<String>()
    )
}
