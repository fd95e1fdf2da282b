//! Finds the numbers in pasted text, among its comments, names and punctuation.

use std::mem;

use anyhow::{Result, bail, ensure};

use super::prose::{without_code, without_remarks};
use crate::reading::names::quotable;

#[derive(Clone, Copy, Debug)]
pub(super) struct Number {
    pub line: usize,
    pub value: u16,
    /// It has three or four digits.
    pub is_word: bool,
    /// A `:` or `=` follows it.
    pub is_marked_address: bool,
    /// Red, green or blue, if a label or its array's name says so.
    pub colour: Option<usize>,
}

/// A word of the text.
struct Token<'a> {
    line: usize,
    text: &'a str,
    /// The first letter after it, but for spaces and quotes.
    next: Option<char>,
    starts_row: bool,
}

impl Token<'_> {
    fn is_assigned_to(&self) -> bool {
        matches!(self.next, Some(':' | '='))
    }

    /// Its hexadecimal digits, and whether it says that they are.
    fn digits(&self) -> Option<(&str, bool)> {
        let text = ["register", "reg"]
            .iter()
            .find_map(|prefix| self.text.strip_prefix(prefix))
            .unwrap_or(self.text)
            .trim_end_matches('u');
        let marked = text.strip_prefix("0x").or(text.strip_suffix('h'));
        let digits = marked.unwrap_or(text);
        (!digits.is_empty() && digits.chars().all(|digit| digit.is_ascii_hexdigit()))
            .then_some((digits, marked.is_some()))
    }

    /// What an array or a flag is called, or what stands before a register's number.
    fn is_name(&self) -> bool {
        let is_named = self.is_assigned_to() || self.next == Some('[');
        let starts_as_name = !self.text.starts_with(|first: char| first.is_ascii_digit());
        is_named && starts_as_name && self.digits().is_none()
            || ["reg", "register"].contains(&self.text)
    }

    /// The colour that a name ends in.
    fn colour(&self) -> Option<usize> {
        let ending = self.text.rsplit(['_', '-']).next()?;
        let colours = [["r", "red"], ["g", "green"], ["b", "blue"]];
        colours.iter().position(|names| names.contains(&ending))
    }
}

/// The numbers, in rows. A line's end, a `;` or a brace ends a row, and a marked address starts one.
pub(super) fn rows(text: &str) -> Result<Vec<Vec<Number>>> {
    let text = without_code(&without_remarks(&text.to_lowercase())?)?;
    let mut tokens = tokens(&text);
    skip_headings(&mut tokens)?;
    refuse_decimals(&tokens)?;
    // `B:` is a register's address, unless the file has such labels for the other colours.
    let has_labels = (tokens.iter()).any(|token| token.text == "r" && token.is_assigned_to());
    let mut rows: Vec<Vec<Number>> = vec![Vec::new()];
    let mut colour = None;
    for token in &tokens {
        let is_blue_label = has_labels && token.text == "b" && token.is_assigned_to();
        if token.starts_row || token.is_assigned_to() {
            rows.push(Vec::new());
        }
        if token.is_name() || is_blue_label {
            colour = token.colour();
        } else if let Some(row) = rows.last_mut() {
            row.push(number(token, colour)?);
        }
    }
    rows.retain(|row| !row.is_empty());
    Ok(rows)
}

fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    for (line, text) in (1..).zip(text.lines()) {
        for group in text.split(['{', '}', '(', ')', ']']) {
            let mut starts_row = true;
            for part in group.split(';') {
                let words = words(part);
                tokens.extend(words.iter().map(|&(text, next)| Token {
                    line,
                    text,
                    next,
                    starts_row: mem::take(&mut starts_row),
                }));
                // A spreadsheet puts a `;` after each single number.
                starts_row |= words.len() > 1;
            }
        }
    }
    tokens
}

/// Each word, and the letter that follows it.
fn words(mut text: &str) -> Vec<(&str, Option<char>)> {
    let is_blank = |letter: char| letter.is_whitespace() || "\"'`“”‘’".contains(letter);
    let is_gap = |letter: char| is_blank(letter) || ",:=/|\\>[".contains(letter);
    let mut words = Vec::new();
    while let Some(start) = text.find(|letter| !is_gap(letter)) {
        let rest = &text[start..];
        let word;
        (word, text) = rest.split_at(rest.find(is_gap).unwrap_or(rest.len()));
        // Dashes alone are an arrow's shaft, or a table's rule.
        if word.contains(|letter| letter != '-') {
            words.push((word, text.chars().find(|&next| !is_blank(next))));
        }
    }
    words
}

/// Drops the lines above the list that hold neither a value nor a label, such as `addr R G B`.
fn skip_headings(tokens: &mut Vec<Token<'_>>) -> Result<()> {
    let is_data = |token: &Token<'_>| match token.digits() {
        Some((digits, _)) => digits.contains(|digit: char| digit.is_ascii_digit()),
        None => token.text.starts_with("0x") || token.is_name(),
    };
    let is_heading = |line: &&[Token<'_>]| {
        !line
            .iter()
            .any(|token| token.text != "register" && is_data(token))
    };
    let lines = tokens.chunk_by(|one, other| one.line == other.line);
    let headings: usize = lines.take_while(is_heading).map(<[_]>::len).sum();
    for heading in tokens[..headings].chunk_by(|one, other| one.line == other.line) {
        let colours: Vec<_> = heading.iter().filter_map(Token::colour).collect();
        ensure!(
            colours.is_sorted(),
            "line {}: the columns have the colours in another order\nPut them as red, green, blue.",
            heading[0].line
        );
    }
    tokens.drain(..headings);
    Ok(())
}

/// A number with no `0x` is hexadecimal, if a letter or a leading zero in any such number shows it.
fn refuse_decimals(tokens: &[Token<'_>]) -> Result<()> {
    let unmarked = || {
        tokens.iter().filter_map(|token| match token.digits()? {
            (digits, false) if digits.len() > 1 => Some((token.line, digits)),
            _ => None,
        })
    };
    let is_hexadecimal = |digits: &str| digits.starts_with('0') || digits.parse::<u128>().is_err();
    if !unmarked().any(|(_, digits)| is_hexadecimal(digits))
        && let Some((line, digits)) = unmarked().next()
    {
        bail!(
            "line {line}: `{}` may be decimal\nWrite every number in hexadecimal, with 0x before it.",
            quotable(digits)
        );
    }
    Ok(())
}

fn number(token: &Token<'_>, colour: Option<usize>) -> Result<Number> {
    let (line, text) = (token.line, quotable(token.text));
    let Some((digits, _)) = token.digits() else {
        bail!("line {line}: `{text}` is no hexadecimal number\nMend it, or put # before a remark.");
    };
    let Some(value) = u16::from_str_radix(digits, 16)
        .ok()
        .filter(|_| digits.len() <= 4)
    else {
        bail!(
            "line {line}: `{text}` has more than four digits\nPut a space or a comma between two numbers."
        );
    };
    Ok(Number {
        line,
        value,
        is_word: digits.len() > 2,
        is_marked_address: token.is_assigned_to(),
        colour,
    })
}
