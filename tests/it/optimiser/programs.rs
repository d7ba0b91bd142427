//! Makes a random Forth program from a seed. Its stacks never underflow, and it prints a hash of
//! all that each call leaves on the stack and in memory.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// Free memory, across a page boundary.
const AREA: u16 = 0x70e0;
const HASH: u16 = 0x7000;
const WORDS: usize = 8;
const EDGES: [i32; 20] =
    [0, 1, 2, 3, 7, 8, 10, 15, 16, 127, 128, 255, 256, 257, 32767, 32768, -32767, -256, -2, -1];

/// Phrases, with the cells that each takes and leaves. `N` is any number, `K` is from 0 to 16,
/// `S` is from 1 to 40, `P` is a power of two, `V` is an address, and `A` makes a cell one.
#[rustfmt::skip]
const PHRASES: &[(usize, usize, &[&str])] = &[
    (0, 1, &["N", "V @", "V c@", "V @", "V @ 7 and"]),
    (1, 2, &["dup", "dup 0<", "N um*", "N m*", "P m*", "N /mod", "S /mod", "P /mod", "S u/mod"]),
    (2, 3, &["over", "tuck", "2dup <", "2dup =", "2dup 1 and pick nip"]),
    (2, 2, &["swap", "swap", "m*", "um*", "/mod", "u/mod", "255 and /mod", "over +"]),
    (2, 2, &["32767 and 32768 um/mod", "S 1- and 41 um/mod", "63 and 31 - 64 sm/rem"]),
    (2, 2, &["255 and m* 256 sm/rem", "63 and m* 100 sm/rem", "dup 0< rot sm/rem", "N N d+"]),
    (2, 2, &["127 and swap 255 and swap u/mod", "2dup xor 1 and roll"]),
    (3, 3, &["rot", "rot rot", "2 roll"]),
    (3, 4, &["2 pick"]),
    (4, 4, &["2swap", "3 roll"]),
    (4, 6, &["2over"]),
    (4, 2, &["d+", "d-"]),
    (1, 0, &["drop", "V !", "V c!", "V +!", "mix", "?dup if mix then", "?dup dup if drop then drop"]),
    (1, 1, &["negate", "invert", "abs", "1+", "1-", "2*", "2/", "0=", "0<", "0>", "2/ 2/ 2/ 2/ 2/ 2/"]),
    (1, 1, &["N +", "N -", "N swap -", "N *", "S *", "N and", "N or", "N xor", "255 and", "P and"]),
    (1, 1, &["K lshift", "K rshift", "N swap 15 and rshift", "1 swap 7 and lshift", "S and"]),
    (1, 1, &["N =", "N <", "N >", "N u<", "N u>", "255 and S /mod +", "0= 1 and", "P or", "S +"]),
    (1, 1, &["A @", "A c@", "A dup @ swap 2 + @ -", "A dup c@ swap 1+ c@ xor", "V c@ +"]),
    (2, 1, &["+", "-", "*", "and", "or", "xor", "nip", "min", "max", "+", "-", "255 and *"]),
    (2, 1, &["=", "<>", "<", ">", "u<", "u>", "31 and lshift", "31 and rshift", "32767 and <"]),
    (2, 1, &["N < swap N u< and", "0= swap 0< or", "A c@ -", "A tuck c! @", "A tuck ! 1+ c@"]),
    (2, 0, &["A !", "A c!", "A +!", "A 1- !", "A 3 + c!", "A swap 63 and N fill"]),
    (2, 0, &["A swap A K cmove", "A swap A swap K cmove>", "A swap 63 and V swap cmove"]),
];

