//! LLR and interleaver files as other programs write them.

use crate::support::{Desk, SMALL, SUB_BLOCK};

fn desk() -> Desk {
    Desk::with_stream(SMALL, 600, 4.0)
}

/// The LLRs as the decoder reads and quantises them.
fn read_as(desk: &Desk, file: &str) -> String {
    desk.run(&format!("vectors {SMALL} --precision i16 --llrs {file} set")).exits(0);
    desk.text("set/llrs.hex")
}

fn rows(
    values: &[f32],
    width: usize,
    separator: &str,
    end: &str,
    spell: impl Fn(f32) -> String,
) -> String {
    values
        .chunks(width)
        .map(|row| row.iter().map(|&value| spell(value)).collect::<Vec<_>>().join(separator) + end)
        .collect()
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn text_in_every_usual_shape_reads_like_the_clean_file() {
    let desk = desk();
    let (llrs, clean) = (desk.llrs(), read_as(&desk, "llrs.f32"));
    let point = |value: f32| value.to_string();
    let comma = |value: f32| value.to_string().replace('.', ",");
    let mut files: Vec<Vec<u8>> = Vec::new();
    for width in [1, SUB_BLOCK, llrs.len()] {
        files.extend(
            [",", ", ", ";", "\t", " ", "   ", "|"]
                .map(|separator| rows(&llrs, width, separator, "\n", point).into()),
        );
        files.extend(
            [";", "\t", " "].map(|separator| rows(&llrs, width, separator, "\r\n", comma).into()),
        );
        files.push(rows(&llrs, width, ",", "\r", |value| format!("\"{}\"", comma(value))).into());
        files.push(rows(&llrs, width, ",", ",\n\n", |value| format!("{value:+e}")).into());
    }
    let column = rows(&llrs, 1, "", "\r\n", point);
    let table = rows(&llrs, SUB_BLOCK, ",", "\n", point);
    let numbered = rows(
        &(0..SUB_BLOCK as u16).map(f32::from).collect::<Vec<_>>(),
        SUB_BLOCK,
        ",",
        "\n",
        point,
    );
    files.extend(
        [
            "\u{feff}",
            "LLR\r\n",
            "# from the receiver\n\nllr value\n",
            "sep=;\n",
            "Title\n\"\"\nllr\n",
        ]
        .map(|start| format!("{start}{column}").into()),
    );
    files.extend([
        format!("{numbered}{table}").into(),
        column.trim_end().into(),
        [b"Gr\xF6\xDFe\n", column.as_bytes()].concat(),
    ]);
    for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        files.extend([utf16(&format!("\u{feff}{column}"), to_bytes), utf16(&table, to_bytes)]);
    }
    for (index, file) in files.iter().enumerate() {
        desk.write("llrs.csv", file);
        assert!(read_as(&desk, "llrs.csv") == clean, "file {index}");
    }
    desk.decodes("llrs.csv");
}

#[test]
fn text_that_could_be_misread_is_refused_with_its_cause() {
    let desk = desk();
    let llrs = desk.llrs();
    let point = |value: f32| value.to_string();
    let column = rows(&llrs, 1, "", "\n", point);
    let table = rows(&llrs, SUB_BLOCK, ";", "\n", point);
    let indexed: String =
        llrs.iter().enumerate().map(|(index, llr)| format!("{index},{llr}\n")).collect();
    let cases = [
        (indexed, "is one column an index?"),
        (rows(&llrs, llrs.len() / SUB_BLOCK, ",", "\n", point), "is it transposed"),
        (format!("1.5\n#N/A\n{column}"), "value 1 of line 2 is \"#N/A\""),
        (format!("1.5x\n{column}"), "value 1 of line 1 is \"1.5x\""),
        (format!("n/a\n{column}"), "value 1 of line 1 is \"n/a\""),
        (format!("about 1.5\n{column}"), "value 1 of line 1 is \"about\""),
        (format!("llr\n\"\"\n{column}"), "value 1 of line 2 is empty"),
        (format!("1;;{table}"), "value 2 of line 1 is empty"),
        (table.replacen('\n', "\n1;2\n", 1), "line 2 has 2 values"),
        (format!("{column}total\n"), "is \"total\""),
        ("just\nwords\n".into(), "no rows of numbers"),
    ];
    for (text, cause) in cases {
        desk.write("llrs.csv", text);
        desk.decode("llrs.csv").exits(2).says(cause);
    }
}

