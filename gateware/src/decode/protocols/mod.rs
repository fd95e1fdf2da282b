//! The pixel protocols, a file each, and the list that joins them.
//!
//! Every protocol is a block with these ports:
//!
//! | Port | Carries |
//! |---|---|
//! | `passing`, `claim` | Each frame as it arrives, and whether the protocol takes it |
//! | `stored`, `progress`, `job` | The header of a frame that it took, and what to do with that |
//! | `look` | How its pictures are lit |

mod artnet;
mod colorlight;
mod colorlight_gains;
mod cube;
mod ddp;
mod raster;
mod sacn;

use std::ops::Range;

use rust_hdl::prelude::*;

use super::job::{Job, Progress};
use crate::kit::Zero;
use crate::signals::{Claim, HeaderWindow, Look, PROTOCOL_BITS, SettingsWrite};

/// What the header reader has to know of a protocol.
trait PixelProtocol {
    /// The fields that it needs at `stored`.
    const STORED_FIELDS: &[Range<usize>];
    /// Those that the decoder's own stages need for its jobs.
    const SHARED_FIELDS: &[Range<usize>] = &[];
}

macro_rules! protocols {
    ($($number:tt => $name:ident: $block:ty,)+) => {
        /// By protocol number.
        pub const STORED_FIELDS: &[[&[Range<usize>]; 2]] =
            &[$([<$block>::SHARED_FIELDS, <$block>::STORED_FIELDS]),+];
        const _: () = {
            let (numbers, mut index) = ([$($number),+], 0);
            while index < numbers.len() {
                assert!(numbers[index] == index, "protocols are numbered from 0, in order");
                index += 1;
            }
            assert!(numbers.len() <= 1 << PROTOCOL_BITS, "widen PROTOCOL_BITS");
        };

        #[derive(LogicBlock, Default)]
        pub struct Protocols {
            pub clock: Signal<In, Clock>,
            pub settings: Signal<In, SettingsWrite>,
            pub passing: Signal<In, HeaderWindow>,
            /// Two cycles after the fields that decide it.
            pub claim: Signal<Out, Claim>,
            pub stored: Signal<In, HeaderWindow>,
            pub progress: Signal<In, Progress>,
            /// Whose `job` is wanted, and whose may be accepted.
            pub decoding: Signal<In, Bits<PROTOCOL_BITS>>,
            pub job: Signal<Out, Job>,
            /// Whose time may run out.
            pub waiting: Signal<In, Bits<PROTOCOL_BITS>>,
            /// Whose `look` is wanted.
            pub visible: Signal<In, Bits<PROTOCOL_BITS>>,
            pub look: Signal<Out, Look>,
            $($name: $block,)+
            no_claim: Zero<Claim>,
            no_job: Zero<Job>,
            plain_look: Zero<Look>,
            winner: DFF<Claim>,
            claimed: Signal<Local, Bit>,
        }

        impl Logic for Protocols {
            #[hdl_gen]
            fn update(&mut self) {
                clock!(self, clock, winner);
                self.winner.d.next = self.no_claim.val();
                self.claimed.next = false;
                self.job.next = self.no_job.val();
                self.look.next = self.plain_look.val();
                $(
                    self.$name.clock.next = self.clock.val();
                    self.$name.settings.next = self.settings.val();
                    self.$name.passing.next = self.passing.val();
                    self.$name.stored.next = self.stored.val();
                    self.$name.progress.next = self.progress.val();
                    self.$name.progress.next.accepted =
                        self.progress.val().accepted && self.decoding.val() == $number;
                    self.$name.progress.next.timed_out =
                        self.progress.val().timed_out && self.waiting.val() == $number;
                    if !self.claimed.val()
                        && (self.$name.claim.val().raw
                            || self.$name.claim.val().pixels
                            || self.$name.claim.val().request)
                    {
                        self.claimed.next = true;
                        self.winner.d.next = self.$name.claim.val();
                        self.winner.d.next.protocol = $number.into();
                    }
                    if self.decoding.val() == $number {
                        self.job.next = self.$name.job.val();
                    }
                    if self.visible.val() == $number {
                        self.look.next = self.$name.look.val();
                    }
                )+
                self.claim.next = self.winner.q.val();
            }
        }
    };
}

// Where two claim a frame, the first wins: so those that go by a port alone come last.
protocols! {
    0 => colorlight: colorlight::Colorlight,
    1 => sacn: sacn::Sacn,
    2 => artnet: artnet::ArtNet,
    3 => raster: raster::Raster,
    4 => ddp: ddp::Ddp,
    5 => cube: cube::Cube,
}
