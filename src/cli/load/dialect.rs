//! Finds and reads dialect files.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::{env, fs};

use mentre::Options;
use mentre::unstable::{DialectChoice, DialectFile};

use crate::cli::exit::Failure;
use crate::cli::testing::check_dialect_file;

const FILE_NAME: &str = "mentre.toml";

/// The file that `options` name, or else the nearest in `folder` or above it.
pub fn dialect_file(options: &Options, folder: &Path) -> Result<Option<Arc<DialectFile>>, Failure> {
    match options.chosen_dialect() {
        Some(DialectChoice::None) => Ok(None),
        Some(DialectChoice::File(file)) => Ok(Some(Arc::clone(file))),
        Some(DialectChoice::Path(path)) => load(path.into(), true).map(Some),
        None => nearest_dialect_file(folder).map(|path| load(path, false)).transpose(),
    }
}

/// An empty path is the current folder.
pub fn nearest_dialect_file(folder: &Path) -> Option<PathBuf> {
    let folder = Path::new(".").join(folder).canonicalize().ok()?;
    // A broken link is found too, so that it is reported and not passed over.
    let path =
        folder.ancestors().map(|above| above.join(FILE_NAME)).find(|path| path.symlink_metadata().is_ok())?;
    let relative = env::current_dir().ok().and_then(|here| Some(path.strip_prefix(here).ok()?.to_owned()));
    Some(relative.unwrap_or(path))
}

/// A file is read once, however many programs it is for.
fn load(path: PathBuf, is_named: bool) -> Result<Arc<DialectFile>, Failure> {
    static LOADED: Mutex<BTreeMap<PathBuf, Arc<DialectFile>>> = Mutex::new(BTreeMap::new());
    let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(file) = loaded.get(&path) {
        return Ok(Arc::clone(file));
    }
    let name = path.display().to_string();
    let way_out = if is_named { "" } else { "; --dialect none does without it" };
    let contents = read(&path)
        .map_err(|error| Failure::new(format!("cannot read the dialect file {name}: {error}{way_out}")))?;
    let file = Arc::new(DialectFile::parse(&name, &contents, is_named)?);
    check_dialect_file(&file)?;
    loaded.insert(path, Arc::clone(&file));
    Ok(file)
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    // Opening a pipe would wait for a writer.
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::other(if metadata.is_dir() {
            "it is a folder"
        } else {
            "it is not a regular file"
        }));
    }
    let mut contents = Vec::new();
    fs::File::open(path)?.take(DialectFile::MOST_BYTES as u64 + 1).read_to_end(&mut contents)?;
    Ok(contents)
}