/// The ends of counted loops. Each opening takes one cell.
const LOOPS: &[(&str, &str)] = &[
    ("drop K 1+ 0 do", "loop"),
    ("3 and 1+ 0 do", "loop"),
    ("7 and 0 ?do", "loop"),
    ("dup 3 + swap do", "loop"),
    ("drop N dup 4 + swap do", "loop"),
    ("drop N dup K 1+ + swap do", "3 +loop"),
    ("drop N dup K + do", "-4 +loop"),
    ("3 and 0 swap do", "-1 +loop"),
    ("7 and 16 swap do", "5 +loop"),
    ("dup 9 + swap do", "V c@ 3 and 2 + +loop"),
    ("dup 5 + do", "V c@ 3 and invert +loop"),
    ("15 and 0 swap do", "-6 +loop"),
    ("drop 0 0 do", "16384 +loop"),
    ("drop 600 0 do", "130 +loop"),
    ("A dup 4 + swap do i c@ mix", "loop"),
    ("drop 5 1 do i 2* V + @ mix", "loop"),
    ("3 and 0 ?do i 3 * V + dup c@ 1+ swap 1+ c!", "loop"),
];

struct Writer {
    /// Words that the program must not use.
    avoided: &'static [&'static str],
    random: Xoshiro256PlusPlus,
    text: String,
    /// The effect of each word so far.
    words: Vec<(usize, usize)>,
    depth: usize,
    outputs: usize,
    /// The depth at which each open DO loop ends, or `None` for a cell on the return stack.
    returns: Vec<Option<usize>>,
}

pub fn generate(seed: u64, avoided: &'static [&'static str]) -> String {
    let random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let text = format!(": mix {HASH} @ 33 * + {HASH} ! ;\n");
    let mut writer = Writer {
        avoided,
        random,
        text,
        words: Vec::new(),
        depth: 0,
        outputs: 0,
        returns: Vec::new(),
    };
    (0..WORDS).for_each(|_| writer.word());
    writer.main();
    writer.text
}

impl Writer {
    fn below(&mut self, limit: usize) -> usize {
        self.random.next_u32() as usize % limit
    }

    fn allows(&self, phrase: &str) -> bool {
        !phrase.split(' ').any(|word| self.avoided.contains(&word))
    }

    fn put(&mut self, phrase: &str) {
        for token in phrase.split(' ') {
            let token = match token {
                "N" if self.below(3) == 0 => self.below(0x1_0000).to_string(),
                "N" => EDGES[self.below(EDGES.len())].to_string(),
                "K" => self.below(17).to_string(),
                "S" => (self.below(40) + 1).to_string(),
                "P" => (1 << self.below(16)).to_string(),
                "V" => (AREA + 28 + self.below(8) as u16).to_string(),
                "A" => format!("63 and {AREA} +"),
                _ => token.into(),
            };
            self.text += &format!("{token} ");
        }
    }

    fn apply(&mut self, inputs: usize, outputs: usize, phrase: &str) {
        self.settle(self.depth.max(inputs));
        self.put(phrase);
        self.depth = self.depth - inputs + outputs;
    }

    fn settle(&mut self, depth: usize) {
        while self.depth != depth {
            let phrase = match (self.depth < depth, self.depth, self.below(3)) {
                (true, 1.., 0) => "dup",
                (true, _, 1) => "N",
                (true, ..) => "V @",
                (false, 2.., 0) => "+",
                (false, 2.., 1) => "xor",
                (false, ..) => "mix",
            };
            self.put(phrase);
            self.depth = if self.depth < depth { self.depth + 1 } else { self.depth - 1 };
        }
    }

    fn word(&mut self) {
        let (inputs, outputs) = (self.below(6), self.below(6));
        (self.depth, self.outputs) = (inputs, outputs);
        self.put(&format!(": w{}", self.words.len()));
        let recurses = inputs > 0 && self.below(4) == 0;
        self.put(if recurses { "3 and dup if 1- >r" } else { "" });
        if recurses {
            self.depth -= 1;
            self.returns.push(None);
            self.block(inputs - 1 + 2, 1);
            self.put("r@ recurse");
            self.depth = outputs + 2;
            self.block(outputs, 1);
            self.put("r> mix else");
            self.returns.pop();
            self.depth = inputs;
        }
        self.block(outputs, 3);
        self.put(if recurses { "then ;\n" } else { ";\n" });
        self.words.push((inputs, outputs));
    }

