//! The results as a table with bars, as JSON and as CSV.

use std::io::{self, Write};
use std::time::Duration;

use anstyle::{AnsiColor, Style};
use mentre::Engine;
use serde_json::{Map, Value, json};

use super::measurement::{Comparison, Measurement, Spread};
use crate::cli::streams::{Stdout, terminal};

/// The columns before the bars.
const TABLE_WIDTH: usize = 58;

pub fn as_text(comparison: &Comparison, timeout: Duration, is_first: bool) -> io::Result<()> {
    let styled = |style: Style| if terminal::colours_stdout() { style } else { Style::new() };
    let (bold, colour) = (styled(Style::new().bold()), styled(AnsiColor::Cyan.on_default()));
    let time = |seconds: f64| terminal::time(Duration::from_secs_f64(seconds));
    let totals = || comparison.measured().map(|measurement| measurement.total().median);
    let (fastest, slowest) = (totals().fold(f64::INFINITY, f64::min), totals().fold(0.0, f64::max));
    let room = terminal::width().unwrap_or(80).saturating_sub(TABLE_WIDTH).min(50);

    let gap = if is_first { "" } else { "\n" };
    writeln!(Stdout, "{gap}{bold}{}{bold:#}", comparison.name.replace(char::is_control, "?"))?;
    writeln!(Stdout, "engine   compile       run     total  spread  runs  ratio")?;
    for (engine, measurement) in &comparison.attempts {
        let Some(measurement) = measurement else {
            writeln!(
                Stdout,
                "{engine:6} gave no answer in {}; --timeout allows more",
                terminal::time(timeout)
            )?;
            continue;
        };
        let total = measurement.total();
        let [compile, run] =
            [&measurement.compile, &measurement.run].map(|times| time(Spread::of(times).median));
        let spread = total.deviation.map(|deviation| format!("±{:.0}%", 100.0 * deviation / total.median));
        let ratio = total.median / fastest;
        writeln!(
            Stdout,
            "{engine:6} {compile:>9} {run:>9} {:>9} {:>7} {:>5} {ratio:>6.decimals$} {colour}{}{colour:#}",
            time(total.median),
            spread.unwrap_or_default(),
            measurement.run.len(),
            bar(total.median / slowest, room),
            decimals = usize::from(ratio < 100.0),
        )?;
    }
    writeln!(Stdout, "{}", verdict(comparison))?;
    Stdout.flush()
}

fn bar(share: f64, room: usize) -> String {
    const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    let eighths = ((share * room as f64 * 8.0).round() as usize).max(1);
    "█".repeat(eighths / 8) + EIGHTHS[eighths % 8]
}

fn verdict(comparison: &Comparison) -> String {
    let ending = |measurement: &Measurement| match &measurement.reason {
        Some(reason) => format!("{} ({reason})", measurement.status),
        None => measurement.status.clone(),
    };
    let endings: Vec<(Engine, String)> = comparison
        .attempts
        .iter()
        .filter_map(|(engine, found)| Some((*engine, ending(found.as_ref()?))))
        .collect();
    let endings = match endings.as_slice() {
        [] => return "No engine finished.".into(),
        [(_, first), rest @ ..] if rest.iter().all(|(_, ending)| ending == first) => first.clone(),
        all => all.iter().map(|(engine, ending)| format!("{engine} {ending}")).collect::<Vec<_>>().join(", "),
    };
    match comparison.agreement() {
        Some(true) => format!("The outcomes agree: {endings}."),
        Some(false) => format!("The outcomes DIFFER: {endings}. `mentre diff` shows where."),
        None if comparison.makes_choices => {
            format!("Not compared, since engines may choose differently: {endings}.")
        }
        None => format!("There are no two outcomes to compare: {endings}."),
    }
}

const FIELDS: [&str; 10] = [
    "engine",
    "status",
    "reason",
    "runs",
    "compile_seconds",
    "run_seconds",
    "total_seconds",
    "min_seconds",
    "max_seconds",
    "stddev_seconds",
];

/// The values of [`FIELDS`].
fn fields((engine, measurement): &(Engine, Option<Measurement>)) -> Vec<Value> {
    let mut values = vec![json!(engine.word())];
    match measurement {
        Some(found) => {
            let (total, median) = (found.total(), |times| json!(Spread::of(times).median));
            values.extend([json!(found.status), json!(found.reason), json!(found.run.len())]);
            values.extend([median(&found.compile), median(&found.run), json!(total.median)]);
            values.extend([json!(total.least), json!(total.most), json!(total.deviation)]);
        }
        None => values.extend([json!("timeout"), Value::Null, json!(0)]),
    }
    values.resize(FIELDS.len(), Value::Null);
    values
}

pub fn as_json(comparisons: &[Comparison]) -> io::Result<()> {
    let engine = |attempt| FIELDS.map(String::from).into_iter().zip(fields(attempt)).collect::<Map<_, _>>();
    let programs = comparisons.iter().map(|comparison| {
        let engines: Vec<_> = comparison.attempts.iter().map(engine).collect();
        json!({"file": comparison.name, "agree": comparison.agreement(), "engines": engines})
    });
    Stdout::line(&json!({"programs": programs.collect::<Value>()}).to_string())
}

pub fn as_csv(comparisons: &[Comparison]) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(["file", "agree"].into_iter().chain(FIELDS))?;
    for comparison in comparisons {
        // A spreadsheet would take such a cell for a formula. With `./` it names the same file.
        let guard = if comparison.name.starts_with(['=', '+', '-', '@', '\t', '\r']) { "./" } else { "" };
        let file = json!(format!("{guard}{}", comparison.name));
        for attempt in &comparison.attempts {
            let cells = [file.clone(), json!(comparison.agreement())].into_iter().chain(fields(attempt));
            table.write_record(cells.map(|cell| match cell {
                Value::Null => String::new(),
                Value::String(text) => text,
                other => other.to_string(),
            }))?;
        }
    }
    Stdout.write_all(&table.into_inner().map_err(csv::IntoInnerError::into_error)?)
}
