//! The flash of the stand-in for a card, behind the card's rules for updates.

use std::collections::BTreeMap;

use glow75::protocol::control::{Action, Body, Outcome, Refusal, Reply, UpdateReport};

pub const GOLDEN: usize = 0x10_0000;
pub const JUMP: usize = 0xFF_FF00;

pub fn jump_record() -> Vec<u8> {
    let commands = b"\xBD\xB3\xFF\xFF\xFF\xFF\x22\0\0\0\0\0\0\0\x7E\0\0\0\x03\x10\0\0";
    [&[0xFF; 18][..], commands, &[0xFF; 18]].concat()
}

#[derive(Default)]
pub struct Chip {
    /// Others hold what a vendor has left there.
    pages: BTreeMap<usize, [u8; 256]>,
    pub build: u32,
    pub count: u16,
    /// Each write that was taken: `E` or `P`, and its page.
    pub writes: Vec<String>,
    pub is_button_pressed: bool,
    /// The requests that are still to get `Busy`.
    pub busy_for: usize,
    /// The address of a byte that programming no longer changes.
    pub worn_byte: Option<usize>,
    /// After this many writes, another host makes two.
    pub rival_after: Option<usize>,
}

impl Chip {
    pub fn store(&mut self, start: usize, bytes: &[u8]) {
        for (address, &byte) in (start..).zip(bytes) {
            self.page(address / 256)[address % 256] = byte;
        }
    }

    pub fn holds(&mut self, start: usize, bytes: &[u8]) -> bool {
        (start..)
            .zip(bytes)
            .all(|(at, &byte)| self.page(at / 256)[at % 256] == byte)
    }

    fn page(&mut self, number: usize) -> &mut [u8; 256] {
        self.pages.entry(number).or_insert([0x5A; 256])
    }

    /// `reply` comes with the verdict on the key.
    pub fn answer(&mut self, action: &Action, reply: &mut Reply, has_key: bool) {
        let mut report = UpdateReport::default();
        let refusal = |outcome| Refusal { outcome, detail: 0 };
        if self
            .rival_after
            .take_if(|after| *after == self.writes.len())
            .is_some()
        {
            self.count += 2;
        }
        if *action != Action::ReadBuild && reply.result.is_ok() {
            reply.result = match has_key || self.is_button_pressed {
                true => self.carry_out(action, &mut report).map_err(refusal),
                false => Err(refusal(Outcome::Locked)),
            };
        }
        (report.build, report.writes) = (self.build, self.count);
        reply.body = Body::Update(report);
    }

    fn carry_out(&mut self, action: &Action, report: &mut UpdateReport) -> Result<(), Outcome> {
        let (page, count) = match *action {
            Action::ReadFlash { page } => (usize::from(page), self.count),
            Action::EraseFlash { page, writes } | Action::ProgramFlash { page, writes, .. } => {
                (usize::from(page), writes)
            }
            _ => return Err(Outcome::NotUnderstood),
        };
        if count != self.count {
            return Err(Outcome::Conflict);
        }
        if self.busy_for > 0 {
            self.busy_for -= 1;
            return Err(Outcome::Busy);
        }
        let is_guarded = (page < 0x1000) != self.holds(JUMP, &jump_record());
        let kind = match action {
            _ if (0x1F00..0xFFF0).contains(&page) => return Err(Outcome::OutOfRange),
            Action::ReadFlash { .. } => {
                report.page = Some(Box::new(*self.page(page)));
                return Ok(());
            }
            _ if is_guarded => return Err(Outcome::OutOfRange),
            Action::ProgramFlash { data, .. } => {
                let worn = self.worn_byte;
                for offset in (0..256).filter(|offset| worn != Some(256 * page + offset)) {
                    self.page(page)[offset] &= data[offset];
                }
                'P'
            }
            _ => {
                self.store(page / 16 * 4096, &[0xFF; 4096]);
                'E'
            }
        };
        self.writes.push(format!("{kind}{page:X}"));
        (self.count, self.busy_for) = (self.count.wrapping_add(1), 1);
        Ok(())
    }
}
