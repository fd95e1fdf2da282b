//! Builds a template's steps, at elaboration.

use std::ops::Range;

use glow75_protocol::control::Counter;
use glow75_protocol::settings::{Setting, table};
use glow75_protocol::update::PAGE_BYTES;
use rust_hdl::prelude::*;

use super::decimal::{DIGITS, NUMBER_BITS};
use super::facts::{FLASH_BYTE, Fact, LAST_DHCP_OPTIONS, POLL_START};
use super::step::{LONGEST_RUN, Op, Step};
use crate::net::layout::SHORTEST_FRAME;
use crate::service::counters::ROUND_CYCLES;

#[derive(Clone, Default)]
pub struct Program {
    steps: Vec<Step>,
    /// Where the next byte goes, unless that depends on the request or on a number.
    position: Option<usize>,
}

impl Program {
    pub fn starting_at(offset: usize) -> Self {
        Self::default().seek(offset)
    }

    pub fn finish(self) -> Vec<Step> {
        self.step(Op::Finish, 0, 1).steps
    }

    pub fn seek(mut self, offset: usize) -> Self {
        self.position = Some(offset);
        self.step(Op::Seek, offset, 1)
    }

    /// Makes sure that a frame which ends early is padded with zeros.
    pub fn padded(self) -> Self {
        let start = self.position();
        self.zeros_to(SHORTEST_FRAME).seek(start)
    }

    pub fn bytes(self, bytes: &[u8]) -> Self {
        let runs = bytes
            .chunk_by(u8::eq)
            .flat_map(|run| run.chunks(LONGEST_RUN));
        runs.fold(self, |program, run| {
            program.write(Op::Literal, run[0].into(), run.len())
        })
    }

    pub fn text(self, text: &str) -> Self {
        self.bytes(text.as_bytes())
    }

    /// Zeros up to a field, which must not have been passed.
    pub fn zeros_to(self, offset: usize) -> Self {
        let count = offset.checked_sub(self.position());
        self.bytes(&vec![0; count.expect("a template's fields overlap")])
    }

    /// Zeros up to `offset`, unless that has been passed.
    pub fn at_least_to(self, offset: usize) -> Self {
        let end = offset.max(self.position());
        self.zeros_to(end)
    }

    pub fn request(self, offset: usize, count: usize) -> Self {
        self.copy(Op::Request, offset..offset + count)
    }

    pub fn rest_of_request(mut self, offset: usize) -> Self {
        self.position = None;
        self.step(Op::Rest, offset, 1)
    }

    pub fn fact(self, fact: Fact) -> Self {
        self.copy(Op::Fact, fact.indices())
    }

    /// The host name if there is one, the end of the options, and padding.
    pub fn last_dhcp_options(self) -> Self {
        self.copy(Op::Fact, LAST_DHCP_OPTIONS)
    }

    /// Bytes that the poll being answered gives.
    pub fn of_poll(self, indices: Range<usize>) -> Self {
        self.copy(
            Op::Fact,
            POLL_START + indices.start..POLL_START + indices.end,
        )
    }

    /// The page of the flash that the request asks for.
    pub fn flash_page(self) -> Self {
        (0..PAGE_BYTES / LONGEST_RUN).fold(self, |program, _| {
            program.write(Op::Fact, FLASH_BYTE, LONGEST_RUN)
        })
    }

    /// The last `count` bytes of a fact.
    pub fn low_bytes(self, fact: Fact, count: usize) -> Self {
        let end = fact.indices().end;
        self.copy(Op::Fact, end - count..end)
    }

    /// Words of the settings, with zeros for a secret's. No template can give the key away.
    pub fn settings(self, words: Range<usize>) -> Self {
        let secret = |word| table::at_word(word).is_some_and(|setting| setting.traits.secret);
        let words: Vec<usize> = words.collect();
        let runs = words.chunk_by(|&a, &b| secret(a) == secret(b));
        runs.fold(self, |program, run| match secret(run[0]) {
            true => program.bytes(&vec![0; 2 * run.len()]),
            false => program.copy(Op::Setting, 2 * run[0]..2 * (run[0] + run.len())),
        })
    }

    /// A text with its padding, cut to `room` bytes.
    pub fn text_setting(self, setting: &Setting, room: usize) -> Self {
        assert!(!setting.traits.secret, "{} is secret", setting.name);
        let (start, end) = (2 * setting.words().start, 2 * setting.words().end);
        self.copy(Op::Setting, start..end.min(start + room))
    }

    /// Whatever `read` takes from the counters is of one instant.
    pub fn with_counters_held(self, read: impl FnOnce(Self) -> Self) -> Self {
        let waits = (0..ROUND_CYCLES).step_by(LONGEST_RUN);
        let held = waits.fold(self, |program, waited| {
            program.step(Op::Hold, 1, LONGEST_RUN.min(ROUND_CYCLES - waited))
        });
        read(held).step(Op::Hold, 0, 1)
    }

    /// Neighbours in the order of the status.
    pub fn counters(self, counters: &[Counter]) -> Self {
        let start = 4 * counters[0] as usize;
        self.copy(Op::Counter, start..start + 4 * counters.len())
    }

    pub fn decimal(self, fact: Fact) -> Self {
        self.number(fact.indices())
    }

    /// An IPv4 address as text.
    pub fn dotted(self, fact: Fact) -> Self {
        let first = fact.indices().start;
        fact.indices().fold(self, |program, octet| {
            let dot = if octet == first { "" } else { "." };
            program.text(dot).number(octet..octet + 1)
        })
    }

    pub fn close(self) -> Self {
        self.step(Op::Close, 0, 1)
    }

    /// Two bytes at an even offset: how much of the closed frame there is from `offset` on.
    pub fn length_from(self, offset: usize) -> Self {
        self.write(Op::Length, offset, 2)
    }

    pub fn checksum_at(self, offset: usize) -> Self {
        self.seek(offset).write(Op::Checksum, 0, 2)
    }

    /// In UDP a zero would mean that there is no checksum.
    pub fn nonzero_checksum_at(self, offset: usize) -> Self {
        self.seek(offset).write(Op::Checksum, 1, 2)
    }

    fn position(&self) -> usize {
        self.position
            .expect("a fixed field follows one of any length")
    }

    fn number(mut self, indices: Range<usize>) -> Self {
        assert!(8 * indices.len() <= NUMBER_BITS, "too long a number");
        self.position = None;
        self.step(Op::Number, indices.start, indices.len())
            .step(Op::Convert, 0, NUMBER_BITS)
            .step(Op::Digit, 0, DIGITS)
    }

    fn copy(self, op: Op, indices: Range<usize>) -> Self {
        let end = indices.end;
        indices.step_by(LONGEST_RUN).fold(self, |program, start| {
            program.write(op, start, LONGEST_RUN.min(end - start))
        })
    }

    fn write(mut self, op: Op, index: usize, count: usize) -> Self {
        self.position = self.position.map(|position| position + count);
        self.step(op, index, count)
    }

    fn step(mut self, op: Op, index: usize, micro_ops: usize) -> Self {
        self.steps.push(Step {
            op,
            index: index.to_bits(),
            repeats: (micro_ops - 1).to_bits(),
        });
        self
    }
}
