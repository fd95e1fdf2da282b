//! The pictures for one card, and the packets that its settings and its route make of them.

use std::{fmt, io, net::Ipv4Addr};

use anyhow::{Result, ensure};
use glow75_protocol::{
    Profile,
    control::Counter,
    cube,
    settings::{Setting, Settings, table},
};

use super::{
    colorlight,
    colours::Colours,
    packets::{CubeWords, Ddp, Packets, Raster},
    universes::{Patching, Universes},
};
use crate::{
    Rect, Size,
    control::port_size,
    layout::Span,
    network::route::{self, Route},
};

/// Where a card is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Address(Ipv4Addr),
    Interface(String),
}

impl Place {
    pub fn route(&self) -> io::Result<Route> {
        match self {
            Self::Address(ip) => Route::to(*ip),
            Self::Interface(name) => Route::across(name),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Address(ip) => write!(f, "at {ip}"),
            Self::Interface(name) => write!(f, "on {name}"),
        }
    }
}

/// A protocol that a card takes, with what the layout decides about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Ddp { pushes_apart: bool },
    Cube,
    Raster,
    Colorlight { firmware: u8, brightness: u8 },
    Universes(Patching),
}

/// A protocol's settings and counter on the card.
pub(super) struct OnCard {
    pub enabled: Setting,
    pub order: Setting,
    pub gamma: Setting,
    pub port: Option<Setting>,
    pub used: Counter,
}

impl Format {
    pub fn patching(self) -> Option<Patching> {
        match self {
            Self::Universes(patching) => Some(patching),
            _ => None,
        }
    }

    /// Whether a packet of its own, or the picture's last, tells the card when to show.
    pub fn has_show(self) -> bool {
        self != Self::Cube && self.patching().is_none_or(|patching| patching.syncs)
    }

    pub fn on_card(self) -> OnCard {
        match self {
            Self::Ddp { .. } => OnCard {
                enabled: table::DDP_ENABLED,
                order: table::DDP_ORDER,
                gamma: table::DDP_GAMMA,
                port: Some(table::DDP_PORT),
                used: Counter::Ddp,
            },
            Self::Cube => OnCard {
                enabled: table::CUBE_ENABLED,
                order: table::CUBE_ORDER,
                gamma: table::CUBE_GAMMA,
                port: Some(table::CUBE_PORT),
                used: Counter::Cube,
            },
            Self::Raster => OnCard {
                enabled: table::RASTER_ENABLED,
                order: table::RASTER_ORDER,
                gamma: table::RASTER_GAMMA,
                port: Some(table::RASTER_PORT),
                used: Counter::Raster,
            },
            Self::Colorlight { .. } => OnCard {
                enabled: table::COLORLIGHT_ENABLED,
                order: table::COLORLIGHT_ORDER,
                gamma: table::COLORLIGHT_GAMMA,
                port: None,
                used: Counter::Colorlight,
            },
            Self::Universes(patching) if patching.is_sacn() => OnCard {
                enabled: table::SACN_ENABLED,
                order: table::SACN_ORDER,
                gamma: table::SACN_GAMMA,
                port: None,
                used: Counter::Sacn,
            },
            Self::Universes(_) => OnCard {
                enabled: table::ARTNET_ENABLED,
                order: table::ARTNET_ORDER,
                gamma: table::ARTNET_GAMMA,
                port: None,
                used: Counter::ArtNet,
            },
        }
    }
}

/// What stays the same for as long as pictures go to a card.
#[derive(Clone, Debug)]
pub(super) struct Stream {
    /// What messages call the card.
    pub name: String,
    pub place: Place,
    pub format: Format,
    /// The card's part of each picture.
    pub part: Rect,
    /// The UDP port that the user has stated, which outranks the card's setting.
    pub port: Option<u16>,
}

impl Stream {
    /// A card whose `settings` are unknown is taken to have the defaults.
    pub fn packets(&self, settings: Option<&Settings>, mtu: usize) -> Box<dyn Packets> {
        let defaults = Settings::defaults(Profile::default());
        let in_force = settings.unwrap_or(&defaults);
        let OnCard { order, gamma, .. } = self.format.on_card();
        let colours = Colours::new(in_force, &order, &gamma);
        let (part, room) = (self.part, route::udp_room(mtu));
        match self.format {
            Format::Ddp { pushes_apart } => {
                let base = in_force.number(&table::DDP_BASE);
                Box::new(Ddp::new(part, colours, room, base, pushes_apart))
            }
            Format::Cube => {
                let ports = settings
                    .filter(|settings| canvas(settings) == part.size)
                    .filter(|settings| check_cube_reach(settings).is_ok());
                Box::new(match ports {
                    Some(settings) => CubeWords::new(part, lit_ports(settings), colours, room),
                    None => CubeWords::in_squares(part, colours, room),
                })
            }
            Format::Raster => Box::new(Raster(part, colours)),
            Format::Colorlight {
                firmware,
                brightness,
            } => Box::new(colorlight::Frames::new(
                part, colours, mtu, firmware, brightness,
            )),
            Format::Universes(patching) => {
                let span = patching.span(in_force, part.size);
                Box::new(Universes::new(part, colours, patching, span, mtu))
            }
        }
    }

