//! The user. It has the panel's light and the question, and looks for the same in the drawings.

use std::collections::BTreeSet;

use glow75::guide::{Form, Question, Reply, Topic};
use glow75::{Picture, Rgb, Size};
use glow75_sim::photo::Photo;

/// An LED that is this many times darker than the brightest looks dark.
const CONTRAST: u32 = 8;

/// What the wording of a question draws the eye to.
#[derive(PartialEq)]
enum Impression {
    Dark,
    Dots,
    WholeRows,
    Colours { pure: usize, mixed: usize },
    ColourCount(usize),
    Exactly(Picture),
}

/// The reply, as far as this try tells it.
pub fn reply(question: &Question, try_number: usize, photo: &Photo) -> Reply {
    let light = seen(photo);
    let fits = |&number: &usize| {
        let drawing = &question.answers[number - 1].drawing;
        impression(question.topic, drawing) == impression(question.topic, &light)
    };
    let number = match &question.form {
        Form::Count(range) => upright_line(&light).filter(|length| range.contains(length)),
        Form::Tries => Some(try_number).filter(fits),
        _ => {
            let fitting = Vec::from_iter(question.numbers().filter(fits));
            assert!(
                fitting.len() <= 1,
                "{fitting:?} look alike: {}",
                question.text
            );
            fitting.first().copied()
        }
    };
    number.map_or(Reply::NoneOfThese, Reply::Number)
}

fn seen(photo: &Photo) -> Picture {
    let threshold = photo.iter().max().unwrap() / CONTRAST;
    let size = Size::new(photo.width() as usize, photo.height() as usize);
    let bytes = photo
        .iter()
        .map(|&lit_ns| 255 * u8::from(lit_ns > threshold));
    Picture::from_bytes(size, bytes.collect()).unwrap()
}

fn lit_leds(picture: &Picture) -> Vec<(usize, usize)> {
    let Size { width, height } = picture.size();
    let all = (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
    all.filter(|&(x, y)| picture.get(x, y) != Rgb::BLACK)
        .collect()
}

fn impression(topic: Topic, picture: &Picture) -> Impression {
    let lit = lit_leds(picture);
    let colours = BTreeSet::from_iter(lit.iter().map(|&(x, y)| picture.get(x, y).0));
    let in_lit_rows = BTreeSet::from_iter(lit.iter().map(|led| led.1)).len() * picture.size().width;
    match topic {
        _ if lit.is_empty() => Impression::Dark,
        Topic::Light | Topic::Driver if 2 * lit.len() > in_lit_rows => Impression::WholeRows,
        Topic::Light | Topic::Driver => Impression::Dots,
        Topic::RowType => {
            let primaries = [Rgb::RED.0, Rgb::GREEN.0, Rgb::BLUE.0];
            let pure = colours.iter().filter(|one| primaries.contains(one)).count();
            let mixed = colours.len() - pure;
            Impression::Colours { pure, mixed }
        }
        Topic::Line => Impression::ColourCount(colours.len()),
        _ => Impression::Exactly(picture.clone()),
    }
}

/// Its length, if all the light is one unbroken line.
fn upright_line(light: &Picture) -> Option<usize> {
    let lit = lit_leds(light);
    let &(x, top) = lit.first()?;
    (lit.iter()
        .copied()
        .eq((top..top + lit.len()).map(|y| (x, y))))
    .then_some(lit.len())
}
