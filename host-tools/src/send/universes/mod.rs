//! Cuts a card's part of a picture into the universes of sACN or Art-Net.

mod sacn;

use std::io;

use anyhow::{Result, anyhow};
use glow75_protocol::{
    self as protocol, artnet,
    dmx::{self, Patch},
    settings::Settings,
};

use super::{
    colours::Colours,
    packets::{Packets, copy_pixels, nth_run},
};
use crate::{
    Picture, Placement, Rect, Size,
    layout::Span,
    network::route::{IP_HEADER_BYTES, UDP_HEADER_BYTES},
};

/// A lost packet must not leave a receiver waiting for the stream's time-out.
const ENDING_ROUNDS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Carrier {
    Sacn { priority: u8, is_multicast: bool },
    ArtNet,
}

/// What the layout decides about a card's universes. What it leaves open follows the card.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Patching {
    pub carrier: Carrier,
    pub first_universe: Option<u16>,
    pub channels: Option<u16>,
    pub syncs: bool,
}

impl Patching {
    pub fn sacn(card: &Placement) -> Self {
        Self {
            carrier: Carrier::Sacn {
                priority: card.priority.unwrap_or(protocol::sacn::USUAL_PRIORITY),
                is_multicast: card.multicast.unwrap_or(false),
            },
            ..Self::artnet(card)
        }
    }

    pub fn artnet(card: &Placement) -> Self {
        Self {
            carrier: Carrier::ArtNet,
            first_universe: card.universe,
            channels: card.channels,
            syncs: card.sync.unwrap_or(true),
        }
    }

    pub fn is_sacn(self) -> bool {
        self.carrier != Carrier::ArtNet
    }

    pub fn is_multicast(self) -> bool {
        matches!(self.carrier, Carrier::Sacn { is_multicast, .. } if is_multicast)
    }

    pub fn patch(self) -> Patch {
        match self.carrier {
            Carrier::Sacn { .. } => dmx::SACN,
            Carrier::ArtNet => dmx::ARTNET,
        }
    }

    pub fn port(self) -> u16 {
        match self.carrier {
            Carrier::Sacn { .. } => protocol::sacn::PORT,
            Carrier::ArtNet => artnet::PORT,
        }
    }

    /// The universes that pictures of `size` take to a card with these settings.
    pub fn span(self, settings: &Settings, size: Size) -> Span {
        let of_card = Span::of_card(&self.patch(), settings);
        let first = self.first_universe.map_or(of_card.first, usize::from);
        let channels = self.channels.map_or(of_card.channels, usize::from);
        Span::new(first, channels, size)
    }

    /// The length of a packet with this many channels.
    fn packet_bytes(self, channels: usize) -> usize {
        match self.carrier {
            Carrier::Sacn { .. } => protocol::sacn::HEADER_BYTES + channels,
            Carrier::ArtNet => artnet::HEADER_BYTES + artnet::padded(channels),
        }
    }
}

pub(super) struct Universes {
    part: Rect,
    colours: Colours,
    patching: Patching,
    span: Span,
    obstacle: Option<String>,
    /// Every universe goes once a round, so one count numbers the packets of each.
    round: u64,
    /// The packets are those that end the stream.
    is_ending: bool,
    /// Only room to work in.
    values: Vec<u8>,
}

impl Universes {
    pub fn new(part: Rect, colours: Colours, patching: Patching, span: Span, mtu: usize) -> Self {
        let longest = patching.packet_bytes(span.channels.min(3 * part.size.pixels()));
        let verdict = span
            .check(&patching.patch())
            .and_then(|()| check_mtu(longest, mtu, &patching.patch()));
        Self {
            part,
            colours,
            patching,
            span,
            obstacle: verdict.err().map(|error| error.to_string()),
            round: 0,
            is_ending: false,
            // A start code, and the rest of a split pixel at each end.
            values: Vec::with_capacity(1 + span.channels + 4),
        }
    }

    /// A start code of 0, and the channels of the `n`-th universe.
    fn values_of(&mut self, n: usize, picture: &Picture) -> &[u8] {
        let bytes = nth_run(n, self.span.channels, 3 * self.part.size.pixels());
        let pixels = bytes.start / 3..bytes.end.div_ceil(3);
        self.values.clear();
        self.values.push(0);
        copy_pixels(picture, self.part, pixels, &self.colours, &mut self.values);
        let values = &mut self.values[bytes.start % 3..][..1 + bytes.len()];
        values[0] = 0;
        values
    }

    fn write_sacn(&mut self, priority: u8, packet: usize, picture: &Picture, out: &mut Vec<u8>) {
        let sender = sacn::Sender {
            priority,
            sync_address: self.patching.syncs.then_some(self.span.first as u16),
            sequence: self.round as u8,
        };
        let universe = (self.span.first + packet) as u16;
        if self.is_ending {
            sender.write_end(universe, out);
        } else if packet < self.span.count {
            sender.write_data(universe, self.values_of(packet, picture), out);
        } else {
            sender.write_sync(out);
        }
    }

    fn write_artnet(&mut self, packet: usize, picture: &Picture, out: &mut Vec<u8>) {
        if packet == self.span.count {
            return out.extend(artnet::sync());
        }
        let sequence = (self.round % 255) as u8 + 1;
        let universe = (self.span.first + packet) as u16;
        let channels = &self.values_of(packet, picture)[1..];
        let padded = artnet::padded(channels.len());
        out.extend(artnet::header(sequence, universe, padded as u16));
        out.extend_from_slice(channels);
        out.resize(out.len() + padded - channels.len(), 0);
    }
}

impl Packets for Universes {
    fn pixel_packets(&self) -> usize {
        self.span.count
    }

    fn show_packets(&self) -> usize {
        usize::from(self.patching.syncs && !self.is_ending)
    }

    fn check(&self) -> io::Result<()> {
        let error = |obstacle: &str| Err(io::Error::other(obstacle));
        self.obstacle.as_deref().map_or(Ok(()), error)
    }

    fn begin_round(&mut self, round: u64, is_ending: bool) {
        (self.round, self.is_ending) = (round, is_ending);
    }

    fn ending_rounds(&self) -> usize {
        ENDING_ROUNDS * usize::from(self.patching.is_sacn())
    }

    fn write(&mut self, packet: usize, picture: &Picture, out: &mut Vec<u8>) {
        match self.patching.carrier {
            Carrier::Sacn { priority, .. } => self.write_sacn(priority, packet, picture, out),
            Carrier::ArtNet => self.write_artnet(packet, picture, out),
        }
    }
}

/// A shorter packet would leave the rest of its universe unsent, so nothing can follow the MTU.
fn check_mtu(packet_bytes: usize, mtu: usize, patch: &Patch) -> Result<()> {
    let needed = IP_HEADER_BYTES + UDP_HEADER_BYTES + packet_bytes;
    if needed <= mtu {
        return Ok(());
    }
    Err(anyhow!(
        "a universe needs an MTU of {needed}, and the route's is {mtu}\n\
         It cannot be cut up, and a card takes no fragments of {}. Raise the MTU, or use --protocol ddp.",
        patch.protocol
    ))
}

#[cfg(test)]
mod tests;
