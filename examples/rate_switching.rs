//! A closed loop: the receiver reports Es/N0, and the sender sets its rate by that report, ten
//! sub-blocks late. The channel is a satellite's pass, which rises by 8 dB and falls again.
//!
//! Run it with `cargo run --release --example rate_switching`. A number after it is another seed.

use bmst::analysis::shannon_limit_db;
use bmst::link::{LinkConfig, LinkEvent, Receiver, ReceiverConfig, Sender};
use bmst::modem::Modulation;
use bmst::options::Preset;
use bmst::sim::{Air, Impairments};
use bmst::{Channel, stream::Event};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};
use std::collections::VecDeque;

const PASS_SYMBOLS: f64 = 20e6;
const LATE_UNITS: usize = 10;
/// It covers the fall of Es/N0 while a report is on its way, and the noise in the report.
const MARGIN_DB: f64 = 0.45;
/// The sender's tail must go out before the pass ends.
const TAIL_SYMBOLS: f64 = 250e3;

fn esn0_db(symbol: f64) -> f64 {
    6.5 - 8.0 * (2.0 * symbol / PASS_SYMBOLS - 1.0).abs().min(1.0)
}

/// The bits that a symbol of QPSK can carry at `esn0_db`: twice the rate whose limit that is.
fn capacity(esn0_db: f64) -> bmst::Result<f64> {
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..14 {
        let rate = f64::midpoint(low, high);
        let fits = shannon_limit_db(rate)? + 10.0 * (2.0 * rate).log10() < esn0_db;
        (low, high) = if fits { (rate, high) } else { (low, rate) };
    }
    Ok(low + high)
}

/// All that the receiver has told.
#[derive(Default)]
struct Ground {
    data: Vec<u8>,
    /// Reports of Es/N0 that are on their way back.
    reports: VecDeque<f32>,
    units: usize,
}

impl Ground {
    fn take(&mut self, event: LinkEvent) {
        match event {
            LinkEvent::Stream(Event::Bytes(bytes)) => self.data.extend_from_slice(bytes),
            LinkEvent::Rate { sample, rate, esn0_db, .. } => {
                self.reports.push_back(esn0_db);
                if self.units.is_multiple_of(40) {
                    println!(
                        "symbol {sample:8}: Es/N0 {esn0_db:4.1} dB, rate {:2}/16",
                        16.0 * rate
                    );
                }
                self.units += 1;
            }
            _ => {}
        }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let seed = std::env::args().nth(1).map_or(Ok(1), |seed| seed.parse())?;
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let link = LinkConfig::new(LinkConfig::ADAPTIVE_PARAMS)
        .with_modulation(Modulation::Qpsk)
        .adaptive(random.next_u32());
    let mut sender = Sender::owned(&link)?;
    let mut receiver = Receiver::owned(&ReceiverConfig::new().with_preset(Preset::Fast))?;
    let mut air = Air::new(Channel::new(0.0, 1.0, seed)?, Impairments::default(), seed)?;

    let (mut sent, mut ground, mut symbols) = (Vec::new(), Ground::default(), 0.0);
    let mut is_over = false;
    while !is_over {
        // A unit is reported only once the next has been sent, which makes one of the ten.
        while ground.reports.len() >= LATE_UNITS
            && let Some(report) = ground.reports.pop_front()
        {
            sender.set_esn0(f64::from(report) - MARGIN_DB)?;
        }
        let mut points = Vec::new();
        let mut map = |labels: &[u8]| {
            points.extend(labels.iter().map(|&label| Modulation::Qpsk.point(label)))
        };
        is_over = symbols > PASS_SYMBOLS - TAIL_SYMBOLS;
        if is_over {
            sender.finish(&mut map)?;
        } else {
            let mut piece = [0; 1024];
            random.fill_bytes(&mut piece);
            sender.push(&piece, &mut map)?;
            sent.extend(piece);
        }
        let mut heard = Vec::new();
        for run in points.chunks(1024) {
            air.set_sigma((0.5 / 10f64.powf(esn0_db(symbols) / 10.0)).sqrt());
            air.pass(run, &mut |samples| heard.extend_from_slice(samples));
            symbols += run.len() as f64;
        }
        receiver.push_f32(&heard, &mut |event| ground.take(event))?;
    }
    receiver.finish(&mut |event| ground.take(event))?;

    let moments =
        (0..50).map(|moment| capacity(esn0_db((f64::from(moment) + 0.5) * symbols / 50.0)));
    let most_bits = moments.sum::<bmst::Result<f64>>()? / 50.0 * symbols;
    let share = 8.0 * sent.len() as f64 / most_bits;
    println!("{} bytes in {symbols} symbols: {:.1}% of capacity", sent.len(), 100.0 * share);
    if ground.data == sent { Ok(()) } else { Err("the link lost data".into()) }
}
