//! How the values of the commands' own options are written.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
pub use mentre::unstable::count;

/// Parses one of a fixed list of words, which the help and the completions then offer.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    word: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&value| word(value))).map(move |given| {
        *all.iter().find(|&&value| word(value) == given).expect("clap admits only the listed words")
    })
}

pub fn positive_count(text: &str) -> Result<u64, String> {
    match count(text)? {
        0 => Err("expected at least 1".into()),
        number => Ok(number),
    }
}

/// A time such as `500ms`, `60s` or `2m`. A bare number counts seconds.
pub fn duration(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let parsed = seconds.or_else(|| humantime::parse_duration(text).ok());
    parsed.filter(|time| !time.is_zero()).ok_or_else(|| "expected a time, as in 500ms, 60s or 2m".into())
}
