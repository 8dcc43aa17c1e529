//! Constellations with Gray labels.

/// How bits become symbols. A symbol's *label* is its bits, the first on top.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "formats", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Modulation {
    /// A 0 is +1.
    #[default]
    #[cfg_attr(feature = "formats", serde(rename = "bpsk"))]
    Bpsk,
    /// The first bit on I, and the second on Q.
    #[cfg_attr(feature = "formats", serde(rename = "qpsk"))]
    Qpsk,
    /// The signs of I and Q, and then whether Q is the larger.
    #[cfg_attr(feature = "formats", serde(rename = "8psk"))]
    Psk8,
    /// Two bits on I, and then two on Q.
    #[cfg_attr(feature = "formats", serde(rename = "16qam"))]
    Qam16,
    /// Three bits on I, and then three on Q.
    #[cfg_attr(feature = "formats", serde(rename = "64qam"))]
    Qam64,
}

/// Those of 22.5 degrees.
pub(super) const COSINE: f32 = 0.923_879_5;
pub(super) const SINE: f32 = 0.382_683_43;

impl Modulation {
    /// In the order of their numbers in a header.
    pub const ALL: &[Self] = &[Self::Bpsk, Self::Qpsk, Self::Psk8, Self::Qam16, Self::Qam64];

    /// Bits per symbol.
    pub const fn bits(self) -> usize {
        match self {
            Self::Bpsk => 1,
            Self::Qpsk => 2,
            Self::Psk8 => 3,
            Self::Qam16 => 4,
            Self::Qam64 => 6,
        }
    }

    /// `bpsk`, `qpsk`, `8psk`, `16qam` or `64qam`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Bpsk => "bpsk",
            Self::Qpsk => "qpsk",
            Self::Psk8 => "8psk",
            Self::Qam16 => "16qam",
            Self::Qam64 => "64qam",
        }
    }

    /// The smallest amplitude on an axis or, in 8PSK, the radius.
    pub(crate) const fn level(self) -> f32 {
        match self {
            Self::Bpsk | Self::Psk8 => 1.0,
            Self::Qpsk => core::f32::consts::FRAC_1_SQRT_2,
            Self::Qam16 => 0.316_227_76,
            Self::Qam64 => 0.154_303_35,
        }
    }

    /// I and Q of the symbol with this label, whose higher bits are ignored. The mean energy is 1.
    pub const fn point(self, label: u8) -> [f32; 2] {
        const fn signed(size: f32, label: u8, bit: usize) -> f32 {
            if label >> bit & 1 == 1 { -size } else { size }
        }
        /// An axis has its sign on top, and then its size.
        const fn axis(bits: usize, label: u8) -> f32 {
            let size = match bits {
                1 => 1.0,
                2 => [1.0, 3.0][label as usize % 2],
                _ => [3.0, 1.0, 5.0, 7.0][label as usize % 4],
            };
            signed(size, label, bits - 1)
        }
        match self {
            Self::Bpsk => [signed(1.0, label, 0), 0.0],
            Self::Psk8 if label & 1 == 0 => [signed(COSINE, label, 2), signed(SINE, label, 1)],
            Self::Psk8 => [signed(SINE, label, 2), signed(COSINE, label, 1)],
            _ => {
                let bits = self.bits() / 2;
                [axis(bits, label >> bits) * self.level(), axis(bits, label) * self.level()]
            }
        }
    }

    /// What an integer's full scale stands for where symbols are written. It is above them all.
    pub const PEAK: f32 = 1.25;

    /// I and Q of the symbol that a transmission starts with.
    pub const fn pilot(self) -> [f32; 2] {
        self.point(self.pilots()[0][0])
    }

    /// The labels of the pilot, a point of about mean energy: itself and its opposite, and then
    /// both a quarter turn on. BPSK cannot turn.
    pub(crate) const fn pilots(self) -> [[u8; 2]; 2] {
        match self {
            Self::Bpsk => [[0, 1], [0, 1]],
            Self::Qpsk => [[0b00, 0b11], [0b10, 0b01]],
            Self::Psk8 => [[0b000, 0b110], [0b101, 0b011]],
            Self::Qam16 => [[0b0100, 0b1110], [0b1001, 0b0011]],
            Self::Qam64 => [[0b010_010, 0b110_110], [0b110_010, 0b010_110]],
        }
    }
}
