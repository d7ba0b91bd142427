//! `usrc run --keys-file` and `--video`.

use crate::support::Folder;

/// The border is the frame's number over five.
const COUNTING: &str =
    " org 8000h\n xor a\nnext: out (254),a\n ld b,5\nwait: halt\n djnz wait\n inc a\n jr next\n";

#[test]
fn a_file_with_no_version_is_as_the_flags_text() {
    let folder = Folder::with(&[("a.bas", "10 INPUT a$: PRINT a$;a$\n"), ("a.keys", "a b\r\n")]);
    assert_eq!(folder.usrc("run a.bas --keys-file a.keys").ok(), "a ba b\n");
}

#[test]
fn a_wrong_script_is_refused_at_its_place() {
    for (text, parts) in [
        ("{version 1}\n{at 3} {press spce}", ["a.keys:2:8", "did you mean `space`"]),
        ("{version 2}", ["a.keys:1:1", "of version 1, not 2"]),
        ("{send 41 4g}", ["a.keys:1:1", "`4g` is not a byte"]),
    ] {
        let folder = Folder::with(&[("a.asm", COUNTING), ("a.keys", text)]);
        folder.usrc("run a.asm --keys-file a.keys").fails(2, &parts);
    }
}

#[test]
fn a_video_has_each_picture_for_its_time() {
    let folder = Folder::with(&[("a.asm", COUNTING)]);
    folder.usrc("run a.asm --frames 63 --video a.gif").ok();
    let file = folder.bytes("a.gif");
    let frames = gif::DecodeOptions::new().read_info(&file[..]).unwrap().into_iter();
    let shown: Vec<_> = frames.map(Result::unwrap).map(|it| (it.buffer[0], it.delay)).collect();
    let expected = (0..13).map(|step| (step % 8, if step < 12 { 10 } else { 6 }));
    assert_eq!(shown, expected.collect::<Vec<_>>());
    folder.usrc("run a.asm --machine sbc --video a.gif").fails(2, &["no picture"]);
}

#[test]
fn a_recordings_end_overrides_the_projects_frames() {
    let manifest = "version = 1\ninputs = ['a.asm']\n[run]\nframes = 9\nreport = 'a.json'\n";
    let files =
        [("usrc.toml", manifest), ("a.asm", COUNTING), ("end", "{end 20}"), ("open", "{wait 1}")];
    let folder = Folder::with(&files);
    for (flags, frames) in [("end", 20), ("end --frames 5", 5), ("open", 9)] {
        folder.usrc(&format!("run --keys-file {flags}")).ok();
        assert!(folder.text("a.json").contains(&format!("\"frames\": {frames},")), "{flags}");
    }
}
