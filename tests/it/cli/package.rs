//! The published crate is enough to make a working usrc.

use crate::support::{Folder, project};

#[test]
#[ignore = "needs the crate registry, and builds usrc again"]
fn the_packaged_crate_installs_and_runs_the_examples_elsewhere() {
    let folder = Folder::with(&[]);
    let (manifest, target) =
        (project("Cargo.toml"), format!("{}/package", env!("CARGO_TARGET_TMPDIR")));
    let name = format!("usrc-{}", env!("CARGO_PKG_VERSION"));
    let cargo = |arguments: &[&str]| {
        let mut command = std::process::Command::new(env!("CARGO"));
        let output = command
            .args(arguments)
            .args(["--locked", "--target-dir", &target])
            .current_dir(folder.path(""))
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    };
    cargo(&[
        "package",
        "--no-verify",
        "--allow-dirty",
        "--manifest-path",
        manifest.to_str().unwrap(),
    ]);
    folder.program("tar", &["xzf", &format!("{target}/package/{name}.crate")], "").ok();
    cargo(&["install", "--debug", "--path", &name, "--root", "installed"]);
    folder.shell(&format!("mv {name}/examples . && rm -r {name}")).ok();
    let usrc = folder.path("installed/bin/usrc");
    let summary = folder.program(usrc.to_str().unwrap(), &["test", "examples"], "").ok();
    assert!(summary.contains("test result: ok"), "{summary}");
}
