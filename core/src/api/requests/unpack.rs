//! Takes the files of a project out of a ZIP archive.

use crate::api::engine::Context;
use crate::api::{Attachment, Rejection, decode};
use crate::bpel::project::files::Role;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use rawzip::{CompressionMethod, ZipArchive};
use serde::{Deserialize, Serialize};

/// The most bytes in all the files that are taken out.
const MAX_BYTES: usize = 32 << 20;
const MAX_FILES: usize = 2_000;

/// Asks for the processes, subprocesses, WSDL files and descriptors in an archive, by their paths.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Unpack {
    /// In base 64, which is short also as JSON.
    archive: String,
}

fn refusal(why: impl std::fmt::Display) -> Rejection {
    Rejection::because("archive", format!("the archive cannot be read: {why}"))
}

impl Unpack {
    pub fn new(archive: &[u8]) -> Unpack {
        Unpack { archive: STANDARD.encode(archive) }
    }

    pub(crate) async fn answer(self, _: &Context) -> Result<Vec<Attachment>, Rejection> {
        Unpack::files(&STANDARD.decode(self.archive).map_err(refusal)?)
    }

    pub fn files(archive: &[u8]) -> Result<Vec<Attachment>, Rejection> {
        let archive =
            ZipArchive::from_slice(archive).map_err(|_| refusal("it is no ZIP archive, or is cut short"))?;
        let too_large = || {
            refusal(format!("it holds more than the limit of {MAX_FILES} files or {} MiB", MAX_BYTES >> 20))
        };
        let (mut files, mut room) = (Vec::new(), MAX_BYTES);
        for entry in archive.entries() {
            let entry = entry.map_err(refusal)?;
            let name = String::from_utf8_lossy(entry.file_path().as_ref()).replace('\\', "/");
            if entry.is_dir() || Role::of(&name).is_none() {
                continue;
            }
            if entry.wayfinder().uncompressed_size_hint() > room as u64 || files.len() == MAX_FILES {
                return Err(too_large());
            }
            let packed = archive.get_entry(entry.wayfinder()).map_err(refusal)?;
            let bytes = match entry.compression_method() {
                CompressionMethod::STORE => Some(packed.data().to_vec()),
                CompressionMethod::DEFLATE => {
                    miniz_oxide::inflate::decompress_to_vec_with_limit(packed.data(), room).ok()
                }
                _ => None,
            };
            let bytes = bytes.filter(|bytes| rawzip::crc32(bytes) == entry.crc32());
            let bytes = bytes.ok_or_else(|| {
                refusal(format!("{name} is encrypted, damaged, or packed in an unusual way"))
            })?;
            room = room.checked_sub(bytes.len()).ok_or_else(too_large)?;
            files.push(Attachment { name, text: decode(&bytes) });
        }
        Ok(files)
    }
}
