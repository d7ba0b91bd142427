//! The registers, and the memory that each pair points to. What has changed is starred.

use ratatui::style::Stylize;
use ratatui::text::{Line, Span};

use super::scene::View;
use super::text::hex_bytes;
use crate::image::Bank;
use crate::z80::Address;
use crate::z80::cpu::Registers;

const POINTED_BYTES: usize = 8;

type Pair = fn(&Registers) -> u16;

/// Each row's pair, and its twin in the other set.
const PAIRS: [(&str, Pair, Option<Pair>); 7] = [
    ("BC", |it| it.bc, Some(|it| it.bc_alt)),
    ("DE", |it| it.de, Some(|it| it.de_alt)),
    ("HL", |it| it.hl, Some(|it| it.hl_alt)),
    ("IX", |it| it.ix, None),
    ("IY", |it| it.iy, None),
    ("SP", |it| it.sp, None),
    ("PC", |it| it.pc, None),
];

impl View<'_> {
    pub(super) fn registers(&self) -> Vec<Line<'static>> {
        let now = self.machine.registers();
        let mut first = self.pair("AF", Registers::af).to_vec();
        first.extend(self.flags());
        first.push(if self.settings.is_alternate { " ALT".yellow().bold() } else { "    ".into() });
        first.push(" ".repeat(13).into());
        first.extend(self.pair("AF'", |it| it.af_alt));
        let mut lines = vec![Line::from(first)];
        let interrupts = if now.iff1 { "EI" } else { "DI" };
        let mut notes = [
            format!("IR  {:02X}{:02X}", now.i, now.r),
            format!("IM {}  {interrupts}", now.im as u8),
            self.machine
                .location(Bank::WINDOW)
                .bank
                .map(|bank| format!("bank {}", bank.0))
                .unwrap_or_default(),
            if self.machine.is_halted() { "halted".into() } else { String::new() },
        ]
        .into_iter();
        for (name, pair, twin) in PAIRS {
            let mut spans = self.pair(name, pair).to_vec();
            spans.push(self.pointed(pair(now)));
            match twin {
                Some(twin) => spans.extend(self.pair(&format!("{name}'"), twin)),
                None => spans.extend(notes.next().map(Span::from)),
            }
            lines.push(spans.into());
        }
        let pointer = self.settings.pointer.0;
        let tstates = self.machine.tstates().saturating_sub(self.origin);
        let time = ["T ".cyan(), tstates.to_string().into()];
        let pointer = ["M  ".cyan(), format!("{pointer:04X}  ").into(), self.pointed(pointer)];
        lines.push(pointer.into_iter().chain(time).collect());
        lines
    }

    fn pair(&self, name: &str, read: Pair) -> [Span<'static>; 2] {
        let value = read(self.machine.registers());
        let shown = match value == read(&self.settings.before) {
            true => format!("{value:04X}  ").into(),
            false => format!("{value:04X}* ").yellow().bold(),
        };
        [format!("{name} ").cyan(), shown]
    }

    fn pointed(&self, address: u16) -> Span<'static> {
        format!("{}  ", hex_bytes(&self.machine.read(Address(address), POINTED_BYTES))).into()
    }

    /// From bit 7 down: a letter where the flag is set.
    fn flags(&self) -> impl Iterator<Item = Span<'static>> {
        let (now, before) = (self.machine.registers().f, self.settings.before.f);
        "SZ5H3PNC".chars().enumerate().map(move |(index, letter)| {
            let bit = 0x80 >> index;
            let shown = Span::from(if now & bit == 0 { '-' } else { letter }.to_string());
            if (now ^ before) & bit == 0 { shown } else { shown.yellow().bold() }
        })
    }
}
