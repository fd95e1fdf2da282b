//! Pairs each answer with its body and its envelope, and lays them all out in one ROM.

use glow75_protocol::{Board, Profile};
use rust_hdl::prelude::*;

use super::body;
use super::envelope::{self, Route};
use super::program::Program;
use super::step::Step;

pub const ADDRESS_BITS: usize = 10;

listed_state! {
    Answer:
    Silence, Arp, Echo, Settings, Status, Reset, DdpStatus, DdpConfig, DdpEmpty, Discovery,
    DhcpDiscover, DhcpRequest, DhcpRenew,
}

impl Answer {
    fn body(self, board: Board, profile: Profile) -> Program {
        let control = body::control(board, profile);
        match self {
            Answer::Silence => Program::default(),
            Answer::Arp => body::arp().close(),
            Answer::Echo => body::echo().close(),
            Answer::Settings => body::settings(control).close(),
            Answer::Status => body::status(control).close(),
            Answer::Reset => control.close(),
            Answer::DdpStatus => body::ddp(body::ddp_status),
            Answer::DdpConfig => body::ddp(body::ddp_config),
            Answer::DdpEmpty => body::ddp(|nothing| nothing),
            Answer::Discovery => body::discovery().close(),
            Answer::DhcpDiscover => body::dhcp_discover().close(),
            Answer::DhcpRequest => body::dhcp_request().close(),
            Answer::DhcpRenew => body::dhcp_renew().close(),
        }
    }

    fn envelope(self, asked_by_broadcast: bool) -> Program {
        use Answer::*;
        match self {
            Silence | Arp | Discovery => Program::default(),
            Echo => envelope::icmp(),
            Settings | Status | Reset if asked_by_broadcast => {
                envelope::udp_reply(Route::Anonymous)
            }
            Settings | Status | Reset => envelope::udp_reply(Route::BackFromAsked),
            DdpStatus | DdpConfig | DdpEmpty => envelope::udp_reply(Route::Back),
            DhcpDiscover | DhcpRequest => envelope::udp_to_dhcp_servers(Route::Anonymous),
            DhcpRenew => envelope::udp_to_dhcp_servers(Route::Broadcast),
        }
    }
}

/// Where an answer's parts start in the ROM.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Entry {
    pub body: Bits<ADDRESS_BITS>,
    pub unicast_envelope: Bits<ADDRESS_BITS>,
    pub broadcast_envelope: Bits<ADDRESS_BITS>,
}

#[derive(Default)]
pub struct Templates {
    pub steps: Vec<Step>,
    /// By answer.
    pub entries: Vec<Entry>,
}

impl Templates {
    pub fn new(board: Board, profile: Profile) -> Self {
        let mut templates = Self::default();
        for &answer in Answer::ALL {
            let entry = Entry {
                body: templates.place(answer.body(board, profile)),
                unicast_envelope: templates.place(answer.envelope(false)),
                broadcast_envelope: templates.place(answer.envelope(true)),
            };
            templates.entries.push(entry);
        }
        templates
    }

    /// Where the program starts. One that is there already is shared.
    fn place(&mut self, program: Program) -> Bits<ADDRESS_BITS> {
        let steps = program.finish();
        let known = self.steps.windows(steps.len()).position(|run| run == steps);
        let start = known.unwrap_or(self.steps.len());
        if known.is_none() {
            self.steps.extend(steps);
        }
        assert!(
            self.steps.len() <= 1 << ADDRESS_BITS,
            "the templates outgrow their block RAM"
        );
        start.to_bits()
    }
}

#[cfg(test)]
mod tests {
    use glow75_protocol::settings::table::KEY;

    use super::*;
    use crate::service::reply::step::Op;

    #[test]
    fn templates_read_every_word_of_the_settings_but_the_keys() {
        let steps = Templates::new(Board::V7_0, Profile::Cube).steps;
        let reads = steps.iter().filter(|step| step.op == Op::Setting);
        let bytes =
            reads.flat_map(|step| step.index.index()..=step.index.index() + step.repeats.index());
        let words = std::collections::BTreeSet::from_iter(bytes.map(|byte| byte / 2));
        let public = KEY.words().end..glow75_protocol::settings::table::words();
        assert_eq!(words, public.collect());
    }
}
