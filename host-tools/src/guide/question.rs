//! What the user is asked, and may reply.

use std::ops::RangeInclusive;

use crate::Picture;

/// What a question is to find out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Topic {
    /// Whether the panel follows the card at all, and whether it is inverted.
    Light,
    Driver,
    RowType,
    /// How many clocks a line takes.
    Line,
    Scan,
    /// Where the rows of one address lie, and with that the panel's size.
    Size,
    Colours,
    Multiplexing,
    Confirmation,
    /// The search has come to a dead end. The only way on is back.
    Advice,
}

impl Topic {
    /// A word for programs, such as `row-type`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Light => "light",
            Self::Driver => "driver",
            Self::RowType => "row-type",
            Self::Line => "line",
            Self::Scan => "scan",
            Self::Size => "size",
            Self::Colours => "colours",
            Self::Multiplexing => "multiplexing",
            Self::Confirmation => "confirmation",
            Self::Advice => "advice",
        }
    }
}

/// How a question is answered.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// By the answer that looks like the panel.
    Choice,
    /// Each answer is a try of other settings, to be shown in turn. The first that looks like its
    /// drawing is the right one.
    Tries,
    /// By a number in this range. The only answer is an example.
    Count(RangeInclusive<usize>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Question {
    pub topic: Topic,
    pub form: Form,
    /// One sentence.
    pub text: String,
    /// What helps to answer it.
    pub hint: String,
    /// At most twelve.
    pub answers: Vec<Answer>,
}

impl Question {
    /// What a [`Reply::Number`] may be: a count, or an answer's place from 1.
    pub fn numbers(&self) -> RangeInclusive<usize> {
        match &self.form {
            Form::Count(range) => range.clone(),
            _ => 1..=self.answers.len(),
        }
    }

    /// How many things it shows on the panel, one after another.
    pub fn tries(&self) -> usize {
        match self.form {
            Form::Tries => self.answers.len(),
            _ => usize::from(self.topic != Topic::Advice),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// A few words.
    pub label: String,
    /// The panel from the front, a pixel for each LED. Until the size is known, it is only a sketch.
    pub drawing: Picture,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply {
    /// One of [`Question::numbers`].
    Number(usize),
    NoneOfThese,
    /// To the question before.
    Back,
}

/// A drawing's rows, with a letter for each LED: its colour's initial, `#` for white or `.`.
pub(crate) fn letters(drawing: &Picture) -> Vec<String> {
    let letter = |led: &[u8; 3]| {
        let [red, green, blue] = led.map(|value| usize::from(value > 0));
        char::from(b".BGCRMY#"[red << 2 | green << 1 | blue])
    };
    let row = |y| drawing.row(y).iter().map(letter).collect();
    (0..drawing.size().height).map(row).collect()
}
