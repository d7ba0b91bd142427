//! A small Forth 2012 interpreter, written from the standard, for the programs that we generate.

use std::collections::HashMap;

/// A program that takes more steps than this is too slow to be a test.
const MOST_STEPS: usize = 40_000;

/// When a DO loop ends.
#[derive(Clone, Copy, Default)]
pub enum Loops {
    #[default]
    Forth2012,
    Forth79,
}

#[derive(Default)]
struct Model<'a> {
    loops: Loops,
    tokens: Vec<&'a str>,
    /// For each word of a control structure, the token that it jumps past.
    jumps: HashMap<usize, usize>,
    words: HashMap<&'a str, usize>,
    stack: Vec<u16>,
    returns: Vec<u16>,
    memory: Vec<u8>,
    output: String,
    steps: usize,
}

/// What `main` prints; `None` if it takes too long or its result is unspecified.
pub fn run(source: &str, loops: Loops) -> Option<String> {
    let tokens = source.split_whitespace().collect();
    let mut model = Model { loops, tokens, memory: vec![0; 0x1_0000], ..Model::default() };
    model.match_structures();
    model.call(model.words["main"])?;
    Some(model.output)
}

fn flag(holds: bool) -> u16 {
    if holds { !0 } else { 0 }
}

fn signed(cell: u16) -> i64 {
    i64::from(cell as i16)
}

