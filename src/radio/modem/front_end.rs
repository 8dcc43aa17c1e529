//! From a radio's samples to one for each symbol, with the carrier still on them.

use super::conditioner::Conditioner;
use super::resampler::Resampler;
use super::timing::{RATE, Timing};
use super::waveform::Waveform;

/// Samples are filtered so many at a time, so that no result depends on how they arrive.
const RUN: usize = 4096;
const PIECE: usize = 1024;

pub(crate) struct FrontEnd {
    pub waveform: Waveform,
    waiting: Vec<[f32; 2]>,
    conditioner: Conditioner,
    cleaned: Vec<[f32; 2]>,
    /// What brings the first samples that were heard to about 1, so that no power overflows.
    scale: f32,
    filter: Resampler,
    timing: Timing,
    symbols: Vec<[f32; 2]>,
}

impl FrontEnd {
    pub fn new(waveform: Waveform) -> Self {
        Self {
            waveform,
            waiting: Vec::new(),
            conditioner: Conditioner::default(),
            cleaned: Vec::new(),
            scale: 0.0,
            filter: waveform.matched_filter(RATE as f64),
            timing: Timing::new(waveform.rolloff()),
            symbols: Vec::new(),
        }
    }

    /// Takes samples from the start of `samples`, and says whether that makes a run.
    pub fn fill(&mut self, samples: &mut &[[f32; 2]]) -> bool {
        let (now, later) = samples.split_at(samples.len().min(RUN - self.waiting.len()));
        self.waiting.extend_from_slice(now);
        *samples = later;
        self.waiting.len() == RUN
    }

    /// Gives the symbols that are ready, and the clock's error. `offset` is where the carrier is, in turns a symbol.
    pub fn run(&mut self, offset: f64, is_end: bool) -> (&[[f32; 2]], f64) {
        self.cleaned.clear();
        let room = &mut [[0.0; 2]; PIECE];
        for piece in self.waiting.chunks(PIECE) {
            let (piece, peak) = self.conditioner.clean(piece, room);
            if self.scale == 0.0 && peak > 1e-30 {
                self.scale = peak.recip();
            }
            self.cleaned.extend(piece.iter().map(|sample| sample.map(|part| part * self.scale)));
        }
        self.waiting.clear();
        if is_end {
            let rest = (self.waveform.reach() + 2) as f64 * self.waveform.samples();
            self.cleaned.resize(self.cleaned.len() + rest as usize, [0.0; 2]);
        }
        self.filter.push(&self.cleaned, offset / self.waveform.samples(), &mut self.timing.samples);
        self.symbols.clear();
        self.timing.run(is_end, &mut self.symbols);
        (&self.symbols, self.timing.clock_error)
    }
}

#[test]
fn it_finds_the_symbols_of_a_fast_clock() {
    use super::{modulation::Modulation, waveform::Shaper};
    let sent: Vec<_> = super::test_noise::noise(60_000, 6)
        .iter()
        .map(|noise| Modulation::Qpsk.point((noise[0] * 1e4) as i32 as u8))
        .collect();
    let samples = Shaper::new(Waveform::new(2.7 / 1.000_09, 0.35).unwrap()).push(&sent).to_vec();
    let mut front = FrontEnd::new(Waveform::new(2.7, 0.35).unwrap());
    let (mut rest, mut heard, mut clock) = (&samples[3..], Vec::new(), 0.0);
    while front.fill(&mut rest) {
        let (symbols, error) = front.run(0.01, false);
        heard.extend(symbols.iter().map(|symbol| symbol[0]));
        clock = error;
    }
    assert!((clock - 90e-6).abs() < 5e-6, "{clock}");
    let matches = |delay: usize| {
        heard[delay..]
            .iter()
            .zip(&sent)
            .all(|(heard, sent)| (heard / front.scale - sent[0]).abs() < 0.3)
    };
    assert!(heard.len() > 50_000 && (0..300).any(matches));
}
