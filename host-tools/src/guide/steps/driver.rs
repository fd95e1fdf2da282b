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
    guide::{
        Topic,
        guess::Guess,
        page::{Next, Page, Trial},
    },
};

const WITH_REGISTERS: &[&str] = &["dp3246", "fm6126a", "icn2038s", "fm6127"];
const ROW_FAMILY: &[&str] = &["dp3264", "dp3364s", "sm16380sh", "fm6373", "icnd1065l"];
/// These have a question of their own, and come last: one of their commands upsets a DP3364S.
pub(super) const GCLK_FAMILY: &[&str] = &["icn2053", "fm6363"];

const WHAT_SHOWS: &str = "What does the panel show?";
const WHICH_TRY: &str = "Which is the first try that lights dots on the panel?";

pub(in crate::guide) fn plain(guess: &Guess) -> Page {
    let hint = "Connect one panel, and hold it as it is to hang. Switch its power off and on, so \
        that it forgets earlier settings. The light is dim on purpose: darken the room.";
    let solid = sketch(|_, y| lit_if(y % 8 < 4, Rgb::WHITE));
    // It lights while OE is low, and a self-PWM driver holds OE low.
    let never_self_pwm = {
        let inverted = guess.with(INVERTED, "on");
        Next::ask(move || with_registers(&inverted).otherwise(no_driver()))
    };
    let dark = sketch(|_, _| Rgb::BLACK);
    let maybe_self_pwm = {
        let guess = guess.clone();
        Next::ask(move || with_registers(&guess).otherwise(Next::step(row_family, guess.clone())))
    };
    dots_or_gaps(guess, hint)
        .answer("Steady rows with no gaps", solid, never_self_pwm)
        .answer("Nothing, or stray flicker", dark, maybe_self_pwm)
}

fn dots_or_gaps(guess: &Guess, hint: &str) -> Page {
    let gaps = sketch(|x, y| lit_if(y % 8 < 4 && x % 8 != 4, Rgb::WHITE));
    let inverted = guess.with(INVERTED, 1 - guess.number(INVERTED));
    let rows = |guess| Next::step(row_type::ask, guess);
    Page::new(Topic::Light, WHAT_SHOWS, hint)
        .showing(dots(guess))
        .answer("Dots or upright strokes", strokes(), rows(guess.clone()))
        .answer("Rows with narrow gaps", gaps, rows(inverted))
        .otherwise(no_driver())
}

fn with_registers(guess: &Guess) -> Page {
    let hint = "Some chips stay dark until they are set up. Rows with narrow gaps count too. If \
        you can read the name on the chips at the panel's back, just choose it.";
    let check = |guess: &Guess| dots_or_gaps(guess, "Any number of rows may be lit.");
    tries(&guess.with(LATCH_CLOCKS, 3), hint, WITH_REGISTERS, check)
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
    (drivers.iter()).fold(Page::new(Topic::Driver, WHICH_TRY, hint), |page, driver| {
        let guess = guess.with(DRIVER, driver);
        page.try_out(
            driver.to_uppercase(),
            dots(&guess),
            strokes(),
            Next::step(then, guess),
        )
    })
}

/// Binary addresses light some rows of every row type, so the dots are alike in all rows.
///
/// A plain panel shows a self-PWM driver's words at full light as they pass. One channel of 16, in
/// half of the rows, keeps that within the cap.
fn dots(guess: &Guess) -> Trial {
    let guess = of_any_size(guess);
    let addresses = match Chip::of(guess.settings()) {
        Some(_) => 4,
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
