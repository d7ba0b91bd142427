//! Hands µSource's own directives to the code for each.

use super::opt::OptionBits;
use super::speech;
use super::streams::{self, ObjectStreams};
use crate::asm::assembly::Assembly;
use crate::asm::dialect::{Own, Usource};
use crate::asm::directives::messages::refusal;
use crate::asm::errors::Fallible;
use crate::asm::extension::contract::Extension;
use crate::asm::parts::Parts;
use crate::asm::text::Operands;
use crate::asm::values::Calculator;
use crate::source::Sources;

#[derive(Default)]
pub struct Hooks {
    bits: OptionBits,
    objects: ObjectStreams,
}

impl Extension for Hooks {
    fn directive(
        &mut self,
        own: Own,
        operands: Operands<'_>,
        parts: &mut Parts<'_>,
        _: &mut Sources,
    ) -> Fallible {
        let Parts { options, symbols, values, layout, listing, log, .. } = parts;
        let (calculator, open) =
            (&mut Calculator::new(values, symbols, log), &options.open_streams);
        let Own::Usource(directive) = own else {
            return Err(refusal(operands, calculator.rules()));
        };
        match directive {
            Usource::List => streams::list(operands, open, calculator, layout, listing),
            Usource::Obj => self.objects.obj(operands, open, calculator, layout),
            Usource::Opt => self.bits.opt(operands, calculator, layout, listing),
            Usource::Speech => speech::defv(operands, calculator, layout, log),
        }
    }

    fn next_pass(self: Box<Self>) -> Box<dyn Extension> {
        Box::new(Self::default())
    }

    fn finish(&mut self, assembly: &mut Assembly, parts: &mut Parts<'_>) {
        assembly.terminate_on_error = self.bits.terminates_on_error();
        assembly.wait_on_error = self.bits.waits_on_error();
        assembly.streams = self.objects.write(&parts.layout, &mut parts.log);
    }
}
