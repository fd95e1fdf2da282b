//! Frames on their way to a card that is slower than its senders.
//!
//! Pixel frames are gathered into pictures. A waiting picture is skipped only when a later one
//! writes all the same places, so the light ends up as on a real card even with partial updates.

use std::collections::{BTreeSet, VecDeque};

use super::role::{Place, Ports, Role, role};

/// Past these, the oldest are dropped whatever they hold.
const MAX_PICTURE_BYTES: usize = 64 << 20;
const MAX_OTHER_FRAMES: usize = 256;

#[derive(Default)]
struct Picture {
    frames: Vec<Vec<u8>>,
    places: BTreeSet<Place>,
    bytes: usize,
}

#[derive(Default)]
pub(super) struct Backlog {
    keeps_every_picture: bool,
    gathering: Picture,
    pictures: VecDeque<Picture>,
    others: VecDeque<Vec<u8>>,
    changes: VecDeque<Vec<u8>>,
    pub skipped_pictures: u64,
}

impl Backlog {
    pub fn new(keeps_every_picture: bool) -> Self {
        Self {
            keeps_every_picture,
            ..Self::default()
        }
    }

    pub fn push(&mut self, frame: Vec<u8>, ports: Ports) {
        let queue = match role(&frame, ports).unwrap_or(Role::Other) {
            Role::Pixels {
                place,
                ends_picture,
            } => return self.gather(frame, place, ends_picture),
            Role::Trailer if self.has_pixels() => return self.trail(frame),
            Role::Change => &mut self.changes,
            Role::Trailer | Role::Other => &mut self.others,
        };
        if queue.len() == MAX_OTHER_FRAMES {
            queue.pop_front();
        }
        queue.push_back(frame);
    }

    /// Takes what has been gathered as a picture, though nothing marked its end.
    pub fn end_picture(&mut self) {
        let picture = std::mem::take(&mut self.gathering);
        if picture.frames.is_empty() {
            return;
        }
        let before = self.pictures.len();
        if !self.keeps_every_picture {
            self.pictures
                .retain(|waiting| !waiting.places.is_subset(&picture.places));
        }
        let mut bytes = picture.bytes + self.pictures.iter().map(|old| old.bytes).sum::<usize>();
        while bytes > MAX_PICTURE_BYTES
            && let Some(oldest) = self.pictures.pop_front()
        {
            bytes -= oldest.bytes;
        }
        self.skipped_pictures += (before - self.pictures.len()) as u64;
        self.pictures.push_back(picture);
    }

    /// The frames for the next exposure: of one picture if each is kept, else of all that wait.
    pub fn take_pictures(&mut self) -> Vec<Vec<u8>> {
        let taken = self.pictures.drain(..self.pictures_to_take());
        taken.flat_map(|picture| picture.frames).collect()
    }

    /// The frames of the last picture that [`Backlog::take_pictures`] would take.
    pub fn last_to_take(&self) -> Vec<Vec<u8>> {
        let last = self.pictures.range(..self.pictures_to_take()).next_back();
        last.map_or_else(Vec::new, |picture| picture.frames.clone())
    }

    fn pictures_to_take(&self) -> usize {
        if self.keeps_every_picture {
            self.pictures.len().min(1)
        } else {
            self.pictures.len()
        }
    }

    /// Frames that need not wait for anything.
    pub fn take_others(&mut self) -> Vec<Vec<u8>> {
        self.others.drain(..).collect()
    }

    /// The oldest request for a change, behind the pixels that came before it.
    pub fn take_change(&mut self) -> Option<Vec<Vec<u8>>> {
        let change = self.changes.pop_front()?;
        let mut frames = Vec::new();
        if !self.keeps_every_picture {
            self.end_picture();
            frames = self.take_pictures();
        }
        frames.push(change);
        Some(frames)
    }

    pub fn has_pictures(&self) -> bool {
        !self.pictures.is_empty()
    }

    pub fn has_pixels(&self) -> bool {
        self.has_pictures() || !self.gathering.frames.is_empty()
    }

    /// Makes a frame the last of the latest picture.
    fn trail(&mut self, frame: Vec<u8>) {
        self.end_picture();
        let has_room = |picture: &&mut Picture| picture.bytes <= MAX_PICTURE_BYTES;
        if let Some(latest) = self.pictures.back_mut().filter(has_room) {
            latest.bytes += frame.len();
            latest.frames.push(frame);
        }
    }

    fn gather(&mut self, frame: Vec<u8>, place: Place, ends_picture: bool) {
        // A sender that marks no end has started again when it returns to a place.
        if self.gathering.places.contains(&place) || self.gathering.bytes > MAX_PICTURE_BYTES {
            self.end_picture();
        }
        self.gathering.bytes += frame.len();
        self.gathering.frames.push(frame);
        self.gathering.places.insert(place);
        if ends_picture {
            self.end_picture();
        }
    }
}

#[cfg(test)]
mod tests {
    use glow75_protocol::control::{Action, Request};

    use super::*;
    use crate::net::{Datagram, Station};

    const PORTS: Ports = Ports {
        cube: 0x6600,
        raster: 5568,
        ddp: 4048,
    };

