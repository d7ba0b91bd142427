//! No text may make the compiler panic or hang.

use clap::ValueEnum;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use super::{Forth, Host, Options, Vocabulary, compile};
use crate::image::Model;
use crate::machine::{Limited, Machine};
use crate::source::Sources;

const ODD_WORDS: [&str; 14] =
    [": a", "% a", "a", "a;", "0", "1", "255", "40000", "65535", "\n", "é\u{a0}", "\"", ")", "'é"];

/// Text made of a vocabulary's own words, so that it gets past the first of them.
fn text(vocabulary: Vocabulary, picks: &[Index]) -> String {
    let forth = Forth::new(Options { vocabulary, ..Options::default() });
    let mut words = forth.names();
    words.extend(ODD_WORDS.iter().cycle().take(words.len()));
    picks.iter().flat_map(|pick| [*pick.get(&words), " "]).collect()
}

fn config() -> Config {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok());
    Config {
        cases: cases.unwrap_or(48),
        rng_seed: RngSeed::Fixed(1984),
        failure_persistence: None,
        ..Config::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_prompt_survives_any_lines(
        vocabulary in prop::sample::select(Vocabulary::value_variants()),
        lines in vec(vec(any::<Index>(), 1..6), 20),
    ) {
        let (sources, machine) = (&mut Sources::default(), &mut Machine::start(Model::default()));
        let mut forth = Forth::interactive(Options { vocabulary, ..Options::default() }, || None);
        for picks in lines {
            let file = sources.add_text("line", text(vocabulary, &picks));
            let host = &mut Host { sources, machine, driver: &mut Limited { tstates: 100_000 } };
            if let Err(interruption) = forth.interpret_file(host, file) {
                prop_assert!(interruption.into_diagnostics().has_errors());
            }
        }
    }

    #[test]
    fn any_definition_builds_or_is_refused(
        is_standard in any::<bool>(),
        picks in vec(any::<Index>(), 0..8),
    ) {
        let (vocabulary, opener) =
            if is_standard { (Vocabulary::Standard, ":") } else { (Vocabulary::Usource, "%") };
        let sources = &mut Sources::default();
        let body = text(vocabulary, &picks);
        let file = sources.add_text("file", format!("{opener} a ; {opener} main {body};"));
        let options = Options { vocabulary, listing: true, ..Options::default() };
        let built = compile(sources, &[file], &options);
        prop_assert!(built.diagnostics.has_errors() || built.image.entry.is_some());
    }
}
