//! The subcommands and flags that Makefiles and scripts were written against.

use super::stored::stored;

/// `line` with each choice of each `{a|b}`.
fn expand(line: &str) -> Vec<String> {
    let Some((before, rest)) = line.split_once('{') else { return vec![line.into()] };
    let (choices, after) = rest.split_once('}').unwrap();
    choices.split('|').flat_map(|choice| expand(&format!("{before}{choice}{after}"))).collect()
}

#[test]
fn every_released_command_line_still_succeeds() {
    let folder = stored(&[
        "command-lines.txt",
        "any.asm",
        "greet.json",
        "greet.obj",
        "greet.sym",
        "greet.txt",
        "picture.asm",
        "picture.png",
        "picture.scr",
        "words.bin",
        "words.fs",
        "words.hex",
        "words.obj",
        "words.tap",
    ]);
    let list = folder.text("command-lines.txt");
    let lines = list.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let lines: Vec<String> = lines.flat_map(expand).collect();
    assert!(lines.iter().any(|line| line == "link greet.obj --output out.hex"));
    let failure = |line: &String| {
        let outcome = folder.usrc(line);
        (outcome.status != 0).then(|| format!("usrc {line}\n{}", outcome.stderr))
    };
    assert_eq!(lines.iter().filter_map(failure).collect::<String>(), "");
}
