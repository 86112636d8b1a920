//! Builds and verifies the paper's path on growing squares, and prints time and peak memory.

use std::time::Instant;

use cppg::{Error, Instance, Pattern, Variant};

/// The process's peak resident memory in bytes, where Linux reports it.
fn peak_memory() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find(|line| line.starts_with("VmHWM"))?;
    Some(line.split_whitespace().nth(1)?.parse::<f64>().ok()? * 1024.0)
}

fn main() -> Result<(), Error> {
    println!("  side      stops  seconds  ns/block  peak MB  bytes/block");
    // Sides ascend, so the peak so far is the peak of the current size.
    for side in [2_500, 5_000, 10_000, 20_000] {
        let instance = Instance::new(side, side, 3.into(), Variant::Street)?;
        let start = Instant::now();
        let path = Pattern::paper(&instance).build(&instance)?;
        let (seconds, area) = (start.elapsed().as_secs_f64(), f64::from(side).powi(2));
        let bytes = peak_memory().unwrap_or(f64::NAN);
        println!(
            "{side:6} {:10} {seconds:8.3} {:9.2} {:8.0} {:12.2}",
            path.stops().len(),
            seconds * 1e9 / area,
            bytes / 1e6,
            bytes / area
        );
    }
    Ok(())
}
