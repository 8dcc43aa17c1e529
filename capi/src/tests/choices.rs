//! What a handle makes of its configuration, and of a later change of code.

use super::*;
use crate::config::Resolved;
use bmst::options::Preset;

#[test]
fn a_handle_tells_the_size_of_its_payload_under_the_code_in_use() {
    let (decoder, _memory) = decoder(&config(8));
    let [mut before, mut after] = [0; 2];
    unsafe {
        assert_eq!(bmst_decoder_payload_bits(decoder, &mut before), BMST_OK);
        assert_eq!(bmst_decoder_set_code(decoder, c"8,2".as_ptr()), BMST_OK);
        assert_eq!(bmst_decoder_payload_bits(decoder, &mut after), BMST_OK);
        assert_eq!(bmst_decoder_payload_bits(decoder, null_mut()), BMST_ERROR_POINTER);
    }
    let mut memory = vec![0u8; 1 << 16];
    let (mut encoder, mut bits, mut sent) = (null_mut(), 0, unsafe { zeroed() });
    unsafe {
        let start = memory.as_mut_ptr().cast();
        assert_eq!(bmst_encoder_init(&config(8), start, 1 << 16, &mut encoder), BMST_OK);
        assert_eq!(bmst_encoder_set_code(encoder, c"8,2".as_ptr()), BMST_OK);
        assert_eq!(bmst_encoder_payload_bits(encoder, &mut bits), BMST_OK);
        assert_eq!(
            bmst_encoder_push(encoder, [0; 999].as_ptr(), bits.div_ceil(8), &mut sent),
            BMST_OK
        );
    }
    assert!(after > 0 && before == 2 * after && bits == after);
}

#[test]
fn a_preset_and_a_ladder_reach_the_settings() {
    let resolved = |config: bmst_config| unsafe { Resolved::new(&config) }.ok();
    let fast =
        bmst_config { code: c"16,12".as_ptr(), preset: BMST_PRESET_FAST, ..unsafe { zeroed() } };
    let Resolved { params, settings, .. } = resolved(fast).unwrap();
    assert_eq!(params, Preset::Fast.params(params.code()));
    assert!(
        settings.ladder().is_some() && settings.ladder() == Preset::Fast.settings(&params).ladder()
    );
    let own = resolved(bmst_config { program: c"K0; N1 K0".as_ptr(), ..fast }).unwrap();
    assert_eq!(own.settings.ladder().unwrap().rungs().count(), 2);
    assert!(resolved(bmst_config { preset: 9, ..fast }).is_none());
}

#[test]
#[cfg_attr(miri, ignore = "it compares a handle's padding, which has no value")]
fn a_refused_init_changes_nothing() {
    let config = config(8);
    let (mut handle, mut memory) = decoder(&config);
    let before = (handle, memory.clone());
    let (start, bytes) = (memory[1..].as_mut_ptr().cast(), memory.len() - 1);
    let lacking = bmst_config { backend: BMST_BACKEND_DSP, ..config };
    let mut message = [0; 99];
    unsafe {
        assert_eq!(bmst_config_check(&lacking, message.as_mut_ptr(), 99), BMST_ERROR_BACKEND);
        assert_eq!(bmst_decoder_init(&lacking, start, bytes, &mut handle), BMST_ERROR_BACKEND);
        assert_eq!(bmst_decoder_init(&config, start, 9, &mut handle), BMST_ERROR_MEMORY);
        let stream = bmst_stream_config { codec: bmst_config { blocks: 1, ..lacking }, ..zeroed() };
        assert_eq!(
            bmst_stream_decoder_init(&stream, start, bytes, &mut null_mut()),
            BMST_ERROR_BACKEND
        );
        assert_eq!(bmst_receiver_init(&zeroed(), start, 9999, &mut null_mut()), BMST_ERROR_MEMORY);
    }
    assert!((handle, memory) == before);
}

#[test]
#[cfg_attr(miri, ignore = "too long for an interpreter")]
fn an_adaptive_sender_changes_its_rate_and_the_receiver_tells_it() {
    unsafe extern "C" fn keep_rate(rates: *mut c_void, event: *const bmst_event) {
        let (rates, event) = unsafe { (&mut *rates.cast::<Vec<u32>>(), &*event) };
        rates.extend((event.kind == BMST_EVENT_RATE).then_some(event.detail));
        assert!(event.kind != BMST_EVENT_ENDED || unsafe { (*event.summary).intact });
    }
    let (mut samples, mut rates) = (Vec::<i16>::new(), Vec::<u32>::new());
    unsafe {
        let link = bmst_link_config {
            adaptive: 1,
            name: 5,
            modulation: BMST_MODULATION_16QAM,
            ..zeroed()
        };
        let [mut sender_bytes, mut receiver_bytes] = [0; 2];
        assert_eq!(bmst_link_get_sizes(&link, 0, &mut sender_bytes, &mut receiver_bytes), BMST_OK);
        let mut memory = vec![0u8; receiver_bytes];
        let (memory, context) = (memory.as_mut_ptr().cast(), (&raw mut samples).cast());
        let (mut sender, mut receiver, data) = (null_mut(), null_mut(), [7; 8192]);
        assert_eq!(bmst_sender_init(&link, memory, sender_bytes, &mut sender), BMST_OK);
        assert_eq!(bmst_sender_set_rate(sender, 1.0), BMST_ERROR_PARAMETER);
        assert_eq!(bmst_sender_set_rate(sender, 0.5), BMST_OK);
        assert_eq!(
            bmst_sender_push(sender, data.as_ptr(), 8192, Some(keep_symbols), context),
            BMST_OK
        );
        assert_eq!(bmst_sender_set_esn0(sender, 30.0), BMST_OK);
        assert_eq!(
            bmst_sender_push(sender, data.as_ptr(), 8192, Some(keep_symbols), context),
            BMST_OK
        );
        assert_eq!(bmst_sender_finish(sender, Some(keep_symbols), context), BMST_OK);

        let (context, count) = ((&raw mut rates).cast(), samples.len() / 2);
        assert_eq!(bmst_receiver_init(&zeroed(), memory, receiver_bytes, &mut receiver), BMST_OK);
        assert_eq!(
            bmst_receiver_push_i16(receiver, samples.as_ptr(), count, Some(keep_rate), context),
            BMST_OK
        );
        assert_eq!(bmst_receiver_finish(receiver, Some(keep_rate), context), BMST_OK);
    }
    assert_eq!(rates, [8, 8, 8, 15, 0, 0, 0, 0, 0, 0]);
}

#[test]
fn the_header_numbers_every_value_of_each_choice() {
    use bmst::options::{Backend, Schedule, Siso};
    fn check<T: Copy>(choice: &str, all: &[T], name: fn(T) -> &'static str) {
        let prefix = std::format!("#define BMST_{choice}_");
        let header = include_str!("../../include/bmst.h");
        let defined: Vec<_> =
            header.lines().filter_map(|line| line.strip_prefix(&prefix)).collect();
        let spelt = |(number, &value)| {
            std::format!("{} {number}", name(value).to_uppercase().replace('-', "_"))
        };
        assert_eq!(defined, all.iter().enumerate().map(spelt).collect::<Vec<_>>());
    }
    check("BACKEND", Backend::ALL, Backend::name);
    check("SISO", Siso::ALL, Siso::name);
    check("SCHEDULE", Schedule::ALL, Schedule::name);
}
