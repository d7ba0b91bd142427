//! The published crate, or the repository, is enough to make a working usrc.

use std::sync::Mutex;

use super::docs::{assert_shows_the_game, first_command};
use crate::support::{Folder, project};

const TARGET: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/install");
/// The tests share their built dependencies, so only one may have its usrc there at a time.
static TARGET_IN_USE: Mutex<()> = Mutex::new(());

fn cargo(folder: &Folder, arguments: &[&str]) {
    let mut command = std::process::Command::new(env!("CARGO"));
    command.args(arguments).args(["--locked", "--target-dir", TARGET]);
    let output = command.current_dir(folder.path("")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

fn assert_runs_the_examples(folder: &Folder) {
    let summary = folder.shell("installed/bin/usrc test examples").ok();
    assert!(summary.contains("test result: ok"), "{summary}");
}

#[test]
#[ignore = "needs the crate registry and git, and builds usrc twice more"]
fn the_crate_and_the_repository_each_install_a_usrc_that_works_elsewhere() {
    let _turn = TARGET_IN_USE.lock();
    let (folder, manifest) = (Folder::with(&[]), project("Cargo.toml"));
    let name = format!("usrc-{}", env!("CARGO_PKG_VERSION"));
    cargo(
        &folder,
        &["package", "--no-verify", "--allow-dirty", "--manifest-path", manifest.to_str().unwrap()],
    );
    folder.program("tar", &["xzf", &format!("{TARGET}/package/{name}.crate")], "").ok();
    cargo(&folder, &["install", "--debug", "--path", &name, "--root", "installed"]);
    folder.shell(&format!("mv {name}/examples . && rm -r {name}")).ok();
    assert_runs_the_examples(&folder);

    folder.shell("rm -r installed").ok();
    let repository = format!("file://{}", env!("CARGO_MANIFEST_DIR"));
    cargo(&folder, &["install", "--debug", "--git", &repository, "--root", "installed"]);
    assert_runs_the_examples(&folder);
}

#[test]
#[ignore = "needs the crate registry and git, and builds usrc once more"]
fn the_first_command_works_in_a_fresh_clone_and_leaves_it_clean() {
    let _turn = TARGET_IN_USE.lock();
    let folder = Folder::with(&[]);
    folder.program("git", &["clone", "--quiet", env!("CARGO_MANIFEST_DIR"), "."], "").ok();
    let mut command = std::process::Command::new("sh");
    command.args(["-c", &first_command()]).env("CARGO_TARGET_DIR", TARGET);
    let output = command.current_dir(folder.path("")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_shows_the_game(&folder);
    assert_eq!(folder.program("git", &["status", "--porcelain"], "").ok(), "");
}
