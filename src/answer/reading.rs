//! Reading a source from a file or a stream.

use std::io::Read;
use std::path::Path;

use super::error::Error;
use crate::source::{MAX_SOURCE_BYTES, Source};

impl Source {
    /// Reads and decodes a file.
    pub fn read(path: impl AsRef<Path>) -> Result<Source, Error> {
        let path = path.as_ref();
        if path.is_dir() {
            let cause = std::io::Error::other("this is a directory; name a file in it");
            return Err(Error::io(path, cause));
        }
        let file = std::fs::File::open(path).map_err(|cause| Error::io(path, cause))?;
        Source::from_reader(&path.display().to_string(), file)
    }

    /// Reads no further than it takes to see that the input is past the limit.
    pub(crate) fn from_reader(name: &str, reader: impl Read) -> Result<Source, Error> {
        let mut bytes = Vec::new();
        let read = reader.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes);
        read.map_err(|cause| Error::io(Path::new(name), cause))?;
        Ok(Source::from_bytes(name, &bytes))
    }
}
