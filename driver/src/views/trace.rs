//! A computation, one configuration after another.

use std::io::Write;

use mentre_outcome::Console;
use mentre_render::trace::{self, End};

use super::{Report, View, ViewError};
use crate::job::Job;

impl Job {
    /// The program's output is part of the document, so `input` should drop what is printed to it.
    pub fn trace(
        &self,
        view: &View,
        input: &mut dyn Console,
        out: &mut dyn Write,
    ) -> Result<Report, ViewError> {
        let code = self.code(view)?;
        let end = trace::write(out, view.page_format(), self.subject(&code), input, view.steps)?;
        Ok(match end.status() {
            Some(status) => Report::after(status, self),
            None => Report { is_cut: matches!(end, End::Cut), ..Report::default() },
        })
    }
}
