//! `glow75 serve`: a PixelPulse controller and a web page, in front of one display.
//!
//! Both send through the [`Display`]. Tokio runs on one thread and only moves bytes; whatever waits
//! for a card, a file or a decoder has a thread of its own.

mod cards;
mod content;
mod display;
mod guiding;
mod http;
mod layout_file;
mod message;
mod options;
mod playback;
mod updating;

use std::{
    io::{self, Write},
    net::{IpAddr, Ipv4Addr, SocketAddr},
    path::PathBuf,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use anyhow::{Result, ensure};
use tokio::sync::Semaphore;

pub(crate) use options::Options;

use crate::{
    Layout, Picture, Sink, Size, Stage,
    control::Card,
    network::listener,
    pixelpulse::controller::{self, Access, Controller, Light, Output},
    reading::secret::Secret,
};
use cards::Cards;
use display::{Display, Kind, Showing};
use guiding::Guiding;
use http::Guard;
use layout_file::LayoutFile;
use playback::Playback;

const UPLOADS_AT_ONCE: usize = 4;
const STOP_POLL_INTERVAL: Duration = Duration::from_millis(50);

/// The display that is served.
pub(crate) struct Setup {
    pub sink: Box<dyn Sink>,
    pub stage: Stage,
    /// The cards that may answer control requests, each with its address as the user wrote it.
    pub cards: Vec<(String, Card)>,
    pub layout: Layout,
    pub layout_path: Option<PathBuf>,
    /// PixelPulse's pre-shared key.
    pub key: Option<Secret>,
    pub display_id: u16,
}

/// What the routes work on.
struct App {
    display: Arc<Display>,
    cards: Arc<Cards>,
    playback: Playback,
    guiding: Arc<Guiding>,
    layout: LayoutFile,
    controller: Arc<Controller>,
    max_upload_bytes: u64,
    upload_slots: Semaphore,
    simulated_light: Option<PathBuf>,
}

/// Serves until `stop` is set.
pub(crate) fn run(options: Options, setup: Setup, stop: &AtomicBool) -> Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    let app = runtime.block_on(async {
        let app = start(options, setup)?;
        while !stop.load(Ordering::Relaxed) {
            tokio::time::sleep(STOP_POLL_INTERVAL).await;
        }
        anyhow::Ok(app)
    })?;
    app.playback.finish();
    app.guiding.leave()
}

fn start(options: Options, setup: Setup) -> Result<Arc<App>> {
    let access = Access {
        key: setup.key,
        allowed: options.allow.clone(),
    };
    let (token, link_token) = match options.token()? {
        None if !options.listen.is_loopback() => {
            Secret::random().map(|token| (Some(token.clone()), Some(token)))?
        }
        given => (given, None),
    };
    if !options.listen.is_loopback() && access.key.is_none() && access.allowed.is_empty() {
        log::warn!("any host in reach can send PixelPulse; limit that with GLOW75_PSK or --allow");
    }
    let web = listener::bind((options.listen, options.web_port).into(), "--web-port")?;
    let (display, cards) = (
        Display::new(setup.sink),
        Arc::new(Cards::watch(setup.cards)),
    );
    let controller = Controller::start(
        controller::Options {
            control: (options.listen, options.tcp_port).into(),
            data: (options.listen, options.udp_port).into(),
            display_id: setup.display_id,
            access,
        },
        Arc::new(ForController {
            display: Arc::clone(&display),
            cards: Arc::clone(&cards),
        }),
    )?;

    let mut output = io::stdout();
    writeln!(
        output,
        "PixelPulse: TCP {}, UDP {}",
        controller.control, controller.data
    )?;
    let fragment = link_token
        .map(|token| format!("#token={}", token.reveal()))
        .unwrap_or_default();
    let links: Vec<_> = reachable_at(web.local_addr()?)
        .iter()
        .map(|at| format!("http://{at}/{fragment}"))
        .collect();
    for link in &links {
        writeln!(output, "Web page: {link}")?;
    }
    if options.open {
        options::open_in_browser(&links[0]);
    }

    let app = Arc::new(App {
        playback: Playback::new(Arc::clone(&display), setup.stage),
        guiding: Guiding::new(Arc::clone(&display), guiding::PATIENCE),
        layout: LayoutFile::new(setup.layout_path, setup.layout),
        display,
        cards,
        controller,
        max_upload_bytes: u64::from(options.max_upload) << 20,
        upload_slots: Semaphore::new(UPLOADS_AT_ONCE),
        simulated_light: options.simulated_light,
    });
    tokio::spawn(http::serve(
        web,
        Arc::clone(&app),
        Guard {
            names: options.host,
            token,
        },
    ));
    Ok(app)
}

/// The addresses to print for a listener: for one on all interfaces, loopback and then each other.
fn reachable_at(listener: SocketAddr) -> Vec<SocketAddr> {
    if !listener.ip().is_unspecified() {
        return vec![listener];
    }
    let interfaces = if_addrs::get_if_addrs()
        .unwrap_or_default()
        .into_iter()
        .map(|interface| interface.ip());
    let others = interfaces.filter(|ip| !ip.is_loopback() && ip.is_ipv4());
    [IpAddr::from(Ipv4Addr::LOCALHOST)]
        .into_iter()
        .chain(others)
        .map(|ip| (ip, listener.port()).into())
        .collect()
}

/// The display and its cards, as the PixelPulse controller sees them.
struct ForController {
    display: Arc<Display>,
    cards: Arc<Cards>,
}

impl Output for ForController {
    fn size(&self) -> Size {
        self.display.size
    }

    fn show(&self, picture: &Picture) {
        let claim = || {
            self.display.claim(Showing {
                kind: Kind::PixelPulse,
                name: String::new(),
            })
        };
        self.display.send(
            &self.display.turn_of(Kind::PixelPulse).unwrap_or_else(claim),
            picture,
        );
    }

    fn blank(&self) {
        if let Some(turn) = self.display.turn_of(Kind::PixelPulse) {
            self.display.send(&turn, &Picture::black(self.size()));
        }
    }

    fn light(&self) -> Light {
        self.cards.light().0
    }

    fn set_light(&self, light: Light) -> Result<()> {
        ensure!(!self.display.is_lent(), display::LENT);
        self.cards.set_light(light)
    }

    fn trouble(&self) -> Option<String> {
        self.display.error().or_else(|| self.cards.absence())
    }
}
