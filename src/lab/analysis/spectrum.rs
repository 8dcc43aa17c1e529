//! Weight enumerators, and the bounds and memories that follow from them.

use super::capacity::{first_db_where, from_db, shannon_limit_db};
use crate::codec::code::{Code, transform};
use crate::codec::error::{Error, Result};

/// One term `count · X^input_weight · Y^output_weight` of a weight enumerator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    /// Ones among the information bits.
    pub input_weight: usize,
    /// Ones among the code bits.
    pub output_weight: usize,
    /// Code words with those weights.
    pub count: u64,
}

/// The input-output weight enumerators of a code's components.
#[derive(Clone, Debug)]
pub struct Spectrum {
    code: Code,
    components: Vec<Vec<Term>>,
}

impl Spectrum {
    /// Counts the words of each component of `code`.
    pub fn new(code: Code) -> Self {
        let enumerate = |(_, part): (usize, crate::codec::code::Component)| {
            let mut counts = [[0; 17]; 16];
            for info in 0..1u64 << part.k {
                let mut word = [0; 16];
                (0..part.k).for_each(|bit| word[part.active_row(bit)] = info >> bit & 1);
                transform(&mut word[..part.n], 1);
                counts[info.count_ones() as usize][word.iter().sum::<u64>() as usize] += 1;
            }
            let weights =
                (0..=part.k).flat_map(|input| (0..=part.n).map(move |output| (input, output)));
            let terms = weights.map(|(input_weight, output_weight)| Term {
                input_weight,
                output_weight,
                count: counts[input_weight][output_weight],
            });
            terms.filter(|term| term.count > 0).collect()
        };
        Self { code, components: code.parts().map(enumerate).collect() }
    }

    /// Each component's terms, by input weight and then output weight.
    pub fn components(&self) -> impl Iterator<Item = &[Term]> {
        self.components.iter().map(Vec::as_slice)
    }

    /// The union bound on the basic code's BER.
    pub fn union_bound(&self, ebn0_db: f64) -> f64 {
        let esn0 = self.code.rate() * from_db(ebn0_db);
        let errors = |term: &Term| {
            let mistaken = libm::erfc((term.output_weight as f64 * esn0).sqrt()) / 2.0;
            term.count as f64 * term.input_weight as f64 * mistaken
        };
        self.components.iter().flatten().map(errors).sum::<f64>() / self.code.info_rows() as f64
    }

    /// The genie-aided bound on BMST's BER: the union bound, `10·log10(m + 1)` dB to the left.
    ///
    /// It is a lower bound where the union bound is tight, below a BER of about 1e-3.
    pub fn genie_bound(&self, memory: usize, ebn0_db: f64) -> f64 {
        self.union_bound(ebn0_db + 10.0 * (memory as f64 + 1.0).log10())
    }

    /// The Eb/N0 at which the genie-aided bound is `ber`. Memory 0 gives the paper's `γ_K`.
    ///
    /// # Errors
    /// If the error rate is out of range.
    pub fn required_db(&self, memory: usize, ber: f64) -> Result<f64> {
        if !(1e-30..=0.1).contains(&ber) {
            return Err(Error::Invalid { name: "target-ber", rule: "from 1e-30 to 0.1" });
        }
        Ok(first_db_where(|ebn0_db| self.genie_bound(memory, ebn0_db) <= ber))
    }

    /// The paper's procedure: the memory that moves `γ_K` nearest to the Shannon limit.
    ///
    /// # Errors
    /// If the error rate is out of range.
    pub fn memory_for(&self, ber: f64) -> Result<usize> {
        let gap_db = self.required_db(0, ber)? - shannon_limit_db(self.code.rate())?;
        Ok((from_db(gap_db) - 1.0).round() as usize)
    }
}

/// The paper's memory for `code` or, where it gives none, its procedure's for a BER of 1e-5.
pub fn default_memory(code: Code) -> usize {
    code.paper_memory().unwrap_or_else(|| Spectrum::new(code).memory_for(1e-5).unwrap_or_default())
}
