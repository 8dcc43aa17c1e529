//! NumPy arrays, turned into a flat run of numbers in row-major order.

use super::numbers::Element;
use super::reading::{Reader, invalid, peek};
use npyz::{DType, Endianness, NpyHeader, Order, TypeChar, WriterBuilder};
use std::io::{self, Read};

pub const MAGIC: &[u8] = b"\x93NUMPY";
/// Far more than an array of plain numbers needs.
const MAX_HEADER: usize = 4096;
/// An array in Fortran order must be held whole to be reordered.
const MAX_FORTRAN_BYTES: u64 = 512 << 20;

/// What the numbers of an array are, besides their size.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Signed,
    Unsigned,
    /// Each value is two numbers.
    Complex,
}

pub struct Array {
    pub data: Reader,
    pub element: Element,
    pub big_endian: bool,
    pub kind: Kind,
    pub shape: Vec<u64>,
    pub count: u64,
}

/// The text of the header that `head` starts with, and where it ends.
fn header_text(head: &[u8]) -> io::Result<(&[u8], usize)> {
    let (length, rest) = match head.strip_prefix(MAGIC) {
        Some([1, _, a, b, rest @ ..]) => (u32::from_le_bytes([*a, *b, 0, 0]), rest),
        Some([2 | 3, _, a, b, c, d, rest @ ..]) => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
        Some([version @ (0 | 4..), ..]) => {
            return Err(invalid(format!("it has the unknown .npy version {version}")));
        }
        Some(_) => return Err(invalid("its .npy header is cut")),
        None => {
            return Err(invalid(
                "it is not a .npy file: for raw numbers give --format f32, f64, i8 or i16",
            ));
        }
    };
    let text =
        rest.get(..length as usize).ok_or_else(|| invalid("its .npy header is cut or too long"))?;
    Ok((text, head.len() - rest.len() + text.len()))
}

/// A type as NumPy itself writes it, from any spelling that it reads.
fn usual_type(name: &str) -> String {
    let bare = name.trim_start_matches(['<', '>', '=', '|']);
    let sized = [("float", 'f'), ("int", 'i'), ("uint", 'u'), ("complex", 'c')]
        .into_iter()
        .find_map(|(word, letter)| {
            Some(format!("{letter}{}", bare.strip_prefix(word)?.parse::<usize>().ok()? / 8))
        });
    let code = match bare {
        "e" | "half" => "f2",
        "f" | "single" => "f4",
        "d" | "double" | "float" => "f8",
        "F" => "c8",
        "D" | "complex" => "c16",
        "b" => "i1",
        "h" => "i2",
        "i" => "i4",
        "q" | "int" => "i8",
        other => sized.as_deref().unwrap_or(other),
    };
    let is_big = name.starts_with('>') || !name.starts_with('<') && cfg!(target_endian = "big");
    format!("{}{code}", if is_big { '>' } else { '<' })
}

/// A header's text without the spellings of Python 2 and of other writers.
fn usual_text(text: &[u8]) -> String {
    let text = String::from_utf8_lossy(text).replace('"', "'");
    // Every second part is a string.
    let mut parts: Vec<String> = text.split('\'').map(String::from).collect();
    for between in parts.iter_mut().step_by(2) {
        *between = between.replace('L', "").trim_end_matches('u').into();
    }
    let key = parts.iter().position(|part| part == "descr");
    if let Some(name) = key.and_then(|key| parts.get_mut(key + 2)) {
        *name = usual_type(name);
    }
    parts.join("'")
}

/// Refuses what would make the parser allocate, recurse or multiply without bound.
fn screen(text: &[u8]) -> io::Result<()> {
    if text.iter().filter(|byte| b"([{".contains(byte)).count() > 2 {
        return Err(invalid(
            "it holds records, not plain numbers: save the one field with the LLRs",
        ));
    }
    let tuple = text.split(|&byte| byte == b'(' || byte == b'[').nth(1).unwrap_or_default();
    let tuple = String::from_utf8_lossy(
        tuple.split(|&byte| byte == b')' || byte == b']').next().unwrap_or_default(),
    );
    let sizes = tuple.split(',').map(str::trim).filter(|size| !size.is_empty());
    let bits: f64 = sizes
        .map(|size| size.parse::<u64>().map_or(f64::INFINITY, |size| (size.max(1) as f64).log2()))
        .sum();
    if bits > 56.0 { Err(invalid("its shape is damaged or absurd")) } else { Ok(()) }
}

