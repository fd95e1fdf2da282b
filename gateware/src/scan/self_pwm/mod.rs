mod chip;

pub(crate) use self::chip::{ChipTable, ListLength};
