//! The JSON object of `--report`.

use serde_json::json;

use super::execute::Finished;

const VERSION: u32 = 1;

pub fn report(run: &Finished) -> String {
    let (tstates, registers) = run.end();
    let (origin, frame) = (run.session.origin, run.session.machine.frame_length());
    let report = json!({
        "version": VERSION,
        "stop": run.ending,
        "tstates": tstates,
        "frames": (origin + tstates) / frame - origin / frame,
        "output": run.output,
        "registers": {
            "af": registers.af(), "bc": registers.bc, "de": registers.de, "hl": registers.hl,
            "ix": registers.ix, "iy": registers.iy, "sp": registers.sp, "pc": registers.pc,
        },
    });
    format!("{report:#}\n")
}
