//! Makes the output for one card, and asks the card what the layout leaves open.

use std::{
    net::{Ipv4Addr, SocketAddrV4},
    time::Duration,
};

use anyhow::{Context, Result, anyhow, ensure};
use glow75_protocol::{
    Profile, cube,
    settings::{Setting, Settings, table},
};

use super::{
    Protocol, colorlight,
    ethernet::Ethernet,
    output::Output,
    packets::{CubeWords, Ddp, Packets, Raster},
    udp::Udp,
    watch::Health,
};
use crate::{MAX_FRAME_PIXELS, Placement, Rect, Size, control::Card};

/// Until a card tells its speed, pacing for the slower kind is safe.
const ASSUMED_MBIT: u32 = 100;
/// Cards with the stock firmware link at this speed only.
const STOCK_MBIT: u32 = 1000;

pub(super) struct Connected {
    pub output: Output,
    pub size: Size,
    /// Where its control port would be.
    pub ip: Option<Ipv4Addr>,
    /// The size of its panels, if it was asked.
    pub panel: Option<Size>,
}

pub(super) fn connect(card: &Placement, is_alone: bool, timeout: Duration) -> Result<Connected> {
    card.check()?;
    ensure!(
        card.protocol != Protocol::PixelPulse,
        "PixelPulse goes through a `pixelpulse::Sender`, and not a wall"
    );
    match &card.interface {
        Some(interface) => by_ethernet(card, interface),
        None => by_udp(card, is_alone, timeout),
    }
}

fn part_of(card: &Placement, size: Size) -> Result<Rect> {
    Ok(Rect::new(
        card.x.into(),
        card.y.into(),
        size.within(MAX_FRAME_PIXELS)?,
    ))
}

fn by_ethernet(card: &Placement, interface: &str) -> Result<Connected> {
    let mut ethernet = Ethernet::open(interface)?;
    let tries = match (card.size(), card.firmware) {
        (None, _) => 4,
        (Some(_), None) => 1,
        (Some(_), Some(_)) => 0,
    };
    let found = colorlight::discover(&mut ethernet, tries)
        .with_context(|| format!("cannot send on {interface}"))?;
    let size = card
        .size()
        .or(found.map(|found| Size::new(found.width.into(), found.height.into())));
    let size = size.with_context(|| {
        format!(
            "no Colorlight card on {interface} tells its size\n\
             Check its power and its link light. Some switches drop its answer: give the size with --size."
        )
    })?;
    let firmware = card
        .firmware
        .or(found.map(|found| found.firmware[0]))
        .unwrap_or(0);
    let frames = colorlight::Frames::new(
        part_of(card, size)?,
        firmware,
        card.brightness.unwrap_or(127),
    );
    let health = Health::new(card.name(), card.link_mbit, STOCK_MBIT);
    Ok(Connected {
        output: Output::new(Box::new(frames), Box::new(ethernet), health),
        size,
        ip: None,
        panel: None,
    })
}

fn by_udp(card: &Placement, is_alone: bool, timeout: Duration) -> Result<Connected> {
    let address = card.address.as_ref().context("a card needs an address")?;
    let ip = address.resolve()?;
    let health = Health::new(card.name(), card.link_mbit, ASSUMED_MBIT);
    let asked = match card.size() {
        Some(_) => None,
        None => {
            let control = Card::at(ip)?.timeout(timeout);
            let settings = control.settings().map_err(|error| {
                anyhow!("{error:#}\nFor a card that cannot tell its size, give --size, or a width and height in the layout.")
            })?;
            health.note_report(&control.status()?);
            Some(settings)
        }
    };
    let settings = asked
        .clone()
        .unwrap_or_else(|| Settings::defaults(Profile::Cube));
    let size = card
        .size()
        .unwrap_or_else(|| size_in(&settings, table::CANVAS_WIDTH, table::CANVAS_HEIGHT));
    let part = part_of(card, size)?;
    let (enabled, port, packets): (_, _, Box<dyn Packets>) = match card.protocol {
        Protocol::Raster => {
            card.protocol.check(size)?;
            (
                table::RASTER_ENABLED,
                table::RASTER_PORT,
                Box::new(Raster(part)),
            )
        }
        Protocol::Cube => {
            let words = asked.as_ref().map_or_else(
                || Ok(CubeWords::in_squares(part)),
                |settings| cube_words(settings, part),
            )?;
            (table::CUBE_ENABLED, table::CUBE_PORT, Box::new(words))
        }
        _ => {
            let ddp = Ddp {
                part,
                base: settings.number(&table::DDP_BASE),
                pushes_apart: !is_alone,
                sequence: 0,
            };
            (table::DDP_ENABLED, table::DDP_PORT, Box::new(ddp))
        }
    };
    ensure!(
        settings.number(&enabled) != 0,
        "{} has that protocol turned off\nTurn it on with `glow75 config set {}=on`, or choose another --protocol.",
        card.name(),
        enabled.name
    );
    let port = address.port().unwrap_or(settings.number(&port) as u16);
    let link = Udp::open(SocketAddrV4::new(ip, port), is_alone)?;
    let panel = asked.map(|settings| size_in(&settings, table::PANEL_WIDTH, table::PANEL_HEIGHT));
    Ok(Connected {
        output: Output::new(packets, Box::new(link), health),
        size,
        ip: Some(ip),
        panel,
    })
}

fn size_in(settings: &Settings, width: Setting, height: Setting) -> Size {
    Size::new(
        settings.number(&width) as usize,
        settings.number(&height) as usize,
    )
}

/// Words for each port, from the part of the canvas that the card's settings give it.
fn cube_words(settings: &Settings, card: Rect) -> Result<CubeWords> {
    let value = |setting: Setting| settings.number(&setting) as usize;
    let (width, height) = (
        value(table::PANEL_WIDTH) * value(table::PANEL_CHAIN),
        value(table::PANEL_HEIGHT),
    );
    ensure!(
        width.max(height) <= cube::SIDE_PX,
        "the cube protocol reaches 64x64 pixels of a port, and this card has {width}x{height}\nUse --protocol ddp."
    );
    let ports = settings
        .profile()
        .connectors()
        .iter()
        .map(|connector| &table::PORTS[connector - 1]);
    let lit = ports
        .enumerate()
        .filter(|(_, port)| value(port.enabled) != 0);
    Ok(CubeWords::new(lit.map(|(n, port)| {
        let size = if value(port.rotation) % 2 == 1 {
            Size::new(height, width)
        } else {
            Size::new(width, height)
        };
        (
            n,
            Rect::new(card.x + value(port.x), card.y + value(port.y), size),
        )
    })))
}
