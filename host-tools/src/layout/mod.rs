//! The layout file: which cards make up a display, and how a cube's panels are mounted.

mod chains;
mod protocol;
mod stage;
mod universes;

use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use serde::{Deserialize, Serialize};
use toml::Spanned;

pub(crate) use chains::{Feed, feeds};
pub use protocol::Protocol;
pub use stage::Stage;
pub(crate) use universes::Span;

use crate::{
    Address, MAX_FRAME_PIXELS, Size,
    cube::Panel,
    reading::{text_file, toml_file},
};

const MAX_CARDS: usize = 1000;

/// A display, as a layout file describes it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layout {
    /// The whole picture. Without it, the canvas is just large enough for the cards.
    pub canvas: Option<Size>,
    pub cards: Vec<Placement>,
    /// For a cube: the canvas's squares, in reading order.
    pub panels: Vec<Panel>,
}

/// One card: how to reach it, and the part of the canvas that it shows.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Placement {
    /// For every protocol but Colorlight.
    pub address: Option<Address>,
    /// For Colorlight: the network interface that the card hangs on.
    pub interface: Option<String>,
    pub protocol: Protocol,
    pub x: u16,
    pub y: u16,
    /// Without a width and a height, the card is asked for them.
    pub width: Option<u16>,
    pub height: Option<u16>,
    /// The speed to pace for, in place of the one that the card reports.
    pub link_mbit: Option<u32>,
    /// For Colorlight: the major version of the firmware, in place of the one that the card reports.
    pub firmware: Option<u8>,
    /// For Colorlight: the brightness that its frames carry, from 0 to 127.
    pub brightness: Option<u8>,
    /// For sACN and Art-Net: the first universe, in place of the card's own setting.
    pub universe: Option<u16>,
    /// For sACN and Art-Net: the channels of each universe, in place of the card's own setting.
    pub channels: Option<u16>,
    /// For sACN and Art-Net: whether a sync follows each picture, as it does unless told.
    pub sync: Option<bool>,
    /// For sACN: from 0 to 200, and 100 unless told.
    pub priority: Option<u8>,
    /// For sACN: whether packets go to their universes' groups, on the network that leads to `address`.
    pub multicast: Option<bool>,
    /// In a chain: the `address` of the card that this one's cable comes from, or `host` for the first.
    pub behind: Option<Address>,
}

impl Placement {
    pub(crate) fn size(&self) -> Option<Size> {
        Some(Size::new(self.width?.into(), self.height?.into()))
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.protocol == Protocol::Colorlight {
            ensure!(
                self.interface.is_some(),
                "a Colorlight card needs an `interface`, such as eth0"
            );
        } else {
            ensure!(self.address.is_some(), "a card needs an `address`");
            let is_plain =
                self.interface.is_none() && self.firmware.is_none() && self.brightness.is_none();
            ensure!(
                is_plain,
                "`interface`, `firmware` and `brightness` go only with the colorlight protocol"
            );
        }
        ensure!(
            self.width.is_some() == self.height.is_some(),
            "a card needs both `width` and `height`, or neither"
        );
        ensure!(self.link_mbit != Some(0), "`link_mbit` must be 1 or more");
        ensure!(self.brightness <= Some(127), "`brightness` takes 0 to 127");
        if let Some(size) = self.size() {
            self.protocol.check(size.within(MAX_FRAME_PIXELS)?)?;
        }
        self.check_universes()
    }

    fn check_interface_is_free(&self, others: &[Placement]) -> Result<()> {
        let Some(interface) = &self.interface else {
            return Ok(());
        };
        ensure!(
            others.iter().all(|other| other.interface != self.interface),
            "{interface} is listed twice, and all cards on it get the same Colorlight frames\n\
             List it once, with the size of their whole wall. Give each card that size as its canvas.width and canvas.height,\n\
             and its ports their places on the wall with jN.x and jN.y. Stock cards get theirs from the vendor's program."
        );
        Ok(())
    }

