//! The syntax of key scripts.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::super::script::ScriptError;
use super::*;

#[test]
fn mistakes_are_named() {
    for (script, message) in [
        ("café", "no key of the Spectrum types 'é'"),
        ("{hold spcae 3}", "there is no key called `spcae`; did you mean `space`?"),
        ("{wait soon}", "`soon` is not a number of frames"),
        ("a{b", "`{` has no `}`; write `\\{` to type a brace"),
    ] {
        assert_eq!(script.parse::<KeyScript>().unwrap_err().to_string(), message);
    }
    assert_eq!("{hold q}".parse::<KeyScript>(), Err(ScriptError::BadCommand("hold q".into())));
}

#[test]
fn escapes_and_names_type_what_they_stand_for() {
    let script: KeyScript = r"\{a\\\x}\n{space}{ENTER}".parse().unwrap();
    assert_eq!(script.text(), "{a\\\\x}\n \n");
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_script_is_refused_or_plays(text in r"(\{|\}|\\|\+| |hold|wait|at|press|q|fire|4294967295|7|\PC){0,12}") {
        if let Ok(script) = text.parse::<KeyScript>() {
            let mut machine = calling(Model::Spectrum48, ORIGIN, &[0xDB, 0xFE, 0xC9]);
            machine.press(&script);
            prop_assert_eq!(machine.run(1000), Stop::Returned);
        }
    }
}
