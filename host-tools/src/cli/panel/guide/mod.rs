//! `glow75 panel --guide`.

mod drawings;
mod keyboard;

use std::time::Duration;

use anyhow::{Result, bail};
use console::{Term, style};

use crate::{
    cli::{
        target::Target,
        terminal::{print, report},
    },
    control::Card,
    guide::{Finding, Form, Guide, Question, Reply, TRY_TIME, Topic},
};
use keyboard::{Input, Keyboard};

/// Those of `glow75 panel`, and the groups of its parts. The guide would ignore them.
#[rustfmt::skip]
pub(super) const OTHER_ARGUMENTS: [&str; 20] = [
    "words", "width", "height", "scan", "chain", "rows", "fold", "fed_row", "best_timing", "ports",
    "across", "confirm", "save", "dry_run", "profile", "list", "json", "Supply", "Registers", "rpi",
];
/// For output that is no terminal.
const USUAL_COLUMNS: usize = 100;
/// More drawings push the question off a small screen, so it is repeated under them.
const LINES_IN_SIGHT: usize = 20;

#[derive(Debug, PartialEq)]
enum Wish {
    Reply(Reply),
    Again,
    Quit,
}

pub(super) fn run(target: &Target) -> Result<()> {
    let card = target.card()?;
    let keyboard = Keyboard::open()?;
    let mut guide = Guide::start(card)?;
    match converse(&mut guide, &keyboard)? {
        Some(finding) => print(format!(
            "\nThe settings are saved. This command repeats them:\n\n  {}",
            finding.command()
        )),
        None => {
            guide.leave()?;
            print("\nThe old settings are back.")
        }
    }
}

/// `None` if the user leaves.
fn converse(guide: &mut Guide<Card>, keyboard: &Keyboard) -> Result<Option<Finding>> {
    loop {
        print(page(guide.number(), guide.question()))?;
        let Some(reply) = await_reply(guide, keyboard)? else {
            return Ok(None);
        };
        if let Some(finding) = guide.reply(reply)? {
            return Ok(Some(finding));
        }
    }
}

/// Plays the question's tries meanwhile. `None` if the user leaves.
fn await_reply(guide: &mut Guide<Card>, keyboard: &Keyboard) -> Result<Option<Reply>> {
    let question = guide.question().clone();
    let mut shown = 1;
    announce(&question, shown)?;
    loop {
        let patience = match shown < question.tries() {
            true => TRY_TIME,
            false => Duration::MAX,
        };
        shown = match keyboard.next(patience) {
            Input::Nothing => shown + 1,
            Input::Interrupt => return Ok(None),
            Input::End if keyboard.is_terminal() => return Ok(None),
            Input::End => bail!(
                "the answers end at question {}\n{}",
                guide.number(),
                keys(&question)
            ),
            Input::Line(line) => match understand(&line, guide) {
                Ok(Wish::Reply(reply)) => return Ok(Some(reply)),
                Ok(Wish::Quit) => return Ok(None),
                Ok(Wish::Again) => 1,
                // A script's later answers would go to the wrong questions.
                Err(error) if !keyboard.is_terminal() => return Err(error),
                Err(error) => {
                    report("error", error);
                    continue;
                }
            },
        };
        if question.tries() > 0 {
            guide.show_try(shown)?;
            announce(&question, shown)?;
        }
    }
}

fn understand(line: &str, guide: &Guide<Card>) -> Result<Wish> {
    let question = guide.question();
    let wish = match line.trim().to_lowercase().as_str() {
        "y" | "yes" if question.topic == Topic::Confirmation => Wish::Reply(Reply::Number(1)),
        "n" | "no" | "none" => Wish::Reply(Reply::NoneOfThese),
        "b" | "back" => Wish::Reply(Reply::Back),
        "a" | "again" => Wish::Again,
        "q" | "quit" => Wish::Quit,
        word => match word.parse() {
            Ok(number) => Wish::Reply(Reply::Number(number)),
            Err(_) => bail!("`{word}` is no answer\n{}", keys(question)),
        },
    };
    if let Wish::Reply(reply) = wish
        && let Err(error) = guide.check(reply)
    {
        bail!("{error}\n{}", keys(question));
    }
    Ok(wish)
}

fn announce(question: &Question, shown: usize) -> Result<()> {
    if question.form != Form::Tries {
        return Ok(());
    }
    let (tries, label) = (question.tries(), &question.answers[shown - 1].label);
    print(format!("  Now showing try {shown} of {tries}: {label}"))
}

fn page(number: usize, question: &Question) -> String {
    let columns =
        (Term::stdout().size_checked()).map_or(USUAL_COLUMNS, |(_, columns)| columns.into());
    let title = match question.topic {
        Topic::Advice => question.text.clone(),
        _ => format!("Question {number}. {}", question.text),
    };
    let hint = wrapped(&question.hint, columns.min(USUAL_COLUMNS));
    let mut drawings = drawings::of(question, columns, console::colors_enabled());
    if drawings.lines().count() > LINES_IN_SIGHT {
        drawings += &format!("{}\n", style(&question.text).bold());
    }
    format!(
        "\n{}\n{hint}\n\n{drawings}{}",
        style(title).bold(),
        keys(question)
    )
}

fn keys(question: &Question) -> String {
    let (least, most) = question.numbers().into_inner();
    let answer = match (question.topic, &question.form) {
        (Topic::Advice, _) => String::new(),
        (Topic::Confirmation, _) => "y for yes, n for no, ".into(),
        (_, Form::Count(_)) => format!("the count ({least} to {most}), n for no such line, "),
        (_, Form::Tries) => format!("{least} to {most} at any time, n for none, a to play again, "),
        _ => format!("{least} to {most}, n for none of these, "),
    };
    format!("Type {answer}b to go back or q to quit.")
}

fn wrapped(text: &str, columns: usize) -> String {
    let mut lines = Vec::<String>::new();
    for word in text.split(' ') {
        match lines
            .last_mut()
            .filter(|line| line.len() + word.len() < columns)
        {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    lines.join("\n")
}
