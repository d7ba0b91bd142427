//! The page itself, by the tests in `web/tests`.

use crate::support::project;

#[test]
#[ignore = "needs Chromium, Node, and `npm ci` in web/"]
fn the_page_works_in_chromium() {
    let mut command = std::process::Command::new("npm");
    command.arg("test").env("USRC", env!("CARGO_BIN_EXE_usrc")).current_dir(project("web"));
    let output = command.output().unwrap();
    let [stdout, stderr] = [&output.stdout, &output.stderr].map(|it| String::from_utf8_lossy(it));
    assert!(output.status.success() && !stdout.contains("pass 0"), "{stdout}{stderr}");
}
