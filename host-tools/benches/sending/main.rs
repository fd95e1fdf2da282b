//! The sender's speed, on loopback. `make bench-host` runs it; docs/host-speed.md has the method.
//!
//! Arguments choose among the parts: `cargo bench -p glow75 --bench sending -- nine-cards`.

#[cfg(target_os = "linux")]
mod cases;
#[cfg(target_os = "linux")]
mod clock;
#[cfg(target_os = "linux")]
mod frames;
#[cfg(target_os = "linux")]
mod nine_cards;
#[cfg(target_os = "linux")]
mod scalers;
#[cfg(target_os = "linux")]
mod sinks;

#[cfg(target_os = "linux")]
fn main() -> anyhow::Result<()> {
    use cases::Reception::{Discarded, Read};

    type Part = fn() -> anyhow::Result<()>;
    let parts: [(&str, Part); 8] = [
        ("memory", cases::long_video),
        ("ledfx", || cases::beside_ledfx(Read)),
        ("ledfx", || cases::beside_ledfx(Discarded)),
        ("protocols", cases::protocols),
        ("walls", cases::walls),
        ("nine-cards", nine_cards::all),
        ("scalers", scalers::all),
        ("refusal", cases::refusal),
    ];
    // Cargo adds `--bench`.
    let arguments = std::env::args().skip(1);
    let wanted: Vec<_> = arguments.filter(|word| !word.starts_with('-')).collect();
    for word in &wanted {
        let is_known = parts.iter().any(|(name, _)| name == word);
        anyhow::ensure!(is_known, "the benchmark has no part `{word}`");
    }
    parts
        .into_iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
        .try_for_each(|(_, run)| run())
}

#[cfg(not(target_os = "linux"))]
fn main() {
    println!("The benchmark runs on Linux only.");
}
