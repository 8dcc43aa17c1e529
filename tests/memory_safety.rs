//! Frames that reach all of the core's `unsafe`, and are small enough for Miri.

use bmst::options::{Backend, Interleaver, Llr, Schedule, Siso};
use bmst::{Code, Decoder, Params, Settings, encode_frame};

/// Rows of 70 blocks end inside a vector, and shifted reads of them wrap around.
const BLOCKS: usize = 70;

/// Decodes in a workspace of the exact size and an odd alignment, so that any stray access leaves it.
fn survives<T: Llr + From<i8>>(params: Params, settings: Settings) {
    let data: Vec<u8> = (0..params.payload_bits() / 8).map(|index| (37 * index) as u8).collect();
    let sent = encode_frame(&params, &data).unwrap();
    let llr = |at: usize| {
        let size = if at % 23 == 5 { -3 } else { 40 };
        T::from(if sent[at / 8] << (at % 8) < 128 { size } else { -size })
    };
    let llrs: Vec<T> = (0..params.code_bits() * (1 + params.memory())).map(llr).collect();
    for backend in Backend::available() {
        let settings = settings.with_backend(backend).with_iterations(2);
        let mut workspace = vec![0; 1 + params.decoder_bytes(T::PRECISION, &settings)];
        let mut decoder = Decoder::<T, _>::new(&params, &settings, &mut workspace[1..]).unwrap();
        let mut decided = Vec::new();
        for llrs in llrs.chunks(params.code_bits()) {
            decided.extend(decoder.push(llrs).unwrap().iter().flat_map(|decided| decided.bits()));
        }
        decided.extend(decoder.finish().unwrap().iter().flat_map(|decided| decided.bits()));
        assert!(<[u8]>::starts_with(&decided, &data), "{backend:?}");
    }
}

fn params(n: usize, k: usize) -> Params<'static> {
    Params::new(Code::new(n, k).unwrap(), 1).with_blocks(BLOCKS)
}

#[test]
fn freezing_and_polishing_stay_in_their_rows() {
    survives::<i8>(params(4, 2).with_memory(2), Settings::new());
    survives::<i16>(params(2, 1), Settings::new().with_siso(Siso::Butterfly));
}

#[test]
fn programs_and_deferred_signs_stay_in_their_rows() {
    survives::<i8>(
        params(8, 4).with_outer_strength(1),
        Settings::new().with_schedule(Schedule::Swift),
    );
}

#[test]
fn tables_of_interleavers_stay_in_their_rows() {
    survives::<i8>(params(2, 1).with_interleaver(Interleaver::Random(1)), Settings::new());
}
