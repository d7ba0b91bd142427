//! TESTCASE and ENDTEST.

use std::ops::Range;

use crate::asm::errors::{Fallible, OpenTest, error};
use crate::asm::layout::{AreaId, Destination, Layout};
use crate::asm::options::Options;
use crate::asm::read::Reader;
use crate::asm::report::Log;
use crate::asm::symbols::{OutsideTest, Symbols};
use crate::asm::text::{NameId, Operands};
use crate::image::{Placement, Spot, TestCase};
use crate::source::{Diagnostic, Span};

const RET: u8 = 0xc9;

/// The test that is being assembled, and what it has interrupted.
struct OpenCase {
    start: OpenTest,
    scope: OutsideTest,
    call_number: u32,
}

#[derive(Default)]
pub struct Cases {
    all: Vec<Case>,
    open: Option<OpenCase>,
    /// The last ENDTEST, until the program has a label again.
    closed: Option<Closed>,
}

struct Closed {
    span: Span,
    stretch: Stretch,
}

/// A section, and how its addresses stand to the count of bytes. ORG and the like begin another.
#[derive(PartialEq, Eq)]
struct Stretch(AreaId, usize);

impl Stretch {
    fn at(layout: &Layout) -> Self {
        Self(layout.area(), layout.location().physical().wrapping_sub(layout.made()))
    }
}

/// A test, and what it is given at the end, when its bytes and labels are known.
#[derive(Default)]
struct Case {
    test: TestCase,
    offsets: Range<usize>,
    size: usize,
    labels: Vec<NameId>,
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
            return Err(open.start.nested(span));
        }
        if !options.tests {
            reader.conditions_mut().skip_test(operands);
            return name.map(drop);
        }
        let call_number = reader.macros().call_number();
        let start = OpenTest { span, false_end: None };
        self.open = Some(OpenCase { start, scope: symbols.begin_test(), call_number });
        layout.begin_test(span, &options.linking)?;
        let entry = layout.location();
        let test = TestCase {
            name: name.clone().unwrap_or_default(),
            span,
            entry,
            end: entry,
            ..TestCase::default()
        };
        self.all.push(Case { test, ..Case::default() });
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
        let end = layout.location();
        layout.emit(&[RET], operands, log);
        let extent = layout.end_test();
        if let Some(case) = self.all.last_mut() {
            (case.test.end, (case.offsets, case.size)) = (end, extent);
            if log.site().expansion.is_none() {
                case.test.span = case.test.span.to(operands.whole());
            }
        }
        reader.macros_mut().restore_call_number(open.call_number);
        symbols.end_test(open.scope);
        self.closed = Some(Closed { span: operands.whole(), stretch: Stretch::at(layout) });
        operands.none()
    }

    /// The number of the test that is open.
    pub fn current(&self) -> Option<usize> {
        self.all.len().checked_sub(1).filter(|_| self.open.is_some())
    }

    /// Where the next byte goes.
    pub fn spot(&self, layout: &Layout) -> Spot {
        Spot::new(self.current(), layout.location())
    }

    /// Refuses what has a meaning only in a test.
    pub fn require_open(&self, operands: Operands<'_>) -> Fallible {
        if self.open.is_some() {
            return Ok(());
        }
        let message = format!("{} can stand only between TESTCASE and ENDTEST", operands.name());
        Err(error(operands.whole(), message))
    }

    /// A warning for a check that follows an ENDTEST with no way into the program between them.
    pub fn stray_check(&self, operands: Operands<'_>, layout: &Layout) -> Option<Diagnostic> {
        let is_stray =
            |closed: &&Closed| self.open.is_none() && closed.stretch == Stretch::at(layout);
        let closed = self.closed.as_ref().filter(is_stray)?;
        let message = format!("this {} is in no test, and no label leads to it", operands.name());
        let warning = Diagnostic::warning(message).at(operands.whole());
        Some(warning.with_related(closed.span, "the last test ends here"))
    }

    /// For a label, as against a constant.
    pub fn note_entrance(&mut self) {
        self.closed = None;
    }

    pub fn note_label(&mut self, key: NameId) {
        if let Some(test) = self.current() {
            self.all[test].labels.push(key);
        }
    }

    /// Notes a label that is spelt ENDTEST.
    pub fn note_false_end(&mut self, span: Span) {
        if let Some(open) = &mut self.open {
            open.start.false_end.get_or_insert(span);
        }
    }

    pub fn note_placement(&mut self, test: usize, placement: Placement) {
        self.all[test].test.placements.push(placement);
    }

    pub fn report_open(&self, log: &mut Log) {
        if let Some(open) = &self.open {
            log.report(open.start.unclosed());
        }
    }

    pub fn into_vec(self, layout: &Layout, symbols: &Symbols) -> Vec<TestCase> {
        let finished = |Case { test, offsets, size, labels }| TestCase {
            setup: vec![layout.gathered(Destination::Memory, test.entry.address, size, offsets)],
            labels: labels.into_iter().filter_map(|key| symbols.export(key)).collect(),
            ..test
        };
        self.all.into_iter().map(finished).collect()
    }
}
