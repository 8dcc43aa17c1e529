// A program written against release 0.1.0, which calls all of its functions. Never edit it, or the
// header beside it, to suit a change: fixtures/release/c.txt is what it printed there.

#include <bmst.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCKS = 72, MEMORY = 3, LENGTH = 30, CODE_BITS = 8 * BLOCKS };

// What the release asked for, with the largest configuration below. It must stay enough.
static unsigned char encoder_memory[7654], decoder_memory[118942];
static uint32_t table[MEMORY * CODE_BITS], state = 1, digest;

#define CHECK(call) check((call), #call)
static void check(int32_t result, const char *call) {
    if (result != BMST_OK) {
        printf("%s: %s\n", call, bmst_error_message(result));
        exit(1);
    }
}

static uint32_t draw(void) { return (state = state * 1664525 + 1013904223) >> 24; }

static void mix(const void *bytes, size_t count) {
    for (size_t i = 0; i < count; i++) digest = (digest ^ ((const uint8_t *)bytes)[i]) * 16777619;
}

static void keep(const bmst_decided *out, size_t llr_bytes) {
    if (out->bits == NULL) return;
    const uint32_t words[] = {(uint32_t)out->index, out->iterations, out->updates,
                              out->errors_per_billion, out->settled};
    mix(words, sizeof words);
    mix(out->bits, out->bit_count / 8);
    if (out->soft != NULL) mix(out->soft, out->bit_count * llr_bytes);
}

static void frame(const bmst_config *config, int noise) {
    bmst_encoder *encoder;
    bmst_decoder *decoder;
    bmst_sizes sizes;
    bmst_decided out;
    size_t llr_bytes = config->precision == 16 ? 2 : 1;
    CHECK(bmst_get_sizes(config, &sizes));
    CHECK(bmst_encoder_init(config, encoder_memory, sizeof encoder_memory, &encoder));
    CHECK(bmst_decoder_init(config, decoder_memory, sizeof decoder_memory, &decoder));
    CHECK(bmst_decoder_push_erasure(decoder, &out));
    CHECK(bmst_decoder_reset(decoder));
    CHECK(bmst_encoder_reset(encoder));
    CHECK(bmst_decoder_reconfigure(decoder, config));
    CHECK(bmst_encoder_reconfigure(encoder, config));
    digest = 0;
    for (int t = 0; t < LENGTH + MEMORY; t++) {
        uint8_t info[BLOCKS / 2];
        float llrs[CODE_BITS];
        int8_t narrow[CODE_BITS];
        int16_t wide[CODE_BITS];
        bmst_encoded sent;
        for (size_t i = 0; i < sizeof info; i++) info[i] = (uint8_t)draw();
        CHECK(bmst_encoder_set_code(encoder, t < 15 ? "8,4" : "8,2"));
        CHECK(bmst_decoder_set_code(decoder, t < 15 ? "8,4" : "8,2"));
        CHECK(t < LENGTH ? bmst_encoder_push(encoder, info, sizeof info / (t < 15 ? 1 : 2), &sent)
                         : bmst_encoder_finish(encoder, &sent));
        mix(sent.bits, sent.byte_count);
        for (int i = 0; i < CODE_BITS; i++) {
            int sum = -510;
            for (int term = 0; term < 4; term++) sum += (int)draw();
            llrs[i] = (float)((sent.bits[i / 8] >> (7 - i % 8) & 1 ? -3072 : 3072) + noise * sum) / 1024;
        }
        CHECK(llr_bytes == 2 ? bmst_quantise_i16(decoder, llrs, wide, CODE_BITS)
                             : bmst_quantise_i8(decoder, llrs, narrow, CODE_BITS));
        CHECK(llr_bytes == 2 ? bmst_decoder_push_i16(decoder, wide, CODE_BITS, &out)
                             : bmst_decoder_push_i8(decoder, narrow, CODE_BITS, &out));
        keep(&out, llr_bytes);
    }
    do {
        CHECK(bmst_decoder_finish(decoder, &out));
        keep(&out, llr_bytes);
    } while (out.bits != NULL);
    bool tail_matches;
    CHECK(bmst_decoder_tail_matches(decoder, &tail_matches));
    printf("%zu %zu %u %u: %08x %d\n", sizes.info_bits, sizes.code_bits, sizes.latency,
           sizes.scale_quarters, digest, tail_matches);
    printf("refused: %d %d\n", bmst_decoder_push_i8(decoder, (int8_t *)table, 3, &out),
           bmst_decoder_reset(NULL));
}

