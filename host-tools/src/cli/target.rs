//! The flags that say which cards are meant, and how pictures get to them.

use std::{collections::BTreeSet, env, io, path::PathBuf, time::Duration};

use anyhow::{Context, Result, bail, ensure};
use clap::value_parser;
use glow75_protocol::control::Key;

use super::{
    each_card::{gather, on_all},
    open_files,
};
use crate::{
    Address, Layout, Mac, Placement, Preview, Protocol, Sink, Size, Stage, Wall,
    control::{Card, DEFAULT_TIMEOUT, Reach, discover},
    reading::time,
};

const NO_CARD: &str = "no card is named\n\
    Give --card ADDRESS or --layout FILE, or set GLOW75_CARD. `glow75 discover` lists the cards in reach.";
pub(super) const CUBE_CANVAS: Size = Size::new(384, 64);
const SQUARE_CANVAS: Size = Size::new(64, 64);

/// Which cards a command is for.
#[derive(clap::Args)]
#[command(next_help_heading = "Cards")]
pub(crate) struct Target {
    /// The card's IPv4 address or host name [env: GLOW75_CARD]
    ///
    /// A :PORT after it is the UDP port for pixels, or PixelPulse's TCP port.
    /// `config`, `identify` and `update` also take a MAC
    /// address, and then reach the card by broadcast.
    #[arg(long, short, global = true, value_name = "ADDRESS")]
    card: Option<String>,
    /// A layout file: the cards of a wall, or the faces of a cube
    #[arg(long, short, global = true, value_name = "FILE")]
    pub layout: Option<PathBuf>,
    /// The network interface for Colorlight frames and for broadcasts
    #[arg(long, short, global = true, value_name = "NAME")]
    interface: Option<String>,
    /// The key of a locked card. Other users can see a command line, so prefer the variable
    #[arg(long, global = true, env = "GLOW75_KEY", hide_env_values = true)]
    key: Option<String>,
    /// How long a card has to answer, and the network to come up [default: 2s]
    #[arg(long, global = true, env = "GLOW75_TIMEOUT", value_name = "TIME", value_parser = time::parse_positive)]
    timeout: Option<Duration>,
}

/// How pictures travel. Each flag outranks what a layout says.
#[derive(clap::Args)]
#[command(next_help_heading = "Sending")]
pub(crate) struct Sending {
    /// How pictures travel to the card [default: ddp]
    #[arg(long, short, ignore_case = true)]
    protocol: Option<Protocol>,
    /// The card's canvas, for a card that cannot be asked
    #[arg(long, short, value_name = "WxH")]
    size: Option<Size>,
    /// The card's link speed, to pace for [default: what it reports, or 100]
    #[arg(long, value_name = "MBIT", value_parser = value_parser!(u32).range(1..))]
    link: Option<u32>,
    /// Colorlight: the major version of the stock firmware [default: what it reports]
    #[arg(long, value_name = "VERSION")]
    firmware: Option<u8>,
    /// Colorlight: the brightness that the frames carry [default: 127]
    #[arg(long, value_name = "0..127", value_parser = value_parser!(u8).range(..=127))]
    brightness: Option<u8>,
    /// Draw in the terminal, and send nothing
    #[arg(long)]
    pub preview: bool,
    #[command(flatten)]
    universes: super::universes::Flags,
    #[command(flatten)]
    pub pixelpulse: super::pixelpulse::Flags,
}

impl Target {
    pub fn timeout(&self) -> Duration {
        self.timeout.unwrap_or(DEFAULT_TIMEOUT)
    }

    /// Where a broadcast goes.
    pub fn broadcast_reach(&self) -> Reach {
        self.interface
            .clone()
            .map_or(Reach::Everywhere, Reach::Interface)
    }

    /// The address that `--card` gives, which the environment has no say in.
    pub fn given_address(&self) -> Result<Option<Address>> {
        self.card.as_deref().map(str::parse).transpose()
    }

