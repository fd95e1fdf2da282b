//! What in a card's settings or status keeps our pictures from showing as they were sent.

use std::net::Ipv4Addr;

use glow75_protocol::{
    control::Status,
    settings::{Setting, Settings, table},
};

use super::stream::{self, Place, Stream};
use crate::{control::sdram, layout::Span};

const SOURCES: [Setting; 4] = [
    table::SOURCE_1,
    table::SOURCE_2,
    table::SOURCE_3,
    table::SOURCE_4,
];
const WHITE_BALANCE: [Setting; 3] = [
    table::BALANCE_RED,
    table::BALANCE_GREEN,
    table::BALANCE_BLUE,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Effect {
    /// The card throws the pictures away.
    Refused,
    /// It takes them, and no panel shows them.
    Unseen,
    /// They are dim or out of place, which may be meant.
    Altered,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Fault {
    pub effect: Effect,
    /// The cause, and on a second line what to do.
    pub message: String,
}

/// `source` is the address that this host sends from, if it has a route.
pub(super) fn find(
    stream: &Stream,
    settings: &Settings,
    status: &Status,
    source: Option<Ipv4Addr>,
) -> Vec<Fault> {
    let findings = [
        (Effect::Refused, protocol_lacked(stream, settings)),
        (Effect::Refused, protocol_off(stream, settings)),
        (Effect::Refused, multicast_off(stream, settings)),
        (
            Effect::Refused,
            source.and_then(|source| forbidden(stream, settings, status, source)),
        ),
        // No refusal, so that the other cards of a wall play on.
        (Effect::Unseen, bad_memory(status)),
        (Effect::Unseen, no_port_shows(settings)),
        (Effect::Altered, dimmed(settings, status)),
        (Effect::Altered, other_canvas(stream, settings)),
    ];
    let fault = |(effect, finding): (Effect, Option<String>)| {
        let message = format!("{} {}", stream.name, finding?);
        Some(Fault { effect, message })
    };
    let findings = findings
        .into_iter()
        .chain(other_universes(stream, settings));
    findings.filter_map(fault).collect()
}

fn protocol_lacked(stream: &Stream, settings: &Settings) -> Option<String> {
    let patch = stream.format.patching()?.patch();
    (!settings.has(&patch.enabled)).then(|| {
        format!(
            "has a gateware that is too old for {}\nUpdate the gateware, or use --protocol ddp.",
            patch.protocol
        )
    })
}

fn multicast_off(stream: &Stream, settings: &Settings) -> Option<String> {
    let is_multicast = stream.format.patching()?.is_multicast();
    (is_multicast && settings.number(&table::SACN_MULTICAST) == 0).then(|| {
        "has multicast turned off\n\
         Turn it on with `glow75 config set sacn.multicast=on`, or send without it."
            .into()
    })
}

/// The user has stated a first universe or a number of channels that is not the card's.
fn other_universes(stream: &Stream, settings: &Settings) -> Option<(Effect, Option<String>)> {
    let patch = stream.format.patching()?.patch();
    let (sent, taken) = (
        stream.span(Some(settings))?,
        Span::of_card(&patch, settings),
    );
    let effect = match sent.overlaps(taken) {
        true => Effect::Altered,
        false => Effect::Refused,
    };
    let finding = ((sent.first, sent.channels) != (taken.first, taken.channels)).then(|| {
        format!(
            "takes {} in {taken} of {} channels, and is sent {sent} of {}\n\
             Leave out --universe and --channels, or those keys of the layout; or set the card's {} and {}.",
            patch.protocol,
            taken.channels,
            sent.channels,
            patch.first_universe.name,
            patch.channels.name
        )
    });
    Some((effect, finding))
}

fn protocol_off(stream: &Stream, settings: &Settings) -> Option<String> {
    let enabled = stream.format.on_card().enabled;
    (settings.number(&enabled) == 0).then(|| {
        format!(
            "has that protocol turned off\n\
             Turn it on with `glow75 config set {}=on`, or choose another --protocol.",
            enabled.name
        )
    })
}

fn forbidden(
    stream: &Stream,
    settings: &Settings,
    status: &Status,
    source: Ipv4Addr,
) -> Option<String> {
    let Place::Address(card) = stream.place else {
        return None;
    };
    // Beyond a router the card may see another address than ours. There its counters tell.
    let is_neighbour = source.is_loopback() || source & status.netmask == card & status.netmask;
    let entries = SOURCES.map(|setting| Ipv4Addr::from_bits(settings.number(&setting)));
    let listed = entries.iter().filter(|ip| !ip.is_unspecified());
    let listed: Vec<_> = listed.map(Ipv4Addr::to_string).collect();
    (is_neighbour && !listed.is_empty() && !entries.contains(&source)).then(|| {
        let vacancy = entries.iter().position(Ipv4Addr::is_unspecified);
        format!(
            "takes pixels only from {}, and this host, {source}, is forbidden\n\
             List it among the sources with `glow75 config set {}={source}`.",
            listed.join(" and "),
            SOURCES[vacancy.unwrap_or(SOURCES.len() - 1)].name
        )
    })
}

fn bad_memory(status: &Status) -> Option<String> {
    Some(format!(
        "shows no pictures, since its SDRAM has failed its test on {}\n{}",
        sdram::failing_names(status)?,
        sdram::ADVICE
    ))
}

fn no_port_shows(settings: &Settings) -> Option<String> {
    let canvas = stream::canvas(settings);
    let lit: Vec<_> = stream::lit_ports(settings).map(|(_, part)| part).collect();
    if lit.is_empty() {
        let first = table::PORTS[settings.profile().connectors()[0] - 1].enabled;
        return Some(format!(
            "has all of its ports turned off\n\
             Turn on those that have panels, as in `glow75 config set {}=on`.",
            first.name
        ));
    }
    lit.iter()
        .all(|part| part.x >= canvas.width || part.y >= canvas.height)
        .then(|| {
            format!(
                "has all of its ports outside its canvas of {canvas}\n\
                 Place them with `glow75 panel`, or set each one's jN.x and jN.y."
            )
        })
}

fn dimmed(settings: &Settings, status: &Status) -> Option<String> {
    let is_zero = |setting: &Setting| settings.number(setting) == 0;
    let finding = if is_zero(&table::BRIGHTNESS) {
        "is dark, since its brightness is 0\nRaise it with `glow75 brightness`."
    } else if WHITE_BALANCE.iter().all(is_zero) {
        "is dark, since light.red, light.green and light.blue are 0\n\
         Raise them with `glow75 config set`."
    } else if status.capped || is_zero(&table::CONFIRMED) {
        "is dim, since its brightness is capped until its panels are confirmed\n\
         If the picture looks right, run `glow75 panel --confirm`."
    } else {
        return None;
    };
    Some(finding.into())
}

fn other_canvas(stream: &Stream, settings: &Settings) -> Option<String> {
    let (canvas, size) = (stream::canvas(settings), stream.part.size);
    (canvas != size).then(|| {
        format!(
            "has a canvas of {canvas}, which pictures of {size} do not fit\n\
             Without --size, or a width and height in the layout, glow75 takes the card's as it starts."
        )
    })
}

#[cfg(test)]
mod tests {
    use super::{
        super::stream::tests::{DDP, settings, stream},
        *,
    };
    use crate::Size;

    /// For a card at 192.0.2.50/24.
    fn found(changes: &str, source: [u8; 4]) -> Vec<Fault> {
        let stream = Stream {
            place: Place::Address([192, 0, 2, 50].into()),
            ..stream(DDP, Size::new(128, 128))
        };
        let mut status = Status::default();
        status.netmask = [255, 255, 255, 0].into();
        find(&stream, &settings(changes), &status, Some(source.into()))
    }

    #[test]
    fn each_setting_that_hides_or_alters_the_picture_is_named() {
        use Effect::*;
        for (changes, effect, words) in [
            ("ddp.enabled=off", Refused, "ddp.enabled=on"),
            ("net.source1=192.0.2.7", Refused, "net.source2=192.0.2.9"),
            (
                "j1.enabled=off j2.enabled=off j3.enabled=off j4.enabled=off",
                Unseen,
                "ports turned off",
            ),
            (
                "j1.enabled=off j2.x=128 j3.y=128 j4.x=500",
                Unseen,
                "outside its canvas of 128x128",
            ),
            ("brightness=0", Altered, "brightness is 0"),
            ("light.red=0 light.green=0 light.blue=0", Altered, "dark"),
            ("panel.confirmed=off", Altered, "capped"),
            ("canvas.width=64", Altered, "64x128, which pictures of 128x"),
        ] {
            let [fault] = &found(changes, [192, 0, 2, 9])[..] else {
                panic!("{changes} is not exactly one fault");
            };
            assert_eq!(fault.effect, effect, "{changes}");
            assert!(fault.message.contains(words), "{}", fault.message);
        }
    }

    #[test]
    fn settings_that_let_the_picture_show_are_no_fault() {
        for changes in [
            "",
            "cube.enabled=off brightness=1 light.red=0",
            "net.source1=192.0.2.7 net.source4=192.0.2.9",
            "j1.x=127 j2.enabled=off j3.x=128 j4.y=128",
        ] {
            assert_eq!(found(changes, [192, 0, 2, 9]), [], "{changes}");
        }
    }

    #[test]
    fn a_host_beyond_a_router_may_be_listed_under_the_routers_address() {
        assert_eq!(found("net.source1=192.0.2.7", [198, 51, 100, 9]), []);
    }
}