    fn push(backlog: &mut Backlog, to_port: u16, payload: &[u8]) {
        let (from, to) = (Station::BROADCAST, Station::BROADCAST);
        for frame in (Datagram {
            from,
            from_port: 1,
            to,
            to_port,
            payload: payload.to_vec(),
        })
        .frames(0)
        {
            backlog.push(frame, PORTS);
        }
    }

    fn ddp(backlog: &mut Backlog, flags: u8, offset: u8, value: u8) {
        push(
            backlog,
            4048,
            &[flags, 0, 0, 1, 0, 0, 0, offset, 0, 1, value],
        );
    }

    fn last_bytes(frames: Vec<Vec<u8>>) -> Vec<u8> {
        frames.iter().map(|frame| frame[frame.len() - 1]).collect()
    }

    #[test]
    fn a_picture_is_skipped_whole_and_only_for_one_that_covers_it() {
        let mut backlog = Backlog::new(false);
        for value in [1, 2] {
            ddp(&mut backlog, 0x40, 0, value);
            ddp(&mut backlog, 0x41, 1, value);
        }
        ddp(&mut backlog, 0x41, 1, 3);
        ddp(&mut backlog, 0x40, 0, 4);
        assert_eq!(last_bytes(backlog.take_pictures()), [2, 2, 3]);
        assert_eq!(backlog.skipped_pictures, 1);
    }

    #[test]
    fn a_cube_picture_ends_where_the_sender_starts_again() {
        let mut backlog = Backlog::new(false);
        for value in 1..=3 {
            push(&mut backlog, 0x6601, &[0, 0, 0, value]);
            push(&mut backlog, 0x6602, &[0, 0, 0, value]);
        }
        assert_eq!(last_bytes(backlog.take_pictures()), [2, 2]);
    }

    fn artnet(backlog: &mut Backlog, rest: &[u8]) {
        push(backlog, 6454, &[b"Art-Net\0", rest].concat());
    }

    #[test]
    fn a_sync_is_skipped_with_its_universes_and_a_poll_overtakes_them() {
        let mut backlog = Backlog::new(false);
        for value in [1, 2] {
            for universe in [0, 1] {
                artnet(
                    &mut backlog,
                    &[0, 0x50, 0, 14, value, 0, universe, 0, 0, 2, 0, value],
                );
            }
            artnet(&mut backlog, &[0, 0x52, 0, 14, 0, 10 + value]);
        }
        artnet(&mut backlog, &[0, 0x20, 0, 14, 0, 9]);
        assert_eq!(last_bytes(backlog.take_others()), [9]);
        assert_eq!(last_bytes(backlog.take_pictures()), [2, 2, 12]);
        assert_eq!(backlog.skipped_pictures, 1);
    }

    fn sacn(backlog: &mut Backlog, priority: u8, options: u8, start_code: u8, value: u8) {
        let mut packet = b"\0\x10\0\0ASC-E1.17\0\0\0\0\0\0\0\0\x04".to_vec();
        packet.resize(108, 0);
        packet[43] = 2;
        packet.extend([priority, 0, 0, value, options, 0, 1]);
        packet.extend([0, 0, 2, 0xA1, 0, 0, 0, 1, 0, 2, start_code, value]);
        push(backlog, 5568, &packet);
    }

    #[test]
    fn only_levels_of_the_same_priority_replace_an_sacn_picture() {
        let mut backlog = Backlog::new(false);
        sacn(&mut backlog, 100, 0, 0, 1);
        sacn(&mut backlog, 100, 0, 0, 2);
        sacn(&mut backlog, 100, 0x40, 0, 3);
        sacn(&mut backlog, 100, 0x80, 0, 4);
        sacn(&mut backlog, 100, 0, 0xDD, 5);
        sacn(&mut backlog, 50, 0, 0, 6);
        backlog.end_picture();
        assert_eq!(last_bytes(backlog.take_others()), [4, 5]);
        assert_eq!(last_bytes(backlog.take_pictures()), [2, 3, 6]);
    }

    #[test]
    fn the_fragments_of_a_datagram_stay_together() {
        let mut backlog = Backlog::new(true);
        for value in [1, 2] {
            push(
                &mut backlog,
                5568,
                &[&b"\x5A\x75\x42\0\x20\0\x20\0"[..], &[value; 3072]].concat(),
            );
        }
        assert_eq!(last_bytes(backlog.take_pictures()), [1, 1, 1]);
        assert_eq!(last_bytes(backlog.take_pictures()), [2, 2, 2]);
    }

    #[test]
    fn a_change_follows_its_pixels_and_a_question_overtakes_them() {
        let mut backlog = Backlog::new(false);
        ddp(&mut backlog, 0x41, 0, 7);
        push(&mut backlog, 5568, &Request::new(1, Action::Keep).emit());
        push(
            &mut backlog,
            5568,
            &Request::new(2, Action::ReadStatus).emit(),
        );
        assert_eq!(backlog.take_others().len(), 1);
        assert_eq!(last_bytes(backlog.take_change().unwrap()), [7, 0]);
    }
}
