//! Puts a tape, a snapshot or a .nex file into a machine.

use std::path::{Path, PathBuf};

use super::loading::{finish_loading, run_loader};
use crate::basic::rom::USR_RETURN;
use crate::build::{Input, LoadError, Project};
use crate::formats::{Snapshot, Tape, TapeFileKind, nex::Nex};
use crate::image::{Image, Model, Segment};
use crate::machine::Machine;
use crate::source::Diagnostic;
use crate::z80::Address;

/// The machine as it is when the program of `files` begins, with `more_tape` after their blocks.
/// If USR has called the program, also the stack pointer with which it will come back.
pub(super) fn start<'a>(
    project: &Project,
    files: impl IntoIterator<Item = &'a (PathBuf, Input)>,
    more_tape: &Tape,
) -> Result<(Machine, Option<u16>), LoadError> {
    let mut machine = project.machine(project.model)?;
    let mut tape = Tape::default();
    let mut is_started = false;
    for (path, input) in files {
        match input {
            Input::Tape(more) => tape.append(more),
            Input::Snapshot(snapshot) if !std::mem::replace(&mut is_started, true) => {
                machine = project.machine(model_for(snapshot, path, project)?)?;
                machine.restore(snapshot);
            }
            Input::Nex(nex) if !std::mem::replace(&mut is_started, true) => {
                start_nex(&mut machine, nex)?
            }
            _ => {
                return Err(LoadError::Call(format!(
                    "{} cannot be run together with a tape or snapshot; only a map can",
                    path.display()
                )));
            }
        }
    }
    tape.append(more_tape);
    machine.insert_tape(tape);
    if is_started {
        let top = Address(machine.registers().sp);
        let usr_sp = (machine.peek_word(top) == USR_RETURN.0).then_some((top + 2).0);
        return Ok((machine, usr_sp));
    }
    if !machine.has_basic() {
        return Err(LoadError::Call("a tape needs a Spectrum with BASIC in its ROM".into()));
    }
    Ok(run_loader(machine))
}

/// The project's machine, if it can play `snapshot`. If not, `--machine` is refused, and any
/// other choice gives way.
fn model_for(snapshot: &Snapshot, path: &Path, project: &Project) -> Result<Model, LoadError> {
    let machine = project.model.description();
    let need = match () {
        () if !machine.has_sinclair_rom() => "is of a Spectrum",
        () if snapshot.has_paging() && !machine.memory.has_paging() => "is of a 128K",
        () if snapshot.is_in_editor_rom() && !machine.memory.has_editor_rom => {
            "has the 128K's editor ROM paged in"
        }
        () => return Ok(project.model),
    };
    match project.settings.model {
        None => Ok(snapshot.model),
        Some(_) => Err(LoadError::Call(format!(
            "{} {need}, so this `--machine` cannot run it; leave the flag out",
            path.display()
        ))),
    }
}

/// The machine with all of `files` in memory, for a caller that will not go on with the program.
/// Tapes that do not load themselves have their CODE put where its headers say.
pub(super) fn load(project: &Project, files: &[(PathBuf, Input)]) -> Result<Machine, LoadError> {
    let (mut tape, mut code) = (Tape::default(), Image::default());
    for (_, input) in files {
        match input {
            Input::Tape(more) => tape.append(more),
            _ => return Ok(start(project, files, &Tape::default())?.0),
        }
    }
    for file in tape.files() {
        match file.header.kind {
            TapeFileKind::Program { first_line: Some(_), .. } => {
                let machine = finish_loading(start(project, files, &Tape::default())?.0);
                return match machine.tape_fault() {
                    Some(fault) => Err(Diagnostic::error(fault).into()),
                    None => Ok(machine),
                };
            }
            TapeFileKind::Code { start } => {
                let fitting = file.data.iter().take(0x1_0000 - start.index());
                code.segments.push(Segment::new(start, fitting.copied().collect()));
            }
            _ => {}
        }
    }
    if let Some(fault) = tape.fault() {
        return Err(Diagnostic::error(fault).into());
    }
    if code.segments.is_empty() {
        let message = format!("{} has neither a loader nor CODE", files[0].0.display());
        return Err(Diagnostic::error(message).into());
    }
    let mut machine = project.machine(project.model)?;
    machine.load(&code)?;
    Ok(machine)
}

fn start_nex(machine: &mut Machine, nex: &Nex) -> Result<(), Diagnostic> {
    if machine.model() != nex.image.model {
        return Err(Diagnostic::error("a .nex file needs `--machine next`"));
    }
    let entry = nex
        .image
        .entry
        .ok_or_else(|| Diagnostic::error("this .nex file only loads, and has no entry point"))?;
    let mut snapshot = machine.snapshot();
    (snapshot.border, snapshot.port_7ffd) =
        (nex.border, snapshot.port_7ffd & !7 | nex.entry_bank.0 & 7);
    machine.restore(&snapshot);
    nex.image.segments.iter().for_each(|segment| machine.store(segment.start, &segment.bytes));
    machine.registers_mut().sp = nex.sp.0;
    if machine.peek_word(nex.sp) == USR_RETURN.0 {
        machine.pop();
        machine.call(entry);
    } else {
        machine.jump(entry);
    }
    Ok(())
}
