//! Words that say where the dictionary is: `ORG`, and µSource's `STACK` and `LINK`.

use crate::basic::SCREEN_STREAM;
use crate::forth::definition::Compiler;
use crate::forth::dictionary::Workbench;
use crate::forth::emulation::{CodeStore, Runner, start_at};
use crate::forth::fault::{Exception, Outcome};
use crate::forth::library::Library;
use crate::forth::memory::Variable;
use crate::forth::options::Options;
use crate::forth::outer::top_level::TopLevel;
use crate::forth::reader::{Lexeme, Reader};
use crate::forth::vocabulary::{HeaderFormat, Throw};
use crate::z80::Address;

pub fn org(
    runner: &Runner,
    code: &mut CodeStore,
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome {
    let origin = Address(bench.pop()?);
    if runner.is_running() || bench.dictionary.names().newest().is_some() || has_data(bench) {
        let message = "`org` must come before all definitions";
        return Err(Exception::new(Throw::STRUCTURE, message).into());
    }
    start_at(Some(origin), runner.machine_stack(), code, library, bench)
}

pub fn stack(
    reader: &mut Reader,
    compiler: &Compiler,
    top_level: &TopLevel,
    runner: &Runner,
    code: &mut CodeStore,
    library: &mut Library,
    bench: &mut Workbench,
) -> Outcome {
    compiler.check_none_open(reader.lexeme(), bench.dictionary)?;
    let top = read_stack_top(reader, bench.options)?;
    if top_level.is_recorded() && has_data(bench) {
        let message =
            "a built program has one dictionary, so `STACK` must come before all definitions";
        return Err(Exception::new(Throw::UNSUPPORTED, message).into());
    }
    let stream = bench
        .memory
        .variables()
        .get(bench.machine, Variable::Stream)
        .unwrap_or(SCREEN_STREAM.into());
    start_at(Some(Address(top) + 1), runner.machine_stack(), code, library, bench)?;
    bench.memory.variables().set(bench.machine, Variable::Stream, stream);
    Ok(())
}

/// Reads the number that must follow `STACK`.
pub fn read_stack_top(reader: &mut Reader, options: &Options) -> Outcome<u16> {
    let name = reader.name()?;
    options.rules().numbers.single(&name.text).ok_or_else(|| {
        let word = &reader.lexeme().text;
        let message = format!("`{word}` must be followed by a number, not `{}`", name.text);
        Exception::new(Throw::NO_NAME, message).at(name.span).into()
    })
}

pub fn link(by: &Lexeme, top_level: &TopLevel, bench: &mut Workbench) -> Outcome {
    let (last, here) = (Address(bench.pop()?), Address(bench.pop()?));
    let advice = "load the dictionary, then write `STACK start-1 here last LINK`; \
                  to build, give its file as an input too";
    let origin = bench.memory.plan().origin;
    if !(origin..here).contains(&last) {
        let message = format!(
            "LAST ({}) is not between the dictionary's start ({}) and HERE ({})",
            last.0, origin.0, here.0
        );
        return Err(Exception::new(Throw::BAD_ADDRESS, message).with_help(advice).into());
    }
    bench.memory.set_here(bench.machine, here);
    bench.relink(HeaderFormat::PLAIN, last, by.span).map_err(|error| error.with_help(advice))?;
    bench.set_latest(last);
    bench.memory.trust_here(here);
    // A built program leaves those bytes to the other module.
    if !top_level.is_recorded() && !bench.options.tests {
        bench.memory.take_over_adopted();
    }
    Ok(())
}

fn has_data(bench: &Workbench) -> bool {
    bench.here() != bench.memory.plan().origin
}
