//! What senders put on the wire, written out here so that a wrong constant in the product shows.

use image::RgbImage;

pub const DDP_PORT: u16 = 4048;
pub const RASTER_PORT: u16 = 5568;
pub const SACN_PORT: u16 = 5568;
pub const ARTNET_PORT: u16 = 6454;
/// DDP's first byte, without and with the push flag.
pub const DATA: u8 = 0x40;
pub const PUSH: u8 = 0x41;

/// The top six bits of each colour, at a place on a panel.
pub fn cube_word(x: u32, y: u32, colour: [u8; 3]) -> [u8; 4] {
    let [red, green, blue] = colour.map(|value| u32::from(value >> 2));
    (y << 24 | x << 18 | red << 12 | green << 6 | blue).to_be_bytes()
}

pub fn colorlight(from_byte_12: &[u8]) -> Vec<u8> {
    [
        b"\x11\x22\x33\x44\x55\x66\x22\x22\x33\x44\x55\x66",
        from_byte_12,
    ]
    .concat()
}

/// `pixels` are R, G, B, and go out as B, G, R.
pub fn colorlight_row(y: u16, x: u16, count: u16, pixels: &[u8]) -> Vec<u8> {
    let place = [y, x, count].map(u16::to_be_bytes);
    let mut frame = colorlight(&[&[0x55], place.as_flattened(), &[0x08, 0x88]].concat());
    frame.extend(pixels.chunks(3).flat_map(|pixel| pixel.iter().rev()));
    frame
}

pub fn colorlight_rows(picture: &RgbImage) -> Vec<Vec<u8>> {
    let rows = (0..).zip(picture.chunks(3 * picture.width() as usize));
    let pieces = rows.flat_map(|(y, row)| {
        let piece =
            move |(x, pixels): (u16, &[u8])| colorlight_row(y, x, pixels.len() as u16 / 3, pixels);
        (0..).step_by(497).zip(row.chunks(3 * 497)).map(piece)
    });
    pieces.collect()
}

/// With the overall, red, green and blue brightness, or all zeros.
pub fn colorlight_display(brightness: Option<[u8; 4]>) -> Vec<u8> {
    let mut frame = colorlight(&[0x01]);
    frame.resize(112, 0);
    if let Some([overall, red, green, blue]) = brightness {
        frame[13] = 0x07;
        frame[35..41].copy_from_slice(&[overall, 0x05, 0, red, green, blue]);
    }
    frame
}

pub fn colorlight_brightness([red, green, blue]: [u8; 3]) -> Vec<u8> {
    let mut frame = colorlight(&[0x0A, red, green, blue, 0xFF]);
    frame.resize(77, 0);
    frame
}

pub fn colorlight_discovery(index: u8) -> Vec<u8> {
    let mut frame = colorlight(&[0x07, 0, 0, 0, index]);
    frame.resize(284, 0);
    frame
}

pub fn raster(picture: &RgbImage) -> Vec<u8> {
    let size = [picture.width(), picture.height()].map(|side| (side as u16).to_le_bytes());
    [b"\x5A\x75\x42\x00", size.as_flattened(), picture].concat()
}

/// The header is flags, sequence number, data type and id.
pub fn ddp(header: [u8; 4], offset: u32, data: &[u8]) -> Vec<u8> {
    [
        &header[..],
        &offset.to_be_bytes(),
        &(data.len() as u16).to_be_bytes(),
        data,
    ]
    .concat()
}

/// 8-bit RGB for the display.
pub fn ddp_rgb(flags: u8, offset: u32, data: &[u8]) -> Vec<u8> {
    ddp([flags, 0, 0x0B, 1], offset, data)
}

/// The two outer layers of an sACN packet, around what follows its framing vector.
pub fn acn(root_vector: u8, framing_vector: u8, body: &[u8]) -> Vec<u8> {
    let length = |from: usize| (0x7000 + (44 + body.len() - from) as u16).to_be_bytes();
    [
        &b"\x00\x10\x00\x00ASC-E1.17\x00\x00\x00"[..],
        &length(16),
        &[0, 0, 0, root_vector],
        b"sixteen byte CID",
        &length(38),
        &[0, 0, 0, framing_vector],
        body,
    ]
    .concat()
}

/// Levels of priority 100 that name no sync address.
pub fn sacn(universe: u16, channels: &[u8]) -> Vec<u8> {
    let count = channels.len() as u16;
    let body = [
        &[b'n'; 64][..],
        &[100, 0, 0, 0, 0],
        &universe.to_be_bytes(),
        &(0x7000 + 11 + count).to_be_bytes(),
        &[0x02, 0xA1, 0, 0, 0, 1],
        &(1 + count).to_be_bytes(),
        &[0],
        channels,
    ];
    acn(4, 2, &body.concat())
}

pub fn art(opcode: u16, body: &[u8]) -> Vec<u8> {
    [b"Art-Net\0", &opcode.to_le_bytes()[..], &[0, 14], body].concat()
}

pub fn art_dmx(universe: u16, channels: &[u8]) -> Vec<u8> {
    let count = (channels.len() as u16).to_be_bytes();
    let body = [&[0, 0], &universe.to_le_bytes(), &count, channels];
    art(0x5000, &body.concat())
}
