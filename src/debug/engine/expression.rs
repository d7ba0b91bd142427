//! Expressions, which are those of EXPECT over the program's symbols.

use super::Debugger;
use crate::asm;
use crate::image::{CheckAction, Flag, Location, Probe, Register, Symbol, SymbolKind};
use crate::source::Sources;
use crate::z80::Address;

impl Debugger {
    /// Reads `text` as a value. A name that is all of it may hold any characters, as Forth's do.
    pub fn expression(&self, text: &str) -> Result<Probe, String> {
        let text = text.trim();
        if text.is_empty() {
            return Err("a value is missing".into());
        }
        let image = &self.session().image;
        let probe = probe(text, &image.symbols);
        let symbol = image.symbol(text).filter(|_| !text.bytes().all(|byte| byte.is_ascii_digit()));
        match (probe, symbol) {
            (Ok(Probe::Flag(Flag::Carry)), _) if text.eq_ignore_ascii_case("c") => {
                Ok(Probe::Register(Register::C))
            }
            (Ok(probe @ Probe::Register(_)), _) => Ok(probe),
            (_, Some(symbol)) => Ok(Probe::Number(symbol.value.into())),
            (Err(error), None) => hex_number(text).map(Probe::Number).ok_or(error),
            (probe, None) => probe,
        }
    }

    pub fn number(&self, text: &str) -> Result<i64, String> {
        self.value(&self.expression(text)?)?.number()
    }

    pub fn address(&self, text: &str) -> Result<Address, String> {
        match self.number(text)? {
            number @ 0..=0xFFFF => Ok(Address(number as u16)),
            number => Err(format!("{number} is not an address: those are 0 to 65535")),
        }
    }

    /// As [`Self::address`], with the bank if `text` is a label that has one.
    pub fn location(&self, text: &str) -> Result<Location, String> {
        let address = self.address(text)?;
        let label = self.session().image.symbol(text.trim()).filter(|it| it.address() == address);
        Ok(Location { bank: label.and_then(|label| label.bank), address })
    }
}

/// µSource's debugger takes `FFh`, which to an assembler is a name.
fn hex_number(text: &str) -> Option<i64> {
    u16::from_str_radix(text.strip_suffix(['h', 'H'])?, 16).ok().map(i64::from)
}

fn probe(text: &str, symbols: &[Symbol]) -> Result<Probe, String> {
    let mut sources = Sources::default();
    let file = sources.add_text("command", format!(" expect {text}\n nop\n"));
    let input = asm::Input::Fragment { text: sources.file(file).span(), origin: Address(0) };
    let mut options = asm::Options { tests: true, ..asm::Options::default() };
    // A Forth word called `i` or `and` must not hide the register or the operator.
    let is_visible =
        |symbol: &&Symbol| !matches!(symbol.kind, SymbolKind::Word { .. }) || symbol.name.len() > 3;
    options.linking.externals = symbols.iter().filter(is_visible).cloned().collect();
    let assembly = asm::assemble(&mut sources, &input, &options);
    if let Some(error) = assembly.diagnostics.iter().find(|_| assembly.diagnostics.has_errors()) {
        let help = error.help.as_ref().map(|help| format!("; {help}"));
        return Err(error.headline() + &help.unwrap_or_default());
    }
    match &assembly.image.checks[..] {
        [check] if let CheckAction::Expect(probe) = &check.action => Ok(probe.clone()),
        _ => Err(format!("`{text}` is not one expression")),
    }
}
