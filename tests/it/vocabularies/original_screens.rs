//! The screens of the original v-Forth's block file, 1.5e build 20200808, in `$VFORTH_BLOCKS`.

use super::resident::resident;

/// Those that load on the original after its start-up, and those that need its assembler too.
const PLAIN: &str = "\
    7-23 25-35 39-43 50-51 60 68 70 74 80-81 100-101 118 142-144 170 180-181 200 220 225-229 \
    239-240 250 252-254 293 330 382 400 537-538 10001-10003 10007-10019 10023 10025-10029 \
    10037-10038 10040-10043 10050-10051 10060 10068 10072 10074 10085 10087 10089-10092 \
    10099-10100 10117 10164-10165 10170 10176-10177 10180 10211 10220-10222 10239 \
    10252-10254 10259 10293";
const ASSEMBLED: &str = "\
    48 52 55 73 102 106 110-117 120-122 140 146 150-153 155-156 158-162 166 169 201-203 \
    208-210 287 300 302-307 309 311 313 315 317 320 380 384 10048 10052 10055 10073 10101 \
    10105 10109-10116 10120-10122 10140 10146 10149-10153 10155-10156 10158-10163 10166 \
    10169 10171 10202 10230 10270 10287 10305-10307 10309-10310";
/// As docs/vforth.md lists them.
const REFUSED: &str = "22 23 25 34 35 10023 10025 10091";
const REFUSED_ALSO_BY_CROSS_COMPILER: &str = "21 60 225-227 10017 10060";

fn screens(list: &str) -> Vec<u16> {
    let run = |run: &str| {
        let (first, last) = run.split_once('-').unwrap_or((run, run));
        first.parse().unwrap()..=last.parse().unwrap()
    };
    list.split_whitespace().flat_map(run).collect()
}

/// The screens that do not load, if `arguments` are given the line that loads one.
fn refused(arguments: &[&str]) -> Vec<u16> {
    let folder = resident("vforth", "", "vforth.nex");
    let disk = std::fs::read(std::env::var("VFORTH_BLOCKS").unwrap()).unwrap();
    let mut refused = Vec::new();
    for (list, first) in [(PLAIN, ""), (ASSEMBLED, "100 LOAD DECIMAL")] {
        for screen in screens(list) {
            let line = format!("{first} {screen} LOAD DECIMAL 12345 1+ .");
            folder.write("p.fs", &line);
            folder.write("disk", &disk);
            let keys = format!("{line}\nBYE\n");
            let options = ["--blocks", "disk", "--keys", &keys, "--max-tstates", "2000000000"];
            let outcome = folder.call(&[arguments, &options].concat(), "");
            refused.extend((!outcome.stdout.contains("12346")).then_some(screen));
        }
    }
    refused.sort();
    refused
}

#[test]
fn a_resident_system_loads_all_but_those_listed() {
    assert_eq!(refused(&["run", "vforth.nex"]), screens(REFUSED));
}

#[test]
fn the_cross_compiler_loads_all_but_those_listed() {
    let mut listed = [screens(REFUSED), screens(REFUSED_ALSO_BY_CROSS_COMPILER)].concat();
    listed.sort();
    assert_eq!(refused(&["run", "p.fs", "--forth", "vforth"]), listed);
}
