//! Where a program's text comes from.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use mentre::unstable::Job;
use mentre::{Language, Options, Program};
use mentre_syntax::MAX_SOURCE_BYTES;
use walkdir::WalkDir;

use super::dialect_file;
use crate::cli::exit::Failure;
use crate::cli::streams::terminal;

#[derive(Clone, Debug)]
pub enum Origin {
    Path(PathBuf),
    StandardInput,
    Text { name: String, text: String },
}

impl Origin {
    pub fn of(path: &Path) -> Self {
        if path == Path::new("-") { Self::StandardInput } else { Self::Path(path.to_owned()) }
    }

    pub(super) fn inline(text: String) -> Self {
        Self::Text { name: "<-e>".into(), text }
    }

    /// The programs in a folder, sorted, leaving out what is hidden. Any other path stands for itself.
    pub fn within(path: &Path) -> Result<Vec<Self>, Failure> {
        if !path.is_dir() {
            return Ok(vec![Self::of(path)]);
        }
        let is_visible = |entry: &walkdir::DirEntry| {
            entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
        };
        let mut origins = Vec::new();
        for entry in WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_visible) {
            let entry = entry.map_err(|error| Failure::new(format!("cannot list a folder: {error}")))?;
            if Language::of_file(entry.path()).is_some() && entry.path().is_file() {
                origins.push(Self::Path(entry.into_path()));
            }
        }
        if origins.is_empty() {
            let known =
                mentre_outcome::Language::ALL.iter().flat_map(|language| language.traits().extensions);
            let extensions: Vec<String> = known.map(|extension| format!(".{extension}")).collect();
            let (folder, extensions) = (path.display(), extensions.join(" "));
            return Err(Failure::new(format!("{folder} holds no programs (files that end in {extensions})")));
        }
        Ok(origins)
    }

    pub fn name(&self) -> String {
        match self {
            Self::Path(path) => path.display().to_string(),
            Self::StandardInput => "<stdin>".into(),
            Self::Text { name, .. } => name.clone(),
        }
    }

    /// Reads and checks the program, and writes its warnings to standard error.
    pub fn load(&self, options: &Options) -> Result<Job, Failure> {
        let job = self.load_silently(options)?;
        terminal::report_problems(&job.warnings());
        Ok(job)
    }

    pub fn load_silently(&self, options: &Options) -> Result<Job, Failure> {
        self.parse(self.read()?, options)
    }

    pub fn read(&self) -> Result<Vec<u8>, Failure> {
        let bytes = match self {
            Self::Path(path) => fs::File::open(path).and_then(read_up_to_limit),
            Self::StandardInput => read_up_to_limit(io::stdin()),
            Self::Text { text, .. } => Ok(text.clone().into_bytes()),
        };
        bytes.map_err(|error| Failure::new(format!("cannot read {}: {error}", self.name())))
    }

    pub fn parse(&self, contents: Vec<u8>, options: &Options) -> Result<Job, Failure> {
        let options = self.with_dialect(options)?;
        Ok(Job::new(&Program::load(&self.name(), contents, &options)?, &options)?)
    }

    /// The options with the dialect file that holds for this program, if there is one.
    pub fn with_dialect(&self, options: &Options) -> Result<Options, Failure> {
        Ok(match dialect_file(options, self.folder())? {
            Some(file) => options.clone().with_dialect_file(file),
            None => options.clone(),
        })
    }

    /// Where the search for a dialect file starts. A program without a file is in the current folder.
    fn folder(&self) -> &Path {
        match self {
            Self::Path(path) => path.parent().unwrap_or(path),
            Self::StandardInput | Self::Text { .. } => Path::new(""),
        }
    }
}

/// A pipe or a device has no size to ask for, and may have no end.
fn read_up_to_limit(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
