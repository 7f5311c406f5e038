//! A comparison, for people and as JSON.

use std::fmt::Write;

use mentre_difftest::{Comparison, Difference, Row, Verdict};
use serde_json::{Map, Value, json};
use unicode_width::UnicodeWidthChar;

/// The status of a command that has ended well, but with something other than an answer.
pub const UNREADABLE: &str = "unreadable";
/// The status of a command that was ended for printing too much.
pub const FLOODED: &str = "stopped";

/// The first thing that differs, and then each engine's status and its value for that thing.
pub fn side_by_side(comparison: &Comparison) -> String {
    let Some(culprit) = comparison.culprit() else { return String::new() };
    let first = if let Verdict::Differs(difference) = &culprit.verdict { Some(difference) } else { None };
    let cell = |row: &Row| match (&row.verdict, first) {
        (Verdict::Agrees | Verdict::AgreesUpToLimit, Some(first)) => brief(&first.expected, &first.found),
        (Verdict::Differs(its), Some(first)) if its.what == first.what => {
            format!("{}  ← differs", brief(&its.found, &its.expected))
        }
        (Verdict::Differs(its), _) => format!("← differs in {}", brief(&its.what, "")),
        _ => String::new(),
    };
    let heading = first.map_or("", |first| if first.what.len() < 40 { &first.what } else { "that outcome" });
    let mut cells = vec![["engine", "status", heading].map(str::to_owned)];
    cells.extend(comparison.rows.iter().map(|row| [row.engine.clone(), row.status.clone(), cell(row)]));
    let width = |column: usize| cells.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let (engines, statuses) = (width(0), width(1));
    let mut table = format!("{}\n\n", describe_verdict(culprit));
    for [engine, status, value] in &cells {
        let _ = writeln!(table, "{}", format!("  {engine:engines$}  {status:statuses$}  {value}").trim_end());
    }
    table
}

pub fn describe_verdict(Row { engine, status, verdict }: &Row) -> String {
    match verdict {
        Verdict::Differs(Difference { what, expected, found }) if status == UNREADABLE => format!(
            "Unreadable: {what} should have {}, but {engine} gave: {}",
            printable(expected, 0, 70),
            printable(found, 0, 400)
        ),
        Verdict::Agrees | Verdict::AgreesUpToLimit | Verdict::Inconclusive => format!("{engine}: {status}"),
        Verdict::Differs(Difference { what, expected, found }) => {
            let (expected, found) = (brief(expected, found), brief(found, expected));
            format!(
                "First difference: {} is {expected} by the rules, but {found} on {engine}.",
                printable(what, 0, 400)
            )
        }
        Verdict::Crashed(crash_report) => {
            let lines: Vec<_> = crash_report.lines().map(|line| printable(line, 0, 400)).collect();
            format!("A failure: {engine} ended with {}", lines.join("\n  | "))
        }
        Verdict::Hung => format!("A hang: {engine} did not finish in time."),
    }
}

/// Shortens a long text to the part in which it departs from `other`, and shows what may only look alike there.
pub fn brief(text: &str, other: &str) -> String {
    const SHOWN: usize = 70;
    let common = text.chars().zip(other.chars()).take_while(|(one, other)| one == other).count();
    let shown = printable(text, if common < SHOWN - 10 { 0 } else { common - SHOWN / 2 }, SHOWN);
    match (text.chars().nth(common), other.chars().nth(common)) {
        (Some(ours), Some(_)) if !ours.is_ascii() && is_visible(ours) => {
            format!("{shown} (with U+{:04X})", u32::from(ours))
        }
        (Some(' '), _) => format!("\"{shown}\""),
        _ => shown,
    }
}

fn is_visible(character: char) -> bool {
    character == ' '
        || (!character.is_whitespace() && !character.is_control() && character.width() != Some(0))
}

/// Another program's output must not steer the terminal, or hide anything from the reader.
pub fn printable(text: &str, skipped: usize, most: usize) -> String {
    let mut shown = String::from(if skipped > 0 { "…" } else { "" });
    let mut rest = text.chars().skip(skipped);
    for character in rest.by_ref().take(most) {
        if is_visible(character) { shown.push(character) } else { shown.extend(character.escape_default()) }
    }
    shown.extend(rest.next().map(|_| '…'));
    if shown.is_empty() { "(an empty line)".into() } else { shown }
}

pub fn comparison_to_json(comparison: &Comparison) -> Map<String, Value> {
    let row_to_json = |Row { engine, status, verdict }: &Row| {
        let mut row = json!({"engine": engine, "status": status});
        match verdict {
            Verdict::Agrees => row["verdict"] = "agrees".into(),
            Verdict::Inconclusive => row["verdict"] = "inconclusive".into(),
            // Nothing is known of the program beyond the limit.
            Verdict::AgreesUpToLimit => {
                row["verdict"] = "inconclusive".into();
                row["agrees_up_to_limit"] = true.into();
            }
            Verdict::Hung => row["verdict"] = "hung".into(),
            Verdict::Crashed(error) => {
                (row["verdict"], row["error"]) = ("failed".into(), error.as_str().into())
            }
            Verdict::Differs(Difference { what, expected, found }) => {
                row["verdict"] = "differs".into();
                row["difference"] = json!({"in": what, "expected": expected, "found": found});
            }
        }
        row
    };
    let mut object = Map::new();
    object.extend(comparison.fuel.map(|fuel| ("fuel".into(), fuel.into())));
    object.insert("engines".into(), comparison.rows.iter().map(row_to_json).collect());
    object
}
