//! Each kernel, the quantiser, the encoder and whole frames. Run with `cargo bench`.
//!
//! Kernels are timed where they run: inside a decode of [8,4] at 1.2 dB, between two trace calls.

use bmst::basic::SoftDecoder;
use bmst::inspect::{Node, ReferenceDecoder, Update};
use bmst::options::{Backend, Format, Interleaver, Llr, Precision, Siso};
use bmst::{Channel, Code, Decoder, Encoder, Params, Settings, encode_frame};
use criterion::{Criterion, Throughput};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};
use std::hint::black_box;
use std::time::{Duration, Instant};

const LENGTH: usize = 100;

type Trace<'a> = &'a mut dyn FnMut(&Update);

/// A frame of random data at 1.2 dB.
struct Frame {
    params: Params<'static>,
    llrs: Vec<f32>,
}

impl Frame {
    fn new(interleaver: Interleaver<'static>, length: usize) -> bmst::Result<Self> {
        let params = Params::new(Code::new(8, 4)?, 5).with_interleaver(interleaver);
        let mut data = vec![0; length * params.info_bits() / 8];
        Xoshiro256PlusPlus::seed_from_u64(1).fill_bytes(&mut data);
        let sent = encode_frame(&params, &data)?;
        let mut llrs = vec![0.0; 8 * sent.len()];
        Channel::new(1.2, 0.5, 2)?.transmit(&sent, &mut llrs)?;
        Ok(Self { params, llrs })
    }

    /// Something that decodes the frame each time it is called.
    fn decoder<T: Llr>(
        &self,
        settings: Settings,
    ) -> bmst::Result<impl FnMut(Trace) -> bmst::Result<()>> {
        let mut decoder = Decoder::<T, _>::owned(&self.params, &settings)?;
        let mut counts = vec![T::zeroed(); self.llrs.len()];
        decoder.format().quantise(&self.llrs, &mut counts)?;
        Ok(move |trace: Trace| {
            for sub_block in counts.chunks(self.params.code_bits()) {
                black_box(decoder.push_traced(sub_block, trace)?);
            }
            while black_box(decoder.finish_traced(trace)?).is_some() {}
            Ok(())
        })
    }
}

/// Time per edge of a layer. Only updates that follow one of the other kind count, and not those
/// that start or end a sub-block's work: then little but the kernel ran in between.
fn kernels<T: Llr>(criterion: &mut Criterion, frame: &Frame) -> bmst::Result<()> {
    let mut group = criterion.benchmark_group(format!("kernel/i{}", T::PRECISION.bits()));
    group.throughput(Throughput::Elements(frame.params.code_bits() as u64));
    let cases = [
        ("check", Node::Check, Siso::Auto),
        ("map", Node::Code, Siso::Map),
        ("max-log", Node::Code, Siso::MaxLog),
        ("hadamard", Node::Code, Siso::Hadamard),
        ("butterfly", Node::Code, Siso::Butterfly),
    ];
    for backend in Backend::available() {
        for (name, node, siso) in cases {
            let mut decode =
                frame.decoder::<T>(Settings::new().with_backend(backend).with_siso(siso))?;
            let mut timed = |wanted: u64| {
                let mut spent = Duration::ZERO;
                let mut edges = 0;
                let mut before = (Instant::now(), node, 0);
                while edges < wanted {
                    let mut trace = |update: &Update| {
                        let is_next = before.1 != node
                            && before.2 == update.sub_block()
                            && update.layer() > update.sub_block();
                        if update.node() == node && is_next {
                            (spent, edges) =
                                (spent + before.0.elapsed(), edges + update.edges().len() as u64);
                        }
                        before = (Instant::now(), update.node(), update.sub_block());
                    };
                    decode(&mut trace).expect("the frame is whole");
                }
                spent.mul_f64(wanted as f64 / edges as f64)
            };
            group.bench_function(format!("{name}/{}", backend.name()), |bencher| {
                bencher.iter_custom(&mut timed)
            });
        }
    }
    Ok(())
}

