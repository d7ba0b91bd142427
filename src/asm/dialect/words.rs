//! The words that a dialect's tables give meanings to.

use super::directive::{CheckKind, Directive, Test};
use super::operator::{Binary, Operator};
use super::rules::Rules;
use crate::z80::isa::{Mnemonic, Shape};

/// The meanings of one word or symbol. Its place in a statement chooses among them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Word {
    pub mnemonic: Option<Mnemonic>,
    pub directive: Option<Directive>,
    pub register: Option<Shape>,
    /// Its meaning where an operand is due.
    pub prefix: Option<Operator>,
    pub infix: Option<(Binary, u8)>,
    /// Whether it gives way to a user's label or macro.
    pub is_added: bool,
    /// Whether it starts with a character that can make a name local or global.
    pub has_sigil: bool,
}

impl Word {
    pub fn is_operation(&self) -> bool {
        self.mnemonic.is_some() || self.directive.is_some()
    }

    pub fn add_operator(&mut self, operator: Operator) {
        match operator {
            Operator::Infix(binary, power) => self.infix = Some((binary, power)),
            _ => self.prefix = Some(operator),
        }
    }

    /// Adds those of `operators` that are spelt `text`, in either case.
    pub fn add_spelt<'o>(
        &mut self,
        text: &str,
        operators: impl IntoIterator<Item = &'o (&'o str, Operator)>,
    ) {
        let spelt = operators.into_iter().filter(|(it, _)| it.eq_ignore_ascii_case(text));
        spelt.for_each(|&(_, operator)| self.add_operator(operator));
    }
}

/// The directives of ours that every dialect has, as if among its added ones.
const OURS: &[(&str, Directive)] = &[
    ("section", Directive::Section),
    ("incpng", Directive::IncludePicture),
    ("inczx0", Directive::IncludePacked),
    ("zx0", Directive::Pack),
    ("endzx0", Directive::EndPack),
    ("testcase", Directive::Test(Test::Begin)),
    ("endtest", Directive::Test(Test::End)),
    ("expect", Directive::Test(Test::Check(CheckKind::Expect))),
    ("press", Directive::Test(Test::Check(CheckKind::Press))),
    ("wait", Directive::Test(Test::Check(CheckKind::Wait))),
];

impl Rules {
    /// These are no words of any dialect. They have a meaning only as an operation that would
    /// else be unknown, and so take no name from a program.
    pub fn spare_word(&self, word: &str) -> Option<CheckKind> {
        let word = word.strip_prefix('.').filter(|_| self.dotted_directives).unwrap_or(word);
        let words =
            [("given", CheckKind::Given), ("stub", CheckKind::Stub), ("fail", CheckKind::Fail)];
        words.into_iter().find(|(text, _)| word.eq_ignore_ascii_case(text)).map(|(_, kind)| kind)
    }

    /// Offers each of the dialect's words in lower case, with a way to record its meaning.
    pub fn each_word(&self, mut offer: impl FnMut(&str, &dyn Fn(&mut Word))) {
        let zilog = Mnemonic::ALL.iter().map(|&mnemonic| (mnemonic.name(), mnemonic));
        for (text, mnemonic) in zilog.chain(self.instructions.mnemonics.iter().copied()) {
            let is_added = mnemonic.is_next_only() || mnemonic == Mnemonic::Sll;
            offer(text, &|word| (word.mnemonic, word.is_added) = (Some(mnemonic), is_added));
        }
        let zilog = Shape::ALL.iter().filter(|&&shape| shape < Shape::AtBc);
        let zilog = zilog.map(|&shape| (shape.name(), shape));
        for (text, shape) in zilog.chain(self.instructions.registers.iter().copied()) {
            let is_added = (Shape::Ixh..=Shape::Iyl).contains(&shape) || shape == Shape::F;
            offer(text, &|word| (word.register, word.is_added) = (Some(shape), is_added));
        }
        for &(text, operator) in self.operators {
            offer(text, &|word| word.add_operator(operator));
        }
        for &(text, directive) in self.directives {
            offer(text, &|word| word.directive = Some(directive));
        }
        for (text, directive) in self.yielding_directives() {
            offer(text, &|word| (word.directive, word.is_added) = (Some(directive), true));
        }
    }

    /// All the directives that give way to a user's label or macro.
    pub(super) fn yielding_directives(&self) -> impl Iterator<Item = (&'static str, Directive)> {
        let refused = self.refused.iter().map(|&text| (text, Directive::Refused));
        self.added_directives.iter().chain(OURS).copied().chain(refused)
    }

    /// Whether `word`, in lower case, is one of the dialect's instructions or directives.
    pub fn has_operation(&self, word: &str) -> bool {
        let bare = word.strip_prefix('.').filter(|_| self.dotted_directives);
        let mut found = false;
        self.each_word(|text, describe| {
            let mut meaning = Word::default();
            describe(&mut meaning);
            found |= text == word && meaning.is_operation()
                || Some(text) == bare && meaning.directive.is_some();
        });
        found
    }
}
