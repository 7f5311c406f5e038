//! A comparison together with what the other implementation was given and what it wrote.

use std::fmt::Write;

use mentre_difftest::{Finding, Row, Verdict};
use serde_json::{Map, Value};

use super::external::Run;
use super::table::{FLOODED, UNREADABLE};
use super::{Spelling, comparison_to_json, describe_verdict, printable, side_by_side};

const MOST_LINES: usize = 12;
const MOST_BYTES_IN_JSON: usize = 4096;

#[derive(Clone)]
pub struct Evidence {
    /// Its comparison may also be one that shows no fault.
    pub finding: Finding,
    /// Our own engines have none, and neither has a program that was not sent.
    pub transcript: Option<Transcript>,
}

#[derive(Clone)]
pub struct Transcript {
    /// With the spelling, they ask `diff` for the same comparison.
    pub options: Vec<String>,
    pub spelling: Spelling,
    pub given: String,
    pub run: Run,
    /// It disagreed, and did not when it was run again.
    pub is_flaky: bool,
    /// An option under which the rules do what the command did.
    pub explained_by: Option<String>,
}

impl From<Finding> for Evidence {
    fn from(finding: Finding) -> Self {
        Self { finding, transcript: None }
    }
}

impl Evidence {
    pub fn culprit(&self) -> Option<&Row> {
        self.finding.comparison.culprit()
    }

    pub fn is_flaky(&self) -> bool {
        self.transcript.as_ref().is_some_and(|it| it.is_flaky)
    }

    /// One word for how the implementation has failed.
    pub fn fault(&self) -> Option<&'static str> {
        self.culprit().map(|row| match row.verdict {
            _ if self.is_flaky() => "flaky",
            Verdict::Hung => "hang",
            Verdict::Crashed(_) => "crash",
            _ if row.status == FLOODED => "flood",
            _ if row.status == UNREADABLE => UNREADABLE,
            _ => "wrong",
        })
    }

    /// Whether the command has ended well and printed something that is no complaint, be it right or wrong.
    pub fn has_answer(&self) -> bool {
        matches!(self.fault(), None | Some("wrong"))
            && self.transcript.as_ref().is_some_and(|it| !it.run.stdout.trim().is_empty())
    }

    /// Whether it has crashed, hung, or printed something other than a result.
    pub fn is_no_answer(&self) -> bool {
        self.culprit().is_some_and(|row| row.verdict.is_failure() || row.status == UNREADABLE)
    }

    /// The text that the implementation under test was given.
    pub fn program(&self) -> String {
        self.transcript.as_ref().map_or_else(|| self.finding.case.to_file(), |it| it.given.clone())
    }

    pub fn describe(&self) -> String {
        let (table, remarks) = (side_by_side(&self.finding.comparison), self.remarks());
        if remarks.is_empty() { table } else { format!("{table}\n{remarks}") }
    }

    /// The same without the table.
    pub fn summary(&self) -> String {
        let row = self.culprit().or(self.finding.comparison.rows.last());
        format!("{}\n{}", row.map(describe_verdict).unwrap_or_default(), self.remarks())
    }

    fn remarks(&self) -> String {
        let Some(Transcript { run, is_flaky, explained_by, .. }) = &self.transcript else {
            return String::new();
        };
        let mut text = match self.culprit().map(|row| &row.verdict) {
            // A crash report has its own copy of the message.
            Some(Verdict::Crashed(report)) if report.contains(run.stdout.trim()) => String::new(),
            Some(Verdict::Crashed(_)) => quoted("The command wrote:", &run.stdout),
            Some(Verdict::Hung) if run.stdout.is_empty() && run.stderr.is_empty() => String::new(),
            _ => run.words(),
        };
        if *is_flaky {
            text += "It did not repeat when the program was run again, so the command is flaky.\n";
        }
        if let Some(option) = explained_by {
            let _ = writeln!(text, "With {option} the rules would do the same on this program.");
        }
        text
    }

    pub fn to_json(&self) -> Map<String, Value> {
        let mut object = comparison_to_json(&self.finding.comparison);
        if let Some(transcript) = self.transcript.as_ref().filter(|_| self.culprit().is_some()) {
            let start = |text: &str| text[..text.floor_char_boundary(MOST_BYTES_IN_JSON)].into();
            object.insert("given".into(), transcript.given.as_str().into());
            object.insert("stdout".into(), start(&transcript.run.stdout));
            object.insert("stderr".into(), start(&transcript.run.stderr));
            object.insert("flaky".into(), transcript.is_flaky.into());
            object.extend(
                transcript.explained_by.as_deref().map(|option| ("explained_by".into(), option.into())),
            );
        }
        object
    }
}

impl Run {
    /// What it wrote, for people.
    pub fn words(&self) -> String {
        let text =
            quoted("The command wrote:", &self.stdout) + &quoted("On standard error it wrote:", &self.stderr);
        if text.is_empty() { "The command wrote nothing.\n".into() } else { text }
    }
}

/// A long text is shown by its first and last lines.
fn quoted(heading: &str, text: &str) -> String {
    let lines: Vec<_> = text.trim_end().lines().collect();
    let left_out = MOST_LINES / 2..lines.len().saturating_sub(MOST_LINES / 2);
    let mut shown = if lines.is_empty() { String::new() } else { format!("{heading}\n") };
    for (index, line) in lines.iter().enumerate() {
        if !left_out.contains(&index) {
            let _ = writeln!(
                shown,
                "  | {}",
                if line.is_empty() { String::new() } else { printable(line, 0, 200) }
            );
        } else if index == left_out.start {
            let _ = writeln!(shown, "  … {} more lines", left_out.len());
        }
    }
    shown
}