    fn card_name(&self) -> Option<String> {
        self.card
            .clone()
            .or_else(|| env::var("GLOW75_CARD").ok().filter(|name| !name.is_empty()))
    }

    /// The layout file's cards outrank the environment's, and `--card` moves a layout's only card.
    fn layout(&self) -> Result<Layout> {
        let mut layout = self
            .layout
            .as_deref()
            .map(Layout::load)
            .transpose()?
            .unwrap_or_default();
        match &mut layout.cards[..] {
            [] => {
                let address = self.card_name().map(|name| name.parse()).transpose()?;
                layout.cards.push(Placement {
                    address,
                    ..Placement::default()
                });
            }
            [only] => only.address = self.given_address()?.or(only.address.take()),
            _ => ensure!(
                self.card.is_none(),
                "--card names one card and the layout several\nLeave one of the two out."
            ),
        }
        open_files::make_room_for(layout.cards.len());
        Ok(layout)
    }

    /// Control of every card that has an address. Nothing is sent yet.
    pub fn cards(&self) -> Result<Vec<Card>> {
        let addresses = self
            .layout()?
            .cards
            .into_iter()
            .filter_map(|card| card.address);
        let cards: Vec<_> = addresses
            .map(|address| self.control_of(&address))
            .collect::<Result<_>>()?;
        ensure!(!cards.is_empty(), NO_CARD);
        Ok(cards)
    }

    pub fn card(&self) -> Result<Card> {
        let cards = <[Card; 1]>::try_from(self.cards()?).ok();
        let [card] = cards.context(
            "this command is for one card, and the layout has several\nName one with --card.",
        )?;
        Ok(card)
    }

    /// As [`Self::card`], or by broadcast if it is named by its MAC address.
    pub fn card_by_any_name(&self) -> Result<Card> {
        let name = if self.layout.is_some() {
            self.card.clone()
        } else {
            self.card_name()
        };
        match name.and_then(|name| name.parse::<Mac>().ok()) {
            Some(mac) => self.equip(Card::with_mac(mac, self.broadcast_reach())?),
            None => self.card(),
        }
    }

    /// The cards of a layout that has several, or else [`Self::card_by_any_name`].
    pub fn cards_by_any_name(&self) -> Result<Vec<Card>> {
        if self.layout.is_some() && self.card.is_none() && self.layout()?.cards.len() > 1 {
            return self.cards();
        }
        Ok(vec![self.card_by_any_name()?])
    }

    /// A layout's cards, and all that answer on its Colorlight interfaces or on `--interface`.
    pub fn all_cards(&self) -> Result<Vec<Card>> {
        ensure!(
            self.card.is_none(),
            "--card names one card and --all several\nLeave one of the two out."
        );
        let layout = self.layout.as_deref().map(Layout::load).transpose()?;
        let mut interfaces = BTreeSet::from_iter(self.interface.clone());
        let mut cards = Vec::new();
        for card in layout.unwrap_or_default().cards {
            match (card.interface, card.address) {
                (Some(interface), _) => drop(interfaces.insert(interface)),
                (None, Some(address)) => cards.push(self.control_of(&address)?),
                (None, None) => {}
            }
        }
        for interface in interfaces {
            let reach = Reach::Interface(interface.clone());
            let found = discover(&reach, self.timeout() / 2)?;
            if found.is_empty() {
                log::warn!("no glow75 card answers on {interface}");
            }
            for report in found {
                cards.push(self.equip(Card::with_mac(report.mac, reach.clone())?)?);
            }
        }
        ensure!(
            !cards.is_empty(),
            "--all has found no card\nGive --layout FILE, or the --interface that the cards hang on."
        );
        Ok(cards)
    }

    pub fn control_of(&self, address: &Address) -> Result<Card> {
        self.equip(Card::at(address.resolve()?).map_err(open_files::explain)?)
    }

    fn equip(&self, card: Card) -> Result<Card> {
        let key: Option<Key> = self.key.as_deref().map(str::parse).transpose()?;
        Ok(card.key(key.unwrap_or_default()).timeout(self.timeout()))
    }

