// Holds the AVX-512 lanes to the scalar ones on a bare emulated CPU, through the C library
// built without std.

#include <bmst.h>

enum { BLOCKS = 70, MEMORY = 2, LENGTH = 4, MOST_BITS = 16 * BLOCKS };

static uint8_t memories[3][1 << 19];

static void put(uint16_t port, const char *text) {
    for (; *text; text++) {
        __asm__ volatile("outb %0, %1" : : "a"(*text), "Nd"(port));
    }
}

static void require(bool holds, const char *fault) {
    if (!holds) {
        put(0xE9, fault);
        put(0x8900, "Shutdown");
    }
}

static void check(int32_t result) { require(result == BMST_OK, bmst_error_message(result)); }

static uint8_t random_byte(void) {
    static uint32_t state = 1;
    state = state * 1664525 + 1013904223;
    return (uint8_t)(state >> 24);
}

// Returns the iterations spent, or 0 if no sub-block was decided.
static uint32_t compare(const bmst_decided out[2], size_t llr_bytes) {
    require(out[0].bit_count == out[1].bit_count && out[0].updates == out[1].updates &&
                out[0].iterations == out[1].iterations && out[0].settled == out[1].settled &&
                out[0].errors_per_billion == out[1].errors_per_billion,
            "the statuses differ");
    require(!__builtin_memcmp(out[0].bits, out[1].bits, (out[0].bit_count + 7) / 8) &&
                !__builtin_memcmp(out[0].soft, out[1].soft, out[0].bit_count * llr_bytes),
            "the decisions differ");
    return out[0].iterations;
}

static void compare_frame(bmst_config config) {
    config.blocks = BLOCKS, config.memory = MEMORY, config.soft_output = 1;
    bmst_sizes sizes;
    bmst_encoder *encoder;
    bmst_decoder *decoders[2];
    check(bmst_get_sizes(&config, &sizes));
    check(bmst_encoder_init(&config, memories[2], sizes.encoder_bytes, &encoder));
    for (int i = 0; i < 2; i++) {
        config.backend = i ? BMST_BACKEND_AVX512 : BMST_BACKEND_SCALAR;
        check(bmst_decoder_init(&config, memories[i], sizeof memories[i], &decoders[i]));
    }
    uint32_t iterations = 0;
    for (int t = 0; t < 2 * LENGTH + MEMORY; t++) {
        static uint8_t info[MOST_BITS / 8];
        static int8_t narrow[MOST_BITS];
        static int16_t wide[MOST_BITS];
        bmst_encoded sent = {0};
        bmst_decided out[2];
        for (size_t i = 0; i < sizeof info; i++) info[i] = random_byte();
        if (t < LENGTH) check(bmst_encoder_push(encoder, info, (sizes.info_bits + 7) / 8, &sent));
        else if (t < LENGTH + MEMORY) check(bmst_encoder_finish(encoder, &sent));
        for (size_t i = 0; sent.bits && i < sizes.code_bits; i++) {
            // About the LLRs of rate 1/2 at 0 dB, times 64.
            int noise = random_byte() + random_byte() + random_byte() + random_byte() - 510;
            wide[i] = (int16_t)(noise + (sent.bits[i / 8] >> (7 - i % 8) & 1 ? -150 : 150));
            narrow[i] = (int8_t)(wide[i] / 16);
        }
        for (int i = 0; i < 2; i++) {
            check(!sent.bits ? bmst_decoder_finish(decoders[i], &out[i])
                  : config.precision == 16
                      ? bmst_decoder_push_i16(decoders[i], wide, sizes.code_bits, &out[i])
                      : bmst_decoder_push_i8(decoders[i], narrow, sizes.code_bits, &out[i]));
        }
        iterations += compare(out, config.precision / 8);
    }
    require(iterations > LENGTH, "the frame was too easy to prove anything");
}

void entry(void) {
    check(bmst_self_test(BMST_BACKEND_AVX512));
    for (uint32_t precision = 8; precision <= 16; precision += 8) {
        compare_frame((bmst_config){.code = "8,4", .precision = precision});
        compare_frame((bmst_config){.code = "16,7", .precision = precision});
        compare_frame((bmst_config){.code = "8,3", .precision = precision, .total_bits = 7,
                                    .scale_quarters = 12, .siso = BMST_SISO_BUTTERFLY,
                                    .interleaver = BMST_INTERLEAVER_RANDOM});
    }
    put(0xE9, "AVX-512 equals scalar\n");
    put(0x8900, "Shutdown");
}
