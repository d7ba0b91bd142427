//! Times processes in a scratch folder.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const LEAST_RUNS: usize = 5;
const TIME_PER_COMMAND: Duration = Duration::from_millis(800);

pub struct Bench(tempfile::TempDir);

/// One command's median time, and its peak memory where GNU time can tell.
#[derive(Clone, Copy)]
pub struct Cost {
    pub milliseconds: f64,
    pub megabytes: Option<f64>,
}

impl Cost {
    pub fn memory(self) -> String {
        self.megabytes.map_or("?".into(), |megabytes| format!("{megabytes:.1} MB"))
    }
}

/// Where the program that `line` starts with is, if it is installed.
pub fn locate(line: &str) -> Option<PathBuf> {
    match line.split(' ').next()? {
        "usrc" => Some(env!("CARGO_BIN_EXE_usrc").into()),
        name => std::env::split_paths(&std::env::var_os("PATH")?)
            .map(|folder| folder.join(name))
            .find(|path| path.is_file()),
    }
}

impl Bench {
    pub fn new() -> Self {
        Self(tempfile::tempdir().expect("a scratch folder"))
    }

    pub fn folder(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.0.path().join(name), contents).expect("a scratch file");
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.path().join(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    fn command(&self, line: &str) -> Command {
        let mut command =
            Command::new(locate(line).unwrap_or_else(|| panic!("{line}: not on PATH")));
        command.args(line.split(' ').skip(1)).current_dir(self.0.path());
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        command
    }

    /// Runs `line` once, and gives its exit status.
    pub fn run(&self, line: &str) -> Option<i32> {
        self.command(line).status().expect("a process").code()
    }

    /// Runs the commands in turn, again and again, so that a busy moment slows them all alike.
    /// Each must exit with `status`.
    pub fn costs(&self, lines: &[&str], status: i32) -> Vec<Cost> {
        let mut commands: Vec<Command> = lines.iter().map(|line| self.command(line)).collect();
        let mut times: Vec<Vec<Duration>> = vec![Vec::new(); lines.len()];
        let end = Instant::now() + TIME_PER_COMMAND * lines.len() as u32;
        while times[0].len() < LEAST_RUNS || Instant::now() < end {
            for (command, times) in commands.iter_mut().zip(&mut times) {
                let start = Instant::now();
                let code = command.status().expect("a process").code();
                times.push(start.elapsed());
                assert_eq!(code, Some(status), "{command:?}");
            }
        }
        let cost = |(line, mut times): (&&str, Vec<Duration>)| {
            times.sort();
            Cost {
                milliseconds: times[times.len() / 2].as_secs_f64() * 1e3,
                megabytes: self.peak_memory(line),
            }
        };
        lines.iter().zip(times).map(cost).collect()
    }

    fn peak_memory(&self, line: &str) -> Option<f64> {
        locate("time")?;
        self.command("time -q -f %M -o peak")
            .arg(locate(line)?)
            .args(line.split(' ').skip(1))
            .status()
            .ok()?;
        let kilobytes: f64 = String::from_utf8(self.read("peak")).ok()?.trim().parse().ok()?;
        Some(kilobytes / 1024.0)
    }

    /// Prints a row for each command that is installed, with its time as a multiple of the first's.
    pub fn table_rows(&self, work: &str, lines: &[&str]) {
        let lines: Vec<&str> =
            lines.iter().copied().filter(|line| locate(line).is_some()).collect();
        let costs = self.costs(&lines, 0);
        for (line, cost) in lines.iter().zip(&costs) {
            let (program, ratio) =
                (line.split(' ').next().unwrap_or(line), cost.milliseconds / costs[0].milliseconds);
            println!(
                "| {work} | {program} | {:.2} ms | {ratio:.2} | {} |",
                cost.milliseconds,
                cost.memory()
            );
        }
    }
}

pub fn table_head() {
    println!(
        "| work | program | time | against usrc | peak memory |\n| --- | --- | --- | --- | --- |"
    );
}
