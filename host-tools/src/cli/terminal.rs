//! What the command writes to the user: messages, tables and the progress bar.

use std::{
    collections::BTreeSet,
    env,
    ffi::OsString,
    fmt::Display,
    io::{self, Write},
    mem, process,
    sync::{LazyLock, Mutex},
    time::{Duration, Instant},
};

use console::style;
use indicatif::{ProgressBar, ProgressStyle};
use log::{Level, LevelFilter, Log, Metadata, Record};

use crate::{Progress, reading::time};

/// Draws only when standard error is a terminal.
static BAR: LazyLock<ProgressBar> =
    LazyLock::new(|| ProgressBar::no_length().with_style(bar_style("")));

fn bar_style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template)
        .expect("the template is valid")
        .progress_chars("━╸─")
}

/// What has been said, so that it is not said again and again.
struct Said {
    latest: String,
    /// A source that loops has the same warnings in each round, until a note says that it is well.
    of_sources: BTreeSet<String>,
}

impl Said {
    const MOST_OF_SOURCES: usize = 1000;

    fn is_new(&mut self, record: &Record<'_>) -> bool {
        let message = record.args().to_string();
        if !record.target().starts_with("glow75::source") {
            return mem::replace(&mut self.latest, message) != self.latest;
        }
        if record.level() > Level::Warn || self.of_sources.len() == Self::MOST_OF_SOURCES {
            self.of_sources.clear();
        }
        self.of_sources.insert(message)
    }
}

pub(super) fn start_logging() {
    struct Messages(Mutex<Said>);
    static MESSAGES: Messages = Messages(Mutex::new(Said {
        latest: String::new(),
        of_sources: BTreeSet::new(),
    }));
    impl Log for Messages {
        fn enabled(&self, metadata: &Metadata<'_>) -> bool {
            metadata.target().starts_with("glow75")
        }

        fn log(&self, record: &Record<'_>) {
            let is_new = || self.0.lock().is_ok_and(|mut said| said.is_new(record));
            if self.enabled(record.metadata()) && is_new() {
                report(
                    if record.level() <= Level::Warn {
                        "warning"
                    } else {
                        "note"
                    },
                    record.args(),
                );
            }
        }

        fn flush(&self) {}
    }
    if log::set_logger(&MESSAGES).is_ok() {
        log::set_max_level(LevelFilter::Info);
    }
}

/// Spells out what a terminal would obey, but for line ends. A name from outside may hold anything.
fn harmless(text: impl Display) -> String {
    let mut shown = String::new();
    for letter in text.to_string().chars() {
        let turns_text = matches!(letter, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        if letter.is_control() && letter != '\n' || turns_text {
            shown.extend(letter.escape_default());
        } else {
            shown.push(letter);
        }
    }
    shown
}

/// Ends the program over a wrong command line, which clap would quote as it is.
pub(super) fn refuse_arguments(error: &clap::Error) -> ! {
    let is_odd = |word: OsString| harmless(word.display()) != word.to_string_lossy();
    if !error.use_stderr() || !env::args_os().any(is_odd) {
        error.exit();
    }
    let _ = write!(io::stderr(), "{}", harmless(error.render()));
    process::exit(error.exit_code());
}

/// Writes a message to standard error, with its further lines indented.
pub(super) fn report(kind: &str, message: impl Display) {
    let message = harmless(message).replace('\n', "\n  ");
    // Nobody is left to tell if standard error is closed.
    let _ = BAR.suspend(|| {
        writeln!(
            io::stderr(),
            "{}: {message}",
            style(kind).for_stderr().bold()
        )
    });
}

/// Like `println!`, but a closed pipe is an error and not a panic.
pub(super) fn print(text: impl Display) -> anyhow::Result<()> {
    Ok(writeln!(io::stdout(), "{text}")?)
}

/// Rows in aligned columns.
pub(super) fn table<const COLUMNS: usize>(
    rows: impl IntoIterator<Item = [String; COLUMNS]>,
) -> String {
    let rows: Vec<_> = rows.into_iter().map(|row| row.map(harmless)).collect();
    let widths: [usize; COLUMNS] = std::array::from_fn(|n| {
        rows.iter()
            .map(|row| console::measure_text_width(&row[n]))
            .max()
            .unwrap_or(0)
    });
    let line = |row: &[String; COLUMNS]| {
        let cells = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| console::pad_str(cell, width, console::Alignment::Left, None));
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// The progress bar, with frames a second and drops.
pub(super) struct Meter {
    since: Instant,
    frames_before: u64,
}

impl Meter {
    const INTERVAL: Duration = Duration::from_millis(500);

    pub fn start() -> Self {
        Self {
            since: Instant::now(),
            frames_before: 0,
        }
    }

    pub fn update(&mut self, progress: &Progress) {
        let elapsed = self.since.elapsed();
        if elapsed < Self::INTERVAL || BAR.is_hidden() {
            return;
        }
        let rate = (progress.sent_frames - self.frames_before) as f64 / elapsed.as_secs_f64();
        *self = Self {
            since: Instant::now(),
            frames_before: progress.sent_frames,
        };
        BAR.set_message(format!(
            "{rate:.1} frames/s, {} sent, {} dropped",
            progress.sent_frames, progress.dropped_frames
        ));
        if let Some(length) = progress.length {
            BAR.set_style(bar_style("{prefix} {wide_bar:.cyan/dim} {msg}"));
            BAR.set_prefix(format!(
                "{} / {}",
                time::format(progress.position),
                time::format(length)
            ));
            BAR.set_length(length.as_millis() as u64);
            BAR.set_position(progress.position.as_millis() as u64);
        } else {
            BAR.set_style(bar_style("{spinner:.cyan} {elapsed_precise} {msg}"));
            BAR.tick();
        }
    }
}

/// The progress bar of a job whose length is known.
pub(super) fn show_percent(percent: u8, doing: impl Display) {
    BAR.set_style(bar_style("{pos:>3} % {wide_bar:.cyan/dim} {msg:25}"));
    BAR.set_length(100);
    BAR.set_position(percent.into());
    BAR.set_message(doing.to_string());
}

pub(super) fn clear_progress() {
    BAR.finish_and_clear();
}
