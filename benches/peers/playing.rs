//! `usrc play` on the example, with a stand-in for its page. The process's figures need Linux.

#[expect(dead_code, reason = "the tests use more of it")]
#[path = "../../tests/it/play/tab.rs"]
mod tab;

use std::path::Path;
use std::time::{Duration, Instant};

use crate::measure::Bench;
use tab::Playing;

const SAVES: usize = 21;
const FRAMES: u64 = 1000;
const LONGEST_REBUILD: Duration = Duration::from_millis(200);
const MOST_LOAD: f64 = 0.1;

pub fn measure(bench: &Bench) {
    copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/ricochet"), bench.folder());
    println!("| work | result |\n| --- | --- |");
    for machine in ["48", "128"] {
        let playing = Playing::start(bench.folder(), &format!("--machine {machine}"));
        let tab = &mut playing.open();
        tab.wait(10);
        let (start, before) = (Instant::now(), cpu_time(&playing));
        tab.wait(FRAMES);
        let load = (cpu_time(&playing) - before).div_duration_f64(start.elapsed());
        let rate = FRAMES as f64 / start.elapsed().as_secs_f64();
        println!(
            "| playing on the {machine}K | {rate:.2} frames a second, {:.1}% of a core |",
            100.0 * load
        );
        assert!(load < MOST_LOAD);
    }
    let mut times = rebuilds(bench);
    times.sort();
    let [median, worst] = [SAVES / 2, SAVES - 1].map(|it| times[it]);
    let (median_ms, worst_ms) = (median.as_millis(), worst.as_millis());
    println!(
        "| from a save to the new program's first frame | {median_ms} ms; {worst_ms} ms at worst |"
    );
    assert!(median < LONGEST_REBUILD);
}

fn rebuilds(bench: &Bench) -> Vec<Duration> {
    let (playing, source) = (Playing::start(bench.folder(), ""), bench.read("ball.asm"));
    let tab = &mut playing.open();
    let time = |count: usize| {
        tab.wait(20 + count as u64 % 2);
        let (start, frame) = (Instant::now(), tab.frame());
        bench.write("ball.asm", [&source, format!("; {count}\n").as_bytes()].concat());
        tab.until(|tab| tab.facts["builds"] == count + 2 && (1..frame).contains(&tab.frame()));
        start.elapsed()
    };
    (0..SAVES).map(time).collect()
}

/// That of all its threads.
fn cpu_time(playing: &Playing) -> Duration {
    let threads = std::fs::read_dir(format!("/proc/{}/task", playing.child.id())).expect("Linux");
    let figures =
        threads.flatten().flat_map(|it| std::fs::read_to_string(it.path().join("schedstat")));
    figures.filter_map(|it| it.split(' ').next()?.parse().ok()).map(Duration::from_nanos).sum()
}

fn copy(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).expect("a scratch folder");
    for entry in std::fs::read_dir(from).expect("the example").flatten() {
        match (entry.path(), to.join(entry.file_name())) {
            (from, to) if from.is_dir() => copy(&from, &to),
            (from, to) => drop(std::fs::copy(from, to).expect("a scratch file")),
        }
    }
}
