//! A question, what the panel shows meanwhile, and where each reply leads.

use anyhow::{Context, Result, ensure};
use glow75_protocol::settings::{Settings, table::*};

use super::{Answer, Form, Question, Reply, Topic, guess::Guess};
use crate::{Picture, Size};

pub(super) enum Next {
    Ask(Box<dyn Fn() -> Page + Send>),
    Save(Guess),
}

impl Next {
    /// Only the page that is reached gets made.
    pub fn ask(page: impl Fn() -> Page + Send + 'static) -> Self {
        Self::Ask(Box::new(page))
    }

    /// A step that goes on from `guess`.
    pub fn step(step: fn(&Guess) -> Page, guess: Guess) -> Self {
        Self::ask(move || step(&guess))
    }

    pub fn advice(text: &'static str, hint: &'static str) -> Self {
        Self::ask(move || Page::new(Topic::Advice, text, hint))
    }
}

/// Settings to try, and a picture of their panel's size.
pub(super) struct Trial {
    guess: Guess,
    pub picture: Picture,
}

impl Trial {
    pub fn new(guess: &Guess, picture: Picture) -> Self {
        let guess = guess.clone();
        Self { guess, picture }
    }

    pub fn settings(&self) -> Settings {
        let Size { width, height } = self.picture.size();
        let on_canvas = self
            .guess
            .with(CANVAS_WIDTH, width)
            .with(CANVAS_HEIGHT, height);
        on_canvas.settings().clone()
    }
}

pub(super) struct Page {
    pub question: Question,
    trials: Vec<Trial>,
    /// For each of the question's numbers.
    outcomes: Vec<Next>,
    otherwise: Option<Next>,
}

impl Page {
    pub fn new(topic: Topic, text: &str, hint: &str) -> Self {
        Self {
            question: Question {
                topic,
                form: Form::Choice,
                text: text.into(),
                hint: hint.into(),
                answers: Vec::new(),
            },
            trials: Vec::new(),
            outcomes: Vec::new(),
            otherwise: None,
        }
    }

    pub fn showing(mut self, trial: Trial) -> Self {
        self.trials.push(trial);
        self
    }

    pub fn answer(mut self, label: impl Into<String>, drawing: Picture, next: Next) -> Self {
        let label = label.into();
        self.question.answers.push(Answer { label, drawing });
        self.outcomes.push(next);
        self
    }

    /// An answer that has a trial of its own.
    pub fn try_out(mut self, label: String, trial: Trial, drawing: Picture, next: Next) -> Self {
        self.question.form = Form::Tries;
        self.showing(trial).answer(label, drawing, next)
    }

    /// Asks for a number from `least`, which has the first of the `outcomes`.
    pub fn count(mut self, example: Answer, least: usize, outcomes: Vec<Next>) -> Self {
        self.question.form = Form::Count(least..=least + outcomes.len() - 1);
        self.question.answers = vec![example];
        Self { outcomes, ..self }
    }

    /// Where "none of these" leads.
    pub fn otherwise(self, next: Next) -> Self {
        let otherwise = Some(next);
        Self { otherwise, ..self }
    }

    pub fn trial(&self, number: usize) -> Result<&Trial> {
        let tries = self.trials.len();
        ensure!(
            (1..=tries).contains(&number),
            "there is no try {number}: this question has {tries}"
        );
        Ok(&self.trials[number - 1])
    }

    pub fn next(&self, reply: Reply) -> Result<&Next> {
        let otherwise =
            (self.otherwise.as_ref()).context("from here, go back or leave the guide")?;
        let Reply::Number(number) = reply else {
            return Ok(otherwise);
        };
        let (least, most) = self.question.numbers().into_inner();
        ensure!(
            (least..=most).contains(&number),
            "this question takes {least} to {most}, not {number}"
        );
        Ok(&self.outcomes[number - least])
    }
}