    /// The universes that go to the card, if its protocol has any.
    pub fn span(&self, settings: Option<&Settings>) -> Option<Span> {
        let defaults = Settings::defaults(Profile::default());
        let patching = self.format.patching()?;
        Some(patching.span(settings.unwrap_or(&defaults), self.part.size))
    }

    /// The protocol's first UDP port, or 0 if it has none.
    pub fn first_port(&self, settings: Option<&Settings>) -> u16 {
        let defaults = Settings::defaults(Profile::default());
        let of_card = |port| settings.unwrap_or(&defaults).number(&port) as u16;
        self.port
            .or(self.format.on_card().port.map(of_card))
            .or(self.format.patching().map(Patching::port))
            .unwrap_or(0)
    }
}

pub(super) fn canvas(settings: &Settings) -> Size {
    size_in(settings, table::CANVAS_WIDTH, table::CANVAS_HEIGHT)
}

pub(super) fn panel(settings: &Settings) -> Size {
    size_in(settings, table::PANEL_WIDTH, table::PANEL_HEIGHT)
}

pub(super) fn scan(settings: &Settings) -> usize {
    settings.number(&table::PANEL_SCAN) as usize
}

fn size_in(settings: &Settings, width: Setting, height: Setting) -> Size {
    Size::new(
        settings.number(&width) as usize,
        settings.number(&height) as usize,
    )
}

pub(super) fn check_cube_reach(settings: &Settings) -> Result<()> {
    let port = port_size(settings);
    ensure!(
        port.width.max(port.height) <= cube::SIDE_PX,
        "the cube protocol reaches 64x64 pixels of a port, and this card has {port}\nUse --protocol ddp."
    );
    Ok(())
}

/// Each port that is on: its bit in the cube protocol's mask, and its part of the card's canvas.
pub(super) fn lit_ports(settings: &Settings) -> impl Iterator<Item = (usize, Rect)> {
    let value = |setting: Setting| settings.number(&setting) as usize;
    let upright = port_size(settings);
    let connectors = settings.profile().connectors().iter();
    connectors
        .map(|connector| &table::PORTS[connector - 1])
        .enumerate()
        .filter(move |(_, port)| value(port.enabled) != 0)
        .map(move |(n, port)| {
            let size = if value(port.rotation) % 2 == 1 {
                Size::new(upright.height, upright.width)
            } else {
                upright
            };
            (n, Rect::new(value(port.x), value(port.y), size))
        })
}

#[cfg(test)]
pub(super) mod tests {
    use super::{super::packets::tests::all, *};
    use crate::{Picture, Rgb};

    pub const DDP: Format = Format::Ddp {
        pushes_apart: false,
    };
    const COLORLIGHT: Format = Format::Colorlight {
        firmware: 10,
        brightness: 127,
    };

    /// The quad profile's defaults, but for `changes`, as in `brightness=0 j1.x=64`.
    pub fn settings(changes: &str) -> Settings {
        let mut settings = Settings::defaults(Profile::Quad);
        for change in changes.split_whitespace() {
            let (name, value) = change.split_once('=').unwrap();
            settings.set(table::named(name).unwrap(), value).unwrap();
        }
        settings
    }

    pub fn stream(format: Format, size: Size) -> Stream {
        Stream {
            name: "the card".into(),
            place: Place::Address(Ipv4Addr::LOCALHOST),
            format,
            part: Rect::new(0, 0, size),
            port: None,
        }
    }

    fn packets(format: Format, size: Size, changes: &str, mtu: usize) -> Vec<Vec<u8>> {
        let mut packets = stream(format, size).packets(Some(&settings(changes)), mtu);
        all(
            &mut *packets,
            &Picture::from_fn(size, |_, _| Rgb([255, 130, 0])),
        )
    }

    #[test]
    fn each_protocol_follows_its_own_order_and_gamma() {
        let cases: [(_, _, _, &[u8]); 4] = [
            (DDP, "ddp", (0, 10), &[49, 0, 255]),
            (Format::Raster, "5a75b", (0, 8), &[49, 0, 255]),
            (COLORLIGHT, "colorlight", (1, 21), &[49, 0, 255]),
            (Format::Cube, "cube", (0, 0), &[0x00, 0x00, 0xC0, 0x3F]),
        ];
        for (format, name, (packet, start), expected) in cases {
            let changes = format!("{name}.order=GBR {name}.gamma=off");
            let packets = packets(format, Size::new(1, 1), &changes, 1500);
            assert_eq!(&packets[packet][start..][..expected.len()], expected);
        }
    }

    #[test]
    fn no_packet_is_longer_than_the_route_or_the_card_takes() {
        for (format, width, longest) in [
            (DDP, 512, [547, 1390, 1450, 1450]),
            (Format::Cube, 512, [548, 1024, 1024, 1024]),
            (COLORLIGHT, 512, [588, 1434, 1512, 1512]),
        ] {
            let longest_at = |mtu| {
                let packets = packets(format, Size::new(width, 8), "", mtu);
                packets.iter().map(Vec::len).max().unwrap()
            };
            assert_eq!([576, 1420, 1500, 9000].map(longest_at), longest);
        }
    }
}