    /// Does a job on every card, also when some fail.
    pub fn for_each_card(&self, job: impl Fn(&mut Card) -> Result<()> + Sync) -> Result<()> {
        gather(on_all(&mut self.cards()?, job)).1
    }

    /// The layout that the flags and the file make together.
    pub fn layout_for(&self, sending: &Sending) -> Result<Layout> {
        let mut layout = self.layout()?;
        let is_alone = layout.cards.len() == 1;
        ensure!(
            is_alone || sending.size.is_none(),
            "--size is for one card\nGive each card of a layout a width and a height."
        );
        let side = |px: usize| u16::try_from(px).context("a card has at most 65535 pixels a side");
        for card in &mut layout.cards {
            if let Some(size) = sending.size {
                (card.width, card.height) = (Some(side(size.width)?), Some(side(size.height)?));
            }
            let implied = self
                .interface
                .as_ref()
                .filter(|_| is_alone)
                .map(|_| Protocol::Colorlight);
            card.protocol = sending.protocol.or(implied).unwrap_or(card.protocol);
            card.interface = self
                .interface
                .clone()
                .or(card.interface.take())
                .filter(|_| card.protocol == Protocol::Colorlight);
            card.link_mbit = sending.link.or(card.link_mbit);
            if card.protocol == Protocol::Colorlight {
                card.firmware = sending.firmware.or(card.firmware);
                card.brightness = sending.brightness.or(card.brightness);
            }
        }
        let has_colorlight = layout
            .cards
            .iter()
            .any(|card| card.protocol == Protocol::Colorlight);
        ensure!(
            has_colorlight || sending.brightness.is_none() && sending.firmware.is_none(),
            "--brightness and --firmware go with --protocol colorlight\n`glow75 brightness` dims a glow75 card."
        );
        sending.universes.apply(&mut layout.cards)?;
        Ok(layout)
    }

    /// Where the pictures go, and the shape that they need. `wants_cube` sizes a preview.
    pub fn open(&self, sending: &Sending, wants_cube: bool) -> Result<(Box<dyn Sink>, Stage)> {
        let layout = self.layout_for(sending)?;
        if sending.preview {
            return preview(&layout, wants_cube);
        }
        for card in &layout.cards {
            match (card.protocol, &card.address, &card.interface) {
                (Protocol::Colorlight, _, None) => {
                    bail!("the Colorlight protocol needs --interface, such as eth0")
                }
                (_, None, None) if card.multicast == Some(true) => bail!(
                    "multicast needs --card, whose address tells which network to send on\n\
                     Give that of any one receiver."
                ),
                (_, None, None) => bail!("{NO_CARD}\nWith --preview, no card is needed."),
                _ => {}
            }
        }
        if layout
            .cards
            .iter()
            .any(|card| card.protocol == Protocol::PixelPulse)
        {
            return sending.pixelpulse.open(&layout, self.timeout());
        }
        let wall = Wall::connect_from(&layout, self.layout.as_deref(), self.timeout())
            .map_err(open_files::explain)?;
        let stage = wall.stage().clone();
        Ok((Box::new(wall), stage))
    }
}

fn preview(layout: &Layout, wants_cube: bool) -> Result<(Box<dyn Sink>, Stage)> {
    let is_cube = wants_cube || !layout.panels.is_empty();
    let size = layout
        .size()
        .unwrap_or(if is_cube { CUBE_CANVAS } else { SQUARE_CANVAS });
    let stage = Stage::flat(size.within(crate::MAX_FRAME_PIXELS)?).with_panels(&layout.panels)?;
    let window = console::Term::stdout().size_checked();
    let (lines, columns) = window.map_or((size.height, size.width), |(lines, columns)| {
        (usize::from(lines).saturating_sub(1), columns.into())
    });
    Ok((
        Box::new(Preview::new(io::stdout(), size, columns, lines)),
        stage,
    ))
}
