//! Reading a stream to its end, through gzip, xz, bzip2 or zstd if it starts like one of them.

use std::io::{self, BufRead, BufReader, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::{Diagnostic, ReadError};
use crate::limits::Budget;

/// The most bytes of one input. It also keeps every offset and count within 32 bits.
const MAX_SIZE: usize = 2 << 30;
/// Past this size, a stream that has grown by more than `MAX_RATIO` is refused at once. Formulas
/// shrink to a fiftieth at best.
const UNSUSPICIOUS_SIZE: usize = 128 << 20;
const MAX_RATIO: usize = 500;
const XZ_MEMORY_KIB: u32 = 1 << 20;
const CHUNK: usize = 1 << 18;

/// The content of `stream`. `watch` sees what there is of it after each piece.
pub(super) fn unpack(
    name: &str,
    mut stream: impl Read,
    mut watch: impl FnMut(&[u8]),
    budget: &Budget,
) -> Result<Vec<u8>, ReadError> {
    let refuse = |cause: String| ReadError::Invalid(Diagnostic::about(name, cause));
    let mut magic = Vec::new();
    let started = stream.by_ref().take(6).read_to_end(&mut magic);
    started.map_err(|error| refuse(format!("cannot read: {error}")))?;

    let packed_size = std::cell::Cell::new(0);
    let packed = Counted { stream: magic.as_slice().chain(stream), count: &packed_size };
    let (action, mut stream) = decoder(&magic, BufReader::new(packed));
    let (mut content, mut chunk) = (Vec::new(), vec![0; CHUNK]);
    loop {
        let length = match stream.read(&mut chunk) {
            Ok(0) => return Ok(content),
            Ok(length) => length,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Err(refuse(format!("cannot {action}: {error}"))),
        };
        let size = content.len() + length;
        if size > MAX_SIZE {
            return Err(refuse(format!("larger than the limit of {} GiB", MAX_SIZE >> 30)));
        }
        if size > UNSUSPICIOUS_SIZE && size / MAX_RATIO > packed_size.get() {
            return Err(refuse(format!(
                "unpacks to more than {} MiB and {MAX_RATIO} times its size, which is the limit; \
                 if that is meant, unpack it first",
                UNSUSPICIOUS_SIZE >> 20
            )));
        }
        content.try_reserve(length).map_err(|_| crate::limits::Stop::Memory)?;
        content.extend_from_slice(&chunk[..length]);
        watch(&content);
        budget.spend(length)?;
    }
}

/// What is done to a stream that starts with `magic`, in words, and the reader that does it.
fn decoder<'a>(magic: &[u8], packed: impl BufRead + 'a) -> (&'static str, Box<dyn Read + 'a>) {
    match magic {
        [0x1f, 0x8b, ..] => {
            ("unpack gzip", Box::new(Members::new(packed, GzDecoder::new, GzDecoder::into_inner)))
        }
        [0xfd, b'7', b'z', b'X', b'Z', 0] => (
            "unpack xz",
            Box::new(lzma_rust2::XzReader::new_mem_limit(packed, true, XZ_MEMORY_KIB)),
        ),
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41] | [b'B', b'Z', b'h', _, 0x17, 0x72] => {
            ("unpack bzip2", Box::new(Members::new(packed, BzDecoder::new, BzDecoder::into_inner)))
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => (
            "unpack zstd",
            Box::new(ZstdFrames { packed, frame: FrameDecoder::new(), open: false }),
        ),
        _ => ("read", Box::new(packed)),
    }
}

struct Counted<'a, R> {
    stream: R,
    count: &'a std::cell::Cell<usize>,
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.stream.read(buffer)?;
        self.count.set(self.count.get().saturating_add(length));
        Ok(length)
    }
}

/// Skips the zeros with which tapes and some uploads fill a last block. False at the end.
fn skip_padding(packed: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let buffer = packed.fill_buf()?;
        match buffer.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!buffer.is_empty()),
            zeros => packed.consume(zeros),
        }
    }
}

/// All members of a gzip or bzip2 stream.
struct Members<R, D> {
    member: Option<D>,
    start: fn(R) -> D,
    end: fn(D) -> R,
}

impl<R, D> Members<R, D> {
    fn new(packed: R, start: fn(R) -> D, end: fn(D) -> R) -> Members<R, D> {
        Members { member: Some(start(packed)), start, end }
    }
}

impl<R: BufRead, D: Read> Read for Members<R, D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            if let length @ 1.. = member.read(buffer)? {
                return Ok(length);
            }
            if let Some(mut packed) = self.member.take().map(self.end)
                && skip_padding(&mut packed)?
            {
                self.member = Some((self.start)(packed));
            }
        }
        Ok(0)
    }
}

/// All frames of a zstd stream, with their checksums verified; `ruzstd` reads only one.
struct ZstdFrames<R> {
    packed: R,
    frame: FrameDecoder,
    open: bool,
}

impl<R: BufRead> ZstdFrames<R> {
    fn start_frame(&mut self) -> io::Result<()> {
        match self.frame.reset(&mut self.packed) {
            Ok(()) => self.open = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                io::copy(&mut self.packed.by_ref().take(length.into()), &mut io::sink())?;
            }
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }
}

impl<R: BufRead> Read for ZstdFrames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.open {
                if !skip_padding(&mut self.packed)? {
                    return Ok(0);
                }
                self.start_frame()?;
            } else if self.frame.can_collect() > 0 {
                return self.frame.read(buffer);
            } else if self.frame.is_finished() {
                let stated = self.frame.get_checksum_from_data();
                if stated.is_some() && stated != self.frame.get_calculated_checksum() {
                    return Err(io::Error::other("the checksum does not match"));
                }
                self.open = false;
            } else {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                self.frame.decode_blocks(&mut self.packed, one_block).map_err(io::Error::other)?;
            }
        }
    }
}
