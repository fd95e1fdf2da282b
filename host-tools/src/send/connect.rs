//! Makes the output for one card, and asks the card what the layout leaves open.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, anyhow, bail};
use glow75_protocol::{
    colorlight::Discovered,
    control::{Action, Body},
    settings::Settings,
};

use super::{
    colorlight,
    datagram::Datagrams,
    ethernet::Ethernet,
    health::Health,
    inquiry::Inquiry,
    link::Link,
    multicast::Multicast,
    observer::{Acquaintance, Observer},
    output::Output,
    stream::{self, Format, Place, Stream},
    udp::Udp,
    universes::Patching,
};
use crate::{
    MAX_FRAME_PIXELS, Placement, Protocol, Rect, Size,
    control::Card,
    network::route::{self, Route},
};

/// Until a card tells its speed, pacing for the slower kind is safe.
const ASSUMED_MBIT: u32 = 100;
/// Cards with the stock firmware link at this speed only.
const STOCK_MBIT: u32 = 1000;
/// The major version that a glow75 card gives in Colorlight discovery.
const GLOW75_FIRMWARE: u8 = 10;

/// A card, as far as it must be known before the first picture.
struct Found {
    place: Place,
    format: Format,
    size: Size,
    link: Box<dyn Link>,
    assumed_mbit: u32,
    acquaintance: Acquaintance,
}

/// `number` is the card's place in the layout.
///
/// The network has until `network_due` to come up, and then the card has `timeout` to answer.
pub(super) fn connect(
    number: usize,
    card: &Placement,
    is_alone: bool,
    network_due: Instant,
    timeout: Duration,
) -> Result<(Output, Observer)> {
    card.check()?;
    let by_udp = |format| by_udp(card, format, network_due, timeout);
    let found = match card.protocol {
        Protocol::Ddp => by_udp(Format::Ddp {
            pushes_apart: !is_alone,
        }),
        Protocol::Cube => by_udp(Format::Cube),
        Protocol::Raster => by_udp(Format::Raster),
        Protocol::Sacn => by_udp(Format::Universes(Patching::sacn(card))),
        Protocol::ArtNet => by_udp(Format::Universes(Patching::artnet(card))),
        Protocol::Colorlight => by_ethernet(card, network_due, timeout),
        Protocol::PixelPulse => {
            bail!("PixelPulse goes through a `pixelpulse::Sender`, and not a wall")
        }
    }?;
    let size = found.size.within(MAX_FRAME_PIXELS)?;
    let stream = Stream {
        name: card.name(),
        place: found.place,
        format: found.format,
        part: Rect::new(card.x.into(), card.y.into(), size),
        port: card.address.as_ref().and_then(|address| address.port()),
    };
    let health = Health::new(stream, card.link_mbit, found.assumed_mbit);
    let output = Output::new(number, found.link, Arc::clone(&health));
    Ok((output, Observer::new(health, found.acquaintance)))
}

fn by_udp(
    card: &Placement,
    format: Format,
    network_due: Instant,
    timeout: Duration,
) -> Result<Found> {
    let address = card.address.as_ref().context("a card needs an address")?;
    let ip = route::retry_until(network_due, || address.resolve())?;
    let (size, acquaintance) = match card.size() {
        Some(size) => {
            // With no route even then, the first picture fails and says so.
            let _ = route::retry_until(network_due, || Route::to(ip));
            (size, Acquaintance::None)
        }
        None => {
            let settings = Card::at(ip)?.timeout(timeout).settings().map_err(|error| {
                anyhow!("{error:#}\nFor a card that cannot tell its size, give --size, or a width and height in the layout.")
            })?;
            let size = stream::canvas(&settings);
            match format {
                Format::Cube => stream::check_cube_reach(&settings)?,
                _ => card.protocol.check(size)?,
            }
            (size, Acquaintance::Settings(settings))
        }
    };
    let link: Box<dyn Link> = match format {
        Format::Raster => Box::new(Datagrams::open(ip)?),
        Format::Universes(patching) if patching.is_multicast() => Box::new(Multicast::open(ip)?),
        _ => Box::new(Udp::open(ip)?),
    };
    Ok(Found {
        place: Place::Address(ip),
        format,
        size,
        link,
        assumed_mbit: ASSUMED_MBIT,
        acquaintance,
    })
}

fn by_ethernet(card: &Placement, network_due: Instant, timeout: Duration) -> Result<Found> {
    let interface = card
        .interface
        .as_ref()
        .context("a card needs an interface")?;
    let place = Place::Interface(interface.clone());
    let mut ethernet = Ethernet::open(interface, network_due)?;
    let deadline = Instant::now() + timeout;
    let (found, settings) = loop {
        let found = match card.size().and(card.firmware) {
            Some(_) => None,
            None => colorlight::discover(&mut ethernet)
                .with_context(|| format!("cannot send on {interface}"))?,
        };
        let settings = match card.firmware.or(found.map(major_version)) {
            None | Some(GLOW75_FIRMWARE) => settings_at(&place, timeout)?,
            Some(_) => None,
        };
        let has_size = card.size().is_some() || found.is_some() || settings.is_some();
        if has_size || Instant::now() >= deadline {
            break (found, settings);
        }
    };
    let size = card
        .size()
        .or(found.map(|found| Size::new(found.width.into(), found.height.into())))
        .or(settings.as_ref().map(stream::canvas));
    let size = size.with_context(|| {
        format!(
            "no Colorlight card on {interface} tells its size\n\
             Check its power and its link light. Some switches drop its answer: give the size with --size."
        )
    })?;
    let firmware = card.firmware.or(found.map(major_version));
    Ok(Found {
        place,
        format: Format::Colorlight {
            firmware: firmware.unwrap_or(0),
            brightness: card.brightness.unwrap_or(127),
        },
        size,
        link: Box::new(ethernet),
        assumed_mbit: STOCK_MBIT,
        acquaintance: match (settings, firmware) {
            (Some(settings), _) => Acquaintance::Settings(settings),
            (None, Some(_)) => Acquaintance::OtherMake,
            (None, None) => Acquaintance::None,
        },
    })
}

fn major_version(card: Discovered) -> u8 {
    card.firmware[0]
}

/// The settings of a glow75 card, if one answers in a moment.
fn settings_at(place: &Place, timeout: Duration) -> Result<Option<Settings>> {
    let mut inquiry = Inquiry::new([place], timeout)?;
    let (waiting, mut found) = (vec![(0, inquiry.moment())], None);
    inquiry.ask(&Action::ReadSettings, waiting, &mut |heard| {
        if let Body::Settings(settings) = heard.reply.body {
            found.get_or_insert(settings);
        }
    });
    Ok(found)
}
