//! An adaptive link: the rate follows a slow fade, from one sub-block to the next inside a frame.
//!
//! Run it with `cargo run --release --example rate_switching`.

use bmst::stream::{Event, StreamConfig, StreamDecoder, StreamEncoder};
use bmst::{Channel, Code, Llrs, Params};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

const LENGTH: usize = 240;
const MEMORY: usize = 6;

/// The link's Es/N0 in dB at sub-block `t`.
fn esn0_db(t: usize) -> f64 {
    1.0 + 5.0 * (t as f64 / 30.0).cos()
}

/// A sub-block is spread over the next `m` too, so its rate must suit the worst of them.
/// A real link would take this from a forecast, and signal the choice to the receiver.
fn code_at(t: usize) -> bmst::Result<Code> {
    let worst = (t..=t + MEMORY).map(esn0_db).fold(f64::MAX, f64::min);
    let mut k = 7;
    while k > 1 {
        let rate = k as f64 / 8.0;
        if bmst::analysis::shannon_limit_db(rate)? + 10.0 * rate.log10() + 2.0 < worst {
            break;
        }
        k -= 1;
    }
    Code::new(8, k)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // The code given here sets the row count, and the scale and thresholds for the whole frame.
    let params = Params::new(Code::new(8, 4)?, MEMORY).with_blocks(1280);
    let config = StreamConfig::new(params).with_records(false);

    let mut encoder = StreamEncoder::owned(&config)?;
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut data = Vec::new();
    let mut sent = Vec::new();
    for t in 0..LENGTH {
        let code = code_at(t)?;
        let mut piece = vec![0; code.info_rows() * params.blocks() / 8];
        rng.fill_bytes(&mut piece);
        encoder.set_code(code)?;
        encoder.push(&piece, &mut |bits| sent.extend_from_slice(bits))?;
        data.extend(piece);
    }
    encoder.finish(&mut |bits| sent.extend_from_slice(bits))?;

    let mut decoder = StreamDecoder::owned(&config)?;
    let mut llrs = vec![0.0; params.code_bits()];
    let mut received = Vec::new();
    let mut take = |event: Event| match event {
        Event::Bytes(bytes) => received.extend_from_slice(bytes),
        Event::SubBlock(decision) if decision.status().index().is_multiple_of(16) => {
            let t = decision.status().index() as usize;
            println!("sub-block {t:3}: Es/N0 {:4.1} dB, code [{}]", esn0_db(t), decision.code());
        }
        _ => {}
    };
    for (t, code_bits) in sent.chunks(params.code_bits() / 8).enumerate() {
        // At rate 1, Eb/N0 is Es/N0.
        Channel::new(esn0_db(t), 1.0, t as u64)?.transmit(code_bits, &mut llrs)?;
        decoder.set_code(code_at(t)?)?;
        decoder.push(Llrs::F32(&llrs), &mut take)?;
    }
    decoder.finish(&mut take)?;
    println!("{} bytes at a mean rate of {:.2}", data.len(), data.len() as f64 / sent.len() as f64);
    if received == data { Ok(()) } else { Err("the link lost data".into()) }
}
