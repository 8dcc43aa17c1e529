//! After construction, neither end of a link touches the heap.
#![allow(unsafe_code)]

use bmst::any_decoder::Llrs;
use bmst::link::{LinkConfig, LinkEvent, Receiver, ReceiverConfig, Sender};
use bmst::options::{Backend, Interleaver, Llr};
use bmst::stream::{StreamConfig, StreamDecoder, StreamEncoder};
use bmst::{Code, Decoder, Encoder, Params, Settings};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: both calls go to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: passed on from the caller.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: passed on from the caller.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn run<T: Llr>(backend: Backend, interleaver: Interleaver) {
    let code = |k| Code::new(8, k).unwrap();
    let params =
        |k, memory| Params::new(code(k), memory).with_blocks(64).with_interleaver(interleaver);
    let settings = Settings::new().with_backend(backend).with_soft_output(true);
    let before = ALLOCATIONS.get();
    let mut encoder = Encoder::owned(&params(1, 6)).unwrap();
    let mut decoder = Decoder::<T, _>::owned(&params(1, 6), &settings).unwrap();
    let constructed = ALLOCATIONS.get();
    assert!(constructed > before, "the counter works");

    let steps = [1, 2, 3, 4, 5, 6, 7, 6, 5, 4, 3, 2, 1];
    let info = [0x6D; 56];
    for (k, memory) in [(1, 6), (7, 2), (4, 5)] {
        encoder.reconfigure(&params(k, memory)).unwrap();
        decoder.reconfigure(&params(k, memory), &settings).unwrap();
        let mut right = 0;
        for t in 0.. {
            let bits = match steps.get(t) {
                Some(&k) => {
                    encoder.set_code(code(k)).unwrap();
                    decoder.set_code(code(k)).unwrap();
                    encoder.push(&info[..8 * k]).ok()
                }
                None => encoder.finish(),
            };
            let decided = match bits {
                Some(bits) => {
                    let llrs: [f32; 512] = std::array::from_fn(|at| {
                        if bits[at / 8] << (at % 8) < 0x80 { 6.0 } else { -6.0 }
                    });
                    let mut counts = [T::zeroed(); 512];
                    decoder.format().quantise(&llrs, &mut counts).unwrap();
                    decoder.push(&counts).unwrap()
                }
                None => match decoder.finish().unwrap() {
                    None => break,
                    decided => decided,
                },
            };
            right += usize::from(
                decided.is_some_and(|decided| decided.bits() == &info[..8 * steps[right]]),
            );
        }
        assert_eq!(right, steps.len());
    }
    assert_eq!(ALLOCATIONS.get(), constructed);
}

#[test]
fn nothing_is_allocated_through_changes_of_rate_and_memory() {
    for backend in Backend::available() {
        for interleaver in [Interleaver::QuasiCyclic(1), Interleaver::Random(1)] {
            run::<i8>(backend, interleaver);
            run::<i16>(backend, interleaver);
        }
    }
}

#[test]
fn a_stream_allocates_nothing_even_when_damaged_and_cut() {
    let config =
        StreamConfig::new(Params::new(Code::new(8, 4).unwrap(), 3).with_blocks(64)).with_length(40);
    let mut memories = [config.encoder_bytes(), config.decoder_bytes()].map(|bytes| vec![0; bytes]);
    let mut llrs: Vec<i8> = Vec::with_capacity(200_000);
    let before = ALLOCATIONS.get();
    let [sender, receiver] = &mut memories;
    let mut encoder = StreamEncoder::new(&config, &mut sender[..]).unwrap();
    let mut send = |bits: &[u8]| {
        llrs.extend(
            (0..8 * bits.len()).map(|at| if bits[at / 8] << (at % 8) < 0x80 { 20 } else { -20 }),
        );
    };
    encoder.push(&[0x6D; 9000], &mut send).unwrap();
    encoder.finish(&mut send).unwrap();
    llrs[30_000..36_000].fill(0);
    let mut decoder = StreamDecoder::new(&config, &mut receiver[..]).unwrap();
    decoder.push(Llrs::I8(&llrs[..llrs.len() - 1024]), &mut |_| ()).unwrap();
    let summary = decoder.finish(&mut |_| ()).unwrap();
    assert!(summary.damaged && summary.bytes >= 8192);
    assert_eq!(ALLOCATIONS.get(), before);
}

#[test]
fn a_link_allocates_nothing_even_when_it_mends_a_slip() {
    let link = LinkConfig::new(Params::outer(Code::new(8, 4).unwrap())).fitted_to(9000);
    let [mut sending, mut receiving] =
        [link.sender_bytes(), link.receiver_bytes(100)].map(|bytes| vec![0; bytes]);
    let mut samples: Vec<[i16; 2]> = Vec::with_capacity(link.symbols(9000).unwrap() as usize);
    let before = ALLOCATIONS.get();
    let mut sender = Sender::new(&link, &mut sending[..]).unwrap();
    let mut send = |labels: &[u8]| {
        samples.extend(labels.iter().map(|&label| [99 - 198 * i16::from(label), 0]))
    };
    sender.push(&[0x6D; 9000], &mut send).unwrap();
    sender.finish(&mut send).unwrap();
    samples.remove(70_000);
    let mut summary = None;
    let mut receiver = Receiver::new(&ReceiverConfig::new(), &mut receiving[..]).unwrap();
    let mut take = |event: LinkEvent| {
        if let LinkEvent::Ended(ended) = event {
            summary = Some(ended);
        }
    };
    receiver.push_i16(&samples, &mut take).unwrap();
    assert!(summary.is_some_and(|summary| summary.is_intact() && summary.mended > 0));
    assert_eq!(ALLOCATIONS.get(), before);
}
