//! Picture files, folders, text and the cube's mappings.

use std::fs::{self, File};

use glow75::source;
use image::{
    Delay, DynamicImage, Frame, ImageBuffer, ImageEncoder, ImageFormat, Luma, LumaA, Rgb, RgbImage,
    Rgba,
    codecs::{gif::GifEncoder, jpeg::JpegEncoder},
};

use crate::rig::{Rig, art};

/// Columns of pure colours, by their initials.
pub fn stripes(initials: &str, side: u32) -> RgbImage {
    ImageBuffer::from_fn(initials.len() as u32 * side, side, |x, _| {
        let bits = ".BGCRMY#"
            .find(&initials[(x / side) as usize..][..1])
            .unwrap();
        Rgb([4, 2, 1].map(|bit| if bits & bit == 0 { 0 } else { 255 }))
    })
}

fn write_gif(rig: &Rig, name: &str, frames: &[(&str, u32)]) {
    let frame = |&(initials, ms)| {
        let pixels = DynamicImage::from(stripes(initials, 1)).into_rgba8();
        Frame::from_parts(pixels, 0, 0, Delay::from_numer_denom_ms(ms, 1))
    };
    GifEncoder::new(File::create(rig.path(name)).unwrap())
        .encode_frames(frames.iter().map(frame))
        .unwrap();
}

/// Every frame of an input, with no clock to drop any: its first pixel and its milliseconds.
pub fn timeline(rig: &Rig, name: &str, options: &source::Options, limit: usize) -> Vec<String> {
    let mut source = source::open(&rig.path(name), options).unwrap();
    let next = || {
        let step = source.advance().unwrap()?;
        Some(format!(
            "{} {}",
            art(&source.picture().bytes()[..3]),
            step.duration.as_millis()
        ))
    };
    std::iter::from_fn(next).take(limit).collect()
}

#[test]
fn a_picture_of_the_size_of_the_canvas_arrives_unchanged_whatever_its_name() {
    let rig = Rig::new();
    let picture = RgbImage::from_fn(40, 30, |x, y| {
        Rgb([x * 6, y * 8, x * y].map(|code| code as u8))
    });
    for (name, format) in [
        ("Été␣1.JPG", ImageFormat::Png),
        ("-i", ImageFormat::Bmp),
        ("a.gif", ImageFormat::WebP),
    ] {
        picture
            .save_with_format(rig.path(&name.replace('␣', " ")), format)
            .unwrap();
        assert_eq!(
            rig.pictures(&format!("show -- {name}"), "40x30"),
            [picture.to_vec()],
            "{name}"
        );
    }
}

#[test]
fn grey_alpha_and_sixteen_bits_become_rgb() {
    let rig = Rig::new();
    let cases: [(DynamicImage, [u8; 3]); 4] = [
        (
            ImageBuffer::from_pixel(1, 1, Luma([0x4040u16])).into(),
            [64, 64, 64],
        ),
        (
            ImageBuffer::from_pixel(1, 1, LumaA([200u8, 0])).into(),
            [0, 0, 0],
        ),
        (
            ImageBuffer::from_pixel(1, 1, Rgba([255u8, 100, 0, 51])).into(),
            [51, 20, 0],
        ),
        (
            ImageBuffer::from_pixel(1, 1, Rgb([0xFFFFu16, 0x8080, 0x0101])).into(),
            [255, 128, 1],
        ),
    ];
    for (image, expected) in cases {
        image.save(rig.path("a.png")).unwrap();
        assert_eq!(rig.pictures("show a.png", "1x1"), [expected]);
    }
}

#[test]
fn a_photo_is_turned_as_its_exif_data_says() {
    const TURN_CLOCKWISE: &[u8] =
        b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    let rig = Rig::new();
    let mut encoder = JpegEncoder::new(File::create(rig.path("a.jpg")).unwrap());
    encoder.set_exif_metadata(TURN_CLOCKWISE.to_vec()).unwrap();
    stripes("RB", 16).write_with_encoder(encoder).unwrap();
    assert_eq!(rig.art("show a.jpg", "3x2"), [".R..B."]);
}

