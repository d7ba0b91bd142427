//! The directives that ask for files: OUTPUT, TAPOUT, SAVEBIN, SAVETAP and the rest.

use super::devices::device;
use crate::asm::dialect::Save;
use crate::asm::errors::{Fallible, bad_operands, error};
use crate::asm::layout::Layout;
use crate::asm::limits;
use crate::asm::requests::{Action, Extent, ProgramFile, RequestId, Requests};
use crate::asm::text::{FileName, Operands, Token, split_commas};
use crate::asm::values::Calculator;
use crate::formats::TapeBlock;
use crate::z80::Address;

#[derive(Default)]
pub struct Saves {
    requests: Requests,
    /// The requests of OUTPUT and of TAPOUT that are still taking bytes.
    output: Option<RequestId>,
    tape_output: Option<RequestId>,
}

impl Saves {
    pub fn requests(&self) -> &Requests {
        &self.requests
    }

    pub fn save(
        &mut self,
        save: Save,
        operands: Operands<'_>,
        calculator: &mut Calculator<'_, '_>,
        layout: &Layout,
    ) -> Fallible {
        let ended = match save {
            Save::Output | Save::OutputEnd => self.output.take(),
            Save::TapeOutput | Save::TapeOutputEnd => self.tape_output.take(),
            Save::Size => return self.size(operands, calculator, layout),
            _ => None,
        };
        if let Some(request) = ended {
            self.requests.close(request, layout);
        }
        if matches!(save, Save::OutputEnd | Save::TapeOutputEnd) {
            return operands.none();
        }
        let FileName { name, rest, .. } = operands.file_name(calculator.names())?;
        let actions = actions(save, operands, rest, calculator, layout)?;
        let request = self.requests.add(&name, actions, operands.whole(), layout)?;
        match save {
            Save::Output => self.output = Some(request),
            Save::TapeOutput => self.tape_output = Some(request),
            _ => {}
        }
        Ok(())
    }

    fn size(
        &mut self,
        operands: Operands<'_>,
        calculator: &mut Calculator<'_, '_>,
        layout: &Layout,
    ) -> Fallible {
        let sizes = 0..=limits::OUTPUT_BYTES as i64;
        let size = calculator.integer_now(operands, operands.tokens, sizes, "a size", layout)?;
        let missing = || error(operands.whole(), "SIZE needs an OUTPUT before it");
        self.requests.pad_to(self.output.ok_or_else(missing)?, size.unwrap_or(0) as usize);
        Ok(())
    }
}

/// What a directive does to its file. `rest` are the operands after the file's name.
fn actions(
    save: Save,
    operands: Operands<'_>,
    rest: Operands<'_>,
    calculator: &mut Calculator<'_, '_>,
    layout: &Layout,
) -> Fallible<Vec<Action>> {
    Ok(match save {
        Save::Output => match rest.text() {
            "" | "t" | "T" => vec![Action::Empty, Action::Append(Extent::OPEN)],
            "a" | "A" => vec![Action::Append(Extent::OPEN)],
            _ => {
                let message = "OUTPUT is supported only in the modes `t` and `a`";
                return Err(error(operands.whole(), message));
            }
        },
        Save::TapeOutput => {
            vec![Action::AppendBlock(flag(rest, rest.tokens, calculator, layout)?, Extent::OPEN)]
        }
        Save::Binary => vec![
            Action::Empty,
            Action::Append(addresses(rest, rest.split(1)?, calculator, layout)?),
        ],
        Save::Device => vec![Action::Empty, Action::Append(pages(rest, calculator, layout)?)],
        Save::Tape if split_commas(rest.tokens).count() > 1 => tape_file(rest, calculator, layout)?,
        Save::Tape | Save::Snapshot => {
            let file = if save == Save::Tape { ProgramFile::Tape } else { ProgramFile::Snapshot };
            let entry =
                calculator.optional_now(rest, rest.tokens, 0..=0xffff, "an address", layout)?;
            let entry = entry.map(|entry| Address(entry as u16));
            vec![Action::Program(file, device(operands, layout)?.clone(), entry)]
        }
        _ => rest.none().map(|()| vec![Action::Empty])?,
    })
}

