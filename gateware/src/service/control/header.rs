//! Reads a passing control request: whom it is for, what it asks, and its writes.

use glow75_protocol::control::{REPLY_FLAG, command, field};
use rust_hdl::prelude::*;

use super::deed::{Actions, Deed};
use crate::kit::constant;
use crate::net::layout::PAYLOAD;
use crate::service::joints::Decision;
use crate::service::mac_field::MacField;
use crate::service::reader::Passing;
use crate::service::reply::Answer;
use crate::signals::{Fate, Order};

/// Its outputs hold from the cycle after the request has passed.
#[derive(LogicBlock, Default)]
pub struct Header {
    pub clock: Signal<In, Clock>,
    pub passing: Signal<In, Passing>,
    pub length: Signal<In, Bits<11>>,
    pub mac: Signal<In, Bits<48>>,
    /// Silence for all but a well-formed request to this card.
    pub decision: Signal<Out, Decision>,
    pub deed: Signal<Out, Deed>,
    pub id: Signal<Out, Bits<32>>,
    /// In this cycle, the bytes that have just passed are a settings word and its value.
    pub pair_passes: Signal<Out, Bit>,
    command_offset: constant!(11, PAYLOAD + field::COMMAND),
    action_offset: constant!(11, PAYLOAD + field::ACTION),
    id_end: constant!(11, PAYLOAD + field::ID.end - 1),
    writes_offset: constant!(11, PAYLOAD + field::WRITES),
    settings_command: constant!(8, command::SETTINGS),
    status_command: constant!(8, command::STATUS),
    update_command: constant!(8, command::UPDATE),
    reset_command: constant!(8, command::RESET),
    reply_flag: constant!(8, REPLY_FLAG),
    actions: Actions,
    target: MacField<{ (PAYLOAD + field::MAC.start) as u64 }>,
    answer: DFF<Answer>,
    asked: DFF<Deed>,
    request_id: DFF<Bits<32>>,
    recent: Signal<Local, Bits<32>>,
    within_writes: Signal<Local, Bits<11>>,
    write_bytes: Signal<Local, Bits<11>>,
}

impl Logic for Header {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, answer, asked, request_id);
        clock!(self, clock, target);
        self.target.passing.next = self.passing.val();
        self.target.mac.next = self.mac.val();
        self.recent.next = self.passing.val().recent;
        self.actions.code.next = self.recent.val().get_bits::<24>(0);

        if self.passing.val().offset == self.command_offset.val() {
            if self.passing.val().byte == self.settings_command.val() {
                self.answer.d.next = Answer::Settings;
            } else if self.passing.val().byte == self.status_command.val() {
                self.answer.d.next = Answer::Status;
            } else if self.passing.val().byte == self.update_command.val() {
                self.answer.d.next = Answer::Update;
            } else if self.passing.val().byte == self.reset_command.val() {
                self.answer.d.next = Answer::Reset;
            } else {
                self.answer.d.next = Answer::Silence;
            }
        }
        if self.passing.val().offset == self.action_offset.val() {
            self.asked.d.next = self.actions.deed.val();
            if (self.passing.val().byte & self.reply_flag.val()).any() {
                self.answer.d.next = Answer::Silence;
            }
        }
        if self.passing.val().offset == self.id_end.val() {
            self.request_id.d.next = self.recent.val();
        }
        self.id.next = self.request_id.q.val();

        self.within_writes.next = self.passing.val().offset - self.writes_offset.val();
        self.pair_passes.next = self.passing.val().offset >= self.writes_offset.val()
            && self.within_writes.val().get_bits::<2>(0) == 3;
        self.write_bytes.next = self.length.val() - self.writes_offset.val();
        self.deed.next = self.asked.q.val();
        if self.asked.q.val().order == Order::Begin && self.write_bytes.val().get_bits::<2>(0) != 0
        {
            self.deed.next.understood = false;
        }

        self.decision.next.answer = Answer::Silence;
        if self.answer.q.val() == Answer::Silence || self.length.val() < self.writes_offset.val() {
            self.decision.next.fate = Fate::Malformed;
        } else if self.target.ours.val() || self.target.blank.val() {
            self.decision.next.answer = self.answer.q.val();
            self.decision.next.fate = Fate::Control;
        } else {
            self.decision.next.fate = Fate::OtherMac;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kit::bench::cycle;
    use crate::service::bench::{hex, mac_bits, passings, with_headers};

    #[test]
    fn a_request_is_understood_refused_or_ignored() {
        let (status, silence) = (Answer::Status, Answer::Silence);
        for (code, mac, payload_bytes, expected) in [
            (
                "02 01 00",
                "000000000000",
                32,
                (status, Fate::Control, true),
            ),
            (
                "02 01 00",
                "021122334455",
                33,
                (status, Fate::Control, true),
            ),
            (
                "02 02 00",
                "000000000000",
                32,
                (status, Fate::Control, false),
            ),
            (
                "FF 01 03",
                "000000000000",
                32,
                (Answer::Reset, Fate::Control, false),
            ),
            (
                "01 01 01",
                "000000000000",
                36,
                (Answer::Settings, Fate::Control, true),
            ),
            (
                "01 01 01",
                "000000000000",
                38,
                (Answer::Settings, Fate::Control, false),
            ),
            (
                "02 01 00",
                "021122334456",
                32,
                (silence, Fate::OtherMac, true),
            ),
            (
                "02 01 00",
                "000000000000",
                31,
                (silence, Fate::Malformed, true),
            ),
            (
                "02 01 80",
                "000000000000",
                32,
                (silence, Fate::Malformed, false),
            ),
            (
                "04 01 00",
                "000000000000",
                32,
                (silence, Fate::Malformed, false),
            ),
        ] {
            let mut payload = hex(&format!("5A7542 {code} 01020304 {mac}"));
            payload.resize(payload_bytes, 0);
            let frame = with_headers(&payload);
            let mut header = Header::default();
            (header.mac.next, header.length.next) = (mac_bits(), frame.len().to_bits());
            for passing in passings(&frame) {
                header.passing.next = passing;
                cycle!(header);
            }
            let Decision { answer, fate } = header.decision.val();
            let understood = header.deed.val().understood;
            assert_eq!((answer, fate, understood), expected, "{payload:x?}");
            assert_eq!(header.id.val(), 0x0102_0304);
        }
    }
}
