//! The canvas, from written pixels to fetched ones and the view.

use glow75_protocol::settings::{Setting, Settings, table};

use super::*;
use crate::kit::bench::{cycle, settings_writes};
use crate::signals::{Protocol, Screen};

fn writes(changes: &[(Setting, &str)]) -> Vec<SettingsWrite> {
    let mut settings = Settings::defaults(Profile::Quad);
    for (setting, text) in changes {
        settings.set(setting, text).unwrap();
    }
    settings_writes(&settings)
}

fn at(x: u64, y: u64) -> Pixel {
    Pixel {
        valid: true,
        x: x.into(),
        y: y.into(),
        ..Pixel::default()
    }
}

#[test]
fn a_port_is_mirrored_first_and_then_turned() {
    let port = &PORTS[0];
    // Where the pixel one right of the corner and two down lands on a chain of 32 x 16.
    for (rotation, mirror, column, row) in [
        ("0", "off", 1, 2),
        ("0", "on", 30, 2),
        ("90", "off", 29, 1),
        ("90", "on", 29, 14),
        ("180", "off", 30, 13),
        ("180", "on", 1, 13),
        ("270", "off", 2, 14),
        ("270", "on", 2, 1),
    ] {
        let mut map = PortMap::new(0, port);
        map.chain.next = chain::Chain {
            width: 32.into(),
            last_column: 31.into(),
            last_row: 15.into(),
        };
        for write in writes(&[
            (port.x, "100"),
            (port.y, "7"),
            (port.rotation, rotation),
            (port.mirror, mirror),
        ]) {
            map.settings.next = write;
            cycle!(map);
        }
        let mut place_of = |x, y| {
            map.pixel.next = at(x, y);
            (0..3).for_each(|_| cycle!(map));
            map.covered.val().then(|| map.place.val().to_u32())
        };
        assert_eq!(
            place_of(101, 9),
            Some(row * 32 + column),
            "{rotation}, mirror {mirror}"
        );
        assert_eq!(
            [place_of(99, 9), place_of(101, 6), place_of(132, 9)],
            [None; 3]
        );
        assert_eq!(place_of(116, 9).is_some(), ["0", "180"].contains(&rotation));
    }
}

struct Bench(Canvas);

impl Bench {
    fn new() -> Self {
        let mut canvas = Canvas::new(Profile::Quad);
        (canvas.paused.next, canvas.drained.next) = (true, true);
        for write in writes(&[]) {
            canvas.settings.next = write;
            cycle!(canvas);
        }
        let mut bench = Self(canvas);
        bench.rest();
        bench
    }

    /// The cycles until the canvas takes pixels again.
    fn rest(&mut self) -> usize {
        let busy = |now: &usize| {
            cycle!(self.0);
            *now < 12 || self.0.busy.val() || self.0.pause.val()
        };
        (0..5000).take_while(busy).count()
    }

    fn write(&mut self, pixel: Pixel, paint: Paint, show: bool) -> usize {
        (self.0.pixel.next, self.0.paint.next) = (pixel, paint);
        let (staged, direct) = (pixel.valid && !paint.direct, paint.direct);
        self.0.cue.next = Cue {
            staged,
            direct,
            show,
            protocol: Protocol::Ddp,
        };
        cycle!(self.0);
        (self.0.pixel.next, self.0.cue.next) = Default::default();
        self.rest()
    }

    fn fetch(&mut self, port: usize, place: u64) -> [u8; 3] {
        self.0.place.next = place.into();
        (0..3).for_each(|_| cycle!(self.0));
        let Colour { red, green, blue } = self.0.pixels[port].val();
        [red, green, blue].map(Bits::to_u8)
    }
}

#[test]
fn a_show_copies_the_staged_picture_and_costs_nothing_without_one() {
    let mut bench = Bench::new();
    let red = Paint {
        red: 9.into(),
        has_red: true,
        ..Paint::default()
    };
    let blue = Paint {
        blue: 7.into(),
        has_blue: true,
        ..Paint::default()
    };
    bench.write(at(65, 127), red, false);
    assert_eq!(
        (bench.fetch(3, 63 * 64 + 1), bench.0.view.val().screen),
        ([0; 3], Screen::TestScreen)
    );
    assert!(bench.write(at(65, 127), blue, true) > 1024);
    assert_eq!(
        (bench.fetch(3, 63 * 64 + 1), bench.0.view.val().screen),
        ([9, 0, 7], Screen::Picture)
    );
    assert_eq!(bench.write(Pixel::default(), Paint::default(), true), 12);

    let two_panels = Pixel {
        by_panel: true,
        ports: 0b0101.into(),
        ..at(2, 0)
    };
    bench.write(
        two_panels,
        Paint {
            direct: true,
            ..red
        },
        false,
    );
    assert_eq!(
        [0, 1, 2, 3].map(|port| bench.fetch(port, 2)[0]),
        [9, 0, 9, 0]
    );
}

#[test]
fn a_picture_gives_way_to_the_idle_screen_unless_it_is_kept() {
    for (idle, keep, expected) in [
        ("test-screen", false, Screen::TestScreen),
        ("last-picture", false, Screen::Picture),
        ("black", false, Screen::Black),
        ("black", true, Screen::Picture),
    ] {
        let mut source = Source::default();
        for write in writes(&[(table::IDLE, idle)]) {
            source.settings.next = write;
            cycle!(source);
        }
        (source.tick.next, source.settled.next) = (true, true);
        for ms in 0..5_004 {
            (source.cue.next.direct, source.wishes.next.keep) = (ms == 0, keep && ms == 1);
            cycle!(source);
            assert!(!(1..5_000).contains(&ms) || source.view.val().screen == Screen::Picture);
        }
        assert_eq!(source.view.val().screen, expected, "{idle}");
    }
}