    /// Writes some statements that end at `depth`, with structures nested at most `levels` deep.
    fn block(&mut self, depth: usize, levels: usize) {
        for _ in 0..1 + self.below(4 + levels) {
            match self.below(24) {
                0..5 if levels > 0 => self.structure(levels - 1),
                5 | 6 if !self.words.is_empty() => {
                    let word = self.below(self.words.len());
                    let (inputs, outputs) = self.words[word];
                    let is_indirect = self.below(8) == 0 && self.allows("execute");
                    let call = if is_indirect {
                        format!("['] w{word} execute")
                    } else {
                        format!("w{word}")
                    };
                    self.apply(inputs, outputs, &call);
                }
                7..10 if matches!(self.returns[..], [.., Some(_), Some(_)]) => {
                    self.apply(0, 1, "j")
                }
                7..12 if let Some(top) = self.returns.last() => {
                    self.apply(0, 1, if top.is_some() { "i" } else { "r@" });
                }
                _ => {
                    let (inputs, outputs, phrases) = PHRASES[self.below(PHRASES.len())];
                    let phrase = phrases[self.below(phrases.len())];
                    if self.allows(phrase) {
                        self.apply(inputs, outputs, phrase);
                    }
                }
            }
        }
        self.settle(depth);
    }

    fn condition(&mut self) {
        let tests =
            ["", "1 and", "0<", "N <", "N u<", "P and", "dup 0< swap 4 and 0= or", "3 and 2 ="];
        let test = tests[self.below(tests.len())];
        self.apply(1, 0, &format!("{test} if"));
    }

    fn structure(&mut self, levels: usize) {
        match self.below(10) {
            0..3 => {
                self.condition();
                let (before, has_else) = (self.depth, self.below(2) == 0);
                let after = if has_else { self.below(5) } else { before };
                self.block(after, levels);
                if has_else {
                    self.put("else");
                    self.depth = before;
                    self.block(after, levels);
                }
                self.put("then");
            }
            3..6 => {
                let (opening, closing) = LOOPS[self.below(LOOPS.len())];
                self.apply(1, 0, if self.allows(opening) { opening } else { LOOPS[0].0 });
                self.enclosed(Some(self.depth), levels, closing);
            }
            6 => {
                let (opening, closing) = [
                    ("3 and begin dup while 1- >r", "r> repeat drop"),
                    ("3 and 1+ begin >r", "r> 1- dup 0= until drop"),
                    ("1 and begin >r", "r> 2 + dup 4 > until drop"),
                    (">r", "r> mix"),
                ][self.below(4)];
                self.apply(1, 0, opening);
                self.enclosed(None, levels, closing);
            }
            7 if self.below(3) == 0 => self.apply(1, 1, "3 0 do dup i + loop + xor -"),
            _ if self.allows("exit") => self.early_exit(),
            _ => {}
        }
    }

    fn enclosed(&mut self, frame: Option<usize>, levels: usize, closing: &str) {
        self.returns.push(frame);
        self.block(self.depth, levels);
        self.returns.pop();
        self.put(closing);
    }

    fn early_exit(&mut self) {
        self.condition();
        let before = self.depth;
        if let Some(&Some(depth)) =
            self.returns.last().filter(|_| self.random.next_u32().is_multiple_of(2))
        {
            self.settle(depth);
            self.put("leave");
        } else {
            self.settle(self.outputs);
            for frame in self.returns.clone().iter().rev() {
                self.put(if frame.is_some() { "unloop" } else { "r> drop" });
            }
            self.put("exit");
        }
        self.put("then");
        self.depth = before;
    }

    fn main(&mut self) {
        self.put(&format!(": show 16 0 do i 2* {AREA} + 16 + @ mix loop {HASH} @ u. ;\n: main"));
        self.put(&format!(
            "0 {HASH} ! N 72 0 do 25173 * 13849 + dup i 2* {AREA} + 2 - ! loop drop\n"
        ));
        for word in 0..WORDS {
            let (inputs, outputs) = self.words[word];
            // A word with one call is inlined, and one with more need not be.
            for _ in 0..1 + self.below(3) {
                self.depth = 0;
                self.put("N V !");
                self.apply(inputs, outputs, &format!("w{word}"));
                (0..outputs).for_each(|_| self.put("mix"));
            }
            self.put("show\n");
        }
        self.put(";\n");
    }
}