#define LINK .code = "8,4", .blocks = BLOCKS, .memory = MEMORY

int main(void) {
    const int32_t constants[] = {
        BMST_INTERLEAVER_QC, BMST_INTERLEAVER_RANDOM, BMST_INTERLEAVER_TABLE, BMST_BACKEND_AUTO,
        BMST_BACKEND_SCALAR, BMST_BACKEND_WIDE, BMST_BACKEND_AVX2, BMST_BACKEND_AVX512,
        BMST_SISO_AUTO, BMST_SISO_MAP, BMST_SISO_MAX_LOG, BMST_SISO_BUTTERFLY, BMST_SCHEDULE_WAVE,
        BMST_SCHEDULE_SWEEP, BMST_SCHEDULE_FIXED_SWEEP, BMST_OK, BMST_ERROR_POINTER,
        BMST_ERROR_PARAMETER, BMST_ERROR_LENGTH, BMST_ERROR_MEMORY, BMST_ERROR_BACKEND,
        BMST_ERROR_ORDER, BMST_ERROR_FRAME_TOO_SHORT, BMST_ERROR_HANDLE, BMST_ERROR_PRECISION,
        BMST_ERROR_INTERNAL};
    for (size_t i = 0; i < sizeof constants / sizeof *constants; i++) printf("%d ", constants[i]);
    printf("\n%zu %zu %zu %zu\n", sizeof(bmst_config), sizeof(bmst_sizes), sizeof(bmst_encoded),
           sizeof(bmst_decided));
    CHECK(bmst_self_test(BMST_BACKEND_AUTO));

    for (uint32_t i = 0; i < MEMORY * CODE_BITS; i++) table[i] = i * (77 + 6 * (i / CODE_BITS)) % CODE_BITS;
    const bmst_config configs[] = {
        {LINK, .reserved = {0}},
        {LINK, .precision = 16, .soft_output = 1, .interleaver = BMST_INTERLEAVER_RANDOM, .interleaver_seed = 9},
        {LINK, .interleaver = BMST_INTERLEAVER_TABLE, .table = table, .table_length = MEMORY * CODE_BITS},
        {LINK, .siso = BMST_SISO_MAP, .backend = BMST_BACKEND_SCALAR, .tuning = "patience=3,freeze_level=8"},
        {LINK, .siso = BMST_SISO_BUTTERFLY, .sweeps = 2, .schedule = BMST_SCHEDULE_SWEEP, .delay = 4},
        {LINK, .schedule = BMST_SCHEDULE_FIXED_SWEEP, .iterations = 2, .soft_output = 1},
        {LINK, .max_updates = 17, .total_bits = 7, .message_bits = 6, .channel_bits = 5, .scale_quarters = 8},
    };
    char fault[100];
    for (size_t i = 0; i < sizeof configs / sizeof *configs; i++) {
        CHECK(bmst_config_check(&configs[i], fault, sizeof fault));
        frame(&configs[i], 12);
        frame(&configs[i], 20);
    }
    const bmst_config wrong = {.code = "8,4", .memory = 65};
    int32_t refusal = bmst_config_check(&wrong, fault, sizeof fault);
    printf("%d %d\n", refusal, strstr(fault, "65") != NULL);
    return 0;
}