#[test]
fn an_animation_keeps_its_delays_and_loops() {
    let rig = Rig::new();
    write_gif(&rig, "a.gif", &[("R", 30), ("G", 250), ("B", 0)]);
    let mut options = source::Options::default();
    options.looped = true;
    assert_eq!(
        timeline(&rig, "a.gif", &options, 4),
        ["R 30", "G 250", "B 100", "R 30"]
    );
    assert_eq!(rig.art("play a.gif --start 0.29", "1x1"), ["B"]);
}

#[test]
fn an_animation_that_lacks_its_end_plays_and_loops_all_the_same() {
    let rig = Rig::new();
    write_gif(&rig, "a.gif", &[("R", 30), ("G", 40)]);
    rig.write(
        "a.gif",
        fs::read(rig.path("a.gif")).unwrap().split_last().unwrap().1,
    );
    let mut options = source::Options::default();
    options.looped = true;
    assert_eq!(
        timeline(&rig, "a.gif", &options, 3),
        ["R 30", "G 40", "R 30"]
    );
}

#[test]
fn a_folder_plays_in_natural_order_and_passes_over_what_is_no_picture() {
    let rig = Rig::new();
    fs::create_dir(rig.path("slides")).unwrap();
    stripes("B", 1).save(rig.path("slides/10.png")).unwrap();
    stripes("R", 1).save(rig.path("slides/2.BMP")).unwrap();
    write_gif(&rig, "slides/3.gif", &[("G", 2000), ("Y", 1000)]);
    rig.write("slides/4.png", b"\x89PNG\r\n\x1A\n cut short");
    rig.write("slides/notes.txt", "not a slide");
    let expected = ["R 5000", "G 2000", "Y 1000", "G 2000", "Y 1000", "B 5000"];
    assert_eq!(
        timeline(&rig, "slides", &source::Options::default(), 9),
        expected
    );
}

#[test]
fn a_missing_or_enormous_picture_is_refused() {
    let rig = Rig::new();
    rig.refuses(
        "show nothing.png --preview",
        "cannot open nothing.png: No such file",
    );
    rig.write(
        "huge.gif",
        b"GIF89a\xFF\xFF\xFF\xFF\x80\0\0\0\0\0\0\0\0,\0\0\0\0\xFF\xFF\xFF\xFF\0\x02\0;",
    );
    rig.refuses("show huge.gif --preview", "65535x65535 is over the limit");
}

#[test]
fn a_layout_tells_the_mappings_where_each_face_is() {
    let rig = Rig::new();
    let panels = ["top", "back", "front", "left", "bottom", "right"]
        .map(|face| format!("[[panel]]\nface = '{face}'\n"));
    rig.write("cube.toml", format!("version = 1\n{}", panels.concat()));
    stripes("RGBY", 1).save(rig.path("ring.png")).unwrap();
    stripes("C", 1).save(rig.path("cyan.png")).unwrap();
    stripes("M", 1).save(rig.path("magenta.png")).unwrap();
    let shown = |words: &str| rig.art(&format!("show --layout cube.toml {words}"), "6x1");
    assert_eq!(shown("cyan.png"), ["CCCCCC"]);
    assert_eq!(shown("ring.png --map panorama"), [".BRY.G"]);
    assert_eq!(shown("magenta.png --map sphere"), ["MMMMMM"]);
    assert_eq!(
        shown("--face sides=cyan.png --face top=magenta.png"),
        ["MCCC.C"]
    );
}

#[test]
fn text_is_drawn_in_a_bdf_font_with_crlf_line_ends() {
    let rig = Rig::new();
    let font = "STARTFONT 2.1\nFONTBOUNDINGBOX 2 2 0 -1\nSTARTCHAR e\nENCODING 233\nDWIDTH 2 0\nBBX 2 2 0 -1\nBITMAP\n40\n80\nENDCHAR\n";
    rig.write("a.bdf", font.replace('\n', "\r\n"));
    let shown = rig.art(
        "text é e\u{301} --font a.bdf -C red -C 0,255,0 --align right -x -1",
        "4x4",
    );
    assert_eq!(shown, [concat!("..R.", ".R..", "..G.", ".G..")]);
}
