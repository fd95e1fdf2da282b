//! Takes out of pasted text what is no part of its list. Every line keeps its number.

use anyhow::{Result, bail};

/// Drops comments, a spreadsheet's `sep=` line, and what a line of kingdo9's catalogue has before its values.
pub(super) fn without_remarks(text: &str) -> Result<String> {
    let mut kept = String::new();
    let mut open_comment = None;
    for (line, mut rest) in (1..).zip(text.lines().map(without_catalogue_fields)) {
        while !rest.is_empty() {
            let marks = match open_comment {
                Some(_) => &["*/"][..],
                None => &["/*", "//", "#", "```", "sep="],
            };
            let found = marks
                .iter()
                .filter_map(|&mark| Some((rest.find(mark)?, mark)));
            let (start, mark) = found.min().unwrap_or((rest.len(), ""));
            if open_comment.is_none() {
                kept.extend([&rest[..start], " "]);
            }
            open_comment = match mark {
                "/*" => Some(line),
                "*/" => None,
                _ => break,
            };
            rest = &rest[start + mark.len()..];
        }
        kept.push('\n');
    }
    if let Some(line) = open_comment {
        bail!("line {line}: this comment has no end\nClose it with */.");
    }
    Ok(kept)
}

/// Those are a name, a description, scans such as `scan_32`, and for addressed registers `3|`.
fn without_catalogue_fields(line: &str) -> &str {
    let is_scans = |field: &str| {
        let rows = field.strip_prefix("scan_").unwrap_or_default();
        rows.starts_with(|digit: char| digit.is_ascii_digit())
    };
    let mut fields = line.split_whitespace().rev();
    let values = match (fields.next(), fields.next()) {
        (Some(values), Some(scans)) if is_scans(scans) && values.contains(['|', ';']) => values,
        _ => line,
    };
    let lists = values.trim_start().strip_prefix("3|");
    lists.filter(|lists| lists.contains(',')).unwrap_or(values)
}

/// Of text with braces, keeps what the innermost ones hold, each under its array's name.
pub(super) fn without_code(text: &str) -> Result<String> {
    if !text.contains('{') {
        return Ok(text.into());
    }
    let mut kept = String::new();
    let (mut line, mut open_lines, mut follows_open) = (1, Vec::new(), false);
    for piece in text.split_inclusive(['{', '}']) {
        let is_list = follows_open && piece.ends_with('}');
        let is_cut_short = follows_open && !piece.ends_with(['{', '}']);
        match is_list || is_cut_short {
            true => kept += piece,
            false => kept += &name_in_code(piece, line)?,
        }
        line += piece.matches('\n').count();
        follows_open = piece.ends_with('{');
        if follows_open {
            open_lines.push(line);
        } else if piece.ends_with('}') {
            open_lines.pop();
        }
    }
    if let Some(line) = open_lines.last() {
        bail!("line {line}: this {{ has no }}\nPaste the list to its end.");
    }
    Ok(kept)
}

/// The line ends of a piece of code, and then the name of the array that it opens, if any.
fn name_in_code(code: &str, first_line: usize) -> Result<String> {
    let is_value = |text: &str| text.trim_start_matches([' ', '\t', ',']).starts_with("0x");
    if let Some((line, _)) = (first_line..)
        .zip(code.lines())
        .find(|(_, text)| is_value(text))
    {
        bail!("line {line}: these values are in no list's braces\nCheck the braces around them.");
    }
    let mut kept = "\n".repeat(code.matches('\n').count());
    let declaration = code.rsplit(';').next().unwrap_or(code);
    if code.ends_with('{')
        && let Some((before, _)) = declaration.split_once(['[', '=', ':'])
        && let Some(name) = before.split_whitespace().last()
    {
        let name = name.trim_matches(|letter: char| !letter.is_alphanumeric());
        kept += &format!(";array_{name}=");
    }
    Ok(kept + ";")
}
