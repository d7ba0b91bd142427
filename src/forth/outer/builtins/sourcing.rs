//! Words that open, show and move about in inputs.

use crate::forth::fault::{Exception, Outcome};
use crate::forth::memory::{Memory, Stack, TextUse};
use crate::forth::reader::{Input, Reader};
use crate::forth::vocabulary::builtin::Sourcing;
use crate::forth::vocabulary::{Throw, decode_name};
use crate::machine::Machine;
use crate::source::{Include, Sources};
use crate::z80::Address;

pub fn perform(
    word: Sourcing,
    reader: &mut Reader,
    memory: &mut Memory,
    machine: &mut Machine,
    sources: &mut Sources,
) -> Outcome {
    let (once, stack) =
        (matches!(word, Sourcing::Require | Sourcing::Required), memory.stack_mut());
    match word {
        Sourcing::Source => {
            let input = reader.input();
            let address = source_address(input, memory, machine)?;
            memory.stack_mut().push_string(machine, address, input.line().len())
        }
        Sourcing::SourceId => {
            let is_string = reader.input().address().is_some();
            stack.push(machine, if is_string { u16::MAX } else { reader.depth() as u16 - 1 })
        }
        Sourcing::Refill => stack.push_flag(machine, reader.input().refill()),
        Sourcing::SaveInput => {
            let (depth, line) = (reader.depth(), reader.input().line_number());
            let cells = [depth, line, line >> 16, reader.input().offset(), 4];
            cells.into_iter().try_for_each(|cell| stack.push(machine, cell as u16))
        }
        Sourcing::RestoreInput => restore_input(reader, stack, machine),
        Sourcing::EndInput => {
            while reader.input().refill() {}
            reader.input().skip_line();
            Ok(())
        }
        Sourcing::Evaluate | Sourcing::EvaluateBlock => {
            let block = if let Sourcing::Evaluate = word { 0 } else { stack.pop(machine)? };
            let (address, text) = stack.pop_string(machine)?;
            reader.open(Input::string(address, text, block))
        }
        Sourcing::Include | Sourcing::Require => {
            include(&file_name(reader)?, once, reader, sources)
        }
        Sourcing::Included | Sourcing::Required => {
            include(&decode_name(stack.pop_string(machine)?.1), once, reader, sources)
        }
    }
}

/// Where Z80 code can find the line that is in view.
pub(super) fn source_address(
    input: &Input,
    memory: &mut Memory,
    machine: &mut Machine,
) -> Outcome<Address> {
    match input.address().filter(|&address| memory.is_text_in_reach(address)) {
        Some(address) => Ok(address),
        None => memory.add_text(machine, TextUse::Line, input.line()),
    }
}

fn restore_input(reader: &mut Reader, stack: &mut Stack, machine: &mut Machine) -> Outcome {
    let count = stack.pop(machine)?;
    let cells = (0..count).map(|_| stack.pop(machine).map(usize::from));
    let mut has_failed = true;
    if let [offset, high, low, depth] = cells.collect::<Outcome<Vec<_>>>()?[..]
        && depth == reader.depth()
        && (reader.input().address().is_some() || reader.input().go_to_line(high << 16 | low))
    {
        reader.input().seek(offset);
        has_failed = false;
    }
    stack.push_flag(machine, has_failed)
}

pub(super) fn file_name(reader: &mut Reader) -> Outcome<String> {
    let name = reader.name()?;
    Ok(reader.input().file_name(name))
}

fn include(name: &str, once: bool, reader: &mut Reader, sources: &mut Sources) -> Outcome {
    let file = sources.include(Include::Quoted(name), reader.lexeme().span.unwrap_or_default());
    let file = file.map_err(|error| Exception::new(Throw::NO_FILE, error.to_string()))?;
    if !reader.note_file(file, sources) && once {
        return Ok(());
    }
    reader.open(Input::file(sources, file))
}
