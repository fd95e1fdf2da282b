//! Lines from standard input, without losing sight of the clock or of Ctrl-C.

use std::{
    io::{self, BufRead, IsTerminal, Read},
    sync::{
        atomic::{AtomicBool, Ordering},
        mpsc::{self, Receiver, RecvTimeoutError},
    },
    thread,
    time::{Duration, Instant},
};

use anyhow::Result;

use crate::cli::signals;

const POLL_INTERVAL: Duration = Duration::from_millis(50);
const LONGEST_LINE_BYTES: u64 = 80;

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub(super) enum Input {
    Line(String),
    /// The time is up.
    Nothing,
    End,
    Interrupt,
}

pub(super) struct Keyboard(Receiver<String>);

impl Keyboard {
    /// From here on, a request to end the program is only an [`Input`].
    pub fn open() -> Result<Self> {
        signals::on_request_to_end(|| IS_INTERRUPTED.store(true, Ordering::Relaxed))?;
        let (sender, lines) = mpsc::sync_channel(0);
        thread::spawn(move || std::iter::from_fn(read_line).try_for_each(|line| sender.send(line)));
        Ok(Self(lines))
    }

    pub fn is_terminal(&self) -> bool {
        io::stdin().is_terminal()
    }

    /// Passes over empty lines.
    pub fn next(&self, patience: Duration) -> Input {
        let start = Instant::now();
        while start.elapsed() < patience {
            if IS_INTERRUPTED.load(Ordering::Relaxed) {
                return Input::Interrupt;
            }
            match self.0.recv_timeout(POLL_INTERVAL) {
                Ok(line) if !line.trim().is_empty() => return Input::Line(line),
                Err(RecvTimeoutError::Disconnected) => return Input::End,
                _ => {}
            }
        }
        Input::Nothing
    }
}

fn read_line() -> Option<String> {
    let mut line = Vec::new();
    let mut input = io::stdin().lock().take(LONGEST_LINE_BYTES);
    let length = input.read_until(b'\n', &mut line).ok()?;
    // Windows starts a file of answers with a byte order mark.
    (length > 0).then(|| String::from_utf8_lossy(&line).replace('\u{FEFF}', ""))
}
