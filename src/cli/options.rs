//! Options that several commands share.

use std::time::Duration;

use clap::{Arg, Args};
use mentre::Engine;
use mentre::pipeline::Method;
pub use mentre::pipeline::options::{LimitOptions, Meaning, complaint, count, one_of, positive_count};

#[derive(Args, Clone, Copy, Debug)]
#[command(about = None, long_about = None)]
pub struct Optimisation {
    /// -O0 turns the optimiser off
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 1, value_parser = clap::value_parser!(u8).range(0..=1))]
    level: u8,
    /// Run every round of a loop, even if it has a closed form
    #[arg(long)]
    no_accelerate: bool,
}

impl Optimisation {
    pub fn method(self, engine: Engine) -> Method {
        let optimise = self.level > 0;
        Method { optimise, accelerate: optimise && !self.no_accelerate, ..Method::on(engine) }
    }
}

/// For a command that has its own default of `--max-bits`.
pub fn help_with_bits(bits: u64) -> impl FnOnce(Arg) -> Arg {
    move |option| option.help(format!("Bits in one integer [default: {bits}]"))
}

/// A time such as `500ms`, `60s` or `2m`. A bare number counts seconds.
pub fn duration(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let parsed = seconds.or_else(|| humantime::parse_duration(text).ok());
    parsed.filter(|time| !time.is_zero()).ok_or_else(|| "expected a time, as in 500ms, 60s or 2m".into())
}
