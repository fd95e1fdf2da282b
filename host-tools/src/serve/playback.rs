//! Plays the page's content, each on a thread of its own, on a stage that the cube editor can change.

use std::{
    sync::{Arc, mpsc},
    thread::{self, JoinHandle},
    time::Duration,
};

use anyhow::{Context, Result};
use parking_lot::Mutex;

use super::{
    content::Content,
    display::{Display, Showing, Turn, TurnSink},
};
use crate::{
    Picture, Source, Stage, Step,
    cube::Panel,
    play,
    source::{Next, Warnings, wait_for},
};

struct Playing {
    content: Content,
    turn: Turn,
    thread: JoinHandle<()>,
}

pub(super) struct Playback {
    display: Arc<Display>,
    stage: Mutex<Stage>,
    /// Locked while content starts, so that requests take effect one after another.
    playing: Mutex<Option<Playing>>,
}

impl Playback {
    pub fn new(display: Arc<Display>, stage: Stage) -> Self {
        Self {
            display,
            stage: Mutex::new(stage),
            playing: Mutex::default(),
        }
    }

    pub fn stage(&self) -> Stage {
        self.stage.lock().clone()
    }

    /// The cube's panels, or none for a wall.
    pub fn panels(&self) -> Vec<Panel> {
        self.stage()
            .cube
            .map(|cube| cube.panels().to_vec())
            .unwrap_or_default()
    }

    /// Content that cannot give its first picture leaves what was playing alone.
    pub fn start(&self, content: Content) -> Result<()> {
        let mut playing = self.playing.lock();
        *playing = Some(self.launch(content)?);
        Ok(())
    }

    /// Ends the page's content and removes its upload. The cards keep the picture until they go idle.
    pub fn finish(&self) {
        self.display.leave(&self.display.claim(Showing::default()));
        if let Some(playing) = self.playing.lock().take() {
            // A panic has been reported already.
            let _ = playing.thread.join();
        }
    }

    pub fn stop(&self) {
        let mut playing = self.playing.lock();
        *playing = None;
        self.display.release();
    }

    /// Makes the canvas a cube of these panels, or a wall if there are none, and starts its content anew.
    pub fn set_panels(&self, panels: &[Panel]) -> Result<()> {
        let mut playing = self.playing.lock();
        let stage = self.stage().with_panels(panels)?;
        *self.stage.lock() = stage;
        if let Some(playing) = playing.as_mut().filter(|playing| playing.turn.is_current()) {
            *playing = self.launch(playing.content.clone())?;
        }
        Ok(())
    }

    fn launch(&self, content: Content) -> Result<Playing> {
        let (display, stage) = (Arc::clone(&self.display), self.stage());
        let (started, outcome) = mpsc::sync_channel(1);
        let for_thread = content.clone();
        // A source stays on the thread that has opened it.
        let thread = thread::spawn(move || perform(&for_thread, &stage, &display, &started));
        let turn = outcome.recv().context("the decoder has crashed")??;
        Ok(Playing {
            content,
            turn,
            thread,
        })
    }
}

/// Says through `started` whether the content has opened, and then plays it until its turn is over.
fn perform(
    content: &Content,
    stage: &Stage,
    display: &Display,
    started: &mpsc::SyncSender<Result<Turn>>,
) {
    let (warnings, warned) = Warnings::collected();
    let mut source = match content.open(stage, warnings).and_then(Begun::new) {
        Ok(source) => source,
        Err(error) => return drop(started.send(Err(content.explain(error)))),
    };
    let turn = display.claim(content.showing());
    let pass_warnings_on = || {
        for warning in warned.try_iter() {
            display.warn(&turn, content.reword(warning));
        }
    };
    pass_warnings_on();
    display.send(&turn, source.picture());
    drop(started.send(Ok(turn.clone())));
    if let Err(error) = play(
        &mut source,
        &mut TurnSink(display, &turn),
        &turn.is_over,
        |_| pass_warnings_on(),
    ) {
        display.fail(&turn, &content.explain(error));
    }
}

/// A source that has proved itself by giving its first frame.
struct Begun {
    source: Box<dyn Source>,
    first: Option<Step>,
}

impl Begun {
    fn new(mut source: Box<dyn Source>) -> Result<Self> {
        let first = Some(source.advance()?.context("it has no pictures")?);
        Ok(Self { source, first })
    }
}

impl Source for Begun {
    fn advance(&mut self) -> Result<Option<Step>> {
        wait_for(self)
    }

    fn poll(&mut self, patience: Duration) -> Result<Next> {
        match self.first.take() {
            Some(first) => Ok(Next::Frame(first)),
            None => self.source.poll(patience),
        }
    }

    fn picture(&mut self) -> &Picture {
        self.source.picture()
    }
}