impl Model<'_> {
    fn match_structures(&mut self) {
        let (mut open, mut leaves) = (Vec::new(), Vec::<Vec<usize>>::new());
        for (at, &token) in self.tokens.iter().enumerate() {
            match token {
                ":" => drop(self.words.insert(self.tokens[at + 1], at + 2)),
                "if" | "begin" | "while" => open.push(at),
                "else" | "then" => {
                    self.jumps.insert(open.pop().unwrap(), at);
                    open.extend((token == "else").then_some(at));
                }
                "repeat" | "until" => {
                    if token == "repeat" {
                        self.jumps.insert(open.pop().unwrap(), at);
                    }
                    self.jumps.insert(at, open.pop().unwrap());
                }
                "do" | "?do" => leaves.push(vec![at]),
                "leave" => leaves.last_mut().unwrap().push(at),
                "loop" | "+loop" => {
                    let exits = leaves.pop().unwrap();
                    self.jumps.insert(at, exits[0]);
                    self.jumps.extend(exits.into_iter().map(|exit| (exit, at)));
                }
                _ => {}
            }
        }
    }

    fn take<const N: usize>(&mut self) -> [u16; N] {
        self.stack.split_off(self.stack.len() - N).try_into().unwrap()
    }

    fn call(&mut self, start: usize) -> Option<()> {
        let mut at = start;
        loop {
            self.steps += 1;
            (self.steps < MOST_STEPS).then_some(())?;
            let jumps = match self.tokens[at] {
                ";" | "exit" => return Some(()),
                "if" | "while" | "until" => self.take() == [0],
                "else" | "repeat" => true,
                "then" | "begin" => false,
                token @ ("do" | "?do" | "loop" | "+loop" | "leave") => self.counted_loop(token),
                "[']" => {
                    at += 1;
                    self.stack.push(self.words[self.tokens[at]] as u16);
                    false
                }
                token => {
                    match (token, self.words.get(token)) {
                        ("recurse", _) => self.call(start)?,
                        ("execute", _) => {
                            let [token] = self.take();
                            self.call(token.into())?;
                        }
                        (_, Some(&word)) => self.call(word)?,
                        _ => self.word(token)?,
                    }
                    false
                }
            };
            at = if jumps { self.jumps[&at] } else { at } + 1;
        }
    }

    fn counted_loop(&mut self, token: &str) -> bool {
        if token.ends_with("do") {
            let [limit, index] = self.take();
            let skips = token == "?do" && limit == index;
            self.returns.extend(if skips { vec![] } else { vec![limit, index] });
            return skips;
        }
        let (index, limit) = (self.returns.pop().unwrap(), self.returns.pop().unwrap());
        let [step] = match token {
            "leave" => return true,
            "loop" => [1],
            _ => self.take(),
        };
        let past_limit = i64::from(index.wrapping_sub(limit)) + signed(step);
        let goes_on = match self.loops {
            Loops::Forth2012 => (0..0x1_0000).contains(&past_limit),
            Loops::Forth79 => {
                (signed(index.wrapping_add(step)) < signed(limit)) == (signed(step) >= 0)
            }
        };
        self.returns.extend(if goes_on { vec![limit, index.wrapping_add(step)] } else { vec![] });
        goes_on
    }

    fn word(&mut self, token: &str) -> Option<()> {
        let depth = self.returns.len();
        let results = match token {
            _ if let Ok(number) = token.parse::<i32>() => vec![number as u16],
            "dup" | "drop" | "swap" | "over" | "rot" | "nip" | "tuck" | "2dup" | "2swap"
            | "2over" => self.shuffle(token),
            "?dup" => self.stack.last().copied().filter(|&top| top != 0).into_iter().collect(),
            "pick" | "roll" => {
                let [index] = self.take();
                let at = self.stack.len() - 1 - usize::from(index);
                vec![if token == "pick" { self.stack[at] } else { self.stack.remove(at) }]
            }
            ">r" => {
                let cell = self.take::<1>();
                self.returns.extend(cell);
                vec![]
            }
            "r>" => vec![self.returns.pop().unwrap()],
            "r@" | "i" => vec![self.returns[depth - 1]],
            "j" => vec![self.returns[depth - 3]],
            "unloop" => self.returns.drain(depth - 2..).filter(|_| false).collect(),
            "u." => {
                let [number] = self.take();
                self.output += &format!("{number} ");
                vec![]
            }
            "@" | "c@" | "!" | "c!" | "+!" | "fill" | "cmove" | "cmove>" => self.access(token),
            _ => self.arithmetic(token)?,
        };
        self.stack.extend(results);
        Some(())
    }

    fn shuffle(&mut self, token: &str) -> Vec<u16> {
        let (inputs, outputs): (usize, &[usize]) = match token {
            "dup" => (1, &[0, 0]),
            "drop" => (1, &[]),
            "swap" => (2, &[1, 0]),
            "over" => (2, &[0, 1, 0]),
            "rot" => (3, &[1, 2, 0]),
            "nip" => (2, &[1]),
            "tuck" => (2, &[1, 0, 1]),
            "2dup" => (2, &[0, 1, 0, 1]),
            "2swap" => (4, &[2, 3, 0, 1]),
            _ => (4, &[0, 1, 2, 3, 0, 1]),
        };
        let taken = self.stack.split_off(self.stack.len() - inputs);
        outputs.iter().map(|&at| taken[at]).collect()
    }

    fn access(&mut self, token: &str) -> Vec<u16> {
        if token.ends_with(['@', '!']) {
            let at = usize::from(self.take::<1>()[0]);
            let old = u16::from_le_bytes([self.memory[at], self.memory[at + 1]]);
            let new = match token {
                "@" => return vec![old],
                "c@" => return vec![old & 0xff],
                "!" => self.take::<1>()[0],
                "c!" => old & 0xff00 | self.take::<1>()[0] & 0xff,
                _ => old.wrapping_add(self.take::<1>()[0]),
            };
            self.memory[at..at + 2].copy_from_slice(&new.to_le_bytes());
            return vec![];
        }
        let [a, b, c] = self.take().map(usize::from);
        match token {
            "fill" => self.memory[a..a + b].fill(c as u8),
            "cmove" => (0..c).for_each(|n| self.memory[b + n] = self.memory[a + n]),
            _ => (0..c).rev().for_each(|n| self.memory[b + n] = self.memory[a + n]),
        }
        vec![]
    }

    fn arithmetic(&mut self, token: &str) -> Option<Vec<u16>> {
        let [b] = self.take();
        let unary = match token {
            "negate" => Some(b.wrapping_neg()),
            "invert" => Some(!b),
            "abs" => Some(signed(b).unsigned_abs() as u16),
            "1+" => Some(b.wrapping_add(1)),
            "1-" => Some(b.wrapping_sub(1)),
            "2*" => Some(b << 1),
            "2/" => Some((signed(b) >> 1) as u16),
            "0=" => Some(flag(b == 0)),
            "0<" => Some(flag(signed(b) < 0)),
            "0>" => Some(flag(signed(b) > 0)),
            _ => None,
        };
        if let Some(result) = unary {
            return Some(vec![result]);
        }
        let [a] = self.take();
        Some(vec![match token {
            "+" => a.wrapping_add(b),
            "-" => a.wrapping_sub(b),
            "*" => a.wrapping_mul(b),
            "and" => a & b,
            "or" => a | b,
            "xor" => a ^ b,
            "lshift" => a.checked_shl(b.into()).unwrap_or(0),
            "rshift" => a.checked_shr(b.into()).unwrap_or(0),
            "=" => flag(a == b),
            "<>" => flag(a != b),
            "<" => flag(signed(a) < signed(b)),
            ">" => flag(signed(a) > signed(b)),
            "u<" => flag(a < b),
            "u>" => flag(a > b),
            "min" => signed(a).min(signed(b)) as u16,
            "max" => signed(a).max(signed(b)) as u16,
            _ => return self.wide_arithmetic(token, a, b),
        }])
    }

    fn wide_arithmetic(&mut self, token: &str, a: u16, b: u16) -> Option<Vec<u16>> {
        let split = |double: i64| vec![double as u16, (double >> 16) as u16];
        let divide = |dividend: i64, divisor: i64| match divisor {
            0 => Some(vec![dividend as u16, 0]),
            _ if dividend.abs() >> 16 >= divisor.abs() => None,
            _ => Some(vec![(dividend % divisor) as u16, (dividend / divisor) as u16]),
        };
        match token {
            "/mod" => divide(signed(a), signed(b)),
            "u/mod" => divide(a.into(), b.into()),
            "m*" => Some(split(signed(a) * signed(b))),
            "um*" => Some(split(i64::from(a) * i64::from(b))),
            "um/mod" => divide(i64::from(a) << 16 | i64::from(self.take::<1>()[0]), b.into()),
            "sm/rem" => divide(signed(a) << 16 | i64::from(self.take::<1>()[0]), signed(b)),
            "d+" | "d-" => {
                let [low, high] = self.take().map(i64::from);
                let second = i64::from(b) << 16 | i64::from(a);
                Some(split((high << 16 | low) + if token == "d+" { second } else { -second }))
            }
            _ => panic!("the model has no `{token}`"),
        }
    }
}