fn npy(dtype: &str, fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!(
        "{{'descr': {dtype}, 'fortran_order': {}, 'shape': {shape}, }}\n",
        if fortran { "True" } else { "False" }
    );
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

#[test]
fn arrays_of_every_real_type_order_and_shape() {
    let desk = desk();
    // Whole numbers, which every type holds exactly.
    let llrs: Vec<f32> = desk.llrs().iter().map(|llr| llr.round()).collect();
    desk.write_llrs("whole.f32", llrs.clone());
    let clean = read_as(&desk, "whole.f32");
    let count = llrs.len() / SUB_BLOCK;
    let long_double = |value: f32, is_x87: bool| {
        let bits = u128::from(value.to_bits());
        let (top, fraction) =
            (bits >> 31 << 15 | ((bits >> 23 & 255) + 16383 - 127), bits & 0x7F_FFFF);
        let number =
            if is_x87 { top << 64 | 1 << 63 | fraction << 40 } else { top << 112 | fraction << 89 };
        (if value == 0.0 { 0 } else { number }).to_le_bytes().to_vec()
    };
    type Writer<'a> = &'a dyn Fn(f32) -> Vec<u8>;
    let types: [(&str, Writer); 9] = [
        ("f2", &|value| half::f16::from_f32(value).to_le_bytes().into()),
        ("f4", &|value| value.to_le_bytes().into()),
        ("f8", &|value| f64::from(value).to_le_bytes().into()),
        ("f16", &|value| long_double(value, true)),
        ("f16", &|value| long_double(value, false)),
        ("i1", &|value| (value as i8).to_le_bytes().into()),
        ("i2", &|value| (value as i16).to_le_bytes().into()),
        ("i4", &|value| (value as i32).to_le_bytes().into()),
        ("i8", &|value| (value as i64).to_le_bytes().into()),
    ];
    for (name, write) in types {
        let little: Vec<u8> = llrs.iter().flat_map(|&value| write(value)).collect();
        let big_by_column: Vec<u8> = (0..llrs.len())
            .flat_map(|at| write(llrs[at % count * SUB_BLOCK + at / count]).into_iter().rev())
            .collect();
        let files = [
            npy(&format!("'<{name}'"), false, &format!("({},)", llrs.len()), &little),
            npy(&format!("'<{name}'"), false, &format!("({count}, 1, 8, 64)"), &little),
            npy(&format!("'>{name}'"), true, &format!("({count}, {SUB_BLOCK})"), &big_by_column),
        ];
        for (index, file) in files.iter().enumerate() {
            desk.write("llrs.npy", file);
            assert!(read_as(&desk, "llrs.npy --llr-scale 1") == clean, "{name}, file {index}");
        }
    }
}

#[test]
fn arrays_that_hold_no_llrs_are_refused_with_their_cause() {
    let desk = desk();
    let data = desk.read("llrs.f32");
    let shape = format!("({},)", desk.llrs().len());
    let whole = npy("'<f4'", false, &shape, &data);
    let cases = [
        (npy("'|u1'", false, "(4,)", &data), 2, "has no sign"),
        (npy("'<c8'", false, "(4,)", &data), 2, "complex"),
        (npy("'|O'", false, "(4,)", &data), 2, "not a real number"),
        (npy("[('a', '<f4')]", false, "(4,)", &data), 2, "records"),
        (npy("'<f4'", false, "(4294967296, 4294967296)", &data), 2, "absurd"),
        (npy("'<f4'", true, "(100000, 100000)", &data), 2, "Fortran order"),
        (b"\x93NUMPY\x02\0\xFF\xFF\xFF\xFF{".into(), 2, "too long"),
        (b"PK\x03\x04".into(), 2, ".npz"),
        (data.clone(), 2, "not a .npy file"),
        ([&whole[..], &whole].concat(), 2, "more data follows"),
        (whole[..whole.len() - 400].into(), 1, "lacks 100 of its values"),
    ];
    for (file, status, cause) in cases {
        desk.write("llrs.npy", file);
        desk.decode("llrs.npy").exits(status).says(cause);
    }
}

#[test]
fn extremes_saturate_and_nan_is_an_erasure() {
    let desk = desk();
    let llrs = desk.llrs();
    let changed = llrs.iter().enumerate().map(|(at, &llr)| match at % 50 {
        0 => f32::NAN,
        _ if llr.abs() > 9.0 => llr * f32::INFINITY,
        _ => llr,
    });
    desk.write_llrs("odd.f32", changed);
    desk.decodes("odd.f32").says(&format!(
        "{} of {} LLRs are NaN",
        llrs.len().div_ceil(50),
        llrs.len()
    ));

    desk.run("channel --ebn0 30 sent clean.i8").exits(0);
    let bytes = desk.read("clean.i8");
    desk.write(
        "lowest.i8",
        bytes.iter().map(|&byte| if byte == 0x81 { 0x80 } else { 0x7F }).collect::<Vec<u8>>(),
    );
    desk.write(
        "lowest.i16",
        bytes
            .iter()
            .flat_map(|&byte| if byte == 0x81 { [0, 0x80] } else { [0xFF, 0x7F] })
            .collect::<Vec<u8>>(),
    );
    for line in
        ["lowest.i8", "lowest.i16", "--precision i16 lowest.i16", "--precision i16 lowest.i8"]
    {
        desk.decodes(line).quietly();
    }
    assert!(read_as(&desk, "lowest.i8") == read_as(&desk, "clean.i8"));
}

#[test]
fn a_wrong_scale_draws_a_suggestion_that_works() {
    for (code, ebn0_db) in [("8,1", 0.5), ("8,4", 1.5), ("8,7", 5.0)] {
        let desk = Desk::with_stream(&format!("--code {code}"), 4000, ebn0_db);
        let decode = |rest: &str| desk.run(&format!("decode --code {code} {rest} out"));
        decode("llrs.f32").exits(0).quietly();
        for (factor, fault) in [(1000.0, "too large"), (0.01, "too small")] {
            desk.write_llrs("scaled.f32", desk.llrs().iter().map(|llr| llr * factor));
            let warning = decode("scaled.f32").says(fault).err;
            let suggestion = warning.split("try ").nth(1).unwrap().split(',').next().unwrap();
            decode(&format!("{suggestion} scaled.f32")).exits(0).quietly();
        }
    }
}

#[test]
fn samples_decode_with_the_noise_given_or_estimated() {
    let desk = Desk::with_stream("", 20_000, 1.3);
    desk.run("channel --ebn0 1.3 --samples sent samples.f32").exits(0);
    desk.run("channel --ebn0 1.3 --samples --llr-scale 900 sent loud.i16").exits(0);
    for rest in
        ["samples.f32", "--noise-sigma 0.861 samples.f32", "loud.i16", "--ebn0 1.3 loud.i16"]
    {
        desk.run(&format!("decode --samples {rest} out")).exits(0).quietly();
        assert!(desk.read("out") == desk.read("data"));
    }
}

#[test]
fn hard_bits_and_wrong_formats_are_recognised() {
    let desk = desk();
    let formats = ["f32", "f64", "i8", "i16", "text", "npy"];
    for written in formats {
        desk.run(&format!("channel --ebn0 4 --format {written} sent llrs")).exits(0);
        for read in formats.into_iter().filter(|&read| read != written) {
            let run = desk.decode(&format!("--format {read} llrs"));
            let cause = if read == "npy" {
                "not a .npy file".into()
            } else {
                format!("--format {written}")
            };
            assert!(run.err.contains("error"), "{written} as {read}");
            run.says(&cause);
        }
    }
    desk.decode("sent").exits(1).says("packed hard bits");
    desk.write("bits.i8", desk.llrs().iter().map(|&llr| u8::from(llr < 0.0)).collect::<Vec<_>>());
    desk.decode("bits.i8").exits(2).says("hard bits");
    desk.decode("--format f32 bits.i8").exits(1).says("hard bits");
}

#[test]
fn interleaver_files_in_any_dress_and_with_each_fault() {
    let desk = Desk::new();
    let options = "--code 2,1 --blocks 2 --memory 2";
    let read = |content: &[u8]| {
        desk.write("tables.csv", content);
        desk.run(&format!("interleaver {options} --interleaver tables.csv -"))
    };
    let clean = "2 0 3 1\n1 3 0 2\n";
    let dressed = [
        "\u{feff}2,0,3,1\r\n\r\n1,3,0,2".into(),
        "a;b;c;d\n2;0;3;1;\n1;3;0;2;\n".into(),
        "# saved\n2.0e+00 0.0e+00 3.0e+00 1.0e+00\n\"1\"\t\"3\"\t\"0\"\t\"2\"\n".into(),
        utf16(&format!("\u{feff}{clean}"), u16::to_le_bytes),
    ];
    for content in dressed {
        assert_eq!(read(&content).exits(0).out, clean);
    }
    let faults = [
        ("3 1 4 2\n2 4 1 3\n", "one-based"),
        ("2 0 3 1\n1 3 1 2\n", "line 2 has the repeated index 1"),
        ("2 0 3 1\n1 3 0\n", "line 2 has the wrong length"),
        ("2 0 3 1\n", "holds 1 interleavers"),
        ("2 1\n0 3\n3 0\n1 2\n", "a row, not a column"),
        ("2 0 3 -1\n1 3 0 2\n", "from 0 to 3"),
        ("0,1,2,3\n2,0,3,1\n1,3,0,2\n", "header"),
    ];
    for (content, cause) in faults {
        read(content.as_bytes()).exits(2).says(cause);
    }
}
