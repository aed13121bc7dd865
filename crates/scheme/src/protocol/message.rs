//! How a file becomes a message of L equal sub-packets.
//!
//! A padded message is a header (the length and a digest), the file, and zeros. It is cut into
//! stripes of L chunks, and sub-packet l is chunk l of every stripe, so all roles read forwards.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use twox_hash::XxHash3_128;

use super::Error;
use crate::{Parameters, require};

pub const HEADER_BYTES: usize = 24;
const MAX_CHUNK_BYTES: u64 = 128 << 10;
/// One chunk for each sub-packet, or for each server, fits in this.
const MAX_STRIPE_BYTES: u64 = 16 << 20;

/// The public shape of the padded messages.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub(super) parameters: Parameters,
    subpacket_bytes: u64,
}

/// A stretch of every sub-packet.
#[derive(Clone, Copy, Debug)]
pub struct Stripe {
    start: u64,
    pub chunk_bytes: usize,
}

impl Layout {
    /// The layout for messages of at most `longest` bytes.
    ///
    /// # Errors
    ///
    /// Unless the field has characteristic 2.
    pub fn new(parameters: &Parameters, longest: u64) -> Result<Self, Error> {
        parameters.validate()?;
        let order = parameters.field.order();
        require(parameters.field.characteristic() == 2, || {
            format!(
                "retrieval works on bytes, so q must be a power of 2, but this scheme is over GF({order})"
            )
        })?;
        require(longest < 1 << 62, || format!("a message of {longest} bytes is too long"))?;
        let subpacket_bytes =
            (longest + HEADER_BYTES as u64).div_ceil(parameters.subpackets.into());
        Ok(Self { parameters: *parameters, subpacket_bytes })
    }

    /// The length of a sub-packet, and so of the answer to one sum.
    pub fn subpacket_bytes(&self) -> u64 {
        self.subpacket_bytes
    }

    /// The length of the longest file that fits.
    pub(super) fn capacity(&self) -> u64 {
        self.subpacket_bytes * u64::from(self.parameters.subpackets) - HEADER_BYTES as u64
    }

    pub(super) fn stripe(&self, index: u64) -> Option<Stripe> {
        let Parameters { servers, subpackets, .. } = self.parameters;
        let full = MAX_CHUNK_BYTES.min(MAX_STRIPE_BYTES / u64::from(servers.max(subpackets)));
        let left = self.subpacket_bytes.checked_sub(index * full).filter(|&left| left > 0)?;
        let start = index * full * u64::from(subpackets);
        Some(Stripe { start, chunk_bytes: left.min(full) as usize })
    }
}

#[derive(Clone, Debug)]
enum Content {
    File(PathBuf),
    Bytes(Vec<u8>),
}

/// A server's or the user's copy of one message.
#[derive(Clone, Debug)]
pub struct Message {
    content: Content,
    pub(super) length: u64,
    digest: u128,
}

impl Message {
    /// Reads the file once for its digest. Its content stays on disk.
    ///
    /// # Errors
    ///
    /// If the file cannot be read.
    pub fn from_file(path: &Path) -> io::Result<Self> {
        let mut hasher = XxHash3_128::new();
        let mut length = 0;
        let mut buffer = vec![0; MAX_CHUNK_BYTES as usize];
        let mut file = File::open(path).map_err(naming(path))?;
        while let filled @ 1.. = file.read(&mut buffer).map_err(naming(path))? {
            hasher.write(&buffer[..filled]);
            length += filled as u64;
        }
        Ok(Self { content: Content::File(path.into()), length, digest: hasher.finish_128() })
    }

    /// A message held in memory.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        let digest = XxHash3_128::oneshot(bytes);
        Self { content: Content::Bytes(bytes.into()), length: bytes.len() as u64, digest }
    }

    /// Fills `chunk` with this stripe's part of a sub-packet, for this message as number `number`.
    pub(super) fn read_chunk(
        &self,
        number: u32,
        stripe: Stripe,
        subpacket: u32,
        chunk: &mut [u8],
    ) -> io::Result<()> {
        let start = stripe.start + u64::from(subpacket - 1) * stripe.chunk_bytes as u64;
        let in_header = (HEADER_BYTES as u64).saturating_sub(start).min(chunk.len() as u64);
        let (head, rest) = chunk.split_at_mut(in_header as usize);
        if in_header > 0 {
            let header = header(number, self.length, self.digest);
            head.copy_from_slice(&header[start as usize..][..head.len()]);
        }
        let offset = start.saturating_sub(HEADER_BYTES as u64);
        let in_file = self.length.saturating_sub(offset).min(rest.len() as u64);
        let (content, padding) = rest.split_at_mut(in_file as usize);
        padding.fill(0);
        match &self.content {
            _ if content.is_empty() => {}
            Content::Bytes(bytes) => {
                content.copy_from_slice(&bytes[offset as usize..][..content.len()])
            }
            // Opened for each chunk, since K can be past the limit on open files.
            Content::File(path) => {
                let mut file = File::open(path).map_err(naming(path))?;
                file.seek(SeekFrom::Start(offset)).map_err(naming(path))?;
                file.read_exact(content).map_err(naming(path))?;
            }
        }
        Ok(())
    }
}

/// The digest covers the message's number. Otherwise, where two messages are equal, a stale copy
/// of one would decode as a valid copy of the other.
pub fn header(number: u32, length: u64, content_digest: u128) -> [u8; HEADER_BYTES] {
    let length = length.to_le_bytes();
    let covered = [&number.to_le_bytes()[..], &length, &content_digest.to_le_bytes()].concat();
    let mut header = [0; HEADER_BYTES];
    header[..8].copy_from_slice(&length);
    header[8..].copy_from_slice(&XxHash3_128::oneshot(&covered).to_le_bytes());
    header
}

fn naming(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("cannot read {}: {error}", path.display()))
}
