//! Sending with no scaling, and the memory that inputs take.

use std::{
    env, fs,
    path::Path,
    process::Command,
    sync::atomic::AtomicBool,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use glow75::{
    Fit, Protocol, Sink, Size, Stage, Wall, play,
    source::{self, Options},
};

use crate::{
    clock::cpu_seconds,
    frames::{picture, raw_video},
    sinks::Sinks,
};

const CUBE: Size = Size::new(384, 64);

/// On loopback the kernel does the receiver's work in the sender's time, and less of it for a sink
/// that is full.
#[derive(Clone, Copy)]
pub enum Reception {
    Read,
    Discarded,
}

/// The senders take turns, so that a busy spell of the machine meets them all.
pub fn beside_ledfx(reception: Reception) -> Result<()> {
    const ROUNDS: usize = 15;
    const FRAMES: usize = 500;
    let python = env::var_os("LEDFX_PYTHON")
        .context("LEDFX_PYTHON must name a Python with ledfx-senders; `make bench-host` does")?;
    let (sinks, picture) = (Sinks::new(1, CUBE)?, picture(CUBE));
    let ledfx = || {
        let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/sending/ledfx.py");
        let numbers =
            [sinks.first_port()?.into(), picture.bytes().len(), FRAMES].map(|n| n.to_string());
        let output = Command::new(&python).arg(script).args(numbers).output()?;
        ensure!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        Ok(String::from_utf8(output.stdout)?.trim().parse::<f64>()?)
    };
    let ours = |link_mbit| {
        let mut wall = Wall::connect(&sinks.layout(CUBE, link_mbit)?)?;
        Ok(cpu_seconds(|| (0..FRAMES).try_for_each(|_| wall.send(&picture)))?.0)
    };
    let senders: [(&str, &dyn Fn() -> Result<f64>); 3] = [
        ("ledfx-senders", &ledfx),
        ("glow75, gigabit card", &|| ours(1000)),
        ("glow75, paced for 100 Mbit/s", &|| ours(100)),
    ];
    let mut rates = [[0.0; ROUNDS]; 3];
    for round in 0..ROUNDS {
        for ((_, send), rates) in senders.iter().zip(&mut rates) {
            let seconds = match reception {
                Reception::Read => sinks.while_receiving(send)?.0,
                Reception::Discarded => send()?,
            };
            rates[round] = FRAMES as f64 / seconds;
        }
    }
    rates
        .iter_mut()
        .for_each(|rates| rates.sort_by(f64::total_cmp));
    let sink = match reception {
        Reception::Read => "a sink that reads",
        Reception::Discarded => "a sink that discards",
    };
    println!(
        "\n| {CUBE} by DDP, to {sink} | Frames a CPU second | Least and most | Against LedFx |\n|---|---|---|---|"
    );
    for ((name, _), own) in senders.iter().zip(rates) {
        let median = own[ROUNDS / 2];
        println!(
            "| {name} | {median:.0} | {:.0}, {:.0} | {:.1} |",
            own[0],
            own[ROUNDS - 1],
            median / rates[0][ROUNDS / 2]
        );
    }
    Ok(())
}

/// To a gigabit card that discards. The protocols take turns, as the senders above do.
pub fn protocols() -> Result<()> {
    const ROUNDS: usize = 15;
    const FRAMES: usize = 500;
    let (sinks, picture) = (Sinks::new(1, CUBE)?, picture(CUBE));
    let mut rates =
        [Protocol::Ddp, Protocol::Sacn, Protocol::ArtNet].map(|protocol| (protocol, Vec::new()));
    for _ in 0..ROUNDS {
        for (protocol, rates) in &mut rates {
            let mut layout = sinks.layout(CUBE, 1000)?;
            layout.cards[0].protocol = *protocol;
            let mut wall = Wall::connect(&layout)?;
            let (seconds, ()) = cpu_seconds(|| (0..FRAMES).try_for_each(|_| wall.send(&picture)))?;
            rates.push(FRAMES as f64 / seconds);
        }
    }
    println!("\n| {CUBE} by | Frames a CPU second | Least and most |\n|---|---|---|");
    for (protocol, mut rates) in rates {
        rates.sort_by(f64::total_cmp);
        let [least, median, most] = [0, ROUNDS / 2, ROUNDS - 1].map(|n| rates[n]);
        println!("| {protocol:?} | {median:.0} | {least:.0}, {most:.0} |");
    }
    Ok(())
}

pub fn walls() -> Result<()> {
    println!(
        "\n| Wall at 60 frames a second | Cards | Sent | Dropped | Whole at the cards | Share of a core | CPU a pixel | Allocations |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    [
        Size::new(640, 384),
        Size::new(1280, 768),
        Size::new(1920, 1080),
    ]
    .into_iter()
    .try_for_each(wall)
}

fn wall(canvas: Size) -> Result<()> {
    const LENGTH: Duration = Duration::from_secs(10);
    let cards = canvas.width.div_ceil(128) * canvas.height.div_ceil(128);
    let sinks = Sinks::new(cards, Size::new(128, 128))?;
    let mut wall = Wall::connect(&sinks.layout(canvas, 1000)?)?;
    let frames = raw_video(canvas, 60, LENGTH)?;
    let mut source = wall.stage().fit(frames, Fit::Contain, None)?;
    sinks.while_receiving(|| wall.send(&picture(canvas)))?;

    let mut played = None;
    let (allocations, whole) = sinks.while_receiving(|| {
        let start = Instant::now();
        let run = || {
            played = Some(cpu_seconds(|| {
                play(&mut *source, &mut wall, &AtomicBool::new(false), |_| ())
            }))
        };
        Ok((
            allocation_counter::measure(run).count_total,
            start.elapsed(),
        ))
    })?;
    let ((allocations, elapsed), (cpu, progress)) =
        (allocations, played.context("nothing was played")??);
    let (sent, dropped) = (progress.sent_frames, progress.dropped_frames);
    println!(
        "| {canvas} | {cards} | {sent} in {:.1} s | {dropped} | {:.1} % | {:.0} % | {:.1} ns | {allocations} |",
        elapsed.as_secs_f64(),
        100.0 * whole as f64 / (sent as f64 * cards as f64),
        100.0 * cpu / elapsed.as_secs_f64(),
        1e9 * cpu / (sent as f64 * canvas.pixels() as f64),
    );
    Ok(())
}

/// The memory of all threads, since the frames are read on one of their own.
fn resident_kib() -> Result<u64> {
    let status = fs::read_to_string("/proc/self/status")?;
    let field = status
        .lines()
        .find_map(|line| line.strip_prefix("RssAnon:"));
    Ok(field
        .context("no RssAnon")?
        .trim_end_matches("kB")
        .trim()
        .parse()?)
}

/// Runs first, while the heap has no freed memory to hide growth in.
pub fn long_video() -> Result<()> {
    println!(
        "\n| 320x240 video through ffmpeg, scaled to {CUBE} | Peak of added memory |\n|---|---|"
    );
    let before_kib = resident_kib()?;
    let mut options = Options::default();
    options.ffmpeg_format = Some("lavfi".into());
    let video = source::open(Path::new("testsrc=size=320x240:rate=25"), &options)?;
    let mut source = Stage::flat(CUBE).fit(video, Fit::Cover, None)?;
    let mut peak_kib = before_kib;
    for frames in 1..=10_000 {
        source.advance()?.context("the video has ended")?;
        std::hint::black_box(source.picture());
        peak_kib = peak_kib.max(resident_kib()?);
        if [100, 10_000].contains(&frames) {
            println!("| {frames} frames | {} KiB |", peak_kib - before_kib);
        }
    }
    Ok(())
}

pub fn refusal() -> Result<()> {
    let file = tempfile::NamedTempFile::new()?;
    // The header of a BMP file of 40000x40000.
    let words = [0, 0, 54, 40, 40_000, 40_000, 0x18_0001, 0, 0, 0, 0, 0, 0].map(u32::to_le_bytes);
    fs::write(&file, [b"BM", words.as_flattened()].concat())?;
    let start = Instant::now();
    let refusal = source::open(file.path(), &Options::default())
        .err()
        .context("the picture was taken")?;
    ensure!(format!("{refusal:#}").contains("over the limit"), refusal);
    println!(
        "\nA picture of 40000x40000 is refused in {:.2} ms.",
        start.elapsed().as_secs_f64() * 1e3
    );
    Ok(())
}
