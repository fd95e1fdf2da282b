//! Fetches the windows of a frame's header that its protocol needs, one a cycle.

use std::ops::Range;

use rust_hdl::prelude::*;

use super::protocols::STORED_FIELDS;
use super::reassembly::{CONTINUATION_FIELDS, FRAGMENT_FIELDS};
use crate::kit::{Const, Delay, LutRom};
use crate::signals::{FRAME_BITS, FrameDescriptor, HeaderWindow, PROTOCOL_BITS};

const STEP_BITS: usize = 4;
const READ_BITS: usize = PROTOCOL_BITS + STEP_BITS;

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Read {
    valid: Bit,
    last_word: Bits<7>,
    last: Bit,
}

/// The last word of each window that it takes to see these fields, in their order.
fn windows(fields: &[Range<usize>]) -> Vec<usize> {
    let mut words = Vec::new();
    for word in fields.iter().map(|field| (field.end - 1) / 2) {
        if !words.contains(&word) {
            words.push(word);
        }
    }
    words
}

/// By protocol and step: a fragment's windows, and then the protocol's own.
fn reads() -> LutRom<Read, READ_BITS> {
    let of_protocol = |fields: &[&[Range<usize>]; 2]| {
        let words = [windows(FRAGMENT_FIELDS), windows(&fields.concat())].concat();
        assert!(
            words.len() <= 1 << STEP_BITS,
            "a header has too many fields"
        );
        assert!(
            words.iter().all(|&word| word < 128),
            "a field is past byte 255"
        );
        (0..1 << STEP_BITS).map(move |step| Read {
            valid: true,
            last_word: words.get(step).copied().unwrap_or_default().to_bits(),
            last: step + 1 == words.len(),
        })
    };
    STORED_FIELDS.iter().flat_map(of_protocol).collect()
}

#[derive(LogicBlock, Default)]
pub struct HeaderReader {
    pub clock: Signal<In, Clock>,
    /// It must hold from `start` until `done`.
    pub frame: Signal<In, FrameDescriptor>,
    pub start: Signal<In, Bit>,
    /// The queue's.
    pub offset: Signal<Out, Bits<FRAME_BITS>>,
    pub bytes: Signal<In, Bits<32>>,
    pub window: Signal<Out, HeaderWindow>,
    /// `window` is the last.
    pub done: Signal<Out, Bit>,
    /// A whole datagram starts after the fragment's windows, and a continuation ends within them.
    first_own_step: Const<STEP_BITS>,
    last_continuation_step: Const<STEP_BITS>,
    reads: LutRom<Read, READ_BITS>,
    reading: DFF<Bit>,
    step: DFF<Bits<STEP_BITS>>,
    asked: Delay<Read, 2>,
    read: Signal<Local, Read>,
}

impl HeaderReader {
    pub fn new() -> Self {
        Self {
            first_own_step: Const::of(windows(FRAGMENT_FIELDS).len() as u64),
            last_continuation_step: Const::of(windows(CONTINUATION_FIELDS).len() as u64 - 1),
            reads: reads(),
            ..Self::default()
        }
    }
}

impl Logic for HeaderReader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, reading, step);
        clock!(self, clock, asked);
        self.reads.address.next = (bit_cast::<READ_BITS, PROTOCOL_BITS>(self.frame.val().protocol)
            << 4)
            | bit_cast::<READ_BITS, STEP_BITS>(self.step.q.val());
        self.read.next = self.reads.data.val();
        self.read.next.valid = self.reading.q.val();
        if self.frame.val().continuation {
            self.read.next.last = self.step.q.val() == self.last_continuation_step.val();
        }
        self.offset.next = (bit_cast::<FRAME_BITS, 7>(self.read.val().last_word) << 1) - 2;

        self.step.d.next = self.step.q.val() + 1;
        if self.start.val() {
            self.reading.d.next = true;
            self.step.d.next = self.first_own_step.val();
            if self.frame.val().fragment {
                self.step.d.next = 0.into();
            }
        } else if self.read.val().last {
            self.reading.d.next = false;
        }

        self.asked.d.next = self.read.val();
        self.window.next.valid = self.asked.q.val().valid;
        self.window.next.last_word = bit_cast::<10, 7>(self.asked.q.val().last_word);
        self.window.next.bytes = self.bytes.val();
        self.done.next = self.asked.q.val().valid && self.asked.q.val().last;
    }
}
