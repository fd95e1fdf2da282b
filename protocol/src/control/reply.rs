//! What a card answers.

use std::fmt;

use super::{REPLY_FLAG, Status, VERSION, array, command, field, words};
use crate::raster::MAGIC;
use crate::settings::{Rule, Settings, table};
use crate::update::PAGE_BYTES;
use crate::{Board, Profile};

/// The codes of a reply's outcome byte, less its [`REPLY_FLAG`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    Done,
    /// Another version, an unknown action, or a write that ends within a pair.
    NotUnderstood,
    /// The request's key is not the card's.
    Locked,
    /// A save is under way.
    Busy,
    /// The detail is the word whose value is out of range, or which the card does not have.
    OutOfRange,
    /// The detail is the code of the [`Rule`] that the settings would break.
    Conflict,
    /// What a host makes of any other code. No card sends it.
    Unknown,
}

impl Outcome {
    /// In the order of their codes.
    pub const ALL: &[Outcome] = &[
        Outcome::Done,
        Outcome::NotUnderstood,
        Outcome::Locked,
        Outcome::Busy,
        Outcome::OutOfRange,
        Outcome::Conflict,
    ];
}

/// Why a card changed nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Refusal {
    pub outcome: Outcome,
    pub detail: u16,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let detail = usize::from(self.detail);
        match (self.outcome, table::at_word(detail), Rule::ALL.get(detail)) {
            (Outcome::Locked, ..) => f.write_str("it is locked, and the key is missing or wrong"),
            (Outcome::Busy, ..) => f.write_str("it is saving its settings"),
            (Outcome::OutOfRange, Some(setting), _) => {
                write!(f, "it does not take that value of {}", setting.name)
            }
            (Outcome::OutOfRange, None, _) => write!(f, "it has no settings word {detail}"),
            (Outcome::Conflict, _, Some(rule)) => rule.fmt(f),
            (Outcome::Conflict, _, None) => write!(
                f,
                "the settings do not go together, by its rule {detail}, which is newer than this program"
            ),
            (Outcome::Unknown, ..) => f.write_str("its reason is newer than this program"),
            _ => f.write_str("its gateware does not know that request"),
        }
    }
}

impl std::error::Error for Refusal {}

/// What follows the header, refused or not. The command decides.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Body {
    /// The settings now in force, with zeros for the key.
    Settings(Settings),
    Status(Box<Status>),
    /// The answer to a reset.
    Empty,
    Update(UpdateReport),
}

/// The answer to each request of an update. Its refusals have no detail: `OutOfRange` is a page that
/// the card guards, and `Conflict` another count of writes than the request's.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct UpdateReport {
    /// The id of the build that runs.
    pub build: u32,
    /// The erases and programs that requests have started since power-up. It wraps.
    pub writes: u16,
    /// Of a read that was carried out.
    pub page: Option<Box<[u8; PAGE_BYTES]>>,
}

impl UpdateReport {
    fn parse(bytes: &[u8]) -> Result<Self, BadReply> {
        let (head, page) = bytes.split_at_checked(6).ok_or(BadReply::Truncated)?;
        Ok(Self {
            build: u32::from_be_bytes(array(head, 0)),
            writes: u16::from_be_bytes(array(head, 4)),
            page: page.first_chunk().copied().map(Box::new),
        })
    }

    fn emit(&self) -> Vec<u8> {
        let page = self.page.as_deref().map_or(&[][..], |page| page);
        [
            &self.build.to_be_bytes()[..],
            &self.writes.to_be_bytes(),
            page,
        ]
        .concat()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reply {
    pub id: u32,
    pub mac: [u8; 6],
    pub board: Board,
    pub profile: Profile,
    pub result: Result<(), Refusal>,
    pub body: Body,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BadReply {
    /// Some other packet.
    NotAReply,
    Truncated,
    /// A version, a profile or a board from a later release.
    TooNew,
}

impl fmt::Display for BadReply {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            BadReply::NotAReply => "the packet is not a glow75 card's reply",
            BadReply::Truncated => "the card's reply is cut short",
            BadReply::TooNew => "the card's gateware is newer than this program; update glow75",
        })
    }
}

impl std::error::Error for BadReply {}

/// The entry of `all` that a byte on the wire stands for.
pub(super) fn decode<T: Copy>(all: &[T], code: u8) -> Result<T, BadReply> {
    all.get(usize::from(code)).copied().ok_or(BadReply::TooNew)
}

impl Reply {
    /// A reply is never fragmented, so nothing longer is one.
    pub const MAX_BYTES: usize = 1472;

