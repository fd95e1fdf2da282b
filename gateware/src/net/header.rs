//! Picks named fields out of a frame, as it passes or as it is read from a queue.

use std::ops::Range;

/// Declares a block that keeps fields of a frame, and the struct in which it gives them.
///
/// Each field is a range of bytes from the frame's start, and follows its window by a cycle.
/// `FIELDS` lists the ranges, for whoever has to fetch those windows.
macro_rules! header {
    ($(#[$doc:meta])* $block:ident -> $fields:ident { $($name:ident: $range:expr,)+ }) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
        struct $fields {
            $($name: Bits<{ $crate::net::field_bits($range) }>,)+
        }

        $(#[$doc])*
        #[derive(LogicBlock, Default)]
        struct $block {
            clock: Signal<In, Clock>,
            window: Signal<In, $crate::signals::HeaderWindow>,
            fields: Signal<Out, $fields>,
            /// The offset of each field's last byte.
            $($name: $crate::kit::constant!(11, $range.end - 1),)+
            seen: DFF<$fields>,
            aligned: Signal<Local, Bits<32>>,
        }

        impl $crate::net::Header for $block {
            const FIELDS: &[std::ops::Range<usize>] = &[$($range),+];
        }

        impl Logic for $block {
            #[hdl_gen]
            fn update(&mut self) {
                dff_setup!(self, clock, seen);
                $(
                    self.aligned.next = self.window.val().bytes >> 8;
                    if self.$name.val().get_bit(0) {
                        self.aligned.next = self.window.val().bytes;
                    }
                    if self.window.val().valid
                        && self.window.val().last_word == self.$name.val().get_bits::<10>(1)
                    {
                        self.seen.d.next.$name =
                            self.aligned.val().get_bits::<{ $crate::net::field_bits($range) }>(0);
                    }
                )+
                self.fields.next = self.seen.q.val();
            }
        }
    };
}
pub(crate) use header;

/// A block that [`header!`] has declared.
pub(crate) trait Header {
    const FIELDS: &[Range<usize>];
}

/// The width of a field. It stops the build unless one window holds all of the field.
pub(crate) const fn field_bits(field: Range<usize>) -> usize {
    let window_end = field.end.next_multiple_of(2);
    assert!(window_end - field.start <= 4, "split this field in two");
    8 * (field.end - field.start)
}

/// Four of `bytes`, as a field gives them.
pub(crate) const fn four_bytes(bytes: &[u8], at: usize) -> u32 {
    u32::from_be_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]])
}