fn frames(criterion: &mut Criterion, frame: &Frame) -> bmst::Result<()> {
    let mut group = criterion.benchmark_group("frame");
    group.throughput(Throughput::Elements((LENGTH * frame.params.info_bits()) as u64));
    for backend in Backend::available() {
        let settings = Settings::new().with_backend(backend);
        let mut narrow = frame.decoder::<i8>(settings)?;
        let mut wide = frame.decoder::<i16>(settings)?;
        group.bench_function(format!("i8/{}", backend.name()), |bencher| {
            bencher.iter(|| narrow(&mut |_| ()))
        });
        group.bench_function(format!("i16/{}", backend.name()), |bencher| {
            bencher.iter(|| wide(&mut |_| ()))
        });
    }
    let uniform = Frame::new(Interleaver::Random(0), LENGTH)?;
    let mut fast = uniform.decoder::<i8>(Settings::new())?;
    let mut paper = ReferenceDecoder::paper(&uniform.params, &Settings::paper())?;
    group.bench_function("i8/uniform-interleavers", |bencher| bencher.iter(|| fast(&mut |_| ())));
    group.bench_function("paper", |bencher| {
        bencher.iter(|| {
            uniform
                .llrs
                .chunks(uniform.params.code_bits())
                .try_for_each(|llrs| paper.push(llrs).map(drop))?;
            while paper.finish()?.is_some() {}
            bmst::Result::Ok(())
        });
    });
    Ok(())
}

/// The basic code on its own, in blocks a second: for the code bits alone, and with a priori values and the data bits.
fn blocks<T: Llr>(criterion: &mut Criterion, frame: &Frame) -> bmst::Result<()> {
    const BLOCKS: usize = 1024;
    let mut group = criterion.benchmark_group(format!("blocks/i{}", T::PRECISION.bits()));
    group.throughput(Throughput::Elements(BLOCKS as u64));
    for code in [Code::new(8, 4)?, Code::new(16, 11)?] {
        for siso in [Siso::Map, Siso::MaxLog, Siso::Butterfly] {
            let decoder = SoftDecoder::<T>::new(code, &Settings::new().with_siso(siso))?;
            let mut inputs = vec![T::zeroed(); (code.rows() + code.info_rows()) * BLOCKS];
            decoder.format().quantise(&frame.llrs[..inputs.len()], &mut inputs)?;
            let (llrs, prior) = inputs.split_at(code.rows() * BLOCKS);
            let (mut of_code, mut of_data) = (llrs.to_vec(), prior.to_vec());
            group.bench_function(format!("{code}/{}/code", siso.name()), |bencher| {
                bencher.iter(|| decoder.decode(black_box(llrs), None, Some(&mut of_code), None))
            });
            group.bench_function(format!("{code}/{}/both", siso.name()), |bencher| {
                bencher.iter(|| {
                    decoder.decode(
                        black_box(llrs),
                        Some(prior),
                        Some(&mut of_code),
                        Some(&mut of_data),
                    )
                })
            });
        }
    }
    Ok(())
}

fn ends(criterion: &mut Criterion, frame: &Frame) -> bmst::Result<()> {
    let params = frame.params;
    let mut group = criterion.benchmark_group("sub-block");
    group.throughput(Throughput::Elements(params.code_bits() as u64));
    let llrs = &frame.llrs[..params.code_bits()];
    let format = Format::new(Precision::I8, params.code());
    let mut counts = vec![0i8; llrs.len()];
    group.bench_function("quantise", |bencher| {
        bencher.iter(|| format.quantise(black_box(llrs), &mut counts))
    });
    for (name, interleaver) in
        [("encode/qc", Interleaver::QuasiCyclic(0)), ("encode/uniform", Interleaver::Random(0))]
    {
        let mut encoder = Encoder::owned(&params.with_interleaver(interleaver))?;
        let info = vec![0xA7; params.info_bits() / 8];
        group.bench_function(name, |bencher| {
            bencher.iter(|| encoder.push(black_box(&info)).map(|code| code[0]))
        });
    }
    Ok(())
}

fn main() -> bmst::Result<()> {
    let quick = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(500));
    let mut criterion = quick.measurement_time(Duration::from_secs(2)).configure_from_args();
    let frame = Frame::new(Interleaver::QuasiCyclic(0), LENGTH)?;
    ends(&mut criterion, &frame)?;
    kernels::<i8>(&mut criterion, &frame)?;
    kernels::<i16>(&mut criterion, &frame)?;
    blocks::<i8>(&mut criterion, &frame)?;
    blocks::<i16>(&mut criterion, &frame)?;
    frames(&mut criterion, &frame)?;
    criterion.final_summary();
    Ok(())
}
