//! Cuts a card's part of a picture into each UDP protocol's packets.

use std::{io, ops::Range, time::Duration};

use glow75_protocol::{cube, ddp, raster};

use super::colours::Colours;
use crate::{Picture, Rect, Size};

/// The packets of one picture, numbered from 0: first the pixels, then those that show them.
pub(super) trait Packets: Send {
    fn pixel_packets(&self) -> usize;

    fn show_packets(&self) -> usize;

    /// The time that the card needs between the two.
    fn pause(&self) -> Duration {
        Duration::ZERO
    }

    /// How far above the protocol's first UDP port a packet goes.
    fn port_offset(&self, _packet: usize) -> u16 {
        0
    }

    /// Whether a packet may share a burst with the one before: same port, and no longer.
    fn joins(&self, packet: usize) -> bool {
        self.port_offset(packet) == self.port_offset(packet - 1)
    }

    /// Fails if no picture can go out in these packets.
    fn check(&self) -> io::Result<()> {
        Ok(())
    }

    /// Comes before each round of all packets, which carries a picture or ends the stream.
    fn begin_round(&mut self, _round: u64, _is_ending: bool) {}

    /// The rounds that tell a receiver that no more pictures come.
    fn ending_rounds(&self) -> usize {
        0
    }

    /// Appends a packet.
    fn write(&mut self, packet: usize, picture: &Picture, out: &mut Vec<u8>);
}

/// Appends pixels of `part`, counted in reading order. Those beyond the picture are black.
pub(super) fn copy_pixels(
    picture: &Picture,
    part: Rect,
    pixels: Range<usize>,
    colours: &Colours,
    out: &mut Vec<u8>,
) {
    let (start, width) = (out.len(), part.size.width);
    let mut next = pixels.start;
    while next < pixels.end {
        let (x, y) = (part.x + next % width, part.y + next / width);
        let count = (width - next % width).min(pixels.end - next);
        let end = out.len() + 3 * count;
        if y < picture.size().height {
            let rest_of_row = picture.row(y).get(x..).unwrap_or_default();
            out.extend_from_slice(rest_of_row[..count.min(rest_of_row.len())].as_flattened());
        }
        out.resize(end, 0);
        next += count;
    }
    colours.encode(&mut out[start..]);
}

/// The `n`-th run of at most `length` among `total`.
pub(super) fn nth_run(n: usize, length: usize, total: usize) -> Range<usize> {
    total.min(n * length)..total.min((n + 1) * length)
}

pub(super) struct Ddp {
    part: Rect,
    colours: Colours,
    packet_pixels: usize,
    /// The offset of the card's first byte.
    base: u32,
    /// The push is a packet of its own, and not a flag on the last pixels.
    pushes_apart: bool,
    sequence: u8,
}

impl Ddp {
    /// No packet is longer than `room` bytes.
    pub fn new(part: Rect, colours: Colours, room: usize, base: u32, pushes_apart: bool) -> Self {
        let data_bytes = room.saturating_sub(ddp::HEADER_BYTES);
        Self {
            part,
            colours,
            packet_pixels: data_bytes.clamp(3, ddp::MAX_DATA_BYTES) / 3,
            base,
            pushes_apart,
            sequence: 0,
        }
    }
}

impl Packets for Ddp {
    fn pixel_packets(&self) -> usize {
        self.part.size.pixels().div_ceil(self.packet_pixels)
    }

    fn show_packets(&self) -> usize {
        self.pushes_apart.into()
    }

    fn write(&mut self, packet: usize, picture: &Picture, out: &mut Vec<u8>) {
        let pixels = nth_run(packet, self.packet_pixels, self.part.size.pixels());
        let offset = if pixels.is_empty() {
            0
        } else {
            self.base.wrapping_add(3 * pixels.start as u32)
        };
        let is_last = packet + 1 == self.pixel_packets() + self.show_packets();
        self.sequence = self.sequence % 15 + 1;
        out.extend(ddp::header(
            self.sequence,
            offset,
            3 * pixels.len() as u16,
            is_last,
        ));
        copy_pixels(picture, self.part, pixels, &self.colours, out);
    }
}

/// A 5A75B picture is its own show.
pub(super) struct Raster(pub Rect, pub Colours);

impl Packets for Raster {
    fn pixel_packets(&self) -> usize {
        0
    }

    fn show_packets(&self) -> usize {
        1
    }

    fn write(&mut self, _packet: usize, picture: &Picture, out: &mut Vec<u8>) {
        let size = self.0.size;
        out.extend(raster::header(size.width as u16, size.height as u16));
        copy_pixels(picture, self.0, 0..size.pixels(), &self.1, out);
    }
}

/// The cube protocol has no show.
pub(super) struct CubeWords {
    /// Each packet's port mask, that port's part of the picture, and the pixels of that part.
    packets: Vec<(u8, Rect, Range<usize>)>,
    colours: Colours,
}

