//! Fixed-point LLR formats and the quantiser.

use crate::codec::code::Code;
use crate::codec::error::{Error, Result, ensure, has_length, in_range};

/// The integer side of `i8` and `i16`, the two types that hold quantised LLRs.
pub trait Count: bytemuck::Pod + Ord + Into<i16> + Into<i32> + Send + Sync {
    /// The width of the type.
    const BITS: usize;
    /// The low bits of `value`.
    fn wrap(value: i32) -> Self;
}

impl Count for i8 {
    const BITS: usize = 8;
    #[inline(always)]
    fn wrap(value: i32) -> Self {
        value as i8
    }
}

impl Count for i16 {
    const BITS: usize = 16;
    #[inline(always)]
    fn wrap(value: i32) -> Self {
        value as i16
    }
}

/// The register width of a fixed-point decoder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precision {
    /// 8 bits: the fastest.
    I8,
    /// 16 bits: finer steps, at about half the speed.
    I16,
}

impl Precision {
    /// 8 or 16.
    pub const fn bits(self) -> usize {
        match self {
            Self::I8 => 8,
            Self::I16 => 16,
        }
    }

    /// The finest scale whose corrections the registers hold.
    const fn max_quarters(self) -> usize {
        match self {
            Self::I8 => 4 * 6,
            Self::I16 => 4 * 256,
        }
    }
}

/// The number format of a fixed-point decoder: three word lengths and a scale.
///
/// An LLR is `ln P(0)/P(1)`, and is held as the nearest whole number to `LLR × scale`.
///
/// ```
/// use bmst::Code;
/// use bmst::options::{Format, Precision};
/// let format = Format::new(Precision::I8, Code::new(8, 4)?);
/// let mut counts = [0i8; 4];
/// let erased = format.quantise(&[1.3, -0.1, f32::NEG_INFINITY, f32::NAN], &mut counts)?;
/// assert_eq!((format.scale(), counts, erased), (4.0, [5, 0, -127, 0], 1));
/// # Ok::<(), bmst::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    precision: Precision,
    channel_bits: usize,
    message_bits: usize,
    total_bits: usize,
    scale_quarters: usize,
}

impl Format {
    /// Words that fill `precision`, and the scale that suits `code`.
    pub const fn new(precision: Precision, code: Code) -> Self {
        let bits = precision.bits();
        let scale = match (precision, 16 * code.info_rows() / code.rows()) {
            (Precision::I16, _) => 64,
            (Precision::I8, ..=3) => 6,
            (Precision::I8, 4..=6) => 5,
            (Precision::I8, _) => 4,
        };
        let scale_quarters = 4 * scale;
        Self { precision, channel_bits: bits, message_bits: bits, total_bits: bits, scale_quarters }
    }

    /// Sets the bits of channel LLRs, messages and totals, and leaves the scale alone: see
    /// [`Self::with_fitted_scale`] and [`Self::check_scale`].
    ///
    /// Each is at least 4. Totals fit the precision, and the other two fit the totals.
    pub const fn with_word_lengths(
        self,
        channel_bits: usize,
        message_bits: usize,
        total_bits: usize,
    ) -> Self {
        Self { channel_bits, message_bits, total_bits, ..self }
    }

    /// Sets the scale, in quarters of a count per unit of LLR: up to 24 in i8, 1024 in i16.
    pub const fn with_scale_quarters(self, scale_quarters: usize) -> Self {
        Self { scale_quarters, ..self }
    }

    /// Sets the default scale for `code`, lowered until the words hold the LLRs that matter.
    /// Call it after [`Self::with_word_lengths`].
    pub const fn with_fitted_scale(self, code: Code) -> Self {
        /// The largest scale, in quarters, at which `bits` bits hold LLRs up to `llr`.
        const fn holding(bits: usize, llr: usize) -> usize {
            (2 << if bits < 4 {
                4
            } else if bits > 16 {
                16
            } else {
                bits
            }) / llr
        }
        const fn least(a: usize, b: usize) -> usize {
            if a < b { a } else { b }
        }
        // Words that fit 8 bits get the same step in either register.
        let like = if self.total_bits <= 8 { Precision::I8 } else { self.precision };
        let totals = holding(self.total_bits, if self.total_bits < 8 { 32 } else { 16 });
        let fitted =
            least(least(holding(self.channel_bits, 8), holding(self.message_bits, 16)), totals);
        // Below 2, rounded corrections fit so badly that the wider range of 0.75 wins.
        let default = Self::new(like, code).scale_quarters;
        self.with_scale_quarters(if fitted < 8 { 3 } else { least(fitted, default) })
    }