    /// The reply in a UDP payload.
    pub fn parse(bytes: &[u8]) -> Result<Self, BadReply> {
        let flagged = bytes
            .get(field::OUTCOME)
            .is_some_and(|byte| byte & REPLY_FLAG != 0);
        if !bytes.starts_with(&MAGIC) || !flagged || bytes.len() > Self::MAX_BYTES {
            return Err(BadReply::NotAReply);
        }
        if bytes[field::VERSION] != VERSION {
            return Err(BadReply::TooNew);
        }
        let (header, body) = bytes
            .split_at_checked(field::BODY)
            .ok_or(BadReply::Truncated)?;
        let profile = decode(&Profile::ALL, header[field::PROFILE])?;
        let detail = u16::from_be_bytes(array(header, field::DETAIL.start));
        let outcome = decode(Outcome::ALL, header[field::OUTCOME] & !REPLY_FLAG);
        Ok(Self {
            id: u32::from_be_bytes(array(header, field::ID.start)),
            mac: array(header, field::MAC.start),
            board: decode(&Board::ALL, header[field::BOARD])?,
            profile,
            result: match outcome.unwrap_or(Outcome::Unknown) {
                Outcome::Done => Ok(()),
                outcome => Err(Refusal { outcome, detail }),
            },
            body: match header[field::COMMAND] {
                command::SETTINGS if body.len() < 2 * table::FORMAT_1_WORDS => {
                    return Err(BadReply::Truncated);
                }
                command::SETTINGS => Body::Settings(Settings::from_words(profile, &words(body))),
                command::STATUS => Body::Status(Box::new(Status::parse(body)?)),
                command::RESET => Body::Empty,
                command::UPDATE => Body::Update(UpdateReport::parse(body)?),
                _ => return Err(BadReply::NotAReply),
            },
        })
    }

    /// The UDP payload, as a card would send it.
    pub fn emit(&self) -> Vec<u8> {
        let done = Refusal {
            outcome: Outcome::Done,
            detail: 0,
        };
        let Refusal { outcome, detail } = self.result.err().unwrap_or(done);
        let (command, body) = match &self.body {
            Body::Settings(settings) => (
                command::SETTINGS,
                settings
                    .words()
                    .iter()
                    .flat_map(|w| w.to_be_bytes())
                    .collect(),
            ),
            Body::Status(status) => (command::STATUS, status.emit()),
            Body::Empty => (command::RESET, Vec::new()),
            Body::Update(report) => (command::UPDATE, report.emit()),
        };
        let mut bytes = MAGIC.to_vec();
        bytes.extend([command, VERSION, REPLY_FLAG | outcome as u8]);
        bytes.extend(self.id.to_be_bytes());
        bytes.extend(self.mac);
        bytes.extend(detail.to_be_bytes());
        bytes.extend([self.profile as u8, self.board as u8]);
        bytes.extend(body);
        bytes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const REFUSED_RESET: &[u8] =
        b"\x5A\x75\x42\xFF\x01\x85\0\0\x01\x02\x02\0\0\0\0\x09\0\x01\x01\x02";

    /// As short as a card may send them.
    fn samples() -> [Reply; 3] {
        let refused = Reply::parse(REFUSED_RESET).unwrap();
        let with = |body| Reply {
            result: Ok(()),
            body,
            ..refused.clone()
        };
        let defaults = Settings::defaults(Profile::Wall);
        let settings = Settings::from_words(Profile::Wall, &defaults.words()[..131]);
        let mut status = Box::<Status>::default();
        status.counters.truncate(24);
        [
            with(Body::Settings(settings)),
            with(Body::Status(status)),
            refused,
        ]
    }

    #[test]
    fn a_refusal_has_these_bytes() {
        let reply = Reply::parse(REFUSED_RESET).unwrap();
        assert_eq!((reply.id, reply.mac), (258, [2, 0, 0, 0, 0, 9]));
        assert_eq!((reply.profile, reply.board), (Profile::Wall, Board::V8));
        assert_eq!(
            reply.result.unwrap_err().to_string(),
            "the panels on a port must fit its memory"
        );
        assert_eq!(reply.emit(), REFUSED_RESET);
    }

    #[test]
    fn an_unknown_outcome_or_rule_is_a_refusal_that_says_so() {
        let refusal = |at: usize, code| {
            let mut bytes = REFUSED_RESET.to_vec();
            bytes[at] = code;
            Reply::parse(&bytes)
                .unwrap()
                .result
                .unwrap_err()
                .to_string()
        };
        assert_eq!(refusal(5, 0xC0), "its reason is newer than this program");
        assert!(refusal(17, 99).contains("its rule 99, which is newer"));
    }

    #[test]
    fn every_kind_of_reply_reads_back_and_no_part_of_one_does() {
        for reply in samples() {
            let bytes = reply.emit();
            assert_eq!(Reply::parse(&bytes), Ok(reply));
            assert!((0..bytes.len()).all(|end| Reply::parse(&bytes[..end]).is_err()));
        }
    }

    #[test]
    fn a_reply_with_any_byte_changed_is_refused_or_keeps_its_length() {
        for bytes in samples().map(|reply| reply.emit()) {
            for (at, value) in (0..bytes.len()).flat_map(|at| [0, 1, 0x80, 0xFF].map(|v| (at, v))) {
                let mut mutant = bytes.clone();
                mutant[at] = value;
                if let Ok(reply) = Reply::parse(&mutant) {
                    assert!(reply.emit().len() <= mutant.len());
                }
            }
        }
    }

    #[test]
    fn a_packet_past_the_limit_is_refused() {
        let mut bytes = REFUSED_RESET.to_vec();
        bytes.resize(1473, 0);
        assert_eq!(Reply::parse(&bytes), Err(BadReply::NotAReply));
    }
}
