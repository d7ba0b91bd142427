//! TESTCASE and ENDTEST.

use crate::asm::errors::{Fallible, error, nested_test};
use crate::asm::layout::Layout;
use crate::asm::options::Options;
use crate::asm::read::Reader;
use crate::asm::report::Log;
use crate::asm::symbols::{OutsideTest, Symbols};
use crate::asm::text::Operands;
use crate::image::TestCase;
use crate::source::Span;

const RET: u8 = 0xc9;

/// The test that is being assembled, and what it has interrupted.
struct OpenCase {
    span: Span,
    scope: OutsideTest,
    call_number: u32,
}

#[derive(Default)]
pub struct Cases {
    all: Vec<TestCase>,
    open: Option<OpenCase>,
}

impl Cases {
    /// A build without tests skips it.
    pub fn begin(
        &mut self,
        operands: Operands<'_>,
        options: &Options<'_>,
        reader: &mut Reader,
        symbols: &mut Symbols,
        layout: &mut Layout,
    ) -> Fallible {
        let (name, span) = (operands.only_string(), operands.whole());
        if let Some(open) = &self.open {
            return Err(nested_test(span, open.span));
        }
        if !options.tests {
            reader.conditions_mut().skip_test(operands);
            return name.map(drop);
        }
        let call_number = reader.macros().call_number();
        self.open = Some(OpenCase { span, scope: symbols.begin_test(), call_number });
        layout.begin_test(span, &options.linking)?;
        let entry = layout.location();
        self.all.push(TestCase {
            name: name.clone().unwrap_or_default(),
            span,
            entry,
            end: entry,
            setup: Vec::new(),
        });
        name.map(drop)
    }

    pub fn end(
        &mut self,
        operands: Operands<'_>,
        reader: &mut Reader,
        symbols: &mut Symbols,
        layout: &mut Layout,
        log: &mut Log,
    ) -> Fallible {
        let stray = || error(operands.whole(), "this ENDTEST has no TESTCASE before it");
        let open = self.open.take().ok_or_else(stray)?;
        layout.end_phase();
        if let Some(case) = self.all.last_mut() {
            case.end = layout.location();
            if log.site().expansion.is_none() {
                case.span = case.span.to(operands.whole());
            }
        }
        layout.emit(&[RET], operands, log);
        layout.end_test();
        reader.macros_mut().restore_call_number(open.call_number);
        symbols.end_test(open.scope);
        operands.none()
    }

    /// The number of the test that is open.
    pub fn current(&self) -> Option<usize> {
        self.all.len().checked_sub(1).filter(|_| self.open.is_some())
    }

    pub fn report_open(&self, log: &mut Log) {
        if let Some(open) = &self.open {
            log.report(error(open.span, "this TESTCASE has no ENDTEST"));
        }
    }

    pub fn into_vec(self) -> Vec<TestCase> {
        self.all
    }
}
