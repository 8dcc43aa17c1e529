//! The basic code on its own.

use super::*;

#[test]
fn three_blocks_come_back_and_a_refused_call_writes_nothing() {
    let (data, mut sent) = ([1, 0, 1, 1, 1, 0], [9; 12]);
    let config = bmst_config { code: c"4,2".as_ptr(), ..unsafe { zeroed() } };
    let (mut of_code, mut of_data) = ([7i8; 12], [7i8; 6]);
    unsafe {
        let mut encode =
            |count| bmst_basic_encode(config.code, data.as_ptr(), 6, sent.as_mut_ptr(), count);
        assert_eq!(
            [encode(11), encode(8), encode(12)],
            [BMST_ERROR_LENGTH, BMST_ERROR_LENGTH, BMST_OK]
        );
        let llrs = sent.map(|bit| 8 - 16 * bit as i8);
        let (input, code_out, data_out) =
            (llrs.as_ptr(), of_code.as_mut_ptr(), of_data.as_mut_ptr());
        let long_words = bmst_config { precision: 16, ..config };
        for (error, expected) in [
            (
                bmst_basic_decode_i8(&config, input, code_out, 12, null(), data_out, 4),
                BMST_ERROR_LENGTH,
            ),
            (
                bmst_basic_decode_i8(&config, input, code_out, 12, null(), code_out, 6),
                BMST_ERROR_POINTER,
            ),
            (
                bmst_basic_decode_i8(&config, null(), code_out, 12, null(), data_out, 6),
                BMST_ERROR_POINTER,
            ),
            (
                bmst_basic_decode_i8(&long_words, input, code_out, 12, null(), data_out, 6),
                BMST_ERROR_PRECISION,
            ),
        ] {
            assert_eq!(error, expected);
        }
        assert_eq!(
            (code_out.cast::<[i8; 12]>().read(), data_out.cast::<[i8; 6]>().read()),
            ([7; 12], [7; 6])
        );
        assert_eq!(
            bmst_basic_decode_i8(&config, input, code_out, 12, null(), data_out, 6),
            BMST_OK
        );
    }
    assert_eq!(of_code.map(|llr| u8::from(llr < 0)), sent);
    assert_eq!(of_data.map(|llr| u8::from(llr < 0)), data);
}
