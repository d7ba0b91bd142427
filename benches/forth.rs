//! Builds and runs each program in `benches/forth`, and prints the table of docs/optimiser.md.
//! It fails if a program prints anything but what its first line says, or misses a target.

use std::error::Error;
use std::path::Path;
use std::process::Command;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// A program, the bytes that it allots, and M4_FORTH's T-states and bytes for it.
struct Benchmark {
    name: &'static str,
    data: u64,
    peer: Option<Figures>,
}

#[derive(Clone, Copy)]
struct Figures {
    tstates: u64,
    /// Code and data together.
    bytes: u64,
}

const fn against(name: &'static str, data: u64, tstates: u64, bytes: u64) -> Benchmark {
    Benchmark { name, data, peer: Some(Figures { tstates, bytes }) }
}

const fn alone(name: &'static str, data: u64) -> Benchmark {
    Benchmark { name, data, peer: None }
}

/// M4_FORTH 33790d3 with its default settings, without interrupts or the time to print.
const BENCHMARKS: &[Benchmark] = &[
    against("crc", 0, 2_939_146, 195),
    against("fib", 0, 9_916_355, 150),
    against("gcd", 0, 4_246_766, 189),
    against("plot", 6144, 10_807_628, 6530),
    against("sieve", 8191, 4_124_982, 8407),
    against("sort", 242, 3_390_530, 618),
    alone("bounce", 10),
    alone("digits", 0),
    alone("dispatch", 8),
    alone("doubles", 0),
    alone("lexer", 8),
    alone("life", 1536),
    alone("mandelbrot", 4),
    alone("matrix", 864),
    alone("queens", 10),
    alone("strings", 200),
];

fn usrc(folder: &Path, source: &Path, arguments: &[&str]) -> Outcome<String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_usrc"));
    let output = command.current_dir(folder).args(arguments).arg(source).output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

fn measure(name: &str, level: &str) -> Outcome<Figures> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("benches/forth/{name}.fs"));
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    let printed = usrc(folder, &source, &["run", level, "--report", "report.json"])?;
    let promise = format!(" {}.", printed.trim());
    if !std::fs::read_to_string(&source)?
        .lines()
        .next()
        .is_some_and(|line| line.ends_with(&promise))
    {
        return Err(format!("{name} at {level} printed `{printed}`").into());
    }
    usrc(folder, &source, &["build", level, "-o", "program.bin"])?;
    let bytes = folder.join("program.bin").metadata()?.len();
    Ok(Figures { tstates: reported_tstates(folder)?, bytes })
}

fn reported_tstates(folder: &Path) -> Outcome<u64> {
    let report: serde_json::Value =
        serde_json::from_slice(&std::fs::read(folder.join("report.json"))?)?;
    Ok(report["tstates"].as_u64().ok_or("the report has no T-states")?)
}

/// Prints the table of docs/usource-forth.md.
fn print_cost_of_break() -> Outcome<()> {
    println!("\n| program | T-states | with `--no-break` | cost |\n| --- | ---: | ---: | ---: |");
    for name in ["empty", "fib", "gcd", "sieve"] {
        let source =
            Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("benches/usource/{name}.bas"));
        let folder = tempfile::tempdir()?;
        let tstates = |flags: &[&str]| {
            usrc(folder.path(), &source, &[&["build", "-o", "program.z80"], flags].concat())?;
            usrc(folder.path(), Path::new("program.z80"), &["run", "--report", "report.json"])?;
            reported_tstates(folder.path())
        };
        let (with, without) = (tstates(&[])?, tstates(&["--no-break"])?);
        let cost = 100 * (with - without) / without;
        println!("| {name} | {} | {} | {cost}% |", grouped(with), grouped(without));
    }
    Ok(())
}

fn grouped(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

fn main() -> Outcome<()> {
    println!(
        "| program | T-states | code | M4_FORTH T-states | M4_FORTH code | speed | size | `-Os` T-states | `-Os` code | `-O0` T-states |"
    );
    println!("| --- |{}", " ---: |".repeat(9));
    let (mut speeds, mut largest) = (Vec::new(), 0.0_f64);
    for &Benchmark { name, data, peer } in BENCHMARKS {
        let (quick, small, plain) =
            (measure(name, "-O2")?, measure(name, "-Os")?, measure(name, "-O0")?);
        let columns =
            |figures: Figures| format!("{} | {}", grouped(figures.tstates), figures.bytes - data);
        let comparison = peer.map_or("| | |".into(), |peer| {
            let speed = peer.tstates as f64 / quick.tstates as f64;
            let size = (quick.bytes - data) as f64 / (peer.bytes - data) as f64;
            speeds.push(speed);
            largest = largest.max(size);
            format!("{} | {speed:.2} | {size:.2}", columns(peer))
        });
        println!(
            "| {name} | {} | {comparison} | {} | {} |",
            columns(quick),
            columns(small),
            grouped(plain.tstates)
        );
    }
    let mean = speeds.iter().map(|speed| speed.ln()).sum::<f64>() / speeds.len() as f64;
    println!("\nGeometric mean of the speeds: {:.2}", mean.exp());
    print_cost_of_break()?;
    if speeds.iter().any(|&speed| speed < 1.0) || mean.exp() < 2.0 || largest > 1.5 {
        return Err(
            "the targets are: none slower, twice as fast on average, 1.5 times the size".into()
        );
    }
    Ok(())
}
