//! Repeats the pass until all that it assumed of later text has come true.

use super::assembly::Assembly;
use super::limits;
use super::options::{Dialect, Input, Options};
use super::pass::{Carried, Job, Pass};
use crate::source::Sources;

/// Assembles one module.
pub fn assemble(sources: &mut Sources, input: &Input, options: &Options<'_>) -> Assembly {
    let defines = options.defines.iter().map(|(name, value)| {
        let id = sources.add_text(format!("-D {name}"), value.replace('\n', " "));
        (name.as_str(), sources.file(id).span())
    });
    let rules = options.dialect.unwrap_or(Dialect::Usource).rules();
    let job = Job { input, options, rules, defines: defines.collect() };
    let mut pass = settle(&job, sources, 0);
    if !pass.is_settled() {
        pass.report_unsettled(limits::PASSES);
    } else if let Some(index) = arbitrary_guess(&pass, &job, sources) {
        pass.reject_guess(index);
    }
    pass.finish()
}

fn settle<'a>(job: &'a Job<'a>, sources: &mut Sources, stand_in: i64) -> Pass<'a> {
    let mut pass = Pass::run(job, sources, Carried::new(job.rules, stand_in));
    for _ in 1..limits::PASSES {
        if pass.is_settled() {
            break;
        }
        pass = Pass::run(job, sources, pass.carry());
    }
    pass
}

/// `DEFS later-$` settles at whatever it is first given. Starting from another value shows that.
fn arbitrary_guess(pass: &Pass<'_>, job: &Job<'_>, sources: &mut Sources) -> Option<usize> {
    let guesses = pass.guesses();
    if !guesses.iter().any(Option::is_some) {
        return None;
    }
    let other = settle(job, sources, 1);
    let others = other.is_settled().then(|| other.guesses())?;
    guesses
        .iter()
        .zip(others)
        .position(|(guess, other)| guess.zip(other).is_some_and(|(a, b)| a != b))
}
