//! The readers of captures, on generated streams.
#![cfg(feature = "formats")]

use bmst::io::{CaptureFile, CaptureReader, Reader};
use std::io::{self, Cursor, Read};

fn chunk(name: &[u8; 4], size: u32, body: &[u8]) -> Vec<u8> {
    [name, &size.to_le_bytes()[..], body].concat()
}

fn format(tag: u16, channels: u16, bytes: u16, bits: u16) -> Vec<u8> {
    let fields = [tag, channels, 48_000, 0, 0, 0, channels * bytes, bits];
    chunk(b"fmt ", 16, fields.map(u16::to_le_bytes).as_flattened())
}

fn wav(chunks: &[Vec<u8>]) -> Vec<u8> {
    [chunk(b"RIFF", 0, b"WAVE"), chunks.concat()].concat()
}

fn all(mut reader: CaptureReader) -> io::Result<Vec<[f32; 2]>> {
    let mut samples = Vec::new();
    while let run @ [_, ..] = reader.read()? {
        samples.extend_from_slice(run);
    }
    Ok(samples)
}

fn read(bytes: impl Into<Vec<u8>>) -> io::Result<Vec<[f32; 2]>> {
    all(CaptureReader::new(Box::new(Cursor::new(bytes.into())), None)?)
}

/// The number of float pairs in a header, `zeros` bytes and an ending, and the last pair.
fn count(header: Vec<u8>, zeros: u64, ending: Vec<u8>) -> (u64, [f32; 2]) {
    let stream: Reader =
        Box::new(Cursor::new(header).chain(io::repeat(0).take(zeros)).chain(Cursor::new(ending)));
    let mut reader = CaptureReader::new(stream, None).unwrap();
    let mut found = (0, [0.0; 2]);
    while let run @ [.., last] = reader.read().unwrap() {
        found = (found.0 + run.len() as u64, *last);
    }
    found
}

#[test]
fn a_wav_is_read_to_its_end_whatever_length_it_states() {
    let last = [1f32, 2.0].map(f32::to_le_bytes).concat();
    let zeros = (1 << 32) + 800;
    for stated in [0, 0x7FFF_F000, 0x8000_0000, 0xFFFF_FFFF, 808] {
        let header = wav(&[format(3, 2, 4, 32), chunk(b"data", stated, b"")]);
        assert_eq!(count(header, zeros, last.clone()), (zeros / 8 + 1, [1.0, 2.0]), "{stated}");
    }
    // Chunks after a length that has wrapped, or that RF64 gives, are not samples.
    let sizes = chunk(
        b"ds64",
        28,
        &[[0, zeros + 8, 0].map(u64::to_le_bytes).concat(), vec![0; 4]].concat(),
    );
    let long = [
        chunk(b"RF64", u32::MAX, b"WAVE"),
        sizes,
        format(3, 2, 4, 32),
        chunk(b"data", u32::MAX, b""),
    ];
    for header in [wav(&[format(3, 2, 4, 32), chunk(b"data", 808, b"")]), long.concat()] {
        let ending =
            [last.clone(), chunk(b"LIST", 9, b"INFOtitle\0"), chunk(b"own!", 8, b"whatever")];
        assert_eq!(count(header, zeros, ending.concat()), (zeros / 8 + 1, [1.0, 2.0]));
    }
}

