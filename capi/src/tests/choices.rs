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
