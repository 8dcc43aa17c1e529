//! Files that hold samples or LLRs in a form that no reader here takes, known by their first bytes.

use super::reading::invalid;
use std::io;

/// The bytes that it takes to know each of them.
pub const HEAD: usize = 512;

const CONVERT: &str = "convert it to WAV first, as `sox IN out.wav` or `ffmpeg -i IN out.wav` does";
const EXPORT: &str = "export its numbers with fwrite, writematrix or numpy.save";

/// Where the bytes are, the bytes, what the file then is, and the cure.
const SIGNATURES: [(usize, &[u8], &str, &str); 15] = [
    (0, b"MATLAB ", "a MAT-file", EXPORT),
    (0, b"\x89HDF\r\n", "an HDF5 file", EXPORT),
    (0, b"\x28\xB5\x2F\xFD", "compressed with zstd", "pipe it in from `zstd -dc`"),
    (0, b"\xFD7zXZ\0", "compressed with xz", "pipe it in from `xz -dc`"),
    (4, b"1AY&SY", "compressed with bzip2", "pipe it in from `bzip2 -dc`"),
    (0, b"\x04\x22\x4D\x18", "compressed with lz4", "pipe it in from `lz4 -dc`"),
    (0, b"7z\xBC\xAF\x27\x1C", "a 7z archive", "unpack it with `7z x`"),
    (0, b"PK\x03\x04", "a zip or .npz archive", "unpack it with `unzip`, or use numpy.save"),
    (257, b"ustar", "a tar or SigMF archive", "unpack it with `tar xf`, and give the file inside"),
    (0, b"fLaC", "a FLAC file", CONVERT),
    (0, b"OggS\0", "an Ogg file", CONVERT),
    (0, b".snd\0", "an AU file", CONVERT),
    (0, b"caff\0", "a CAF file", CONVERT),
    (0, b"riff\x2E\x91\xCF\x11", "a Wave64 file", CONVERT),
    (0, b"Creative Voice", "a VOC file", CONVERT),
];

fn describe(head: &[u8]) -> Option<(&'static str, &'static str)> {
    let has = |text: &[u8]| head.windows(text.len()).any(|window| window == text);
    match head {
        // Its signature is short, so the flags and the level must be possible too.
        [0x1F, 0x8B, 8, ..0x20, _, _, _, _, 0 | 2 | 4, ..] => {
            Some(("compressed with gzip", "pipe it in from `gzip -dc`"))
        }
        [b'F', b'O', b'R', b'M', _, _, _, _, b'A', b'I', b'F', ..] => {
            Some(("an AIFF file", CONVERT))
        }
        [9, 7, 2, 0, ..] if has(b"strt") => Some((
            "from GNU Radio's file_meta_sink, with headers among the samples",
            "record with a detached header, or replay it through file_meta_source into file_sink",
        )),
        _ => SIGNATURES
            .iter()
            .find(|(at, bytes, ..)| head.get(*at..).is_some_and(|rest| rest.starts_with(bytes)))
            .map(|&(.., what, cure)| (what, cure)),
    }
}

/// Names the kind of file and the cure, if `head` starts one of them.
pub fn refuse(head: &[u8]) -> io::Result<()> {
    describe(head).map_or(Ok(()), |(what, cure)| Err(invalid(format!("it is {what}: {cure}"))))
}
