//! The closing report of a campaign.

use std::io::{self, Write};
use std::time::Instant;

use indicatif::HumanCount;
use mentre_difftest::Tally;
use mentre_outcome::{Language, Topic};
use serde_json::{Map, Value, json};

use crate::cli::streams::{Stdout, terminal};
use crate::cli::testing::{Probed, counted};

/// Each topic's key in the JSON, and its heading in the text.
const TOPICS: [(Topic, &str, &str); 4] = [
    (Topic::Rule, "rules", "Rules"),
    (Topic::Instruction, "instructions", "Instructions"),
    (Topic::Optimisation, "optimisations", "Optimisations"),
    (Topic::SideExit, "side_exits", "Side exits"),
];

pub struct Report {
    pub tally: Tally,
    pub findings: Vec<Value>,
    pub seed: u64,
    pub started: Instant,
    /// The languages whose rules should have been used. There are none if our engines were not tested.
    pub languages: Option<Vec<Language>>,
    /// The dialect of the implementation under test, if that was worked out.
    pub probed: Option<Probed>,
    pub as_json: bool,
}

impl Report {
    pub fn print(&self) -> io::Result<()> {
        if self.as_json {
            Stdout::line(&self.to_json().to_string())?
        } else {
            self.print_text()?
        }
        // The rate is kept apart from the results, which depend on the seed alone.
        let elapsed = self.started.elapsed();
        let rate = self.tally.programs as f64 / elapsed.as_secs_f64();
        // Shrinking would spoil the rate.
        if !self.as_json && self.findings.is_empty() {
            terminal::report(format!("It took {}: {rate:.0} programs a second.", terminal::time(elapsed)));
        }
        Ok(())
    }

    /// Every event that could have happened, with how often it did.
    fn events(&self, topic: Topic) -> Vec<(&'static str, u64)> {
        let names =
            self.languages.iter().flat_map(|languages| mentre::engine_matrix::events(topic, languages));
        names.map(|name| (name, self.tally.count(topic.word(), name))).collect()
    }

    fn to_json(&self) -> Value {
        let Tally { programs, disagreements, inconclusive, runs, languages, outcomes, limits, .. } =
            &self.tally;
        let mut object = json!({
            "programs": programs, "disagreements": disagreements, "inconclusive": inconclusive,
            "seed": self.seed, "runs": runs, "languages": languages, "outcomes": outcomes, "limits": limits,
        });
        for (topic, key, _) in TOPICS.into_iter().filter(|_| self.languages.is_some()) {
            let counts = self.events(topic).into_iter().map(|(name, count)| (name.into(), count.into()));
            object[key] = counts.collect::<Map<_, _>>().into();
        }
        if let Some(probed) = &self.probed {
            object["departures"] = probed.departures_to_json();
        }
        object["findings"] = self.findings.clone().into();
        object
    }

    fn print_text(&self) -> io::Result<()> {
        let tally = &self.tally;
        if let Some(probed) = self.probed.as_ref().filter(|probed| !probed.departures.is_empty()) {
            writeln!(
                Stdout,
                "Its dialect departs from the books in these ways, which were not counted as bugs:"
            )?;
            writeln!(Stdout, "{}", probed.list())?;
        }
        let (programs, disagreements) =
            (counted(tally.programs, "program"), counted(tally.disagreements, "disagreement"));
        let share = 100.0 * tally.inconclusive as f64 / tally.programs.max(1) as f64;
        let (seed, inconclusive) = (self.seed, HumanCount(tally.inconclusive));
        writeln!(
            Stdout,
            "{programs} from seed {seed}: {disagreements}, {inconclusive} inconclusive ({share:.2}%)"
        )?;
        if self.languages.is_none() {
            return Ok(());
        }
        list("Languages", tally.languages.iter().map(|(name, &count)| with_count(name, count)))?;
        list("Outcomes", tally.outcomes.iter().map(|(name, &count)| with_count(name, count)))?;
        list("At a limit", tally.limits.iter().map(|(name, &count)| with_count(name, count)))?;
        for (topic, _, heading) in TOPICS {
            let (used, unused): (Vec<_>, Vec<_>) =
                self.events(topic).into_iter().partition(|&(_, count)| count > 0);
            if matches!(topic, Topic::Rule | Topic::Instruction) {
                list(heading, [format!("{} of {} used", used.len(), used.len() + unused.len())].into_iter())?;
            } else {
                list(heading, used.iter().map(|&(name, count)| with_count(name, count)))?;
            }
            list("  never", unused.iter().map(|&(name, _)| name.to_owned()))?;
        }
        Ok(())
    }
}

fn with_count(name: &str, count: u64) -> String {
    format!("{name} {}", HumanCount(count))
}

/// Fills lines with `items`, under a hanging heading.
fn list(heading: &str, items: impl Iterator<Item = String>) -> io::Result<()> {
    const INDENT: usize = 15;
    let width = terminal::width().unwrap_or(100).saturating_sub(INDENT + 3);
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            Some(line) if line.chars().count() + item.chars().count() <= width => {
                *line += &format!(" · {item}")
            }
            _ => lines.push(item),
        }
    }
    let headings = std::iter::once(heading).chain(std::iter::repeat(""));
    headings.zip(lines).try_for_each(|(heading, line)| writeln!(Stdout, "{heading:INDENT$}{line}"))
}
