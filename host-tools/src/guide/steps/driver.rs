//! Which chips drive the columns, and whether they light an LED for a 0.
//!
//! Chips keep what a try has told them, so the order of the tries matters: none sets up a chip
//! that comes after it, unless the two take the same commands.

use glow75_protocol::{
    self_pwm::{CHANNELS, Chip},
    settings::table::{DRIVER, INVERTED, LATCH_CLOCKS},
};

use super::{lit_if, of_any_size, row_type, sketch};
use crate::{
    Picture, Rgb,
    control::settings::latch_clocks_of,
    guide::{
        Topic,
        guess::Guess,
        page::{Next, Page, Trial},
    },
};

const PLAIN: &str = "plain";
const WITH_REGISTERS: &[&str] = &["dp3246", "fm6126a", "icn2038s", "fm6127"];
const ROW_FAMILY: &[&str] = &["dp3264", "dp3364s", "sm16380sh", "fm6373", "icnd1065l"];
/// These have a question of their own, and come last: one of their commands upsets a DP3364S.
pub(super) const GCLK_FAMILY: &[&str] = &["icn2053", "fm6363"];

pub(in crate::guide) fn plain(guess: &Guess) -> Page {
    let hint = "Connect one panel, and hold it as it is to hang. Switch its power off and on, so \
        that it forgets earlier settings. The light is dim on purpose: darken the room.";
    let dark = sketch(|_, _| Rgb::BLACK);
    dots_or_rows(guess, hint, inverted).answer(
        "Nothing, or stray flicker",
        dark,
        Next::step(with_registers, guess.clone()),
    )
}

/// An inverted panel has gaps for the dots, but under the cap they are too faint to ask about.
fn dots_or_rows(guess: &Guess, hint: &str, if_inverted: fn(&Guess) -> Page) -> Page {
    let rows = sketch(|_, y| lit_if(y % 8 < 4, Rgb::WHITE));
    let [dotted, inverted] = [
        Next::step(row_type::ask, guess.clone()),
        Next::step(if_inverted, guess.with(INVERTED, "on")),
    ];
    Page::new(Topic::Light, "What does the panel show?", hint)
        .showing(dots(guess))
        .answer("Dots or upright strokes", strokes(), dotted)
        .answer("Whole rows, steadily", rows, inverted)
        .otherwise(no_driver())
}

/// This panel lights while OE is low, so it never gets a self-PWM driver, which holds OE low.
fn inverted(guess: &Guess) -> Page {
    let hint = "The panel seems to light an LED for a 0, so the card now inverts its data.";
    tries(
        guess,
        hint,
        &[&[PLAIN], WITH_REGISTERS].concat(),
        row_type::ask,
    )
    .otherwise(no_driver())
}

fn with_registers(guess: &Guess) -> Page {
    let hint = "Some chips stay dark until they are set up. Whole rows count too. If you can read \
        the name on the chips at the panel's back, just choose it.";
    let check =
        |guess: &Guess| dots_or_rows(guess, "Any number of rows may be lit.", row_type::ask);
    tries(guess, hint, WITH_REGISTERS, check).otherwise(Next::step(row_family, guess.clone()))
}

fn row_family(guess: &Guess) -> Page {
    let hint = "These chips make their own PWM, and light very dimly here. Answer as soon as the \
        panel lights: it remembers a try until its power is off. If you can read the name on the \
        chips, just choose it.";
    tries(guess, hint, ROW_FAMILY, row_type::ask).otherwise(Next::step(gclk_family, guess.clone()))
}

fn gclk_family(guess: &Guess) -> Page {
    let hint = "These are the last kinds of chip that the guide knows. For an FM6353 or an \
        ICND2153, choose ICN2053.";
    tries(guess, hint, GCLK_FAMILY, row_type::ask).otherwise(no_driver())
}

fn tries(guess: &Guess, hint: &str, drivers: &[&str], then: fn(&Guess) -> Page) -> Page {
    let mut page = Page::new(
        Topic::Driver,
        "Which is the first try that lights dots on the panel?",
        hint,
    );
    for &driver in drivers {
        let guess = guess
            .with(DRIVER, driver)
            .with(LATCH_CLOCKS, latch_clocks_of(driver));
        let label = match driver {
            PLAIN => "Plain chips".into(),
            _ => driver.to_uppercase(),
        };
        page = page.try_out(label, dots(&guess), strokes(), Next::step(then, guess));
    }
    page
}

/// Binary addresses light some rows of every row type, so the dots are alike in all rows.
///
/// A plain panel shows a self-PWM driver's words at full light as they pass. One channel of 16, in
/// a quarter of the rows, keeps that within the cap, the register words included.
fn dots(guess: &Guess) -> Trial {
    let guess = of_any_size(guess);
    let addresses = match Chip::of(guess.settings()) {
        Some(_) => 2,
        None => 8,
    };
    let is_dot = |address, clock| address < addresses && clock % CHANNELS == CHANNELS / 2;
    let picture = guess.paint(|at| lit_if(is_dot(at.address, at.clock), Rgb::WHITE));
    Trial::new(&guess, picture)
}

fn strokes() -> Picture {
    sketch(|x, y| lit_if(y % 8 < 4 && x % 8 == 4, Rgb::WHITE))
}

fn no_driver() -> Next {
    Next::advice(
        "No driver that the guide knows makes this panel follow the card.",
        "Check that the panel has 5 V of its own, and that the ribbon goes into its input and not \
         its output. Then read the name on its column chips, and look it up in docs/panels.md. A \
         self-PWM panel may need the register list of its seller.",
    )
}