fn flag(
    operands: Operands<'_>,
    tokens: &[Token],
    calculator: &mut Calculator<'_, '_>,
    layout: &Layout,
) -> Fallible<u8> {
    let flag = calculator.optional_now(operands, tokens, 0..=255, "a flag", layout)?;
    Ok(flag.map_or(TapeBlock::DATA_FLAG, |flag| flag as u8))
}

/// Without a length, or with one that is too long, the rest of memory.
fn addresses(
    operands: Operands<'_>,
    [start, len]: [&[Token]; 2],
    calculator: &mut Calculator<'_, '_>,
    layout: &Layout,
) -> Fallible<Extent> {
    let start = calculator.integer_now(operands, start, 0..=0xffff, "an address", layout)?;
    let start = start.unwrap_or(0) as usize;
    let len = calculator.optional_now(operands, len, 0..=i32::MAX.into(), "a length", layout)?;
    let end = len.filter(|&len| len > 0).map_or(0x10000, |len| (start + len as usize).min(0x10000));
    Ok(Extent::Addresses(device(operands, layout)?.clone(), start..end))
}

fn pages(
    operands: Operands<'_>,
    calculator: &mut Calculator<'_, '_>,
    layout: &Layout,
) -> Fallible<Extent> {
    let [page, offset, len] = operands.split(3)?;
    let device = device(operands, layout)?;
    let (size, count) = (device.slot_size() as i64, device.page_count() as i64);
    let mut number = |tokens, range, what| {
        calculator.integer_now(operands, tokens, range, what, layout).map(Option::unwrap_or_default)
    };
    let first = number(page, 0..=count - 1, "a page")? * size;
    let start = first + number(offset, -first..=size * count - first, "the offset")?;
    let len = number(len, 0..=size * count - start, "the length")?;
    Ok(Extent::Pages(start as usize..(start + len) as usize))
}

/// A header and its data, or a block without a header.
fn tape_file(
    operands: Operands<'_>,
    calculator: &mut Calculator<'_, '_>,
    layout: &Layout,
) -> Fallible<Vec<Action>> {
    const NONE: i64 = 0x8000;
    let [kind, first, second, third, fourth, fifth] = operands.split(3)?;
    let kind = operands.statement.text_across(kind).to_ascii_lowercase();
    if kind == "headless" {
        let flag = flag(operands, third, calculator, layout)?;
        return Ok(vec![Action::AppendBlock(
            flag,
            addresses(operands, [first, second], calculator, layout)?,
        )]);
    }
    let Some(code) = ["basic", "numbers", "chars", "code"].iter().position(|known| *known == kind)
    else {
        return Err(bad_operands(
            operands.whole(),
            "expected BASIC, CODE, NUMBERS, CHARS or HEADLESS",
        ));
    };
    let mut name = operands
        .with(first)
        .file_name(calculator.names())
        .map(|file| file.name)
        .unwrap_or_default();
    name.push_str(&" ".repeat(10));
    let mut word =
        |tokens| calculator.optional_now(operands, tokens, 0..=0xffff, "this number", layout);
    let (start, len, fourth, fifth) =
        (word(second)?.unwrap_or(0), word(third)?.unwrap_or(0), word(fourth)?, word(fifth)?);
    let array = |mark: i64| (mark | fourth.map_or(1, |letter| letter & 0x1f)) << 8;
    let parameters = match code {
        0 => [fourth.unwrap_or(NONE), fifth.unwrap_or(len)],
        1 => [array(0x80), NONE],
        2 => [array(0xc0), NONE],
        _ => [fourth.unwrap_or(start), fifth.unwrap_or(NONE)],
    };
    let mut header = vec![code as u8];
    header.extend_from_slice(&operands.statement.encoding().original_bytes(&name)[..10]);
    header.extend(
        [len, parameters[0], parameters[1]]
            .into_iter()
            .flat_map(|word| (word as u16).to_le_bytes()),
    );
    let data = Extent::Addresses(
        device(operands, layout)?.clone(),
        start as usize..(start + len) as usize,
    );
    Ok(vec![
        Action::AppendBlock(TapeBlock::HEADER_FLAG, Extent::Literal(header)),
        Action::AppendBlock(TapeBlock::DATA_FLAG, data),
    ])
}
