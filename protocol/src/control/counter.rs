//! The card's counters. Every frame that arrives ends in exactly one of the used or the dropped.
//! The totals count events of their own, which end no frame.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CounterGroup {
    Total,
    Used,
    Dropped,
}

macro_rules! counters {
    ($($id:ident, $name:literal, $group:ident, $help:literal;)*) => {
        /// In the order of the status reply, so new ones go last. Each wraps at 32 bits.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Counter {
            $(#[doc = $help] $id,)*
        }

        impl Counter {
            pub const ALL: &[Counter] = &[$(Counter::$id),*];

            pub const fn name(self) -> &'static str {
                match self { $(Counter::$id => $name,)* }
            }

            pub const fn group(self) -> CounterGroup {
                match self { $(Counter::$id => CounterGroup::$group,)* }
            }

            pub const fn help(self) -> &'static str {
                match self { $(Counter::$id => $help,)* }
            }
        }
    };
}

counters! {
    Received, "received", Total, "Frames that came from the PHY.";
    Shows, "shows", Total, "Staged pictures that were made visible.";
    Cube, "cube", Used, "Cube protocol datagrams.";
    Colorlight, "colorlight", Used, "Colorlight frames.";
    Raster, "5a75b", Used, "5A75B datagrams and fragments.";
    Ddp, "ddp", Used, "DDP packets.";
    Arp, "arp", Used, "ARP requests for the card's address.";
    Ping, "ping", Used, "ICMP echo requests.";
    Control, "control", Used, "Control requests.";
    Dhcp, "dhcp", Used, "Packets from DHCP servers.";
    PhyError, "phy_error", Dropped, "The PHY flagged an error, or the link went down within the frame.";
    BadSize, "bad_size", Dropped, "Shorter than 64 bytes or longer than 1,518.";
    BadFcs, "bad_fcs", Dropped, "The Ethernet checksum is wrong.";
    OtherMac, "other_mac", Dropped, "For another MAC address.";
    OtherProtocol, "other_protocol", Dropped, "Of a protocol that the card does not speak, or that is off.";
    BadIp, "bad_ip", Dropped, "The IPv4 header's version, lengths or checksum are wrong.";
    OtherIp, "other_ip", Dropped, "For another IP address.";
    BadLength, "bad_length", Dropped, "The UDP or ICMP length does not fit the packet.";
    BadChecksum, "bad_checksum", Dropped, "The UDP or ICMP checksum is wrong.";
    OtherPort, "other_port", Dropped, "For a UDP port that no protocol has, or whose protocol is off.";
    Forbidden, "forbidden", Dropped, "Pixels from a host that is not in the list of sources.";
    Fragment, "fragment", Dropped, "An IP fragment out of turn, or of a datagram that has no pixels.";
    Malformed, "malformed", Dropped, "It reached its protocol, whose rules it breaks.";
    QueueFull, "queue_full", Dropped, "Shows or requests came faster than the card takes them.";
    UnknownId, "unknown_id", Dropped, "DDP for an ID that is not the display's.";
    NotRgb, "not_rgb", Dropped, "DDP data that is not 8-bit RGB, or that is marked for storage.";
    OutsideCanvas, "outside_canvas", Dropped, "All of its pixels lie outside the canvas.";
    NoPanel, "no_panel", Dropped, "None of its pixels lies on the panels of a port.";
    Abandoned, "abandoned", Total, "Datagrams of pixels that were begun, and lost one of their IP fragments.";
    Merged, "merged", Total, "Shows that came faster than the card can take them, and were replaced by a later one.";
    BadMemory, "bad_memory", Dropped, "Pixels for a card whose SDRAM has failed its test.";
    Sacn, "sacn", Used, "sACN data and syncs.";
    ArtNet, "artnet", Used, "Art-Net data, syncs and polls.";
    Igmp, "igmp", Used, "IGMP queries.";
    OtherUniverse, "other_universe", Dropped, "sACN or Art-Net for a universe that the canvas does not have.";
    NoLevels, "no_levels", Dropped, "sACN or Art-Net that is not meant to light anything, such as a preview.";
    Outranked, "outranked", Dropped, "sACN of a lower priority than another sender's.";
    StraySync, "stray_sync", Dropped, "A sync that is not from the sender of the latest universe, or not for its sync address.";
    Forwarded, "forwarded", Total, "Frames that were passed on to the other jack.";
    NotForwarded, "not_forwarded", Total, "Frames that were dropped, as the other jack is slower or has no cable.";
    Looped, "looped", Total, "The card's own frames that came back to it, which means that the cables form a loop.";
}