fn element_of(dtype: &DType) -> io::Result<(Element, Kind, bool)> {
    let DType::Plain(plain) = dtype else {
        return Err(invalid("it holds records, not plain numbers"));
    };
    let (kind, class, size) = match (plain.type_char(), plain.size_field()) {
        (TypeChar::Complex, size) => (Kind::Complex, TypeChar::Float, size / 2),
        (TypeChar::Bool | TypeChar::Uint, size) => (Kind::Unsigned, TypeChar::Int, size),
        (class, size) => (Kind::Signed, class, size),
    };
    let element = match (class, size) {
        (TypeChar::Int, 1) => Element::I8,
        (TypeChar::Int, 2) => Element::I16,
        (TypeChar::Int, 4) => Element::I32,
        (TypeChar::Int, 8) => Element::I64,
        (TypeChar::Float, 2) => Element::F16,
        (TypeChar::Float, 4) => Element::F32,
        (TypeChar::Float, 8) => Element::F64,
        (TypeChar::Float, 16) => Element::F128,
        _ => return Err(invalid(format!("its type {plain} is not a real number"))),
    };
    Ok((element, kind, plain.endianness() == Endianness::Big))
}

/// Both long doubles have one name. The x87 type spells out its leading 1, as bit 63.
fn is_x87(head: &[u8], big_endian: bool) -> bool {
    let numbers = head.as_chunks::<16>().0;
    let is_zero = |number: &&[u8; 16]| number[..9] == [0; 9] && number[9] & 0x7F == 0;
    let numbers = numbers
        .iter()
        .map(|&number| if big_endian { u128::from_be_bytes(number).to_le_bytes() } else { number });
    let others: Vec<[u8; 16]> = numbers.filter(|number| !is_zero(&number)).collect();
    // Round numbers in quadruple precision look like x87 zeros.
    !others.is_empty() && others.iter().all(|number| number[7] >= 0x80)
}

pub fn open(reader: Reader) -> io::Result<Array> {
    let (head, mut data) = peek(reader, MAX_HEADER)?;
    let (text, end) = header_text(&head)?;
    let text = usual_text(text);
    screen(text.as_bytes())?;
    data.read_exact(&mut vec![0; end])?;
    let usual = [MAGIC, &[3, 0], &(text.len() as u32).to_le_bytes(), text.as_bytes()].concat();
    let header = NpyHeader::from_reader(&usual[..])
        .map_err(|error| invalid(format!("its .npy header is damaged: {error}")))?;
    let (mut element, kind, big_endian) = element_of(&header.dtype())?;
    if element == Element::F128 {
        let head;
        (head, data) = peek(data, 1 << 16)?;
        element = if is_x87(&head, big_endian) { Element::X87 } else { element };
    }
    let count = header.len();
    let shape = header.shape().to_vec();
    if header.order() == Order::Fortran && shape.iter().filter(|&&size| size > 1).count() > 1 {
        data = Box::new(
            io::Cursor::new(to_row_major(
                &mut data,
                &header,
                element.size() * if kind == Kind::Complex { 2 } else { 1 },
            )?)
            .chain(data),
        );
    }
    Ok(Array { data, element, big_endian, kind, shape, count })
}

fn to_row_major(data: &mut Reader, header: &NpyHeader, size: usize) -> io::Result<Vec<u8>> {
    let bytes = header.len() * size as u64;
    if bytes > MAX_FORTRAN_BYTES {
        let limit = MAX_FORTRAN_BYTES >> 20;
        return Err(invalid(format!(
            "it is in Fortran order and over {limit} MiB: save numpy.ascontiguousarray of it"
        )));
    }
    let mut stored = Vec::new();
    if (data.take(bytes).read_to_end(&mut stored)? as u64) < bytes {
        return Err(invalid(format!(
            "it is cut after {} of {bytes} bytes, and in Fortran order no row is whole",
            stored.len()
        )));
    }
    let mut ordered = Vec::with_capacity(stored.len());
    for index in 0..header.len() {
        let axes =
            header.shape().iter().zip(header.strides()).rev().filter(|(length, _)| **length > 1);
        let (_, place) = axes.fold((index, 0), |(rest, place), (length, stride)| {
            (rest / length, place + rest % length * stride)
        });
        ordered.extend_from_slice(&stored[place as usize * size..][..size]);
    }
    Ok(ordered)
}

/// What comes before `count` little-endian f32s.
pub fn f32_header(count: u64) -> io::Result<Vec<u8>> {
    let mut header = Vec::new();
    let dtype = DType::Plain("<f4".parse().map_err(io::Error::other)?);
    drop(
        npyz::WriteOptions::<f32>::new()
            .dtype(dtype)
            .shape(&[count])
            .writer(&mut header)
            .begin_nd()?,
    );
    Ok(header)
}

/// What comes before `count` complex floats. It has one size, so that it can be written again.
pub fn complex_header(count: u64) -> Vec<u8> {
    let text = format!("{{'descr': '<c8', 'fortran_order': False, 'shape': ({count},), }}");
    [MAGIC, &[1, 0, 118, 0], format!("{text:117}\n").as_bytes()].concat()
}
