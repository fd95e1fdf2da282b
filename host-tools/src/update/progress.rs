//! How far an update has come.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    CheckingGolden,
    /// Only on a card that has none.
    InstallingGolden,
    /// The file may be there already.
    Comparing,
    Erasing,
    Writing,
    Verifying,
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Step::CheckingGolden => "checking the golden image",
            Step::InstallingGolden => "installing a golden image",
            Step::Comparing => "comparing",
            Step::Erasing => "erasing",
            Step::Writing => "writing",
            Step::Verifying => "verifying",
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    pub step: Step,
    /// Of the whole update. It never falls.
    pub percent: u8,
}

impl Default for Progress {
    fn default() -> Self {
        Self {
            step: Step::CheckingGolden,
            percent: 0,
        }
    }
}

/// Counts an update in passes over an image, and tells of each change.
pub(super) struct Tally<'a> {
    listener: &'a mut dyn FnMut(Progress),
    told: Progress,
    passes: usize,
    passes_done: usize,
}

impl<'a> Tally<'a> {
    pub fn new(listener: &'a mut dyn FnMut(Progress)) -> Self {
        Self {
            listener,
            told: Progress::default(),
            passes: 1,
            passes_done: 0,
        }
    }

    pub fn plan(&mut self, passes: usize) {
        self.passes = passes;
    }

    /// Hands out the items of one pass, and counts each as it is taken.
    pub fn pass<T>(
        &mut self,
        step: Step,
        items: impl IntoIterator<Item = T>,
    ) -> impl Iterator<Item = T> {
        let items: Vec<T> = items.into_iter().collect();
        let (count, before) = (items.len(), self.passes_done);
        self.passes_done += 1;
        (1..).zip(items).map(move |(number, item)| {
            let percent = (100 * before + 100 * number / count) / self.passes;
            let percent = percent.min(100) as u8;
            let now = Progress { step, percent };
            if std::mem::replace(&mut self.told, now) != now {
                (self.listener)(now);
            }
            item
        })
    }
}