impl CubeWords {
    /// What the original senders put in a datagram at most.
    const MAX_PACKET_PIXELS: usize = 256;

    /// `ports` has each port's number in the mask and its part of `card`. No packet is longer than
    /// `room` bytes.
    pub fn new(
        card: Rect,
        ports: impl Iterator<Item = (usize, Rect)>,
        colours: Colours,
        room: usize,
    ) -> Self {
        let packet_pixels = (room / cube::WORD_BYTES).clamp(1, Self::MAX_PACKET_PIXELS);
        let packets_of = |(port, Rect { x, y, size }): (usize, Rect)| {
            let (part, pixels) = (Rect::new(card.x + x, card.y + y, size), size.pixels());
            (0..pixels.div_ceil(packet_pixels))
                .map(move |n| (1 << port, part, nth_run(n, packet_pixels, pixels)))
        };
        Self {
            packets: ports.flat_map(packets_of).collect(),
            colours,
        }
    }

    /// For a card that cannot say where its ports are: squares of 64 in reading order.
    pub fn in_squares(card: Rect, colours: Colours, room: usize) -> Self {
        let Size { width, height } = card.size;
        let corners = |length: usize| (0..length).step_by(cube::SIDE_PX);
        let square = |x, y| {
            let size = Size::new(cube::SIDE_PX.min(width - x), cube::SIDE_PX.min(height - y));
            Rect::new(x, y, size)
        };
        let squares = corners(height).flat_map(|y| corners(width).map(move |x| square(x, y)));
        Self::new(card, squares.enumerate(), colours, room)
    }
}

impl Packets for CubeWords {
    fn pixel_packets(&self) -> usize {
        self.packets.len()
    }

    fn show_packets(&self) -> usize {
        0
    }

    fn port_offset(&self, packet: usize) -> u16 {
        self.packets[packet].0.into()
    }

    fn write(&mut self, packet: usize, picture: &Picture, out: &mut Vec<u8>) {
        let (_, part, pixels) = self.packets[packet].clone();
        let Size { width, height } = picture.size();
        for (x, y) in pixels.map(|n| (n % part.size.width, n / part.size.width)) {
            let is_inside = part.x + x < width && part.y + y < height;
            let mut colour = if is_inside {
                picture.get(part.x + x, part.y + y).0
            } else {
                [0; 3]
            };
            self.colours.encode(&mut colour);
            out.extend(cube::word(x, y, colour));
        }
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::{Rgb, testing::drawn};

    /// Every packet of a picture.
    pub fn all(packets: &mut dyn Packets, picture: &Picture) -> Vec<Vec<u8>> {
        let count = packets.pixel_packets() + packets.show_packets();
        let nth = |n| {
            let mut packet = Vec::new();
            packets.write(n, picture, &mut packet);
            packet
        };
        (0..count).map(nth).collect()
    }

    #[test]
    fn ddp_pushes_with_the_last_pixels_also_when_they_fill_their_packet() {
        let size = Size::new(96, 10);
        let mut ddp = Ddp {
            sequence: 14,
            ..Ddp::new(Rect::new(0, 0, size), Colours::PLAIN, 1472, 3, false)
        };
        let packets = all(
            &mut ddp,
            &Picture::from_fn(size, |x, y| Rgb([x as u8, y as u8, 7])),
        );
        assert_eq!(
            packets.iter().map(Vec::len).collect::<Vec<_>>(),
            [1450, 1450]
        );
        assert_eq!(
            packets[0][..13],
            [0x40, 15, 0x0B, 1, 0, 0, 0, 3, 5, 0xA0, 0, 0, 7]
        );
        assert_eq!(
            packets[1][..13],
            [0x41, 1, 0x0B, 1, 0, 0, 5, 0xA3, 5, 0xA0, 0, 5, 7]
        );
    }

    #[test]
    fn a_card_that_sticks_out_of_the_picture_gets_black_there() {
        let packets = all(
            &mut Raster(Rect::new(1, 1, Size::new(2, 2)), Colours::PLAIN),
            &drawn(&["RR", "RB"]),
        );
        assert_eq!(
            packets,
            [[
                0x5A, 0x75, 0x42, 0, 2, 0, 2, 0, 0, 0, 255, 0, 0, 0, 0, 0, 0, 0, 0, 0
            ]]
        );
    }

    #[test]
    fn cube_words_count_from_their_own_panel() {
        let size = Size::new(66, 1);
        let mut words = CubeWords::in_squares(Rect::new(0, 0, size), Colours::PLAIN, 1472);
        let packets = all(&mut words, &Picture::from_fn(size, |_, _| Rgb::BLUE));
        assert_eq!((words.port_offset(0), words.port_offset(1)), (1, 2));
        assert_eq!(packets[1], [0x00, 0x00, 0x00, 0x3F, 0x00, 0x04, 0x00, 0x3F]);
    }
}
