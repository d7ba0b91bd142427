//! CP/M's console: the BIOS's plain bytes, and the BDOS's echo, tabs and line editing.

use std::ops::ControlFlow::{self, Break, Continue};

use super::typist::Typist;
use crate::machine::hardware::Hardware;
use crate::machine::stop::Stop;

const fn control(letter: u8) -> u8 {
    letter & 0x1F
}

const REBOOT: u8 = control(b'C');
const NEW_ROW: u8 = control(b'E');
const BACKSPACE: u8 = control(b'H');
const PRINTER_ECHO: u8 = control(b'P');
const RETYPE: u8 = control(b'R');
const PAUSE: u8 = control(b'S');
const ABANDON_LINE: u8 = control(b'U');
const ERASE_LINE: u8 = control(b'X');
const RUB_OUT: u8 = 0x7F;
const TAB_WIDTH: u8 = 8;

/// A line that is being typed.
#[derive(Clone, Default)]
struct Line {
    /// Where the prompt ended.
    start: u8,
    /// Each with the column at which its echo began.
    characters: Vec<(u8, u8)>,
}

#[derive(Clone, Default)]
pub struct Console {
    pub typist: Typist,
    /// As the BDOS counts it, which knows nothing of the BIOS's output and starts again at LF.
    column: u8,
    /// While it waits for the rest.
    line: Option<Line>,
}

pub fn send(hardware: &mut Hardware, byte: u8) -> u8 {
    hardware.send_to_terminal(byte);
    byte
}

/// After Ctrl-S the BDOS waits for another key, and reboots if that is Ctrl-C.
pub fn obey_pause(hardware: &mut Hardware) -> ControlFlow<Stop> {
    let waiting = &mut hardware.serial_mut().waiting;
    match (waiting.front(), waiting.get(1)) {
        (Some(&PAUSE), None) => return Break(Stop::NeedsInput),
        (Some(&PAUSE), Some(&REBOOT)) => return Break(Stop::Returned),
        (Some(&PAUSE), _) => drop(waiting.drain(..2)),
        _ => {}
    }
    Continue(())
}

fn is_echoed(byte: u8) -> bool {
    matches!(byte, b' '..|b'\r'| b'\n' | b'\t' | BACKSPACE)
}

impl Console {
    pub fn write(&mut self, hardware: &mut Hardware, text: &[u8]) -> ControlFlow<Stop> {
        obey_pause(hardware)?;
        self.show(hardware, text);
        Continue(())
    }

    pub fn read_with_echo(&mut self, hardware: &mut Hardware) -> ControlFlow<Stop, u8> {
        let byte = self.typist.take_key(hardware)?;
        if is_echoed(byte) {
            self.show(hardware, &[byte]);
        }
        Continue(byte)
    }

    /// Reads until the line ends or has `room` characters.
    pub fn read_line(
        &mut self,
        hardware: &mut Hardware,
        room: usize,
    ) -> ControlFlow<Stop, Vec<u8>> {
        let mut line = self.line.take().unwrap_or(Line { start: self.column, ..Line::default() });
        while line.characters.len() < room.max(1) {
            let Continue(key) = self.typist.take_key(hardware) else {
                self.line = Some(line);
                return Break(Stop::NeedsInput);
            };
            if matches!(key, b'\r' | b'\n') {
                break;
            }
            self.edit(hardware, &mut line, key);
            if let [(REBOOT, _)] = line.characters[..] {
                return Break(Stop::Returned);
            }
        }
        self.show(hardware, b"\r");
        Continue(line.characters.into_iter().map(|(character, _)| character).collect())
    }

    fn edit(&mut self, hardware: &mut Hardware, line: &mut Line, key: u8) {
        match key {
            BACKSPACE => {
                let column = line.characters.pop().map_or(self.column, |(_, column)| column);
                self.erase_to(hardware, column);
            }
            RUB_OUT => {
                line.characters.pop().iter().for_each(|&(last, _)| self.echo(hardware, last))
            }
            NEW_ROW => {
                self.show(hardware, b"\r\n");
                line.start = 0;
            }
            ERASE_LINE => {
                line.characters.clear();
                self.erase_to(hardware, line.start);
            }
            ABANDON_LINE | RETYPE => {
                self.show(hardware, &[&b"#\r\n"[..], &vec![b' '; line.start.into()]].concat());
                let typed = std::mem::take(&mut line.characters);
                for (character, _) in typed.into_iter().filter(|_| key == RETYPE) {
                    self.edit(hardware, line, character);
                }
            }
            // There is no printer.
            PRINTER_ECHO => {}
            _ => {
                line.characters.push((key, self.column));
                self.echo(hardware, key);
            }
        }
    }

    fn echo(&mut self, hardware: &mut Hardware, key: u8) {
        match is_echoed(key) {
            true => self.show(hardware, &[key]),
            false => self.show(hardware, &[b'^', key | 0x40]),
        }
    }

    fn erase_to(&mut self, hardware: &mut Hardware, column: u8) {
        (column..self.column).for_each(|_| self.show(hardware, &[BACKSPACE, b' ', BACKSPACE]));
    }

    fn show(&mut self, hardware: &mut Hardware, text: &[u8]) {
        for &byte in text {
            self.column = match byte {
                b'\t' => {
                    let gap = TAB_WIDTH - self.column % TAB_WIDTH;
                    self.show(hardware, &vec![b' '; gap.into()]);
                    continue;
                }
                b'\n' => 0,
                BACKSPACE => self.column.saturating_sub(1),
                ..b' ' | RUB_OUT => self.column,
                _ => self.column.wrapping_add(1),
            };
            send(hardware, byte);
        }
    }
}
