//! SjASMPlus's OPT, which changes how later statements are read, and its two prefixes to an
//! operation: `.count` and `@`.

use super::head::Head;
use super::{Operands, Pass};
use crate::asm::errors::{Fallible, error, quote};
use crate::asm::text::{Kind, Statement};
use crate::image::Model;
use crate::source::Sources;

impl Pass<'_> {
    pub(super) fn syntax_options(&mut self, operands: Operands<'_>) -> Fallible {
        let refuse = |option: &str| {
            error(
                operands.whole(),
                format!("sjasmplus's option {} is not supported", quote(option)),
            )
        };
        for option in operands.text().split_whitespace() {
            match option.split_once('=').unwrap_or((option, "")) {
                ("push", "") => self.pushed_options.push((self.spellings, self.macro_rules)),
                ("pop", "") => {
                    let missing =
                        || error(operands.whole(), "this OPT pop has no OPT push before it");
                    (self.spellings, self.macro_rules) =
                        self.pushed_options.pop().ok_or_else(missing)?;
                }
                ("reset", "") => {
                    (self.spellings, self.macro_rules) =
                        (self.rules.instructions, self.rules.macros)
                }
                ("--syntax", letters) => {
                    if let Some(letter) =
                        letters.chars().find(|&letter| !"abfFilLmsw".contains(letter))
                    {
                        return Err(refuse(&format!("--syntax={letter}")));
                    }
                    self.spellings.single_comma_lists &= !letters.contains('a');
                    self.spellings.brackets_may_group &= !letters.contains('b');
                    self.macro_rules.within_words &= !letters.contains('s');
                }
                ("--zxnext", _) => self.model = Model::Next,
                ("--dirbol", "") => self.spellings.unindented_directives = true,
                ("--reversepop", "") => self.spellings.reversed_pops = true,
                (
                    "--nofakes" | "--cleanonerror" | "listoff" | "liston" | "listall" | "listact"
                    | "listmc",
                    "",
                ) => {}
                _ if option.starts_with("-W") => {}
                _ => return Err(refuse(option)),
            }
        }
        Ok(())
    }

    /// `None` if the unknown operation has neither prefix.
    pub(super) fn prefixed_operation(
        &mut self,
        operands: Operands<'_>,
        sources: &mut Sources,
    ) -> Option<Fallible> {
        let Operands { statement, keyword, tokens } = operands;
        let text = statement.text_of(keyword);
        if let Some(bare) = text.strip_prefix('@').filter(|_| self.rules.macros.replace_any_word) {
            let word = *self
                .calculator
                .names
                .word(self.calculator.names.find(&bare.to_ascii_lowercase())?);
            let rest = &statement.tokens[statement.tokens.len() - tokens.len() - 1..];
            let head = Head { label: &[], has_colon: false, operation: word.into(), rest };
            return word.is_operation().then(|| self.perform(statement, &head, sources));
        }
        let digits = text.strip_prefix('.').filter(|_| self.rules.labels.numbered)?;
        let (count, repeated) = match tokens {
            [open, ..] if digits.is_empty() && open.kind == Kind::Open => {
                let (count, repeated) = self.split_juxtaposed(tokens);
                (self.integer_now(operands, count, 0..=i32::MAX.into(), "the count"), repeated)
            }
            _ => (Ok(Some(digits.parse::<u32>().ok()?.into())), tokens),
        };
        let mut line = Statement::default();
        line.begin_edit(statement);
        line.end_edit(statement, repeated.first()?.start as usize);
        line.at_margin = false;
        line.lex(self.lexer, &mut self.calculator.names);
        Some(count.map(|count| self.repeat_statement(&line, count.unwrap_or(0), operands)))
    }
}