    /// Checks that the scale leaves the words room for the LLRs that matter. Without that,
    /// nothing decodes. Constructors allow it, so that hardware teams can study it.
    ///
    /// # Errors
    /// Those of [`Self::validate`], or if a total cannot hold an LLR of 9.
    pub const fn check_scale(&self) -> Result<()> {
        /// The least LLR that a total must be able to hold.
        const LEAST_RANGE: usize = 9;
        ensure!(self.validate());
        if 4 * (self.total_limit() as usize) < LEAST_RANGE * self.scale_quarters {
            return Err(Error::Invalid {
                name: "scale",
                rule: "lower for words this short, which hold no LLR of 9: fit it to them",
            });
        }
        Ok(())
    }

    /// The register width.
    pub const fn precision(&self) -> Precision {
        self.precision
    }

    /// The bits of a channel LLR.
    pub const fn channel_bits(&self) -> usize {
        self.channel_bits
    }

    /// The bits of a stored message.
    pub const fn message_bits(&self) -> usize {
        self.message_bits
    }

    /// The bits of a running total.
    pub const fn total_bits(&self) -> usize {
        self.total_bits
    }

    /// Four times [`Self::scale`], for targets without floating point.
    pub const fn scale_quarters(&self) -> usize {
        self.scale_quarters
    }

    /// Counts per unit of LLR: one over the step size.
    pub const fn scale(&self) -> f32 {
        self.scale_quarters as f32 / 4.0
    }

    /// Checks every range. Constructors call this.
    ///
    /// # Errors
    /// If a word length or the scale is out of range.
    pub const fn validate(&self) -> Result<()> {
        ensure!(in_range("total-bits", self.total_bits, 4, self.precision.bits()));
        ensure!(in_range("message-bits", self.message_bits, 4, self.total_bits));
        ensure!(in_range("channel-bits", self.channel_bits, 4, self.total_bits));
        if self.scale_quarters == 0 || self.scale_quarters > self.precision.max_quarters() {
            let rule = "from 0.25 to 6 in i8, or to 256 in i16";
            return Err(Error::Invalid { name: "scale", rule });
        }
        Ok(())
    }

    /// Quantises `llrs` into `counts`, and returns how many were NaN.
    ///
    /// A tie rounds to even, both ends saturate at the same magnitude, and NaN becomes 0.
    ///
    /// # Errors
    /// If the format is not valid or not for `T`, or the slices differ in length.
    #[cfg_attr(has_avx, inline(always))]
    pub fn quantise<T: Count>(&self, llrs: &[f32], counts: &mut [T]) -> Result<usize> {
        // Adding 1.5 × 2^23 rounds to a whole number and leaves it in the low bits.
        const ROUNDER: f32 = 12_582_912.0;
        self.is_for(T::BITS)?;
        has_length("places for quantised LLRs", counts.len(), llrs.len())?;
        let scale = self.scale();
        let limit = self.channel_limit() as f32;
        let mut erased = 0;
        for (counts, llrs) in counts.chunks_mut(1 << 16).zip(llrs.chunks(1 << 16)) {
            let mut erased_here = 0u32;
            for (count, &llr) in counts.iter_mut().zip(llrs) {
                erased_here += u32::from(llr.is_nan());
                let scaled = if llr.is_nan() { 0.0 } else { llr * scale };
                let scaled = if scaled < limit { scaled } else { limit };
                let scaled = if scaled > -limit { scaled } else { -limit };
                *count = T::wrap((scaled + ROUNDER).to_bits() as i32);
            }
            erased += erased_here as usize;
        }
        Ok(erased)
    }

    /// Validates the format, and that its registers have `bits` bits.
    pub(crate) fn is_for(&self, bits: usize) -> Result<()> {
        if bits != self.precision.bits() {
            return Err(Error::Invalid { name: "precision", rule: "that of the LLR type" });
        }
        self.validate()
    }

    pub(crate) const fn channel_limit(&self) -> i32 {
        (1 << (self.channel_bits - 1)) - 1
    }

    pub(crate) const fn message_limit(&self) -> i32 {
        (1 << (self.message_bits - 1)) - 1
    }

    pub(crate) const fn total_limit(&self) -> i32 {
        (1 << (self.total_bits - 1)) - 1
    }

    /// Whether messages or totals need clamps beyond the registers' own saturation.
    pub(crate) const fn is_narrow(&self) -> bool {
        self.message_bits < self.precision.bits()
    }
}
