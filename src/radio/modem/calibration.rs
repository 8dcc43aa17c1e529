//! Tones LLRs down where known symbols show more errors than they admit, as hard or clipped samples do.

/// The sums forget this share with each run.
const FORGETTING: f32 = 1.0 / 16.0;
const STEP: f32 = 0.85;
const LEAST_TRUST: f32 = 0.02;

#[derive(Clone, Copy, Default)]
pub(crate) struct Calibration {
    bits: f32,
    wrong: f32,
    admitted: f32,
    /// What LLRs are multiplied by, once they have been found wanting.
    trust: Option<f32>,
}

/// The errors that LLRs expect, in counts of `unit`.
fn admitted(counts: &[i16], unit: f32) -> f32 {
    let chance = |&count: &i16| {
        let part = f32::from(count).abs() * (unit / 16.0);
        let root = 1.0 + part * (1.0 + 0.5 * part);
        (1.0 + (0..4).fold(root, |power, _| power * power)).recip()
    };
    // Eight sums side by side can share a vector.
    let (runs, rest) = counts.as_chunks::<8>();
    let add =
        |sums: [f32; 8], run: &[i16; 8]| core::array::from_fn(|at| sums[at] + chance(&run[at]));
    runs.iter().fold([0.0; 8], add).into_iter().chain(rest.iter().map(chance)).sum()
}

impl Calibration {
    pub fn is_new(&self) -> bool {
        self.bits == 0.0
    }

    pub fn trust(&self) -> f32 {
        self.trust.unwrap_or(1.0)
    }

    /// Takes the LLRs of bits that are known to be 0, at `scale` counts to the unit.
    pub fn hear(&mut self, counts: &[i16], scale: f32) {
        let wrong = counts.iter().filter(|&&count| count < 0).count();
        let own = [counts.len() as f32, wrong as f32, admitted(counts, scale.recip())];
        for (sum, own) in [&mut self.bits, &mut self.wrong, &mut self.admitted].into_iter().zip(own)
        {
            *sum += own - FORGETTING * *sum;
        }
        let chance =
            if self.trust.is_some() { 0.5 } else { 4.0 * libm::sqrtf(self.admitted) + 2.5 };
        self.trust = (self.wrong > 2.0 * self.admitted + chance).then(|| {
            let wanted = self.wrong / self.bits * counts.len() as f32;
            let mut trusts = core::iter::successors(Some(1.0), |trust| Some(trust * STEP));
            trusts
                .find(|&trust| {
                    trust < LEAST_TRUST || admitted(counts, trust / scale) >= STEP * wanted
                })
                .unwrap_or(1.0)
        });
    }
}

#[test]
fn hard_decisions_get_the_llr_of_their_error_rate() {
    let mut calibration = Calibration::default();
    calibration.hear(&[80; 250], 4.0);
    assert_eq!(calibration.trust(), 1.0);
    let counts: [i16; 250] = core::array::from_fn(|at| if at % 50 == 0 { -80 } else { 80 });
    (0..40).for_each(|_| calibration.hear(&counts, 4.0));
    assert!((20.0 * calibration.trust() - libm::logf(49.0)).abs() < 0.6);
}
