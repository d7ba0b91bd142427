//! LIST, OBJ and OPT.

use super::{Operands, Pass};
use crate::asm::dialect::Directive;
use crate::asm::errors::{Fallible, bad_stream};
use crate::asm::listing::{OptionBits, SCREEN};
use crate::asm::output::Destination;

impl Pass<'_> {
    pub(super) fn choose_stream(
        &mut self,
        directive: Directive,
        operands: Operands<'_>,
    ) -> Fallible {
        let [tokens] = operands.split(1)?;
        let Some(stream) = self.integer_now(operands, tokens, 0..=15, "a stream")? else {
            return Ok(());
        };
        // Stream 1 is the lower screen to LIST, and memory to OBJ.
        let stream =
            if directive == Directive::List && stream == 1 { SCREEN } else { stream as u8 };
        if stream > SCREEN && !self.job.options.open_streams.contains(&stream) {
            let error =
                bad_stream(operands.statement.span(tokens), format!("stream {stream} is not open"));
            return Err(error.with_help(format!("give it a file with `--stream {stream}=FILE`")));
        }
        if directive == Directive::List {
            self.listing.send_to(stream);
            return Ok(());
        }
        self.output.end_run();
        self.output.destination = match stream {
            0 => Destination::Nowhere,
            1 => Destination::Memory,
            _ => {
                self.object_streams.insert(stream);
                Destination::Stream(stream)
            }
        };
        Ok(())
    }

    pub(super) fn opt(&mut self, operands: Operands<'_>) -> Fallible {
        let [tokens] = operands.split(1)?;
        if operands.text().starts_with("--") {
            let advice =
                self.rules.elsewhere("an OPT of command-line options", |other| other.text_defines);
            return Err(advice
                .into_iter()
                .fold(self.refuse(operands), |error, advice| error.with_help(advice)));
        }
        if let Some(bits) = self.integer_now(operands, tokens, 0..=127, "OPT")? {
            self.listing.set_options(OptionBits(bits as u8));
            self.output.check_again();
        }
        Ok(())
    }
}
