//! The moves that have been made, as pieces of a key script.

use crate::machine::{KeyScript, Keys, Machine};

struct Move {
    frame: u32,
    /// The keys that are down after it.
    keys: Keys,
    text: String,
}

pub(super) struct Recording {
    /// What comes before the first move.
    pub opening: KeyScript,
    moves: Vec<Move>,
    /// How many of them the machine has been given.
    made: usize,
}

impl Recording {
    pub fn new(opening: KeyScript) -> Self {
        Self { opening, moves: Vec::new(), made: 0 }
    }

    pub fn made(&self) -> usize {
        self.made
    }

    /// The machine is again one that has been given so many.
    pub fn go_back(&mut self, made: usize) {
        self.made = made;
    }

    pub fn keep_only(&mut self, count: usize) {
        self.moves.truncate(count);
    }

    /// Adds whatever makes `keys` the ones that are down.
    pub fn hold(&mut self, frame: u32, keys: Keys) {
        let commands = changes(self.moves.last().map_or_else(Keys::default, |it| it.keys), keys);
        if !commands.is_empty() {
            self.moves.push(Move { frame, keys, text: format!("{{at {frame}}}{commands}") });
        }
    }

    pub fn send(&mut self, frame: u32, bytes: &[u8]) {
        if !bytes.is_empty() {
            let bytes: String = bytes.iter().map(|byte| format!(" {byte:02x}")).collect();
            let text = format!("{{at {frame}}}{{send{bytes}}}");
            self.moves.push(Move { frame, keys: Keys::default(), text });
        }
    }

    /// Gives `machine` the moves up to those of `frame`.
    pub fn make_until(&mut self, frame: u32, machine: &mut Machine) {
        while self.moves.get(self.made).is_some_and(|next| next.frame <= frame) {
            self.make_next(machine);
        }
    }

    /// Says whether there was one.
    pub fn make_next(&mut self, machine: &mut Machine) -> bool {
        let next = self.moves.get(self.made).map(|next| next.make(machine));
        self.made += usize::from(next.is_some());
        next.is_some()
    }

    /// Gives an earlier `machine`, which has had `made` moves, the others that the present one has.
    pub fn bring_up(&self, machine: &mut Machine, made: usize) {
        self.moves[made..self.made].iter().for_each(|it| it.make(machine));
    }

    /// It leaves no key down, so that a person can play on from its end.
    pub fn script(&self, end: u32) -> String {
        let made = &self.moves[..self.made];
        let mut lines: String = made.iter().map(|it| format!("{}\n", it.text)).collect();
        if let Some(last) = made.last().filter(|last| !last.keys.is_empty()) {
            lines += &format!("{{at {end}}}{}\n", changes(last.keys, Keys::default()));
        }
        self.opening.file_with(&lines, end)
    }
}

impl Move {
    fn make(&self, machine: &mut Machine) {
        machine.press_more(&self.text.parse().expect("a move is written in a script's own words"));
    }
}

fn changes(from: Keys, to: Keys) -> String {
    let both = [("release", from.without(to)), ("press", to.without(from))];
    let needed = both.into_iter().filter(|(_, keys)| !keys.is_empty());
    needed.map(|(verb, keys)| format!("{{{verb} {keys}}}")).collect()
}