#[test]
fn wav_samples_of_every_layout_keep_their_signs_and_sizes() {
    let data = |bytes: Vec<u8>| chunk(b"data", bytes.len() as u32, &bytes);
    let words = |values: [i32; 4]| data(values.map(i32::to_le_bytes).concat());
    let shorts = |values: [i16; 4]| data(values.map(i16::to_le_bytes).concat());
    let mut extensible =
        [format(0xFFFE, 2, 4, 32), vec![22, 0, 24, 0, 3, 0, 0, 0, 1], vec![0; 15]].concat();
    extensible[4] = 40;
    let big =
        b"RIFX\0\0\0\0WAVEfmt \0\0\0\x10\0\x01\0\x02\0\0\0\0\0\0\0\0\0\x04\0\x10data\0\0\0\x08";
    let plain = [format(1, 2, 2, 16), shorts([3, -1, -2, 5])];
    for (name, file, step) in [
        (
            "f64",
            wav(&[
                format(3, 2, 8, 64),
                data([3f64, -1.0, -2.0, 5.0].map(f64::to_le_bytes).concat()),
            ]),
            1.0,
        ),
        ("24 in 4", wav(&[extensible, words([768, -256, -512, 1280])]), 256.0),
        ("ALSA's", wav(&[format(1, 2, 4, 24), words([3, 0xFF_FFFF, 0xFF_FFFE, 5])]), 1.0),
        ("12 in 16", wav(&[format(1, 2, 2, 12), shorts([48, -16, -32, 80])]), 16.0),
        ("12 low in 16", wav(&[format(1, 2, 2, 12), shorts([3, -1, -2, 5])]), 1.0),
        ("odd chunk", wav(&[chunk(b"note", 3, b"odd\0"), plain.concat()]), 1.0),
        ("RIFX", [&big[..], &[3i16, -1, -2, 5].map(i16::to_be_bytes).concat()].concat(), 1.0),
    ] {
        assert_eq!(read(file).unwrap(), [[3.0 * step, -step], [-2.0 * step, 5.0 * step]], "{name}");
    }
    assert_eq!(read([wav(&plain), wav(&plain)].concat()).unwrap().len(), 4);
    let padded = wav(&[format(1, 1, 1, 8), chunk(b"data", 1, b"\x82\0"), chunk(b"id3 ", 1, b"x")]);
    assert_eq!(read(padded).unwrap(), [[2.5, 0.0]]);
    let error = read(wav(&[format(7, 1, 1, 8), data(vec![1])])).unwrap_err();
    assert!(error.to_string().contains("sox IN"));
}

#[test]
fn text_is_read_in_its_usual_shapes() {
    let expected: Vec<[f32; 2]> = (0..40).map(|at| [(at % 7) as f32 - 2.5, -0.001]).collect();
    let lines: [fn(usize, f32) -> String; 7] = [
        |_, i| format!("{i},-1e-3"),
        |_, i| format!("{i} -0.001\r"),
        |_, i| format!("{i};-0.001").replace('.', ","),
        |_, i| format!(" ({i:e}-1.0e-03j)"),
        |_, i| format!("{i}-0.001i"),
        |at, i| format!("{at},{i},-0.001"),
        |at, i| format!("  {}  {i}  -0.001", at as f32 / 48e3),
    ];
    for line in lines {
        let text: String =
            expected.iter().enumerate().map(|(at, [i, _])| line(at, *i) + "\n").collect();
        assert_eq!(read(format!("I,Q\n{text}")).unwrap(), expected, "{}", line(1, 1.5));
    }
    assert!(read("1,2\n3,4\n5\n").unwrap_err().to_string().contains("line 3 has 1"));
}

#[test]
fn other_containers_are_named_with_their_cure() {
    for (start, cure) in [
        (&b"\x1F\x8B\x08\x08\x01\x02\x03\x04\x00\x03"[..], "gzip -dc"),
        (b"\x28\xB5\x2F\xFD", "zstd -dc"),
        (b"\xFD7zXZ\0", "xz -dc"),
        (b"PK\x03\x04", "unzip"),
        (b"MATLAB 5.0 MAT-file", "fwrite"),
        (b"\x09\x07\x02\x00\x04strt", "file_meta_source"),
        (b"fLaC", "sox IN"),
    ] {
        assert!(
            read([start, &[0x55; 999]].concat()).unwrap_err().to_string().contains(cure),
            "{cure}"
        );
    }
}

#[test]
fn sigmf_is_found_under_any_of_its_names_and_read_without_its_headers() {
    let folder = tempfile::tempdir().unwrap();
    let metadata = r#"{"global": {"core:datatype": "ci8", "core:trailing_bytes": 3}, "captures": [
        {"core:sample_start": 70, "core:header_bytes": 1}, {"core:sample_start": 72, "core:header_bytes": 3}]}"#;
    for (base, ends, given) in [
        ("U", ["SIGMF-META", "SIGMF-DATA"], "U.SIGMF-META"),
        ("rec_433.92MHz", ["sigmf-meta", "sigmf-data"], "rec_433.92MHz"),
    ] {
        let [meta, data] = ends.map(|end| folder.path().join(format!("{base}.{end}")));
        std::fs::write(meta, metadata).unwrap();
        std::fs::write(&data, [99, 1, 2, 3, 4, 99, 99, 99, 5, 6, 99, 99, 99]).unwrap();
        let file = CaptureFile::find(&folder.path().join(given), "sigmf".parse().ok()).unwrap();
        let reader = file.read(Box::new(std::fs::File::open(file.samples()).unwrap()));
        assert_eq!(all(reader.unwrap()).unwrap(), [[1.0, 2.0], [3.0, 4.0], [5.0, 6.0]]);
    }
}