    /// What messages call the card.
    pub(crate) fn name(&self) -> String {
        match (&self.interface, &self.address) {
            (Some(interface), _) => format!("the card on {interface}"),
            (None, Some(address)) => format!("the card at {address}"),
            (None, None) => "the card".to_owned(),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    version: i64,
    canvas: Option<Spanned<Canvas>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    card: Vec<Spanned<Placement>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    panel: Vec<Spanned<Panel>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Canvas {
    width: usize,
    height: usize,
}

impl Layout {
    /// One card, sent to by DDP and asked for its size.
    pub fn single(address: Address) -> Self {
        Self {
            cards: vec![Placement {
                address: Some(address),
                ..Placement::default()
            }],
            ..Self::default()
        }
    }

    pub fn load(path: &Path) -> Result<Self> {
        let text = text_file::read(path, toml_file::MAX_BYTES)?;
        Self::from_toml(&text).with_context(|| format!("cannot use the layout {}", path.display()))
    }

    /// Reads the text of a layout file. An error names its line.
    pub fn from_toml(text: &str) -> Result<Self> {
        let file: File = toml_file::parse(text)?;
        ensure!(
            !file.card.is_empty() || !file.panel.is_empty(),
            "it has no [[card]] and no [[panel]]"
        );
        let mut layout = Self::default();
        if let Some(canvas) = file.canvas {
            let size =
                Size::new(canvas.get_ref().width, canvas.get_ref().height).within(MAX_FRAME_PIXELS);
            layout.canvas = Some(size.map_err(|error| toml_file::at(text, canvas.span(), error))?);
        }
        for card in &file.card {
            layout
                .add_card(card.get_ref())
                .map_err(|error| toml_file::at(text, card.span(), error))?;
        }
        feeds(&layout.cards)
            .map_err(|(card, error)| toml_file::at(text, file.card[card].span(), error))?;
        for panel in file.panel {
            let face = panel.get_ref().face;
            if let Some(other) = layout.panels.iter().position(|other| other.face == face) {
                let error = anyhow!("panel {} has that face already", other + 1);
                return Err(toml_file::at(text, panel.span(), error));
            }
            layout.panels.push(panel.into_inner());
        }
        Ok(layout)
    }

    fn add_card(&mut self, card: &Placement) -> Result<()> {
        card.check()?;
        ensure!(
            self.cards.len() < MAX_CARDS,
            "that is over the limit of {MAX_CARDS} cards"
        );
        card.check_interface_is_free(&self.cards)?;
        let is_same =
            |other: &Placement| other.interface.is_none() && other.address == card.address;
        ensure!(
            card.interface.is_some() || !self.cards.iter().any(is_same),
            "{} is listed twice",
            card.name()
        );
        if let Some(canvas) = self.canvas {
            let is_inside =
                usize::from(card.x) < canvas.width && usize::from(card.y) < canvas.height;
            ensure!(
                is_inside,
                "{} lies outside the canvas of {canvas}",
                card.name()
            );
        }
        self.cards.push(card.clone());
        Ok(())
    }

    /// For a layout that no file has given as it is.
    pub(crate) fn check_interfaces(&self) -> Result<()> {
        let mut cards = self.cards.iter().enumerate();
        cards.try_for_each(|(n, card)| card.check_interface_is_free(&self.cards[..n]))
    }

    /// The text of a layout file.
    pub fn to_toml(&self) -> String {
        fn nowhere<T>(value: T) -> Spanned<T> {
            Spanned::new(0..0, value)
        }
        let file = File {
            version: toml_file::VERSION,
            canvas: self
                .canvas
                .map(|Size { width, height }| nowhere(Canvas { width, height })),
            card: self.cards.iter().cloned().map(nowhere).collect(),
            panel: self.panels.iter().copied().map(nowhere).collect(),
        };
        toml::to_string(&file).expect("every field has a TOML form")
    }

    /// The canvas, if it is known without asking any card.
    pub fn size(&self) -> Option<Size> {
        let cover = |whole: Size, card: &Placement| {
            let size = card.size()?;
            Some(Size::new(
                whole.width.max(usize::from(card.x) + size.width),
                whole.height.max(usize::from(card.y) + size.height),
            ))
        };
        let around_cards = self.cards.iter().try_fold(Size::default(), cover);
        self.canvas
            .or(around_cards.filter(|size| size.pixels() > 0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{cube::Face, testing::mutations};

    const FILE: &str = r#"version = 1

[[card]]
address = "192.0.2.1"
width = 128
height = 64

[[card]]
address = "192.0.2.2:5570"
protocol = "5a75b"
x = 128
width = 64
height = 128

[[panel]]
face = "top"
rotation = 90

[[panel]]
face = "Left"
"#;

    #[test]
    fn the_canvas_covers_all_cards() {
        let layout = Layout::from_toml(FILE).unwrap();
        assert_eq!(layout.size(), Some(Size::new(192, 128)));
        assert_eq!(
            (layout.cards[0].protocol, layout.cards[1].protocol),
            (Protocol::Ddp, Protocol::Raster)
        );
        assert_eq!(
            (layout.panels[1].face, i64::from(layout.panels[0].rotation)),
            (Face::Left, 90)
        );
    }

    #[test]
    fn a_mistake_is_reported_with_its_line() {
        let cases = [
            (
                "version = 1",
                "version = 2",
                "line 1: this glow75 reads version 1, not 2",
            ),
            ("version = 1", "", "it states no version"),
            (
                "width = 128",
                "widht = 128",
                "line 5: unknown field `widht`",
            ),
            ("width = 128", "width = 0", "line 3: 0x64 has no pixels"),
            ("width = 128\n", "", "line 3: a card needs both"),
            (
                "192.0.2.1",
                "192.0.2",
                "line 4: `192.0.2` is no IPv4 address",
            ),
            (
                "192.0.2.2:5570",
                "192.0.2.1",
                "line 8: the card at 192.0.2.1 is listed twice",
            ),
            ("5a75b", "dpp", "line 10: there is no protocol `dpp`"),
            ("x = 128", "x = -1", "line 11: invalid value"),
            (
                "width = 64",
                "width = 256",
                "line 8: 256x128 is 32768 pixels",
            ),
            ("= 90", "= 45", "line 17: a rotation is 0, 90, 180 or 270"),
            ("Left", "top", "line 19: panel 1 has that face already"),
        ];
        for (good, bad, message) in cases {
            let error = format!(
                "{:#}",
                Layout::from_toml(&FILE.replace(good, bad)).unwrap_err()
            );
            assert!(error.starts_with(message), "{error}");
        }
    }

    #[test]
    fn a_damaged_file_is_refused_or_survives_being_written_and_read() {
        let layouts = mutations(FILE.as_bytes(), 3000)
            .flat_map(|bytes| Layout::from_toml(&text_file::decode(&bytes)));
        let survivors = layouts
            .inspect(|layout| assert_eq!(&Layout::from_toml(&layout.to_toml()).unwrap(), layout));
        assert!(
            (50..2900).contains(&survivors.count()),
            "both outcomes are exercised"
        );
    }

    #[test]
    fn a_letter_that_only_looks_right_is_named() {
        let error = |good, bad| {
            format!(
                "{:#}",
                Layout::from_toml(&FILE.replace(good, bad)).unwrap_err()
            )
        };
        assert!(error("x = ", "x\u{A0}= ").contains("no-break space"));
        assert!(error("\"top\"", "“top”").contains("straight quotation marks"));
    }

    #[test]
    fn deep_nesting_and_great_length_are_refused() {
        assert!(
            Layout::from_toml(&format!("version = 1\ncard = {}", "[".repeat(100_000))).is_err()
        );
        let error = Layout::from_toml(&"#".repeat(2 << 20)).unwrap_err();
        assert!(error.to_string().contains("over the limit of 1024 KiB"));
    }

    #[test]
    fn a_quoted_number_and_a_copied_fence_are_told_their_cure() {
        for (text, message) in [
            (
                "version = '1'",
                "expected a whole number\nWrite a number without",
            ),
            (
                "version = 1\n[[card]]\nx = '64'",
                "to 65535\nWrite a number without",
            ),
            ("```toml\nversion = 1", "\nRemove the lines of backticks"),
        ] {
            let error = format!("{:#}", Layout::from_toml(text).unwrap_err());
            assert!(error.contains(message), "{error}");
        }
    }

    #[test]
    fn keys_in_any_case_give_the_same_layout_in_the_same_order() {
        let mixed = "Version = 1\n[CANVAS]\nWidth = 9\nHEIGHT = 8\n\
                     [[card]]\nADDRESS = 'a'\n[[Card]]\nAddress = 'b'\nProtocol = '5A75B'\n\
                     [[card]]\naddress = 'c'\nX = 1\n[[PANEL]]\nFace = 'TOP'\n";
        assert_eq!(
            Layout::from_toml(mixed).unwrap(),
            Layout::from_toml(&mixed.to_lowercase()).unwrap()
        );
    }
}
