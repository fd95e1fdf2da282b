//! `glow75` and a virtual card on a loopback address.

use std::net::{Ipv4Addr, UdpSocket};

use glow75_protocol::Profile;
use glow75_sim::{Options, VirtualCard};

use crate::tools::*;

fn options(last_byte: u8, profile: Profile) -> Options {
    let mut options = Options::loopback(Ipv4Addr::new(127, 0, 75, last_byte));
    options.profile = profile;
    options
}

#[test]
fn a_video_file_goes_through_ffmpeg_the_sender_and_the_gateware_to_light() {
    if !has_glow75_and(&["ffmpeg"]) {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let pictures = [1, 2].map(|seed| noise(384, 64, seed));
    for (number, picture) in pictures.iter().enumerate() {
        picture
            .save(folder.path().join(format!("{number}.png")))
            .unwrap();
    }
    run(
        folder.path(),
        "ffmpeg -nostdin -framerate 1 -i %d.png -c:v ffv1 -pix_fmt bgr0 clip.mkv",
    );

    let (views, seen) = std::sync::mpsc::channel();
    let mut options = options(1, Profile::Cube);
    options.keep_every_picture = true;
    let _card = VirtualCard::start_watched(options, move |view| {
        if view.is_new_picture {
            views.send(view.canvas.clone())?;
        }
        Ok(())
    })
    .unwrap();
    run(folder.path(), "glow75 play clip.mkv --card 127.0.75.1");
    for (number, picture) in pictures.iter().enumerate() {
        assert!(
            seen.recv_timeout(PATIENCE).unwrap() == *picture,
            "frame {number} differs"
        );
    }
}

#[test]
fn saved_settings_outlast_the_card_in_its_flash_file_and_unsaved_ones_do_not() {
    if !has_glow75_and(&[]) {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let mut options = options(2, Profile::Wall);
    options.flash_file = Some(folder.path().join("flash"));
    let glow75 = |line: &str| run(folder.path(), &format!("glow75 {line} --card 127.0.75.2"));

    let card = VirtualCard::start(options.clone()).unwrap();
    glow75("config set name=kitchen ddp.port=4049 --save");
    glow75("brightness 9");
    drop(card);

    let card = VirtualCard::start(options).unwrap();
    assert!(glow75("status").contains("kitchen"));
    assert!(glow75("brightness").contains("127"));
    let packet = b"\x41\x00\x0B\x01\x00\x00\x00\x00\x00\x03\x01\x80\xFF";
    UdpSocket::bind("127.0.0.1:0")
        .unwrap()
        .send_to(packet, "127.0.75.2:4049")
        .unwrap();
    card.wait_for(PATIENCE, |canvas| canvas[(0, 0)].0 == [1, 128, 255])
        .unwrap();
}

#[test]
fn a_second_card_on_one_address_is_told_to_take_another() {
    let _first = VirtualCard::start(options(3, Profile::Wall)).unwrap();
    let error = VirtualCard::start(options(3, Profile::Wall))
        .err()
        .unwrap()
        .to_string();
    assert!(
        error.contains("cannot listen on 127.0.75.3:5568; try another address"),
        "{error}"
    );
}
