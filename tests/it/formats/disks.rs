//! TR-DOS disks, which are listed and not run.

use crate::support::Folder;

const PROGRAM: &[u8] = b"\x00\x0a\x02\x00\xfb\x0d\x80\xaa\x0a\x00";
const ENTRIES: [&[u8]; 2] = [b"boot    B\x06\0\x06\0\x01", b"game    C\0\x80\x01\0\x01"];
const LISTING: &str = "# File 1: \"boot.B\", Program LINE 10, 6 bytes in 1 sector\n#autostart 10\n  10 CLS\n\
                       # File 2: \"game.C\", CODE 32768 (8000h), 1 byte in 1 sector\n";

fn sectors() -> Vec<u8> {
    [PROGRAM, &[0; 246], &[0xc9], &[0; 255]].concat()
}

fn trd() -> Vec<u8> {
    let mut disk = vec![0; 655_360];
    let catalogue =
        [ENTRIES[0], &[0, 1], ENTRIES[1], &[1, 1], b"\x01one    C\0\0\0\0\0\x02\x01"].concat();
    disk[..catalogue.len()].copy_from_slice(&catalogue);
    disk[0x8e1..0x8e8].copy_from_slice(&[2, 1, 0x16, 3, 0xee, 0x09, 0x10]);
    disk[0x8f5..0x8fd].copy_from_slice(b"test    ");
    disk[0x1000..0x1200].copy_from_slice(&sectors());
    disk
}

fn scl() -> Vec<u8> {
    let file = [b"SINCLAIR\x02", &ENTRIES.concat()[..], &sectors()].concat();
    let sum: u32 = file.iter().map(|&byte| u32::from(byte)).sum();
    [file, sum.to_le_bytes().into()].concat()
}

#[test]
fn a_disk_is_listed_and_refused_whatever_it_is_called() {
    let folder = Folder::with(&[]);
    for (disk, title) in
        [(trd(), " \"test\" of 2 files, with 2542 free sectors"), (scl(), " of 2 files")]
    {
        for name in ["d.trd", "d.scl", "d.tap", "d"] {
            folder.write(name, &disk);
            let expected = format!("# TR-DOS disk{title}\n{LISTING}");
            assert_eq!(folder.usrc(&format!("inspect {name}")).ok(), expected);
            folder.usrc(&format!("run {name}")).fails(2, &["is a TR-DOS disk"]);
        }
        assert!(folder.usrc("inspect d --disassemble").ok().contains("; 8000 C9"));
    }
    folder.write("d.tap", [b"EXTENDED CPC DSK File\r\n", &[0; 300][..]].concat());
    folder.usrc("run d.tap").fails(2, &["is a +3 disk"]);
}

#[test]
fn a_damaged_disk_is_listed_as_far_as_it_goes() {
    let folder = Folder::with(&[]);
    for (name, disk) in [("d.trd", &trd()[..0x1100]), ("d.scl", &scl()[..400])] {
        folder.write(name, disk);
        let outcome = folder.usrc(&format!("inspect {name}")).fails(1, &["the disk is cut short"]);
        assert!(outcome.stdout.contains("boot.B"));
    }
    folder.write("d.trd", [0; 4096]);
    folder.usrc("inspect d.trd").fails(1, &["lacks the mark of a TR-DOS disk"]);
}
