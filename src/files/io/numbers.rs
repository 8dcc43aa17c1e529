//! The binary number types that a file of LLRs may hold.

/// The type of one number.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Element {
    /// A signed byte.
    I8,
    /// A signed 16-bit integer.
    I16,
    /// A signed 32-bit integer.
    I32,
    /// A signed 64-bit integer.
    I64,
    /// Half precision.
    F16,
    /// Single precision.
    F32,
    /// Double precision.
    F64,
    /// NumPy's long double on x86-64: the 80-bit type, padded to 16 bytes.
    X87,
    /// NumPy's long double elsewhere.
    F128,
    /// A signed integer in three bytes.
    I24,
}

/// A number with a sign and 15 bits of exponent in `top`, and the bits after its leading 1.
fn long_double(top: u16, fraction: u64) -> f32 {
    let size = match top & 0x7FFF {
        0x7FFF if fraction != 0 => f64::NAN,
        power => (1.0 + fraction as f64 / 2f64.powi(64)) * 2f64.powi(i32::from(power) - 16383),
    };
    (if top >> 15 == 1 { -size } else { size }) as f32
}

impl Element {
    pub(crate) fn size(self) -> usize {
        match self {
            Self::I8 => 1,
            Self::I16 | Self::F16 => 2,
            Self::I24 => 3,
            Self::I32 | Self::F32 => 4,
            Self::I64 | Self::F64 => 8,
            Self::X87 | Self::F128 => 16,
        }
    }

    /// Appends the whole little-endian numbers in `bytes` to `values`.
    pub(crate) fn convert(self, bytes: &[u8], values: &mut Vec<f32>) {
        fn each<const SIZE: usize>(
            bytes: &[u8],
            values: &mut Vec<f32>,
            read: impl Fn([u8; SIZE]) -> f32,
        ) {
            values.extend(bytes.as_chunks().0.iter().map(|&number| read(number)));
        }
        // The most negative count has no opposite, so it is taken as the one above it.
        match self {
            Self::I8 => {
                each(bytes, values, |number| i8::from_le_bytes(number).max(-i8::MAX).into())
            }
            Self::I16 => {
                each(bytes, values, |number| i16::from_le_bytes(number).max(-i16::MAX).into())
            }
            Self::I24 => each(bytes, values, |[low, middle, high]| {
                (i32::from_le_bytes([0, low, middle, high]) >> 8) as f32
            }),
            Self::I32 => each(bytes, values, |number| i32::from_le_bytes(number) as f32),
            Self::I64 => each(bytes, values, |number| i64::from_le_bytes(number) as f32),
            Self::F16 => each(bytes, values, |number| half::f16::from_le_bytes(number).into()),
            Self::F32 => each(bytes, values, f32::from_le_bytes),
            Self::F64 => each(bytes, values, |number| f64::from_le_bytes(number) as f32),
            Self::X87 => each(bytes, values, |number| {
                let bits = u128::from_le_bytes(number);
                long_double((bits >> 64) as u16, (bits as u64) << 1)
            }),
            Self::F128 => each(bytes, values, |number| {
                let bits = u128::from_le_bytes(number);
                long_double((bits >> 112) as u16, (bits >> 48) as u64)
            }),
        }
    }
}
