//! `usrc new`.

use crate::formats::rustzx::Spectrum;
use crate::support::Folder;

const TEMPLATES: [&str; 4] = ["assembly", "128k", "forth", "usource"];

#[test]
fn each_template_builds_runs_and_passes_its_tests() {
    for template in TEMPLATES {
        let folder = Folder::with(&[]);
        folder.call(&["new", "my game", "--template", template], "").ok();
        let printed = folder.shell("cd 'my game' && for it in build run test; do usrc $it --deny-warnings || exit; done").ok();
        assert!(printed.contains("running 1 check of usrc.toml"), "{template}: {printed}");
        assert!(printed.contains(" of src/main."), "{template}: {printed}");
        let tape = "run build/my-game.tap --frames 100 --expect-screen build/my-game.png";
        folder.shell(&format!("cd 'my game' && usrc {tape}")).ok();
        assert_eq!(folder.text("my game/.gitignore"), "/build\n");
        assert!(folder.text("my game/.github/workflows/check.yml").contains("actions/cache"));
    }
}

#[test]
fn the_first_tape_works_in_another_emulator() {
    let folder = Folder::with(&[]);
    folder.shell("usrc new . && usrc build -o a.tap").ok();
    let mut spectrum = Spectrum::loading(folder.bytes("a.tap"));
    spectrum.run(50);
    assert!(spectrum.read(0x4800, 0x800).iter().any(|&byte| byte != 0), "there is no ship");
}

#[test]
fn nothing_is_overwritten() {
    let folder = Folder::with(&[("game/Makefile", "mine"), ("file", "")]);
    folder.usrc("new game").fails(2, &["game/Makefile is there already"]);
    assert_eq!(folder.shell("ls -A game; cat game/Makefile").ok(), "Makefile\nmine");
    folder.usrc("new file").fails(2, &["cannot write file/"]);
}

#[test]
#[ignore = "needs make"]
fn each_makefile_does_what_its_job_asks() {
    for template in TEMPLATES {
        let folder = Folder::with(&[]);
        folder
            .shell(&format!("usrc new game --template {template} && make -C game all test run"))
            .ok();
        assert!(folder.text("game/build/results.xml").contains("failures=\"0\""));
        folder.shell("make -C game clean && test ! -e game/build").ok();
    }
}
