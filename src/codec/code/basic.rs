//! HT-coset codes and their products.

use super::Component;
use crate::codec::bits::add_words;
use crate::codec::error::{Error, Result, ensure, in_range};
use core::{fmt, str::FromStr};

pub(crate) const MAX_ROWS: usize = 64;
const MAX_COMPONENTS: usize = 16;

/// The paper's Algorithm 1, on `rows` of `words` words each, with 64 blocks to a word. It is its own inverse.
#[inline(always)]
pub(crate) fn transform<W: Copy + core::ops::BitXorAssign>(rows: &mut [W], words: usize) {
    let mut span = words;
    while span < rows.len() {
        for group in rows.chunks_exact_mut(2 * span) {
            let (low, high) = group.split_at_mut(span);
            high.iter_mut().zip(low).for_each(|(high, low)| *high ^= *low);
        }
        span *= 2;
    }
}

/// Fills `rows` with the codewords of `info`, 64 blocks to a word and the first on top. The bits
/// after each row's last block are zero, and so is all if `info` is empty.
#[cfg_attr(has_avx, inline(always))]
pub(crate) fn basic_encode(code: Code, blocks: usize, info: &[u8], rows: &mut [u64]) {
    let words = blocks.div_ceil(64);
    rows.fill(0);
    let mut first_bit = 0;
    for (first, part) in code.parts().filter(|_| !info.is_empty()) {
        let rows = &mut rows[words * first..][..words * part.n];
        for bit in 0..part.k {
            let row = &mut rows[words * part.active_row(bit)..][..words];
            add_words(row, info, first_bit);
            row[words - 1] &= u64::MAX << (64 * words - blocks);
            first_bit += blocks;
        }
        transform(rows, words);
    }
}

/// A basic code: one `[N, K]` HT-coset code, or a product of several.
///
/// ```
/// let third: bmst::Code = "4,1+4,1+4,2".parse()?;
/// assert_eq!((third.rows(), third.info_rows()), (12, 4));
/// assert_eq!(bmst::Code::new(8, 4)?.to_string(), "8,4");
/// # Ok::<(), bmst::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Code {
    /// `log2(N) << 4 | K` for each component, then zeros.
    packed: [u8; MAX_COMPONENTS],
}

impl Code {
    const EMPTY: Self = Self { packed: [0; MAX_COMPONENTS] };

    /// The `[n, k]` code, for `n` of 2, 4, 8 or 16 and `k` from 1 to `n - 1`.
    ///
    /// # Errors
    /// If `n` or `k` is none of those.
    pub const fn new(n: usize, k: usize) -> Result<Self> {
        Self::EMPTY.times(n, k)
    }

    /// This code with `[n, k]` stacked after it, up to 16 components and 64 rows in all.
    ///
    /// # Errors
    /// If [`Self::new`] refuses `n` or `k`, or the product would pass those limits.
    pub const fn times(mut self, n: usize, k: usize) -> Result<Self> {
        if !matches!(n, 2 | 4 | 8 | 16) {
            return Err(Error::Invalid { name: "code length N", rule: "2, 4, 8 or 16" });
        }
        ensure!(in_range("code dimension K", k, 1, n - 1));
        let count = self.component_count();
        ensure!(in_range("code component count", count + 1, 1, MAX_COMPONENTS));
        ensure!(in_range("code row count", self.rows() + n, 2, MAX_ROWS));
        self.packed[count] = (n.ilog2() << 4) as u8 | k as u8;
        Ok(self)
    }

    /// Code bits per block: the sum of the components' `N`.
    pub const fn rows(&self) -> usize {
        self.size().n
    }

    /// Information bits per block: the sum of the components' `K`.
    pub const fn info_rows(&self) -> usize {
        self.size().k
    }

    /// The nominal rate, which leaves out the termination loss.
    pub const fn rate(&self) -> f64 {
        self.info_rows() as f64 / self.rows() as f64
    }

    /// `(N, K)` of each component, in order.
    pub fn components(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        self.parts().map(|(_, part)| (part.n, part.k))
    }

    /// The memory `m` in the paper's Tables II and III, for the 22 codes that they list.
    pub const fn paper_memory(&self) -> Option<usize> {
        if self.component_count() != 1 {
            return None;
        }
        match self.size() {
            Component { n: 8, k } => Some([11, 10, 6, 5, 5, 4, 2][k - 1]),
            Component { n: 16, k } => Some([12, 12, 8, 6, 5, 6, 5, 4, 4, 3, 3, 4, 3, 3, 2][k - 1]),
            _ => None,
        }
    }

    /// Whether it is the `[n, k]` code alone.
    pub(crate) const fn is(&self, n: u8, k: u8) -> bool {
        self.component_count() == 1 && self.rows() == n as usize && self.info_rows() == k as usize
    }

    /// The least weight of a word that is not zero.
    pub(crate) const fn distance(&self) -> usize {
        let mut least = MAX_ROWS;
        let mut index = 0;
        while index < self.component_count() {
            let part = self.component(index);
            let weight = part.n >> part.active_row(part.k - 1).count_ones();
            least = if weight < least { weight } else { least };
            index += 1;
        }
        least
    }

    /// Each component with its first row.
    pub(crate) fn parts(&self) -> impl Iterator<Item = (usize, Component)> + use<> {
        let code = *self;
        (0..code.component_count()).scan(0, move |next_row, index| {
            let first_row = *next_row;
            let part = code.component(index);
            *next_row += part.n;
            Some((first_row, part))
        })
    }

    pub(crate) const fn to_bytes(self) -> [u8; MAX_COMPONENTS] {
        self.packed
    }

    /// Undoes [`Self::to_bytes`].
    pub(crate) const fn from_bytes(packed: [u8; MAX_COMPONENTS]) -> Self {
        Self { packed }
    }

    pub(crate) const fn component(&self, index: usize) -> Component {
        Component { n: 1 << (self.packed[index] >> 4), k: (self.packed[index] & 15) as usize }
    }

    pub(crate) const fn component_count(&self) -> usize {
        MAX_COMPONENTS - u128::from_le_bytes(self.packed).leading_zeros() as usize / 8
    }

    const fn size(&self) -> Component {
        let mut sum = Component { n: 0, k: 0 };
        let mut index = 0;
        while index < self.component_count() {
            sum.n += self.component(index).n;
            sum.k += self.component(index).k;
            index += 1;
        }
        sum
    }
}

impl FromStr for Code {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        const SYNTAX: Error =
            Error::Invalid { name: "code", rule: "N,K or a product such as 4,1+4,1+4,2" };
        text.split('+').try_fold(Self::EMPTY, |code, part| {
            let (n, k) = part.split_once(',').ok_or(SYNTAX)?;
            code.times(n.trim().parse().or(Err(SYNTAX))?, k.trim().parse().or(Err(SYNTAX))?)
        })
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.parts().try_for_each(|(row, Component { n, k })| {
            write!(f, "{}{n},{k}", if row == 0 { "" } else { "+" })
        })
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Code({self})")
    }
}
